"""Harmonic results, which Code_Aster prints to MED as a real part and an imaginary part.

Nothing in the file marks them. They are recognised by their names, or by their values: at the
angular frequency w, the velocity is i w times the displacement, and the acceleration -w² times.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np

from resuport.errors import SourceError
from resuport.model.arrays import Values
from resuport.model.physics.complex_parts import (
    are_alike,
    field_pairs,
    is_plainly_imaginary,
    named_pairs,
)
from resuport.model.result import Result
from resuport.model.step import NO_TIME

_MOTION = ("DEPL", "VITE", "ACCE")
"""Each of these fields is the derivative in time of the one before."""

_SAMPLED_NODES = 512
_MOST_COMPARED = 8
_TOLERANCE = 1e-8


def with_harmonics(results: Sequence[Result], file_names: Mapping[str, str]) -> tuple[Result, ...]:
    """Return the results, with harmonic ones marked and each real part linked to its partner.

    `file_names` gives, for the name of each result, the name of its file without the suffix.
    """
    results = [
        replace(each, imaginary_part=None) if each.imaginary_part else each for each in results
    ]
    candidates = [result for result in results if _may_be_harmonic(result)]
    same_steps: dict[Hashable, list[Result]] = defaultdict(list)
    for result in candidates:
        steps = tuple((step.order, step.value) for step in result.steps)
        same_steps[result.mesh, steps].append(result)
    partners: dict[Result, Result] = {}
    for group in same_steps.values():
        partners |= _pairs_among(group, file_names)

    parts = {*partners, *partners.values()}
    changed = {}
    for result in candidates:
        if result in parts or field_pairs(result.fields) or _has_harmonic_acceleration(result):
            changed[result] = _as_harmonic(result)
    for real, imaginary in partners.items():
        # The imaginary part may be all zeros, so take the analysis from the real part.
        analysis = changed[real].analysis or "frequency"
        changed[imaginary] = replace(imaginary.as_analysis(analysis), guessed=imaginary.guessed)
        changed[real] = replace(changed[real], imaginary_part=imaginary.name)
    return tuple(changed.get(result, result) for result in results)


def _may_be_harmonic(result: Result) -> bool:
    if not result.guessed and result.analysis != "modal":
        return False
    values = [step.value for step in result.steps]
    return any(values) and all(each is not None and 0 <= each != NO_TIME for each in values)


def _as_harmonic(result: Result) -> Result:
    """Return the result as a frequency response, unless it is a part of complex modes."""
    if not result.guessed or (result.analysis == "modal" and _peaks_at_one(result)):
        return result
    return replace(result.as_analysis("frequency"), guessed=True)


def _peaks_at_one(result: Result) -> bool:
    """Whether a nodal component has a largest value of 1, as a normalised mode has."""
    for field in result.fields:
        if field.location == "nodes":
            for patch in field.patches(field.steps[-1]):
                peaks = np.abs(patch.values()).max(axis=(0, 1, 2))
                if np.isclose(peaks, 1, rtol=1e-6, atol=0).any():
                    return True
    return False


def _pairs_among(results: Sequence[Result], file_names: Mapping[str, str]) -> dict[Result, Result]:
    """Return the imaginary part of each real part, among results that have the same steps."""
    pairs: dict[Result, Result] = {}
    free = set(results)
    for real, imaginary in _likely_pairs(results, file_names):
        if {real, imaginary} <= free and _share_a_field(real, imaginary):
            pairs[real] = imaginary
            free -= {real, imaginary}
    return pairs


def _likely_pairs(
    results: Sequence[Result], file_names: Mapping[str, str]
) -> Iterator[tuple[Result, Result]]:
    """Yield candidate (real, imaginary) pairs of results, the most certain first."""
    if len(results) <= _MOST_COMPARED:
        yield from (pair for pair in permutations(results, 2) if _are_related_by_derivative(*pair))
    yield from named_pairs({result: result.name for result in results})
    yield from named_pairs({result: file_names[result.name] for result in results})
    if len(results) == 2:
        for real, imaginary in permutations(results):
            if is_plainly_imaginary(imaginary.name) and not is_plainly_imaginary(real.name):
                yield real, imaginary


def _share_a_field(real: Result, imaginary: Result) -> bool:
    by_name = {field.name: field for field in imaginary.fields}
    common = (field for field in real.fields if field.name in by_name)
    return any(are_alike(field, by_name[field.name]) for field in common)


def _has_harmonic_acceleration(result: Result) -> bool:
    """Whether the acceleration is -w² times the displacement."""
    return _is_multiple(result, "ACCE", result, "DEPL", -(_angular_frequency(result) ** 2))


def _are_related_by_derivative(real: Result, imaginary: Result) -> bool:
    """Whether VITE is i w times DEPL, or ACCE is i w times VITE, for this pair."""
    factor = _angular_frequency(real)
    for field, derivative in pairwise(_MOTION):
        if _is_multiple(imaginary, derivative, real, field, factor):
            return True
        if _is_multiple(real, derivative, imaginary, field, -factor):
            return True
    return False


def _angular_frequency(result: Result) -> float:
    # The bound keeps the square finite.
    return 2 * math.pi * min(result.steps[-1].value or 0.0, 1e100)


def _is_multiple(result: Result, name: str, other: Result, other_name: str, factor: float) -> bool:
    """Whether a field is a multiple of another at the last step, and is not all zeros."""
    values = _sample(result, name)
    if values is None or not values.any():
        return False
    other_values = _sample(other, other_name)
    if other_values is None or other_values.shape != values.shape:
        return False
    with np.errstate(all="ignore"):
        error = np.abs(values - factor * other_values).max()
        return bool(error < _TOLERANCE * np.abs(values).max())


def _sample(result: Result, name: str) -> Values | None:
    """The values of a field at the last step, on some nodes in the middle of the numbering."""
    field = next((field for field in result.fields if field.name == name), None)
    if field is None or result.steps[-1] not in field.steps[-1:]:
        return None
    # Damage is reported when the step is chosen.
    with suppress(SourceError):
        for patch in field.patches(result.steps[-1]):
            start = max(0, len(patch) - _SAMPLED_NODES) // 2
            return patch.read(slice(start, min(start + _SAMPLED_NODES, len(patch))))
    return None
