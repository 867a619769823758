"""The nodes, cells and groups of a universal file."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from resuport.decoding import decode_name
from resuport.errors import SourceError
from resuport.formats.ideas.index import Dataset, Index, integers_on
from resuport.formats.ideas.systems import read_systems, read_units
from resuport.formats.ideas.tables import (
    BEAM_DESCRIPTORS,
    CELL,
    FACE_TENS,
    FACE_UNITS,
    NODE,
    ideas_to_aster,
)
from resuport.limits import MAX_LABEL
from resuport.model.arrays import Indices, Reals, no_indices
from resuport.model.assembly import Cells, Directory, first_of_each, sorted_into_blocks
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.mesh import MODELLINGS, UNNAMED_MESH, Mesh
from resuport.model.notice import Notice, counted
from resuport.records.scanning import Numbers, ScanError

NODE_DATASETS = (15, 781, 2411)

# By dataset: the numbers on a cell's first line, the column of its descriptor, the numbers in a beam record.
CELL_DATASETS = {71: (7, 2, 0), 780: (8, 1, 5), 2412: (6, 1, 3)}

# By dataset: the numbers that make one member.
GROUP_DATASETS = {
    **dict.fromkeys((752, 2417, 2429, 2430, 2432), 2),
    **dict.fromkeys((2435, 2452, 2467, 2477), 4),
}

_DESCRIPTORS = {
    "POI1": (161, 138, 139, 142),
    "SEG2": (*BEAM_DESCRIPTORS, 121, 136, 137, 141, 171),
    "SEG3": (*BEAM_DESCRIPTORS, 172),
    **{
        name: tuple(tens + unit for tens in (40, 50, 60, 80, 90))
        for name, unit in FACE_UNITS.items()
    },
    "TETRA4": (111,),
    "TETRA10": (118,),
    "PENTA6": (112, 101),
    "PENTA15": (113,),
    "HEXA8": (115, 104),
    "HEXA20": (116,),
    "PYRAM13": (114,),
}
_MEMBRANES = {(74, 3): "TRIA3", (72, 6): "TRIA6", (71, 4): "QUAD4", (75, 8): "QUAD8"}
_TYPES = {
    (code, CELL_TYPES[name].node_count): name
    for name, codes in _DESCRIPTORS.items()
    for code in codes
} | _MEMBRANES
_MODELLING_OF_TENS = {tens: MODELLINGS.index(kind) for kind, tens in FACE_TENS.items()}


@dataclass(frozen=True)
class _Labels:
    """The labels that one dataset defines, with the line of each."""

    dataset: Dataset
    labels: Indices
    lines: Indices


class MeshReader:
    """`skipped` holds the labels of the cells that have no equivalent."""

    def __init__(self, index: Index) -> None:
        self.notices: list[Notice] = []
        self.skipped = no_indices()
        self.turned_nodes = no_indices()
        self._index = index

    def _datasets(self, numbers: Container[int]) -> list[Dataset]:
        return [dataset for dataset in self._index.datasets if dataset.number in numbers]

    def read(self) -> Mesh | None:
        node_labels, coordinates, nodes = self._nodes()
        parts, labels, modelling = self._cells(nodes, coordinates)
        if not len(node_labels):
            return None
        blocks, ranks, order = sorted_into_blocks(parts)
        self.skipped = np.delete(labels, ranks)
        groups = self._groups({NODE: nodes, CELL: Directory(labels[ranks])})
        flat = (
            not coordinates[:, 2].any() and np.isin(modelling[modelling >= 0], _plane_kinds()).all()
        )
        return Mesh(
            UNNAMED_MESH,
            2 if flat and (modelling >= 0).any() else 3,
            coordinates,
            blocks,
            node_labels,
            labels[ranks],
            node_groups=groups[NODE],
            cell_groups=groups[CELL],
            cell_order=order,
            modelling=modelling[ranks] if (modelling >= 0).any() else None,
            title=self._title(),
            units=read_units(self._index),
        )

    def _title(self) -> tuple[str, ...]:
        lines = next((self._index.lines(dataset)[1:7] for dataset in self._datasets((151,))), [])
        lines = ["" if line.strip() == "NONE" else line for line in lines]
        return tuple(lines) if any(lines) else ()

    def _checked(self, parts: list[_Labels], kind: str) -> tuple[Indices, Directory]:
        labels = np.concatenate([no_indices(), *(part.labels for part in parts)])
        directory, invalid = Directory(labels), np.flatnonzero((labels < 1) | (labels > MAX_LABEL))
        fault = int(invalid[0]) if len(invalid) else directory.repeat()
        if fault is None:
            return labels, directory
        cause = f"{kind} {labels[fault]} " + (
            f"is not between 1 and {MAX_LABEL:,}" if len(invalid) else "is defined twice"
        )
        raise self._fault(parts, fault, cause)

    def _fault(self, parts: list[_Labels], rank: int, cause: str) -> SourceError:
        owners = np.repeat(np.arange(len(parts)), [len(part.labels) for part in parts])
        line = np.concatenate([part.lines for part in parts])[rank]
        return self._index.error(parts[owners[rank]].dataset.start, cause, int(line))

    def _nodes(self) -> tuple[Indices, Reals, Directory]:
        parts, points, frames, systems = (
            [],
            [np.empty((0, 3))],
            [no_indices()],
            read_systems(self._index),
        )
        for dataset in self._datasets(NODE_DATASETS):
            with self._index.within(dataset):
                numbers = Numbers.of(self._index.body(dataset))
                heads = numbers.records(
                    np.where(numbers.counts >= 4, 7, 0),
                    "the record of a node has too few or too many numbers",
                )
                labels, defined_in, moved_in = numbers.integers(
                    numbers.firsts[heads] + np.arange(3)[:, None]
                )
            coordinates = numbers.values.reshape(-1, 7)[:, 4:]
            # Only dataset 15 gives coordinates in the node's own system.
            for label in (
                systems.keys() & set(np.unique(defined_in).tolist()) if dataset.number == 15 else ()
            ):
                with np.errstate(all="ignore"):
                    coordinates[defined_in == label] = systems[label].to_global(
                        coordinates[defined_in == label]
                    )
            parts.append(_Labels(dataset, labels, numbers.lines[heads]))
            points.append(coordinates)
            frames.append(moved_in)
        coordinates = np.concatenate(points)
        if not np.isfinite(coordinates).all():
            raise self._fault(
                parts,
                int(np.argmin(np.isfinite(coordinates).all(axis=1))),
                "a coordinate is not finite",
            )
        turned = [label for label, system in systems.items() if system.turned]
        self.turned_nodes = np.flatnonzero(np.isin(np.concatenate(frames), turned))
        labels, directory = self._checked(parts, "node")
        return labels, coordinates, directory

    def _cells(self, nodes: Directory, coordinates: Reals) -> tuple[list[Cells], Indices, Indices]:
        """The cells with an equivalent; the label and the modelling of every cell of the file."""
        parts, labelled, modelling, first = [], [], [np.empty(0, np.int8)], 0
        foreign: Counter[tuple[int, int]] = Counter()
        for dataset in self._datasets(CELL_DATASETS):
            size, column, beam = CELL_DATASETS[dataset.number]
            with self._index.within(dataset):
                numbers = Numbers.of(self._index.body(dataset))
                descriptors, counts = numbers.field(column), numbers.field(size - 1)
                skips = size + beam * np.isin(descriptors, list(BEAM_DESCRIPTORS))
                heads = numbers.records(
                    np.where((numbers.counts == size) & (counts > 0), skips + counts, 0), "a cell"
                )
                labelled.append(
                    _Labels(dataset, numbers.integers(numbers.firsts[heads]), numbers.lines[heads])
                )
                kinds = descriptors[heads] * 10**6 + counts[heads]
                modelling.append(np.full(len(heads), -1, np.int8))
                for kind in np.unique(kinds).tolist():
                    key, rows = divmod(kind, 10**6), np.flatnonzero(kinds == kind)
                    cell_type = CELL_TYPES[_TYPES[key]] if key in _TYPES else None
                    starts = (numbers.firsts[heads] + skips[heads])[rows]
                    connectivity = (
                        _connect(numbers, starts, cell_type, nodes) if cell_type else no_indices()
                    )
                    if cell_type is None or (
                        key[0] == 114 and not _middles_fit(cell_type, coordinates[connectivity])
                    ):
                        foreign[key] += len(rows)
                        continue
                    parts.append(Cells(cell_type, first + rows, connectivity))
                    if cell_type.dimension == 2:
                        modelling[-1][rows] = _MODELLING_OF_TENS.get(key[0] // 10 * 10, -1)
                first += len(heads)
        for (descriptor, count), cells in foreign.items():
            message = (
                f"{counted(cells, 'cell')} of descriptor {descriptor} with {counted(count, 'node')} cannot be read, "
                "nor their values: Code_Aster has no such type."
            )
            self.notices.append(Notice("unreadable-cells", cells, message))
        return parts, self._checked(labelled, "cell")[0], np.concatenate(modelling)

    def _groups(self, directories: dict[int, Directory]) -> dict[int, dict[str, Indices]]:
        found: dict[int, dict[str, list[Indices]]] = {
            NODE: defaultdict(list),
            CELL: defaultdict(list),
        }
        others = 0
        for dataset in self._datasets(GROUP_DATASETS):
            with self._index.within(dataset):
                for line, name, members in _stored_groups(
                    self._index.body(dataset), GROUP_DATASETS[dataset.number]
                ):
                    others += int((~np.isin(members[:, 0], (NODE, CELL))).sum())
                    for kind, word in ((NODE, "node"), (CELL, "cell")):
                        labels = members[members[:, 0] == kind, 1]
                        positions = directories[kind].find(labels)
                        missing = np.setdiff1d(
                            labels[positions < 0], self.skipped if kind == CELL else []
                        )
                        if len(missing):
                            raise ScanError(
                                line,
                                f"group {name} has {word} {missing[0]}, which is never defined",
                            )
                        found[kind][name] += [positions[positions >= 0]] * bool(
                            (positions >= 0).any()
                        )
        if others:
            message = (
                f"{counted(others, 'group member')} stepped over, being neither nodes nor cells."
            )
            self.notices.append(Notice("skipped-members", others, message, loss=False))
        return {
            kind: {
                name: first_of_each(np.concatenate(parts))
                for name, parts in groups.items()
                if parts
            }
            for kind, groups in found.items()
        }


def _plane_kinds() -> list[int]:
    return [rank for rank, kind in enumerate(MODELLINGS) if kind in FACE_TENS and kind != "shell"]


def _connect(numbers: Numbers, starts: Indices, cell_type: CellType, nodes: Directory) -> Indices:
    table = np.empty((cell_type.node_count, len(starts)), np.int32)
    for column, offset in zip(table, ideas_to_aster(cell_type).tolist(), strict=True):
        column[:] = nodes.find(numbers.integers(starts + offset))
        if column.min() < 0:
            rank = int(starts[np.argmin(column)]) + offset
            raise ScanError(
                numbers.line_of(rank),
                f"a cell uses node {numbers.values[rank]:.0f}, which is never defined",
            )
    return table.T


def _middles_fit(cell_type: CellType, points: Reals) -> bool:
    """Pyramids have no standard node order, so one is believed only if each middle node is near its edge."""
    ends = points[:, np.array(cell_type.shape.edges)]
    offsets = np.linalg.norm(points[:, cell_type.corner_count :] - ends.mean(axis=2), axis=-1)
    return bool((offsets <= 0.3 * np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=-1)).all())


def _stored_groups(body: bytes, stride: int) -> list[tuple[int, str, Indices]]:
    """Of each group: its line, its name, and the kind and label of each member."""
    lines, groups, at = body.split(b"\n"), [], 0
    while at < len(lines):
        if not lines[at].strip():
            at += 1
            continue
        number, *_, count = integers_on(decode_name(lines[at]), at, 6)
        stop = at + 2 + -(-max(count, 0) * stride // 8)
        try:
            numbers = Numbers.of(b"\n".join(lines[at + 2 : stop]))
            members = numbers.integers(np.arange(len(numbers.values)))
        except ScanError as error:
            raise ScanError(at + 2 + error.line, str(error)) from None
        if len(members) != count * stride or (count and stop > len(lines)):
            raise ScanError(
                at, f"a group declares {count:,} members but has {len(members) // stride:,}"
            )
        name = decode_name(b"".join(lines[at + 1 : at + 2])).strip() or f"GROUP_{number}"
        groups.append((at, name, members.reshape(-1, stride)))
        at = stop
    return groups
