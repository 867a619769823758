"""Decides which sub-points or shell faces are written. `operations/sub_points` extracts them."""

from __future__ import annotations

from typing import NamedTuple

from resuport.model.field import Field
from resuport.operations.choices import EXTREMES, MAXIMUM_SUFFIX
from resuport.operations.notices import FieldWithNotices
from resuport.operations.renaming import with_suffix
from resuport.operations.sub_points.layers import (
    has_faces,
    most_sub_points,
    one_layer,
)
from resuport.operations.sub_points.section_extremes import section_extreme
from resuport.operations.subsets.entities import only_on
from resuport.planning.resolve.resolution import named_faces
from resuport.planning.stages.context import StageContext, SubPointChoice
from resuport.planning.stages.values import is_written_from_store


class SubPointPlan(NamedTuple):
    """The fields to make from one stored field.

    - `field` is the stored field, with the kind of element of each patch that has sub-points.
    - `by_suffix` has the sub-point of each field to make, by the ending of its name.
    - `most` is the greatest number of sub-points. For `faces`, only exported cells count.
    """

    field: Field
    by_suffix: dict[str, SubPointChoice]
    most: int


def plan_sub_points(field: Field, context: StageContext) -> SubPointPlan:
    """Decide which sub-points of a stored field are made."""
    if most_sub_points(field) > 1:
        from resuport.operations.padding.detection import with_sub_point_kinds

        field = with_sub_point_kinds(field, context.resolved.kinds(context.result.name))
    choice = context.selection.sub_point
    if choice != "faces":
        return SubPointPlan(field, {"": choice}, most_sub_points(field))
    exported = _on_exported_cells(field, context)
    return SubPointPlan(field, _faces(exported, context), most_sub_points(exported))


def chosen_sub_point(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """A stored field at the chosen sub-point. For a computed field, `compute` does this."""
    sub_point = context.sub_point
    if sub_point is None or not is_written_from_store(field, context):
        return field
    if sub_point in EXTREMES:
        return section_extreme(field, sub_point, context.selection.part)
    return one_layer(field, sub_point)


def face_name(field: Field, context: StageContext) -> Field:
    """The field with the ending of its face, such as `_SUP`."""
    return with_suffix(field, context.suffix)


def _on_exported_cells(field: Field, context: StageContext) -> Field:
    """The stored field, on the cells whose values are written or enter a mean."""
    if context.chosen.request is None:
        return context.scope.restricted(field)
    from resuport.planning.compute.computing import needed_entities

    derivation = context.chosen.request.derivation
    scope = context.scope.for_computing(context.result, derivation)
    return only_on(field, needed_entities(derivation, scope))


def _faces(field: Field, context: StageContext) -> dict[str, SubPointChoice]:
    """The sub-point of each field to make for `faces`, by the ending of its name.

    A field with no sub-points is made once. Pipes and fibres have no faces, so beside shells they
    get a third field: the maximum over the sub-points.
    """
    layered = [patch for patch in field.layouts() if patch.sub_points > 1]
    if not layered:
        return {"": None}
    faces: dict[str, SubPointChoice] = {**named_faces(context.selection, context.chosen.field)}
    is_mixed = len(set(map(has_faces, layered))) > 1
    if is_mixed and len(faces) > 1:
        faces[MAXIMUM_SUFFIX] = "max"
    return faces
