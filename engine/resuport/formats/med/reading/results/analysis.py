"""Find or guess the kind of analysis, which MED does not store."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from resuport.formats.med.reading.fields.field_reader import StoredField
from resuport.formats.med.tables import StepKey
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
    """The kind that the names of a result's stored parameters prove, if any."""
    if "CHAR_CRIT" in parameters:
        return "buckling"
    if parameters & {"MASS_GENE", "AMOR_REDUIT"} or parameters >= {"NUME_MODE", "FREQ"}:
        return "modal"
    return None


@dataclass(frozen=True)
class AnalysisEvidence:
    """The inputs of a guess: a result's name, step values, fields and parameters."""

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
        """Whether the values are neither round nor evenly spaced, as eigenvalues are."""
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


def guess(evidence: AnalysisEvidence) -> Analysis | None:
    """The most likely kind. Field values are read only if the name or the steps suggest modes."""
    if (evidence.values == NO_TIME).all():
        return "static" if len(evidence.values) else None
    # Vibration and buckling both have mode numbers.
    if "NUME_MODE" in evidence.parameters:
        return _kind_of_modes(evidence)
    if "INST" not in evidence.parameters:
        if _are_modes(evidence):
            return _kind_of_modes(evidence)
        if _is_harmonic(evidence):
            return "frequency"
    if "FREQ" in evidence.parameters:
        return "frequency"
    if evidence.ascending:
        return "transient"
    return "static"


def _are_modes(evidence: AnalysisEvidence) -> bool:
    if not evidence.shapes or evidence.first_order <= 0 or not evidence.values.any():
        return False
    named = bool(_MODAL_NAME.search(evidence.name) or _BUCKLING_NAME.search(evidence.name))
    if not evidence.irregular:
        return _are_rounded_modes(evidence, named)
    if named or any(map(_peaks_at_one, evidence.shapes)):
        return True
    # A frequency sweep may also have uneven values, and its shape changes at a resonance.
    if _HARMONIC_NAME.search(evidence.name) or _has_complex_parts(evidence.fields):
        return False
    if _VIBRATION_NAME.search(evidence.name):
        return True
    return evidence.ascending and any(map(_has_orthogonal_shapes, evidence.shapes))


def _are_rounded_modes(evidence: AnalysisEvidence, named: bool) -> bool:
    """Whether steps with round values are modes, judged by their shapes.

    Eigenvalues lose digits when they pass through a text file.
    """
    if named and any(map(_peaks_at_one, evidence.shapes)):
        return True
    if evidence.evenly_spaced or _HARMONIC_NAME.search(evidence.name):
        return False
    if not named and (evidence.are_round(digits=4) or _has_complex_parts(evidence.fields)):
        return False
    return any(map(_has_orthogonal_shapes, evidence.shapes))


def _kind_of_modes(evidence: AnalysisEvidence) -> Analysis:
    if "FREQ" in evidence.parameters:
        return "modal"
    if _BUCKLING_NAME.search(evidence.name) or _STABILITY_NAME.search(evidence.name):
        return "buckling"
    # A rigid-body mode has a frequency near 0, of either sign. Only a load factor lies well below.
    if evidence.values.min() < -max(0.05, 0.01 * evidence.values.max()):
        return "buckling"
    return "modal"


def _is_harmonic(evidence: AnalysisEvidence) -> bool:
    if evidence.values.min() < 0 or not evidence.values.any():
        return False
    if len(evidence.values) > 1 and not evidence.ascending:
        return False
    if _HARMONIC_NAME.search(evidence.name) or _FREQUENCY_NAME.search(evidence.name):
        return True
    return _has_complex_parts(evidence.fields)


def _has_complex_parts(fields: Sequence[StoredField]) -> bool:
    """Whether two fields are named as a modulus and a phase, or a real and an imaginary part."""
    names = {field.name.rstrip("_").upper() for field in fields}
    if any("MODULE" in name and name.replace("MODULE", "PHASE") in names for name in names):
        return True
    return bool(named_pairs({name: name for name in names}))


def _table(field: StoredField, key: StepKey) -> Reals:
    """The values of one step, as (values, components)."""
    width = len(field.components)
    tables = [patch.values().reshape(-1, width) for patch in field.patches(key)]
    return np.concatenate([np.empty((0, width)), *tables])


def _peaks_at_one(field: StoredField) -> bool:
    """Whether the largest component or translation is 1, as in Code_Aster's modes."""
    for key in dict.fromkeys([min(field.values), max(field.values)]):
        peaks = np.abs(_table(field, key)).max(axis=0, initial=0)
        if not any(abs(peak - 1) < 1e-6 for peak in (peaks.max(), peaks[:3].max())):
            return False
    return True


def _has_orthogonal_shapes(field: StoredField) -> bool:
    """Whether the first shapes are nearly orthogonal, as modes are and successive times are not."""
    keys = list(field.values)[:_COMPARED_SHAPES]
    shapes = (_table(field, key)[:, :3].ravel() for key in keys)
    return len(keys) > 1 and all(_are_nearly_orthogonal(*pair) for pair in pairwise(shapes))


def _are_nearly_orthogonal(first: Reals, second: Reals) -> bool:
    if first.shape != second.shape:
        return False
    with np.errstate(all="ignore"):
        lengths = np.linalg.norm(first) * np.linalg.norm(second)
        return bool(abs(first @ second) < 0.5 * lengths)
