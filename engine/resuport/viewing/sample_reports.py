"""The curves and the tables of a path, a wall and a total."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from resuport.errors import CancelledError
from resuport.messages import say
from resuport.model.arrays import Reals
from resuport.model.components import STRESS
from resuport.model.field import Field
from resuport.model.step import Step
from resuport.operations.choices import Envelope
from resuport.operations.pointwise.equivalents import tensor_of
from resuport.operations.pointwise.invariants import Tensors
from resuport.viewing.curves import StepAxis, step_axis
from resuport.viewing.samples import SampledField, Samples

_ALL = " all"
_TRESCA = " Tresca"
_VON_MISES = " von Mises"
_FORCE = " force"
_MOMENT = " moment"
"""The keys of the quantities that are not one component. They start with a space."""

_PARTS_OF_TOTAL = {_FORCE: ("FX", "FY", "FZ"), _MOMENT: ("MX", "MY", "MZ")}
_TITLES = {
    _ALL: say("All components"),
    _TRESCA: say("Tresca"),
    _VON_MISES: say("von Mises"),
    _FORCE: say("Force"),
    _MOMENT: say("Moment"),
}
_MOST_CURVES = 6
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class ReportTable:
    """Numbers under their headings. `names` has one for each row, or none."""

    headings: Sequence[str]
    values: Reals
    names: Sequence[str] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class SampleReport:
    """What is shown of one sampled field, at a `step` or as an `envelope`.

    - `quantities` has the title of each quantity that can be plotted, by its key.
    - `curves` has the values of the plotted `quantity` along `axis`, by name. NaN is no value.
    - `linearised` names the curves that are fitted to the first one.
    - `table` has the few numbers that sum it up, and `details` has every component along `axis`.
    """

    sampled: SampledField
    step: Step
    envelope: Envelope | None
    quantities: Mapping[str, str]
    quantity: str
    unit: str
    axis: StepAxis
    curves: Mapping[str, Reals]
    table: ReportTable | None
    details: ReportTable
    linearised: Sequence[str] = ()

    @property
    def is_over_steps(self) -> bool:
        """Whether the axis is that of the steps. Else it is the distance along the path."""
        return self.axis.variable != "distance"


@dataclass(frozen=True, eq=False)
class Resultant:
    """The force or the moment of a total: its unit vector and its size."""

    is_moment: bool
    direction: Reals
    size: float
    unit: str


@dataclass(frozen=True)
class _Request:
    """The inputs of a report. `values` are the field's at the step, or those of its envelope."""

    samples: Samples
    sampled: SampledField
    quantity: str
    step: Step
    envelope: Envelope | None
    values: Reals
    cancelled: Callable[[], bool]


def report_of(
    samples: Samples,
    sampled: SampledField,
    quantity: str,
    step: Step,
    *,
    enveloped: bool = False,
    cancelled: Callable[[], bool] = lambda: False,
) -> SampleReport:
    """The report of a field. An unknown quantity, or a step of another result, gives a default."""
    if step not in sampled.result.steps:
        step = sampled.field.steps[-1]
    envelope = samples.envelope_of(sampled) if enveloped else None
    if envelope is None:
        values = _values(sampled, step)
    else:
        values = _values(envelope, envelope.field.steps[0])
    kind = None if envelope is None else samples.envelope
    request = _Request(samples, sampled, quantity, step, kind, values, cancelled)
    if samples.kind == "wall":
        return _wall_report(request)
    if samples.kind == "total":
        return _total_report(request)
    return _path_report(request)


def resultants(total: SampledField, step: Step, length: float) -> tuple[Resultant, ...]:
    """The force and the moment of a total that is in the global axes.

    One that is only rounding beside the other is left out. `length` is the size of the model.
    """
    field = total.field
    (values,) = _values(total, step)
    found = []
    for key, names in _PARTS_OF_TOTAL.items():
        vector = _columns(field, values, names)
        size = float(np.linalg.norm(vector))
        if 0 < size < np.inf:
            found.append(Resultant(key == _MOMENT, vector / size, size, _unit(field, names)))
    forces = [each.size / length if each.is_moment and length else each.size for each in found]
    return tuple(
        each for each, force in zip(found, forces, strict=True) if force > _ROUNDING * max(forces)
    )


def _values(sampled: SampledField, step: Step) -> Reals:
    """(nodes, components): the values at a step, with NaN where there is none."""
    shape = (sampled.mesh.node_count, len(sampled.field.components))
    if step not in sampled.field.steps:
        return np.full(shape, np.nan)
    return np.asarray(sampled.field.dense(step, shape[0]), np.float64)


def _columns(field: Field, values: Reals, names: Sequence[str]) -> Reals:
    return values[..., [field.components.index(name) for name in names]]


def _unit(field: Field, names: Sequence[str]) -> str:
    """The unit of some components. It is empty unless they all have the same."""
    units = dict(zip(field.components, field.units, strict=False))
    distinct = {units.get(name, "") for name in names}
    return distinct.pop() if len(distinct) == 1 else ""


def _headings(field: Field) -> list[str]:
    return [_with_unit(name, _unit(field, [name])) for name in field.components]


def _titles(keys: Sequence[str]) -> dict[str, str]:
    return {key: _TITLES.get(key, key) for key in keys}


def _distance_axis(sampled: SampledField) -> StepAxis:
    units = sampled.mesh.units
    assert sampled.mesh_plan.distances is not None
    return StepAxis("distance", sampled.mesh_plan.distances, units.length if units else "")


def _along_path(sampled: SampledField, values: Reals) -> ReportTable:
    places = [_distance_axis(sampled).values, sampled.mesh.coordinates]
    headings = ["distance", "x", "y", "z", *_headings(sampled.field)]
    return ReportTable(headings, np.column_stack([*places, values]))


def _path_report(request: _Request) -> SampleReport:
    """Components against the distance. A path of one point is plotted over the steps."""
    sampled = request.sampled
    field = sampled.field
    keys = list(field.components)
    if 1 < len(keys) <= _MOST_CURVES:
        keys.insert(0, _ALL)
    quantity = request.quantity if request.quantity in keys else keys[0]
    names = field.components if quantity == _ALL else (quantity,)
    axis = _distance_axis(sampled)
    values = request.values
    table = None
    details = _along_path(sampled, values)
    if sampled.mesh.node_count == 1:
        titles = [_with_unit(name, _unit(field, [name])) for name in names]
        table = ReportTable([say("Value")], _columns(field, values, names).T, titles)
        axis, values, details = _over_steps(request)
    return SampleReport(
        sampled=sampled,
        step=request.step,
        envelope=request.envelope,
        quantities=_titles(keys),
        quantity=quantity,
        unit=_unit(field, names),
        axis=axis,
        curves=dict(zip(names, _columns(field, values, names).T, strict=True)),
        table=table,
        details=details,
    )


def _total_report(request: _Request) -> SampleReport:
    field = request.sampled.field
    quantity = _MOMENT if request.quantity == _MOMENT else _FORCE
    parts = {_FORCE: field.components[:3], _MOMENT: field.components[3:]}
    names = parts[quantity]
    axis, history, details = _over_steps(request)

    rows = request.values.reshape(2, 3)
    headings = [name.removeprefix("F") for name in parts[_FORCE]]
    titles = [_with_unit(_TITLES[key], _unit(field, own)) for key, own in parts.items()]
    return SampleReport(
        sampled=request.sampled,
        step=request.step,
        envelope=request.envelope,
        quantities=_titles(list(parts)),
        quantity=quantity,
        unit=_unit(field, names),
        axis=axis,
        curves=dict(zip(names, _columns(field, history, names).T, strict=True)),
        table=ReportTable(headings, rows, titles),
        details=details,
    )


def _with_unit(title: str, unit: str) -> str:
    return say("{title} [{unit}]", title=title, unit=unit) if unit else title


def _over_steps(request: _Request) -> tuple[StepAxis, Reals, ReportTable]:
    """The axis of the steps, the (steps, components) of a field on one node, and their table."""
    sampled = request.sampled
    # The rows are kept, so that a cancelled reading goes on where it stopped.
    rows: dict[Step, Reals] = request.samples.cache.get("history", [sampled], dict)
    for step in sampled.result.steps:
        if request.cancelled():
            raise CancelledError
        if step not in rows:
            rows[step] = _values(sampled, step)[0]
    history = np.array([rows[step] for step in sampled.result.steps])
    axis = step_axis(sampled.result)
    headings = [axis.variable, *_headings(sampled.field)]
    return axis, history, ReportTable(headings, np.column_stack([axis.values, history]))


def _wall_report(request: _Request) -> SampleReport:
    """The stress across a wall, with its membrane part and its linear part.

    An envelope has no curve, as its components come from different steps.
    """
    wall = request.sampled
    field = wall.field
    terms = [name.removeprefix("M_") for name in field.components if name.startswith("M_")]
    membrane = _columns(field, request.values[0], [f"M_{name}" for name in terms])
    bending = _columns(field, request.values, [f"B_{name}" for name in terms])
    keys = [*terms, _TRESCA, _VON_MISES]
    quantity = request.quantity
    if quantity not in keys:
        quantity = terms[int(np.nan_to_num(np.abs(membrane) + np.abs(bending[0])).argmax())]
    report = SampleReport(
        sampled=wall,
        step=request.step,
        envelope=request.envelope,
        quantities=_titles(keys),
        quantity=quantity,
        unit=_unit(field, field.components),
        axis=_distance_axis(wall),
        curves={},
        table=_equivalents_table(field, request.values),
        details=_along_path(wall, request.values),
    )
    profile = request.samples.profile_of(wall)
    if profile is None or request.envelope is not None:
        return report

    axis = _distance_axis(profile)
    shares = (axis.values / axis.values[-1])[:, None]
    linear = membrane + (1 - shares) * bending[0] + shares * bending[1]
    values = _values(profile, request.step)
    scalar = partial(_scalar, terms, quantity)
    curves: dict[str, Reals] = {
        say("Stress"): scalar(_tensor_terms(profile.field, values, terms)),
        say("Membrane"): scalar(np.tile(membrane, (len(shares), 1))),
        say("Membrane + bending"): scalar(linear),
    }
    details = _along_path(profile, values)
    headings = [
        say("{curve}: {quantity}", curve=name, quantity=report.quantities[quantity])
        for name in curves
    ]
    details = ReportTable(
        [*details.headings, *headings], np.column_stack([details.values, *curves.values()])
    )
    return replace(report, axis=axis, curves=curves, details=details, linearised=list(curves)[1:])


def _tensor_terms(field: Field, values: Reals, terms: Sequence[str]) -> Reals:
    """The columns of a stress tensor, which the source may hold under other names."""
    names = tensor_of(field, "stress", plane=len(terms) < len(STRESS))
    if set(terms) <= set(field.components):
        names = tuple(terms)
    return _columns(field, values, names[: len(terms)])


def _scalar(terms: Sequence[str], quantity: str, tensors: Reals) -> Reals:
    """One term, or one equivalent, of each row of (points, terms)."""
    if quantity in terms:
        return tensors[:, terms.index(quantity)]
    whole = np.zeros((len(STRESS), len(tensors)))
    whole[: len(terms)] = tensors.T
    with np.errstate(all="ignore"):
        invariants = Tensors(*whole)
        if quantity == _VON_MISES:
            return invariants.von_mises
        least, _, greatest = invariants.principal_deviators
        tresca: Reals = greatest - least
        return tresca


def _equivalents_table(field: Field, values: Reals) -> ReportTable:
    rows = []
    for ending in ("", "_VMIS"):
        start, end = _columns(field, values, [name + ending for name in ("PM", "PB", "PMB")])
        rows.append([*start, end[-1]])
    headings = ["Pm", "Pb", say("Pm + Pb, A"), say("Pm + Pb, B")]
    return ReportTable(headings, np.array(rows), [_TITLES[_TRESCA], _TITLES[_VON_MISES]])
