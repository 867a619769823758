"""What the commands that made or changed a result say about it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from resuport.commands.language import glossary
from resuport.commands.language.common_keywords import is_chosen, region_of, steps_of
from resuport.commands.script.values import Change, Concept, Keywords, NotUnderstoodError
from resuport.errors import SelectionError
from resuport.model.step import Analysis, Step
from resuport.selection.parts import Region, Steps

_WITHOUT_EFFECT_ON_VALUES = {
    *("REUSE", "RESULTAT", "SOLVEUR", "INFO", "TITRE", "IDENTIFIER", "PARALLELISME_TEMPS"),
    *("TOUT", "TOUT_ORDRE", "PRECISION", "CRITERE", "CHAM_UTIL"),
    *glossary.STEP_KEYWORDS,
    *glossary.COMPUTING_KEYWORDS,
}
_PLAIN_KEYWORDS = {
    *("MODELE", "CHAM_MATER", "CARA_ELEM", "EXCIT", "GROUP_MA", "MAILLE"),
    *_WITHOUT_EFFECT_ON_VALUES,
}
_COMPLEX_RESULTS = ("DYNA_HARMO", "ACOU_HARMO", "MODE_MECA_C")
_KEEPING_COMPLEX_VALUES = {
    *("REST_GENE_PHYS", "REST_SOUS_STRUC", "EXTR_RESU", "EXTR_MODE", "PROJ_CHAMP", "MODI_REPERE"),
    *("NORM_MODE", "POST_CHAMP"),
    *glossary.COMPUTING_COMMANDS,
}


@dataclass(frozen=True, eq=False)
class Computation:
    """One field that CALC_CHAMP, CALC_ELEM or CALC_NO computed for a result.

    - `groups` and `cells` are empty for the whole model, and `steps` is None for all.
    - It is not `repeatable` if it depends on other keywords, such as a shell's layer. `settings`
      then holds those keywords, or None if they are unknown.
    """

    name: str
    change: Change
    groups: tuple[str, ...] = ()
    steps: Steps | None = None
    cells: tuple[str, ...] = ()
    repeatable: bool = True
    settings: Mapping[str, Any] | None = field(default_factory=dict)

    @property
    def region(self) -> Region | None:
        """The cells on which the field is computed; None for the whole model."""
        if self.groups or self.cells:
            return Region(cell_groups=self.groups, cells=self.cells)
        return None

    def covers(self, step: Step) -> bool:
        """Whether the field is computed at a step."""
        return is_chosen(step, self.steps)

    def is_like(self, other: Computation) -> bool:
        """Whether two commands give the same values, as far as their keywords are known."""
        if set(self.groups) != set(other.groups) or set(self.cells) != set(other.cells):
            return False
        return self.settings is None or other.settings is None or self.settings == other.settings


def history_of(concept: Concept) -> list[Change]:
    """Return the command that made a concept, then those that changed it in place."""
    return [_creation_of(concept), *concept.changes]


def _creation_of(concept: Concept) -> Change:
    return Change(concept.command, concept.keywords or None, concept.line, concept.position)


def changes_between(concept: Concept, first: int, last: int) -> list[Change]:
    """Return the changes to a concept after position `first`, up to position `last`."""
    start = bisect_right(concept.changes, first, key=lambda change: change.position)
    stop = bisect_right(concept.changes, last, key=lambda change: change.position)
    return concept.changes[start:stop]


def changes_values(change: Change) -> bool:
    """Whether a command may alter values that a result already has, as NORM_MODE does."""
    return not (change.command in glossary.ADDING_FIELDS or change.command in glossary.ADDING_STEPS)


def parent_of(concept: Concept) -> Concept | None:
    """Return the result from which CALC_CHAMP made this new one, if any."""
    parent = concept.keywords.get("RESULTAT")
    if concept.command in glossary.COMPUTING_COMMANDS and isinstance(parent, Concept):
        return parent
    return None


def ancestry_of(result: Concept) -> Iterator[Concept]:
    """Yield a result, then each result of the same kind that it was computed from."""
    current: object = result
    while isinstance(current, Concept):
        yield current
        if not current.command.startswith(("CALC_", "NORM_")):
            return
        current = current.keywords.get("RESULTAT", current.keywords.get("MODE"))


def analysis_of(result: Concept) -> Analysis | None:
    """Return the kind of analysis, from the last command that computed steps of a result."""
    for concept in ancestry_of(result):
        for change in chain(reversed(concept.changes), [_creation_of(concept)]):
            analysis = _analysis_made_by(change)
            if analysis:
                return analysis
    return None


def _analysis_made_by(change: Change) -> Analysis | None:
    keywords = change.keywords or {}
    if change.command in glossary.ANALYSES:
        if keywords.get("TYPE_RESU") == "MODE_FLAMB":
            return "buckling"
        return glossary.ANALYSES[change.command]
    if change.command in ("DYNA_VIBRA", "DYNA_LINE"):
        kinds: dict[str, Analysis] = {"HARM": "frequency", "TRAN": "transient"}
        return kinds.get(str(keywords.get("TYPE_CALCUL")))
    return None


def is_complex(concept: Concept) -> bool:
    """Whether a result or a lone field has complex values, as a harmonic response does."""
    current: object = concept
    while isinstance(current, Concept):
        if _is_made_complex(current):
            return True
        if current.command not in _KEEPING_COMPLEX_VALUES:
            return False
        keywords = current.keywords
        current = keywords.get("RESULTAT") or keywords.get("RESU_GENE") or keywords.get("MODE")
    return False


def _is_made_complex(concept: Concept) -> bool:
    keywords = concept.keywords
    if analysis_of(concept) == "frequency" or keywords.get("TYPE_RESU") in _COMPLEX_RESULTS:
        return True
    is_damped = "MATR_AMOR" in keywords or "MATR_C" in keywords
    if is_damped and analysis_of(concept) == "modal":
        return True
    return str(keywords.get("TYPE_CHAM")).endswith("_C")


def mesh_of(result: Concept | None) -> Concept | None:
    """Return the mesh on which a result was computed, if the commands name it."""
    model = result and model_of(result)
    if model and isinstance(model.keywords.get("MAILLAGE"), Concept):
        mesh: Concept = model.keywords["MAILLAGE"]
        return mesh
    return None


def _versions_of(mesh: Concept) -> Iterator[Concept]:
    """Yield a mesh, then the same mesh under each earlier name that `reuse` gave it."""
    current: object = mesh
    while isinstance(current, Concept):
        yield current
        if current.command not in ("DEFI_GROUP", "MODI_MAILLAGE"):
            return
        current = current.keywords.get("MAILLAGE") or current.keywords.get("REUSE")


def original_of(mesh: Concept) -> Concept:
    """Return a mesh under its first name."""
    return list(_versions_of(mesh))[-1]


def names_of_mesh(mesh: Concept) -> set[str]:
    """Return the names that a mesh has had."""
    return {version.name for version in _versions_of(mesh)}


def model_of(result: Concept) -> Concept | None:
    """Return the model on which a result was computed, if a command names it."""
    models = [concept.keywords.get("MODELE") for concept in ancestry_of(result)]
    return next((model for model in reversed(models) if isinstance(model, Concept)), None)


def computations_of(result: Concept) -> list[Computation]:
    """Return the fields that the study computed for a result, in order."""
    computations: list[Computation] = []
    for change in history_of(result):
        if change.command not in glossary.COMPUTING_COMMANDS:
            continue
        names = computed_names(change)
        if names is None:
            # It may have made any of the earlier fields again, on other cells.
            earlier = dict.fromkeys(computation.name for computation in computations)
            computations += [
                Computation(name, change, repeatable=False, settings=None) for name in earlier
            ]
            continue
        for name in names:
            computations.append(_inherited(_computation(name, change, result), computations))
    return computations


def computed_names(change: Change) -> list[str] | None:
    """Return the fields that a command adds to a result; None if they are unknown."""
    if change.keywords is None or change.command not in glossary.COMPUTING_COMMANDS:
        return None
    keywords = Keywords(change.keywords)
    names = []
    try:
        for keyword in keywords.values:
            if keyword in glossary.COMPUTING_KEYWORDS:
                names += keywords.names(keyword)
    except NotUnderstoodError:
        return None
    return names


def adds_unknown_fields(change: Change) -> bool:
    """Whether a command may add fields whose names its keywords do not tell."""
    if change.command not in glossary.ADDING_FIELDS:
        return False
    if computed_names(change) is None:
        return True
    keywords = (change.keywords or {}).keys()
    if "CHAM_UTIL" in keywords:
        return True
    return change.command == "CALC_CHAMP" and not keywords <= _PLAIN_KEYWORDS


def _computation(name: str, change: Change, result: Concept) -> Computation:
    keywords = Keywords(change.keywords or {})
    model = model_of(result)
    same_model = model is None or keywords.values.get("MODELE", model) is model
    if same_model and keywords.values.keys() <= _PLAIN_KEYWORDS:
        with suppress(NotUnderstoodError, SelectionError):
            region = region_of(keywords) or Region()
            groups = tuple(region.cell_groups)
            return Computation(
                name, change, groups, steps_of(keywords), tuple(map(str, region.cells))
            )
    telling = keywords.values.keys() - _WITHOUT_EFFECT_ON_VALUES
    settings = {keyword: keywords.values[keyword] for keyword in telling}
    return Computation(name, change, repeatable=False, settings=settings)


def _inherited(computation: Computation, earlier: list[Computation]) -> Computation:
    """Give CALC_NO the limits of the CALC_ELEM whose field it averages."""
    if computation.change.command != "CALC_NO":
        return computation
    wanted = computation.name.replace("_NOEU", "_ELNO")
    for source in reversed(earlier):
        if glossary.modern_name(source.name) == glossary.modern_name(wanted):
            return replace(
                computation,
                groups=computation.groups or source.groups,
                cells=computation.cells or source.cells,
                steps=computation.steps or source.steps,
                repeatable=computation.repeatable and source.repeatable,
                settings={**(source.settings or {}), **(computation.settings or {})},
            )
    return computation
