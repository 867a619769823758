"""Grouping of a MED file's fields and parameters into results. Start at `assembly.py`."""
