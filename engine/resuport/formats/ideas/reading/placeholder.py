"""A placeholder mesh for a file that holds results only."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.mesh.systems import read_units
from resuport.formats.ideas.reading.naming.identity import ResultDataset
from resuport.formats.ideas.reading.values.records import (
    Rows,
    label_lines,
    read_rows,
    rows_without_values,
)
from resuport.limits import MAX_LABEL
from resuport.messages import say
from resuport.model.arrays import Indices, no_indices
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import UNNAMED_MESH, Mesh
from resuport.model.topology.assembly import Cells, first_of_each, sorted_into_blocks

_TYPE_BY_NODE_COUNT = {cell_type.node_count: cell_type for cell_type in CELL_TYPES.values()}


def placeholder_mesh(index: Index, datasets: list[ResultDataset]) -> Mesh:
    """A mesh of the labels that the results use. A cell gets any type with its number of nodes."""
    node_labels = no_indices()
    cells_by_node_count: dict[int, Indices] = defaultdict(no_indices)
    for dataset, rows in _distinct_records(index, datasets):
        node_count = 1
        if dataset.header.location == "cell_nodes":
            node_count = rows.values.shape[1]
        is_labelled = rows.labels.min() >= 0 and rows.labels.max() <= MAX_LABEL
        if node_count not in _TYPE_BY_NODE_COUNT or not is_labelled:
            cause = say("this record has an impossible label or number of nodes")
            raise index.error(dataset.header.data.start, cause, int(rows.lines[0]))
        if dataset.header.location == "nodes":
            node_labels = _union(node_labels, rows.labels)
        else:
            cells_by_node_count[node_count] = _union(cells_by_node_count[node_count], rows.labels)

    cell_labels = no_indices()
    parts = []
    for node_count, labels in sorted(cells_by_node_count.items(), reverse=True):
        new = labels[~np.isin(labels, cell_labels)]
        ranks = len(cell_labels) + np.arange(len(new))
        # All the cells use one extra node, which has no value.
        connectivity = np.full((len(new), node_count), len(node_labels))
        parts.append(Cells(_TYPE_BY_NODE_COUNT[node_count], ranks, connectivity))
        cell_labels = np.concatenate([cell_labels, new])
    blocks, order, _ = sorted_into_blocks(parts)
    if blocks:
        node_labels = np.append(node_labels, node_labels.max(initial=0) + 1)
    return Mesh(
        UNNAMED_MESH,
        3,
        np.zeros((len(node_labels), 3)),
        blocks,
        node_labels,
        cell_labels[order],
        units=read_units(index),
        placeholder=True,
    )


def _distinct_records(
    index: Index, datasets: list[ResultDataset]
) -> Iterator[tuple[ResultDataset, Rows]]:
    """The records of each dataset. One with the same labels as the previous one is skipped."""
    last_texts: dict[str, bytes] = {}
    for dataset in datasets:
        header = dataset.header
        records = None
        lines = label_lines(index, header)
        if lines is not None:
            if last_texts.get(header.location) == lines.text:
                continue
            last_texts[header.location] = lines.text
            records = rows_without_values(lines, header)
        for rows in records or read_rows(index, dataset):
            yield dataset, rows


def _union(known: Indices, labels: Indices) -> Indices:
    return first_of_each(np.concatenate([known, labels]))
