"""Read a pasted call that prints a turned or combined result, which the source does not hold.

Only the plain forms are read, such as those that "Copy as IMPR_RESU" writes.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from resuport.commands.language.calls import Call, ResuBlock
from resuport.commands.language.result_origin import computations_of, history_of
from resuport.commands.language.solver_axes import in_other_order
from resuport.commands.matching.call_matcher import with_source_names
from resuport.commands.script.values import Concept, Keywords, NotUnderstoodError, items
from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.selection.combinations import case_text
from resuport.selection.selection import Selection

_AXES_KEYWORDS = ("RESULTAT", "MODI_CHAM", "REPERE", "AFFE", "NUME_ORDRE", "TOUT_ORDRE")


@dataclass
class _Made:
    """What the commands do to the stored results. `combined` is the result that holds the sums."""

    axes: str | None = None
    is_flat: bool = False
    turned: tuple[str, ...] = ()
    combine: tuple[str, ...] = ()
    combined: Concept | None = None


def with_made_results(call: Call, study: Study) -> Call:
    """Return the call with selections that fit the study, with their axes and combinations."""
    stored = {result.name for result in study.results}
    try:
        unmade = [_unmade(block, stored) for block in call.resu_blocks]
    except NotUnderstoodError as error:
        raise SelectionError(
            say("line {line}: {cause}", line=call.line, cause=error.wording)
        ) from None
    if all(made == _Made() for _, made in unmade):
        # A pasted call did not write the source, so it tells nothing about the other calls.
        return with_source_names(call, study, [call])

    selections: list[Selection] = []
    notices: list[Notice] = []
    for original, (block, made) in zip(call.resu_blocks, unmade, strict=True):
        alone = replace(call, resu_blocks=(block,), selections=(block.selection,), med_blocks=())
        fitted = with_source_names(alone, study, [alone])
        notices += fitted.notices
        for selection in fitted.selections[:1] if made.combine else fitted.selections:
            _add(selections, _with_choices(selection, original.selection, made))
    return replace(call, selections=tuple(selections), notices=tuple(notices))


def _unmade(block: ResuBlock, stored: set[str]) -> tuple[ResuBlock, _Made]:
    """The block on the stored result, and what its commands make of that result."""
    made = _Made()
    if block.concept is None or block.lone:
        return block, made
    concept = _stored_concept(block.concept, stored, made)
    if made == _Made():
        return block, made
    selection = replace(block.selection, result=concept.name)
    if made.axes:
        selection = replace(selection, fields=selection.fields or made.turned, components=())
    if made.combine:
        if selection.steps is not None:
            raise NotUnderstoodError(
                say("a combined result can be printed only with all its steps")
            )
        selection = replace(selection, fields=None, components=())
    return replace(block, concept=concept, selection=selection), made


def _stored_concept(concept: Concept, stored: set[str], made: _Made) -> Concept:
    """The concept without its MODI_REPERE and its sums, which are noted in `made`."""
    if concept.name in stored:
        return concept
    parent = concept.keywords.get("RESULTAT")
    if concept.command == "EXTR_RESU" and isinstance(parent, Concept):
        whole = _stored_concept(parent, stored, made)
        return replace(concept, keywords={**concept.keywords, "RESULTAT": whole})
    is_plain = not concept.changes and made.axes is None
    if concept.command == "MODI_REPERE" and isinstance(parent, Concept) and is_plain:
        _read_axes(Keywords(concept.keywords), made)
        return _stored_concept(parent, stored, made)
    if concept.command == "CREA_RESU" and concept.keywords.get("TYPE_RESU") == "MULT_ELAS":
        return _read_combinations(concept, made)
    return concept


def _read_axes(keywords: Keywords, made: _Made) -> None:
    keywords.allow_only(_AXES_KEYWORDS, "MODI_REPERE")
    places = keywords.blocks("AFFE")
    kind = keywords.choice("REPERE", {"CYLINDRIQUE": "cylindrical", "UTILISATEUR": "rotated"})
    if len(places) != 1:
        raise NotUnderstoodError(say("MODI_REPERE must give one set of axes to the whole model"))
    (place,) = places
    place.allow_only(("TOUT", "ORIGINE", "AXE_Z", "ANGL_NAUT"), "AFFE")
    numbers = _three(place, "ANGL_NAUT", ())
    if kind == "cylindrical":
        numbers = _three(place, "ORIGINE", ()) + _three(place, "AXE_Z", (0, 0, 1))
    made.axes = ":".join([kind, *numbers])
    changes = keywords.blocks("MODI_CHAM")
    made.turned = tuple(name for change in changes for name in change.names("NOM_CHAM"))
    made.is_flat = any(change.values.get("TYPE_CHAM") == "TENS_2D" for change in changes)


def _three(keywords: Keywords, name: str, default: tuple[int, ...]) -> list[str]:
    numbers = [*items(keywords.values.get(name, default)), 0, 0, 0][:3]
    return [str(number).removesuffix(".0") for number in numbers]


def _read_combinations(concept: Concept, made: _Made) -> Concept:
    """Note the sums of a result of load cases, and return one of the results that they use."""
    sums: dict[str, str] = {}
    sources = []
    for change in history_of(concept):
        if change.command == "CALC_CHAMP":
            continue
        if change.command != "CREA_RESU" or change.keywords is None:
            raise _not_a_sum(concept)
        for block in Keywords(change.keywords).blocks("AFFE"):
            terms = _terms(block.values.get("CHAM_GD"), concept)
            sources += [source for _, source, _ in terms]
            formula = "+".join(
                f"{factor!r}*{case_text(f'{source.name}:{order}')}"
                for factor, source, order in terms
            ).replace("+-", "-")
            if sums.setdefault("".join(block.names("NOM_CAS")), formula) != formula:
                raise _not_a_sum(concept)
    if not sources:
        raise _not_a_sum(concept)
    made.combine = tuple(f"{name}={formula}" for name, formula in sums.items())
    made.combined = concept
    return sources[0]


def _terms(field: object, result: Concept) -> list[tuple[float, Concept, int]]:
    """The factor, the result and the order number of each term of a field that is a sum."""
    operation = _field_keywords(field, ("COMB", "ASSE"), result)
    terms = []
    for block in operation.blocks(operation.values["OPERATION"]):
        block.allow_only(("CHAM_GD", "COEF_R", "TOUT", "CUMUL"), "CREA_CHAMP")
        is_added = operation.values["OPERATION"] == "COMB" or block.values.get("CUMUL") == "OUI"
        stored = _field_keywords(block.values.get("CHAM_GD"), ("EXTR",), result)
        source = stored.values.get("RESULTAT")
        if not is_added or not isinstance(source, Concept) or "NUME_ORDRE" not in stored:
            raise _not_a_sum(result)
        factor = block.number("COEF_R") if "COEF_R" in block else 1.0
        terms.append((factor, source, int(stored.number("NUME_ORDRE"))))
    return terms


def _field_keywords(field: object, operations: tuple[str, ...], result: Concept) -> Keywords:
    if not isinstance(field, Concept) or field.command != "CREA_CHAMP" or field.changes:
        raise _not_a_sum(result)
    if field.keywords.get("OPERATION") not in operations:
        raise _not_a_sum(result)
    return Keywords(field.keywords)


def _not_a_sum(result: Concept) -> NotUnderstoodError:
    message = say(
        "{name} is not in the source, and its load cases are not plain sums of stored steps",
        name=result.name,
    )
    return NotUnderstoodError(message)


def _with_choices(selection: Selection, asked: Selection, made: _Made) -> Selection:
    """The selection with the axes, the combinations and the components that were asked for."""
    if made == _Made():
        return selection
    components = asked.components
    if made.axes and made.axes.startswith("cylindrical"):
        components = [in_other_order(name, plane=made.is_flat) for name in components]
    selection = replace(selection, axes=made.axes, components=components)
    if made.combined is None:
        return selection
    computed = computations_of(made.combined)
    fields = asked.fields or made.turned or None
    return replace(
        selection,
        result=None,
        steps=None,
        combine=made.combine,
        fields=fields,
        compute=[each.name for each in computed if fields is None or each.name in fields],
        compute_on=next((each.groups for each in computed), ()),
    )


def _add(selections: list[Selection], new: Selection) -> None:
    """Add a selection. The rotations of a field join its translations, which came before."""
    for rank, old in enumerate(selections):
        joined = _joined(old, new)
        if joined is not None:
            selections[rank] = joined
            return
    selections.append(new)


def _joined(old: Selection, new: Selection) -> Selection | None:
    apart: Mapping[str, Any] = {"fields": (), "components": (), "compute": (), "write_mesh": True}
    if not old.axes or replace(old, **apart) != replace(new, **apart):
        return None
    if old.fields is None or new.fields is None:
        return None
    components = [
        name if ":" in name else f"{field}:{name}"
        for each in (old, new)
        for field in each.fields or ()
        for name in each.components
    ]
    return replace(
        old,
        fields=list(dict.fromkeys([*old.fields, *new.fields])),
        components=list(dict.fromkeys(components)),
        compute=list(dict.fromkeys([*old.compute, *new.compute])),
        write_mesh=old.write_mesh or new.write_mesh,
    )
