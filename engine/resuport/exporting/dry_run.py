"""Runs a writer without writing, to get the size and the first lines of an export."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from typing import NoReturn

import numpy as np

from resuport.exporting.streaming import default_file_name
from resuport.formats.writing.output import Output, Piece
from resuport.model.field import Field, Patch
from resuport.model.step import Step
from resuport.planning.plan import Plan, ResultBlock
from resuport.records import Records

_SAMPLE_VALUES = 2_000_000
_MOST_SAMPLE_STEPS = 24
_HEADER_WEIGHT = 50
"""The headers of one field at one step take about the room of this many values."""


@dataclass(frozen=True)
class _Sample:
    """The size in bytes of an export of some of the steps, and their number of values."""

    size: int
    weight: int


def estimate_size(plan: Plan) -> int:
    """The bytes that an export will take. No field value is read.

    The writer runs on constant values, and its records are measured, not formatted. The size of a
    long history is extrapolated from a few of its steps.
    """
    weights = {block: _step_weights(block) for block in plan.blocks}
    total = sum(map(sum, weights.values()))
    most_steps = max(map(len, weights.values()), default=0)
    affordable = _SAMPLE_VALUES * most_steps // max(total, 1)
    sample = _measure(plan, weights, min(_MOST_SAMPLE_STEPS, max(2, affordable)))
    if sample.weight == total:
        return sample.size
    base = _measure(plan, weights, 1)
    growth = sample.size - base.size
    return base.size + growth * (total - base.weight) // (sample.weight - base.weight)


def check_name(plan: Plan, name: str) -> None:
    """Raise the error that the writer would raise for this file name, without writing."""
    with suppress(_StopWriterError):
        import_module(plan.format.writer).write(plan, _StopBeforeWriting(name))


class _StopWriterError(Exception):
    """Stops a writer once it has shown all that is wanted."""


class _StopBeforeWriting(Output):
    """An output that stops the writer when it is about to write."""

    dry = True

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        raise _StopWriterError

    def reserve(self) -> NoReturn:
        raise _StopWriterError


def _step_weights(block: ResultBlock) -> list[int]:
    """The approximate number of values at each step; at least 1."""
    weights = {field: _weight(field) for field in block.result.fields}
    return [max(1, sum(map(weights.__getitem__, fields))) for _, fields in block.result.by_step()]


def _weight(field: Field) -> int:
    points = 0
    for step in field.steps[-1:]:
        for patch in field.patches(step):
            points += len(patch) * patch.points * patch.sub_points
    return _HEADER_WEIGHT + points * max(3, len(field.components))


def _measure(plan: Plan, weights: dict[ResultBlock, list[int]], step_count: int) -> _Sample:
    blocks = []
    weight = 0
    for block in plan.blocks:
        ranks = _spread(len(block.result.steps), step_count)
        blocks.append(_constant_block(block, tuple(block.result.steps[rank] for rank in ranks)))
        weight += sum(weights[block][rank] for rank in ranks)
    counter = _SizeCounter(default_file_name(plan))
    import_module(plan.format.writer).write(replace(plan, blocks=tuple(blocks)), counter)
    return _Sample(counter.size, weight)


def _spread(length: int, count: int) -> list[int]:
    """Up to `count` evenly spaced ranks, ending with the last. Dataset 58 needs even steps."""
    gap = max(1, (length - 1) // max(1, count - 1))
    return sorted(range(length - 1, -1, -gap)[:count])


def _constant_block(block: ResultBlock, steps: tuple[Step, ...]) -> ResultBlock:
    fields = [_constant_field(field, steps) for field in block.result.fields]
    held = tuple(field for field in fields if field.steps)
    return replace(block, result=replace(block.result, steps=steps, fields=held))


def _constant_field(field: Field, steps: tuple[Step, ...]) -> Field:
    one = np.ones((), field.dtype)

    def constant(patch: Patch) -> Patch:
        shape = (patch.points, patch.sub_points, len(field.components))
        return replace(
            patch, read=lambda rows: np.broadcast_to(one, (rows.stop - rows.start, *shape))
        )

    stored = set(field.steps)
    return replace(
        field,
        steps=tuple(step for step in steps if step in stored),
        patches=lambda step: tuple(map(constant, field.patches(step))),
    )


class _SizeCounter(Output):
    """An output that only adds up the sizes of the pieces."""

    dry = True
    size = 0

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        for piece in pieces:
            if isinstance(piece, Records):
                self.advance(piece.size())
            elif isinstance(piece, bytes):
                self.advance(len(piece))
            else:
                self.advance(piece.nbytes)

    def advance(self, size: int) -> None:
        self.size += size


def excerpt(plan: Plan, name: str, lines: int = 200) -> str:
    """The first lines of the file `name` as the export would write it, up to any binary data."""
    head = _FirstLines(name, lines)
    with suppress(_StopWriterError):
        import_module(plan.format.writer).write(plan, head)
    first_lines = head.text.splitlines(keepends=True)[:lines]
    return b"".join(first_lines).decode("utf-8-sig", "replace")


class _FirstLines(Output):
    """An output that keeps the first lines of the first file."""

    def __init__(self, name: str, lines: int) -> None:
        super().__init__(name)
        self.text = b""
        self._lines = lines

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> NoReturn:
        for piece in pieces:
            if isinstance(piece, bytes):
                self._keep(piece)
            elif isinstance(piece, Records):
                for chunk in piece:
                    self._keep(bytes(chunk))
            else:
                break
        raise _StopWriterError

    def _keep(self, text: bytes) -> None:
        self.text += text
        if self.text.count(b"\n") >= self._lines:
            raise _StopWriterError

    def reserve(self) -> NoReturn:
        raise _StopWriterError

    def advance(self, size: int) -> None:
        # A count of 0 only asks whether to stop. Anything more is binary data.
        if size:
            raise _StopWriterError
