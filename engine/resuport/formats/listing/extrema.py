"""The largest and smallest value of each component."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from resuport.formats.listing.style import Style, judged
from resuport.formats.listing.tables import Table
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line, one_line


@dataclass
class _Peak:
    """`size` is negated for a minimum. `entity` is the first that has the value; `count` is of points."""

    size: float
    value: complex
    entity: int
    count: int


def extrema(table: Table, patches: Sequence[Patch]) -> Iterator[bytes]:
    mesh, field, style = table.mesh, table.field, table.style
    signs = [sign for sign, wanted in ((1, style.maximum), (-1, style.minimum)) if wanted]
    peaks: dict[tuple[int, int], _Peak] = {}
    for patch in patches:
        for entities, values in patch.chunks(len(field.components)):
            kept = table.kept(patch, entities, values) & ~np.isnan(values)
            for component in range(len(field.components)):
                column, valid = values[..., component].ravel(), kept[..., component].ravel()
                for sign in signs if valid.any() else ():
                    sizes = sign * judged(column)
                    size = float(sizes[valid].max())
                    hits = np.flatnonzero(valid & (sizes == size))
                    peak = peaks.get((sign, component))
                    if peak is None or size > peak.size:
                        entity = int(entities[hits[0] // (patch.points * patch.sub_points)])
                        peaks[sign, component] = _Peak(
                            size, complex(column[hits[0]]), entity, len(hits)
                        )
                    elif size == peak.size:
                        peak.count += len(hits)
    for sign in signs:
        for component, name in enumerate(field.components):
            if peak := peaks.get((sign, component)):
                yield _line(
                    mesh,
                    field,
                    style,
                    "MAXIMALE" if sign > 0 else "MINIMALE",
                    ascii_line(name),
                    peak,
                )


def _line(mesh: Mesh, field: Field, style: Style, word: str, component: str, peak: _Peak) -> bytes:
    nodal = field.location == "nodes"
    name = (mesh.names_of_nodes if nodal else mesh.names_of_cells)(np.array([peak.entity]))[
        0
    ].decode()
    parts = (peak.value.real, peak.value.imag) if field.is_complex else (peak.value.real,)
    value = " " * (not nodal and not field.is_complex) + " ".join(map(style.real.text, parts))
    place = f"{peak.count:4d} {'NOEUD' if nodal else 'MAILLE'}(S) : {one_line(name)}"
    return (
        f" LA VALEUR {word} DE {component:{8 if nodal else 16}} EST {value} EN {place}\n".encode()
    )
