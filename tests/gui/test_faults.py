"""A fault of our own, a slow job or a file that changes never costs the user their choices."""

import importlib
import os
import pkgutil
import shutil
import sys
import threading

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit
from shiboken6 import Shiboken

import resuport_gui
from resuport import Selection
from resuport_gui.shell.step_list import StepButton
from resuport_gui.state import state as state_module
from resuport_gui.state.jobs import jobs_left
from resuport_gui.widgets.basic import Elided
from resuport_gui.widgets.guard import guarded
from support.wizard import wait_until


@pytest.fixture
def wizard(start, block, tmp_path):
    driver = start(view=False)
    driver.open(shutil.copyfile(block, tmp_path / "run.rmed"))
    driver.state.edit(Selection(fields=["DEPL"]))
    driver.settle()
    return driver


@pytest.mark.parametrize("moment", ["show", "paint", "resize"])
def test_a_fault_while_qt_is_calling_is_a_dialog(wizard, monkeypatch, moment):
    def fail(*_):
        raise ZeroDivisionError

    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", lambda _, error, __: wizard.window.show_failure(error))
        if moment == "show":
            patch.setattr(wizard.pages.steps, "refresh", fail)
            wizard.go("steps")
        elif moment == "paint":
            patch.setattr(StepButton, "_paint_icon", fail)
            wizard.pages.buttons["fields"].update()
        else:
            patch.setattr(Elided, "set_text", fail)
            wizard.window.status.line.resize(30, 30)
        wait_until(wizard.dialogs)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", lambda _, error, __: wizard.window.show_failure(error))
        wizard.settle()
    assert "ZeroDivisionError" in wizard.answer("Close")
    assert wizard.state.selection.fields == ("DEPL",)


@pytest.fixture
def stalled(wizard, monkeypatch):
    """The wizard with a plan that goes on until the end of the test. Later ones are quick."""
    released = threading.Event()
    with monkeypatch.context() as patch:
        patch.setattr(state_module, "work_out", lambda *_: released.wait(60))
        wizard.state.edit(Selection())
    yield wizard
    released.set()


def test_closing_does_not_wait_for_a_plan(stalled):
    assert stalled.window.close()
    assert jobs_left()


def test_a_slow_plan_does_not_hold_up_the_next_file(stalled, sample):
    stalled.open(sample)
    assert stalled.state.plan.study.paths == (sample,)
    assert jobs_left()


def test_a_file_that_has_changed_is_reloaded_from_its_dialog(wizard, tmp_path):
    os.utime(tmp_path / "run.rmed", (1, 1))
    wizard.state.set_format("csv", {})
    wizard.settle()
    wizard.window.exporter.start(tmp_path / "out.csv")
    wizard.settle()
    assert wizard.state.settings.last_format.name == "ideas"
    assert "has changed" in wizard.answer("Reload, keeping the choices")
    assert wizard.state.selection.fields == ("DEPL",)
    wizard.export(tmp_path / "out.csv")
    assert "DX" in (tmp_path / "out.csv").read_text()
    assert wizard.state.settings.last_format.name == "csv"


def test_coming_back_to_the_window_tells_of_a_file_that_has_changed(wizard, tmp_path):
    status = wizard.window.status
    contents = status.full
    os.utime(tmp_path / "run.rmed", (1, 1))
    QApplication.sendEvent(wizard.window, QEvent(QEvent.Type.ActivationChange))
    assert status.full == "The file has changed since it was opened."
    wizard.click(status.button)
    assert status.full == contents


def test_a_recipe_never_replaces_the_command_file(wizard, tmp_path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    commands = tmp_path / "study.comm"
    commands.write_text("DEBUT()\n")
    wizard.open(commands)
    wizard.window.files.ask_to_save_recipe()
    dialog = wizard.window.findChild(QFileDialog)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(commands))
    dialog.accept()
    wizard.settle()
    assert "not replaced" in wizard.answer("OK")
    assert commands.read_text() == "DEBUT()\n"


def qt_classes():
    """Our classes that derive from one of Qt's."""
    for found in pkgutil.walk_packages(resuport_gui.__path__, "resuport_gui."):
        if not found.name.endswith("__main__"):
            for each in vars(importlib.import_module(found.name)).values():
                is_ours = isinstance(each, type) and each.__module__ == found.name
                if is_ours and issubclass(each, Shiboken.Object):
                    yield each


def overrides(ours):
    bases = [base for base in ours.__mro__ if base.__module__.startswith("PySide6")]
    for name, method in vars(ours).items():
        is_of_qt = any(name in vars(base) for base in bases)
        if is_of_qt and not name.startswith("_") and hasattr(method, "__code__"):
            yield method


def test_every_method_that_qt_calls_is_guarded(qapp):
    methods = [method for each in qt_classes() for method in overrides(each)]
    assert len(methods) > 30
    guard = guarded(print).__code__
    assert [each.__qualname__ for each in methods if each.__code__ is not guard] == []
