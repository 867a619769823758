"""An open study, with what the pages need to know of its fields."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from resuport import Field, Result, Selection, SelectionError, Study, open_study
from resuport.frontend import choose_mesh


@dataclass(frozen=True)
class Traits:
    """What a field's last step shows of it. `scrambled` is the share of its patches that are."""

    sub_points: int = 1
    scrambled: float = 0.0


@dataclass(frozen=True, eq=False)
class Source:
    """An open study. `traits` is keyed by the names of a result and of one of its fields."""

    study: Study
    traits: Mapping[tuple[str, str], Traits]

    def traits_of(self, result: Result, field: Field) -> Traits:
        """The traits of a stored field; plain ones for any other."""
        return self.traits.get((result.name, field.name), Traits())


def open_source(paths: Sequence[Path]) -> Source:
    """Open these files as one study. The caller closes it."""
    study = open_study(*paths)
    try:
        # Loading the mesh here lets damage show at once, and keeps the first page quick.
        _ = choose_mesh(study, first_selection(study)).mesh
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
    """The selection to start from. It names no mesh unless it must, so that it suits the next run."""
    try:
        choose_mesh(study, Selection())
    except SelectionError:
        if study.results:
            return Selection(mesh=study.results[0].mesh)
        return Selection(mesh=study.meshes[0].name)
    return Selection()
