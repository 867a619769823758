"""The table of a field that has sub-points: one row for each, in a fixed format."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from resuport.formats.writing.output import Piece
from resuport.model.arrays import Indices, Names, Values
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_names
from resuport.model.physics.quantities import quantity
from resuport.records import Column, Integer, Layout, Real, TextColumn, rows

_REAL = Real.parse("1PE16.9")
_KEY = Integer(12)


def has_sub_points(patches: Sequence[Patch]) -> bool:
    """Whether the patches need this table."""
    return any(patch.sub_points > 1 for patch in patches)


def sub_point_table(mesh: Mesh, field: Field, patches: Sequence[Patch]) -> Iterator[Piece]:
    """The table of one step."""
    names = [name.rjust(_KEY.width) for name in ("MAILLE", "POINT", "SOUS_POINT")]
    for name in ascii_names(field.components).values():
        names.append(name.ljust(8).rjust(_value_width(field)))
    yield f" \n  GRANDEUR: {quantity(field)}\n \n|{'|'.join(names)}\n".encode()
    for patch in patches:
        for entities, values in patch.chunks(len(field.components)):
            yield rows(_layout(mesh, field, patch, entities, values))


def _layout(mesh: Mesh, field: Field, patch: Patch, entities: Indices, values: Values) -> Layout:
    owners, points, sub_points = np.indices(values.shape[:3]).reshape(3, -1)
    layout: list[bytes | Column] = [_name_column(mesh.names_of_cells(entities)[owners])]
    if patch.cell_type and field.location == "cell_nodes":
        nodes = mesh.connectivity_of(patch.cell_type, entities)[owners, points]
        layout.append(_name_column(mesh.names_of_nodes(nodes)))
    else:
        layout.append(Column(points + 1, _KEY, b"|"))
    layout.append(Column(sub_points + 1, _KEY, b"|"))
    for rank, column in enumerate(values.reshape(len(owners), -1).T):
        if rank in patch.absent:
            layout.append(b"|" + b" " * _value_width(field))
            continue
        layout.append(Column(column.real, _REAL, b"|"))
        if field.is_complex:
            layout.append(Column(column.imag, _REAL, b" "))
    return [*layout, b"\n"]


def _value_width(field: Field) -> int:
    if field.is_complex:
        return 2 * _REAL.width + 1
    return _REAL.width


def _name_column(names: Names) -> Column:
    text = TextColumn.holding(names, 8)
    return Column(names, text, b"|".ljust(1 + _KEY.width - text.width))
