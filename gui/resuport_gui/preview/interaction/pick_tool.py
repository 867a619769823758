"""Edit the region or the cut from picks in the view. Hidden cells are never picked."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from resuport import Mesh, Region, UsageError
from resuport.frontend import Indices, Mask
from resuport.frontend.drawing import (
    EntityFinder,
    cells_at,
    connected_part,
    grown_cells,
    grown_nodes,
    lenient_finder,
    shrunk_cells,
    shrunk_nodes,
)
from resuport_gui.preview.geometry.folds import Folds
from resuport_gui.preview.scene.contents import Colouring, Scene
from resuport_gui.preview.scene.hit_test import Area, Hit, ProjectedScene
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.region_lists import Gesture, ListEditor, lists_of, with_groups, with_lists
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import ViewSettings
from resuport_gui.text.language import tr

_NODE_TOOLS = ("nodes", "face nodes")


@dataclass(frozen=True)
class _Pick:
    """Some nodes, or cells, by position."""

    entities: Indices
    of_nodes: bool = False
    by_group: bool = False


class PickTool(QObject):
    """Applies the pick tools. Searches that can be slow run on a worker thread."""

    refused = Signal(str)
    """Why a pick changed nothing."""

    def __init__(self, state: State, focus: Focus, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self._focus = focus
        self._jobs = JobQueue(self, state.failed.emit)

    def click(self, scene: Scene, hit: Hit, gesture: Gesture) -> None:
        """Pick what is under the cursor, or the face or the part that it belongs to."""
        settings = self._focus.view_settings
        if settings.tool == "nodes":
            self._apply(scene, gesture, _Pick(np.array([hit.node]), of_nodes=True))
        elif hit.cell < 0:
            return
        elif settings.tool in ("face", "face nodes"):
            self._find(scene, gesture, partial(_face_at, hit, settings))
        elif settings.tool == "part":
            self._find(scene, gesture, partial(_part_at, scene, hit))
        else:
            self._apply(
                scene, gesture, _Pick(np.array([hit.cell]), by_group=settings.tool == "group")
            )

    def box(self, projected_scene: ProjectedScene, area: Area, gesture: Gesture) -> None:
        """Pick what lies in a rectangle of the view."""
        self._find(
            projected_scene.scene,
            gesture,
            partial(_in_area, projected_scene, area, self._focus.view_settings),
        )

    def by_value(self, scene: Scene, threshold: float, gesture: Gesture, *, above: bool) -> None:
        """Pick where the shown value is above a threshold, or below it."""
        if scene.colouring is not None:
            cutting = self._focus.view_settings.cutting
            find = partial(_beyond, scene, scene.colouring, threshold, above, cutting)
            self._find(scene, gesture, find)

    def grow(self, scene: Scene) -> None:
        """Add a layer to the chosen cells. If only nodes are chosen, add a layer of nodes."""
        self._change_layer(scene, "add", _next_layer)

    def shrink(self, scene: Scene) -> None:
        """Remove a layer from the chosen cells.

        If only nodes are chosen, remove a layer of nodes.
        """
        self._change_layer(scene, "remove", _last_layer)

    def _change_layer(
        self, scene: Scene, gesture: Gesture, layer_of: Callable[[Mesh, Mask, bool], Mask]
    ) -> None:
        finder = self._finder(scene)
        if finder is None:
            return
        cutting = self._focus.view_settings.cutting
        lists = lists_of(self._state.selection, cutting)
        of_nodes = not (cutting or lists.cells or lists.cell_groups)

        def find() -> _Pick:
            named = ListEditor(lists, finder, of_nodes=of_nodes).named()
            layer = layer_of(scene.mesh, named, of_nodes) & _visible(scene, of_nodes)
            if np.array_equal(layer, named):
                # Never remove the last layer: an empty choice could not be grown again.
                layer[:] = False
            return _Pick(np.flatnonzero(layer), of_nodes)

        if not isinstance(self._state.outcome.mistake, UsageError):
            self._find(scene, gesture, find)

    def _find(self, scene: Scene, gesture: Gesture, find: Callable[[], _Pick]) -> None:
        self._jobs.submit(find, partial(self._apply, scene, gesture))

    def _finder(self, scene: Scene) -> EntityFinder | None:
        """A finder for the scene's mesh; None if the selection now uses another mesh."""
        outcome = self._state.outcome
        if outcome.mesh is not scene.mesh:
            return None
        return lenient_finder(outcome.resolved)

    def _apply(self, scene: Scene, gesture: Gesture, pick: _Pick) -> None:
        finder = self._finder(scene)
        if finder is None:
            return
        if not len(pick.entities):
            self.refused.emit(tr("No visible cell or node matches, so nothing was picked."))
            return
        # A cut is made of cells, so picked nodes go to the region.
        cutting = self._focus.view_settings.cutting and not pick.of_nodes
        earlier = lists_of(self._state.selection, cutting)
        # The page already reports a misspelt shape in the list.
        with suppress(UsageError):
            lists = _lists_after(earlier, finder, scene, gesture, pick)
            if lists is None:
                self.refused.emit(tr("These cells are in no group."))
                return
            self._state.edit(with_lists(self._state.selection, cutting, lists))
            self._focus.change(replace(self._focus.view_settings, cutting=cutting))


def _lists_after(
    lists: Region, finder: EntityFinder, scene: Scene, gesture: Gesture, pick: _Pick
) -> Region | None:
    if not pick.by_group:
        return ListEditor(lists, finder, of_nodes=pick.of_nodes).after(gesture, pick.entities)
    names = list(scene.mesh.cell_groups)
    ranks = np.unique(scene.group_ranks[pick.entities])
    groups = [names[rank] for rank in ranks[ranks >= 0].tolist()]
    if not groups:
        return None
    return with_groups(lists, finder, groups, gesture)


def _visible(scene: Scene, of_nodes: bool) -> Mask:
    return _with_cells(scene.mesh, scene.visible_cells, of_nodes)


def _with_cells(mesh: Mesh, cells: Mask, of_nodes: bool) -> Mask:
    """The marked cells, or their nodes. If all cells are marked, unused nodes are included too."""
    if not of_nodes:
        return cells
    if cells.all():
        return np.ones(mesh.node_count, bool)
    return mesh.nodes_of(cells)


def _in_area(projected_scene: ProjectedScene, area: Area, settings: ViewSettings) -> _Pick:
    of_nodes = settings.tool in _NODE_TOOLS
    by_group = settings.tool == "group"
    if not settings.through:
        return _Pick(projected_scene.visible_in(area, of_nodes=of_nodes), of_nodes, by_group)
    scene = projected_scene.scene
    drawn = scene.visible_cells
    if "ghost" not in scene.layers:
        drawn = drawn & scene.solid_cells
    found = projected_scene.all_in(area, of_nodes=of_nodes) & _with_cells(
        scene.mesh, drawn, of_nodes
    )
    return _Pick(np.flatnonzero(found), of_nodes, by_group)


def _face_at(hit: Hit, settings: ViewSettings) -> _Pick:
    """The cells or nodes of the clicked face.

    The projection keeps angles, so it gives the folds.
    """
    surface = hit.layer.surface
    vertices = Folds(surface, hit.layer.screen).smooth_part(hit.vertex, settings.face_angle)
    if settings.tool == "face nodes":
        return _Pick(np.unique(surface.nodes[vertices]), of_nodes=True)
    return _Pick(np.unique(surface.cells[vertices]))


def _part_at(scene: Scene, hit: Hit) -> _Pick:
    return _Pick(np.flatnonzero(connected_part(scene.mesh, hit.cell, scene.visible_cells)))


def _beyond(
    scene: Scene, colouring: Colouring, threshold: float, above: bool, cutting: bool
) -> _Pick:
    """The nodes or cells above or below a threshold. A cut takes the cells around such nodes."""
    scalars = colouring.scalars
    if above:
        found = scalars.above(threshold)
    else:
        found = scalars.below(threshold)
    of_nodes = scalars.on_nodes
    if of_nodes and cutting:
        found = cells_at(scene.mesh, found)
        of_nodes = False
    return _Pick(np.flatnonzero(found & _visible(scene, of_nodes)), of_nodes)


def _next_layer(mesh: Mesh, named: Mask, of_nodes: bool) -> Mask:
    if of_nodes:
        return grown_nodes(mesh, named) & ~named
    return grown_cells(mesh, named) & ~named


def _last_layer(mesh: Mesh, named: Mask, of_nodes: bool) -> Mask:
    if of_nodes:
        return named & ~shrunk_nodes(mesh, named)
    return named & ~shrunk_cells(mesh, named)
