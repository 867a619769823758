"""Listings and universal files read by their documented layout, with none of the engine's code.

Each gives a `Seen` with the values of the last step. Cells must be linear.
"""

import re

import numpy as np

from support.outside_readers import Seen
from support.running import datasets

_IDEAS_TO_ASTER_TENSOR = [0, 2, 5, 1, 3, 4]
_LISTED_FIELD = re.compile(
    r" (CHAMP .*SYMBOLIQUE  (\w+)) *\n.*\n(?: .*(?:COMPUTED|OVER).*\n)?((?:.*\S.*\n)+)"
)


def _empty():
    return Seen(cells=None, volumes=None, groups=None)


def by_listing_layout(path):
    """Gauss-point values come back as their mean over each cell."""
    text = path.read_text()
    nodes, cells = _mail_mesh(text[: text.index("\n FIN\n")])
    seen = _empty()
    last_tables = {match[2]: match for match in _LISTED_FIELD.finditer(text)}
    for name, match in last_tables.items():
        lines = [line.split() for line in match[3].splitlines()]
        if match[1].startswith("CHAMP AUX NOEUDS"):
            _add_nodal_table(seen, name, match[3].split(), nodes)
            continue
        for cell, rows in _rows_by_cell(lines, cells).items():
            centre = np.mean([nodes[node] for node in cells[cell]], axis=0)
            if "AUX NOEUDS" in match[1]:
                assert [row[0] for row in rows] == cells[cell]
                seen.add(name, [nodes[row[0]] for row in rows], [row[1:] for row in rows])
            elif "GAUSS" in match[1]:
                seen.add(name, [centre], np.array(rows, float)[:, 1:].mean(axis=0))
            else:
                seen.add(name, [centre], rows)
    return seen


def _add_nodal_table(seen, name, words, nodes):
    """A row may take several lines. The heading has as many words as each row."""
    width = next(rank for rank, word in enumerate(words) if word in nodes)
    rows = np.reshape(words[width:], (-1, width))
    seen.add(name, [nodes[node] for node in rows[:, 0]], rows[:, 1:])


def _mail_mesh(text):
    nodes = {}
    for line in re.search(r" COOR_3D\n(.*?) FINSF", text, re.DOTALL)[1].splitlines():
        name, *coordinates = line.split()
        nodes[name] = np.array(coordinates, float)
    cells = {}
    for count, body in re.findall(
        r"\n (?:QUAD|TETRA|PENTA|HEXA)(\d+)\n(.*?) FINSF", text, re.DOTALL
    ):
        for name, *members in np.reshape(body.split(), (-1, 1 + int(count))).tolist():
            cells[name] = members
    return nodes, cells


def _rows_by_cell(lines, cells):
    by_cell = {}
    for line in lines:
        if line[0] in cells:
            rows = by_cell[line[0]] = []
        else:
            rows.append(line)
    return by_cell


def by_universal_layout(path):
    """The modern layout, with results in datasets 55, 56 and 57."""
    found = datasets(path)
    nodes, cells = _universal_mesh(dict(found))
    last_results = {}
    for number, lines in found:
        if number in (55, 56, 57):
            # Of a field that takes several datasets at each step, the first is read.
            name = re.search(r"SYMBOLIQUE  (\w+)", lines[3])[1]
            if name not in last_results or last_results[name][1][4] != lines[4]:
                last_results[name] = number, lines
    seen = _empty()
    for name, (number, lines) in last_results.items():
        *_, characteristic, _, _, width = map(int, lines[5].split())
        words = iter(" ".join(lines[8:]).split())
        for label in words:
            if number == 55:
                points = [nodes[label]]
            elif number == 56:
                next(words)
                points = [np.mean(cells[label], axis=0)]
            else:
                _ = [next(words) for _ in range(3)]
                points = cells[label]
            values = np.array([next(words) for _ in range(len(points) * width)], float)
            values = values.reshape(-1, width)
            if characteristic == 4:
                values = values[:, _IDEAS_TO_ASTER_TENSOR]
            seen.add(name, points, values)
    return seen


def _universal_mesh(by_number):
    nodes = {}
    for heading, line in zip(by_number[2411][::2], by_number[2411][1::2], strict=True):
        nodes[heading.split()[0]] = np.array(line.replace("D", "E").split(), float)
    cells = {}
    for heading, line in zip(by_number[2412][::2], by_number[2412][1::2], strict=True):
        cells[heading.split()[0]] = [nodes[label] for label in line.split()]
    return nodes, cells
