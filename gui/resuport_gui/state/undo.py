"""Undo and redo."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

_T = TypeVar("_T")

_MOST_KEPT = 200


class UndoStack(Generic[_T]):
    """The values before and after the present one."""

    def __init__(self) -> None:
        self._past: deque[_T] = deque(maxlen=_MOST_KEPT)
        self._future: list[_T] = []
        self._typing: object = None

    @property
    def can_undo(self) -> bool:
        """Whether there is an earlier value."""
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        """Whether there is a value that was undone."""
        return bool(self._future)

    @property
    def past(self) -> list[_T]:
        """The earlier values, oldest first."""
        return list(self._past)

    def record(self, replaced: _T, typing: object = None) -> None:
        """Store a value that is being replaced. Successive edits with the same `typing` merge."""
        if typing is None or typing is not self._typing:
            self._past.append(replaced)
        self._future.clear()
        self._typing = typing

    def revise(self, change: Callable[[_T], _T]) -> None:
        """Apply a change to every stored value."""
        self._past = deque(map(change, self._past), maxlen=_MOST_KEPT)
        self._future = [change(value) for value in self._future]

    def end_typing(self) -> None:
        """Stop merging edits, so that the next one is undone separately."""
        self._typing = None

    def undo(self, present: _T) -> _T:
        """The value before the present one."""
        self.end_typing()
        self._future.append(present)
        return self._past.pop()

    def redo(self, present: _T) -> _T:
        """The value that was last undone."""
        self.end_typing()
        self._past.append(present)
        return self._future.pop()
