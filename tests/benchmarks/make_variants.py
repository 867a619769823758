"""Write a small block with many internal variables, many fields or many groups."""

import argparse

import h5py
import medcoupling as mc
import numpy as np
from make_block import Quantity, add_field, cube


def write_mesh(path, edge, group_count):
    """Start a file with a block whose cells are shared out among groups, and give the block."""
    mesh = cube(np.linspace(0, 1, edge + 1))
    stored = mc.MEDFileUMesh()
    stored.setMeshAtLevel(0, mesh)
    families = -1 - np.arange(edge**3) * group_count // edge**3
    stored.setFamilyFieldArr(0, mc.DataArrayInt(families.tolist()))
    for number in range(1, group_count + 1):
        stored.addFamily(f"FAM_{number}", -number)
        stored.setFamiliesOnGroup(f"G{number}", [f"FAM_{number}"])
    stored.write(path, 2)
    return mesh


def compress(path):
    """Store the values of each field with gzip, in the chunks that h5py chooses."""
    with h5py.File(path, "r+") as file:
        names = []
        file["CHA"].visit(names.append)
        for name in names:
            if name.endswith("/CO"):
                values = file["CHA"].pop(name)[...]
                file["CHA"].create_dataset(name, data=values, compression="gzip")


def main():
    """Write the model that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path")
    parser.add_argument("--edge", type=int, required=True)
    parser.add_argument("--groups", type=int, default=1)
    parser.add_argument("--variables", type=int, default=0)
    parser.add_argument("--fields", type=int, default=0)
    parser.add_argument("--gzip", action="store_true")
    arguments = parser.parse_args()

    mesh = write_mesh(arguments.path, arguments.edge, arguments.groups)
    if arguments.variables:
        names = [f"V{rank}" for rank in range(1, arguments.variables + 1)]
        quantity = Quantity("VARI_ELGA", mc.ON_GAUSS_PT, names, 1.0)
        add_field(arguments.path, mesh, quantity, 1, np.random.default_rng(0))
    for rank in range(arguments.fields):
        quantity = Quantity(f"F{rank:03}_ELGA", mc.ON_GAUSS_PT, ["X1", "X2"], 1.0)
        add_field(arguments.path, mesh, quantity, 1, np.random.default_rng(rank))
    if arguments.gzip:
        compress(arguments.path)


if __name__ == "__main__":
    main()
