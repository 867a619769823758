"""What the writers change is announced, over all steps; what they do not change is not."""

import csv
import os
import sys
from dataclasses import replace

import numpy as np
import pytest
import pyvista

from resuport import (
    ModelPart,
    OutputError,
    Restriction,
    Selection,
    Step,
    export,
    make_plan,
    open_study,
)
from support import outside_readers as readers
from support.models import STEPS, TENSOR, VECTOR, known, known_field, study_of, zoo_mesh, zoo_study
from support.running import exported, notices

MESH = zoo_mesh(["HEXA8"])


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


def test_csv_file_names_keep_their_letters(cyrillic, tmp_path):
    files = export(cyrillic, tmp_path / "out.csv").files
    assert [path.name for path in files] == ["out_Сдвиг.csv", "out_Нагрев.csv"]


def test_names_that_are_spelt_or_cut_alike_stay_distinct_in_a_listing(tmp_path):
    names = ["Сила", "Sila", "L" * 60 + "_A", "L" * 60 + "_B"]
    components = ["A_LONG_COMPONENT_1", "A_LONG_COMPONENT_2"]
    study = study_of(MESH, *(known_field(MESH, name, "nodes", components) for name in names))
    text = exported(study, tmp_path / "out.resu", real_format="1PE12.5").read_text()
    found = {line.split()[-1] for line in text.splitlines() if "SYMBOLIQUE" in line}
    assert found == {"Sila_2", *names[1:]}
    assert " NOEUD    A_LONG_COMPO A_LONG_COM_2\n" in text


def test_shortened_ensight_names_keep_their_component(tmp_path):
    study = study_of(
        MESH,
        known_field(MESH, "SIEQ_NOEU_OF_THE_TOP", "nodes", ["VMIS", "TRESCA"]),
        known_field(MESH, "SIEQ_NOEU_OF_THE_BASE", "nodes", ["VMIS", "TRESCA"], factor=2.0),
    )
    seen = readers.by_ensight_reader(exported(study, tmp_path / "out.case"))
    factors = {"SIEQ_NOEU_OF": 1, "SIEQ_NOEU_O2": 2}
    assert len(seen.values) == 4
    for stem, factor in factors.items():
        for rank, component in enumerate(["VMIS", "TRESCA"]):
            points, values = seen.values[f"{stem}_{component}"]
            assert values[:, 0] == pytest.approx(factor * known(points, 2, 0.5)[:, rank], rel=1e-6)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_pvd_name_that_is_not_utf8_lists_files_that_readers_find(tmp_path):
    report = export(zoo_study(["QUAD4"]), tmp_path / os.fsdecode(b"r\xe9sultat.pvd"))
    renamed = report.files[0].rename(tmp_path / "plain.pvd")
    assert readers.by_pyvista(renamed).times == [0.1, 0.2, 0.5]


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


def test_a_model_is_a_named_object_for_castem(tmp_path):
    study = zoo_study(["POI1", "QUAD4"])
    shell = Selection(fields=[], model=[ModelPart("shell")])
    path = exported(study, tmp_path / "out.sauv", shell, castem_model_name="mo")
    assert readers.by_sauv_reader(path).groups["MO"] == 2
    assert " MODELE " in exported(study, path, shell).read_text()
    assert "MODELE" not in exported(study, path).read_text()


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


def test_gmsh_gets_no_view_and_no_notice_for_components_that_a_cut_leaves_out(tmp_path):
    mesh = zoo_mesh(["SEG2", "HEXA8"])
    absent = {1: frozenset(range(6)), 3: frozenset({6, 7})}
    field = with_patches(
        known_field(mesh, "SIEF_ELEM", "cells", [*TENSOR, "N", "MT"]),
        lambda patch, _: replace(patch, absent=absent[patch.cell_type.dimension]),
    )
    solids = Selection(restriction=Restriction(cell_groups="SOLIDS"))
    report = export(study_of(mesh, field), tmp_path / "out.msh", solids, strict=True)
    assert list(readers.by_gmsh(report.files[0]).values) == ["SIEF_ELEM"]


@pytest.mark.parametrize("suffix", [".msh", ".sauv"])
def test_values_are_read_once_however_many_components_there_are(tmp_path, suffix):
    reads = []

    def counted(patch, step):
        return patch.mapped(lambda values: reads.append(step) or values)

    field = known_field(MESH, "VARI_ELGA", "gauss_points", [f"V{rank}" for rank in range(1, 31)])
    exported(study_of(MESH, with_patches(field, counted)), tmp_path / f"out{suffix}")
    assert reads == list(STEPS)


def test_a_plain_csv_passes_a_strict_export(sample, tmp_path):
    with open_study(sample) as study:
        report = export(study, tmp_path / "out.csv", Selection(fields="DEPL"), strict=True)
    assert "guessed-analysis" not in [notice.kind for notice in report.notices]


@pytest.mark.parametrize("format", ["vtk", "ensight", "csv", "castem"])
def test_a_guess_is_a_notice_only_where_it_makes_times_into_something_else(format):
    times = study_of(MESH, known_field(MESH, "T", "nodes", ["T"]), guessed=True)
    modes = known_field(MESH, "T", "nodes", ["T"], [Step(1, mode=1, frequency=3.0, damping=0.1)])
    assert "guessed-analysis" not in notices(times, format=format)
    found = notices(study_of(MESH, modes, analysis="modal", guessed=True), format=format)
    assert (found["guessed-analysis"], found["unheld-parameters"]) == (1, 1)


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


def test_quadratic_wedges_in_a_text_case_are_a_notice():
    study = zoo_study(["PENTA15"])
    notice = the_notice(study, "text-wedges", "ensight", ensight_encoding="text")
    assert notice.remedy.options == {"ensight_encoding": "binary"}
    assert "text-wedges" not in notices(study, format="ensight")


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


def test_a_csv_of_one_layer_names_it(tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, known_field(mesh, "S", "gauss_points", ["A"], sub_points=3))
    with exported(study, tmp_path / "out.csv", Selection(sub_point=3)).open() as stream:
        rows = list(csv.DictReader(stream))
    assert {row["sub_point"] for row in rows} == {"3"}
    point = np.array([rows[0][axis] for axis in "xyz"], float)
    assert float(rows[0]["A"]) == pytest.approx(known(point, 1, 0.1)[0] + 2)


def test_a_temporary_folder_that_cannot_be_used_is_named_as_the_cause(tmp_path, monkeypatch):
    monkeypatch.setattr("resuport.formats.writing.spool.MOST_BYTES_IN_MEMORY", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    with pytest.raises(OutputError, match="stored in the temporary folder"):
        export(zoo_study(["QUAD4"]), tmp_path / "out.sauv")
    assert list(tmp_path.iterdir()) == []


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
