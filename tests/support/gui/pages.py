"""Real mouse and key events on the Fields, Steps and Format pages."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from resuport_gui.pages.fields.tree import FIELD_NAME
from resuport_gui.state import source
from support.gui.wizard import LEFT, NO_KEY, wait_until


def open_in_memory(wizard, study, monkeypatch):
    monkeypatch.setattr(source, "open_study", lambda *_: study)
    wizard.open(Path("memory.med"))


def pick(wizard, combo, text):
    """Open a drop-down list and click one of its entries."""
    assert combo.isVisible()
    QTest.mouseClick(combo, LEFT)
    view = combo.view()
    # No event is handled until the pick, as a late change of focus may close the list.
    assert view.isVisible()
    index = wizard.row(view, text)
    QTest.mouseMove(view.viewport(), view.visualRect(index).center())
    # A release so soon after the list has opened is not taken for a choice, but Enter is.
    QTest.mousePress(view.viewport(), LEFT, NO_KEY, view.visualRect(index).center())
    QTest.keyClick(view, Qt.Key.Key_Return)
    QTest.mouseRelease(view.viewport(), LEFT)
    wizard.settle()


def entries(combo):
    return [combo.itemText(rank) for rank in range(combo.count())]


def items_of(tree):
    return tree.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive)


def field_item(page, name, *, computed=None, result=None):
    """The item of the first field with this name. `computed` checks what its row says."""
    items = [item for item in items_of(page.tree) if item.data(0, FIELD_NAME) == name]
    item = next(
        each for each in items if result is None or each.parent().parent().text(0) == result
    )
    assert computed is None or item.text(1).endswith(("computed", "calculé")) == computed
    return item


def click_item(wizard, item, *, on_box=False):
    tree = item.treeWidget()
    tree.doItemsLayout()
    tree.scrollToItem(item)
    area = tree.visualRect(tree.indexFromItem(item))
    x = area.left() + 10 if on_box else area.right() - 3
    wizard.click(tree.viewport(), QPoint(x, area.center().y()))


def tick_item(wizard, item):
    click_item(wizard, item, on_box=True)


def is_ticked(item):
    return item.checkState(0) == Qt.CheckState.Checked


def child_named(item, text):
    children = [item.child(rank) for rank in range(item.childCount())]
    return next((child for child in children if child.text(0) == text), None)


def choose_program(wizard, name, format=None):
    """Click a program's row, then choose another format than its usual one if that is given."""
    page = wizard.go("format")
    rows = page.programs.formats
    click_item(wizard, next(item for item in rows if rows[item][0].program.name == name))
    if format:
        wizard.choose(page.format, format)


def whole_curves(wizard):
    """The lines of the Steps page by their names, once they are all read."""
    panel = wizard.pages.steps.curves
    wait_until(lambda: panel.reader.is_finished)
    wizard.settle()
    return {line.name: line.values for line in panel.plot.chart.lines}


def click_curve(wizard, rank):
    plot = wizard.pages.steps.curves.plot
    wizard.click(plot.graph.viewport(), plot.pixel_of(rank))


def drag_curve(wizard, first, last, keys=NO_KEY):
    plot = wizard.pages.steps.curves.plot
    viewport = plot.graph.viewport()
    QTest.mousePress(viewport, LEFT, keys, plot.pixel_of(first))
    QTest.mouseMove(viewport, plot.pixel_of(last))
    QTest.mouseRelease(viewport, LEFT, keys, plot.pixel_of(last))
    wizard.settle()


def cut_short(tree):
    """The texts of a tree's rows that do not fit their cells."""
    tree.doItemsLayout()
    texts = []
    for item in items_of(tree):
        for column in range(tree.columnCount()):
            cell = tree.visualRect(tree.indexFromItem(item, column)).adjusted(3, 0, -3, 0)
            needed = tree.fontMetrics().boundingRect(
                cell, Qt.TextFlag.TextWordWrap, item.text(column)
            )
            is_cut = needed.height() > cell.height() or needed.width() > cell.width()
            if cell.height() > 0 and item.text(column) and is_cut:
                texts.append(item.text(column))
    return texts


def edit(wizard, **changes):
    wizard.state.edit(replace(wizard.state.selection, **changes))
    wizard.settle()


def notices(wizard, kind):
    return [notice for notice in wizard.state.plan.notices if notice.kind == kind]


def save_as(wizard, path):
    dialog = wizard.window.findChild(QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    wizard.settle()
