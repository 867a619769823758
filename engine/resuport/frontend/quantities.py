"""Group the rows of fields by physical quantity, such as displacement or stress."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from resuport.frontend.field_menu import FieldRow, menu_for
from resuport.messages import say
from resuport.model.arrays import Mask
from resuport.model.components import BEAM_FORCES, SHELL_FORCES
from resuport.model.mesh import Mesh
from resuport.model.physics.quantities import meaning, stem_of
from resuport.model.study import Study
from resuport.planning.compute.field_names import FieldName
from resuport.planning.resolve.resolution import resolve
from resuport.selection.selection import Selection

_FIRST_STEMS = ("DEPL", "TEMP", "SIGM", "SIEQ", "EFGE", "EPSI", "EPEQ", "REAC")
"""The quantities to list first. The others follow in the order of the file."""

_ROUNDING = 1e-12
"""Values that differ by less than this share of the largest one are the same."""

_LOCATIONS = ("nodes", "cell_nodes", "gauss_points", "cells")


@dataclass(frozen=True, eq=False)
class QuantityRows:
    """The rows of one quantity in one result, with those at nodes first.

    `title` is a message or, for a field that Code_Aster does not define, its own name.
    """

    result: str
    title: str
    rows: tuple[FieldRow, ...]


def by_quantity(rows: Sequence[FieldRow]) -> list[QuantityRows]:
    """The rows grouped by quantity, one result after the other."""
    by_result: dict[str, dict[str, list[FieldRow]]] = {}
    for row in rows:
        by_result.setdefault(row.key.result, {}).setdefault(_stem(row), []).append(row)
    quantities = []
    for result, by_stem in by_result.items():
        first = [stem for stem in _FIRST_STEMS if stem in by_stem]
        for stem in dict.fromkeys([*first, *by_stem]):
            own = sorted(by_stem[stem], key=_place_in_quantity)
            quantities.append(QuantityRows(result, _title(stem, own[0]), tuple(own)))
    return quantities


def _stem(row: FieldRow) -> str:
    """The part of a name that gives the quantity. SIEF holds either stresses or forces."""
    name = row.stored.name if row.is_norm else row.key.name
    if stem_of(name) == "SIEF":
        has_only_forces = set(row.stored.components) <= {*BEAM_FORCES, *SHELL_FORCES}
        return "EFGE" if has_only_forces else "SIGM"
    field = replace(row.stored, name=name)
    if meaning(field) is not None:
        return stem_of(name)
    return FieldName.of(field).stem


def _title(stem: str, row: FieldRow) -> str:
    if stem == "SIEQ":
        return say("von Mises")
    return meaning(replace(row.stored, name=stem)) or stem


def _place_in_quantity(row: FieldRow) -> tuple[bool, int, bool]:
    return row.is_norm, _LOCATIONS.index(row.location), row.key.computed


def at_nodes_only(study: Study, selection: Selection) -> Selection:
    """The selection with each field on cells replaced by its values at nodes, or else removed."""
    menu = menu_for(study, selection)
    if menu is None:
        return selection
    ticks = dict(menu.ticks(selection))
    for quantity in by_quantity(menu.rows(selection)):
        for row in quantity.rows:
            if row.location == "nodes" or row.key not in ticks:
                continue
            components = {name for name in ticks.pop(row.key) if not name.startswith("VECT_")}
            nodal = [each for each in quantity.rows if _can_replace(each, row, components)]
            if nodal and components:
                best = min(nodal, key=lambda each: each.key not in ticks)
                components.update(ticks.get(best.key, ()))
                ticks[best.key] = tuple(name for name in best.components if name in components)
    return menu.with_ticks(selection, ticks)


def _can_replace(nodal: FieldRow, row: FieldRow, components: set[str]) -> bool:
    return (
        nodal.location == "nodes"
        and nodal.sub_points == row.sub_points
        and FieldName.of(nodal.stored).ending == FieldName.of(row.stored).ending
        and set(nodal.components) >= components
        and set(nodal.stored.steps) >= set(row.stored.steps)
    )


def without_components(
    study: Study, selection: Selection, unwanted: Mapping[tuple[str, str], set[str]]
) -> Selection:
    """The selection without some components, which are given by the names of result and field."""
    menu = menu_for(study, selection)
    if menu is None or not unwanted:
        return selection
    ticks = {}
    for key, components in menu.ticks(selection).items():
        dropped = unwanted.get((key.result, key.name), set())
        ticks[key] = tuple(name for name in components if name not in dropped)
    return menu.with_ticks(selection, ticks)


def without_repeated_stress(
    study: Study, asked: Selection, fitted: Selection, *, stored_too: bool = False
) -> Selection:
    """The fitted selection, with the stress at nodes written once.

    Fitting to a program can give both SIEF_NOEU and SIGM_NOEU. One that the fitting added is left
    out if the other has all its components, steps and nodes. With `stored_too`, so is a stored one
    that the user did not name, if the other also has the same values.
    """
    stored_too = stored_too and asked.fields is None and not asked.components
    if fitted.compute == asked.compute and not stored_too:
        return fitted
    menu = menu_for(study, fitted)
    if menu is None:
        return fitted
    ticks = dict(menu.ticks(fitted))
    added = ticks.keys() - menu.ticks(asked).keys()
    stresses = [row for row in menu.rows(fitted) if row.key in ticks and _is_nodal_stress(row)]
    repeats = []
    for row in sorted(stresses, key=lambda row: row.key.name):
        others = [other for other in stresses if other is not row and other not in repeats]
        if row.key in added:
            is_repeat = any(_includes(other, row, menu.entry.mesh) for other in others)
        else:
            is_repeat = (
                stored_too
                and any(_has_values_of(other, row, menu.entry.mesh) for other in others)
                and not _has_unreadable_field(study, fitted)
            )
        if is_repeat:
            repeats.append(row)
            del ticks[row.key]
    if not repeats:
        return fitted
    return menu.with_ticks(fitted, ticks)


def _is_nodal_stress(row: FieldRow) -> bool:
    return row.key.name in ("SIEF_NOEU", "SIGM_NOEU")


def _includes(row: FieldRow, other: FieldRow, mesh: Mesh) -> bool:
    """Whether a row has values wherever another has."""
    return (
        row.result is other.result
        and row.sub_points == other.sub_points
        and set(row.usual_components) >= set(other.usual_components)
        and set(row.stored.steps) >= set(other.stored.steps)
        and bool(_nodes_with_values(row, mesh)[_nodes_with_values(other, mesh)].all())
    )


def _has_values_of(row: FieldRow, other: FieldRow, mesh: Mesh) -> bool:
    """Whether a stored row includes another, with the same values at its first and last steps."""
    if row.key.computed or other.key.computed or not _includes(row, other, mesh):
        return False
    columns = [row.components.index(name) for name in other.components]
    for step in {other.stored.steps[0], other.stored.steps[-1]}:
        own = row.stored.dense(step, mesh.node_count)[:, columns]
        repeated = other.stored.dense(step, mesh.node_count)
        tolerance = _ROUNDING * np.abs(np.nan_to_num(repeated)).max(initial=0)
        if not (np.isnan(repeated) | (np.abs(own - repeated) <= tolerance)).all():
            return False
    return True


def _has_unreadable_field(study: Study, selection: Selection) -> bool:
    """Whether a field cannot be read. Naming the other fields would hide that loss."""
    (resolved,) = resolve(study, [selection])
    return any(notice.kind == "unreadable-field" for notice in resolved.diagnostics.notices)


def _nodes_with_values(row: FieldRow, mesh: Mesh) -> Mask:
    """The nodes that the row's stored field reaches at its last step."""
    field = row.stored
    is_nodal = field.location == "nodes"
    marked = np.zeros(mesh.node_count if is_nodal else mesh.cell_count, bool)
    for patch in field.patches(field.steps[-1]):
        if not patch.scrambled and not patch.suspect:
            marked[patch.entities] = True
    return marked if is_nodal else mesh.nodes_of(marked)
