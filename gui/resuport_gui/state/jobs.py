"""Run work off the GUI thread. Only the result of the newest job is used."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

_T = TypeVar("_T")

THREAD_NAME = "resuport-job"


@dataclass(eq=False)
class _Job(Generic[_T]):
    """One piece of work, and its value or error once it has run."""

    work: Callable[[], _T]
    deliver: Callable[[_T], object]
    discard: Callable[[_T], object] | None
    wanted: bool = True
    finished: bool = False
    abandoned: bool = False
    error: Exception | None = None
    value: Any = None

    def throw_away(self) -> None:
        """Release the value of a job whose result is no longer wanted."""
        if self.discard is not None and self.error is None:
            self.discard(self.value)


class JobQueue(QObject):
    """A worker that runs one job at a time.

    A new job replaces a waiting job, and the value of an outdated job is dropped. `on_error` is
    called on the GUI thread with the exception of a job that is still wanted. Set `writes` for jobs
    that write files: quitting then waits for them.
    """

    _finished = Signal(object)

    def __init__(
        self, parent: QObject, on_error: Callable[[Exception], object], *, writes: bool = False
    ) -> None:
        super().__init__(parent)
        self._writes = writes
        self._on_error = on_error
        self._running: _Job[Any] | None = None
        self._waiting: _Job[Any] | None = None
        self._thread: threading.Thread | None = None
        self._lock = threading.Lock()
        self._finished.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        """Whether a job is running, or its value has not been delivered yet."""
        return self._running is not None

    def submit(
        self,
        work: Callable[[], _T],
        deliver: Callable[[_T], object],
        discard: Callable[[_T], object] | None = None,
    ) -> None:
        """Run `work` on a thread, then give its value to `deliver` on the GUI thread.

        `discard` gets the value instead if the job is outdated by then, on any thread.
        """
        self.drop()
        self._waiting = _Job(work, deliver, discard)
        self._start()

    def drop(self) -> None:
        """Forget the waiting job, and the value of the running one."""
        self._waiting = None
        if self._running is not None:
            self._running.wanted = False

    def abandon(self) -> None:
        """Drop every job, and do not wait for the running one to end."""
        self.drop()
        job = self._running
        if job is None:
            return
        self._running = None
        self._thread = None
        with self._lock:
            job.abandoned = True
            finished = job.finished
        if finished:
            job.throw_away()

    def stop(self) -> None:
        """Drop every job, and wait for the running one only if it writes."""
        if self._writes and self._thread is not None:
            self._thread.join()
        self.abandon()

    def _start(self) -> None:
        if self._waiting is None or self._running is not None:
            return
        self._running = self._waiting
        self._waiting = None
        self._thread = threading.Thread(target=self._run, args=(self._running,), name=THREAD_NAME)
        self._thread.start()

    def _run(self, job: _Job[Any]) -> None:
        try:
            job.value = job.work()
        except Exception as error:
            job.error = error
        with self._lock:
            job.finished = True
            # The queue of an abandoned job may have been deleted with its window.
            if not job.abandoned:
                self._finished.emit(job)
                return
        job.throw_away()

    def _collect(self, job: _Job[Any]) -> None:
        if job is not self._running or self._thread is None:
            return
        self._thread.join()
        self._thread = None
        self._running = None
        self._start()
        if not job.wanted:
            job.throw_away()
        elif job.error is not None:
            self._on_error(job.error)
        else:
            job.deliver(job.value)


def jobs_left() -> bool:
    """Whether any job still runs, abandoned ones included."""
    return any(thread.name == THREAD_NAME for thread in threading.enumerate())
