"""A result whose steps are combinations of load cases. `combinations.py` makes it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from resuport.model.arrays import Reals
from resuport.model.field import Field
from resuport.model.result import Result
from resuport.model.step import Step

if TYPE_CHECKING:
    from resuport.operations.over_steps.combination import StoredTerm, Sums
    from resuport.planning.resolve.load_cases import LoadCase

SEVERAL_RESULTS = "COMBINED"
"""The name of a combined result whose load cases come from several results."""

Factors: TypeAlias = Mapping[Step, Mapping["LoadCase", float]]
"""The factor of each load case, for each combination."""


@dataclass(frozen=True, eq=False)
class SummedField:
    """How one field of a combined result is made.

    - `terms` has the terms of each combination that holds the field.
    - `case_steps` has a step for each load case. The field gives that case alone at this step.
    - `dropped` are stored components that are not linear, or that some load cases lack.
    """

    sums: Sums
    terms: Mapping[Step, Sequence[StoredTerm]]
    case_steps: Mapping[tuple[Field, Step], Step]
    dropped: tuple[str, ...]

    def matrix(self, steps: Sequence[Step]) -> tuple[list[Step], Reals]:
        """The steps of the load cases of some combinations, and their (combinations, cases)."""
        rows = [
            {self.case_steps[term.field, term.step]: term.factor for term in self.terms[step]}
            for step in steps
        ]
        cases = list(dict.fromkeys(case for row in rows for case in row))
        return cases, np.array([[row.get(case, 0.0) for case in cases] for row in rows])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CombinedResult(Result):
    """A result with one step for each combination.

    - `factors` has the load cases of each step, and `summed` how each field is made.
    - `nonlinear` are the stored fields that must not be summed, by name.
    - `unmatched` are those that no combination has in all its load cases, by name.
    - `unused` names the results that no combination uses.
    """

    factors: Factors
    summed: Mapping[str, SummedField]
    nonlinear: Mapping[str, Field]
    unmatched: Mapping[str, Field]
    unused: tuple[str, ...]

    @cached_property
    def cases(self) -> list[LoadCase]:
        """The load cases that some combination uses."""
        return list(dict.fromkeys(case for own in self.factors.values() for case in own))

    @cached_property
    def sources(self) -> list[Result]:
        """The results that hold the load cases."""
        return list(dict.fromkeys(case.result for case in self.cases))

    def stored(self, by_name: Mapping[str, Result]) -> Result:
        """A result with the stored fields of all its sources, which show the kinds of element."""
        first, *others = (by_name[source.name] for source in self.sources)
        if not others:
            return first
        known = _JOINED.setdefault(first, {})
        names = tuple(other.name for other in others)
        if names not in known:
            fields = [field for source in (first, *others) for field in source.fields]
            known[names] = replace(first, fields=tuple(fields))
        return known[names]


_JOINED: WeakKeyDictionary[Result, dict[tuple[str, ...], Result]] = WeakKeyDictionary()
"""The answers of `CombinedResult.stored`. The kinds of element are found once for each."""


def as_combined(result: Result) -> CombinedResult:
    """The result of a selection that has combinations, under its own type."""
    assert isinstance(result, CombinedResult)
    return result
