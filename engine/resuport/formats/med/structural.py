"""Code_Aster's structural elements: what it prints for shells, pipes and fibres with CARA_ELEM.

Such a model lists all the cells of one type again, in the same order. So its values are those of
the ordinary cells.
"""

from __future__ import annotations

import re

import numpy as np

from resuport.formats.med import datasets
from resuport.formats.med.container import Node
from resuport.formats.med.tables import MED_TO_TYPE

_MODEL = re.compile(r"(?:STR\.)?SP_(?:SHELL|PIPE |BEAM )(?P<type>\w{3})")


def type_key_of(model: str) -> str | None:
    """MED's key for the cells of a model: `QU4` for `SP_SHELLQU4`. None for other programs'."""
    match = _MODEL.fullmatch(model)
    if match and match["type"] in MED_TO_TYPE:
        return match["type"]
    return None


def repeats_cells(model: Node, cells: Node) -> bool:
    """Whether a structural model has the same nodes as a group of ordinary cells."""
    own = model.get("NOD")
    ordinary = cells.get("NOD")
    if own is None or ordinary is None:
        return False
    return np.array_equal(datasets.integers(own).values(), datasets.integers(ordinary).values())
