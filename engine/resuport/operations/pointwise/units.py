"""A field whose components are multiplied into other units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from resuport.model.arrays import Values
from resuport.model.field import Field
from resuport.operations.patches import each_patch


class Scale(NamedTuple):
    """What a component is multiplied by, and the name of its unit afterwards."""

    factor: float
    unit: str


def scaled(field: Field, scales: Mapping[str, Scale]) -> Field:
    """The field with the scale of each component applied. A component that has none is kept."""
    pairs = zip(field.components, field.units or [""] * len(field.components), strict=True)
    factors, units = zip(*(scales.get(name, Scale(1.0, unit)) for name, unit in pairs), strict=True)
    field = replace(field, units=units if any(units) else ())
    if set(factors) == {1}:
        return field
    dtype = np.result_type(field.dtype, np.float64)
    # One number multiplies faster than a short row.
    row = np.array(factors[0] if len(set(factors)) == 1 else factors)

    def multiplied(values: Values) -> Values:
        with np.errstate(all="ignore"):
            product: Values = np.multiply(values, row, dtype=dtype)
        return product

    return replace(each_patch(field, lambda patch: patch.mapped(multiplied)), dtype=dtype)
