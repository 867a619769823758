"""Nodal fields carried onto a mesh from another file."""

from __future__ import annotations

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Mask, Reals
from resuport.model.mesh import Mesh
from resuport.sampling.interpolation import Interpolation, interpolation, require_cells
from resuport.sampling.locating.locator import Locator
from resuport.sampling.sampling import extent_text

_LEAST_SHARE = 0.05
"""With a smaller share of the target's nodes in the source, the meshes hardly overlap."""

_MILLIMETRES_IN_A_METRE = 1000


def onto_mesh(locator: Locator, target: Mesh) -> Interpolation:
    """The sampling at the nodes of a mesh. Meshes that hardly overlap are refused."""
    require_cells(locator, "onto")
    if target.placeholder or not target.node_count:
        message = say(
            "{mesh} has no nodes to take values; give a file with a mesh", mesh=target.name
        )
        raise SelectionError(message, "onto")

    extent = _extent_of(target.coordinates)
    extents = {"source": extent_text(locator.extent), "target": extent_text(extent)}
    if _fits_when_enlarged(extent, locator.extent) or _fits_when_enlarged(locator.extent, extent):
        message = say(
            "the meshes hardly overlap, as if one were in metres and the other in millimetres: the "
            "source extends {source}, and {mesh} extends {target}; give both in the same unit. If "
            "they already are, choose a region around the smaller one",
            mesh=target.name,
            **extents,
        )
        raise SelectionError(message, "onto")

    located = locator.locate(target.coordinates)
    if not _overlaps(target.coordinates, located.found, locator.extent):
        message = say(
            "the meshes hardly overlap, with {found:,} of the {total:,} nodes of {mesh} in the "
            "source: the source extends {source}, and {mesh} extends {target}; check their units "
            "and their positions",
            found=int(located.found.sum()),
            total=target.node_count,
            mesh=target.name,
            **extents,
        )
        raise SelectionError(message, "onto")
    return interpolation(locator, target, located)


def _extent_of(points: Reals) -> Reals:
    return np.array([np.fmin.reduce(points), np.fmax.reduce(points)])


def _fits_when_enlarged(small: Reals, large: Reals) -> bool:
    """Whether a box would lie about where another is, if its metres were made millimetres.

    Counting nodes cannot tell: a mesh in metres may lie wholly in a corner of one in millimetres.
    """
    size = np.ptp(large, axis=0).max()
    enlarged = small * _MILLIMETRES_IN_A_METRE
    is_within = (enlarged[0] >= large[0] - size).all() and (enlarged[1] <= large[1] + size).all()
    return bool(is_within and np.ptp(enlarged, axis=0).max() > size / 100)


def _overlaps(points: Reals, found: Mask, source_extent: Reals) -> bool:
    """Whether enough of the target is in the source, or the source is a small part of it."""
    if found.mean() >= _LEAST_SHARE:
        return True
    if not found.any():
        return False
    return bool((np.ptp(points[found], axis=0) >= np.ptp(source_extent, axis=0) / 2).all())
