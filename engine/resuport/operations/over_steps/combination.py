"""Sums of load cases, each times its factor, value by value."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from resuport.model.arrays import Indices, Values
from resuport.model.field import Field, Patch
from resuport.model.step import Step

_BYTES_TO_KEEP = 100_000_000
_RECENT_READS = 12


class StoredTerm(NamedTuple):
    """A field at one of its stored steps, and its factor in a sum."""

    field: Field
    step: Step
    factor: float


class KeptValues:
    """The values of load cases that were read, so that further combinations need not read them.

    When it is full it takes no more. Every combination reads the same values in the same order, so
    the oldest ones are as useful as any. The last few reads on cells are kept as well, for the
    means at nodes that are made in batches.
    """

    def __init__(self) -> None:
        self._values: dict[Hashable, Values] = {}
        self._recent: dict[Hashable, Values] = {}
        self._bytes = 0

    def clear(self) -> None:
        """Release all the values."""
        self._values = {}
        self._recent = {}
        self._bytes = 0

    def patch(self, patch: Patch, name: Hashable) -> Patch:
        """The patch with its values kept under a name."""

        def read(rows: slice) -> Values:
            key = (name, rows.start, rows.stop)
            values = self._values.get(key, self._recent.get(key))
            if values is None:
                values = patch.read(rows)
                self._keep(key, values, is_on_cells=patch.cell_type is not None)
            return values

        return replace(patch, read=read)

    def _keep(self, key: Hashable, values: Values, *, is_on_cells: bool) -> None:
        if self._bytes + values.nbytes <= _BYTES_TO_KEEP:
            self._bytes += values.nbytes
            # A view would keep all the array that it is a part of.
            self._values[key] = values.copy(order="K")
        elif is_on_cells:
            latest = [*self._recent.items(), (key, values)]
            self._recent = dict(latest[-_RECENT_READS:])


class _Shared(NamedTuple):
    """The entities that several patches all have, and their rows in each. None is all rows."""

    entities: Indices
    rows: Sequence[Indices | None]


class Sums:
    """Makes the patches of sums of one field. A sum has values where all its terms have some.

    `kept` holds the values of the terms. With None, they are read again for each sum.
    """

    def __init__(
        self, terms: Mapping[Step, Sequence[StoredTerm]], kept: KeptValues | None = None
    ) -> None:
        self._terms = terms
        self._kept = kept
        self._stored: dict[tuple[Field, Step], tuple[Patch, ...]] = {}
        self._shared: dict[tuple[int, ...], _Shared] = {}

    def patches(self, step: Step) -> tuple[Patch, ...]:
        """The patches of the sum at one step."""
        terms = self._terms[step]
        matches: list[list[Patch]] = [[patch] for patch in self.stored_patches(terms[0])]
        for term in terms[1:]:
            matches = [
                [*match, patch]
                for match in matches
                for patch in self.stored_patches(term)
                if _have_same_points(match[0], patch) and len(self._share([*match, patch]).entities)
            ]
        factors = [term.factor for term in terms]
        width = len(terms[0].field.components)
        sums = [self._sum(match, factors) for match in matches]
        return tuple(patch for patch in sums if len(patch.absent) < width)

    def release(self) -> None:
        """Release the values that are kept. They are read again if a sum needs them."""
        if self._kept is not None:
            self._kept.clear()

    def stored_patches(self, term: StoredTerm) -> tuple[Patch, ...]:
        """The patches of one term. They are always the same objects."""
        key = (term.field, term.step)
        if key not in self._stored:
            patches = term.field.patches(term.step)
            if self._kept is not None:
                named = enumerate(patches)
                patches = tuple(self._kept.patch(patch, (key, rank)) for rank, patch in named)
            self._stored.setdefault(key, patches)
        return self._stored[key]

    def _share(self, patches: list[Patch]) -> _Shared:
        # The patches stay in `_stored`, so no other array takes the id of their entities.
        key = tuple(id(patch.entities) for patch in patches)
        if key not in self._shared:
            entities = patches[0].entities
            for patch in patches[1:]:
                if patch.entities is not entities and not np.array_equal(patch.entities, entities):
                    entities = np.intersect1d(entities, patch.entities, assume_unique=True)
            rows = [
                None if len(patch) == len(entities) else np.searchsorted(patch.entities, entities)
                for patch in patches
            ]
            self._shared[key] = _Shared(entities, rows)
        return self._shared[key]

    def _sum(self, patches: list[Patch], factors: list[float]) -> Patch:
        entities, rows = self._share(patches)
        aligned = [
            patch if own is None else patch.take(own, entities)
            for patch, own in zip(patches, rows, strict=True)
        ]
        absent = frozenset[int]().union(*(patch.absent for patch in patches))

        def read(wanted: slice) -> Values:
            with np.errstate(all="ignore"):
                total = _times(factors[0], aligned[0].read(wanted))
                term = np.empty_like(total)
                for factor, patch in zip(factors[1:], aligned[1:], strict=True):
                    total += np.multiply(patch.read(wanted), factor, out=term, dtype=term.dtype)
            total[..., sorted(absent)] = 0
            return total

        return replace(
            patches[0],
            entities=entities,
            read=read,
            absent=absent,
            scrambled=any(patch.scrambled for patch in patches),
            suspect=any(patch.suspect for patch in patches),
            disputed=max(patch.disputed for patch in patches),
            notices=tuple(dict.fromkeys(notice for patch in patches for notice in patch.notices)),
        )


def _times(factor: float, values: Values) -> Values:
    product: Values = np.multiply(values, factor, dtype=np.result_type(values, np.float64))
    return product


def _have_same_points(first: Patch, second: Patch) -> bool:
    if first.cell_type is not second.cell_type:
        return False
    if (first.points, first.sub_points) != (second.points, second.sub_points):
        return False
    if first.rule is None or second.rule is None or first.rule is second.rule:
        return first.rule is second.rule
    return _are_close(first.rule.points, second.rule.points) and _are_close(
        first.rule.reference_nodes, second.rule.reference_nodes
    )


def _are_close(first: Values, second: Values) -> bool:
    return first.shape == second.shape and np.allclose(first, second, atol=1e-6)
