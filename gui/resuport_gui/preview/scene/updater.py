"""Rebuild the scene on a worker thread when the choice or the view settings change."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from threading import Event

from PySide6.QtCore import QObject, QTimer, Signal

from resuport import ResuportError, Selection
from resuport.frontend import say
from resuport.frontend.drawing import Interval
from resuport_gui.preview.geometry.visibility import is_small
from resuport_gui.preview.scene.builder import Built, SceneBuilder
from resuport_gui.preview.scene.colouring import Series
from resuport_gui.preview.scene.colours import ColourScale, colour_scale
from resuport_gui.preview.scene.contents import Scene
from resuport_gui.preview.scene.request import (
    SceneRequest,
    early_outcome,
    field_to_show,
    shows_written_values,
)
from resuport_gui.preview.scene.sample_marks import sample_marks
from resuport_gui.preview.scene.target_scene import target_scene, target_to_show
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr

_FRAME_MILLISECONDS = 250
"""The time that a large scene gets for rendering, before the size estimate may start."""


class _CurrentBuilder:
    """Keeps the builders of the source mesh and of another mesh. Only the running job uses it."""

    def __init__(self) -> None:
        self._builder: SceneBuilder | None = None
        self._target_builder: SceneBuilder | None = None

    def build(self, request: SceneRequest, unplanned: Sequence[Selection]) -> Built:
        if unplanned:
            request = replace(request, outcome=early_outcome(request.study, unplanned))
        mesh = request.outcome.mesh
        if mesh is None:
            raise request.outcome.mistake or ResuportError(say("There is no mesh to draw."))
        if mesh.placeholder:
            raise ResuportError(say("This file holds values but no mesh to draw."))
        if self._builder is None or self._builder.mesh is not mesh:
            self._builder = SceneBuilder(mesh)
        target = target_to_show(request)
        if target is None:
            built = self._builder.build(request)
        else:
            if self._target_builder is None or self._target_builder.mesh is not target:
                self._target_builder = SceneBuilder(target)
            built = target_scene(self._target_builder, self._builder, request)
        marks = sample_marks(request, self._builder.model_box.diagonal)
        return replace(built, scene=replace(built.scene, sample_marks=marks))


@dataclass
class _RangeSearch:
    """The search for the extremes of a series over all its steps."""

    series: Series
    cancelled: Event
    is_done: bool = False
    span: Interval | None = None


class SceneUpdater(QObject):
    """Keeps `scene` up to date, with the `scale` of its colours."""

    changed = Signal()
    cleared = Signal(str)
    """There is no scene. The text says why."""
    started = Signal()

    def __init__(self, state: State, focus: Focus, parent: QObject) -> None:
        super().__init__(parent)
        self.scene: Scene | None = None
        self.scale: ColourScale | None = None
        self._state = state
        self._focus = focus
        self._current_builder = _CurrentBuilder()
        self._range_search: _RangeSearch | None = None
        self._is_stopped = False
        self._build_jobs = JobQueue(self, self._build_failed)
        self._range_jobs = JobQueue(self, self._range_failed)
        self._frame_timer = QTimer(self, singleShot=True, interval=_FRAME_MILLISECONDS)
        self._frame_timer.timeout.connect(self._end_drawing)
        state.source_changed.connect(self._restart)
        state.changed.connect(self._rebuild_unplanned)
        state.planned.connect(self._rebuild)
        focus.changed.connect(self._rebuild)

    @property
    def is_building(self) -> bool:
        """Whether a newer scene is being built, or will be when the plan is ready."""
        return self._build_jobs.busy or not self._state.up_to_date

    @property
    def is_finding_range(self) -> bool:
        """Whether the range over all steps is still being found."""
        return self._range_search is not None and not self._range_search.is_done

    def stop(self) -> None:
        """Build no more scenes."""
        self._is_stopped = True
        self._forget()

    def _forget(self) -> None:
        self._build_jobs.drop()
        self._frame_timer.stop()
        self._end_range_search()
        self.scene = None
        self.scale = None
        self._state.set_drawing(False)

    def _restart(self) -> None:
        self._forget()
        self._current_builder = _CurrentBuilder()
        self.cleared.emit(tr("Preparing the view…"))

    def _rebuild_unplanned(self) -> None:
        if not self._state.up_to_date:
            self._rebuild()

    def _rebuild(self) -> None:
        """Start building a scene.

        Except for a file's first picture, wait until the plan is ready.
        """
        state = self._state
        if self._is_stopped or state.source is None:
            return
        unplanned: Sequence[Selection] = ()
        if not state.up_to_date:
            if state.outcome.resolved or shows_written_values(self._focus):
                return
            unplanned = state.choice.expansions(state.source)[state.choice.current]
        field_step = field_to_show(state, self._focus)
        study = state.source.study
        request = SceneRequest(
            study,
            state.selection,
            state.outcome,
            self._focus.view_settings,
            field_step,
            [each.common for each in state.choice.selections],
            state.choice.current,
        )
        self._build_jobs.submit(
            partial(self._current_builder.build, request, unplanned), self._take
        )
        state.set_drawing(True)
        self.started.emit()

    def _build_failed(self, error: Exception) -> None:
        self._forget()
        if isinstance(error, ResuportError):
            self.cleared.emit(sentence(error))
        else:
            self.cleared.emit(tr("The view could not be drawn."))
            self._state.failed.emit(error)

    def _take(self, built: Built) -> None:
        self.scene = built.scene
        series = built.series
        if series is None or not self._focus.view_settings.colour_range.over_all_steps:
            self._end_range_search()
        elif self._range_search is None or self._range_search.series is not series:
            self._end_range_search()
            self._range_search = _RangeSearch(series, Event())
            self._range_jobs.submit(
                partial(series.span, self._range_search.cancelled), self._take_range
            )
        self._rescale()
        if is_small(built.scene.mesh):
            self._end_drawing()
        else:
            self._frame_timer.start()

    def _end_drawing(self) -> None:
        self._state.set_drawing(self._build_jobs.busy)

    def _end_range_search(self) -> None:
        if self._range_search is not None:
            self._range_search.cancelled.set()
        self._range_search = None
        self._range_jobs.drop()

    def _take_range(self, span: Interval | None) -> None:
        if self._range_search is not None:
            self._range_search.span = span
            self._range_search.is_done = True
            self._rescale()

    def _range_failed(self, error: Exception) -> None:
        """Go back to the range of this step, and report the error."""
        self._end_range_search()
        settings = self._focus.view_settings
        colour_range = replace(settings.colour_range, over_all_steps=False)
        self._focus.change(replace(settings, colour_range=colour_range))
        self._state.failed.emit(error)

    def _rescale(self) -> None:
        self.scale = None
        if self.scene and self.scene.colouring and self.scene.colouring.extremes:
            extremes = self.scene.colouring.extremes
            span = Interval(extremes.low.value, extremes.high.value)
            if self._range_search is not None and self._range_search.span is not None:
                span = self._range_search.span
            settings = self._focus.view_settings
            self.scale = colour_scale(span, settings.colour_range, settings.colour_map)
        self.changed.emit()
