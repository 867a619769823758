"""The surfaces of a mesh, and which cells are visible. Neither Qt nor VTK is used here."""
