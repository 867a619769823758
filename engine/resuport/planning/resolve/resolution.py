"""Resolving selections against a study. After an error, the independent parts still resolve."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from resuport.errors import ResuportError, SelectionError
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, Mask
from resuport.model.field import Field
from resuport.model.finite_elements.element_kinds import CellKinds, cell_kinds
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.operations.renaming import with_suffix
from resuport.operations.sub_points.layers import Layer
from resuport.planning.resolve.catalogue import Catalogue, with_computed
from resuport.planning.resolve.chosen import ChosenField, ChosenResult
from resuport.planning.resolve.combined_result import CombinedResult
from resuport.planning.resolve.fields import all_fields, choose_components, choose_fields, named
from resuport.planning.resolve.hints import UnknownNameHints
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder, RegionMasks, region_masks
from resuport.planning.resolve.restriction import CutMesh, cut_mesh, stated_kinds
from resuport.planning.resolve.results import (
    choose_mesh,
    choose_results,
    result_notices,
)
from resuport.planning.resolve.steps import choose_steps
from resuport.selection.parts import ModelPart, Restriction
from resuport.selection.selection import WHOLE_MODEL, Selection

if TYPE_CHECKING:
    from resuport.operations.axes.frames import Frame
    from resuport.planning.resolve.conversion import Conversion
    from resuport.planning.resolve.deformation import Deformation
    from resuport.planning.resolve.sampled_fields import SampledFields
    from resuport.sampling.sampling import Sampling

FACES: dict[str, Layer] = {"_INF": "bottom", "_SUP": "top"}
"""The two fields that the faces of a shell give, by the ending of their names."""


@dataclass(eq=False)
class ResolvedSelection:
    """The mesh, fields, steps and cells that a selection names. After an error, it is partial.

    - `entry` is the mesh; None if even that is unknown.
    - `catalogue` has all the results to choose from, with their stored and computed fields.
    - `chosen` has the chosen fields, components and steps.
    - `cut` and `region` say which nodes and cells are written, and which get values.
    - `compute_cells` marks the cells of `Selection.compute_on`; None if it names no group.
    - `stated` has each cell's rank in `MODELLINGS` under `Selection.elements`, or -1.
    - `conversion` and `deformation` are those of `Selection.convert_to` and `Selection.deform`.
    - `frame` has the axes of `Selection.axes`.
    - `sampling` and its mesh `sampled_cut` are set by the planner, which searches the points.
      `other_inputs` are the files that the mesh of `Selection.onto` includes.
    """

    selection: Selection
    diagnostics: Diagnostics
    entry: MeshEntry | None = None
    catalogue: Catalogue = field(default_factory=lambda: Catalogue([]))
    chosen: list[ChosenResult] = field(default_factory=list)
    cut: CutMesh | None = None
    region: RegionMasks = field(default_factory=RegionMasks)
    compute_cells: Mask | None = None
    stated: Indices | None = None
    frame: Frame | None = None
    conversion: Conversion | None = None
    deformation: Deformation | None = None
    sampling: Sampling | None = None
    sampled_cut: CutMesh | None = None
    other_inputs: tuple[Path, ...] = ()
    _kinds: dict[tuple[str, CutMesh | None], CellKinds] = field(default_factory=dict, init=False)

    @property
    def mistake(self) -> ResuportError | None:
        """The first thing that is wrong with the selection."""
        return self.diagnostics.mistake

    @property
    def fields(self) -> list[Field]:
        """The chosen fields of all the results."""
        return [each.field for result in self.chosen for each in result.fields]

    def kinds(self, result: str) -> CellKinds:
        """The kind of each cell in a result, under the selection's model and corrections."""
        assert self.entry is not None
        if (result, self.cut) not in self._kinds:
            shown = cell_kinds(self.catalogue.stored[result], self.entry.mesh)
            stated = None if self.cut is None else self.cut.stated
            modelled = shown.as_stated(stated, self.entry.mesh)
            self._kinds[result, self.cut] = modelled.as_stated(self.stated, self.entry.mesh)
        return self._kinds[result, self.cut]


def resolve(study: Study, selections: Sequence[Selection]) -> list[ResolvedSelection]:
    """Find what each selection names. Those with the same mesh and restriction share one cut."""
    resolved = []
    for selection in selections:
        each = ResolvedSelection(selection, Diagnostics(selection.skip_unknown, keep_going=True))
        with each.diagnostics.catching_errors():
            _choose_values(study, each)
        resolved.append(each)

    sharing: dict[tuple[MeshEntry, Restriction | None], list[ResolvedSelection]] = {}
    for each in resolved:
        if each.entry is not None:
            sharing.setdefault((each.entry, each.selection.restriction), []).append(each)
    for (entry, _), group in sharing.items():
        _resolve_cuts_and_regions(entry, group)
    for each in resolved:
        _resolve_units_and_deformation(study, each)
    return resolved


def resolve_catalogue(study: Study, selection: Selection) -> ResolvedSelection:
    """Resolve only the mesh and the catalogue of a selection, not its steps or cells."""
    resolved = ResolvedSelection(selection, Diagnostics(selection.skip_unknown, keep_going=True))
    with resolved.diagnostics.catching_errors():
        _make_catalogue(study, resolved)
    return resolved


def _make_catalogue(study: Study, resolved: ResolvedSelection) -> MeshEntry:
    entry = choose_mesh(study, resolved.selection)
    resolved.entry = entry
    results = choose_results(study, resolved.selection)
    catalogue = with_computed(results, entry, resolved.selection, resolved.diagnostics)
    stored = {each.name: each for each in (*study.results, *study.results_on(entry.name))}
    if results and isinstance(results[0], CombinedResult):
        stored[results[0].name] = results[0].stored(stored)
    resolved.catalogue = replace(catalogue, stored=stored)
    return entry


def _choose_values(study: Study, resolved: ResolvedSelection) -> None:
    entry = _make_catalogue(study, resolved)
    selection = resolved.selection
    diagnostics = resolved.diagnostics
    catalogue = resolved.catalogue

    read_notices = (*study.notices, *entry.notices)
    unreadable = [notice for notice in read_notices if notice.kind == "unreadable-field"]
    diagnostics.add(*(notice for notice in read_notices if notice not in unreadable))

    if selection.combine:
        from resuport.planning.resolve.combinations import combination_notices, left_out_notices

        diagnostics.add(*combination_notices(catalogue.results[0], selection))
        unreadable += left_out_notices(catalogue.results[0])
        selection = replace(selection, steps=None)
    if selection.axes:
        from resuport.planning.resolve.axes import frame_of

        with diagnostics.catching_errors():
            resolved.frame = frame_of(selection.axes, entry.mesh)

    hints = UnknownNameHints(catalogue.results, entry, selection)
    unsplit = with_plain_names(selection, all_fields(catalogue.results))
    names = unsplit.fields
    results = choose_fields(catalogue.results, names, diagnostics, unreadable, hints.for_field)
    diagnostics.add(*result_notices(study, selection, results))
    _check_part(results, catalogue, selection, diagnostics)
    sampled = _sampled_fields(resolved, entry)
    tokens = () if sampled and sampled.makes_components else unsplit.components
    results, narrowed = choose_components(results, tokens, diagnostics, hints.for_component)
    if not results and selection.fields is None and (selection.steps or selection.components):
        message = say(
            "mesh {mesh} has no field to choose steps or components from", mesh=entry.name
        )
        diagnostics.unknown(message, "fields")

    plain_names = [name for name in names or () if "*" not in name]
    chosen = []
    for result in results:
        fields = [
            ChosenField(
                each,
                catalogue.requests.get((result.name, each.name)),
                narrowed=(result.name, each.name) in narrowed,
                by_name=any(named(name, [each]) for name in plain_names),
            )
            for each in result.fields
        ]
        if resolved.frame is not None:
            fields = [_ready_to_turn(each, result, catalogue) for each in fields]
        chosen.append(ChosenResult(result, tuple(fields), result.steps))
    if sampled is not None:
        chosen = sampled.of(chosen, unsplit.components)

    resolved.chosen = chosen
    with diagnostics.catching_errors():
        steps = choose_steps([each.result for each in chosen], selection.steps, diagnostics)
        resolved.chosen = [
            replace(each, steps=own) for each, own in zip(chosen, steps, strict=True)
        ]


def _sampled_fields(resolved: ResolvedSelection, entry: MeshEntry) -> SampledFields | None:
    if not resolved.selection.is_sampled:
        return None
    from resuport.planning.resolve.sampled_fields import SampledFields

    return SampledFields(resolved.selection, entry, resolved.catalogue, resolved.diagnostics)


def _ready_to_turn(chosen: ChosenField, result: Result, catalogue: Catalogue) -> ChosenField:
    """The chosen field with whole vectors and tensors, since a part of one cannot be turned."""
    if not chosen.narrowed:
        return chosen
    from resuport.planning.resolve.axes import with_whole_groups

    fields = next(each.fields for each in catalogue.results if each.name == result.name)
    whole = next(each for each in fields if each.name == chosen.field.name)
    widened = with_whole_groups(chosen.field, whole)
    return replace(chosen, field=widened, kept_components=chosen.field.components)


def with_plain_names(selection: Selection, fields: Sequence[Field]) -> Selection:
    """The selection with the names that fields have before they are turned or split into faces."""
    if selection.is_sampled:
        from resuport.planning.resolve.sampled_fields import without_sampled_endings

        selection = without_sampled_endings(selection, fields)
    if selection.axes:
        from resuport.planning.resolve.axes import with_stored_names

        selection = with_stored_names(selection, fields)
    return _without_faces(selection, fields)


def named_faces(selection: Selection, field: Field) -> dict[str, Layer]:
    """The one face of a field that the selection names; else both."""

    def is_named(ending: str) -> bool:
        face = with_suffix(field, ending)
        return any(named(name, [face]) for name in selection.fields or ())

    faces = {ending: face for ending, face in FACES.items() if is_named(ending)}
    if not faces or is_named(""):
        return FACES
    return faces


def _without_faces(selection: Selection, fields: Sequence[Field]) -> Selection:
    """The selection with the endings of faces removed from names such as `SIEQ_NOEU_SUP`."""
    if selection.sub_point != "faces":
        return selection
    components = []
    for token in selection.components:
        field_name, colon, component = token.rpartition(":")
        components.append(without_face(field_name, fields) + colon + component)
    if selection.fields is None:
        return replace(selection, components=components)
    names = [without_face(name, fields) for name in selection.fields]
    return replace(selection, fields=names, components=components)


def asked_faces(selection: Selection, name: str) -> list[str]:
    """The endings of the single faces that a selection names; none if it names the field."""
    typed = {each.upper() for each in selection.fields or ()}
    if selection.sub_point != "faces" or name.upper() in typed:
        return []
    return [ending for ending in FACES if name.upper() + ending in typed]


def without_face(name: str, fields: Sequence[Field]) -> str:
    """A typed name without the ending of a face, unless one of the fields has that very name."""
    stem, underscore, ending = name.rpartition("_")
    if underscore + ending.upper() in FACES and not named(name, fields):
        return stem
    return name


def _check_part(
    results: Sequence[Result], catalogue: Catalogue, selection: Selection, diagnostics: Diagnostics
) -> None:
    if selection.part in (None, "real"):
        return
    real = []
    for result in results:
        for each in result.fields:
            request = catalogue.requests.get((result.name, each.name))
            source = request.derivation.source if request else each
            if not source.is_complex:
                real.append(each.name)
    if not real:
        return
    if len(real) == len(all_fields(results)):
        message = say(
            "no chosen field is complex, so there is no {part} part to take", part=selection.part
        )
        remedies = (each.remedy for each in diagnostics.notices if each.kind == "complex-parts")
        diagnostics.refuse(SelectionError(message, "part", remedy=next(remedies, None)))
        return
    message = say_count(
        len(real),
        "{count:,} field with real values written unchanged: {names}.",
        "{count:,} fields with real values written unchanged: {names}.",
        names=listed(real),
    )
    diagnostics.add(Notice("real-fields", len(real), message, loss=False, field_names=tuple(real)))


def _resolve_cuts_and_regions(entry: MeshEntry, group: list[ResolvedSelection]) -> None:
    """Resolve the cuts and regions. Selections that share a mesh share its model and units."""
    selections = [each.selection for each in group]
    shared_model = next((each.model for each in selections if each.model), ())
    shared_units = next((each.units for each in selections if each.units), None)
    all_inputs = [carrier for each in group for carrier in _stored_inputs(each)]
    cuts: dict[tuple[Sequence[ModelPart], str | None], CutMesh] = {}
    for each in group:
        model = each.selection.model or shared_model
        units = each.selection.units or shared_units
        with each.diagnostics.catching_errors():
            if (model, units) not in cuts:
                finder = EntityFinder(entry.mesh, each.diagnostics, all_inputs, "restriction")
                cuts[model, units] = cut_mesh(finder, each.selection.restriction, model, units)
            each.cut = cuts[model, units]
        with each.diagnostics.catching_errors():
            finder = EntityFinder(entry.mesh, each.diagnostics, _stored_inputs(each), "region")
            each.region = region_masks(each.selection.region, finder)
            each.compute_cells = _compute_cells(each.selection, replace(finder, subject="compute"))
        if each.selection.elements:
            with each.diagnostics.catching_errors():
                finder = EntityFinder(
                    entry.mesh, each.diagnostics, _stored_inputs(each), "elements"
                )
                each.stated = stated_kinds(finder, each.selection.elements)


def _resolve_units_and_deformation(study: Study, resolved: ResolvedSelection) -> None:
    selection = resolved.selection
    if resolved.entry is None or resolved.cut is None:
        return
    if selection.convert_to is not None:
        from resuport.planning.resolve.conversion import conversion_of

        with resolved.diagnostics.catching_errors():
            results = study.results_on(resolved.entry.name)
            resolved.conversion = conversion_of(resolved.cut, results, selection.convert_to)
    if selection.deform is not None and resolved.mistake is None:
        from resuport.planning.resolve.deformation import deformation_of

        with resolved.diagnostics.catching_errors():
            chosen = [replace(each.result, steps=each.steps) for each in resolved.chosen]
            resolved.deformation = deformation_of(
                selection,
                resolved.entry.mesh,
                resolved.catalogue.results,
                chosen,
                resolved.diagnostics,
            )


def _stored_inputs(resolved: ResolvedSelection) -> list[Field]:
    """The stored fields that `@fields` refers to. A computed field counts as its input."""
    return [each.source for result in resolved.chosen for each in result.fields]


def _compute_cells(selection: Selection, finder: EntityFinder) -> Mask | None:
    groups = selection.compute_on
    if not groups or any(name.lower() == WHOLE_MODEL for name in groups):
        return None
    return finder.cells((), groups)
