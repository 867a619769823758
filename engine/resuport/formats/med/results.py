"""Results put back together from a MED file's loose fields and parameters."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from resuport.formats.med import analysis, shell_stress
from resuport.formats.med.container import Node
from resuport.formats.med.field_reader import Stamp, StoredField
from resuport.formats.med.mesh_reader import step_key
from resuport.formats.med.tables import STEP_PARAMETERS
from resuport.model.field import LOCATION_KEYWORDS, Field
from resuport.model.naming import distinct
from resuport.model.quantities import is_symbolic
from resuport.model.result import LONE_RESULT, Result, step_as
from resuport.model.step import Step

_NO_STEP = (-1, -1)
_UNSET = 1e300


@dataclass
class Parameter:
    """A scalar over steps. `owner` is the result that its stored name starts with, if it follows that habit."""

    name: str
    owner: str
    values: dict[tuple[int, int], int | float]
    used: bool = False


def read_parameters(root: Node) -> list[Parameter]:
    parameters = []
    for node in root.children("NUM_DATA"):
        values = {
            step_key(step): value
            for step in node.children()
            if (value := step.number("VAL")) is not None
        }
        owned = bool(node.name[8:]) and node.name[8:] == node.text("DES")
        parameters.append(
            Parameter(
                node.name[8:] if owned else node.name, node.name[:8].rstrip("_ ") * owned, values
            )
        )
    return parameters


@dataclass
class _Series:
    """Fields that agree on the time of each step."""

    name: str
    mesh: str
    lone: bool
    values: dict[tuple[int, int], float | None] = field(default_factory=dict)
    members: list[tuple[str, StoredField]] = field(default_factory=list)

    def accepts(self, stored: StoredField) -> bool:
        return self.lone or all(
            self.values.get(stamp[:2], stamp.value) == stamp.value for stamp in stored.patches
        )


def assemble(
    fields: Sequence[StoredField],
    parameters: list[Parameter],
    dimensions: Mapping[str, int],
    by_aster: bool,
) -> tuple[Result, ...]:
    sorted_series: dict[tuple[str, str, bool], list[_Series]] = defaultdict(list)
    prefixes = {stored.name[:8] for stored in fields if _is_solver_name(stored.name, by_aster)}
    for stored in fields:
        prefix, name = _split_name(stored.name, prefixes)
        lone = all(stamp[:2] == _NO_STEP for stamp in stored.patches)
        key = (LONE_RESULT if lone else prefix or stored.mesh, stored.mesh, lone)
        series = next((series for series in sorted_series[key] if series.accepts(stored)), None)
        if series is None:
            sorted_series[key].append(series := _Series(*key))
        series.values.update({stamp[:2]: stamp.value for stamp in stored.patches})
        series.members.append((name, stored))
    found = sorted(
        (series for group in sorted_series.values() for series in group),
        key=lambda series: series.lone,
    )
    owners = {series.name for series in found}
    results = []
    for name, series in zip(distinct(series.name for series in found), found, strict=True):
        # Recent releases name a parameter after an internal name that no field shows. It is placed only if one
        # result alone can own it.
        alone = sum(not other.lone for other in found) == 1
        own = [
            p
            for p in parameters
            if p.owner in ("", series.name) or (alone and p.owner not in owners)
        ]
        results.append(_result(name, series, own, dimensions[series.mesh], by_aster))
    return tuple(results)


def _is_solver_name(stored: str, by_aster: bool) -> bool:
    """Whether a name is plainly a result's, padded to eight characters, and then a field's."""
    rest = stored[8:].rstrip("_")
    padded = stored[6:8] == "__" and re.fullmatch(r"[A-Z][A-Z0-9_]{3,}", rest)
    located = by_aster and re.match(r"[A-Z0-9]{4}_(NOEU|ELNO|ELGA|ELEM)", rest)
    return bool(stored[:8].strip("_") and (is_symbolic(rest) or padded or located))


def _split_name(stored: str, prefixes: set[str]) -> tuple[str, str]:
    """`RESU____DEPL` is field DEPL of result RESU. Other names belong to no named result."""
    if stored[:8] in prefixes and stored[8:].rstrip("_"):
        return stored[:8].rstrip("_"), stored[8:].rstrip("_")
    return "", (stored.rstrip("_") or stored) if len(stored) == 32 else stored


def _result(
    name: str, series: _Series, parameters: list[Parameter], dimension: int, by_aster: bool
) -> Result:
    steps = {key: _step(key, series, parameters) for key in sorted(series.values)}
    known = {name for step in steps.values() for name, _ in step.parameters}
    kind = None if series.lone else analysis.stated(known)
    guessed = kind is None and not series.lone
    if guessed:
        kind = analysis.guess(name, list(steps.values()), _fields(series, steps), known)
    if kind:
        steps = {key: _with_parameters(step_as(step, kind)) for key, step in steps.items()}
    fields = _fields(series, steps)
    layered = {
        patch.cell_type
        for _, stored in series.members
        for patches in stored.patches.values()
        for patch in patches
        if patch.cell_type and patch.sub_points > 1 and stored.location == "gauss_points"
    }
    if layered or by_aster or any(name != stored.name for name, stored in series.members):
        fields = shell_stress.marked(fields, layered, dimension)
    unit = next(
        (unit for _, stored in series.members if "INCONNU" not in (unit := stored.time_unit)), ""
    )
    return Result(
        name,
        series.mesh,
        kind,
        tuple(steps.values()),
        tuple(fields),
        guessed and bool(kind),
        series.lone,
        None,
        unit,
    )


def _step(key: tuple[int, int], series: _Series, parameters: list[Parameter]) -> Step:
    found = []
    for parameter in parameters:
        if key in parameter.values:
            parameter.used = True
            found += [(parameter.name, parameter.values[key])] * (
                abs(parameter.values[key]) < _UNSET
            )
    if series.lone:
        # The PDT of a lone field is whatever the solver had in memory.
        return Step(1, parameters=tuple(found))
    value = series.values[key]
    time = None if value is None else float(value)
    return Step(key[0], None if key[1] == key[0] else key[1], time, parameters=tuple(found))


def _with_parameters(step: Step) -> Step:
    """Move to the step's own attributes the parameters that it has a place for."""
    changes: dict[str, Any] = {}
    others = []
    for name, value in step.parameters:
        attribute = STEP_PARAMETERS.get(name)
        if attribute is None:
            others.append((name, value))
        else:
            changes[attribute] = int(value) if attribute == "mode" else float(value)
    return replace(step, parameters=tuple(others), **changes)


def _fields(series: _Series, steps: dict[tuple[int, int], Step]) -> list[Field]:
    repeats = Counter(stored.name for _, stored in series.members)
    names = distinct(
        name if repeats[stored.name] == 1 else f"{name}_{LOCATION_KEYWORDS[stored.location]}"
        for name, stored in series.members
    )
    fields = []
    for name, (_, stored) in zip(names, series.members, strict=True):
        stamps: list[Stamp] = sorted(stored.patches, key=lambda stamp: stamp[:2])
        patches = {steps[stamp[:2]]: tuple(stored.patches[stamp]) for stamp in stamps}
        fields.append(
            Field(
                name,
                stored.name,
                stored.location,
                stored.components,
                tuple(patches),
                patches.__getitem__,
                stored.dtype,
                stored.units,
            )
        )
    return fields
