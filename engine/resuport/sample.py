"""The sample result: a steel I-beam, clamped at one end, from Euler-Bernoulli beam theory.

Result BENDING ramps up a downward tip load; result MODES holds the first six bending modes. Units
are m, N and s. Of the equivalent stresses only von Mises at nodes is stored, so the rest is left to
compute.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from resuport.exporting.running import Report, export
from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CELL_TYPES
from resuport.model.components import STRESS
from resuport.model.field import Field, GaussRule, Location, Patch, patch_of
from resuport.model.mesh import CellBlock, Mesh, Units, ranks
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry, Study

LENGTH = 1.5
HEIGHT = 0.30
WIDTH = 0.20
FLANGE = 0.02
WEB = 0.012
YOUNG = 210e9
DENSITY = 7850.0
TIP_LOAD = 150e3

AREA = WIDTH * HEIGHT - (WIDTH - WEB) * (HEIGHT - 2 * FLANGE)
STRONG_INERTIA = (WIDTH * HEIGHT**3 - (WIDTH - WEB) * (HEIGHT - 2 * FLANGE) ** 3) / 12
WEAK_INERTIA = (2 * FLANGE * WIDTH**3 + (HEIGHT - 2 * FLANGE) * WEB**3) / 12

_WEB_TOP = HEIGHT / 2 - FLANGE

_ROOTS = (1.8751040687119611, 4.694091132974175, 7.854757438237613, 10.995540734875467)
"""The first roots of cos x cosh x = -1, the frequency equation of a cantilever."""

_HEXA = CELL_TYPES["HEXA8"]
_QUAD = CELL_TYPES["QUAD4"]
_VECTOR = ("DX", "DY", "DZ")

_Law = Callable[[Reals, float], Reals]
"""A function that gives a field's values at some points, under a tip load."""


def write_sample(path: str | os.PathLike[str], *, force: bool = False) -> Report:
    """Write the sample result as a MED file."""
    mesh = _mesh()
    study = Study((), "sample", (MeshEntry.of(mesh),), (_bending(mesh), _modes(mesh)))
    return export(study, path, format="med", force=force)


def _enclosing_box() -> tuple[Reals, Indices]:
    """The nodes and the cells of a grid that fills the beam's bounding box."""
    half_width = np.linspace(WEB / 2, WIDTH / 2, 5)
    along = np.linspace(0, LENGTH, 41)
    across = np.concatenate([-half_width[::-1], half_width])
    upward = np.concatenate([[-HEIGHT / 2], np.linspace(-_WEB_TOP, _WEB_TOP, 9), [HEIGHT / 2]])
    points = np.stack(np.meshgrid(along, across, upward, indexing="ij"), axis=-1)
    numbers = np.arange(points.size // 3).reshape(points.shape[:3])
    sides = {-1: slice(None, -1), 1: slice(1, None)}
    corners = [numbers[sides[x], sides[y], sides[z]].ravel() for x, y, z in _HEXA.shape.corners]
    return points.reshape(-1, 3), np.stack(corners, axis=1)


def _mesh() -> Mesh:
    points, box = _enclosing_box()
    centres = points[box].mean(axis=1)
    is_steel = (np.abs(centres[:, 2]) > _WEB_TOP) | (np.abs(centres[:, 1]) < WEB / 2)
    used, solids = np.unique(box[is_steel], return_inverse=True)
    solids = solids.reshape(-1, 8)
    coordinates = points[used]

    faces = solids[:, np.array(_HEXA.shape.faces)].reshape(-1, 4)
    skins = {
        "CLAMPED_END": faces[(coordinates[faces, 0] == 0).all(axis=1)],
        "LOADED_END": faces[(coordinates[faces, 0] == LENGTH).all(axis=1)],
        "TOP_FACE": faces[(coordinates[faces, 2] == HEIGHT / 2).all(axis=1)],
    }
    cell_groups: dict[str, Indices] = {}
    face_count = 0
    for name, skin in skins.items():
        cell_groups[name] = face_count + np.arange(len(skin))
        face_count += len(skin)
    heights = centres[is_steel, 2]
    cell_groups["TOP_FLANGE"] = face_count + np.flatnonzero(heights > _WEB_TOP)
    cell_groups["WEB"] = face_count + np.flatnonzero(np.abs(heights) < _WEB_TOP)
    cell_groups["BOTTOM_FLANGE"] = face_count + np.flatnonzero(heights < -_WEB_TOP)
    return Mesh(
        name="I_BEAM",
        dimension=3,
        coordinates=coordinates,
        blocks=(CellBlock(_QUAD, np.concatenate(list(skins.values()))), CellBlock(_HEXA, solids)),
        node_labels=ranks(len(coordinates)),
        cell_labels=ranks(face_count + len(solids)),
        node_groups={
            "CLAMP": np.flatnonzero(coordinates[:, 0] == 0),
            "TIP": np.flatnonzero(coordinates[:, 0] == LENGTH),
        },
        cell_groups=cell_groups,
        units=Units("m"),
    )


def _displacement(points: Reals, load: float) -> Reals:
    x, _, z = np.moveaxis(points, -1, 0)
    scale = load / (YOUNG * STRONG_INERTIA)
    along = scale * z * x * (LENGTH - x / 2)
    upward = -scale * x**2 * (3 * LENGTH - x) / 6
    return np.stack([along, 0 * x, upward], axis=-1)


def _stress(points: Reals, load: float) -> Reals:
    """Bending stress, and the shear of Jourawski's formula in the web."""
    x, y, z = np.moveaxis(points, -1, 0)
    moment_of_area = WIDTH * FLANGE * (HEIGHT - FLANGE) / 2 + WEB * (_WEB_TOP**2 - z**2) / 2
    in_web = (np.abs(y) <= WEB / 2 * 1.001) & (np.abs(z) <= _WEB_TOP * 1.001)
    stress = np.zeros((*x.shape, 6))
    stress[..., 0] = load * (LENGTH - x) * z / STRONG_INERTIA
    stress[..., 4] = np.where(in_web, -load * moment_of_area / (STRONG_INERTIA * WEB), 0)
    return stress


def _von_mises(points: Reals, load: float) -> Reals:
    stress = _stress(points, load)
    return np.sqrt(stress[..., :1] ** 2 + 3 * stress[..., 4:5] ** 2)


def _bending(mesh: Mesh) -> Result:
    steps = tuple(Step(order, time=order / 5) for order in range(1, 6))
    nodes = np.arange(mesh.node_count)
    solids = np.arange(mesh.cell_count)[mesh.span_of(_HEXA)]
    corners = mesh.coordinates[mesh.connectivity_of(_HEXA, solids)]
    centres = corners.mean(axis=1, keepdims=True)
    gauss_points = centres + (corners - centres) / np.sqrt(3)
    reference = _HEXA.reference_nodes()
    rule = GaussRule("HE8_____FPG8", reference, reference / np.sqrt(3), np.ones(8))

    def patch(location: Location, law: _Law, load: float) -> Patch:
        if location == "nodes":
            return patch_of(None, nodes, law(mesh.coordinates, load)[:, None, None])
        if location == "cell_nodes":
            return patch_of(_HEXA, solids, law(corners, load)[:, :, None])
        return patch_of(_HEXA, solids, law(gauss_points, load)[:, :, None], rule=rule)

    def field(
        name: str, location: Location, components: tuple[str, ...], law: _Law, unit: str
    ) -> Field:
        def patches(step: Step) -> tuple[Patch, ...]:
            return (patch(location, law, TIP_LOAD * (step.time or 0)),)

        units = (unit,) * len(components)
        return Field(name, f"BENDING_{name}", location, components, steps, patches, units=units)

    fields = (
        field("DEPL", "nodes", _VECTOR, _displacement, "m"),
        field("SIEF_ELGA", "gauss_points", STRESS, _stress, "Pa"),
        field("SIEQ_NOEU", "nodes", ("VMIS",), _von_mises, "Pa"),
        field("SIGM_ELNO", "cell_nodes", STRESS, _stress, "Pa"),
        field("SIGM_NOEU", "nodes", STRESS, _stress, "Pa"),
    )
    return Result("BENDING", mesh.name, "transient", steps, fields, time_unit="s")


@dataclass(frozen=True, order=True)
class _Mode:
    """A bending mode: its frequency, its root of the frequency equation, and its axis."""

    frequency: float
    root: float
    axis: int

    def values(self, coordinates: Reals) -> Reals:
        """The displacement of each node, with a greatest deflection of 1."""
        root = self.root
        angle = root * coordinates[:, 0] / LENGTH
        ratio = (np.cosh(root) + np.cos(root)) / (np.sinh(root) + np.sin(root))
        shape = np.cosh(angle) - np.cos(angle) - ratio * (np.sinh(angle) - np.sin(angle))
        derivative = np.sinh(angle) + np.sin(angle) - ratio * (np.cosh(angle) - np.cos(angle))
        slope = root / LENGTH * derivative
        values = np.zeros((len(coordinates), 3))
        values[:, self.axis] = shape
        values[:, 0] = -coordinates[:, self.axis] * slope
        normalised: Reals = values / np.abs(shape).max()
        return normalised


def _modes(mesh: Mesh) -> Result:
    candidates = []
    for axis, inertia in {1: WEAK_INERTIA, 2: STRONG_INERTIA}.items():
        for root in _ROOTS:
            pulsation = (root / LENGTH) ** 2 * np.sqrt(YOUNG * inertia / (DENSITY * AREA))
            candidates.append(_Mode(float(pulsation / (2 * np.pi)), root, axis))
    mass = DENSITY * AREA * LENGTH / 4
    modes = {
        Step(number, mode=number, frequency=mode.frequency, modal_mass=mass): mode
        for number, mode in enumerate(sorted(candidates)[:6], 1)
    }
    nodes = np.arange(mesh.node_count)

    def patches(step: Step) -> tuple[Patch, ...]:
        return (patch_of(None, nodes, modes[step].values(mesh.coordinates)[:, None, None]),)

    field = Field("DEPL", "MODES___DEPL", "nodes", _VECTOR, tuple(modes), patches)
    return Result("MODES", mesh.name, "modal", tuple(modes), (field,))
