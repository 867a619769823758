"""Resolved selections fitted to a format. The planner chains operations, and knows no format by name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from resuport.errors import ResuportError, SelectionError, UsageError
from resuport.messages import say, say_count
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.operations.cutting import renumbered
from resuport.operations.envelope import ENVELOPE_STEP
from resuport.planning.chain import Chain, Made, in_both
from resuport.planning.cut import Cut
from resuport.planning.declaration import Capabilities, Format, Options
from resuport.planning.lookup import Findings
from resuport.planning.plan import Block, Plan, causes_among, with_causes
from resuport.planning.remedies import Adviser
from resuport.planning.resolution import ChosenField, ChosenResult, Resolved, resolve
from resuport.planning.restriction import MeshPlan, plan_mesh
from resuport.planning.selection import Selection
from resuport.planning.steps import choose_steps
from resuport.remedy import Remedy


@dataclass(frozen=True, eq=False)
class Draft:
    """A plan, or the mistake that prevents one; and, either way, what each selection stands for.

    `mistaken` is the rank of the selection that the mistake lies in, if it lies in one.
    """

    resolved: tuple[Resolved, ...]
    plan: Plan | None = None
    mistake: ResuportError | None = None
    mistaken: int | None = None


def draft_export(
    study: Study, selections: Sequence[Selection], format: Format, options: Options
) -> Draft:
    """Work out an export, without the notices of the format's own writer."""
    resolved = tuple(resolve(study, selections))
    try:
        planner = _Planner(study, format, format.settings(options), resolved)
    except ResuportError as error:
        return Draft(resolved, mistake=error)

    blocks: list[Block] = []
    for rank, each in enumerate(resolved):
        with each.findings.surviving():
            blocks += planner.blocks(rank)
        if each.mistake is not None:
            each.mistake.remedy = _for_selection(each.mistake.remedy, rank)
            return Draft(resolved, mistake=each.mistake, mistaken=rank)
    try:
        return Draft(resolved, planner.plan(blocks))
    except ResuportError as error:
        return Draft(resolved, mistake=error)


def _for_selection(remedy: Remedy | None, rank: int) -> Remedy | None:
    if remedy is None:
        return None
    return replace(remedy, selection=rank)


def _nothing_left(message: str, subject: str, notices: Sequence[Notice]) -> SelectionError:
    remedies = [notice.remedy for notice in causes_among(notices) if notice.remedy]
    return SelectionError(with_causes(message, notices), subject, remedy=next(iter(remedies), None))


class _Planner:
    def __init__(
        self, study: Study, format: Format, options: Options, resolved: Sequence[Resolved]
    ) -> None:
        self._study = study
        self._format = format
        self._options = options
        self._resolved = resolved
        self._capabilities = format.capabilities(options)
        self._title = self._capabilities.title or format.title
        self._meshes: dict[Cut, MeshPlan] = {}
        self._wanted_meshes = {
            (each.entry, each.selection.restriction)
            for each in resolved
            if each.selection.write_mesh
        }

    def plan(self, blocks: list[Block]) -> Plan:
        """The whole export, once every selection has its blocks."""
        meshes = tuple(self._meshes.values())
        notices = [
            replace(notice, remedy=_for_selection(notice.remedy, rank))
            for rank, each in enumerate(self._resolved)
            for notice in each.findings.notices
        ]
        if len(meshes) > 1 and not self._capabilities.several_meshes:
            message = say(
                "one {format} file holds one mesh; these selections make {meshes}",
                format=self._title,
                meshes=len(meshes),
            )
            raise SelectionError(message)
        if not blocks and not any(mesh.written for mesh in meshes):
            message = say("there is nothing to write: no mesh and no field")
            raise _nothing_left(message, "fields", notices)
        lost_cells = [notice for notice in notices if notice.kind == "unreadable-cells"]
        if not blocks and lost_cells and not any(mesh.source.cell_count for mesh in meshes):
            message = say("there is nothing to write: no cell and no field is left")
            raise _nothing_left(message, "mesh", lost_cells)
        return Plan(self._study, self._format, self._options, meshes, tuple(blocks), tuple(notices))

    def blocks(self, rank: int) -> list[Block]:
        """The results of one selection, as they are written."""
        resolved = self._resolved[rank]
        options = self._block_options(resolved.selection)
        if resolved.entry is not None:
            self._refuse_missing_mesh(resolved, resolved.entry)
        if resolved.mistake or resolved.entry is None or resolved.cut is None:
            return []
        mesh_plan = self._mesh_plan(resolved, resolved.entry, resolved.cut)
        capabilities = self._format.capabilities(options)
        return _BlockMaker(resolved, rank, mesh_plan, options, capabilities, self._title).blocks()

    def _block_options(self, selection: Selection) -> Options:
        settings = self._format.settings({**self._options, **selection.options})
        for option in self._format.options:
            if not option.per_selection and settings[option.name] != self._options[option.name]:
                message = say(
                    "{flag} holds for the whole file, not for one selection", flag=option.flag
                )
                raise UsageError(message, option.name)
        return settings

    def _refuse_missing_mesh(self, resolved: Resolved, entry: MeshEntry) -> None:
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
            # An empty cut or model only follows from this.
            resolved.findings.mistake = SelectionError(message, "mesh")

    def _mesh_plan(self, resolved: Resolved, entry: MeshEntry, cut: Cut) -> MeshPlan:
        if cut not in self._meshes:
            findings = resolved.findings
            asked = (entry, resolved.selection.restriction) in self._wanted_meshes
            written = self._is_written(entry, asked, findings)
            plan = plan_mesh(cut, self._capabilities, self._title, written, findings)
            self._meshes[cut] = plan
            if written:
                findings.add(*self._group_notices(plan))
        return self._meshes[cut]

    def _is_written(self, entry: MeshEntry, asked: bool, findings: Findings) -> bool:
        if self._capabilities.needs_mesh and not asked:
            message = say(
                "The mesh is written all the same: {format} cannot hold values without it.",
                format=self._title,
            )
            findings.add(Notice("mesh-needed", 1, message, loss=False))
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


@dataclass(frozen=True)
class _BlockMaker:
    """Runs the chain on every field of one selection."""

    resolved: Resolved
    rank: int
    mesh_plan: MeshPlan
    options: Options
    capabilities: Capabilities
    format_title: str

    @property
    def _findings(self) -> Findings:
        return self.resolved.findings

    def blocks(self) -> list[Block]:
        if not self.resolved.chosen:
            return self._parameter_blocks()
        if not self.capabilities.fields:
            self._findings.add(self._mesh_only_notice())
            return []
        self._findings.add(*self._region_notices())
        chain = self._chain()
        blocks = []
        sub_points = 1
        for result in self.resolved.chosen:
            made = {each: self._run(chain, result, each) for each in result.fields}
            sub_points = max(sub_points, *(each.sub_points for each in made.values()))
            if any(each.fields for each in made.values()):
                blocks.append(self._block(result, made))
        self._refuse_missing_sub_point(sub_points)
        self._refuse_envelope_of_nothing()
        if not blocks:
            self._refuse_emptiness()
        return blocks

    def _chain(self) -> Chain:
        nodes = self.resolved.region.nodes
        cells = self.resolved.region.cells
        if not self.mesh_plan.whole:
            nodes = in_both(nodes, self.mesh_plan.node_positions >= 0)
            cells = in_both(cells, self.mesh_plan.cell_positions >= 0)
        return Chain(
            self.resolved,
            self.mesh_plan.source,
            self.capabilities,
            self.format_title,
            nodes,
            cells,
            tell_results=len(self.resolved.chosen) > 1,
        )

    def _run(self, chain: Chain, result: ChosenResult, chosen: ChosenField) -> Made:
        try:
            made = chain.run(result.result, chosen, result.steps)
        except SelectionError as error:
            if error.subject != "compute":
                raise
            self._findings.unknown(error.message, "compute", error.remedy)
            return Made((), ())
        adviser = Adviser(self.resolved, self.mesh_plan.source, result, chosen)
        notices = [adviser.advised(notice) for notice in made.notices]
        self._findings.add(*notices)
        is_demanded = chosen.request is not None and not chosen.request.optional
        if is_demanded and not made.fields:
            self._refuse_uncomputed(chosen.field, notices)
        return made

    def _refuse_uncomputed(self, field: Field, notices: list[Notice]) -> None:
        """Only what the values themselves forbid is a mistake, and not a region that they miss."""
        kinds = ("sub-points", "scrambled", "partial-tensor", "partial-vector", "not-computed")
        causes = [notice for notice in notices if notice.kind in kinds]
        if causes and not self.resolved.selection.skip_unknown:
            message = say("nothing is left of {field}", field=field.name)
            raise _nothing_left(message, "compute", causes)

    def _block(self, chosen: ChosenResult, made: dict[ChosenField, Made]) -> Block:
        fields = []
        narrowed: set[str] = set()
        locations = {}
        for origin, outcome in made.items():
            narrowed |= outcome.order_names
            for field in outcome.fields:
                fields.append(self._on_written_mesh(field))
                locations[field.name] = origin.field.location
                if origin.narrowed:
                    narrowed.add(field.name)
        self._refuse_twins(fields)

        only_nodes = None
        if self.resolved.region.nodes is not None and self.resolved.region.names_nodes_only:
            only_nodes = self.resolved.region.nodes[self.mesh_plan.nodes]
        return Block(
            self.resolved.selection,
            self.mesh_plan,
            self._result(chosen, fields),
            self.options,
            frozenset(narrowed),
            locations,
            only_nodes,
            self.rank,
            {origin.field.name: outcome.fields for origin, outcome in made.items()},
        )

    def _refuse_twins(self, fields: list[Field]) -> None:
        """A face or an envelope may take the name of a field that an earlier export stored."""
        selection = self.resolved.selection
        if selection.envelope is None and selection.sub_point != "faces":
            return
        names = [field.name for field in fields]
        twins = [name for name in names if names.count(name) > 1]
        if twins:
            message = say("two fields would be named {name}; leave one out", name=twins[0])
            raise SelectionError(message, "fields")

    def _result(self, chosen: ChosenResult, fields: list[Field]) -> Result:
        result = replace(chosen.result, fields=tuple(fields))
        if self.resolved.selection.envelope and not result.lone:
            steps = (ENVELOPE_STEP,)
            return replace(result, steps=steps, analysis="static", guessed=False, kind=None)
        valued = {step for field in fields for step in field.steps}
        return replace(result, steps=tuple(step for step in chosen.steps if step in valued))

    def _on_written_mesh(self, field: Field) -> Field:
        if self.mesh_plan.whole:
            return field
        if field.location == "nodes":
            return renumbered(field, self.mesh_plan.node_positions)
        return renumbered(field, self.mesh_plan.cell_positions)

    def _parameter_blocks(self) -> list[Block]:
        """Steps with no field, for a format that is asked to print their parameters."""
        selection = self.resolved.selection
        if not self.capabilities.parameters or selection.fields != ():
            return []
        results = [result for result in self.resolved.catalogue.results if not result.lone]
        chosen_steps = choose_steps(results, selection.steps, self._findings)
        blocks = []
        for result, steps in zip(results, chosen_steps, strict=True):
            if steps:
                bare = replace(result, steps=steps, fields=())
                block = Block(
                    selection,
                    self.mesh_plan,
                    bare,
                    self.options,
                    frozenset(),
                    {},
                    None,
                    self.rank,
                    {},
                )
                blocks.append(block)
        return blocks

    def _mesh_only_notice(self) -> Notice:
        count = len(self.resolved.fields)
        message = say_count(
            count,
            "{count:,} field left out: the {format} format holds a mesh only.",
            "{count:,} fields left out: the {format} format holds a mesh only.",
            format=self.format_title,
        )
        remedy = Remedy(label=say("Write the mesh alone"), fields=(), components=())
        return Notice("unheld-fields", count, message, remedy=remedy)

    def _region_notices(self) -> list[Notice]:
        picked_by_node = {"nodes"}
        if self.capabilities.single_cell_nodes:
            picked_by_node.add("cell_nodes")
        count = sum(field.location not in picked_by_node for field in self.resolved.fields)
        if not self.resolved.region.names_nodes_only or not count:
            return []
        message = say(
            "The region names nodes only, so fields on cells ({fields:,} of them) are written on "
            "every cell.",
            fields=count,
        )
        return [Notice("region-of-nodes", count, message, loss=False)]

    def _refuse_missing_sub_point(self, most: int) -> None:
        """The place in a shell is no mistake where there is no shell, so one choice suits all runs."""
        sub_point = self.resolved.selection.sub_point
        if isinstance(sub_point, str) and most == 1:
            message = say("No chosen field has the layers of a shell; each is written as it is.")
            self._findings.add(Notice("no-layers", 1, message, loss=False))
        if not isinstance(sub_point, int) or most >= max(2, sub_point):
            return
        if most > 1:
            message = say(
                "no sub-point {number}; the chosen fields have at most {most} sub-points",
                number=sub_point,
                most=most,
            )
        else:
            message = say(
                "no sub-point {number}; the chosen fields have no sub-points", number=sub_point
            )
        scrambled = [notice for notice in self._findings.notices if notice.kind == "scrambled"]
        raise _nothing_left(message, "sub_point", scrambled)

    def _refuse_envelope_of_nothing(self) -> None:
        if self.resolved.selection.envelope is None:
            return
        if all(each.result.lone for each in self.resolved.chosen):
            message = say("the chosen fields belong to no step, so they have no envelope")
            raise SelectionError(message, "envelope")

    def _refuse_emptiness(self) -> None:
        selection = self.resolved.selection
        if selection.skip_unknown or not (selection.fields or selection.region):
            return
        notices = self._findings.notices
        missed = any(notice.kind == "no-values" for notice in notices)
        subject = "fields"
        if missed and (selection.region or selection.restriction):
            subject = "region"
        raise _nothing_left(say("none of the chosen values can be written"), subject, notices)
