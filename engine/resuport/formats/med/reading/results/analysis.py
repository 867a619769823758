"""The kind of analysis, which MED does not store."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from resuport.formats.med.reading.fields.field_reader import StoredField
from resuport.formats.med.reading.step_index import StepKey
from resuport.model.arrays import Reals
from resuport.model.physics.complex_parts import named_pairs
from resuport.model.step import NO_TIME, Analysis

_BUCKLING_NAME = re.compile("flamb|buck", re.IGNORECASE)
_STABILITY_NAME = re.compile("stab|crit", re.IGNORECASE)
_MODAL_NAME = re.compile("mode(?!l)|modal|modo|eig", re.IGNORECASE)
_VIBRATION_NAME = re.compile("freq|vibr|propre", re.IGNORECASE)
_HARMONIC_NAME = re.compile("(?<![cp])harm|frf|sweep|balay", re.IGNORECASE)
_FREQUENCY_NAME = re.compile("freq", re.IGNORECASE)

_COMPARED_SHAPES = 4


def stated(parameters: Set[str]) -> Analysis | None:
    """What the names of a result's stored parameters prove."""
    if "CHAR_CRIT" in parameters:
        return "buckling"
    if parameters & {"MASS_GENE", "AMOR_REDUIT"} or parameters >= {"NUME_MODE", "FREQ"}:
        return "modal"
    return None


@dataclass(frozen=True)
class Clues:
    """What a guess rests on: a result's name, its step values, its fields and its parameters."""

    name: str
    first_order: int
    values: Reals
    fields: Sequence[StoredField]
    parameters: Set[str]

    @cached_property
    def shapes(self) -> list[StoredField]:
        """The fields that could be mode shapes."""
        nodal = (field for field in self.fields if field.location == "nodes")
        return [field for field in nodal if {"DX", "PRES"} & set(field.components)]

    @cached_property
    def evenly_spaced(self) -> bool:
        """Whether three values or more have equal gaps, or equal ratios as in a sweep."""
        if len(self.values) < 3:
            return False
        with np.errstate(all="ignore"):
            gaps = np.diff(self.values)
            ratios = self.values[1:] / self.values[:-1]
            has_equal_gaps = np.allclose(gaps, gaps[0], rtol=1e-6, atol=0)
            return has_equal_gaps or np.allclose(ratios, ratios[0], rtol=1e-6, atol=0)

    @cached_property
    def irregular(self) -> bool:
        """Times are chosen by a person: round, or evenly spaced. Eigenvalues are neither."""
        return not self.evenly_spaced and not self.are_round(digits=8)

    def are_round(self, digits: int) -> bool:
        """Whether no value has more significant digits than that."""
        rounded = np.array([float(f"{value:.{digits - 1}e}") for value in self.values.tolist()])
        with np.errstate(all="ignore"):
            return np.allclose(rounded, self.values, rtol=1e-12, atol=0)

    @property
    def ascending(self) -> bool:
        """Whether the values rise, and never fall."""
        never_fall = (self.values[1:] >= self.values[:-1]).all()
        return bool(never_fall and self.values[-1] > self.values[0])


def guess(clues: Clues) -> Analysis | None:
    """The likeliest kind. Field values are read only if a name or the steps suggest modes."""
    if (clues.values == NO_TIME).all():
        return "static" if len(clues.values) else None
    # Vibration and buckling both have mode numbers.
    if "NUME_MODE" in clues.parameters:
        return _kind_of_modes(clues)
    if "INST" not in clues.parameters:
        if _are_modes(clues):
            return _kind_of_modes(clues)
        if _is_harmonic(clues):
            return "frequency"
    if "FREQ" in clues.parameters:
        return "frequency"
    if clues.ascending:
        return "transient"
    return "static"


def _are_modes(clues: Clues) -> bool:
    if not clues.shapes or clues.first_order <= 0 or not clues.values.any():
        return False
    named = bool(_MODAL_NAME.search(clues.name) or _BUCKLING_NAME.search(clues.name))
    if not clues.irregular:
        return _are_rounded_modes(clues, named)
    if named or any(map(_peaks_at_one, clues.shapes)):
        return True
    # A sweep may have uneven frequencies too, and unlike shapes on either side of a resonance.
    if _HARMONIC_NAME.search(clues.name) or _has_complex_parts(clues.fields):
        return False
    if _VIBRATION_NAME.search(clues.name):
        return True
    return clues.ascending and any(map(_are_unlike, clues.shapes))


def _are_rounded_modes(clues: Clues, named: bool) -> bool:
    """Eigenvalues that went through a text file have lost digits, so the shapes must tell."""
    if named and any(map(_peaks_at_one, clues.shapes)):
        return True
    if clues.evenly_spaced or _HARMONIC_NAME.search(clues.name):
        return False
    if not named and (clues.are_round(digits=4) or _has_complex_parts(clues.fields)):
        return False
    return any(map(_are_unlike, clues.shapes))


def _kind_of_modes(clues: Clues) -> Analysis:
    if "FREQ" in clues.parameters:
        return "modal"
    if _BUCKLING_NAME.search(clues.name) or _STABILITY_NAME.search(clues.name):
        return "buckling"
    # A rigid-body mode has a frequency near 0, of either sign. Only a load factor lies well below.
    if clues.values.min() < -max(0.05, 0.01 * clues.values.max()):
        return "buckling"
    return "modal"


def _is_harmonic(clues: Clues) -> bool:
    if clues.values.min() < 0 or not clues.values.any():
        return False
    if len(clues.values) > 1 and not clues.ascending:
        return False
    if _HARMONIC_NAME.search(clues.name) or _FREQUENCY_NAME.search(clues.name):
        return True
    return _has_complex_parts(clues.fields)


def _has_complex_parts(fields: Sequence[StoredField]) -> bool:
    """Whether two fields are named as a modulus and a phase, or a real and an imaginary part."""
    names = {field.name.rstrip("_").upper() for field in fields}
    if any("MODULE" in name and name.replace("MODULE", "PHASE") in names for name in names):
        return True
    return bool(named_pairs({name: name for name in names}))


def _table(field: StoredField, key: StepKey) -> Reals:
    """(values, components) at one step."""
    width = len(field.components)
    tables = [patch.values().reshape(-1, width) for patch in field.patches(key)]
    return np.concatenate([np.empty((0, width)), *tables])


def _peaks_at_one(field: StoredField) -> bool:
    """Code_Aster scales a mode so that its largest component, or its largest translation, is 1."""
    for key in dict.fromkeys([min(field.values), max(field.values)]):
        peaks = np.abs(_table(field, key)).max(axis=0, initial=0)
        if not any(abs(peak - 1) < 1e-6 for peak in (peaks.max(), peaks[:3].max())):
            return False
    return True


def _are_unlike(field: StoredField) -> bool:
    """However they are scaled, modes are nearly orthogonal, unlike successive instants."""
    keys = list(field.values)[:_COMPARED_SHAPES]
    shapes = (_table(field, key)[:, :3].ravel() for key in keys)
    return len(keys) > 1 and all(_are_across(*pair) for pair in pairwise(shapes))


def _are_across(first: Reals, second: Reals) -> bool:
    if first.shape != second.shape:
        return False
    with np.errstate(all="ignore"):
        lengths = np.linalg.norm(first) * np.linalg.norm(second)
        return bool(abs(first @ second) < 0.5 * lengths)
