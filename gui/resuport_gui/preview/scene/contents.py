"""The contents of a scene, as numpy arrays. Points are relative to the centre of the model."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from resuport import Mesh, Step
from resuport.frontend import Indices, Mask, Reals, Values, no_indices
from resuport.frontend.drawing import Extremes, Frame, Quantity, Scalars, ViewField
from resuport.frontend.samples import Resultant
from resuport_gui.preview.geometry.mesh_surfaces import MeshSurfaces
from resuport_gui.preview.geometry.surface import Surface
from resuport_gui.preview.geometry.visibility import BoundingBox
from resuport_gui.preview.scene.request import FieldAtStep
from resuport_gui.state.view_settings import ViewSettings

BODY_LAYERS = ("solid", "translucent", "ghost")
"""The layers of the model: kept cells, solids that would hide values, and cells left out."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A surface with a point for each vertex, and optionally a displacement and a value.

    `features` lists its feature edges, as pairs of vertices.
    """

    surface: Surface
    points: Reals
    features: Indices = field(default_factory=no_indices)
    motion: Values | None = None
    values: Reals | None = None


@dataclass(frozen=True, eq=False)
class Colouring:
    """The values that colour the model: a `quantity` of the field `shown`, at a `step`.

    - `variants` are the fields that the chosen one gives, such as the two faces of a shell.
    - `among` marks the nodes or cells used for the extremes, even hidden ones. None marks all.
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
    """A node or a cell that gets a marker. The marker is drawn at the mean position of `nodes`."""

    entity: int
    is_node: bool
    nodes: Indices


@dataclass(frozen=True, eq=False)
class Arrows:
    """The tail and the vector of each arrow, and the vertex of the solid layer that it follows."""

    vertices: Indices
    tails: Reals
    vectors: Reals


@dataclass(frozen=True, eq=False)
class DrawnDeformation:
    """The displacement of each node, and its scale. It `is_written` if the file has this shape."""

    motion: Values
    scale: float
    is_written: bool = False


@dataclass(frozen=True, eq=False)
class SampleMark:
    """The two ends of a path or the point of a total, in the model's own coordinates.

    - `name` is the number of its selection, if there are several.
    - `found` marks the points of a path that lie in the model.
    - An unfinished path has only its start.
    - `has_line` is false if the scene itself draws the path, with its values.
    """

    name: str
    points: Reals
    is_current: bool = False
    is_unfinished: bool = False
    has_line: bool = True
    found: Mask | None = None
    arrows: tuple[Resultant, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """Everything that is drawn for one choice and one set of view settings.

    - `solid_cells` marks the kept cells, and `visible_cells` those that are not hidden.
    - With no `colouring`, cells are coloured by their smallest group, from `group_ranks`.
    - `remark` says why there is no colouring, if one was asked for.
    - `spots` are the extremes, under the keys `low` and `high`.
    - `frame` has the axes that the selection chose for vectors and tensors.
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
    deformation: DrawnDeformation | None
    can_deform: bool
    arrows: Arrows | None
    sample_marks: tuple[SampleMark, ...] = ()
    sampled_from: Mesh | None = None
    frame: Frame | None = None

    @property
    def mesh(self) -> Mesh:
        """The mesh that is drawn. It is the source's, unless `sampled_from` is set."""
        return self.surfaces.mesh

    @property
    def centre(self) -> Reals:
        """The centre of the model. The points of the layers are relative to it."""
        return self.model_box.centre

    @property
    def body(self) -> list[Layer]:
        """The layers of the model itself, the opaque one first."""
        return [self.layers[name] for name in BODY_LAYERS if name in self.layers]

    def positions(self, layer: Layer, motion_factor: complex = 1) -> Reals:
        """The drawn positions of a layer's vertices.

        `motion_factor` multiplies the displacement.
        """
        if layer.motion is None or self.deformation is None:
            return layer.points
        moved: Reals = layer.points + (layer.motion * motion_factor).real * self.deformation.scale
        return moved

    def node_positions(
        self, nodes: Indices | slice = slice(None), motion_factor: complex = 1
    ) -> Reals:
        """The deformed positions of some nodes, visible or not."""
        points: Reals = self.mesh.coordinates[nodes] - self.centre
        if self.deformation is not None:
            points += (self.deformation.motion[nodes] * motion_factor).real * self.deformation.scale
        return points

    def position_of(self, spot: Spot, motion_factor: complex = 1) -> Reals:
        """The drawn position of a spot."""
        position: Reals = self.node_positions(spot.nodes, motion_factor).mean(axis=0)
        return position


def nodes_of_cell(mesh: Mesh, cell: int) -> Indices:
    """The nodes of one cell, in its own order."""
    rank = int(mesh.block_of(np.array([cell]))[0])
    nodes: Indices = mesh.blocks[rank].connectivity[cell - mesh.offsets[rank]]
    return nodes
