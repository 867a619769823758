"""What an export will write and lose. The view and the file are both drawn from the plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from dataclasses import field as dataclass_field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import joined
from resuport.model.arrays import Indices, Mask, Reals, positions_in
from resuport.model.field import Field, Location
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import Study
from resuport.planning.format_declaration import Format
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options

if TYPE_CHECKING:
    from resuport.sampling.sampling import Sampling

_CAUSES = (
    "unknown-name",
    "no-values",
    "no-step",
    "no-component",
    "not-computed",
    "not-sampled",
    "not-combined",
    "partial-",
    "sub-points",
    "scrambled",
    "suspect-input",
    "unheld",
    "unknown-dimension",
    "unknown-force",
    "plane-or-axisymmetric",
    "unreadable",
    "dropped",
    "missing-steps",
)
"""The prefixes of the notice kinds that can explain why nothing is left to write."""

_MOST_CAUSES = 3


@dataclass(frozen=True, eq=False)
class MeshPlan:
    """A mesh as it is written, and where it comes from.

    - `nodes` and `cells` give the position in `source` of each node and cell of `mesh`.
    - `written` is false when only values are written.
    - `modelled` is true when the user gave a model.
    - `whole` is true when every node and cell keeps its position.
    - `side_groups` has, by group, the cells of `source` that are left out as sides of others.
    - `deformed` has the coordinates of all the nodes of `source` after `--deform`, in its units.
    - `length_factor` is what `--convert-to` multiplied the coordinates by.
    - `is_path` is true for the points of a path, and for the two ends of a wall.
    """

    source: Mesh
    mesh: Mesh
    nodes: Indices
    cells: Indices
    written: bool
    modelled: bool = False
    whole: bool = False
    side_groups: Mapping[str, Indices] = field(default_factory=dict)
    is_path: bool = False
    deformed: Reals | None = None
    length_factor: float = 1.0

    @cached_property
    def distances(self) -> Reals | None:
        """How far each written node of a path is from the first. None for any other mesh."""
        if not self.is_path:
            return None
        points = self.mesh.coordinates
        distances: Reals = np.linalg.norm(points - points[0], axis=1)
        return distances

    @cached_property
    def node_positions(self) -> Indices:
        """The position in `mesh` of each node of the source, or -1."""
        return positions_in(self.nodes, self.source.node_count)

    @cached_property
    def cell_positions(self) -> Indices:
        """The position in `mesh` of each cell of the source, or -1."""
        return positions_in(self.cells, self.source.cell_count)


@dataclass(frozen=True, eq=False)
class ResultBlock:
    """The chosen fields and steps of one result, on the mesh as it is written.

    - `narrowed` names the fields that are not a whole physical quantity: the user chose their
      components, or they hold the order numbers of an envelope.
    - `stored_locations` says where each field lay before any averaging over cells.
    - `only_nodes` marks the planned mesh's nodes in a region that names no cell.
    - `rank` is that of the selection among those of the export.
    - `on_source` has the same fields in the positions of the source mesh, where the view draws
      them. It lists them under the name of the chosen field that they come from.
    - With a `sampling`, `on_source` is empty. `written_from` is like it, but always filled, and in
      the positions of `mesh_plan.source`, which is then the mesh of the sampling.
    """

    selection: Selection
    mesh_plan: MeshPlan
    result: Result
    options: Options
    narrowed: frozenset[str]
    stored_locations: Mapping[str, Location]
    only_nodes: Mask | None
    rank: int
    on_source: Mapping[str, tuple[Field, ...]]
    written_from: Mapping[str, tuple[Field, ...]] = dataclass_field(default_factory=dict)
    sampling: Sampling | None = None

    @property
    def is_plane(self) -> bool:
        """Whether the values are those of a plane model. A flat path in a solid is not."""
        return (self.sampling or self.mesh_plan).source.is_plane

    @property
    def mesh(self) -> Mesh:
        """The mesh as it is written."""
        return self.mesh_plan.mesh


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """A planned export in one format: its meshes, its blocks of fields, and its notices."""

    study: Study
    format: Format
    options: Options
    meshes: tuple[MeshPlan, ...]
    blocks: tuple[ResultBlock, ...]
    notices: tuple[Notice, ...]
    inputs: tuple[Path, ...] = ()
    """The files that were read besides the study's own. They are never replaced."""

    def __repr__(self) -> str:
        names = [field.name for field in self.fields]
        return f"<Plan for {self.format.name}, fields: {names}, notices: {len(self.notices)}>"

    @property
    def mesh(self) -> Mesh:
        """The first mesh as it is written; most formats hold no other."""
        return self.meshes[0].mesh

    @property
    def fields(self) -> list[Field]:
        """The fields as they are written, block after block."""
        return [field for block in self.blocks for field in block.result.fields]


def _causes_among(notices: Sequence[Notice]) -> list[Notice]:
    """The first few notices that tell why values were left out."""
    return [notice for notice in notices if notice.kind.startswith(_CAUSES)][:_MOST_CAUSES]


def with_causes(message: str, notices: Sequence[Notice]) -> str:
    """A message about an empty export, followed by the notices that explain it."""
    causes = joined(notice.wording for notice in _causes_among(notices))
    return joined([message, causes], ". ")


def nothing_left(message: str, subject: str, notices: Sequence[Notice]) -> SelectionError:
    """The error for an empty export, with its causes and the first of their remedies."""
    remedies = (notice.remedy for notice in _causes_among(notices) if notice.remedy)
    return SelectionError(with_causes(message, notices), subject, remedy=next(remedies, None))
