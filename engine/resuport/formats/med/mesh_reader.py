"""One mesh of a MED file: counts at once, arrays on demand."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from resuport.decoding import decode_name
from resuport.formats.med.container import Node
from resuport.formats.med.families import group_sizes, groups_from, read_families
from resuport.formats.med.grids import Grid
from resuport.formats.med.tables import FOREIGN_TYPES, MED_TO_TYPE, TYPE_TO_MED, med_to_aster
from resuport.limits import MAX_ENTITIES, MAX_LABEL
from resuport.model.arrays import Indices, Names, Reals
from resuport.model.cells import CellType
from resuport.model.mesh import CellBlock, Mesh, Units, ranks
from resuport.model.notice import Notice, counted
from resuport.model.study import MeshEntry

Spans = dict[str, range]
"""The positions in the mesh of the entities under each key that a field can use: `NOE`, `MAI.HE8`, `FAC.QU4`."""

_NAME_WIDTH = 16
_CELL_HOLDERS = ("MAI", "FAC", "ARE")


@dataclass(frozen=True)
class _Entities:
    """The nodes, or the cells of one type in one holder. A grid may have no `group` for its cells."""

    key: str
    count: int
    group: Node | None
    cell_type: CellType | None = None

    def stored(self, name: str) -> Node | None:
        return self.group.get(name) if self.group else None


class StoredMesh:
    def __init__(self, node: Node, old_layout: bool) -> None:
        self.name = node.name
        self._node = node
        self._notices: list[Notice] = []
        self._bodies = (
            {}
            if old_layout
            else dict(sorted(((step_key(body), body) for body in node.children()), key=_first))
        )
        self._body = next(iter(self._bodies.values()), node)
        self._dimension = node.integer("ESP", 0) or node.integer("DIM")
        if not 1 <= self._dimension <= 3:
            raise node.error(f"a space of dimension {self._dimension} is not valid")
        nodes = self._body.get("NOE")
        self._grid = (
            Grid.read(nodes, node.integer("DIM")) if nodes and node.integer("TYP", 0) == 1 else None
        )
        self._points = nodes.get("COO") if nodes else None
        self._nodes = _Entities("NOE", self._count_nodes(), nodes)
        self._cells = self._list_cells()
        if max(self._nodes.count, sum(part.count for part in self._cells)) > MAX_ENTITIES:
            raise node.error(
                f"the mesh has more than {MAX_ENTITIES:,} nodes or cells, which is the limit"
            )
        # The axes are described on the mesh from version 3 on, and on the coordinates before.
        self._axes = (
            (self._points or (self._grid.ticks[0] if self._grid else node)) if old_layout else node
        )
        roots = node.children() if old_layout else node.container.root.children("FAS")
        root = next(
            (root for root in roots if root.name == ("FAS" if old_layout else self.name)), None
        )
        self._node_families, self._cell_families = read_families(root)

    def _count_nodes(self) -> int:
        if self._points is None:
            if self._grid is None and any(self._body.children("MAI")):
                raise self._body.error(
                    "the mesh has cells but no coordinates (NOE/COO); the file is incomplete"
                )
            return self._grid.node_count if self._grid else 0
        count = self._grid.node_count if self._grid else self._points.integer("NBR")
        self._points.expect(count * self._dimension, counted(count, "node"))
        return count

    def _list_cells(self) -> list[_Entities]:
        if self._grid:
            cell_type = self._grid.cell_type
            group = next(
                (g for g in self._body.children("MAI") if g.name == TYPE_TO_MED[cell_type]), None
            )
            return [
                _Entities(f"MAI.{TYPE_TO_MED[cell_type]}", self._grid.cell_count, group, cell_type)
            ]
        found = []
        for holder in _CELL_HOLDERS:
            for group in self._body.children(holder):
                stored = group.get("NOD")
                if group.name not in MED_TO_TYPE:
                    self._leave_out(
                        group,
                        FOREIGN_TYPES.get(group.name, group.name),
                        "Code_Aster has no such type",
                    )
                elif stored:
                    cell_type, count = MED_TO_TYPE[group.name], stored.integer("NBR")
                    stored.expect(count * cell_type.node_count, counted(count, f"{cell_type} cell"))
                    found += (
                        [_Entities(f"{holder}.{group.name}", count, group, cell_type)]
                        if count
                        else []
                    )
                elif group.get("DES"):
                    self._leave_out(
                        group,
                        MED_TO_TYPE[group.name].name,
                        "only their faces are stored, not their nodes",
                    )
                elif holder == "MAI" and group.members:
                    group.need("NOD")
        for group in self._body.children("STR"):
            self._leave_out(group, f"structural ({group.name})", "Code_Aster has no such type")
        order = list(MED_TO_TYPE.values())
        return sorted(found, key=lambda part: order.index(part.cell_type) if part.cell_type else 0)

    def _leave_out(self, group: Node, what: str, why: str) -> None:
        offsets = [node.size - 1 for name in ("IFN", "INN") if (node := group.get(name))]
        stored = group.get("NOD") or group.get("DES")
        count = min(offsets) if offsets else stored.integer("NBR", 0) if stored else 0
        if count:
            message = f"{counted(count, what + ' cell')} of mesh {self.name} cannot be read: {why}."
            self._notices.append(Notice("unreadable-cells", count, message))

    @property
    def is_empty(self) -> bool:
        return not self._nodes.count

    def spans(self) -> Spans:
        spans, start = {"NOE": range(self._nodes.count)}, 0
        for part in self._cells:
            spans[part.key] = range(start, start + part.count)
            start += part.count
        return spans

    def other_states(self) -> set[tuple[int, int]]:
        """The steps of the mesh at which its cells are no longer those of its first step."""

        def cells(body: Node) -> dict[str, bytes]:
            return {
                g.name: stored.array().tobytes()
                for g in body.children("MAI")
                if (stored := g.get("NOD"))
            }

        later = list(self._bodies.items())[1:]
        first = cells(self._body) if later else {}
        return {key for key, body in later if cells(body) not in ({}, first)}

    def entry(self) -> MeshEntry:
        counts: Counter[str] = Counter()
        for part in self._cells:
            counts[str(part.cell_type)] += part.count
        notices = list(self._notices)
        if len(self._bodies) > 1:
            later = len(self._bodies) - 1
            message = f"Mesh {self.name} changes over {counted(later, 'later step')}; only its first state is read."
            notices.append(Notice("moving-mesh", later, message))
        if self._axes.integer("REP", 0) in (1, 2) or (
            self._grid and self._node.integer("GTY", 0) == 1
        ):
            message = f"Mesh {self.name} is not in a Cartesian frame; its coordinates are taken as X, Y, Z unchanged."
            notices.append(Notice("coordinate-system", 1, message))
        return MeshEntry(
            self.name,
            self._dimension,
            self._nodes.count,
            dict(counts),
            group_sizes(self._family_numbers([self._nodes]), self._node_families),
            group_sizes(self._family_numbers(self._cells), self._cell_families),
            self._load,
            self._units(),
            notices=tuple(notices),
        )

    def _units(self) -> Units | None:
        names = [
            name
            for name in self._axes.slots("UNI", self._dimension)
            if name and "INCONNU" not in name
        ]
        return Units(names[0]) if names and names[0].isalpha() else None

    def _family_numbers(self, parts: list[_Entities]) -> Indices:
        columns = []
        for part in parts:
            stored = part.stored("FAM") or self._families_kept_apart(part)
            columns.append(
                stored.expect(part.count, "its entities").array("iu")
                if stored
                else np.zeros(part.count, np.int32)
            )
        return (
            columns[0] if len(columns) == 1 else np.concatenate([np.empty(0, np.int32), *columns])
        )

    def _families_kept_apart(self, part: _Entities) -> Node | None:
        """Early writers put the nodes of faces and edges under MAI, and their families under FAC or ARE."""
        for holder in _CELL_HOLDERS[1:]:
            for group in self._body.children(holder):
                stored = group.get("FAM")
                if (
                    part.key == f"MAI.{group.name}"
                    and stored
                    and stored.size == part.count
                    and not group.get("NOD")
                ):
                    return stored
        return None

    def _load(self) -> Mesh:
        self._node.container.check_unchanged()
        blocks = []
        for cell_type in dict.fromkeys(part.cell_type for part in self._cells if part.cell_type):
            blocks.append(
                CellBlock(
                    cell_type, self._grid.connectivity() if self._grid else self._connect(cell_type)
                )
            )
        mesh = Mesh(
            self.name,
            self._dimension,
            self._coordinates(),
            tuple(blocks),
            _labels([self._nodes]),
            _labels(self._cells),
            node_groups=groups_from(self._family_numbers([self._nodes]), self._node_families),
            cell_groups=groups_from(self._family_numbers(self._cells), self._cell_families),
            units=self._units(),
        )
        nodes, cells = _names([self._nodes]), _names(self._cells)
        if nodes is not None and (nodes == b"").any():
            nodes = np.where(nodes == b"", mesh.names_of_nodes(), nodes)
        if cells is not None and (cells == b"").any():
            cells = np.where(cells == b"", mesh.names_of_cells(), cells)
        return replace(mesh, node_names=nodes, cell_names=cells)

    def _coordinates(self) -> Reals:
        axes = np.zeros((3, self._nodes.count))
        if self._points:
            self._points.numeric_type()
            self._points.read_into(axes[: self._dimension])
        elif self._grid:
            axes[: len(self._grid.ticks)] = self._grid.coordinates()
        if not np.isfinite(axes).all():
            node = int(np.argmin(np.isfinite(axes).all(axis=0))) + 1
            raise (self._points or self._body).error(
                f"node {node} has a coordinate that is not a finite number"
            )
        return axes.T

    def _connect(self, cell_type: CellType) -> Indices:
        parts = [
            (part.count, stored)
            for part in self._cells
            if part.cell_type is cell_type and (stored := part.stored("NOD"))
        ]
        table = np.empty((cell_type.node_count, sum(count for count, _ in parts)), np.int32)
        start = 0
        for count, stored in parts:
            column = np.empty((1, count), stored.numeric_type("iu"))
            for target, source in zip(table, med_to_aster(cell_type).tolist(), strict=True):
                nodes = stored.read_into(column, source * count)[0]
                if nodes.min() < 1 or nodes.max() > self._nodes.count:
                    cell = int(np.argmax((nodes < 1) | (nodes > self._nodes.count)))
                    raise stored.error(
                        f"cell {cell + 1} uses node {nodes[cell]}, but the last node is {self._nodes.count}"
                    )
                np.subtract(nodes, 1, out=target[start : start + count], casting="unsafe")
            start += count
        return table.T


def step_key(step: Node) -> tuple[int, int]:
    return step.integer("NDT", -1), step.integer("NOR", -1)


def _first(pair: tuple[tuple[int, int], Node]) -> tuple[int, int]:
    return pair[0]


def _labels(parts: list[_Entities]) -> Indices:
    """The stored numbers if they are complete, unique and positive; else ranks."""
    count = sum(part.count for part in parts)
    columns = [
        stored.expect(part.count, "its entities").array("iu")
        for part in parts
        if (stored := part.stored("NUM"))
    ]
    if not count or len(columns) < len(parts):
        return ranks(count)
    labels: Indices = np.concatenate(columns, dtype=np.int64, casting="unsafe")
    ordered = np.sort(labels)
    return (
        labels
        if ordered[0] > 0 and ordered[-1] <= MAX_LABEL and np.diff(ordered).all()
        else ranks(count)
    )


def _names(parts: list[_Entities]) -> Names | None:
    """Stored names, empty where a type has none."""
    if not any(part.stored("NOM") for part in parts):
        return None
    columns = [
        stored.names(part.count, _NAME_WIDTH)
        if (stored := part.stored("NOM"))
        else np.zeros(part.count, "S1")
        for part in parts
    ]
    names: Names = np.concatenate(columns)
    if names.view(np.uint8).max() > 127:
        names = np.array([decode_name(name).encode() for name in names.tolist()])
    return names.astype(f"S{max(1, np.strings.str_len(names).max())}")
