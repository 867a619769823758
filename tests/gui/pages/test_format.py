"""Programs chosen with the mouse: what each brings, and what is taken back."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from resuport import Selection
from resuport.frontend import FORMATS, RECEIVERS
from resuport_gui.state.settings import LastFormat, Settings
from support.gui.pages import (
    choose_program,
    click_item,
    entries,
    field_item,
    open_in_memory,
    pick,
    tick_item,
)
from support.models import TENSOR, VECTOR, known_field, study_of, zoo_mesh
from support.running import status


@pytest.fixture
def beam(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    return wizard


def highlighted(wizard):
    programs = wizard.go("format").programs
    return [programs.formats[item][0].program.name for item in programs.selectedItems()]


def planned(wizard):
    return {field.name for field in wizard.state.plan.fields}


def test_each_program_has_one_row_and_all_its_formats_are_a_second_choice(beam):
    page = beam.go("format")
    titles = [item.text(0) for item in page.programs.formats]
    assert len(set(titles)) == len(titles) < 20
    reached = set()
    for item, receivers in page.programs.formats.items():
        click_item(beam, item)
        assert item.text(1) == receivers[0].program.tested
        for receiver in receivers:
            beam.choose(page.format, receiver.format.name)
            assert item.isSelected()
            reached.add((beam.state.choice.program.name, beam.state.choice.format))
    # The versions of I-DEAS are an option of one row.
    versions = {("ideas-4", "ideas"), ("ideas-modern", "ideas")}
    declared = {(each.program.name, each.format.name) for each in RECEIVERS}
    assert reached == declared - versions | {("", name) for name in FORMATS}


def test_a_search_for_a_suffix_gives_that_format_of_the_program(beam):
    page = beam.go("format")
    beam.type(page.search, ".case")
    beam.select(page.programs, "ParaView")
    assert beam.pages.buttons["format"].synopsis == "ParaView · EnSight"


def test_a_search_narrows_the_list_and_enter_takes_the_first_found(beam):
    page = beam.go("format")
    beam.type(page.search, "foam")
    found = [each[0] for item, each in page.programs.formats.items() if not item.isHidden()]
    assert [each.program.name for each in found] == ["openfoam"]
    assert not beam.state.can_undo
    QTest.keyClick(page.search, Qt.Key.Key_Return)
    beam.settle()
    assert (highlighted(beam), planned(beam)) == (["openfoam"], set())
    assert "the mesh is written alone" in page.about.text()


def test_a_program_gives_the_bytes_of_its_flag_and_undoes_as_one_step(beam, sample, tmp_path):
    before = beam.state.choice
    choose_program(beam, "gmsh")
    assert "SIGM_NOEU" in planned(beam)
    (tmp_path / "flag").mkdir()
    beam.export(tmp_path / "out.msh")
    flags = ["--for", "gmsh", "--field", "DEPL,SIEQ_NOEU,SIGM_ELNO,SIGM_NOEU"]
    assert status("export", sample, "-o", tmp_path / "flag/out.msh", *flags) == 0
    assert (tmp_path / "out.msh").read_bytes() == (tmp_path / "flag/out.msh").read_bytes()
    beam.state.undo()
    assert (beam.state.choice, beam.state.can_undo) == (before, False)
    assert highlighted(beam) == ["ideas"]


def test_leaving_a_program_takes_back_all_that_it_brought(beam):
    for name in ("paraview", "openfoam", "modal-test", "freecad"):
        choose_program(beam, name)
        assert beam.state.selection != Selection()
    choose_program(beam, "code-aster")
    assert (beam.state.selection, beam.state.choice.options) == (Selection(), {})


def test_leaving_a_program_keeps_what_the_user_chose_meanwhile(beam):
    stored = planned(beam)
    choose_program(beam, "paraview")
    page = beam.go("fields")
    tick_item(beam, field_item(page, "SIGM_NOEU"))
    tick_item(beam, field_item(page, "DEPL_NORM", computed=True))
    beam.click(beam.go("steps").last)
    choose_program(beam, "code-aster")
    assert planned(beam) == stored - {"SIGM_NOEU"} | {"DEPL_NORM"}
    assert beam.state.steps_of("BENDING").values == ("last",)


def test_the_faces_that_a_program_brought_stay_only_if_the_users_field_needs_them(
    start, monkeypatch
):
    mesh = zoo_mesh(["TRIA3"])
    stress = known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, sub_points=3)
    wizard = start(view=False)
    displacement = known_field(mesh, "DEPL", "nodes", VECTOR)
    open_in_memory(wizard, study_of(mesh, displacement, stress), monkeypatch)
    choose_program(wizard, "paraview")
    assert "SIEQ_NOEU_SUP" in planned(wizard)
    tick_item(wizard, field_item(wizard.go("fields"), "DEPL"))
    choose_program(wizard, "code-aster")
    assert wizard.state.selection == Selection(fields="SIGM_ELNO")

    choose_program(wizard, "paraview")
    tick_item(wizard, field_item(wizard.go("fields"), "SIEQ_NOEU", computed=True))
    choose_program(wizard, "code-aster")
    assert {"SIEQ_NOEU_INF", "SIEQ_NOEU_SUP"} <= planned(wizard)


def test_the_users_own_options_last_within_a_format(beam):
    choose_program(beam, "test-curves")
    page = beam.pages.format
    beam.click(page.controls["ideas_no_comments"])
    choose_program(beam, "ideas")
    beam.choose(page.controls["ideas_version"], "4")
    assert beam.state.choice.options == {"ideas_version": "4", "ideas_no_comments": True}
    pick(beam, page.controls["ideas_version"], "5 (datasets 781, 780, 752)")
    assert highlighted(beam) == ["ideas"]


def test_the_sub_title_and_the_mesh_box_follow_the_declarations(beam):
    page = beam.go("format")
    choose_program(beam, "listing")
    assert (page.subtitle.isVisible(), page.with_mesh.isVisible()) == (True, True)
    choose_program(beam, "paraview")
    assert (page.subtitle.isVisible(), page.with_mesh.isVisible()) == (False, False)
    beam.state.edit(replace(beam.state.selection, write_mesh=False))
    assert page.with_mesh.isVisible()


def test_a_newcomer_starts_on_a_program_that_was_run(start, sample):
    wizard = start(view=False, newcomer=True)
    wizard.open(sample)
    programs = wizard.go("format").programs
    (item,) = programs.selectedItems()
    assert item.text(1)
    assert planned(wizard) == {"DEPL", "SIGM_NOEU", "SIEQ_NOEU"}


@pytest.mark.parametrize("name", ["vtk", "gmsh", "ensight", "aster"])
def test_a_stored_format_is_highlighted_and_brings_nothing(start, sample, tmp_path, name):
    Settings(tmp_path / "settings/wizard.ini").put_format(LastFormat(name))
    wizard = start(view=False)
    wizard.open(sample)
    programs = wizard.go("format").programs
    (item,) = programs.selectedItems()
    assert item.text(0) == "Any other program"
    assert wizard.pages.format.format.currentData() == name
    assert wizard.state.recipe.selections == (Selection(),)


def test_the_format_alone_takes_back_what_a_program_brought(beam):
    choose_program(beam, "paraview")
    choose_program(beam, "", "vtk")
    assert beam.state.recipe.selections == (Selection(),)
    assert beam.pages.buttons["format"].synopsis == "VTK"


def test_no_choice_of_an_option_is_cut_short_in_french(start, sample):
    wizard = start("fr", view=False)
    wizard.open(sample)
    for program in ("paraview", "ideas", "spreadsheet"):
        choose_program(wizard, program)
        for control in wizard.pages.format.controls.values():
            if isinstance(control, QComboBox) and control.isVisible():
                widest = max(map(control.fontMetrics().horizontalAdvance, entries(control)))
                assert control.width() > widest + 20, control.accessibleName()


@pytest.mark.parametrize("cell_type", ["HEXA8", "PENTA6", "PENTA15"])
def test_wedges_are_spoken_of_only_where_there_are_some(start, monkeypatch, cell_type):
    wizard = start(view=False, newcomer=True)
    open_in_memory(wizard, study_of(zoo_mesh([cell_type])), monkeypatch)
    page = wizard.go("format")
    has_wedges = cell_type != "HEXA8"
    assert page.controls["vtk_wedges"].isVisible() == has_wedges
    assert page.notices.isVisible() == has_wedges
    assert page.about.text() == ""


def test_format_options_come_from_the_declaration(wizard):
    page = wizard.go("format")
    assert not page.controls["ideas_groups"].isVisible()
    wizard.select(page.programs, "A person: listing, minimum, maximum")
    wizard.click(page.controls["max"])
    wizard.type(page.controls["upper"], "1,5")
    assert (wizard.state.choice.options, wizard.state.output.suffix) == (
        {"max": True, "upper": 1.5},
        ".resu",
    )
    wizard.type(page.controls["upper"], "high")
    assert "takes a number" in page.remarks["upper"].text()
