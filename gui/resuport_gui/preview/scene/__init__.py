"""What the view draws. A scene is made of numpy arrays, and is built on a worker thread."""
