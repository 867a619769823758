"""Fields with their profiles and Gauss localisations, in MED's layout."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from resuport.formats.med.storage import Storage, described, slots, step_name
from resuport.formats.med.tables import (
    NO_PROFILE,
    NO_VALUE,
    SUB_POINT_MARK,
    TYPE_TO_MED,
    aster_to_med,
    geometry_code,
)
from resuport.model.cells import CellType
from resuport.model.field import Field, GaussRule, Location, Patch
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line, distinct
from resuport.model.result import Result
from resuport.model.step import Step

_TYPE_CODES = {"float64": 6, "float32": 4, "int32": 24, "int64": 26}


def stamp(result: Result, step: Step) -> tuple[int, int]:
    """NDT and NOR."""
    return (
        (-1, -1)
        if result.lone
        else (step.order, step.order if step.iteration is None else step.iteration)
    )


@dataclass
class Entry:
    """One MED field. Several of ours join it when they have the same name and components, and do not overlap."""

    name: str
    mesh: Mesh
    first: Field
    time_unit: str
    steps: dict[tuple[int, int], list[tuple[Field, Step]]] = field(default_factory=dict)

    def accepts(self, mesh: Mesh, result: Result, other: Field) -> bool:
        if mesh is not self.mesh or (other.components, other.dtype) != (
            self.first.components,
            self.first.dtype,
        ):
            return False
        return all(
            held.location != other.location and held_step.value == step.value
            for step in other.steps
            for held, held_step in self.steps.get(stamp(result, step), ())
        )

    def add(self, result: Result, other: Field) -> None:
        for step in other.steps:
            self.steps.setdefault(stamp(result, step), []).append((other, step))


def component_names(field: Field) -> list[str]:
    return distinct(field.components, width=16)


def needs_stand_in(location: Location, patch: Patch) -> bool:
    """Whether the values need a Gauss localisation that the source does not have."""
    return patch.rule is None and (
        patch.sub_points > 1 or (location == "gauss_points" and patch.points > 1)
    )


class FieldWriter:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage
        self._profiles: dict[bytes, str] = {}
        self._localisations: dict[tuple[object, ...], str] = {}

    def write(self, entry: Entry, name: str, mesh_name: str) -> None:
        storage, first = self._storage, entry.first
        dtype = first.dtype if first.dtype.name in _TYPE_CODES else np.dtype(np.float64)
        group = storage.group(
            storage.root.require_group("CHA"),
            name,
            ordered=True,
            MAI=mesh_name,
            TYP=_TYPE_CODES[dtype.name],
            NCO=len(first.components),
            NOM=slots(component_names(first)),
            UNI=slots(first.units or [""] * len(first.components)),
            UNT=slots([entry.time_unit]).rstrip(),
        )
        # The library lists steps in the order of their creation.
        for (order, iteration), members in sorted(entry.steps.items(), key=lambda pair: pair[0]):
            value = members[0][1].value
            time = value if value is not None else 0.0 if order < 0 else NO_VALUE
            holder = storage.group(
                group,
                step_name(order, iteration),
                NDT=order,
                NOR=iteration,
                PDT=time,
                RDT=-1,
                ROR=-1,
            )
            for member, step in members:
                for patch in member.patches(step):
                    self._write_patch(holder, entry.mesh, member, patch, dtype)

    def _write_patch(
        self, step: Any, mesh: Mesh, field: Field, patch: Patch, dtype: np.dtype[Any]
    ) -> None:
        key, span, localisation, order = "NOE", slice(0, mesh.node_count), "", None
        if patch.cell_type:
            span, rule = mesh.span_of(patch.cell_type), patch.rule
            if needs_stand_in(field.location, patch):
                rule = _stand_in(patch.cell_type, field.location, patch.points)
            order = (
                aster_to_med(patch.cell_type)
                if field.location == "cell_nodes" and rule is None
                else None
            )
            key = f"{'MAI' if order is None else 'NOE'}.{TYPE_TO_MED[patch.cell_type]}"
            localisation = (
                self._localisation(rule, patch.cell_type, patch.sub_points) if rule else ""
            )
        profile = self._profile(patch, span)
        per_entity, components = patch.points * patch.sub_points, len(field.components)
        entity = described(step.require_group(key), GAU=localisation, PFL=profile)
        holder = self._storage.group(
            entity, profile, GAU=localisation, NBR=len(patch), NGA=per_entity
        )
        dataset, done = (
            holder.create_dataset("CO", (components * len(patch) * per_entity,), dtype),
            0,
        )
        for entities, values in patch.chunks(components):
            for component in range(components):
                column = (
                    values[..., component]
                    if order is None
                    else values[..., component].take(order, axis=1)
                )
                self._storage.fill(dataset, (component * len(patch) + done) * per_entity, column)
            done += len(entities)

    def _profile(self, patch: Patch, span: slice) -> str:
        if len(patch) == span.stop - span.start:
            return NO_PROFILE
        numbers = (patch.entities - (span.start - 1)).astype(np.int32)
        key = hashlib.sha256(numbers.tobytes()).digest()
        if key not in self._profiles:
            self._profiles[key] = name = f"PROFIL__{len(self._profiles) + 1:08d}"
            group = self._storage.group(
                self._storage.root.require_group("PROFILS"), name, NBR=len(numbers)
            )
            self._storage.array(group, "PFL", numbers)
        return self._profiles[key]

    def _localisation(self, rule: GaussRule, cell_type: CellType, sub_points: int) -> str:
        key = (
            cell_type,
            sub_points,
            *(array.tobytes() for array in (rule.reference_nodes, rule.points, rule.weights)),
        )
        if key not in self._localisations:
            name = ascii_line(rule.name).replace("/", "_")[:56].replace(SUB_POINT_MARK, "")
            name = (
                f"{name[:16]:_<16}{sub_points:_>8}{SUB_POINT_MARK:_>16}"
                if sub_points > 1
                else name or "GAUSS"
            )
            self._localisations[key] = name = distinct([name], taken=self._localisations.values())[
                0
            ]
            # The library cannot read an empty array, so a point cell gets one axis.
            nodes, points = (
                np.pad(each, ((0, 0), (0, int(not each.size))))
                for each in (rule.reference_nodes, rule.points)
            )
            group = self._storage.group(
                self._storage.root.require_group("GAUSS"),
                name,
                NBR=len(rule.weights) * sub_points,
                GEO=geometry_code(cell_type),
                DIM=points.shape[1],
                INM="",
            )
            self._storage.array(group, "COO", nodes[aster_to_med(cell_type)])
            self._storage.array(group, "GAU", points.repeat(sub_points, axis=0))
            self._storage.array(group, "VAL", rule.weights.repeat(sub_points))
        return self._localisations[key]


def _stand_in(cell_type: CellType, location: Location, points: int) -> GaussRule:
    """Points at the nodes for a cell-node field; else all at the centre."""
    nodes = cell_type.reference_nodes()
    places = (
        nodes
        if location == "cell_nodes"
        else nodes[: cell_type.corner_count].mean(axis=0)[None].repeat(points, 0)
    )
    return GaussRule(f"{TYPE_TO_MED[cell_type]}_____STANDIN", nodes, places, np.ones(points))
