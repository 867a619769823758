"""The Export page tells the truth of the file: its summary, its notices and their remedies."""

import shlex
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QLabel

import resuport
from resuport import (
    Region,
    Restriction,
    Selection,
    Step,
    Steps,
    make_plan,
    open_study,
)
from resuport.frontend import Remedy
from resuport_gui.pages.export.summary import Row
from support.gui.pages import choose_program, open_in_memory, save_as
from support.models import TENSOR, VECTOR, bar_mesh, known_field, study_of
from support.running import datasets, status
from support.solver_elements import study_folder

FIRST = Steps("order", [1])
LAST = Steps("order", ["last"])

STORES_ONE_GROUP = """
RESU = MECA_STATIQUE()
IMPR_RESU(FORMAT='MED', UNITE=80, RESU=_F(RESULTAT=RESU, GROUP_MA='LOWER'))
IMPR_RESU(FORMAT='RESULTAT', UNITE=8, RESU=_F(RESULTAT=RESU, NOM_CHAM='DEPL'))
"""


@pytest.fixture
def beam(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    return wizard


@pytest.fixture
def cases(start, monkeypatch):
    """A wizard on two load cases, DEAD and WIND, each with DEPL and SIGM_ELNO at two steps."""
    mesh = bar_mesh(2)
    steps = [Step(1, time=1.0), Step(2, time=2.0)]
    fields = [
        known_field(mesh, "DEPL", "nodes", VECTOR, steps),
        known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, steps),
    ]
    study = study_of(mesh, *fields)
    results = []
    for name in ("DEAD", "WIND"):
        own = [replace(field, stored_name=f"{name}____{field.name}") for field in fields]
        results.append(replace(study.results[0], name=name, fields=tuple(own)))
    wizard = start(view=False)
    open_in_memory(wizard, replace(study, results=tuple(results)), monkeypatch)
    wizard.state.set_format("vtk", {})
    return wizard


def summary(wizard):
    wizard.settle()
    return {row.title: row.text for row in wizard.go("export").summary.rows}


def losses(wizard):
    wizard.settle()
    return [notice for notice in wizard.state.plan.notices if notice.loss]


def written(wizard):
    contents = {}
    for block in wizard.state.plan.blocks:
        orders = [step.order for step in block.result.steps]
        contents[block.result.name] = ({field.name for field in block.result.fields}, orders)
    return contents


def test_the_summary_calls_computed_only_what_is_written(beam):
    beam.state.edit(Selection(fields=["SIEF_NOEU"], compute=["SIEF_*"]))
    assert summary(beam)["Computed"] == "SIEF_NOEU"


def test_the_summary_gives_the_steps_that_an_envelope_is_taken_over(beam):
    beam.state.edit(Selection(result="BENDING", steps=Steps("order", ["2-4"]), envelope="max"))
    assert summary(beam)["Steps"] == "envelope of 3 steps: order 2, time 0.4 … order 4, time 0.8"


def test_the_view_shows_values_again_after_the_format_page(beam):
    beam.go("format")
    assert not beam.focus.view_settings.by_field
    beam.go("export")
    assert beam.focus.view_settings.by_field


def test_one_click_mends_every_selection_that_shares_a_notice(cases):
    cases.state.edit(Selection(result="DEAD", steps=FIRST))
    cases.state.copy_selection()
    cases.state.edit(Selection(result="DEAD", steps=LAST))
    before = cases.state.choice
    (notice,) = losses(cases)
    cases.click(cases.go("export").notices.remedies[notice])
    assert losses(cases) == []
    cases.state.undo()
    assert cases.state.choice == before


def test_a_shared_notice_lights_up_the_cells_of_every_selection(block):
    first, second = (Selection(fields=["SIGM_ELNO"], region=Region(cells=[n])) for n in (1, 2))
    with open_study(block) as study:
        plan = make_plan(study, [first, second], format="vtk")
    (notice,) = [each for each in plan.notices if each.kind == "averaged"]
    assert notice.cells.tolist() == [0, 1]


def test_a_remedy_for_one_result_leaves_one_selection_and_each_result_its_steps(cases):
    cases.state.set_steps({"DEAD": FIRST, "WIND": LAST})
    cases.settle()
    at_nodes = ("DEPL", "SIGM_NOEU")
    cases.state.apply_remedy(Remedy(label="", selection=1, fields=at_nodes, compute=at_nodes[1:]))
    cases.settle()
    assert len(cases.state.choice.selections) == 1
    assert written(cases) == {"DEAD": ({"DEPL", "SIGM_ELNO"}, [1]), "WIND": (set(at_nodes), [2])}

    (notice,) = losses(cases)
    cases.click(cases.go("export").notices.remedies[notice])
    assert losses(cases) == []
    assert len(cases.state.choice.selections) == 1
    assert written(cases) == {
        "DEAD": ({"DEPL", "SIGM_NOEU", "SIEQ_NOEU"}, [1]),
        "WIND": (set(at_nodes), [2]),
    }


def test_a_remedy_keeps_a_result_that_is_left_out_within_reach(cases):
    cases.state.set_steps({"DEAD": Steps("order", [])})
    (notice,) = losses(cases)
    cases.click(cases.go("export").notices.remedies[notice])
    assert losses(cases) == []
    assert list(written(cases)) == ["WIND"]
    assert [result.name for result in cases.state.results] == ["DEAD", "WIND"]


def test_what_a_call_asks_for_in_vain_stops_a_strict_export_until_it_is_accepted(
    start, block, tmp_path
):
    (tmp_path / "study.comm").write_text(STORES_ONE_GROUP)
    assert status("export", block, "-o", tmp_path / "lower.rmed", "--cell-group", "LOWER") == 0
    wizard = start(view=False)
    wizard.open(tmp_path / "lower.rmed", tmp_path / "study.comm")
    wizard.choose(wizard.pages.source.commands.starts, 1)
    wizard.click(wizard.pages.source.commands.use)
    page = wizard.go("export")
    wizard.click(page.strict)
    (notice,) = losses(wizard)
    assert "LOWER" in notice.message
    assert not wizard.pages.next.isEnabled()
    wizard.window.files.reload()
    assert losses(wizard) == [notice]
    wizard.click(wizard.go("export").notices.remedies[notice])
    assert wizard.pages.next.isEnabled()
    wizard.state.undo()
    assert losses(wizard) == [notice]


def test_using_our_own_command_keeps_the_choices_that_it_cannot_express(beam):
    page = beam.go("export")
    beam.state.edit(Selection(result="BENDING", fields=["DEPL"], envelope="max"))
    beam.settle()
    page.tabs.setCurrentWidget(page.command)
    assert "cannot express an envelope" in page.command.text.toPlainText()
    beam.click(page.command.use)
    assert beam.state.selection.envelope == "max"
    assert "nothing changes" in page.command.remark.text()


def test_a_loss_in_a_pasted_command_stops_a_strict_export(beam):
    page = beam.go("export")
    beam.click(page.strict)
    page.tabs.setCurrentWidget(page.command)
    page.command.text.setPlainText(
        "IMPR_RESU(FORMAT='RESULTAT', RESU=_F(RESULTAT=BENDING, NOM_CHAM=('DEPL', 'VITE')))"
    )
    beam.click(page.command.use)
    assert any("VITE" in notice.message for notice in losses(beam))
    assert not beam.pages.next.isEnabled()


def test_choices_with_a_mistake_do_not_show_the_command_of_earlier_ones(beam):
    page = beam.go("export")
    assert "IMPR_RESU" in page.command.text.toPlainText()
    beam.state.edit(Selection(fields=["NONE"]))
    beam.settle()
    assert page.command.text.toPlainText() == ""


def test_the_summary_shows_an_option_that_filters_values_under_its_selection(plain):
    plain.state.set_format("resultat", {})
    plain.state.copy_selection()
    plain.state.set_format("resultat", {"upper": 1.5})
    plain.settle()
    rows = plain.go("export").summary.rows
    assert [row for row in rows if row.title == "Options"] == [rows[-1]]
    assert rows[-1].text.endswith(": 1.5")


def test_a_bare_name_is_completed_and_another_formats_suffix_is_questioned(wizard):
    page, folder = wizard.go("export"), wizard.state.output.parent
    wizard.type(page.destination.path, "short")
    assert (wizard.state.output, page.destination.remark.text()) == (folder / "short.unv", "")
    wizard.type(page.destination.path, "short.csv")
    assert (
        page.destination.remark.text()
        == "short.csv has the suffix of CSV, but its format is I-DEAS."
    )


def test_a_long_summary_leaves_the_whole_export_page_in_sight(start, sample):
    wizard = start()
    wizard.open(sample)
    wizard.window.resize(1280, 660)
    wizard.state.edit(
        replace(
            wizard.state.selection,
            region=resuport.Region(nodes=["1-999"]),
            restriction=Restriction(cells=["500-900"]),
        )
    )
    page = wizard.go("export")
    wizard.type(page.destination.path, "doubtful.csv")
    assert page.size() == page.parent().size()
    assert page.summary.rows[-2:] == [
        Row("Cut down to", "cells 500-900"),
        Row("Values only on", "nodes 1-999"),
    ]


def test_the_summary_names_the_steps_and_the_part(wizard):
    wizard.click(wizard.go("steps").last)
    wizard.tick(wizard.go("region").groups.view, "LOWER")
    assert wizard.go("export").summary.rows[-2:] == [
        Row("Steps", "order 3, time 0.3"),
        Row("Cut down to", "LOWER"),
    ]


def test_the_copied_command_line_runs_and_a_pasted_command_is_taken(wizard, tmp_path):
    page = wizard.go("export")
    page.tabs.setCurrentIndex(2)
    assert "RESULTAT=RESU" in page.command.text.toPlainText()
    page.command.text.setPlainText(
        "IMPR_RESU(FORMAT='IDEAS', VERSION=4, RESU=_F(RESULTAT=RESU, NOM_CHAM='DEPL', INST=0.2))"
    )
    wizard.click(page.command.use)
    wizard.type(page.destination.path, str(tmp_path / "a b.unv"))
    page.copy.menu().actions()[0].trigger()
    assert status(*shlex.split(QApplication.clipboard().text())[1:]) == 0
    assert [number for number, _ in datasets(tmp_path / "a b.unv")] == [151, 55]
    page.command.text.setPlainText("IMPR_RESU(RESU=_F(RESULTAT=RESU, INST=t))")
    wizard.click(page.command.use)
    assert "t is not defined" in page.command.remark.text()


def test_a_saved_recipe_reopens_with_its_program_and_the_notices_of_its_call(beam, tmp_path):
    page = beam.go("export")
    page.tabs.setCurrentWidget(page.command)
    page.command.text.setPlainText(
        "IMPR_RESU(FORMAT='RESULTAT', RESU=_F(RESULTAT=BENDING, NOM_CHAM=('DEPL', 'VITE')))"
    )
    beam.click(page.command.use)
    choose_program(beam, "paraview")
    before = beam.state.recipe
    messages = [notice.message for notice in beam.state.choice.call_notices]
    assert messages
    beam.click(beam.go("export").save)
    save_as(beam, tmp_path / "mine.toml")
    choose_program(beam, "openfoam")
    beam.open(tmp_path / "mine.toml")
    assert beam.pages.buttons["format"].synopsis == "ParaView · VTK"
    assert replace(beam.state.recipe, sources=before.sources) == before
    assert set(messages) <= {notice.message for notice in beam.state.plan.notices}


def test_a_solid_with_a_shell_skin_has_few_lines_of_notices_which_open(start, tmp_path):
    wizard = start(view=False, newcomer=True)
    wizard.open(study_folder("3D_DKT_SKIN", tmp_path) / "result.rmed")
    notices = wizard.go("export").notices
    assert len(notices.groups) <= 4 < len(wizard.state.plan.notices)

    def shown():
        return " ".join(each.text() for each in notices.widget().findChildren(QLabel))

    assert "is computed from" not in shown()
    for kind in list(notices.openers):
        wizard.click(notices.openers[kind])
    assert all(notice.message in shown() for notice in wizard.state.plan.notices)
