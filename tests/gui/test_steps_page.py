"""Steps of each result, envelopes and curves, chosen with the mouse."""

import shutil
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from resuport import Region, Result, Step, Steps
from resuport.frontend.offers import StepAxis
from resuport.model.field import patch_of
from resuport_gui.curves import tracing
from resuport_gui.curves.chart import COLOURS, Chart, Line, table_text
from resuport_gui.pages.steps.spelling import by_order, by_variable, ticked_ranks
from resuport_gui.state import state as state_module
from resuport_gui.state.look import Probe
from support.models import bar_mesh, known_field, study_of
from support.pages import click_curve, drag_curve, open_in_memory, pick, whole_curves
from support.wizard import LEFT, wait_until

SWING = [0, 2, 5, 3, -1, -8, -4, 1, 6, 2]


def history(factors, on_read=lambda step: None):
    """TEMP at node n, from 1 to 8, is n times the step's factor."""
    mesh = bar_mesh(1)
    steps = [Step(10 * (rank + 1), time=rank / 1000) for rank in range(len(factors))]
    nodes = np.arange(8)

    def patches(step):
        values = (nodes + 1.0).reshape(8, 1, 1, 1) * factors[step.order // 10 - 1]
        patch = patch_of(None, nodes, values)
        return (patch.mapped(lambda read: (on_read(step), read)[1]),)

    field = replace(known_field(mesh, "TEMP", "nodes", ["TEMP"], steps), patches=patches)
    return study_of(mesh, field)


@pytest.fixture
def swing(start, monkeypatch):
    wizard = start(view=False)
    open_in_memory(wizard, history(SWING), monkeypatch)
    wizard.go("steps")
    whole_curves(wizard)
    return wizard


def written_orders(wizard):
    blocks = wizard.state.plan.blocks
    return {block.result.name: [step.order for step in block.result.steps] for block in blocks}


def test_each_result_has_its_own_steps(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    page = wizard.go("steps")
    wizard.click(page.last)
    pick(wizard, page.result, "MODES")
    wizard.tick(page.table.view, "2")
    assert written_orders(wizard) == {"BENDING": [5], "MODES": [1, 3, 4, 5, 6]}
    wizard.click(page.same)
    assert written_orders(wizard) == {"BENDING": [1, 3, 4, 5], "MODES": [1, 3, 4, 5, 6]}
    wizard.click(page.table.none)
    assert list(written_orders(wizard)) == ["BENDING"]
    assert page.result.currentText() == "MODES (left out)"


def test_shared_steps_that_one_result_lacks_are_no_mistake_once_they_part(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    wizard.state.edit(replace(wizard.state.selection, steps=Steps("time", [0.4])))
    wizard.tick(wizard.go("steps").table.view, "3")
    assert written_orders(wizard) == {"BENDING": [2, 3]}


def test_an_envelope_is_taken_over_the_ticked_steps(swing):
    drag_curve(swing, 1, 6)
    pick(swing, swing.pages.steps.envelope, "Envelope: the value of greatest size, with its sign")
    values = {each.name: each.dense(each.steps[0], 8)[1, 0] for each in swing.state.plan.fields}
    assert values == {"TEMP": -16, "TEMP_ORDRE": 60}
    pick(swing, swing.pages.steps.envelope, "Envelope: the maximum over the ticked steps")
    values = {each.name: each.dense(each.steps[0], 8)[1, 0] for each in swing.state.plan.fields}
    assert values == {"TEMP": 10, "TEMP_ORDRE": 30}


def test_under_an_envelope_the_curves_are_those_of_the_component_in_the_view(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    page = wizard.go("steps")
    pick(wizard, page.envelope, "Envelope: the maximum over the ticked steps")
    whole_curves(wizard)
    wizard.click(page.curves.peak)
    assert (page.curves.title.full, wizard.focus.look.quantity) == ("DEPL · DX [m]", "DX")
    # Half the height of the beam, times the slope at its tip: P L^2 / 2 E I.
    assert page.curves.status.full.startswith("Peak: -690.185e-6 ")


def test_a_single_step_has_no_curves_and_no_envelope(start, monkeypatch):
    wizard = start(view=False)
    open_in_memory(wizard, history([1]), monkeypatch)
    page = wizard.go("steps")
    assert (page.curves.isVisible(), page.envelope.isVisible()) == (False, False)
    assert page.curves.plot is None


def test_the_plotting_library_is_not_loaded_with_the_window():
    code = "import sys, resuport_gui.shell.window; sys.exit('pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_curves_show_the_extremes_then_the_picked_nodes(swing):
    lines = whole_curves(swing)
    assert lines["Maximum"].tolist() == [max(factor, 8 * factor) for factor in SWING]
    assert lines["Minimum"].tolist() == [min(factor, 8 * factor) for factor in SWING]
    swing.state.edit(replace(swing.state.selection, region=Region(nodes=[2, 7])))
    assert list(whole_curves(swing)) == ["node 2", "node 7"]
    swing.focus.probe(Probe(node=2, cell=0))
    assert whole_curves(swing)["node 3"].tolist() == [3 * factor for factor in SWING]
    swing.click(swing.pages.steps.curves.unpick)
    assert list(whole_curves(swing)) == ["node 2", "node 7"]


def test_clicks_on_the_model_plot_its_nodes_and_change_no_choice(wizard):
    wizard.select(wizard.go("fields").tree, "DX", "DEPL")
    wizard.go("steps")
    view = wizard.preview.canvas.widget
    wizard.click(view, wizard.pixel((0.9, 1.1, 3)))
    wizard.click(view, wizard.pixel((2.1, 1.1, 3)), Qt.KeyboardModifier.ShiftModifier)
    lines = whole_curves(wizard)
    np.testing.assert_allclose(lines["node 54"], 318 * np.array([1.1, 1.2, 1.3]))
    np.testing.assert_allclose(lines["node 55"], 319 * np.array([1.1, 1.2, 1.3]))
    assert not wizard.state.can_undo


def test_a_click_goes_to_a_step_and_a_drag_ticks_a_range(swing):
    page = swing.pages.steps
    click_curve(swing, 3)
    assert (swing.focus.shown.step.order, page.table.view.currentIndex().row()) == (40, 3)
    assert swing.state.selection.steps is None
    drag_curve(swing, 4, 1)
    assert swing.state.selection.steps == Steps("order", ["20-50"])
    drag_curve(swing, 7, 8, Qt.KeyboardModifier.ShiftModifier)
    assert written_orders(swing) == {"RESU": [20, 30, 40, 50, 80, 90]}
    swing.state.undo()
    assert page.table.model.ticked == {1, 2, 3, 4}


def test_one_button_finds_the_step_of_the_peak(swing):
    panel = swing.pages.steps.curves
    swing.click(panel.peak)
    assert swing.focus.look.step == 5
    assert panel.status.full == "Peak: -64 at node 8, order 60, time 0.005."


@pytest.mark.parametrize("size", [2e307, 1e-300, 0])
def test_values_of_any_size_can_be_drawn_and_clicked(start, monkeypatch, size):
    wizard = start(view=False)
    open_in_memory(wizard, history([size, -size, np.nan, size / 2]), monkeypatch)
    wizard.go("steps")
    assert whole_curves(wizard)["Maximum"][0] == 8 * size
    picture = wizard.pages.steps.curves.plot.graph.grab().toImage()
    assert COLOURS[1] in colours_of(picture)
    click_curve(wizard, 1)
    assert wizard.focus.look.step == 1


@pytest.fixture
def held(start, monkeypatch):
    """Curves that wait at their fourth step until `go_on` is set. `read` lists what was read."""
    monkeypatch.setattr(tracing, "SECONDS_AT_A_TIME", 0)
    wizard = start(view=False)
    wizard.go_on = threading.Event()
    wizard.read = []
    waiting = threading.Event()

    def on_read(step):
        assert threading.current_thread() is not threading.main_thread()
        wizard.read.append(step.order)
        if step.order == 40:
            waiting.set()
            wizard.go_on.wait(30)

    open_in_memory(wizard, history(SWING, on_read), monkeypatch)
    assert wizard.read == []
    QTest.mouseClick(wizard.pages.buttons["steps"], LEFT)
    wait_until(waiting.is_set)
    yield wizard
    wizard.go_on.set()


@pytest.fixture(autouse=True)
def _no_sizing(monkeypatch):
    monkeypatch.setattr(state_module, "estimate_size", lambda plan: 0)


def test_curves_fill_in_and_the_peak_waits_for_the_last_step(held):
    panel = held.pages.steps.curves
    np.testing.assert_array_equal(panel.plot.chart.lines[0].values[:4], [0, 16, 40, np.nan])
    assert (panel.status.full, panel.save.isEnabled()) == ("Reading step 3 of 10…", False)
    QTest.mouseClick(panel.peak, LEFT)
    assert held.focus.look.step == 9
    held.go_on.set()
    whole_curves(held)
    assert held.focus.look.step == 5


def test_another_choice_cancels_the_curves(held):
    held.state.edit(replace(held.state.selection, region=Region(nodes=[2])))
    assert held.pages.steps.curves.plot.chart.lines == ()
    held.go_on.set()
    assert whole_curves(held)["node 2"].tolist() == [2 * factor for factor in SWING]
    assert held.read == [10, 20, 30, 40, *range(10, 101, 10)]


def test_curves_give_way_to_the_planner_and_ticks_do_not_restart_them(held, monkeypatch):
    planning = threading.Event()
    work_out = state_module.work_out
    monkeypatch.setattr(state_module, "work_out", lambda *all: planning.wait(30) and work_out(*all))
    QTest.mouseClick(held.pages.steps.last, LEFT)
    held.go_on.set()
    panel = held.pages.steps.curves
    wait_until(lambda: panel.status.full == "Reading step 4 of 10…")
    QTest.qWait(80)
    assert held.read == [10, 20, 30, 40]
    planning.set()
    whole_curves(held)
    assert held.read == list(range(10, 101, 10))


def colours_of(image):
    pixels = image.convertToFormat(QImage.Format.Format_RGB32)
    return {f"#{each & 0xFFFFFF:06x}" for each in np.unique(np.frombuffer(pixels.bits(), "u4"))}


def save_as(wizard, path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    wizard.click(wizard.pages.steps.curves.save)
    (dialog,) = [each for each in wizard.window.findChildren(QFileDialog) if each.isVisible()]
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    wizard.settle()


def test_a_picture_is_saved_but_never_over_a_source_nor_unasked(start, block, tmp_path):
    source = shutil.copyfile(block, tmp_path / "run.png")
    wizard = start(view=False)
    wizard.open(source)
    wizard.go("steps")
    whole_curves(wizard)
    (tmp_path / "link.png").symlink_to(source)
    save_as(wizard, tmp_path / "link.png")
    assert "is an input" in wizard.answer("OK")
    assert source.read_bytes() == block.read_bytes()

    picture = tmp_path / "curves.png"
    picture.write_text("earlier")
    save_as(wizard, tmp_path / "curves")
    assert "already exists" in wizard.answer("Cancel")
    assert picture.read_text() == "earlier"
    save_as(wizard, picture)
    wizard.answer("Replace")
    assert {"#ffffff", *COLOURS[:2]} <= colours_of(QImage(picture))


def test_a_picture_has_long_numbers_on_its_axis(start, monkeypatch, tmp_path):
    wizard = start(view=False)
    open_in_memory(wizard, history([-1.1e8, -1.3e8]), monkeypatch)
    wizard.go("steps")
    whole_curves(wizard)
    save_as(wizard, tmp_path / "curves.png")
    image = QImage(tmp_path / "curves.png").convertToFormat(QImage.Format.Format_Grayscale8)
    margin = np.frombuffer(image.bits(), "u1").reshape(image.height(), -1)[130:, :70]
    has_ink = (margin < 128).any(axis=1)
    assert np.count_nonzero(has_ink[1:] & ~has_ink[:-1]) >= 3


def test_the_fullest_steps_page_fits_a_small_screen(start, sample):
    wizard = start("fr", view=False)
    wizard.open(sample)
    wizard.window.resize(1280, 660)
    page = wizard.go("steps")
    pick(wizard, page.typing.by, "Instant")
    wizard.type(page.typing.values, "0,25")
    whole_curves(wizard)
    assert page.remarks["steps"].isVisible()
    assert page.size() == page.parent().size()


def test_closely_spaced_times_keep_their_ticks_and_long_orders_their_digits(start, monkeypatch):
    wizard = start(view=False)
    open_in_memory(wizard, history([1] * 2000), monkeypatch)
    page = wizard.go("steps")
    wizard.type(page.typing.values, "15000-17000")
    pick(wizard, page.typing.by, "Time")
    assert page.typing.values.text() == "1.499..1.699"
    assert written_orders(wizard) == {"RESU": list(range(15000, 17001, 10))}
    view = page.table.view
    assert view.columnWidth(0) >= view.sizeHintForIndex(page.table.model.index(1999, 0)).width()


@given(st.lists(st.integers(0, 2), min_size=1, max_size=24), st.data())
def test_any_ticks_are_spelt_so_that_they_read_back(gaps, data):
    orders = np.cumsum(gaps).tolist()
    steps = [
        Step(order, iteration=rank, time=1 + order / 3e4, case=f"C{rank % 5}")
        for rank, order in enumerate(orders)
    ]
    result = Result("RESU", "MESH", "transient", tuple(steps), ())
    ranks = data.draw(st.sets(st.sampled_from(range(len(steps)))))
    assert ticked_ranks(result, by_order(result, ranks)) == ranks
    for by in ("time", "case"):
        assert ticked_ranks(result, by_variable(result, ranks, by)) == ranks


def test_evenly_spaced_ticks_are_one_range():
    result = Result("RESU", "MESH", "static", tuple(Step(3 * rank) for rank in range(100)), ())
    assert by_order(result, range(1, 100, 2)) == Steps("order", ["3-297/2"])


def test_the_curves_are_copied_as_a_table(swing):
    swing.focus.probe(Probe(2, None))
    whole_curves(swing)
    swing.click(swing.pages.steps.curves.copy)
    point = QLocale.system().decimalPoint()
    lines = QApplication.clipboard().text().replace(point, ".").splitlines()
    headings, *rows = [line.split("\t") for line in lines]
    assert headings[0] == "Time"
    assert headings[1].startswith(f"node {swing.state.entry.mesh.node_labels[2]}: TEMP")
    expected = [[rank / 1000, 3 * factor] for rank, factor in enumerate(SWING)]
    assert np.array(rows, float).tolist() == expected


def test_a_copied_table_has_blank_gaps_decimal_commas_and_both_lines_of_a_cell():
    lines = (
        Line("cell 7", "red", np.array([1 / 3, np.nan])),
        Line("", "red", np.array([-2.5, np.nan]), dashed=True),
    )
    chart = Chart("SIXX", "Time", StepAxis("time", np.array([0.5, 1.5])), lines)
    assert table_text(chart, ",").splitlines() == [
        "Time\tcell 7, greatest: SIXX\tcell 7, least: SIXX",
        "0,5\t0,3333333333333333\t-2,5",
        "1,5\t\t",
    ]
