"""Write a long transient with MEDCoupling: RESU____DEPL on a block of 1,331 nodes."""

import argparse

import h5py
import medcoupling as mc
import numpy as np
from make_block import VECTOR, cube

FIELD = "RESU____DEPL"


def write_first_step(path):
    """Write the mesh and one step, and give the shape of the motion."""
    mesh = cube(np.linspace(0, 1, 11))
    shape = mesh.getCoords().toNumPyArray() + 1
    values = mc.DataArrayDouble(shape.copy())
    values.setInfoOnComponents(VECTOR)
    field = mc.MEDCouplingFieldDouble(mc.ON_NODES)
    field.setName(FIELD)
    field.setMesh(mesh)
    field.setArray(values)
    field.setTime(0.001, 1, 1)
    mc.WriteField(path, field, True)
    return shape


def write(path, steps):
    """MEDCoupling is slow to append thousands of steps, so the first is cloned."""
    shape = write_first_step(path)
    with h5py.File(path, "r+") as file:
        field = file["CHA"][FIELD]
        (first,) = field
        for order in range(1, steps + 1):
            name = f"{order:020d}{order:020d}"
            if order > 1:
                field.copy(first, name)
            for key, value in {"NDT": order, "NOR": order, "PDT": order / 1000}.items():
                field[name].attrs.modify(key, value)
            values = field[name]["NOE/MED_NO_PROFILE_INTERNAL/CO"]
            values[...] = shape.T.ravel() * np.sin(order / 50)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path")
    parser.add_argument("--steps", type=int, default=5000)
    arguments = parser.parse_args()
    write(arguments.path, arguments.steps)
