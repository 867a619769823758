"""Fixed-width Fortran text on whole arrays: the one hot path, shared by every text format."""

from resuport.records.integers import Integer, Lookup
from resuport.records.layout import Chunk, Column, Layout, Text, flow, mixed, row_width, rows, squeezed, wrapped
from resuport.records.reals import Real

__all__ = [
    "Chunk",
    "Column",
    "Integer",
    "Layout",
    "Lookup",
    "Real",
    "Text",
    "flow",
    "mixed",
    "row_width",
    "rows",
    "squeezed",
    "wrapped",
]
