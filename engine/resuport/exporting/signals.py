"""Delays signals while files are written, and handles them only where it is safe to stop.

Python can run a signal handler between any two instructions. Its exception could then come between
two renames, or inside a callback of h5py, which would hide it.
"""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import TypeAlias

_Handler: TypeAlias = Callable[[int, FrameType | None], object] | int

_STOP_REQUESTS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_OTHER_FATAL_SIGNALS = ("SIGQUIT", "SIGXCPU", "SIGUSR1", "SIGUSR2", "SIGALRM")
"""Batch systems send these too. They are delayed only if the program has no handler for them."""

_MOST_DELAY_SECONDS = 2.0
"""A signal that is repeated after this many seconds is handled at once."""


def stopping_signals() -> list[int]:
    """The signals that ask the process to stop, except those that it ignores (`nohup`)."""
    numbers: list[int] = []
    for number in _known(_STOP_REQUESTS):
        if signal.getsignal(number) not in (signal.SIG_IGN, None):
            numbers.append(number)
    for number in _known(_OTHER_FATAL_SIGNALS):
        if signal.getsignal(number) == signal.SIG_DFL:
            numbers.append(number)
    return numbers


def _known(names: tuple[str, ...]) -> list[int]:
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


class _Hold:
    """The program's own signal handlers, and the signals that have not been handled yet."""

    def __init__(self) -> None:
        self.handlers: dict[int, _Handler] = {}
        self.waiting: dict[int, float] = {}
        """When each signal first came."""
        self.postponed: BaseException | None = None
        self.uninterruptible = False
        self.over = False

    def begin(self, numbers: list[int]) -> None:
        for number in numbers:
            self.handlers[number] = signal.getsignal(number) or signal.SIG_DFL
            signal.signal(number, self._catch)

    def _catch(self, number: int, frame: FrameType | None) -> None:
        now = time.monotonic()
        since = self.waiting.setdefault(number, now)
        if self.over:
            self._hand_over()
        elif now - since > _MOST_DELAY_SECONDS and not self.uninterruptible:
            self.let_through()

    def let_through(self) -> None:
        for number in list(self.waiting):
            handler = self.handlers[number]
            if not callable(handler):
                # This signal kills the process. `end` sends it again, after the cleanup.
                raise SystemExit(128 + number)
            self.waiting.pop(number, None)
            handler(number, None)

    def end(self) -> None:
        self.over = True
        for number, handler in self.handlers.items():
            signal.signal(number, handler)
        self._hand_over()
        if self.postponed is not None:
            raise self.postponed

    def _hand_over(self) -> None:
        for number in list(self.waiting):
            if not callable(self.handlers[number]):
                signal.signal(number, signal.SIG_DFL)
                signal.raise_signal(number)
        self.let_through()


class _ThreadState(threading.local):
    hold: _Hold | None = None


_state = _ThreadState()


@contextmanager
def held_signals(also: tuple[int, ...] = ()) -> Iterator[None]:
    """Delay signals until `let_signals_through` is called, or the block ends.

    Blocks may nest. Outside the main thread this does nothing. `also` names signals to delay
    besides `stopping_signals`.
    """
    if signals_are_held() or threading.current_thread() is not threading.main_thread():
        yield
        return
    hold = _Hold()
    try:
        hold.begin(list(dict.fromkeys([*stopping_signals(), *also])))
        _state.hold = hold
        yield
    finally:
        _state.hold = None
        hold.end()


@contextmanager
def uninterruptible() -> Iterator[None]:
    """Inside `held_signals`, a block that even a repeated signal does not interrupt."""
    hold = _state.hold or _Hold()
    before = hold.uninterruptible
    hold.uninterruptible = True
    try:
        yield
    finally:
        hold.uninterruptible = before


def signals_are_held() -> bool:
    """Whether this thread is inside `held_signals`."""
    return _state.hold is not None


def let_signals_through() -> None:
    """Run the handlers of the delayed signals. Call it where an exception is safe."""
    hold = _state.hold
    if hold is not None and hold.waiting:
        hold.let_through()


def postpone(interruption: BaseException) -> None:
    """Raise an interruption at the end of `held_signals`, as it came too late to stop the work."""
    if _state.hold is None:
        raise interruption
    _state.hold.postponed = interruption
