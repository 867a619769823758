"""The mouse and keys in the view: hover, picks and boxes. Whatever is not a pick is left to the camera."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QRubberBand

from resuport import Mesh, Region
from resuport.frontend import Indices, Reals, one_line
from resuport_gui.preview.legend import entity_title
from resuport_gui.preview.picking import Box, Hit, Projected, all_in, visible_in
from resuport_gui.preview.scene import BODY_LAYERS, Scene
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.outcome import lenient_finder
from resuport_gui.state.picks import Gesture, lists_of, with_entities, with_groups, with_lists
from resuport_gui.state.state import State
from resuport_gui.text.language import tr

if TYPE_CHECKING:
    from resuport_gui.preview.canvas import Canvas

_CLICK_PIXELS = 4
_TURNS = {
    Qt.Key.Key_Left: (-10, 0),
    Qt.Key.Key_Right: (10, 0),
    Qt.Key.Key_Up: (0, -10),
    Qt.Key.Key_Down: (0, 10),
}
_ZOOMS = {Qt.Key.Key_Plus: 1.25, Qt.Key.Key_Equal: 1.25, Qt.Key.Key_Minus: 0.8}


class Pointer(QObject):
    hovered = Signal(str)

    def __init__(self, canvas: Canvas, state: State, focus: Focus) -> None:
        super().__init__(canvas.widget)
        self._canvas, self._state, self._focus = canvas, state, focus
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, canvas.widget)
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self._projected: tuple[object, list[Projected]] = (None, [])
        self._hovering, self._boxing = (
            JobQueue(self, state.failed.emit),
            JobQueue(self, state.failed.emit),
        )
        self._rest = QTimer(self, singleShot=True, interval=40)
        self._rest.timeout.connect(self._hover)
        canvas.widget.setMouseTracking(True)
        canvas.widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() in (
            QEvent.Type.KeyPress,
            QEvent.Type.KeyRelease,
        ):
            return self._key(event)
        if event.type() == QEvent.Type.Leave:
            self._rest.stop()
            self._hovering.drop()
            self.hovered.emit("")
        return isinstance(event, QMouseEvent) and self._mouse(event)

    def _key(self, event: QKeyEvent) -> bool:
        """VTK's own keys would close the view or switch it to wireframe, so none reaches it. Tab still moves on."""
        key = Qt.Key(event.key())
        if event.type() == QEvent.Type.KeyPress and key in _TURNS:
            self._canvas.turn(*_TURNS[key])
        elif event.type() == QEvent.Type.KeyPress and key in _ZOOMS:
            self._canvas.zoom(_ZOOMS[key])
        return key not in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)

    def _mouse(self, event: QMouseEvent) -> bool:
        position, previous, self._last = event.position(), self._last, event.position()
        moving, left = (
            event.type() == QEvent.Type.MouseMove,
            event.button() == Qt.MouseButton.LeftButton,
        )
        if moving and not event.buttons():
            self._rest.start()
            return True
        if self._focus.look.tool == "rotate":
            return False
        if moving and event.buttons() & Qt.MouseButton.RightButton:
            self._canvas.turn(0.4 * (position - previous).x(), 0.4 * (position - previous).y())
        elif moving and self._pressed is not None:
            self._band.setGeometry(QRectF(self._pressed, position).normalized().toRect())
            self._band.show()
        elif left and event.type() != QEvent.Type.MouseButtonRelease:
            self._pressed = position
        elif left and self._pressed is not None:
            start, self._pressed = self._pressed, None
            self._band.hide()
            self._pick(start, position, event.modifiers())
        return not (event.button() | event.buttons()) & Qt.MouseButton.MiddleButton

    def _layers(self, scene: Scene) -> list[Projected]:
        matrix = self._canvas.screen_matrix()
        key = (scene, matrix.tobytes(), self._canvas.swing)
        if key != self._projected[0]:
            layers = [scene.layers[name] for name in BODY_LAYERS if name in scene.layers]
            self._projected = (
                key,
                [
                    Projected(each.surface, _on_screen(self._canvas.positions(each), matrix))
                    for each in layers
                ],
            )
        return self._projected[1]

    def _hover(self) -> None:
        if scene := self._canvas.scene:
            layers, x, y = self._layers(scene), self._last.x(), self._last.y()
            self._hovering.submit(lambda: _description(scene, layers, x, y), self.hovered.emit)

    def _pick(self, start: QPointF, end: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if (scene := self._canvas.scene) is None:
            return
        layers, nodes, click = (
            self._layers(scene),
            self._focus.look.tool == "nodes",
            (end - start).manhattanLength() < _CLICK_PIXELS,
        )
        gesture: Gesture = "add" if modifiers & Qt.KeyboardModifier.ShiftModifier else "replace"
        if modifiers & Qt.KeyboardModifier.ControlModifier:
            gesture = "toggle" if click else "remove"
        if click:
            hit = _front(layers, end.x(), end.y())[1]
            if hit and (nodes or hit.cell >= 0):
                self._apply(scene, np.array([hit.node if nodes else hit.cell]), gesture)
            return
        area = QRectF(start, end).normalized()
        box: Box = (area.left(), area.top(), area.right(), area.bottom())
        matrix, through = self._canvas.screen_matrix(), self._focus.look.through

        def find() -> Indices:
            if not through:
                return visible_in(layers, box, nodes)
            found = all_in(scene.mesh, _on_screen(scene.node_positions(), matrix), box, nodes)
            drawn = scene.mesh.nodes_of(scene.solid_cells) if nodes else scene.solid_cells
            return (
                found if "ghost" in scene.layers or scene.solid_cells.all() else found[drawn[found]]
            )

        self._boxing.submit(find, lambda found: self._apply(scene, found, gesture))

    def _apply(self, scene: Scene, picked: Indices, gesture: Gesture) -> None:
        state, look = self._state, self._focus.look
        if (
            not len(picked)
            or state.study is None
            or (finder := lenient_finder(state.study, state.selection)).mesh is not scene.mesh
        ):
            return
        # Nodes cannot cut a mesh.
        cutting = look.cutting and look.tool != "nodes"
        lists: Region = lists_of(state.selection, cutting)
        if look.tool == "group":
            names, ranks = list(scene.mesh.cell_groups), np.unique(scene.group_ranks[picked])
            if not (groups := [names[rank] for rank in ranks[ranks >= 0].tolist()]):
                return
            lists = with_groups(lists, finder, groups, gesture)
        else:
            lists = with_entities(lists, finder, look.tool == "nodes", picked, gesture)
        state.edit(with_lists(state.selection, cutting, lists))
        self._focus.set(cutting=cutting)


def _on_screen(points: Reals, matrix: Reals) -> Reals:
    screen: Reals = points @ matrix[:3] + matrix[3]
    return screen


def _front(layers: list[Projected], x: float, y: float) -> tuple[int, Hit | None]:
    hits = [(rank, hit) for rank, layer in enumerate(layers) if (hit := layer.hit(x, y))]
    return min(hits, key=lambda pair: pair[1].depth) if hits else (0, None)


def _groups(mesh: Mesh, position: int, node: bool) -> str:
    names = [
        name
        for name, members in (mesh.node_groups if node else mesh.cell_groups).items()
        if position in members
    ]
    return tr(" in {}", ", ".join(names[:4]) + "…" * (len(names) > 4)) if names else ""


def _description(scene: Scene, layers: list[Projected], x: float, y: float) -> str:
    rank, hit = _front(layers, x, y)
    if hit is None:
        return ""
    mesh, values, parts = scene.mesh, scene.layers["solid"].values, []
    if scene.colouring and rank == 0 and values is not None:
        parts.append(
            tr("no value") if np.isnan(values[hit.vertex]) else f"{values[hit.vertex]:.6g}"
        )
    parts.append(entity_title(mesh, hit.node, True) + _groups(mesh, hit.node, True))
    if hit.cell >= 0:
        cell_type = mesh.blocks[mesh.block_of(np.array([hit.cell]))[0]].cell_type
        parts.append(
            f"{entity_title(mesh, hit.cell, False)}, {cell_type}{_groups(mesh, hit.cell, False)}"
        )
    return one_line("  ·  ".join(parts))
