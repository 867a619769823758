"""Von Mises, principal values and the other equivalents of a stress or a strain, point by point."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Reals, Values
from resuport.model.components import STRAIN, STRESS, TENSOR_TERMS, tensor_components
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_points import element_of
from resuport.operations.notices import FieldWithNotices, entity_count, entity_notices
from resuport.operations.patches import each_patch, entities_where, without_patches
from resuport.operations.pointwise.invariants import Tensors

TensorKind: TypeAlias = Literal["stress", "strain"]

_POINTS_AT_ONCE = 8192
"""The points per block. It is small, so that the arrays stay in the processor's cache."""

_IN_PLANE = 4
"""The number of terms that a plane model stores: XX YY ZZ XY. Its other shears are 0."""

_SOLVER_TERMS = {"stress": STRESS, "strain": STRAIN}


class _Equivalent(NamedTuple):
    formula: Callable[[Tensors], Reals]
    has_unit: bool = True


def _tresca(tensors: Tensors) -> Reals:
    least, _, greatest = tensors.principal_deviators
    return greatest - least


def _triaxiality(tensors: Tensors) -> Reals:
    is_hydrostatic = tensors.von_mises <= 1e-10 * np.abs(tensors.trace)
    return np.where(is_hydrostatic, 0.0, tensors.trace / 3 / tensors.von_mises)


def _direction(tensors: Tensors, rank: int, axis: int) -> Reals:
    return tensors.directions[:, axis, rank]


_PRINCIPAL_VALUES = {
    f"PRIN_{rank + 1}": _Equivalent(partial(Tensors.principal_value, rank=rank))
    for rank in range(3)
}
_DIRECTIONS = {
    f"VECT_{rank + 1}_{letter}": _Equivalent(partial(_direction, rank=rank, axis=axis), False)
    for rank in range(3)
    for axis, letter in enumerate("XYZ")
}
_EQUIVALENTS: dict[TensorKind, dict[str, _Equivalent]] = {
    "stress": {
        "VMIS": _Equivalent(lambda tensors: tensors.von_mises),
        "TRESCA": _Equivalent(_tresca),
        **_PRINCIPAL_VALUES,
        "VMIS_SG": _Equivalent(lambda tensors: tensors.von_mises * tensors.sign),
        **_DIRECTIONS,
        "TRSIG": _Equivalent(lambda tensors: tensors.trace),
        "TRIAX": _Equivalent(_triaxiality, has_unit=False),
    },
    "strain": {
        "INVA_2": _Equivalent(lambda tensors: tensors.von_mises * (2 / 3)),
        **_PRINCIPAL_VALUES,
        "INVA_2SG": _Equivalent(lambda tensors: tensors.von_mises * (2 / 3) * tensors.sign),
        **_DIRECTIONS,
    },
}


def equivalent_names(kind: TensorKind, *, directions: bool = False) -> tuple[str, ...]:
    """The components that can be made, in Code_Aster's order."""
    return tuple(name for name in _EQUIVALENTS[kind] if directions or name not in _DIRECTIONS)


def tensor_of(field: Field, kind: TensorKind, *, plane: bool) -> tuple[str, ...]:
    """The components XX YY ZZ XY XZ YZ of a field's tensor; none if it is not whole.

    In a `plane` model the last two may be missing. Only Code_Aster's own names make a strain, as
    other programs store shears twice as large.
    """
    prefixes = {"stress": ("SI", "S", "SM", "SIG", "SIGMA", ""), "strain": ("EP",)}[kind]
    for prefix in prefixes:
        terms = tensor_components(field.components, prefix)
        found = tuple(name for name in terms if name is not None)
        if len(found) == len(terms):
            return found
        if plane and found == tuple(terms[:_IN_PLANE]):
            return found
    return ()


def reduced_tensor_of(field: Field, kind: TensorKind) -> tuple[str, ...]:
    """The stored terms of a tensor whose other terms are truly 0, as in fibres; else none."""
    patches = field.patches(field.steps[-1]) if field.steps else ()
    if not any(element_of(patch).missing_terms_are_zero for patch in patches):
        return ()
    return tuple(name for name in _SOLVER_TERMS[kind] if name in field.components)


def equivalents(
    field: Field, kind: TensorKind, names: Sequence[str], *, plane: bool
) -> FieldWithNotices:
    """The named equivalents of a real field whose components are the terms of one tensor."""
    terms = ["".join(sorted(name[-2:].upper())) for name in field.components]

    def is_partial(patch: Patch) -> bool:
        element = element_of(patch)
        needed = set(TENSOR_TERMS[:_IN_PLANE] if plane else TENSOR_TERMS)
        if element.missing_terms_are_zero:
            needed = {name[2:] for name in _SOLVER_TERMS[kind] if name in element.stresses}
        return not needed.issubset(terms[rank] for rank in field.held_by(patch))

    chosen = [_EQUIVALENTS[kind][name] for name in names]

    def computed(patch: Patch) -> Patch:
        evaluated = patch.reduced(partial(_evaluated, chosen, terms), len(field.components))
        return replace(evaluated, absent=frozenset())

    units: tuple[str, ...] = ()
    if field.units:
        units = tuple(field.units[0] if each.has_unit else "" for each in chosen)
    made = replace(
        each_patch(without_patches(field, is_partial), computed),
        components=tuple(names),
        units=units,
        dtype=np.dtype(np.float64),
    )
    entities = entities_where(field, is_partial)
    message = say(
        "{field} is left out on {where} with only a part of the tensor.",
        field=field.label,
        where=entity_count(field, entities),
    )
    return FieldWithNotices(made, entity_notices("partial-tensor", field, entities, message))


def _evaluated(chosen: Sequence[_Equivalent], names: Sequence[str], values: Values) -> Values:
    entities, points, sub_points, width = values.shape
    terms = np.ascontiguousarray(values.transpose(3, 0, 2, 1), np.float64).reshape(width, -1)
    table = np.empty((len(chosen), terms.shape[1]))
    with np.errstate(all="ignore"):
        for start in range(0, terms.shape[1], _POINTS_AT_ONCE):
            block = slice(start, start + _POINTS_AT_ONCE)
            tensors = _tensors(dict(zip(names, terms[:, block], strict=True)))
            for row, equivalent in zip(table, chosen, strict=True):
                row[block] = equivalent.formula(tensors)
    return table.reshape(len(chosen), entities, sub_points, points).transpose(1, 3, 2, 0)


def _tensors(terms: dict[str, Reals]) -> Tensors:
    zero = np.zeros_like(next(iter(terms.values())))
    return Tensors(*(terms.get(name, zero) for name in TENSOR_TERMS))
