"""Shorthands for driving the tab of paths, walls, totals and other meshes."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def sampling_tab(wizard, kind=None):
    """Open the tab, and click the button of a kind if one is given."""
    page = wizard.go("region")
    bar = page.tabs.tabBar()
    wizard.click(bar, bar.tabRect(page.tabs.indexOf(page.sampling)).center())
    if kind is not None:
        wizard.click(page.sampling.kinds[kind])
    return page.sampling


def click_model(wizard, point):
    """Click the view at a point of the model."""
    wizard.click(wizard.preview.canvas.widget, wizard.pixel(point))


def type_points(wizard, editor, *texts):
    """Type coordinates from the first box on, each followed by Enter."""
    for edit, text in zip(editor.edits, texts, strict=False):
        wizard.type(edit, str(text))
        QTest.keyClick(edit, Qt.Key.Key_Return)
        wizard.settle()
