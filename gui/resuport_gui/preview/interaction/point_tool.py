"""Place a path, a wall or the point of a total by clicking in the view. A click takes a node."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from resuport import ResuportError
from resuport.frontend import Reals
from resuport.frontend.drawing import Point
from resuport.frontend.samples import path_across_wall, with_path, with_total
from resuport_gui.preview.interaction.handles import as_point
from resuport_gui.preview.scene.contents import Scene
from resuport_gui.preview.scene.hit_test import Hit
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.sampling import set_sampling
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import ViewSettings
from resuport_gui.text.language import sentence, tr


def point_hint(settings: ViewSettings) -> str:
    """What the next click does. It is empty if clicks place no point."""
    if not settings.places_points:
        return ""
    if settings.sampling == "total":
        return tr("Click a node to take the moments about it.")
    if settings.along_normal:
        return tr("Click a face of the wall. The path crosses it from the nearest node.")
    if settings.path_start is None:
        return tr("Click the node where the path starts.")
    return tr("Click the node where the path ends. Esc cancels.")


class PointTool(QObject):
    """Turns clicks into the points of the current selection."""

    refused = Signal(str)
    """Why a click changed nothing."""

    def __init__(self, state: State, focus: Focus, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self._focus = focus
        self._jobs = JobQueue(self, self._fail)
        # A wall that is still being found belongs to the choice as it was.
        state.changed.connect(self._jobs.drop)

    def click(self, scene: Scene, hit: Hit) -> None:
        """Use the node nearest to a click."""
        settings = self._focus.view_settings
        point = scene.mesh.coordinates[hit.node]
        if settings.sampling == "total":
            set_sampling(self._state, with_total(self._state.selection, as_point(point)))
        elif settings.along_normal:
            self._cross_wall(scene, hit)
        elif settings.path_start is None:
            self._focus.change(replace(settings, path_start=as_point(point)))
        elif settings.path_start == as_point(point):
            self.refused.emit(tr("The path starts at this node. Click another one."))
        else:
            self._set_path(settings.sampling == "wall", (settings.path_start, as_point(point)))

    def cancel(self) -> None:
        """Forget the first end of a path that is being picked."""
        self._focus.change(replace(self._focus.view_settings, path_start=None))

    def _cross_wall(self, scene: Scene, hit: Hit) -> None:
        study = self._state.study
        assert study is not None
        node = scene.mesh.coordinates[hit.node]
        towards = _face_centre(scene, hit)
        find = partial(path_across_wall, study, self._state.selection, node, towards)
        is_wall = self._focus.view_settings.sampling == "wall"
        self._jobs.submit(find, partial(self._set_path, is_wall))

    def _set_path(self, is_wall: bool, ends: tuple[Point, Point]) -> None:
        self.cancel()
        set_sampling(self._state, with_path(self._state.selection, *ends, linearise=is_wall))

    def _fail(self, error: Exception) -> None:
        if isinstance(error, ResuportError):
            self.refused.emit(sentence(error))
        else:
            self._state.failed.emit(error)


def _face_centre(scene: Scene, hit: Hit) -> Reals:
    surface = hit.layer.surface
    nodes = surface.nodes[surface.faces == surface.faces[hit.vertex]]
    centre: Reals = scene.mesh.coordinates[nodes].mean(axis=0)
    return centre
