"""What the 3D view needs: values to draw, and shapes and neighbours to choose by."""

from resuport.planning.plan import Block
from resuport.planning.region import Finder
from resuport.planning.resolution import resolve
from resuport.planning.shapes import Box, Near, OuterSkin, Point, Shape, Sphere, parse_shape
from resuport.viewing.blending import Blend
from resuport.viewing.fields import (
    Quantity,
    ViewField,
    motion_field,
    previewed,
    variant_of,
    written,
)
from resuport.viewing.finding import lenient_finder
from resuport.viewing.neighbours import (
    cells_at,
    connected_part,
    grown_cells,
    grown_nodes,
    linked,
    shrunk_cells,
    shrunk_nodes,
)
from resuport.viewing.values import (
    Extreme,
    Extremes,
    Scalars,
    Span,
    growing_spans,
    read_motion,
    read_scalars,
    read_vectors,
)

__all__ = [
    "Blend",
    "Block",
    "Box",
    "Extreme",
    "Extremes",
    "Finder",
    "Near",
    "OuterSkin",
    "Point",
    "Quantity",
    "Scalars",
    "Shape",
    "Span",
    "Sphere",
    "ViewField",
    "cells_at",
    "connected_part",
    "growing_spans",
    "grown_cells",
    "grown_nodes",
    "lenient_finder",
    "linked",
    "motion_field",
    "parse_shape",
    "previewed",
    "read_motion",
    "read_scalars",
    "read_vectors",
    "resolve",
    "shrunk_cells",
    "shrunk_nodes",
    "variant_of",
    "written",
]
