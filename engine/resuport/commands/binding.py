"""A command file's calls put in a study's own names. What could mean two things is refused."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from resuport.commands.calls import Call, Hints, Request, Store
from resuport.commands.cut_results import on_whole_results
from resuport.commands.holdings import Holdings
from resuport.commands.mesh_history import mesh_notices
from resuport.commands.meshes import Meshes
from resuport.commands.picking import Picker
from resuport.commands.picks import Pick, Picked
from resuport.commands.restoring import has_new_name
from resuport.commands.solver_names import with_labels, with_solver_names
from resuport.commands.step_names import starts_at_first_mode
from resuport.commands.study_elements import corrections
from resuport.commands.values import Concept
from resuport.errors import SelectionError
from resuport.formats.med.stored_names import RESULT_WIDTH
from resuport.formats.parameters import all_parameters
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Analysis
from resuport.model.study import Study
from resuport.planning.declaration import Options
from resuport.planning.selection import ModelPart, Selection


def bound(call: Call, study: Study, others: Sequence[Call]) -> Call:
    """The call with selections that fit the study. `others` are the calls of the same file."""
    calls = list(others)
    if not any(other is call for other in others):
        calls.append(call)
    return Binder(study, calls, Hints()).bind_by_label(call)


@dataclass
class _Group:
    """Fields of one block that one selection can hold."""

    picks: list[Pick] = field(default_factory=list)

    def accepts(self, pick: Pick) -> bool:
        first = self.picks[0]
        if first.copy.result is not pick.copy.result:
            return False
        if first.part != pick.part or first.steps != pick.steps:
            return False
        others = {each.compute_on for each in self.picks if each.is_computed}
        return not pick.is_computed or others <= {pick.compute_on}

    @property
    def is_computed(self) -> bool:
        return any(pick.is_computed for pick in self.picks)

    @property
    def compute_on(self) -> tuple[str, ...]:
        return next((pick.compute_on for pick in self.picks if pick.compute_on), ())


@dataclass(frozen=True)
class Matched:
    """A call, with what each block takes from the source; None for a block with no values."""

    call: Call
    blocks: tuple[Picked | None, ...]


class Binder:
    """Binds the calls of one command file to one study.

    `study` is the study as the command file sees it, with the solver's names for nodes and cells.
    """

    def __init__(self, study: Study, calls: Sequence[Call], hints: Hints) -> None:
        self.study = with_solver_names(study)
        calls = [on_whole_results(call, study, hints) for call in calls]
        self._hints = hints
        self.holdings = Holdings(self.study, calls, hints)
        self._source = study
        self._meshes = Meshes([entry.name for entry in study.meshes], calls, hints)
        self._elements: dict[tuple[object, Result], tuple[ModelPart, ...]] = {}
        self._stores: list[Store] = []
        for call in calls:
            self._stores += filter(hints.allows, call.stores)

    def match(self, call: Call, merging: bool = False) -> Matched:
        """What a call takes from the source. With `merging`, it must be restored to be bound."""
        call = on_whole_results(call, self._source, self._hints)
        blocks: list[Picked | None] = []
        for request in call.requests:
            if request.concept is None:
                blocks.append(None)
                continue
            picked = Picker(self.holdings, request, call.moment, merging).picked()
            _check_part(request.selection, picked.picks)
            blocks.append(picked)
        return Matched(call, tuple(blocks))

    def bind(self, matched: Matched) -> Call:
        """The call with selections that fit the picks, and notices of what the source lacks."""
        call = matched.call
        selections: list[Selection] = []
        notices = list(call.notices)
        for request, picked in zip(call.requests, matched.blocks, strict=True):
            own = self._selections(request, picked)
            selections += own
            if picked:
                notices += self._value_notices(request.selection, picked)
                notices += _mode_notices(call, own[0], picked)
                notices += _parameter_notices(request, picked.result)
            notices += self._mesh_notices(request, call.moment, own[0].mesh)
        distinct = {notice.wording: notice for notice in notices}
        return replace(call, selections=tuple(selections), notices=tuple(distinct.values()))

    def bind_by_label(self, call: Call) -> Call:
        """A call with selections that fit the study that was given."""
        call = self.bind(self.match(call))
        entries = {entry.name: entry for entry in self._source.meshes}
        selections = [with_labels(each, entries[each.mesh or ""]) for each in call.selections]
        return replace(call, selections=tuple(selections))

    def _selections(self, request: Request, picked: Picked | None) -> list[Selection]:
        if picked is None:
            assert request.mesh is not None
            return [replace(request.selection, mesh=self._meshes.name_of(request.mesh))]
        if not picked.picks:
            bare = _without_fields(request.selection, picked.result)
            bare = replace(bare, steps=picked.table_steps)
            return [_with_first_mode(bare, picked.concept, picked.result)]
        groups = _grouped(picked.picks)
        selections = []
        for group in groups:
            result = group.picks[0].copy.result
            selection = _selection(request.selection, group)
            selection = _with_first_mode(selection, picked.concept, result)
            if request.to_med:
                selection = _with_med_names(selection, group, request)
            elements = self._elements_of(picked.concept, result)
            selections.append(replace(selection, elements=elements))
        return _with_own_components(selections, groups)

    def _elements_of(self, concept: Concept, result: Result) -> tuple[ModelPart, ...]:
        """What the study's AFFE_MODELE tells about the kinds of element."""
        key = (concept.key, result)
        if key not in self._elements:
            entry = next(each for each in self.study.meshes if each.name == result.mesh)
            self._elements[key] = corrections(concept, result, entry)
        return self._elements[key]

    def _mesh_notices(self, request: Request, moment: int, mesh: str | None) -> list[Notice]:
        entry = next(entry for entry in self.study.meshes if entry.name == mesh)
        stores = self._stores
        if request.concept:
            stores = self.holdings.printed[request.concept.key].stores or stores
        return mesh_notices(request, moment, entry, stores, self._stores)

    def _value_notices(self, selection: Selection, picked: Picked) -> list[Notice]:
        notices = [*picked.notices, *self._unreadable(selection, picked.picks)]
        guess = self.holdings.guesses.get(picked.concept.key)
        if guess:
            return [guess, *notices]
        return notices

    def _unreadable(self, selection: Selection, picks: Sequence[Pick]) -> list[Notice]:
        """The reader's reasons for having left out a field that the block names."""
        missing = set(selection.fields or ()) - {pick.name for pick in picks}
        notices = list(self.study.notices)
        for entry in self.study.meshes:
            notices += entry.notices
        return [notice for notice in notices if not missing.isdisjoint(notice.field_names)]


def _guesses_modes(selection: Selection, picked: Picked) -> bool:
    if selection.analysis:
        return picked.result.as_analysis(selection.analysis).modes_guessed
    return picked.result.modes_guessed


def _with_first_mode(selection: Selection, concept: Concept, result: Result) -> Selection:
    """Confirm the mode numbers of a result that holds the lowest modes of vibration."""
    if selection.analysis != "modal" or not starts_at_first_mode(concept):
        return selection
    return replace(selection, first_mode=result.steps[0].order or None)


def _mode_notices(call: Call, selection: Selection, picked: Picked) -> list[Notice]:
    """Return the loss of a call that uses mode numbers which probably do not start at 1."""
    chooses_modes = selection.steps is not None and selection.steps.by == "mode"
    uses_modes = chooses_modes or call.format in ("resultat", "ideas", "castem")
    if not uses_modes or starts_at_first_mode(picked.concept) is not False:
        return []
    if not _guesses_modes(selection, picked):
        return []
    message = say(
        "The modes of {name} may not start at number 1 (line {line}), and the source holds no "
        "mode number. The order numbers are used, so the modes may be the wrong ones. "
        "Give the first number with --first-mode.",
        name=picked.concept.name,
        line=picked.concept.line,
    )
    return [Notice("guessed-modes", 1, message)]


def _parameter_notices(request: Request, result: Result) -> list[Notice]:
    """Return the loss of the parameters that a MED call asks for and the source lacks."""
    if not request.med_parameters:
        return []
    # MED keeps the time or the frequency of each step, whichever the reader takes it for.
    held = {"NUME_ORDRE", "INST", "FREQ"}
    for step in result.steps:
        held.update(all_parameters(step))
    missing = [name for name in request.med_parameters if name not in held]
    if not missing:
        return []
    message = say("NOM_PARA asks for {names}, which the source lacks.", names=listed(missing))
    return [Notice("missing-parameter", len(missing), message)]


def _with_med_names(selection: Selection, group: _Group, request: Request) -> Selection:
    """Give fields that the source holds under new names the names that this call gives them."""
    options = dict(selection.options)
    if "med_field_name" in options or not any(has_new_name(pick.copy) for pick in group.picks):
        return selection
    assert request.concept is not None
    result_name = str(options.pop("med_result_name", request.concept.name))[:RESULT_WIDTH]
    if not request.lone and all(pick.copy.field.name == pick.name for pick in group.picks):
        return replace(selection, options=options | {"med_result_name": result_name})
    prefix = "" if request.lone else result_name.ljust(RESULT_WIDTH, "_")
    names = tuple(dict.fromkeys(prefix + pick.name for pick in group.picks))
    return replace(selection, options=options | {"med_field_name": names})


def _check_part(selection: Selection, picks: Sequence[Pick]) -> None:
    if selection.part in (None, "real") or not picks:
        return
    for pick in picks:
        if pick.part is None or pick.imaginary or pick.copy.field.is_complex:
            return
    raise SelectionError(say("PARTIE needs a complex field, and the source holds real values only"))


def _grouped(picks: Sequence[Pick]) -> list[_Group]:
    groups: list[_Group] = []
    for pick in picks:
        group = next((group for group in groups if group.accepts(pick)), None)
        if group is None:
            group = _Group()
            groups.append(group)
        group.picks.append(pick)
    return groups


def _on_result(asked: Selection, result: Result) -> Selection:
    return replace(asked, mesh=result.mesh, result=result.name, analysis=_analysis(asked, result))


def _without_fields(asked: Selection, result: Result) -> Selection:
    options = {name: value for name, value in asked.options.items() if name != "med_field_name"}
    return replace(_on_result(asked, result), fields=(), part=None, options=options)


def _analysis(asked: Selection, result: Result) -> Analysis | None:
    """The kind of analysis that replaces the reader's guess, if the command file tells one."""
    if not result.guessed:
        return None
    if asked.analysis or asked.steps is None or result.analysis in ("modal", "buckling"):
        return asked.analysis
    implied: dict[str, Analysis] = {"mode": "modal", "frequency": "frequency"}
    return implied.get(asked.steps.by)


def _selection(asked: Selection, group: _Group) -> Selection:
    first = group.picks[0]
    result = first.copy.result
    pairs = [
        (pick.token, pick.imaginary.field.stored_name) for pick in group.picks if pick.imaginary
    ]
    computed = [pick for pick in group.picks if pick.is_computed]
    selection = replace(
        _on_result(asked, result),
        fields=list(dict.fromkeys(_token(pick, asked) for pick in group.picks)),
        steps=first.steps,
        part=first.part,
        complex_pairs=pairs,
        options=_options(asked, group),
    )
    if computed:
        names = [f"{pick.token}={pick.copy.token}" for pick in computed]
        return replace(selection, compute=names, compute_on=group.compute_on)
    tokens = [pick.token for pick in group.picks]
    if asked.fields is None and tokens == [each.name for each in result.fields]:
        return replace(selection, fields=None)
    return selection


def _token(pick: Pick, asked: Selection) -> str:
    """A plan writes a scrambled field only if it is named, so one that is not gets a pattern."""
    if asked.fields is None and not pick.is_computed and pick.copy.is_scrambled:
        return f"{pick.token[:-1]}*{pick.token[-1]}"
    return pick.token


def _options(asked: Selection, group: _Group) -> Options:
    """The block's options, with NOM_CHAM_MED cut down to the fields of one selection."""
    new_names = asked.options.get("med_field_name")
    if not isinstance(new_names, tuple) or len(new_names) != len(asked.fields or ()):
        return asked.options
    by_field = dict(zip(asked.fields or (), new_names, strict=True))
    if not all(pick.name in by_field for pick in group.picks):
        return asked.options
    return {**asked.options, "med_field_name": tuple(by_field[pick.name] for pick in group.picks)}


def _with_own_components(selections: list[Selection], groups: list[_Group]) -> list[Selection]:
    """NOM_CMP holds for the whole block, so one part of it need not know every component."""
    if len(groups) == 1 or not selections[0].components:
        return selections
    stored = [_stored_components(group) for group in groups]
    anywhere = set().union(*stored)
    some_computed = any(group.is_computed for group in groups)
    kept = []
    for selection, group, own in zip(selections, groups, stored, strict=True):
        components = list(selection.components)
        if not group.is_computed:
            elsewhere = {name for name in components if some_computed or name in anywhere} - own
            components = [name for name in components if name not in elsewhere]
        if components:
            kept.append(replace(selection, components=components))
    return kept


def _stored_components(group: _Group) -> set[str]:
    components: set[str] = set()
    for pick in group.picks:
        if not pick.is_computed:
            components.update(pick.copy.field.components)
    return components
