"""A cache of the decompressed blocks of arrays, so that each is decompressed only once."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from resuport.model.arrays import Values

_BUDGET_BYTES = 128 << 20


@dataclass
class _Block:
    values: Values
    last_read: int


class BlockCache:
    """Keeps the most recently used blocks, up to a total size.

    The blocks of the current read and of the previous one are always kept. A file may compress a
    very large array as one block, and two fields are read in turn to make a complex one.
    """

    def __init__(self) -> None:
        self._blocks: OrderedDict[Hashable, _Block] = OrderedDict()
        self._bytes = 0
        self._reads = 0
        self._lock = threading.RLock()

    @contextmanager
    def one_read(self) -> Iterator[None]:
        """Mark the start and the end of one read. Call `block` inside it."""
        with self._lock:
            self._reads += 1
            yield

    def block(self, key: Hashable, load: Callable[[], Values]) -> Values:
        """The block with this key. `load` is called only if it is not in the cache."""
        if key not in self._blocks:
            self._make_room()
            values = load()
            self._blocks[key] = _Block(values, self._reads)
            self._bytes += values.nbytes
        self._blocks.move_to_end(key)
        self._blocks[key].last_read = self._reads
        return self._blocks[key].values

    def _make_room(self) -> None:
        while self._bytes > _BUDGET_BYTES:
            key, oldest = next(iter(self._blocks.items()))
            if oldest.last_read >= self._reads - 1:
                return
            del self._blocks[key]
            self._bytes -= oldest.values.nbytes

    def clear(self) -> None:
        """Remove every block."""
        with self._lock:
            self._blocks.clear()
            self._bytes = 0
