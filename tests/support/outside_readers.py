"""Each format read by another program, into one shape.

A reader checks the geometry by that program's own conventions, then gives a `Seen`. Tensors come
back in Code_Aster's order, and values are those of the last step.
"""

import csv
import pickle
import re
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest

STRAIN = ("EPXX", "EPYY", "EPZZ", "EPXY", "EPXZ", "EPYZ")


@dataclass
class Seen:
    """What a reader found.

    `cells` counts (dimension, nodes); `volumes` are signed; `values` has (points, values) by field.
    """

    cells: Counter = field(default_factory=Counter)
    volumes: list = field(default_factory=list)
    groups: dict = field(default_factory=dict)
    values: dict = field(default_factory=dict)
    times: list = field(default_factory=list)

    def add(self, name, points, values):
        values = np.asarray(values, float).reshape(len(points), -1)
        present = ~np.isnan(values).any(axis=1)
        earlier = self.values.get(name, (np.empty((0, 3)), np.empty((0, values.shape[1]))))
        self.values[name] = (
            np.vstack([earlier[0], np.array(points)[present]]),
            np.vstack([earlier[1], values[present]]),
        )


def _vtk_grid(grid, seen):
    import pyvista

    centres = []
    for rank in range(grid.n_cells):
        cell = grid.GetCell(rank)
        dimension = cell.GetCellDimension()
        points = pyvista.convert_array(cell.GetPoints().GetData()).astype(float)
        seen.cells[dimension, len(points)] += 1
        if dimension == 1 and len(points) > 2:
            along = np.array(cell.GetParametricCoords()).reshape(-1, 3)[:, 0]
            assert np.argsort(along).tolist() == np.argsort(points[:, 0]).tolist()
        corners = set(range(min(2, len(points))))
        ids = [cell.GetPointId(k) for k in range(len(points))]
        for edge in map(cell.GetEdge, range(cell.GetNumberOfEdges())):
            ends = pyvista.convert_array(edge.GetPoints().GetData())
            corners |= {ids.index(edge.GetPointId(k)) for k in range(2)}
            assert len(ends) == 2 or ends[2] == pytest.approx(ends[:2].mean(axis=0), abs=1e-4)
        for face in map(cell.GetFace, range(cell.GetNumberOfFaces())):
            ring = pyvista.convert_array(face.GetPoints().GetData())
            assert len(ring) != 9 or ring[8] == pytest.approx(ring[:4].mean(axis=0), abs=1e-4)
        centres.append(points[sorted(corners)].mean(axis=0))
        if dimension == 3:
            kind = {
                4: pyvista.CellType.TETRA,
                5: pyvista.CellType.PYRAMID,
                6: pyvista.CellType.WEDGE,
            }
            count = len(corners)
            linear = pyvista.UnstructuredGrid(
                [count, *range(count)], [kind.get(count, 12)], points[:count]
            )
            seen.volumes.append(linear.compute_cell_sizes()["Volume"][0])
    for data, points in ((grid.point_data, grid.points), (grid.cell_data, centres)):
        for name, array in data.items():
            if (
                name.startswith("group_")
                and data is not grid.point_data
                and len(array) == grid.n_cells
            ):
                seen.groups[name[6:]] = int(array.sum())
            elif name.isupper():
                seen.add(
                    name, points, array[:, [0, 1, 2, 3, 5, 4]] if array.shape[1:] == (6,) else array
                )


def by_pyvista(path):
    import pyvista

    reader = pyvista.get_reader(path)
    seen = Seen()
    seen.times = list(reader.time_values)
    reader.set_active_time_value(seen.times[-1])
    blocks = reader.read()
    for name in blocks.keys():  # noqa: SIM118 (a MultiBlock iterates over its grids)
        _vtk_grid(blocks[name], seen)
        seen.groups |= {name: blocks[name].n_cells} if path.suffix == ".case" else {}
    return seen


def by_ensight_reader(path):
    import ensightreader

    case = ensightreader.read_case(str(path))
    seen = Seen()
    geometry = case.get_geometry_model()
    seen.times = case.get_time_values()
    with geometry.open() as stream:
        for part in geometry.parts.values():
            points = part.read_nodes(stream)
            seen.groups[part.part_name] = part.number_of_elements
            for block in part.element_blocks:
                kind = block.element_type
                seen.cells[kind.dimension, kind.nodes_per_element] += block.number_of_elements
            for name in case.get_node_variables():
                variable = case.get_variable(name, len(seen.times) - 1)
                with variable.open() as values:
                    table = variable.read_node_data(values, part.part_id)
                seen.add(name, points, np.where(table < -3e38, np.nan, table))
    seen.volumes = None
    return seen


def by_gmsh(path, affine=True):
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(str(path))
        return _gmsh_model(gmsh, affine)
    finally:
        gmsh.finalize()


def _gmsh_model(gmsh, affine):
    seen = Seen()
    mesh = gmsh.model.mesh
    cells = {}
    centres = {}
    tags, flat, _ = mesh.getNodes()
    nodes = dict(zip(tags.tolist(), flat.reshape(-1, 3), strict=True))
    # Cell by cell, since Gmsh's bulk functions go wrong on an entity that mixes orders.
    for label in np.concatenate(mesh.getElements()[1]).tolist():
        kind, members, *_ = mesh.getElement(label)
        _, dimension, _, count, local, corners = mesh.getElementProperties(kind)
        seen.cells[dimension, count] += 1
        cells[label] = points = np.array([nodes[node] for node in members.tolist()])
        centres[label] = points[:corners].mean(axis=0)
        # The cells are straight, so their nodes must be an affine image of Gmsh's reference nodes.
        reference = np.column_stack([np.ones(count), local.reshape(count, -1)])
        image = reference @ np.linalg.lstsq(reference, points)[0]
        assert not affine or image == pytest.approx(points, abs=1e-9)
        if dimension == 3:
            places, weights = mesh.getIntegrationPoints(kind, "Gauss4")
            jacobians = mesh.getJacobian(label, places)[1]
            assert (jacobians > 0).all()
            seen.volumes.append(jacobians @ weights)
    for dimension, tag in gmsh.model.getPhysicalGroups():
        entities = gmsh.model.getEntitiesForPhysicalGroup(dimension, tag)
        count = sum(
            len(labels) for entity in entities for labels in mesh.getElements(dimension, entity)[1]
        )
        if name := gmsh.model.getPhysicalName(dimension, tag):
            seen.groups[name] = seen.groups.get(name, 0) + count
    for view in gmsh.view.getTags():
        steps = [
            gmsh.view.getModelData(view, k)
            for k in range(int(gmsh.view.option.getNumber(view, "NbTimeStep")))
        ]
        seen.times = [step[3] for step in steps]
        (kind, labels, data, _, width) = steps[-1]
        places = {"NodeData": nodes, "ElementData": centres, "ElementNodeData": cells}[kind]
        values = np.concatenate(data).reshape(-1, width)
        if width == 9:
            assert np.array_equal(values[:, [1, 2, 5]], values[:, [3, 6, 7]])
        points = np.vstack([places[label] for label in labels.tolist()])
        seen.add(
            gmsh.view.option.getString(view, "Name"),
            points,
            values[:, [0, 4, 8, 1, 2, 5]] if width == 9 else values,
        )
    return seen


def _medcoupling_mesh(stored, seen, oriented):
    """The node coordinates and the corner count of each cell, by type."""
    import medcoupling as mc

    points = stored.getCoords().toNumPyArray()
    cells = {}
    for level in stored.getNonEmptyLevels():
        for mesh in stored.getMeshAtLevel(level).splitByType():
            part = mc.MEDCoupling1SGTUMesh(mesh)
            kind = mesh.getTypeOfCell(0)
            nodes = np.reshape(
                part.getNodalConnectivity().getValues(), (part.getNumberOfCells(), -1)
            )
            seen.cells[part.getMeshDimension(), nodes.shape[1]] += len(nodes)
            if (
                part.getMeshDimension() > 1
                and mesh.isPresenceOfQuadratic()
                and (oriented or kind != mc.NORM_PENTA15)
            ):
                edges = mesh
                while edges.getMeshDimension() > 1:
                    for cell in range(edges.getNumberOfCells()):
                        ring = points[edges.getNodeIdsOfCell(cell)]
                        assert len(ring) != 9 or np.allclose(ring[8], ring[:4].mean(axis=0))
                    edges = edges.buildDescendingConnectivity()[0]
                ends = points[edges.getNodalConnectivity().toNumPyArray().reshape(-1, 4)[:, 1:]]
                assert np.allclose(ends[:, 2], ends[:, :2].mean(axis=1))
            mesh = mesh.deepCopy()
            mesh.convertQuadraticCellsToLinear()
            cells[kind] = (
                points[nodes],
                2 if kind == mc.NORM_SEG4 else len(mesh.getNodeIdsOfCell(0)),
            )
            if part.getMeshDimension() == 3:
                seen.volumes += mesh.getMeasureField(not oriented).getArray().getValues()
        for name in stored.getGroupsOnSpecifiedLev(level):
            seen.groups[name] = seen.groups.get(name, 0) + len(stored.getGroupArr(level, name))
    return points, cells


def _medcoupling(data, oriented):
    import medcoupling as mc

    seen = Seen()
    points, cells = _medcoupling_mesh(data.getMeshes()[0], seen, oriented)
    for series in data.getFields() or ():
        seen.times = [time for *_, time in series.getTimeSteps()]
        step = series[series.getNumberOfTS() - 1]
        stored = (
            step.getUndergroundDataArray().toNumPyArray().reshape(-1, step.getNumberOfComponents())
        )
        for kind, pieces in step.getFieldSplitedByType():
            for location, (start, stop), profile, localisation in pieces:
                places, corners = (points[:, None], 1) if location == mc.ON_NODES else cells[kind]
                places = places[step.getProfile(profile).getValues()] if profile else places
                if location == mc.ON_GAUSS_PT:
                    rule = step.getLocalization(localisation)
                    own = np.reshape(rule.getRefCoords(), (places.shape[1], -1))
                    gauss = np.reshape(rule.getGaussCoords(), (len(rule.getGaussWeights()), -1))
                    own, gauss = (
                        np.column_stack([np.ones(len(each)), each]) for each in (own, gauss)
                    )
                    places = gauss @ np.linalg.pinv(own) @ places
                elif location == mc.ON_CELLS:
                    places = places[:, :corners].mean(axis=1)
                seen.add(
                    re.sub(r"^(RESU____|reslin__)", "", series.getName()),
                    places.reshape(-1, 3),
                    stored[start:stop],
                )
    return seen


def by_medcoupling(path):
    import medcoupling as mc

    return _medcoupling(mc.MEDFileData(str(path)), oriented=True)


def by_sauv_reader(path):
    """In a subprocess, since this reader aborts on what it dislikes."""
    pytest.importorskip("medcoupling")
    code = (
        "import sys; from support import outside_readers; outside_readers._dump_sauv(sys.argv[1])"
    )
    subprocess.run([sys.executable, "-c", code, path], check=True, cwd=Path(__file__).parents[1])
    return pickle.loads(path.with_suffix(".seen").read_bytes())


def _dump_sauv(name):
    import medcoupling as mc

    seen = _medcoupling(mc.SauvReader.New(name).loadInMEDFileDS(), oriented=False)
    Path(name).with_suffix(".seen").write_bytes(pickle.dumps(seen))


def by_csv(path, delimiter=","):
    seen = Seen(cells=None, volumes=None, groups=None)
    for table in path.parent.glob(f"{path.stem}_*.csv"):
        with table.open(newline="") as stream:
            lines = list(csv.DictReader(stream, delimiter=delimiter))
        assert delimiter == "," or not any("." in text for line in lines for text in line.values())
        lines = [
            {name: float(text.replace(",", ".") or "nan") for name, text in line.items()}
            for line in lines
        ]
        seen.times = sorted({line["time"] for line in lines if "time" in line})
        last = [line for line in lines if line["step"] == lines[-1]["step"]]
        headings = list(last[0])
        names = headings[headings.index("z") + 1 :]
        points, values = (
            [[line[name] for name in columns] for line in last] for columns in ("xyz", names)
        )
        seen.add(table.stem.removeprefix(f"{path.stem}_").removesuffix("_max"), points, values)
    return seen
