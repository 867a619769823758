"""Replacing files, and cancelling an export."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from support.gui.wizard import LEFT, wait_until
from support.running import datasets


def test_replacing_a_file_asks_first(wizard, tmp_path):
    (path := tmp_path / "out.unv").write_text("earlier")
    wizard.export(path)
    assert "already exists" in wizard.answer("Cancel")
    assert path.read_text() == "earlier"
    wizard.click(wizard.pages.next)
    wizard.answer("Replace")
    assert datasets(path)


@pytest.fixture
def held_export(wizard, tmp_path, monkeypatch):
    """An export that waits, half written, until it is cancelled."""
    folder = tmp_path / "out"
    folder.mkdir()
    wizard.type(wizard.go("export").destination.path, str(folder / "out.unv"))
    waiting = threading.Event()

    def hold(written):
        waiting.set()
        wizard.window.exporter._stop.wait(30)

    monkeypatch.setattr(wizard.window.exporter, "_report_progress", hold)
    QTest.mouseClick(wizard.pages.next, LEFT)
    wait_until(waiting.is_set)
    assert list(folder.iterdir())
    return folder


@pytest.mark.parametrize("by_key", [False, True])
def test_cancel_stops_the_export_and_leaves_nothing(wizard, held_export, by_key):
    assert wizard.pages.export.progress.isVisible()
    if by_key:
        wizard.window.activateWindow()
        wait_until(wizard.window.isActiveWindow)
        QTest.keyClick(wizard.pages.export.progress.cancel, Qt.Key.Key_Escape)
        wizard.settle()
    else:
        wizard.click(wizard.pages.export.progress.cancel)
    assert wizard.pages.export.progress.outcome.text().startswith("Cancelled")
    assert (list(held_export.iterdir()), wizard.pages.next.isEnabled()) == ([], True)


def test_closing_during_an_export_asks_then_cleans_up(wizard, held_export):
    assert not wizard.window.close()
    wizard.answer("Stop and quit")
    assert (wizard.window.isVisible(), list(held_export.iterdir())) == (False, [])
