"""Each change that a writer makes has a notice, over all steps."""

from dataclasses import replace

import numpy as np
import pytest
import pyvista

import resuport
from resuport import (
    Selection,
    Step,
    export,
    make_plan,
    open_study,
)
from support import outside_readers as readers
from support.models import VECTOR, known, known_field, study_of, zoo_mesh
from support.running import exported, notices
from support.universal import TRIANGLE, result_55

MESH = zoo_mesh(["HEXA8"])


def opened(tmp_path, text):
    path = tmp_path / "source.unv"
    path.write_text(TRIANGLE + text, "utf-8")
    return resuport.open_study(path)


@pytest.mark.parametrize("cases", [["Snow"], ["Snow", "Wind"], ["Снег"], ["Снег", "Ветер"]])
@pytest.mark.parametrize("suffix", [".unv", ".resu", ".sauv", ".case", ".msh", ".pvd", ".csv"])
def test_a_load_case_is_named_in_the_file_or_else_in_a_notice(tmp_path, cases, suffix):
    parts = [result_55([case], 8, (1.0, 2, 3), keys=(n,)) for n, case in enumerate(cases, 1)]
    with opened(tmp_path, "".join(parts)) as study:
        report = resuport.export(study, tmp_path / f"out{suffix}")
    written = b"".join(path.read_bytes() for path in report.files)
    told = " ".join(notice.message for notice in report.notices)
    assert (cases[0].encode() in written) != (cases[0] in told)
    assert (b"Sneg" in written) == ("Sneg" in told)


def the_notice(study, kind, format, selection=None, **options):
    plan = make_plan(study, selection, format=format, options=options)
    (notice,) = [each for each in plan.notices if each.kind == kind]
    return notice


def with_patches(field, change):
    def patches(step):
        return tuple(change(patch, step) for patch in field.patches(step))

    return replace(field, patches=patches)


def all_text(folder):
    return "".join(path.read_text("utf-8", "replace") for path in folder.iterdir())


@pytest.fixture
def cyrillic():
    """The second field is twice the first."""
    return study_of(
        MESH,
        known_field(MESH, "Сдвиг", "nodes", ["Ось"]),
        known_field(MESH, "Нагрев", "nodes", ["Ось"], factor=2.0),
    )


@pytest.mark.parametrize(
    ("suffix", "names", "is_changed"),
    [
        (".resu", ["SYMBOLIQUE  Sdvig", "SYMBOLIQUE  Nagrev", " Os'"], True),
        (".sauv", [" SDVI5 ", " NAGR5 ", " OS  "], True),
        (".case", ["1 Sdvig ", "1 Nagrev "], True),
        (".msh", ['"Сдвиг"', '"Нагрев"'], False),
        (".pvd", ['Name="Сдвиг"', 'Name="Нагрев"'], False),
        (".csv", [",Ось\n"], False),
    ],
)
def test_names_in_another_script_stay_legible(cyrillic, tmp_path, suffix, names, is_changed):
    report = export(cyrillic, tmp_path / f"out{suffix}")
    text = all_text(tmp_path)
    assert [name for name in names if name not in text] == []
    assert any(each.kind == "renamed" and each.loss for each in report.notices) == is_changed


def test_names_that_are_spelt_or_cut_alike_stay_distinct_in_a_listing(tmp_path):
    names = ["Сила", "Sila", "L" * 60 + "_A", "L" * 60 + "_B"]
    components = ["A_LONG_COMPONENT_1", "A_LONG_COMPONENT_2"]
    study = study_of(MESH, *(known_field(MESH, name, "nodes", components) for name in names))
    text = exported(study, tmp_path / "out.resu", real_format="1PE12.5").read_text()
    found = {line.split()[-1] for line in text.splitlines() if "SYMBOLIQUE" in line}
    assert found == {"Sila_2", *names[1:]}
    assert " NOEUD    A_LONG_COMPO A_LONG_COM_2\n" in text


@pytest.fixture
def from_zero():
    mesh = replace(MESH, node_labels=np.arange(16), cell_labels=np.arange(2))
    return study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR),
        known_field(mesh, "E", "cells", ["TOTALE"]),
    )


@pytest.mark.parametrize(
    ("suffix", "read", "name"),
    [
        (".msh", readers.by_gmsh, "DEPL"),
        (".pvd", readers.by_pyvista, "DEPL"),
        (".case", readers.by_pyvista, "DEPL"),
        (".csv", readers.by_csv, "DEPL"),
        (".sauv", readers.by_sauv_reader, "DEPL5"),
    ],
)
def test_labels_may_start_at_zero(from_zero, tmp_path, suffix, read, name):
    points, values = read(exported(from_zero, tmp_path / f"out{suffix}")).values[name]
    assert len(points) == 16
    assert values == pytest.approx(known(points, 3, 0.5), rel=1e-6)


def test_label_zero_is_kept_where_it_can_be_and_else_announced(from_zero, tmp_path):
    mesh = open_study(exported(from_zero, tmp_path / "out.mail")).meshes[0].mesh
    assert (mesh.node_names[0], mesh.cell_names[0]) == (b"N0", b"M0")
    text = exported(from_zero, tmp_path / "out.msh").read_text()
    assert "$Nodes\n1 16 1 16\n" in text
    assert "\n2 16  1  2  3  4  5  6  7\n" in text
    assert notices(from_zero, format="gmsh")["relabelled"] == 2


@pytest.mark.parametrize(
    ("format", "options", "kind"),
    [
        ("gmsh", {}, "zero-filled"),
        ("castem", {"castem_level": "3"}, "zero-filled"),
        ("ensight", {}, "incomplete-values"),
    ],
)
def test_a_component_that_only_the_first_step_lacks_is_a_notice(format, options, kind):
    whole = known_field(MESH, "DEPL", "nodes", VECTOR)
    lacking = with_patches(
        whole, lambda patch, step: replace(patch, absent=frozenset({2} if step.order == 1 else ()))
    )
    notice = the_notice(study_of(MESH, lacking), kind, format, **options)
    assert (notice.count, notice.loss, notice.field_names) == (16, True, ("DEPL",))
    assert kind not in notices(study_of(MESH, whole), format=format, **options)


def test_points_that_only_the_first_step_cannot_place_are_a_notice():
    field = with_patches(
        known_field(MESH, "S", "gauss_points", ["A"]),
        lambda patch, step: replace(patch, rule=None) if step.order == 1 else patch,
    )
    assert notices(study_of(MESH, field), format="csv")["unplaced-points"] == 2


@pytest.mark.parametrize("format", ["vtk", "ensight", "csv", "castem"])
def test_a_guess_is_a_notice_only_where_it_makes_times_into_something_else(format):
    times = study_of(MESH, known_field(MESH, "T", "nodes", ["T"]), guessed=True)
    modes = known_field(MESH, "T", "nodes", ["T"], [Step(1, mode=1, frequency=3.0, damping=0.1)])
    assert "guessed-analysis" not in notices(times, format=format)
    found = notices(study_of(MESH, modes, analysis="modal", guessed=True), format=format)
    assert (found["guessed-analysis"], found["unheld-parameters"]) == (1, 1)


@pytest.mark.parametrize(
    ("suffix", "read", "name"),
    [
        (".resu", None, ""),
        (".sauv", readers.by_sauv_reader, "SIEQ5"),
        (".case", readers.by_pyvista, "SIEQ_NOEU"),
        (".msh", readers.by_gmsh, "SIEQ_NOEU"),
        (".pvd", readers.by_pyvista, "SIEQ_NOEU"),
    ],
)
def test_a_computed_field_says_so_and_still_opens(tmp_path, suffix, read, name):
    origin = "COMPUTED FROM SIEF_ELGA"
    field = replace(known_field(MESH, "SIEQ_NOEU", "nodes", ["VMIS"]), provenance=origin)
    path = exported(study_of(MESH, field), tmp_path / f"out{suffix}")
    assert origin in all_text(tmp_path)
    if read:
        points, values = read(path).values[name]
        assert values == pytest.approx(known(points, 1, 0.5), rel=1e-6)
    if suffix == ".pvd":
        grid = pyvista.read(tmp_path / "out_0000.vtu")
        assert f"SIEQ_NOEU: {origin}" in grid.field_data


def test_the_one_step_of_an_envelope_needs_no_word_on_the_clock():
    study = study_of(MESH, known_field(MESH, "DEPL", "nodes", VECTOR))
    assert list(notices(study, Selection(envelope="max"), "vtk")) == ["envelope"]


@pytest.mark.parametrize("suffix", [".resu", ".sauv"])
def test_a_load_case_that_is_spelt_otherwise_is_told(suffix, tmp_path):
    steps = (Step(1, case="Снег"), Step(2, case="WIND"))
    study = study_of(MESH, known_field(MESH, "DEPL", "nodes", ["DX"], steps), analysis="static")
    report = export(study, tmp_path / f"out{suffix}")
    (notice,) = (each for each in report.notices if each.kind == "renamed")
    assert notice.message.endswith("Снег to Sneg.")
    assert "Sneg" in report.files[0].read_text()
