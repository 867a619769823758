"""The extreme of each value over the steps, and the order number at which it occurs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, Mask, Reals, Values
from resuport.model.cells import CellType
from resuport.model.field import Field, Patch, rows_by_absent
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.operations.choices import ORDER_PROVENANCE, ORDER_SUFFIX, Envelope
from resuport.operations.extremes import EXTREME_WORDS, refuse_complex
from resuport.operations.notices import FieldWithNotices
from resuport.operations.renaming import with_provenance, with_suffix

ENVELOPE_STEP = Step(1)
"""The one step of an envelope. It has no time."""

_BEATS: dict[Envelope, Callable[[Values, Values], Mask]] = {
    "max": lambda new, old: new > old,
    "min": lambda new, old: new < old,
    "absmax": lambda new, old: np.abs(new) > np.abs(old),
}
_NO_RANK = -1

_SUMS_AT_ONCE = 1 << 16
"""The values per block of combinations. It is small, so that they stay in the processor's cache."""


class LoadCases(NamedTuple):
    """The load cases of which the steps of a field are sums.

    - `field` has one step for each, with the same patches as the sums.
    - `factors` is (sums, load cases).
    - `are_made_whole` is true if reading any row of a case makes all its rows, as for a mean.
    """

    field: Field
    factors: Reals
    are_made_whole: bool


@dataclass(frozen=True)
class _PointLayout:
    """The cell type and the points of a patch. Patches of one shape share a table of extremes."""

    cell_type: CellType | None
    points: int
    sub_points: int
    positions: bytes

    @classmethod
    def of(cls, patch: Patch) -> _PointLayout:
        positions = b""
        if patch.rule is not None:
            positions = patch.rule.reference_nodes.tobytes() + patch.rule.points.tobytes()
        return cls(patch.cell_type, patch.points, patch.sub_points, positions)


@dataclass(frozen=True)
class _Extremes:
    """The extremes on the entities of one shape, and the rank of the step of each."""

    values: Values
    ranks: Indices


def envelope(
    field: Field, kind: Envelope, load_cases: LoadCases | None = None
) -> list[FieldWithNotices]:
    """The extremes as a field of one step, then their order numbers as the field `NAME_ORDRE`.

    Of equal extremes, the first counts. A value that is NaN at some step has NaN as its
    extreme. One step is read at a time, unless the steps are sums of `load_cases`.
    """
    refuse_complex(field, "envelope")
    enveloper = _EnvelopeBuilder(field, kind, load_cases)
    note = f"{kind.upper()} OVER {len(field.steps)} STEPS"
    extremes = replace(
        with_provenance(field, note),
        steps=(ENVELOPE_STEP,),
        patches=lambda _: enveloper.value_patches,
        same_layout=None,
    )
    orders = replace(
        with_suffix(extremes, ORDER_SUFFIX),
        patches=lambda _: enveloper.order_patches,
        dtype=np.dtype(np.float64),
        units=(),
        provenance=f"{ORDER_PROVENANCE} {note}",
    )
    notice = _notice(field.label, orders.name, kind, len(field.steps), (field.name,))
    return [FieldWithNotices(extremes, (notice,)), FieldWithNotices(orders)]


def _notice(
    label: str, orders: str, kind: Envelope, steps: int, field_names: tuple[str, ...]
) -> Notice:
    message = say_count(
        steps,
        "{field} is the {extreme} of each component over {count:,} step, and {orders} the order "
        "number at which it occurs.",
        "{field} is the {extreme} of each component over {count:,} steps, and {orders} the "
        "order number at which it occurs. Its values may come from different steps.",
        field=label,
        extreme=EXTREME_WORDS[kind],
        orders=orders,
    )
    return Notice("envelope", steps, message, loss=False, field_names=field_names)


def with_one_envelope_notice(notices: Sequence[Notice], kind: Envelope) -> list[Notice]:
    """The notices, with those of envelopes over the same number of steps merged into one."""
    kept = []
    by_count: dict[int, list[Notice]] = {}
    for notice in notices:
        if notice.kind == "envelope":
            by_count.setdefault(notice.count, []).append(notice)
        else:
            kept.append(notice)
    for steps, alike in by_count.items():
        if len(alike) == 1:
            kept += alike
            continue
        names = tuple(dict.fromkeys(name for notice in alike for name in notice.field_names))
        label = say("Each of {names}", names=listed(names))
        orders = say("its field that ends in {ending}", ending=ORDER_SUFFIX)
        kept.append(_notice(label, orders, kind, steps, names))
    return kept


class _EnvelopeBuilder:
    def __init__(self, field: Field, kind: Envelope, load_cases: LoadCases | None) -> None:
        self._kind = kind
        self._load_cases = load_cases
        self._field = field
        self._beats = _BEATS[kind]
        self._orders = np.array([*(step.order for step in field.steps), 0], np.float64)
        self._extremes = cache(self._sweep)

        by_shape: dict[_PointLayout, list[Patch]] = {}
        for patch in field.layouts():
            by_shape.setdefault(_PointLayout.of(patch), []).append(patch)
        self._entities = {shape: _union(patches) for shape, patches in by_shape.items()}
        self._refuse_changing_points()

        self.value_patches: tuple[Patch, ...] = ()
        self.order_patches: tuple[Patch, ...] = ()
        for shape, patches in by_shape.items():
            self._add_patches(shape, patches)

    def _refuse_changing_points(self) -> None:
        every = np.concatenate(list(self._entities.values()))
        if len(self._entities) > 1 and len(np.unique(every)) < len(every):
            message = say(
                "{field} has no envelope: the points of some cells change from step to step",
                field=self._field.label,
            )
            raise SelectionError(message, "envelope")

    def _add_patches(self, shape: _PointLayout, layouts: list[Patch]) -> None:
        entities = self._entities[shape]
        values = replace(
            layouts[0],
            entities=entities,
            read=lambda rows: self._extremes()[shape].values[rows],
        )
        orders = replace(
            values,
            read=lambda rows: self._orders[self._extremes()[shape].ranks[rows]],
        )
        if len({patch.absent for patch in layouts}) == 1:
            self.value_patches += (values,)
            self.order_patches += (orders,)
            return
        lacking = _always_lacking(entities, layouts, len(self._field.components))
        for absent, rows in rows_by_absent(lacking).items():
            self.value_patches += (replace(values.take(rows), absent=absent),)
            self.order_patches += (replace(orders.take(rows), absent=absent),)

    def _sweep(self) -> dict[_PointLayout, _Extremes]:
        width = len(self._field.components)
        rank_type = np.min_scalar_type(-len(self._field.steps))
        tables = {}
        for shape, entities in self._entities.items():
            size = (len(entities), shape.points, shape.sub_points, width)
            values = np.zeros(size, self._field.dtype)
            tables[shape] = _Extremes(values, np.full(size, _NO_RANK, rank_type))
        if self._load_cases is not None:
            self._take_in_sums(self._load_cases, tables)
            return tables
        for rank, step in enumerate(self._field.steps):
            for patch in self._field.patches(step):
                self._take_in(patch, rank, tables[_PointLayout.of(patch)])
        return tables

    def _take_in_sums(self, cases: LoadCases, tables: dict[_PointLayout, _Extremes]) -> None:
        """Fill the tables from the load cases. Each value of a load case is read once."""
        by_case = []
        for step in cases.field.steps:
            patches = cases.field.patches(step)
            if cases.are_made_whole:
                patches = tuple(
                    replace(each, read=np.array(each.values()).__getitem__) for each in patches
                )
            by_case.append(patches)
        for alike in zip(*by_case, strict=True):
            patch = alike[0]
            shape = _PointLayout.of(patch)
            for part in patch.slices(len(self._field.components) * len(alike)):
                values = np.stack([each.read(part) for each in alike])
                extremes, ranks = _extreme_sums(values, cases.factors, self._kind)
                ranks[..., sorted(patch.absent)] = _NO_RANK
                rows = np.searchsorted(self._entities[shape], patch.entities[part])
                tables[shape].values[rows] = extremes
                tables[shape].ranks[rows] = ranks

    def _take_in(self, patch: Patch, rank: int, table: _Extremes) -> None:
        all_entities = self._entities[_PointLayout.of(patch)]
        for part in patch.slices(len(self._field.components)):
            rows: slice | Indices = part
            if len(patch) < len(all_entities):
                rows = np.searchsorted(all_entities, patch.entities[part])
            new = patch.read(part)
            old = table.values[rows]
            ranks = table.ranks[rows]
            first_nan = np.isnan(new) & ~np.isnan(old)
            wins = self._beats(new, old) | first_nan | (ranks == _NO_RANK)
            wins[..., sorted(patch.absent)] = False
            table.values[rows] = np.where(wins, new, old)
            table.ranks[rows] = np.where(wins, rank, ranks)


def _extreme_sums(values: Values, factors: Reals, kind: Envelope) -> tuple[Values, Indices]:
    """The extreme of the sums of some load cases, and its rank. `values` is (cases, ...)."""
    cases = values.reshape(len(values), -1).T
    extremes = np.empty(len(cases))
    ranks = np.empty(len(cases), np.intp)
    size = max(1, _SUMS_AT_ONCE // len(factors))
    with np.errstate(all="ignore"):
        for start in range(0, len(cases), size):
            block = slice(start, start + size)
            sums = cases[block] @ factors.T
            if kind == "min":
                ranks[block] = sums.argmin(axis=1)
            else:
                ranks[block] = (np.abs(sums) if kind == "absmax" else sums).argmax(axis=1)
            extremes[block] = sums[np.arange(len(sums)), ranks[block]]
    return extremes.reshape(values.shape[1:]), ranks.reshape(values.shape[1:])


def _union(patches: list[Patch]) -> Indices:
    if len(patches) == 1:
        return patches[0].entities
    return np.unique(np.concatenate([patch.entities for patch in patches]))


def _always_lacking(entities: Indices, layouts: list[Patch], width: int) -> Mask:
    """(entities, components): what an entity lacks at every step."""
    lacking = np.ones((len(entities), width), bool)
    for patch in layouts:
        rows = np.searchsorted(entities, patch.entities)
        lacking[rows] &= np.isin(np.arange(width), sorted(patch.absent))
    return lacking
