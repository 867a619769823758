"""Fixed-width Fortran text on whole arrays: the one hot path, shared by every text format."""

from resuport.records.integers import Integer, Lookup
from resuport.records.layout import (
    Column,
    Layout,
    Records,
    Text,
    flow,
    mixed,
    rows,
    squeezed,
    wrapped,
)
from resuport.records.reals import Real

__all__ = [
    "Column",
    "Integer",
    "Layout",
    "Lookup",
    "Real",
    "Records",
    "Text",
    "flow",
    "mixed",
    "rows",
    "squeezed",
    "wrapped",
]
