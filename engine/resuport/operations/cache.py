"""Keep a costly result for as long as its inputs stay the same."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from resuport.model.arrays import Indices

_Input = TypeVar("_Input")
_Value = TypeVar("_Value")

_MOST_NAMES = 256


class Cache:
    """Holds the last value for each name, with the inputs that it was made from."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[Sequence[object], Any]] = {}

    def get(self, name: Hashable, inputs: Sequence[object], make: Callable[[], _Value]) -> _Value:
        """The value for this name. `make` is called only if the inputs have changed."""
        entry = self._entries.get(name)
        if entry is None or len(entry[0]) != len(inputs) or not all(map(_same, entry[0], inputs)):
            # Release the old value first, so that two are never in memory together.
            del entry
            self._entries.pop(name, None)
            if len(self._entries) >= _MOST_NAMES:
                self._entries.clear()
            entry = (inputs, make())
            self._entries[name] = entry
        value: _Value = entry[1]
        return value


def cached_last(function: Callable[[_Input], _Value]) -> Callable[[_Input], _Value]:
    """The function, with its last result kept. Use it to hold one step in memory."""
    cache = Cache()
    return lambda argument: cache.get("last", [argument], partial(function, argument))


def cached_per_array(function: Callable[[Indices], _Value]) -> Callable[[Indices], _Value]:
    """The function, called once for each array. Steps often share their array of entities."""
    cache = Cache()
    # The cache keeps each array alive, so no other array can take its id.
    return lambda array: cache.get(id(array), [array], partial(function, array))


def _same(first: object, second: object) -> bool:
    if first is second:
        return True
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return type(first) is type(second) and first == second
