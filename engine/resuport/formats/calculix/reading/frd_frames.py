"""Groups the blocks of a `.frd` into frames, and makes each frame a step of a result."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from resuport.formats.calculix.reading.frd_fields import IMAGINARY_BLOCKS, fields_of
from resuport.formats.calculix.reading.frd_index import Block, FrdIndex, Moment
from resuport.formats.calculix.reading.frd_values import FrdValueReader
from resuport.formats.med.stored_names import RESULT_WIDTH
from resuport.messages import say
from resuport.model.naming import distinct
from resuport.model.notice import Notice
from resuport.model.result import Result, step_as
from resuport.model.step import Analysis, Step

_STATIC = 0
_DYNAMIC = 1
_MODAL = 2
_BUCKLING = 4

_RESULT_NAMES: dict[Analysis | None, str] = {
    "static": "STATIC",
    "transient": "TRANS",
    "modal": "MODES",
    "frequency": "HARMONIC",
    "buckling": "BUCKLING",
    None: "OTHER",
}
_PRELOAD = "PRELOAD"
"""The static state under the load that the buckling factors multiply."""

_HARMONIC_BLOCKS = {*IMAGINARY_BLOCKS.values(), "PDISP", "PSTRESS", "PFORC", "PNDTEMP"}


@dataclass
class FrdFrame:
    """The blocks of one instant, frequency or mode, by name."""

    moment: Moment
    blocks: dict[str, Block] = field(default_factory=dict)


@dataclass
class _Series:
    """The frames of one result."""

    name: str
    analysis: Analysis | None
    frames: list[FrdFrame]


def whole_frames(index: FrdIndex) -> list[FrdFrame]:
    """The frames of a file, without the last one if the solver has not finished writing it."""
    frames: list[FrdFrame] = []
    for block in index.blocks:
        if not frames or frames[-1].moment != block.moment or block.name in frames[-1].blocks:
            frames.append(FrdFrame(block.moment))
        frames[-1].blocks[block.name] = block
    if frames and not index.is_finished and not _is_last_whole(frames, index.cut_frame):
        frames.pop()
    return frames


def _is_last_whole(frames: Sequence[FrdFrame], cut_frame: Moment | None) -> bool:
    last = frames[-1]
    if cut_frame is not None:
        return cut_frame != last.moment
    if len(frames) > 1 and not _starts_step(frames[-2], last):
        return frames[-2].blocks.keys() <= last.blocks.keys()
    # A new step may ask for other blocks, but seldom for just the first few of the step before.
    before = list(frames[-2].blocks) if len(frames) > 1 else []
    if len(before) > len(last.blocks) and before[: len(last.blocks)] == list(last.blocks):
        return False
    if _analysis_of([last]) == "frequency" or last.moment.diameter:
        needed = {IMAGINARY_BLOCKS[name] for name in last.blocks if name in IMAGINARY_BLOCKS}
        return needed <= last.blocks.keys()
    return True


def unfinished_notices(index: FrdIndex, frames: Sequence[FrdFrame], name: str) -> list[Notice]:
    """The notice for a file that the solver did not close."""
    if index.is_finished:
        return []
    if not frames:
        message = say(
            "{file} is not finished, and holds no whole frame: only its mesh is read.", file=name
        )
    else:
        message = say(
            "{file} is not finished: the run diverged, was stopped or is still going. It is read "
            "up to its last whole frame, number {number}. If the run diverged, that frame is the "
            "state that did not converge.",
            file=name,
            number=frames[-1].moment.number or len(frames),
        )
    return [Notice("unfinished-run", 1, message)]


def results_of(
    frames: Sequence[FrdFrame], mesh: str, values: FrdValueReader, as_stored: Collection[str]
) -> tuple[Result, ...]:
    """A result for each step of the deck. Steps of one kind whose time goes on make one result."""
    every: list[_Series] = []
    for alike in _by_deck_step(frames):
        for series in _series_of(alike):
            if every and _goes_on(every[-1], series):
                every[-1].frames += series.frames
            else:
                every.append(series)
    results = []
    names = distinct(each.name for each in every)
    prefixes = distinct(names, _shortened, RESULT_WIDTH)
    for series, name, prefix in zip(every, names, prefixes, strict=True):
        blocks = {
            _step(order, frame.moment, series.analysis): frame.blocks
            for order, frame in enumerate(series.frames, 1)
        }
        fields = fields_of(blocks, prefix.ljust(RESULT_WIDTH, "_"), values, as_stored)
        if fields:
            results.append(Result(name, mesh, series.analysis, tuple(blocks), fields))
    return tuple(results)


def _shortened(name: str) -> str:
    """A long name without most of its first word, so that its numbers stay whole."""
    if len(name) <= RESULT_WIDTH:
        return name
    word, _, numbers = name.partition("_")
    return f"{word[: max(1, RESULT_WIDTH - 1 - len(numbers))]}_{numbers}"


def _by_deck_step(frames: Sequence[FrdFrame]) -> list[list[FrdFrame]]:
    steps: list[list[FrdFrame]] = []
    for frame in frames:
        if not steps or _starts_step(steps[-1][-1], frame):
            steps.append([])
        steps[-1].append(frame)
    return steps


def _starts_step(before: FrdFrame, frame: FrdFrame) -> bool:
    """The solver calls every buckling step the first, but starts each with its static state."""
    moment = frame.moment
    if moment.kind == _BUCKLING and moment.value == 0:
        return True
    if moment.mode is not None and moment.mode <= (before.moment.mode or 0):
        return True
    return _series_key(before) != _series_key(frame)


def _series_key(frame: FrdFrame) -> tuple[object, ...]:
    moment = frame.moment
    return (moment.deck_step, moment.kind, moment.diameter, _period_frequency(moment))


def _period_frequency(moment: Moment) -> float | None:
    """The frequency of a steady response to a periodic load, whose frames cover one period."""
    if moment.kind != _DYNAMIC:
        return None
    try:
        frequency = float(moment.remark)
    except ValueError:
        return None
    return frequency if math.isfinite(frequency) else None


def _analysis_of(frames: Sequence[FrdFrame]) -> Analysis | None:
    moment = frames[0].moment
    if moment.kind == _STATIC:
        return "static"
    if moment.kind == _BUCKLING:
        return "buckling"
    if moment.kind == _MODAL or moment.mode is not None:
        return "modal"
    if moment.kind != _DYNAMIC:
        return None
    if _period_frequency(moment) is not None:
        return "transient"
    has_no_increment = all(frame.moment.increment == 0 for frame in frames)
    if has_no_increment or not _HARMONIC_BLOCKS.isdisjoint(frames[0].blocks):
        return "frequency"
    return "transient"


def _series_of(frames: list[FrdFrame]) -> Iterator[_Series]:
    analysis = _analysis_of(frames)
    name = _RESULT_NAMES[analysis]
    if analysis == "buckling" and frames[0].moment.value == 0:
        yield _Series(_PRELOAD, "static", frames[:1])
        frames = frames[1:]
    if frames and frames[0].moment.diameter is not None:
        name += f"_D{frames[0].moment.diameter}"
    if frames:
        yield _Series(name, analysis, frames)


def _goes_on(earlier: _Series, later: _Series) -> bool:
    last = earlier.frames[-1].moment
    first = later.frames[0].moment
    return (
        earlier.name == later.name
        and later.analysis in ("static", "transient")
        and _period_frequency(first) is None
        and first.value > last.value
    )


def _step(order: int, moment: Moment, analysis: Analysis | None) -> Step:
    value = None if math.isnan(moment.value) else moment.value
    step = Step(order, time=value, mode=moment.mode)
    frequency = _period_frequency(moment)
    if frequency is not None:
        return Step(order, time=value, parameters=(("FREQUENCY", frequency),))
    if analysis is None:
        return step
    return step_as(step, analysis)
