"""The nodes and the cells that a stored mesh lists, with their labels, names and families."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from resuport.decoding import decode_name
from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import SLOT_WIDTH, Node
from resuport.formats.med.reading.structural_elements import repeats_cells, type_key_of
from resuport.formats.med.tables import MED_TO_TYPE
from resuport.limits import MAX_LABEL
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Names, no_indices
from resuport.model.cells import CellType
from resuport.model.mesh import ranks
from resuport.model.notice import Notice

_SIDE_HOLDERS = ("FAC", "ARE")
_NO_SUCH_TYPE = say("Code_Aster has no such type")
_UNSUPPORTED = {
    "POE": (say("polyhedron"), say("Code_Aster has no polyhedra")),
    "POG": (say("polygon"), say("Code_Aster has no polygons")),
    "PO2": (say("polygon"), say("Code_Aster has no polygons")),
    "O12": (say("hexagonal prism"), _NO_SUCH_TYPE),
}
"""The name of each type of cell that cannot be read, and the reason."""


@dataclass(frozen=True)
class Entities:
    """The nodes or some cells, with the key that fields use. In a grid, `group` may be None."""

    key: str
    count: int
    group: Node | None

    def stored(self, name: str) -> Node | None:
        """One of their arrays, if it is there."""
        if self.group is None:
            return None
        return self.group.get(name)


@dataclass(frozen=True)
class CellEntities(Entities):
    """The cells of one type under `MAI`, `FAC` or `ARE`."""

    cell_type: CellType


class CellListing:
    """The cells of an unstructured mesh: `parts` that can be read, and `notices` of the others.

    `models` are the structural models that repeat a part, under the key that fields use.
    """

    def __init__(self, mesh_name: str, body: Node) -> None:
        self.parts: list[CellEntities] = []
        self.notices: list[Notice] = []
        self.models: dict[str, Node] = {}
        self._mesh_name = mesh_name
        for holder in ("MAI", *_SIDE_HOLDERS):
            for group in body.children(holder):
                self._add(holder, group)
        for group in body.children("STR"):
            self._add_structural(group)
        order = list(MED_TO_TYPE.values())
        self.parts.sort(key=lambda part: order.index(part.cell_type))

    def _add(self, holder: str, group: Node) -> None:
        cell_type = MED_TO_TYPE.get(group.name)
        connectivity = group.get("NOD")
        if cell_type is None:
            self._leave_out(group, *_UNSUPPORTED.get(group.name, (group.name, _NO_SUCH_TYPE)))
        elif connectivity:
            count = connectivity.integer("NBR")
            needed_by = say_count(
                count, "{count:,} {type} cell", "{count:,} {type} cells", type=cell_type.name
            )
            datasets.expect_size(connectivity, count * cell_type.node_count, needed_by)
            if count:
                self.parts.append(CellEntities(f"{holder}.{group.name}", count, group, cell_type))
        elif group.get("DES"):
            why = say("only their faces are stored, not their nodes")
            self._leave_out(group, cell_type.name, why)
        elif holder == "MAI" and group.members:
            group.need("NOD")

    def _add_structural(self, model: Node) -> None:
        key = f"MAI.{type_key_of(model.name)}"
        for part in self.parts:
            if part.key == key and part.group and repeats_cells(model, part.group):
                self.models[f"STR.{model.name}"] = model
                return
        why = say("only Code_Aster's shells, pipes and fibres on ordinary cells are read")
        self._leave_out(model, say("structural ({model})", model=model.name), why)

    def _leave_out(self, group: Node, type_name: str, why: str) -> None:
        count = _count_of_unread(group)
        if not count:
            return
        message = say_count(
            count,
            "{count:,} {type} cell of mesh {mesh} cannot be read: {why}.",
            "{count:,} {type} cells of mesh {mesh} cannot be read: {why}.",
            type=type_name,
            mesh=self._mesh_name,
            why=why,
        )
        self.notices.append(Notice("unreadable-cells", count, message))


def _count_of_unread(group: Node) -> int:
    """The number of cells in a group that cannot be read.

    Polyhedra have two lists of offsets. The shorter one is that of the cells.
    """
    offsets = list(filter(None, map(group.get, ("IFN", "INN"))))
    if offsets:
        return min(map(datasets.size_of, offsets)) - 1
    stored = group.get("NOD") or group.get("DES")
    if stored is None:
        return 0
    return stored.integer("NBR", 0)


def _one_for_each(stored: Node, part: Entities) -> Indices:
    datasets.expect_size(stored, part.count, say("its entities"))
    return datasets.integers(stored).values()


def family_numbers(body: Node, parts: Sequence[Entities]) -> Indices:
    """The family of each entity; 0 where none is stored."""
    columns = []
    for part in parts:
        stored = part.stored("FAM") or _families_kept_apart(body, part)
        if stored:
            columns.append(_one_for_each(stored, part))
        else:
            columns.append(np.zeros(part.count, np.int32))
    if len(columns) == 1:
        return columns[0]
    return np.concatenate([no_indices(), *columns])


def _families_kept_apart(body: Node, part: Entities) -> Node | None:
    """The families of faces or edges that old programs store under FAC or ARE, not under MAI."""
    for holder in _SIDE_HOLDERS:
        for group in body.children(holder):
            if part.key != f"MAI.{group.name}" or group.get("NOD"):
                continue
            stored = group.get("FAM")
            if stored and datasets.size_of(stored) == part.count:
                return stored
    return None


def labels_of(parts: Sequence[Entities]) -> Indices:
    """The stored numbers if they are complete, unique and positive; else ranks."""
    count = sum(part.count for part in parts)
    columns = []
    for part in parts:
        stored = part.stored("NUM")
        if stored:
            columns.append(_one_for_each(stored, part))
    if not count or len(columns) < len(parts):
        return ranks(count)
    labels: Indices = np.concatenate(columns, dtype=np.int64, casting="unsafe")
    ordered = labels
    if (labels[1:] < labels[:-1]).any():
        ordered = np.sort(labels)
    if ordered[0] > 0 and ordered[-1] <= MAX_LABEL and np.diff(ordered).all():
        return labels
    return ranks(count)


def names_of(parts: Sequence[Entities]) -> Names | None:
    """The stored names, empty where a type has none; None if none has."""
    if not any(part.stored("NOM") for part in parts):
        return None
    columns = []
    for part in parts:
        stored = part.stored("NOM")
        if stored:
            columns.append(datasets.names(stored, part.count, SLOT_WIDTH))
        else:
            columns.append(np.zeros(part.count, "S1"))
    names: Names = np.concatenate(columns)
    if names.view(np.uint8).max() > 127:
        names = np.array([decode_name(name).encode() for name in names.tolist()])
    return names.astype(f"S{max(1, np.strings.str_len(names).max())}")
