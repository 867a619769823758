"""Read Gauss localisations, and the sub-points that Code_Aster encodes in them."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.tables import SUB_POINT_MARK, med_to_aster
from resuport.model.arrays import Reals
from resuport.model.cells import CellType
from resuport.model.field import GaussRule

# The cell type in 8 columns, the rule in 8, and the number of sub-points at the right of 8 more.
_NAME_BEFORE_2017 = re.compile(r"[A-Z][A-Z0-9]{2}[_ ]{5}.{8}[_ ]+(\d+)")
_COUNT_COLUMNS = slice(16, 24)
_MARK_COLUMNS = slice(32, 40)
_SECTION_COLUMN = 31


def _is_structural(name: str) -> bool:
    """Whether a localisation belongs to a structural element. Its name then includes `SECT_`."""
    return name.startswith("SECT_", _SECTION_COLUMN)


def sub_points_in_name(name: str) -> int | None:
    """The number of sub-points that the name of a localisation states, if it does."""
    if name[_MARK_COLUMNS] == SUB_POINT_MARK or _is_structural(name):
        digits = re.search(r"(\d+)", name[_COUNT_COLUMNS])
    else:
        digits = _NAME_BEFORE_2017.fullmatch(name.rstrip("_ "))
        if digits and digits.end() != _COUNT_COLUMNS.stop:
            return None
    if digits is None:
        return None
    return max(1, int(digits[1]))


@dataclass(frozen=True, eq=False)
class Localisation:
    """A localisation as it is stored.

    `points` and `weights` have a row for each sub-point too, except for a structural element.
    """

    name: str
    reference_nodes: Reals
    points: Reals
    weights: Reals

    def repeats(self) -> int:
        """How many times each point is listed, which suggests the number of sub-points.

        It is 1 if all the points are equal: programs write that when they have no positions.
        """
        different = len(np.unique(self.points, axis=0))
        if different < 2 or len(self.points) % different:
            return 1
        count = len(self.points) // different
        list_after_list = np.tile(self.points[:different], (count, 1))
        if self._repeats_in_place(count) or np.array_equal(self.points, list_after_list):
            return count
        return 1

    def _repeats_in_place(self, count: int) -> bool:
        return np.array_equal(self.points, self.points[::count].repeat(count, axis=0))

    def rule(self, sub_points: int) -> GaussRule | None:
        """The rule, with each point once; None if the points do not divide that way."""
        if _is_structural(self.name):
            name = self.name[:16].rstrip("_ ")
            return GaussRule(name, self.reference_nodes, self.points, self.weights)
        if len(self.weights) % sub_points:
            return None
        # Releases differ: some repeat each point for its sub-points, others repeat the whole list.
        rows = slice(len(self.weights) // sub_points)
        if self._repeats_in_place(sub_points):
            rows = slice(None, None, sub_points)
        name = self.name
        if sub_points > 1:
            name = name[:16].rstrip("_ ")
        return GaussRule(name, self.reference_nodes, self.points[rows], self.weights[rows])


def read_localisation(node: Node, cell_type: CellType) -> Localisation | None:
    """Read a localisation. None if it does not fit this cell type; the values are still usable."""
    arrays = {}
    if _is_structural(node.name):
        # It lists no reference cell. Code_Aster's lines and faces have the same one as ours.
        arrays["COO"] = cell_type.reference_nodes().T.ravel()
    for name in ("COO", "GAU", "VAL"):
        stored = node.get(name)
        if stored:
            arrays[name] = datasets.numbers(stored).values().astype(np.float64)
        elif name not in arrays:
            return None
    weights = arrays["VAL"]
    dimension, spare = divmod(len(arrays["COO"]), cell_type.node_count)
    if spare or not len(weights) or len(arrays["GAU"]) != dimension * len(weights):
        return None
    nodes = arrays["COO"].reshape(dimension, cell_type.node_count).T
    points = arrays["GAU"].reshape(dimension, len(weights)).T
    return Localisation(node.name, nodes[med_to_aster(cell_type)], points, weights)
