"""What the user chooses to export, as plain data. Start at `selection.py`."""
