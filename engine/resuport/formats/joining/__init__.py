"""Joins the studies of several files: equal meshes, and the parts of one result."""
