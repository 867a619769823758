"""One quantity over the steps: its extremes, or its values at a few nodes or cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from resuport.model.arrays import Indices, Mask, Reals
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.operations.subsets.entities import in_both
from resuport.planning.compute.derivations import Derivation
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.viewing.fields import Quantity, preview_fields, variant_of

_STEPS_AT_ONCE = 128
"""How many steps are planned together. The first values are read after the first batch."""


@dataclass(frozen=True, eq=False)
class StepAxis:
    """The x axis of a plot over steps.

    `variable` is an attribute of `Step`. If it is empty, the steps are counted from 1. `values` has
    one value for each step, in increasing order.
    """

    variable: str
    values: Reals
    unit: str = ""

    def is_like(self, other: StepAxis) -> bool:
        """Whether the two have the same variable, unit and values."""
        has_same_title = self.variable == other.variable and self.unit == other.unit
        return has_same_title and np.array_equal(self.values, other.values)


def step_axis(result: Result) -> StepAxis:
    """The axis for a result: the first variable, in the list below, that always increases."""
    variables = ["mode", "time", "frequency", "load_factor", "angle", "order"]
    for variable in variables:
        values = np.array([getattr(step, variable) for step in result.steps], np.float64)
        if np.isfinite(values).all() and (np.diff(values) > 0).all():
            unit = result.time_unit if variable == "time" else ""
            return StepAxis(variable, values, unit)
    return StepAxis("", np.arange(1.0, len(result.steps) + 1))


@dataclass(frozen=True, eq=False)
class CurveRequest:
    """What to plot over the steps of a result.

    - `field` is a stored or a computable field. `variant` is the ending of its name, like `_SUP`.
    - `quantity` is the key of a `Quantity`. An unknown key gives the default quantity.
    - `places` are positions of nodes, or of cells for a field on cells. If there is none, the
      minimum and the maximum over the region are plotted.
    """

    resolved: ResolvedSelection
    result: Result
    field: Field | Derivation
    quantity: str = ""
    variant: str = ""
    places: Sequence[int] = ()

    @property
    def on_nodes(self) -> bool:
        """Whether the places are nodes."""
        return self.field.location == "nodes"

    @property
    def mesh(self) -> Mesh:
        """The source mesh."""
        assert self.resolved.entry is not None
        return self.resolved.entry.mesh


@dataclass(frozen=True)
class Peak:
    """The value that is largest in absolute value, with its step's rank and its node or cell."""

    value: float
    rank: int
    entity: int


class Curves:
    """The curves of a request. `read_next` fills them, from the first step to the last.

    - `lows` and `highs` have the shape (curves, steps), with NaN where there is no value.
    - There is one curve for each place, or a single curve if there is no place.
    - At a node, the low and the high are equal. In a cell, they are the extremes of its points.
    - `name`, `quantity` and `captions` are set once a step with values has been read.
    """

    def __init__(self, request: CurveRequest) -> None:
        self.request = request
        shape = (max(1, len(request.places)), len(request.result.steps))
        self.lows = np.full(shape, np.nan)
        self.highs = np.full(shape, np.nan)
        self.steps_read = 0
        self.name = request.field.name
        self.quantity: Quantity | None = None
        self.captions: list[str] = []
        self.peak: Peak | None = None
        self._curve_of = {place: curve for curve, place in enumerate(request.places)}
        self._scalars = self._scalar_at_each_step()

    @property
    def is_complete(self) -> bool:
        """Whether every step has been read."""
        return self.steps_read == len(self.request.result.steps)

    def read_next(self) -> None:
        """Read one more step. Raises `SelectionError` if the field cannot be computed."""
        scalar = next(self._scalars)
        if scalar is not None:
            self._read(scalar, self.steps_read)
        self.steps_read += 1

    def _scalar_at_each_step(self) -> Iterator[Field | None]:
        """For each step, a field that holds the quantity; None if the step has no value."""
        steps = self.request.result.steps
        wanted = _wanted_entities(self.request)
        for start in range(0, len(steps), _STEPS_AT_ONCE):
            batch = steps[start : start + _STEPS_AT_ONCE]
            scalar = self._scalar(batch, wanted)
            held = {}
            if scalar is not None:
                held = dict.fromkeys(scalar.steps, scalar)
            yield from map(held.get, batch)

    def _scalar(self, steps: Sequence[Step], wanted: Mask | None) -> Field | None:
        request = self.request
        if request.on_nodes:
            fields = preview_fields(
                request.resolved, request.result, request.field, steps, nodes=wanted
            )
        else:
            fields = preview_fields(
                request.resolved, request.result, request.field, steps, cells=wanted
            )
        shown = variant_of(fields, request.field.name, request.variant)
        if shown is None:
            return None
        self.name = shown.field.name
        self.quantity = shown.quantity(request.quantity)
        self.captions = shown.origin.captions(shown.ending, shown.field.location)
        return shown.scalar(self.quantity.key, steps)

    def _read(self, scalar: Field, rank: int) -> None:
        width = _stored_width(self.request.field)
        for patch in scalar.patches(self.request.result.steps[rank]):
            for entities, values in patch.chunks(width):
                self._take_in(entities, values.reshape(len(entities), -1), rank)

    def _take_in(self, entities: Indices, table: Reals, rank: int) -> None:
        """Add values to the curves. As in the view, skip a node or cell with a non-finite value."""
        if not np.isfinite(table).all():
            is_sound = np.isfinite(table).all(axis=1)
            entities = entities[is_sound]
            table = table[is_sound]
        if not len(entities):
            return
        if self._curve_of:
            curves = [self._curve_of[entity] for entity in entities.tolist()]
            self.lows[curves, rank] = table.min(axis=1)
            self.highs[curves, rank] = table.max(axis=1)
        else:
            self.lows[0, rank] = np.fmin(self.lows[0, rank], table.min())
            self.highs[0, rank] = np.fmax(self.highs[0, rank], table.max())
        row, point = divmod(int(np.abs(table).argmax()), table.shape[1])
        value = float(table[row, point])
        if self.peak is None or abs(value) > abs(self.peak.value):
            self.peak = Peak(value, rank, int(entities[row]))


def _stored_width(field: Field | Derivation) -> int:
    """The number of stored components that are read, which sets the size of the chunks."""
    if isinstance(field, Derivation):
        return len(field.source.components)
    return len(field.components)


def _wanted_entities(request: CurveRequest) -> Mask | None:
    if not request.places:
        return _valued_entities(request.resolved, on_nodes=request.on_nodes)
    count = request.mesh.node_count if request.on_nodes else request.mesh.cell_count
    wanted = np.zeros(count, bool)
    wanted[list(request.places)] = True
    return wanted


def _valued_entities(resolved: ResolvedSelection, *, on_nodes: bool) -> Mask | None:
    """The nodes or cells in both the cut and the region; None if that is all of them, or none."""
    kept = None
    cut = resolved.cut
    if cut is not None and on_nodes:
        kept = np.zeros(cut.source.node_count, bool)
        kept[cut.nodes] = True
    elif cut is not None:
        kept = cut.cells
    valued = in_both(kept, resolved.region.nodes if on_nodes else resolved.region.cells)
    if valued is None or valued.all() or not valued.any():
        return None
    return valued


def few_valued_places(resolved: ResolvedSelection, most: int, *, on_nodes: bool) -> list[int]:
    """The nodes or cells in the region and the cut; an empty list if there are more than `most`."""
    valued = _valued_entities(resolved, on_nodes=on_nodes)
    if valued is None or np.count_nonzero(valued) > most:
        return []
    places: list[int] = np.flatnonzero(valued).tolist()
    return places
