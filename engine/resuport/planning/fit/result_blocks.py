"""The fields of one selection, through the chain and onto the written mesh."""

from __future__ import annotations

from dataclasses import dataclass, replace

from resuport.errors import SelectionError
from resuport.messages import listed, say, say_count
from resuport.model.components import EQUIVALENTS, STRAIN, STRESS
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.operations.choices import EXTREMES
from resuport.operations.subsets.entities import renumbered
from resuport.planning.chain import Chain, ChainOutput, in_both
from resuport.planning.fit.remedies import RemedyContext, RemedyFinder
from resuport.planning.format_declaration import Capabilities
from resuport.planning.plan import MeshPlan, ResultBlock, nothing_left
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.resolution import ChosenField, ChosenResult, ResolvedSelection
from resuport.planning.resolve.steps import choose_steps
from resuport.remedy import Remedy
from resuport.selection.value_types import Options

_UNCOMPUTED = (
    *("sub-points", "scrambled", "suspect-input"),
    *("partial-tensor", "partial-vector", "not-computed"),
)


@dataclass(frozen=True)
class ResultBlockBuilder:
    """Runs the chain on every field of one selection.

    With `name_results`, messages say which result a field belongs to.
    """

    resolved: ResolvedSelection
    rank: int
    mesh_plan: MeshPlan
    options: Options
    capabilities: Capabilities
    format_title: str
    name_results: bool

    @property
    def _diagnostics(self) -> Diagnostics:
        return self.resolved.diagnostics

    def blocks(self) -> list[ResultBlock]:
        """One block for each result that has something left to write."""
        if not self.resolved.chosen:
            return self._parameter_blocks()
        if not self.capabilities.fields:
            self._diagnostics.add(self._mesh_only_notice())
            return []
        chain = self._chain()
        found = RemedyContext(self.resolved, self.mesh_plan.source)
        blocks = []
        written = []
        sub_points = 1
        for result in self.resolved.chosen:
            made = {each: self._run(chain, result, each, found) for each in result.fields}
            sub_points = max(sub_points, *(each.sub_points for each in made.values()))
            written += [chosen.field for chosen, outcome in made.items() if outcome.fields]
            self._diagnostics.add(*self._unlayered_notices(made))
            if any(each.fields for each in made.values()):
                blocks.append(self._block(result, made))
        self._diagnostics.add(*self._region_notices(written))
        self._merge_envelope_notices()
        self._refuse_missing_sub_point(sub_points)
        self._refuse_envelope_of_nothing()
        if not blocks:
            self._refuse_emptiness()
        return blocks

    def _merge_envelope_notices(self) -> None:
        envelope = self.resolved.selection.envelope
        if envelope is not None:
            from resuport.operations.over_steps.envelope import with_one_envelope_notice

            self._diagnostics.notices = with_one_envelope_notice(
                self._diagnostics.notices, envelope
            )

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
            name_results=self.name_results,
        )

    def _run(
        self, chain: Chain, result: ChosenResult, chosen: ChosenField, found: RemedyContext
    ) -> ChainOutput:
        try:
            made = chain.run(result.result, chosen, result.steps)
        except SelectionError as error:
            if error.subject != "compute":
                raise
            self._diagnostics.unknown(error.wording, "compute", error.remedy)
            return ChainOutput((), ())
        adviser = RemedyFinder(self.resolved, self.mesh_plan.source, result, chosen, found)
        notices = [adviser.advised(notice) for notice in made.notices]
        self._diagnostics.add(*notices)
        is_demanded = chosen.request is not None and not chosen.request.optional
        if is_demanded and not made.fields:
            self._refuse_uncomputed(chosen.field, notices)
        return made

    def _refuse_uncomputed(self, field: Field, notices: list[Notice]) -> None:
        """Only what the values themselves forbid is a mistake, and not a region that they miss."""
        causes = [notice for notice in notices if notice.kind in _UNCOMPUTED]
        if causes and not self.resolved.selection.skip_unknown:
            message = say("nothing is left of {field}", field=field.name)
            raise nothing_left(message, "compute", causes)

    def _block(self, chosen: ChosenResult, made: dict[ChosenField, ChainOutput]) -> ResultBlock:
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
        return ResultBlock(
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
            from resuport.operations.over_steps.envelope import ENVELOPE_STEP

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

    def _parameter_blocks(self) -> list[ResultBlock]:
        """Steps with no field, for a format that is asked to print their parameters."""
        selection = self.resolved.selection
        if not self.capabilities.parameters or selection.fields != ():
            return []
        results = [result for result in self.resolved.catalogue.results if not result.lone]
        chosen_steps = choose_steps(results, selection.steps, self._diagnostics)
        blocks = []
        for result, steps in zip(results, chosen_steps, strict=True):
            if steps:
                bare = replace(result, steps=steps, fields=())
                block = ResultBlock(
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

    def _region_notices(self, written: list[Field]) -> list[Notice]:
        picked_by_node = {"nodes"}
        if self.capabilities.single_cell_nodes:
            picked_by_node.add("cell_nodes")
        count = sum(field.location not in picked_by_node for field in written)
        if not self.resolved.region.names_nodes_only or not count:
            return []
        message = say(
            "The region names nodes only, so fields on cells ({fields:,} of them) are written on "
            "every cell.",
            fields=count,
        )
        return [Notice("region-of-nodes", count, message, loss=False)]

    def _unlayered_notices(self, made: dict[ChosenField, ChainOutput]) -> list[Notice]:
        """Beside a stress on the chosen face, one that has no layers would pass for the same."""
        if self.resolved.selection.sub_point is None:
            return []
        if all(outcome.sub_points == 1 for outcome in made.values()):
            return []
        names = [
            chosen.field.name
            for chosen, outcome in made.items()
            if outcome.fields and outcome.sub_points == 1 and _varies_in_thickness(chosen.field)
        ]
        if not names:
            return []
        message = say_count(
            len(names),
            "{names} has no sub-points, so it is written as it is, whichever is chosen.",
            "{names} have no sub-points, so they are written as they are, whichever is chosen.",
            names=listed(names),
        )
        return [Notice("one-layer", len(names), message, loss=False, field_names=tuple(names))]

    def _refuse_missing_sub_point(self, most: int) -> None:
        """A face is no mistake where there is no shell, so that one choice suits every run."""
        sub_point = self.resolved.selection.sub_point
        if isinstance(sub_point, str) and most == 1:
            message = say("No chosen field has the layers of a shell; each is written as it is.")
            if sub_point in EXTREMES:
                message = say("No chosen field has sub-points; each is written as it is.")
            self._diagnostics.add(Notice("no-layers", 1, message, loss=False))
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
        scrambled = [notice for notice in self._diagnostics.notices if notice.kind == "scrambled"]
        raise nothing_left(message, "sub_point", scrambled)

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
        notices = self._diagnostics.notices
        missed = any(notice.kind == "no-values" for notice in notices)
        subject = "fields"
        if missed and (selection.region or selection.restriction):
            subject = "region"
        raise nothing_left(say("none of the chosen values can be written"), subject, notices)


def _varies_in_thickness(field: Field) -> bool:
    return not set(field.components).isdisjoint(STRESS + STRAIN + EQUIVALENTS)
