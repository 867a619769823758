from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resuport import Result, Step, Steps
from resuport_gui.pages.steps.step_values import by_order, by_variable, ticked_ranks
from resuport_gui.state import state as state_module
from support.curves import SWING, history, written_orders
from support.gui.pages import drag_curve, open_in_memory, pick, whole_curves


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


@pytest.fixture(autouse=True)
def _no_sizing(monkeypatch):
    monkeypatch.setattr(state_module, "estimate_size", lambda plan: 0)


def test_shared_steps_that_one_result_lacks_are_no_mistake_once_they_part(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    wizard.state.edit(replace(wizard.state.selection, steps=Steps("time", [0.4])))
    wizard.tick(wizard.go("steps").table.view, "3")
    assert written_orders(wizard) == {"BENDING": [2, 3]}


@pytest.fixture
def swing(start, monkeypatch):
    wizard = start(view=False)
    open_in_memory(wizard, history(SWING), monkeypatch)
    wizard.go("steps")
    whole_curves(wizard)
    return wizard


def test_an_envelope_is_taken_over_the_ticked_steps(swing):
    drag_curve(swing, 1, 6)
    pick(swing, swing.pages.steps.envelope, "Envelope: the largest magnitude, with its sign")
    values = {each.name: each.dense(each.steps[0], 8)[1, 0] for each in swing.state.plan.fields}
    assert values == {"TEMP": -16, "TEMP_ORDRE": 60}
    pick(swing, swing.pages.steps.envelope, "Envelope: the maximum over the ticked steps")
    values = {each.name: each.dense(each.steps[0], 8)[1, 0] for each in swing.state.plan.fields}
    assert values == {"TEMP": 10, "TEMP_ORDRE": 30}


def test_a_single_step_has_no_curves_and_no_envelope(start, monkeypatch):
    wizard = start(view=False)
    open_in_memory(wizard, history([1]), monkeypatch)
    page = wizard.go("steps")
    assert (page.curves.isVisible(), page.envelope.isVisible()) == (False, False)
    assert page.curves.plot is None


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
