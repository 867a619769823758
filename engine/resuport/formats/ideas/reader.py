"""Open an I-DEAS universal file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from resuport.errors import SourceError
from resuport.formats.ideas.reading.headers import RESULT_DATASETS, Header, read_header
from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.mesh.assembly import (
    TITLE_DATASET,
    is_written_by_aster,
    read_mesh,
)
from resuport.formats.ideas.reading.mesh.cells import CELL_DATASETS
from resuport.formats.ideas.reading.mesh.groups import GROUP_DATASETS
from resuport.formats.ideas.reading.mesh.nodes import NODE_DATASETS
from resuport.formats.ideas.reading.mesh.systems import (
    SYSTEM_DATASETS,
    UNITS_DATASET,
    mixed_units_notices,
)
from resuport.formats.ideas.reading.mesh.trace_lines import TRACE_DATASETS
from resuport.formats.ideas.reading.naming.aster_titles import AsterTitles
from resuport.formats.ideas.reading.naming.identity import ResultDataset, identify
from resuport.formats.ideas.reading.placeholder import placeholder_mesh
from resuport.formats.ideas.reading.results import gather_results, shared_step_notices
from resuport.formats.ideas.reading.values.patches import TargetMesh
from resuport.formats.ideas.reading.values.records import read_rows
from resuport.formats.ideas.reading.values.value_reader import ValueReader
from resuport.messages import listed, say, say_count
from resuport.model.arrays import no_indices
from resuport.model.mesh import Mesh, ranks
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry, Study

_DUMMY_SECTION_DATASET = 775
_FUNCTION_DATASET = 58
_KNOWN_DATASETS = {
    TITLE_DATASET,
    UNITS_DATASET,
    _DUMMY_SECTION_DATASET,
    *SYSTEM_DATASETS,
    *NODE_DATASETS,
    *CELL_DATASETS,
    *GROUP_DATASETS,
    *RESULT_DATASETS,
}


def read(path: Path, others: Sequence[MeshEntry] = ()) -> Study:
    """Open a universal file.

    If it holds results but no mesh, they go on the one mesh of `others`, or else on a placeholder.
    """
    index = Index(path)
    results = [each for each in index.numbered(RESULT_DATASETS) if each.stop > each.start]
    found = [read_header(index, dataset) for dataset in results]
    all_headers = _with_omitted_zeros(index, [header for header in found if header])
    headers = [header for header in all_headers if header.omits_zeros or not header.is_empty]
    own = read_mesh(index, headers)
    datasets = identify(headers)
    _check_last_dataset(index, datasets)
    notices = list(_skipping_notices(index, found.count(None), has_mesh=own is not None))
    notices += _empty_dataset_notices(len(all_headers) - len(headers))
    notices += _ending_notices(index)
    notices += _title_notices(datasets)
    entries: tuple[MeshEntry, ...] = ()
    if own is not None:
        target = TargetMesh(own.mesh, own.skipped, is_from_other_file=False)
        entries = (MeshEntry.of(own.mesh, own.notices),)
    elif all(header.is_empty for header in headers):
        raise _no_content_error(index)
    elif others:
        mesh = _mesh_of_other_file(path, others, datasets, notices)
        notices += mixed_units_notices(path, index, mesh)
        target = TargetMesh(mesh, no_indices(), is_from_other_file=True)
    else:
        target = TargetMesh(
            placeholder_mesh(index, datasets), no_indices(), is_from_other_file=False
        )
        entries = (MeshEntry.of(target.mesh),)
    notices += shared_step_notices(datasets)
    return Study(
        paths=(path,),
        description=say("I-DEAS universal file"),
        meshes=entries,
        results=gather_results(datasets, target.mesh.name, ValueReader(index, target)),
        notices=tuple(notices),
        needs_mesh=own is None,
    )


def _with_omitted_zeros(index: Index, headers: list[Header]) -> list[Header]:
    """Mark the datasets in which a node with no record has the value 0.

    That is the rule of dataset 55. Code_Aster breaks it: it omits the nodes that have no value.
    The rule is not applied to a last dataset that may be cut short.
    """
    if is_written_by_aster(index):
        return headers
    marked = []
    for header in headers:
        titles = AsterTitles.of(header.id_lines)
        is_aster = titles.are_present or titles.by_solver
        is_closed = not index.is_unclosed(header.data)
        omits_zeros = header.data.number == 55 and is_closed and not is_aster
        marked.append(replace(header, omits_zeros=omits_zeros))
    return marked


def _empty_dataset_notices(count: int) -> Iterator[Notice]:
    if count:
        message = say_count(
            count,
            "{count:,} result dataset is skipped, because it holds no value.",
            "{count:,} result datasets are skipped, because they hold no value.",
        )
        yield Notice("empty-datasets", count, message, loss=False)


def _check_last_dataset(index: Index, datasets: list[ResultDataset]) -> None:
    """Raise if the file lacks its last delimiter and stops inside a record.

    The datasets of the mesh are not checked here, as they have been read already.
    """
    unclosed = index.unclosed
    if unclosed is None:
        return
    # With a system missing, some nodes would be in the wrong place.
    if unclosed.number in SYSTEM_DATASETS:
        raise index.cut_short_error(unclosed)
    for dataset in datasets:
        if index.is_unclosed(dataset.header.data):
            read_rows(index, dataset)


def _ending_notices(index: Index) -> Iterator[Notice]:
    """The warning that the file lacks its last delimiter, and so may be cut short."""
    if not index.lacks_its_end:
        return
    message = say(
        "The last dataset of {file} is never closed. What the file holds is read, but it may be "
        "cut short, or still being written.",
        file=index.path.name,
    )
    yield Notice("unclosed-dataset", 1, message)


def _no_content_error(index: Index) -> SourceError:
    numbers = sorted({dataset.number for dataset in index.datasets})
    if _FUNCTION_DATASET in numbers:
        cause = say(
            "this universal file holds function data only (dataset 58): no mesh and no field"
        )
    elif numbers:
        cause = say(
            "this universal file holds only datasets {numbers}: no mesh and no field",
            numbers=listed(numbers),
        )
    else:
        cause = say("this universal file holds only datasets with no number: no mesh and no field")
    return SourceError(index.path, cause)


def _mesh_of_other_file(
    path: Path, others: Sequence[MeshEntry], datasets: list[ResultDataset], notices: list[Notice]
) -> Mesh:
    """The mesh of another file, with the labels that these results use. May add a notice."""
    if len(others) > 1:
        names = listed(entry.name for entry in others)
        raise SourceError(
            path,
            say(
                "its results could belong to any of the meshes {names}; give a source with only "
                "one mesh",
                names=names,
            ),
        )
    mesh = others[0].mesh
    if not others[0].ranked_by_solver or not any(dataset.titles.by_solver for dataset in datasets):
        return mesh
    ranked = replace(mesh, node_labels=ranks(mesh.node_count), cell_labels=ranks(mesh.cell_count))
    count = int((ranked.node_labels != mesh.node_labels).sum())
    count += int((ranked.cell_labels != mesh.cell_labels).sum())
    if count:
        message = say_count(
            count,
            "The results of {file} are matched to the mesh by rank, as Code_Aster numbers a MED "
            "mesh; {count:,} label of the mesh differs from its rank.",
            "The results of {file} are matched to the mesh by rank, as Code_Aster numbers a MED "
            "mesh; {count:,} labels of the mesh differ from their ranks.",
            file=path.name,
        )
        notices.append(Notice("matched-by-rank", count, message, loss=False))
    return ranked


def _skipping_notices(index: Index, unplaced: int, has_mesh: bool) -> Iterator[Notice]:
    known = set(_KNOWN_DATASETS)
    if has_mesh:
        known.update(TRACE_DATASETS)
    counts = Counter(dataset.number for dataset in index.datasets if dataset.number not in known)
    if counts:
        message = say_count(
            counts.total(),
            "{count:,} dataset is skipped, because Resuport does not read its kind: {numbers}.",
            "{count:,} datasets are skipped, because Resuport does not read their kind: {numbers}.",
            numbers=listed(sorted(counts), 12),
        )
        yield Notice("skipped-datasets", counts.total(), message)
    if unplaced:
        message = say_count(
            unplaced,
            "{count:,} result dataset is skipped, because its values are on neither nodes nor "
            "cells.",
            "{count:,} result datasets are skipped, because their values are on neither nodes nor "
            "cells.",
        )
        yield Notice("unreadable-field", unplaced, message)
    if index.free_texts:
        message = say_count(
            index.free_texts,
            "{count:,} passage of text between datasets is skipped.",
            "{count:,} passages of text between datasets are skipped.",
        )
        yield Notice("free-text", index.free_texts, message, loss=False)


def _title_notices(datasets: list[ResultDataset]) -> Iterator[Notice]:
    titles = list(
        dict.fromkeys(dataset.unused_title for dataset in datasets if dataset.unused_title)
    )
    if titles:
        message = say_count(
            len(titles),
            "{count:,} title is not kept, because it is not the name of a field or a load case: "
            "{titles}.",
            "{count:,} titles are not kept, because they are not names of fields or load cases: "
            "{titles}.",
            titles=listed(titles, 3),
        )
        yield Notice("spare-titles", len(titles), message, loss=False)
