"""Small MED files that the tests make. Start at `files.py`."""
