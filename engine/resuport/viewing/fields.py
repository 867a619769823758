"""The fields that a view can show, and the quantities of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from resuport.messages import say
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.operations.complex_values import complex_part
from resuport.operations.components import with_components
from resuport.operations.equivalents import equivalents, tensor_of
from resuport.operations.mixed_models import with_absent_marked
from resuport.operations.norm import norm, vector_of
from resuport.planning.catalogue import Request, stand_in
from resuport.planning.chain import Chain
from resuport.planning.declaration import Capabilities
from resuport.planning.derivations import Derivation, derive, offers
from resuport.planning.plan import Block
from resuport.planning.region import RegionMasks
from resuport.planning.resolution import ChosenField, Resolved
from resuport.planning.selection import Selection

MAGNITUDE = " magnitude"
VON_MISES = " von Mises"
"""The keys of the derived quantities. No stored component starts with a blank."""

_HOLDS_EVERYTHING = Capabilities(sub_points=True, complex_values=True)


@dataclass(frozen=True)
class Quantity:
    """One number at each point of a field: a component, or something `derived` for the view alone.

    `key` is the component's name, `MAGNITUDE` or `VON_MISES`. `title` is for people.
    """

    key: str
    title: str
    unit: str = ""
    derived: bool = False


@dataclass(frozen=True, eq=False)
class ViewField:
    """A field in the positions of the source `mesh`.

    `is_physical` is false where its components do not make one state, so that nothing can be derived
    from them: moduli, phases, envelopes and their order numbers.
    """

    field: Field
    mesh: Mesh
    is_physical: bool = True

    @property
    def vector(self) -> tuple[str, ...]:
        """The components of its vector, for arrows and deformed shapes; none if it has none."""
        if not self.is_physical:
            return ()
        return vector_of(self.field, plane=self.mesh.is_plane)

    @property
    def _stress(self) -> tuple[str, ...]:
        if not self.is_physical or self.field.is_complex or "SIXX" not in self.field.components:
            return ()
        return tensor_of(self.field, "stress", plane=self.mesh.is_plane)

    def quantities(self) -> list[Quantity]:
        """What can be shown of it, the most telling first."""
        units = dict(zip(self.field.components, self.field.units, strict=False))
        quantities = []
        if self._stress:
            unit = units.get(self._stress[0], "")
            quantities.append(Quantity(VON_MISES, say("von Mises"), unit, derived=True))
        elif self.vector:
            unit = units.get(self.vector[0], "")
            quantities.append(Quantity(MAGNITUDE, say("Magnitude"), unit, derived=True))
        for name in self.field.components:
            title = name
            if self.field.is_complex:
                title = say("{component} (modulus)", component=name)
            quantities.append(Quantity(name, title, units.get(name, "")))
        return quantities

    def quantity(self, key: str) -> Quantity:
        """The quantity with this key or, if it has none, the most telling one."""
        quantities = self.quantities()
        return next((each for each in quantities if each.key == key), quantities[0])

    def scalar(self, key: str, steps: Sequence[Step]) -> Field:
        """One quantity at some steps, as a real field of one component."""
        held = set(self.field.steps)
        field = replace(self.field, steps=tuple(step for step in steps if step in held))
        plane = self.mesh.is_plane
        if key == MAGNITUDE:
            return norm(with_components(field, self.vector), plane=plane).field
        if field.location != "nodes" or key == VON_MISES:
            field = with_absent_marked(field, self.mesh)
        if key == VON_MISES:
            tensor = with_components(field, self._stress)
            return equivalents(tensor, "stress", ["VMIS"], plane=plane).field
        return complex_part(with_components(field, [key]), "modulus")


def computable(result: Result, mesh: Mesh) -> list[Derivation]:
    """What to offer under the stored fields of a result, the most wanted first.

    One that has the name of a stored field would replace it: that one is scrambled, or has only some
    of the equivalents. A SIGM field that would only repeat a SIEF field is not offered.
    """
    stored = replace(result, fields=tuple(each for each in result.fields if not each.provenance))
    ways = offers(stored, plane=mesh.is_plane)
    for field in stored.fields:
        way = derive(field.name, stored.fields, plane=mesh.is_plane)
        is_new = way is not None and all(way.name != other.name for other in ways)
        if way and is_new and _has_more_equivalents(way, field):
            ways.insert(0, way)
    stored_names = {field.name for field in stored.fields}
    return [way for way in ways if way.name in stored_names or not _repeats_its_source(way)]


def _has_more_equivalents(way: Derivation, stored: Field) -> bool:
    lacking = set(way.components()) - set(stored.components) - {"TRSIG", "TRIAX"}
    return way.formula == "equivalents" and bool(lacking)


def _repeats_its_source(way: Derivation) -> bool:
    is_renamed = way.name.startswith("SIGM_") and way.source.name.startswith("SIEF_")
    return is_renamed and way.inputs == way.source.components


def previewed(
    resolved: Resolved,
    result: Result,
    shown: Field | Derivation,
    steps: Sequence[Step],
    *,
    enveloped: bool = False,
) -> list[ViewField]:
    """A field of the catalogue, or one on offer, as the selection would make it for any format.

    It need not be chosen. Sub-points, complex parts and nodal means follow the selection, and with
    `enveloped` so does its envelope over the steps. Both faces of a shell give two fields; a field
    with nothing left gives none. What cannot be computed raises a `SelectionError`.
    """
    assert resolved.entry is not None
    selection = replace(resolved.selection, fields=None)
    if not enveloped:
        selection = replace(selection, envelope=None)
    if isinstance(shown, Derivation):
        chosen = ChosenField(stand_in(shown, resolved.entry, selection), Request(shown))
    else:
        request = resolved.catalogue.requests.get((result.name, shown.name))
        chosen = ChosenField(shown, request, by_name=True)

    mesh = resolved.entry.mesh
    chain = Chain(
        _with_some_cells(replace(resolved, selection=selection)), mesh, _HOLDS_EVERYTHING, ""
    )
    fields = chain.run(result, chosen, steps).fields
    return [ViewField(field, mesh, _is_physical(selection)) for field in fields]


def _with_some_cells(resolved: Resolved) -> Resolved:
    """While a cut or a region is still empty, nodal means are shown over the whole model."""
    if resolved.cut is not None and not resolved.cut.cells.any():
        resolved = replace(resolved, cut=None)
    cells = resolved.region.cells
    if cells is not None and not cells.any():
        resolved = replace(resolved, region=RegionMasks())
    return resolved


def written(block: Block, name: str) -> list[ViewField]:
    """The fields that the file holds for one chosen field: its faces, parts and envelopes."""
    fields = block.on_source.get(name, ())
    return [
        ViewField(
            field,
            block.mesh_plan.source,
            _is_physical(block.selection) and field.name not in block.narrowed,
        )
        for field in fields
    ]


def variant_of(fields: Sequence[ViewField], name: str, ending: str) -> ViewField | None:
    """Of the fields that the field `name` becomes, the one with this ending, or else the first."""
    fitting = [each for each in fields if each.field.name == name + ending]
    return next(iter([*fitting, *fields]), None)


def _is_physical(selection: Selection) -> bool:
    return selection.envelope is None and selection.part in (None, "real", "imag")


def motion_field(fields: Sequence[Field], mesh: Mesh) -> ViewField | None:
    """The displacement of a result. Reactions have the same components, so the name decides."""
    candidates = [
        ViewField(field, mesh)
        for field in fields
        if field.location == "nodes"
        and any(word in field.name.upper() for word in ("DEPL", "DISP"))
    ]
    vectors = [candidate for candidate in candidates if candidate.vector]
    return min(vectors, key=lambda candidate: len(candidate.field.name), default=None)
