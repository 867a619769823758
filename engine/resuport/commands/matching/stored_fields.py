"""Decide which fields of the source belong to which concept of the command file.

The study's own MED calls decide, or else the names do. A field that two concepts could have
written is given to neither.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from resuport.commands.language.calls import Call, MedBlock, MedFile, UserHints
from resuport.commands.language.glossary import NAMED_COPY
from resuport.commands.language.result_origin import analysis_of
from resuport.commands.matching.printed_concepts import PrintedConcept, printed_concepts
from resuport.commands.matching.stored_coverage import (
    StoredCopy,
    copy_of,
    coverages_of,
    with_unit_hint,
)
from resuport.commands.script.values import Concept, ConceptKey
from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.planning.resolve.lookup import matches
from resuport.quoting import shell_line
from resuport.selection.selection import Part

_NUMBERED = re.compile(r"0[0-9a-f]{7}")


class _Score(NamedTuple):
    """How well a concept fits a stored field. Each attribute outweighs all that follow it."""

    told: bool
    same_name: bool
    stored_field: bool
    stored_concept: bool
    whole_name: bool


@dataclass(frozen=True)
class _Candidate:
    concept: Concept
    name: str
    score: _Score
    med_blocks: tuple[MedBlock, ...]
    part: Part | None = None


def stored_as(concept: str, known: Collection[str]) -> list[str]:
    """Return the names among `known` under which a concept may be stored."""
    return matches(concept, known) or matches(_shortened(concept), known)


def is_numbered(name: str) -> bool:
    """Whether a stored name is a number that the solver gave, such as 0000001c."""
    return bool(_NUMBERED.fullmatch(name))


def _shortened(name: str) -> str:
    """Return a name as the solver stores it: eight characters, without the padding."""
    return name[:8].rstrip("_")


class StoredFields:
    """The stored fields of each concept that some calls print.

    `guesses` has a notice for each concept whose match is a guess.
    """

    def __init__(self, study: Study, calls: Sequence[Call], hints: UserHints) -> None:
        self.printed = printed_concepts(calls, hints)
        self.guesses: dict[ConceptKey, Notice] = {}
        self._study = study
        self._hints = hints
        self._defined: frozenset[str] = next((call.defined for call in calls), frozenset())
        self._entries = {entry.name: entry for entry in study.meshes}
        self._series = {result.name: result for result in study.results if not result.lone}
        self._candidates: dict[Field, list[_Candidate]] = defaultdict(list)
        self._matched_keys: set[ConceptKey] = set()
        self._copies: dict[ConceptKey, list[StoredCopy]] = defaultdict(list)
        self._ambiguous: dict[ConceptKey, str] = {}
        for printed in self.printed.values():
            self._add_candidates(
                printed, hints.concepts.get(printed.concept.name, printed.concept.name)
            )
        self._guess()
        for result in study.results:
            for each in result.fields:
                self._assign(result, each)

    def copies_of(self, concept: Concept) -> list[StoredCopy]:
        """Return the stored fields of a concept; none if the source lacks it."""
        copies = self._copies.get(concept.key, [])
        if not copies and concept.key in self._ambiguous:
            raise SelectionError(self._ambiguous[concept.key])
        return copies

    def entry_of(self, copy: StoredCopy) -> MeshEntry:
        """Return the mesh of a copy."""
        return self._entries[copy.result.mesh]

    def unmatched(self) -> list[Concept]:
        """Return the printed results that the source lacks, in the order of the study."""
        results = [each for each in self.printed.values() if each.positions and not each.lone]
        concepts = [each.concept for each in results if each.concept.key not in self._matched_keys]
        return sorted(concepts, key=lambda concept: concept.position)

    def likely_names(self) -> dict[str, str]:
        """Propose a numbered result for each concept. The solver numbers them in order."""
        numbered = sorted(self._free_numbered())
        concepts = [each for each in self.unmatched() if self._stored_by_default_name(each)]
        if len(numbered) != len(concepts):
            return {}
        return {concept.name: name for concept, name in zip(concepts, numbered, strict=True)}

    def missing_error(self, concept: Concept, lone: bool) -> SelectionError:
        """Return the error for a concept that the source lacks."""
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
            return SelectionError(_with_advice(cause, concept, fields))
        cause = say(
            "the source has no result {name}; it has {names}",
            name=name,
            names=listed(self._series) or say("none"),
        )
        likely = self.likely_names().get(concept.name)
        if likely is None:
            return SelectionError(_with_advice(cause, concept, self._free_numbered()))
        message = say(
            "{cause}. Give the stored name. From the order of the results, it is probably {flag}",
            cause=cause,
            flag=shell_line(["--concept", f"{concept.name}={likely}"]),
        )
        return SelectionError(message)

    def _add_candidates(self, printed: PrintedConcept, own_name: str) -> None:
        self._add_renamed_candidates(printed)
        if printed.lone:
            self._add_lone_candidates(printed, own_name)
            return
        by_name: dict[str, list[MedBlock]] = {own_name: []}
        for med_block in printed.med_blocks:
            if not med_block.new_names:
                by_name.setdefault(self._result_name(med_block) or own_name, []).append(med_block)
        for name, med_blocks in by_name.items():
            for found in stored_as(name, self._series)[:1]:
                for each in self._series[found].fields:
                    own = [med_block for med_block in med_blocks if _prints(med_block, each)]
                    score = self._score(printed, name, found, own, med_blocks)
                    self._add(each, _Candidate(printed.concept, each.name, score, tuple(own)))
                if not printed.med_blocks:
                    self._add_imaginary_part(printed, name, self._series[found])

    def _add_imaginary_part(self, printed: PrintedConcept, name: str, real: Result) -> None:
        """Add the result that is named as the imaginary part of `real`."""
        if real.imaginary_part is None or analysis_of(printed.concept) in ("static", "transient"):
            return
        score = self._score(printed, name, real.imaginary_part, [], [])
        for each in self._series[real.imaginary_part].fields:
            self._add(each, _Candidate(printed.concept, each.name, score, (), "imag"))
        message = say(
            "{real} and {imaginary} are used as the real and the imaginary part of {name}.",
            real=real.name,
            imaginary=real.imaginary_part,
            name=printed.concept.name,
        )
        self.guesses[printed.concept.key] = Notice("guessed-result", 1, message, loss=False)

    def _result_name(self, med_block: MedBlock) -> str:
        """Return NOM_RESU_MED, unless the solver ignored it, as 14.6 does beside NOM_CHAM."""
        if med_block.fields and not stored_as(med_block.result_name, self._series):
            return ""
        return med_block.result_name

    def _add_lone_candidates(self, printed: PrintedConcept, own_name: str) -> None:
        med_blocks = [med_block for med_block in printed.med_blocks if not med_block.new_names]
        for result in self._study.results:
            loose = {
                each.name: each
                for each in result.fields
                if result.lone or each.name == each.stored_name
            }
            for found in stored_as(own_name, loose)[:1]:
                score = self._score(printed, own_name, found, med_blocks, med_blocks)
                candidate = _Candidate(
                    printed.concept, printed.concept.name, score, tuple(med_blocks)
                )
                self._add(loose[found], candidate)
                return

    def _add_renamed_candidates(self, printed: PrintedConcept) -> None:
        by_names: dict[tuple[str, str], list[MedBlock]] = defaultdict(list)
        for med_block in printed.med_blocks:
            for old, new in med_block.new_names.items():
                by_names[old, new.rstrip("_")].append(med_block)
        for (old, new), med_blocks in by_names.items():
            score = self._score(printed, new, new, med_blocks, med_blocks)
            for result in self._study.results:
                for each in result.fields:
                    if each.stored_name.rstrip("_") == new:
                        self._add(each, _Candidate(printed.concept, old, score, tuple(med_blocks)))

    def _score(
        self,
        printed: PrintedConcept,
        name: str,
        found: str,
        of_field: list[MedBlock],
        of_concept: list[MedBlock],
    ) -> _Score:
        """Score a match. A whole name counts only for a concept that no MED call stores."""
        return _Score(
            told=printed.concept.name in self._hints.concepts,
            same_name=found in (name, _shortened(name)),
            stored_field=bool(of_field),
            stored_concept=bool(of_concept),
            whole_name=found == name and not of_concept,
        )

    def _add(self, stored: Field, candidate: _Candidate) -> None:
        self._candidates[stored].append(candidate)
        self._matched_keys.add(candidate.concept.key)

    def _free_numbered(self) -> list[str]:
        return [name for name in self._free_series() if is_numbered(name)]

    def _free_series(self) -> list[str]:
        return [
            name
            for name, result in self._series.items()
            if not any(self._candidates.get(each) for each in result.fields)
        ]

    def _stored_by_default_name(self, concept: Concept) -> bool:
        med_blocks = self.printed[concept.key].med_blocks
        return any(
            not med_block.new_names and not med_block.result_name for med_block in med_blocks
        )

    def _guess(self) -> None:
        """If one concept and one result are left, match them."""
        unmatched = {each.name: each for each in self.unmatched()}
        likely = self.likely_names()
        results = [each for each in self.printed.values() if each.positions and not each.lone]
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
        self._add_candidates(self.printed[concept.key], stored)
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

    def _assign(self, result: Result, stored: Field) -> None:
        """Give a field to its best candidate. Record a doubt if several are equally good."""
        candidates = self._candidates.get(stored)
        if not candidates:
            return
        best_score = max(candidate.score for candidate in candidates)
        best = [candidate for candidate in candidates if candidate.score == best_score]
        med_blocks: list[MedBlock] = []
        for candidate in best:
            med_blocks += candidate.med_blocks
        coverages = tuple(coverages_of(stored, self._entries[result.mesh], med_blocks))
        files = {coverage.med_blocks[0].file for coverage in coverages}
        if files:
            best = [
                candidate
                for candidate in best
                if any(each.file in files for each in candidate.med_blocks)
            ]
        winners = {(candidate.concept.key, candidate.name): candidate for candidate in best}
        for candidate in candidates:
            competitors = [
                other for other in winners.values() if other.concept.key != candidate.concept.key
            ]
            if competitors:
                self._ambiguous.setdefault(
                    candidate.concept.key, _ambiguity(result, candidate, competitors, files)
                )
        for candidate in winners.values():
            competitors = [other for other in winners.values() if other is not candidate]
            copy = copy_of(candidate.name, result, stored, coverages)
            if candidate.part:
                copy = replace(copy, part=candidate.part)
            if competitors:
                doubt = _ambiguity(result, candidate, competitors, files)
                copy = StoredCopy(candidate.name, result, stored, doubt=doubt)
            self._copies[candidate.concept.key].append(copy)


def _prints(med_block: MedBlock, stored: Field) -> bool:
    """Whether a block stores a field. Internal variables come with a copy that has names."""
    return med_block.fields is None or stored.name.removesuffix(NAMED_COPY) in med_block.fields


def _ambiguity(
    result: Result, candidate: _Candidate, competitors: list[_Candidate], files: set[MedFile]
) -> str:
    concept = candidate.concept
    if concept.line and not concept.command:
        return say(
            "line {line} may replace {name}, so the stored {name} may not be the one asked for",
            line=concept.line,
            name=concept.name,
        )
    others = sorted(
        {(competitor.concept.name, competitor.concept.line) for competitor in competitors}
    )
    cause = say(
        "the result {stored} in the source may be {others}, and not the {name} of this call",
        stored=result.name,
        others=listed(_with_line(name, line) for name, line in others),
        name=candidate.concept.name,
    )
    return with_unit_hint(cause, files)


def _with_line(name: str, line: int) -> str:
    if not line:
        return name
    return say("{name} (line {line})", name=name, line=line)


def _with_advice(cause: str, concept: Concept, names: Sequence[str]) -> str:
    if not any(map(is_numbered, names)):
        return cause
    return say(
        "{cause}. Give the stored name with --concept {name}=NAME", cause=cause, name=concept.name
    )
