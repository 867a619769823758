"""The largest and smallest value of each component."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from resuport.formats.listing.style import compared_sizes
from resuport.formats.listing.value_table import ValueTable
from resuport.formats.writing.positions import gauss_shapes, point_positions
from resuport.model.arrays import Indices, Mask, Values
from resuport.model.field import Patch
from resuport.model.naming import ascii_names, one_line


@dataclass(kw_only=True)
class _Peak:
    """An extreme value, where it is first met, and the `count` of points that have it."""

    size: float
    value: complex
    count: int
    patch: Patch
    entity: int
    point: int


class _Search:
    """The extreme of each component found so far. `sign` is 1 for maxima, and -1 for minima."""

    def __init__(self, word: str, sign: int) -> None:
        self.word = word
        self.peaks: dict[int, _Peak] = {}
        self._sign = sign

    def update(self, patch: Patch, entities: Indices, values: Values, kept: Mask) -> None:
        for component in range(values.shape[-1]):
            column = values[..., component].ravel()
            valid = kept[..., component].ravel()
            if not valid.any():
                continue
            sizes = self._sign * compared_sizes(column)
            size = float(sizes[valid].max())
            hits = np.flatnonzero(valid & (sizes == size))
            peak = self.peaks.get(component)
            if peak is None or size > peak.size:
                row, point = divmod(int(hits[0]) // patch.sub_points, patch.points)
                self.peaks[component] = _Peak(
                    size=size,
                    value=complex(column[hits[0]]),
                    count=len(hits),
                    patch=patch,
                    entity=int(entities[row]),
                    point=point,
                )
            elif size == peak.size:
                peak.count += len(hits)


def extrema(table: ValueTable, patches: Sequence[Patch]) -> Iterator[bytes]:
    """One line for each maximum that the style asks for, then for each minimum."""
    searches = []
    if table.style.maximum:
        searches.append(_Search("MAXIMALE", 1))
    if table.style.minimum:
        searches.append(_Search("MINIMALE", -1))
    for patch in patches:
        for entities, values in patch.chunks(len(table.field.components)):
            kept = table.kept(patch, entities, values) & ~np.isnan(values)
            for search in searches:
                search.update(patch, entities, values, kept)
    names = list(ascii_names(table.field.components).values())
    for search in searches:
        for component, peak in sorted(search.peaks.items()):
            yield _line(table, search.word, names[component], peak)
            if table.style.coordinates and not table.mesh.placeholder:
                yield _coordinate_line(table, peak)


def _line(table: ValueTable, word: str, component: str, peak: _Peak) -> bytes:
    value = table.style.real.text(peak.value.real)
    if table.field.is_complex:
        value += " " + table.style.real.text(peak.value.imag)
    entity = np.array([peak.entity])
    if table.field.location == "nodes":
        component = component.ljust(8)
        place = "NOEUD(S) : " + table.mesh.names_of_nodes(entity)[0].decode()
    else:
        component = component.ljust(16)
        place = "MAILLE(S) : " + table.mesh.names_of_cells(entity)[0].decode()
        if not table.field.is_complex:
            value = " " + value
    line = f" LA VALEUR {word} DE {component} EST {value} EN {peak.count:4d} {one_line(place)}\n"
    return line.encode()


def _coordinate_line(table: ValueTable, peak: _Peak) -> bytes:
    location = table.field.location
    positions = point_positions(table.mesh, location, peak.patch, np.array([peak.entity]))
    coordinates = positions[0, peak.point, : max(2, table.mesh.dimension)].tolist()
    if location in ("nodes", "cell_nodes"):
        place = "DU NOEUD"
    elif location == "gauss_points" and gauss_shapes(peak.patch) is not None:
        place = f"DU POINT {peak.point + 1}"
    else:
        place = "DU CENTRE"
    numbers = " ".join(map(table.style.real.text, coordinates))
    return f"    COORDONNEES {place} : {numbers}\n".encode()
