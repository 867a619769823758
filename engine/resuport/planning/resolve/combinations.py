"""Making the combined result of a selection, and the notices about it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import joined, listed, say, say_count
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.operations.over_steps.combination import KeptValues, StoredTerm, Sums
from resuport.operations.subsets.components import with_components
from resuport.planning.resolve.combined_result import (
    SEVERAL_RESULTS,
    CombinedResult,
    Factors,
    SummedField,
    as_combined,
)
from resuport.planning.resolve.linearity import looks_nonlinear, summable_components
from resuport.planning.resolve.load_cases import factors_by_name
from resuport.selection.selection import Selection


def combined_results(
    texts: Sequence[str], results: Sequence[Result], chosen: Result | None
) -> list[Result]:
    """The combined result. If no result is `chosen`, the fields that have no step follow it."""
    by_name = factors_by_name(texts, results, chosen)
    cases = list(dict.fromkeys(case for own in by_name.values() for case in own))
    sources = list(dict.fromkeys(case.result for case in cases))
    frequencies = {case.step.frequency for case in cases}
    is_harmonic = len(frequencies) == 1 and all(each.analysis == "frequency" for each in sources)
    frequency = frequencies.pop() if is_harmonic else None
    factors = {
        Step(order, case=name, frequency=frequency): own
        for order, (name, own) in enumerate(by_name.items(), 1)
    }
    name = sources[0].name if len(sources) == 1 else SEVERAL_RESULTS
    maker = _FieldMaker(factors, name if len(sources) > 1 else "")
    for field_name in dict.fromkeys(field.name for each in sources for field in each.fields):
        maker.add(field_name)
    if not maker.fields:
        cause = say("the load cases have no field in common that is proportional to the load")
        raise SelectionError(
            say("--combine {text}: {cause}", text=texts[0], cause=cause), "combine"
        )
    others = [each for each in results if each not in sources and chosen in (None, each)]
    result = CombinedResult(
        name,
        sources[0].mesh,
        "frequency" if is_harmonic else "static",
        tuple(factors),
        tuple(maker.fields),
        factors=factors,
        summed=maker.summed,
        nonlinear=maker.nonlinear,
        unmatched=maker.unmatched,
        unused=tuple(each.name for each in others if not each.lone and each.fields),
    )
    return [result, *(each for each in others if each.lone and each.fields)]


class _FieldMaker:
    """Makes the fields of a combined result. With a `result_name`, their stored names get it."""

    def __init__(self, factors: Factors, result_name: str) -> None:
        self.fields: list[Field] = []
        self.summed: dict[str, SummedField] = {}
        self.nonlinear: dict[str, Field] = {}
        self.unmatched: dict[str, Field] = {}
        self._factors = factors
        self._result_name = result_name
        self._kept = KeptValues() if len(factors) > 1 else None
        self._cases = list(dict.fromkeys(case for own in factors.values() for case in own))

    def add(self, name: str) -> None:
        """Add the sums of the stored fields of this name, or note why there are none."""
        stored = {
            result: field
            for result in dict.fromkeys(case.result for case in self._cases)
            for field in result.fields
            if field.name == name
        }
        first = next(iter(stored.values()))
        summable = [summable_components(field, result) for result, field in stored.items()]
        if not all(summable):
            self.nonlinear[name] = first
            return
        components = [each for each in summable[0] if all(each in other for other in summable)]
        natures = {(field.location, field.is_complex) for field in stored.values()}
        if not components or len(natures) > 1:
            self.unmatched[name] = first
            return
        fields = {result: with_components(field, components) for result, field in stored.items()}
        terms = self._terms(fields)
        if not terms or len({field.units for field in fields.values() if field.units}) > 1:
            self.unmatched[name] = first
            return
        every = dict.fromkeys(each for field in stored.values() for each in field.components)
        self._add_sums(terms, tuple(each for each in every if each not in components))

    def _terms(self, fields: Mapping[Result, Field]) -> dict[Step, list[StoredTerm]]:
        """The terms of each combination whose load cases all hold the field."""
        held = {
            case
            for case in self._cases
            if case.result in fields and case.step in fields[case.result].steps
        }
        return {
            step: [StoredTerm(fields[each.result], each.step, own[each]) for each in own]
            for step, own in self._factors.items()
            if held.issuperset(own)
        }

    def _add_sums(self, terms: dict[Step, list[StoredTerm]], dropped: tuple[str, ...]) -> None:
        stored = dict.fromkeys((term.field, term.step) for own in terms.values() for term in own)
        case_steps = {key: Step(-rank) for rank, key in enumerate(stored, 1)}
        alone = {step: [StoredTerm(*key, 1.0)] for key, step in case_steps.items()}
        sums = Sums(terms, self._kept)
        cases = Sums(alone)
        first = next(iter(stored))[0]
        field = replace(
            first,
            steps=tuple(terms),
            patches=lambda step: (sums if step in terms else cases).patches(step),
            dtype=np.result_type(first.dtype, np.float64),
            same_layout=None,
        )
        if self._result_name:
            field = replace(field, stored_name=self._result_name + field.name)
        self.fields.append(field)
        self.summed[field.name] = SummedField(sums, terms, case_steps, dropped)


def left_out_notices(combined: Result) -> list[Notice]:
    """A notice for each stored field that the result lacks, or that is computed again in it."""
    result = as_combined(combined)
    computed = {field.name for field in result.fields}
    notices = []
    for name, field in {**result.nonlinear, **result.unmatched}.items():
        if name in computed and name not in result.nonlinear:
            continue
        if name in computed:
            kind = "recomputed"
            message = say(
                "{field} is not summed: it is computed again from the combined values.", field=name
            )
        elif name in result.nonlinear:
            kind = "not-combined"
            message = say(
                "{field} is left out: it is not proportional to the load, so it cannot be summed.",
                field=name,
            )
        else:
            kind = "not-combined"
            message = say(
                "{field} is left out: no combination has it, in the same form, in all its load "
                "cases.",
                field=name,
            )
        names = (name, field.stored_name, field.stored_name.rstrip("_"))
        notices.append(Notice(kind, 1, message, kind == "not-combined", field_names=names))
    return notices


def combination_notices(combined: Result, selection: Selection) -> list[Notice]:
    """The notices about the combinations as a whole."""
    result = as_combined(combined)
    numbered = [f"{step.order} = {step.case}" for step in result.steps]
    message = say_count(
        len(numbered),
        "{count:,} combination takes the place of the stored steps. Order number: {numbers}.",
        "{count:,} combinations take the place of the stored steps. Order numbers: {numbers}.",
        numbers=joined(numbered, ", "),
    )
    notices = [Notice("combined", len(numbered), message, loss=False)]
    if selection.steps is not None:
        message = say("The choice of steps is not used: the combinations take their place.")
        notices.append(Notice("unused-steps", 1, message, loss=False))
    if result.unused and selection.fields is None:
        message = say(
            "No combination has a load case of {results}, so their fields are left out.",
            results=listed(result.unused),
        )
        notices.append(Notice("no-step", len(result.unused), message))
    for source in result.sources:
        notices += _source_notices(source, result)
    return notices


def _source_notices(source: Result, result: CombinedResult) -> list[Notice]:
    notices = []
    if looks_nonlinear(source):
        message = say(
            "{result} seems to come from a non-linear analysis. The steps of such an analysis "
            "cannot be added or scaled, so the combinations may be wrong.",
            result=source.name,
        )
        notices.append(Notice("guessed-linear", 1, message, loss=False))
    if source.analysis in ("modal", "buckling"):
        message = say(
            "The size of the modes of {result} is arbitrary, and so is that of a sum of them.",
            result=source.name,
        )
        notices.append(Notice("combined-modes", 1, message, loss=False))
    if source.analysis == "frequency" and result.analysis != "frequency":
        message = say(
            "The load cases are not all at one frequency, so the sum with those of {result} is not "
            "the response to one harmonic load.",
            result=source.name,
        )
        notices.append(Notice("combined-frequencies", 1, message, loss=False))
    return notices
