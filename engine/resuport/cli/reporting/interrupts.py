"""Handling of Ctrl-C and other stop signals: stop at once, and report what was written."""

from __future__ import annotations

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from types import FrameType

from resuport.cli.reporting.terminal import printable, warn
from resuport.exporting.signals import held_signals, signals_are_held, stopping_signals


@dataclass
class Journal:
    """What the running command has done to the disk.

    - `target` is the file that is to be written next, and `stream` one that has been begun.
    - `written` names the files that are complete.
    - `damage` is the message of an export that could not be undone.
    - `finished` is true when all the work is done, so that a stop is no failure.
    - `exports_on_stdout` is true if an export goes to standard output, so messages must not.
    """

    target: str | None = None
    stream: str | None = None
    written: list[str] = field(default_factory=list)
    damage: str | None = None
    finished: bool = False
    exports_on_stdout: bool = False

    def stop_message(self) -> str:
        """Return the message for a command that stops now."""
        sentences = ["Stopped."]
        if self.written:
            sentences.append(f"Already written: {', '.join(self.written)}.")
        if self.damage:
            sentences.append(f"{self.damage}.")
        elif self.stream:
            sentences.append(f"What went to {self.stream} is incomplete.")
        elif self.target:
            sentences.append(
                f"Nothing was written to {self.target}, and any earlier file is untouched."
            )
        elif not self.written:
            sentences.append("Nothing was written.")
        return " ".join(sentences)


_journals = [Journal()]
_handled: list[int] = []


def journal() -> Journal:
    """The journal of the running command."""
    return _journals[0]


def begin_journal() -> None:
    """Start an empty journal. Several commands may run in one process."""
    _journals[0] = Journal()


def handle_signals() -> None:
    """Install the handler that ends the process cleanly on each stop signal."""
    _handled[:] = stopping_signals()
    for number in _handled:
        signal.signal(number, _stop)


def ignore_signals_at_exit() -> None:
    """Ignore stop signals from now on. As it exits, Python would make them fatal again."""
    for number in _handled:
        signal.signal(number, signal.SIG_IGN)


@contextmanager
def writing_files() -> Iterator[None]:
    """Delay stop signals while a block changes the disk and records that in the journal."""
    with held_signals(also=tuple(_handled)):
        yield


def _stop(number: int, frame: FrameType | None) -> None:
    if signals_are_held():
        # The export is at a safe point. It cleans up when it gets this exception.
        raise KeyboardInterrupt
    # Nothing needs cleaning up, and an exception could be swallowed by h5py.
    _ignore_signals()
    if journal().finished:
        os._exit(0)
    with suppress(OSError):
        os.write(2, f"{printable(journal().stop_message())}\n".encode(errors="backslashreplace"))
    os._exit(1)


def _ignore_signals() -> None:
    for number in _handled:
        signal.signal(number, _do_nothing)


def _do_nothing(number: int, frame: FrameType | None) -> None:
    """Ignore a signal. Unlike SIG_IGN, this gives no warning for a signal that is pending."""


def report_stop() -> int:
    """Print what an interrupted command has written, and return its exit status."""
    _ignore_signals()
    if journal().finished:
        return 0
    with suppress(OSError):
        warn(journal().stop_message())
    return 1
