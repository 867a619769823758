"""Open an I-DEAS universal file."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from resuport.errors import SourceError
from resuport.formats.ideas.headers import RESULT_DATASETS, Header, read_header
from resuport.formats.ideas.index import Index
from resuport.formats.ideas.mesh_reader import (
    CELL_DATASETS,
    GROUP_DATASETS,
    NODE_DATASETS,
    MeshReader,
)
from resuport.formats.ideas.systems import read_units
from resuport.formats.ideas.values import ValueReader, parse
from resuport.limits import MAX_LABEL
from resuport.model.arrays import Indices, no_indices
from resuport.model.assembly import Cells, first_of_each, sorted_into_blocks
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field
from resuport.model.mesh import UNNAMED_MESH, Mesh, ranks
from resuport.model.naming import distinct
from resuport.model.notice import Notice, counted, listed
from resuport.model.quantities import is_symbolic
from resuport.model.result import LONE_RESULT, Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry, Study

_KNOWN = {
    18,
    151,
    164,
    775,
    2420,
    *NODE_DATASETS,
    *CELL_DATASETS,
    *GROUP_DATASETS,
    *RESULT_DATASETS,
}
_TYPE_BY_NODES = {cell_type.node_count: cell_type for cell_type in CELL_TYPES.values()}


def read(path: Path, others: Sequence[MeshEntry] = ()) -> Study:
    """A file with results but no mesh is laid on the first of `others` or, failing that, on a placeholder."""
    index = Index(path)
    found = [
        read_header(index, dataset)
        for dataset in index.datasets
        if dataset.number in RESULT_DATASETS
    ]
    headers = [header for header in found if header and header.data.stop > header.data.start]
    reader = MeshReader(index)
    own = reader.read()
    if own is None and not headers:
        numbers = sorted({dataset.number for dataset in index.datasets})
        what = (
            "function data only (dataset 58)"
            if 58 in numbers
            else f"only datasets {listed(numbers) or 'with no number'}"
        )
        raise SourceError(path, f"this universal file holds {what}: no mesh and no field")
    if own is None and len(others) > 1:
        raise SourceError(
            path,
            f"its results could lie on any of the meshes {listed(entry.name for entry in others)}",
        )
    mesh = own or (others[0].mesh if others else _placeholder(index, headers))

    notices = list(reader.notices)
    if len(turned := reader.turned_nodes):
        message = (
            f"{counted(len(turned), 'node')} with their own displacement axes: vectors there are exported "
            "as stored, in those axes, and the axes are not."
        )
        notices.append(
            Notice("coordinate-system", len(turned), message, loss=bool(headers), nodes=turned)
        )
    entries = (MeshEntry.of(mesh, tuple(notices)),) if own or not others else ()
    skipped = _skipped(index, found.count(None))
    if (
        own is None
        and others
        and others[0].ranked_by_solver
        and any(header.by_solver for header in headers)
    ):
        ranked = replace(
            mesh, node_labels=ranks(mesh.node_count), cell_labels=ranks(mesh.cell_count)
        )
        if count := int(
            (ranked.node_labels != mesh.node_labels).sum()
            + (ranked.cell_labels != mesh.cell_labels).sum()
        ):
            message = (
                f"The results of {path.name} are matched to the mesh by rank, as Code_Aster numbers a MED mesh; "
                f"{counted(count, 'label')} of the mesh differ from their ranks."
            )
            mesh, skipped = (
                ranked,
                (*skipped, Notice("matched-by-rank", count, message, loss=False)),
            )
    results = _results(headers, mesh.name, ValueReader(index, mesh, reader.skipped))
    return Study(
        (path,), "I-DEAS universal file", entries, results, skipped, needs_mesh=own is None
    )


def _skipped(index: Index, unplaced: int) -> tuple[Notice, ...]:
    counts = Counter(dataset.number for dataset in index.datasets if dataset.number not in _KNOWN)
    notices = []
    if counts:
        message = f"{counted(counts.total(), 'dataset')} of another kind stepped over: {listed(sorted(counts), 12)}."
        notices.append(Notice("skipped-datasets", counts.total(), message))
    if unplaced:
        message = (
            f"{counted(unplaced, 'result dataset')} stepped over, lying on neither nodes nor cells."
        )
        notices.append(Notice("unreadable-field", unplaced, message))
    if index.free_texts:
        message = (
            f"{counted(index.free_texts, 'passage')} of free text between datasets stepped over."
        )
        notices.append(Notice("free-text", index.free_texts, message, loss=False))
    return tuple(notices)


def _placeholder(index: Index, headers: list[Header]) -> Mesh:
    """The labels that the results mention. A cell gets any type with the right number of nodes."""
    labels: dict[int, Indices] = defaultdict(no_indices)
    for header in headers:
        for rows in parse(index, header):
            nodes = {"nodes": 0, "cell_nodes": rows.values.shape[1]}.get(header.location, -1)
            if (
                (nodes > 0 and nodes not in _TYPE_BY_NODES)
                or rows.labels.min() < 1
                or rows.labels.max() > MAX_LABEL
            ):
                raise index.error(
                    header.data.start, "this record fits no node or cell", int(rows.lines[0])
                )
            if not np.array_equal(labels[nodes], rows.labels):
                labels[nodes] = first_of_each(np.concatenate([labels[nodes], rows.labels]))
    node_labels, cell_labels, parts = labels.pop(0, no_indices()), no_indices(), []
    for nodes in sorted(labels, reverse=True):
        new, cell_type = (
            labels[nodes][~np.isin(labels[nodes], cell_labels)],
            _TYPE_BY_NODES[abs(nodes)],
        )
        # Every cell hangs on one spare node, which has no value.
        connectivity = np.full((len(new), cell_type.node_count), len(node_labels))
        parts.append(Cells(cell_type, len(cell_labels) + np.arange(len(new)), connectivity))
        cell_labels = np.concatenate([cell_labels, new])
    blocks, order, _ = sorted_into_blocks(parts)
    node_labels = np.append(node_labels, node_labels.max(initial=0) + 1) if blocks else node_labels
    coordinates = np.zeros((len(node_labels), 3))
    return Mesh(
        UNNAMED_MESH,
        3,
        coordinates,
        blocks,
        node_labels,
        cell_labels[order],
        units=read_units(index),
        placeholder=True,
    )


def _results(headers: list[Header], mesh: str, values: ValueReader) -> tuple[Result, ...]:
    series = defaultdict(list)
    for header in headers:
        series[header.result, header.analysis, header.maybe_lone].append(header)
    results = []
    for (name, analysis, maybe_lone), members in series.items():
        steps = _steps(members)
        lone = maybe_lone and len(set(steps.values())) == 1
        name = name or (LONE_RESULT if lone else "RESU")
        ordered = tuple(
            sorted(
                dict.fromkeys(steps.values()), key=lambda step: (step.order, step.iteration or 0)
            )
        )
        fields = _fields(members, steps, ordered, values, None if lone else name)
        results.append(
            Result(
                name,
                mesh,
                None if lone else analysis,
                ordered,
                fields,
                lone=lone,
                kind=members[0].kind,
            )
        )
    return tuple(results)


def _steps(headers: list[Header]) -> dict[Header, Step]:
    """Steps that share an order number are told apart by an iteration number."""
    variants: dict[int, dict[object, int]] = defaultdict(dict)
    for header in headers:
        known = variants[header.step.order]
        known.setdefault((header.case, header.step), len(known) + 1)
    shared = any(len(known) > 1 for known in variants.values())
    return {
        h: replace(h.step, iteration=variants[h.step.order][h.case, h.step]) if shared else h.step
        for h in headers
    }


def _fields(
    headers: list[Header],
    steps: dict[Header, Step],
    ordered: tuple[Step, ...],
    values: ValueReader,
    result: str | None,
) -> tuple[Field, ...]:
    """Datasets of one name and step are parts of one field, unless they repeat a component."""
    found: dict[tuple[str, str, int], dict[Step, list[Header]]] = defaultdict(dict)
    for header in headers:
        copy, step = 0, steps[header]
        while any(
            set(header.components) & set(part.components)
            for part in found[header.field, header.location, copy].get(step, ())
        ):
            copy += 1
        found[header.field, header.location, copy].setdefault(step, []).append(header)

    def field(name: str, by_step: dict[Step, list[Header]]) -> Field:
        parts = [header for members in by_step.values() for header in members]
        components = list(
            dict.fromkeys(component for header in parts for component in header.components)
        )
        components = _in_stored_order(components)
        dtype = np.dtype(
            np.complex128 if any(header.is_complex for header in parts) else np.float64
        )
        stored = f"{result[:8]:_<8}{name}" if result and is_symbolic(name) else name
        held = tuple(step for step in ordered if step in by_step)
        return Field(
            name,
            stored,
            parts[0].location,
            tuple(components),
            held,
            lambda step: values.patches(tuple(by_step[step]), components, dtype),
            dtype,
        )

    return tuple(map(field, distinct(name for name, _, _ in found), found.values()))


def _in_stored_order(components: list[str]) -> list[str]:
    """Tensors go back from I-DEAS's order to Code_Aster's."""
    for prefix in ("SI", "EP"):
        written = [prefix + axes for axes in ("XX", "XY", "YY", "XZ", "YZ", "ZZ")]
        start = components.index(written[0]) if written[0] in components else 0
        if components[start : start + 6] == written:
            components[start : start + 6] = [
                prefix + axes for axes in ("XX", "YY", "ZZ", "XY", "XZ", "YZ")
            ]
    return components
