"""What the fields of a file share: the meshes they lie on, profiles and localisations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple
from zlib import crc32

import numpy as np

from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import Container, Node, decoded_name
from resuport.formats.med.reading.localisations import Localisation, read_localisation
from resuport.formats.med.reading.structural_elements import type_key_of, with_section
from resuport.formats.med.tables import MED_TO_TYPE, NO_PROFILE, StepKey
from resuport.messages import say
from resuport.model.arrays import Indices
from resuport.model.cells import CellType
from resuport.model.field import GaussRule


class FieldMesh(NamedTuple):
    """A mesh that fields can lie on.

    `spans` gives the positions of the entities for each key that a field can use, such as `NOE`,
    `MAI.HE8`, `FAC.QU4` or `STR.SP_SHELLQU4`. `other_states` are the steps at which its cells
    differ from those that were read. `models` are its structural models, by key.
    """

    spans: Mapping[str, range]
    other_states: frozenset[StepKey] = frozenset()
    models: Mapping[str, Node] = {}

    @property
    def layered_types(self) -> frozenset[CellType]:
        """The types of cell that have structural elements."""
        return frozenset(MED_TO_TYPE[type_key_of(key) or ""] for key in self.models)


@dataclass(frozen=True, eq=False)
class Support:
    """Ascending positions in a mesh. `rows` gives their stored rows, if those are not in order."""

    entities: Indices
    rows: Indices | None = None


class Supports:
    """Reads each profile and localisation once, so that steps share the same array objects."""

    def __init__(self, container: Container, field_meshes: Mapping[str, FieldMesh]) -> None:
        self.field_meshes = field_meshes
        self._container = container
        self._profile_paths = self._paths_in("PROFILS")
        self._localisation_paths = self._paths_in("GAUSS")
        self._supports: dict[tuple[range, str], Support] = {}
        self._entities_by_checksum: dict[int, Indices] = {}
        self._localisations: dict[tuple[str, CellType], Localisation | None] = {}
        self._rules: dict[tuple[Localisation, int], GaussRule | None] = {}
        self._section_rules: dict[tuple[str, Node], GaussRule] = {}

    def _paths_in(self, name: str) -> dict[str, tuple[bytes, ...]]:
        group = self._container.root.get(name)
        if group is None:
            return {}
        return {decoded_name(key): (*group.keys, key) for key in group.members}

    def support(self, holder: Node, entity_key: str, span: range, profile: str) -> Support:
        """The entities of a span that a profile names. `holder` is the group that uses it."""
        if profile == NO_PROFILE:
            profile = ""
        if (span, profile) not in self._supports:
            if profile:
                support = self._read_profile(holder, entity_key, span, profile)
            else:
                support = Support(np.arange(span.start, span.stop, dtype=np.int32))
            self._supports[span, profile] = support
        return self._supports[span, profile]

    def _read_profile(self, holder: Node, entity_key: str, span: range, name: str) -> Support:
        if name not in self._profile_paths:
            raise holder.error(say("the profile {name} is not in the file", name=name))
        stored = self._container.at(self._profile_paths[name]).need("PFL")
        numbers = datasets.integers(stored).values().astype(np.int64)
        rows = None
        if not (np.diff(numbers) > 0).all():
            rows = np.argsort(numbers)
            numbers = numbers[rows]
        inside = len(numbers) > 0 and numbers[0] >= 1 and numbers[-1] <= len(span)
        if not inside or not np.diff(numbers).all():
            cause = say(
                "the profile repeats a number or has one outside 1 to {count:,}, the size of {key}",
                count=len(span),
                key=entity_key,
            )
            raise stored.error(cause)
        return Support(self._shared((numbers + (span.start - 1)).astype(np.int32)), rows)

    def _shared(self, entities: Indices) -> Indices:
        """An equal array that was already read, or this one. Some programs repeat profiles."""
        held = self._entities_by_checksum.setdefault(crc32(entities.data), entities)
        if np.array_equal(held, entities):
            return held
        return entities

    def localisation(self, name: str, cell_type: CellType) -> Localisation | None:
        """The localisation of that name, if the file has one that suits the type."""
        if name not in self._localisation_paths:
            return None
        if (name, cell_type) not in self._localisations:
            node = self._container.at(self._localisation_paths[name])
            self._localisations[name, cell_type] = read_localisation(node, cell_type)
        return self._localisations[name, cell_type]

    def rule(
        self, name: str, cell_type: CellType, points: int, sub_points: int
    ) -> GaussRule | None:
        """The rule of a localisation, if it has that many points."""
        localisation = self.localisation(name, cell_type)
        if localisation is None:
            return None
        if (localisation, sub_points) not in self._rules:
            self._rules[localisation, sub_points] = localisation.rule(sub_points)
        rule = self._rules[localisation, sub_points]
        if rule is None or len(rule.weights) != points:
            return None
        return rule

    def section_rule(self, rule: GaussRule, name: str, model: Node, span: range) -> GaussRule:
        """The rule of the localisation of that name, with the sections of a structural model."""
        if (name, model) not in self._section_rules:
            localisation = self._container.at(self._localisation_paths[name])
            self._section_rules[name, model] = with_section(rule, localisation, model, span)
        return self._section_rules[name, model]
