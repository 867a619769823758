"""Ctrl-C and its like: stop at once, and say truly what was written."""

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
    - `written` names what is in place and whole.
    - `damage` is the message of an export that could not be undone.
    - `finished` is true once a stop has nothing left to prevent.
    - `exports_on_stdout` is true if no news may be printed there.
    """

    target: str | None = None
    stream: str | None = None
    written: list[str] = field(default_factory=list)
    damage: str | None = None
    finished: bool = False
    exports_on_stdout: bool = False

    def stop_message(self) -> str:
        """The line for a command that stops now."""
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
    """Forget the command that ran before, in the same process."""
    _journals[0] = Journal()


def handle_signals() -> None:
    """Have each request to stop end this process in good order."""
    _handled[:] = stopping_signals()
    for number in _handled:
        signal.signal(number, _stop)


def ignore_signals_at_exit() -> None:
    """Let the process end undisturbed. As it exits, Python would make the signals fatal again."""
    for number in _handled:
        signal.signal(number, signal.SIG_IGN)


@contextmanager
def writing_files() -> Iterator[None]:
    """A block that changes the disk and notes it in the journal, with no stop between the two."""
    with held_signals(also=tuple(_handled)):
        yield


def _stop(number: int, frame: FrameType | None) -> None:
    if signals_are_held():
        # The export has come to a safe place, and cleans up as this passes through it.
        raise KeyboardInterrupt
    # Nothing needs cleaning up, and an exception could be swallowed by h5py.
    _ignore_signals()
    if journal().finished:
        os._exit(0)
    with suppress(OSError):
        os.write(2, f"{printable(journal().account())}\n".encode(errors="backslashreplace"))
    os._exit(1)


def _ignore_signals() -> None:
    for number in _handled:
        signal.signal(number, _do_nothing)


def _do_nothing(number: int, frame: FrameType | None) -> None:
    """Unlike SIG_IGN, this draws no warning from Python for a signal that is already on its way."""


def report_stop() -> int:
    """Say what an interrupted command leaves behind, and give its exit status."""
    _ignore_signals()
    if journal().finished:
        return 0
    with suppress(OSError):
        warn(journal().stop_message())
    return 1
