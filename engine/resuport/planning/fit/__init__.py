"""Fitting to a format: `mesh.py` fits the mesh, and `result_blocks.py` the fields."""
