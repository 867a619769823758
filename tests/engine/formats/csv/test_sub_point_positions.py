"""The positions of sub-points in a table, checked against each study's data and against statics."""

import numpy as np
import pytest

from resuport import Restriction, Selection, open_study
from support.running import exported
from support.solver_elements import study_folder


class Table:
    def __init__(self, name, tmp_path, file="result_cara.rmed", **choice):
        with open_study(study_folder(name, tmp_path) / file) as study:
            path = exported(study, tmp_path / "t.csv", Selection(fields=["SIEF_ELGA"], **choice))
            self.mesh = study.meshes[0].mesh
        self.text = path.read_text()
        self.rows = np.genfromtxt(path, delimiter=",", names=True)

    @property
    def points(self):
        return np.column_stack([self.rows[axis] for axis in "xyz"])

    @property
    def offsets(self):
        return np.column_stack([self.rows[f"sub_point_{axis}"] for axis in "xyz"]) - self.points

    @property
    def heights(self):
        """The offsets along the normal of the first cell."""
        first, second, third = self.mesh.coordinates[self.mesh.blocks[0].connectivity[0, :3]]
        normal = np.cross(second - first, third - first)
        return self.offsets @ normal / np.linalg.norm(normal)

    def section(self, cell, point):
        """The axis of a cell, and one of its points with its offsets and axial stresses."""
        start, end = self.mesh.coordinates[self.mesh.blocks[0].connectivity[cell - 1, :2]]
        rows = (self.rows["cell"] == cell) & (self.rows["point"] == point)
        stresses = self.rows["SIXX"][rows]
        return direction(end - start), self.points[rows][0], self.offsets[rows], stresses

    def bending_moment_at(self, point, axis, weight):
        """That of the loads at the tip, and of the weight for each unit of length."""
        arm = self.mesh.coordinates[self.mesh.node_groups["TIP"][0]] - point
        spread = weight * np.linalg.norm(arm) * direction([0.3, -1, 0.5])
        moment = np.cross(arm, np.array([2, -0.3, 0.1]) + spread / 2) + np.array([0.2, 0, 0])
        return moment - axis * (moment @ axis)


def direction(vector):
    return np.array(vector) / np.linalg.norm(vector)


def test_the_columns_come_last_and_only_with_cara_elem(tmp_path):
    (tmp_path / "plain").mkdir()
    plain = Table("COQUE_AXIS", tmp_path / "plain", "result.rmed").text.splitlines()
    placed = Table("COQUE_AXIS", tmp_path).text.splitlines()
    assert placed[0] == plain[0] + ",sub_point_x,sub_point_y,sub_point_z"
    assert [line.rsplit(",", 3)[0] for line in placed] == plain


def test_a_shell_has_its_thickness_and_offset_but_no_position_between_unknown_layers(tmp_path):
    table = Table("DKT_UNEQUAL_LAYERS", tmp_path)
    one_layer = [-0.05, 0, 0.05] * 12
    two_layers = [-0.03, *[np.nan] * 4, 0.07] * 12
    assert table.heights == pytest.approx(one_layer + two_layers, abs=1e-12, nan_ok=True)
    assert "nan" not in table.text.lower()


def test_one_face_of_a_cut_keeps_its_own_section(tmp_path):
    cut = Restriction(cell_groups=["B"])
    table = Table("DKT_UNEQUAL_LAYERS", tmp_path, sub_point="top", restriction=cut)
    assert table.heights == pytest.approx([0.07] * 12)


def test_a_grid_lies_at_its_offset(tmp_path):
    assert set(Table("DKT_GRILLE", tmp_path).heights.round(9)) == {-0.05, 0, 0.04, 0.05}


def test_the_stresses_of_fibres_at_their_positions_balance_the_load(tmp_path):
    table = Table("POU_D_EM", tmp_path)
    axis, point, offsets, stresses = table.section(cell=4, point=1)
    moment = np.cross(offsets, 0.01 * stresses[:, None] * axis).sum(axis=0)
    assert moment == pytest.approx(table.bending_moment_at(point, axis, 3 * 0.06), rel=1e-6)


def test_the_stresses_of_a_pipe_at_their_positions_bend_it_as_the_load_does(tmp_path):
    table = Table("TUYAU_3M", tmp_path)
    axis, point, offsets, stresses = table.section(cell=2, point=2)
    radii = np.linalg.norm(offsets, axis=1)
    assert radii == pytest.approx(np.repeat([0.18, 0.19, 0.2], 17))
    assert direction(offsets[0]) == pytest.approx(direction([0, 0, 1] - axis[2] * axis))
    moment = np.cross(offsets[:16], stresses[:16, None] * axis).sum(axis=0)
    expected = table.bending_moment_at(point, axis, 3 * np.pi * (0.2**2 - 0.18**2))
    assert direction(moment) == pytest.approx(direction(expected), abs=0.005)
