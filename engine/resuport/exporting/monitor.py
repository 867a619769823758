"""Reports the progress of an export to its caller, and checks whether it is cancelled."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from resuport.errors import CancelledError
from resuport.exporting.signals import let_signals_through
from resuport.messages import say


@dataclass
class Monitor:
    """The bytes written so far, with the caller's two callbacks."""

    progress: Callable[[int], None] | None = None
    cancelled: Callable[[], bool] | None = None
    size: int = 0

    def advance(self, size: int) -> None:
        """Count written bytes. Raise if the export is cancelled."""
        self.size += size
        self.check()
        if self.progress:
            self.progress(self.size)

    def check(self) -> None:
        """Raise if a signal or the caller asks for a stop."""
        let_signals_through()
        if self.cancelled and self.cancelled():
            raise CancelledError(say("the export was cancelled; nothing was written"))
