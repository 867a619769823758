"""The invariants and principal values of many symmetric tensors at once."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from resuport.model.arrays import Reals

_NEARLY_DOUBLE = 1e-4
"""The value of sin²(3 × Lode angle) below which the simple formula loses digits."""


class Tensors:
    """Symmetric tensors, with one array for each term. Each quantity is made when first used."""

    def __init__(self, xx: Reals, yy: Reals, zz: Reals, xy: Reals, xz: Reals, yz: Reals) -> None:
        self.xx = xx
        self.yy = yy
        self.zz = zz
        self.xy = xy
        self.xz = xz
        self.yz = yz

    @cached_property
    def trace(self) -> Reals:
        """The sum of the diagonal."""
        return self.xx + self.yy + self.zz

    @cached_property
    def _differences(self) -> tuple[Reals, Reals, Reals]:
        """The differences of the diagonal terms. They keep their digits under a high pressure."""
        return self.xx - self.yy, self.yy - self.zz, self.zz - self.xx

    @cached_property
    def von_mises(self) -> Reals:
        """The square root of three times the deviator's second invariant."""
        first, second, third = self._differences
        normal = first * first + second * second + third * third
        shear = self.xy * self.xy + self.xz * self.xz + self.yz * self.yz
        return np.sqrt(0.5 * normal + 3 * shear)

    @cached_property
    def sign(self) -> Reals:
        """-1 where the trace is negative, else 1."""
        return np.where(self.trace < 0, -1.0, 1.0)

    @cached_property
    def principal_deviators(self) -> tuple[Reals, Reals, Reals]:
        """The principal values less a third of the trace, ascending."""
        angle = self._lode_angle()
        sine = np.sin(angle)
        along = self.von_mises * np.sqrt(1 - sine * sine) / 3
        across = self.von_mises * sine / np.sqrt(3)
        return -along - across, -along + across, 2 * along

    def principal_value(self, rank: int) -> Reals:
        """The least principal value for rank 0, and the greatest for rank 2."""
        return self.principal_deviators[rank] + self.trace / 3

    def _lode_angle(self) -> Reals:
        """The Lode angle: from 0 in simple tension to 60 degrees in simple compression."""
        scale = 1 / np.where(self.von_mises > 0, self.von_mises, 1)
        a, b, c = (difference * scale for difference in self._differences)
        xy = self.xy * scale
        xz = self.xz * scale
        yz = self.yz * scale

        # Three times the diagonal of the deviator.
        xx = a - c
        yy = b - a
        zz = c - b
        products = xx * yz * yz + yy * xz * xz + zz * xy * xy
        cosine = 0.5 * xx * yy * zz + 27 * xy * xz * yz - 4.5 * products

        squared_sine = 1 - cosine * cosine
        close = np.flatnonzero(squared_sine < _NEARLY_DOUBLE)
        if len(close):
            terms = (term[close] for term in (a, b, c, xy, xz, yz))
            squared_sine[close] = 6.75 * _discriminant(*terms)
        return np.arctan2(np.sqrt(squared_sine), cosine) / 3

    @cached_property
    def directions(self) -> Reals:
        """(tensors, axis, rank): unit principal directions, with the largest term positive."""
        rows = (
            (self.xx, self.xy, self.xz),
            (self.xy, self.yy, self.yz),
            (self.xz, self.yz, self.zz),
        )
        matrices = np.array(rows).transpose(2, 0, 1)
        finite = np.isfinite(matrices).all(axis=(1, 2))
        vectors = np.full(matrices.shape, np.nan)
        vectors[finite] = np.linalg.eigh(matrices[finite]).eigenvectors
        largest = np.abs(vectors).argmax(axis=1, keepdims=True)
        directions: Reals = vectors * np.sign(np.take_along_axis(vectors, largest, axis=1))
        return directions


def _discriminant(a: Reals, b: Reals, c: Reals, xy: Reals, xz: Reals, yz: Reals) -> Reals:
    """The product of the squared gaps between the principal values.

    `a`, `b` and `c` are XX - YY, YY - ZZ and ZZ - XX. As a sum of squares, it keeps its digits
    where two principal values meet.
    """
    xy2 = xy * xy
    xz2 = xz * xz
    yz2 = yz * yz
    single = (
        a * b * c + xy2 * a + yz2 * b + xz2 * c,
        yz * (2 * yz2 - xz2 - xy2 + 2 * a * c) + xy * xz * (a - c),
        xz * (2 * xz2 - yz2 - xy2 + 2 * b * a) + xy * yz * (b - a),
        xy * (2 * xy2 - xz2 - yz2 + 2 * c * b) + xz * yz * (c - b),
    )
    fifteenfold = (
        yz * (xz2 - xy2) + xy * xz * b,
        xz * (xy2 - yz2) + xy * yz * c,
        xy * (yz2 - xz2) + xz * yz * a,
    )
    total: Reals = np.square(single).sum(axis=0) + 15 * np.square(fifteenfold).sum(axis=0)
    return total
