"""Hints for the error about a field or a component that could be computed or chosen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from resuport.messages import say
from resuport.model.field import Field
from resuport.model.result import Result
from resuport.model.study import MeshEntry
from resuport.planning.compute.computable import computable_fields
from resuport.planning.compute.derivations import Derivation, derive
from resuport.planning.resolve.catalogue import stored_only
from resuport.planning.resolve.fields import Hint, all_fields, named
from resuport.planning.resolve.lookup import matches
from resuport.quoting import flag_words, shell_line
from resuport.remedy import Remedy
from resuport.selection.selection import Selection
from resuport.selection.value_types import join_list


@dataclass(frozen=True)
class UnknownNameHints:
    """Finds the option that would give a field or a component. `results` are the catalogue's."""

    results: Sequence[Result]
    entry: MeshEntry
    selection: Selection

    def for_field(self, name: str) -> Hint | None:
        """A hint if a field of this name can be computed, or if it is a component's name."""
        derivation = self._derivation_of(name)
        if derivation is not None:
            return self._to_compute(derivation, fields=None)
        for field in all_fields(self.results):
            if name.upper() in field.components:
                return self._to_component(name, field.name, self.selection.compute)
        for derivation in self._derivations_for_component(""):
            if name.upper() in derivation.components():
                return self._to_component(
                    name, derivation.name, (*self.selection.compute, derivation.name)
                )
        return None

    def _to_component(self, typed: str, field_name: str, compute: Sequence[str]) -> Hint:
        component = typed.upper()
        others = [name for name in self.selection.fields or () if name != typed]
        remedy = Remedy(
            label=say("Choose {component} of {field}", component=component, field=field_name),
            compute=tuple(compute) or None,
            fields=tuple(dict.fromkeys([*others, field_name])),
            components=(*self.selection.components, f"{field_name}:{component}"),
        )
        return Hint(say("It is a component of {field}", field=field_name), remedy)

    def for_component(self, token: str) -> Hint | None:
        """A hint if `DX` or `DEPL:DX` lies in a field that is not chosen, or could be computed."""
        field_name, _, name = token.rpartition(":")
        fields = all_fields(self.results)
        if field_name:
            fields = named(field_name, fields)
        holders = [field for field in fields if matches(name, field.components)]
        if holders:
            return self._to_choose(holders[0])
        for derivation in self._derivations_for_component(field_name):
            if matches(name, derivation.components()):
                return self._to_compute(derivation, self._chosen_with(derivation.name))
        return None

    def _derivations_for_component(self, field_name: str) -> list[Derivation]:
        if field_name:
            return list(filter(None, [self._derivation_of(field_name)]))
        derivations = []
        for result in self.results:
            derivations += computable_fields(stored_only(result), plane=self.entry.mesh.is_plane)
        return [
            derivation
            for derivation in derivations
            if derivation.formula != "same" and self._suits_mesh(derivation)
        ]

    def _derivation_of(self, name: str) -> Derivation | None:
        for result in self.results:
            derivation = derive(name, stored_only(result).fields, plane=self.entry.mesh.is_plane)
            if derivation is not None and self._suits_mesh(derivation):
                return derivation
        return None

    def _suits_mesh(self, derivation: Derivation) -> bool:
        return derivation.location == derivation.source.location or not self.entry.placeholder

    def _chosen_with(self, name: str) -> tuple[str, ...] | None:
        if self.selection.fields is None:
            return None
        return (*self.selection.fields, name)

    def _to_choose(self, holder: Field) -> Hint | None:
        chosen = self.selection.fields
        if chosen is None or any(named(name, [holder]) for name in chosen):
            return None
        message = say("It is in {field}, which is not chosen", field=holder.name)
        label = say("Choose {field} too", field=holder.name)
        return Hint(message, Remedy(label=label, fields=self._chosen_with(holder.name)))

    def _to_compute(self, derivation: Derivation, fields: tuple[str, ...] | None) -> Hint:
        message = say(
            "It is not stored, but can be computed from {source}: add {flags}",
            source=derivation.source.name,
            flags=shell_line(flag_words("--compute", join_list([derivation.name]))),
        )
        remedy = Remedy(
            label=say("Compute {name}", name=derivation.name),
            compute=(*self.selection.compute, derivation.name),
            fields=fields,
        )
        return Hint(message, remedy)
