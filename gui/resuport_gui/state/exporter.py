"""One export at a time, off the GUI thread, with progress and cancellation."""

from __future__ import annotations

import threading
import time
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from resuport import CancelledError, OutputExistsError, Report, write_plan
from resuport_gui.state.jobs import Lane
from resuport_gui.state.state import State


class Exporter(QObject):
    progressed = Signal(float)
    """The share done."""
    running_changed = Signal()
    finished = Signal(Report)
    cancelled = Signal()
    blocked = Signal(OutputExistsError)
    """Nothing was written, as it would have replaced files."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.running = False
        self._state = state
        self._stop = threading.Event()
        self._lane = Lane(self, self._failed)

    def start(self, output: Path, *, force: bool = False) -> None:
        plan, choice, expected, last = self._state.plan, self._state.choice, self._state.size, 0.0
        if plan is None or self.running:
            return

        def report(size: int) -> None:
            nonlocal last
            if expected and time.monotonic() - last > 0.05:
                last = time.monotonic()
                self.progressed.emit(min(size / expected, 0.99))

        self._stop.clear()
        self._set_running(True)
        self._state.settings.put_format(choice.format, choice.options)
        self._lane.submit(
            lambda: write_plan(
                plan,
                output,
                force=force,
                strict=choice.strict,
                progress=report,
                cancelled=self._stop.is_set,
            ),
            self._done,
        )

    def cancel(self) -> None:
        self._stop.set()

    def _set_running(self, running: bool) -> None:
        self.running = running
        self.running_changed.emit()

    def _done(self, report: Report) -> None:
        self._set_running(False)
        self.finished.emit(report)

    def _failed(self, error: Exception) -> None:
        self._set_running(False)
        if isinstance(error, CancelledError):
            self.cancelled.emit()
        elif isinstance(error, OutputExistsError):
            self.blocked.emit(error)
        else:
            self._state.failed.emit(error)
