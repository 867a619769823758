"""The result blocks of one selection: its fields after the chain, on the written mesh."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from resuport.errors import SelectionError
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.result import Result
from resuport.operations.subsets.entities import in_both, only_on, renumbered
from resuport.planning.chain import Chain, ChainOutput
from resuport.planning.fit.checks import OutputChecks
from resuport.planning.fit.remedies import RemedyContext, RemedyFinder
from resuport.planning.format_declaration import Capabilities
from resuport.planning.plan import MeshPlan, ResultBlock
from resuport.planning.resolve.chosen import ChosenField, ChosenResult
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.planning.resolve.steps import choose_steps
from resuport.selection.value_types import Options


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

    @property
    def _source(self) -> Mesh:
        """The mesh that the stored fields lie on."""
        assert self.resolved.entry is not None
        return self.resolved.entry.mesh

    @property
    def _checks(self) -> OutputChecks:
        return OutputChecks(self.resolved, self.capabilities, self.format_title)

    def blocks(self) -> list[ResultBlock]:
        """One block for each result that has something left to write."""
        if not self.resolved.chosen:
            return self._parameter_blocks()
        if not self.capabilities.fields:
            self._diagnostics.add(self._checks.mesh_only_notice())
            return []
        chain = self._chain()
        context = RemedyContext(self.resolved, self._source)
        blocks = []
        all_outputs: dict[ChosenField, ChainOutput] = {}
        for result in self.resolved.chosen:
            outputs = {each: self._run(chain, result, each, context) for each in result.fields}
            all_outputs |= outputs
            self._checks.check_result(outputs)
            if any(each.fields for each in outputs.values()):
                blocks.append(self._block(result, outputs))
        self._checks.check_selection(all_outputs)
        return blocks

    def _chain(self) -> Chain:
        nodes = self.resolved.region.nodes
        cells = self.resolved.region.cells
        sampling = self.resolved.sampling
        if sampling is not None:
            nodes = np.zeros(sampling.source.node_count, bool)
            nodes[sampling.source_nodes] = True
        elif not self.mesh_plan.whole:
            nodes = in_both(nodes, self.mesh_plan.node_positions >= 0)
            cells = in_both(cells, self.mesh_plan.cell_positions >= 0)
        return Chain(
            self.resolved,
            self._source,
            self.capabilities,
            self.format_title,
            nodes,
            cells,
            name_results=self.name_results,
            sampling=sampling,
        )

    def _run(
        self, chain: Chain, result: ChosenResult, chosen: ChosenField, context: RemedyContext
    ) -> ChainOutput:
        try:
            output = chain.run(result.result, chosen, result.steps)
        except SelectionError as error:
            if error.subject != "compute":
                raise
            self._diagnostics.unknown(error.wording, "compute", error.remedy)
            return ChainOutput((), ())
        finder = RemedyFinder(self.resolved, self._source, result, chosen, context)
        notices = [finder.with_remedy(notice) for notice in output.notices]
        self._diagnostics.add(*notices)
        is_demanded = chosen.request is not None and not chosen.request.optional
        if is_demanded and not output.fields:
            self._checks.refuse_uncomputed(chosen.field, notices)
        return output

    def _block(self, chosen: ChosenResult, outputs: dict[ChosenField, ChainOutput]) -> ResultBlock:
        fields = []
        narrowed: set[str] = set()
        locations = {}
        for origin, output in outputs.items():
            narrowed |= output.order_names
            for field in output.fields:
                fields.append(self._on_written_mesh(field))
                locations[field.name] = origin.field.location
                if origin.narrowed or origin.sampled_components:
                    narrowed.add(field.name)

        made = {origin.field.name: output.fields for origin, output in outputs.items()}
        sampling = self.resolved.sampling
        region = self.resolved.region
        only_nodes = None
        if sampling is None and region.nodes is not None and region.names_nodes_only:
            only_nodes = region.nodes[self.mesh_plan.nodes]
        return ResultBlock(
            self.resolved.selection,
            self.mesh_plan,
            self._result(chosen, fields),
            self.options,
            frozenset(narrowed),
            locations,
            only_nodes,
            self.rank,
            on_source=made if sampling is None else {},
            written_from=made,
            sampling=sampling,
        )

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
        if self.resolved.sampling is not None:
            field = only_on(field, self.mesh_plan.node_positions >= 0)
        if field.location == "nodes":
            return renumbered(field, self.mesh_plan.node_positions)
        return renumbered(field, self.mesh_plan.cell_positions)

    def _parameter_blocks(self) -> list[ResultBlock]:
        """Blocks with steps but no field, for a format that prints the parameters of steps."""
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
