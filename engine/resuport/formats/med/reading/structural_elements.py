"""Read the structural elements that Code_Aster prints for shells, pipes and fibres (CARA_ELEM).

MED calls each kind a "model". A model lists all the cells of one type again, in the same order. So
its values are read as those of the ordinary cells.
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


class _SectionFormat(NamedTuple):
    """For one kind of structure: the number of axes of its section, and its data for each cell."""

    name: Structure
    axes: int
    sizes: int
    has_twists: bool


_SECTION_FORMATS = {
    "SP_SHELL": _SectionFormat("shell", axes=1, sizes=2, has_twists=False),
    "SP_PIPE": _SectionFormat("pipe", axes=2, sizes=2, has_twists=True),
    "SP_BEAM": _SectionFormat("beam", axes=2, sizes=0, has_twists=True),
}


def type_key_of(model: str) -> str | None:
    """MED's key for a model's cells, such as `QU4` for `SP_SHELLQU4`. None for an unknown model."""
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
    expected = _SECTION_FORMATS[model.name[:8].rstrip()]
    places = _places(localisation, expected.axes)
    sizes = _attribute(model, "SCALE", len(cells))
    twists = _attribute(model, "ANGLE", len(cells))
    sub_points = sub_points_in_name(localisation.name) or 1
    has_angles = twists.size > 0 or not expected.has_twists
    if len(places) != sub_points or sizes.shape[1] != expected.sizes or not has_angles:
        return rule
    return SectionRule(
        rule.name,
        rule.reference_nodes,
        rule.points,
        rule.weights,
        structure=expected.name,
        places=places,
        first_cell=cells.start,
        sizes=sizes,
        twists=twists,
    )


def _places(localisation: Node, axes: int) -> Reals:
    """The positions of the sub-points in the section, as (sub-points, axes)."""
    for section in localisation.container.root.children("ENS_SUP_MAA"):
        if section.name == localisation.text("NOM"):
            for body in section.children():
                nodes = body.get("NOE")
                return _rows(nodes.get("COO") if nodes else None, axes).T
    return np.empty((0, axes))


def _attribute(model: Node, name: str, cell_count: int) -> Reals:
    """One attribute of a model, as (cells, components)."""
    attributes = model.get("VARATR")
    values = _rows(attributes.get(name) if attributes else None, 1)
    if values.size % cell_count:
        return np.empty((cell_count, 0))
    return values.reshape(values.size // cell_count, cell_count).T


def _rows(stored: Node | None, count: int) -> Reals:
    """A stored array as `count` rows of equal length. Empty if it is missing or does not divide."""
    if stored is None or datasets.size_of(stored) % count:
        return np.empty((count, 0))
    values: Reals = datasets.numbers(stored).values().astype(np.float64)
    return values.reshape(count, len(values) // count)
