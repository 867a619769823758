"""The values of result datasets, parsed only when they are read."""

from __future__ import annotations

import hashlib
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from threading import RLock

import numpy as np

from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.values.patches import PatchBuilder, StepDatasets, TargetMesh
from resuport.formats.ideas.reading.values.records import (
    label_lines,
    read_rows,
    rows_without_values,
)
from resuport.messages import say
from resuport.model.arrays import Indices, Values
from resuport.model.field import Patch

_CACHE_BYTES = 1 << 27


class ValueReader:
    """Gives the patches of fields. It caches all their layouts, and the most recent values."""

    def __init__(self, index: Index, target: TargetMesh) -> None:
        self._index = index
        self._builder = PatchBuilder(index, target)
        self._lock = RLock()
        self._patches: dict[StepDatasets, tuple[Patch, ...]] = {}
        self._patches_by_labels: dict[Hashable, list[Patch]] = {}
        self._entities: dict[Hashable, Indices] = {}
        self._loaded: OrderedDict[StepDatasets, list[Patch]] = OrderedDict()
        self._loaded_bytes = 0

    def patches(self, field: StepDatasets) -> tuple[Patch, ...]:
        """The patches of a field at one step. Their values are parsed when they are read."""
        with self._lock:
            if field not in self._patches:
                found = self._patches_without_values(field)
                if found is None:
                    found = self._load(field)
                self._patches[field] = tuple(
                    self._lazy(field, rank, patch) for rank, patch in enumerate(found)
                )
            return self._patches[field]

    def _patches_without_values(self, field: StepDatasets) -> list[Patch] | None:
        """Patches with no values, made once for all the steps that have the same labels."""
        found = []
        key: list[Hashable] = [field.name, field.components]
        for dataset in field.datasets:
            lines = label_lines(self._index, dataset.header)
            if lines is None:
                return None
            found.append(lines)
            digest = hashlib.sha256(lines.text).digest()
            header = dataset.header
            key += [header.location, header.width, header.omits_zeros, dataset.components, digest]
        if tuple(key) not in self._patches_by_labels:
            records = []
            for lines, dataset in zip(found, field.datasets, strict=True):
                rows = rows_without_values(lines, dataset.header)
                if rows is None:
                    return None
                records.append(rows)
            self._patches_by_labels[tuple(key)] = self._builder.patches(field, records)
        return self._patches_by_labels[tuple(key)]

    def _lazy(self, field: StepDatasets, rank: int, patch: Patch) -> Patch:
        """The patch, reading on demand. Steps with equal entities share one array of them."""
        entities = self._entities.setdefault((patch.cell_type, len(patch)), patch.entities)
        if entities is not patch.entities and not np.array_equal(entities, patch.entities):
            entities = patch.entities
        return replace(patch, entities=entities, read=partial(self._read, field, rank))

    def _read(self, field: StepDatasets, rank: int, rows: slice) -> Values:
        return self._load(field)[rank].read(rows)

    def _load(self, field: StepDatasets) -> list[Patch]:
        with self._lock:
            if field in self._loaded:
                return self._loaded[field]
            records = [read_rows(self._index, dataset) for dataset in field.datasets]
            patches = self._builder.patches(field, records)
            self._check_as_planned(field, patches)
            self._loaded[field] = patches
            self._loaded_bytes += _size_of(patches)
            while self._loaded_bytes > _CACHE_BYTES and len(self._loaded) > 1:
                _, oldest = self._loaded.popitem(last=False)
                self._loaded_bytes -= _size_of(oldest)
            return patches

    def _check_as_planned(self, field: StepDatasets, patches: list[Patch]) -> None:
        planned = self._patches.get(field, patches)
        if len(planned) == len(patches) and all(map(_have_same_layout, planned, patches)):
            return
        cause = say(
            "the lines of labels and the lines of values cannot be distinguished in this dataset"
        )
        raise self._index.error(field.datasets[0].header.data.start, cause)


def _size_of(patches: list[Patch]) -> int:
    return sum(patch.values().nbytes for patch in patches)


def _have_same_layout(first: Patch, second: Patch) -> bool:
    if (first.points, first.sub_points) != (second.points, second.sub_points):
        return False
    return np.array_equal(first.entities, second.entities)
