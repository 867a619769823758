"""What all cards share: comments, labels and the format of reals."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from resuport.formats.calculix.tables import LARGEST_LABEL
from resuport.messages import say
from resuport.model.arrays import Indices
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice
from resuport.planning.plan import MeshPlan
from resuport.records import Integer, Real

REAL = Real("E", 20, 12, scale=1, keep_letter=True)
"""CalculiX reads only the first 20 characters of a number. Three digits of exponent fit too."""

_LONGEST_COMMENT = 128


def comment(text: str) -> bytes:
    """One comment line."""
    return f"** {ascii_line(text)[:_LONGEST_COMMENT]}".rstrip().encode() + b"\n"


def integer_for(labels: Indices) -> Integer:
    """The narrowest format that holds these labels."""
    return Integer(len(str(labels.max(initial=1))))


def node_labels(plan: MeshPlan) -> Indices:
    """The number under which each node is written."""
    return _numbers(plan.mesh.node_labels, plan.source.node_labels, plan.nodes)


def cell_labels(plan: MeshPlan) -> Indices:
    """The number under which each cell is written."""
    return _numbers(plan.mesh.cell_labels, plan.source.cell_labels, plan.cells)


def _numbers(labels: Indices, source_labels: Indices, positions: Indices) -> Indices:
    """Ranks in the source replace labels that CalculiX refuses, so that all exports agree."""
    if _are_legal(source_labels):
        return labels
    if _are_legal(labels) and not np.array_equal(labels, source_labels[positions]):
        return labels
    return positions + 1


def _are_legal(labels: Indices) -> bool:
    return bool(labels.min(initial=1) >= 1 and labels.max(initial=1) <= LARGEST_LABEL)


def label_notices(plan: MeshPlan) -> Iterator[Notice]:
    """The notice for the nodes and cells that get other numbers."""
    count = int((node_labels(plan) != plan.mesh.node_labels).sum())
    if plan.written:
        count += int((cell_labels(plan) != plan.mesh.cell_labels).sum())
    if count:
        message = say(
            "Nodes or cells are numbered by their rank in the source, as CalculiX takes only "
            "numbers from 1 to {most:,}.",
            most=LARGEST_LABEL,
        )
        yield Notice("relabelled", count, message)
