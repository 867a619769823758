"""The stored and computable fields as rows to tick, converted to and from a selection."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

from resuport.model.field import Field, Location
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.operations.sub_points.layers import has_faces
from resuport.planning.compute.derivations import Derivation
from resuport.planning.resolve.catalogue import Catalogue, stored_only, with_computed
from resuport.planning.resolve.fields import all_fields, choose_components, choose_fields
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.resolution import asked_faces, resolve_catalogue, with_plain_names
from resuport.selection.selection import Selection, SubPoint
from resuport.viewing.fields import computable


@dataclass(frozen=True)
class RowKey:
    """Identifies a row. A computed field can have the same name as a stored one."""

    result: str
    name: str
    computed: bool = False

    @property
    def same_name(self) -> RowKey:
        """The key of the stored row for a computed row, and the reverse. It may not exist."""
        return replace(self, computed=not self.computed)


Ticks: TypeAlias = Mapping[RowKey, tuple[str, ...]]
"""The ticked components of each ticked row."""


@dataclass(frozen=True, eq=False)
class FieldRow:
    """A stored field or, if `derivation` is set, a field that can be computed from it.

    `sub_points`, `is_shell` and `scrambled` describe the stored field at its last step. `scrambled`
    is the fraction of its patches that are scrambled. A computed field never uses those patches.
    """

    result: Result
    stored: Field
    derivation: Derivation | None = None
    sub_points: int = 1
    is_shell: bool = False
    scrambled: float = 0.0

    @property
    def key(self) -> RowKey:
        """The key of this row in `Ticks`."""
        if self.derivation is None:
            return RowKey(self.result.name, self.stored.name)
        return RowKey(self.result.name, self.derivation.name, computed=True)

    @property
    def location(self) -> Location:
        """Where its values are."""
        if self.derivation is None:
            return self.stored.location
        return self.derivation.location

    @property
    def is_norm(self) -> bool:
        """Whether it is the computed length of a vector."""
        return self.derivation is not None and self.derivation.formula == "norm"

    @property
    def usual_components(self) -> tuple[str, ...]:
        """The components that are written by default."""
        if self.derivation is None:
            return self.stored.components
        return self.derivation.components()

    @property
    def components(self) -> tuple[str, ...]:
        """All the components. Means at nodes have no principal directions, which have no sign."""
        if self.derivation is None:
            return self.stored.components
        return self.derivation.components(directions=not self.derivation.is_averaged)

    @property
    def is_averaged(self) -> bool:
        """Whether it is computed as means over the cells around each node."""
        return self.derivation is not None and self.derivation.is_averaged


class FieldMenu:
    """The rows for some stored results. It reads no field values."""

    def __init__(self, results: Sequence[Result], entry: MeshEntry) -> None:
        self._results = {result.name: result for result in results}
        self.entry = entry
        self._stored: dict[RowKey, FieldRow] = {}
        self._offered: dict[RowKey, FieldRow] = {}
        self._made: dict[str, dict[RowKey, Field]] = {}
        self._remembered_catalogue = lru_cache(maxsize=4)(self._new_catalogue)
        for result in results:
            for field in result.fields:
                row = self._stored_row(result, field)
                self._stored[row.key] = row
            for derivation in computable(result, entry.mesh):
                # Without their cells, values cannot be moved from one place to another.
                if derivation.location == derivation.source.location or not entry.placeholder:
                    row = self._computed_row(result.name, derivation)
                    self._offered[row.key] = row

    def _stored_row(self, result: Result, field: Field) -> FieldRow:
        patches = field.patches(field.steps[-1])
        layered = [patch for patch in patches if patch.sub_points > 1]
        return FieldRow(
            result,
            field,
            sub_points=max((patch.sub_points for patch in patches), default=1),
            is_shell=any(has_faces(patch) for patch in layered),
            scrambled=sum(patch.scrambled for patch in patches) / max(1, len(patches)),
        )

    def _computed_row(self, result: str, derivation: Derivation) -> FieldRow:
        return replace(
            self._stored[RowKey(result, derivation.source.name)],
            derivation=derivation,
            scrambled=0.0,
        )

    def rows(self, selection: Selection) -> list[FieldRow]:
        """Each stored field, followed by the fields that can be computed from it.

        A field that a selection has computed once stays in the list, even if its name is unusual.
        """
        asked = {}
        for (result, _), request in self._catalogue(selection).requests.items():
            row = self._computed_row(result, request.derivation)
            if self._offered.setdefault(row.key, row).stored is not row.stored:
                asked[row.key] = row
        by_source = {row.stored: [row] for row in self._stored.values()}
        for row in (self._offered | asked).values():
            by_source[row.stored].append(row)
        return [row for rows in by_source.values() for row in rows]

    def ticks(self, selection: Selection) -> Ticks:
        """The rows and components that a selection writes. Unknown names are ignored."""
        catalogue = self._catalogue(selection)
        diagnostics = Diagnostics(skip_unknown=True)
        selection = with_plain_names(selection, all_fields(catalogue.results))
        names = selection.fields
        chosen = choose_fields(catalogue.results, names, diagnostics)
        chosen, _ = choose_components(chosen, selection.components, diagnostics)
        usual = self._usual_keys(catalogue)
        ticks = {}
        for result in chosen:
            for field in result.fields:
                key = _key_in(catalogue, result, field)
                if names is not None or key in usual:
                    ticks[key] = field.components
        return ticks

    def with_ticks(self, selection: Selection, ticks: Ticks, by_name: bool = False) -> Selection:
        """The selection that writes exactly these rows and components.

        If two ticked rows have the same name, the newly ticked one is kept. A new mean at the nodes
        of a shell also selects both faces, because a node can hold only one value. On pipes and
        fibres it selects the maximum over the section. With `by_name`, the fields are named even if
        all are ticked.
        """
        before = self.ticks(selection)
        wanted = {key: components for key, components in ticks.items() if components}
        for key in wanted.keys() - before.keys():
            if key in wanted:
                wanted.pop(key.same_name, None)
        rows = [row for row in self.rows(selection) if row.key in wanted]
        edited = self._selection_for(selection, rows, wanted, by_name)
        new_means = [row for row in rows if row.is_averaged and row.key not in before]
        if edited.sub_point is not None or all(row.sub_points == 1 for row in new_means):
            return edited
        if any(row.is_shell for row in rows):
            return replace(edited, sub_point="faces")
        return replace(edited, sub_point="max")

    def with_sub_point(self, selection: Selection, sub_point: SubPoint | None) -> Selection:
        """The selection with another sub-point, and the same ticked rows."""
        edited = replace(selection, sub_point=sub_point)
        if selection.fields is None or not isinstance(selection.sub_point, str):
            return edited
        ticks = self.ticks(selection)
        rows = [row for row in self.rows(selection) if row.key in ticks]
        return replace(self._selection_for(edited, rows, ticks), sub_point=sub_point)

    def _catalogue(self, selection: Selection) -> Catalogue:
        """The results with their computed fields. It is cached, as one tick needs it many times."""
        basis = Selection(
            compute=selection.compute,
            components=selection.components,
            sub_point=selection.sub_point,
            part=selection.part,
        )
        return self._remembered_catalogue(basis)

    def _new_catalogue(self, basis: Selection) -> Catalogue:
        diagnostics = Diagnostics(skip_unknown=True, keep_going=True)
        return with_computed(list(self._results.values()), self.entry, basis, diagnostics)

    def _usual_keys(self, catalogue: Catalogue) -> set[RowKey]:
        """The rows that are written when the selection names no field."""
        keys = set()
        for result in catalogue.results:
            keys |= {_key_in(catalogue, result, field) for field in result.fields}
        return {key for key in keys if key.computed or self._stored[key].scrambled < 1}

    def _selection_for(
        self, selection: Selection, rows: list[FieldRow], ticks: Ticks, by_name: bool = False
    ) -> Selection:
        edited = replace(selection, compute=self._compute_words(selection, rows))
        catalogue = self._catalogue(edited)
        is_usual = bool(rows) and {row.key for row in rows} == self._usual_keys(catalogue)
        if not is_usual and selection.fields is None:
            # Naming a field also writes its scrambled part, so the user must tick it explicitly.
            rows = [row for row in rows if not 0 < row.scrambled < 1]

        held = Counter(field.name for field in all_fields(catalogue.results))
        ticked = Counter(row.key.name for row in rows)
        fields: list[str] = []
        components: list[str] = []
        for row in rows:
            name = row.key.name
            own_name = _stored_name(catalogue, row.key) if held[name] > 1 else name
            if ticked[name] == held[name]:
                fields += _faces_named(selection, name) or [name]
            else:
                fields.append(own_name)
            if ticks[row.key] != row.usual_components:
                components += [f"{own_name}:{component}" for component in ticks[row.key]]
        edited = replace(edited, fields=None, components=components)
        if by_name or not is_usual:
            edited = replace(edited, fields=list(dict.fromkeys(fields)))
        return _without_unused_choices(edited, rows)

    def _compute_words(self, selection: Selection, rows: list[FieldRow]) -> list[str]:
        """The words of `compute` that are still needed, then a word for each other computed row."""
        wanted = {row.key for row in rows}
        words = [word for word in selection.compute if self._is_still_needed(word, wanted)]
        for row in rows:
            if row.key.computed and not any(row.key in self._made_by(word) for word in words):
                word = self._word_for(row, wanted)
                made = self._made_by(word).keys()
                words = [each for each in words if not self._is_within(each, set(made))]
                words.append(word)
        return words

    def _made_by(self, word: str) -> dict[RowKey, Field]:
        """The fields that one word of `compute` adds, each with its source."""
        if word not in self._made:
            requests = self._catalogue(Selection(compute=[word])).requests
            self._made[word] = {
                RowKey(result, name, computed=True): request.derivation.source
                for (result, name), request in requests.items()
            }
        return self._made[word]

    def _is_within(self, word: str, keys: set[RowKey]) -> bool:
        return "*" not in word and self._made_by(word).keys() <= keys

    def _is_still_needed(self, word: str, wanted: set[RowKey]) -> bool:
        """Whether to keep a word. A pattern may compute more than is wanted, or nothing here."""
        made = self._made_by(word)
        if "*" not in word:
            return bool(made) and made.keys() <= wanted
        if any(key.same_name in wanted for key in made):
            return False
        return "=" not in word and (not made or not wanted.isdisjoint(made))

    def _word_for(self, row: FieldRow, wanted: set[RowKey]) -> str:
        """The shortest word that computes this row from its own source, and no unwanted row."""
        name = row.key.name
        for word in (name, f"{name}={row.stored.name}"):
            made = self._made_by(word)
            if made.get(row.key) is row.stored and made.keys() <= wanted:
                return word
        return f"{name}={row.stored.stored_name}"


def menu_for(study: Study, selection: Selection) -> FieldMenu | None:
    """The menu of a selection's stored results; None if the study lacks its mesh."""
    stored = resolve_catalogue(study, replace(selection, compute=(), sub_point=None))
    if stored.entry is None:
        return None
    return FieldMenu(list(map(stored_only, stored.catalogue.results)), stored.entry)


def _key_in(catalogue: Catalogue, result: Result, field: Field) -> RowKey:
    return RowKey(result.name, field.name, (result.name, field.name) in catalogue.requests)


def _stored_name(catalogue: Catalogue, key: RowKey) -> str:
    """The full name of a field, which differs between results."""
    result = next(each for each in catalogue.results if each.name == key.result)
    return next(field.stored_name for field in result.fields if field.name == key.name)


def _faces_named(selection: Selection, name: str) -> list[str]:
    """The single faces of a field that the selection asks for, such as `SIEQ_NOEU_SUP`."""
    return [name + ending for ending in asked_faces(selection, name)]


def _without_unused_choices(selection: Selection, rows: list[FieldRow]) -> Selection:
    """Remove the sub-point, complex part and `compute_on` if no ticked field uses them."""
    if isinstance(selection.sub_point, int) and all(row.sub_points == 1 for row in rows):
        selection = replace(selection, sub_point=None)
    if not any(row.stored.is_complex for row in rows):
        selection = replace(selection, part=None)
    if not any(row.key.computed for row in rows):
        selection = replace(selection, compute_on=())
    return selection
