"""MED files written by MEDCoupling, so that our reader is tested on another program's output."""

import h5py
import medcoupling as mc
import numpy as np

from resuport.formats.med.tables import step_name
from support.models import TENSOR, VECTOR, known

WHOLE = "MED_NO_PROFILE_INTERNAL"


def group(name, mask):
    """The group of the marked entities."""
    # The width of MEDCoupling's integers differs between its builds, and a list suits them all.
    members = mc.DataArrayInt(np.flatnonzero(mask).tolist())
    members.setName(name)
    return members


def add_field(path, mesh, name, location, points, components, order=1, time=0.5):
    """Add one step of a field whose values are `known` at those points."""
    field = mc.MEDCouplingFieldDouble(location, mc.ONE_TIME)
    table = known(points, len(components), time)
    _write_field(path, field, mesh, name, table, components, order, time)


def write_block(path, edge=3, times=(0.1, 0.2, 0.3)):
    """A cube of side `edge` in unit hexahedra.

    LOWER is its bottom layer; cell labels run along X, then Y, then Z.
    """
    axis = mc.DataArrayDouble(np.arange(edge + 1.0))
    grid = mc.MEDCouplingCMesh("BLOCK")
    grid.setCoords(axis, axis, axis)
    mesh = grid.buildUnstructured()
    points = mesh.getCoords().toNumPyArray()
    centres = mesh.computeCellCenterOfMass().toNumPyArray()
    stored = mc.MEDFileUMesh()
    stored.setMeshAtLevel(0, mesh)
    lower = centres[:, 2] < 1
    left = centres[:, 0] < 1
    stored.setGroupsAtLevel(0, [group("LOWER", lower), group("UPPER", ~lower), group("LEFT", left)])
    stored.setGroupsAtLevel(1, [group("BASE", points[:, 2] == 0)])
    stored.write(str(path), 2)
    corners = points[mesh.getNodalConnectivity().toNumPyArray().reshape(-1, 9)[:, 1:].ravel()]
    for order, time in enumerate(times, 1):
        add_field(path, mesh, "RESU____DEPL", mc.ON_NODES, points, VECTOR, order, time)
        add_field(path, mesh, "RESU____SIGM_ELNO", mc.ON_GAUSS_NE, corners, TENSOR, order, time)
        add_field(path, mesh, "RESU____ENEL_ELEM", mc.ON_CELLS, centres, ["TOTALE"], order, time)
    return path


def put(stored, path, value=None, **settings):
    """Make or replace a dataset, keeping its attributes."""
    attributes = {}
    if path in stored:
        attributes = dict(stored[path].attrs)
        del stored[path]
    stored.create_dataset(path, data=value, **settings).attrs.update(attributes)


def step_path(field, order):
    """Where a step of a field lies in a file."""
    return f"CHA/{field}/{step_name(order, order)}"


def write_history(path, steps=40):
    """The block of two cells a side at the times order / 100, each step a clone of the first."""
    write_block(path, edge=2, times=(0.0,))
    with h5py.File(path, "r+") as stored:
        for field in stored["CHA"].values():
            first = step_name(1, 1)
            for order in range(steps, 0, -1):
                name = step_name(order, order)
                if order > 1:
                    field.copy(first, name)
                for key, value in {"NDT": order, "NOR": order, "PDT": order / 100}.items():
                    field[name].attrs.modify(key, value)
                (entities,) = field[name].values()
                entities[f"{WHOLE}/CO"][...] *= 1 + order / 100
    return path


def write_series(path, fields, values):
    """Nodal fields on a bar. `fields` gives by name (steps, nodes, 3); `values` are the PDTs."""
    grid = mc.MEDCouplingCMesh("BAR")
    node_count = len(next(iter(fields.values()))[0])
    grid.setCoords(mc.DataArrayDouble(np.arange(float(node_count))))
    mesh = grid.buildUnstructured()
    mc.WriteUMesh(str(path), mesh, True)
    for name, tables in fields.items():
        for order, (table, value) in enumerate(zip(tables, values, strict=True), 1):
            field = mc.MEDCouplingFieldDouble(mc.ON_NODES, mc.ONE_TIME)
            _write_field(path, field, mesh, name, table, VECTOR, order, value)
    return path


def write_plate(path, fields):
    """A plate of twelve QUAD4 in space.

    `fields` gives by name (steps, cells, values per cell, 6). A name with ELNO is at cell nodes.
    Any other has four Gauss points, listed over again for each sub-point.
    """
    grid = mc.MEDCouplingCMesh("PLATE")
    grid.setCoords(mc.DataArrayDouble(np.arange(5.0)), mc.DataArrayDouble(np.arange(4.0)))
    mesh = grid.buildUnstructured()
    mesh.changeSpaceDimension(3, 0.0)
    mc.WriteUMesh(str(path), mesh, True)
    corners = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
    for name, tables in fields.items():
        for order, table in enumerate(tables, 1):
            if "ELNO" in name:
                field = mc.MEDCouplingFieldDouble(mc.ON_GAUSS_NE, mc.ONE_TIME)
            else:
                field = mc.MEDCouplingFieldDouble(mc.ON_GAUSS_PT, mc.ONE_TIME)
                field.setMesh(mesh)
                points = np.tile(corners / 3**0.5, (table.shape[1] // 4, 1))
                field.setGaussLocalizationOnType(
                    mc.NORM_QUAD4,
                    corners.ravel().tolist(),
                    points.ravel().tolist(),
                    [1.0] * len(points),
                )
            _write_field(path, field, mesh, name, table.reshape(-1, 6), TENSOR, order, order)
    return path


def rename_localisation(path, name):
    """Give the only Gauss localisation of a file another name."""
    with h5py.File(path, "r+") as stored:
        (old,) = stored["GAUSS"]
        stored["GAUSS"].move(old, name)

        def follow(_, node):
            if node.attrs.get("GAU") == old.encode():
                node.attrs["GAU"] = np.bytes_(name)

        stored["CHA"].visititems(follow)
    return path


def _write_field(path, field, mesh, name, table, components, order, time):
    field.setName(name)
    field.setMesh(mesh)
    field.setTime(float(time), order, order)
    values = mc.DataArrayDouble(np.array(table, float, order="C"))
    values.setInfoOnComponents(list(components))
    field.setArray(values)
    stored = mc.MEDFileField1TS()
    stored.setFieldNoProfileSBT(field)
    stored.write(str(path), 0)
