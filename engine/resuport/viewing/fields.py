"""The fields that a view can show, and the quantities of each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from resuport.messages import say
from resuport.model.arrays import Mask
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.physics.turned_names import global_component, is_turned
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.operations.choices import MAXIMUM_SUFFIX, Part
from resuport.operations.padding.detection import with_absent_marked
from resuport.operations.pointwise.complex_values import complex_part
from resuport.operations.pointwise.equivalents import equivalents, tensor_of
from resuport.operations.pointwise.norm import norm, vector_of
from resuport.operations.sub_points.layers import most_sub_points, usual_sub_point
from resuport.operations.subsets.components import with_components
from resuport.operations.subsets.steps import at_steps
from resuport.planning.chain import Chain, ChainOutput
from resuport.planning.compute.computable import computable_fields
from resuport.planning.compute.derivations import Derivation, derive
from resuport.planning.format_declaration import Capabilities
from resuport.planning.plan import ResultBlock
from resuport.planning.resolve.catalogue import ComputeRequest, lazy_computed_field
from resuport.planning.resolve.chosen import ChosenField
from resuport.planning.resolve.region import RegionMasks
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.selection.selection import Selection
from resuport.viewing.captions import PARTS, Origin, conversion_caption

MAGNITUDE = " magnitude"
VON_MISES = " von Mises"
"""The keys of the derived quantities. They start with a space, unlike any stored component."""

_PART_OF_ENDING: dict[str, Part] = {" real part": "real", " imaginary part": "imag"}
"""What follows a component's name in the keys of a complex field that is written as it is."""

_HOLDS_EVERYTHING = Capabilities(sub_points=True, complex_values=True)


@dataclass(frozen=True)
class Quantity:
    """A scalar that can be shown: a component, or a value `derived` only for the view.

    `key` is the component's name, `MAGNITUDE` or `VON_MISES`. `title` is shown to the user.
    """

    key: str
    title: str
    unit: str = ""
    derived: bool = False


@dataclass(frozen=True, eq=False)
class ViewField:
    """A field to show, on the nodes and cells of the source `mesh`.

    - `origin` says how it was made.
    - `is_physical` is false if its components do not form a vector or a tensor: moduli, phases,
      envelopes, or only some components. No magnitude or von Mises is then derived.
    - `is_written` is true for a field of the output file. Its components are shown unchanged.
    - `one_component`, if set, makes the field with a single component, which is faster to read.
    """

    field: Field
    mesh: Mesh
    origin: Origin
    is_physical: bool = True
    is_written: bool = False
    one_component: Callable[[str], Field | None] | None = None

    @property
    def ending(self) -> str:
        """The ending that was added to the name of the original field, such as `_SUP`."""
        return self.field.name.removeprefix(self.origin.name)

    @property
    def vector(self) -> tuple[str, ...]:
        """The components of its vector, for arrows and deformed shapes. Empty if it has none."""
        if not self.is_physical:
            return ()
        return vector_of(self.field, plane=self.mesh.is_plane)

    @property
    def stress(self) -> tuple[str, ...]:
        """The components of its stress tensor. Empty if it has none."""
        if not self.is_physical or self.field.is_complex or "SIXX" not in self.field.components:
            return ()
        return tensor_of(self.field, "stress", plane=self.mesh.is_plane)

    def quantities(self) -> list[Quantity]:
        """The quantities that can be shown. Derived ones come first, except for a written field."""
        units = dict(zip(self.field.components, self.field.units, strict=False))
        quantities = []
        if self.stress:
            unit = units.get(self.stress[0], "")
            quantities.append(Quantity(VON_MISES, say("von Mises"), unit, derived=True))
        elif self.vector:
            unit = units.get(self.vector[0], "")
            quantities.append(Quantity(MAGNITUDE, say("Magnitude"), unit, derived=True))
        for name in self.field.components:
            title = name
            if self.field.is_complex:
                title = say("{component} (modulus)", component=name)
            quantities.append(Quantity(name, title, units.get(name, ""), self.field.is_complex))
            if self.field.is_complex and self.is_written:
                for ending, part in _PART_OF_ENDING.items():
                    title = say("{component} ({part})", component=name, part=PARTS[part])
                    quantities.append(Quantity(name + ending, title, units.get(name, "")))
        if self.is_written:
            quantities.sort(key=lambda quantity: quantity.derived)
        return quantities

    def quantity(self, key: str) -> Quantity:
        """The quantity with this key. The default is von Mises, the magnitude or a component."""
        quantities = self.quantities()
        by_key = {each.key: each for each in quantities}
        by_key = {global_component(each.key): each for each in quantities} | by_key
        return by_key.get(key) or by_key.get(VON_MISES) or by_key.get(MAGNITUDE) or quantities[0]

    def scalar(self, key: str, steps: Sequence[Step]) -> Field:
        """One quantity at some steps, as a real field of one component."""
        plane = self.mesh.is_plane
        field = _at(self.field, steps)
        if key == MAGNITUDE:
            return norm(with_components(field, self.vector), plane=plane).field
        if key == VON_MISES:
            tensor = with_components(with_absent_marked(field, self.mesh), self.stress)
            return equivalents(tensor, "stress", ["VMIS"], plane=plane).field
        for ending, part in _PART_OF_ENDING.items():
            if self.field.is_complex and key.endswith(ending):
                return complex_part(with_components(field, [key.removesuffix(ending)]), part)
        if self.one_component is not None:
            field = _at(self.one_component(key) or replace(field, steps=()), steps)
        elif field.location != "nodes" and not self.is_written:
            field = with_absent_marked(field, self.mesh)
        return complex_part(with_components(field, [key]), "modulus")


def _at(field: Field, steps: Sequence[Step]) -> Field:
    held = set(field.steps)
    return replace(field, steps=tuple(step for step in steps if step in held))


def computable(result: Result, mesh: Mesh) -> list[Derivation]:
    """The fields that can be computed from a result, the most commonly used first.

    One may have the name of a stored field, if that field is scrambled or lacks some equivalents. A
    SIGM field that would only repeat a SIEF field is left out.
    """
    stored = replace(result, fields=tuple(each for each in result.fields if not each.provenance))
    derivations = computable_fields(stored, plane=mesh.is_plane)
    for field in stored.fields:
        derivation = derive(field.name, stored.fields, plane=mesh.is_plane)
        is_new = derivation is not None and all(
            derivation.name != other.name for other in derivations
        )
        if derivation and is_new and _has_more_equivalents(derivation, field):
            derivations.insert(0, derivation)
    stored_names = {field.name for field in stored.fields}
    return [
        derivation
        for derivation in derivations
        if derivation.name in stored_names or not _repeats_its_source(derivation)
    ]


def _has_more_equivalents(derivation: Derivation, stored: Field) -> bool:
    lacking = set(derivation.components()) - set(stored.components) - {"TRSIG", "TRIAX"}
    return derivation.formula == "equivalents" and bool(lacking)


def _repeats_its_source(derivation: Derivation) -> bool:
    is_renamed = derivation.name.startswith("SIGM_") and derivation.source.name.startswith("SIEF_")
    return is_renamed and derivation.inputs == derivation.source.components


def preview_fields(
    resolved: ResolvedSelection,
    result: Result,
    shown: Field | Derivation,
    steps: Sequence[Step],
    *,
    enveloped: bool = False,
    nodes: Mask | None = None,
    cells: Mask | None = None,
) -> list[ViewField]:
    """The fields that the selection would make from a stored or computable field, in any format.

    - The field does not have to be chosen.
    - The selection's sub-point, complex part and nodal means apply. Its envelope applies only if
      `enveloped` is true.
    - `nodes` and `cells` limit where values are computed.
    - The two faces of a shell give two fields. A field with no value left gives none.

    Raises `SelectionError` if the field cannot be computed.
    """
    assert resolved.entry is not None
    mesh = resolved.entry.mesh
    chosen = _chosen(resolved, result, shown)
    selection = replace(resolved.selection, fields=None)
    if not enveloped or result.lone:
        selection = replace(selection, envelope=None)
    if selection.sub_point is None and _is_nodal_mean(chosen):
        # Sub-points cannot be averaged at nodes, so a shell or a pipe needs a default choice.
        selection = replace(selection, sub_point=usual_sub_point([source_of(chosen)]))
    scope = _with_some_cells(replace(resolved, selection=selection))
    chain = Chain(scope, mesh, _HOLDS_EVERYTHING, "", nodes, cells)

    def made_of(field: Field) -> ChainOutput:
        return chain.run(result, replace(chosen, field=field), steps)

    def one_component(name: str, component: str) -> Field | None:
        fields = made_of(with_components(chosen.field, [component])).fields
        return next((field for field in fields if field.name == name), None)

    made = made_of(chosen.field)
    origin = _origin(chosen, selection, made.sub_points)
    origin = replace(origin, conversion=conversion_caption(resolved, made.notices, origin.name))
    fields = [ViewField(each, mesh, origin, _is_one_state(each, origin)) for each in made.fields]
    if chosen.request is None or any(is_turned(each.name) for each in made.fields):
        return fields
    return [replace(each, one_component=partial(one_component, each.field.name)) for each in fields]


def _chosen(resolved: ResolvedSelection, result: Result, shown: Field | Derivation) -> ChosenField:
    """The field with all its components. Principal directions are left out of a mean at nodes."""
    assert resolved.entry is not None
    if isinstance(shown, Derivation):
        derivation = shown
    else:
        request = resolved.catalogue.requests.get((result.name, shown.name))
        if request is None:
            return ChosenField(shown, by_name=True)
        derivation = request.derivation
    field = lazy_computed_field(derivation, resolved.entry, resolved.selection)
    components = derivation.components(directions=not derivation.is_averaged)
    return ChosenField(
        replace(field, components=components), ComputeRequest(derivation), by_name=True
    )


def _is_nodal_mean(chosen: ChosenField) -> bool:
    return chosen.request is not None and chosen.request.derivation.is_averaged


def source_of(chosen: ChosenField) -> Field:
    """The stored field behind a chosen one: itself, or the field that it is computed from."""
    if chosen.request is None:
        return chosen.field
    return chosen.request.derivation.source


def _origin(chosen: ChosenField, selection: Selection, sub_points: int) -> Origin:
    source = source_of(chosen)
    origin = Origin(chosen.field.name, chosen.field.location, envelope=selection.envelope)
    if chosen.request is not None:
        origin = replace(origin, computed_from=source.name)
    if source.is_complex:
        origin = replace(origin, part=selection.part)
    if sub_points > 1:
        origin = replace(origin, sub_point=selection.sub_point)
    return origin


def _with_some_cells(resolved: ResolvedSelection) -> ResolvedSelection:
    """The selection without an empty cut or region, so that nodal means cover the whole model."""
    if resolved.cut is not None and not resolved.cut.cells.any():
        resolved = replace(resolved, cut=None)
    cells = resolved.region.cells
    if cells is not None and not cells.any():
        resolved = replace(resolved, region=RegionMasks())
    return resolved


def written_fields(resolved: ResolvedSelection, block: ResultBlock, name: str) -> list[ViewField]:
    """The fields that the file holds for one chosen field: its faces, parts and envelopes.

    `resolved` is the selection that the block comes from.
    """
    fields = block.on_source.get(name, ())
    if not fields:
        return []
    result = next(each for each in resolved.chosen if each.result.name == block.result.name)
    chosen = next(each for each in result.fields if each.field.name == name)
    selection = block.selection
    if result.result.lone:
        selection = replace(selection, envelope=None)
    sub_points = 1
    if selection.sub_point is not None:
        sub_points = most_sub_points(at_steps(source_of(chosen), result.steps).field)
    origin = _origin(chosen, selection, sub_points)
    notices = resolved.diagnostics.notices if chosen.by_name else []
    origin = replace(origin, conversion=conversion_caption(resolved, notices, name))
    mesh = block.mesh_plan.source
    is_whole = not chosen.narrowed
    return [
        ViewField(each, mesh, origin, is_whole and _is_one_state(each, origin), is_written=True)
        for each in fields
    ]


def _is_one_state(field: Field, origin: Origin) -> bool:
    """Whether the components form a vector or a tensor, in the axes of the view."""
    if is_turned(field.name):
        return False
    return origin.is_one_state and field.name != origin.name + MAXIMUM_SUFFIX


def variant_of(fields: Sequence[ViewField], name: str, ending: str) -> ViewField | None:
    """The variant of the field `name` that has this ending. If none has it, the first variant."""
    fitting = [each for each in fields if each.field.name == name + ending]
    return next(iter([*fitting, *fields]), None)


def motion_field(fields: Sequence[Field], mesh: Mesh) -> ViewField | None:
    """The displacement field of a result.

    It is found by name: reactions have the same components.
    """
    candidates = [
        ViewField(field, mesh, Origin(field.name, field.location))
        for field in fields
        if field.location == "nodes"
        and not is_turned(field.name)
        and any(word in field.name.upper() for word in ("DEPL", "DISP"))
    ]
    vectors = [candidate for candidate in candidates if candidate.vector]
    return min(vectors, key=lambda candidate: len(candidate.field.name), default=None)
