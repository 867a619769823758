"""An open study, with what the pages need to know of its fields."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from resuport import Field, Result, Selection, Study, open_study
from resuport.frontend import OpenedStudy, offered


@dataclass(frozen=True)
class Traits:
    """What a field's last step shows of it. `scrambled` is the share of its patches that are."""

    sub_points: int = 1
    scrambled: float = 0.0


@dataclass(frozen=True, eq=False)
class Source:
    """An open study, with what its command file says of it if one was given.

    `traits` is keyed by the names of a result and of one of its fields. `concepts` holds the
    results that the user matched by hand, by their name in the command file.
    """

    study: Study
    traits: Mapping[tuple[str, str], Traits]
    command_path: Path | None = None
    commands: OpenedStudy | None = None
    concepts: Mapping[str, str] = dataclasses.field(default_factory=dict)

    @property
    def paths(self) -> tuple[Path, ...]:
        """The files to open for the same source."""
        if self.command_path is None:
            return self.study.paths
        return (*self.study.paths, self.command_path)

    @property
    def names(self) -> Mapping[str, str]:
        """The results' names in the command file, by their names in the study."""
        if self.commands is None:
            return {}
        return self.commands.names

    def title_of(self, result: str) -> str:
        """A result's name to show: that of the command file first, if it has another there."""
        name = self.names.get(result, result)
        if name.casefold() == result.casefold():
            return result
        return f"{name} ({result})"

    def traits_of(self, result: Result, field: Field) -> Traits:
        """The traits of a stored field; plain ones for any other."""
        return self.traits.get((result.name, field.name), Traits())


def open_source(paths: Sequence[Path]) -> Source:
    """Open these files as one study. The caller closes it."""
    study = open_study(*paths)
    try:
        # Loading the mesh here lets damage show at once, and keeps the first page quick.
        entry = offered(study, first_selection(study)).entry
        if entry is not None:
            _ = entry.mesh
        traits = {}
        for result in study.results:
            for field in result.fields:
                traits[result.name, field.name] = _traits(field)
    except BaseException:
        study.close()
        raise
    return Source(study, traits)


def _traits(field: Field) -> Traits:
    patches = field.patches(field.steps[-1])
    if not patches:
        return Traits()
    return Traits(
        sub_points=max(patch.sub_points for patch in patches),
        scrambled=sum(patch.scrambled for patch in patches) / len(patches),
    )


def first_selection(study: Study) -> Selection:
    """The selection to start from. To suit the next run too, it names no mesh unless it must."""
    if offered(study, Selection()).entry is not None:
        return Selection()
    if study.results:
        return Selection(mesh=study.results[0].mesh)
    return Selection(mesh=study.meshes[0].name)
