"""Stress linearised through a wall: its membrane and bending parts, and their equivalents."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Mask, Reals, Values
from resuport.model.components import STRESS
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.operations.choices import ORDER_SUFFIX
from resuport.operations.notices import FieldWithNotices
from resuport.operations.patches import split_patches
from resuport.operations.pointwise.equivalents import tensor_of
from resuport.operations.pointwise.invariants import Tensors
from resuport.operations.renaming import with_provenance, with_suffix
from resuport.sampling.interpolation import in_empty_cells, interface_notices, interpolating_map
from resuport.sampling.locating import inversion
from resuport.sampling.locating.locator import Located, Locator
from resuport.sampling.locating.reference_cell import reference_cell
from resuport.sampling.node_map import NodeMap
from resuport.sampling.path import locate_path, path_points
from resuport.sampling.sampling import Sampling, ValidNodes, line_mesh, location_refusal, point_text

EQUIVALENTS = ("PM", "PB", "PMB", "PM_VMIS", "PB_VMIS", "PMB_VMIS")

_CYLINDRICAL = ("SIRR", "SITT", "SIZZ", "SIRT", "SIRZ", "SITZ")
_IN_PLANE = 4

_EXTRAPOLATED = 0.011
"""Up to this share of a cell's depth outside it, the cell's field is continued to the point.

Code_Aster does so up to 1 %. The nearest value would flatten the bending stress at the surface.
"""

_MOST_OUTSIDE = 0.02
"""An end may be outside by this share of the path's length."""

_MOST_GAP = 1e-4
"""A point between two that are in the material may be outside by this share of the length."""

_CHECKED_POINTS = 257
"""So many points are checked whatever the count, so that few points cannot bridge a hole."""


@dataclass(frozen=True, eq=False)
class Wall(Sampling):
    """`mesh` has the two ends. `node_map` gives the linear stress at each.

    The membrane stress is the same at both ends, and the bending stress has opposite signs.
    """

    ending = "_LIN"

    points: Reals
    located: Located
    node_map: NodeMap

    @property
    def source_nodes(self) -> Indices:
        """The nodes of the source mesh whose values are read, ascending."""
        return self.node_map.sources

    @classmethod
    def refusal(cls, field: Field, *, plane: bool) -> str | None:
        """Why a field cannot be linearised; None if it can."""
        if not _tensor(field, plane) or field.name.endswith(ORDER_SUFFIX):
            return say("only a whole stress tensor can be linearised")
        if field.is_complex:
            return say("a complex stress has no equivalent; choose its real or imaginary part")
        return location_refusal(field)

    @classmethod
    def components(cls, field: Field, *, plane: bool) -> tuple[str, ...]:
        """The equivalents, then the membrane tensor, then the bending tensor."""
        terms = _tensor(field, plane)
        return (*EQUIVALENTS, *(f"{part}_{name}" for part in "MB" for name in terms))

    def _sampled(self, field: Field, support: ValidNodes) -> FieldWithNotices:
        if in_empty_cells(self.source, self.points, self.located, support.cells).any():
            notices = _lost_steps_notices(field, len(field.steps))
            return FieldWithNotices(replace(field, steps=()), notices)
        plane = self.source.is_plane
        ranks = list(_tensor(field, plane).values())
        needed = frozenset(ranks[:_IN_PLANE] if plane else ranks)

        def is_whole(patch: Patch) -> bool:
            return needed.isdisjoint(patch.absent)

        def linearised(patch: Patch) -> list[Patch]:
            def read(rows: slice) -> Values:
                return _linearised(patch.values()[:, 0, 0, ranks])[rows, None, None]

            return [Patch(None, patch.entities, read)] if is_whole(patch) else []

        components = self.components(field, plane=plane)
        made = replace(
            split_patches(self.node_map.applied(field), linearised),
            components=components,
            units=(field.units[ranks[0]],) * len(components) if field.units else (),
            component_aliases={},
        )
        made = with_provenance(with_suffix(made, self.ending), "LINEARISED")
        return FieldWithNotices(
            made, _lost_steps_notices(field, len(field.steps) - len(made.steps))
        )


def _tensor(field: Field, plane: bool) -> dict[str, int]:
    """The rank in a field of each term of its stress tensor, by the name to write."""
    found = tensor_of(field, "stress", plane=plane)
    if found:
        return dict(zip(STRESS, map(field.components.index, found), strict=False))
    for names in (_CYLINDRICAL, _CYLINDRICAL[: _IN_PLANE if plane else None]):
        if set(names) <= set(field.components):
            return {name: field.components.index(name) for name in names}
    return {}


def wall_cells(mesh: Mesh, cells: Mask | None = None) -> Mask:
    """Those of the marked cells that a wall can cross: solids, or the faces of a plane model."""
    material = mesh.cells_of_dimension(2 if mesh.is_plane else 3)
    return material if cells is None else material & cells


def through_wall(locator: Locator, start: Reals, end: Reals, count: int) -> Wall:
    """The sampling that linearises stress along a path. One that leaves the material is refused."""
    if count < 2:
        raise UsageError(say("linearising needs a path of 2 points or more"), "linearise")
    locator = material_locator(locator)
    points = path_points(start, end, count)
    located = locate_path(locator, points)
    _refuse_gaps(locator, points, located)
    checked = path_points(start, end, _CHECKED_POINTS)
    _refuse_gaps(locator, checked, locator.locate(checked))
    _extrapolate(locator, points, located)

    at_points = interpolating_map(locator.mesh, located)
    nodes, terms = np.unique(at_points.nodes.ravel(), return_inverse=True)
    weights = [
        np.bincount(terms, (at_points.weights * factors[:, None]).ravel())
        for factors in _end_factors(count)
    ]
    # Both ends must need the same nodes, even where a weight happens to be 0.
    table = np.where(np.array(weights) == 0, np.finfo(float).tiny, weights)
    node_map = NodeMap(np.arange(2, dtype=np.int32), np.array([nodes, nodes]), table)

    notices = (
        *_outside_notices(located),
        *_inner_end_notices(locator, start, end),
        *interface_notices(located.on_interface),
    )
    mesh = line_mesh("WALL", points[[0, -1]], locator.mesh)
    return Wall(locator.mesh, mesh, notices, points, located, node_map)


def material_locator(locator: Locator) -> Locator:
    """A locator for those of its cells that a wall can cross. It is the same one if all can."""
    cells = wall_cells(locator.mesh, locator.cells)
    if not cells.any():
        message = say(
            "a wall must cross solid cells, or the cells of a plane model; for a shell, export "
            "the stress on its faces"
        )
        raise SelectionError(message, "linearise")
    if np.array_equal(cells, locator.cells):
        return locator
    return Locator(locator.mesh, cells)


def _end_factors(count: int) -> Reals:
    """(2, count): the share of each point's stress in the linear stress at the start and the end.

    The stress is taken as linear between points and integrated exactly, over t from -1/2 to 1/2.
    The membrane stress is its integral, and the bending stress is 6 times that of t times it.
    """
    t = np.linspace(-0.5, 0.5, count)
    step = 1 / (count - 1)
    membrane = np.full(count, step)
    membrane[[0, -1]] = step / 2
    bending = np.zeros(count)
    bending[:-1] += step * (2 * t[:-1] + t[1:])
    bending[1:] += step * (t[:-1] + 2 * t[1:])
    return np.array([membrane - bending, membrane + bending])


def _linearised(ends: Reals) -> Reals:
    """(2, components): the components of the field, from the linear stress at the two ends."""
    membrane = np.tile(ends.mean(axis=0), (2, 1))
    bending = np.array([ends[0] - ends[1], ends[1] - ends[0]]) / 2
    terms = np.zeros((len(STRESS), 6))
    terms[: ends.shape[1]] = np.vstack([membrane, bending, ends]).T
    with np.errstate(all="ignore"):
        tensors = Tensors(*terms)
        least, _, greatest = tensors.principal_deviators
        equivalents = np.concatenate([greatest - least, tensors.von_mises])
    return np.hstack([equivalents.reshape(-1, 2).T, membrane, bending])


def _refuse_gaps(locator: Locator, points: Reals, located: Located) -> None:
    length = float(np.linalg.norm(points[-1] - points[0]))
    allowed = np.full(len(points), _MOST_OUTSIDE * length)
    inside = np.flatnonzero(located.distances == 0)
    if len(inside):
        allowed[inside[0] : inside[-1]] = _MOST_GAP * length
    outside = np.flatnonzero(located.distances > allowed)
    if not len(outside):
        return
    point = points[outside[0]]
    message = say(
        "the path leaves the material: at {point} it is {distance:.3g} outside the cells; to "
        "linearise, go from one face of the wall to the other",
        point=point_text(point),
        distance=float(locator.nearest(point[None]).distances[0]),
    )
    raise SelectionError(message, "linearise")


def _extrapolate(locator: Locator, points: Reals, located: Located) -> None:
    """Give the points that are very near their cell their true place, outside it."""
    rows = np.flatnonzero(located.just_outside)
    for trial in locator.trials(points, rows, located.cells[rows]):
        places = inversion.inverted(trial.cell_type, trial.offsets)
        is_near = reference_cell(trial.cell_type.shape).excess(places) <= _EXTRAPOLATED
        misses = inversion.distances(trial.cell_type, trial.offsets, places)
        is_near &= misses < 1e-3 * located.distances[trial.points]
        located.move(trial.points[is_near], trial.cells[is_near], places[:, is_near])


def _outside_notices(located: Located) -> list[Notice]:
    distances = located.distances[located.just_outside]
    if not len(distances):
        return []
    message = say_count(
        len(distances),
        "{count:,} point of the wall lies just outside the cells, by {distance:.3g}, and takes its "
        "value from the nearest cell.",
        "{count:,} points of the wall lie just outside the cells, by up to {distance:.3g}, and "
        "take their values from the nearest cells.",
        distance=float(distances.max()),
    )
    return [Notice("just-outside", len(distances), message, loss=False)]


def _inner_end_notices(locator: Locator, start: Reals, end: Reals) -> list[Notice]:
    """The notices for the ends beyond which the material goes on."""
    ends = np.array([start, end])
    beyond = locator.locate(ends + _MOST_OUTSIDE * (ends - ends[::-1]))
    notices = []
    for point in ends[beyond.found & (beyond.distances == 0)]:
        message = say(
            "The material goes on beyond the end of the path at {point}. The membrane and bending "
            "stress are those of the path, not of the whole wall.",
            point=point_text(point),
        )
        notices.append(Notice("end-inside-wall", 1, message, loss=False))
    return notices


def _lost_steps_notices(field: Field, count: int) -> tuple[Notice, ...]:
    if not count:
        return ()
    message = say_count(
        count,
        "{field} is not linearised at {count:,} step: a part of the wall lacks some components of "
        "the tensor.",
        "{field} is not linearised at {count:,} steps: a part of the wall lacks some components of "
        "the tensor.",
        field=field.label,
    )
    return (Notice("partial-wall", count, message, field_names=(field.name,)),)
