"""The axes of a selection on its mesh, and the names of turned fields and components."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.physics.turned_names import AXES_SUFFIXES, cylindrical_component
from resuport.operations.axes.frames import Frame, cylindrical_frame, rotated_frame
from resuport.operations.axes.turning import groups_of
from resuport.operations.subsets.components import with_components
from resuport.planning.resolve.fields import named
from resuport.selection.axes import read_axes
from resuport.selection.selection import Selection


def frame_of(text: str, mesh: Mesh) -> Frame:
    """The axes that the text of `Selection.axes` gives on a mesh."""
    axes = read_axes(text)
    cause = ""
    if axes.kind == "cylindrical" and mesh.placeholder:
        cause = say("the source holds results but no mesh, so the points have no position")
    elif axes.has_blanks and not mesh.is_plane:
        cause = say("the model is not plane, so no number may be left out")
    if cause:
        raise SelectionError(say("--axes {text}: {cause}", text=text, cause=cause), "axes")
    if axes.kind == "rotated":
        return rotated_frame(mesh, axes.numbers)
    return cylindrical_frame(mesh, axes.numbers[:3], axes.numbers[3:])


def with_stored_names(selection: Selection, fields: Sequence[Field]) -> Selection:
    """The selection with `DEPL` for `DEPL_CYL`, and `DX` for `DR`. Stored names do not change."""
    assert selection.axes is not None
    kind = read_axes(selection.axes).kind
    suffix = AXES_SUFFIXES[kind]

    def field_name(name: str) -> str:
        if name.upper().endswith(suffix) and not named(name, fields):
            return name[: -len(suffix)]
        return name

    components = []
    for token in selection.components:
        owner, colon, component = token.rpartition(":")
        owner = field_name(owner)
        if kind == "cylindrical":
            component = _stored_component(component, named(owner, fields) or fields)
        components.append(owner + colon + component)
    names = None if selection.fields is None else list(map(field_name, selection.fields))
    return replace(selection, fields=names, components=components)


def _stored_component(typed: str, fields: Sequence[Field]) -> str:
    for field in fields:
        for group in groups_of(field.components):
            for term in group.terms:
                cylindrical = cylindrical_component(term, 2 if group.is_tensor else 1)
                if cylindrical.upper() == typed.upper():
                    return term
    return typed


def with_whole_groups(narrowed: Field, whole: Field) -> Field:
    """A field with some components, with the other terms of their vectors and tensors added."""
    components = list(narrowed.components)
    for group in groups_of(whole.components):
        if not set(group.terms).isdisjoint(narrowed.components):
            components += [term for term in group.terms if term in whole.components]
    return with_components(whole, [name for name in whole.components if name in components])
