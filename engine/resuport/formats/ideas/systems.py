"""Units and coordinate systems: datasets 164, 18 and 2420."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from resuport.formats.ideas.index import Index, integers_on, numbers_on
from resuport.model.arrays import Reals
from resuport.model.mesh import Units
from resuport.records.scanning import ScanError

_UNIT_SYSTEMS = {
    1: "m, N",
    2: "ft, lbf",
    3: "m, kgf",
    4: "ft, poundal",
    5: "mm, mN",
    6: "cm, cN",
    7: "in, lbf",
    8: "mm, kgf",
}


def read_units(index: Index) -> Units | None:
    for dataset in (dataset for dataset in index.datasets if dataset.number == 164):
        with index.within(dataset):
            first, *rest = index.lines(dataset)
            match = re.fullmatch(r"\s*(\d{1,9})(.*?)(?:\s+([012]))?", first)
            if match is None:
                raise ScanError(0, "the code of the unit system is missing")
            usual, factors = (
                _UNIT_SYSTEMS.get(int(match[1]), ""),
                numbers_on(" ".join(rest), 1, 3)[:4],
            )
            mode = int(match[3]) if match[3] else None
            return Units(
                usual.partition(",")[0],
                int(match[1]),
                match[2].strip() or usual,
                tuple(factors),
                mode,
            )
    return None


@dataclass(frozen=True)
class System:
    """`kind` is 0 Cartesian, 1 cylindrical, 2 spherical. The rows of `axes` are its axes in the global frame."""

    kind: int
    origin: Reals
    axes: Reals

    @property
    def turned(self) -> bool:
        return self.kind != 0 or not np.allclose(self.axes, np.eye(3), rtol=0, atol=1e-9)

    def to_global(self, points: Reals) -> Reals:
        """Angles are in degrees: (r, azimuth, z), or (r, angle from Z, azimuth)."""
        radius, second, third = points.T
        if self.kind == 1:
            points = np.column_stack(
                [radius * np.cos(np.radians(second)), radius * np.sin(np.radians(second)), third]
            )
        elif self.kind == 2:
            flat, azimuth = radius * np.sin(np.radians(second)), np.radians(third)
            points = np.column_stack(
                [
                    flat * np.cos(azimuth),
                    flat * np.sin(azimuth),
                    radius * np.cos(np.radians(second)),
                ]
            )
        return self.origin + points @ self.axes


def read_systems(index: Index) -> dict[int, System]:
    """System 0, and any that is never defined, is the global frame."""
    systems: dict[int, System] = {}
    for dataset in (dataset for dataset in index.datasets if dataset.number in (18, 2420)):
        with index.within(dataset), np.errstate(all="ignore"):
            lines, (first, size) = index.lines(dataset), (0, 4) if dataset.number == 18 else (2, 6)
            for at in range(first, len(lines) - size + 1, size):
                label, kind, parent, *_ = integers_on(lines[at], at, 3)
                count = 3 * (3 if dataset.number == 18 else 4)
                rows = np.array(
                    numbers_on(" ".join(lines[at + 2 : at + size]), at + 2, count)[:count]
                ).reshape(-1, 3)
                if dataset.number == 2420:
                    systems[label] = System(kind, rows[3], rows[:3])
                else:
                    systems[label] = _through(
                        kind, systems[parent].to_global(rows) if parent in systems else rows
                    )
    systems.pop(0, None)
    return systems


def _through(kind: int, points: Reals) -> System:
    """From the origin, a point on +X and a point in the XZ plane."""
    x = points[1] - points[0]
    y = np.cross(points[2] - points[0], x)
    axes = np.array([x, y, np.cross(x, y)])
    return System(kind, points[0], axes / np.linalg.norm(axes, axis=1, keepdims=True))
