"""Selections resolved against a study for one format. The preview and the file are both drawn from the plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from resuport.errors import SelectionError, UsageError
from resuport.model.arrays import Mask
from resuport.model.field import Field, Location
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice, counted, listed
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.planning.declaration import Capabilities, Format, Options
from resuport.planning.fields import choose_components, choose_fields, join_complex, take_part
from resuport.planning.lookup import Findings, the_one
from resuport.planning.reductions import Reducer
from resuport.planning.region import Finder, region_masks
from resuport.planning.restriction import MeshPlan, plan_mesh
from resuport.planning.selection import Selection
from resuport.planning.steps import choose_steps


@dataclass(frozen=True, eq=False)
class Block:
    """One result as one selection wants it, on the planned mesh.

    `narrowed` names the fields whose components the user chose; `stored_locations` says where each lay before any
    averaging. `only_nodes` marks the planned mesh's nodes in a region that names no cell.
    """

    selection: Selection
    mesh_plan: MeshPlan
    result: Result
    options: Options
    narrowed: frozenset[str]
    stored_locations: Mapping[str, Location]
    only_nodes: Mask | None

    @property
    def mesh(self) -> Mesh:
        return self.mesh_plan.mesh


@dataclass(frozen=True, eq=False)
class Plan:
    study: Study
    format: Format
    options: Options
    meshes: tuple[MeshPlan, ...]
    blocks: tuple[Block, ...]
    notices: tuple[Notice, ...]

    @property
    def mesh(self) -> Mesh:
        """The first mesh as it is written; most formats hold no other."""
        return self.meshes[0].mesh

    @property
    def fields(self) -> list[Field]:
        return [field for block in self.blocks for field in block.result.fields]


def plan_export(
    study: Study, selections: list[Selection], chosen_format: Format, options: Options
) -> Plan:
    planner = _Planner(study, chosen_format, chosen_format.settings(options), selections)
    blocks = tuple(block for each in selections for block in planner.blocks(each))
    meshes = tuple(planner.meshes.values())
    if len(meshes) > 1 and not planner.capabilities.several_meshes:
        raise SelectionError(
            f"one {chosen_format.title} file holds one mesh; these selections make {len(meshes)}"
        )
    if not blocks and not any(mesh.written for mesh in meshes):
        raise SelectionError(
            with_causes("there is nothing to write: no mesh and no field", planner.notices),
            "fields",
        )
    return Plan(study, chosen_format, planner.options, meshes, blocks, tuple(planner.notices))


def choose_mesh(study: Study, selection: Selection) -> MeshEntry:
    """The named mesh; else that of the named result; else the only one, or the only one with fields."""
    entries = {entry.name: entry for entry in study.meshes}
    if selection.mesh is not None:
        return entries[the_one("mesh", selection.mesh, entries, "mesh")]
    if selection.result is not None:
        results = {result.name: result for result in study.results}
        return entries[results[the_one("result", selection.result, results, "result")].mesh]
    candidates = [name for name in entries if study.results_on(name)] or list(entries)
    if len(candidates) > 1:
        raise SelectionError(
            f"{study.paths[0]} holds several meshes; choose one with --mesh: {listed(candidates, 40)}",
            "mesh",
        )
    return entries[candidates[0]]


def choose_results(study: Study, selection: Selection) -> list[Result]:
    """The results that a selection draws on, under its kind of analysis and with its complex fields joined."""
    results = list(study.results_on(choose_mesh(study, selection).name))
    if selection.analysis:
        results = [result.as_analysis(selection.analysis) for result in results]
    for real, imaginary in selection.complex_pairs:
        results = join_complex(results, real, imaginary)
    if selection.result is not None:
        name = the_one("result", selection.result, [result.name for result in results], "result")
        results = [result for result in results if result.name == name]
    return [result for result in results if result.fields]


def with_causes(message: str, notices: Sequence[Notice]) -> str:
    kinds = (
        "unknown-name",
        "no-values",
        "no-step",
        "no-component",
        "sub-points",
        "scrambled",
        "unheld",
        "dropped",
        "missing-steps",
    )
    return ". ".join(
        [
            message,
            *[notice.message.rstrip(".") for notice in notices if notice.kind.startswith(kinds)][
                :3
            ],
        ]
    )


class _Planner:
    def __init__(
        self, study: Study, format: Format, options: Options, selections: list[Selection]
    ) -> None:
        self.study, self.format, self.options, self.selections = study, format, options, selections
        self.capabilities: Capabilities = format.capabilities(options)
        self.meshes: dict[object, MeshPlan] = {}
        self.notices: list[Notice] = []

    def blocks(self, selection: Selection) -> list[Block]:
        findings = Findings(selection.skip_unknown, self.notices)
        entry, options = choose_mesh(self.study, selection), self._block_options(selection)
        read = (*self.study.notices, *entry.notices)
        unreadable = [notice for notice in read if notice.kind == "unreadable-field"]
        self.notices += [
            notice for notice in read if notice not in unreadable or selection.fields is None
        ]

        results = choose_fields(
            choose_results(self.study, selection), selection.fields, findings, unreadable
        )
        results, narrowed = choose_components(
            take_part(results, selection.part, findings), selection.components, findings
        )
        fields = [field for result in results for field in result.fields]
        if not fields and selection.fields is None and (selection.steps or selection.components):
            findings.unknown(
                f"mesh {entry.name} has no field to choose steps or components from", "fields"
            )
        unplaced = not fields or any(
            field.location not in self.capabilities.by_label for field in fields
        )
        if entry.placeholder and (unplaced or selection.restriction or selection.model):
            raise SelectionError(
                f"{self.study.paths[0]} holds results but no mesh, and this {self.format.title} export needs one; "
                "open it together with the file that holds the mesh",
                "mesh",
            )
        mesh = self._mesh(selection, entry, Finder(entry.mesh, findings, fields, "restriction"))
        steps = choose_steps(results, selection.steps, findings)
        region = region_masks(selection.region, Finder(entry.mesh, findings, fields, "region"))
        if fields and not self.capabilities.fields:
            message = f"{counted(len(fields), 'field')} left out: the {self.format.title} format holds a mesh only."
            findings.add(Notice("unheld-fields", len(fields), message))
            return []

        only_nodes = region[0][mesh.nodes] if region[0] is not None and region[1] is None else None
        picked_by_node = (
            ("nodes", "cell_nodes") if self.capabilities.single_cell_nodes else ("nodes",)
        )
        if only_nodes is not None and (
            count := sum(field.location not in picked_by_node for field in fields)
        ):
            message = f"The region names nodes only, so fields on cells ({count:,} of them) are written on every cell."
            findings.add(Notice("region-of-nodes", count, message, loss=False))
        reducer = Reducer(mesh, region, selection, self.capabilities, self.format.title, findings)
        blocks = []
        for result, chosen in zip(results, steps, strict=True):
            reduced, picked = [], set()
            locations: dict[str, Location] = {}
            for field in result.fields:
                parts = reducer.reduce(
                    field,
                    chosen,
                    field.name if len(results) == 1 else f"{field.name} of {result.name}",
                )
                reduced += parts
                locations |= {part.name: field.location for part in parts}
                picked |= {part.name for part in parts if (result.name, field.name) in narrowed}
            valued = {step for field in reduced for step in field.steps}
            planned = replace(
                result,
                steps=tuple(step for step in chosen if step in valued),
                fields=tuple(reduced),
            )
            if reduced:
                blocks.append(
                    Block(
                        selection, mesh, planned, options, frozenset(picked), locations, only_nodes
                    )
                )
        if fields and selection.sub_point and reducer.most_sub_points < max(2, selection.sub_point):
            most = reducer.most_sub_points
            has = f"have at most {most} sub-points" if most > 1 else "have no sub-points"
            scrambled = [notice for notice in self.notices if notice.kind == "scrambled"]
            message = with_causes(
                f"no sub-point {selection.sub_point}; the chosen fields {has}", scrambled
            )
            raise SelectionError(message, "sub_point")
        if (
            fields
            and not blocks
            and (selection.fields or selection.region)
            and not selection.skip_unknown
        ):
            missed = any(notice.kind == "no-values" for notice in self.notices)
            elsewhere = missed and (selection.region or selection.restriction)
            message = with_causes("none of the chosen values can be written", self.notices)
            raise SelectionError(message, "region" if elsewhere else "fields")
        return blocks

    def _block_options(self, selection: Selection) -> Options:
        settings = self.format.settings({**self.options, **selection.options})
        for option in self.format.options:
            if not option.per_selection and settings[option.name] != self.options[option.name]:
                raise UsageError(
                    f"{option.flag} holds for the whole file, not for one selection", option.name
                )
        return settings

    def _mesh(self, selection: Selection, entry: MeshEntry, finder: Finder) -> MeshPlan:
        sharing = [
            other
            for other in self.selections
            if other.restriction == selection.restriction
            and choose_mesh(self.study, other) is entry
        ]
        # A model shapes the mesh, so it holds for every selection that shares that mesh.
        model = selection.model or next((other.model for other in sharing if other.model), ())
        key = (entry.name, selection.restriction, model)
        if key not in self.meshes:
            written = self._is_written(entry, any(other.write_mesh for other in sharing))
            self.meshes[key] = plan_mesh(
                finder, selection.restriction, model, self.capabilities, self.format.title, written
            )
            mesh = self.meshes[key].mesh
            if (
                not self.capabilities.groups
                and written
                and (count := len(mesh.node_groups) + len(mesh.cell_groups))
            ):
                message = f"{counted(count, 'group')} left out: {self.format.title} has no place for groups."
                self.notices.append(Notice("unheld-groups", count, message))
        return self.meshes[key]

    def _is_written(self, entry: MeshEntry, asked: bool) -> bool:
        if self.capabilities.needs_mesh and not asked:
            message = f"The mesh is written all the same: {self.format.title} cannot hold values without it."
            self.notices.append(Notice("mesh-needed", 1, message, loss=False))
        return (asked or self.capabilities.needs_mesh) and not entry.placeholder
