"""The kind, the section and the shape functions of each cell. Start at `element_kinds.py`."""
