"""Identify the kind of finite element of a patch from its points and sub-points."""

from __future__ import annotations

from resuport.model.elements import (
    AXISYMMETRIC_SHELL,
    FIBRE_BEAM,
    JOINT,
    PIPE,
    SHELL,
    SUB_POINTS_PER_LAYER,
    UNKNOWN,
    Element,
)
from resuport.model.field import Patch

_REFERENCE_DIMENSIONS = {"SE": 1, "TR": 2, "QU": 2}
_AXISYMMETRIC_SHELL_POINTS = 4
_PIPE_POINTS = 3
_FEWEST_PIPE_SUB_POINTS = 9


def element_of(patch: Patch) -> Element:
    """The kind that a patch was given or, if it has none, the kind that its points prove."""
    return patch.element or element_by_points(patch)


def element_by_points(patch: Patch) -> Element:
    """The kind that the sub-points or the Gauss localisation of a patch prove; else `UNKNOWN`."""
    if patch.cell_type is None:
        return UNKNOWN
    dimension = patch.cell_type.dimension
    if patch.sub_points > 1 and dimension == 1:
        return _line_with_sub_points(patch)
    if patch.sub_points > 1 and dimension == 2:
        return SHELL
    if patch.rule is None:
        return UNKNOWN
    # A joint is integrated on its mid-surface, so its rule is that of a lower dimension.
    rule_dimension = _REFERENCE_DIMENSIONS.get(patch.rule.reference_element[:2], dimension)
    if rule_dimension == dimension - 1 or patch.rule.family == "FIS2":
        return JOINT
    return UNKNOWN


def _line_with_sub_points(patch: Patch) -> Element:
    assert patch.cell_type is not None
    if patch.cell_type.name == "SEG2":
        return FIBRE_BEAM
    # A pipe has (2 layers + 1)(2 sectors + 1) sub-points.
    may_be_pipe = patch.sub_points % 2 == 1 and patch.sub_points >= _FEWEST_PIPE_SUB_POINTS
    may_be_shell = patch.cell_type.name == "SEG3" and patch.sub_points % SUB_POINTS_PER_LAYER == 0
    if patch.rule is not None:
        may_be_pipe &= patch.points == _PIPE_POINTS
        may_be_shell &= patch.points == _AXISYMMETRIC_SHELL_POINTS
    if may_be_pipe == may_be_shell:
        return UNKNOWN
    return PIPE if may_be_pipe else AXISYMMETRIC_SHELL
