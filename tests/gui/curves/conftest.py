import pytest

from resuport_gui.state import state as state_module
from support.curves import SWING, history
from support.gui.pages import open_in_memory, whole_curves


@pytest.fixture
def swing(start, monkeypatch):
    wizard = start(view=False)
    open_in_memory(wizard, history(SWING), monkeypatch)
    wizard.go("steps")
    whole_curves(wizard)
    return wizard


@pytest.fixture(autouse=True)
def _no_sizing(monkeypatch):
    monkeypatch.setattr(state_module, "estimate_size", lambda plan: 0)
