"""The stage that checks a field of a combined result, and says what its sums lack."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from resuport.messages import listed, say, say_count
from resuport.model.arrays import Reals
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.operations.choices import EXTREMES
from resuport.operations.notices import FieldWithNotices, entity_count, entity_notices
from resuport.operations.over_steps.envelope import LoadCases
from resuport.operations.subsets.steps import at_steps
from resuport.planning.resolve.combined_result import CombinedResult, SummedField, as_combined
from resuport.planning.resolve.linearity import is_surely_linear
from resuport.planning.stages.context import StageContext
from resuport.selection.attributes import stated

_KEEP_LINEARITY = frozenset(
    {
        *("mesh", "result", "analysis", "write_mesh", "fields", "components", "steps", "region"),
        *("restriction", "model", "subtitle", "sub_point", "complex_pairs", "part", "options"),
        *("skip_unknown", "compute", "compute_on", "envelope", "units", "first_mode"),
        *("complex_results", "elements", "combine", "axes", "convert_to", "deform"),
    }
)
"""With only these attributes, the chain is linear unless `_is_linear` finds otherwise."""

_MOST_MEANS = 50_000_000
"""How many means at nodes, over all the load cases, may be held in memory together."""


def checked_sums(field: Field, context: StageContext) -> FieldWithNotices:
    """The field at the combinations that hold it. One of unknown meaning must be named."""
    result = as_combined(context.result)
    summed = result.summed[field.name]
    notices: list[Notice] = []
    if not is_surely_linear(field):
        if not context.chosen.by_name:
            message = say(
                "{field} is left out: its names do not show that it is proportional to the load. "
                "If it is, name the field to have it summed.",
                field=field.label,
            )
            return FieldWithNotices(
                replace(field, steps=()), (_notice("not-combined", field, message),)
            )
        message = say(
            "{field} is summed as asked. That is right only if it is proportional to the load.",
            field=field.label,
        )
        notices.append(_notice("guessed-linear", field, message, loss=False))

    valued = at_steps(field, [step for step in context.steps if step in summed.terms])
    notices += valued.notices
    notices += _missing_notices(valued.field, summed, result, context)
    notices += _uncovered_notices(field, summed, context)
    notices += _temperature_notices(field, summed)
    return FieldWithNotices(replace(valued.field, provenance="LOAD COMBINATION"), tuple(notices))


def _notice(kind: str, field: Field, message: str, *, loss: bool = True) -> Notice:
    return Notice(kind, 1, message, loss, field_names=(field.name,))


def _missing_notices(
    field: Field, summed: SummedField, result: CombinedResult, context: StageContext
) -> list[Notice]:
    """The notices for the combinations and the components that the field lacks."""
    notices = []
    missing = [step.case for step in result.steps if step not in summed.terms]
    if missing:
        message = say_count(
            len(missing),
            "{field} is left out of {names}: not all its load cases hold that field.",
            "{field} is left out of {names}: not all their load cases hold that field.",
            field=field.label,
            names=listed(missing),
        )
        notices.append(_notice("not-combined", field, message))
    if summed.dropped and not context.chosen.narrowed:
        message = say(
            "{field} is summed without {components}: not proportional to the load, or not in all "
            "the load cases.",
            field=field.label,
            components=listed(summed.dropped),
        )
        notices.append(_notice("not-combined", field, message))
    return notices


def _uncovered_notices(
    field: Field, summed: SummedField, context: StageContext
) -> Sequence[Notice]:
    """The notice for the nodes or cells where only some terms of a sum have a value."""
    mesh = context.mesh
    count = mesh.node_count if field.location == "nodes" else mesh.cell_count
    lost = np.zeros(count, bool)
    seen = set()
    for step, terms in summed.terms.items():
        stored = [summed.sums.stored_patches(term) for term in terms]
        layouts = frozenset(tuple(patch.layout for patch in own) for own in stored)
        if len(layouts) == 1 or layouts in seen:
            continue
        seen.add(layouts)
        width = len(terms[0].field.components)
        kept = _component_counts(summed.sums.patches(step), count, width)
        for own in stored:
            lost |= _component_counts(own, count, width) > kept
    wanted = context.scope.nodes if field.location == "nodes" else context.scope.cells
    if wanted is not None and context.chosen.request is None:
        lost &= wanted
    entities = np.flatnonzero(lost)
    message = say(
        "{field} is left out of some combinations on {where}: not all their load cases have "
        "values there, at the same points.",
        field=field.label,
        where=entity_count(field, entities),
    )
    return entity_notices("not-combined", field, entities, message)


def _component_counts(patches: Sequence[Patch], count: int, width: int) -> Reals:
    """How many components each node or cell has."""
    counts = np.zeros(count)
    for patch in patches:
        counts[patch.entities] = width - len(patch.absent)
    return counts


def _temperature_notices(field: Field, summed: SummedField) -> list[Notice]:
    if not any(name.startswith("TEMP") for name in field.components):
        return []
    if all(np.isclose(sum(term.factor for term in own), 1) for own in summed.terms.values()):
        return []
    message = say(
        "{field} holds temperatures, and the factors do not add up to 1. The sum then depends on "
        "the zero of the scale, so it is right only for differences of temperature.",
        field=field.label,
    )
    return [_notice("combined-temperatures", field, message, loss=False)]


def as_load_cases(field: Field, context: StageContext) -> LoadCases | None:
    """A field of the chain at each load case alone. None if its sums cannot be made from those.

    An envelope then runs the chain once for each load case, and not once for each combination.
    """
    if not _is_linear(context):
        return None
    summed = as_combined(context.result).summed[context.chosen.source.name]
    cases, factors = summed.matrix(field.steps)
    if len(cases) >= len(field.steps):
        return None
    first = field.patches(field.steps[0])
    steps: list[Step] = [*cases, *dict.fromkeys(map(field.layout_step, field.steps))]
    if not all(_have_same_layout(first, field.patches(step)) for step in steps):
        return None
    request = context.chosen.request
    is_averaged = request is not None and request.derivation.is_averaged
    size = len(cases) * sum(map(len, first)) * len(field.components)
    if is_averaged and size > _MOST_MEANS:
        return None
    # The search for padding has read some sums, and no more will be read.
    summed.sums.release()
    return LoadCases(replace(field, steps=tuple(cases), same_layout=None), factors, is_averaged)


def _is_linear(context: StageContext) -> bool:
    """Whether every stage before the envelope gives, for a sum, the sum of what it gives."""
    request = context.chosen.request
    return (
        _KEEP_LINEARITY.issuperset(stated(context.selection))
        and (request is None or request.derivation.formula == "same")
        and context.sub_point not in EXTREMES
        and context.selection.part in (None, "real", "imag")
    )


def _have_same_layout(first: Sequence[Patch], second: Sequence[Patch]) -> bool:
    return len(first) == len(second) and all(
        (one.cell_type, one.points, one.sub_points, one.absent)
        == (other.cell_type, other.points, other.sub_points, other.absent)
        and np.array_equal(one.entities, other.entities)
        for one, other in zip(first, second, strict=True)
    )
