"""Connect the canvas to the markers, the mouse, the section plane and Go to the maximum."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QImage, QPainter

from resuport.frontend.drawing import Point
from resuport_gui.preview.geometry.visibility import is_small, rounded, section_through
from resuport_gui.preview.interaction.chosen_axes import ChosenAxes
from resuport_gui.preview.interaction.go_to_maximum import Viewpoint, viewpoint_for
from resuport_gui.preview.interaction.handles import as_point
from resuport_gui.preview.interaction.mouse import MouseAndKeys
from resuport_gui.preview.interaction.overlay import Marker, Overlay, markers_of
from resuport_gui.preview.interaction.pick_tool import PickTool
from resuport_gui.preview.scene.hit_test import ProjectedScene
from resuport_gui.preview.scene.updater import SceneUpdater
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import Probe, Section

if TYPE_CHECKING:
    from resuport_gui.preview.canvas.view import Canvas

_CLOSE_UP_EDGE_PIXELS = 10
_GREATEST_CLOSE_UP = 4


class Viewport(QObject):
    """Draws the scenes of a `SceneUpdater` on a canvas."""

    def __init__(
        self, canvas: Canvas, updater: SceneUpdater, pick_tool: PickTool, state: State, focus: Focus
    ) -> None:
        super().__init__(canvas)
        self.canvas = canvas
        self.overlay = Overlay(canvas)
        self.mouse = MouseAndKeys(canvas, self.overlay, pick_tool, state, focus)
        self._updater = updater
        self._focus = focus
        self._wants_maximum = False
        self._viewpoint: Viewpoint | None = None
        self._viewpoint_jobs = JobQueue(self, state.failed.emit)
        self._visibility_jobs = JobQueue(self, state.failed.emit)
        self._rest_timer = QTimer(self, singleShot=True, interval=150)
        self._rest_timer.timeout.connect(self._find_hidden_markers)
        canvas.moved.connect(self._rest_timer.start)
        focus.maximum_wanted.connect(self._want_maximum)

    def show(self) -> None:
        """Draw the current scene, if there is one."""
        scene = self._updater.scene
        self.canvas.edges = self._focus.view_settings.edges
        self.canvas.show(scene, self._updater.scale)
        self.overlay.markers = []
        self.overlay.axes = None
        self.mouse.renew_hover()
        if scene is None:
            self._wants_maximum = False
            self._viewpoint = None
            self._viewpoint_jobs.drop()
            return
        self.overlay.axes = ChosenAxes(scene.frame, scene) if scene.frame else None
        self.overlay.markers = markers_of(scene, scene.view_settings.probes)
        if is_small(scene.mesh):
            self._find_hidden_markers()
        self._aim()
        self._seek_maximum()

    def stop(self) -> None:
        """Stop the timers, so that no new job starts."""
        self.canvas.moved.disconnect(self._rest_timer.start)
        self._rest_timer.stop()
        self.mouse.forget_hover()

    def picture(self) -> QImage:
        """An image of the view with its markers."""
        picture = self.canvas.picture()
        picture.setDevicePixelRatio(self.canvas.widget.devicePixelRatioF())
        with QPainter(picture) as painter:
            self.overlay.paint_markers(painter)
        return picture

    def set_section(self, wanted: bool) -> None:
        """Add a section plane through the middle of the model, or remove it."""
        scene = self.canvas.scene
        section = None
        if wanted and scene is not None:
            section = section_through(scene.centre, scene.model_box, self.canvas.towards_eye)
            section = replace(section, position=rounded(section.position, scene.model_box))
        self._focus.change(replace(self._focus.view_settings, section=section))

    def turn_section(self, normal: Point | None) -> None:
        """Set a plane with this normal through the middle of the model. None faces the camera."""
        scene = self.canvas.scene
        if scene is None:
            return
        towards_eye = self.canvas.towards_eye
        normal = normal or as_point(towards_eye)
        position = rounded(float(scene.centre @ normal), scene.model_box)
        section = Section(normal, position, flipped=bool(towards_eye @ normal < 0))
        if self._focus.view_settings.section is not None:
            section = replace(section, flat=self._focus.view_settings.section.flat)
        self._focus.change(replace(self._focus.view_settings, section=section))

    def _find_hidden_markers(self) -> None:
        projected_scene = self.canvas.projected_scene()
        if projected_scene is not None and self.overlay.markers:
            self._visibility_jobs.submit(
                partial(_hidden_keys, projected_scene, self.overlay.markers), self._dim_markers
            )

    def _dim_markers(self, hidden_keys: set[str | Probe]) -> None:
        self.overlay.hidden_keys = hidden_keys
        self.overlay.update()

    def _want_maximum(self) -> None:
        self._wants_maximum = True
        self._seek_maximum()

    def _seek_maximum(self) -> None:
        scene = self.canvas.scene
        if not self._wants_maximum or scene is None or self._updater.is_building:
            return
        self._wants_maximum = False
        if "high" in scene.spots:
            search = partial(
                viewpoint_for,
                scene,
                scene.spots["high"],
                scene.view_settings,
                self.canvas.towards_eye,
            )
            self._viewpoint_jobs.submit(search, self._use_viewpoint)

    def _use_viewpoint(self, found: Viewpoint) -> None:
        self._viewpoint = found
        settings = replace(
            self._focus.view_settings, visibility=found.visibility, section=found.section
        )
        self._focus.change(settings)
        self._aim()

    def _aim(self) -> None:
        """Move the camera to the maximum, once the scene that shows it is ready."""
        found = self._viewpoint
        scene = self.canvas.scene
        if found is None or scene is None or self._updater.is_building:
            return
        self._viewpoint = None
        if "high" not in scene.spots:
            return
        if found.towards_eye is not None:
            self.canvas.look_from(found.towards_eye.tolist())
        edge_pixels = scene.model_box.edge_length * self.canvas.pixels_per_unit
        if edge_pixels:
            zoom = np.clip(_CLOSE_UP_EDGE_PIXELS / edge_pixels, 1, _GREATEST_CLOSE_UP)
            self.canvas.zoom(float(zoom))
        self.canvas.centre_on(scene.position_of(scene.spots["high"]))
        self._dim_markers(self.overlay.hidden_keys - {"high"})


def _hidden_keys(projected_scene: ProjectedScene, markers: list[Marker]) -> set[str | Probe]:
    return {marker.key for marker in markers if not projected_scene.shows(marker.spot)}
