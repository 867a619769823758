"""One component of a field at one step, laid over the source mesh."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resuport import Field, Mesh, Step
from resuport.frontend import Bundle, Indices, Mask, Patch, Reals, Values, bundles
from resuport_gui.preview.skin import Surface

MAGNITUDE, VON_MISES = " magnitude", " von Mises"


def shown_components(field: Field, plane: bool) -> list[str]:
    first = bundles(field.components, plane=plane)[0]
    if first.kind == "vector":
        return [MAGNITUDE, *field.components]
    if first.name == "stress" and not field.is_complex:
        return [VON_MISES, *field.components]
    return list(field.components)


@dataclass(frozen=True)
class Extreme:
    value: float
    entity: int


@dataclass(frozen=True, eq=False)
class Scalars:
    """`drawn` has a value per node or cell or, if `starts` is set, per node of each cell; NaN where there is none.

    `low` and `high` hold each entity's own extremes, over all its points. `sub_points` is the most that a cell has.
    """

    on_nodes: bool
    drawn: Reals
    starts: Indices | None
    low: Reals
    high: Reals
    sub_points: int
    scrambled: bool

    def at(self, surface: Surface) -> Reals:
        if self.on_nodes:
            return self.drawn[surface.nodes]
        if not len(self.drawn):
            return np.full(len(surface.cells), np.nan)
        values: Reals = self.drawn[
            surface.cells if self.starts is None else self.starts[surface.cells] + surface.slots
        ]
        return np.where(surface.cells < 0, np.nan, values)

    def extremes(self, among: Mask | None) -> tuple[Extreme, Extreme] | None:
        valid = np.isfinite(self.low) & np.isfinite(self.high)
        valid = valid if among is None else valid & among
        if not valid.any():
            return None
        lowest, highest = (
            int(np.where(valid, self.low, np.inf).argmin()),
            int(np.where(valid, self.high, -np.inf).argmax()),
        )
        return Extreme(float(self.low[lowest]), lowest), Extreme(float(self.high[highest]), highest)


def _lead(field: Field) -> Bundle:
    """The field's first vector or tensor. A derived value is asked for only where its missing terms are zero."""
    return bundles(field.components, plane=True)[0]


def _derived(values: Values, field: Field, component: str) -> Reals:
    """Complex values are shown by their modulus."""
    if component not in (MAGNITUDE, VON_MISES):
        column = values[..., field.components.index(component)]
        return np.asarray(np.abs(column) if field.is_complex else column, np.float64)
    terms = [0.0 if slot is None else values[..., slot] * 1.0 for slot in _lead(field).slots]
    if component == MAGNITUDE:
        return np.asarray(np.sqrt(sum(np.abs(term) ** 2 for term in terms)), np.float64)
    xx, yy, zz, xy, xz, yz = terms
    return np.asarray(
        np.sqrt(
            ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy**2 + xz**2 + yz**2)
        )
    )


def _patches(field: Field, step: Step) -> Iterator[Patch]:
    return iter(field.patches(step) if step in field.steps else ())


def read_scalars(
    mesh: Mesh,
    field: Field,
    step: Step,
    component: str,
    sub_point: int | None,
    origins: Indices | None,
) -> Scalars:
    """With no sub-point chosen, each point shows its value of greatest size.

    `origins` gives the source position of each entity, for a field on the planned mesh.
    """
    on_nodes = field.location == "nodes"
    count, starts = mesh.node_count if on_nodes else mesh.cell_count, None
    if field.location == "cell_nodes":
        sizes = np.repeat(
            [block.cell_type.node_count for block in mesh.blocks], np.diff(mesh.offsets)
        )
        starts = np.append(0, np.cumsum(sizes))
    drawn, low, high = (
        np.full(size, np.nan) for size in (count if starts is None else starts[-1], count, count)
    )
    sub_points, scrambled = 1, False
    slots = (
        set(_lead(field).slots) - {None}
        if component[0] == " "
        else {field.components.index(component)}
    )
    for patch in _patches(field, step):
        sub_points, scrambled = max(sub_points, patch.sub_points), scrambled or patch.scrambled
        if not patch.absent.isdisjoint(slots) or 1 < patch.sub_points < (sub_point or 1):
            continue
        for entities, values in patch.chunks(len(field.components)):
            where = entities if origins is None else origins[entities]
            with np.errstate(all="ignore"):
                layers = (
                    slice(sub_point - 1, sub_point)
                    if sub_point and patch.sub_points > 1
                    else slice(None)
                )
                table = np.ascontiguousarray(_derived(values[:, :, layers], field, component).T)
                least, most = table.min(axis=0), table.max(axis=0)
                by_point = np.where(-least > most, least, most)
                low[where], high[where], means = (
                    least.min(axis=0),
                    most.max(axis=0),
                    by_point.mean(axis=0),
                )
            if starts is None:
                drawn[where] = means
                continue
            # A cell that is written without its last nodes shows its mean there.
            for slot in range(int((starts[where + 1] - starts[where]).max())):
                own = starts[where] + slot < starts[where + 1]
                drawn[starts[where[own]] + slot] = (
                    by_point[slot] if slot < patch.points else means
                )[own]
    return Scalars(on_nodes, drawn, starts, low, high, sub_points, scrambled)


def motion_field(fields: tuple[Field, ...]) -> Field | None:
    """The displacement of a result. Reactions and velocities have the same components, so the name decides."""
    vectors = [
        field for field in fields if field.location == "nodes" and _lead(field).kind == "vector"
    ]
    named = [
        field for field in vectors if any(word in field.name.upper() for word in ("DEPL", "DISP"))
    ]
    return min(named, key=lambda field: len(field.name), default=None)


def read_motion(mesh: Mesh, field: Field, step: Step) -> Values:
    """(nodes, 3), complex if the field is; 0 where there is no value."""
    motion = np.zeros((3, mesh.node_count), np.complex64 if field.is_complex else np.float32)
    for patch in _patches(field, step):
        for entities, values in patch.chunks(len(field.components)):
            for axis, slot in zip(motion, _lead(field).slots, strict=True):
                with np.errstate(all="ignore"):
                    axis[entities] = 0 if slot is None else values[:, 0, 0, slot]
    motion[~np.isfinite(motion)] = 0
    return motion.T
