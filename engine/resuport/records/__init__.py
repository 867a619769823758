"""Formats and parses fixed-width Fortran text, a whole array at a time, for every text format."""

from resuport.records.integers import Integer, Lookup
from resuport.records.layout import Column, Layout, Text, wrapped
from resuport.records.reals import Real
from resuport.records.rendering import Records, Stencil, flow, mixed, rows, squeezed

__all__ = [
    "Column",
    "Integer",
    "Layout",
    "Lookup",
    "Real",
    "Records",
    "Stencil",
    "Text",
    "flow",
    "mixed",
    "rows",
    "squeezed",
    "wrapped",
]
