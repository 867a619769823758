"""Exports made with `--for` alone, read by the libraries that come with the tests."""

from collections import Counter

import numpy as np
import pytest

from resuport import Step
from support import outside_readers as readers
from support import parts
from support.models import VECTOR, known, known_field, study_of
from support.receiving import export_for, part_file
from support.running import exported

SOLIDS = Counter({(3, 10): 2, (3, 13): 5, (3, 15): 2, (3, 20): 2})


def check_values(seen, name, added=0):
    points, values = seen.values[name]
    assert len(points) >= 6
    assert values == pytest.approx(known(points, values.shape[1], 0.5) + added, rel=1e-5)


@pytest.mark.parametrize(
    ("program", "suffix", "read", "stress"),
    [
        ("gmsh", ".msh", readers.by_gmsh, "SIGM_ELNO"),
        ("medcoupling", ".med", readers.by_medcoupling, "SIGM_ELNO"),
        ("pyvista", ".pvd", readers.by_pyvista, "SIGM_NOEU"),
        ("pyvista", ".case", readers.by_pyvista, "SIGM_NOEU"),
    ],
)
def test_a_bar_has_its_cells_signed_volumes_groups_and_values(
    program, suffix, read, stress, tmp_path
):
    if suffix == ".pvd":
        pytest.importorskip("vtkmodules", minversion="9.7", reason="it is for VTK 9.7 and later")
    seen = read(export_for(program, part_file("quadratic", tmp_path), tmp_path / f"bar{suffix}"))
    assert seen.cells == SOLIDS + Counter({(0, 1): 1, (1, 3): 4, (2, 6): 4, (2, 8): 5})
    assert sorted(seen.volumes) == pytest.approx(parts.BAR_VOLUMES, rel=1e-4)
    assert {"STEEL": 3, "RUBBER": 8, "TOP": 6, "EDGE": 4}.items() <= seen.groups.items()
    check_values(seen, "DEPL")
    check_values(seen, stress)


@pytest.mark.parametrize(
    ("program", "suffix", "read"),
    [("gmsh", ".msh", readers.by_gmsh), ("pyvista", ".pvd", readers.by_pyvista)],
)
def test_a_shell_has_its_groups_and_both_faces(program, suffix, read, tmp_path):
    seen = read(export_for(program, part_file("shell", tmp_path), tmp_path / f"plate{suffix}"))
    assert seen.groups == {"FLOOR": 3, "WALL": 1, "EDGE": 1}
    check_values(seen, "SIGM_NOEU_INF")
    check_values(seen, "SIGM_NOEU_SUP", added=2)


def test_gmsh_reads_the_universal_file_of_a_bar_without_its_pyramids(tmp_path):
    seen = readers.by_gmsh(export_for("gmsh", part_file("linear", tmp_path), tmp_path / "bar.unv"))
    assert sorted(seen.volumes) == pytest.approx([1 / 12, 1 / 12, 0.5, 0.5, 1, 1])
    assert {"STEEL": 3, "TOP": 6, "EDGE": 4}.items() <= seen.groups.items()


def read_by_pyuff(path, number):
    import pyuff

    stored = pyuff.UFF(str(path))
    ranks = np.flatnonzero(stored.get_set_types() == number)
    return [stored.read_sets(int(rank)) for rank in ranks]


def points_by_label(path):
    (nodes,) = read_by_pyuff(path, 2411)
    points = np.column_stack([nodes[axis] for axis in "xyz"])
    return dict(zip(nodes["node_nums"], points, strict=True))


@pytest.mark.parametrize("build", [parts.bar, parts.plate])
def test_pyuff_finds_the_modes_and_the_groups(build, tmp_path):
    mesh = build()
    steps = (Step(1, frequency=2.0, mode=1), Step(2, frequency=3.0, mode=2))
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, steps), analysis="modal")
    source = exported(study, tmp_path / "modes.med")
    path = export_for("modal-test", source, tmp_path / "modes.unv")
    points = points_by_label(path)
    shapes = read_by_pyuff(path, 55)
    assert [shape["freq"] for shape in shapes] == [2, 3]
    for shape in shapes:
        places = np.array([points[label] for label in shape["node_nums"]])
        values = np.column_stack([shape[key] for key in ("r1", "r2", "r3")])
        assert len(places) == mesh.node_count
        assert values == pytest.approx(known(places, 3, shape["freq"]), rel=1e-5)
    (groups,) = read_by_pyuff(path, 2467)
    assert {"CLAMP", "EDGE"} <= {group["group_name"].strip() for group in groups["groups"]}


def test_pyuff_finds_a_curve_for_each_node_and_direction(tmp_path):
    path = export_for("test-curves", part_file("linear", tmp_path), tmp_path / "curves.unv")
    points = points_by_label(path)
    curves = [curve for curve in read_by_pyuff(path, 58) if curve["ordinate_spec_data_type"] == 8]
    assert len(curves) == 3 * 21
    for curve in curves:
        at_rest = known(points[curve["rsp_node"]], 3, 0)[curve["rsp_dir"] - 1]
        assert curve["x"] == pytest.approx([0.1, 0.2, 0.5])
        assert curve["data"] == pytest.approx(at_rest * (1 + curve["x"]), rel=1e-5)
