"""Formats the small datasets of a long history several steps at a time.

Their label lines are made once, and each numpy call and each write serves several datasets.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resuport.formats.writing.output import Piece
from resuport.model.arrays import Indices, Reals
from resuport.records import Column, Records, RecordTemplate

_BATCH_BYTES = 1 << 20


@dataclass(frozen=True, eq=False)
class Pattern:
    """The records of some entities, without their values. `columns` lays out a table of values."""

    entities: Indices
    template: RecordTemplate
    columns: Callable[[Reals], list[Column]]


class Repeat(NamedTuple):
    """The records of a pattern, with a table of values that has the entities on its last axis."""

    pattern: Pattern
    table: Reals


def in_batches(parts: Iterable[bytes | Records | Repeat]) -> Iterator[Piece]:
    """The same text, with each run of short texts and repeats joined into a few pieces."""
    waiting: list[bytes | Repeat] = []
    size = 0
    for part in parts:
        if isinstance(part, Repeat):
            waiting.append(part)
            size += part.pattern.template.size
        elif isinstance(part, bytes):
            waiting.append(part)
            size += len(part)
        if isinstance(part, Records) or size >= _BATCH_BYTES:
            yield _joined(waiting)
            waiting = []
            size = 0
        if isinstance(part, Records):
            yield part
    yield _joined(waiting)


def _joined(parts: list[bytes | Repeat]) -> bytes:
    tables: dict[Pattern, list[Reals]] = defaultdict(list)
    for part in parts:
        if isinstance(part, Repeat):
            tables[part.pattern].append(part.table)
    texts = {}
    for pattern, own in tables.items():
        columns = pattern.columns(np.concatenate(own, axis=-1))
        texts[pattern] = iter(pattern.template.filled(columns))
    pieces: list[bytes | memoryview] = []
    for part in parts:
        if isinstance(part, Repeat):
            pieces.append(next(texts[part.pattern]).data)
        else:
            pieces.append(part)
    return b"".join(pieces)
