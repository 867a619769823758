"""The objects of pile 2, nodal fields, and of pile 39, fields on cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from resuport.formats.castem.dialect import Dialect, words
from resuport.formats.castem.mesh_piles import aster_to_castem
from resuport.formats.castem.names import component_names
from resuport.formats.output import Piece
from resuport.model.field import Field, Patch
from resuport.model.naming import ascii_line
from resuport.model.quantities import quantity

Zones = Sequence[tuple[int, Patch]]
"""Each patch with the position of its support in pile 1."""

_TITLES = {"SIEF": "CONTRAINTES", "EPSI": "DEFORMATIONS"}


def _title(text: str) -> bytes:
    return f"{ascii_line(text)[:72]:16}".rjust(72).encode() + b"\n"


def _present(field: Field, patch: Patch) -> list[int]:
    return [rank for rank in range(len(field.components)) if rank not in patch.absent]


def nodal_field_3(
    dialect: Dialect, field: Field, patches: Sequence[Patch], nodes: int, lone: bool
) -> Iterator[Piece]:
    """At level 3 a field covers every node."""
    count = len(field.components)
    yield dialect.line(1, count, 2) + dialect.line(1, nodes, count)
    yield words(component_names(field, False), 4, 16) + dialect.line(*[0] * count)
    yield _title(quantity(field) if lone else field.name) + b" \n"
    table = np.zeros((count, nodes))
    for patch in patches:
        table[:, patch.entities] = patch.values()[:, 0, 0].T
    yield from dialect.reals([table], "E22.14")


def nodal_field(dialect: Dialect, field: Field, zones: Zones) -> Iterator[Piece]:
    names, present = component_names(field, True), [_present(field, patch) for _, patch in zones]
    total = sum(map(len, present))
    yield dialect.line(len(zones), total, 2, 1)
    yield dialect.line(
        *(
            n
            for (at, patch), ranks in zip(zones, present, strict=True)
            for n in (-at, len(patch), len(ranks))
        )
    )
    yield words([names[rank] for ranks in present for rank in ranks], 4, 14) + dialect.line(
        *[0] * total
    )
    yield _title(field.name) + b" " * 9 + b"\n" + dialect.line(0)
    for (_, patch), ranks in zip(zones, present, strict=True):
        values = patch.values()
        yield from dialect.reals(values[..., rank] for rank in ranks)


def cell_field(dialect: Dialect, field: Field, zones: Zones) -> Iterator[Piece]:
    names, modern = component_names(field, dialect.modern), dialect.modern
    yield dialect.line(len(zones), 2, 6 if modern else 4, 16) + _title(
        _TITLES.get(quantity(field)[:4], quantity(field))
    )
    sign, zeros = (-1, 6) if modern else (1, 4)
    yield dialect.line(
        *(
            n
            for at, patch in zones
            for n in (sign * at, 0, len(_present(field, patch)), *[0] * zeros)
        )
    )
    if modern:
        yield words([""] * len(zones), 17, 4) + words([""] * len(zones), 8, 8)
    for _, patch in zones:
        ranks, values = _present(field, patch), patch.values()
        order = (
            aster_to_castem(patch.cell_type)
            if patch.cell_type and patch.points > 1
            else np.zeros(1, int)
        )
        yield dialect.line(*[0] * len(ranks)) + words([names[rank] for rank in ranks], 8, 8)
        yield words(["REAL*8"] * len(ranks), 17, 4)
        for rank in ranks:
            yield dialect.line(patch.points, len(patch), 0, 0)
            yield from dialect.reals([values[:, :, 0, rank].take(order, axis=1)])
