"""Sampling as whole processes: ours, and the same with pyvista.

Usage: sampling_scripts.py path SOURCE OUTPUT, or onto|pyvista SOURCE TARGET OUTPUT.
"""

import os
import sys
from dataclasses import replace


def _export(source, output, make_sampling):
    import resuport
    from resuport.model.study import MeshEntry
    from resuport.sampling.locating.locator import Locator

    with resuport.open_study(source) as study:
        sampling = make_sampling(Locator(study.meshes[0].mesh))
        (result,) = study.results
        fields = tuple(sampling.sample(field).field for field in result.fields)
        result = replace(result, mesh=sampling.mesh.name, fields=fields)
        sampled = replace(study, meshes=(MeshEntry.of(sampling.mesh),), results=(result,))
        resuport.export(sampled, output)


def path(source, output):
    """Along the diagonal of the model."""
    from resuport.sampling.path import along_path

    _export(source, output, lambda locator: along_path(locator, *locator.extent))


def onto(source, target, output):
    import resuport
    from resuport.sampling.onto import onto_mesh

    with resuport.open_study(target) as other:
        _export(source, output, lambda locator: onto_mesh(locator, other.meshes[0].mesh))


def _block_grid(file):
    """The block's mesh, read with h5py, which is the fastest way to bring MED into pyvista."""
    import pyvista as pv

    (mesh,) = file["ENS_MAA"].values()
    (state,) = mesh.values()
    points = state["NOE/COO"][()].reshape(3, -1).T
    cells = state["MAI/HE8/NOD"][()].reshape(8, -1)[[0, 3, 2, 1, 4, 7, 6, 5]].T - 1
    return pv.UnstructuredGrid({pv.CellType.HEXAHEDRON: cells}, points)


def pyvista(source, target, output):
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
    {"path": path, "onto": onto, "pyvista": pyvista}[sys.argv[1]](*sys.argv[2:])
