"""Reading of MED files. Start at `reader.py`."""
