"""The chain of operations that every field goes through, for the file and for the view.

The two tables below give the order. Linear operations come before the others. Nodes and cells keep
their positions in the source mesh; `fit/result_blocks.py` then moves the fields to the written one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from resuport.messages import say
from resuport.model.arrays import Mask
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.operations.choices import ORDER_PROVENANCE
from resuport.operations.notices import FieldWithNotices
from resuport.planning.format_declaration import Capabilities
from resuport.planning.resolve.chosen import ChosenField
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.planning.stages import output, sampling, sub_points, units, values
from resuport.planning.stages.context import StageContext
from resuport.planning.stages.scope import ValueScope

if TYPE_CHECKING:
    from resuport.sampling.sampling import Sampling

Stage: TypeAlias = Callable[
    [Field, StageContext], Field | FieldWithNotices | list[FieldWithNotices]
]
"""One stage of the chain. If it does not apply, it returns its field. It may return several."""

_ON_STORED_FIELD: tuple[Stage, ...] = (
    units.stated_units,
    values.chosen_steps,
    values.combined_sums,
)
"""These run first, on the whole stored field. For a computed field, that is its input."""

_ON_EACH_OUTPUT: tuple[Stage, ...] = (
    values.chosen_entities,
    values.scrambled_cells,
    sub_points.chosen_sub_point,
    values.computed_field,
    values.padded_zeros,
    sub_points.face_name,
    units.stated_units,  # Again, for the components that were computed.
    values.chosen_axes,
    sampling.sampled,
    sampling.turned_total,
    sampling.sampled_components,
    units.converted_units,
    output.format_limits,
    output.chosen_part,
    output.chosen_envelope,
    output.split_complex,
)
"""These run next: once, or once for each face of a shell."""


@dataclass(frozen=True, eq=False)
class ChainOutput:
    """What the chain made of one chosen field.

    - `fields` are those that have values: none, one, or several faces, parts and envelopes.
    - `sub_points` is the greatest number of sub-points that the field had, at any chosen step.
    """

    fields: tuple[Field, ...]
    notices: tuple[Notice, ...]
    sub_points: int = 1

    @property
    def order_names(self) -> set[str]:
        """The names of the fields that hold the order numbers of an envelope."""
        return {each.name for each in self.fields if each.provenance.startswith(ORDER_PROVENANCE)}


@dataclass(frozen=True, eq=False)
class Chain:
    """The chain for one selection and one format.

    `nodes` and `cells` mark those of the source that get values; None marks all. With
    `name_results`, messages say which result a field belongs to. With a `sampling`, the fields
    come out on its mesh. The view leaves it out, to draw on the source.
    """

    resolved: ResolvedSelection
    mesh: Mesh
    capabilities: Capabilities
    format_title: str
    nodes: Mask | None = None
    cells: Mask | None = None
    name_results: bool = False
    sampling: Sampling | None = None

    def run(self, result: Result, chosen: ChosenField, steps: Sequence[Step]) -> ChainOutput:
        """Run one chosen field through all the stages."""
        context = StageContext(
            self.resolved,
            self.mesh,
            self.capabilities,
            self.format_title,
            self._scope,
            result,
            chosen,
            steps,
            self.sampling,
        )
        source = chosen.source
        if self.name_results:
            source = replace(source, result_name=result.name)
        (stored,) = _run_stages(_ON_STORED_FIELD, source, context)
        if not stored.field.steps:
            return ChainOutput((), stored.notices)

        plan = sub_points.plan_sub_points(stored.field, context)
        outputs = []
        for suffix, sub_point in plan.by_suffix.items():
            own_context = replace(context, sub_point=sub_point, suffix=suffix)
            outputs += _run_stages(_ON_EACH_OUTPUT, plan.field, own_context)

        fields = tuple(each.field for each in outputs if each.field.steps)
        notices = tuple(notice for each in outputs for notice in each.notices)
        if not fields and not notices:
            notices = (_no_values_notice(replace(source, name=chosen.field.name)),)
        return ChainOutput(fields, stored.notices + notices, plan.most)

    @cached_property
    def _scope(self) -> ValueScope:
        return ValueScope(self.resolved, self.mesh, self.nodes, self.cells)


def _run_stages(
    stages: Sequence[Stage], field: Field, context: StageContext
) -> list[FieldWithNotices]:
    outputs = [FieldWithNotices(field)]
    for stage in stages:
        outputs = [new for old in outputs for new in _run_stage(stage, old, context)]
    return outputs


def _run_stage(
    stage: Stage, given: FieldWithNotices, context: StageContext
) -> list[FieldWithNotices]:
    """The outputs of one stage. The first keeps the earlier notices. An empty field is skipped."""
    if not given.field.steps:
        return [given]
    made = stage(given.field, context)
    if isinstance(made, Field):
        return [FieldWithNotices(made, given.notices)]
    first, *others = made if isinstance(made, list) else [made]
    return [FieldWithNotices(first.field, given.notices + first.notices), *others]


def _no_values_notice(field: Field) -> Notice:
    message = say(
        "{field} is left out: it has no value on the nodes or cells that are written.",
        field=field.label,
    )
    return Notice("no-values", 1, message, loss=False, field_names=(field.name,))
