"""The right-hand side of the window: the view with its controls and legend, or the reason why there is none."""

from __future__ import annotations

import cmath
import time
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QEvent, QIODevice, QSaveFile, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QImage, QOpenGLContext, QPainter
from PySide6.QtWidgets import QStackedLayout, QVBoxLayout, QWidget

from resuport import OutputError, ResuportError
from resuport_gui.preview.legend import Legend
from resuport_gui.preview.pointer import Pointer
from resuport_gui.preview.scene import Scene, SceneBuilder
from resuport_gui.preview.toolbars import PickBar, StepBar, ViewBar
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.text.wording import step_title
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.basic import Elided, label, named

if TYPE_CHECKING:
    from resuport_gui.preview.canvas import Canvas

_STEP_SECONDS, _SWING_SECONDS = 0.35, 1.6


def opengl_obstacle() -> str | None:
    if QGuiApplication.platformName() in ("offscreen", "minimal", "vnc", "linuxfb"):
        return tr("this kind of display has no OpenGL")
    context = QOpenGLContext()
    if not context.create():
        return tr("OpenGL could not be started")
    version = context.format().majorVersion(), context.format().minorVersion()
    return (
        tr("OpenGL {}.{} was found, and 3.2 is needed", *version)
        if version < (3, 2) or context.isOpenGLES()
        else None
    )


class Preview(QWidget):
    shown = Signal()
    """A scene has been handed to the view."""

    def __init__(self, state: State, focus: Focus, *, wanted: bool) -> None:
        super().__init__()
        self.canvas: Canvas | None = None
        self.scene: Scene | None = None
        self._state, self._focus, self._builder = state, focus, SceneBuilder()
        self._obstacle: str | None = None if wanted else tr("it was switched off with --no-3d")
        self._building, self._importing = (
            JobQueue(self, self._not_built),
            JobQueue(self, self._not_imported),
        )
        self._last_step = 0.0
        self._clock = QTimer(self, interval=30)
        self._clock.timeout.connect(self._tick)

        self.view_bar, self.pick_bar, self.step_bar = (
            ViewBar(state, focus),
            PickBar(state, focus),
            StepBar(state, focus),
        )
        self.legend, self.hover, self.message = Legend(), Elided(quiet=True), label(quiet=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(30)
        self.message.setBackgroundRole(self.palette().ColorRole.Base)
        self.message.setAutoFillBackground(True)
        self.hover.setContentsMargins(8, 2, 8, 2)
        self._stack = QStackedLayout()
        self._stack.setStackingMode(QStackedLayout.StackingMode.StackAll)
        self._stack.addWidget(self.message)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.view_bar)
        column.addWidget(self.pick_bar)
        column.addLayout(self._stack, 1)
        for widget in (self.legend, self.step_bar, self.hover):
            column.addWidget(widget)

        self.view_bar.picture_wanted.connect(
            lambda: dialogs.ask_save(self, tr("Save a picture"), "picture.png", self.save_picture)
        )
        for button in (self.step_bar.play, self.step_bar.vibrate):
            button.toggled.connect(self._run_clock)
        state.source_changed.connect(self._restart)
        state.planned.connect(self._rebuild)
        focus.changed.connect(self._rebuild)
        for bar in (self.view_bar, self.pick_bar, self.step_bar):
            bar.refresh()
        self._say(tr("Open a result, or drop a file here."))

    def start(self) -> None:
        """Load VTK. It takes longer than all the rest, so it comes after the window and off its thread."""
        self._obstacle = self._obstacle or opengl_obstacle()
        if self._obstacle:
            self._say("")
        else:
            self._importing.submit(
                lambda: import_module("resuport_gui.preview.canvas"), lambda _: self._make_canvas()
            )

    def _not_imported(self, error: Exception) -> None:
        self._obstacle = str(error)
        self._say("")

    def _make_canvas(self) -> None:
        from resuport_gui.preview.canvas import Canvas

        self.canvas = canvas = Canvas(self)
        named(canvas.widget, tr("3D view. Arrow keys turn it; plus and minus zoom."))
        self._stack.addWidget(canvas.widget)
        canvas.widget.setGeometry(self.message.geometry())
        QWidget.setTabOrder(self.pick_bar.through, canvas.widget)
        Pointer(canvas, self._state, self._focus).hovered.connect(self.hover.set_text)
        self.view_bar.view_wanted.connect(canvas.look_from)
        self.view_bar.fit_wanted.connect(canvas.fit)
        self._repaint_background()
        self.message.raise_()
        if self.scene:
            self._show(self.scene)

    def _say(self, text: str) -> None:
        """Put a message in the view's place."""
        if self._obstacle:
            text = tr(
                "There is no 3D view: {}.\nChoosing and exporting work as usual.", self._obstacle
            )
        self.message.setText(text)
        self.message.show()
        self.message.raise_()
        self.legend.show_scene(None, "")
        for widget in (self.view_bar, self.pick_bar, self.step_bar):
            widget.setEnabled(self.scene is not None and not self._obstacle)

    def _restart(self) -> None:
        self._building.drop()
        self._builder, self.scene = SceneBuilder(), None
        for button in (self.step_bar.play, self.step_bar.vibrate):
            button.setChecked(False)
        if self.canvas:
            self.canvas.show(None)
        self._say(tr("Preparing the view…"))

    def _rebuild(self) -> None:
        state, builder, look, current = (
            self._state,
            self._builder,
            self._focus.look,
            self._focus.current(),
        )
        outcome, selection, mesh = state.outcome, state.selection, state.outcome.mesh
        if self._obstacle or state.study is None or not state.up_to_date:
            return
        if mesh is None or mesh.placeholder:
            self._building.drop()
            self.scene = None
            self._say(
                tr("This file holds values but no mesh to draw.")
                if mesh
                else sentence(outcome.mistake or "")
            )
            return
        self._building.submit(
            lambda: builder.build(mesh, outcome, selection, look, current), self._show
        )

    def _not_built(self, error: Exception) -> None:
        if isinstance(error, ResuportError):
            self._say(str(error))
        else:
            self._state.failed.emit(error)

    def _show(self, scene: Scene) -> None:
        self.scene = scene
        if self.canvas is None:
            return
        current = self._focus.current()
        self.legend.show_scene(scene, step_title(current[0], current[2]) if current else "")
        self.step_bar.show_scale(scene.scale)
        for widget in (self.view_bar, self.pick_bar, self.step_bar):
            widget.setEnabled(True)
        self.message.hide()
        self.canvas.edges = self._focus.look.edges
        self.canvas.show(scene)
        self.shown.emit()

    def _run_clock(self) -> None:
        if self.step_bar.play.isChecked() or self.step_bar.vibrate.isChecked():
            self._clock.start()
        else:
            self._clock.stop()
        if self.canvas:
            self.canvas.move(1)

    def _tick(self) -> None:
        now, current = time.monotonic(), self._focus.current()
        if self.canvas and self.step_bar.vibrate.isChecked():
            self.canvas.move(cmath.exp(2j * cmath.pi * now / _SWING_SECONDS))
        if current and self.step_bar.play.isChecked() and not self._building.busy:
            count = len(current[0].steps)
            if now - self._last_step > min(_STEP_SECONDS, 8 / count):
                self._last_step = now
                self._focus.set(step=(self._focus.look.step + 1) % count)

    def save_picture(self, path: Path) -> None:
        """The view with its legend."""
        if self.canvas is None:
            return
        parts = [self.canvas.picture(), self.legend.grab().toImage()]
        picture = QImage(
            parts[0].width(), sum(part.height() for part in parts), QImage.Format.Format_RGB32
        )
        with QPainter(picture) as painter:
            for part, top in zip(parts, (0, parts[0].height()), strict=True):
                part.setDevicePixelRatio(1)
                painter.drawImage(0, top, part)
        encoded, file = QBuffer(), QSaveFile(str(path))
        picture.save(encoded, "JPG" if path.suffix.lower() in (".jpg", ".jpeg") else "PNG")  # type: ignore[call-overload]
        if not (
            file.open(QIODevice.OpenModeFlag.WriteOnly)
            and file.write(encoded.data()) > 0
            and file.commit()
        ):
            self._state.failed.emit(OutputError(f"{path}: {file.errorString()}"))

    def _repaint_background(self) -> None:
        if self.canvas:
            self.canvas.set_palette(self.palette().base().color(), self.palette().text().color())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._repaint_background()
        super().changeEvent(event)

    def shut(self) -> None:
        self._clock.stop()
        canvas, self.canvas, self.scene = self.canvas, None, None
        if canvas:
            canvas.close()
