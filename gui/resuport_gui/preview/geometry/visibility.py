"""Find the visible cells, given the hidden groups and the section plane."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from resuport import Mesh
from resuport.frontend import Mask, Reals
from resuport.frontend.drawing import Cache, Interval, Point
from resuport_gui.state.view_settings import Section, Visibility

AXES: dict[str, Point] = {"X": (1.0, 0.0, 0.0), "Y": (0.0, 1.0, 0.0), "Z": (0.0, 0.0, 1.0)}

_ROUNDING = 1e-6
"""A point closer to the plane than this share of the model's size counts as on the plane."""
_MOST_LIVE_CELLS = 100_000
_BEFORE = 1
_BEYOND = 2


@dataclass(frozen=True)
class BoundingBox:
    """The box around a model, and a typical length of its edges."""

    centre: Reals
    size: Reals
    edge_length: float = 0.0

    @classmethod
    def of(cls, mesh: Mesh) -> BoundingBox:
        """The box around a mesh's nodes."""
        if not mesh.node_count:
            return cls(np.zeros(3), np.zeros(3))
        low = np.array([axis.min() for axis in mesh.coordinates.T])
        high = np.array([axis.max() for axis in mesh.coordinates.T])
        return cls((low + high) / 2, high - low)

    @property
    def diagonal(self) -> float:
        """The length of the box's diagonal."""
        return float(np.linalg.norm(self.size))


@dataclass(frozen=True)
class _Sides:
    """The cells with a node on the visible side of a plane, and on its hidden side."""

    before: Mask
    beyond: Mask


class CellVisibility:
    """Finds the visible cells of one mesh."""

    def __init__(self, mesh: Mesh, model_box: BoundingBox) -> None:
        self._mesh = mesh
        self._margin = _ROUNDING * model_box.diagonal
        self._cache = Cache()

    def cells(self, visibility: Visibility, section: Section | None) -> Mask:
        """The cells that are not hidden by a group or by the section plane."""
        shown = np.ones(self._mesh.cell_count, bool)
        if visibility.only:
            shown = self._members(visibility.only)
        shown &= ~self._members(visibility.hidden)
        if section is None:
            return shown
        if section.flat:
            sides = self._sides(section)
            return shown & (sides.before | ~sides.beyond)
        measure = partial(self._heights, section.normal)
        heights = self._cache.get("heights", [section.normal], measure)
        if section.flipped:
            return shown & (heights >= section.position - self._margin)
        return shown & (heights <= section.position + self._margin)

    def crossed(self, section: Section) -> Mask:
        """The cells that have nodes on both sides of a plane."""
        sides = self._sides(section)
        return sides.before & sides.beyond

    def node_heights(self, section: Section) -> Reals:
        """The distance of each node from the plane, positive on the hidden side."""
        heights: Reals = self._mesh.coordinates @ np.array(section.normal) - section.position
        heights[np.abs(heights) <= self._margin] = 0
        if section.flipped:
            return -heights
        return heights

    def _sides(self, section: Section) -> _Sides:
        return self._cache.get("sides", [section], partial(self._find_sides, section))

    def _find_sides(self, section: Section) -> _Sides:
        heights = self.node_heights(section)
        of_nodes = _BEFORE * (heights < 0).view(np.uint8) + _BEYOND * (heights > 0).view(np.uint8)
        of_cells = np.zeros(self._mesh.cell_count, np.uint8)
        for block, span in self._mesh.spans():
            for column in block.connectivity.T:
                of_cells[span] |= of_nodes[column]
        return _Sides(before=of_cells & _BEFORE > 0, beyond=of_cells & _BEYOND > 0)

    def _members(self, names: Iterable[str]) -> Mask:
        members = np.zeros(self._mesh.cell_count, bool)
        for name in names:
            if name in self._mesh.cell_groups:
                members[self._mesh.cell_groups[name]] = True
        return members

    def _heights(self, normal: Point) -> Reals:
        """The position of each cell's centre along the normal."""
        of_nodes = self._mesh.coordinates @ np.array(normal)
        heights = np.zeros(self._mesh.cell_count)
        for block, span in self._mesh.spans():
            for column in block.connectivity.T[: block.cell_type.corner_count]:
                heights[span] += of_nodes[column]
            heights[span] /= block.cell_type.corner_count
        return heights


def is_small(mesh: Mesh) -> bool:
    """Whether the mesh is small enough to update the view during a drag, and not only after it."""
    return mesh.cell_count <= _MOST_LIVE_CELLS


def interval_along(model_box: BoundingBox, normal: Point) -> Interval:
    """The first and last positions at which a plane with this normal touches the model's box."""
    middle = float(model_box.centre @ np.array(normal))
    half = float(model_box.size @ np.abs(normal)) / 2
    return Interval(middle - half, middle + half)


def rounded(length: float, model_box: BoundingBox, digits: int = 4) -> float:
    """A length, rounded to the decimals that give `digits` digits to the model's size."""
    decimals = digits - 1 - int(np.floor(np.log10(model_box.diagonal or 1.0)))
    return round(length, decimals) + 0.0


def section_through(point: Reals, model_box: BoundingBox, towards_eye: Reals) -> Section:
    """A section through a point that hides the near side.

    Its normal is the axis nearest the eye.
    """
    is_thick = model_box.size > _ROUNDING * model_box.diagonal
    axis = int(np.argmax(np.where(is_thick, np.abs(towards_eye), -1)))
    normal = list(AXES.values())[axis]
    return Section(normal, float(point[axis]), flipped=bool(towards_eye[axis] < 0))
