"""Has a scene built, off the GUI thread, whenever the choice or the look changes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from threading import Event

from PySide6.QtCore import QObject, QTimer, Signal

from resuport import ResuportError, Selection
from resuport.frontend.drawing import Span
from resuport.frontend.words import say
from resuport_gui.preview.builder import Built, SceneBuilder
from resuport_gui.preview.colouring import Series
from resuport_gui.preview.request import Request, early_outcome
from resuport_gui.preview.scale import ColourScale, colour_scale
from resuport_gui.preview.scene import Scene
from resuport_gui.preview.sight import follows_live
from resuport_gui.preview.subject import shows_the_file, subject_of
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr

_FRAME_MILLISECONDS = 250
"""Time left to the frame of a large scene, before other work may have the processor."""


class _Workshop:
    """The builder of the mesh in hand. Only the job that is running uses it."""

    def __init__(self) -> None:
        self._builder: SceneBuilder | None = None

    def build(self, request: Request, unplanned: Sequence[Selection]) -> Built:
        if unplanned:
            request = replace(request, outcome=early_outcome(request.study, unplanned))
        mesh = request.outcome.mesh
        if mesh is None:
            raise request.outcome.mistake or ResuportError(say("There is no mesh to draw."))
        if mesh.placeholder:
            raise ResuportError(say("This file holds values but no mesh to draw."))
        if self._builder is None or self._builder.mesh is not mesh:
            self._builder = SceneBuilder(mesh)
        return self._builder.build(request)


@dataclass
class _Sweep:
    """The search for the extremes of a series over all its steps."""

    series: Series
    unwanted: Event
    is_done: bool = False
    span: Span | None = None


class Director(QObject):
    """Keeps `scene` up to date, with the `scale` of its colours."""

    changed = Signal()
    withdrawn = Signal(str)
    """There is no scene, for this reason."""
    started = Signal()

    def __init__(self, state: State, focus: Focus, parent: QObject) -> None:
        super().__init__(parent)
        self.scene: Scene | None = None
        self.scale: ColourScale | None = None
        self._state = state
        self._focus = focus
        self._workshop = _Workshop()
        self._sweep: _Sweep | None = None
        self._is_stopped = False
        self._building = JobQueue(self, self._not_built)
        self._sweeping = JobQueue(self, self._not_swept)
        self._framing = QTimer(self, singleShot=True, interval=_FRAME_MILLISECONDS)
        self._framing.timeout.connect(self._end_drawing)
        state.source_changed.connect(self._restart)
        state.changed.connect(self._rebuild_unplanned)
        state.planned.connect(self._rebuild)
        focus.changed.connect(self._rebuild)

    @property
    def is_building(self) -> bool:
        """Whether a newer scene is on its way."""
        return self._building.busy or not self._state.up_to_date

    @property
    def is_sweeping(self) -> bool:
        """Whether the range over all steps is still being found."""
        return self._sweep is not None and not self._sweep.is_done

    def stop(self) -> None:
        """Build no more scenes."""
        self._is_stopped = True
        self._forget()

    def _forget(self) -> None:
        self._building.drop()
        self._framing.stop()
        self._end_sweep()
        self.scene = None
        self.scale = None
        self._state.set_drawing(False)

    def _restart(self) -> None:
        self._forget()
        self._workshop = _Workshop()
        self.withdrawn.emit(tr("Preparing the view…"))

    def _rebuild_unplanned(self) -> None:
        if not self._state.up_to_date:
            self._rebuild()

    def _rebuild(self) -> None:
        """After an edit the view waits for the plan; but a file's first picture does not."""
        state = self._state
        if self._is_stopped or state.source is None:
            return
        unplanned: Sequence[Selection] = ()
        if not state.up_to_date:
            if state.outcome.resolved or shows_the_file(self._focus):
                return
            unplanned = state.choice.expansions(state.source)[state.choice.current]
        subject = subject_of(state, self._focus)
        study = state.source.study
        request = Request(study, state.selection, state.outcome, self._focus.look, subject)
        self._building.submit(partial(self._workshop.build, request, unplanned), self._take)
        state.set_drawing(True)
        self.started.emit()

    def _not_built(self, error: Exception) -> None:
        self._forget()
        if isinstance(error, ResuportError):
            self.withdrawn.emit(sentence(error))
        else:
            self.withdrawn.emit(tr("The view could not be drawn."))
            self._state.failed.emit(error)

    def _take(self, built: Built) -> None:
        self.scene = built.scene
        series = built.series
        if series is None or not self._focus.look.colour_range.over_all_steps:
            self._end_sweep()
        elif self._sweep is None or self._sweep.series is not series:
            self._end_sweep()
            self._sweep = _Sweep(series, Event())
            self._sweeping.submit(partial(series.span, self._sweep.unwanted), self._take_span)
        self._rescale()
        if follows_live(built.scene.mesh):
            self._end_drawing()
        else:
            self._framing.start()

    def _end_drawing(self) -> None:
        self._state.set_drawing(self._building.busy)

    def _end_sweep(self) -> None:
        if self._sweep is not None:
            self._sweep.unwanted.set()
        self._sweep = None
        self._sweeping.drop()

    def _take_span(self, span: Span | None) -> None:
        if self._sweep is not None:
            self._sweep.span = span
            self._sweep.is_done = True
            self._rescale()

    def _not_swept(self, error: Exception) -> None:
        """The scale must not pass for that of all steps."""
        self._end_sweep()
        look = self._focus.look
        colour_range = replace(look.colour_range, over_all_steps=False)
        self._focus.change(replace(look, colour_range=colour_range))
        self._state.failed.emit(error)

    def _rescale(self) -> None:
        self.scale = None
        if self.scene and self.scene.colouring and self.scene.colouring.extremes:
            extremes = self.scene.colouring.extremes
            span = Span(extremes.low.value, extremes.high.value)
            if self._sweep is not None and self._sweep.span is not None:
                span = self._sweep.span
            look = self._focus.look
            self.scale = colour_scale(span, look.colour_range, look.colour_map)
        self.changed.emit()
