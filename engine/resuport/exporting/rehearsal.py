"""The size and the first lines of an export, both from the real writer."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

import numpy as np

from resuport.formats.output import Output, Piece
from resuport.model.field import Field, Patch
from resuport.model.step import Step
from resuport.planning.plan import Block, Plan
from resuport.records import Records

_SAMPLE_VALUES = 2_000_000
_STEP_OVERHEAD = 50


def estimate_size(plan: Plan) -> int:
    """Bytes that the export will take. No field value is read.

    The writer runs on stand-in values, with records measured instead of rendered. A long history is scaled from a few
    of its steps.
    """
    weights = [_weights(block) for block in plan.blocks]
    total, longest = sum(sum(each.values()) for each in weights), max(map(len, weights), default=0)
    count = min(12, max(2, _SAMPLE_VALUES * longest // max(total, 1)))
    size, weight = _measure(plan, weights, count)
    if weight == total:
        return size
    base, base_weight = _measure(plan, weights, 1)
    return base + (size - base) * (total - base_weight) // (weight - base_weight)


def _weights(block: Block) -> dict[Step, int]:
    def weight(field: Field) -> int:
        points = sum(
            len(patch) * patch.points * patch.sub_points for patch in field.patches(field.steps[-1])
        )
        return _STEP_OVERHEAD + points * max(3, len(field.components))

    each = {field: weight(field) for field in block.result.fields}
    return {step: sum(each[field] for field in fields) for step, fields in block.result.by_step()}


def _measure(plan: Plan, weights: list[dict[Step, int]], count: int) -> tuple[int, int]:
    blocks, weight = [], 0
    for block, each in zip(plan.blocks, weights, strict=True):
        ranks = np.unique(np.linspace(len(each) - 1, 0, count).round().astype(int)).tolist()
        steps = tuple(block.result.steps[rank] for rank in ranks)
        fields = (_stand_in(field, steps) for field in block.result.fields)
        blocks.append(
            replace(
                block,
                result=replace(
                    block.result, steps=steps, fields=tuple(f for f in fields if f.steps)
                ),
            )
        )
        weight += sum(each[step] for step in steps)
    scale = _Scale("export" + plan.format.suffixes[0])
    import_module(plan.format.writer).write(replace(plan, blocks=tuple(blocks)), scale)
    return scale.size, weight


def _stand_in(field: Field, steps: tuple[Step, ...]) -> Field:
    one = np.ones((), field.dtype)

    def blank(patch: Patch) -> Patch:
        shape = (patch.points, patch.sub_points, len(field.components))
        return replace(
            patch, read=lambda rows: np.broadcast_to(one, (rows.stop - rows.start, *shape))
        )

    held = tuple(step for step in steps if step in field.steps)
    return replace(field, steps=held, patches=lambda step: tuple(map(blank, field.patches(step))))


class _Scale(Output):
    dry = True
    size = 0

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        for piece in pieces:
            self.advance(
                piece.size()
                if isinstance(piece, Records)
                else len(piece)
                if isinstance(piece, bytes)
                else piece.nbytes
            )

    def advance(self, size: int) -> None:
        self.size += size


def excerpt(plan: Plan, name: str, lines: int = 200) -> str:
    """The first lines of the file `name` as the export would write it, up to any binary data."""
    reader = _Head(name, lines)
    with suppress(_EnoughError):
        import_module(plan.format.writer).write(plan, reader)
    return b"".join(reader.text.splitlines(keepends=True)[:lines]).decode("utf-8-sig", "replace")


class _EnoughError(Exception):
    pass


class _Head(Output):
    def __init__(self, name: str, lines: int) -> None:
        super().__init__(name)
        self.text = b""
        self._lines = lines

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        for piece in pieces:
            if not isinstance(piece, bytes | Records):
                break
            for chunk in piece if isinstance(piece, Records) else (piece,):
                self.text += bytes(chunk)
                if self.text.count(b"\n") >= self._lines:
                    raise _EnoughError
        raise _EnoughError

    def reserve(self) -> None:
        raise _EnoughError

    def advance(self, size: int) -> None:
        raise _EnoughError
