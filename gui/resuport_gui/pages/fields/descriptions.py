"""Plain words for the rows of the tree of fields."""

from __future__ import annotations

from resuport.frontend import FieldRow, Ticks
from resuport_gui.text.language import tr, translatable, translated
from resuport_gui.text.wording import field_meaning

_COMPUTED_COMPONENTS = {
    "VMIS": translatable("von Mises"),
    "TRESCA": translatable("Tresca"),
    "PRIN_1": translatable("least principal value"),
    "PRIN_2": translatable("middle principal value"),
    "PRIN_3": translatable("greatest principal value"),
    "VMIS_SG": translatable("von Mises, with the sign of the trace"),
    "TRSIG": translatable("trace"),
    "TRIAX": translatable("triaxiality"),
    "INVA_2": translatable("equivalent strain"),
    "INVA_2SG": translatable("equivalent strain, with the sign of the trace"),
}


def description(row: FieldRow, same_name: FieldRow | None, ticks: Ticks) -> str:
    """What a row is. `same_name` is the row of the same name: the two exclude each other."""
    if row.way is None:
        return _stored_description(row, same_name, ticks)
    what = translated(row.way.description)
    if same_name is None:
        return what
    if same_name.scrambled:
        return tr("{what}; replaces the scrambled {name}", what=what, name=row.key.name)
    return tr("{what}; replaces the stored {name}", what=what, name=row.key.name)


def _stored_description(row: FieldRow, same_name: FieldRow | None, ticks: Ticks) -> str:
    if row.scrambled and same_name is not None and same_name.key in ticks:
        return tr("scrambled by the solver; replaced")
    if row.scrambled == 1:
        return tr("scrambled by the solver: do not use")
    if row.scrambled:
        return tr("scrambled by the solver on some cells")
    if same_name is not None and same_name.key in ticks:
        return tr("replaced by the computed one")
    meaning = field_meaning(row.stored, row.sub_points)
    if same_name is not None and len(row.components) == 1:
        return tr("{what}; {component} only", what=meaning, component=row.components[0])
    return meaning


def origin(row: FieldRow) -> str:
    """Where a row's values come from."""
    if row.way is None:
        return tr("Stored as {name}", name=row.stored.stored_name)
    return tr(
        "{name} is computed from {source}, as CALC_CHAMP does",
        name=row.key.name,
        source=row.stored.name,
    )


def component_meaning(row: FieldRow, name: str) -> str:
    """The meaning of an equivalent; for any other component, its unit."""
    if row.way is not None and row.way.formula == "equivalents":
        if name.startswith("VECT_"):
            _, rank, axis = name.split("_")
            return tr("direction of PRIN_{rank}, along {axis}", rank=rank, axis=axis)
        return tr(_COMPUTED_COMPONENTS.get(name, ""))
    units = dict(zip(row.stored.components, row.stored.units, strict=False))
    return units.get(name, "")
