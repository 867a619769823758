"""Splits the components of a field among datasets, and gives each dataset its definition."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from resuport.formats.ideas import definition as codes
from resuport.formats.ideas.definition import FAMILIES, Definition
from resuport.formats.ideas.stored import UniversalField
from resuport.formats.ideas.writing.lines import Variant
from resuport.model.field import Field
from resuport.model.physics.turned_names import is_turned
from resuport.operations.choices import ORDER_SUFFIX

ROOM_FOR_NAMES = 69
"""The columns of the line that names a dataset's components."""

_PACK_SIZE = 6
_WIDEST_DATASET = 9
_INTERNAL_VARIABLE = re.compile(r"V(?:ARI_)?(\d+)")
_UNTYPED_SCALAR = Definition(codes.STRUCTURAL, codes.SCALAR, codes.UNTYPED)
_UNTYPED_PACK = Definition(codes.STRUCTURAL, codes.SIX_VECTOR, codes.UNTYPED)

_MOTION_TYPES = {
    "VITE": codes.VELOCITY,
    "ACCE": codes.ACCELERATION,
    "REAC": codes.REACTION,
    "FORC": codes.REACTION,
}
"""The result type of the components DX to DRZ, by the first word of the field's name."""


@dataclass(frozen=True)
class FieldPart:
    """The part of a field that one dataset holds.

    `names` is the text that names its values. `slots` gives the rank in the field of each value, or
    None for a zero.
    """

    names: str
    slots: tuple[int | None, ...]
    definition: Definition

    def typed(self, result_type: int) -> FieldPart:
        """The same part with another result type."""
        return replace(self, definition=self.definition._replace(result_type=result_type))


def motion_type(field_name: str) -> int:
    """The result type of a field's components DX to DRZ."""
    return _MOTION_TYPES.get(field_name.partition("_")[0], codes.DISPLACEMENT)


def holds_orders(field: Field) -> bool:
    """Whether the field holds the order numbers of an envelope, and no physical values."""
    return bool(field.provenance) and field.name.endswith(ORDER_SUFFIX)


def split(
    field: Field, variant: Variant, *, narrowed: bool, stored: UniversalField | None
) -> list[FieldPart]:
    """The parts of a field: one for each dataset at a step.

    With `narrowed`, the user chose the components, and all parts are untyped. `stored` is the field
    as read from a universal file, whose definition is then kept.
    """
    if narrowed or is_turned(field.name):
        parts = _untyped_parts(field)
    else:
        parts = _parts_by_name(field, variant)
        if stored is not None:
            parts = _as_stored(field, stored, parts, variant)
    return [_with_final_type(part, field, variant) for part in parts]


def _untyped_parts(field: Field) -> list[FieldPart]:
    definition = _UNTYPED_PACK
    for family in FAMILIES:
        if field.components[0] in family.components:
            definition = definition._replace(model=family.definition.model)
    if is_turned(field.name):
        # The characteristic of six values means translations and rotations along the global axes.
        definition = definition._replace(characteristic=codes.UNKNOWN_CHARACTERISTIC)
    return [
        FieldPart(_spelt(pack), _padded_slots(pack, field), definition)
        for pack in _packs(list(field.components))
    ]


def _parts_by_name(field: Field, variant: Variant) -> list[FieldPart]:
    """The typed parts, found by the names of the components; then untyped parts for the rest."""
    if _holds_internal_variables(field):
        return _internal_variables(field)
    free = {name: rank for rank, name in enumerate(field.components)}
    parts = []
    for family in FAMILIES:
        if not free.keys().isdisjoint(family.components):
            slots = tuple(free.pop(name, None) for name in family.components)
            parts.append(FieldPart(_spelt(list(family.components)), slots, family.definition))
    for pack in _packs(list(free)):
        if len(pack) == 1:
            parts.append(FieldPart(_spelt(pack), (free[pack[0]],), _UNTYPED_SCALAR))
        else:
            parts.append(FieldPart(_spelt(pack), _padded_slots(pack, field), _UNTYPED_PACK))
    if variant.modern and field.is_complex:
        parts[0] = _without_empty_rotations(parts[0])
    return parts


def _without_empty_rotations(part: FieldPart) -> FieldPart:
    """Drop empty rotations, because pyuff reads three complex values at a node, but not six."""
    is_motion = part.definition.result_type == codes.DISPLACEMENT
    if not is_motion or part.slots[3:] != (None, None, None):
        return part
    definition = part.definition._replace(characteristic=codes.VECTOR)
    return FieldPart(_spelt(["DX", "DY", "DZ"]), part.slots[:3], definition)


def _as_stored(
    field: Field, stored: UniversalField, usual: list[FieldPart], variant: Variant
) -> list[FieldPart]:
    """The one dataset that the source had, if the field still fits it; else the usual ones."""
    definition = stored.definition
    if definition is None or len(field.components) != len(stored.components):
        return usual
    slots = tuple(stored.components.index(name) for name in stored.file_components)
    names = _spelt([field.components[slot] for slot in slots])
    if len(slots) > _WIDEST_DATASET or len(names.rstrip()) > ROOM_FOR_NAMES:
        return usual
    if usual[0].slots == slots:
        names = usual[0].names
    part = FieldPart(names, slots, definition)
    if variant.results != 2414 and definition.result_type > codes.LAST_TYPE_OF_55:
        part = part.typed(usual[0].definition.result_type)
    return [part]


def _with_final_type(part: FieldPart, field: Field, variant: Variant) -> FieldPart:
    _, characteristic, result_type = part.definition
    # In versions 4 and 5, Code_Aster types DX as a displacement except in VITE and ACCE.
    if result_type == codes.DISPLACEMENT and (variant.modern or field.name in ("VITE", "ACCE")):
        return part.typed(motion_type(field.name))
    if result_type != codes.UNTYPED or variant.results != 2414:
        return part
    if codes.WIDTHS.get(characteristic) == len(part.slots):
        return part.typed(codes.UNKNOWN_TYPE_OF_2414 + characteristic)
    return part.typed(codes.UNKNOWN_TYPE_OF_2414)


def _packs(names: list[str]) -> list[list[str]]:
    """Split names into lists of six, or fewer where six would not fit on one ID line."""
    packs: list[list[str]] = []
    for name in names:
        if packs and _has_room(packs[-1], name):
            packs[-1].append(name)
        else:
            packs.append([name])
    return packs


def _has_room(pack: list[str], name: str) -> bool:
    return len(pack) < _PACK_SIZE and len(" ".join([*pack, name])) <= ROOM_FOR_NAMES


def _spelt(names: list[str]) -> str:
    return "".join(f"{name} " for name in names)


def _padded_slots(pack: list[str], field: Field) -> tuple[int | None, ...]:
    slots: list[int | None] = [field.components.index(name) for name in pack]
    slots += [None] * (_PACK_SIZE - len(pack))
    return tuple(slots)


def _holds_internal_variables(field: Field) -> bool:
    if field.location == "nodes" or not field.name.startswith("VARI"):
        return False
    return all(_INTERNAL_VARIABLE.fullmatch(name) for name in field.components)


def _internal_variables(field: Field) -> list[FieldPart]:
    if field.components == ("V1",):
        return [FieldPart("VARI ", (0,), _UNTYPED_SCALAR)]
    parts = []
    for pack in _packs(list(field.components)):
        names = "".join(f"VARI_{name.lstrip('VARI_'):3}" for name in pack)
        parts.append(FieldPart(names, _padded_slots(pack, field), _UNTYPED_PACK))
    return parts
