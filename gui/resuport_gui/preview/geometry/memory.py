"""The last answer to each costly question, so that a new step redoes no surface, and so on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

_T = TypeVar("_T")


@dataclass(frozen=True)
class _Answer:
    inputs: Sequence[object]
    value: Any


class Memory:
    """One value for each name, with the inputs that it was made from."""

    def __init__(self) -> None:
        self._answers: dict[str, _Answer] = {}

    def recall(self, name: str, inputs: Sequence[object], make: Callable[[], _T]) -> _T:
        """The value of this name, made anew only if its inputs are not those of last time."""
        answer = self._answers.get(name)
        if answer is None or not _all_same(answer.inputs, inputs):
            answer = _Answer(inputs, make())
            self._answers[name] = answer
        value: _T = answer.value
        return value


def _all_same(firsts: Sequence[object], seconds: Sequence[object]) -> bool:
    return len(firsts) == len(seconds) and all(map(_same, firsts, seconds))


def _same(first: object, second: object) -> bool:
    if first is second:
        return True
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return type(first) is type(second) and first == second
