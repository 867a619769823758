"""An export fitted to a program."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import Notice, Selection, Step, UsageError, export, make_plan, open_study
from resuport.exporting.programs import (
    PROGRAM_NAMES,
    RECEIVERS,
    plan_for,
    programs_to_name,
    receiver_for,
)
from resuport.model.cells import CELL_TYPES
from support import parts
from support.models import TENSOR, bar_mesh, cell_field, known_field, study_of, zoo_mesh, zoo_study
from support.running import exported, status

HEXA = CELL_TYPES["HEXA8"]


def plan_of(study, name, options=None, **choice):
    return plan_for(study, [Selection(**choice)], receiver_for(name), options or {})


def names(plan):
    return [field.name for field in plan.fields]


def stress(name="SIGM_ELNO"):
    return cell_field(name, TENSOR, (HEXA, 0, np.outer([10, 30], np.eye(6)[0])))


@pytest.mark.parametrize("name", PROGRAM_NAMES)
def test_every_program_has_one_usual_format_and_takes_the_sample(name, sample):
    assert sum(each.program.usual for each in RECEIVERS if each.program.name == name) == 1
    with open_study(sample) as study:
        assert plan_of(study, name).mesh.cell_count >= 1040


def test_a_suffix_or_a_format_picks_among_those_of_a_program():
    assert receiver_for("Gmsh").format.name == "gmsh"
    assert receiver_for("gmsh", output="a.UNV").options_with({}) == {"ideas_version": "modern"}
    assert receiver_for("paraview", output="a.out").format.name == "vtk"
    assert receiver_for("paraview", format="csv").options_with({}) == {}
    with pytest.raises(UsageError, match="the nearest are paraview"):
        receiver_for("paravue")


def test_the_users_options_override_the_programs():
    study = zoo_study(["PENTA6"])
    assert plan_of(study, "paraview").options["vtk_wedges"] == "9.6"
    assert plan_of(study, "paraview", {"vtk_wedges": "9.7"}).options["vtk_wedges"] == "9.7"


def test_a_viewer_gets_nodal_stress_unless_the_field_is_named():
    study = study_of(bar_mesh(2), stress())
    plan = plan_of(study, "paraview")
    assert names(plan) == ["SIGM_NOEU", "SIEQ_NOEU"]
    assert plan.fields[1].dense(plan.fields[1].steps[0], 12)[::4, 0].tolist() == [10, 20, 30]
    assert not any(notice.loss for notice in plan.notices if notice.kind != "node-groups")
    assert names(plan_of(study, "paraview", fields="SIGM_ELNO")) == ["SIGM_ELNO"]


def test_a_viewer_gets_the_faces_of_a_shell_and_the_maximum_over_fibres():
    mesh = zoo_mesh(["QUAD4"])
    shell = study_of(mesh, known_field(mesh, "S", "cell_nodes", ["A"], sub_points=3))
    assert names(plan_of(shell, "pyvista")) == ["S_NOEU_INF", "S_NOEU_SUP"]
    mesh = zoo_mesh(["SEG2"])
    beam = study_of(mesh, known_field(mesh, "S", "cell_nodes", ["A"], sub_points=3))
    plan = plan_of(beam, "pyvista")
    assert (names(plan), plan.blocks[0].selection.sub_point) == (["S_NOEU"], "max")


def test_a_nodal_field_that_one_result_lacks_is_computed_for_it():
    mesh = bar_mesh(2)
    nodal = known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (Step(1, time=0.0),))
    study = study_of(mesh, stress(), nodal)
    other = replace(study.results[0], name="OTHER", fields=(stress(),))
    plan = plan_of(replace(study, results=(*study.results, other)), "paraview")
    assert [len(block.result.fields) for block in plan.blocks] == [2, 2]


def test_fitting_hides_no_unreadable_field_and_lets_no_scrambled_one_through():
    lost = Notice("unreadable-field", 1, "VITE lies on polygons.", field_names=("VITE",))
    plan = plan_of(replace(study_of(bar_mesh(2), stress()), notices=(lost,)), "paraview")
    assert "unreadable-field" in [notice.kind for notice in plan.notices]
    assert "SIGM_NOEU" in names(plan)

    wrong = stress("EPSI_ELNO")
    patches = tuple(replace(patch, scrambled=True) for patch in wrong.patches(wrong.steps[0]))
    study = study_of(bar_mesh(2), stress(), replace(wrong, patches=lambda _: patches))
    assert names(plan_of(study, "paraview")) == ["SIGM_ELNO", "SIGM_NOEU", "SIEQ_NOEU"]


def told(plan):
    return [str(notice) for notice in plan.notices if notice.kind == "for-program"]


def test_all_that_a_program_leaves_out_is_named(sample):
    assert told(plan_of(parts.loaded(parts.bar()), "calculix")) == [
        "For CalculiX, the mesh is written alone, without 2 fields: DEPL, SIGM_ELNO."
    ]
    assert told(plan_of(study_of(parts.bar()), "calculix")) == []
    replaced, faces = told(plan_of(parts.loaded(parts.plate()), "paraview"))
    assert replaced.endswith("averaged over each cell: SIGM_ELNO.")
    assert "bottom and top faces only" in faces
    with open_study(sample) as study:
        (modes,) = told(plan_of(study, "modal-test"))
    assert modes.endswith("the modes of MODES are written, without BENDING.")


def test_an_option_of_the_program_gives_way_when_the_user_takes_away_its_ground():
    plan = plan_of(study_of(parts.bar()), "openfoam", {"ideas_version": "5"})
    assert (plan.options["ideas_version"], plan.options["ideas_mesh"]) == ("5", "volumes")


@pytest.mark.parametrize(("format", "program"), [("ideas", "openfoam"), ("vtk", "paraview")])
def test_a_default_that_a_program_misreads_names_that_program(format, program):
    notices = make_plan(study_of(parts.bar()), format=format).notices
    (named,) = filter(None, map(programs_to_name, notices))
    assert program in named
    assert not {"ideas", "pyvista"} & set(named)


def test_a_modal_test_program_gets_the_modes_alone(sample):
    with open_study(sample) as study:
        assert [block.result.name for block in plan_of(study, "modal-test").blocks] == ["MODES"]


def test_meshio_reads_a_viewers_file_with_its_computed_fields(tmp_path):
    import meshio

    # With two cells, one array starts at 4/3 of another's offset, and meshio 5.3 mixes those up.
    field = cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, np.outer([10, 30, 50], np.eye(6)[0])))
    export(study_of(bar_mesh(3), field), tmp_path / "bar.vtu", program="pyvista")
    mesh = meshio.read(tmp_path / "bar.vtu")
    assert mesh.point_data["SIGM_NOEU"][::4, 0].tolist() == [10, 20, 40, 50]


@pytest.mark.parametrize(
    ("output", "hint"),
    [("a.unv", "|openfoam|"), ("a.pvd", "--for paraview\n"), ("a.med", "--for freecad\n")],
)
def test_the_command_line_names_for_until_it_is_used(output, hint, tmp_path, capsys):
    source = exported(study_of(parts.bar()), tmp_path / "bar.rmed")
    assert status("export", source, "-o", tmp_path / output) == 0
    assert hint in capsys.readouterr().err
    assert status("export", source, "-o", tmp_path / "b.pvd", "--for", "pyvista") == 0
    assert "--for" not in capsys.readouterr().err


def test_a_suffix_that_freecad_refuses_is_told(tmp_path):
    for name, count in {"a.med": 0, "a.rmed": 1}.items():
        report = export(study_of(parts.bar()), tmp_path / name, program="freecad")
        assert sum("ends in .med" in notice.message for notice in report.notices) == count


@pytest.mark.parametrize(
    ("program", "name", "advice"),
    [
        ("paraview", "r.vtk", "writes .pvd, .case"),
        ("paraview", "r.csv", "writes .pvd, .case"),
        ("spreadsheet", "r.XLSX", "writes .csv"),
        ("openfoam", "r.inp", "writes .unv"),
    ],
)
def test_a_suffix_that_contradicts_the_program_is_refused(
    program, name, advice, sample, tmp_path, capsys
):
    assert status("export", sample, "-o", tmp_path / name, "--for", program) == 2
    assert advice in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["r.txt", "r.30", "r"])
def test_a_suffix_that_means_nothing_stays_free(name):
    assert receiver_for("spreadsheet", output=name).format.name == "csv"


def test_a_stated_format_keeps_any_suffix_with_a_notice(sample, tmp_path, capsys):
    flags = ["--for", "spreadsheet", "--format", "csv", "--dry-run"]
    assert status("export", sample, "-o", tmp_path / "r.xlsx", *flags) == 0
    assert "r.xlsx has the suffix of Excel, but its format is CSV" in capsys.readouterr().err
