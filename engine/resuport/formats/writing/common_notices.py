"""Notices that several writers give. Each covers all the chosen steps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from resuport.formats.writing.step_parameters import other_parameters
from resuport.messages import listed, say, say_count
from resuport.model.field import Field, Patch
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.planning.plan import Plan


def guess_notices(plan: Plan) -> Iterator[Notice]:
    """Yield a notice for each guessed kind of analysis. For formats that state the kind."""
    for block in plan.blocks:
        if block.result.guessed:
            yield _guess_notice(block.result)


def step_value_notices(plan: Plan) -> Iterator[Notice]:
    """Yield a notice for each guess that turns times into frequencies or load factors.

    For formats that write the value of each step, but not the kind of analysis.
    """
    for block in plan.blocks:
        result = block.result
        if result.guessed and result.analysis in ("modal", "frequency", "buckling"):
            yield _guess_notice(result)


def _guess_notice(result: Result) -> Notice:
    readings = {
        "static": say("a static analysis, whose step values are times"),
        "transient": say("a transient analysis, whose step values are times"),
        "modal": say("a modal analysis, whose step values are frequencies"),
        "frequency": say("a frequency response, whose step values are frequencies"),
        "buckling": say("a buckling analysis, whose step values are load factors"),
    }
    message = say(
        "Result {result} is taken to be {reading}. "
        "That is a guess; set the kind of analysis if it is wrong.",
        result=result.name,
        reading=readings[result.analysis or "static"],
    )
    return Notice("guessed-analysis", 1, message, loss=False)


def parameter_notices(plan: Plan) -> Iterator[Notice]:
    """Yield a notice that parameters of the steps, such as modal masses, are not written."""
    names: dict[str, object] = {}
    for block in plan.blocks:
        for step in block.result.steps:
            names.update(other_parameters(step))
    if names:
        message = say_count(
            len(names),
            "{count:,} parameter of the steps is not written; a RESULTAT listing can print it: "
            "{names}.",
            "{count:,} parameters of the steps are not written; a RESULTAT listing can print them: "
            "{names}.",
            names=listed(names),
        )
        yield Notice("unheld-parameters", len(names), message, loss=False)


def step_name_notices(plan: Plan) -> Iterator[Notice]:
    """Yield a notice that the names of load cases and static modes are not written."""
    yield from _unwritten_name_notices([block.result for block in plan.blocks])


def lone_case_notices(plan: Plan) -> Iterator[Notice]:
    """Yield a notice that the load cases of lone fields are not written."""
    yield from _unwritten_name_notices([block.result for block in plan.blocks if block.result.lone])


def _unwritten_name_notices(results: list[Result]) -> Iterator[Notice]:
    steps = [step for result in results for step in result.steps]
    names = list(dict.fromkeys(filter(None, (step.case or step.node_dof for step in steps))))
    if names:
        message = say_count(
            len(names),
            "{count:,} name of a load case is not written; a CSV table holds it: {names}.",
            "{count:,} names of load cases are not written; a CSV table holds them: {names}.",
            names=listed(names),
        )
        yield Notice("step-names", len(names), message, loss=False)


def case_notices(plan: Plan) -> Iterator[Notice]:
    """Yield notices for load cases that are changed to ASCII, or left out with a lone field."""
    yield from lone_case_notices(plan)
    results = [block.result for block in plan.blocks if not block.result.lone]
    cases = [step.case for result in results for step in result.steps if step.case]
    spelt = {case: ascii_line(case) for case in cases}
    yield from renamed_case_notices({old: new for old, new in spelt.items() if new != old})


def renamed_case_notices(new_names: dict[str, str]) -> Iterator[Notice]:
    """Yield a notice for the load cases that are written under these new names, if any."""
    changes = [say("{old} to {new}", old=old, new=new) for old, new in new_names.items()]
    if changes:
        message = say_count(
            len(changes),
            "{count:,} name of a load case changed to fit a line of ASCII: {changes}.",
            "{count:,} names of load cases changed to fit a line of ASCII: {changes}.",
            changes=listed(changes, 5),
        )
        yield Notice("renamed", len(changes), message)


def integer_notices(plan: Plan, digits: int) -> Iterator[Notice]:
    """Yield a notice that integer fields are written as reals of `digits` digits."""
    names = tuple(dict.fromkeys(field.name for field in plan.fields if field.dtype.kind in "iu"))
    if names:
        message = say_count(
            len(names),
            "{count:,} integer field written as reals of {digits} digits: {names}.",
            "{count:,} integer fields written as reals of {digits} digits: {names}.",
            digits=digits,
            names=listed(names),
        )
        yield Notice("integers-as-reals", len(names), message, field_names=names)


def filled_notices(plan: Plan) -> Iterator[Notice]:
    """Yield a notice for each field whose missing components are written as 0."""
    for field in plan.fields:
        yield from zero_notices(field, [patch for patch in field.layouts() if patch.absent])


def zero_notices(field: Field, patches: Iterable[Patch]) -> Iterator[Notice]:
    """Yield a notice that the missing components of these patches are written as 0."""
    count = count_entities(patches)
    if count:
        message = say(
            "{field} lacks some components on {entities}; they may be written as 0.",
            field=field.name,
            entities=counted_entities(field, count),
        )
        yield Notice("zero-filled", count, message, field_names=(field.name,))


def node_group_notices(plan: Plan) -> Iterator[Notice]:
    """Yield a notice that node groups are left out. For formats with cell groups only."""
    names = list(plan.mesh.node_groups)
    if names:
        message = say_count(
            len(names),
            "{count:,} node group left out, as {format} has none: {names}.",
            "{count:,} node groups left out, as {format} has none: {names}.",
            format=plan.format.title,
            names=listed(names),
        )
        yield Notice("node-groups", len(names), message)


def count_entities(patches: Iterable[Patch]) -> int:
    """The number of nodes or cells that lie in at least one of the patches."""
    arrays = {id(patch.entities): patch.entities for patch in patches}
    marked = np.zeros(max((each[-1] + 1 for each in arrays.values()), default=0), bool)
    for entities in arrays.values():
        marked[entities] = True
    return int(marked.sum())


def counted_entities(field: Field, count: int) -> str:
    """Return `3 nodes` for a nodal field, and `3 cells` for any other."""
    if field.location == "nodes":
        return say_count(count, "{count:,} node", "{count:,} nodes")
    return say_count(count, "{count:,} cell", "{count:,} cells")
