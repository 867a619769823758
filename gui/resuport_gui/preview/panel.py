"""The right side of the window: the 3D view, its controls and its legend."""

from __future__ import annotations

import cmath
import gc
import time
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QVBoxLayout, QWidget

from resuport_gui.preview.bars.pick_bar import PickBar
from resuport_gui.preview.bars.scale_bar import ScaleBar
from resuport_gui.preview.bars.section_bar import SectionBar
from resuport_gui.preview.bars.selection_bar import SelectionBar
from resuport_gui.preview.bars.step_bar import StepBar
from resuport_gui.preview.bars.view_bar import ViewBar
from resuport_gui.preview.interaction.pick_tool import PickTool
from resuport_gui.preview.interaction.viewport import Viewport
from resuport_gui.preview.legend import ColourLegend
from resuport_gui.preview.opengl import opengl_obstacle
from resuport_gui.preview.scene.contents import Scene
from resuport_gui.preview.scene.updater import SceneUpdater
from resuport_gui.preview.view_area import ViewArea
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import named
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.pictures import ask_to_save_picture

if TYPE_CHECKING:
    from resuport_gui.preview.canvas.view import Canvas

_LONGEST_STEP_SECONDS = 0.35
_PLAY_SECONDS = 8.0
_VIBRATION_SECONDS = 1.6
_BUSY_AFTER_MILLISECONDS = 400


class Preview(QWidget):
    """The view with its controls and its legend. If `wanted` is false, VTK is never loaded."""

    shown = Signal()
    """A new scene has been given to the canvas."""

    def __init__(self, state: State, focus: Focus, *, wanted: bool) -> None:
        super().__init__()
        self.viewport: Viewport | None = None
        self._state = state
        self._focus = focus
        self._updater = SceneUpdater(state, focus, self)
        self._pick_tool = PickTool(state, focus, self)
        self._import_jobs = JobQueue(self, lambda error: self._disable(str(error)))
        self._obstacle: str | None = None
        self._last_step_time = 0.0
        self._clock = QTimer(self, interval=30)
        self._busy_timer = QTimer(self, singleShot=True, interval=_BUSY_AFTER_MILLISECONDS)

        self.selection_bar = SelectionBar(state, focus)
        self.view_bar = ViewBar(state, focus)
        self.pick_bar = PickBar(state, focus, self._pick_tool)
        self.section_bar = SectionBar(state, focus)
        self.scale_bar = ScaleBar(state, focus)
        self.step_bar = StepBar(state, focus)
        self.view_area = ViewArea(focus)
        self.message = self.view_area.message
        self.legend = ColourLegend()
        self._lay_out()
        self._connect()
        self.selection_bar.refresh()
        self._clear(tr("Open a result, or drop a file here."))
        if not wanted:
            self._disable(tr("it was switched off with --no-3d"))

    @property
    def canvas(self) -> Canvas | None:
        """The canvas; None until VTK is loaded, or if there is no 3D view."""
        if self.viewport is None:
            return None
        return self.viewport.canvas

    @property
    def scene(self) -> Scene | None:
        """The scene that is drawn."""
        return self._updater.scene

    def _lay_out(self) -> None:
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for above in (self.selection_bar, self.view_bar, self.pick_bar, self.section_bar):
            column.addWidget(above)
        column.addWidget(self.view_area, 1)
        for below in (self.legend, self.scale_bar, self.step_bar):
            column.addWidget(below)

    def _connect(self) -> None:
        self._updater.changed.connect(self._show)
        self._updater.cleared.connect(self._clear)
        self._updater.started.connect(self._busy_timer.start)
        self._busy_timer.timeout.connect(self._show_busy)
        self._pick_tool.refused.connect(self.view_area.show_hint)
        self._clock.timeout.connect(self._tick)
        self.view_bar.scale_wanted.connect(self.scale_bar.set_wanted)
        self.view_bar.picture_wanted.connect(self._ask_to_save_picture)
        self.step_bar.play.toggled.connect(self._run_clock)
        self.step_bar.vibrate.toggled.connect(self._run_clock)

    def start(self) -> None:
        """Load VTK on a worker thread. It is slow to load, so call this last."""
        obstacle = self._obstacle or opengl_obstacle()
        if obstacle:
            self._disable(obstacle)
            return
        load = partial(import_module, "resuport_gui.preview.canvas.view")
        self._import_jobs.submit(load, lambda _: self._make_viewport())

    def _disable(self, obstacle: str) -> None:
        self._obstacle = obstacle
        self._updater.stop()
        self._clear("")

    def _make_viewport(self) -> None:
        from resuport_gui.preview.canvas.view import Canvas

        canvas = Canvas(self.view_area)
        named(canvas.widget, tr("3D view. Arrow keys turn it; plus and minus zoom."))
        viewport = Viewport(canvas, self._updater, self._pick_tool, self._state, self._focus)
        self.viewport = viewport
        self.view_area.add_canvas(canvas.widget)
        QWidget.setTabOrder(self.section_bar.remove, canvas.widget)
        viewport.mouse.hovered.connect(self.view_area.show_hint)
        self.view_bar.view_wanted.connect(canvas.look_from)
        self.view_bar.fit_wanted.connect(canvas.fit)
        self.view_bar.section_wanted.connect(viewport.set_section)
        self.section_bar.normal_wanted.connect(viewport.turn_section)
        self._follow_palette()
        self._show()
        self._freeze_library_objects()

    def _freeze_library_objects(self) -> None:
        """Exclude the objects of VTK and Qt from garbage collection, which would pause for 0.1 s.

        Frozen objects may never be freed, so this is skipped if a study is open.
        """
        has_study = self._state.source is not None or self._state.being_read
        if not has_study and not gc.get_freeze_count():
            gc.freeze()

    def _clear(self, reason: str) -> None:
        """Show a message instead of the view."""
        if self._obstacle:
            reason = tr(
                "There is no 3D view: {reason}.\nChoosing and exporting work as usual.",
                reason=self._obstacle,
            )
        self.view_area.show_message(reason)
        self.step_bar.play.setChecked(False)
        self._update_controls(None)
        if self.viewport is not None:
            self.viewport.show()

    def _show(self) -> None:
        scene = self.scene
        if self.viewport is None or scene is None:
            return
        self._update_controls(scene)
        # Lay out the rows now, so that the first picture is fitted to the space that is left.
        self.layout().activate()  # type: ignore[union-attr]
        self.message.hide()
        self.view_area.hidden.show_count(int(np.count_nonzero(~scene.visible_cells)))
        self.viewport.show()
        self.shown.emit()

    def _update_controls(self, scene: Scene | None) -> None:
        for bar in (self.view_bar, self.pick_bar, self.section_bar, self.scale_bar, self.step_bar):
            bar.show_scene(scene)
        self.scale_bar.show_scale(self._updater.scale)
        self.legend.show_scene(scene, self._updater.scale)
        self._busy_timer.stop()
        self.view_area.busy.setVisible(self._updater.is_finding_range)

    def _show_busy(self) -> None:
        self.view_area.busy.setVisible(self.scene is not None and self._updater.is_building)

    def _run_clock(self) -> None:
        if self.step_bar.play.isChecked() or self.step_bar.vibrate.isChecked():
            self._clock.start()
        else:
            self._clock.stop()
        if self.canvas:
            self.canvas.set_motion_factor(1)

    def _tick(self) -> None:
        now = time.monotonic()
        if self.canvas and self.step_bar.vibrate.isChecked():
            self.canvas.set_motion_factor(cmath.exp(2j * cmath.pi * now / _VIBRATION_SECONDS))
        if not self.step_bar.play.isChecked() or self._updater.is_building:
            return
        step_count = self.step_bar.slider.maximum() + 1
        if now - self._last_step_time > min(_LONGEST_STEP_SECONDS, _PLAY_SECONDS / step_count):
            self._last_step_time = now
            self.step_bar.advance()

    def _ask_to_save_picture(self) -> None:
        if self.viewport is not None:
            draw = partial(self._picture, self.viewport)
            ask_to_save_picture(self, self._state, tr("Save a picture"), Path("picture.png"), draw)

    def _picture(self, viewport: Viewport) -> QImage:
        """An image of the view and its markers, with the legend under it."""
        view = viewport.picture()
        legend = self.legend.grab().toImage()
        picture = QImage(view.width(), view.height() + legend.height(), QImage.Format.Format_RGB32)
        view.setDevicePixelRatio(1)
        legend.setDevicePixelRatio(1)
        with QPainter(picture) as painter:
            painter.drawImage(0, 0, view)
            painter.drawImage(0, view.height(), legend)
        return picture

    def _follow_palette(self) -> None:
        if self.canvas:
            self.canvas.set_palette(self.palette().base().color(), self.palette().text().color())

    @guarded
    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._follow_palette()
        super().changeEvent(event)

    def shut(self) -> None:
        """Cancel all work and release the view. Call this before waiting for the jobs."""
        self._clock.stop()
        self._busy_timer.stop()
        self._updater.stop()
        viewport = self.viewport
        self.viewport = None
        if viewport is not None:
            viewport.stop()
            viewport.canvas.close()
