"""The 3D view. Its scene is built from plain arrays; only `canvas` touches VTK."""
