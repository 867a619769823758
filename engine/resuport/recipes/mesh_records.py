"""Records of the nodes and cells that a selection's labels name, to detect another mesh."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import say
from resuport.model.arrays import Indices, Mask
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder
from resuport.planning.resolve.results import choose_mesh
from resuport.selection.parts import Entities
from resuport.selection.selection import Selection

_DIGEST_BYTES = 8
_CELLS_PER_CHUNK = 1 << 15


@dataclass(frozen=True, kw_only=True)
class MeshRecord:
    """The mesh on which one selection's labels were chosen.

    `nodes` and `cells` are its counts. `labels` is a digest of the labels as they are typed.
    `places` is a digest of the coordinates of those nodes, and of the types and nodes of those
    cells.
    """

    nodes: int
    cells: int
    labels: str
    places: str

    def __post_init__(self) -> None:
        counts = type(self.nodes) is int and type(self.cells) is int
        if not counts or not isinstance(self.labels, str) or not isinstance(self.places, str):
            raise UsageError(
                say(
                    "a [[mesh_record]] needs nodes and cells (whole numbers), and "
                    "labels and places (texts)"
                )
            )


class _Labels(NamedTuple):
    """The labels, ranges and names of a selection. Groups and shapes need no record."""

    nodes: tuple[str, ...]
    cells: tuple[str, ...]

    @property
    def digest(self) -> str:
        import hashlib

        text = repr((self.nodes, self.cells))
        return hashlib.blake2b(text.encode(), digest_size=_DIGEST_BYTES).hexdigest()


def records_of(selections: Sequence[Selection], study: Study) -> tuple[MeshRecord, ...]:
    """One record for each selection that holds labels."""
    records = [_record(selection, study) for selection in selections]
    return tuple(dict.fromkeys(record for record in records if record))


def other_mesh_notices(
    selections: Sequence[Selection], records: Sequence[MeshRecord], study: Study
) -> tuple[Notice, ...]:
    """Return a loss notice for each selection whose labels now name other nodes or cells."""
    if not records:
        return ()
    notices = []
    for now in records_of(selections, study):
        same_labels = [record for record in records if record.labels == now.labels]
        if same_labels:
            unchanged = any(record.places == now.places for record in same_labels)
        else:
            # The labels were edited since, so compare only the counts.
            unchanged = any((each.nodes, each.cells) == (now.nodes, now.cells) for each in records)
        if not unchanged:
            notices.append(_notice((same_labels or records)[0], now))
    return tuple({notice.wording: notice for notice in notices}.values())


def _notice(then: MeshRecord, now: MeshRecord) -> Notice:
    message = say(
        "These labels were chosen on another mesh ({old_nodes:,} nodes, {old_cells:,} cells), "
        "and name other places on this one ({nodes:,} nodes, {cells:,} cells). Use groups or "
        "shapes such as @box, which stay valid after remeshing.",
        old_nodes=then.nodes,
        old_cells=then.cells,
        nodes=now.nodes,
        cells=now.cells,
    )
    return Notice("other-mesh", 1, message)


def _labels_of(selection: Selection) -> _Labels:
    nodes: list[str | int] = []
    cells: list[str | int] = []
    if selection.region:
        nodes += selection.region.nodes
        cells += selection.region.cells
    if selection.restriction:
        cells += selection.restriction.cells
    for part in (*selection.model, *selection.elements):
        cells += part.cells
    return _Labels(_without_shapes(nodes), _without_shapes(cells))


def _without_shapes(tokens: Entities) -> tuple[str, ...]:
    words = {str(token).strip() for token in tokens}
    return tuple(sorted(word for word in words if not word.startswith("@")))


def _record(selection: Selection, study: Study) -> MeshRecord | None:
    labels = _labels_of(selection)
    if not labels.nodes and not labels.cells:
        return None
    try:
        mesh = choose_mesh(study, selection).mesh
        finder = EntityFinder(mesh, Diagnostics(skip_unknown=True), (), "region")
        places = _places(mesh, finder.nodes(labels.nodes, ()), finder.cells(labels.cells, ()))
    except SelectionError:
        # Planning reports a selection that does not fit the study.
        return None
    return MeshRecord(
        nodes=mesh.node_count, cells=mesh.cell_count, labels=labels.digest, places=places
    )


def _places(mesh: Mesh, nodes: Mask, cells: Mask) -> str:
    import hashlib

    digest = hashlib.blake2b(digest_size=_DIGEST_BYTES)
    chosen = _by_label(np.flatnonzero(nodes), mesh.node_labels)
    digest.update(mesh.node_labels[chosen].astype("<i8").tobytes())
    digest.update(_coordinates(mesh, chosen))
    for block, span in mesh.spans():
        chosen = _by_label(np.flatnonzero(cells[span]), mesh.cell_labels[span])
        for start in range(0, len(chosen), _CELLS_PER_CHUNK):
            rows = chosen[start : start + _CELLS_PER_CHUNK]
            digest.update(block.cell_type.name.encode())
            digest.update(mesh.cell_labels[span][rows].astype("<i8").tobytes())
            digest.update(_coordinates(mesh, block.connectivity[rows]))
    return digest.hexdigest()


def _by_label(positions: Indices, labels: Indices) -> Indices:
    ordered: Indices = positions[np.argsort(labels[positions])]
    return ordered


def _coordinates(mesh: Mesh, nodes: Indices) -> bytes:
    """Return the coordinates of some nodes as bytes, for a digest.

    They are in single precision, because a text format may round the last digits. -0 becomes 0.
    """
    with np.errstate(over="ignore"):
        rounded = mesh.coordinates[nodes].astype(np.float32) + np.float32(0)
    return bytes(rounded.astype("<f4").tobytes())
