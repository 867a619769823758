"""Map the block's fields onto another block with pyvista. Usage: SOURCE TARGET OUTPUT."""

import os
import sys


def _block_grid(file):
    """The block's mesh, read with h5py, which is the fastest way to bring MED into pyvista."""
    import pyvista as pv

    (mesh,) = file["ENS_MAA"].values()
    (state,) = mesh.values()
    points = state["NOE/COO"][()].reshape(3, -1).T
    cells = state["MAI/HE8/NOD"][()].reshape(8, -1)[[0, 3, 2, 1, 4, 7, 6, 5]].T - 1
    return pv.UnstructuredGrid({pv.CellType.HEXAHEDRON: cells}, points)


def main(source, target, output):
    import h5py

    with h5py.File(source) as file, h5py.File(target) as other:
        grid = _block_grid(file)
        for name, field in file["CHA"].items():
            (step,) = field.values()
            (profile,) = step["NOE"].values()
            grid.point_data[name] = profile["CO"][()].reshape(-1, grid.n_points).T
        _block_grid(other).sample(grid).save(output, compression=None)


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    main(*sys.argv[1:])
