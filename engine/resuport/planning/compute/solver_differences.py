"""Notices where Code_Aster's value differs from ours: it uses what MED lacks, or has a bug."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resuport.messages import say
from resuport.model import elements
from resuport.model.components import STRESS
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_points import element_of
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.operations.axes.curved_shells import is_curved_shell, is_warped
from resuport.operations.locations.extrapolation import has_corner_points
from resuport.operations.notices import cell_count, cell_notices
from resuport.planning.compute.derivations import Derivation
from resuport.planning.compute.field_names import FieldName


def is_nonlinear(result: Result) -> bool:
    """Whether a stored result is known to come from a non-linear analysis."""
    has_variables = any(field.name.startswith("VARI_") for field in result.fields)
    return has_variables or result.kind == "EVOL_NOLI"


@dataclass(frozen=True)
class _InputPatch:
    """One patch of the input of a computed field."""

    derivation: Derivation
    components: Sequence[str]
    field: Field
    patch: Patch
    is_nonlinear: bool

    @property
    def element(self) -> elements.Element:
        return element_of(self.patch)

    @property
    def stem(self) -> str:
        return FieldName.of(self.field).stem

    @property
    def extrapolated_rule(self) -> str:
        """The name of the Code_Aster rule that is extrapolated, such as `SE3_FPG3`; else empty."""
        rule = self.patch.rule
        if rule is None or not rule.reference_element or self.derivation.location == "gauss_points":
            return ""
        return f"{rule.reference_element}_{rule.family}"

    @property
    def is_extrapolated_curved_shell(self) -> bool:
        return bool(self.extrapolated_rule) and is_curved_shell(self.patch)


def _has_forces_from_displacements(case: _InputPatch) -> bool:
    if case.stem != "EFGE" or not case.extrapolated_rule:
        return False
    is_curved = case.extrapolated_rule.startswith(("TR7", "QU9"))
    if is_curved or case.element in (elements.PIPE, elements.FIBRE_BEAM):
        return True
    is_linear_element = case.element in (elements.SHELL, elements.SHELL_OF_FORCES, elements.BEAM)
    return is_linear_element and not case.is_nonlinear


def _has_wrong_centre(case: _InputPatch) -> bool:
    is_layered = case.patch.sub_points > 1
    return case.extrapolated_rule.startswith("TR7") and not is_layered and case.stem != "EFGE"


def _has_swapped_points(case: _InputPatch) -> bool:
    return case.stem == "VARI" and case.is_extrapolated_curved_shell


def _has_ignored_point(case: _InputPatch) -> bool:
    return case.element is elements.JOINT and case.extrapolated_rule == "SE3_FPG3"


def _has_coupled_variables(case: _InputPatch) -> bool:
    return case.stem == "VARI" and bool(case.extrapolated_rule) and has_corner_points(case.patch)


def _has_fibre_equivalents(case: _InputPatch) -> bool:
    return case.derivation.formula == "equivalents" and case.element is elements.FIBRE_BEAM


def _has_bar_equivalents(case: _InputPatch) -> bool:
    is_strain = case.derivation.formula == "equivalents" and case.derivation.tensor == "strain"
    return is_strain and case.element in (elements.BAR, elements.GRID)


def _has_misread_shear(case: _InputPatch) -> bool:
    has_principal = any(name.startswith(("PRIN", "TRESCA", "VECT")) for name in case.components)
    is_made = case.derivation.formula == "equivalents" and has_principal
    return is_made and case.element is elements.AXISYMMETRIC_SHELL


def _has_turned_stress(case: _InputPatch) -> bool:
    is_stress = case.derivation.formula == "same" and not set(STRESS).isdisjoint(
        case.field.components
    )
    return is_stress and case.is_extrapolated_curved_shell


class _Difference(NamedTuple):
    applies: Callable[[_InputPatch], bool]
    cause: str
    only_if_warped: bool = False


_DIFFERENCES = (
    _Difference(
        _has_forces_from_displacements,
        say(
            "In a linear analysis, it makes these forces from the displacements and the loads, and "
            "not from the Gauss points. Store EFGE_ELNO in the study"
        ),
    ),
    _Difference(
        _has_wrong_centre,
        say(
            "It gives the centre node of a TRIA7 three quarters of the mean of the corners, "
            "which is a bug. Here that node has the mean"
        ),
    ),
    _Difference(
        _has_swapped_points,
        say(
            "It swaps the points and the sub-points of internal variables in COQUE_3D, "
            "which is a bug. Here each sub-point is extrapolated on its own"
        ),
    ),
    _Difference(
        _has_ignored_point,
        say(
            "It uses two of the three points of these interface elements, which is a bug. "
            "Here all three are used"
        ),
    ),
    _Difference(
        _has_coupled_variables,
        say(
            "It extrapolates the variables of the mechanical law, and takes the others from the "
            "corners. The file does not distinguish them, so here only V1 is extrapolated"
        ),
    ),
    _Difference(
        _has_fibre_equivalents,
        say(
            "A fibre stores its axial term alone. Here the other terms are 0, so von Mises is "
            "|SIXX|, with no shear. Code_Aster gives 0.816 times that"
        ),
    ),
    _Difference(
        _has_bar_equivalents,
        say("It takes the axial strain of a bar or a grid for a tensor. Here they are left out"),
    ),
    _Difference(
        _has_misread_shear,
        say(
            "For the principal values of an axisymmetric shell, it takes the shear XZ for XY, "
            "which is a bug. Von Mises is the same"
        ),
    ),
    _Difference(
        _has_turned_stress,
        say(
            "In a curved COQUE_3D cell, it turns the components by ANGL_REP, which MED does not "
            "store. Equivalents such as von Mises are the same"
        ),
        only_if_warped=True,
    ),
)


def solver_differences(
    field: Field, derivation: Derivation, components: Sequence[str], mesh: Mesh, *, nonlinear: bool
) -> tuple[Notice, ...]:
    """The notices for the input of a computed field, which has the kind of each patch."""
    cases = [
        _InputPatch(derivation, components, field, patch, nonlinear) for patch in field.layouts()
    ]
    notices: list[Notice] = []
    for difference in _DIFFERENCES:
        parts = []
        for patch in (case.patch for case in cases if difference.applies(case)):
            cells = patch.entities
            if difference.only_if_warped and patch.cell_type is not None:
                cells = cells[is_warped(patch.cell_type, cells, mesh)]
            parts.append(cells)
        if not parts:
            continue
        cells = np.unique(np.concatenate(parts))
        message = say(
            "{field} may differ from Code_Aster's on {cells}. {cause}.",
            field=field.label,
            cells=cell_count(cells),
            cause=difference.cause,
        )
        notices += cell_notices("solver-differs", field, cells, message, loss=False)
    return tuple(notices)
