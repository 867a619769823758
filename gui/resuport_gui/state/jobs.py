"""Work kept off the GUI thread, where only the newest request counts."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

_T = TypeVar("_T")


class Lane(QObject):
    """Runs one job at a time. A newer job replaces a waiting one, and the outcome of an outdated one is dropped."""

    _finished = Signal()

    def __init__(self, parent: QObject, on_error: Callable[[Exception], None]) -> None:
        super().__init__(parent)
        self._on_error = on_error
        self._thread: threading.Thread | None = None
        self._waiting: tuple[Callable[[], Any], Callable[[Any], None]] | None = None
        self._deliver: Callable[[Any], None] | None = None
        self._outcome: tuple[Any, Exception | None] = (None, None)
        self._finished.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def submit(self, work: Callable[[], _T], deliver: Callable[[_T], None]) -> None:
        """`deliver`, or the lane's error handler, is called on the GUI thread."""
        self._waiting, self._deliver = (work, deliver), None
        self._start()

    def drop(self) -> None:
        self._waiting = self._deliver = None

    def stop(self) -> None:
        self.drop()
        if self._thread:
            self._thread.join()
            self._thread = None

    def _start(self) -> None:
        if self._waiting and not self._thread:
            (work, self._deliver), self._waiting = self._waiting, None
            self._thread = threading.Thread(target=self._run, args=(work,), name="resuport-lane")
            self._thread.start()

    def _run(self, work: Callable[[], Any]) -> None:
        try:
            self._outcome = work(), None
        except Exception as error:
            self._outcome = None, error
        self._finished.emit()

    def _collect(self) -> None:
        if self._thread:
            self._thread.join()
        (value, error), deliver = self._outcome, self._deliver
        self._thread, self._deliver, self._outcome = None, None, (None, None)
        self._start()
        if deliver and error:
            self._on_error(error)
        elif deliver:
            deliver(value)
