"""Writing of VTK files."""

import os
import sys

import numpy as np
import pytest
import pyvista

from resuport import (
    Region,
    Selection,
    Steps,
    export,
    make_plan,
)
from support import outside_readers as readers
from support.models import TENSOR, known_field, study_of, zoo_mesh, zoo_study
from support.running import exported, notices

MESH = zoo_mesh(["HEXA8"])


def test_vtk_names_components_keeps_labels_and_makes_a_plane_displacement_a_true_vector(tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", ["DX", "DY", "DRZ"]),
        known_field(mesh, "S", "cells", TENSOR),
    )
    selection = Selection(steps=Steps("order", [5]), region=Region(cells=[100]))
    grid = pyvista.read(exported(study, tmp_path / "out.vtu", selection))
    assert (grid["DEPL"].shape, grid["DEPL"][0, 2], grid["DEPL_DRZ"].shape) == ((8, 3), 0, (8,))
    assert np.isnan(grid["DEPL"][4:]).all()
    assert [grid.GetCellData().GetArray("S").GetComponentName(k) for k in (4, 5)] == [
        "SIYZ",
        "SIXZ",
    ]
    assert (grid["cell_label"].tolist(), grid.field_data["time"].tolist()) == ([100, 103], [0.5])


def the_notice(study, kind, format, selection=None, **options):
    plan = make_plan(study, selection, format=format, options=options)
    (notice,) = [each for each in plan.notices if each.kind == kind]
    return notice


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_pvd_name_that_is_not_utf8_lists_files_that_readers_find(tmp_path):
    report = export(zoo_study(["QUAD4"]), tmp_path / os.fsdecode(b"r\xe9sultat.pvd"))
    renamed = report.files[0].rename(tmp_path / "plain.pvd")
    assert readers.by_pyvista(renamed).times == [0.1, 0.2, 0.5]


@pytest.mark.parametrize(("order", "other", "sense"), [("9.7", "9.6", 1), ("9.6", "9.7", -1)])
def test_wedges_turn_as_their_vtk_expects_and_say_so(tmp_path, order, other, sense):
    study = study_of(zoo_mesh(["PENTA6", "PENTA15", "PENTA18"]))
    grid = pyvista.read(exported(study, tmp_path / "out.vtu", vtk_wedges=order))
    # The middles of the edges, then of the faces, in VTK's order.
    parents = ["01", "12", "20", "34", "45", "53", "03", "14", "25", "0143", "1254", "2035"]
    for cell in [each.point_ids for each in grid.cell]:
        points = grid.points[cell]
        normal = np.cross(points[1] - points[0], points[2] - points[0])
        assert points[3:6] - points[:3] == pytest.approx(np.tile(2 * sense * normal, (3, 1)))
        for point, corners in zip(points[6:], parents, strict=False):
            assert point == pytest.approx(points[list(map(int, corners))].mean(axis=0))
    notice = the_notice(study, "wedge-order", "vtk", vtk_wedges=order)
    assert (notice.count, notice.loss, notice.remedy.options) == (6, False, {"vtk_wedges": other})
    assert "wedge-order" not in notices(study_of(MESH), format="vtk")
