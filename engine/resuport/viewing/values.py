"""Read one quantity at one step, for every node or cell of the source mesh."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from resuport.model.arrays import Indices, Mask, Reals, Values
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.step import Step
from resuport.operations.locations.middle_nodes import from_corners
from resuport.operations.subsets.components import with_components
from resuport.viewing.fields import Quantity, ViewField


@dataclass(frozen=True)
class Extreme:
    """A minimum or a maximum, and the position of its node or cell."""

    value: float
    entity: int


@dataclass(frozen=True)
class Extremes:
    """The minimum and the maximum."""

    low: Extreme
    high: Extreme


@dataclass(frozen=True, eq=False)
class Scalars:
    """The values that colour a mesh; NaN where there is none.

    - `drawn` has one value for each node or cell. If `starts` is set, it has one for each node of
      each cell, and those of cell `c` start at `starts[c]`.
    - A cell is drawn with the mean of its Gauss points. Among sub-points, the largest in absolute
      value is used.
    - `low` and `high` are the extremes of each node or cell, over all its points and sub-points.
    - `points` and `sub_points` are the largest counts in any cell.
    - `filled` is `drawn` with the missing middle nodes interpolated; None if none is missing.
    """

    on_nodes: bool
    drawn: Reals
    starts: Indices | None
    low: Reals
    high: Reals
    points: int
    sub_points: int
    scrambled: bool
    filled: Reals | None = None
    is_direction: bool = False
    """A principal direction has no sign and so no plain mean: a cell's first point is drawn."""

    def extremes(self, among: Mask | None = None) -> Extremes | None:
        """The extremes over the marked nodes or cells; None if none has a value."""
        valid = np.isfinite(self.low) & np.isfinite(self.high)
        if among is not None:
            valid &= among
        if not valid.any():
            return None
        lowest = int(np.where(valid, self.low, np.inf).argmin())
        highest = int(np.where(valid, self.high, -np.inf).argmax())
        return Extremes(
            Extreme(float(self.low[lowest]), lowest), Extreme(float(self.high[highest]), highest)
        )

    @property
    def has_infinite(self) -> bool:
        """Whether a value is infinite. Its node or cell is left out of the extremes."""
        return bool(np.isinf(self.low).any() or np.isinf(self.high).any())

    def above(self, threshold: float) -> Mask:
        """The nodes or cells with a value above the threshold at one point or more."""
        return self.high > threshold

    def below(self, threshold: float) -> Mask:
        """The nodes or cells with a value below the threshold at one point or more."""
        return self.low < threshold

    def slot_of(self, extreme: Extreme) -> int | None:
        """The rank, in its cell, of the node that has an extreme.

        Only for a field at cell nodes.
        """
        if self.starts is None:
            return None
        own = self.drawn[self.starts[extreme.entity] : self.starts[extreme.entity + 1]]
        slots = np.flatnonzero(own == extreme.value).tolist()
        return next(iter(slots), None)


@dataclass(frozen=True)
class Interval:
    """The lower and upper limits of some values."""

    low: float
    high: float


def _patches(field: Field, step: Step) -> tuple[Patch, ...]:
    if step not in field.steps:
        return ()
    return field.patches(step)


def read_scalars(shown: ViewField, key: str, step: Step) -> Scalars:
    """Read one of the field's `quantities` at a step."""
    field = shown.scalar(key, [step])
    patches = _patches(field, step)
    scalars = _blank_scalars(field, shown.mesh, patches)
    for patch in patches:
        for entities, values in patch.chunks(len(shown.field.components)):
            with np.errstate(all="ignore"):
                _fill(scalars, entities, values)
    if field.location not in ("nodes", "cell_nodes"):
        return scalars
    return replace(scalars, filled=from_corners(shown.mesh, scalars.drawn, scalars.starts))


def main_component(shown: ViewField, step: Step) -> Quantity:
    """The component that best represents a field. It is never a derived quantity.

    For a vector or a stress tensor, it is the component with the largest absolute value at `step`.
    """
    stored = [each for each in shown.quantities() if not each.derived]
    names = shown.vector or shown.stress
    if not names or shown.field.is_complex:
        return next((each for each in stored if each.key == "VMIS"), stored[0])
    largest = np.zeros(len(names))
    for patch in _patches(with_components(shown.field, names), step):
        for _, values in patch.chunks(len(shown.field.components)):
            for rank in range(len(names)):
                largest[rank] = np.fmax.reduce(
                    np.abs(values[..., rank]), None, initial=largest[rank]
                )
    return shown.quantity(names[int(largest.argmax())])


def running_intervals(shown: ViewField, key: str, among: Mask | None) -> Iterator[Interval | None]:
    """Yield, after each step, the interval of a quantity so far over the marked nodes or cells.

    The last interval covers all the steps. To cancel, stop iterating.
    """
    field = shown.scalar(key, shown.field.steps)
    low = np.inf
    high = -np.inf
    for step in field.steps:
        for patch in field.patches(step):
            for entities, values in patch.chunks(len(shown.field.components)):
                if among is not None:
                    values = values[among[entities]]
                finite = values[np.isfinite(values)]
                if finite.size:
                    low = min(low, float(finite.min()))
                    high = max(high, float(finite.max()))
        if low <= high:
            yield Interval(low, high)
        else:
            yield None


def _entity_count(field: Field, mesh: Mesh) -> int:
    if field.location == "nodes":
        return mesh.node_count
    return mesh.cell_count


def _blank_scalars(field: Field, mesh: Mesh, patches: tuple[Patch, ...]) -> Scalars:
    on_nodes = field.location == "nodes"
    count = _entity_count(field, mesh)
    starts = None
    size = count
    if field.location == "cell_nodes":
        node_counts = [block.cell_type.node_count for block in mesh.blocks]
        starts = np.append(0, np.cumsum(np.repeat(node_counts, np.diff(mesh.offsets))))
        size = int(starts[-1])
    return Scalars(
        on_nodes,
        drawn=np.full(size, np.nan),
        starts=starts,
        low=np.full(count, np.nan),
        high=np.full(count, np.nan),
        points=max((patch.points for patch in patches), default=1),
        sub_points=max((patch.sub_points for patch in patches), default=1),
        scrambled=any(patch.scrambled for patch in patches),
        is_direction=field.components[0].startswith("VECT_"),
    )


def _fill(scalars: Scalars, entities: Indices, values: Values) -> None:
    # Use the shape (sub-points, points, entities), so that each reduction runs along whole rows.
    table = np.ascontiguousarray(values[..., 0].T, np.float64)
    # fmin and fmax ignore NaN, so a point with no value does not hide the other points.
    least: Reals = np.fmin.reduce(table)
    most: Reals = np.fmax.reduce(table)
    scalars.low[entities] = np.fmin.reduce(least)
    scalars.high[entities] = np.fmax.reduce(most)
    by_point = np.where(-least > most, least, most)
    if scalars.starts is None:
        scalars.drawn[entities] = by_point[0] if scalars.is_direction else by_point.mean(axis=0)
        return
    starts = scalars.starts[entities]
    node_counts = scalars.starts[entities + 1] - starts
    for slot, column in enumerate(by_point):
        has_slot = slot < node_counts
        scalars.drawn[starts[has_slot] + slot] = column[has_slot]


def read_vectors(shown: ViewField, step: Step) -> Values:
    """The vector of each node or cell, in single precision; 0 where there is no value.

    A cell with several points gets their mean. The vectors are complex if the field is complex.
    """
    return _zero_where_unknown(_vector_axes(shown, step))


def read_motion(shown: ViewField, step: Step) -> Values:
    """The displacement of each node. A middle node with no value moves with its corners."""
    axes = _vector_axes(shown, step)
    for axis in axes:
        filled = from_corners(shown.mesh, axis)
        if filled is not None:
            axis[:] = filled
    return _zero_where_unknown(axes)


def _zero_where_unknown(axes: Values) -> Values:
    axes[~np.isfinite(axes)] = 0
    return axes.T


def _vector_axes(shown: ViewField, step: Step) -> Values:
    """The vectors, with the shape (3, nodes or cells); NaN where there is no value."""
    field = with_components(shown.field, shown.vector)
    dtype: type[np.inexact[Any]] = np.float32
    if field.is_complex:
        dtype = np.complex64
    vectors = np.zeros((3, _entity_count(field, shown.mesh)), dtype)
    vectors[: len(field.components)] = np.nan
    for patch in _patches(field, step):
        for entities, values in patch.chunks(len(field.components)):
            with np.errstate(all="ignore"):
                if patch.points * patch.sub_points > 1:
                    values = values.mean(axis=(1, 2), keepdims=True)
                for axis in range(len(field.components)):
                    vectors[axis, entities] = values[:, 0, 0, axis]
    return vectors
