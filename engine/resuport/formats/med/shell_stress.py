"""Code_Aster's scrambled cell-node fields.

For a cell-node field with sub-points the solver declares one value per node, then stores the start of the whole
(cell, node, sub-point) sequence. Nothing in the file marks it, and the values look plausible.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from resuport.model.cells import CellType
from resuport.model.field import Field, Patch
from resuport.model.step import Step

_LAYERED_COMPONENT = re.compile(
    r"(SI|EP)[XYZ]{2}|VMIS(_SG)?|TRESCA|TRSIG|TRIAX|INVA_2(SG)?|PRIN_\d|VECT_\d_[XYZ]|V\d+"
)
_PROBED_CELLS = 60


def marked(fields: Sequence[Field], layered: set[CellType], dimension: int) -> list[Field]:
    """The fields of one result, with their patches marked. `layered` are the types known to have sub-points there."""
    exposed = [
        f
        for f in fields
        if f.location == "cell_nodes" and any(map(_LAYERED_COMPONENT.fullmatch, f.components))
    ]
    # A result with no DZ is a plane model given in three coordinates, not a shell.
    plane = dimension < 3 or any(
        field.name == "DEPL" and "DZ" not in field.components for field in fields
    )

    @cache
    def scrambled(cell_type: CellType) -> bool:
        """One field's evidence holds for all: von Mises is not linear through a shell, but the stress beside it is."""
        # The last step is the one least likely to be all zeros.
        patches = (
            patch
            for field in exposed
            for patch in field.patches(field.steps[-1])
            if patch.cell_type is cell_type
        )
        return cell_type in layered or (
            cell_type.dimension == 2 and not plane and any(map(_runs_through_layers, patches))
        )

    def judged(patch: Patch) -> Patch:
        if patch.cell_type is None or patch.sub_points > 1:
            return patch
        if scrambled(patch.cell_type):
            return replace(patch, scrambled=True)
        return (
            replace(patch, suspect=True) if patch.cell_type.dimension == 2 and not plane else patch
        )

    def with_marks(field: Field) -> Field:
        def patches(step: Step) -> tuple[Patch, ...]:
            return tuple(map(judged, field.patches(step)))

        return replace(field, patches=patches)

    return [with_marks(field) if field in exposed else field for field in fields]


def _runs_through_layers(patch: Patch) -> bool:
    """Whether, in a sample, each middle value of three is the mean of the other two, as through an elastic shell."""
    values = patch.read(slice(0, min(len(patch), _PROBED_CELLS)))
    rows = values.reshape(-1, values.shape[-1])
    if len(rows) < 12:
        return False
    bottom, middle, top = (
        rows[: len(rows) // 3 * 3].reshape(-1, 3, rows.shape[1]).transpose(1, 0, 2)
    )
    with np.errstate(all="ignore"):
        linear = np.abs(bottom + top - 2 * middle).max(axis=0) < 1e-9 * np.abs(rows).max(axis=0)
        bending = np.abs(top - bottom).max(axis=0) > 1e-4 * np.abs(rows).max()
    return bool((linear & bending).any())
