"""Build the scene of a sampled mesh, with its values, over the ghost of the source."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport import Mesh
from resuport.frontend import say
from resuport.frontend.drawing import ViewField
from resuport.frontend.samples import found_points, sampled_view_fields, target_of
from resuport_gui.preview.geometry.surface import node_cloud
from resuport_gui.preview.scene.builder import Built, SceneBuilder
from resuport_gui.preview.scene.contents import Layer
from resuport_gui.preview.scene.request import FieldAtStep, SceneRequest


def target_to_show(request: SceneRequest) -> Mesh | None:
    """The mesh of the sampling, if the view must show it in place of the source."""
    settings = request.view_settings
    is_wanted = settings.page == "export" or (
        settings.sampling == "onto" and settings.tool == "rotate"
    )
    if not is_wanted or not request.outcome.resolved:
        return None
    return target_of(request.outcome.resolved[0])


def target_scene(target: SceneBuilder, source: SceneBuilder, request: SceneRequest) -> Built:
    """The scene of the target's mesh. Its nodes that get no value are highlighted."""
    shown = request.field_step
    if shown is not None and request.view_settings.by_field:
        shown = replace(shown, variants=_variants(request, shown))
    built = target.build(_on_target(request, target.mesh, shown))
    scene = built.scene
    if shown is not None and shown.variants == ():
        remark = say("{field} is not written on this mesh.", field=shown.field.name)
        scene = replace(scene, remark=remark)

    ghost = source.whole_layer()
    layers = dict(scene.layers)
    layers["source"] = replace(ghost, points=ghost.points + source.model_box.centre - scene.centre)
    found = found_points(request.outcome.resolved[0])
    if scene.colouring is not None:
        found = ~np.isnan(scene.colouring.scalars.low)
    if found is not None and not found.all():
        nodes = np.flatnonzero(~found)
        layers["highlight"] = Layer(node_cloud(nodes), scene.node_positions(nodes))
    return replace(built, scene=replace(scene, layers=layers, sampled_from=source.mesh))


def _variants(request: SceneRequest, shown: FieldAtStep) -> tuple[ViewField, ...]:
    if shown.block is not None:
        return sampled_view_fields(request.resolved_for(shown), shown.block, shown.field.name)
    samples = request.outcome.samples
    assert samples is not None
    enveloped = request.view_settings.enveloped
    return samples.view_fields(shown.result.name, shown.field.name, enveloped=enveloped)


def _on_target(request: SceneRequest, mesh: Mesh, shown: FieldAtStep | None) -> SceneRequest:
    """The request without anything that refers to the nodes or the cells of the source."""
    settings = replace(request.view_settings, probes=(), highlighted=None)
    if settings.page != "export":
        settings = replace(settings, chosen_on_export=settings.quantity)
    if not settings.visibility.only <= set(mesh.cell_groups):
        settings = replace(settings, visibility=replace(settings.visibility, only=frozenset()))
    return replace(
        request,
        selection=replace(request.selection, region=None, restriction=None),
        outcome=replace(
            request.outcome, mesh=mesh, kept=None, region_nodes=None, region_cells=None
        ),
        view_settings=settings,
        field_step=shown,
    )
