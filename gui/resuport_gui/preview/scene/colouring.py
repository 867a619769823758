"""Get the values to show from the engine. This module does no arithmetic on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from threading import Event

import numpy as np

from resuport import Mesh, Step
from resuport.frontend import Derivation, Mask, Reals, ResolvedSelection
from resuport.frontend.drawing import (
    Cache,
    Extreme,
    Interval,
    Quantity,
    ViewField,
    main_component,
    preview_fields,
    read_scalars,
    running_intervals,
    variant_of,
    written_fields,
)
from resuport_gui.preview.geometry.surface import Surface
from resuport_gui.preview.scene.contents import Colouring, Spot, nodes_of_cell
from resuport_gui.preview.scene.request import FieldAtStep, SceneRequest
from resuport_gui.state.view_settings import ViewSettings


@dataclass(frozen=True, eq=False)
class Series:
    """The shown quantity over all steps. The same object is reused when only the step changes."""

    resolved: ResolvedSelection
    field_step: FieldAtStep
    colouring: Colouring

    def span(self, cancelled: Event) -> Interval | None:
        """The extremes over all steps; None if there is no value, or once `cancelled` is set."""
        field_step = self.field_step
        shown: ViewField | None = self.colouring.shown
        if not self.colouring.shown.is_written and self.colouring.shown.origin.envelope is None:
            fields = preview_fields(
                self.resolved, field_step.result, field_step.field, field_step.steps
            )
            shown = variant_of(fields, field_step.field.name, self.colouring.shown.ending)
        if shown is None:
            return None
        whole = None
        for span in running_intervals(shown, self.colouring.quantity.key, self.colouring.among):
            if cancelled.is_set():
                return None
            whole = span
        return whole


class ColouringBuilder:
    """Makes colourings. It reads the values again only if they may have changed."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._cache = Cache()

    def colouring(
        self, request: SceneRequest, field_step: FieldAtStep, solid: Mask
    ) -> Colouring | None:
        """The colouring; None if the field has no value.

        Raises an error if it cannot be computed.
        """
        variants = self._variants(request, field_step)
        shown = variant_of(variants, field_step.field.name, request.view_settings.variant)
        if shown is None:
            return None
        step = field_step.step
        if shown.origin.envelope is not None:
            step = shown.field.steps[0]
        quantity = self._quantity(shown, step, request.view_settings)
        read = partial(read_scalars, shown, quantity.key, step)
        scalars = self._cache.get("scalars", [shown, quantity.key, step], read)
        among = None
        if not shown.is_written:
            among = self._among(request, scalars.on_nodes, solid)
        find_extremes = partial(scalars.extremes, among)
        extremes = self._cache.get("extremes", [scalars, among], find_extremes)
        return Colouring(shown, variants, quantity, step, scalars, among, extremes)

    def _quantity(self, shown: ViewField, step: Step, settings: ViewSettings) -> Quantity:
        """The quantity to show. The Export page shows a derived one only if it was chosen there."""
        quantity = shown.quantity(settings.quantity)
        is_allowed = not quantity.derived or quantity.key == settings.chosen_on_export
        if not shown.is_written or (quantity.key == settings.quantity and is_allowed):
            return quantity
        # The step is not among the inputs, so that playing the steps keeps one component.
        return self._cache.get("main component", [shown], partial(main_component, shown, step))

    def series(
        self, request: SceneRequest, field_step: FieldAtStep, colouring: Colouring
    ) -> Series:
        """The series over all steps that a colouring belongs to."""
        resolved = request.resolved_for(field_step)
        inputs = [*_value_inputs(resolved, field_step), colouring.among, colouring.quantity]
        inputs += [colouring.shown.field.name, colouring.shown.origin]
        if colouring.shown.origin.envelope is not None:
            inputs.append(colouring.shown)
        return self._cache.get("series", inputs, partial(Series, resolved, field_step, colouring))

    def _variants(self, request: SceneRequest, field_step: FieldAtStep) -> list[ViewField]:
        if field_step.variants is not None:
            return list(field_step.variants)
        resolved = request.resolved_for(field_step)
        inputs = _value_inputs(resolved, field_step)
        if field_step.block is not None:
            take = partial(written_fields, resolved, field_step.block, field_step.field.name)
            return self._cache.get("variants", inputs, take)
        envelope = resolved.selection.envelope
        steps: Sequence[Step] = (field_step.step,)
        if request.view_settings.enveloped and envelope is not None:
            steps = _chosen_steps(resolved, field_step)
        else:
            envelope = None
        make = partial(
            preview_fields,
            resolved,
            field_step.result,
            field_step.field,
            steps,
            enveloped=bool(envelope),
        )
        return self._cache.get("variants", [*inputs, envelope, steps], make)

    def _among(self, request: SceneRequest, on_nodes: bool, solid: Mask) -> Mask | None:
        """The nodes or cells that are kept and are in the region; None for all."""
        outcome = request.outcome
        region = outcome.region_cells
        kept = solid
        if on_nodes:
            region = outcome.region_nodes
        if solid.all() or not solid.any():
            return region
        if on_nodes:
            kept = self._cache.get("nodes", [solid], partial(self._mesh.nodes_of, solid))
        if region is None:
            return kept
        return kept & region


_KEEP_VALUES = {
    *("write_mesh", "fields", "components", "steps", "region", "restriction", "subtitle"),
    *("options", "compute", "compute_on", "envelope", "deform"),
    *("path", "linearise", "total", "onto"),
}
"""The attributes that change no stored value. A change of any other one recolours the view."""


def _value_inputs(resolved: ResolvedSelection, field_step: FieldAtStep) -> list[object]:
    """What the values depend on, except the steps. Only computed values depend on the cut."""
    selection = resolved.selection
    inputs: list[object] = [field_step.field, field_step.block, field_step.variants]
    inputs += [value for name, value in vars(selection).items() if name not in _KEEP_VALUES]
    inputs.append(resolved.conversion)
    if isinstance(field_step.field, Derivation) or field_step.field.provenance:
        inputs += [selection.compute_on, resolved.compute_cells, resolved.region.cells]
        if resolved.cut is not None:
            inputs.append(resolved.cut.cells)
    return inputs


def _chosen_steps(resolved: ResolvedSelection, field_step: FieldAtStep) -> tuple[Step, ...]:
    for chosen in resolved.chosen:
        if chosen.result.name == field_step.result.name:
            return chosen.steps
    return field_step.steps


def vertex_values(colouring: Colouring, surface: Surface) -> Reals:
    """The value that colours each vertex. It is NaN if there is none, or outside the region."""
    scalars = colouring.scalars
    if scalars.filled is None:
        return stored_values(colouring, surface)
    filled = replace(scalars, drawn=scalars.filled)
    return stored_values(replace(colouring, scalars=filled), surface)


def stored_values(colouring: Colouring, surface: Surface) -> Reals:
    """The stored value for the node and the cell of each vertex, with no interpolation."""
    scalars = colouring.scalars
    entities = surface.cells
    if scalars.on_nodes:
        entities = surface.nodes
    if not len(scalars.drawn):
        return np.full(len(entities), np.nan)
    places = entities
    if scalars.starts is not None:
        places = scalars.starts[entities] + surface.slots
    values: Reals = scalars.drawn[places]
    if colouring.among is not None:
        values[~colouring.among[entities]] = np.nan
    return values


def extreme_spots(mesh: Mesh, colouring: Colouring | None) -> dict[str, Spot]:
    """The nodes or cells of the extremes, under the keys `low` and `high`."""
    if colouring is None or colouring.extremes is None:
        return {}
    extremes = colouring.extremes
    spots = {"high": _spot(mesh, colouring, extremes.high)}
    if extremes.low.value < extremes.high.value:
        spots["low"] = _spot(mesh, colouring, extremes.low)
    return spots


def _spot(mesh: Mesh, colouring: Colouring, extreme: Extreme) -> Spot:
    if colouring.scalars.on_nodes:
        return Spot(extreme.entity, True, np.array([extreme.entity]))
    nodes = nodes_of_cell(mesh, extreme.entity)
    slot = colouring.scalars.slot_of(extreme)
    if slot is not None:
        nodes = nodes[slot : slot + 1]
    return Spot(extreme.entity, False, nodes)
