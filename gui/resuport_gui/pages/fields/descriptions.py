"""Plain words for the rows of the tree of fields."""

from __future__ import annotations

import re
from collections.abc import Sequence

from resuport.frontend import FieldRow, one_line
from resuport_gui.text.language import sentence, tr, tr_count, translatable, translated
from resuport_gui.text.wording import LOCATIONS

_EQUIVALENTS = {
    "VMIS": translatable("von Mises"),
    "TRESCA": translatable("Tresca"),
    "PRIN_1": translatable("smallest principal value"),
    "PRIN_2": translatable("middle principal value"),
    "PRIN_3": translatable("largest principal value"),
    "VMIS_SG": translatable("von Mises, with the sign of the trace"),
    "TRSIG": translatable("trace"),
    "TRIAX": translatable("triaxiality"),
    "INVA_2": translatable("equivalent strain"),
    "INVA_2SG": translatable("equivalent strain, with the sign of the trace"),
}


def place_title(row: FieldRow, siblings: Sequence[FieldRow]) -> str:
    """Where a row's values are. If a sibling is at the same place, it also tells them apart."""
    place = tr(LOCATIONS[row.location])
    if row.is_norm:
        return tr("magnitude, {place}", place=place)
    rivals = [each for each in siblings if each.location == row.location and not each.is_norm]
    if row.derivation is not None and any(each.key.name != row.key.name for each in rivals):
        return tr(
            "{place}, from values {source}", place=place, source=tr(LOCATIONS[row.stored.location])
        )
    return place


def status(row: FieldRow, same_name: FieldRow | None) -> str:
    """Whether a row is stored or computed, and what limits it. `same_name` is its alternative."""
    if row.derivation is not None:
        return tr("computed")
    if row.scrambled == 1:
        return tr("scrambled by the solver: do not use")
    if row.scrambled:
        return tr("scrambled by the solver on some cells")
    parts = [tr("stored")]
    if same_name is not None and len(row.components) == 1:
        parts.append(tr("{component} only", component=row.components[0]))
    if row.stored.is_complex:
        parts.append(tr("complex"))
    if row.sub_points > 1:
        parts.append(tr_count(row.sub_points, "{count:,} sub-point", "{count:,} sub-points"))
    return ", ".join(parts)


def origin(row: FieldRow) -> str:
    """Where a row's values come from."""
    if row.derivation is None:
        return tr("Stored as {name}", name=row.stored.native_name or row.stored.stored_name)
    return tr(
        "{name} is computed from {source}, as CALC_CHAMP does",
        name=row.key.name,
        source=row.stored.name,
    )


def component_meaning(row: FieldRow, name: str) -> str:
    """The meaning of an equivalent; for any other component, its unit."""
    direction = re.fullmatch("VECT_([123])_([XYZ])", name)
    if direction:
        return tr("direction of PRIN_{rank}, along {axis}", rank=direction[1], axis=direction[2])
    if name in _EQUIVALENTS:
        return tr(_EQUIVALENTS[name])
    units = dict(zip(row.stored.components, row.stored.units, strict=False))
    return units.get(name, "")


def quantity_title(title: str) -> str:
    """The title of a quantity, with a capital unless it is a name."""
    if title == "von Mises":
        return translated(title)
    return one_line(sentence(title))
