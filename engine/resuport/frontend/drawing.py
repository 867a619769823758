"""What the 3D view needs: values to draw, and shapes to choose by."""

from resuport.planning.shapes import Box, Near, Sphere, parse_shape
from resuport.viewing.fields import Quantity, ViewField, motion_field, previewed, written
from resuport.viewing.values import Extreme, Extremes, Scalars, read_scalars, read_vectors

__all__ = [
    "Box",
    "Extreme",
    "Extremes",
    "Near",
    "Quantity",
    "Scalars",
    "Sphere",
    "ViewField",
    "motion_field",
    "parse_shape",
    "previewed",
    "read_scalars",
    "read_vectors",
    "written",
]
