"""A fast path that finds the steps that differ only by their values. Start at `comparison.py`."""
