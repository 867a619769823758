"""The length of a vector."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Values
from resuport.model.field import Field, Patch
from resuport.model.physics.quantities import bundles
from resuport.operations.notices import FieldWithNotices, entity_count, entity_notices
from resuport.operations.patches import each_patch, entities_where, without_patches

NORM = "NORM"


def vector_of(field: Field, *, plane: bool) -> tuple[str, ...]:
    """The components of a field's first whole vector; none if it has none."""
    for bundle in bundles(field.components, plane=plane):
        if bundle.kind == "vector" and not bundle.name.startswith("VECT_"):
            return tuple(field.components[slot] for slot in bundle.slots if slot is not None)
    return ()


def norm(field: Field, *, plane: bool) -> FieldWithNotices:
    """The length of a field whose components are those that `vector_of` gives.

    That of a complex vector is the root of the sum of its squared moduli.
    """
    needed = {0, 1} if plane else {0, 1, 2}

    def is_partial(patch: Patch) -> bool:
        return not needed.isdisjoint(patch.absent)

    def computed(patch: Patch) -> Patch:
        return replace(patch.reduced(_lengths, len(field.components)), absent=frozenset())

    lengths = replace(
        each_patch(without_patches(field, is_partial), computed),
        components=(NORM,),
        units=field.units[:1],
        dtype=np.dtype(np.float64),
    )
    entities = entities_where(field, is_partial)
    message = say(
        "{field} is left out on {where} with only a part of the vector.",
        field=field.label,
        where=entity_count(field, entities),
    )
    return FieldWithNotices(lengths, entity_notices("partial-vector", field, entities, message))


def _lengths(values: Values) -> Values:
    total = np.zeros((*values.shape[:3], 1))
    with np.errstate(all="ignore"):
        for axis in range(values.shape[3]):
            total += np.square(np.abs(values[..., axis : axis + 1]), dtype=np.float64)
        return np.sqrt(total)
