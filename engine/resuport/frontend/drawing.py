"""What the 3D view needs: values to draw, and shapes to choose by."""

from resuport.planning.shapes import Box, Near, Point, Sphere, parse_shape
from resuport.viewing.fields import (
    Quantity,
    ViewField,
    motion_field,
    previewed,
    variant_of,
    written,
)
from resuport.viewing.values import Extreme, Extremes, Scalars, read_scalars, read_vectors

__all__ = [
    "Box",
    "Extreme",
    "Extremes",
    "Near",
    "Point",
    "Quantity",
    "Scalars",
    "Sphere",
    "ViewField",
    "motion_field",
    "parse_shape",
    "previewed",
    "read_scalars",
    "read_vectors",
    "variant_of",
    "written",
]
