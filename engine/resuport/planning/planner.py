"""The planner: it resolves each selection, then fits it to the format's declaration."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from resuport.errors import ResuportError, SelectionError, UsageError
from resuport.messages import joined, say, say_count
from resuport.model.arrays import no_indices
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry, Study
from resuport.planning.fit.coordinates import metre_notices, placed
from resuport.planning.fit.mesh import plan_mesh
from resuport.planning.fit.result_blocks import ResultBlockBuilder
from resuport.planning.format_declaration import Capabilities, Format
from resuport.planning.plan import MeshPlan, Plan, ResultBlock, nothing_left
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.resolution import ResolvedSelection, resolve
from resuport.planning.resolve.restriction import CutMesh
from resuport.remedy import Remedy
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options


@dataclass(frozen=True, eq=False)
class Draft:
    """A plan, or the error that prevents one. It holds the resolved selections in both cases.

    `mistaken` is the rank of the selection that the mistake lies in, if it lies in one.
    """

    resolved: tuple[ResolvedSelection, ...]
    plan: Plan | None = None
    mistake: ResuportError | None = None
    mistaken: int | None = None


def draft_export(
    study: Study,
    selections: Sequence[Selection],
    format: Format,
    options: Options,
    open_study: Callable[[Path], Study],
) -> Draft:
    """Plan an export. The notices of the format's writer are not included.

    `open_study` opens the file of another mesh, as planning knows no format.
    """
    check_arguments(study, selections)
    resolved = tuple(resolve(study, selections))
    if any(selection.is_sampled for selection in selections):
        from resuport.planning.resolve.samplings import add_samplings

        add_samplings(resolved, open_study)
    try:
        planner = _Planner(study, format, _file_settings(format, options, selections), resolved)
    except ResuportError as error:
        return Draft(resolved, mistake=error)

    blocks: list[ResultBlock] = []
    for rank, each in enumerate(resolved):
        with each.diagnostics.catching_errors():
            blocks += planner.blocks(rank)
        if each.mistake is not None:
            each.mistake.remedy = _for_selection(each.mistake.remedy, rank)
            return Draft(resolved, mistake=each.mistake, mistaken=rank)
    try:
        return Draft(resolved, planner.plan(blocks))
    except ResuportError as error:
        return Draft(resolved, mistake=error)


def check_arguments(study: object, selections: Sequence[object]) -> None:
    """Raise a `UsageError` unless the arguments are a `Study` and `Selection` objects."""
    if not isinstance(study, Study):
        raise UsageError(say("the study must come from open_study, not be {value!r}", value=study))
    if not all(isinstance(each, Selection) for each in selections):
        raise UsageError(say("the selection must be a Selection, or a list of them"))


def _file_settings(format: Format, options: Options, selections: Sequence[Selection]) -> Options:
    """The settings of the whole file. A file with no fields also takes those of its selections."""
    settings = format.settings(options)
    if format.capabilities(settings).fields:
        return settings
    for selection in selections:
        settings = format.settings({**settings, **selection.options})
    return settings


def _for_selection(remedy: Remedy | None, rank: int) -> Remedy | None:
    if remedy is None:
        return None
    return replace(remedy, selection=rank)


def _deformation_key(resolved: ResolvedSelection) -> Hashable:
    """A key that is equal for selections that move their mesh alike."""
    moved = resolved.deformation
    if moved is None:
        return None
    selection = resolved.selection
    source = (moved.result.name, moved.field.name, selection.combine, selection.part)
    return (*source, moved.step, moved.scale)


def _mesh_key(resolved: ResolvedSelection) -> object:
    """What the selections that write the same mesh have in common."""
    return resolved.sampled_cut or (resolved.entry, resolved.selection.restriction)


class _Planner:
    def __init__(
        self, study: Study, format: Format, options: Options, resolved: Sequence[ResolvedSelection]
    ) -> None:
        self._study = study
        self._format = format
        self._options = options
        self._resolved = resolved
        self._capabilities = self._capabilities_under(options)
        self._title = self._capabilities.title or format.title
        self._meshes: dict[tuple[CutMesh, Hashable], MeshPlan] = {}
        self._result_names = {chosen.result.name for each in resolved for chosen in each.chosen}
        self._wanted_meshes = {_mesh_key(each) for each in resolved if each.selection.write_mesh}

    def _capabilities_under(self, options: Options) -> Capabilities:
        capabilities = self._format.capabilities(options)
        selections = [each.selection for each in self._resolved]
        names_values = any(each.fields or each.components or each.compute for each in selections)
        if capabilities.mesh_alone is None or names_values:
            return capabilities
        return replace(capabilities.mesh_alone, fields=False, mesh_alone=capabilities.mesh_alone)

    def plan(self, blocks: list[ResultBlock]) -> Plan:
        """The plan, made from the blocks of all the selections."""
        meshes = tuple(self._meshes.values())
        notices = [
            replace(notice, remedy=_for_selection(notice.remedy, rank))
            for rank, each in enumerate(self._resolved)
            for notice in each.diagnostics.notices
        ]
        self._refuse_several_systems()
        if len(meshes) > 1 and not self._capabilities.several_meshes:
            message = say(
                "one {format} file holds one mesh; these selections make {meshes}",
                format=self._title,
                meshes=len(meshes),
            )
            if any(each.selection.is_sampled for each in self._resolved):
                advice = say("CSV, MED and the listing take several totals, paths or walls")
                message = joined([message, advice], ". ")
            raise SelectionError(message)
        if not blocks and not any(mesh.written for mesh in meshes):
            message = say("there is nothing to write: no mesh and no field")
            raise nothing_left(message, "fields", notices)
        if not blocks and not any(mesh.source.cell_count for mesh in meshes):
            self._refuse_bare_nodes(notices)
        targets = [each.selection.onto for each in self._resolved]
        inputs = [Path(path).absolute() for path in targets if path]
        inputs += [path for each in self._resolved for path in each.other_inputs]
        return Plan(
            self._study,
            self._format,
            self._options,
            meshes,
            tuple(blocks),
            tuple(notices),
            tuple(inputs),
        )

    def _refuse_several_systems(self) -> None:
        targets = [each.selection.convert_to for each in self._resolved]
        if len(set(targets)) > 1:
            message = say(
                "one file has one system of units: give every selection the same --convert-to"
            )
            first = next(filter(None, targets))
            remedy = Remedy(label=say("Convert every selection"), convert_to=first)
            raise SelectionError(message, "convert_to", remedy=remedy)

    def _refuse_bare_nodes(self, notices: list[Notice]) -> None:
        """Raise an error if no cell could be read, unless the user asked for no field."""
        lost_cells = [notice for notice in notices if notice.kind == "unreadable-cells"]
        if not lost_cells or all(each.selection.fields == () for each in self._resolved):
            return
        message = say("there is nothing to write: no cell and no field is left")
        error = nothing_left(message, "mesh", lost_cells)
        error.remedy = Remedy(label=say("Write the nodes alone"), fields=(), components=())
        raise error

    def blocks(self, rank: int) -> list[ResultBlock]:
        """The results of one selection, as they are written."""
        resolved = self._resolved[rank]
        options = self._block_options(resolved.selection)
        if resolved.entry is not None:
            self._refuse_missing_mesh(resolved, resolved.entry)
        if resolved.mistake or resolved.entry is None or resolved.cut is None:
            return []
        mesh_plan = self._mesh_plan(resolved, resolved.entry, resolved.sampled_cut or resolved.cut)
        capabilities = self._capabilities_under(options)
        name_results = len(self._result_names) > 1
        maker = ResultBlockBuilder(
            resolved, rank, mesh_plan, options, capabilities, self._title, name_results
        )
        blocks = maker.blocks()
        if resolved.conversion is None:
            return blocks
        from resuport.planning.fit.converted_steps import with_converted_steps

        conversion = resolved.conversion
        return [with_converted_steps(each, conversion, resolved.diagnostics) for each in blocks]

    def _block_options(self, selection: Selection) -> Options:
        settings = self._format.settings({**self._options, **selection.options})
        for option in self._format.options:
            may_differ = option.per_selection and self._capabilities.fields
            if not may_differ and settings[option.name] != self._options[option.name]:
                message = say(
                    "{flag} applies to the whole file, not to one selection", flag=option.flag
                )
                raise UsageError(message, option.name)
        return settings

    def _refuse_missing_mesh(self, resolved: ResolvedSelection, entry: MeshEntry) -> None:
        if not entry.placeholder:
            return
        selection = resolved.selection
        locations = {field.location for field in resolved.fields}
        goes_by_label = bool(locations) and locations <= set(self._capabilities.by_label)
        if goes_by_label and not selection.restriction and not selection.model:
            return
        message = say(
            "{path} holds results but no mesh, and this {format} export needs one; "
            "open it together with the file that holds the mesh",
            path=str(self._study.paths[0]),
            format=self._title,
        )
        if resolved.fields or resolved.mistake is None:
            # This replaces any error about an empty cut or model, of which it is the cause.
            resolved.diagnostics.mistake = SelectionError(message, "mesh")

    def _mesh_plan(self, resolved: ResolvedSelection, entry: MeshEntry, cut: CutMesh) -> MeshPlan:
        mover = self._mover(resolved, cut)
        key = (cut, _deformation_key(mover))
        if key not in self._meshes:
            diagnostics = resolved.diagnostics
            asked = _mesh_key(resolved) in self._wanted_meshes
            written = self._is_written(entry, asked, diagnostics)
            first_notice = len(diagnostics.notices)
            plan = plan_mesh(cut, self._capabilities, self._title, written, diagnostics)
            if resolved.sampling is not None:
                plan = replace(plan, is_path=resolved.selection.path is not None)
                # A notice marks places of the source, and these are places of another mesh.
                diagnostics.notices[first_notice:] = [
                    replace(each, nodes=no_indices(), cells=no_indices())
                    for each in diagnostics.notices[first_notice:]
                ]
            plan = placed(plan, mover)
            self._meshes[key] = plan
            if written and self._capabilities.boundary == "patches":
                diagnostics.add(*metre_notices(plan.mesh, self._title))
            if written:
                diagnostics.add(*self._group_notices(plan))
        return self._meshes[key]

    def _mover(self, resolved: ResolvedSelection, cut: CutMesh) -> ResolvedSelection:
        """The selection that places the mesh. In a file of one mesh, any of them may deform it."""
        if resolved.deformation is not None or self._capabilities.several_meshes:
            return resolved
        sharing = [each for each in self._resolved if each.cut is cut]
        return next((each for each in sharing if each.deformation is not None), resolved)

    def _is_written(self, entry: MeshEntry, asked: bool, diagnostics: Diagnostics) -> bool:
        if self._capabilities.mesh_alone is not None and self._capabilities.fields:
            return False
        if self._capabilities.needs_mesh and not asked:
            message = say(
                "The mesh is written anyway: {format} cannot hold values without it.",
                format=self._title,
            )
            diagnostics.add(Notice("mesh-needed", 1, message, loss=False))
        return (asked or self._capabilities.needs_mesh) and not entry.placeholder

    def _group_notices(self, plan: MeshPlan) -> list[Notice]:
        count = len(plan.mesh.node_groups) + len(plan.mesh.cell_groups)
        if self._capabilities.groups or not count:
            return []
        message = say_count(
            count,
            "{count:,} group left out: {format} has no place for groups.",
            "{count:,} groups left out: {format} has no place for groups.",
            format=self._title,
        )
        return [Notice("unheld-groups", count, message, loss=False)]
