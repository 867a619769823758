"""Remedies for a format's losses: values at nodes, shell faces, or a recomputed field."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.operations.patches import entities_of
from resuport.operations.renaming import with_suffix
from resuport.operations.sub_points.layers import most_sub_points, usual_sub_point
from resuport.planning.compute.derivations import (
    Derivation,
    SourceIndex,
    cannot_reach_nodes,
    derive,
    derive_from,
    is_scrambled,
    is_suspect,
)
from resuport.planning.compute.field_names import FieldName
from resuport.planning.resolve.catalogue import recomputation_of, stored_only
from resuport.planning.resolve.chosen import ChosenField, ChosenResult
from resuport.planning.resolve.fields import named
from resuport.planning.resolve.resolution import FACES, ResolvedSelection, named_faces
from resuport.remedy import Remedy


class RemedyContext:
    """Lookups that the remedies of one selection share. Each is done once for all the fields."""

    def __init__(self, resolved: ResolvedSelection, mesh: Mesh) -> None:
        self._resolved = resolved
        self._mesh = mesh
        self._gives: dict[tuple[str, str, str], bool] = {}
        self._sources: dict[Result, SourceIndex] = {}
        self._fields: dict[tuple[str, ...], tuple[str, ...]] = {}

    @cached_property
    def fields_of(self) -> dict[Result, dict[str, Field]]:
        """The stored and computed fields of each result, by name."""
        results = self._resolved.catalogue.results
        return {result: {field.name: field for field in result.fields} for result in results}

    def gives(self, result: Result, name: str, source_name: str) -> bool:
        """Whether a field can be computed at nodes in a result. The input's name may be empty."""
        key = (result.name, name, source_name)
        if key not in self._gives:
            derivation = self._derivation(result, name, source_name)
            self._gives[key] = (
                derivation is not None and derivation.is_averaged and self.is_possible(derivation)
            )
        return self._gives[key]

    def _derivation(self, result: Result, name: str, source_name: str) -> Derivation | None:
        plane = self._mesh.is_plane
        if not source_name:
            if result not in self._sources:
                self._sources[result] = SourceIndex(stored_only(result).fields)
            return derive(name, self._sources[result].of(name), plane=plane)
        for source in named(source_name, stored_only(result).fields):
            with suppress(SelectionError):
                return derive_from(name, source, plane=plane)
        return None

    def is_possible(self, derivation: Derivation) -> bool:
        """Whether the field could be computed if the user asked for it by name."""
        if cannot_reach_nodes(derivation) or is_suspect(derivation):
            return False
        from resuport.planning.compute.computing import computation_error

        part = self._resolved.selection.part
        return computation_error(derivation, derivation.components(), self._mesh, part) is None

    @cached_property
    def must_keep_all_fields(self) -> bool:
        """Whether listing the fields in a remedy would write a scrambled one, or hide a loss."""
        kinds = {notice.kind for notice in self._resolved.diagnostics.notices}
        if self._resolved.selection.fields is None and "unreadable-field" in kinds:
            return True
        chosen = [each for result in self._resolved.chosen for each in result.fields]
        return self._hides_unconverted_field() or any(
            not (each.request or each.by_name) and is_scrambled(each.field) for each in chosen
        )

    def _hides_unconverted_field(self) -> bool:
        """Whether a chosen field is left out as it cannot be converted. Naming it writes it."""
        if self._resolved.conversion is None:
            return False
        from resuport.planning.stages.converting import FieldConverter

        return any(
            not each.by_name and FieldConverter(self._resolved, result.result, each).obstacles()
            for result in self._resolved.chosen
            for each in result.fields
        )

    def fields_with(self, replaced: str, names: list[str]) -> tuple[str, ...]:
        """The names of the chosen fields, with some in place of one."""
        key = (replaced, *names)
        if key not in self._fields:
            fields = []
            for name, face, is_kept in self._chosen:
                if name == replaced:
                    fields += [each + face for each in names]
                elif is_kept:
                    fields.append(name + face)
            self._fields[key] = tuple(dict.fromkeys(fields))
        return self._fields[key]

    @cached_property
    def _chosen(self) -> list[tuple[str, str, bool]]:
        """The name and the lone face of each chosen field, and whether it may be named.

        A field that a `*` matched but cannot be computed must not be named: that would be an error.
        """
        chosen = [each for result in self._resolved.chosen for each in result.fields]
        return [
            (
                each.field.name,
                self._lone_face(each.field),
                each.request is None or self.is_possible(each.request.derivation),
            )
            for each in chosen
        ]

    def _lone_face(self, field: Field) -> str:
        """The ending of the one face that the user named; empty if both are wanted."""
        selection = self._resolved.selection
        if selection.sub_point != "faces":
            return ""
        faces = named_faces(selection, field)
        return next(iter(faces)) if len(faces) == 1 else ""


@dataclass(frozen=True)
class RemedyFinder:
    """Finds the remedies for the notices about one chosen field."""

    resolved: ResolvedSelection
    mesh: Mesh
    result: ChosenResult
    chosen: ChosenField
    context: RemedyContext

    def with_remedy(self, notice: Notice) -> Notice:
        """The notice with its remedy, if it has one."""
        finders = {
            "averaged": self._values_at_nodes,
            "unheld-location": self._values_at_nodes,
            "sub-points": self._one_sub_point,
            "scrambled": self._recomputation,
            "suspect-input": self._input_named,
        }
        if notice.remedy is not None or notice.kind not in finders:
            return notice
        return replace(notice, remedy=finders[notice.kind]())

    @property
    def _source(self) -> Field:
        """The stored field at its last step only, which is enough to choose a remedy."""
        field = self.chosen.source
        return replace(field, steps=field.steps[-1:])

    @property
    def _all_fields(self) -> tuple[Field, ...]:
        """The stored and computed fields of the result, chosen or not."""
        results = self.resolved.catalogue.results
        return next(each.fields for each in results if each.name == self.result.result.name)

    def _one_sub_point(self) -> Remedy | None:
        if self.resolved.selection.sub_point is not None:
            return None
        if usual_sub_point(self._chosen_sources) == "faces":
            return Remedy(label=say("Write the top and bottom faces"), sub_point="faces")
        return Remedy(label=say("Write the maximum over each section"), sub_point="max")

    @property
    def _chosen_sources(self) -> list[Field]:
        """The stored inputs of all the chosen fields. They share one choice of sub-point."""
        return [each.source for result in self.resolved.chosen for each in result.fields]

    def _recomputation(self) -> Remedy | None:
        selection = self.resolved.selection
        entry = self.resolved.entry
        result = replace(self.result.result, fields=self._all_fields)
        if self.chosen.request or entry is None:
            return None
        derivation = recomputation_of(self.chosen.field, result, entry)
        if derivation is None:
            return None
        return Remedy(
            label=say(
                "Recompute {field} from {source}",
                field=derivation.name,
                source=derivation.source.name,
            ),
            compute=(*selection.compute, derivation.name),
            sub_point=selection.sub_point
            or usual_sub_point([derivation.source, *self._chosen_sources]),
        )

    def _input_named(self) -> Remedy:
        name = self.chosen.field.name
        source = self.chosen.source.name
        words = self.resolved.selection.compute
        others = [word for word in words if word.strip().upper() != name.upper()]
        return Remedy(
            label=say("Compute {field} from {source} anyway", field=name, source=source),
            compute=(*others, f"{name}={source}"),
        )

    def _values_at_nodes(self) -> Remedy | None:
        """The field at nodes in place of the one on cells, with von Mises if it is a stress."""
        own = self.chosen.field
        if own.location == "cells" or self.mesh.placeholder:
            return None
        if self.chosen.narrowed and any(each.startswith("VECT_") for each in own.components):
            return None
        own_name = FieldName.of(own)
        nodal = own_name.spelt(own_name.stem, "NOEU")
        wanted = [nodal]
        if "SIXX" in own.components and not self.chosen.narrowed:
            wanted.append(own_name.spelt("SIEQ", "NOEU"))
        needs_computing = self._obtainable(wanted)
        if nodal not in needs_computing:
            return None

        names = list(needs_computing)
        to_compute = [name for name in names if needs_computing[name]]
        compute = (*self.resolved.selection.compute, *map(self._with_input, to_compute))
        if self.context.must_keep_all_fields:
            if not to_compute:
                return None
            return Remedy(label=say("Add {field} at nodes", field=own.name), compute=compute)
        return Remedy(
            label=say("Write {field} at nodes instead", field=own.name),
            compute=compute or None,
            fields=self.context.fields_with(own.name, names),
            components=self._components_of(nodal) or None,
        )

    def _obtainable(self, names: list[str]) -> dict[str, bool]:
        """The nodal fields that can be had, each with whether it must be computed.

        A name is chosen for all results at once, so it must hold in each with the present field.
        """
        own = self.chosen.field.name
        results = [result for result, fields in self.context.fields_of.items() if own in fields]
        needs_computing = {}
        for name in names:
            if all(self._has(result, name) for result in results):
                needs_computing[name] = False
            elif all(self.context.gives(result, name, self._named_input) for result in results):
                needs_computing[name] = True
        return needs_computing

    @property
    def _named_input(self) -> str:
        """The input that the user named for the present field; empty if none."""
        for word in self.resolved.selection.compute:
            name, _, source = word.partition("=")
            if source and name.strip().upper() == self.chosen.field.name.upper():
                return source.strip()
        return ""

    def _with_input(self, name: str) -> str:
        if self._named_input:
            return f"{name}={self._named_input}"
        return name

    def _has(self, result: Result, name: str) -> bool:
        """Whether the result has this nodal field already, and as fully as the one on cells."""
        by_name = self.context.fields_of[result]
        if name not in by_name:
            return False
        request = self.resolved.catalogue.requests.get((result.name, name))
        if request is not None:
            return self.context.is_possible(request.derivation)
        if self._named_input or most_sub_points(self._source) > 1:
            return False
        own = by_name[self.chosen.field.name]
        nodal = by_name[name]
        components = {each for each in own.components if not each.startswith("VECT_")}
        if FieldName.of(own).stem != FieldName.of(nodal).stem:
            components = {"VMIS"}
        if not set(own.steps) <= set(nodal.steps) or not components <= set(nodal.components):
            return False
        return self._covers(nodal)

    def _covers(self, nodal: Field) -> bool:
        """Whether a stored field, at its last step, lies on all the nodes of the present one."""
        lacking = np.ones(self.mesh.node_count, bool)
        for patch in nodal.patches(nodal.steps[-1]):
            lacking[patch.entities] = False
        if not lacking.any():
            return True
        cells = np.zeros(self.mesh.cell_count, bool)
        cells[entities_of(self._source)] = True
        return not (lacking & self.mesh.nodes_of(cells)).any()

    def _components_of(self, nodal: str) -> tuple[str, ...]:
        """The chosen components, with those of the present field given to the nodal one."""
        faces = [with_suffix(self.chosen.field, ending) for ending in ("", *FACES)]
        tokens = []
        for token in self.resolved.selection.components:
            field_name, _, component = token.rpartition(":")
            if field_name and named(field_name, faces):
                tokens.append(f"{nodal}:{component}")
            else:
                tokens.append(token)
        return tuple(dict.fromkeys(tokens))
