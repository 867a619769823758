"""Opening and planning in the background: late results, slow jobs and errors."""

import shutil
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QApplication

from resuport import Restriction, Selection, open_study
from resuport_gui.state import source as source_module
from resuport_gui.state import state as state_module
from resuport_gui.state.jobs import jobs_left
from support.gui.wizard import wait_until
from support.models import study_of, zoo_mesh


def test_a_late_result_of_an_earlier_choice_never_wins(wizard, monkeypatch):
    plan_outcomes, release, seen = state_module.plan_outcomes, threading.Event(), []
    monkeypatch.setattr(
        state_module, "plan_outcomes", lambda *given: release.wait(30) and plan_outcomes(*given)
    )
    wizard.state.planned.connect(lambda: seen.append(wizard.state.plan.mesh.cell_count))
    wizard.state.edit(replace(wizard.state.selection, restriction=Restriction(cell_groups="LOWER")))
    wizard.state.edit(replace(wizard.state.selection, restriction=Restriction(cell_groups="UPPER")))
    QApplication.processEvents()
    assert wizard.state.plan is None
    release.set()
    wizard.settle()
    assert seen == [18]


def test_an_unexpected_exception_is_a_dialog_and_the_choices_survive(wizard, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(state_module, "estimate_size", lambda _: 1 / 0)
        wizard.tick(wizard.go("region").groups.view, "LOWER")
    wizard.answer("Copy the details")
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert wizard.state.plan.mesh.cell_count == 9


def test_an_unexpected_error_in_planning_ends_the_wait(wizard, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(state_module, "plan_outcomes", lambda *_: 1 / 0)
        wizard.tick(wizard.go("region").groups.view, "LOWER")
    assert "ZeroDivisionError" in wizard.answer("Close")
    assert wizard.window.status.full.startswith("These choices could not be checked")
    wizard.state.undo()
    wizard.settle()
    assert wizard.state.plan.mesh.cell_count == 27


@pytest.fixture
def slow_file(block, tmp_path, monkeypatch):
    """A file that is read only once `release` is set. `closed` is set when its study is closed."""
    slow = SimpleNamespace(
        path=tmp_path / "slow.med", release=threading.Event(), closed=threading.Event()
    )

    def open_slowly(path):
        if path != slow.path:
            return open_study(path)
        slow.release.wait(30)
        return replace(study_of(zoo_mesh(["QUAD4"])), release=slow.closed.set)

    monkeypatch.setattr(source_module, "open_study", open_slowly)
    return slow


def test_a_superseded_open_holds_nothing_up_and_is_closed(start, block, slow_file):
    wizard = start(view=False)
    wizard.window.open_files([slow_file.path])
    wizard.open(block)
    assert wizard.state.study.paths == (block,)
    assert not slow_file.closed.is_set()
    slow_file.release.set()
    wait_until(lambda: not jobs_left())
    assert slow_file.closed.is_set()
    assert wizard.state.study.paths == (block,)


def test_closing_does_not_wait_for_an_open(start, slow_file):
    wizard = start(view=False)
    wizard.window.open_files([slow_file.path])
    assert wizard.window.close()
    assert jobs_left()
    slow_file.release.set()
    wait_until(lambda: not jobs_left())
    assert slow_file.closed.is_set()


@pytest.fixture
def edited(start, block, tmp_path):
    driver = start(view=False)
    driver.open(shutil.copyfile(block, tmp_path / "run.rmed"))
    driver.state.edit(Selection(fields=["DEPL"]))
    driver.settle()
    return driver


@pytest.fixture
def stalled(edited, monkeypatch):
    """The wizard with a plan that goes on until the end of the test. Later ones are quick."""
    released = threading.Event()
    with monkeypatch.context() as patch:
        patch.setattr(state_module, "plan_outcomes", lambda *_: released.wait(60))
        edited.state.edit(Selection())
    yield edited
    released.set()


def test_closing_does_not_wait_for_a_plan(stalled):
    assert stalled.window.close()
    assert jobs_left()


def test_a_slow_plan_does_not_hold_up_the_next_file(stalled, sample):
    stalled.open(sample)
    assert stalled.state.plan.study.paths == (sample,)
    assert jobs_left()
