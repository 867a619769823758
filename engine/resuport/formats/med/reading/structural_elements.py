"""Code_Aster's structural elements: what it prints for shells, pipes and fibres with CARA_ELEM.

Such a model lists all the cells of one type again, in the same order. So its values are those of
the ordinary cells.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.reading.localisations import sub_points_in_name
from resuport.formats.med.tables import MED_TO_TYPE
from resuport.model.arrays import Reals
from resuport.model.field import GaussRule
from resuport.model.finite_elements.sections import SectionRule, Structure

_MODEL = re.compile(r"(?:STR\.)?SP_(?:SHELL|PIPE |BEAM )(?P<type>\w{3})")


class _Family(NamedTuple):
    """What the file holds for a family: the axes of its section, and its numbers for each cell."""

    name: Structure
    axes: int
    sizes: int
    has_twists: bool


_FAMILIES = {
    "SP_SHELL": _Family("shell", axes=1, sizes=2, has_twists=False),
    "SP_PIPE": _Family("pipe", axes=2, sizes=2, has_twists=True),
    "SP_BEAM": _Family("beam", axes=2, sizes=0, has_twists=True),
}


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


def with_section(rule: GaussRule, localisation: Node, model: Node, cells: range) -> GaussRule:
    """The rule with the sections of a model's cells; the plain rule if the file lacks a part."""
    family = _FAMILIES[model.name[:8].rstrip()]
    places = _places(localisation, family.axes)
    sizes = _attribute(model, "SCALE", len(cells))
    twists = _attribute(model, "ANGLE", len(cells))
    sub_points = sub_points_in_name(localisation.name) or 1
    has_angles = twists.size > 0 or not family.has_twists
    if len(places) != sub_points or sizes.shape[1] != family.sizes or not has_angles:
        return rule
    return SectionRule(
        rule.name,
        rule.reference_nodes,
        rule.points,
        rule.weights,
        structure=family.name,
        places=places,
        first_cell=cells.start,
        sizes=sizes,
        twists=twists,
    )


def _places(localisation: Node, axes: int) -> Reals:
    """(sub-points, axes), from the section mesh that a localisation names."""
    for section in localisation.container.root.children("ENS_SUP_MAA"):
        if section.name == localisation.text("NOM"):
            for body in section.children():
                nodes = body.get("NOE")
                return _rows(nodes.get("COO") if nodes else None, axes).T
    return np.empty((0, axes))


def _attribute(model: Node, name: str, cell_count: int) -> Reals:
    """(cells, components) of one of a model's attributes."""
    attributes = model.get("VARATR")
    values = _rows(attributes.get(name) if attributes else None, 1)
    if values.size % cell_count:
        return np.empty((cell_count, 0))
    return values.reshape(values.size // cell_count, cell_count).T


def _rows(stored: Node | None, count: int) -> Reals:
    """A stored array as so many rows of equal length; empty if it is missing or does not divide."""
    if stored is None or datasets.size_of(stored) % count:
        return np.empty((count, 0))
    values: Reals = datasets.numbers(stored).values().astype(np.float64)
    return values.reshape(count, len(values) // count)
