"""Notices that several formats give."""

from __future__ import annotations

from collections.abc import Iterator

from resuport.model.notice import Notice, counted, listed
from resuport.planning.plan import Plan


def guess_notices(plan: Plan) -> Iterator[Notice]:
    """For formats that state the kind of analysis."""
    for result in (block.result for block in plan.blocks if block.result.guessed):
        value = {"modal": "frequencies", "frequency": "frequencies", "buckling": "load factors"}
        message = (
            f"Result {result.name} is taken to be {result.analysis}, with {value.get(str(result.analysis), 'times')} "
            "as step values. That is a guess; set the kind of analysis if it is wrong."
        )
        yield Notice("guessed-analysis", 1, message, loss=False)


def integer_notices(plan: Plan, digits: int) -> Iterator[Notice]:
    """For formats that round integers as they round reals."""
    if names := [field.name for field in plan.fields if field.dtype.kind in "iu"]:
        message = f"{counted(len(names), 'integer field')} written as reals of {digits} digits: {listed(names)}."
        yield Notice("integers-as-reals", len(names), message)


def filled_notices(plan: Plan) -> Iterator[Notice]:
    """For formats that cannot leave out one component of a node or cell."""
    for field in plan.fields:
        patches = field.patches(field.steps[-1])
        if count := sum(len(patch) for patch in patches if patch.absent):
            where = counted(count, "node" if field.location == "nodes" else "cell")
            yield Notice(
                "zero-filled",
                count,
                f"{field.name} lacks some components on {where}; they may be written as 0.",
            )


def node_group_notices(plan: Plan) -> Iterator[Notice]:
    """For formats whose groups are of cells only."""
    if names := list(plan.mesh.node_groups):
        message = f"{counted(len(names), 'node group')} left out, as {plan.format.title} has none: {listed(names)}."
        yield Notice("node-groups", len(names), message)
