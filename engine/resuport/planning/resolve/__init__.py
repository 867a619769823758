"""Finding the fields, steps, nodes and cells that a selection names. Start at `resolution.py`."""
