"""The nodes and cells that get values, and the cells that enter a mean at nodes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Mask
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.operations.notices import node_count, node_notices
from resuport.operations.patches import entities_of
from resuport.operations.subsets.entities import in_both, only_on
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.remedy import Remedy
from resuport.selection.selection import WHOLE_MODEL

if TYPE_CHECKING:
    from resuport.planning.compute.computing import ComputeScope
    from resuport.planning.compute.derivations import Derivation


@dataclass(frozen=True, eq=False)
class ValueScope:
    """Where one selection has values. `nodes` and `cells` mark the source mesh; None marks all."""

    resolved: ResolvedSelection
    mesh: Mesh
    nodes: Mask | None
    cells: Mask | None

    def restricted(self, field: Field) -> Field:
        """The field on the nodes or cells that get values."""
        if field.location == "nodes":
            return only_on(field, self.nodes)
        return only_on(field, self.cells)

    def for_computing(self, result: Result, derivation: Derivation) -> ComputeScope:
        """The nodes and cells on which a field is computed."""
        from resuport.planning.compute.computing import ComputeScope
        from resuport.planning.compute.solver_differences import is_nonlinear

        cells = in_both(self.cells, self.resolved.compute_cells)
        if derivation.is_averaged:
            cells = self._cells_of_means
        nonlinear = is_nonlinear(self.resolved.catalogue.stored[result.name])
        kinds = self.resolved.kinds(result.name)
        is_combined = bool(self.resolved.selection.combine)
        return ComputeScope(self.mesh, kinds, cells, self.nodes, nonlinear, is_combined)

    @cached_property
    def _cells_of_means(self) -> Mask | None:
        """The cells that enter a mean. They do not depend on the format, so all files agree."""
        if self.resolved.selection.compute_on:
            return self.resolved.compute_cells
        cut = self.resolved.cut
        if cut is None or cut.cells.all():
            return self.resolved.region.cells
        return in_both(cut.cells, self.resolved.region.cells)

    def far_nodes_notices(self, means: Field, source: Field) -> tuple[Notice, ...]:
        """The notice for chosen nodes with no value, because their cells do not enter the mean.

        This happens for every node of a group of faces on the skin of a solid.
        """
        chosen = self._chosen_nodes
        if chosen is None or self._cells_of_means is None:
            return ()
        lacking = chosen.copy()
        lacking[entities_of(means)] = False
        if not lacking.any():
            return ()
        holders = np.zeros(self.mesh.cell_count, bool)
        holders[entities_of(source)] = True
        lacking &= ~self.mesh.nodes_of(holders & self._cells_of_means)
        far = np.flatnonzero(lacking & self.mesh.nodes_of(holders))
        message = say(
            "{field} has no value at {nodes}: there, {source} is stored only on cells that are not "
            "chosen for the mean.",
            field=means.label,
            nodes=node_count(far),
            source=source.name,
        )
        remedy = Remedy(label=say("Average over the whole model"), compute_on=(WHOLE_MODEL,))
        notices = node_notices("not-computed", means, far, message)
        return tuple(replace(notice, remedy=remedy) for notice in notices)

    @cached_property
    def _chosen_nodes(self) -> Mask | None:
        """The nodes that the user expects values at; None if the choice names no place."""
        region = self.resolved.selection.region
        if region is not None and (region.nodes or region.node_groups):
            return self.nodes
        if self.resolved.selection.compute_on or self._cells_of_means is None:
            return None
        return in_both(self.mesh.nodes_of(self._cells_of_means), self.nodes)
