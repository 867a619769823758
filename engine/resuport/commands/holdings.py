"""Which fields of the source belong to which concept of the command file.

The study's own MED calls say so where there are any; else the names do. A field that two concepts
could have written is given to neither.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from resuport.commands.calls import Call, Hints, MedFile, Store
from resuport.commands.copies import Copy, copy_of, with_unit_hint
from resuport.commands.extent import extents_of
from resuport.commands.glossary import NAMED_COPY
from resuport.commands.lineage import analysis_of
from resuport.commands.printed import Printed, printed_concepts
from resuport.commands.values import Concept, ConceptKey
from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.planning.lookup import matches
from resuport.planning.selection import Part
from resuport.quoting import shell_line

_NUMBERED = re.compile(r"0[0-9a-f]{7}")


class _Strength(NamedTuple):
    """How good a claim is. Each reason outweighs those after it."""

    told: bool
    same_name: bool
    stored_field: bool
    stored_concept: bool
    whole_name: bool


@dataclass(frozen=True)
class _Claim:
    concept: Concept
    name: str
    strength: _Strength
    stores: tuple[Store, ...]
    part: Part | None = None


def stored_as(concept: str, known: Collection[str]) -> list[str]:
    """The stored names that a concept's may have become."""
    return matches(concept, known) or matches(_shortened(concept), known)


def is_numbered(name: str) -> bool:
    """Whether a stored name is a number that the solver gave, such as 0000001c."""
    return bool(_NUMBERED.fullmatch(name))


def _shortened(name: str) -> str:
    """The solver keeps eight characters, and pads with underscores."""
    return name[:8].rstrip("_")


class Holdings:
    """What a study holds of the concepts that some calls print.

    `guesses` gives a notice for each concept that was matched by elimination.
    """

    def __init__(self, study: Study, calls: Sequence[Call], hints: Hints) -> None:
        self.printed = printed_concepts(calls, hints)
        self.guesses: dict[ConceptKey, Notice] = {}
        self._study = study
        self._hints = hints
        self._defined: frozenset[str] = next((call.defined for call in calls), frozenset())
        self._entries = {entry.name: entry for entry in study.meshes}
        self._series = {result.name: result for result in study.results if not result.lone}
        self._claims: dict[Field, list[_Claim]] = defaultdict(list)
        self._claimants: set[ConceptKey] = set()
        self._copies: dict[ConceptKey, list[Copy]] = defaultdict(list)
        self._lost: dict[ConceptKey, str] = {}
        for printed in self.printed.values():
            self._claim(printed, hints.concepts.get(printed.concept.name, printed.concept.name))
        self._guess()
        for result in study.results:
            for each in result.fields:
                self._settle(result, each)

    def copies_of(self, concept: Concept) -> list[Copy]:
        """The fields that hold a concept; none if the source has no trace of it."""
        copies = self._copies.get(concept.key, [])
        if not copies and concept.key in self._lost:
            raise SelectionError(self._lost[concept.key])
        return copies

    def entry_of(self, copy: Copy) -> MeshEntry:
        """The mesh that a copy lies on."""
        return self._entries[copy.result.mesh]

    def unmatched(self) -> list[Concept]:
        """The printed results of which the source has no trace, in the order of their making."""
        results = [each for each in self.printed.values() if each.moments and not each.lone]
        concepts = [each.concept for each in results if each.concept.key not in self._claimants]
        return sorted(concepts, key=lambda concept: concept.moment)

    def likely_names(self) -> dict[str, str]:
        """Which numbered result each concept probably is: the numbers grow as they are made."""
        numbered = sorted(self._free_numbered())
        concepts = [each for each in self.unmatched() if self._stored_by_default_name(each)]
        if len(numbered) != len(concepts):
            return {}
        return {concept.name: name for concept, name in zip(concepts, numbered, strict=True)}

    def absence(self, concept: Concept, lone: bool) -> SelectionError:
        """The error for a concept of which the source has no trace."""
        name = self._hints.concepts.get(concept.name, concept.name)
        if lone:
            fields: list[str] = []
            for result in (result for result in self._study.results if result.lone):
                fields += [each.name for each in result.fields]
            cause = say(
                "the source has no lone field {name}; it has {names}",
                name=name,
                names=listed(fields) or say("none"),
            )
            return SelectionError(_with_way_out(cause, concept, fields))
        cause = say(
            "the source has no result {name}; it has {names}",
            name=name,
            names=listed(self._series) or say("none"),
        )
        likely = self.likely_names().get(concept.name)
        if likely is None:
            return SelectionError(_with_way_out(cause, concept, self._free_numbered()))
        message = say(
            "{cause}. Give the stored name. From the order of the results, it is probably {flag}",
            cause=cause,
            flag=shell_line(["--concept", f"{concept.name}={likely}"]),
        )
        return SelectionError(message)

    def _claim(self, printed: Printed, own_name: str) -> None:
        self._claim_renamed(printed)
        if printed.lone:
            self._claim_lone(printed, own_name)
            return
        by_name: dict[str, list[Store]] = {own_name: []}
        for store in printed.stores:
            if not store.new_names:
                by_name.setdefault(self._result_name(store) or own_name, []).append(store)
        for name, stores in by_name.items():
            for found in stored_as(name, self._series)[:1]:
                for each in self._series[found].fields:
                    own = [store for store in stores if _prints(store, each)]
                    strength = self._strength(printed, name, found, own, stores)
                    self._add(each, _Claim(printed.concept, each.name, strength, tuple(own)))
                if not printed.stores:
                    self._claim_imaginary_part(printed, name, self._series[found])

    def _claim_imaginary_part(self, printed: Printed, name: str, real: Result) -> None:
        """With no MED call to tell, take the result that is named as the other part of `real`."""
        if real.imaginary_part is None or analysis_of(printed.concept) in ("static", "transient"):
            return
        strength = self._strength(printed, name, real.imaginary_part, [], [])
        for each in self._series[real.imaginary_part].fields:
            self._add(each, _Claim(printed.concept, each.name, strength, (), "imag"))
        message = say(
            "{real} and {imaginary} are used as the real and the imaginary part of {name}.",
            real=real.name,
            imaginary=real.imaginary_part,
            name=printed.concept.name,
        )
        self.guesses[printed.concept.key] = Notice("guessed-result", 1, message, loss=False)

    def _result_name(self, store: Store) -> str:
        """Return NOM_RESU_MED, unless the solver ignored it, as 14.6 does beside NOM_CHAM."""
        if store.fields and not stored_as(store.result_name, self._series):
            return ""
        return store.result_name

    def _claim_lone(self, printed: Printed, own_name: str) -> None:
        stores = [store for store in printed.stores if not store.new_names]
        for result in self._study.results:
            loose = {
                each.name: each
                for each in result.fields
                if result.lone or each.name == each.stored_name
            }
            for found in stored_as(own_name, loose)[:1]:
                strength = self._strength(printed, own_name, found, stores, stores)
                claim = _Claim(printed.concept, printed.concept.name, strength, tuple(stores))
                self._add(loose[found], claim)
                return

    def _claim_renamed(self, printed: Printed) -> None:
        by_names: dict[tuple[str, str], list[Store]] = defaultdict(list)
        for store in printed.stores:
            for old, new in store.new_names.items():
                by_names[old, new.rstrip("_")].append(store)
        for (old, new), stores in by_names.items():
            strength = self._strength(printed, new, new, stores, stores)
            for result in self._study.results:
                for each in result.fields:
                    if each.stored_name.rstrip("_") == new:
                        self._add(each, _Claim(printed.concept, old, strength, tuple(stores)))

    def _strength(
        self,
        printed: Printed,
        name: str,
        found: str,
        of_field: list[Store],
        of_concept: list[Store],
    ) -> _Strength:
        """Of two stored concepts whose names start alike, the shorter has no better claim."""
        return _Strength(
            told=printed.concept.name in self._hints.concepts,
            same_name=found in (name, _shortened(name)),
            stored_field=bool(of_field),
            stored_concept=bool(of_concept),
            whole_name=found == name and not of_concept,
        )

    def _add(self, claimed: Field, claim: _Claim) -> None:
        self._claims[claimed].append(claim)
        self._claimants.add(claim.concept.key)

    def _free_numbered(self) -> list[str]:
        return [name for name in self._free_series() if is_numbered(name)]

    def _free_series(self) -> list[str]:
        return [
            name
            for name, result in self._series.items()
            if not any(self._claims.get(each) for each in result.fields)
        ]

    def _stored_by_default_name(self, concept: Concept) -> bool:
        stores = self.printed[concept.key].stores
        return any(not store.new_names and not store.result_name for store in stores)

    def _guess(self) -> None:
        """Match the one concept that is left to the one result that is left."""
        unmatched = {each.name: each for each in self.unmatched()}
        likely = self.likely_names()
        results = [each for each in self.printed.values() if each.moments and not each.lone]
        imaginary_parts = {result.imaginary_part for result in self._series.values()}
        series = [name for name in self._series if name not in imaginary_parts]
        if len(likely) == 1:
            ((name, stored),) = likely.items()
        elif (
            len(unmatched) == len(results) == len(series) == 1 and series[0] in self._free_series()
        ):
            (name,) = unmatched
            (stored,) = series
        else:
            return
        concept = unmatched[name]
        if name in self._hints.concepts or not self._may_be(concept, self._series[stored]):
            return
        self._claim(self.printed[concept.key], stored)
        message = say(
            "The source has no result {name}. {stored} is used, as it is the only possible one.",
            name=name,
            stored=stored,
        )
        self.guesses.setdefault(concept.key, Notice("guessed-result", 1, message, loss=False))

    def _may_be(self, concept: Concept, result: Result) -> bool:
        if any(stored_as(other, [result.name]) for other in self._defined):
            return False
        return result.analysis != "modal" or analysis_of(concept) in (None, "modal", "buckling")

    def _settle(self, result: Result, claimed: Field) -> None:
        """Give a field to the best claim, among those of the files that it may come from."""
        claims = self._claims.get(claimed)
        if not claims:
            return
        strongest = max(claim.strength for claim in claims)
        best = [claim for claim in claims if claim.strength == strongest]
        stores: list[Store] = []
        for claim in best:
            stores += claim.stores
        extents = tuple(extents_of(claimed, self._entries[result.mesh], stores))
        files = {extent.stores[0].file for extent in extents}
        if files:
            best = [claim for claim in best if any(each.file in files for each in claim.stores)]
        winners = {(claim.concept.key, claim.name): claim for claim in best}
        for claim in claims:
            rivals = [other for other in winners.values() if other.concept.key != claim.concept.key]
            if rivals:
                self._lost.setdefault(claim.concept.key, _rivalry(result, claim, rivals, files))
        for claim in winners.values():
            rivals = [other for other in winners.values() if other is not claim]
            copy = copy_of(claim.name, result, claimed, extents)
            if claim.part:
                copy = replace(copy, part=claim.part)
            if rivals:
                doubt = _rivalry(result, claim, rivals, files)
                copy = Copy(claim.name, result, claimed, doubt=doubt)
            self._copies[claim.concept.key].append(copy)


def _prints(store: Store, stored: Field) -> bool:
    """The solver stores internal variables twice, the second time with named components."""
    return store.fields is None or stored.name.removesuffix(NAMED_COPY) in store.fields


def _rivalry(result: Result, claim: _Claim, rivals: list[_Claim], files: set[MedFile]) -> str:
    concept = claim.concept
    if concept.line and not concept.command:
        return say(
            "line {line} may replace {name}, so the stored {name} may not be the one asked for",
            line=concept.line,
            name=concept.name,
        )
    others = sorted({(rival.concept.name, rival.concept.line) for rival in rivals})
    cause = say(
        "the result {stored} in the source may be {others}, and not the {name} of this call",
        stored=result.name,
        others=listed(_with_line(name, line) for name, line in others),
        name=claim.concept.name,
    )
    return with_unit_hint(cause, files)


def _with_line(name: str, line: int) -> str:
    if not line:
        return name
    return say("{name} (line {line})", name=name, line=line)


def _with_way_out(cause: str, concept: Concept, names: Sequence[str]) -> str:
    if not any(map(is_numbered, names)):
        return cause
    return say(
        "{cause}. Give the stored name with --concept {name}=NAME", cause=cause, name=concept.name
    )
