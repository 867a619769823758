"""Read the parameters of a MED file, and group them with its fields into results."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.reading.fields import scrambling
from resuport.formats.med.reading.fields.field_reader import StoredField
from resuport.formats.med.reading.results import analysis
from resuport.formats.med.reading.step_index import step_key
from resuport.formats.med.stored_names import RESULT_WIDTH, is_solver_name, split_name
from resuport.formats.med.tables import NO_STEP, STEP_PARAMETERS, StepKey
from resuport.limits import MAX_LABEL
from resuport.model.field import LOCATION_KEYWORDS, Field, Patch
from resuport.model.naming import distinct
from resuport.model.result import LONE_RESULT, Result, step_as
from resuport.model.step import NO_TIME, Analysis, Step

_StepParameters: TypeAlias = tuple[tuple[str, int | float], ...]

_UNSET = 1e300
"""Code_Aster stores a number above this for a parameter or a time that has no value."""

_MEANINGLESS = 1e-150
"""Code_Aster 14 stores the bytes of an integer parameter as a real, which is then below this."""

_UNKNOWN_MODE = 0
"""The NUME_MODE of a step that is a mode, but whose number is not known."""


@dataclass
class Parameter:
    """A scalar over steps.

    `owner` is the result whose name starts the stored name, or blank. `used` becomes true when a
    step of a result takes the parameter.
    """

    name: str
    owner: str
    values: dict[StepKey, int | float]
    used: bool = False


def read_parameters(root: Node) -> list[Parameter]:
    """Every parameter of a file."""
    return [_parameter(node) for node in root.children("NUM_DATA")]


def _parameter(node: Node) -> Parameter:
    values = {}
    for step in node.children():
        value = step.number("VAL")
        if value is not None:
            values[step_key(step)] = value
    short_name = node.name[RESULT_WIDTH:]
    if short_name and short_name == node.text("DES"):
        return Parameter(short_name, node.name[:RESULT_WIDTH].rstrip("_ "), values)
    return Parameter(node.name, "", values)


@dataclass
class _FieldSeries:
    """Fields that agree on the time of each step."""

    name: str
    mesh: str
    lone: bool
    values: dict[StepKey, float | None] = field(default_factory=dict)
    members: list[tuple[str, StoredField]] = field(default_factory=list)
    """Each field, after its short name."""

    def accepts(self, stored: StoredField) -> bool:
        if self.lone:
            return True
        return all(self.values.get(key, value) == value for key, value in stored.values.items())

    def add(self, short_name: str, stored: StoredField) -> None:
        self.values.update(stored.values)
        self.members.append((short_name, stored))

    @property
    def fields(self) -> list[StoredField]:
        return [stored for _, stored in self.members]


def assemble(
    fields: Sequence[StoredField],
    parameters: list[Parameter],
    dimensions: Mapping[str, int],
    by_aster: bool,
) -> tuple[Result, ...]:
    """Group the fields into results. `dimensions` gives the space dimension of each mesh."""
    every_series = _sorted_into_series(fields, by_aster)
    names = distinct(series.name for series in every_series)
    results = []
    for name, series in zip(names, every_series, strict=True):
        result = _result(name, series, _parameters_of(series, every_series, parameters))
        layered = {cell_type for stored in series.fields for cell_type in stored.layered_types}
        named_by_aster = any(short != stored.name for short, stored in series.members)
        if layered or by_aster or named_by_aster:
            marked = scrambling.marked(result.fields, layered, dimensions[series.mesh])
            result = replace(result, fields=tuple(marked))
        results.append(result)
    return tuple(results)


def _sorted_into_series(fields: Sequence[StoredField], by_aster: bool) -> list[_FieldSeries]:
    """Group the fields by result name and mesh. The fields with no step come last."""
    solver_names = (stored.name for stored in fields if is_solver_name(stored.name, by_aster))
    prefixes = {name[:RESULT_WIDTH] for name in solver_names}
    by_name: dict[tuple[str, str, bool], list[_FieldSeries]] = defaultdict(list)
    for stored in fields:
        names = split_name(stored.name, prefixes)
        lone = stored.values.keys() == {NO_STEP}
        result_name = names.result or stored.mesh
        if lone:
            result_name = LONE_RESULT
        candidates = by_name[result_name, stored.mesh, lone]
        series = next((each for each in candidates if each.accepts(stored)), None)
        if series is None:
            series = _FieldSeries(result_name, stored.mesh, lone)
            candidates.append(series)
        series.add(names.field, stored)
    every_series = [series for candidates in by_name.values() for series in candidates]
    return sorted(every_series, key=lambda series: series.lone)


def _parameters_of(
    series: _FieldSeries, every_series: list[_FieldSeries], parameters: list[Parameter]
) -> dict[StepKey, _StepParameters]:
    """The parameters of each step that has any.

    Recent releases of Code_Aster prefix a parameter with an internal name that no field has. Such a
    parameter is used only if the file has a single result.
    """
    known_owners = {each.name for each in every_series}
    alone = sum(not each.lone for each in every_series) == 1
    by_step: dict[StepKey, _StepParameters] = {}
    for parameter in parameters:
        unclaimed = alone and parameter.owner not in known_owners
        if parameter.owner not in ("", series.name) and not unclaimed:
            continue
        values = _meaningful_values(parameter)
        for key in values.keys() & series.values.keys():
            parameter.used = True
            value = values[key]
            if value is not None:
                by_step[key] = (*by_step.get(key, ()), (parameter.name, value))
    return by_step


def _meaningful_values(parameter: Parameter) -> dict[StepKey, int | float | None]:
    """The values of a parameter, with None in place of each invalid one."""
    values = {key: _if_set(value) for key, value in parameter.values.items()}
    numbers = [value for value in values.values() if value is not None]
    if parameter.name == "NUME_MODE":
        if not all(1 <= number <= MAX_LABEL and number == int(number) for number in numbers):
            return dict.fromkeys(values, _UNKNOWN_MODE)
    elif any(numbers) and all(abs(number) < _MEANINGLESS for number in numbers):
        return dict.fromkeys(values)
    return values


def _if_set(value: float | None) -> float | None:
    if value is None or abs(value) >= _UNSET:
        return None
    return value


def _result(name: str, series: _FieldSeries, parameters: dict[StepKey, _StepParameters]) -> Result:
    keys = sorted(series.values)
    kind = None
    guessed = False
    modes_guessed = False
    if series.lone:
        # The PDT of a lone field is whatever the solver had in memory.
        steps = {NO_STEP: Step(1, parameters=parameters.get(NO_STEP, ()))}
    else:
        values = {key: _if_set(series.values[key]) for key in keys}
        stored = {pair for pairs in parameters.values() for pair in pairs}
        parameter_names = {name for name, _ in stored}
        has_numbers = "NUME_MODE" in parameter_names and ("NUME_MODE", _UNKNOWN_MODE) not in stored
        are_load_cases = not has_numbers and set(values.values()) == {NO_TIME}
        if not are_load_cases:
            kind = analysis.stated(parameter_names)
        if kind is None and has_numbers and set(values.values()) <= {None, NO_TIME}:
            kind = "modal"
        if kind is None:
            kind = analysis.guess(_evidence(name, series, values, parameter_names))
            guessed = kind is not None
        modes_guessed = kind in ("modal", "buckling") and not has_numbers
        steps = {key: _step(key, values[key], parameters.get(key, ()), kind) for key in keys}
    units = (stored.time_unit for stored in series.fields if "INCONNU" not in stored.time_unit)
    return Result(
        name,
        series.mesh,
        kind,
        tuple(steps.values()),
        _fields(series, steps),
        guessed=guessed,
        lone=series.lone,
        time_unit=next(units, ""),
        modes_guessed=modes_guessed,
    )


def _evidence(
    name: str, series: _FieldSeries, values: dict[StepKey, float | None], parameters: set[str]
) -> analysis.AnalysisEvidence:
    known = np.array([value for value in values.values() if value is not None], float)
    return analysis.AnalysisEvidence(name, min(values).order, known, series.fields, parameters)


def _step(
    key: StepKey, value: float | None, parameters: _StepParameters, kind: Analysis | None
) -> Step:
    iteration = None
    if key.iteration != key.order:
        iteration = key.iteration
    step = Step(key.order, iteration, time=value, parameters=parameters)
    if kind not in (None, "static", "transient"):
        step = step_as(step, kind)
    if kind and parameters:
        step = _with_parameters_placed(step)
    return step


def _with_parameters_placed(step: Step) -> Step:
    """Move known parameters, such as `FREQ`, to the attributes of the step."""
    attributes: dict[str, Any] = {}
    others = []
    for name, value in step.parameters:
        if name == "NUME_MODE":
            attributes["mode"] = int(value) or step.mode
        elif name in STEP_PARAMETERS:
            attributes[STEP_PARAMETERS[name]] = float(value)
        else:
            others.append((name, value))
    return replace(step, parameters=tuple(others), **attributes)


def _fields(series: _FieldSeries, steps: dict[StepKey, Step]) -> tuple[Field, ...]:
    """The fields of a result. A MED field at several locations gives one field for each."""
    repeats = Counter(stored.name for stored in series.fields)
    wanted_names = []
    for short_name, stored in series.members:
        if repeats[stored.name] == 1:
            wanted_names.append(short_name)
        else:
            wanted_names.append(f"{short_name}_{LOCATION_KEYWORDS[stored.location]}")
    named = zip(distinct(wanted_names), series.fields, strict=True)
    keys = {step: key for key, step in steps.items()}
    return tuple(_field(name, stored, steps, keys) for name, stored in named)


def _field(
    name: str, stored: StoredField, steps: dict[StepKey, Step], keys: dict[Step, StepKey]
) -> Field:
    def patches(step: Step) -> tuple[Patch, ...]:
        key = keys[step]
        if key not in stored.values:
            raise KeyError(step)
        return stored.patches(key)

    return Field(
        name,
        stored.name,
        stored.location,
        stored.components,
        tuple(steps[key] for key in stored.values),
        patches,
        stored.dtype,
        stored.units,
    )
