"""Batches of small steps, formatted together to avoid numpy's overhead at each step."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from resuport.model.arrays import Indices, Values
from resuport.model.field import Field, Patch
from resuport.model.step import Step
from resuport.records import Layout, rows

VALUES_PER_BATCH = 1 << 15
"""A batch of several steps holds no more numbers than this."""


@dataclass(frozen=True)
class Batch:
    """Successive steps of a field that differ by their values only, with the patches of each."""

    steps: list[Step]
    patches: list[tuple[Patch, ...]]

    def stacked(self) -> Iterator[tuple[Patch, Indices, Values]]:
        """Yield each patch of the first step, with the entities and values of all steps stacked."""
        for patches in zip(*self.patches, strict=True):
            values = np.concatenate([patch.values() for patch in patches])
            yield patches[0], np.tile(patches[0].entities, len(patches)), values

    def texts(self, layout: Layout) -> list[bytes]:
        """Render a layout of stacked values, and return one text for each step."""
        return [text.tobytes() for text in rendered(layout).reshape(len(self.steps), -1)]


def batches_of(field: Field, steps: Iterable[Step]) -> Iterator[Batch]:
    """The steps in their order, in batches. A large step is a batch by itself."""
    batch = Batch([], [])
    batch_layout = None
    room = 0
    for step in steps:
        patches = field.patches(step)
        layout = [patch.layout for patch in patches]
        if layout != batch_layout or len(batch.steps) >= room:
            if batch.steps:
                yield batch
            batch = Batch([], [])
            batch_layout = layout
            points = sum(len(patch) * patch.points * patch.sub_points for patch in patches)
            room = VALUES_PER_BATCH // max(1, points * len(field.components))
        batch.steps.append(step)
        batch.patches.append(patches)
    if batch.steps:
        yield batch


def rendered(layout: Layout) -> Values:
    """Render a layout as one flat array of bytes."""
    return np.concatenate([np.frombuffer(chunk, np.uint8) for chunk in rows(layout)])
