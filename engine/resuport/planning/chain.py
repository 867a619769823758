"""The one chain of operations that every field goes through, for the file and for the view.

1. The chosen components, at the chosen steps, on the nodes and cells that get values.
2. One sub-point, or the extreme over the sub-points of a stored field. For a listing or an
   envelope, no padded zeros (see `padding`).
3. For a computed field: extrapolation, equivalents, the extreme over the sub-points, the mean at
   nodes (see `computing`).
4. What the format needs: no sub-points, cell means, simpler cells.
5. A complex part, then an envelope: what is not linear comes after what is.
6. Two real fields for a complex one, if the format needs that.

All of it is in the positions of the source mesh. The planner moves the outcome to the written mesh.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Mask
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.physics.units import UNIT_SYSTEMS
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.operations.choices import EXTREMES, MAXIMUM_SUFFIX, Extreme
from resuport.operations.locations.cell_means import cell_means, left_out
from resuport.operations.notices import FieldWithNotices, node_count, node_notices
from resuport.operations.patches import entities_where
from resuport.operations.pointwise.complex_values import complex_part, real_and_imaginary
from resuport.operations.pointwise.units import with_units
from resuport.operations.renaming import with_suffix
from resuport.operations.sub_points.layers import (
    Layer,
    has_faces,
    most_sub_points,
    one_layer,
    without_sub_points,
)
from resuport.operations.sub_points.section_extremes import section_extreme
from resuport.operations.subsets.entities import only_on
from resuport.operations.subsets.scrambled import with_scrambled, without_scrambled
from resuport.operations.subsets.simpler_cells import on_simpler_cells
from resuport.operations.subsets.steps import at_steps
from resuport.planning.format_declaration import Capabilities
from resuport.planning.resolve.resolution import ChosenField, ResolvedSelection, named_faces
from resuport.remedy import Remedy
from resuport.selection.selection import WHOLE_MODEL, Selection

if TYPE_CHECKING:
    from resuport.planning.compute.computing import ComputeScope
    from resuport.planning.compute.derivations import Derivation


@dataclass(frozen=True, eq=False)
class ChainOutput:
    """What became of one chosen field.

    - `fields` are those that have values: none, one, or several faces, parts and envelopes.
    - `sub_points` is the most that the field had, at any chosen step.
    - `order_names` are the names of those that hold the order numbers of an envelope.
    """

    fields: tuple[Field, ...]
    notices: tuple[Notice, ...]
    sub_points: int = 1
    order_names: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Chain:
    """The chain for one selection and one format.

    `nodes` and `cells` mark those of the source that get values; None marks all. With
    `name_results`, messages say which result a field belongs to.
    """

    resolved: ResolvedSelection
    mesh: Mesh
    capabilities: Capabilities
    format_title: str
    nodes: Mask | None = None
    cells: Mask | None = None
    name_results: bool = False

    @property
    def _selection(self) -> Selection:
        return self.resolved.selection

    def run(self, result: Result, chosen: ChosenField, steps: Sequence[Step]) -> ChainOutput:
        """Make what is written of one field."""
        source = chosen.source
        if self.name_results:
            source = replace(source, result_name=result.name)
        stepped = at_steps(self._with_units(source, result), steps)
        if not stepped.field.steps:
            return ChainOutput((), stepped.notices)

        if most_sub_points(stepped.field) > 1:
            from resuport.operations.padding.detection import with_sub_point_kinds

            kinds = self.resolved.kinds(result.name)
            stepped = stepped.then(partial(with_sub_point_kinds, kinds=kinds))
        layers: dict[str, Layer | Extreme | None]
        if self._selection.sub_point == "faces":
            exported = self._on_exported_cells(result, chosen, stepped.field)
            sub_points = most_sub_points(exported)
            layers = self._faces(chosen, exported)
        else:
            sub_points = most_sub_points(stepped.field)
            layers = {"": self._selection.sub_point}
        outcomes = []
        for suffix, layer in layers.items():
            valued = self._values(result, chosen, stepped.field, layer)
            valued = self._guarded(valued, result, chosen, steps)
            valued = valued.then(partial(with_suffix, suffix=suffix))
            valued = valued.then(partial(self._with_units, result=result))
            outcomes.append(self._for_format(valued))

        order_names = set()
        if self._selection.envelope and not result.lone:
            pairs = [self._enveloped(outcome) for outcome in outcomes]
            order_names = {orders.field.name for pair in pairs for orders in pair[1:]}
            outcomes = [outcome for pair in pairs for outcome in pair]
        outcomes = [part for outcome in outcomes for part in self._held_by_format(outcome)]

        fields = tuple(outcome.field for outcome in outcomes if outcome.field.steps)
        notices = tuple(notice for outcome in outcomes for notice in outcome.notices)
        if not fields and not notices:
            notices = (_no_values_notice(replace(source, name=chosen.field.name)),)
        return ChainOutput(fields, stepped.notices + notices, sub_points, frozenset(order_names))

    def _on_exported_cells(self, result: Result, chosen: ChosenField, source: Field) -> Field:
        """The stored field, on the cells whose values are written or enter a mean."""
        if chosen.request is None:
            return self._on_valued_entities(source)
        from resuport.planning.compute.computing import needed_entities

        derivation = chosen.request.derivation
        return only_on(source, needed_entities(derivation, self._scope(result, derivation)))

    def _faces(self, chosen: ChosenField, source: Field) -> dict[str, Layer | Extreme | None]:
        """The sub-point of each field to make for `faces`, by the ending of its name.

        With no sub-points, both faces would be the same field. Pipes and fibres have no faces, so
        beside shells they get a third field: the maximum over the sub-points.
        """
        layered = [patch for patch in source.layouts() if patch.sub_points > 1]
        if not layered:
            return {"": None}
        faces: dict[str, Layer | Extreme | None] = {**named_faces(self._selection, chosen.field)}
        is_mixed = len(set(map(has_faces, layered))) > 1
        if is_mixed and len(faces) > 1:
            faces[MAXIMUM_SUFFIX] = "max"
        return faces

    def _values(
        self, result: Result, chosen: ChosenField, source: Field, layer: Layer | Extreme | None
    ) -> FieldWithNotices:
        if chosen.request is not None:
            return self._computed(result, chosen, source, layer)
        values = FieldWithNotices(source).then(self._on_valued_entities)
        if self.capabilities.locations.get(source.location, source.location) is None:
            return values
        values = values.then(with_scrambled if chosen.by_name else without_scrambled)
        if layer is None:
            return values
        if layer in EXTREMES:
            return values.then(partial(section_extreme, extreme=layer, part=self._selection.part))
        return values.then(partial(one_layer, layer=layer))

    def _guarded(
        self, values: FieldWithNotices, result: Result, chosen: ChosenField, steps: Sequence[Step]
    ) -> FieldWithNotices:
        """The values without their padding, where it would be printed or taken for an extreme."""
        if not self.capabilities.omits_padding and self._selection.envelope is None:
            return values
        from resuport.planning.padding_guard import PaddingGuard

        guard = PaddingGuard(
            self.resolved, self.mesh, self.capabilities, result.name, chosen, steps
        )
        return values.then(guard.guarded)

    def _on_valued_entities(self, field: Field) -> Field:
        if field.location == "nodes":
            return only_on(field, self.nodes)
        return only_on(field, self.cells)

    def _scope(self, result: Result, derivation: Derivation) -> ComputeScope:
        from resuport.planning.compute.computing import ComputeScope
        from resuport.planning.compute.solver_differences import is_nonlinear

        cells = in_both(self.cells, self.resolved.compute_cells)
        if derivation.is_averaged:
            cells = self._cells_of_means
        nonlinear = is_nonlinear(self.resolved.catalogue.stored[result.name])
        return ComputeScope(
            self.mesh, self.resolved.kinds(result.name), cells, self.nodes, nonlinear
        )

    def _computed(
        self, result: Result, chosen: ChosenField, source: Field, layer: Layer | Extreme | None
    ) -> FieldWithNotices:
        from resuport.planning.compute.computing import compute

        assert chosen.request is not None
        derivation = chosen.request.derivation
        scope = self._scope(result, derivation)
        try:
            made = compute(
                derivation, source, chosen.field.components, scope, layer, self._selection.part
            )
        except SelectionError as error:
            if not chosen.request.optional or chosen.by_name:
                raise
            message = say("Skipped: {cause}.", cause=error.wording)
            notice = Notice("not-computed", 1, message, field_names=(derivation.name,))
            return FieldWithNotices(replace(source, steps=()), (notice,))
        if not derivation.is_averaged:
            return made
        return FieldWithNotices(
            made.field, made.notices + self._far_nodes_notices(made.field, source)
        )

    @cached_property
    def _cells_of_means(self) -> Mask | None:
        """The format has no say in this, so that a node has the same value in every file."""
        if self._selection.compute_on:
            return self.resolved.compute_cells
        cut = self.resolved.cut
        if cut is None or cut.cells.all():
            return self.resolved.region.cells
        return in_both(cut.cells, self.resolved.region.cells)

    def _far_nodes_notices(self, means: Field, source: Field) -> tuple[Notice, ...]:
        """For chosen nodes that have a value only in cells which the means are not taken over.

        That is so of every node of a group of faces on the skin of a solid.
        """
        chosen = self._chosen_nodes
        if chosen is None or self._cells_of_means is None:
            return ()
        lacking = chosen.copy()
        lacking[entities_where(means, lambda patch: True)] = False
        if not lacking.any():
            return ()
        holders = np.zeros(self.mesh.cell_count, bool)
        holders[entities_where(source, lambda patch: True)] = True
        lacking &= ~self.mesh.nodes_of(holders & self._cells_of_means)
        far = np.flatnonzero(lacking & self.mesh.nodes_of(holders))
        message = say(
            "{field} has no value at {nodes}: the cells that hold {source} there are not among "
            "those that it is computed on.",
            field=means.label,
            nodes=node_count(far),
            source=source.name,
        )
        remedy = Remedy(label=say("Average over the whole model"), compute_on=(WHOLE_MODEL,))
        notices = node_notices("not-computed", means, far, message)
        return tuple(replace(notice, remedy=remedy) for notice in notices)

    @cached_property
    def _chosen_nodes(self) -> Mask | None:
        """The nodes that the user expects values at; None if the choice names no place."""
        region = self._selection.region
        if region is not None and (region.nodes or region.node_groups):
            return self.nodes
        if self._selection.compute_on or self._cells_of_means is None:
            return None
        return self.mesh.nodes_of(self._cells_of_means)

    def _with_units(self, field: Field, result: Result) -> Field:
        """The size of a mode is arbitrary, so its values have no unit."""
        if self._selection.units is None or result.analysis in ("modal", "buckling"):
            return field
        return with_units(field, UNIT_SYSTEMS[self._selection.units])

    def _for_format(self, values: FieldWithNotices) -> FieldWithNotices:
        location = values.field.location
        held_at = self.capabilities.locations.get(location, location)
        if held_at is None:
            return values.then(partial(left_out, format_title=self.format_title))
        if not self.capabilities.sub_points:
            values = values.then(partial(without_sub_points, format_title=self.format_title))
        if held_at != location:
            values = values.then(cell_means)
        values = values.then(partial(on_simpler_cells, substitutes=self.capabilities.cells))
        return values.then(partial(complex_part, part=self._selection.part))

    def _enveloped(self, values: FieldWithNotices) -> list[FieldWithNotices]:
        if not values.field.steps or self._selection.envelope is None:
            return [values]
        from resuport.operations.over_steps.envelope import envelope

        return _after(values, envelope(values.field, self._selection.envelope))

    def _held_by_format(self, values: FieldWithNotices) -> list[FieldWithNotices]:
        is_held = self.capabilities.complex_values or not values.field.is_complex
        if is_held or not values.field.steps:
            return [values]
        return _after(values, real_and_imaginary(values.field))


def _after(earlier: FieldWithNotices, outcomes: list[FieldWithNotices]) -> list[FieldWithNotices]:
    """The outcomes of an operation that makes several fields. The first keeps earlier notices."""
    first, *others = outcomes
    return [FieldWithNotices(first.field, earlier.notices + first.notices), *others]


def in_both(first: Mask | None, second: Mask | None) -> Mask | None:
    """What two masks both mark. None marks all."""
    if first is None:
        return second
    if second is None:
        return first
    return first & second


def _no_values_notice(field: Field) -> Notice:
    message = say(
        "{field} is left out: it has no value on the nodes or cells that are written.",
        field=field.label,
    )
    return Notice("no-values", 1, message, loss=False, field_names=(field.name,))
