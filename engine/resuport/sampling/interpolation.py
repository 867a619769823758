"""Nodal fields interpolated at the nodes of another mesh."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Mask, Reals, Values
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.shape_functions import corner_shape_values, shape_functions
from resuport.model.mesh import Mesh, cells_at
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.operations.choices import ORDER_SUFFIX
from resuport.operations.notices import FieldWithNotices
from resuport.operations.renaming import with_provenance
from resuport.sampling.locating.locator import Located, Locator
from resuport.sampling.node_map import NodeMap
from resuport.sampling.sampling import Sampling, ValidNodes, is_nodal_force, location_refusal

_NO_WEIGHT = 1e-12
"""A weight under this is rounding. So a point on a face needs the nodes of that face only."""

_WITHOUT_CENTRE = {"TRIA7": "TRIA6", "QUAD9": "QUAD8"}

_FAR_POINTS_AT_ONCE = 8
_MOST_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Interpolation(Sampling):
    """`located` tells where each node of `mesh` is in the source, and which ones get no value."""

    located: Located
    node_map: NodeMap

    @property
    def source_nodes(self) -> Indices:
        """The nodes of the source mesh whose values are read, ascending."""
        if not any(block.cell_type.further for block in self.source.blocks):
            return self.node_map.sources
        # A field that lacks some nodes of a cell is read at others, even for a point on a node.
        cells = np.zeros(self.source.cell_count, bool)
        cells[self.located.cells[self.located.found]] = True
        return np.flatnonzero(self.source.nodes_of(cells))

    @classmethod
    def refusal(cls, field: Field, *, plane: bool) -> str | None:
        """Why a field cannot be interpolated; None if it can."""
        if is_nodal_force(field):
            return say(
                "nodal forces depend on the size of the cells around each node, so they cannot be "
                "interpolated; take their total instead"
            )
        if field.dtype.kind in "iub" or field.name.endswith(ORDER_SUFFIX):
            return say("the values are whole numbers, which cannot be interpolated")
        if all(name.startswith("VECT_") for name in field.components):
            return say("principal directions have no sign, so they cannot be interpolated")
        return location_refusal(field)

    def _sampled(self, field: Field, support: ValidNodes) -> FieldWithNotices:
        node_map = self.node_map
        located = self.located
        is_empty = in_empty_cells(self.source, self.mesh.coordinates, located, support.cells)
        if is_empty.any() or _has_centres(self.source, located, support.without_centre):
            located = replace(located, cells=np.where(is_empty, -1, located.cells))
            node_map = interpolating_map(self.source, located, support.without_centre)
        sampled = node_map.applied(field)
        if support.at_corners:
            linear = interpolating_map(self.source, located, corners_only=True).applied(field)
            sampled = _with_components_of(sampled, linear, support.at_corners)
        sampled = with_provenance(sampled, "INTERPOLATED")
        count = len(self.node_map.targets) - len(node_map.targets) + len(node_map.left_out(field))
        if not count:
            return FieldWithNotices(sampled)
        message = say_count(
            count,
            "{field} has no value at {count:,} point: the cell there, or one of its nodes, "
            "has none.",
            "{field} has no value at {count:,} points: the cells there, or some of their nodes, "
            "have none.",
            field=field.label,
        )
        return FieldWithNotices(
            sampled, (Notice("partial-cell", count, message, field_names=(field.name,)),)
        )


def interpolation(locator: Locator, mesh: Mesh, located: Located) -> Interpolation:
    """The sampling at the nodes of a mesh, once they are located."""
    points = mesh.coordinates
    notices = (
        *_far_notices(locator, points[~located.found]),
        *_near_notices(located.distances[located.just_outside]),
        *interface_notices(located.on_interface),
    )
    return Interpolation(
        locator.mesh, mesh, notices, located, interpolating_map(locator.mesh, located)
    )


def _with_components_of(field: Field, other: Field, names: tuple[str, ...]) -> Field:
    """A field with some components taken from another on the same nodes."""
    ranks = [field.components.index(name) for name in names]

    def read(patch: Patch, step: Step, rows: slice) -> Values:
        values = np.array(patch.read(rows))
        nodes = patch.entities[rows]
        values[..., ranks] = np.nan
        for own in other.patches(step):
            _, into, taken = np.intersect1d(nodes, own.entities, return_indices=True)
            if len(into):
                values[into[:, None], 0, 0, ranks] = own.take(taken).values()[:, 0, 0, ranks]
        return values

    return replace(
        field,
        patches=lambda step: tuple(
            replace(patch, read=partial(read, patch, step)) for patch in field.patches(step)
        ),
    )


def interpolating_map(
    source: Mesh,
    located: Located,
    without_centre: Mask | None = None,
    *,
    corners_only: bool = False,
) -> NodeMap:
    """The map that gives a value to each point that has a cell. `ValidNodes` has the options."""
    targets = np.flatnonzero(located.found).astype(np.int32)
    cells = located.cells[targets]
    blocks = source.block_of(cells)
    types = {rank: source.blocks[rank].cell_type for rank in np.flatnonzero(np.bincount(blocks))}
    width = max((cell_type.node_count for cell_type in types.values()), default=1)
    nodes = np.zeros((len(targets), width), np.int32)
    weights = np.zeros((len(targets), width))
    for rank, cell_type in types.items():
        rows = np.flatnonzero(blocks == rank)
        places = located.places[targets[rows], : cell_type.dimension]
        nodes[rows, : cell_type.node_count] = source.connectivity_of(cell_type, cells[rows])
        if corners_only:
            weights[rows, : cell_type.corner_count] = corner_shape_values(cell_type, places)
        else:
            weights[rows, : cell_type.node_count] = shape_functions(cell_type).values(places.T).T
        if without_centre is not None and cell_type.name in _WITHOUT_CENTRE:
            own = without_centre[cells[rows]]
            functions = shape_functions(CELL_TYPES[_WITHOUT_CENTRE[cell_type.name]])
            weights[rows[own]] = 0
            weights[rows[own], : cell_type.node_count - 1] = functions.values(places[own].T).T
    weights[np.abs(weights) < _NO_WEIGHT] = 0
    weights /= weights.sum(axis=1, keepdims=True)
    return NodeMap(targets, nodes, weights)


def _has_centres(source: Mesh, located: Located, without_centre: Mask | None) -> bool:
    """Whether some point lies in a marked cell that has a centre node."""
    if without_centre is None or all(
        each.cell_type.name not in _WITHOUT_CENTRE for each in source.blocks
    ):
        return False
    cells = located.cells[located.found]
    blocks = np.unique(source.block_of(cells[without_centre[cells]]))
    return any(source.blocks[rank].cell_type.name in _WITHOUT_CENTRE for rank in blocks)


def in_empty_cells(source: Mesh, points: Reals, located: Located, holders: Mask | None) -> Mask:
    """The located points that are in no marked cell. None marks all.

    All the nodes of a cell may have values from its neighbours, though the cell has none.
    """
    if holders is None:
        return np.zeros(len(points), bool)
    is_empty = located.found & ~holders[located.cells]
    if not is_empty.any():
        return is_empty
    own_cells = np.zeros(source.cell_count, bool)
    own_cells[located.cells[is_empty]] = True
    around = cells_at(source, source.nodes_of(own_cells))
    locator = Locator(source, holders & around)
    if locator.cells.any():
        distances = locator.locate(points[is_empty]).distances
        is_empty[is_empty] = distances > 1.001 * located.distances[is_empty]
    return is_empty


def require_cells(locator: Locator, subject: str) -> None:
    """Refuse a search among no cells. `subject` names the choice at fault."""
    if not locator.cells.any():
        message = say(
            "there is no cell to interpolate in; choose a part of the mesh that has solids, "
            "faces or lines"
        )
        raise SelectionError(message, subject)


def greatest_distance(locator: Locator, points: Reals) -> float:
    """About how far the farthest of some points is from the cells. It is never too great.

    Only a few points are measured. Each gives a place on the mesh, which limits the distance of all
    the others, and those with the highest limits are measured next.
    """
    points = points[np.isfinite(points).all(axis=1)]
    limits = np.full(len(points), np.inf)
    greatest = 0.0
    rows = np.arange(0, len(points), len(points) // _FAR_POINTS_AT_ONCE + 1)
    for _ in range(_MOST_ROUNDS):
        if not len(rows):
            break
        located = locator.nearest(points[rows])
        greatest = max(greatest, float(located.distances.max()))
        for foot in positions_of(locator.mesh, located):
            np.minimum(limits, np.linalg.norm(points - foot, axis=1), out=limits)
        rows = np.argsort(limits)[-_FAR_POINTS_AT_ONCE:]
        rows = rows[limits[rows] > 1.001 * greatest]
    return greatest


def positions_of(source: Mesh, located: Located) -> Reals:
    """(points, 3): where in space the located places are, for the points that have a cell."""
    node_map = interpolating_map(source, located)
    positions: Reals = np.einsum("pn,pna->pa", node_map.weights, source.coordinates[node_map.nodes])
    return positions


def interface_notices(on_interface: Mask) -> list[Notice]:
    """The notice for points whose value could come from either of two parts."""
    count = int(on_interface.sum())
    if not count:
        return []
    message = say_count(
        count,
        "{count:,} point lies where parts touch or overlap without sharing nodes, and takes the "
        "value of one of them. Choose a region to say which.",
        "{count:,} points lie where parts touch or overlap without sharing nodes, and take the "
        "value of one of them. Choose a region to say which.",
    )
    return [Notice("on-interface", count, message, loss=False)]


def _near_notices(distances: Reals) -> list[Notice]:
    if not len(distances):
        return []
    message = say_count(
        len(distances),
        "{count:,} point lies just outside the cells, by {distance:.3g}, and takes the nearest "
        "value.",
        "{count:,} points lie just outside the cells, by up to {distance:.3g}, and take the "
        "nearest value.",
        distance=float(distances.max()),
    )
    return [Notice("just-outside", len(distances), message, loss=False)]


def _far_notices(locator: Locator, points: Reals) -> list[Notice]:
    if not len(points):
        return []
    message = say_count(
        len(points),
        "{count:,} point gets no value: it lies outside the cells, by {distance:.3g}.",
        "{count:,} points get no value: they lie outside the cells, by up to about {distance:.3g}.",
        distance=greatest_distance(locator, points),
    )
    return [Notice("outside", len(points), message)]
