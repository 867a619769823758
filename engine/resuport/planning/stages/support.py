"""Finds the nodes and cells in which a nodal field has true values, before it is interpolated."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.messages import listed, say
from resuport.model.arrays import Mask
from resuport.model.elements import SHELL, SHELL_OF_FORCES, SKIN
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.physics.turned_names import global_component, is_turned
from resuport.operations.notices import FieldWithNotices, node_count, node_notices
from resuport.operations.padding.detection import Padding
from resuport.operations.patches import entities_of
from resuport.planning.stages.context import StageContext
from resuport.planning.stages.padding_guard import PaddingGuard
from resuport.sampling.sampling import EVERYWHERE, ValidNodes

_TRANSLATIONS = ("DX", "DY", "DZ")
_ROTATIONS = ("DRX", "DRY", "DRZ")


def with_support(field: Field, context: StageContext) -> tuple[FieldWithNotices, ValidNodes]:
    """The field with MED's padded zeros marked as absent, and where it has true values."""
    if context.is_total:
        return FieldWithNotices(field), EVERYWHERE
    guard = PaddingGuard(context)
    kinds = context.resolved.kinds(context.result.name)
    is_motion = "DX" in guard.whole.components and guard.whole.location == "nodes"
    # The centre node of a curved shell has rotations, and no translation.
    shells = kinds.cells_of(SHELL, SHELL_OF_FORCES) if is_motion else None
    if context.chosen.request is not None:
        return FieldWithNotices(field), ValidNodes(_averaged_cells(context), shells)

    marked = _marked(field, guard.padding)
    if not is_motion:
        return FieldWithNotices(marked), EVERYWHERE
    others = [name for name in field.components if name in guard.whole.components]
    others = [name for name in others if name not in _TRANSLATIONS]
    if len(kinds.counts().keys() - {SKIN}) == 1:
        others = [name for name in others if name not in _ROTATIONS]
    at_corners = _corner_components(others, guard.padding, context.mesh)
    doubtful = [name for name in others if name not in at_corners]
    notices = _corner_notices(marked, at_corners)
    notices += _doubt_notices(marked, doubtful, guard.padding, context.mesh)
    return FieldWithNotices(marked, notices), ValidNodes(None, shells, at_corners)


def _marked(field: Field, padding: Padding) -> Field:
    """The field with its padding marked. The padding knows turned components by their old names."""
    if not is_turned(field.name):
        return padding.marked(field)
    plain = replace(field, components=tuple(map(global_component, field.components)))
    return replace(padding.marked(plain), components=field.components)


def _averaged_cells(context: StageContext) -> Mask | None:
    """The cells that a mean at nodes comes from. None for any other field."""
    request = context.chosen.request
    if request is None or not request.derivation.is_averaged:
        return None
    source = request.derivation.source
    held = set(source.steps)
    source = replace(source, steps=tuple(step for step in context.steps if step in held))
    holders = np.zeros(context.mesh.cell_count, bool)
    holders[entities_of(source)] = True
    cells = context.scope.for_computing(context.result, request.derivation).cells
    return holders if cells is None else holders & cells


def _corner_components(names: list[str], padding: Padding, mesh: Mesh) -> tuple[str, ...]:
    """The unknowns that are 0 at every mid-side node, like the pressure of a mixed element."""
    names = [name for name in names if name not in _ROTATIONS]
    if not names:
        return ()
    is_middle = np.zeros(mesh.node_count, bool)
    for block in mesh.blocks:
        is_middle[block.connectivity[:, block.cell_type.corner_count :]] = True
    if not is_middle.any():
        return ()
    used = {name: padding.nonzero(name) for name in names}
    return tuple(name for name in names if used[name].any() and not used[name][is_middle].any())


def _corner_notices(field: Field, names: tuple[str, ...]) -> tuple[Notice, ...]:
    if not names:
        return ()
    message = say(
        "{field} has only zeros in {components} at mid-side nodes, so they are interpolated "
        "between the corners of each cell.",
        field=field.label,
        components=listed(names),
    )
    return (Notice("guessed-corners", len(names), message, False, field_names=(field.name,)),)


def _doubt_notices(
    field: Field, names: list[str], padding: Padding, mesh: Mesh
) -> tuple[Notice, ...]:
    """The notice for the components that are interpolated from zeros that may be padding."""
    doubts = {}
    for name in names:
        doubtful = padding.doubts(name)
        if doubtful is None:
            continue
        held = np.zeros(mesh.node_count, bool)
        for patch in field.layouts():
            held[patch.entities] |= field.components.index(name) not in patch.absent
        if (doubtful & held).any():
            doubts[name] = doubtful & held
    if not doubts:
        return ()
    nodes = np.flatnonzero(np.any(list(doubts.values()), axis=0))
    message = say(
        "{field} may be wrong in {components}: it is interpolated from zeros at {nodes}, and MED "
        "also stores 0 at a node that lacks a component.",
        field=field.label,
        components=listed(doubts),
        nodes=node_count(nodes),
    )
    return node_notices("padding", field, nodes, message, loss=False)
