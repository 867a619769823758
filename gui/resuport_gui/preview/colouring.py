"""Asks the engine for the values to show. No arithmetic is done on them here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from threading import Event

import numpy as np

from resuport import Mesh, Step
from resuport.frontend import Derivation, Resolved
from resuport.frontend.drawing import (
    Extreme,
    Span,
    ViewField,
    growing_spans,
    previewed,
    read_scalars,
    variant_of,
    written,
)
from resuport.frontend.types import Mask, Reals
from resuport_gui.preview.memory import Memory
from resuport_gui.preview.request import Request
from resuport_gui.preview.scene import Colouring, Spot, nodes_of_cell
from resuport_gui.preview.subject import Subject
from resuport_gui.preview.surface import Surface


@dataclass(frozen=True, eq=False)
class Series:
    """The shown quantity over all steps. It stays the same object while only the step changes."""

    resolved: Resolved
    subject: Subject
    colouring: Colouring

    def span(self, unwanted: Event) -> Span | None:
        """The extremes over all steps; None if there is no value, or once `unwanted` is set."""
        subject = self.subject
        shown: ViewField | None = self.colouring.shown
        if subject.block is None and self.colouring.shown.origin.envelope is None:
            fields = previewed(self.resolved, subject.result, subject.field, subject.steps)
            shown = variant_of(fields, subject.field.name, self.colouring.shown.ending)
        if shown is None:
            return None
        whole = None
        for span in growing_spans(shown, self.colouring.quantity.key, self.colouring.among):
            if unwanted.is_set():
                return None
            whole = span
        return whole


class Colourist:
    """Makes colourings, and reads values again only when they may have changed."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._memory = Memory()

    def colouring(self, request: Request, subject: Subject, solid: Mask) -> Colouring | None:
        """None if nothing is left of the field. What cannot be computed raises its cause."""
        variants = self._variants(request, subject)
        shown = variant_of(variants, subject.field.name, request.look.variant)
        if shown is None:
            return None
        quantity = shown.quantity(request.look.quantity)
        step = subject.step
        if shown.origin.envelope is not None:
            step = shown.field.steps[0]
        read = partial(read_scalars, shown, quantity.key, step)
        scalars = self._memory.recall("scalars", [shown, quantity.key, step], read)
        among = None
        if not shown.is_written:
            among = self._among(request, scalars.on_nodes, solid)
        find_extremes = partial(scalars.extremes, among)
        extremes = self._memory.recall("extremes", [scalars, among], find_extremes)
        return Colouring(shown, variants, quantity, step, scalars, among, extremes)

    def series(self, request: Request, subject: Subject, colouring: Colouring) -> Series:
        """The series that a colouring is one step of."""
        resolved = request.resolved_for(subject)
        inputs = [*_value_inputs(resolved, subject), colouring.among, colouring.quantity]
        inputs += [colouring.shown.field.name, colouring.shown.origin]
        if colouring.shown.origin.envelope is not None:
            inputs.append(colouring.shown)
        return self._memory.recall("series", inputs, partial(Series, resolved, subject, colouring))

    def _variants(self, request: Request, subject: Subject) -> list[ViewField]:
        resolved = request.resolved_for(subject)
        inputs = _value_inputs(resolved, subject)
        if subject.block is not None:
            take = partial(written, resolved, subject.block, subject.field.name)
            return self._memory.recall("variants", inputs, take)
        envelope = resolved.selection.envelope
        steps: Sequence[Step] = (subject.step,)
        if request.look.enveloped and envelope is not None:
            steps = _chosen_steps(resolved, subject)
        else:
            envelope = None
        make = partial(
            previewed, resolved, subject.result, subject.field, steps, enveloped=bool(envelope)
        )
        return self._memory.recall("variants", [*inputs, envelope, steps], make)

    def _among(self, request: Request, on_nodes: bool, solid: Mask) -> Mask | None:
        """The nodes or cells that are kept and lie in the region. A written field has no other."""
        outcome = request.outcome
        region = outcome.region_cells
        kept = solid
        if on_nodes:
            region = outcome.region_nodes
        if solid.all() or not solid.any():
            return region
        if on_nodes:
            kept = self._memory.recall("nodes", [solid], partial(self._mesh.nodes_of, solid))
        if region is None:
            return kept
        return kept & region


def _value_inputs(resolved: Resolved, subject: Subject) -> list[object]:
    """What the subject's values depend on, but the steps. A new cut changes only computed ones."""
    selection = resolved.selection
    inputs: list[object] = [subject.field, subject.block]
    inputs += [selection.sub_point, selection.part, selection.units]
    if isinstance(subject.field, Derivation) or subject.field.provenance:
        inputs += [selection.compute_on, resolved.compute_cells, resolved.region.cells]
        if resolved.cut is not None:
            inputs.append(resolved.cut.cells)
    return inputs


def _chosen_steps(resolved: Resolved, subject: Subject) -> tuple[Step, ...]:
    for chosen in resolved.chosen:
        if chosen.result.name == subject.result.name:
            return chosen.steps
    return subject.steps


def vertex_values(colouring: Colouring, surface: Surface) -> Reals:
    """The value that colours each vertex; NaN where there is none, or it does not count."""
    scalars = colouring.scalars
    if scalars.filled is None:
        return stored_values(colouring, surface)
    filled = replace(scalars, drawn=scalars.filled)
    return stored_values(replace(colouring, scalars=filled), surface)


def stored_values(colouring: Colouring, surface: Surface) -> Reals:
    """The field's own value for the node and the cell of each vertex. None is interpolated."""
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
    """Where the extremes lie, under the keys `low` and `high`."""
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
