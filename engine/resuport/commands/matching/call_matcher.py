"""Turn a command file's calls into selections that use the names of the source."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from resuport.commands.language.calls import Call, MedBlock, ResuBlock, UserHints
from resuport.commands.language.solver_names import with_labels, with_solver_names
from resuport.commands.language.step_names import starts_at_first_mode
from resuport.commands.matching.cut_results import on_whole_results
from resuport.commands.matching.field_matcher import FieldMatcher
from resuport.commands.matching.matched_blocks import MatchedBlock, MatchedField
from resuport.commands.matching.meshes import Meshes, mesh_notices
from resuport.commands.matching.restoring import has_new_name
from resuport.commands.matching.stored_fields import StoredFields
from resuport.commands.matching.study_elements import corrections
from resuport.commands.script.values import Concept
from resuport.errors import SelectionError
from resuport.formats.med.stored_names import RESULT_WIDTH
from resuport.formats.writing.step_parameters import all_parameters
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Analysis
from resuport.model.study import Study
from resuport.selection.parts import ModelPart
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options


def with_source_names(call: Call, study: Study, others: Sequence[Call]) -> Call:
    """Return the call with selections that fit the study. `others` are the file's calls."""
    calls = list(others)
    if not any(other is call for other in others):
        calls.append(call)
    return CallMatcher(study, calls, UserHints()).for_original_study(call)


@dataclass
class _Group:
    """Fields of one block that one selection can hold."""

    fields: list[MatchedField] = field(default_factory=list)

    def accepts(self, matched: MatchedField) -> bool:
        first = self.fields[0]
        if first.copy.result is not matched.copy.result:
            return False
        if first.part != matched.part or first.steps != matched.steps:
            return False
        others = {each.compute_on for each in self.fields if each.is_computed}
        return not matched.is_computed or others <= {matched.compute_on}

    @property
    def is_computed(self) -> bool:
        return any(matched.is_computed for matched in self.fields)

    @property
    def compute_on(self) -> tuple[str, ...]:
        return next((each.compute_on for each in self.fields if each.compute_on), ())


@dataclass(frozen=True)
class MatchedCall:
    """A call, with what each block takes from the source; None for a block with no values."""

    call: Call
    blocks: tuple[MatchedBlock | None, ...]


class CallMatcher:
    """Matches the calls of one command file to one study.

    `study` is that study with the solver's names for nodes and cells.
    """

    def __init__(self, study: Study, calls: Sequence[Call], hints: UserHints) -> None:
        self.study = with_solver_names(study)
        calls = [on_whole_results(call, study, hints) for call in calls]
        self._hints = hints
        self.stored_fields = StoredFields(self.study, calls, hints)
        self._source = study
        self._meshes = Meshes([entry.name for entry in study.meshes], calls, hints)
        self._elements: dict[tuple[object, Result], tuple[ModelPart, ...]] = {}
        self._med_blocks: list[MedBlock] = []
        for call in calls:
            self._med_blocks += filter(hints.allows, call.med_blocks)

    def match(self, call: Call, merging: bool = False) -> MatchedCall:
        """Find what a call takes from the source. With `merging`, pass it to `restored` next."""
        call = on_whole_results(call, self._source, self._hints)
        blocks: list[MatchedBlock | None] = []
        for resu_block in call.resu_blocks:
            if resu_block.concept is None:
                blocks.append(None)
                continue
            matcher = FieldMatcher(self.stored_fields, resu_block, call.position, merging)
            matched_block = matcher.matched_block()
            _check_part(resu_block.selection, matched_block.fields)
            blocks.append(matched_block)
        return MatchedCall(call, tuple(blocks))

    def with_selections(self, matched_call: MatchedCall) -> Call:
        """Return the call with its final selections, and notices of what the source lacks."""
        call = matched_call.call
        selections: list[Selection] = []
        notices = list(call.notices)
        for resu_block, matched_block in zip(call.resu_blocks, matched_call.blocks, strict=True):
            own = self._selections(resu_block, matched_block)
            selections += own
            if matched_block:
                notices += self._value_notices(resu_block.selection, matched_block)
                notices += _mode_notices(call, own[0], matched_block)
                notices += _parameter_notices(resu_block, matched_block.result)
            notices += self._mesh_notices(resu_block, call.position, own[0].mesh)
        distinct = {notice.wording: notice for notice in notices}
        return replace(call, selections=tuple(selections), notices=tuple(distinct.values()))

    def for_original_study(self, call: Call) -> Call:
        """Return the call with selections for the original study, which uses labels."""
        call = self.with_selections(self.match(call))
        entries = {entry.name: entry for entry in self._source.meshes}
        selections = [with_labels(each, entries[each.mesh or ""]) for each in call.selections]
        return replace(call, selections=tuple(selections))

    def _selections(
        self, resu_block: ResuBlock, matched_block: MatchedBlock | None
    ) -> list[Selection]:
        if matched_block is None:
            assert resu_block.mesh is not None
            return [replace(resu_block.selection, mesh=self._meshes.name_of(resu_block.mesh))]
        if not matched_block.fields:
            bare = _without_fields(resu_block.selection, matched_block.result)
            bare = replace(bare, steps=matched_block.table_steps)
            return [_with_first_mode(bare, matched_block.concept, matched_block.result)]
        groups = _grouped(matched_block.fields)
        selections = []
        for group in groups:
            result = group.fields[0].copy.result
            selection = _selection(resu_block.selection, group)
            selection = _with_first_mode(selection, matched_block.concept, result)
            if resu_block.to_med:
                selection = _with_med_names(selection, group, resu_block)
            elements = self._elements_of(matched_block.concept, result)
            selections.append(replace(selection, elements=elements))
        return _with_own_components(selections, groups)

    def _elements_of(self, concept: Concept, result: Result) -> tuple[ModelPart, ...]:
        """Return the kinds of element that the study's AFFE_MODELE gives."""
        key = (concept.key, result)
        if key not in self._elements:
            entry = next(each for each in self.study.meshes if each.name == result.mesh)
            self._elements[key] = corrections(concept, result, entry)
        return self._elements[key]

    def _mesh_notices(self, resu_block: ResuBlock, position: int, mesh: str | None) -> list[Notice]:
        entry = next(entry for entry in self.study.meshes if entry.name == mesh)
        med_blocks = self._med_blocks
        if resu_block.concept:
            med_blocks = self.stored_fields.printed[resu_block.concept.key].med_blocks or med_blocks
        return mesh_notices(resu_block, position, entry, med_blocks, self._med_blocks)

    def _value_notices(self, selection: Selection, matched_block: MatchedBlock) -> list[Notice]:
        notices = [
            *matched_block.notices,
            *self._unreadable(selection, matched_block.fields),
        ]
        guess = self.stored_fields.guesses.get(matched_block.concept.key)
        if guess:
            return [guess, *notices]
        return notices

    def _unreadable(self, selection: Selection, fields: Sequence[MatchedField]) -> list[Notice]:
        """Return the reader's notices on named fields that it could not read."""
        missing = set(selection.fields or ()) - {matched.name for matched in fields}
        notices = list(self.study.notices)
        for entry in self.study.meshes:
            notices += entry.notices
        return [notice for notice in notices if not missing.isdisjoint(notice.field_names)]


def _guesses_modes(selection: Selection, matched_block: MatchedBlock) -> bool:
    if selection.analysis:
        return matched_block.result.as_analysis(selection.analysis).modes_guessed
    return matched_block.result.modes_guessed


def _with_first_mode(selection: Selection, concept: Concept, result: Result) -> Selection:
    """Confirm the mode numbers of a result that holds the lowest modes of vibration."""
    if selection.analysis != "modal" or not starts_at_first_mode(concept):
        return selection
    return replace(selection, first_mode=result.steps[0].order or None)


def _mode_notices(call: Call, selection: Selection, matched_block: MatchedBlock) -> list[Notice]:
    """Return the loss of a call that uses mode numbers which probably do not start at 1."""
    chooses_modes = selection.steps is not None and selection.steps.by == "mode"
    uses_modes = chooses_modes or call.format in ("resultat", "ideas", "castem")
    if not uses_modes or starts_at_first_mode(matched_block.concept) is not False:
        return []
    if not _guesses_modes(selection, matched_block):
        return []
    message = say(
        "The modes of {name} may not start at number 1 (line {line}), and the source holds no "
        "mode number. The order numbers are used, so the modes may be the wrong ones. "
        "Give the first number with --first-mode.",
        name=matched_block.concept.name,
        line=matched_block.concept.line,
    )
    return [Notice("guessed-modes", 1, message)]


def _parameter_notices(resu_block: ResuBlock, result: Result) -> list[Notice]:
    """Return the loss of the parameters that a MED call asks for and the source lacks."""
    if not resu_block.med_parameters:
        return []
    # MED keeps the time or the frequency of each step, whichever the reader takes it for.
    held = {"NUME_ORDRE", "INST", "FREQ"}
    for step in result.steps:
        held.update(all_parameters(step))
    missing = [name for name in resu_block.med_parameters if name not in held]
    if not missing:
        return []
    message = say("NOM_PARA asks for {names}, which the source lacks.", names=listed(missing))
    return [Notice("missing-parameter", len(missing), message)]


def _with_med_names(selection: Selection, group: _Group, resu_block: ResuBlock) -> Selection:
    """Give fields that the source holds under new names the names that this call gives them."""
    options = dict(selection.options)
    if "med_field_name" in options or not any(
        has_new_name(matched.copy) for matched in group.fields
    ):
        return selection
    assert resu_block.concept is not None
    result_name = str(options.pop("med_result_name", resu_block.concept.name))[:RESULT_WIDTH]
    if not resu_block.lone and all(
        matched.copy.field.name == matched.name for matched in group.fields
    ):
        return replace(selection, options=options | {"med_result_name": result_name})
    prefix = "" if resu_block.lone else result_name.ljust(RESULT_WIDTH, "_")
    names = tuple(dict.fromkeys(prefix + matched.name for matched in group.fields))
    return replace(selection, options=options | {"med_field_name": names})


def _check_part(selection: Selection, fields: Sequence[MatchedField]) -> None:
    if selection.part in (None, "real") or not fields:
        return
    for matched in fields:
        if matched.part is None or matched.imaginary or matched.copy.field.is_complex:
            return
    raise SelectionError(say("PARTIE needs a complex field, and the source holds real values only"))


def _grouped(fields: Sequence[MatchedField]) -> list[_Group]:
    groups: list[_Group] = []
    for matched in fields:
        group = next((group for group in groups if group.accepts(matched)), None)
        if group is None:
            group = _Group()
            groups.append(group)
        group.fields.append(matched)
    return groups


def _on_result(asked: Selection, result: Result) -> Selection:
    return replace(asked, mesh=result.mesh, result=result.name, analysis=_analysis(asked, result))


def _without_fields(asked: Selection, result: Result) -> Selection:
    options = {name: value for name, value in asked.options.items() if name != "med_field_name"}
    return replace(_on_result(asked, result), fields=(), part=None, options=options)


def _analysis(asked: Selection, result: Result) -> Analysis | None:
    """Return the kind of analysis that replaces the reader's guess, if the commands tell."""
    if not result.guessed:
        return None
    if asked.analysis or asked.steps is None or result.analysis in ("modal", "buckling"):
        return asked.analysis
    implied: dict[str, Analysis] = {"mode": "modal", "frequency": "frequency"}
    return implied.get(asked.steps.by)


def _selection(asked: Selection, group: _Group) -> Selection:
    first = group.fields[0]
    result = first.copy.result
    pairs = [
        (matched.selection_name, matched.imaginary.field.stored_name)
        for matched in group.fields
        if matched.imaginary
    ]
    computed = [matched for matched in group.fields if matched.is_computed]
    selection = replace(
        _on_result(asked, result),
        fields=list(dict.fromkeys(_selection_name(matched, asked) for matched in group.fields)),
        steps=first.steps,
        part=first.part,
        complex_pairs=pairs,
        options=_options(asked, group),
    )
    if computed:
        names = [f"{matched.selection_name}={matched.copy.selection_name}" for matched in computed]
        return replace(selection, compute=names, compute_on=group.compute_on)
    tokens = [matched.selection_name for matched in group.fields]
    if asked.fields is None and tokens == [each.name for each in result.fields]:
        return replace(selection, fields=None)
    return selection


def _selection_name(matched: MatchedField, asked: Selection) -> str:
    """Return the field's name for a selection.

    A plan writes a scrambled field only if it is named exactly. If the call did not name it, a
    pattern is returned, so that it is left out with its notice.
    """
    if asked.fields is None and not matched.is_computed and matched.copy.is_scrambled:
        return f"{matched.selection_name[:-1]}*{matched.selection_name[-1]}"
    return matched.selection_name


def _options(asked: Selection, group: _Group) -> Options:
    """Return the block's options, with NOM_CHAM_MED limited to the fields of one selection."""
    new_names = asked.options.get("med_field_name")
    if not isinstance(new_names, tuple) or len(new_names) != len(asked.fields or ()):
        return asked.options
    by_field = dict(zip(asked.fields or (), new_names, strict=True))
    if not all(matched.name in by_field for matched in group.fields):
        return asked.options
    return {
        **asked.options,
        "med_field_name": tuple(by_field[matched.name] for matched in group.fields),
    }


def _with_own_components(selections: list[Selection], groups: list[_Group]) -> list[Selection]:
    """Give each selection of a block only those of NOM_CMP that its fields can have."""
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
    for matched in group.fields:
        if not matched.is_computed:
            components.update(matched.copy.field.components)
    return components
