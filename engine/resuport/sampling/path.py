"""Nodal fields at equally spaced points of a straight line."""

from __future__ import annotations

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Reals
from resuport.sampling.interpolation import (
    Interpolation,
    greatest_distance,
    interpolation,
    require_cells,
)
from resuport.sampling.locating import inversion
from resuport.sampling.locating.locator import Located, Locator
from resuport.sampling.sampling import extent_text, line_mesh, point_text


def along_path(locator: Locator, start: Reals, end: Reals, count: int) -> Interpolation:
    """The sampling at the points of a path, ends included. A count of 1 gives the start alone."""
    require_cells(locator, "path")
    points = path_points(start, end, count)
    located = locate_path(locator, points)
    if not located.found.any():
        message = say(
            "no point of the path from {start} to {end} is in the cells, which extend {extent}; "
            "the path lies up to {distance:.3g} away",
            start=point_text(start),
            end=point_text(end),
            extent=extent_text(locator.extent),
            distance=greatest_distance(locator, points),
        )
        raise SelectionError(message, "path")
    return interpolation(locator, line_mesh("PATH", points, locator.mesh), located)


def path_points(start: Reals, end: Reals, count: int) -> Reals:
    """(count, 3): equally spaced points from `start` to `end`."""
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
