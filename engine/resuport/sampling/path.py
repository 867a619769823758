"""Nodal fields at equally spaced points of a straight line."""

from __future__ import annotations

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import say
from resuport.model.arrays import Reals
from resuport.model.mesh import Mesh
from resuport.sampling.interpolation import (
    Interpolation,
    greatest_distance,
    interpolation,
    require_cells,
)
from resuport.sampling.locating import inversion
from resuport.sampling.locating.locator import Located, Locator
from resuport.sampling.sampling import extent_text, line_mesh, point_text

DEFAULT_COUNT = 101


def along_path(
    locator: Locator, start: Reals, end: Reals, count: int = DEFAULT_COUNT
) -> Interpolation:
    """The sampling at the points of a path, ends included. A count of 1 gives the start alone."""
    require_cells(locator, "path")
    points = path_points(start, end, count)
    located = locate_path(locator, points)
    if not located.found.any():
        message = say(
            "no point of the path from {start} to {end} is in the cells, which go {extent}; it "
            "lies up to {distance:.3g} away",
            start=point_text(start),
            end=point_text(end),
            extent=extent_text(locator.extent),
            distance=greatest_distance(locator, points),
        )
        raise SelectionError(message, "path")
    return interpolation(locator, line_mesh("PATH", points, locator.mesh), located)


def distances_along(mesh: Mesh) -> Reals:
    """How far each node of a path or a wall is from the first."""
    distances: Reals = np.linalg.norm(mesh.coordinates - mesh.coordinates[0], axis=1)
    return distances


def path_points(start: Reals, end: Reals, count: int) -> Reals:
    """(count, 3): equally spaced points from `start` to `end`."""
    if count < 1:
        raise UsageError(say("a path needs 1 point or more, not {given}", given=count), "path")
    if not np.isfinite([start, end]).all():
        raise UsageError(say("the coordinates of a path must be finite numbers"), "path")
    if count > 1 and np.array_equal(start, end):
        message = say(
            "the path starts and ends at the same point; for one point, give a count of 1"
        )
        raise UsageError(message, "path")
    return np.linspace(start, end, count, dtype=np.float64)


def locate_path(locator: Locator, points: Reals) -> Located:
    """Where the points of a path are. An end between two parts takes the part of the path."""
    located = locator.locate(points)
    ends = np.array([0, len(points) - 1])
    ends = ends[located.on_interface[ends]]
    if len(points) == 1 or not len(ends):
        return located

    inward = locator.locate(points[ends] + 1e-5 * (points.mean(axis=0) - points[ends]))
    is_clear = (inward.distances == 0) & ~inward.on_interface
    for trial in locator.trials(points, ends[is_clear], inward.cells[is_clear]):
        places = inversion.nearest_places(trial.cell_type, trial.offsets)
        located.move(trial.points, trial.cells, places)
        located.on_interface[trial.points] = False
    return located
