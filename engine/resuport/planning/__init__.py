"""Planning turns selections and a format into a plan of what is written. Start at `planner.py`."""
