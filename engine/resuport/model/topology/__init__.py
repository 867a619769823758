"""How the cells of a mesh are put together, grouped and connected. Start at `assembly.py`."""
