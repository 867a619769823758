"""The vectors and tensors of a field, in other axes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from resuport.model.arrays import Reals, Values
from resuport.model.components import tensor_components
from resuport.model.field import Field, Patch
from resuport.model.physics.turned_names import AXES_SUFFIXES, cylindrical_component
from resuport.operations.axes.frames import Frame, point_weights, turn_about_axis
from resuport.operations.patches import each_patch
from resuport.operations.renaming import with_provenance, with_suffix

_TENSOR_PREFIXES = ("SI", "EP", "SIP", "S", "SM", "SIG", "SIGMA", "")
"""Other names of strains are not here: other programs may store shears twice as large."""

_TENSOR_TERMS = ("XX", "YY", "ZZ", "XY", "XZ", "YZ")
_USUAL_VECTORS = ("D", "DR", "FLU")
_ROTATIONS = ("DR", "R", "M")
_NEVER_TURNED = ("VECT_", "CONT_")
"""Principal directions stay with their principal values. Those of a joint are in its own axes."""

_POINTS_AT_ONCE = 8192
"""The points per block. It is small, so that the arrays stay in the processor's cache."""


@dataclass(frozen=True)
class TermGroup:
    """The names of the terms of one vector or tensor. A field may hold only some of them.

    `in_plane` has the ranks of the terms that are not 0 in a plane model.
    """

    terms: tuple[str, ...]
    in_plane: tuple[int, ...]

    @property
    def is_tensor(self) -> bool:
        """Whether it is a tensor, and not a vector."""
        return len(self.terms) == len(_TENSOR_TERMS)

    @property
    def follows_cells(self) -> bool:
        """Whether shells and beams give it in their own axes, even at nodes."""
        return self.is_tensor or self.terms[0] == "FLUX"

    def is_whole(self, held: Sequence[str], *, plane: bool) -> bool:
        """Whether these components are enough to turn it."""
        ranks = tuple(rank for rank, term in enumerate(self.terms) if term in held)
        return len(ranks) == len(self.terms) or (plane and ranks == self.in_plane)

    def new_name(self, term: str, frame: Frame) -> str:
        """The name of a term in the new axes."""
        if frame.kind == "rotated":
            return term
        return cylindrical_component(term, 2 if self.is_tensor else 1)


def groups_of(components: Sequence[str], *, plane: bool = True) -> list[TermGroup]:
    """The vectors and tensors of which these components hold all or a part.

    Unusual names make a vector only if it is whole. In a `plane` model, X and Y are enough.
    """
    groups = []
    for prefix in _TENSOR_PREFIXES:
        found = tensor_components(components, prefix)
        if any(found):
            pairs = zip(found, _TENSOR_TERMS, strict=True)
            groups.append(
                TermGroup(tuple(name or prefix + term for name, term in pairs), (0, 1, 2, 3))
            )
    vectors: dict[tuple[str, ...], str] = {}
    for name in components:
        prefix = name[:-1]
        letters = "XYZ" if name[-1].isupper() else "xyz"
        is_tensor_term = prefix.upper().endswith(("X", "Y", "Z"))
        if name[-1] in letters and not is_tensor_term and not name.startswith(_NEVER_TURNED):
            vectors[tuple(prefix + letter for letter in letters)] = prefix
    for terms, prefix in vectors.items():
        if prefix in _USUAL_VECTORS or _is_other_vector(terms[: 2 if plane else 3], components):
            groups.append(TermGroup(terms, (2,) if prefix in _ROTATIONS else (0, 1)))
    return groups


def _is_other_vector(terms: tuple[str, ...], components: Sequence[str]) -> bool:
    """Whether unusual names make a vector. The shears of shells and joints have X and Y only."""
    return terms[0] not in ("QX", "GAX", "SITX") and set(terms) <= set(components)


def turned_names(components: Sequence[str], frame: Frame) -> dict[str, str]:
    """The components of the turned field, each by the global name that has its place.

    In a plane model, axes that leave the plane add the terms that were 0.
    """
    group_of = {
        term: group
        for group in groups_of(components, plane=frame.mesh.is_plane)
        for term in group.terms
    }
    names = {}
    for name in components:
        group = group_of.get(name)
        if group is None:
            names[name] = name
            continue
        terms = group.terms
        if frame.keeps_plane and not set(terms) <= set(components):
            terms = tuple(term for term in terms if term in components)
        if set(terms) <= set(components):
            terms = (name,)
        names |= {term: group.new_name(term, frame) for term in terms}
    return names


def turned(field: Field, frame: Frame) -> Field:
    """The field in other axes, as `NAME_CYL` or `NAME_ROT`. Its other components do not change.

    The values must be in the global axes. A term that the field lacks is taken as 0.
    """
    groups = groups_of(field.components, plane=frame.mesh.is_plane)
    names = turned_names(field.components, frame)
    turner = _Turner(field, frame, groups, list(names))
    units: tuple[str, ...] = ()
    if field.units:
        unit_of = dict(zip(field.components, field.units, strict=True))
        for group in groups:
            stated = next(unit_of[term] for term in group.terms if term in unit_of)
            unit_of |= dict.fromkeys(group.terms, stated)
        units = tuple(unit_of[name] for name in names)
    made = with_provenance(each_patch(field, turner.patch), f"{frame.kind.upper()} AXES")
    return replace(
        with_suffix(made, AXES_SUFFIXES[frame.kind]),
        components=tuple(names.values()),
        component_aliases={},
        units=units,
        dtype=turner.dtype,
    )


class _Turner:
    """Turns the patches of one field. `outputs` are the new components, by their global names."""

    def __init__(
        self, field: Field, frame: Frame, groups: list[TermGroup], outputs: list[str]
    ) -> None:
        self.dtype = np.result_type(field.dtype, np.float64)
        self._field = field
        self._frame = frame
        self._groups = groups
        self._outputs = outputs
        self._matrices = [frame.fixed_matrix(len(group.terms)) for group in groups]
        self._is_fixed_turn_needed = not np.array_equal(frame.rows, np.eye(3))

    def patch(self, patch: Patch) -> Patch:
        """The patch in the new axes."""
        weights = cache(lambda: point_weights(self._field, patch))

        def read(rows: slice) -> Values:
            values = patch.read(rows)
            count = len(values)
            table = np.empty((len(self._outputs), *values.shape[:3]), self.dtype)
            size = max(1, _POINTS_AT_ONCE // (patch.points * patch.sub_points))
            for start in range(0, count, size):
                block = slice(start, min(start + size, count))
                directions = None
                if self._frame.kind == "cylindrical":
                    own_rows = slice(rows.start + block.start, rows.start + block.stop)
                    directions = self._frame.directions(patch, weights(), own_rows)
                with np.errstate(all="ignore"):
                    self._fill(table[:, block], values[block], directions)
            return np.moveaxis(table, 0, -1)

        return replace(patch, read=read, absent=self._absent(patch))

    def _absent(self, patch: Patch) -> frozenset[int]:
        if not patch.absent:
            return patch.absent
        held = {self._field.components[rank] for rank in self._field.held_by(patch)}
        for group in self._groups:
            if not held.isdisjoint(group.terms) and not self._frame.keeps_plane:
                held.update(group.terms)
        return frozenset(rank for rank, name in enumerate(self._outputs) if name not in held)

    def _fill(self, table: Values, values: Values, directions: tuple[Reals, Reals] | None) -> None:
        """Fill a table of (outputs, rows, points, sub-points) from the values of those rows."""
        columns = dict(zip(self._field.components, np.moveaxis(values, -1, 0), strict=True))
        for group, matrix in zip(self._groups, self._matrices, strict=True):
            terms = np.empty((len(group.terms), *values.shape[:3]), self.dtype)
            for term, name in zip(terms, group.terms, strict=True):
                term[...] = columns.get(name, 0)
            if self._is_fixed_turn_needed:
                terms = (matrix @ terms.reshape(len(terms), -1)).reshape(terms.shape)
            if directions is not None:
                cosines, sines = directions
                turn_about_axis(list(terms), cosines[..., None], sines[..., None])
            columns |= zip(group.terms, terms, strict=True)
        for row, name in zip(table, self._outputs, strict=True):
            row[...] = columns[name]
