"""Write the benchmark model with MEDCoupling: a block of EDGE^3 HEXA8 cells.

Things are named as Code_Aster names them.
Groups: LOWER, UPPER and CORE (cells), BASE (nodes).
Fields: RESU____DEPL and RESU____SIGM_NOEU at every step; with --elements also
RESU____SIGM_ELNO and RESU____SIEF_ELGA (8 Gauss points).
"""

import argparse
from typing import NamedTuple

import medcoupling as mc
import numpy as np

VECTOR = ["DX", "DY", "DZ"]
TENSOR = ["SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ"]
CORNERS = np.array(
    [
        [-1, -1, -1],
        [-1, 1, -1],
        [1, 1, -1],
        [1, -1, -1],
        [-1, -1, 1],
        [-1, 1, 1],
        [1, 1, 1],
        [1, -1, 1],
    ],
    float,
)


class Quantity(NamedTuple):
    """A field to write. `scale` is the spread of its random values."""

    name: str
    location: int
    components: list[str]
    scale: float


NODAL = [
    Quantity("DEPL", mc.ON_NODES, VECTOR, 1e-3),
    Quantity("SIGM_NOEU", mc.ON_NODES, TENSOR, 1e8),
]
ON_CELLS = [
    Quantity("SIGM_ELNO", mc.ON_GAUSS_NE, TENSOR, 1e8),
    Quantity("SIEF_ELGA", mc.ON_GAUSS_PT, TENSOR, 1e8),
]


def group(name, mask):
    """The group of the marked entities."""
    members = mc.DataArrayInt(np.flatnonzero(mask).tolist())
    members.setName(name)
    return members


def cube(ticks):
    """A mesh of hexahedra with the same ticks along each axis."""
    axis = mc.DataArrayDouble(ticks)
    grid = mc.MEDCouplingCMesh("BLOCK")
    grid.setCoords(axis, axis, axis)
    return grid.buildUnstructured()


def write_mesh(path, edge):
    """Start a file with the block and its groups, and give the block."""
    mesh = cube(np.linspace(0.0, 1.3, edge + 1) ** 1.1)
    centres = mesh.computeCellCenterOfMass().toNumPyArray()
    lower = centres[:, 2] < 0.65
    core = np.linalg.norm(centres - 0.65, axis=1) < 0.4
    stored = mc.MEDFileUMesh()
    stored.setMeshAtLevel(0, mesh)
    stored.setGroupsAtLevel(0, [group("LOWER", lower), group("UPPER", ~lower), group("CORE", core)])
    stored.setGroupsAtLevel(1, [group("BASE", mesh.getCoords().toNumPyArray()[:, 2] == 0)])
    stored.write(path, 2)
    return mesh


def add_field(path, mesh, quantity, step, random):
    """Add one step of a field of random values."""
    field = mc.MEDCouplingFieldDouble(quantity.location, mc.ONE_TIME)
    field.setName(f"RESU____{quantity.name}")
    field.setMesh(mesh)
    field.setTime(0.1 * step, step, step)
    if quantity.location == mc.ON_GAUSS_PT:
        points = CORNERS / np.sqrt(3)
        field.setGaussLocalizationOnType(
            mc.NORM_HEXA8, CORNERS.ravel().tolist(), points.ravel().tolist(), [1.0] * 8
        )
    shape = (field.getNumberOfTuplesExpected(), len(quantity.components))
    values = mc.DataArrayDouble(random.normal(0, quantity.scale, shape))
    values.setInfoOnComponents(quantity.components)
    field.setArray(values)
    stored = mc.MEDFileField1TS()
    stored.setFieldNoProfileSBT(field)
    stored.write(path, 0)


def main():
    """Write the model that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path")
    parser.add_argument("--edge", type=int, default=100)
    parser.add_argument("--steps", type=int, default=1)
    parser.add_argument("--elements", action="store_true")
    arguments = parser.parse_args()

    mesh = write_mesh(arguments.path, arguments.edge)
    quantities = NODAL
    if arguments.elements:
        quantities = NODAL + ON_CELLS
    random = np.random.default_rng(0)
    for step in range(1, arguments.steps + 1):
        for quantity in quantities:
            add_field(arguments.path, mesh, quantity, step, random)


if __name__ == "__main__":
    main()
