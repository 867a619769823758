"""The sample result: a steel I-beam, clamped at one end, from Euler-Bernoulli beam theory. Units are m, N and s.

Result BENDING ramps up a downward tip load; result MODES holds the first six bending modes.
"""

from __future__ import annotations

import os
from collections.abc import Callable

import numpy as np

from resuport.exporting.running import Report, export
from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, GaussRule, Location, Patch, patch_of
from resuport.model.mesh import CellBlock, Mesh, Units, ranks
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry, Study

LENGTH, HEIGHT, WIDTH, FLANGE, WEB = 1.5, 0.30, 0.20, 0.02, 0.012
YOUNG, DENSITY, TIP_LOAD = 210e9, 7850.0, 150e3

AREA = WIDTH * HEIGHT - (WIDTH - WEB) * (HEIGHT - 2 * FLANGE)
STRONG_INERTIA = (WIDTH * HEIGHT**3 - (WIDTH - WEB) * (HEIGHT - 2 * FLANGE) ** 3) / 12
WEAK_INERTIA = (2 * FLANGE * WIDTH**3 + (HEIGHT - 2 * FLANGE) * WEB**3) / 12

_ROOTS = (1.8751040687119611, 4.694091132974175, 7.854757438237613, 10.995540734875467)
"""Of cos x cosh x = -1."""

_HEXA, _QUAD = CELL_TYPES["HEXA8"], CELL_TYPES["QUAD4"]
_VECTOR, _TENSOR = ("DX", "DY", "DZ"), ("SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ")


def write_sample(path: str | os.PathLike[str], *, force: bool = False) -> Report:
    """Write the sample result as a MED file."""
    mesh = _mesh()
    study = Study((), "sample", (MeshEntry.of(mesh),), (_bending(mesh), _modes(mesh)))
    return export(study, path, format="med", force=force)


def _mesh() -> Mesh:
    half, inner = np.linspace(WEB / 2, WIDTH / 2, 5), HEIGHT / 2 - FLANGE
    axes = (
        np.linspace(0, LENGTH, 41),
        np.concatenate([-half[::-1], half]),
        np.concatenate([[-HEIGHT / 2], np.linspace(-inner, inner, 9), [HEIGHT / 2]]),
    )
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    numbers = np.arange(points.size // 3).reshape(points.shape[:3])
    sides = {-1: slice(None, -1), 1: slice(1, None)}
    box = np.stack(
        [numbers[tuple(sides[end] for end in corner)].ravel() for corner in _HEXA.shape.corners],
        axis=1,
    )
    centres = points.reshape(-1, 3)[box].mean(axis=1)
    steel = (np.abs(centres[:, 2]) > inner) | (np.abs(centres[:, 1]) < WEB / 2)
    used, solids = np.unique(box[steel], return_inverse=True)
    coordinates, solids, heights = (
        points.reshape(-1, 3)[used],
        solids.reshape(-1, 8),
        centres[steel, 2],
    )

    faces = solids[:, np.array(_HEXA.shape.faces)].reshape(-1, 4)
    planes = {"CLAMPED_END": (0, 0.0), "LOADED_END": (0, LENGTH), "TOP_FACE": (2, HEIGHT / 2)}
    skins = {
        name: faces[(coordinates[faces, axis] == at).all(axis=1)]
        for name, (axis, at) in planes.items()
    }
    ends = np.cumsum([len(skin) for skin in skins.values()])
    groups: dict[str, Indices] = dict(
        zip(skins, np.split(np.arange(ends[-1]), ends[:-1]), strict=True)
    )
    parts = {
        "TOP_FLANGE": heights > inner,
        "WEB": np.abs(heights) < inner,
        "BOTTOM_FLANGE": heights < -inner,
    }
    return Mesh(
        "I_BEAM",
        3,
        coordinates,
        (CellBlock(_QUAD, np.concatenate(list(skins.values()))), CellBlock(_HEXA, solids)),
        ranks(len(coordinates)),
        ranks(ends[-1] + len(solids)),
        node_groups={
            name: np.flatnonzero(coordinates[:, 0] == at)
            for name, at in (("CLAMP", 0), ("TIP", LENGTH))
        },
        cell_groups=groups
        | {name: ends[-1] + np.flatnonzero(part) for name, part in parts.items()},
        units=Units("m"),
    )


def _displacement(points: Reals, load: float) -> Reals:
    x, _, z = np.moveaxis(points, -1, 0)
    scale = load / (YOUNG * STRONG_INERTIA)
    return np.stack(
        [scale * z * x * (LENGTH - x / 2), 0 * x, -scale * x**2 * (3 * LENGTH - x) / 6], axis=-1
    )


def _stress(points: Reals, load: float) -> Reals:
    """Bending stress, and the shear of Jourawski's formula in the web."""
    x, y, z = np.moveaxis(points, -1, 0)
    inner = HEIGHT / 2 - FLANGE
    moment_of_area = WIDTH * FLANGE * (HEIGHT - FLANGE) / 2 + WEB * (inner**2 - z**2) / 2
    in_web = (np.abs(y) <= WEB / 2 * 1.001) & (np.abs(z) <= inner * 1.001)
    stress = np.zeros((*x.shape, 6))
    stress[..., 0] = load * (LENGTH - x) * z / STRONG_INERTIA
    stress[..., 4] = np.where(in_web, -load * moment_of_area / (STRONG_INERTIA * WEB), 0)
    return stress


def _von_mises(points: Reals, load: float) -> Reals:
    stress = _stress(points, load)
    return np.sqrt(stress[..., :1] ** 2 + 3 * stress[..., 4:5] ** 2)


def _bending(mesh: Mesh) -> Result:
    steps = tuple(Step(order, time=order / 5) for order in range(1, 6))
    corners, span = mesh.coordinates[mesh.blocks[1].connectivity], mesh.span_of(_HEXA)
    centres, reference = corners.mean(axis=1, keepdims=True), _HEXA.reference_nodes()
    rule = GaussRule("HE8_____FPG8", reference, reference / np.sqrt(3), np.ones(8))
    places = {
        "nodes": mesh.coordinates[:, None],
        "cell_nodes": corners,
        "gauss_points": centres + (corners - centres) / np.sqrt(3),
    }

    def field(
        name: str,
        location: Location,
        components: tuple[str, ...],
        law: Callable[[Reals, float], Reals],
    ) -> Field:
        def patches(step: Step) -> tuple[Patch, ...]:
            values = law(places[location], TIP_LOAD * (step.time or 0))[:, :, None]
            if location == "nodes":
                return (patch_of(None, np.arange(mesh.node_count), values),)
            cells = np.arange(span.start, span.stop)
            return (
                patch_of(_HEXA, cells, values, rule=rule if location == "gauss_points" else None),
            )

        units = ("m" if name == "DEPL" else "Pa",) * len(components)
        return Field(name, f"BENDING_{name}", location, components, steps, patches, units=units)

    fields = (
        field("DEPL", "nodes", _VECTOR, _displacement),
        field("SIEF_ELGA", "gauss_points", _TENSOR, _stress),
        field("SIEQ_NOEU", "nodes", ("VMIS",), _von_mises),
        field("SIGM_ELNO", "cell_nodes", _TENSOR, _stress),
        field("SIGM_NOEU", "nodes", _TENSOR, _stress),
    )
    return Result("BENDING", mesh.name, "transient", steps, fields, time_unit="s")


def _modes(mesh: Mesh) -> Result:
    candidates = sorted(
        (
            float((root / LENGTH) ** 2 * np.sqrt(YOUNG * inertia / (DENSITY * AREA)) / (2 * np.pi)),
            root,
            axis,
        )
        for root in _ROOTS
        for axis, inertia in ((1, WEAK_INERTIA), (2, STRONG_INERTIA))
    )
    mass = DENSITY * AREA * LENGTH / 4
    modes = {
        Step(mode, mode=mode, frequency=frequency, modal_mass=mass): (root, axis)
        for mode, (frequency, root, axis) in enumerate(candidates[:6], 1)
    }

    def patches(step: Step) -> tuple[Patch, ...]:
        root, axis = modes[step]
        angle, ratio = (
            root * mesh.coordinates[:, 0] / LENGTH,
            (np.cosh(root) + np.cos(root)) / (np.sinh(root) + np.sin(root)),
        )
        shape = np.cosh(angle) - np.cos(angle) - ratio * (np.sinh(angle) - np.sin(angle))
        slope = (
            root
            / LENGTH
            * (np.sinh(angle) + np.sin(angle) - ratio * (np.cosh(angle) - np.cos(angle)))
        )
        values = np.zeros((mesh.node_count, 3))
        values[:, axis], values[:, 0] = shape, -mesh.coordinates[:, axis] * slope
        return (
            patch_of(None, np.arange(mesh.node_count), values[:, None, None] / np.abs(shape).max()),
        )

    field = Field("DEPL", "MODES___DEPL", "nodes", _VECTOR, tuple(modes), patches)
    return Result("MODES", mesh.name, "modal", tuple(modes), (field,))
