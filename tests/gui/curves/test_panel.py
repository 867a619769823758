from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from resuport import Region
from resuport_gui.state.view_settings import Probe
from support.curves import SWING
from support.gui.pages import pick, whole_curves


def test_under_an_envelope_the_curves_are_those_of_the_component_in_the_view(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    page = wizard.go("steps")
    pick(wizard, page.envelope, "Envelope: the maximum over the ticked steps")
    whole_curves(wizard)
    wizard.click(page.curves.peak)
    assert (page.curves.title.full, wizard.focus.view_settings.quantity) == ("DEPL · DX [m]", "DX")
    # Half the height of the beam, times the slope at its tip: P L^2 / 2 E I.
    assert page.curves.status.full.startswith("Peak: -690.185e-6 ")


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


def test_one_button_finds_the_step_of_the_peak(swing):
    panel = swing.pages.steps.curves
    swing.click(panel.peak)
    assert swing.focus.view_settings.step == 5
    assert panel.status.full == "Peak: -64 at node 8, order 60, time 0.005."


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
