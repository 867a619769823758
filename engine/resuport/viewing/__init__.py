"""The values for the 3D view and the curves. They come from the same operations as an export."""
