"""Write fields, with their profiles and Gauss localisations."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from resuport.formats.med.hdf5.container import SLOT_WIDTH
from resuport.formats.med.hdf5.storage import OutputGroup, slots
from resuport.formats.med.tables import (
    NO_PROFILE,
    SUB_POINT_MARK,
    TYPE_TO_MED,
    StepKey,
    aster_to_med,
    geometry_code,
    step_name,
)
from resuport.formats.med.writing.field_entries import MedField
from resuport.formats.writing.timeline import FieldState
from resuport.model.arrays import Indices, Reals, Values
from resuport.model.cells import CellType
from resuport.model.field import Field, GaussRule, Location, Patch
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line, distinct
from resuport.model.step import NO_TIME

_TYPE_CODES = {"float64": 6, "float32": 4, "int32": 24, "int64": 26}


def component_names(field: Field) -> list[str]:
    """The names of the components, made distinct and short enough for MED."""
    return distinct(field.components, width=SLOT_WIDTH)


def needs_placeholder_rule(location: Location, patch: Patch) -> bool:
    """Whether the values need a Gauss localisation that the source does not have."""
    if patch.rule is not None:
        return False
    return patch.sub_points > 1 or (location == "gauss_points" and patch.points > 1)


@dataclass(frozen=True)
class _PatchSlot:
    """Where a patch goes within a step. `node_order` puts cell-node values in MED's order."""

    entity_key: str
    profile: str
    count: int
    per_entity: int
    localisation: str = ""
    node_order: Indices | None = None


class _Located(NamedTuple):
    location: Location
    patch: Patch

    @property
    def layout(self) -> tuple[object, ...]:
        return (self.location, self.patch.layout)


@dataclass(frozen=True)
class _StepPattern:
    """A step with no number, time or values, to be copied. `patches` are those it was made for."""

    patches: list[_Located]
    patch_slots: list[_PatchSlot]
    group: OutputGroup

    def suits(self, patches: list[_Located]) -> bool:
        return [each.layout for each in patches] == [each.layout for each in self.patches]


class FieldWriter:
    """Writes the fields of one file, which share its profiles and localisations."""

    def __init__(self, root: OutputGroup) -> None:
        self._root = root
        self._profiles: dict[bytes, str] = {}
        self._localisations: dict[tuple[object, ...], str] = {}

    def write(self, entry: MedField, name: str, mesh_name: str) -> None:
        """Write one field at all its steps."""
        first = entry.first
        dtype = np.dtype(np.float64)
        if first.dtype.name in _TYPE_CODES:
            dtype = np.dtype(first.dtype.name)
        group = self._root.section("CHA").series(
            name,
            MAI=mesh_name,
            TYP=_TYPE_CODES[dtype.name],
            NCO=len(first.components),
            NOM=slots(component_names(first)),
            UNI=slots(first.units or [""] * len(first.components)),
            UNT=slots([entry.time_unit]).rstrip(),
        )
        self._write_steps(group, entry, dtype)

    def _write_steps(self, field: OutputGroup, entry: MedField, dtype: np.dtype[Any]) -> None:
        """Write the steps. Those with one layout are copies of one pattern, which is faster."""
        components = len(entry.first.components)
        last: _StepPattern | None = None
        # The library lists steps in the order of their creation.
        for key, members in sorted(entry.steps.items()):
            patches = _patches_of(members)
            if last is None or not last.suits(patches):
                patch_slots = [self._slot(entry.mesh, each) for each in patches]
                group = _step_pattern(field, patch_slots, components, dtype)
                last = _StepPattern(patches, patch_slots, group)
            time = _stored_time(key, members[0].step.value)
            step = field.copy_of(
                last.group, step_name(*key), NDT=key.order, NOR=key.iteration, PDT=time
            )
            for located, slot in zip(patches, last.patch_slots, strict=True):
                _write_values(step, located.patch, slot, components, dtype)

    def _slot(self, mesh: Mesh, located: _Located) -> _PatchSlot:
        location, patch = located
        cell_type = patch.cell_type
        span = slice(0, mesh.node_count)
        if cell_type:
            span = mesh.span_of(cell_type)
        slot = _PatchSlot(
            "NOE", self._profile(patch, span), len(patch), patch.points * patch.sub_points
        )
        if cell_type is None:
            return slot
        type_key = TYPE_TO_MED[cell_type]
        rule = patch.rule
        if needs_placeholder_rule(location, patch):
            rule = _placeholder_rule(cell_type, location, patch.points)
        if rule:
            localisation = self._localisation(rule, cell_type, patch.sub_points)
            return replace(slot, entity_key=f"MAI.{type_key}", localisation=localisation)
        if location == "cell_nodes":
            order = aster_to_med(cell_type)
            return replace(slot, entity_key=f"NOE.{type_key}", node_order=order)
        return replace(slot, entity_key=f"MAI.{type_key}")

    def _profile(self, patch: Patch, span: slice) -> str:
        if len(patch) == span.stop - span.start:
            return NO_PROFILE
        numbers = (patch.entities - (span.start - 1)).astype(np.int32)
        digest = hashlib.sha256(numbers.tobytes()).digest()
        if digest not in self._profiles:
            name = f"PROFIL__{len(self._profiles) + 1:08d}"
            self._root.section("PROFILS").group(name, NBR=len(numbers)).array("PFL", numbers)
            self._profiles[digest] = name
        return self._profiles[digest]

    def _localisation(self, rule: GaussRule, cell_type: CellType, sub_points: int) -> str:
        arrays = (rule.reference_nodes, rule.points, rule.weights)
        key = (cell_type, sub_points, *(array.tobytes() for array in arrays))
        if key not in self._localisations:
            wanted = _localisation_name(rule, sub_points)
            (name,) = distinct([wanted], taken=self._localisations.values())
            _write_localisation(self._root, name, rule, cell_type, sub_points)
            self._localisations[key] = name
        return self._localisations[key]


def _stored_time(key: StepKey, value: float | None) -> float:
    if value is not None:
        return float(value)
    if key.order < 0:
        return 0.0
    return NO_TIME


def _patches_of(members: list[FieldState]) -> list[_Located]:
    located = []
    for field, step in members:
        for patch in _one_for_nodes(field.patches(step)):
            located.append(_Located(field.location, patch))
    return located


def _one_for_nodes(patches: tuple[Patch, ...]) -> tuple[Patch, ...]:
    """The patches of a step, joined if they are nodal: MED readers expect one profile of nodes."""
    if len(patches) < 2 or patches[0].cell_type is not None:
        return patches
    entities = np.sort(np.concatenate([patch.entities for patch in patches]))

    def read(rows: slice) -> Values:
        wanted = entities[rows]
        positions = []
        pieces = []
        for patch in patches:
            start, stop = np.searchsorted(patch.entities, [wanted[0], wanted[-1] + 1]).tolist()
            if start < stop:
                positions.append(patch.entities[start:stop])
                pieces.append(patch.read(slice(start, stop)))
        values: Values = np.concatenate(pieces)[np.argsort(np.concatenate(positions))]
        return values

    return (Patch(None, entities, read, sub_points=patches[0].sub_points),)


def _step_pattern(
    field: OutputGroup, patch_slots: list[_PatchSlot], components: int, dtype: np.dtype[Any]
) -> OutputGroup:
    step = field.pattern(RDT=-1, ROR=-1)
    # The group of a type of entity names only the last of its profiles.
    last_slots = {slot.entity_key: slot for slot in patch_slots}
    groups = {
        key: step.group(key, GAU=last.localisation, PFL=last.profile)
        for key, last in last_slots.items()
    }
    for slot in patch_slots:
        holder = groups[slot.entity_key].group(
            slot.profile, GAU=slot.localisation, NBR=slot.count, NGA=slot.per_entity
        )
        holder.declare("CO", components * slot.count * slot.per_entity, dtype)
    return step


def _write_values(
    step: OutputGroup, patch: Patch, slot: _PatchSlot, components: int, dtype: np.dtype[Any]
) -> None:
    per_entity = slot.per_entity
    path = f"{slot.entity_key}/{slot.profile}/CO"
    table = step.table(path, slot.count * per_entity, components, dtype)
    for rows in patch.slices(components):
        columns = patch.read(rows).transpose(3, 0, 1, 2)
        if slot.node_order is not None:
            columns = columns.take(slot.node_order, axis=2)
        table.fill(rows.start * per_entity, columns)


def _localisation_name(rule: GaussRule, sub_points: int) -> str:
    name = ascii_line(rule.name).replace("/", "_")[:56].replace(SUB_POINT_MARK, "")
    if sub_points > 1:
        return f"{name[:16]:_<16}{sub_points:_>8}{SUB_POINT_MARK:_>16}"
    return name or "GAUSS"


def _write_localisation(
    root: OutputGroup, name: str, rule: GaussRule, cell_type: CellType, sub_points: int
) -> None:
    points = _with_an_axis(rule.points)
    group = root.section("GAUSS").group(
        name,
        NBR=len(rule.weights) * sub_points,
        GEO=geometry_code(cell_type),
        DIM=points.shape[1],
        INM="",
    )
    group.array("COO", _with_an_axis(rule.reference_nodes)[aster_to_med(cell_type)])
    group.array("GAU", points.repeat(sub_points, axis=0))
    group.array("VAL", rule.weights.repeat(sub_points))


def _with_an_axis(points: Reals) -> Reals:
    """The points with at least one axis, as the MED library cannot read an empty array."""
    if points.size:
        return points
    return np.zeros((len(points), 1))


def _placeholder_rule(cell_type: CellType, location: Location, points: int) -> GaussRule:
    """A placeholder rule: points at the nodes for a cell-node field, or else all at the centre."""
    nodes = cell_type.reference_nodes()
    places = nodes
    if location != "cell_nodes":
        centre = nodes[: cell_type.corner_count].mean(axis=0)
        places = centre[None].repeat(points, axis=0)
    return GaussRule(f"{TYPE_TO_MED[cell_type]}_____STANDIN", nodes, places, np.ones(points))
