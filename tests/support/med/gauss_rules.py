"""The classical integration rules under Code_Aster's names, in MED files that MEDCoupling writes.

The reference cells are Code_Aster's, with their nodes in MED order.
"""

from itertools import permutations, product

import medcoupling as mc
import numpy as np

SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
CLOCKWISE = [SQUARE[rank] for rank in (0, 3, 2, 1)]
CORNERS = {
    "SEG": [(-1,), (1,)],
    "TRI": [(0, 0), (1, 0), (0, 1)],
    "QUAD": SQUARE,
    "TETRA": [(0, 1, 0), (0, 0, 0), (0, 0, 1), (1, 0, 0)],
    "PYRA": [(1, 0, 0), (0, -1, 0), (-1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "PENTA": [(x, y, z) for x in (-1, 1) for y, z in ((1, 0), (0, 0), (0, 1))],
    "HEXA": [(x, y, z) for z in (-1, 1) for x, y in CLOCKWISE],
}
FURTHER = {
    "SEG": "01",
    "TRI": "01 12 20 012",
    "QUAD": "01 12 23 30 0123",
    "TETRA": "01 12 20 03 13 23",
    "PYRA": "01 12 23 30 04 14 24 34",
    "PENTA": "01 12 20 34 45 53 03 14 25 0143 1254 2035",
    "HEXA": "01 12 23 30 45 56 67 74 04 15 26 37 0123 0154 1265 2376 3047 4567 01234567",
}


def reference_cell(shape, count):
    corners = np.array(CORNERS[shape], float)
    further = [corners[list(map(int, word))].mean(axis=0) for word in FURTHER[shape].split()]
    return np.vstack([corners, *further])[:count]


def line(count):
    return [(x,) for x in np.polynomial.legendre.leggauss(count)[0]]


def grid(*factors):
    return [sum(parts, ()) for parts in product(*factors)]


def orbit(*weights):
    """The points of a simplex that have these barycentric coordinates, in any order."""
    return [point[1:] for point in sorted(set(permutations(weights)))]


def pyramid(reach, *heights):
    """Four points around the axis at the first height, and one on it at each other."""
    ring = [(reach * x, reach * y, heights[0]) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))]
    return ring + [(0, 0, height) for height in heights[1:]]


def pairs(a):
    return orbit(a, a, 1 - 2 * a)


def triples(a):
    return orbit(a, a, a, 1 - 3 * a)


ROOT = 15**0.5
CENTRE = [(1 / 3, 1 / 3)]
TRIANGLE_7 = CENTRE + pairs((6 + ROOT) / 21) + pairs((6 - ROOT) / 21)
TETRA_15 = [
    (0.25, 0.25, 0.25),
    *triples((7 + ROOT) / 34),
    *triples((7 - ROOT) / 34),
    *orbit(*[(5 - ROOT) / 20] * 2, *[(5 + ROOT) / 20] * 2),
]
RULES = {
    "SEG": [line(2), line(4)],
    "TRI": [pairs(1 / 6), CENTRE + pairs(0.2), pairs(0.445948) + pairs(0.091576), TRIANGLE_7],
    "QUAD": [grid(line(2), line(2)), grid(line(3), line(3))],
    "TETRA": [triples((5 - 5**0.5) / 20), [(0.25, 0.25, 0.25), *triples(1 / 6)], TETRA_15],
    "PYRA": [pyramid(0.5, 0.153175, 0.637298), pyramid(0.570296, 1 / 6, 0.080632, 0.609848)],
    "PENTA": [
        grid(line(2), pairs(0.5)),
        grid(line(2), CENTRE + pairs(0.2)),
        grid(line(3), TRIANGLE_7),
    ],
    "HEXA": [grid(*[line(2)] * 3), grid(*[line(3)] * 3)],
}
NODE_COUNTS = {
    "SEG": (2, 3),
    "TRI": (3, 6, 7),
    "QUAD": (4, 8, 9),
    "TETRA": (4, 10),
    "PYRA": (5, 13),
    "PENTA": (6, 15, 18),
    "HEXA": (8, 20, 27),
}


def write_skewed_cell(path, shape, count, points, function):
    """One cell, an affine image of its reference, with `function` of position at its points."""
    reference = reference_cell(shape, count)
    dimension = reference.shape[1]
    skew = np.array([[2, 0.3, 0.1], [-0.4, 3, 0.2], [0.5, 0.6, 4]])[:dimension]
    kind = getattr(mc, f"NORM_{shape}{count}")
    mesh = mc.MEDCouplingUMesh("CELL", dimension)
    mesh.setCoords(mc.DataArrayDouble(reference @ skew + 1))
    mesh.allocateCells(1)
    mesh.insertNextCell(kind, list(range(count)))
    mc.WriteUMesh(str(path), mesh, True)

    points = np.array(points, float)
    field = mc.MEDCouplingFieldDouble(mc.ON_GAUSS_PT, mc.ONE_TIME)
    field.setName("RESU____X_ELGA")
    field.setMesh(mesh)
    field.setTime(0.0, 1, 1)
    field.setGaussLocalizationOnType(
        kind, reference.ravel().tolist(), points.ravel().tolist(), [1.0] * len(points)
    )
    field.setArray(mc.DataArrayDouble(function(points @ skew + 1)))
    stored = mc.MEDFileField1TS()
    stored.setFieldNoProfileSBT(field)
    stored.write(str(path), 0)
    return path
