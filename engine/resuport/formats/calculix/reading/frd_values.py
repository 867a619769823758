"""The values of the blocks, read from the file each time that they are asked for."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from resuport.formats.calculix.reading.frd_file import ResultFile
from resuport.formats.calculix.reading.frd_index import Block
from resuport.formats.calculix.reading.frd_rows import FrdRows, FrdTable, read_regular, read_table
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Reals, Values
from resuport.model.field import Patch
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.topology.assembly import PositionIndex


@dataclass(frozen=True, eq=False)
class _Layout:
    """The nodes of a block, ascending. `rows` has the row of each; None if that is its rank."""

    nodes: Indices
    rows: Indices | None = None
    disputed: int = 0
    notices: tuple[Notice, ...] = ()


class FrdValueReader:
    """Makes the patches of blocks. Blocks that lie on the same nodes share one layout."""

    def __init__(self, file: ResultFile, mesh: Mesh) -> None:
        self._file = file
        self._labels = mesh.node_labels
        self._directory = PositionIndex(mesh.node_labels)
        self._whole = _Layout(np.arange(mesh.node_count, dtype=np.int32))
        self._by_table: dict[FrdTable, _Layout] = {}
        self._by_digest: dict[bytes, _Layout] = {}
        # Two tables make a complex field. Only those of an unusual form are read whole.
        self._read_whole = lru_cache(maxsize=2)(partial(read_table, file))

    def patches(self, parts: tuple[Block, ...], columns: list[int]) -> tuple[Patch, ...]:
        """Where a block lies. `parts` has the block, then its imaginary part if there is one.

        `columns` gives the column of each component.
        """
        layout, *others = [self._layout(block.table) for block in parts]
        if others and not np.array_equal(others[0].nodes, layout.nodes):
            cause = say(
                "the real and imaginary parts of {name} differ in their nodes", name=parts[0].name
            )
            raise self._file.error(parts[1].table.start, cause)
        if not len(layout.nodes):
            return ()
        read = partial(self._read, parts, columns)
        return (Patch(None, layout.nodes, read, disputed=layout.disputed, notices=layout.notices),)

    def _read(self, parts: tuple[Block, ...], columns: list[int], rows: slice) -> Values:
        values: Values = self._values(parts[0].table, rows)
        if len(parts) > 1:
            values = values.astype(np.complex128)
            values.imag = self._values(parts[1].table, rows)
        if columns != sorted(columns):
            values = values[:, columns]
        return values[:, None, None, :]

    def _values(self, table: FrdTable, rows: slice) -> Reals:
        layout = self._layout(table)
        labels = self._labels[layout.nodes[rows]]
        if layout.rows is not None:
            return self._read_whole(table).values[layout.rows[rows]]
        found = read_regular(self._file, table, slice(*rows.indices(table.count)[:2]))
        if found is not None and np.array_equal(found.labels, labels):
            return found.values
        whole = self._read_whole(table)
        ranks = PositionIndex(whole.labels).find(labels)
        if len(ranks) and ranks.min() < 0:
            cause = say(
                "the block that starts here should hold every node, but lacks node {label}",
                label=int(labels[ranks.argmin()]),
            )
            raise self._file.error(table.start, cause)
        return whole.values[ranks]

    def _layout(self, table: FrdTable) -> _Layout:
        if table not in self._by_table:
            if self._seems_whole(table):
                self._by_table[table] = self._whole
            else:
                self._by_table[table] = self._shared(self._read_whole(table))
        return self._by_table[table]

    def _seems_whole(self, table: FrdTable) -> bool:
        """Whether a block has as many nodes as the mesh, and the same last one.

        The others are checked when their values are read.
        """
        if table.count != len(self._labels):
            return False
        last = read_regular(self._file, table, slice(table.count - 1, table.count))
        return last is not None and bool(last.labels[0] == self._labels[-1])

    def _shared(self, found: FrdRows) -> _Layout:
        positions = self._directory.find(found.labels)
        if np.array_equal(positions, self._whole.nodes):
            return self._whole
        nodes, rows, node_of = np.unique(positions, return_index=True, return_inverse=True)
        # A node that its set lists twice is written twice, with the same values.
        firsts = found.values[rows[node_of]]
        differs = ~np.isclose(found.values, firsts, rtol=0, atol=0, equal_nan=True).all(axis=1)
        is_disputed = np.bincount(node_of, differs, len(nodes)).astype(bool) & (nodes >= 0)
        digest = hashlib.sha256(positions.tobytes() + is_disputed.tobytes()).digest()
        if digest not in self._by_digest:
            kept = (nodes >= 0) & ~is_disputed
            self._by_digest[digest] = _Layout(
                nodes[kept],
                None if np.array_equal(nodes[kept], positions) else rows[kept],
                int(is_disputed.sum()),
                _foreign_notices(int((positions < 0).sum())),
            )
        return self._by_digest[digest]


def _foreign_notices(count: int) -> tuple[Notice, ...]:
    if not count:
        return ()
    message = say_count(
        count,
        "The values at {count:,} node are left out: CalculiX wrote the mesh of the first frame, "
        "which lacks it.",
        "The values at {count:,} nodes are left out: CalculiX wrote the mesh of the first frame, "
        "which lacks them.",
    )
    return (Notice("unknown-nodes", count, message),)
