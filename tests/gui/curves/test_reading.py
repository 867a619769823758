import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtTest import QTest

from resuport import Region
from resuport_gui.curves import reading
from resuport_gui.state import state as state_module
from support.curves import SWING, history
from support.gui.pages import open_in_memory, whole_curves
from support.gui.wizard import LEFT, wait_until


@pytest.fixture
def held(start, monkeypatch):
    """Curves that wait at their fourth step until `go_on` is set. `read` lists what was read."""
    monkeypatch.setattr(reading, "SECONDS_AT_A_TIME", 0)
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


def test_curves_fill_in_and_the_peak_waits_for_the_last_step(held):
    panel = held.pages.steps.curves
    np.testing.assert_array_equal(panel.plot.chart.lines[0].values[:4], [0, 16, 40, np.nan])
    assert (panel.status.full, panel.save.isEnabled()) == ("Reading step 3 of 10…", False)
    QTest.mouseClick(panel.peak, LEFT)
    assert held.focus.view_settings.step == 9
    held.go_on.set()
    whole_curves(held)
    assert held.focus.view_settings.step == 5


def test_another_choice_cancels_the_curves(held):
    held.state.edit(replace(held.state.selection, region=Region(nodes=[2])))
    assert held.pages.steps.curves.plot.chart.lines == ()
    held.go_on.set()
    assert whole_curves(held)["node 2"].tolist() == [2 * factor for factor in SWING]
    assert held.read == [10, 20, 30, 40, *range(10, 101, 10)]


def test_curves_give_way_to_the_planner_and_ticks_do_not_restart_them(held, monkeypatch):
    planning = threading.Event()
    plan_outcomes = state_module.plan_outcomes
    monkeypatch.setattr(
        state_module, "plan_outcomes", lambda *all: planning.wait(30) and plan_outcomes(*all)
    )
    QTest.mouseClick(held.pages.steps.last, LEFT)
    held.go_on.set()
    panel = held.pages.steps.curves
    wait_until(lambda: panel.status.full == "Reading step 4 of 10…")
    QTest.qWait(80)
    assert held.read == [10, 20, 30, 40]
    planning.set()
    whole_curves(held)
    assert held.read == list(range(10, 101, 10))
