"""The ways out of a format's losses: values at nodes, shell faces, a field made anew."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.operations.layers import has_faces, most_sub_points
from resuport.operations.operated import entities_where
from resuport.operations.renaming import with_suffix
from resuport.planning.catalogue import remaking, stored_only
from resuport.planning.derivations import Derivation, derive, derive_from, is_scrambled, is_stranded
from resuport.planning.field_names import FieldName
from resuport.planning.fields import named
from resuport.planning.resolution import FACES, ChosenField, ChosenResult, Resolved, named_faces
from resuport.remedy import Remedy


@dataclass(frozen=True)
class Found:
    """What the advisers of one selection share, as each of them looks at all its results.

    - `gives` tells, by result, field and input, whether the field can be computed at nodes.
    - `fields` has the chosen fields, by the name that is replaced and those that replace it.
    """

    gives: dict[tuple[str, str, str], bool]
    fields: dict[tuple[str, ...], tuple[str, ...]]


@dataclass(frozen=True)
class Adviser:
    """Finds the remedies for the notices about one chosen field."""

    resolved: Resolved
    mesh: Mesh
    result: ChosenResult
    chosen: ChosenField
    found: Found

    def advised(self, notice: Notice) -> Notice:
        """The notice with its remedy, if it has one."""
        finders = {
            "averaged": self._values_at_nodes,
            "unheld-location": self._values_at_nodes,
            "sub-points": self._one_sub_point,
            "scrambled": self._made_anew,
        }
        if notice.remedy is not None or notice.kind not in finders:
            return notice
        return replace(notice, remedy=finders[notice.kind]())

    @property
    def _source(self) -> Field:
        """The stored field, at its last step alone: a remedy needs no more than a sample."""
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
        layered = [patch for patch in self._source.layouts() if patch.sub_points > 1]
        if any(has_faces(patch) for patch in layered):
            return Remedy(label=say("Write the top and bottom faces"), sub_point="faces")
        return Remedy(label=say("Write the first sub-point"), sub_point=1)

    def _made_anew(self) -> Remedy | None:
        selection = self.resolved.selection
        entry = self.resolved.entry
        result = replace(self.result.result, fields=self._all_fields)
        if self.chosen.request or entry is None:
            return None
        way = remaking(self.chosen.field, result, entry)
        if way is None:
            return None
        return Remedy(
            label=say("Make {field} anew from {source}", field=way.name, source=way.source.name),
            compute=(*selection.compute, way.name),
            sub_point=selection.sub_point or "faces",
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
        if self._must_keep_all_fields():
            if not to_compute:
                return None
            return Remedy(label=say("Add {field} at nodes", field=own.name), compute=compute)
        return Remedy(
            label=say("Write {field} at nodes instead", field=own.name),
            compute=compute or None,
            fields=self._fields_with(names),
            components=self._components_of(nodal) or None,
        )

    def _obtainable(self, names: list[str]) -> dict[str, bool]:
        """The nodal fields that can be had, each with whether it must be computed.

        A name is chosen for all results at once, so it must hold in each with the present field.
        """
        results = [
            result
            for result in self.resolved.catalogue.results
            if any(each.name == self.chosen.field.name for each in result.fields)
        ]
        needs_computing = {}
        for name in names:
            if all(self._has(result, name) for result in results):
                needs_computing[name] = False
            elif all(self._gives(result, name) for result in results):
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
        by_name = {each.name: each for each in result.fields}
        if name not in by_name:
            return False
        request = self.resolved.catalogue.requests.get((result.name, name))
        if request is not None:
            return self._is_possible(request.way)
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
        cells[entities_where(self._source, lambda patch: True)] = True
        return not (lacking & self.mesh.nodes_of(cells)).any()

    def _gives(self, result: Result, name: str) -> bool:
        """Whether the field can be computed in the result."""
        key = (result.name, name, self._named_input)
        if key not in self.found.gives:
            way = self._way(stored_only(result), name)
            self.found.gives[key] = way is not None and way.is_averaged and self._is_possible(way)
        return self.found.gives[key]

    def _is_possible(self, way: Derivation) -> bool:
        if is_stranded(way):
            return False
        from resuport.planning.computing import impossibility

        return impossibility(way, way.components(), self.mesh, self.resolved.selection.part) is None

    def _way(self, result: Result, name: str) -> Derivation | None:
        if not self._named_input:
            return derive(name, result.fields, plane=self.mesh.is_plane)
        for source in named(self._named_input, result.fields):
            with suppress(SelectionError):
                return derive_from(name, source, plane=self.mesh.is_plane)
        return None

    def _must_keep_all_fields(self) -> bool:
        """Naming the fields would have a scrambled one written, or hide that one cannot be read."""
        kinds = {notice.kind for notice in self.resolved.findings.notices}
        if self.resolved.selection.fields is None and "unreadable-field" in kinds:
            return True
        chosen = [each for result in self.resolved.chosen for each in result.fields]
        return any(
            not (each.request or each.by_name) and is_scrambled(each.field) for each in chosen
        )

    def _fields_with(self, names: list[str]) -> tuple[str, ...]:
        """The chosen fields, with these in place of the present one.

        What a `*` found and could not make stays out: once named, it would be refused.
        """
        key = (self.chosen.field.name, *names)
        if key in self.found.fields:
            return self.found.fields[key]
        fields = []
        for result in self.resolved.chosen:
            for each in result.fields:
                face = self._lone_face(each.field)
                if each.field.name == self.chosen.field.name:
                    fields += [name + face for name in names]
                elif each.request is None or self._is_possible(each.request.way):
                    fields.append(each.field.name + face)
        self.found.fields[key] = tuple(dict.fromkeys(fields))
        return self.found.fields[key]

    def _lone_face(self, field: Field) -> str:
        """The ending of the one face that the user named; empty if both are wanted."""
        faces = named_faces(self.resolved.selection, field)
        if self.resolved.selection.sub_point == "faces" and len(faces) == 1:
            return next(iter(faces))
        return ""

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
