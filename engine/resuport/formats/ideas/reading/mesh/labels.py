"""The labels of nodes or cells, with the line that defines each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.formats.ideas.reading.index import Dataset, Index
from resuport.limits import MAX_LABEL
from resuport.messages import say
from resuport.model.arrays import Indices, no_indices
from resuport.model.topology.assembly import PositionIndex


class _Part(NamedTuple):
    dataset: Dataset
    labels: Indices
    lines: Indices


class Labels:
    """The labels of one kind of entity, gathered over its datasets in file order."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._parts: list[_Part] = []

    def __len__(self) -> int:
        return sum(len(part.labels) for part in self._parts)

    def add(self, dataset: Dataset, labels: Indices, lines: Indices) -> None:
        """Add the labels of a dataset, each with its line in that dataset."""
        invalid = np.flatnonzero((labels < 0) | (labels > MAX_LABEL))
        if len(invalid):
            cause = say(
                "label {label} is not between 0 and {most:,}",
                label=int(labels[invalid[0]]),
                most=MAX_LABEL,
            )
            raise self._index.error(dataset.start, cause, int(lines[invalid[0]]))
        self._parts.append(_Part(dataset, labels, lines))

    def gathered(self) -> Indices:
        """All the labels."""
        return np.concatenate([no_indices(), *(part.labels for part in self._parts)])

    def error(self, rank: int, cause: str) -> SourceError:
        """The error for the node or cell of this rank, with its line in the file."""
        for part in self._parts:
            if rank < len(part.labels):
                break
            rank -= len(part.labels)
        return self._index.error(part.dataset.start, cause, int(part.lines[rank]))


def first_ranks(labels: Indices) -> Indices | None:
    """For each label, the rank of its first occurrence. None if no label is repeated."""
    if (np.diff(labels) > 0).all() or PositionIndex(labels).repeat() is None:
        return None
    _, firsts, owners = np.unique(labels, return_index=True, return_inverse=True)
    ranks: Indices = firsts[owners]
    return ranks
