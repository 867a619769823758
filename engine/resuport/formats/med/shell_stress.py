"""Code_Aster's scrambled cell-node fields.

For a cell-node field with sub-points the solver declares one value per node, then stores the start
of the whole (cell, node, sub-point) sequence. Nothing in the file marks it, and the values look
plausible.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from functools import partial

import numpy as np

from resuport.formats.med.step_index import sample_of
from resuport.model.cells import CellType
from resuport.model.field import Field, Patch
from resuport.model.step import Step

_LAYERED_COMPONENT = re.compile(
    r"(SI|EP)[XYZ]{2}|VMIS(_SG)?|TRESCA|TRSIG|TRIAX|INVA_2(SG)?|PRIN_\d|VECT_\d_[XYZ]|V\d+"
)
_PROBED_CELLS = 60
_FEWEST_PROBED_VALUES = 12


def varies_through_layers(components: Sequence[str]) -> bool:
    """Whether Code_Aster gives some of these components at each sub-point."""
    return any(map(_LAYERED_COMPONENT.fullmatch, components))


def marked(fields: Sequence[Field], layered: Set[CellType], dimension: int) -> list[Field]:
    """The fields of one result, with their scrambled and suspect patches marked.

    `layered` are the types that are known to have sub-points in that result.
    """
    judge = _Judge(fields, layered, dimension)
    return [judge.with_marks(field) for field in fields]


class _Judge:
    """One field's evidence holds for all: stress is linear through a shell, von Mises is not."""

    def __init__(self, fields: Sequence[Field], layered: Set[CellType], dimension: int) -> None:
        self._exposed = list(filter(_may_be_scrambled, fields))
        # A result with no DZ is a plane model given in three coordinates, not a shell.
        flat = any(field.name == "DEPL" and "DZ" not in field.components for field in fields)
        self._may_have_shells = dimension == 3 and not flat
        self._verdicts = dict.fromkeys(layered, True)

    def with_marks(self, field: Field) -> Field:
        if field not in self._exposed:
            return field
        return replace(field, patches=partial(self._patches, field))

    def _patches(self, field: Field, step: Step) -> tuple[Patch, ...]:
        return tuple(map(self._judged, field.patches(step)))

    def _judged(self, patch: Patch) -> Patch:
        if patch.cell_type is None or patch.sub_points > 1:
            return patch
        if self._is_scrambled(patch.cell_type):
            return replace(patch, scrambled=True)
        if self._may_be_shell(patch.cell_type):
            return replace(patch, suspect=True)
        return patch

    def _may_be_shell(self, cell_type: CellType) -> bool:
        return cell_type.dimension == 2 and self._may_have_shells

    def _is_scrambled(self, cell_type: CellType) -> bool:
        if cell_type not in self._verdicts:
            probes = map(_runs_through_layers, self._probed_patches(cell_type))
            self._verdicts[cell_type] = self._may_be_shell(cell_type) and any(probes)
        return self._verdicts[cell_type]

    def _probed_patches(self, cell_type: CellType) -> Iterator[Patch]:
        """Several steps are tried, as one may be unloaded, or no longer elastic."""
        for field in self._exposed:
            for step in reversed(sample_of(field.steps)):
                yield from (patch for patch in field.patches(step) if patch.cell_type is cell_type)


def _may_be_scrambled(field: Field) -> bool:
    return field.location == "cell_nodes" and varies_through_layers(field.components)


def _runs_through_layers(patch: Patch) -> bool:
    """Whether each middle value of three is the mean of the others, as in an elastic shell."""
    values = patch.read(slice(0, min(len(patch), _PROBED_CELLS)))
    rows = values.reshape(-1, values.shape[-1])
    if len(rows) < _FEWEST_PROBED_VALUES:
        return False
    triples = rows[: len(rows) // 3 * 3].reshape(-1, 3, rows.shape[1])
    bottom, middle, top = triples.transpose(1, 0, 2)
    with np.errstate(all="ignore"):
        linear = np.abs(bottom + top - 2 * middle).max(axis=0) < 1e-9 * np.abs(rows).max(axis=0)
        bending = np.abs(top - bottom).max(axis=0) > 1e-4 * np.abs(rows).max()
    return bool((linear & bending).any())
