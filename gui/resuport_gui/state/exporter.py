"""One export at a time, off the GUI thread, with progress and cancellation."""

from __future__ import annotations

import threading
import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from resuport import CancelledError, OutputExistsError, Report, write_plan
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.program import program_name
from resuport_gui.state.settings import LastFormat
from resuport_gui.state.state import State

_SECONDS_BETWEEN_REPORTS = 0.05


class Exporter(QObject):
    """Writes the state's plan. `running` is true from the start of an export to its end."""

    progressed = Signal(float)
    """The fraction that has been written."""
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
        self._queue = JobQueue(self, self._failed, writes=True)
        self._last_report = 0.0

    def start(self, output: Path, *, force: bool = False) -> None:
        """Start writing, if there is a plan and no export runs."""
        plan = self._state.plan
        choice = self._state.choice
        if plan is None or self.running:
            return
        self._stop.clear()
        self._set_running(True)
        write = partial(
            write_plan,
            plan,
            output,
            force=force,
            strict=choice.strict,
            inputs=self._state.inputs,
            progress=self._report_progress,
            cancelled=self._stop.is_set,
        )
        used = LastFormat(choice.format, choice.options, program_name(choice))
        self._queue.submit(write, partial(self._done, used))

    def cancel(self) -> None:
        """Ask the running export to stop. It leaves no file."""
        self._stop.set()

    def _report_progress(self, written: int) -> None:
        expected = self._state.size
        now = time.monotonic()
        if expected and now - self._last_report > _SECONDS_BETWEEN_REPORTS:
            self._last_report = now
            self.progressed.emit(min(written / expected, 0.99))

    def _set_running(self, running: bool) -> None:
        self.running = running
        self.running_changed.emit()

    def _done(self, used: LastFormat, report: Report) -> None:
        self._state.settings.put_format(used)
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
