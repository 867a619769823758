"""Fields moved onto the planned mesh and reduced to what the format holds. No value is read here."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Literal

import numpy as np

from resuport.model.arrays import Indices, Mask, Values, no_indices, positions_in
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice, counted
from resuport.model.step import Step
from resuport.planning.declaration import Capabilities
from resuport.planning.fields import complex_part, names_of
from resuport.planning.lookup import Findings
from resuport.planning.restriction import MeshPlan
from resuport.planning.selection import Selection

_Change = Literal[
    "scrambled",
    "scrambled-kept",
    "suspect",
    "sub-points",
    "few-sub-points",
    "one-layer",
    "unheld-location",
    "averaged",
]
_DROPPED = ("scrambled", "sub-points", "few-sub-points", "unheld-location")
_PLACES = {
    "gauss_points": "Gauss points",
    "cell_nodes": "cell nodes",
    "cells": "cells",
    "nodes": "nodes",
}


class Reducer:
    def __init__(
        self,
        mesh: MeshPlan,
        region: tuple[Mask | None, Mask | None],
        selection: Selection,
        capabilities: Capabilities,
        format_title: str,
        findings: Findings,
    ) -> None:
        self.most_sub_points = 1
        self._mesh = mesh
        self._region = region
        self._selection = selection
        self._capabilities = capabilities
        self._title = format_title
        self._findings = findings
        self._positions: dict[bool, Indices] = {}
        self._moves: dict[tuple[bool, int], tuple[Indices, Indices | None, Indices]] = {}

    def reduce(self, field: Field, steps: tuple[Step, ...], label: str) -> list[Field]:
        """The field as the writer gets it: none if nothing is left, two if complex values must be split."""
        stored, valued, disputed, layered = set(field.steps), [], 0, False
        changes: dict[_Change, dict[int, Indices]] = defaultdict(dict)
        for step in (step for step in steps if step in stored):
            written = False
            for patch in field.patches(step):
                self.most_sub_points = max(self.most_sub_points, patch.sub_points)
                disputed, layered = max(disputed, patch.disputed), layered or patch.sub_points > 1
                rows, entities = self._move(patch)
                found = self._changes(field, patch) if len(entities) else []
                for change in found:
                    if id(entities) not in changes[change]:
                        changes[change][id(entities)] = (
                            patch.entities if rows is None else patch.entities[rows]
                        )
                written |= bool(len(entities)) and not any(change in _DROPPED for change in found)
            valued += [step] * written
        if not layered:
            changes.pop("one-layer", None)
        for change, parts in changes.items():
            self._findings.add(
                self._notice(change, field, label, self._union(list(parts.values())))
            )
        if disputed:
            where = counted(disputed, "node" if field.location == "nodes" else "cell")
            message = (
                f"{label} is left out on {where} to which the source gives two different values."
            )
            self._findings.add(Notice("disputed-values", disputed, message))
        if missing := sum(step not in stored for step in steps):
            message = (
                f"{label} is not stored at {missing:,} of the {counted(len(steps), 'chosen step')}."
            )
            self._findings.add(Notice("missing-steps", missing, message, loss=False))
        if not valued:
            if not changes and missing < len(steps):
                message = (
                    f"{label} is left out: it has no value on the nodes or cells that are written."
                )
                self._findings.add(Notice("no-values", 1, message, loss=False))
            return []
        return self._reduced(field, tuple(valued), label)

    def _union(self, parts: list[Indices]) -> Indices:
        marked = np.zeros(self._mesh.source.cell_count, bool)
        for cells in parts:
            marked[cells] = True
        return np.flatnonzero(marked)

    def _reduced(self, field: Field, steps: tuple[Step, ...], label: str) -> list[Field]:
        location = self._capabilities.locations.get(field.location) or field.location
        reduced = replace(
            field,
            steps=steps,
            location=location,
            dtype=field.dtype
            if location == field.location
            else np.result_type(field.dtype, np.float64),
            patches=lambda step: tuple(
                new for patch in field.patches(step) if (new := self._patch(field, patch))
            ),
        )
        if not field.is_complex or self._capabilities.complex_values:
            return [reduced]
        message = f"{label} is complex: its real and imaginary parts are written as {field.name}_R and {field.name}_I."
        self._findings.add(Notice("split-complex", 1, message, loss=False))
        return [
            replace(
                part,
                name=f"{field.name}_{letter}",
                stored_name=f"{field.stored_name.rstrip('_')}_{letter}",
            )
            for letter, part in (
                ("R", complex_part(reduced, "real")),
                ("I", complex_part(reduced, "imag")),
            )
        ]

    def _move(self, patch: Patch) -> tuple[Indices | None, Indices]:
        """The rows of a patch that are written (None for all), and their ascending positions in the planned mesh."""
        on_cells = patch.cell_type is not None
        if self._mesh.mesh is self._mesh.source and self._region[on_cells] is None:
            return None, patch.entities
        # Steps share their arrays of entities, so a long history is worked out once. The array is kept, and its id.
        key = on_cells, id(patch.entities)
        if key not in self._moves:
            moved = self._new_positions(on_cells)[patch.entities]
            rows = np.flatnonzero(moved >= 0)
            ascending = bool((np.diff(moved[rows]) > 0).all())
            rows = rows if ascending else rows[np.argsort(moved[rows])]
            self._moves[key] = (
                patch.entities,
                None if ascending and len(rows) == len(moved) else rows,
                moved[rows],
            )
        return self._moves[key][1:]

    def _new_positions(self, on_cells: bool) -> Indices:
        if on_cells not in self._positions:
            source, region = self._mesh.source, self._region[on_cells]
            kept, count = (
                (self._mesh.cells, source.cell_count)
                if on_cells
                else (self._mesh.nodes, source.node_count)
            )
            self._positions[on_cells] = positions = positions_in(kept, count)
            positions[no_indices() if region is None else ~region] = -1
        return self._positions[on_cells]

    def _changes(self, field: Field, patch: Patch) -> list[_Change]:
        location, sub_point = (
            self._capabilities.locations.get(field.location, field.location),
            self._selection.sub_point,
        )
        if location is None:
            return ["unheld-location"]
        if patch.scrambled and not self._asked_for(field):
            return ["scrambled"]
        if patch.sub_points > 1 and sub_point is None and not self._capabilities.sub_points:
            return ["sub-points"]
        if sub_point is not None and 1 < patch.sub_points < sub_point:
            return ["few-sub-points"]
        changes: list[_Change] = (
            ["scrambled-kept"] if patch.scrambled else ["suspect"] if patch.suspect else []
        )
        if sub_point is not None and patch.sub_points == 1 and patch.cell_type:
            changes.append("one-layer")
        return (
            [*changes, "averaged"] if location != field.location and patch.points > 1 else changes
        )

    def _asked_for(self, field: Field) -> bool:
        names = {name.casefold() for name in names_of(field)}
        return any(name.casefold() in names for name in self._selection.fields or ())

    def _patch(self, field: Field, patch: Patch) -> Patch | None:
        rows, entities = self._move(patch)
        if not len(entities) or any(change in _DROPPED for change in self._changes(field, patch)):
            return None
        patch = replace(patch if rows is None else patch.take(rows), entities=entities)
        if patch.cell_type is None:
            return patch
        if (sub_point := self._selection.sub_point) and patch.sub_points > 1:
            patch = patch.mapped(
                lambda values: values[:, :, sub_point - 1 : sub_point], sub_points=1
            )
        name = str(patch.cell_type)
        target = CELL_TYPES[self._capabilities.cells.get(name) or name]
        if field.location in self._capabilities.locations:
            return patch.mapped(_cell_means, cell_type=target, points=1, rule=None)
        if field.location == "cell_nodes" and target is not patch.cell_type:
            return patch.mapped(
                lambda values: values[:, : target.node_count],
                cell_type=target,
                points=target.node_count,
            )
        return replace(patch, cell_type=target)

    def _notice(self, change: _Change, field: Field, label: str, cells: Indices) -> Notice:
        where, place = f"on {counted(len(cells), 'cell')}", _PLACES[field.location]
        scrambled = (
            "Code_Aster stores cell-node values with sub-points cut short and in the wrong cells"
        )
        message = {
            "scrambled": f"{label} is left out {where}: {scrambled}. Use the Gauss-point field instead.",
            "scrambled-kept": f"{label} is written as asked, but it is scrambled and wrong {where}: {scrambled}. "
            "Use the Gauss-point field instead.",
            "suspect": f"{label} could not be checked {where} of a shell. It is right only if the study first "
            f"extracted one layer: {scrambled}.",
            "sub-points": f"{label} is left out {where} with sub-points, which {self._title} cannot hold. "
            "Choose one sub-point to export it.",
            "few-sub-points": f"{label} is left out {where} with no sub-point {self._selection.sub_point}.",
            "one-layer": f"{label} has no sub-points {where}, and is written there as it is.",
            "unheld-location": f"{label} is left out {where}: {self._title} holds no values at {place}.",
            "averaged": f"{label} is averaged over the {place} of each cell, {where}; peaks are lowered.",
        }[change]
        kind, loss = (
            change.removesuffix("-kept").removeprefix("few-"),
            change not in ("suspect", "one-layer"),
        )
        return Notice(kind, len(cells), message, loss, cells=cells)


def _cell_means(values: Values) -> Values:
    with np.errstate(all="ignore"):
        means: Values = values.mean(
            axis=1, keepdims=True, dtype=np.result_type(values.dtype, np.float64)
        )
    return means
