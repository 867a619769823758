import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import Qt

from resuport import Steps
from resuport_gui.curves.chart import COLOURS
from support.curves import colours_of, history, written_orders
from support.gui.pages import click_curve, drag_curve, open_in_memory, whole_curves


def test_the_plotting_library_is_not_loaded_with_the_window():
    code = "import sys, resuport_gui.shell.window; sys.exit('pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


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


@pytest.mark.parametrize("size", [2e307, 1e-300, 0])
def test_values_of_any_size_can_be_drawn_and_clicked(start, monkeypatch, size):
    wizard = start(view=False)
    open_in_memory(wizard, history([size, -size, np.nan, size / 2]), monkeypatch)
    wizard.go("steps")
    assert whole_curves(wizard)["Maximum"][0] == 8 * size
    picture = wizard.pages.steps.curves.plot.graph.grab().toImage()
    assert COLOURS[1] in colours_of(picture)
    click_curve(wizard, 1)
    assert wizard.focus.view_settings.step == 1
