"""Writing of MED files. Start at `writer.py`."""
