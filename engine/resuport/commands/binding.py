"""A command file's concepts matched to a study's meshes, results and fields. What could mean two things is refused."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from resuport.commands.keywords import Call
from resuport.errors import SelectionError
from resuport.model.notice import Notice, listed
from resuport.model.result import Result
from resuport.model.study import Study
from resuport.planning.lookup import matches
from resuport.planning.selection import Selection


class _Print(NamedTuple):
    """One RESU block. `concept` is the name of its result or lone field, and the line where that was made."""

    concept: tuple[str, int]
    selection: Selection
    to_med: bool


def bound(call: Call, study: Study, others: Sequence[Call]) -> Call:
    """The call with the study's own names in place of the file's concepts."""
    binder = _Binder(
        study, [each for other in (call, *others) for each in _prints(other)], call.defined
    )
    selections = tuple(map(binder.bind, _prints(call)))
    return replace(call, selections=selections, notices=(*call.notices, *binder.notices))


def _prints(call: Call) -> list[_Print]:
    return [
        _Print((each.result or (each.fields or ("",))[0], line), each, call.format == "med")
        for each, line in zip(call.selections, call.origins, strict=True)
    ]


def _stored_as(concept: str, known: Collection[str]) -> list[str]:
    """The solver keeps eight characters of a name."""
    return matches(concept, known) or matches(concept[:8].rstrip("_"), known)


class _Binder:
    def __init__(self, study: Study, prints: list[_Print], defined: frozenset[str]) -> None:
        self.notices: list[Notice] = []
        self._study, self._prints, self._defined = study, prints, defined
        self._series = {result.name: result for result in study.results if not result.lone}
        self._places: dict[tuple[tuple[str, int], bool], tuple[Result | None, dict[str, str]]] = {}

    def bind(self, block: _Print) -> Selection:
        selection, result = block.selection, None
        if block.concept[0]:
            result, selection = self._values(block)
        names = [entry.name for entry in self._study.meshes]
        alone = len({each.selection.mesh for each in self._prints} - {None}) == 1
        found = (
            [result.mesh] if result else _stored_as(selection.mesh or "", names) or names * alone
        )
        if len(found) != 1:
            raise SelectionError(f"the source has no mesh {selection.mesh}; it has {listed(names)}")
        analysis = selection.analysis if result and result.guessed else None
        if (
            result
            and result.guessed
            and not analysis
            and selection.steps
            and selection.steps.by in ("mode", "frequency")
        ):
            fits = result.analysis in ("modal", "buckling")
            analysis = None if fits else "modal" if selection.steps.by == "mode" else "frequency"
        if selection.part not in (None, "real") and not (
            result and any(field.is_complex for field in result.fields)
        ):
            raise SelectionError(
                "PARTIE needs a complex field, and the source holds real values only"
            )
        return replace(
            selection, mesh=found[0], result=result.name if result else None, analysis=analysis
        )

    def _values(self, block: _Print) -> tuple[Result, Selection]:
        selection, (name, _) = block.selection, block.concept
        result, fields = self._locate(block)
        if result is None:
            return self._only_result(block), selection
        # Names that agree in eight characters, or one name assigned twice, leave one trace in the file.
        rivals = [
            each
            for each in self._prints
            if each.concept[0] and self._locate(each) == (result, fields)
        ]
        rivals = [each for each in rivals if each.concept[0] == result.name] or rivals
        stored = {each.concept for each in rivals if each.to_med} or {
            each.concept for each in rivals
        }
        if stored != {block.concept}:
            others = listed(
                f"{other} (line {line})" if line else other
                for other, line in sorted(stored - {block.concept})
            )
            raise SelectionError(
                f"what the source stores as {result.name} may be {others}, not this {name}"
            )
        if not fields:
            return result, selection
        asked = selection.fields if selection.result else [name]
        return result, replace(
            selection,
            fields=[fields.get(each, each) for each in (fields if asked is None else asked)],
        )

    def _locate(self, block: _Print) -> tuple[Result | None, dict[str, str]]:
        """The result that holds a concept and, if it is only some fields of that, their names there."""
        key = block.concept, bool(block.selection.result)
        if key not in self._places:
            self._places[key] = self._search(block)
        return self._places[key]

    def _search(self, block: _Print) -> tuple[Result | None, dict[str, str]]:
        name, renamed = block.concept[0], dict[str, str]()
        own = [each.selection for each in self._prints if each.concept == block.concept]
        if block.selection.result:
            for stored in (*(each.options.get("med_result_name") for each in own), name):
                if isinstance(stored, str) and (found := _stored_as(stored, self._series)):
                    return self._series[found[0]], {}
        for each in own:
            new = each.options.get("med_field_name")
            renamed |= (
                dict(zip(each.fields or (), new, strict=False)) if isinstance(new, tuple) else {}
            )
        for result in self._study.results:
            loose = [
                field.name
                for field in result.fields
                if result.lone or field.name == field.stored_name
            ]
            fields = {old: new for old, new in renamed.items() if new in loose}
            if not block.selection.result and not fields:
                fields = dict(zip([name], _stored_as(name, loose), strict=False))
            if fields:
                return result, fields
        return None, {}

    def _only_result(self, block: _Print) -> Result:
        name, selection = block.concept[0], block.selection
        if selection.result is None:
            lone = [
                field.name
                for result in self._study.results
                if result.lone
                for field in result.fields
            ]
            raise SelectionError(
                f"the source has no lone field {name}; it has {listed(lone) or 'none'}"
            )
        printed = {each.concept for each in self._prints if each.selection.result}
        for result in self._series.values() if len(printed) == len(self._series) == 1 else ():
            claimed = any(_stored_as(other, [result.name]) for other in self._defined)
            if not claimed and (
                result.analysis != "modal" or selection.analysis in (None, "modal", "buckling")
            ):
                message = f"The source has no result {name}; its only result, {result.name}, is taken for it."
                self.notices.append(Notice("guessed-result", 1, message, loss=False))
                return result
        raise SelectionError(
            f"the source has no result {name}; it has {listed(self._series) or 'none'}"
        )
