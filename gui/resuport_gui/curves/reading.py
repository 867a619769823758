"""Read curves on a worker thread, in short jobs, while no other job is running."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from resuport import ResuportError, Selection
from resuport.frontend import (
    ORDER_SUFFIX,
    CurveRequest,
    Curves,
    Derivation,
    ResolvedSelection,
    few_valued_places,
    resolve,
)
from resuport_gui.curves.chart import COLOURS
from resuport_gui.state.focus import Focus, Shown
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.source import Source
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import Probe

SECONDS_AT_A_TIME = 0.1
_POLLING_MILLISECONDS = 20
_MOST_PLACES = len(COLOURS)


@dataclass(frozen=True)
class PlottedQuantity:
    """The inputs of the curves. The ticked steps and the shown step are not among them."""

    source: Source
    selection: Selection
    result_name: str
    field_name: str
    is_offer: bool
    quantity: str
    variant: str
    probes: tuple[Probe, ...]
    shown: Shown = field(compare=False)


def quantity_to_plot(state: State, focus: Focus) -> PlottedQuantity | None:
    """The quantity to plot; None if there is no field, or if its result has only one step."""
    shown = focus.shown
    if state.source is None or shown is None or len(shown.result.steps) < 2:
        return None
    analysis = state.selection.analysis or state.choice.analyses.get(shown.result.name)
    return PlottedQuantity(
        state.source,
        replace(state.selection, steps=None, envelope=None, analysis=analysis),
        result_name=shown.result.name,
        field_name=shown.field.name,
        is_offer=focus.view_settings.derivation is not None,
        quantity=_quantity(state, focus, shown),
        variant=focus.view_settings.variant.removesuffix(ORDER_SUFFIX),
        probes=focus.view_settings.probes,
        shown=shown,
    )


def _quantity(state: State, focus: Focus, shown: Shown) -> str:
    """The key of the quantity to plot. An envelope has only components, so one of them is used."""
    quantity = focus.view_settings.quantity
    if state.selection.envelope is None or not focus.view_settings.enveloped:
        return quantity
    if isinstance(shown.field, Derivation):
        components = shown.field.components()
    else:
        components = shown.field.components
    if quantity in components or quantity.startswith("VECT_"):
        return quantity
    return components[0]


class CurveReader(QObject):
    """Reads the curves of one quantity. It pauses while its `owner` widget is hidden."""

    advanced = Signal(object)
    """More steps have been read into the `Curves`. They do not change while this is handled."""
    refused = Signal(object)
    """The `ResuportError` that stopped the reading."""

    def __init__(self, owner: QWidget, state: State) -> None:
        super().__init__(owner)
        self.plotted: PlottedQuantity | None = None
        self._owner = owner
        self._state = state
        self._curves: Curves | None = None
        self._resolved: ResolvedSelection | None = None
        self._is_finished = True
        self._queue = JobQueue(self, self._fail)
        self._timer = QTimer(self, singleShot=True, interval=_POLLING_MILLISECONDS)
        self._timer.timeout.connect(self.resume)

    @property
    def is_finished(self) -> bool:
        """Whether there is nothing left to read."""
        return self._is_finished

    def follow(self, plotted: PlottedQuantity | None) -> None:
        """Stop reading the current curves, and start reading these."""
        earlier = self.plotted
        if plotted is None or earlier is None or not _resolve_alike(plotted, earlier):
            self._resolved = None
        self.plotted = plotted
        self._curves = None
        self._is_finished = plotted is None
        self._queue.drop()
        self._timer.start()

    def resume(self) -> None:
        """Read more steps. If another job is running, such as the plan or the view, try later."""
        if self.plotted is None or self._is_finished or not self._owner.isVisible():
            return
        queues = self._owner.window().findChildren(JobQueue)
        if any(queue.busy for queue in queues):
            self._timer.start()
        elif self._curves is None:
            self._queue.submit(partial(_started, self.plotted, self._resolved), self._take)
        else:
            self._queue.submit(partial(_advanced, self._curves), self._take)

    def _take(self, curves: Curves) -> None:
        self._curves = curves
        self._resolved = curves.request.resolved
        self._is_finished = curves.is_complete
        self.advanced.emit(curves)
        self.resume()

    def _fail(self, error: Exception) -> None:
        self._is_finished = True
        if isinstance(error, ResuportError):
            self.refused.emit(error)
        else:
            self._state.failed.emit(error)


def _resolve_alike(plotted: PlottedQuantity, other: PlottedQuantity) -> bool:
    return plotted.source is other.source and plotted.selection == other.selection


def _started(plotted: PlottedQuantity, resolved: ResolvedSelection | None) -> Curves:
    if resolved is None:
        (resolved,) = resolve(plotted.source.study, [plotted.selection])
    if resolved.entry is None and resolved.mistake is not None:
        raise resolved.mistake
    shown = plotted.shown
    request = CurveRequest(resolved, shown.result, shown.field, plotted.quantity, plotted.variant)
    places = _probed_places(plotted.probes, on_nodes=request.on_nodes)
    if not places:
        places = few_valued_places(resolved, _MOST_PLACES, on_nodes=request.on_nodes)
    return _advanced(Curves(replace(request, places=places)))


def _probed_places(probes: tuple[Probe, ...], *, on_nodes: bool) -> list[int]:
    places = [probe.node for probe in probes]
    if not on_nodes:
        places = [probe.cell for probe in probes if probe.cell is not None]
    return list(dict.fromkeys(places))[-_MOST_PLACES:]


def _advanced(curves: Curves) -> Curves:
    deadline = time.monotonic() + SECONDS_AT_A_TIME
    curves.read_next()
    while not curves.is_complete and time.monotonic() < deadline:
        curves.read_next()
    return curves
