"""Find where the components of a field are not exactly 0."""

from __future__ import annotations

import numpy as np

from resuport.model.arrays import Mask
from resuport.model.field import Field
from resuport.model.step import Step

_VALUES_TO_READ = 20_000_000
_FEWEST_STEPS = 3
_MOST_STEPS = 64


def sampled_steps(field: Field) -> list[Step]:
    """All the steps of a small field. For a large one, steps spread from the last to the first."""
    if not field.steps:
        return []
    patches = field.patches(field.steps[-1])
    points = sum(len(patch) * patch.points * patch.sub_points for patch in patches)
    affordable = _VALUES_TO_READ // max(1, points * len(field.components))
    count = min(len(field.steps), _MOST_STEPS, max(_FEWEST_STEPS, affordable))
    ranks = np.linspace(len(field.steps) - 1, 0, count).round().astype(int)
    return [field.steps[rank] for rank in ranks]


def nonzero(field: Field, count: int, wanted: Mask | None = None) -> Mask:
    """A mask of (nodes or cells, components): true where a sampled step has a value other than 0.

    Only the `wanted` nodes or cells are read. With None, all are read.
    """
    width = len(field.components)
    found = np.zeros((count, width), bool)
    for step in sampled_steps(field):
        for patch in field.patches(step):
            rows = np.arange(len(patch))
            if wanted is not None:
                rows = rows[wanted[patch.entities]]
            for entities, values in patch.take(rows).chunks(width):
                found[entities] |= (values != 0).any(axis=(1, 2))
    return found
