"""The kind of analysis, which MED does not store."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from resuport.model.field import Field
from resuport.model.step import Analysis, Step


def stated(parameters: set[str]) -> Analysis | None:
    """What the names of a result's stored parameters prove."""
    if "CHAR_CRIT" in parameters:
        return "buckling"
    if parameters & {"NUME_MODE", "MASS_GENE", "AMOR_REDUIT"}:
        return "modal"
    return None


def guess(
    name: str, steps: Sequence[Step], fields: Sequence[Field], parameters: set[str]
) -> Analysis | None:
    """Values are read only when the steps look like eigenvalues, so that opening a time history reads none."""
    values = np.array([step.value for step in steps if step.value is not None])
    if not len(values):
        return None
    shapes = [field for field in fields if field.location == "nodes" and "DX" in field.components]
    if shapes and steps[0].order > 0 and "INST" not in parameters:
        if re.search("flamb|buck", name, re.IGNORECASE) and _irregular(values):
            return "buckling"
        named = bool(re.search("mode(?!l)|modal|modo|eig", name, re.IGNORECASE))
        hints = named + _irregular(values)
        if hints == 2 or (hints == 1 and values.any() and any(map(_peaks_at_one, shapes))):
            return "modal"
    if "FREQ" in parameters:
        return "frequency"
    return "transient" if values[-1] > values[0] and (np.diff(values) >= 0).all() else "static"


def _irregular(values: np.ndarray[tuple[int], np.dtype[np.float64]]) -> bool:
    """Times are chosen by a person: round, or evenly spaced. Eigenvalues are neither."""
    rounded = np.array([float(f"{value:.7e}") for value in values.tolist()])
    with np.errstate(all="ignore"):
        even = len(values) > 2 and np.allclose(
            np.diff(values), values[1] - values[0], rtol=1e-6, atol=0
        )
        return not even and not np.allclose(rounded, values, rtol=1e-12, atol=0)


def _peaks_at_one(field: Field) -> bool:
    """Code_Aster scales a mode so that its largest component, or its largest translation, is 1."""
    for step in {field.steps[0], field.steps[-1]}:
        peaks = np.max(
            [np.abs(patch.values()).max(axis=(0, 1, 2)) for patch in field.patches(step)], axis=0
        )
        if not any(abs(peak - 1) < 1e-6 for peak in (peaks.max(), peaks[:3].max())):
            return False
    return True
