"""Which of a field's components each cell really has.

A field has the components of all the finite elements of its model, and Code_Aster stores 0 for those
that a cell lacks: SIXX on a beam, N in a solid. Nothing marks these zeros, and they must not enter a
mean. A cell's shape mostly tells its kind of element. Where it does not, its values do.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from resuport.model import components as names
from resuport.model.arrays import Indices
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.operations.operated import PerArray, split_patches

_UNDECIDED = -1


@dataclass(frozen=True)
class _Element:
    """A kind of finite element: its own components, and the dimensions of its cells."""

    components: tuple[str, ...]
    dimensions: tuple[int, ...]


_CONTINUUM = 0
_BEAM = 1
_ELEMENTS = {
    _CONTINUUM: _Element(names.STRESS + names.STRAIN, (1, 2, 3)),
    _BEAM: _Element(names.BEAM_FORCES + names.BEAM_STRAINS, (0, 1)),
    2: _Element(names.SHELL_FORCES + names.SHELL_STRAINS, (1, 2)),
    3: _Element(names.JOINT_STRESSES, (1, 2, 3)),
}


def with_absent_marked(field: Field, mesh: Mesh) -> Field:
    """The field with the components that a cell's element lacks marked as absent.

    A node of a nodal field counts as a continuum's if it has any stress. Values are read only where
    shapes leave a doubt, and only until it is settled.
    """
    columns = {kind: _columns(field, element) for kind, element in _ELEMENTS.items()}
    present = [kind for kind in columns if columns[kind]]
    if present == [_CONTINUUM] and _has_lines_among_others(field):
        # The beams' own forces were not stored, but their zeros may have been.
        present.append(_BEAM)
    if len(present) < 2:
        return field

    kinds = _kinds(field, mesh, present, columns)
    special = {column for kind in present for column in columns[kind]}

    def rows_by_kind(entities: Indices) -> list[tuple[int, Indices, Indices]]:
        own = kinds[entities]
        rows_of = {kind: np.flatnonzero(own == kind) for kind in present}
        return [(kind, rows, entities[rows]) for kind, rows in rows_of.items() if len(rows)]

    parts_of = PerArray(rows_by_kind)

    def marked(patch: Patch) -> list[Patch]:
        parts = []
        for kind, rows, entities in parts_of(patch.entities):
            part = patch if len(rows) == len(patch) else patch.take(rows, entities)
            absent = patch.absent | (special - set(columns[kind]))
            if len(absent) < len(field.components):
                parts.append(replace(part, absent=absent))
        return parts

    return split_patches(field, marked)


def _columns(field: Field, element: _Element) -> list[int]:
    return [rank for rank, name in enumerate(field.components) if name in element.components]


def _has_lines_among_others(field: Field) -> bool:
    dimensions = {patch.cell_type.dimension for patch in field.layouts() if patch.cell_type}
    return bool(dimensions & {0, 1}) and bool(dimensions & {2, 3})


def _possible_kinds(patch: Patch, present: list[int]) -> list[int]:
    if patch.cell_type is None:
        return present
    if patch.sub_points > 1 and _CONTINUUM in present:
        return [_CONTINUUM]
    dimension = patch.cell_type.dimension
    return [kind for kind in present if dimension in _ELEMENTS[kind].dimensions] or present


def _kinds(field: Field, mesh: Mesh, present: list[int], columns: dict[int, list[int]]) -> Indices:
    """The kind of element of each node or cell that has a value."""
    count = mesh.node_count if field.location == "nodes" else mesh.cell_count
    kinds = np.full(count, _UNDECIDED, np.int8)
    doubtful = []
    for patch in field.layouts():
        possible = _possible_kinds(patch, present)
        if len(possible) == 1:
            kinds[patch.entities] = possible[0]
        else:
            doubtful.append(patch)

    # The last step is the least likely to be all zeros.
    for step in reversed(field.steps):
        if not any((kinds[patch.entities] == _UNDECIDED).any() for patch in doubtful):
            break
        for patch in field.patches(step):
            candidates = {kind: columns[kind] for kind in _possible_kinds(patch, present)}
            _settle_by_values(patch, len(field.components), candidates, kinds)
    for patch in doubtful:
        _settle_by_neighbours(patch, _possible_kinds(patch, present), kinds)
    return kinds


def _settle_by_values(
    patch: Patch, width: int, candidates: dict[int, list[int]], kinds: Indices
) -> None:
    """An entity is of the first kind whose components are not all 0 on it."""
    undecided = patch.take(np.flatnonzero(kinds[patch.entities] == _UNDECIDED))
    for entities, values in undecided.chunks(width):
        is_used = (values != 0).any(axis=(1, 2))
        for kind, columns in reversed(candidates.items()):
            kinds[entities[is_used[:, columns].any(axis=1)]] = kind


def _settle_by_neighbours(patch: Patch, possible: list[int], kinds: Indices) -> None:
    """What is 0 at every step is a beam if it may be, and else like the most of its patch."""
    own = kinds[patch.entities]
    decided = own[own != _UNDECIDED]
    if patch.cell_type is not None and _BEAM in possible:
        usual = _BEAM
    elif len(decided) and patch.cell_type is not None:
        usual = int(np.bincount(decided).argmax())
    else:
        usual = possible[0]
    kinds[patch.entities[own == _UNDECIDED]] = usual
