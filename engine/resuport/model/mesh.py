"""A mesh: arrays of nodes and cells, their labels, names and groups."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, Mask, Names, Reals
from resuport.model.cells import CellType

Modelling: TypeAlias = Literal[
    "3d",
    "axisymmetric",
    "plane-strain",
    "plane-stress",
    "shell",
    "beam",
    "discrete",
    "axisymmetric-shell",
    "grid",
    "membrane",
    "bar",
    "fibre-beam",
    "pipe",
    "joint",
    "skin",
]
MODELLINGS: tuple[Modelling, ...] = get_args(Modelling)

UNNAMED_MESH = "MAIL"
"""The name of a mesh whose format gives it none."""

_PLANE_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Units:
    """The units that a source states, or that an export is converted to.

    `length` names the unit of the coordinates. The rest is an I-DEAS unit system: its code and
    description; the length, force and temperature factors and the temperature offset; and the
    temperature mode.
    """

    length: str = ""
    code: int | None = None
    description: str = ""
    factors: tuple[float, ...] = ()
    temperature_mode: int | None = None

    def __str__(self) -> str:
        return self.description or self.length


@dataclass(frozen=True, eq=False)
class CellBlock:
    """All cells of one type.

    `connectivity` is (cells, nodes): node positions in Aster order. It may be strided.
    """

    cell_type: CellType
    connectivity: Indices

    def __len__(self) -> int:
        return len(self.connectivity)


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """Nodes, cells and their groups.

    Nodes and cells are identified by their position, from 0. Cells are numbered block after block.

    - `coordinates` is (nodes, 3) whatever the `dimension` of the space; unused axes hold 0.
    - `blocks` has one non-empty block per type, in the order of `CELL_TYPES`.
    - Labels are unique and not negative. Groups hold positions, each once, in the source's order.
    - `cell_order` lists the cell positions in the order of a source that mixes its types; None
      means ascending.
    - `modelling` gives each cell's kind of finite element, as a rank in `MODELLINGS`, or -1 where
      it is not known. It uses the first seven, which are those that formats tell apart.
    - A `placeholder` replaces the mesh of a file that holds only results. Only its labels are real.
    - `labels_in_names` is true if the names seem to hold the labels of an I-DEAS mesh, as `N10`.
    """

    name: str
    dimension: int
    coordinates: Reals
    blocks: tuple[CellBlock, ...]
    node_labels: Indices
    cell_labels: Indices
    node_names: Names | None = None
    cell_names: Names | None = None
    node_groups: Mapping[str, Indices] = field(default_factory=dict)
    cell_groups: Mapping[str, Indices] = field(default_factory=dict)
    cell_order: Indices | None = None
    modelling: Indices | None = None
    title: tuple[str, ...] = ()
    units: Units | None = None
    placeholder: bool = False
    labels_in_names: bool = False

    def __repr__(self) -> str:
        return f"<Mesh {self.name!r}, nodes: {self.node_count}, cells: {self.cell_count}>"

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self.node_labels)

    @property
    def cell_count(self) -> int:
        """The number of cells."""
        return len(self.cell_labels)

    @cached_property
    def offsets(self) -> Indices:
        """The position of each block's first cell, then the cell count."""
        return np.cumsum([0, *(len(block) for block in self.blocks)])

    @cached_property
    def is_plane(self) -> bool:
        """Whether the mesh lies in Z = 0, as plane and axisymmetric models do in any space.

        A mesher may leave rounding errors in Z, so a tiny share of the mesh's size counts as 0.
        """
        if self.placeholder:
            return False
        z = self.coordinates[:, 2]
        if not z.any():
            return True
        size = max(np.ptp(self.coordinates[:, axis]) for axis in (0, 1))
        return bool(max(z.max(), -z.min()) <= _PLANE_TOLERANCE * size)

    def spans(self) -> Iterator[tuple[CellBlock, slice]]:
        """Each block with the positions of its cells."""
        for block, start in zip(self.blocks, self.offsets.tolist(), strict=False):
            yield block, slice(start, start + len(block))

    def span_of(self, cell_type: CellType) -> slice:
        """The positions of the cells of one type; empty if there is none."""
        for block, span in self.spans():
            if block.cell_type is cell_type:
                return span
        return slice(0, 0)

    def block_of(self, cells: Indices) -> Indices:
        """The rank in `blocks` of each cell."""
        return np.searchsorted(self.offsets, cells, side="right") - 1

    def cells_of_dimension(self, *dimensions: int) -> Mask:
        """The cells that have one of these dimensions."""
        suits = [block.cell_type.dimension in dimensions for block in self.blocks]
        return np.repeat(np.array(suits, bool), np.diff(self.offsets))

    @cached_property
    def cell_centres(self) -> Reals:
        """The mean of the corners of each cell, as (cells, 3)."""
        centres = np.zeros((3, self.cell_count))
        for block, span in self.spans():
            corners = block.connectivity[:, : block.cell_type.corner_count]
            for column in corners.T:
                for axis in range(3):
                    centres[axis, span] += self.coordinates[:, axis][column]
            centres[:, span] /= block.cell_type.corner_count
        return centres.T

    def dimensions_of(self, cells: Indices) -> tuple[int, ...]:
        """The dimensions that occur among some cells, ascending."""
        used_blocks = np.flatnonzero(np.bincount(self.block_of(cells))).tolist()
        return tuple(sorted({self.blocks[rank].cell_type.dimension for rank in used_blocks}))

    def connectivity_of(self, cell_type: CellType, cells: Indices) -> Indices:
        """The nodes of cells that are all of one type."""
        block, span = next(pair for pair in self.spans() if pair[0].cell_type is cell_type)
        if len(cells) and (np.diff(cells) == 1).all():
            return block.connectivity[int(cells[0]) - span.start :][: len(cells)]
        nodes: Indices = block.connectivity[cells - span.start]
        return nodes

    def ordered_cells(self) -> Indices:
        """Every cell position, in the source's order."""
        if self.cell_order is None:
            return np.arange(self.cell_count, dtype=np.int32)
        return self.cell_order

    def nodes_of(self, cells: Mask) -> Mask:
        """The nodes that the marked cells use."""
        used = np.zeros(self.node_count, bool)
        for block, span in self.spans():
            rows = np.flatnonzero(cells[span])
            for column in block.connectivity.T:
                used[column[rows]] = True
        return used

    def names_of_nodes(self, nodes: Indices | slice = slice(None), /) -> Names:
        """Stored names, or `N` and the label."""
        if self.node_names is None:
            return _numbered(b"N", self.node_labels[nodes])
        return self.node_names[nodes]

    def names_of_cells(self, cells: Indices | slice = slice(None), /) -> Names:
        """Stored names, or `M` and the label."""
        if self.cell_names is None:
            return _numbered(b"M", self.cell_labels[cells])
        return self.cell_names[cells]


def cells_at(mesh: Mesh, nodes: Mask) -> Mask:
    """The cells that have at least one of the marked nodes."""
    cells = np.zeros(mesh.cell_count, bool)
    for block, span in mesh.spans():
        for column in block.connectivity.T:
            cells[span] |= nodes[column]
    return cells


def ranks(count: int) -> Indices:
    """The labels 1 to `count`, for a source that has none."""
    return np.arange(1, count + 1, dtype=np.int32)


@cache
def _four_digits() -> NDArray[np.uint64]:
    digits = np.arange(10_000)[:, None] // 10 ** np.arange(3, -1, -1) % 10 + ord("0")
    return digits.astype(np.uint8).view("<u4")[:, 0].astype(np.uint64)


def _numbered(letter: bytes, labels: Indices) -> Names:
    """Names made of a letter and a label, such as `N12`.

    A name of up to eight characters is built in one 64-bit integer. That is ten times as fast as
    numpy's string functions.
    """
    if labels.max(initial=0) >= 10**7:
        long: Names = np.strings.add(letter, labels.astype("S10"))
        return long
    high = labels // 10_000
    words = _four_digits().take(labels - high * 10_000) << np.uint64(32)
    words |= _four_digits().take(high)
    # Remove all the leading zeros but one, and change that one into the letter.
    words >>= np.arange(48, -1, -8, dtype=np.uint64).take(
        np.searchsorted(10 ** np.arange(1, 7), labels, side="right")
    )
    words += np.uint64(letter[0] - ord("0"))
    return words.astype("<u8", copy=False).view("S8")
