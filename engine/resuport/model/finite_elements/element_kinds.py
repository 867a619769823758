"""The kind of finite element of each cell, decided once for a result.

The evidence, best first:

1. The model that the user states.
2. The sub-points and the Gauss localisation of the cell's values.
3. The components of the displacement.
4. Which components are exactly 0. Values are read only for cells that are still in doubt.
5. The shape of the cell.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntFlag, auto
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from resuport.model import components as names
from resuport.model import elements as kinds
from resuport.model.arrays import Indices, Mask
from resuport.model.elements import ELEMENTS, STATED, Element
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_points import element_by_points
from resuport.model.finite_elements.nonzero import nonzero
from resuport.model.mesh import MODELLINGS, Mesh
from resuport.model.result import Result

_UNDECIDED = -1
_PIPE_DISPLACEMENTS = ("WO", "WI1", "UI2")


class _Components(IntFlag):
    """Components that an element has all together, or not at all."""

    NONE = 0
    AXIAL_STRESS = auto()
    OTHER_STRESS = auto()
    NORMAL_FORCE = auto()
    SHEAR_FORCE = auto()
    MOMENT = auto()
    MEMBRANE_FORCE = auto()
    BENDING = auto()
    JOINT_STRESS = auto()
    OTHER = auto()

    STRESS = AXIAL_STRESS | OTHER_STRESS
    BEAM = NORMAL_FORCE | SHEAR_FORCE | MOMENT
    SHELL = MEMBRANE_FORCE | BENDING
    # One value in these tells the kind of a cell, whatever its other components hold.
    DECISIVE = OTHER_STRESS | MOMENT | BENDING


# A later line overrides an earlier one.
_GROUPS = {
    **dict.fromkeys(kinds.CONTINUUM_COMPONENTS, _Components.OTHER_STRESS),
    **dict.fromkeys(kinds.GRID.stresses, _Components.AXIAL_STRESS),
    **dict.fromkeys(kinds.BEAM.forces, _Components.MOMENT),
    **dict.fromkeys(kinds.DISCRETE_OF_FORCES.forces, _Components.SHEAR_FORCE),
    **dict.fromkeys(kinds.BAR.forces, _Components.NORMAL_FORCE),
    **dict.fromkeys(kinds.SHELL.forces, _Components.BENDING),
    **dict.fromkeys(kinds.MEMBRANE.forces, _Components.MEMBRANE_FORCE),
    **dict.fromkeys(names.JOINT_STRESSES, _Components.JOINT_STRESS),
}


@dataclass(frozen=True, eq=False)
class CellKinds:
    """The kind of each cell of a mesh.

    `ranks` are ranks in `ELEMENTS`. `guessed` marks the cells whose kind only exact zeros suggest.
    `overruled` has the rank of the kind that the file shows where a model states another, else -1.
    """

    ranks: Indices
    guessed: Mask
    overruled: Indices | None = None

    def cells_of(self, *elements: Element) -> Mask:
        """The cells that are of one of these kinds."""
        return np.array([element in elements for element in ELEMENTS])[self.ranks]

    def counts(self) -> dict[Element, int]:
        """The number of cells of each kind that occurs. Variants of a kind count together."""
        first_named = {element.name: element for element in reversed(ELEMENTS)}
        counts: Counter[Element] = Counter()
        for element, count in zip(ELEMENTS, np.bincount(self.ranks).tolist(), strict=False):
            if count:
                counts[first_named[element.name]] += count
        return dict(counts)

    def as_stated(self, stated: Indices | None, mesh: Mesh) -> CellKinds:
        """The kinds, corrected by the model that the user states.

        `stated` has a rank in `MODELLINGS`, or -1, for each cell. A stated kind applies only to
        cells of its own dimension, so it does not change the cells on their boundary.
        """
        if stated is None:
            return self
        ranks = self.ranks.copy()
        guessed = self.guessed.copy()
        for word in np.unique(stated[stated >= 0]).tolist():
            family = STATED[MODELLINGS[word]]
            cells = (stated == word) & mesh.cells_of_dimension(*family[0].dimensions)
            is_other = cells & ~self.cells_of(*family)
            ranks[is_other] = ELEMENTS.index(family[0])
            guessed[is_other] = False
            guessed[cells & self.cells_of(family[0])] = False
        is_shown = ~self.guessed & ~self.cells_of(kinds.UNKNOWN, kinds.SKIN, kinds.PLANE)
        overruled = np.where(is_shown & (ranks != self.ranks), self.ranks, _UNDECIDED)
        return CellKinds(ranks, guessed, overruled)


_KNOWN: WeakKeyDictionary[Result, CellKinds] = WeakKeyDictionary()


def cell_kinds(result: Result, mesh: Mesh) -> CellKinds:
    """The kinds that the stored fields of a result show. The answer is kept with the result."""
    if result not in _KNOWN:
        _KNOWN[result] = kinds_shown_by(result.fields, mesh)
    return _KNOWN[result]


def kinds_shown_by(fields: Sequence[Field], mesh: Mesh) -> CellKinds:
    """The kinds that some fields of one result show."""
    return _Evidence([field for field in fields if field.steps], mesh).kinds()


class _Evidence:
    def __init__(self, fields: Sequence[Field], mesh: Mesh) -> None:
        self._mesh = mesh
        self._ranks = np.full(mesh.cell_count, _UNDECIDED, np.int8)
        self._guessed = np.zeros(mesh.cell_count, bool)
        self._displacements = {
            name for each in fields if each.name == "DEPL" for name in each.components
        }
        on_cells = [field for field in fields if field.location != "nodes"]
        on_cells.sort(key=lambda field: field.location != "gauss_points")
        self._patches = {field: _last_and_first_patches(field) for field in on_cells}

    def kinds(self) -> CellKinds:
        self._by_points()
        self._by_displacement()
        self._by_values()
        self._by_shape()
        return CellKinds(self._ranks, self._guessed)

    def _decide(self, cells: Mask, element: Element, guessed: Mask | bool = False) -> None:
        """Give a kind to those of the cells that have none and whose shape suits it."""
        cells = cells & (self._ranks == _UNDECIDED)
        cells &= self._mesh.cells_of_dimension(*element.dimensions)
        self._ranks[cells] = ELEMENTS.index(element)
        self._guessed |= cells & guessed

    def _cells(self, patches: Sequence[Patch]) -> Mask:
        cells = np.zeros(self._mesh.cell_count, bool)
        for entities in {id(patch.entities): patch.entities for patch in patches}.values():
            cells[entities] = True
        return cells

    def _by_points(self) -> None:
        shown: dict[Element, list[Patch]] = {}
        for patches in self._patches.values():
            for patch in patches:
                shown.setdefault(element_by_points(patch), []).append(patch)
        shown.pop(kinds.UNKNOWN, None)
        if not self._mesh.is_plane:
            shown.pop(kinds.AXISYMMETRIC_SHELL, None)
        for element, own in shown.items():
            self._decide(self._cells(own), element)

    def _by_displacement(self) -> None:
        """Recognise pipes and axisymmetric shells by the components of the displacement.

        They are the only structural elements on lines of three or four nodes.
        """
        curved = [
            patch
            for patches in self._patches.values()
            for patch in patches
            if patch.cell_type is not None and patch.cell_type.name in ("SEG3", "SEG4")
        ]
        has_pipes = not self._displacements.isdisjoint(_PIPE_DISPLACEMENTS)
        has_shells = "DRZ" in self._displacements and "DZ" not in self._displacements
        if has_pipes or has_shells:
            self._decide(self._cells(curved), kinds.PIPE if has_pipes else kinds.AXISYMMETRIC_SHELL)

    @cached_property
    def _identifying_fields(self) -> list[Field]:
        """One field for each set of components that can identify a kind of element."""
        by_components: dict[tuple[object, ...], Field] = {}
        for field, patches in self._patches.items():
            if not _GROUPS.keys().isdisjoint(field.components):
                sizes = frozenset((patch.cell_type, len(patch)) for patch in patches)
                by_components.setdefault((field.components, sizes), field)
        return list(by_components.values())

    @cached_property
    def _is_plane_model(self) -> bool:
        """Whether the faces of the mesh are a plane or axisymmetric continuum, and not shells."""
        if not self._mesh.is_plane or (self._ranks == ELEMENTS.index(kinds.SHELL)).any():
            return False
        if self._displacements and "DZ" not in self._displacements:
            return True
        has_shell_forces = any(
            _groups_of(field) & _Components.SHELL for field in self._identifying_fields
        )
        return "DRX" not in self._displacements and not has_shell_forces

    def _by_values(self) -> None:
        fields = self._identifying_fields
        if not fields:
            return
        continuum = kinds.PLANE if self._is_plane_model else kinds.SOLID
        in_continuum = self._mesh.cells_of_dimension(*continuum.dimensions)
        stored = np.zeros(self._mesh.cell_count, np.uint16)
        used = np.zeros_like(stored)
        for field in fields:
            groups = _groups_of(field)
            cells = self._cells(self._patches[field]) & (self._ranks == _UNDECIDED)
            stored[cells] |= int(groups)
            if not groups & (_Components.JOINT_STRESS | _Components.OTHER):
                cells &= ~in_continuum
            if cells.any():
                used |= _used_groups(field, cells)
        values = _ComponentUse(stored, used)
        self._decide(
            values.uses(_Components.JOINT_STRESS) & ~values.uses(_Components.STRESS), kinds.JOINT
        )
        # Other elements, such as those of a second gradient, may lie on top of ordinary ones.
        is_foreign = (used == _Components.OTHER) & values.stores(_Components.STRESS) & in_continuum
        self._decide(is_foreign, kinds.UNKNOWN)
        self._decide(in_continuum, continuum)
        if not (values.stores(~_Components.NONE) & (self._ranks == _UNDECIDED)).any():
            return
        self._faces_by_values(values)
        self._lines_by_values(values)
        self._unloaded_cells(values)

    def _gauss_cells(self, groups: _Components, *points: int) -> Mask:
        """The cells with Gauss-point values of these groups. `points` limits the point count."""
        patches = [
            patch
            for field in self._identifying_fields
            if field.location == "gauss_points" and _groups_of(field) & groups
            for patch in self._patches[field]
            if not points or patch.points in points
        ]
        return self._cells(patches)

    def _faces_by_values(self, values: _ComponentUse) -> None:
        self._decide(values.uses(_Components.OTHER_STRESS), kinds.SHELL)
        # At Gauss points a shell would have sub-points.
        may_be_shell = values.stores(_Components.OTHER_STRESS) & ~self._gauss_cells(
            _Components.STRESS
        )
        is_axial = values.uses(_Components.AXIAL_STRESS)
        with_tensor = [ELEMENTS.index(each) for each in (kinds.SOLID, kinds.SHELL, kinds.PIPE)]
        if not np.isin(self._ranks, with_tensor).any():
            # Some element needs the other terms of the tensor, and only these cells can.
            self._decide(is_axial & values.stores(_Components.OTHER_STRESS), kinds.SHELL)
        self._decide(is_axial, kinds.GRID, may_be_shell)
        may_bend = values.stores(_Components.BENDING)
        is_bent = values.uses(_Components.BENDING)
        is_stretched = values.uses(_Components.MEMBRANE_FORCE)
        self._decide(is_bent if is_bent.any() else is_stretched & may_bend, kinds.SHELL_OF_FORCES)
        self._decide(is_stretched, kinds.MEMBRANE, may_bend)

    def _lines_by_values(self, values: _ComponentUse) -> None:
        """Decide the kinds of lines and points from their values.

        A beam has three Gauss points, a discrete element has two, and a bar has one.
        """
        is_unloaded = ~values.uses(~_Components.NONE)
        has_only_forces = values.stores(_Components.BEAM) & (
            values.uses(_Components.BEAM) | is_unloaded
        )
        self._decide(self._gauss_cells(_Components.BEAM, 3) & has_only_forces, kinds.BEAM)

        is_bent = values.uses(_Components.MOMENT)
        may_bend = values.stores(_Components.MOMENT)
        is_discrete = self._gauss_cells(_Components.BEAM, 2) | self._mesh.cells_of_dimension(0)
        is_discrete &= values.stores(_Components.BEAM)
        self._decide(is_discrete & is_bent, kinds.DISCRETE)
        self._decide(is_bent, kinds.BEAM)
        is_discrete |= values.uses(_Components.SHEAR_FORCE)
        self._decide(is_discrete, kinds.DISCRETE_OF_FORCES, may_bend)

        is_axial = values.uses(_Components.NORMAL_FORCE | _Components.AXIAL_STRESS)
        is_axial &= ~values.uses(_Components.OTHER_STRESS)
        has_one_point = self._gauss_cells(_Components.BEAM | _Components.STRESS, 1)
        self._decide(has_one_point & (is_axial | has_only_forces), kinds.BAR)
        self._decide(values.uses(_Components.NORMAL_FORCE), kinds.BAR, may_bend)
        self._decide(has_only_forces, kinds.BEAM)

    def _unloaded_cells(self, values: _ComponentUse) -> None:
        """Decide the kinds of the cells that hold only zeros.

        Such a cell is a skin if cells of a higher dimension hold stresses.
        """
        has_stress = values.stores(_Components.STRESS)
        is_unloaded = ~values.uses(~_Components.NONE)
        layered = self._ranks == ELEMENTS.index(kinds.SHELL)
        highest = max(self._mesh.dimensions_of(np.flatnonzero(has_stress | layered)), default=0)
        lower = self._mesh.cells_of_dimension(*range(highest))
        self._decide(has_stress & is_unloaded & lower, kinds.SKIN, guessed=True)
        may_be_grid = self._gauss_cells(_Components.STRESS) & ~values.stores(_Components.SHELL)
        self._decide(may_be_grid & layered.any(), kinds.GRID, guessed=True)
        self._decide(values.stores(_Components.SHELL), kinds.SHELL_OF_FORCES)
        self._decide(has_stress, kinds.SHELL)
        self._decide(values.stores(~_Components.NONE), kinds.UNKNOWN)

    def _by_shape(self) -> None:
        every = np.ones(self._mesh.cell_count, bool)
        self._decide(every, kinds.SOLID)
        if self._is_plane_model:
            self._decide(every, kinds.PLANE)
        if not (self._ranks == _UNDECIDED).any():
            return
        has_rotations = "DRX" in self._displacements
        if has_rotations and not self._mesh.cells_of_dimension(3).any():
            self._decide(every, kinds.SHELL)
        # Stresses or forces are stored on every element, so the cells with none carry only loads.
        if self._identifying_fields or not has_rotations:
            valued = self._cells([patch for own in self._patches.values() for patch in own])
            highest = max((block.cell_type.dimension for block in self._mesh.blocks), default=0)
            self._decide(~valued & self._mesh.cells_of_dimension(*range(highest)), kinds.SKIN)
        self._decide(every, kinds.UNKNOWN)


@dataclass(frozen=True)
class _ComponentUse:
    """For each cell, the groups of components that are `stored`, and those that are not all 0."""

    stored: Indices
    used: Indices

    def stores(self, groups: _Components) -> Mask:
        found: Mask = self.stored & int(groups) != 0
        return found

    def uses(self, groups: _Components) -> Mask:
        found: Mask = self.used & int(groups) != 0
        return found


def _last_and_first_patches(field: Field) -> list[Patch]:
    steps = dict.fromkeys((field.steps[-1], field.steps[0]))
    return replace(field, steps=tuple(steps)).layouts()


def _groups_of(field: Field) -> _Components:
    groups = _Components.NONE
    for name in field.components:
        groups |= _group_of(name)
    return groups


def _group_of(component: str) -> _Components:
    if component.startswith("VECT_"):
        return _Components.NONE
    return _GROUPS.get(component, _Components.OTHER)


def _used_groups(field: Field, cells: Mask) -> Indices:
    groups = [_group_of(name) for name in field.components]
    decisive = [rank for rank, group in enumerate(groups) if group & _Components.DECISIVE]
    found = nonzero(field, len(cells), cells, decisive=decisive)
    used = np.zeros(len(cells), np.uint16)
    for column, group in zip(found.T, groups, strict=True):
        used[column] |= int(group)
    return used
