"""The fields and the components that a path, a wall, a total or another mesh takes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from resuport.errors import UsageError
from resuport.messages import joined, listed, say, say_count
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import MeshEntry
from resuport.operations.pointwise.complex_values import complex_part
from resuport.operations.sub_points.layers import most_sub_points
from resuport.operations.subsets.components import with_components
from resuport.planning.compute.derivations import Derivation, derive
from resuport.planning.compute.field_names import FieldName
from resuport.planning.resolve.catalogue import (
    Catalogue,
    ComputeRequest,
    lazy_computed_field,
)
from resuport.planning.resolve.chosen import ChosenField, ChosenResult
from resuport.planning.resolve.fields import all_fields, choose_components, named
from resuport.planning.resolve.linearity import holds_extremes
from resuport.planning.resolve.lookup import Diagnostics
from resuport.sampling.interpolation import Interpolation
from resuport.sampling.sampling import Sampling, cylindrical_name, is_nodal_force
from resuport.sampling.total import Total
from resuport.sampling.wall import Wall
from resuport.selection.selection import Selection

_EXCLUSIVE = ("path", "total", "onto", "deform")


def sampling_kind(selection: Selection) -> type[Sampling]:
    """The kind of sampling that a selection asks for."""
    if selection.linearise:
        return Wall
    return Interpolation if selection.total is None else Total


def _refuse_contradictions(selection: Selection) -> None:
    given = [name for name in _EXCLUSIVE if getattr(selection, name) is not None]
    if len(given) > 1:
        message = say(
            "{first} and {second} exclude each other", first=f"--{given[0]}", second=f"--{given[1]}"
        )
        raise UsageError(message, given[1])
    if selection.linearise and selection.path is None:
        message = say("--linearise needs --path, from one face of the wall to the other")
        raise UsageError(message, "linearise")


def without_sampled_endings(selection: Selection, fields: Sequence[Field]) -> Selection:
    """A field may be asked for under the name that it gets, such as `REAC_NODA_TOTAL`."""
    ending = sampling_kind(selection).ending

    def plain(name: str) -> str:
        if not ending or named(name, fields):
            return name
        return re.sub(rf"{ending}(?=_|$)", "", name, flags=re.IGNORECASE)

    tokens = [token.rpartition(":") for token in selection.components]
    components = [plain(field_name) + colon + name for field_name, colon, name in tokens]
    names = None if selection.fields is None else [plain(name) for name in selection.fields]
    return replace(selection, fields=names, components=components)


def field_refusal(
    selection: Selection, field: Field, mesh: Mesh, *, by_name: bool = False
) -> str | None:
    """Why the sampling of a selection does not take a field; None if it does.

    It searches no point. A field at Gauss points or cell nodes counts as its mean at nodes.
    """
    if FieldName.of(field).place != "ELEM":
        field = replace(field, location="nodes")
    return _refusal(selection, field, mesh, by_name)


def _refusal(selection: Selection, field: Field, mesh: Mesh, by_name: bool) -> str | None:
    kind = sampling_kind(selection)
    if selection.part in ("real", "imag"):
        field = complex_part(field, selection.part)
    cause = kind.refusal(field, plane=mesh.is_plane)
    if cause is None and kind is Total and not (by_name or is_nodal_force(field)):
        return say(
            "its name does not show that it holds nodal forces; if it does, choose the field by "
            "name"
        )
    return cause


class SampledFields:
    """Turns the chosen fields of one selection into those that are sampled."""

    def __init__(
        self, selection: Selection, entry: MeshEntry, catalogue: Catalogue, diagnostics: Diagnostics
    ) -> None:
        _refuse_contradictions(selection)
        self._selection = selection
        self._entry = entry
        self._catalogue = catalogue
        self._diagnostics = diagnostics
        self._kind = sampling_kind(selection)
        self._left_out: dict[str, list[str]] = {}

    @property
    def makes_components(self) -> bool:
        """Whether the components are chosen among those that the sampling makes."""
        return bool(self._kind.ending)

    def of(self, results: Sequence[ChosenResult], tokens: Sequence[str]) -> list[ChosenResult]:
        """The results that have a field to sample, each with those fields.

        `tokens` are the chosen components. They are used here only if `makes_components` is true.
        """
        kept = []
        for result in results:
            stored = self._catalogue.stored[result.result.name]
            fields = tuple(
                each for each in self._at_nodes(result) if self._is_sampled(each, stored)
            )
            if fields:
                own = replace(result.result, fields=tuple(each.field for each in fields))
                kept.append(replace(result, result=own, fields=fields))
        self._diagnostics.add(*self._left_out_notices())
        if not kept and self._selection.fields != ():
            self._diagnostics.unknown(self._nothing_message(), "fields")
        if self.makes_components and tokens:
            return self._with_made_components(kept, tokens)
        return kept

    def _at_nodes(self, result: ChosenResult) -> list[ChosenField]:
        """The fields, with each one at Gauss points or cell nodes replaced by its mean at nodes."""
        fields = {each.field.name: each for each in result.fields if each.field.location == "nodes"}
        for chosen in result.fields:
            if chosen.field.location == "nodes":
                continue
            nodal = self._nodal(result.result, chosen)
            other = fields.get(nodal.field.name)
            if other is None or self._needs_sub_points(other, chosen):
                fields[nodal.field.name] = nodal
            elif other.request is None and self._cause(other) is None:
                self._diagnostics.add(_stored_notice(chosen.field, other.field))
        return [self._without_directions(each) for each in fields.values()]

    def _needs_sub_points(self, nodal: ChosenField, on_cells: ChosenField) -> bool:
        """Whether the chosen sub-point can be had only from the field on cells."""
        if self._selection.sub_point is None or nodal.request is not None or nodal.by_name:
            return False
        return most_sub_points(replace(on_cells.source, steps=on_cells.source.steps[-1:])) > 1

    def _nodal(self, result: Result, chosen: ChosenField) -> ChosenField:
        """The mean at nodes of a field on cells; the field itself if it has none."""
        derivation = self._derivation(result.name, chosen)
        if derivation is None:
            return chosen
        field = lazy_computed_field(derivation, self._entry, self._selection)
        shared = [name for name in chosen.field.components if name in field.components]
        if chosen.narrowed and not shared:
            return chosen
        if chosen.narrowed:
            field = with_components(field, shared)
        field = replace(field, aliases=(chosen.field.name, chosen.field.stored_name))
        request = ComputeRequest(derivation, optional=not chosen.by_name)
        return replace(chosen, field=field, request=request)

    def _derivation(self, result_name: str, chosen: ChosenField) -> Derivation | None:
        own = FieldName.of(chosen.field)
        if own.place == "ELEM":
            return None
        name = own.spelt(own.stem, "NOEU")
        if (result_name, name) in self._catalogue.requests:
            return self._catalogue.requests[result_name, name].derivation
        plane = self._entry.mesh.is_plane
        if chosen.request is not None:
            derivation = chosen.request.derivation
            return replace(derivation, name=name, location="nodes")
        whole = next(each for each in self._catalogue.results if each.name == result_name)
        steps = set(chosen.field.steps)
        sources = [
            each
            for each in whole.fields
            if each.location != "nodes"
            and (result_name, each.name) not in self._catalogue.requests
            and steps <= set(each.steps)
        ]
        return derive(name, sources, plane=plane)

    def _without_directions(self, chosen: ChosenField) -> ChosenField:
        """A principal direction has no sign, so it cannot be interpolated."""
        kept = [name for name in chosen.field.components if not name.startswith("VECT_")]
        if self.makes_components or len(kept) == len(chosen.field.components):
            return chosen
        if not kept:
            return chosen
        message = say(
            "The principal directions of {field} are left out: they have no sign, so they cannot "
            "be interpolated.",
            field=chosen.field.name,
        )
        names = (chosen.field.name,)
        self._diagnostics.add(Notice("not-sampled", 1, message, chosen.narrowed, field_names=names))
        return replace(chosen, field=with_components(chosen.field, kept))

    def _cause(self, chosen: ChosenField) -> str | None:
        return _refusal(self._selection, chosen.field, self._entry.mesh, chosen.by_name)

    def _is_sampled(self, chosen: ChosenField, stored: Result) -> bool:
        cause = self._cause(chosen)
        if cause is None and self.makes_components and holds_extremes(chosen.source, stored):
            cause = say("the values are extremes, which do not occur together")
        if cause is None:
            return True
        if chosen.by_name:
            message = say("{field} cannot be used: {cause}", field=_name_of(chosen), cause=cause)
            self._diagnostics.unknown(message, "fields")
        else:
            self._left_out.setdefault(cause, []).append(_name_of(chosen))
        return False

    def _left_out_notices(self) -> list[Notice]:
        """One who asks for a total or a wall does not expect the other fields: that is no loss."""
        notices = []
        for cause, repeated in self._left_out.items():
            names = tuple(dict.fromkeys(repeated))
            message = say_count(
                len(names),
                "{names} is left out: {cause}.",
                "{names} are left out: {cause}.",
                names=listed(names),
                cause=cause,
            )
            loss = not self.makes_components
            notices.append(Notice("not-sampled", len(names), message, loss, field_names=names))
        return notices

    def _nothing_message(self) -> str:
        messages = {
            Total: say("there are no nodal forces to add, such as REAC_NODA or FORC_NODA"),
            Wall: say("there is no stress to linearise"),
        }
        message = messages.get(self._kind, say("there is no field to interpolate"))
        return joined([message, joined(each.wording for each in self._left_out_notices())], ". ")

    def _with_made_components(
        self, results: list[ChosenResult], tokens: Sequence[str]
    ) -> list[ChosenResult]:
        made = [
            replace(each.result, fields=tuple(map(self._as_made, each.fields))) for each in results
        ]
        narrowed, _ = choose_components(made, tokens, self._diagnostics)
        wanted = {(each.name, field.name): field for each in narrowed for field in each.fields}
        whole = set(all_fields(made))
        kept = []
        for result in results:
            fields = []
            for chosen in result.fields:
                field = wanted.get((result.result.name, chosen.field.name))
                if field in whole:
                    fields.append(chosen)
                elif field is not None:
                    fields.append(replace(chosen, sampled_components=field.components))
            if fields:
                kept.append(replace(result, fields=tuple(fields)))
        return kept

    def _as_made(self, chosen: ChosenField) -> Field:
        """A field with the components that the sampling makes, to choose among. It has no value."""
        components = self._kind.components(chosen.field, plane=self._entry.mesh.is_plane)
        aliases = dict(self._kind.component_aliases)
        if self._selection.axes:
            aliases |= {cylindrical_name(name): name for name in components}
        return replace(chosen.field, components=components, units=(), component_aliases=aliases)


def _name_of(chosen: ChosenField) -> str:
    """The name that the user knows: that of the field on cells, if a mean took its place."""
    if chosen.request is not None and chosen.field.aliases:
        return chosen.field.aliases[0]
    return chosen.field.name


def _stored_notice(on_cells: Field, nodal: Field) -> Notice:
    """The notice for a field on cells that is not taken to nodes, as the source has it there."""
    message = say(
        "{field} is left out, as the stored {nodal} has its values at nodes. Choose {field} alone "
        "to have them computed.",
        field=on_cells.name,
        nodal=nodal.name,
    )
    lost_steps = set(on_cells.steps).difference(nodal.steps)
    return Notice("not-sampled", 1, message, bool(lost_steps), field_names=(on_cells.name,))
