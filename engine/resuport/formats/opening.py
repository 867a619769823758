"""Open sources, each recognised by its content whatever its suffix."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from resuport.decoding import recording_guesses
from resuport.errors import SourceError
from resuport.formats.harmonic import with_harmonics
from resuport.formats.name_labels import with_names_checked
from resuport.formats.reader_declaration import FileHead, Reader
from resuport.formats.registry import READERS
from resuport.messages import joined, listed, say, say_count
from resuport.model.naming import distinct
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study

_HEAD_BYTES = 1 << 18
_ARCHIVE_SIGNATURES = (b"\x1f\x8b", b"PK\x03\x04", b"BZh", b"\xfd7zXZ")


def open_study(path: str | os.PathLike[str], *more: str | os.PathLike[str]) -> Study:
    """Open a MED file, a universal file, a Code_Aster mesh, or a CalculiX result or deck.

    Give several paths, in any order, when the mesh and the results are in different files, or
    when a result continues over several files.
    """
    paths = list(dict.fromkeys(Path(each) for each in (path, *more)))
    with ExitStack() as stack:
        companions = _companions_among(paths)
        studies = [stack.enter_context(_read(each, (), own)) for each, own in companions.items()]
        meshes = _real_meshes(studies)
        ranks_without_mesh = [rank for rank, study in enumerate(studies) if study.needs_mesh]
        if len(paths) > 1 and meshes:
            for rank in ranks_without_mesh:
                studies[rank] = stack.enter_context(_read(studies[rank].paths[0], meshes))
        # Results from other formats were matched by the stored labels, so those must stay.
        if all(_is_med(studies[rank]) for rank in ranks_without_mesh):
            studies = [_with_names_checked(study) for study in studies]
        study = _one_study(studies)
        if not study.meshes:
            causes = [notice.wording for notice in study.notices]
            raise SourceError(paths[0], joined([say("the file holds no mesh."), *causes]))
        all_paths = tuple(dict.fromkeys([*study.paths, *paths]))
        return replace(study, paths=all_paths, release=stack.pop_all().close)


def _companions_among(paths: list[Path]) -> dict[Path, list[Path]]:
    """The files that are read as studies, each with the files that only add to it."""
    if len(paths) == 1:
        return {paths[0]: []}
    readers = {}
    for path in paths:
        with _reading(path):
            readers[path] = _reader_for(_head_of(path))
    taken = {reader.companion for reader in readers.values()}
    return {
        path: [other for other in paths if readers[other] is reader.companion]
        for path, reader in readers.items()
        if reader not in taken
    }


def _is_med(study: Study) -> bool:
    return study.description.startswith("MED ")


def _with_names_checked(study: Study) -> Study:
    """Return the study with each MED mesh marked if its names seem to hold labels."""
    if not _is_med(study) or any(entry.ranked_by_solver for entry in study.meshes):
        return study
    return replace(study, meshes=tuple(map(with_names_checked, study.meshes)))


def _one_study(studies: list[Study]) -> Study:
    """Join the studies of several files into one, and recognise its harmonic results."""
    study = _combined(studies)
    paths = [each.paths[0] for each in studies for _ in each.results]
    file_names = {each.name: path.stem for each, path in zip(study.results, paths, strict=True)}
    study = replace(study, results=with_harmonics(study.results, file_names))
    if len(studies) == 1:
        return study
    from resuport.formats.joining.meshes import joined_study

    study = joined_study(study, studies)
    # Look again: after joining, a real and an imaginary part may share one mesh.
    return replace(study, results=with_harmonics(study.results, file_names))


def _real_meshes(studies: list[Study]) -> list[MeshEntry]:
    meshes: list[MeshEntry] = []
    for study in studies:
        meshes += [entry for entry in study.meshes if not entry.placeholder]
    return meshes


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Turn the failures of the system into errors that name the file."""
    try:
        yield
    except OSError as error:
        cause = say("the file cannot be read: {cause}", cause=error.strerror or str(error))
        raise SourceError(path, cause) from None
    except MemoryError:
        raise SourceError(path, say("there is not enough memory to read the file")) from None


def _read(path: Path, meshes: Sequence[MeshEntry], companions: Sequence[Path] = ()) -> Study:
    with _reading(path), recording_guesses() as guessed_texts:
        read = import_module(_reader_for(_head_of(path)).module).read
        study: Study = read(path, meshes, companions) if companions else read(path, meshes)
    if guessed_texts:
        return replace(study, notices=(*study.notices, *_encoding_notices(study, guessed_texts)))
    return study


def _head_of(path: Path) -> FileHead:
    if path.exists() and not path.is_file():
        raise SourceError(path, say("this is a folder or a device, not a file"))
    with path.open("rb") as stream:
        return FileHead(path, stream.read(_HEAD_BYTES))


def _reader_for(head: FileHead) -> Reader:
    positions: dict[Reader, int] = {}
    for reader in READERS:
        position = reader.recognise(head)
        if position == 0:
            return reader
        if position is not None:
            positions[reader] = position
    if positions:
        return min(positions, key=positions.__getitem__)
    if not head.text.strip():
        raise SourceError(head.path, say("the file is empty"))
    *others, last = [reader.noun for reader in READERS]
    cause = say("this is not {others} or {last}", others=joined(others, ", "), last=last)
    raise SourceError(head.path, joined([cause, _hint(head)], "; "))


def _hint(head: FileHead) -> str:
    if head.raw.startswith(_ARCHIVE_SIGNATURES):
        return say("it is compressed, so unpack it first")
    if re.search(r"\b(IMPR_RESU|DEBUT)\s*\(", head.text):
        return say("it looks like a command file, which `resuport run` replays on a result")
    if "resuport_recipe" in head.text:
        return say("it is a recipe, which `resuport run` replays")
    if "ENREGISTREMENT DE TYPE" in head.text:
        return say("it is a Cast3M file, which can be written but not read")
    return ""


def _encoding_notices(study: Study, guessed_texts: set[str]) -> list[Notice]:
    """Return a notice that lists the names whose encoding was guessed."""
    guessed = "\n".join(guessed_texts).casefold()
    names = [name for name in dict.fromkeys(_names_in(study)) if _comes_from(guessed, name)]
    if not names:
        return []
    message = say_count(
        len(names),
        "{count:,} name in {file} is not UTF-8, and is read as Windows-1252 (Western European). "
        "That is a guess: {names}.",
        "{count:,} names in {file} are not UTF-8, and are read as Windows-1252 (Western European). "
        "That is a guess: {names}.",
        file=study.paths[0].name,
        names=listed(names),
    )
    return [Notice("guessed-encoding", len(names), message, loss=False)]


def _comes_from(text: str, name: str) -> bool:
    # A reader may have joined words, changed their case or numbered the name.
    words = [word for word in re.split(r"[\s_]", name.casefold()) if not word.isascii()]
    return bool(words) and all(word in text for word in words)


def _names_in(study: Study) -> Iterator[str]:
    for entry in study.meshes:
        yield entry.name
        yield from entry.node_group_sizes
        yield from entry.cell_group_sizes
    for result in study.results:
        yield result.name
        yield from (step.case for step in result.steps if step.case)
        for field in result.fields:
            yield field.name
            yield from field.components


def _combined(studies: list[Study]) -> Study:
    """Put several studies into one. Meshes and results that share a name are numbered."""
    meshes: list[MeshEntry] = []
    results: list[Result] = []
    notices: list[Notice] = []
    for study in studies:
        meshes += study.meshes
        results += study.results
        notices += study.notices
    mesh_names = iter(distinct(entry.name for entry in meshes))
    result_names = iter(distinct(result.name for result in results))
    renamed_meshes = []
    renamed_results = []
    for study in studies:
        new_names = {entry.name: next(mesh_names) for entry in study.meshes}
        renamed_meshes += [_renamed(entry, new_names[entry.name]) for entry in study.meshes]
        for result in study.results:
            mesh_name = new_names.get(result.mesh, result.mesh)
            renamed_results.append(replace(result, name=next(result_names), mesh=mesh_name))
    return Study(
        paths=tuple(study.paths[0] for study in studies),
        description=joined(dict.fromkeys(study.description for study in studies), "; "),
        meshes=tuple(renamed_meshes),
        results=tuple(renamed_results),
        notices=tuple(notices),
        needs_mesh=any(study.needs_mesh for study in studies),
        other_inputs=tuple(path for study in studies for path in study.other_inputs),
    )


def _renamed(entry: MeshEntry, name: str) -> MeshEntry:
    if name == entry.name:
        return entry
    return replace(entry, name=name, load=lambda: replace(entry.mesh, name=name))
