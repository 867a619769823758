"""The mesh of a universal file, put together from its nodes, cells, trace lines and groups."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from resuport.formats.ideas.reading.headers import Header
from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.mesh.cells import CellReader
from resuport.formats.ideas.reading.mesh.descriptors import UNKNOWN_MODELLING
from resuport.formats.ideas.reading.mesh.groups import (
    GroupPlacer,
    StoredGroup,
    property_groups,
    property_groups_notice,
    stored_groups,
)
from resuport.formats.ideas.reading.mesh.nodes import read_nodes
from resuport.formats.ideas.reading.mesh.systems import read_units
from resuport.formats.ideas.reading.mesh.trace_lines import Segments, read_segments
from resuport.formats.ideas.tables import CELL, NODE
from resuport.formats.writing.titles import WRITER
from resuport.messages import say_count
from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import MODELLINGS, UNNAMED_MESH, Mesh
from resuport.model.naming import distinct
from resuport.model.notice import Notice
from resuport.model.topology.assembly import Cells, PositionIndex, sorted_into_blocks

TITLE_DATASET = 151


@dataclass(frozen=True)
class FileMesh:
    """The mesh of a file. `skipped` has the labels of the cells whose type cannot be read."""

    mesh: Mesh
    skipped: Indices
    notices: tuple[Notice, ...]


def read_mesh(index: Index, headers: list[Header]) -> FileMesh | None:
    """The mesh, if the file has nodes. `headers` are those of its results."""
    nodes = read_nodes(index)
    cells = CellReader(index, nodes)
    if not len(nodes.labels):
        return None
    groups = stored_groups(index)
    if len(cells.ambiguous) and _refers_to(cells.ambiguous, groups, headers):
        raise cells.ambiguity_error()

    # The cells of trace lines come after all the others, by rank and by label.
    segments = read_segments(index, nodes.directory)
    added = np.arange(len(segments.connectivity))
    segment_labels = cells.labels.max(initial=0) + 1 + added
    lines = Cells(CELL_TYPES["SEG2"], len(cells.labels) + added, segments.connectivity)
    blocks, ranks, order = sorted_into_blocks([*cells.parts, lines])
    all_labels = np.concatenate([cells.labels, segment_labels])
    labels = all_labels[ranks]
    modelling = np.append(cells.modelling, np.full(len(added), UNKNOWN_MODELLING, np.int8))[ranks]

    skipped = np.delete(all_labels, ranks)
    regions = []
    if not any((group.kinds == CELL).any() for group in groups) and not is_written_by_aster(index):
        regions = property_groups(cells.labels, cells.properties, cells.materials)
    groups += regions
    placer = GroupPlacer([*groups, *_trace_groups(segments, segment_labels, groups)], skipped)
    mesh = Mesh(
        UNNAMED_MESH,
        _dimension(nodes.coordinates, modelling),
        nodes.coordinates,
        blocks,
        nodes.labels,
        labels,
        node_groups=placer.placed(NODE, nodes.directory),
        cell_groups=placer.placed(CELL, PositionIndex(labels)),
        cell_order=order,
        modelling=_if_any_is_known(modelling),
        title=_title(index),
        units=read_units(index),
    )
    notices = [*cells.notices(), *segments.notices(), *placer.notices()]
    if regions:
        notices.append(property_groups_notice(regions))
    else:
        notices += cells.property_notices()
    if len(nodes.turned):
        notices.append(_own_axes_notice(nodes.turned, loss=bool(headers)))
    return FileMesh(mesh, skipped, tuple(notices))


def _refers_to(cell_labels: Indices, groups: list[StoredGroup], headers: list[Header]) -> bool:
    if any(header.location != "nodes" for header in headers):
        return True
    return any(np.isin(group.labels[group.kinds == CELL], cell_labels).any() for group in groups)


def _trace_groups(
    segments: Segments, labels: Indices, others: list[StoredGroup]
) -> list[StoredGroup]:
    names = distinct(segments.groups, taken=[group.name for group in others])
    groups = []
    for name, ranks in zip(names, segments.groups.values(), strict=True):
        groups.append(StoredGroup(name, np.full(len(ranks), CELL), labels[ranks]))
    return groups


def _dimension(coordinates: Reals, modelling: Indices) -> int:
    """2 for a flat mesh whose faces are all of plane or axisymmetric kinds, else 3."""
    known = modelling[modelling != UNKNOWN_MODELLING]
    if not len(known) or (known == MODELLINGS.index("shell")).any() or coordinates[:, 2].any():
        return 3
    return 2


def _if_any_is_known(modelling: Indices) -> Indices | None:
    if (modelling == UNKNOWN_MODELLING).all():
        return None
    return modelling


def is_written_by_aster(index: Index) -> bool:
    """Whether dataset 151 names Code_Aster as the writer, or Resuport, which imitates it."""
    first_line = _title_lines(index)[0]
    return first_line.lstrip().upper().startswith(("ASTER", WRITER.split()[0].upper()))


def _title_lines(index: Index) -> list[str]:
    """The lines of dataset 151; one blank line if the file has none."""
    datasets = index.numbered((TITLE_DATASET,))
    return index.lines(datasets[0]) if datasets else [""]


def _title(index: Index) -> tuple[str, ...]:
    lines = tuple("" if line.strip() == "NONE" else line for line in _title_lines(index)[1:7])
    return lines if any(lines) else ()


def _own_axes_notice(nodes: Indices, loss: bool) -> Notice:
    message = say_count(
        len(nodes),
        "{count:,} node has its own displacement axes. Its vectors stay in those axes, and the "
        "export does not hold the axes.",
        "{count:,} nodes have their own displacement axes. Their vectors stay in those axes, and "
        "the export does not hold the axes.",
    )
    return Notice("coordinate-system", len(nodes), message, loss=loss, nodes=nodes)
