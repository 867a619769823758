"""Find how to make the maximum visible: rotate the model, or put a section plane through it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from resuport.frontend import Mask, Reals
from resuport.frontend.drawing import cells_at
from resuport_gui.preview.geometry.surface import Surface
from resuport_gui.preview.geometry.visibility import AXES, CellVisibility
from resuport_gui.preview.scene.contents import Scene, Spot, nodes_of_cell
from resuport_gui.preview.scene.hit_test import ProjectedSurface
from resuport_gui.state.view_settings import Section, ViewSettings, Visibility

_CORNER = np.array([1.0, 1.3, 0.85])
_TILT = 0.45
_TRIAL_PIXELS = 2000
"""The size of the model, in pixels, in the projections that test each viewpoint."""


@dataclass(frozen=True, eq=False)
class Viewpoint:
    """What to hide, and where to look from. If `towards_eye` is None, the camera does not turn."""

    visibility: Visibility
    section: Section | None
    towards_eye: Reals | None = None


def viewpoint_for(
    scene: Scene, spot: Spot, settings: ViewSettings, towards_eye: Reals
) -> Viewpoint:
    """The viewpoint that makes a node or a cell visible with the smallest change."""
    return _Search(scene, spot, settings, towards_eye).viewpoint()


class _Search:
    def __init__(
        self, scene: Scene, spot: Spot, settings: ViewSettings, towards_eye: Reals
    ) -> None:
        self._scene = scene
        self._spot = spot
        self._view_settings = settings
        self._towards_eye = towards_eye
        self._cell_visibility = CellVisibility(scene.mesh, scene.model_box)
        self._cells = _cells_of(scene, spot)
        self._visibility = settings.visibility
        if not self._cell_visibility.cells(settings.visibility, None)[self._cells].any():
            self._visibility = Visibility()

    def viewpoint(self) -> Viewpoint:
        if not (self._cells & self._scene.solid_cells).any():
            # No kept cell has this node, so no section can uncover it.
            return Viewpoint(self._view_settings.visibility, self._view_settings.section)
        for section in self._small_changes():
            surface = self._surface(section)
            if self._shows(surface, self._towards_eye):
                return Viewpoint(self._visibility, section)
            for direction in self._corners():
                if self._shows(surface, direction):
                    return Viewpoint(self._visibility, section, direction)
        sections = list(self._sections())
        for section in sections:
            surface = self._surface(section)
            face_on = _open_side(section)
            tilted = face_on + _TILT * np.copysign(1 - np.abs(face_on), self._towards_eye) * _CORNER
            for direction in (tilted, face_on):
                if self._shows(surface, direction):
                    return Viewpoint(self._visibility, section, direction)
        return Viewpoint(self._visibility, sections[0], _open_side(sections[0]))

    def _small_changes(self) -> list[Section | None]:
        """The sections to try first: the current one, the same with whole cells, then none."""
        present = self._view_settings.section
        if present is None:
            return [None]
        whole = replace(present, flat=False)
        if present.flat and self._visibility == self._view_settings.visibility:
            return [present, whole, None]
        return [whole, None]

    def _corners(self) -> list[Reals]:
        corners = [_CORNER * signs for signs in product((1, -1), repeat=3)]
        return sorted(corners, key=lambda corner: -float(corner @ self._towards_eye))

    def _sections(self) -> Iterator[Section]:
        """The sections through the spot, normal to each axis, in the order to try them.

        A plane parallel to the spot's shell comes first. Planes that open towards the camera come
        before the others.
        """
        mesh = self._scene.mesh
        spot = self._spot
        if spot.is_node:
            point = mesh.coordinates[spot.entity]
        else:
            point = mesh.cell_centres[spot.entity]
        facing = np.abs(self._towards_eye)
        shells = np.flatnonzero(self._cells & mesh.cells_of_dimension(2))
        if len(shells):
            facing = -np.ptp(mesh.coordinates[nodes_of_cell(mesh, int(shells[0]))], axis=0)
        normals = list(AXES.values())
        for towards in (1, -1):
            for axis in np.argsort(-facing, kind="stable").tolist():
                flipped = bool(towards * self._towards_eye[axis] < 0)
                yield Section(normals[axis], float(point[axis]), flipped, flat=False)

    def _surface(self, section: Section | None) -> Surface:
        scene = self._scene
        if (
            section == self._view_settings.section
            and self._visibility == self._view_settings.visibility
        ):
            return scene.layers["solid"].surface
        cells = self._cell_visibility.cells(self._visibility, section) & scene.solid_cells
        blank = None
        if scene.colouring is not None and not scene.colouring.scalars.on_nodes:
            blank = np.isnan(scene.colouring.scalars.low)
        return scene.surfaces.surface(cells, behind_solids=blank)

    def _shows(self, surface: Surface, towards_eye: Reals) -> bool:
        drawn = surface.cells
        if self._spot.is_node:
            drawn = surface.nodes
        if self._spot.entity not in drawn:
            return False
        depth = -towards_eye / np.linalg.norm(towards_eye)
        across = np.cross(depth, np.eye(3)[np.abs(depth).argmin()])
        across /= np.linalg.norm(across)
        axes = np.column_stack([across, np.cross(depth, across), depth])
        pixels_per_unit = _TRIAL_PIXELS / (self._scene.model_box.diagonal or 1)
        screen = self._positions(surface) @ axes * pixels_per_unit
        return ProjectedSurface(surface, screen).shows(self._spot)

    def _positions(self, surface: Surface) -> Reals:
        drawn = self._scene.layers["solid"]
        if surface is drawn.surface:
            return self._scene.positions(drawn)
        return self._scene.node_positions(surface.nodes)


def _cells_of(scene: Scene, spot: Spot) -> Mask:
    mesh = scene.mesh
    if spot.is_node:
        return cells_at(mesh, np.arange(mesh.node_count) == spot.entity)
    cells: Mask = np.arange(mesh.cell_count) == spot.entity
    return cells


def _open_side(section: Section) -> Reals:
    if section.flipped:
        return -np.array(section.normal)
    return np.array(section.normal)
