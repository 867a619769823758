"""Trace lines, which join the points of a test model: datasets 82 and 2431."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.numbers import integers_on
from resuport.messages import say_count
from resuport.model.arrays import Indices
from resuport.model.notice import Notice
from resuport.model.topology.assembly import PositionIndex

TRACE_DATASETS = (82, 2431)


class _Trace(NamedTuple):
    """A line drawn from node to node. Label 0 interrupts it."""

    name: str
    labels: list[int]


@dataclass(frozen=True)
class Segments:
    """The distinct segments of all the trace lines.

    - `connectivity` is (segments, 2) node positions.
    - `groups` gives the ranks of the segments of each trace line, by its name.
    - `undefined` counts the segments that were left out because a node is missing.
    """

    connectivity: Indices
    groups: dict[str, list[int]]
    undefined: int

    def notices(self) -> Iterator[Notice]:
        """The notices for the trace lines that were read, or left out."""
        count = len(self.connectivity)
        if count:
            message = say_count(
                count,
                "Trace lines are read as {count:,} line cell, with a group for each trace line.",
                "Trace lines are read as {count:,} line cells, with a group for each trace line.",
            )
            yield Notice("trace-lines", count, message, loss=False)
        if self.undefined:
            message = say_count(
                self.undefined,
                "{count:,} segment of a trace line left out, as the file never defines one of its "
                "nodes.",
                "{count:,} segments of trace lines left out, as the file never defines one of "
                "their nodes.",
            )
            yield Notice("undefined-members", self.undefined, message)


def read_segments(index: Index, nodes: PositionIndex) -> Segments:
    """The segments of all the trace lines."""
    ranks: dict[frozenset[int], int] = {}
    connectivity: list[tuple[int, int]] = []
    groups: dict[str, list[int]] = defaultdict(list)
    undefined = 0
    for trace in _traces(index):
        positions = nodes.find(np.array(trace.labels, np.int64)).tolist()
        for labels, ends in zip(pairwise(trace.labels), pairwise(positions), strict=True):
            if min(labels) <= 0 or labels[0] == labels[1]:
                continue
            if min(ends) < 0:
                undefined += 1
                continue
            rank = ranks.setdefault(frozenset(ends), len(ranks))
            if rank == len(connectivity):
                connectivity.append(ends)
            groups[trace.name].append(rank)
    return Segments(np.array(connectivity, np.int32).reshape(-1, 2), dict(groups), undefined)


def _traces(index: Index) -> Iterator[_Trace]:
    for dataset in index.numbered(TRACE_DATASETS):
        with index.within(dataset):
            yield from _traces_in(index.lines(dataset))


def _traces_in(lines: list[str]) -> Iterator[_Trace]:
    at = 0
    while at < len(lines):
        # Some writers pad a trace line with whole lines of zeros.
        if not any(integers_on(lines[at], at)):
            at += 1
            continue
        number, count, *_ = integers_on(lines[at], at, least=2)
        name = "".join(lines[at + 1 : at + 2]).strip()
        if name.upper() in ("", "NONE"):
            name = f"TRACE_{number}"
        at += 2
        labels: list[int] = []
        while len(labels) < count and at < len(lines):
            labels += integers_on(lines[at], at)
            at += 1
        yield _Trace(name, labels)
