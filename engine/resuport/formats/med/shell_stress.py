"""Code_Aster's scrambled cell-node fields.

For a cell-node field with sub-points the solver declares one value per node, then stores the start of the whole
(cell, node, sub-point) sequence. Nothing in the file marks it, and the values look plausible.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.model.cells import CellType
from resuport.model.field import Field, Patch
from resuport.model.step import Step

_LAYERED_COMPONENTS = frozenset({"SIXX", "EPXX", "VMIS", "TRESCA", "INVA_2", "PRIN_1", "V1", "VARI_1"})
_PROBED_CELLS = 60


def marked(field: Field, layered: set[CellType], dimension: int) -> Field:
    """The field with its scrambled patches marked. `layered` are the types that have sub-points in its result."""
    if field.location != "cell_nodes" or _LAYERED_COMPONENTS.isdisjoint(field.components):
        return field
    verdicts = dict.fromkeys(layered, True)

    def scrambled(patch: Patch) -> bool:
        if patch.cell_type is None or patch.sub_points > 1:
            return False
        if patch.cell_type not in verdicts:
            # The last step is the one least likely to be all zeros.
            last = [other for other in field.patches(field.steps[-1]) if other.cell_type is patch.cell_type]
            shell = (patch.cell_type.dimension, dimension) == (2, 3)
            verdicts[patch.cell_type] = shell and _runs_through_layers((last or [patch])[0])
        return verdicts[patch.cell_type]

    def patches(step: Step) -> tuple[Patch, ...]:
        return tuple(replace(patch, scrambled=True) if scrambled(patch) else patch for patch in field.patches(step))

    return replace(field, patches=patches)


def _runs_through_layers(patch: Patch) -> bool:
    """Whether, in a sample, each middle value of three is the mean of the other two, as through an elastic shell."""
    values = patch.read(slice(0, min(len(patch), _PROBED_CELLS)))
    rows = values.reshape(-1, values.shape[-1])
    if len(rows) < 12:
        return False
    bottom, middle, top = rows[: len(rows) // 3 * 3].reshape(-1, 3, rows.shape[1]).transpose(1, 0, 2)
    with np.errstate(all="ignore"):
        linear = np.abs(bottom + top - 2 * middle).max(axis=0) < 1e-9 * np.abs(rows).max(axis=0)
        bending = np.abs(top - bottom).max(axis=0) > 1e-4 * np.abs(rows).max()
    return bool((linear & bending).any())
