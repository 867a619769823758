"""Drag the handles of the section plane and of the region's shapes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QPointF

from resuport.frontend import Reals
from resuport.frontend.drawing import Near
from resuport_gui.preview.geometry.visibility import is_small
from resuport_gui.preview.interaction.handles import Grip, Movable, as_point
from resuport_gui.preview.interaction.overlay import END_ON, Overlay
from resuport_gui.preview.scene.hit_test import Hit
from resuport_gui.state.focus import Focus
from resuport_gui.state.region_lists import ListedShape, lists_of, shapes_in, with_lists, with_shape
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import Section

if TYPE_CHECKING:
    from resuport_gui.preview.canvas.view import Canvas


@dataclass
class _Drag:
    """A drag in progress. `moved` is the new plane or shape; None until the mouse has moved."""

    grip: Grip
    start: QPointF
    moved: Movable | None = None


class Dragging(QObject):
    """Moves a handle. A shape changes the choice only when it is released, as one undo step."""

    def __init__(self, canvas: Canvas, overlay: Overlay, state: State, focus: Focus) -> None:
        super().__init__(overlay)
        self._canvas = canvas
        self._overlay = overlay
        self._state = state
        self._focus = focus
        self._drag: _Drag | None = None
        state.changed.connect(self._show_handles)
        focus.changed.connect(self._show_handles)
        self._show_handles()

    @property
    def active(self) -> bool:
        """Whether a drag is in progress."""
        return self._drag is not None

    def take(self, position: QPointF) -> bool:
        """Start dragging the grip at this position. Return false if there is none."""
        grip = self._overlay.grip_at(position)
        if grip is not None:
            self._drag = _Drag(grip, position)
        return grip is not None

    def move(self, position: QPointF) -> None:
        """Continue the drag. On a small model, the section is updated at once."""
        drag = self._drag
        scene = self._canvas.scene
        if drag is None or scene is None:
            return
        drag.moved = drag.grip.moved(self._shift(drag.grip, position - drag.start))
        if isinstance(drag.moved, Section) and is_small(scene.mesh):
            self._focus.change(replace(self._focus.view_settings, section=drag.moved))
        self._show_handles()

    def release(self, under_cursor: Hit | None) -> None:
        """End the drag. A point that is dropped on the model moves to the nearest node."""
        drag = self._drag
        self._drag = None
        scene = self._canvas.scene
        if drag is None or drag.moved is None or scene is None:
            return
        moved = drag.moved
        if isinstance(moved, Section):
            self._focus.change(replace(self._focus.view_settings, section=moved))
        else:
            if isinstance(moved.shape, Near) and under_cursor is not None:
                node = as_point(scene.mesh.coordinates[under_cursor.node])
                moved = replace(moved, shape=Near(node))
            cutting = self._focus.view_settings.cutting
            lists = with_shape(lists_of(self._state.selection, cutting), moved)
            self._state.edit(with_lists(self._state.selection, cutting, lists))
        self._show_handles()

    def _shift(self, grip: Grip, pixels: QPointF) -> Reals:
        matrix = self._canvas.screen_matrix()[:3]
        dragged = np.array([pixels.x(), pixels.y()])
        if grip.direction is None:
            shift: Reals = np.append(dragged, 0) @ np.linalg.inv(matrix)
            return shift
        along = (grip.direction @ matrix)[:2]
        if np.linalg.norm(along) < END_ON * self._canvas.pixels_per_unit:
            along = np.array([0, -self._canvas.pixels_per_unit])
        return grip.direction * float(dragged @ along / (along @ along))

    def _show_handles(self) -> None:
        settings = self._focus.view_settings
        movables: list[Movable] = []
        if settings.section is not None:
            movables.append(settings.section)
        if settings.page == "region":
            movables += shapes_in(lists_of(self._state.selection, settings.cutting))
        if self._drag is not None and self._drag.moved is not None:
            moved = self._drag.moved
            movables = [each for each in movables if not _is_same(each, moved)] + [moved]
        self._overlay.movables = movables
        self._overlay.update()


def _is_same(first: Movable, second: Movable) -> bool:
    if isinstance(first, ListedShape) and isinstance(second, ListedShape):
        return first.rank == second.rank and first.of_nodes == second.of_nodes
    return type(first) is type(second)
