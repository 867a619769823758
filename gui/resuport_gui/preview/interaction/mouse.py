"""Handle the mouse and the keys in the view. Events that are not used here move the camera."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QRubberBand

from resuport.frontend import Reals, one_line
from resuport_gui.preview.geometry.visibility import section_through
from resuport_gui.preview.interaction import group_menu
from resuport_gui.preview.interaction.dragging import Dragging
from resuport_gui.preview.interaction.overlay import Overlay
from resuport_gui.preview.interaction.pick_tool import PickTool
from resuport_gui.preview.interaction.point_tool import PointTool
from resuport_gui.preview.scene import labels
from resuport_gui.preview.scene.colouring import stored_values
from resuport_gui.preview.scene.contents import Scene
from resuport_gui.preview.scene.hit_test import Area, Hit, ProjectedScene
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.region_lists import Gesture
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import Probe
from resuport_gui.text.language import tr
from resuport_gui.widgets.guard import guarded

if TYPE_CHECKING:
    from resuport_gui.preview.canvas.view import Canvas

_Button = Qt.MouseButton
_Modifier = Qt.KeyboardModifier

_CLICK_PIXELS = 4
_DEGREES_PER_PIXEL = 0.4
_ZOOM_PER_NOTCH = 1.2
_MOST_MENU_GROUPS = 4
_TURNS = {
    Qt.Key.Key_Left: (-10, 0),
    Qt.Key.Key_Right: (10, 0),
    Qt.Key.Key_Up: (0, -10),
    Qt.Key.Key_Down: (0, 10),
}
_ZOOMS = {Qt.Key.Key_Plus: 1.25, Qt.Key.Key_Equal: 1.25, Qt.Key.Key_Minus: 0.8}


def gesture_of(modifiers: Qt.KeyboardModifier, *, is_click: bool) -> Gesture:
    """The way a pick changes the choice, given the modifier keys that are pressed."""
    if modifiers & _Modifier.ControlModifier and is_click:
        return "toggle"
    if modifiers & _Modifier.ControlModifier:
        return "remove"
    if modifiers & _Modifier.ShiftModifier:
        return "add"
    return "replace"


class MouseAndKeys(QObject):
    """Filters the mouse and key events of the canvas."""

    hovered = Signal(str)
    """A description of what is under the cursor, once it has stopped moving."""

    def __init__(
        self, canvas: Canvas, overlay: Overlay, pick_tool: PickTool, state: State, focus: Focus
    ) -> None:
        super().__init__(canvas.widget)
        self._canvas = canvas
        self._overlay = overlay
        self._pick_tool = pick_tool
        self._state = state
        self._focus = focus
        self._point_tool = PointTool(state, focus, self)
        self._point_tool.refused.connect(pick_tool.refused)
        self._dragging = Dragging(canvas, overlay, state, focus)
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, canvas.widget)
        self._pressed = QPointF()
        self._last = QPointF()
        self._has_moved = False
        self._hover_jobs = JobQueue(self, state.failed.emit)
        self._rest_timer = QTimer(self, singleShot=True, interval=40)
        self._rest_timer.timeout.connect(self._hover)
        canvas.widget.setMouseTracking(True)
        canvas.widget.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        canvas.widget.installEventFilter(self)

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Handle an event. Return true if VTK must not receive it."""
        kind = event.type()
        if isinstance(event, QKeyEvent) and kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            return self._key(event)
        if isinstance(event, QWheelEvent):
            self._canvas.zoom(_ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120), event.position())
            return True
        if isinstance(event, QMouseEvent):
            return self._mouse(event)
        if kind == QEvent.Type.Leave:
            self.forget_hover()
        if kind == QEvent.Type.Resize:
            self._overlay.setGeometry(self._canvas.widget.rect())
        return False

    def forget_hover(self) -> None:
        """Clear the description of what is under the cursor, until it moves again."""
        self._rest_timer.stop()
        self._hover_jobs.drop()
        self.hovered.emit("")

    def renew_hover(self) -> None:
        """Describe again what is under the cursor, because the scene has changed."""
        self.forget_hover()
        if self._canvas.widget.underMouse():
            self._rest_timer.start()

    def _key(self, event: QKeyEvent) -> bool:
        """Rotate or zoom with a key. VTK's own keys are blocked: some of them close the view."""
        key = Qt.Key(event.key())
        if event.type() == QEvent.Type.KeyPress and key in _TURNS:
            self._canvas.turn(*_TURNS[key])
        elif event.type() == QEvent.Type.KeyPress and key in _ZOOMS:
            self._canvas.zoom(_ZOOMS[key])
        elif key == Qt.Key.Key_Escape:
            self._point_tool.cancel()
        return key not in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)

    def _mouse(self, event: QMouseEvent) -> bool:
        moved_by = event.position() - self._last
        self._last = event.position()
        if (event.button() | event.buttons()) & _Button.MiddleButton:
            return False
        was_dragging = self._dragging.active
        if event.type() == QEvent.Type.MouseMove:
            self._move(event, moved_by)
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self._release(event)
        else:
            self._press(event)
        if was_dragging or self._dragging.active or not (event.button() | event.buttons()):
            return True
        # Keep the right button from VTK. It would miss the release when a menu opens, and go on
        # zooming.
        return self._is_picking or bool((event.button() | event.buttons()) & _Button.RightButton)

    @property
    def _is_picking(self) -> bool:
        return self._focus.view_settings.tool not in ("rotate", "value")

    def _press(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        self._has_moved = False
        if event.button() == _Button.LeftButton:
            self._dragging.take(event.position())

    def _move(self, event: QMouseEvent, moved_by: QPointF) -> None:
        position = event.position()
        if not event.buttons():
            self._rest_timer.start()
            self._show_cursor(position)
            return
        self._has_moved |= (position - self._pressed).manhattanLength() >= _CLICK_PIXELS
        if not self._has_moved:
            return
        if self._dragging.active:
            self._dragging.move(position)
        elif event.buttons() & _Button.RightButton and self._is_picking:
            turn = moved_by * _DEGREES_PER_PIXEL
            self._canvas.turn(turn.x(), turn.y())
        elif event.buttons() & _Button.RightButton:
            self._canvas.zoom(_ZOOM_PER_NOTCH ** (-moved_by.y() / 20))
        elif self._is_picking:
            self._band.setGeometry(QRectF(self._pressed, position).normalized().toRect())
            self._band.show()

    def _show_cursor(self, position: QPointF) -> None:
        if self._overlay.grip_at(position) is not None:
            self._canvas.widget.setCursor(Qt.CursorShape.SizeAllCursor)
        elif self._is_picking or self._focus.view_settings.places_points:
            self._canvas.widget.setCursor(Qt.CursorShape.CrossCursor)
        else:
            self._canvas.widget.unsetCursor()

    def _release(self, event: QMouseEvent) -> None:
        self._band.hide()
        projected_scene = self._canvas.projected_scene()
        if projected_scene is None:
            self._dragging.release(None)
            return
        position = event.position()
        hit = partial(projected_scene.hit, position.x(), position.y())
        if self._dragging.active:
            self._dragging.release(hit())
        elif event.button() == _Button.RightButton and not self._has_moved:
            self._open_menu(projected_scene.scene, hit(), event)
        elif event.button() == _Button.LeftButton and not self._has_moved:
            self._click(projected_scene.scene, hit(), event.modifiers())
        elif event.button() == _Button.LeftButton and self._is_picking:
            box = QRectF(self._pressed, position).normalized()
            area = Area(box.left(), box.top(), box.right(), box.bottom())
            self._pick_tool.box(
                projected_scene, area, gesture_of(event.modifiers(), is_click=False)
            )

    def _click(self, scene: Scene, hit: Hit | None, modifiers: Qt.KeyboardModifier) -> None:
        entry = self._state.entry
        if entry is None or entry.mesh is not scene.mesh:
            # The mesh has changed, and its scene is still being built.
            return
        gesture = gesture_of(modifiers, is_click=True)
        if self._focus.view_settings.places_points:
            if hit is not None:
                self._point_tool.click(scene, hit)
        elif not self._is_picking:
            self._focus.probe(_probe_at(hit), adding=gesture != "replace")
        elif hit is not None:
            self._pick_tool.click(scene, hit, gesture)

    def _open_menu(self, scene: Scene, hit: Hit | None, event: QMouseEvent) -> None:
        focus = self._focus
        menu = group_menu.temporary_menu(self._canvas.widget)
        if hit is not None and hit.cell >= 0:
            names = labels.groups_of_cell(scene.mesh, hit.cell)[:_MOST_MENU_GROUPS]
            for add in (group_menu.add_hide, group_menu.add_isolate):
                for name in names:
                    add(menu, focus, [name])
                menu.addSeparator()
            point = scene.mesh.coordinates[hit.node]
            section = section_through(point, scene.model_box, _oblique_direction(self._canvas, hit))
            cut_here = partial(focus.change, replace(focus.view_settings, section=section))
            group_menu.add_entry(
                menu, "flip-horizontal", tr("Section plane through here"), cut_here
            )
            centre = partial(self._canvas.centre_on, scene.node_positions(np.array([hit.node]))[0])
            group_menu.add_entry(
                menu, "image-filter-center-focus", tr("Rotate around this point"), centre
            )
        group_menu.add_show_everything(menu, focus)
        menu.popup(event.globalPosition().toPoint())

    def _hover(self) -> None:
        projected_scene = self._canvas.projected_scene()
        if projected_scene is not None:
            describe = partial(_description, projected_scene, self._last.x(), self._last.y())
            self._hover_jobs.submit(describe, self.hovered.emit)


def _oblique_direction(canvas: Canvas, hit: Hit) -> Reals:
    """The direction of the camera, without its component normal to the clicked face.

    A section plane that lies in that face would cut nothing.
    """
    assert canvas.scene is not None
    surface = hit.layer.surface
    nodes = surface.nodes[surface.faces == surface.faces[hit.vertex]]
    towards_eye = canvas.towards_eye
    towards_eye[np.ptp(canvas.scene.mesh.coordinates[nodes], axis=0).argmin()] = 0
    return towards_eye


def _probe_at(hit: Hit | None) -> Probe | None:
    if hit is None:
        return None
    if hit.cell < 0:
        return Probe(hit.node, None)
    return Probe(hit.node, hit.cell)


def _description(projected_scene: ProjectedScene, x: float, y: float) -> str:
    hit = projected_scene.hit(x, y)
    if hit is None:
        return ""
    scene = projected_scene.scene
    parts = []
    if scene.colouring and hit.layer is projected_scene.layers[0]:
        values = stored_values(scene.colouring, hit.layer.surface)
        parts.append(labels.drawn_text(scene.colouring, values[hit.vertex]))
    parts.append(labels.node_with_groups(scene.mesh, hit.node))
    if hit.cell >= 0:
        parts.append(labels.cell_with_groups(scene.mesh, hit.cell))
    return one_line(labels.SEPARATOR.join(parts))
