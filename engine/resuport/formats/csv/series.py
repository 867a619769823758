"""The fields of a plan, gathered from its selections, and the columns that identify a step."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from resuport.formats.writing.variables import FieldSource
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.step import Parameter, Step
from resuport.planning.plan import Plan, ResultBlock


@dataclass(frozen=True, eq=False)
class FieldSeries:
    """One field of one result, from all the selections that take the same layer and part of it."""

    result_name: str
    name: str
    sources: list[FieldSource]

    @property
    def field(self) -> Field:
        """The field of the first selection, which gives the location and the components."""
        return self.sources[0].field

    @property
    def mesh(self) -> Mesh:
        """The mesh that the values lie on."""
        return self.sources[0].block.mesh

    def steps(self) -> list[Step]:
        """The steps of one selection after another."""
        steps: list[Step] = []
        for source in self.sources:
            steps += source.field.steps
        return steps

    def layouts(self) -> list[Patch]:
        """The `layouts` of all the selections' fields."""
        patches = []
        for source in self.sources:
            patches += source.field.layouts()
        return patches


def field_series_of(plan: Plan) -> list[FieldSeries]:
    """All the series of a plan."""
    found: dict[tuple[object, ...], FieldSeries] = {}
    for block in plan.blocks:
        for field in block.result.fields:
            name = _name(block, field)
            key: tuple[object, ...] = (block.result.name, name, field.components, block.mesh)
            if field.provenance:
                # Means and envelopes depend on the selection, so two may differ at one point.
                key = (*key, block)
            series = found.setdefault(key, FieldSeries(block.result.name, name, []))
            series.sources.append(FieldSource(block, field))
    return list(found.values())


def _name(block: ResultBlock, field: Field) -> str:
    words = [field.name]
    # With `faces`, the field's name already ends in _INF or _SUP.
    if block.selection.sub_point not in (None, "faces"):
        words.append(str(block.selection.sub_point))
    if block.selection.part:
        words.append(block.selection.part)
    if block.selection.envelope:
        words.append(block.selection.envelope)
    return "_".join(words)


class StepColumns:
    """The first columns of a table: the order number, then the access values of the steps."""

    def __init__(self, steps: Iterable[Step]) -> None:
        different = dict.fromkeys(steps)
        attributes: dict[str, object] = {}
        if len({step.order for step in different}) < len(different):
            attributes["iteration"] = None
        for step in different:
            attributes.update(step.access)
        self._attributes = list(attributes)
        self.names = ["step", *attributes]

    def values(self, step: Step) -> list[Parameter | None]:
        """One step's value in each column."""
        return [step.order, *(getattr(step, name) for name in self._attributes)]
