"""Two small parts as a mesher leaves them: connected, with faces, edges and groups on them."""

from dataclasses import dataclass

import numpy as np

from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from support.models import TENSOR, VECTOR, known_field, study_of

QUADRATIC = {
    "POI1": "POI1",
    "SEG2": "SEG3",
    "TRIA3": "TRIA6",
    "QUAD4": "QUAD8",
    "TETRA4": "TETRA10",
    "PYRAM5": "PYRAM13",
    "PENTA6": "PENTA15",
    "HEXA8": "HEXA20",
}

BAR_VOLUMES = [1 / 12] * 2 + [1 / 6] * 5 + [1 / 2] * 2 + [1] * 2
"""Those of the solids of `bar`, ascending."""

PLATE_AREAS = [1 / 2] * 2 + [1] * 2
"""Those of the faces of `plate`, ascending."""


@dataclass
class Cell:
    """A linear cell by its corners, with the names of its groups."""

    type_name: str
    corners: list
    groups: str = ""


def mesh_of(name, cells, quadratic=False):
    """Cells that share their nodes. CLAMP has the nodes at X = 0, and no label is a rank."""
    if quadratic:
        cells = [Cell(QUADRATIC[each.type_name], each.corners, each.groups) for each in cells]
    cells = sorted(cells, key=lambda each: list(CELL_TYPES).index(each.type_name))
    nodes = {}
    rows = {}
    groups = {}
    for position, cell in enumerate(cells):
        corners = np.array(cell.corners, float)
        further = CELL_TYPES[cell.type_name].further
        points = [*corners, *(corners[list(parents)].mean(axis=0) for parents in further)]
        row = [nodes.setdefault(tuple(point), len(nodes)) for point in points]
        rows.setdefault(cell.type_name, []).append(row)
        for group in cell.groups.split():
            groups.setdefault(group, []).append(position)
    coordinates = np.array(list(nodes))
    return Mesh(
        name,
        3,
        coordinates,
        tuple(CellBlock(CELL_TYPES[each], np.array(rows[each])) for each in rows),
        node_labels=10 + 2 * np.arange(len(nodes)),
        cell_labels=1000 - 3 * np.arange(len(cells)),
        node_groups={"CLAMP": np.flatnonzero(coordinates[:, 0] == 0)},
        cell_groups={group: np.array(members) for group, members in groups.items()},
    )


def _at_height(outline, z):
    return [(x, y, z) for x, y in outline]


def _square(x):
    return [(x, 0), (x + 1, 0), (x + 1, 1), (x, 1)]


def _halves(x):
    first, second, third, fourth = _square(x)
    return [[first, second, third], [first, third, fourth]]


def _section(x):
    return [(x, 0, 0), (x, 1, 0), (x, 1, 1), (x, 0, 1)]


def _prism(type_name, outline, groups, mirrored):
    if mirrored:
        outline = outline[::-1]
    return Cell(type_name, _at_height(outline, 0) + _at_height(outline, 1), groups)


def _pyramids_and_tetrahedra(x, groups, mirrored):
    """A cube cut round its centre. The pyramid under its top is cut in two."""
    bases = [
        _at_height(_square(x), 0),
        _section(x),
        _section(x + 1)[::-1],
        [(x, 0, 0), (x, 0, 1), (x + 1, 0, 1), (x + 1, 0, 0)],
        [(x, 1, 0), (x + 1, 1, 0), (x + 1, 1, 1), (x, 1, 1)],
        *(_at_height(half[::-1], 1) for half in _halves(x)),
    ]
    if mirrored:
        bases = [base[::-1] for base in bases]
    types = {3: "TETRA4", 4: "PYRAM5"}
    return [Cell(types[len(base)], [*base, (x + 0.5, 0.5, 0.5)], groups) for base in bases]


def bar(quadratic=False, mirrored=False):
    """Four unit cubes along X: a hexahedron, two wedges, a hexahedron, pyramids and tetrahedra.

    STEEL is the first two cubes and RUBBER the others. The faces are INLET, OUTLET and TOP, which
    make SKIN, and JOINT between the materials. ALL has the solids and OUTLET. EDGE has four lines,
    and TIP a point. With `mirrored`, all solids but the first are inside out.
    """
    cells = [
        _prism("HEXA8", _square(0), "STEEL ALL", mirrored=False),
        *(_prism("PENTA6", half, "STEEL ALL", mirrored) for half in _halves(1)),
        _prism("HEXA8", _square(2), "RUBBER ALL", mirrored),
        *_pyramids_and_tetrahedra(3, "RUBBER ALL", mirrored),
        Cell("QUAD4", _section(0), "INLET SKIN"),
        Cell("QUAD4", _section(4), "OUTLET SKIN ALL"),
        Cell("QUAD4", _section(2), "JOINT"),
        *(Cell("QUAD4", _at_height(_square(x), 1), "TOP SKIN") for x in (0, 2)),
        *(Cell("TRIA3", _at_height(half, 1), "TOP SKIN") for half in _halves(1) + _halves(3)),
        *(Cell("SEG2", [(x, 0, 0), (x + 1, 0, 0)], "EDGE") for x in range(4)),
        Cell("POI1", [(4, 0, 0)], "TIP"),
    ]
    return mesh_of("BAR", cells, quadratic)


def plate(quadratic=False):
    """A shell in the shape of an L: FLOOR has a square and two triangles, and WALL a square."""
    cells = [
        Cell("QUAD4", _at_height(_square(0), 0), "FLOOR"),
        *(Cell("TRIA3", _at_height(half, 0), "FLOOR") for half in _halves(1)),
        Cell("QUAD4", _section(2)[::-1], "WALL"),
        Cell("SEG2", [(0, 0, 0), (0, 1, 0)], "EDGE"),
    ]
    return mesh_of("PLATE", cells, quadratic)


def loaded(mesh):
    """A study with DEPL, and SIGM_ELNO on the largest cells; a shell's has three sub-points."""
    dimension = mesh.blocks[-1].cell_type.dimension
    largest = np.flatnonzero(mesh.cells_of_dimension(dimension))
    sub_points = {2: 3, 3: 1}[dimension]
    return study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR),
        known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, keep=largest, sub_points=sub_points),
    )
