"""Write the benchmark model with MEDCoupling: a block of EDGE^3 HEXA8 cells, named as Code_Aster names things.

Groups: LOWER, UPPER and CORE (cells), BASE (nodes).
Fields: RESU____DEPL and RESU____SIGM_NOEU at every step; with --elements also
RESU____SIGM_ELNO and RESU____SIEF_ELGA (8 Gauss points).
"""

import argparse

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


def group(name: str, mask: np.ndarray) -> mc.DataArrayInt:
    members = mc.DataArrayInt(np.flatnonzero(mask).astype(np.int64))
    members.setName(name)
    return members


def write_mesh(path: str, edge: int) -> mc.MEDCouplingUMesh:
    axis = mc.DataArrayDouble(np.linspace(0.0, 1.3, edge + 1) ** 1.1)
    grid = mc.MEDCouplingCMesh("BLOCK")
    grid.setCoords(axis, axis, axis)
    mesh = grid.buildUnstructured()
    centres = mesh.computeCellCenterOfMass().toNumPyArray()
    lower = centres[:, 2] < 0.65
    core = np.linalg.norm(centres - 0.65, axis=1) < 0.4
    stored = mc.MEDFileUMesh()
    stored.setMeshAtLevel(0, mesh)
    stored.setGroupsAtLevel(0, [group("LOWER", lower), group("UPPER", ~lower), group("CORE", core)])
    stored.setGroupsAtLevel(1, [group("BASE", mesh.getCoords().toNumPyArray()[:, 2] == 0)])
    stored.write(path, 2)
    return mesh


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path")
    parser.add_argument("--edge", type=int, default=100)
    parser.add_argument("--steps", type=int, default=1)
    parser.add_argument("--elements", action="store_true")
    args = parser.parse_args()

    mesh = write_mesh(args.path, args.edge)
    nodes, cells = mesh.getNumberOfNodes(), mesh.getNumberOfCells()
    fields = [
        ("DEPL", mc.ON_NODES, nodes, VECTOR, 1e-3),
        ("SIGM_NOEU", mc.ON_NODES, nodes, TENSOR, 1e8),
    ]
    if args.elements:
        fields += [
            ("SIGM_ELNO", mc.ON_GAUSS_NE, 8 * cells, TENSOR, 1e8),
            ("SIEF_ELGA", mc.ON_GAUSS_PT, 8 * cells, TENSOR, 1e8),
        ]
    random = np.random.default_rng(0)
    for step in range(1, args.steps + 1):
        for name, location, rows, components, scale in fields:
            field = mc.MEDCouplingFieldDouble(location, mc.ONE_TIME)
            field.setName(f"RESU____{name}")
            field.setMesh(mesh)
            field.setTime(0.1 * step, step, step)
            if location == mc.ON_GAUSS_PT:
                points = CORNERS / np.sqrt(3)
                field.setGaussLocalizationOnType(
                    mc.NORM_HEXA8, CORNERS.ravel().tolist(), points.ravel().tolist(), [1.0] * 8
                )
            values = mc.DataArrayDouble(random.normal(0, scale, (rows, len(components))))
            values.setInfoOnComponents(components)
            field.setArray(values)
            stored = mc.MEDFileField1TS()
            stored.setFieldNoProfileSBT(field)
            stored.write(args.path, 0)


if __name__ == "__main__":
    main()
