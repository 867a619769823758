"""Reads the nodes, cells, groups and units of a universal file. Start at `assembly`."""
