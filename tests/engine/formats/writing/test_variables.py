"""Fields as a viewer's scalars, vectors and tensors, and their names."""

from dataclasses import replace

import numpy as np
import pytest
import pyvista

from resuport import (
    Selection,
    Step,
    Steps,
)
from resuport.formats.registry import FORMATS
from support import outside_readers as readers
from support.models import (
    TENSOR,
    VECTOR,
    bar_mesh,
    known,
    known_field,
    study_of,
    zoo_mesh,
    zoo_study,
)
from support.running import exported, notices

STEP = Step(1, time=0.0)


@pytest.mark.parametrize("suffix", [".pvd", ".case"])
def test_steps_of_equal_time_all_survive_under_their_order_numbers(suffix, tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR, [Step(order, time=0.5) for order in (2, 3, 7)]),
    )
    assert readers.by_pyvista(exported(study, tmp_path / f"out{suffix}")).times == [2, 3, 7]
    assert notices(study, format="vtk")["step-times"] == 3


@pytest.mark.parametrize(
    ("suffix", "read"),
    [(".pvd", readers.by_pyvista), (".case", readers.by_pyvista), (".msh", readers.by_gmsh)],
)
def test_a_complex_field_becomes_two_real_ones(suffix, read, tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    seen = read(
        exported(
            study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, factor=1 + 2j)),
            tmp_path / f"o{suffix}",
        )
    )
    for name, factor in (("DEPL_R", 1), ("DEPL_I", 2)):
        points, values = seen.values[name]
        assert values == pytest.approx(factor * known(points, 3, 0.5))


def test_a_part_of_a_vector_is_never_completed_with_zeros(tmp_path):
    selection = Selection(components=["DX", "DY"], steps=Steps("order", [5]))
    grid = pyvista.read(exported(zoo_study(["QUAD4"]), tmp_path / "out.vtu", selection))
    assert [name for name in grid.point_data if name.startswith("DEPL")] == ["DEPL_DX", "DEPL_DY"]


@pytest.mark.parametrize("name", FORMATS)
def test_names_from_a_file_neither_leave_the_folder_nor_break_the_output(name, tmp_path):
    nasty = '../../x"<&>\n=1+1'
    mesh = replace(zoo_mesh(["QUAD4"]), name=nasty, cell_groups={nasty: np.arange(1)})
    fields = (
        replace(known_field(mesh, nasty + end, "nodes", [nasty]), stored_name=nasty + end)
        for end in "ab"
    )
    (folder := tmp_path / "a/b").mkdir(parents=True)
    path = exported(study_of(mesh, *fields), folder / f"out{FORMATS[name].suffixes[0]}")
    assert {each.parent for each in tmp_path.rglob("*") if each.is_file()} == {folder}
    outside = {
        "vtk": readers.by_pyvista,
        "ensight": readers.by_pyvista,
        "gmsh": readers.by_gmsh,
        "med": readers.by_medcoupling,
    }
    if name in outside:
        assert outside[name](path).cells == {(2, 4): 2}
    elif name != "csv":
        assert "\n=1+1" not in path.read_text()


def test_missing_terms_are_taken_for_zero_only_on_a_plane_mesh(tmp_path):
    mesh = zoo_mesh(["HEXA8"])
    study = study_of(mesh, known_field(mesh, "U", "nodes", ["DX", "DY", *TENSOR[:4]], [Step(1)]))
    grid = pyvista.read(exported(study, tmp_path / "out.vtu"))
    assert [grid[name].ndim for name in grid.point_data if name.startswith("U")] == [1] * 6


def bar_study(name="X", components="A", location="nodes", **attributes):
    mesh = bar_mesh(2)
    return study_of(mesh, known_field(mesh, name, location, components, (STEP,), **attributes))


@pytest.mark.parametrize(
    ("other", "expected"), [("X", {"RESU_X", "OTHER_X"}), ("Y", {"X", "Y"})], ids=["same", "other"]
)
def test_a_viewers_variable_takes_its_results_name_only_beside_a_namesake(
    tmp_path, other, expected
):
    study = bar_study()
    second = replace(bar_study(other).results[0], name="OTHER")
    study = replace(study, results=(*study.results, second))
    assert expected <= set(pyvista.read(exported(study, tmp_path / "out.vtu")).point_data)
