"""Units and coordinate systems: datasets 164, 18 and 2420."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.numbers import integers_on, reals_on
from resuport.messages import say
from resuport.model.arrays import Reals
from resuport.model.mesh import Mesh, Units
from resuport.model.notice import Notice
from resuport.records.scanning import ScanError

UNITS_DATASET = 164
SYSTEM_DATASETS = (18, 2420)

_UNIT_SYSTEMS = {
    1: "m, N",
    2: "ft, lbf",
    3: "m, kgf",
    4: "ft, poundal",
    5: "mm, mN",
    6: "cm, cN",
    7: "in, lbf",
    8: "mm, kgf",
    10: "mm, N",
}
_UNITS_LINE = re.compile(r"\s*(?P<code>\d{1,9})(?P<description>.*?)(?:\s+(?P<mode>[012]))?")

_CARTESIAN = 0
_CYLINDRICAL = 1
_SPHERICAL = 2


def read_units(index: Index) -> Units | None:
    """The first unit system that the file states."""
    datasets = index.numbered((UNITS_DATASET,))
    if not datasets or not index.body(datasets[0]).strip():
        return None
    with index.within(datasets[0]):
        first, *rest = index.lines(datasets[0])
        match = _UNITS_LINE.fullmatch(first)
        if match is None:
            raise ScanError(0, say("the code of the unit system is missing"))
        factors = reals_on(" ".join(rest), 1)[:4]
    code = int(match["code"])
    usual = _UNIT_SYSTEMS.get(code, "")
    length = usual.partition(",")[0]
    if len(factors) < 3:
        # With no factors, only the length is known, from the code.
        return Units(length) if length else None
    mode = None
    if match["mode"]:
        mode = int(match["mode"])
    return Units(
        length=length,
        code=code,
        description=match["description"].strip() or usual,
        factors=tuple(factors),
        temperature_mode=mode,
    )


@dataclass(frozen=True)
class System:
    """A coordinate system. The rows of `axes` are its axes in the global frame."""

    kind: int
    origin: Reals
    axes: Reals

    @property
    def turned(self) -> bool:
        """Whether a vector has other components here than in the global frame."""
        return self.kind != _CARTESIAN or not np.allclose(self.axes, np.eye(3), rtol=0, atol=1e-9)

    def to_global(self, points: Reals) -> Reals:
        """Points given as (x, y, z), (r, azimuth, z) or (r, angle from Z, azimuth), in degrees."""
        with np.errstate(all="ignore"):
            return self.origin + self._cartesian(points) @ self.axes

    def _cartesian(self, points: Reals) -> Reals:
        if self.kind == _CYLINDRICAL:
            radius, azimuth, height = points.T
        elif self.kind == _SPHERICAL:
            distance, polar, azimuth = points.T
            radius = distance * np.sin(np.radians(polar))
            height = distance * np.cos(np.radians(polar))
        else:
            return points
        angle = np.radians(azimuth)
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])


class _Stated(NamedTuple):
    """A system of dataset 18: three points in its parent system, and its line in the dataset."""

    kind: int
    parent: int
    points: Reals
    line: int


def read_systems(index: Index) -> dict[int, System]:
    """The systems by label. System 0, and any that is never defined, is the global frame."""
    systems: dict[int, System] = {}
    for dataset in index.numbered(SYSTEM_DATASETS):
        with index.within(dataset), np.errstate(all="ignore"):
            if dataset.number == 18:
                _add_systems_of_18(index.lines(dataset), systems)
            else:
                _add_systems_of_2420(index.lines(dataset), systems)
    systems.pop(0, None)
    return systems


def _add_systems_of_18(lines: list[str], systems: dict[int, System]) -> None:
    """Read dataset 18. A system has a line of codes, a name, and three points on two lines."""
    waiting: dict[int, _Stated] = {}
    for at in range(0, len(lines) - 3, 4):
        label, kind, parent, *_ = [*integers_on(lines[at], at, least=1), 0, 0]
        waiting[label] = _Stated(kind, parent, _points(lines[at + 2 : at + 4], at + 2, count=3), at)
    while waiting:
        label = _next_to_place(waiting)
        kind, parent, points, _ = waiting.pop(label)
        if parent in systems:
            points = systems[parent].to_global(points)
        origin, on_x_axis, in_xz_plane = points
        x_axis = on_x_axis - origin
        y_axis = np.cross(in_xz_plane - origin, x_axis)
        axes = np.array([x_axis, y_axis, np.cross(x_axis, y_axis)])
        systems[label] = System(kind, origin, axes / np.linalg.norm(axes, axis=1, keepdims=True))


def _next_to_place(waiting: dict[int, _Stated]) -> int:
    """The label of a waiting system whose parent is known. A parent may come later in the file."""
    for label, stated in waiting.items():
        if stated.parent in (0, label) or stated.parent not in waiting:
            return label
    line = next(iter(waiting.values())).line
    raise ScanError(line, say("some coordinate systems are defined in each other"))


def _add_systems_of_2420(lines: list[str], systems: dict[int, System]) -> None:
    """Read dataset 2420: two lines, then each system's codes, name, three axes and origin."""
    for at in range(2, len(lines) - 5, 6):
        label, kind, *_ = [*integers_on(lines[at], at, least=1), 0]
        rows = _points(lines[at + 2 : at + 6], at + 2, count=4)
        systems[label] = System(kind, origin=rows[3], axes=rows[:3])


def _points(lines: list[str], line_number: int, count: int) -> Reals:
    values = reals_on(" ".join(lines), line_number, least=3 * count)
    return np.array(values[: 3 * count]).reshape(count, 3)


def mixed_units_notices(path: Path, index: Index, mesh: Mesh) -> list[Notice]:
    """The notice for a file of results whose units are not those of the mesh of another file."""
    own = read_units(index)
    if own is None or mesh.units is None:
        return []
    pairs = zip(own.factors[:2], mesh.units.factors, strict=False)
    lengths = {own.length.lower(), mesh.units.length.lower()} - {""}
    if len(lengths) < 2 and all(math.isclose(*pair, rel_tol=1e-4) for pair in pairs):
        return []
    message = say(
        "The results of {path} are in {units}, but their mesh is in {other}.",
        path=path.name,
        units=str(own),
        other=str(mesh.units),
    )
    return [Notice("mixed-units", 1, message)]
