"""What the view draws, as plain arrays. Points are relative to the centre of the model."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from resuport import Mesh, Step
from resuport.frontend import Indices, Mask, Reals, Values, no_indices
from resuport.frontend.drawing import Extremes, Quantity, Scalars, ViewField
from resuport_gui.preview.geometry.mesh_surfaces import MeshSurfaces
from resuport_gui.preview.geometry.surface import Surface
from resuport_gui.preview.geometry.visibility import BoundingBox
from resuport_gui.preview.scene.request import FieldAtStep
from resuport_gui.state.view_settings import ViewSettings

BODY_LAYERS = ("solid", "translucent", "ghost")
"""The layers that make up the model. The veil is solids made translucent, to show values inside."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A surface in space. For each vertex it has a point, and may have a motion and a value.

    `features` lists the pairs of vertices along its feature edges.
    """

    surface: Surface
    points: Reals
    features: Indices = field(default_factory=no_indices)
    motion: Values | None = None
    values: Reals | None = None


@dataclass(frozen=True, eq=False)
class Colouring:
    """The values that colour the model: a `quantity` of the field `shown`, at a `step`.

    - `variants` are all the fields that the subject becomes, such as the two faces of a shell.
    - `among` marks the nodes or cells that count, hidden ones included; None marks all.
    - `extremes` is None if none of them has a value.
    """

    shown: ViewField
    variants: list[ViewField]
    quantity: Quantity
    step: Step
    scalars: Scalars
    among: Mask | None
    extremes: Extremes | None


@dataclass(frozen=True, eq=False)
class Spot:
    """A node or a cell to point at. It is drawn at the mean of `nodes`."""

    entity: int
    is_node: bool
    nodes: Indices


@dataclass(frozen=True, eq=False)
class Arrows:
    """One arrow from each tail. `vertices` are those of the solid layer that they move with."""

    vertices: Indices
    tails: Reals
    vectors: Reals


@dataclass(frozen=True, eq=False)
class Deformation:
    """The displacement of each node, and what it is multiplied by."""

    motion: Values
    scale: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """All that is drawn for one choice and one look.

    - `solid_cells` marks the cells that are kept, and `visible_cells` those that are not hidden.
    - With no colouring, a layer's value is the rank of its cell's smallest group, which
      `group_ranks` gives; `remark` says why, if values were wanted.
    - `spots` are the extremes, under the keys `low` and `high`.
    """

    view_settings: ViewSettings
    surfaces: MeshSurfaces
    model_box: BoundingBox
    solid_cells: Mask
    visible_cells: Mask
    layers: dict[str, Layer]
    group_ranks: Indices
    field_step: FieldAtStep | None
    colouring: Colouring | None
    remark: str
    spots: dict[str, Spot]
    deformation: Deformation | None
    can_deform: bool
    arrows: Arrows | None

    @property
    def mesh(self) -> Mesh:
        """The source mesh."""
        return self.surfaces.mesh

    @property
    def centre(self) -> Reals:
        """The point of the model that all others are relative to."""
        return self.model_box.centre

    @property
    def body(self) -> list[Layer]:
        """The layers of the model itself, the opaque one first."""
        return [self.layers[name] for name in BODY_LAYERS if name in self.layers]

    def positions(self, layer: Layer, motion_factor: complex = 1) -> Reals:
        """Where a layer's vertices are drawn. `motion_factor` multiplies the displacement."""
        if layer.motion is None or self.deformation is None:
            return layer.points
        moved: Reals = layer.points + (layer.motion * motion_factor).real * self.deformation.scale
        return moved

    def node_positions(
        self, nodes: Indices | slice = slice(None), motion_factor: complex = 1
    ) -> Reals:
        """Where some nodes of the mesh are, whether or not they are drawn."""
        points: Reals = self.mesh.coordinates[nodes] - self.centre
        if self.deformation is not None:
            points += (self.deformation.motion[nodes] * motion_factor).real * self.deformation.scale
        return points

    def position_of(self, spot: Spot, motion_factor: complex = 1) -> Reals:
        """Where a spot is drawn."""
        position: Reals = self.node_positions(spot.nodes, motion_factor).mean(axis=0)
        return position


def nodes_of_cell(mesh: Mesh, cell: int) -> Indices:
    """The nodes of one cell, in its own order."""
    rank = int(mesh.block_of(np.array([cell]))[0])
    nodes: Indices = mesh.blocks[rank].connectivity[cell - mesh.offsets[rank]]
    return nodes
