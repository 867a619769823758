"""An exception in a method that Qt calls is a dialog, and no crash."""

import importlib
import pkgutil
import shutil
import sys

import pytest
from shiboken6 import Shiboken

import resuport_gui
from resuport import Selection
from resuport_gui.shell.step_list import StepButton
from resuport_gui.widgets.basic import Elided
from resuport_gui.widgets.guard import guarded
from support.gui.wizard import wait_until


@pytest.fixture
def edited(start, block, tmp_path):
    driver = start(view=False)
    driver.open(shutil.copyfile(block, tmp_path / "run.rmed"))
    driver.state.edit(Selection(fields=["DEPL"]))
    driver.settle()
    return driver


@pytest.mark.parametrize("moment", ["show", "paint", "resize"])
def test_a_fault_while_qt_is_calling_is_a_dialog(edited, monkeypatch, moment):
    def fail(*_):
        raise ZeroDivisionError

    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", lambda _, error, __: edited.window.show_failure(error))
        if moment == "show":
            patch.setattr(edited.pages.steps, "refresh", fail)
            edited.go("steps")
        elif moment == "paint":
            patch.setattr(StepButton, "_paint_icon", fail)
            edited.pages.buttons["fields"].update()
        else:
            patch.setattr(Elided, "set_text", fail)
            edited.window.status.line.resize(30, 30)
        wait_until(edited.dialogs)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", lambda _, error, __: edited.window.show_failure(error))
        edited.settle()
    assert "ZeroDivisionError" in edited.answer("Close")
    assert edited.state.selection.fields == ("DEPL",)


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
