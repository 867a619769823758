"""The stage that turns vectors and tensors into the chosen axes, where that is right."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from resuport.messages import joined, listed, say
from resuport.model import components as names
from resuport.model import elements
from resuport.model.arrays import Mask
from resuport.model.elements import ELEMENTS
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_kinds import CellKinds
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.physics.quantities import stem_of
from resuport.model.physics.turned_names import is_turned
from resuport.operations.axes.frames import Frame, point_weights
from resuport.operations.axes.turning import TermGroup, groups_of, turned, turned_names
from resuport.operations.notices import FieldWithNotices, entity_count, entity_notices, node_count
from resuport.operations.patches import (
    entities_of,
    entities_where,
    without_empty_steps,
    without_patches,
)
from resuport.operations.subsets.components import with_components
from resuport.operations.subsets.entities import in_both, only_on
from resuport.planning.resolve.linearity import holds_extremes
from resuport.planning.stages.context import StageContext

_OF_STRUCTURES = frozenset(
    {
        *names.BEAM_FORCES,
        *names.BEAM_STRAINS,
        *names.BEAM_STRESSES,
        *names.SHELL_FORCES,
        *names.SHELL_STRAINS,
        *names.JOINT_STRESSES,
    }
)
"""Components that only exist in the axes of a beam, a shell or a joint."""

_NO_VECTORS = ("VARI", "COOR", "GEOM", "GEOMETRIE")
"""Internal variables and positions are not turned, whatever the names of their components."""


def in_axes(field: Field, frame: Frame, context: StageContext) -> list[FieldWithNotices]:
    """The turned field, and the part of it that cannot be turned, which keeps its name."""
    groups = groups_of(field.components, plane=frame.mesh.is_plane)
    cause = _why_not_turned(field, groups, context)
    if cause or not groups or stem_of(field.name) in _NO_VECTORS:
        notices: tuple[Notice, ...] = ()
        if cause:
            message = say("{field} is not turned: {cause}.", field=field.label, cause=cause)
            notices = (Notice("not-turned", 1, message, loss=False, field_names=(field.name,)),)
        return [FieldWithNotices(_chosen_components(field, context), notices)]

    parts = _Parts(field)
    follows_cells = field.location != "nodes" or any(group.follows_cells for group in groups)
    if follows_cells and context.chosen.source.stated_axes != "global":
        _leave_local_axes(parts, context)
    parts.leave_patches(
        lambda patch: _is_partial(field, patch, groups, frame),
        say("only a part of the vector or the tensor is stored there"),
    )
    if frame.kind == "cylindrical" and field.location != "nodes":
        parts.leave_patches(
            lambda patch: point_weights(field, patch) is None,
            say("the source does not say where their Gauss points lie"),
        )

    rest = parts.rest()
    outputs = [FieldWithNotices(_chosen_components(rest, context), tuple(parts.notices))]
    turnable = parts.turnable
    if rest.steps:
        own = {term for group in groups for term in group.terms}
        kept = [name for name in field.components if name in own or name not in _OF_STRUCTURES]
        turnable = without_empty_steps(with_components(turnable, kept))
    if turnable.steps:
        outputs.insert(0, _turned_part(turnable, groups, frame, context))
    return outputs


def _why_not_turned(field: Field, groups: list[TermGroup], context: StageContext) -> str:
    """Why a field that has directions is left as it is. Empty if there is no such reason."""
    if groups and is_turned(context.chosen.source.name):
        return say("its name says that it is already in other axes")
    if groups and context.chosen.source.stated_axes == "local":
        return say("the source gives it in local axes")
    if groups and holds_extremes(context.chosen.source, context.stored_result):
        return say("its components are extremes, which do not form a vector or a tensor")
    if groups:
        return ""
    if is_turned(field.name):
        return say("its name says that it is already in other axes")
    if any(name.upper().endswith("ZZ") for name in field.components):
        return say("the names of its components are not those of a known tensor")
    if not _OF_STRUCTURES.isdisjoint(field.components):
        return say("beams, shells and joints give these values in their own axes")
    if any(name.startswith("VECT_") for name in field.components):
        return say("its principal directions stay in the axes of the source")
    return ""


def _chosen_components(field: Field, context: StageContext) -> Field:
    """The field with the components that the user chose. It had more, to be turned."""
    wanted = context.chosen.kept_components
    if not wanted or not field.steps:
        return field
    return without_empty_steps(with_components(field, wanted))


class _Parts:
    """A field, from which the nodes or cells that cannot be turned are taken out."""

    def __init__(self, field: Field) -> None:
        self.turnable = field
        self.notices: list[Notice] = []
        self._field = field
        self._left: list[Field] = []

    def leave_entities(self, marked: Mask, cause: str) -> None:
        """Take out the marked nodes or cells."""
        left = only_on(self.turnable, marked)
        if left.steps:
            self._leave(left, cause)
            self.turnable = only_on(self.turnable, ~marked)

    def leave_patches(self, condition: Callable[[Patch], bool], cause: str) -> None:
        """Take out the patches that meet a condition."""
        if len(entities_where(self.turnable, condition)):
            self._leave(without_patches(self.turnable, lambda patch: not condition(patch)), cause)
            self.turnable = without_patches(self.turnable, condition)

    def _leave(self, left: Field, cause: str) -> None:
        self._left.append(left)
        entities = entities_of(left)
        message = say(
            "{field} is not turned on {where}, and keeps its name there: {cause}.",
            field=left.label,
            where=entity_count(left, entities),
            cause=cause,
        )
        self.notices += entity_notices("not-turned", left, entities, message, loss=False)

    def rest(self) -> Field:
        """All that was taken out, as one field."""
        if not self.turnable.steps:
            return self._field
        if not self._left:
            return replace(self._field, steps=())
        parts = [(part, set(part.steps)) for part in self._left]
        rest = replace(
            self._field,
            patches=lambda step: tuple(
                patch for part, steps in parts if step in steps for patch in part.patches(step)
            ),
        )
        return without_empty_steps(rest)


def _is_partial(field: Field, patch: Patch, groups: list[TermGroup], frame: Frame) -> bool:
    held = [field.components[rank] for rank in field.held_by(patch)]
    return any(
        not set(held).isdisjoint(group.terms)
        and not group.is_whole(held, plane=frame.mesh.is_plane)
        for group in groups
    )


def _leave_local_axes(parts: _Parts, context: StageContext) -> None:
    """Take out the values that are, or may be, in the axes of their own cells."""
    mesh = context.mesh
    kinds = context.resolved.kinds(context.result.name)
    is_local = kinds.cells_of(*(each for each in ELEMENTS if each.local_axes))
    is_local &= ~_true_skin(kinds, mesh, at_nodes=parts.turnable.location == "nodes")
    if not is_local.any():
        return
    marked = is_local
    if parts.turnable.location == "nodes":
        averaged = _averaged_cells(context)
        is_local &= averaged
        # A beam has no stress tensor, so it does not change the mean at a node of a solid.
        has_tensor = is_local & kinds.cells_of(*(each for each in ELEMENTS if each.stresses))
        continuum = mesh.nodes_of(averaged & kinds.cells_of(elements.SOLID, elements.PLANE))
        marked = mesh.nodes_of(has_tensor) | (mesh.nodes_of(is_local) & ~continuum)
        unknown = (
            mesh.nodes_of(is_local & kinds.cells_of(elements.UNKNOWN, elements.SKIN)) & ~marked
        )
        parts.notices += _unknown_kind_notices(only_on(parts.turnable, unknown))
    found = [ELEMENTS[rank] for rank in np.unique(kinds.ranks[is_local]).tolist()]
    titles = [elements.UNKNOWN.title if each is elements.SKIN else each.title for each in found]
    cause = say(
        "these kinds of element have their own axes, which the source does not hold: {kinds} "
        "(--element corrects a wrong kind)",
        kinds=joined(list(dict.fromkeys(titles)), ", "),
    )
    parts.leave_entities(marked, cause)


def _true_skin(kinds: CellKinds, mesh: Mesh, *, at_nodes: bool) -> Mask:
    """The cells that only carry loads.

    A source with fields at nodes only cannot tell them from shells. So for such a field, a cell
    counts only if all its nodes are on solids or plane cells.
    """
    skin = kinds.cells_of(elements.SKIN)
    if not at_nodes or not skin.any():
        return skin
    on_continuum = mesh.nodes_of(kinds.cells_of(elements.SOLID, elements.PLANE))
    for block, span in mesh.spans():
        if skin[span].any():
            skin[span] &= on_continuum[block.connectivity].all(axis=1)
    return skin


def _averaged_cells(context: StageContext) -> Mask:
    """The cells whose values may have entered a field at nodes."""
    request = context.chosen.request
    if request is None or not request.derivation.is_averaged:
        return np.ones(context.mesh.cell_count, bool)
    source = request.derivation.source
    held = set(source.steps)
    source = replace(source, steps=tuple(step for step in context.steps if step in held))
    cells = np.zeros(context.mesh.cell_count, bool)
    cells[entities_of(source)] = True
    in_scope = in_both(cells, context.scope.for_computing(context.result, request.derivation).cells)
    assert in_scope is not None
    return in_scope


def _unknown_kind_notices(field: Field) -> tuple[Notice, ...]:
    nodes = entities_of(field)
    message = say(
        "{field} is turned at {nodes} that also lie on cells of unknown kind. That is wrong if "
        "these are shells; state their kind with --element.",
        field=field.label,
        nodes=node_count(nodes),
    )
    return entity_notices("guessed-global-axes", field, nodes, message, loss=False)


def _turned_part(
    field: Field, groups: list[TermGroup], frame: Frame, context: StageContext
) -> FieldWithNotices:
    new_names = turned_names(field.components, frame)
    result = turned(field, frame)
    if context.chosen.kept_components:
        wanted = [new_names[name] for name in context.chosen.kept_components if name in new_names]
        if not wanted:
            return FieldWithNotices(replace(result, steps=()))
        result = without_empty_steps(with_components(result, wanted))

    axes = say("cylindrical axes") if frame.kind == "cylindrical" else say("rotated axes")
    message = say(
        "{field} is written in {axes}, as {name}: {components}.",
        field=field.label,
        axes=axes,
        name=result.name,
        components=listed(result.components, 12),
    )
    if any(group.terms[0].upper() == "EPXX" for group in groups):
        message = joined([message, say("Its shears are taken as half the shear angles.")])
    notices = [Notice("turned", 1, message, loss=False, field_names=(result.name, field.name))]
    notices += _unturned_component_notices(result, field, groups)
    notices += _plane_notices(field, result, new_names, frame, context)
    if frame.kind == "cylindrical":
        notices += _on_axis_notices(result, frame)
    return FieldWithNotices(context.with_chosen_names(result), tuple(notices))


def _unturned_component_notices(
    result: Field, field: Field, groups: list[TermGroup]
) -> list[Notice]:
    """The notice for components of a turned field that seem to have a direction and were kept."""
    terms = {term for group in groups for term in group.terms}
    kept = [name for name in field.components if name in result.components and name not in terms]
    names = [name for name in kept if name.endswith(("X", "Y", "Z")) or name in _OF_STRUCTURES]
    if not names:
        return []
    message = say(
        "These components of {field} are not turned: {components}.",
        field=result.label,
        components=listed(names),
    )
    return [Notice("not-turned", 1, message, loss=False, field_names=(result.name,))]


def _plane_notices(
    field: Field, result: Field, new_names: dict[str, str], frame: Frame, context: StageContext
) -> list[Notice]:
    """The notices for what is assumed of a plane model."""
    if not frame.mesh.is_plane:
        return []
    notices = []
    added = [name for name in new_names if name not in field.components]
    if added:
        message = say(
            "The model is taken to be plane: {field} is turned with 0 for {components}.",
            field=field.label,
            components=listed(added),
        )
        notices.append(Notice("zero-filled", 1, message, loss=False, field_names=(result.name,)))
    if frame.kind == "cylindrical" and frame.keeps_plane and _may_be_axisymmetric(context):
        message = say(
            "{field} is in polar axes in the plane of the model. An axisymmetric result needs "
            "none: its X, Y and Z are already radial, axial and hoop.",
            field=result.label,
        )
        notices.append(Notice("guessed-plane", 1, message, loss=False, field_names=(result.name,)))
    return notices


def _may_be_axisymmetric(context: StageContext) -> bool:
    stated = {part.kind for part in (*context.selection.model, *context.selection.elements)}
    if "axisymmetric" in stated:
        return True
    radii = context.mesh.coordinates[:, 0]
    is_on_one_side = bool(radii.min() >= -1e-6 * np.abs(radii).max())
    return is_on_one_side and stated.isdisjoint({"plane-strain", "plane-stress"})


def _on_axis_notices(field: Field, frame: Frame) -> tuple[Notice, ...]:
    found = [frame.on_axis(each, point_weights(field, each)) for each in field.layouts()]
    entities = np.unique(np.concatenate([np.zeros(0, int), *found]))
    message = say(
        "{field} has values on the axis, on {where}. There r has no direction, so it is taken "
        "along {direction}: only the axial terms, and the sum of RR and TT, mean anything.",
        field=field.label,
        where=entity_count(field, entities),
        direction="(" + ", ".join(f"{each + 0.0:.3g}" for each in frame.rows[0]) + ")",
    )
    return entity_notices("on-axis", field, entities, message, loss=False)
