"""The objects of pile 2, nodal fields, and of pile 39, fields on cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from resuport.formats.castem.dialect import CastemDialect, reals, words
from resuport.formats.castem.mesh_piles import aster_to_castem
from resuport.formats.castem.names import component_names
from resuport.formats.writing.output import Piece
from resuport.formats.writing.spool import Spool
from resuport.model.arrays import Values
from resuport.model.field import Field, Patch
from resuport.model.naming import ascii_line
from resuport.model.physics.quantities import quantity

_CELL_FIELD_TITLES = {"SIEF": "CONTRAINTES", "EPSI": "DEFORMATIONS"}
_CALCULATION_MODE = 2
_TITLE_LENGTH = 16


class Zone(NamedTuple):
    """A patch, and the position in pile 1 of the object that it lies on."""

    support: int
    patch: Patch


def level_3_nodal_field(
    dialect: CastemDialect, field: Field, patches: Sequence[Patch], node_count: int, title: str
) -> Iterator[Piece]:
    """A nodal field at level 3, where it covers every node."""
    count = len(field.components)
    yield dialect.line(1, count, _CALCULATION_MODE)
    yield dialect.line(1, node_count, count)
    yield words(component_names(field, dialect), 4, 16)
    yield _zeros(dialect, count)
    yield _title(title)
    yield _comment(field, b" \n")
    table = np.zeros((count, node_count))
    for patch in patches:
        table[:, patch.entities] = patch.values()[:, 0, 0].T
    yield from reals([table], dialect.nodal_value)


def nodal_field(
    dialect: CastemDialect, field: Field, zones: Sequence[Zone], *, dry: bool
) -> Iterator[Piece]:
    """A nodal field in the modern dialect."""
    legal_names = component_names(field, dialect)
    names = []
    descriptions = []
    for zone in zones:
        ranks = field.held_by(zone.patch)
        names += [legal_names[rank] for rank in ranks]
        descriptions += [-zone.support, len(zone.patch), len(ranks)]
    attribute_count = 1
    yield dialect.line(len(zones), len(names), _CALCULATION_MODE, attribute_count)
    yield dialect.line(*descriptions)
    yield words(names, 4, 14)
    yield _zeros(dialect, len(names))
    yield _title(field.name)
    yield _comment(field, b" " * 9 + b"\n")
    yield _zeros(dialect, attribute_count)
    for zone in zones:
        with Spool(dry=dry) as spool:
            slots = [(rank,) for rank in field.held_by(zone.patch)]
            components = yield from spool.split(zone.patch, len(field.components), slots)
            yield from reals(_values(components), dialect.nodal_value)


def cell_field(
    dialect: CastemDialect, field: Field, zones: Sequence[Zone], *, dry: bool
) -> Iterator[Piece]:
    """A field on cells, or at their nodes."""
    names = component_names(field, dialect)
    yield _cell_field_header(dialect, field, zones)
    for zone in zones:
        ranks = field.held_by(zone.patch)
        yield _zeros(dialect, len(ranks))
        yield words([names[rank] for rank in ranks], 8, 8)
        yield words(["REAL*8"] * len(ranks), 17, 4)
        with Spool(dry=dry) as spool:
            slots = [(rank,) for rank in ranks]
            components = yield from spool.split(zone.patch, len(field.components), slots)
            for component in components:
                yield dialect.line(component.points, len(component), 0, 0)
                yield from reals(_values([component]), dialect.real)


def _cell_field_header(dialect: CastemDialect, field: Field, zones: Sequence[Zone]) -> bytes:
    if dialect.modern:
        pointer_sign = -1
        spare_count = 6
    else:
        pointer_sign = 1
        spare_count = 4
    descriptions = []
    for zone in zones:
        descriptions += [pointer_sign * zone.support, 0, len(field.held_by(zone.patch))]
        descriptions += [0] * spare_count
    header = dialect.line(len(zones), _CALCULATION_MODE, spare_count, _TITLE_LENGTH)
    header += _title(_CELL_FIELD_TITLES.get(quantity(field)[:4], quantity(field)))
    header += dialect.line(*descriptions)
    if dialect.modern:
        blank_names = [""] * len(zones)
        header += words(blank_names, 17, 4) + words(blank_names, 8, 8)
    return header


def _values(components: list[Patch]) -> Iterator[Values]:
    """All the values of one component after another, with cell nodes in Cast3M's order."""
    for patch in components:
        for _, values in patch.chunks(1):
            if patch.cell_type and patch.points > 1:
                yield values.take(aster_to_castem(patch.cell_type), axis=1)
            else:
                yield values


def _zeros(dialect: CastemDialect, count: int) -> bytes:
    return dialect.line(*[0] * count)


def _title(text: str) -> bytes:
    return ascii_line(text)[:72].ljust(_TITLE_LENGTH).rjust(72).encode() + b"\n"


def _comment(field: Field, blank: bytes) -> bytes:
    if field.provenance:
        return _title(field.provenance)
    return blank
