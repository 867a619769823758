"""Nodal fields carried to another mesh: a path, the ends of a wall, a total, or a given mesh."""
