"""Write a Gmsh mesh and its views."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from resuport.errors import SelectionError
from resuport.formats.gmsh.mesh_sections import group_names, mesh_sections
from resuport.formats.gmsh.tables import NAME_WIDTH, quotable
from resuport.formats.gmsh.views import views
from resuport.formats.writing.common_notices import (
    node_group_notices,
    parameter_notices,
    step_name_notices,
    zero_notices,
)
from resuport.formats.writing.output import Output, Piece
from resuport.formats.writing.point_cells import point_cell_notices, with_point_cells
from resuport.formats.writing.timeline import Timeline
from resuport.formats.writing.variables import ViewerVariables, scalar_bundles, usual_bundles
from resuport.messages import say
from resuport.model.arrays import Indices
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.naming import renaming_notices
from resuport.model.notice import Notice
from resuport.model.physics.quantities import Bundle
from resuport.model.physics.turned_names import is_turned
from resuport.planning.plan import Plan, ResultBlock
from resuport.remedy import Remedy

_PLANE_COUNTS = {"vector": 2, "tensor": 4}
_FULL_COUNTS = {"vector": 3, "tensor": 6}


def write(plan: Plan, output: Output) -> None:
    """Write the mesh, then the views of each field."""
    output.write(_sections(plan, output.dry))


def review(plan: Plan) -> Iterator[Notice]:
    """Yield the notices of a Gmsh export."""
    mesh = plan.mesh
    variables = _variables(plan)
    rule = say("Gmsh takes short, distinct names without double quotes")
    yield from variables.notices(rule)
    yield from renaming_notices(mesh.cell_groups, group_names(mesh), "group", rule)
    yield from node_group_notices(plan)
    yield from _label_notices(mesh)
    yield from point_cell_notices(mesh)
    yield from parameter_notices(plan)
    yield from step_name_notices(plan)
    for variable in variables:
        yield from zero_notices(variable.field, variable.incomplete_patches())


def _sections(plan: Plan, dry: bool) -> Iterator[Piece]:
    mesh = with_point_cells(plan.mesh)
    mesh = replace(
        mesh, node_labels=_as_tags(mesh.node_labels), cell_labels=_as_tags(mesh.cell_labels)
    )
    yield b"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
    yield from mesh_sections(mesh)
    variables = _variables(plan)
    frames = Timeline(variables).frames
    for variable in variables:
        states = [frame.states[variable] for frame in frames if variable in frame.states]
        if variable.lone:
            states = states[:1]
        yield from views(mesh, variable, states, dry=dry)


def _as_tags(labels: Indices) -> Indices:
    """Return labels as Gmsh tags. Gmsh reserves 0, so label 0 becomes the largest plus 1."""
    if labels.all():
        return labels
    return np.where(labels == 0, np.int64(labels.max()) + 1, labels)


def _label_notices(mesh: Mesh) -> Iterator[Notice]:
    if not mesh.node_labels.all():
        tag = int(_as_tags(mesh.node_labels).max())
        message = say("Node 0 is written as node {tag}, as Gmsh numbers from 1.", tag=tag)
        yield Notice("relabelled", 1, message)
    if not mesh.cell_labels.all():
        tag = int(_as_tags(mesh.cell_labels).max())
        message = say("Cell 0 is written as cell {tag}, as Gmsh numbers from 1.", tag=tag)
        yield Notice("relabelled", 1, message)


def _variables(plan: Plan) -> ViewerVariables:
    return ViewerVariables(plan, quotable, NAME_WIDTH, _bundles)


def _bundles(block: ResultBlock, field: Field) -> list[Bundle]:
    match block.options["gmsh_components"]:
        case "scalar":
            return scalar_bundles(field)
        case "vector" | "tensor" if is_turned(field.name):
            message = say(
                "{field} is in other axes, and Gmsh would draw it in the global ones",
                field=field.name,
            )
            label = say("Group the components by their names")
            remedy = Remedy(label=label, options={"gmsh_components": "auto"})
            raise SelectionError(message, "gmsh_components", remedy=remedy)
        case "vector":
            return [_one_bundle(field, "vector")]
        case "tensor":
            return [_one_bundle(field, "tensor")]
    return usual_bundles(block, field)


def _one_bundle(field: Field, kind: Literal["vector", "tensor"]) -> Bundle:
    """Return all the components as one vector or tensor, in their order, whatever their names."""
    count = len(field.components)
    if count not in (_PLANE_COUNTS[kind], _FULL_COUNTS[kind]):
        rules = {
            "vector": say("a vector has 2 or 3 components"),
            "tensor": say("a tensor has 4 or 6 components"),
        }
        message = say(
            "{rule}; {field} has {count}", rule=rules[kind], field=field.name, count=count
        )
        label = say("Group the components by their names")
        remedy = Remedy(label=label, options={"gmsh_components": "auto"})
        raise SelectionError(message, "gmsh_components", remedy=remedy)
    missing = [None] * (_FULL_COUNTS[kind] - count)
    return Bundle(kind, kind, (*range(count), *missing))
