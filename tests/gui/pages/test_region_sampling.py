"""Paths, walls, totals and other meshes, chosen with the mouse and the keys.

The block's fields are linear in space, so the expected values come from `known`. The disc has the
solver's own answers.
"""

import json
import shutil

import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from resuport import Selection, open_study
from resuport.frontend.samples import points_of
from resuport_gui.preview.scene import colours
from resuport_gui.widgets.pictures import save_picture
from support.gui.pages import save_as
from support.gui.sampling import click_model, sampling_tab, type_points
from support.gui.viewing import choose, hue_gap
from support.med.files import write_block
from support.models import known
from support.solver_answers import answers_folder


@pytest.fixture
def paints_every_frame():
    return False


@pytest.fixture
def disc(tmp_path):
    return answers_folder("disc", tmp_path)


def answer_to(folder, name):
    questions = json.loads((folder / "answers.json").read_text())
    return next(each for each in questions if each["id"] == name)


def copied_rows(wizard, tab):
    wizard.click(tab.report.copy)
    text = QApplication.clipboard().text().replace(QLocale.system().decimalPoint(), ".")
    return [line.split("\t") for line in text.splitlines()]


def summary(wizard):
    return {row.title: row.text for row in wizard.go("export").summary.rows}


def test_two_clicks_give_a_path_that_is_drawn_plotted_and_copied(wizard):
    tab = sampling_tab(wizard, "path")
    wizard.preview.canvas.look_from((0, 0, 1))
    click_model(wizard, (2.9, 0.1, 3))
    QTest.keyClick(wizard.preview.canvas.widget, Qt.Key.Key_Escape)
    click_model(wizard, (0.1, 0.1, 3))
    assert wizard.state.selection.path is None
    assert wizard.preview.scene.sample_marks[0].is_unfinished
    click_model(wizard, (2.9, 1.9, 3))

    assert wizard.state.selection.path == "0:0:3:3:2:3"
    (mark,) = wizard.preview.scene.sample_marks
    assert mark.points.tolist() == [[0, 0, 3], [3, 2, 3]]
    expected = known(np.linspace((0, 0, 3), (3, 2, 3), 101), 3, 0.3)
    chart = tab.report.plot.chart
    assert [line.name for line in chart.lines] == ["DX", "DY", "DZ"]
    assert chart.axis.values[-1] == pytest.approx(13**0.5)
    assert np.column_stack([line.values for line in chart.lines]) == pytest.approx(expected)
    _, headings, *rows = copied_rows(wizard, tab)
    assert headings == ["distance", "x", "y", "z", "DX", "DY", "DZ"]
    assert np.array(rows, float)[:, 4:] == pytest.approx(expected)

    direction = wizard.preview.canvas.towards_eye
    assert summary(wizard)["Path"] == "101 points, from (0; 0; 3) to (3; 2; 3)"
    assert wizard.preview.canvas.towards_eye == pytest.approx(direction)
    written = wizard.preview.scene.colouring
    rank = written.shown.field.components.index(written.quantity.key)
    assert written.scalars.drawn == pytest.approx(expected[:, rank])
    wizard.window.menus.undo.trigger()
    wizard.settle()
    assert wizard.state.selection == Selection()
    assert wizard.preview.scene.sample_marks == ()


def test_one_click_crosses_a_wall_along_the_normal_of_the_clicked_face(wizard):
    tab = sampling_tab(wizard, "wall")
    # The node is on an edge, so only the face tells the direction.
    for direction, clicked, path in [
        ((0, 0, 1), (0.9, 0.1, 3), "1:0:3:1:0:0"),
        ((0, -1, 0), (0.9, 0, 2.9), "1:0:3:1:3:3"),
    ]:
        wizard.preview.canvas.look_from(direction)
        click_model(wizard, clicked)
        assert wizard.state.selection.path == path
    assert [field.name for field in wizard.state.plan.fields] == ["SIGM_NOEU_LIN"]

    wizard.choose(tab.report.quantity, "SIYY")
    stress, membrane, linear = (line.values for line in tab.report.plot.chart.lines)
    expected = known(np.linspace((1, 0, 3), (1, 3, 3), 101), 6, 0.3)[:, 1]
    assert stress == pytest.approx(expected)
    assert linear == pytest.approx(expected)
    assert membrane == pytest.approx(np.full(101, expected.mean()))
    assert wizard.preview.scene.colouring.quantity.key == "SIYY"
    assert wizard.preview.view_bar.colours.currentText() == "SIGM_NOEU"

    wizard.click(tab.kinds[None])
    assert wizard.state.selection == Selection()


def test_a_typed_wall_shows_the_numbers_of_its_file_and_reopens_from_a_recipe(start, disc):
    wizard = start(view=False)
    wizard.open(disc / "result.rmed")
    question = answer_to(disc, "Q16")
    tab = sampling_tab(wizard, "wall")
    type_points(wizard, tab.path.ends, *question["start"], "", *question["end"], "")
    tab.path.count.setValue(question["count"])
    wizard.settle()
    assert points_of(wizard.state.selection)[1] == (*question["end"], 0)

    wizard.choose(tab.report.quantity, "SIXX")
    _, membrane, _ = tab.report.plot.chart.lines
    assert membrane.values[0] == pytest.approx(question["answer"]["MOMENT_0"][-1][0], rel=1e-4)
    (field,) = wizard.state.plan.fields
    first, last = field.dense(field.steps[-1], 2)
    _, headings, tresca, mises, *_ = copied_rows(wizard, tab)
    assert headings == ["", "Pm", "Pb", "Pm + Pb, A", "Pm + Pb, B"]
    assert list(map(float, tresca[1:])) == [*first[:3], last[2]]
    assert list(map(float, mises[1:])) == [*first[3:6], last[5]]
    wizard.choose(tab.report.quantity, " Tresca")
    _, membrane, linear = tab.report.plot.chart.lines
    assert [membrane.values[0], *linear.values[[0, -1]]] == pytest.approx(
        [first[0], first[2], last[2]]
    )

    choose(wizard, envelope="max")
    greatest = max(field.dense(step, 2)[0, 2] for step in field.steps)
    assert tab.report.report.table.values[0, 2] == greatest
    assert not tab.report.plot.isVisible()

    saved = wizard.state.selection
    wizard.window.close()
    assert "not saved" in wizard.answer("Cancel")
    wizard.window.files.ask_to_save_recipe()
    save_as(wizard, disc / "wall.toml")
    wizard.open(disc / "result.rmed")
    assert tab.kinds[None].isChecked()
    assert tab.report.report is None
    wizard.open(disc / "wall.toml")
    assert wizard.state.selection == saved
    assert sampling_tab(wizard).kinds["wall"].isChecked()
    assert tab.report.report.table.values[0, 2] == greatest


def test_mistakes_show_beside_the_path_and_leave_no_old_numbers(plain):
    tab = sampling_tab(plain, "wall")
    type_points(plain, tab.path.ends, 1, 1, 0, 1, 1, 3)
    assert tab.report.table.isVisible()
    type_points(plain, tab.path.ends, "one")
    assert tab.path.ends.remark.text() == "Start A X must be a number."
    type_points(plain, tab.path.ends, 1, 1, -2)
    assert "leaves the material" in plain.pages.region.remarks["linearise"].text()
    assert not tab.report.table.isVisible()

    plain.click(tab.kinds["path"])
    assert np.isnan(tab.report.plot.chart.lines[0].values[:30]).all()
    assert "get no value" in plain.pages.region.notices.groups[0].notices[0].message
    plain.click(tab.kinds["total"])
    assert "no reactions" in tab.purpose.text()
    assert plain.state.selection == Selection()


def test_a_total_is_an_arrow_and_a_history_and_each_support_is_a_selection(start, disc):
    wizard = start()
    wizard.open(disc / "result.rmed")
    question = answer_to(disc, "Q01")
    forces, moments = (np.array(question["answer"][key]) for key in ("force", "moment"))
    tab = sampling_tab(wizard, "total")
    wizard.choose(tab.total.over, tab.total.over.itemData(tab.total.over.findText("N_SEAT")))
    mesh = wizard.state.entry.mesh
    seat = mesh.coordinates[mesh.node_groups["N_SEAT"]]
    assert points_of(wizard.state.selection)[0] == pytest.approx((seat[0] + seat.max(axis=0)) / 2)
    type_points(wizard, tab.total.point, *question["point"])

    chart = tab.report.plot.chart
    assert np.column_stack([line.values for line in chart.lines]) == pytest.approx(forces, abs=1e-6)
    for rank in (0, 2):
        wizard.click(tab.report.plot.graph.viewport(), tab.report.plot.pixel_of(rank))
        force, moment = wizard.preview.scene.sample_marks[0].arrows
        assert force.direction * force.size == pytest.approx(forces[rank], abs=1e-6)
        assert moment.direction * moment.size == pytest.approx(moments[rank], abs=1e-4)
        assert tab.report.report.table.values[1] == pytest.approx(moments[rank], abs=1e-4)
    picture = wizard.preview.viewport.picture()
    on_arrow = wizard.pixel((*question["point"], 0))
    on_arrow.setY(on_arrow.y() + 30)
    assert hue_gap(picture.pixelColor(on_arrow * picture.devicePixelRatio()), colours.ARROWS) < 0.02

    wizard.click(tab.report.another)
    wizard.choose(tab.total.over, tab.total.over.itemData(tab.total.over.findText("N_EDGE")))
    click_model(wizard, (149.5, 0.5, 0))
    first, second = (each.common for each in wizard.state.choice.selections)
    assert (first.total, second.total) == ("20:10:0", "150:0:0")
    assert [mark.is_current for mark in wizard.preview.scene.sample_marks] == [False, True]
    assert wizard.state.plan is None
    wizard.click(tab.to_table)
    assert len(wizard.state.plan.meshes) == 2
    assert not tab.to_table.isVisible()


def test_another_mesh_shows_over_a_ghost_and_is_never_overwritten(wizard, tmp_path):
    target = write_block(tmp_path / "target.med", edge=4, times=())
    content = target.read_bytes()
    tab = sampling_tab(wizard, "onto")
    wizard.click(tab.target.browse)
    save_as(wizard, target)

    assert "61 of the 125 nodes" in tab.target.counts.text()
    for page in ("region", "export"):
        wizard.go(page)
        scene = wizard.preview.scene
        points = scene.mesh.coordinates
        is_outside = points.max(axis=1) == 4
        assert (
            scene.layers["highlight"].surface.nodes.tolist() == np.flatnonzero(is_outside).tolist()
        )
        assert np.ptp(scene.layers["source"].points, axis=0).tolist() == [3, 3, 3]
        assert scene.colouring.shown.field.name == "DEPL"
    rank = ("DX", "DY", "DZ").index(scene.colouring.quantity.key)
    expected = known(points[~is_outside], 3, 0.3)[:, rank]
    assert scene.colouring.scalars.drawn[~is_outside] == pytest.approx(expected)

    wizard.state.set_format("med", {})
    wizard.type(wizard.pages.export.destination.path, str(target))
    assert not wizard.pages.next.isEnabled()
    save_picture(wizard.window, wizard.state, wizard.window.grab().toImage(), target, force=True)
    assert "target.med" in wizard.answer("OK")
    assert target.read_bytes() == content

    wizard.window.files.ask_to_save_recipe()
    save_as(wizard, tmp_path / "onto.toml")
    wizard.open(*wizard.state.study.paths)
    assert target not in wizard.state.inputs
    wizard.open(tmp_path / "onto.toml")
    assert target in wizard.state.inputs
    wizard.export(tmp_path / "mapped.med")
    with open_study(tmp_path / "mapped.med") as mapped:
        assert mapped.meshes[0].mesh.node_count == 125


@pytest.mark.parametrize("kind", ["path", "wall", "total"])
def test_the_fields_still_suit_after_another_program_and_another_file(start, disc, kind):
    wizard = start(view=False, newcomer=True)
    wizard.open(disc / "result.rmed")
    tab = sampling_tab(wizard, kind)
    if kind != "total":
        type_points(wizard, tab.path.ends, 75, 0, "", 75, 18)
    names = {field.name for field in wizard.state.plan.fields}
    for program in ("A spreadsheet, pandas", "ParaView"):
        wizard.select(wizard.go("format").programs, program)
        assert wizard.state.outcome.mistake is None
    wizard.window.files.open(
        [shutil.copy(disc / "result.rmed", disc / "next.rmed")], keep_choice=True
    )
    wizard.settle()
    assert {field.name for field in wizard.state.plan.fields} == names
    assert sampling_tab(wizard).report.report.sampled.field.name in names
