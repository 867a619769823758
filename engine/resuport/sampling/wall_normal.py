"""The path that crosses a wall along its normal, from one point of its surface."""

from __future__ import annotations

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Reals
from resuport.model.finite_elements.shape_functions import shape_functions
from resuport.sampling.interpolation import positions_of
from resuport.sampling.locating.cell_bounds import cell_sizes
from resuport.sampling.locating.locator import Located, Locator
from resuport.sampling.locating.reference_cell import reference_cell
from resuport.sampling.sampling import point_text
from resuport.sampling.wall import material_locator

_FIRST_PROBES = 600
_PROBES = 33
_REFINEMENTS = 4


def across_wall(locator: Locator, point: Reals) -> tuple[Reals, Reals]:
    """The start and the end of the path along the normal of the surface nearest to a point.

    The point may be a little off the surface, as one picked on the flat facets of a view is.
    """
    locator = material_locator(locator)
    located = locator.nearest(point[None])
    inside = positions_of(locator.mesh, located)[0]
    normals, depths, size = _sides(locator, inside, located)

    beyond = inside + normals * (1.2 * depths + 1e-3 * size)[:, None]
    free = np.flatnonzero(locator.locate(beyond).distances > 0)
    if not len(free):
        message = say(
            "{point} is not on the surface of a wall; pick a point on one of its faces",
            point=point_text(point),
        )
        raise SelectionError(message, "path")
    outward = normals[free[depths[free].argmin()]]
    return _exit(locator, inside, outward, size), _exit(locator, inside, -outward, size)


def _sides(locator: Locator, point: Reals, located: Located) -> tuple[Reals, Reals, float]:
    """For a point's cell: each side's unit normal, the point's depth behind it, and the size."""
    (trial,) = locator.trials(point[None], np.zeros(1, int), located.cells)
    cell = reference_cell(trial.cell_type.shape)
    place = located.places[:, : trial.cell_type.dimension].T
    derivatives = shape_functions(trial.cell_type).with_derivatives(place)[1:, :, 0]
    gradients = cell.normals @ np.linalg.pinv(trial.offsets[:, :, 0] @ derivatives.T)
    slopes = np.maximum(np.linalg.norm(gradients, axis=1), np.finfo(float).tiny)
    size = float(cell_sizes(trial.cell_type, trial.offsets)[0])
    return gradients / slopes[:, None], np.maximum(cell.gaps(place)[:, 0], 0) / slopes, size


def _exit(locator: Locator, point: Reals, direction: Reals, size: float) -> Reals:
    """Where a ray from a point in the cells first leaves them."""
    reach = 2 * float(np.linalg.norm(np.ptp(locator.extent, axis=0)))
    lengths = np.append(0, np.geomspace(1e-4 * size, reach, _FIRST_PROBES))
    for _ in range(_REFINEMENTS):
        is_outside = locator.locate(point + lengths[:, None] * direction).distances > 0
        first = max(int(is_outside.argmax()), 1)
        lengths = np.linspace(lengths[first - 1], lengths[first], _PROBES)
    outside = point + lengths[-1] * direction
    on_surface: Reals = positions_of(locator.mesh, locator.nearest(outside[None]))[0]
    return on_surface
