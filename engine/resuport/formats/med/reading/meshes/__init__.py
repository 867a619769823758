"""Reading of the meshes of a MED file. Start at `mesh_reader.py`."""
