"""Nodes and cells chosen by shape, and stated units."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import Region, Restriction, Selection, SelectionError, make_plan
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh, Units
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder
from resuport.planning.resolve.shapes import parse_shape
from support.models import TENSOR, VECTOR, known_field, planned, study_of, zoo_mesh
from support.running import notices


def grid(edge, name="HEXA8"):
    """The unit cube, or the unit square in Z = 0, with `edge` cells along each side."""
    cell_type = CELL_TYPES[name]
    dimension = cell_type.dimension
    corners = np.indices([edge] * dimension).reshape(dimension, -1).T
    halves = 2 * corners[:, None] + 1 + cell_type.reference_nodes()
    points, nodes = np.unique(halves.reshape(-1, dimension), axis=0, return_inverse=True)
    points = np.pad(points / (2 * edge), ((0, 0), (0, 3 - dimension)))
    block = CellBlock(cell_type, nodes.reshape(len(corners), -1))
    return Mesh("GRID", 3, points, (block,), np.arange(len(points)) + 1, np.arange(len(block)) + 1)


def finder(mesh):
    return EntityFinder(mesh, Diagnostics(), (), "region")


@pytest.mark.parametrize("edge", [4, 10])
@pytest.mark.parametrize("box", ["@box:0.5::::0.5:", "@BOX:1:0.5:1:0,5:0:0"])
def test_a_box_keeps_the_same_part_of_any_mesh(edge, box):
    plan = make_plan(study_of(grid(edge)), Selection(restriction=Restriction(cells=[box])))
    assert plan.mesh.cell_count == edge**3 / 4
    assert plan.mesh.coordinates.min(axis=0).tolist() == [0.5, 0, 0]
    assert plan.mesh.coordinates.max(axis=0).tolist() == [1, 0.5, 1]


def test_a_node_on_a_bound_is_inside_in_spite_of_rounding():
    mesh = grid(10)
    mesh.coordinates[:] = np.round(mesh.coordinates * 10) * 0.1
    assert finder(mesh).nodes(["@box:0.3:::0.3::"], ()).sum() == 121


def test_a_cell_counts_when_its_centre_is_inside():
    found = finder(grid(4))
    assert found.cells(["@sphere:0.5:0.5:0.5:0.25"], ()).sum() == 8
    assert found.nodes(["@sphere:0.5:0.5:0.5:0.25"], ()).sum() == 7


def test_the_nearest_node_or_cell_comes_with_its_distance():
    found = finder(grid(2))
    nodes = found.nodes(["@near:1.3:1.4:1"], ())
    cells = found.cells(["@near:0.25:0.25:-1"], ())
    assert found.mesh.coordinates[nodes].tolist() == [[1, 1, 1]]
    assert np.flatnonzero(cells).tolist() == [0]
    assert [notice.message for notice in found.diagnostics.notices] == [
        "@near:1.3:1.4:1 is node 27, at a distance of 0.5.",
        "@near:0.25:0.25:-1 is cell 1, at a distance of 1.25.",
    ]


@pytest.mark.parametrize(("name", "inner_cells"), [("HEXA8", 8), ("HEXA27", 8), ("QUAD8", 4)])
def test_the_skin_is_what_lies_on_the_outer_surface(name, inner_cells):
    mesh = grid(4, name)
    points = mesh.coordinates[:, : CELL_TYPES[name].dimension]
    found = finder(mesh)
    assert np.array_equal(found.nodes(["@skin"], ()), np.isin(points, [0, 1]).any(axis=1))
    assert (~found.cells(["@skin"], ())).sum() == inner_cells


def test_a_beam_is_on_the_skin_unless_it_is_buried():
    cube = grid(2)
    points = np.vstack([cube.coordinates, [[5, 5, 5]]])
    beams = CellBlock(CELL_TYPES["SEG2"], np.array([[0, 13], [26, 27]]))
    mesh = Mesh("M", 3, points, (beams, *cube.blocks), np.arange(28), np.arange(10))
    assert finder(mesh).cells(["@skin"], ())[:2].tolist() == [False, True]


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("@box:1:2", "is not of the form @box:X0:Y0:Z0:X1:Y1:Z1"),
        ("@near:a:0:0", "'a' is not a number"),
        ("@sphere:0:0:0:-1", "is negative"),
        ("@sphere:9:9:9:1", "no node lies in @sphere:9:9:9:1"),
    ],
)
def test_a_bad_or_empty_shape_is_refused(word, message):
    with pytest.raises(SelectionError, match=message):
        make_plan(study_of(grid(2)), Selection(region=Region(nodes=[word])))


@pytest.mark.parametrize(
    "word", ["@box:-1::0:2.5::", "@sphere:0:1:2:0.001", "@near:1:2:3", "@skin"]
)
def test_a_shape_is_spelt_as_it_is_read(word):
    assert str(parse_shape(word)) == word


def test_stated_units_name_the_components_and_convert_nothing():
    mesh = zoo_mesh(["TETRA4"])
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR),
        known_field(mesh, "REAC_NODA", "nodes", ("DX", "DRX")),
        known_field(mesh, "SIGM_NOEU", "nodes", TENSOR),
    )
    fields = planned(study, units="mm-n", compute="SIEQ_NOEU")
    assert [(field.units[0], field.units[-1]) for field in fields.values()] == [
        ("mm", "mm"),
        ("N", "N.mm"),
        ("MPa", "MPa"),
        ("MPa", ""),
    ]
    written = make_plan(study, Selection(units="mm-n")).mesh
    assert (written.units.code, written.units.factors[:2]) == (10, (1000, 1))
    assert np.array_equal(written.coordinates, mesh.coordinates)


def test_units_that_contradict_the_source_are_a_loss():
    study = study_of(replace(grid(1), units=Units("m")))
    assert "other-units" in notices(study, Selection(units="mm-n"))
    assert "other-units" not in notices(study, Selection(units="si"))
