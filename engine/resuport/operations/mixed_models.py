"""Which of a field's components each cell really has.

A field has the components of all the finite elements of its model, and Code_Aster stores 0 for
those that a cell lacks: SIXX on a beam, N in a solid. Nothing marks these zeros, and they must not
enter a mean. A cell's shape mostly tells its kind of element. Where it does not, its values do.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from resuport.model import components as names
from resuport.model.arrays import Indices
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.operations.operated import PerArray, split_patches


class _Kind(IntEnum):
    """A kind of finite element. `IDLE` is a face or a line that bears nothing, such as a skin."""

    UNDECIDED = -1
    CONTINUUM = 0
    BEAM = 1
    SHELL = 2
    JOINT = 3
    IDLE = 4


_COMPONENTS = {
    _Kind.CONTINUUM: names.STRESS + names.STRAIN + names.EQUIVALENTS + names.HEAT_FLUX,
    _Kind.BEAM: names.BEAM_FORCES + names.BEAM_STRAINS + names.BEAM_STRESSES,
    _Kind.SHELL: names.SHELL_FORCES + names.SHELL_STRAINS,
    _Kind.JOINT: names.JOINT_STRESSES,
}
_DIMENSIONS = {
    _Kind.CONTINUUM: (1, 2, 3),
    _Kind.BEAM: (0, 1),
    _Kind.SHELL: (1, 2),
    _Kind.JOINT: (1, 2, 3),
}


@dataclass(frozen=True)
class _Part:
    """The rows of a patch that are of one kind, and their entities."""

    kind: _Kind
    rows: Indices
    entities: Indices


def with_absent_marked(field: Field, mesh: Mesh, whole: Field | None = None) -> Field:
    """The field with the components that a cell's element lacks marked as absent.

    A node of a nodal field counts as a continuum's if it has any stress. Values are read only where
    shapes leave a doubt, and only until it is settled. If the field has been cut, `whole` is the
    uncut one: a beam on its own does not show that its zeros stand for nothing.
    """
    model = _Model(whole or field, mesh)
    if not model.is_mixed:
        return field
    kinds = model.kinds()
    special = {column for columns in model.columns.values() for column in columns}

    def parts(entities: Indices) -> list[_Part]:
        own = kinds[entities]
        rows_of = {kind: np.flatnonzero(own == kind) for kind in _Kind}
        return [_Part(kind, rows, entities[rows]) for kind, rows in rows_of.items() if len(rows)]

    parts_of = PerArray(parts)

    def marked(patch: Patch) -> list[Patch]:
        patches = []
        for part in parts_of(patch.entities):
            absent = patch.absent | special.difference(model.columns.get(part.kind, ()))
            if len(absent) < len(field.components):
                patches.append(replace(patch.take(part.rows, part.entities), absent=absent))
        return patches

    return split_patches(field, marked)


class _Model:
    """The kinds of element behind a field. `columns` has the ranks of each one's components."""

    def __init__(self, field: Field, mesh: Mesh) -> None:
        self._field = field
        self._count = mesh.node_count if field.location == "nodes" else mesh.cell_count
        self.columns: dict[_Kind, list[int]] = {}
        for kind, own in _COMPONENTS.items():
            columns = [rank for rank, name in enumerate(field.components) if name in own]
            if columns:
                self.columns[kind] = columns
        self._layouts = field.layouts() if self.columns else []
        self._dimensions = {patch.cell_type.dimension for patch in self._layouts if patch.cell_type}

    @property
    def is_mixed(self) -> bool:
        """Whether some zeros of the field may stand for nothing."""
        if _Kind.CONTINUUM in self.columns and len(self._dimensions) > 1:
            return True
        return len(self.columns) > 1

    def kinds(self) -> Indices:
        """The kind of each node or cell that has a value."""
        kinds = np.full(self._count, _Kind.UNDECIDED, np.int8)
        doubtful = []
        for patch in self._layouts:
            possible = self._possible_kinds(patch)
            if len(possible) == 1:
                kinds[patch.entities] = possible[0]
            else:
                doubtful.append(patch)

        # The last step is the least likely to be all zeros.
        for step in reversed(self._field.steps):
            if not any((kinds[patch.entities] == _Kind.UNDECIDED).any() for patch in doubtful):
                break
            for patch in self._field.patches(step):
                self._settle_by_values(patch, kinds)
        for patch in doubtful:
            own = kinds[patch.entities]
            kinds[patch.entities[own == _Kind.UNDECIDED]] = self._kind_of_zeros(patch, own)
        return kinds

    def _possible_kinds(self, patch: Patch) -> list[_Kind]:
        if patch.cell_type is None:
            return list(self.columns)
        has_continuum = _Kind.CONTINUUM in self.columns
        if has_continuum and patch.sub_points > 1:
            return [_Kind.CONTINUUM]
        dimension = patch.cell_type.dimension
        possible = [kind for kind in self.columns if dimension in _DIMENSIONS[kind]]
        possible = possible or list(self.columns)
        if has_continuum and dimension < max(self._dimensions):
            possible.append(_Kind.IDLE)
        return possible

    def _settle_by_values(self, patch: Patch, kinds: Indices) -> None:
        """An entity is of the first kind whose components are not all 0 on it."""
        undecided = patch.take(np.flatnonzero(kinds[patch.entities] == _Kind.UNDECIDED))
        candidates = [kind for kind in self._possible_kinds(patch) if kind in self.columns]
        for entities, values in undecided.chunks(len(self._field.components)):
            is_used = (values != 0).any(axis=(1, 2))
            for kind in reversed(candidates):
                kinds[entities[is_used[:, self.columns[kind]].any(axis=1)]] = kind

    def _kind_of_zeros(self, patch: Patch, own_kinds: Indices) -> int:
        """What is 0 at every step is a beam or idle if it may be, else like most of its patch."""
        possible = self._possible_kinds(patch)
        if patch.cell_type is None:
            return possible[0]
        for kind in (_Kind.BEAM, _Kind.IDLE):
            if kind in possible:
                return kind
        decided = own_kinds[own_kinds != _Kind.UNDECIDED]
        if len(decided):
            return int(np.bincount(decided).argmax())
        return possible[0]
