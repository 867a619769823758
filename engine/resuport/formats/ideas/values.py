"""The values of result datasets, parsed on demand and laid on a mesh."""

from __future__ import annotations

from collections import OrderedDict, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from threading import RLock

import numpy as np

from resuport.formats.ideas.headers import Header
from resuport.formats.ideas.index import Index
from resuport.formats.ideas.tables import ideas_to_aster
from resuport.limits import MAX_POINTS
from resuport.model.arrays import Indices, Values
from resuport.model.assembly import Directory
from resuport.model.cells import CellType
from resuport.model.field import Location, Patch, patch_of
from resuport.model.mesh import Mesh
from resuport.records.scanning import Numbers, ScanError

_CACHE_BYTES = 1 << 28


@dataclass(frozen=True)
class Rows:
    """The records of one shape. `values` is (records, points, layers, components), in the file's node order."""

    labels: Indices
    lines: Indices
    values: Values


def parse(index: Index, header: Header) -> list[Rows]:
    with index.within(header.data):
        numbers, parts = Numbers.of(index.body(header.data)), 1 + header.is_complex
        ones: Indices = np.ones(len(numbers.lines), np.int64)
        points, stored, per_point, sound = ones, ones, ones * header.width, numbers.counts == 1
        if header.location == "cells":
            per_point, sound = numbers.field(1, header.width), numbers.counts <= 2
        elif header.location != "nodes":
            points, per_point, sound = (
                numbers.field(2),
                numbers.field(3, header.width),
                numbers.counts >= 3,
            )
            # With expansion code 2, one set of values stands for all the points.
            stored = np.where(numbers.field(1) == 2, 1, points)
        sound &= (points > 0) & (per_point > 0) & (per_point % header.width == 0)
        sound &= points * (per_point // header.width) <= MAX_POINTS
        heads = numbers.records(
            np.where(sound, numbers.counts + stored * per_point * parts, 0), "a node or cell"
        )
        shapes = (points[heads] * 2 + (stored[heads] == 1)) * 10**6 + per_point[heads]
        found = []
        for shape in np.unique(shapes).tolist():
            chosen = heads[shapes == shape]
            count, layers = int(stored[chosen[0]]), int(per_point[chosen[0]]) // header.width
            starts = numbers.firsts[chosen + 1]
            flat = np.lib.stride_tricks.sliding_window_view(
                numbers.values, count * layers * header.width * parts
            )[starts]
            values = (flat.view(np.complex128) if header.is_complex else flat).reshape(
                len(chosen), count, layers, -1
            )
            if (unnamed := values[..., len(header.components) :].any(axis=(1, 2, 3))).any():
                line = int(numbers.lines[chosen[np.argmax(unnamed)]])
                raise ScanError(
                    line,
                    f"there are more values than the components named: {' '.join(header.components)}",
                )
            values = np.broadcast_to(
                values, (len(chosen), int(points[chosen[0]]), *values.shape[2:])
            )
            labels = numbers.integers(numbers.firsts[chosen])
            found.append(Rows(labels, numbers.lines[chosen], values[..., : len(header.components)]))
        return found


class ValueReader:
    """Keeps where each field lies for good, and the most recent values while they fit a fixed budget."""

    def __init__(self, index: Index, mesh: Mesh, skipped: Indices) -> None:
        self._index, self._mesh, self._skipped = index, mesh, skipped
        self._nodes, self._cells = Directory(mesh.node_labels), Directory(mesh.cell_labels)
        self._lock = RLock()
        self._supports: dict[tuple[Header, ...], tuple[Patch, ...]] = {}
        self._entities: dict[tuple[CellType | None, int], Indices] = {}
        self._loaded: OrderedDict[tuple[Header, ...], tuple[int, list[Patch]]] = OrderedDict()
        self._size = 0

    def patches(
        self, parts: tuple[Header, ...], components: Sequence[str], dtype: np.dtype
    ) -> tuple[Patch, ...]:
        """`parts` are the datasets of one field at one step."""

        def read(rank: int, rows: slice) -> Values:
            return self._load(parts, components, dtype)[rank].read(rows)

        with self._lock:
            if parts not in self._supports:
                loaded = enumerate(self._load(parts, components, dtype))
                self._supports[parts] = tuple(
                    replace(patch, read=partial(read, rank)) for rank, patch in loaded
                )
            return self._supports[parts]

    def _load(
        self, parts: tuple[Header, ...], components: Sequence[str], dtype: np.dtype
    ) -> list[Patch]:
        with self._lock:
            if parts not in self._loaded:
                patches = self._joined(parts, components, dtype)
                self._loaded[parts] = (
                    (size := sum(patch.values().nbytes for patch in patches)),
                    patches,
                )
                self._size += size
                while self._size > _CACHE_BYTES and len(self._loaded) > 1:
                    self._size -= self._loaded.popitem(last=False)[1][0]
            return self._loaded[parts][1]

    def _joined(
        self, parts: tuple[Header, ...], components: Sequence[str], dtype: np.dtype
    ) -> list[Patch]:
        shares: dict[tuple[CellType | None, int, int], list[tuple[Indices, Values, list[int]]]] = (
            defaultdict(list)
        )
        disputed = 0
        for header in parts:
            columns = [components.index(name) for name in header.components]
            for stored in parse(self._index, header):
                agreed, count = _undisputed(stored)
                disputed = max(disputed, count)
                with self._index.within(header.data):
                    if count and not len(agreed.labels):
                        raise ScanError(
                            int(stored.lines[0]),
                            f"{stored.labels[0]} has several records, which disagree",
                        )
                    for cell_type, entities, values in self._placed(agreed, header.location):
                        shares[cell_type, values.shape[1], values.shape[2]].append(
                            (entities, values, columns)
                        )
        patches = []
        for (cell_type, points, layers), members in shares.items():
            entities = np.sort(np.concatenate([entities for entities, _, _ in members]))
            entities = self._shared(cell_type, entities[np.diff(entities, prepend=-1) != 0])
            table = np.zeros((len(entities), points, layers, len(components)), dtype)
            present = np.zeros((len(entities), len(components)), bool)
            for own, values, columns in members:
                rows = np.searchsorted(entities, own)
                for rank, column in enumerate(columns):
                    table[rows, :, :, column], present[rows, column] = values[..., rank], True
            if present.all():
                patches.append(patch_of(cell_type, entities, table))
                continue
            patterns, which = np.unique(present, axis=0, return_inverse=True)
            for rank, pattern in enumerate(patterns):
                absent, rows = (
                    frozenset(np.flatnonzero(~pattern).tolist()),
                    np.flatnonzero(which.ravel() == rank),
                )
                patches.append(patch_of(cell_type, entities[rows], table[rows], absent=absent))
        patches.sort(key=lambda patch: int(patch.entities[0]))
        return [replace(patch, disputed=disputed) for patch in patches]

    def _shared(self, cell_type: CellType | None, entities: Indices) -> Indices:
        """The same array as an earlier step's, if equal."""
        earlier = self._entities.setdefault((cell_type, len(entities)), entities)
        return earlier if np.array_equal(earlier, entities) else entities

    def _placed(
        self, rows: Rows, location: Location
    ) -> Iterator[tuple[CellType | None, Indices, Values]]:
        nodal = location == "nodes"
        positions = (self._nodes if nodal else self._cells).find(rows.labels)
        for row in np.flatnonzero(
            (positions < 0) & (nodal or ~np.isin(rows.labels, self._skipped))
        )[:1]:
            raise ScanError(
                int(rows.lines[row]),
                f"{'node' if nodal else 'cell'} {rows.labels[row]} is not in the mesh",
            )
        if nodal:
            yield None, positions, rows.values
            return
        for block, span in self._mesh.spans():
            chosen = np.flatnonzero((positions >= span.start) & (positions < span.stop))
            cell_type, values = block.cell_type, rows.values[chosen]
            if len(chosen) and location == "cell_nodes":
                if values.shape[1] != cell_type.node_count:
                    cause = f"cell {rows.labels[chosen[0]]} is a {cell_type} but has values at {values.shape[1]} nodes"
                    raise ScanError(int(rows.lines[chosen[0]]), cause)
                values = values[:, ideas_to_aster(cell_type)]
            if len(chosen):
                yield cell_type, positions[chosen], values


def _undisputed(rows: Rows) -> tuple[Rows, int]:
    """One record per label, leaving out the labels whose records disagree; and how many those are."""
    if Directory(rows.labels).repeat() is None:
        return rows, 0
    _, firsts, owners = np.unique(rows.labels, return_index=True, return_inverse=True)
    disputed = np.unique(owners[(rows.values != rows.values[firsts[owners]]).any(axis=(1, 2, 3))])
    kept = np.delete(firsts, disputed)
    return Rows(rows.labels[kept], rows.lines[kept], rows.values[kept]), len(disputed)
