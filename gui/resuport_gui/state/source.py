"""An open study, with its command file if there is one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from resuport import Selection, Study, open_study
from resuport.frontend import resolve_catalogue

if TYPE_CHECKING:
    from resuport.frontend.commands import OpenedStudy


def _stamp_of(path: Path) -> tuple[int, int] | None:
    """The size and the modification time of a file; None if it is missing."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


@dataclass(frozen=True, eq=False)
class Source:
    """An open study, with its command file if there is one.

    `concepts` maps names in the command file to the results that the user matched with them.
    `stamps` record the study's files at the time when they were opened.
    """

    study: Study
    stamps: tuple[tuple[int, int] | None, ...] = ()
    command_path: Path | None = None
    commands: OpenedStudy | None = None
    concepts: Mapping[str, str] = field(default_factory=dict)

    @property
    def paths(self) -> tuple[Path, ...]:
        """The files to open for the same source."""
        if self.command_path is None:
            return self.study.paths
        return (*self.study.paths, self.command_path)

    @property
    def is_stale(self) -> bool:
        """Whether all the study's files exist, and one has changed since it was opened."""
        stamps = tuple(map(_stamp_of, self.study.paths))
        return None not in stamps and stamps != self.stamps

    @property
    def names(self) -> Mapping[str, str]:
        """The results' names in the command file, by their names in the study."""
        if self.commands is None:
            return {}
        return self.commands.names

    def title_of(self, result: str) -> str:
        """A result's name for display, after its name in the command file if that differs."""
        name = self.names.get(result, result)
        if name.casefold() == result.casefold():
            return result
        return f"{name} ({result})"


def open_source(paths: Sequence[Path]) -> Source:
    """Open these files as one study. The caller closes it."""
    study = open_study(*paths)
    try:
        # Loading the mesh here lets damage show at once, and keeps the first page quick.
        entry = resolve_catalogue(study, first_selection(study)).entry
        if entry is not None:
            _ = entry.mesh
    except BaseException:
        study.close()
        raise
    return Source(study, tuple(map(_stamp_of, study.paths)))


def first_selection(study: Study) -> Selection:
    """The first selection for a study. It names a mesh only if there is a choice of meshes."""
    if resolve_catalogue(study, Selection()).entry is not None:
        return Selection()
    if study.results:
        return Selection(mesh=study.results[0].mesh)
    return Selection(mesh=study.meshes[0].name)
