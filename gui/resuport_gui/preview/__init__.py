"""The 3D view, with its controls and its legend. Only `canvas` uses VTK."""
