"""A result: fields on one mesh over a series of steps."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from resuport.model.field import Field
from resuport.model.step import Analysis, Step

LONE_RESULT = "CHAM_GD"
"""The name of the result that holds the fields with no step."""


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Fields on one mesh, over a series of steps.

    - `name` is unique in the study. `steps` are distinct and ascend by order number.
    - `analysis` is None if the source gives nothing to guess it from. `guessed` is true if it is a
      guess and not a stored fact.
    - A `lone` result holds fields that belong to no series (CHAM_GD): one step, with no access
      variable.
    - `kind` is Code_Aster's type of result (`EVOL_NOLI`), where the source states it.
    - `modes_guessed` is true if the source holds no mode number, so the order numbers are used.
    - `imaginary_part` names the result that seems to be the imaginary part of this one.
    """

    name: str
    mesh: str
    analysis: Analysis | None
    steps: tuple[Step, ...]
    fields: tuple[Field, ...]
    guessed: bool = False
    lone: bool = False
    kind: str | None = None
    time_unit: str = ""
    modes_guessed: bool = False
    imaginary_part: str | None = None

    def __repr__(self) -> str:
        names = [field.name for field in self.fields]
        return f"<Result {self.name!r}, steps: {len(self.steps)}, fields: {names}>"

    def by_step(self) -> Iterator[tuple[Step, list[Field]]]:
        """Each step with the fields that it holds."""
        held = [(field, set(field.steps)) for field in self.fields]
        for step in self.steps:
            yield step, [field for field, steps in held if step in steps]

    def as_analysis(self, analysis: Analysis) -> Result:
        """The result as another kind of analysis. Each step keeps its value, under another name."""
        if analysis not in self._by_analysis:
            self._by_analysis[analysis] = self._read_as(analysis)
        return self._by_analysis[analysis]

    @cached_property
    def _by_analysis(self) -> dict[Analysis, Result]:
        """The results of `as_analysis`. They are kept because a replay asks for them many times."""
        return {}

    def _read_as(self, analysis: Analysis) -> Result:
        if self.lone or analysis == self.analysis:
            return replace(self, guessed=False)
        modes_guessed = False
        if analysis in ("modal", "buckling"):
            modes_guessed = self.modes_guessed or any(step.mode is None for step in self.steps)
        result = self.with_steps({step: step_as(step, analysis) for step in self.steps})
        return replace(
            result, analysis=analysis, guessed=False, kind=None, modes_guessed=modes_guessed
        )

    def with_first_mode(self, number: int) -> Result:
        """The result with its modes renumbered from `number`. Gaps between numbers are kept.

        A result with no mode is returned as it is.
        """
        first = next((step.mode for step in self.steps if step.mode is not None), None)
        if first is None:
            return self
        renamed = {step: step for step in self.steps}
        for step in self.steps:
            if step.mode is not None:
                renamed[step] = replace(step, mode=step.mode - first + number)
        return replace(self.with_steps(renamed), modes_guessed=False)

    def with_steps(self, renamed: Mapping[Step, Step]) -> Result:
        """The same values, with each step replaced by the one that `renamed` gives for it."""
        stored = {new: old for old, new in renamed.items()}

        def moved(field: Field) -> Field:
            steps = tuple(renamed[step] for step in field.steps)
            return replace(
                field,
                steps=steps,
                patches=lambda step: field.patches(stored[step]),
                same_layout=None,
            )

        fields = tuple(moved(field) for field in self.fields)
        return replace(self, steps=tuple(stored), fields=fields)


def step_as(step: Step, analysis: Analysis) -> Step:
    """The step with its value as the time, frequency or load factor that the analysis uses."""
    bare = replace(step, time=None, frequency=None, load_factor=None, mode=None)
    if analysis in ("static", "transient"):
        return replace(bare, time=step.value)
    if analysis == "frequency":
        return replace(bare, frequency=step.value)
    mode = step.order if step.mode is None else step.mode
    if analysis == "modal":
        return replace(bare, frequency=step.value, mode=mode)
    return replace(bare, load_factor=step.value, mode=mode)
