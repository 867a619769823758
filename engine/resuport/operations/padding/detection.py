"""Which of a field's components each cell or node really has.

A field has the components of all the finite elements of its model, and MED pads with 0 those that
a cell lacks: SIXX on a beam, N in a solid. Nothing marks these zeros. The kind of element tells
most of them. A component that holds a value other than 0 is never taken for padding.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from resuport.model import components as names
from resuport.model import elements
from resuport.model.arrays import Indices, Mask
from resuport.model.elements import ELEMENTS, Element
from resuport.model.field import Field, Patch, rows_by_absent
from resuport.model.finite_elements.element_kinds import CellKinds, kinds_shown_by
from resuport.model.finite_elements.nonzero import nonzero
from resuport.model.mesh import Mesh
from resuport.operations.cache import cached_per_array
from resuport.operations.patches import entities_of, split_patches

_SOLVER_NAME = re.compile(r"_(ELGA|ELNO|ELEM|NOEU)")
_INTERNAL_VARIABLE = re.compile(r"V(\d+)")
_TRANSLATIONS = ("DX", "DY", "DZ")
_ROTATIONS = ("DRX", "DRY", "DRZ")
_FAMILIES = (
    elements.CONTINUUM_COMPONENTS,
    elements.BEAM.forces,
    elements.SHELL.forces,
    names.JOINT_STRESSES,
)
_FAMILY_OF = {name: family[0] for family in _FAMILIES for name in family}


def with_absent_marked(field: Field, mesh: Mesh) -> Field:
    """The field with its padding marked as absent, by the kinds that it shows on its own."""
    given = {patch.element for patch in field.layouts()}
    if len(given) == 1 and None not in given:
        return field
    return padding_of(field, mesh, kinds_shown_by([field], mesh)).marked(field)


def padding_of(field: Field, mesh: Mesh, kinds: CellKinds) -> Padding:
    """The padding of a stored field. Pass the whole field: a part may not show what is padding."""
    if field.location == "nodes":
        return NodePadding(field, mesh, kinds)
    return CellPadding(field, mesh, kinds)


def with_sub_point_kinds(field: Field, kinds: CellKinds) -> Field:
    """The field with the `element` of each patch that has sub-points. It tells what they are."""

    def with_element(patch: Patch, rank: int) -> Patch:
        return replace(patch, element=ELEMENTS[rank])

    return _split(field, kinds.ranks, lambda patch: patch.sub_points > 1, with_element)


def _split(
    field: Field,
    keys: Indices,
    which: Callable[[Patch], bool],
    change: Callable[[Patch, int], Patch],
) -> Field:
    """Split some patches by the key of each entity, and change each part. Empty parts go."""

    def parts(entities: Indices) -> list[tuple[int, Indices | None, Indices]]:
        own = keys[entities]
        if (own == own[0]).all():
            return [(int(own[0]), None, entities)]
        rows_of = {key: np.flatnonzero(own == key) for key in np.unique(own).tolist()}
        by_first_row = sorted(rows_of.items(), key=lambda pair: int(pair[1][0]))
        return [(key, rows, entities[rows]) for key, rows in by_first_row]

    parts_of = cached_per_array(parts)

    def split(patch: Patch) -> list[Patch]:
        if not which(patch):
            return [patch]
        changed = [
            change(patch if rows is None else patch.take(rows, entities), key)
            for key, rows, entities in parts_of(patch.entities)
        ]
        return [part for part in changed if len(part.absent) < len(field.components)]

    return split_patches(field, split)


@dataclass(frozen=True)
class _Lacking:
    """The components that the cells of one kind lack. Each set includes the one before it.

    - `surely`: whatever the true kind of the cells is.
    - `by_kind`: if the guess of their kind is right.
    - `likely`: also those that are 0 on all these cells but not on others, as with another law.
    """

    surely: frozenset[str] = frozenset()
    by_kind: frozenset[str] = frozenset()
    likely: frozenset[str] = frozenset()


class CellPadding:
    """The padding of a field on cells. Values are read only in a mixed model, or for `doubts`."""

    def __init__(self, field: Field, mesh: Mesh, kinds: CellKinds) -> None:
        self._field = field
        self._mesh = mesh
        self._keys = 2 * kinds.ranks + kinds.guessed
        self._valued = np.zeros(mesh.cell_count, bool)
        self._valued[entities_of(field)] = True
        self._present = np.flatnonzero(np.bincount(self._keys[self._valued])).tolist()
        self._may_be_padded = len(field.components) > 1 and bool(_SOLVER_NAME.search(field.name))

    def marked(self, part: Field, *, likely: bool = True) -> Field:
        """A part of the field, with the kind of each patch and its padding marked as absent.

        Without `likely`, only what the kind of a cell lacks is marked.
        """

        def mark(patch: Patch, key: int) -> Patch:
            lacking = self._lacking[key].likely if likely else self._lacking[key].by_kind
            absent = {rank for rank, name in enumerate(part.components) if name in lacking}
            return replace(patch, element=ELEMENTS[key // 2], absent=patch.absent | absent)

        return _split(part, self._keys, lambda patch: True, mark)

    @property
    def is_mixed(self) -> bool:
        """Whether the kind of some cells lacks some components."""
        return any(lacking.by_kind for lacking in self._lacking.values())

    def doubts(self, component: str) -> Mask | None:
        """The cells where a component's zeros may or may not be padding; None if there are none."""
        doubtful = np.zeros(self._mesh.cell_count, bool)
        is_open = self._may_be_padded and component not in self._declared and component != "V1"
        for key, lacking in self._lacking.items():
            if component in lacking.surely:
                continue
            if component in lacking.likely:
                doubtful |= self._keys == key
            elif is_open:
                doubtful |= (self._keys == key) & ~self._shown(self._nonzero, component)
        doubtful &= self._valued
        if not doubtful.any() or not self.nonzero(component).any():
            return None
        return doubtful

    def nonzero(self, component: str) -> Mask:
        """The cells on which a component is not 0."""
        return self._nonzero[:, self._field.components.index(component)]

    @cached_property
    def _nonzero(self) -> Mask:
        return nonzero(self._field, self._mesh.cell_count)

    def _shown(self, used: Mask, component: str) -> Mask:
        """The rows in which a value shows that the component exists."""
        columns = [_implies(name, component) for name in self._field.components]
        return np.asarray(used[..., columns].any(axis=-1))

    @cached_property
    def _declared(self) -> frozenset[str]:
        """The components that belong to some of the kinds in the field."""
        return frozenset().union(*(self._has(ELEMENTS[key // 2]) for key in self._present))

    def _has(self, element: Element) -> frozenset[str]:
        return element.components_in(self._field.components)

    @cached_property
    def _lacking(self) -> dict[int, _Lacking]:
        if len({key // 2 for key in self._present}) < 2:
            return dict.fromkeys(self._present, _Lacking())
        return {key: self._lacking_of(key) for key in self._present}

    def _lacking_of(self, key: int) -> _Lacking:
        element = ELEMENTS[key // 2]
        foreign = self._declared - self._has(element)
        undeclared = set(self._field.components) - self._declared - {"V1"}
        if not self._may_be_padded:
            undeclared = set()
        if not foreign and not undeclared:
            return _Lacking()

        used = self._used_on(self._keys == key, is_all_needed=bool(undeclared))
        if element is elements.UNKNOWN:
            zeros = {name for name in foreign if not self._shown(used, name)}
        else:
            zeros = set(foreign).difference(np.array(self._field.components)[used].tolist())
        if element is elements.SKIN and not used.any():
            zeros = set(self._field.components)
        unused = {name for name in undeclared if not self._shown(used, name)}
        unused = {name for name in unused if self._shown(self._used_anywhere, name)}

        surely = set(zeros)
        if key % 2 and element.if_guess_is_wrong is not None:
            surely -= self._has(element.if_guess_is_wrong)
        if element is elements.UNKNOWN or (key % 2 and element is elements.SKIN):
            surely = set()
        # Only the continuum has components that no kind declares, unless they are those of a law.
        if element.local_axes and element is not elements.UNKNOWN and self._declared and used.any():
            surely |= unused
        by_kind = surely if element is elements.UNKNOWN else surely | zeros
        return _Lacking(frozenset(surely), frozenset(by_kind), frozenset(zeros | unused))

    def _used_on(self, cells: Mask, *, is_all_needed: bool) -> Mask:
        """The components that are not 0 on some of the cells."""
        found = self._nonzero if is_all_needed else nonzero(self._field, len(cells), cells)
        return np.asarray(found[cells].any(axis=0))

    @cached_property
    def _used_anywhere(self) -> Mask:
        return np.asarray(self._nonzero.any(axis=0))


def _implies(used: str, other: str) -> bool:
    """Whether a cell with a value for one component must have the other too.

    A law numbers its internal variables from 1, and a vector or a tensor comes whole.
    """
    numbers = [_INTERNAL_VARIABLE.fullmatch(name) for name in (used, other)]
    if numbers[0] and numbers[1]:
        return int(numbers[0][1]) >= int(numbers[1][1])
    if used in elements.GRID.stresses:
        return used == other
    return _FAMILY_OF.get(used, used.rstrip("XYZ")) == _FAMILY_OF.get(other, other.rstrip("XYZ"))


class NodePadding:
    """The padding of a field at nodes, such as rotations at the nodes of a solid."""

    def __init__(self, field: Field, mesh: Mesh, kinds: CellKinds) -> None:
        self._field = field
        self._mesh = mesh
        self._kinds = kinds
        self._families = {_FAMILY_OF[name] for name in field.components if name in _FAMILY_OF}
        self._is_motion = "DX" in field.components

    def marked(self, part: Field, *, likely: bool = True) -> Field:
        """A part of the field, with its padding marked as absent. Nothing is guessed at nodes."""
        if not self.is_mixed:
            return part
        lacking = np.zeros((self._mesh.node_count, len(part.components)), bool)
        for rank, name in enumerate(part.components):
            lacking[:, rank] = self._lacking.get(name, False)
        nodes_of = rows_by_absent(lacking)
        keys = np.zeros(self._mesh.node_count, np.int32)
        for key, nodes in enumerate(nodes_of.values()):
            keys[nodes] = key
        patterns = list(nodes_of)

        def mark(patch: Patch, key: int) -> Patch:
            return replace(patch, absent=patch.absent | patterns[key])

        return _split(part, keys, lambda patch: True, mark)

    @property
    def is_mixed(self) -> bool:
        """Whether some nodes lack some components."""
        return any(nodes.any() for nodes in self._lacking.values())

    def doubts(self, component: str) -> Mask | None:
        """The nodes where a component's zeros may or may not be padding; None if there are none."""
        if not self._may_be_padded(component) or not self.nonzero(component).any():
            return None
        doubtful = np.zeros(self._mesh.node_count, bool)
        doubtful[entities_of(self._field)] = True
        if component in _TRANSLATIONS:
            doubtful &= self._shell_centres
        elif component in _ROTATIONS:
            doubtful &= ~self._rotating_nodes
        elif component in _FAMILY_OF and len(self._families) == 1:
            doubtful &= ~self._nodes_that_have(component)
        if component in _FAMILY_OF:
            doubtful &= ~self.nonzero(component)
        else:
            doubtful &= ~self._shown(component)
        doubtful &= ~self._lacking.get(component, np.False_)
        return doubtful if doubtful.any() else None

    def nonzero(self, component: str) -> Mask:
        """The nodes at which a component is not 0."""
        return self._nonzero[:, self._field.components.index(component)]

    def _may_be_padded(self, component: str) -> bool:
        if component in _TRANSLATIONS:
            return bool(self._shell_centres.any())
        if self._is_motion:
            return True
        is_named = bool(_SOLVER_NAME.search(self._field.name))
        return is_named and len(self._field.components) > 1 and component != "V1"

    @cached_property
    def _nonzero(self) -> Mask:
        return nonzero(self._field, self._mesh.node_count)

    def _shown(self, component: str) -> Mask:
        columns = [_implies(name, component) for name in self._field.components]
        return np.asarray(self._nonzero[:, columns].any(axis=1))

    def _nodes_that_have(self, component: str) -> Mask:
        holders = [each for each in ELEMENTS if component in each.stresses + each.forces]
        return self._mesh.nodes_of(self._kinds.cells_of(*holders))

    @cached_property
    def _rotating_nodes(self) -> Mask:
        rotating = [element for element in ELEMENTS if element.has_rotations]
        return self._mesh.nodes_of(self._kinds.cells_of(*rotating))

    @cached_property
    def _shell_centres(self) -> Mask:
        """The centre nodes of curved shells, which have rotations and no translations."""
        centres = np.zeros(self._mesh.node_count, bool)
        is_shell = self._kinds.cells_of(elements.SHELL, elements.SHELL_OF_FORCES)
        for block, span in self._mesh.spans():
            if block.cell_type.name in ("TRIA7", "QUAD9"):
                centres[block.connectivity[is_shell[span], -1]] = True
        return centres

    @cached_property
    def _lacking(self) -> dict[str, Mask]:
        """The nodes that surely lack each component."""
        if self._is_motion:
            return self._lacking_rotations()
        if len(self._families) < 2:
            return {}
        family_of = np.array([_FAMILY_OF.get(name, "") for name in self._field.components])
        is_loaded = self._nonzero[:, family_of != ""].any(axis=1)
        lacking: dict[str, Mask] = {}
        for family in self._families:
            nodes = is_loaded & ~self._nonzero[:, family_of == family].any(axis=1)
            own = np.array(self._field.components)[family_of == family].tolist()
            lacking |= dict.fromkeys(own, nodes)
        return lacking

    def _lacking_rotations(self) -> dict[str, Mask]:
        rotations = [name for name in _ROTATIONS if name in self._field.components]
        if not rotations:
            return {}
        fixed = self._kinds.cells_of(elements.SOLID, elements.PLANE, elements.JOINT)
        if not fixed.any():
            return {}
        nodes = self._mesh.nodes_of(fixed) & ~self._rotating_nodes & ~self._shown(rotations[0])
        nodes &= ~self._mesh.nodes_of(self._kinds.cells_of(elements.UNKNOWN))
        return dict.fromkeys(rotations, nodes)


Padding: TypeAlias = CellPadding | NodePadding
