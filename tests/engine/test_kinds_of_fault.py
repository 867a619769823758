"""Variants of inputs that once gave a wrong number."""

import h5py
import numpy as np
import pytest

import resuport
from resuport import Selection, Steps, make_plan, open_study
from support.med_files import rename_localisation, write_plate, write_series
from support.running import notices


@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize(("filler", "count"), [("_", 3), (" ", 6), ("_", 12), (" ", 105), ("_", 1)])
def test_the_top_of_a_shell_is_its_last_sub_point(tmp_path, filler, count, marked):
    values = np.zeros((1, 12, 4, count, 6))
    values[..., 0] = 10 * np.arange(1, count + 1) + np.arange(4)[:, None]
    path = write_plate(tmp_path / "a.rmed", {"RESU____SIEF_ELGA": values.reshape(1, 12, -1, 6)})
    name = "QU4".ljust(8, filler) + "FPG4".ljust(8, filler) + str(count).rjust(8, filler)
    if marked:
        name = name.ljust(32, filler) + "ASTER_SP"
    rename_localisation(path, name)
    with open_study(path) as study:
        (field,) = make_plan(study, Selection(sub_point="top"), format="ideas").fields
        assert field.dense(field.steps[0], 12)[:, 0].tolist() == [10 * count + 1.5] * 12


@pytest.mark.parametrize("version", [(4, 9, 0), (5, 0, 1), (5, 3, 0), (6, 0, 0), (10, 1, 2)])
def test_a_later_version_of_med_keeps_its_values(tmp_path, version):
    values = np.arange(12.0).reshape(1, 4, 3)
    path = write_series(tmp_path / "a.med", {"RESU____DEPL": values}, [0.5])
    with h5py.File(path, "r+") as stored:
        stored["INFOS_GENERALES"].attrs.update(zip(("MAJ", "MIN", "REL"), version, strict=True))
    with open_study(path) as study:
        (field,) = make_plan(study).fields
        assert field.dense(field.steps[0], 4).tolist() == values[0].tolist()
        assert ("newer-version" in notices(study)) == (version[0] > 5)


@pytest.mark.parametrize(("part", "expected"), [("phase", 180), ("modulus", 3)])
@pytest.mark.parametrize(
    ("name", "format", "choice"),
    [
        ("S_ELGA", "ideas", {}),
        ("S_ELGA", "gmsh", {}),
        ("S_ELGA", "castem", {"envelope": "max"}),
        ("S_ELNO", "ensight", {}),
        ("S_ELNO", "med", {"compute": "S_NOEU", "fields": "S_NOEU"}),
    ],
)
def test_a_part_is_taken_of_the_complex_mean(tmp_path, name, format, choice, part, expected):
    real = np.full((1, 12, 4, 6), -3.0)
    imaginary = np.zeros_like(real) + np.array([4.0, -4, 4, -4])[:, None]
    path = write_plate(tmp_path / "a.med", {name: real, f"{name}_IM": imaginary})
    selection = Selection(complex_pairs=[(name, f"{name}_IM")], part=part, **choice)
    with open_study(path) as study:
        field = make_plan(study, selection, format=format).fields[0]
        # Node 7 and cell 7 lie inside the plate.
        assert field.arrays(field.steps[0])[0].values[6].flat[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("steps", "taken", "outside"),
    [
        (Steps("time", ["5..last"]), 4, 1),
        (Steps("time", ["first..6"]), 6, 1),
        (Steps("time", ["-6..-5"]), 2, 2),
        (Steps("time", ["5..6"], precision=0.5, criterion="absolute"), 4, 2),
        (Steps("time", ["5..6"], precision=0), 2, 0),
        (Steps("time", ["5..6", 4.996], precision=0.0009), 4, 1),
        (Steps("time", ["4..5", "5..7"]), 4, 0),
    ],
)
def test_a_step_outside_all_that_was_typed_is_a_notice(tmp_path, steps, taken, outside):
    times = [-6.005, -4.996, 4.996, 5, 6, 6.005]
    path = write_series(tmp_path / "a.med", {"RESU____VITE": np.ones((6, 2, 3))}, times)
    selection = Selection(steps=steps, analysis="transient")
    with open_study(path) as study:
        assert len(make_plan(study, selection).fields[0].steps) == taken
        assert notices(study, selection).get("outside-range", 0) == outside


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "record",
    [
        "N2 1. 0.".ljust(74) + "2.5000E-03",
        "N2 1. 0.".ljust(73) + "2.5000D-03 % a comment",
        "N2 1. 0.".ljust(77) + "0.0025",
        "N2 1. 0.".ljust(80) + "2.5E-3",
        "N2\t1.,0.,".ljust(76) + "25.E-4",
        "N2 1.".ljust(79) + "0. 2.5E-3",
        "N2 1.\n" + "0.".ljust(76) + "2.5E-3",
    ],
)
def test_no_number_is_cut_at_column_80(tmp_path, record, line_end):
    text = f"COOR_3D\nN1 0. 0. 0.\n{record}\nFINSF\nSEG2\nM1 N1 N2\nFINSF\nFIN\n"
    (tmp_path / "a.mail").write_text(text, newline=line_end)
    with resuport.open_study(tmp_path / "a.mail") as study:
        assert study.meshes[0].mesh.coordinates.tolist() == [[0, 0, 0], [1, 0, 0.0025]]
        assert any("column 80" in notice.message for notice in study.notices)
