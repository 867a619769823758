"""MED files written by MEDCoupling, so that our reader is tested on another program's output."""

import medcoupling as mc
import numpy as np

from support.models import TENSOR, VECTOR, known


def group(name, mask):
    members = mc.DataArrayInt(np.flatnonzero(mask).astype(np.int64))
    members.setName(name)
    return members


def add_field(path, mesh, name, location, points, components, order=1, time=0.5):
    field = mc.MEDCouplingFieldDouble(location, mc.ONE_TIME)
    field.setName(name)
    field.setMesh(mesh)
    field.setTime(time, order, order)
    values = mc.DataArrayDouble(np.ascontiguousarray(known(points, len(components), time)))
    values.setInfoOnComponents(list(components))
    field.setArray(values)
    stored = mc.MEDFileField1TS()
    stored.setFieldNoProfileSBT(field)
    stored.write(str(path), 0)


def write_block(path, edge=3, times=(0.1, 0.2, 0.3)):
    """A cube of side `edge` in unit hexahedra. LOWER is its bottom layer; cell labels run along X, then Y, then Z."""
    axis = mc.DataArrayDouble(np.arange(edge + 1.0))
    grid = mc.MEDCouplingCMesh("BLOCK")
    grid.setCoords(axis, axis, axis)
    mesh = grid.buildUnstructured()
    points, centres = mesh.getCoords().toNumPyArray(), mesh.computeCellCenterOfMass().toNumPyArray()
    stored = mc.MEDFileUMesh()
    stored.setMeshAtLevel(0, mesh)
    lower, left = centres[:, 2] < 1, centres[:, 0] < 1
    stored.setGroupsAtLevel(0, [group("LOWER", lower), group("UPPER", ~lower), group("LEFT", left)])
    stored.setGroupsAtLevel(1, [group("BASE", points[:, 2] == 0)])
    stored.write(str(path), 2)
    corners = points[mesh.getNodalConnectivity().toNumPyArray().reshape(-1, 9)[:, 1:].ravel()]
    for order, time in enumerate(times, 1):
        add_field(path, mesh, "RESU____DEPL", mc.ON_NODES, points, VECTOR, order, time)
        add_field(path, mesh, "RESU____SIGM_ELNO", mc.ON_GAUSS_NE, corners, TENSOR, order, time)
        add_field(path, mesh, "RESU____ENEL_ELEM", mc.ON_CELLS, centres, ["TOTALE"], order, time)
    return path
