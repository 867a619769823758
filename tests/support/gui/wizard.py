"""Drives the real wizard with mouse and key events."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox, QStyle, QStyleOptionButton

from resuport_gui.pages.fields.tree import FIELD_NAME
from resuport_gui.state.jobs import JobQueue

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PAGES = ("source", "format", "fields", "steps", "region", "export")


def wait_until(condition, seconds=60):
    """Unlike QTest.qWait, this lets the worker threads run."""
    deadline = time.monotonic() + seconds
    while True:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if condition():
            return
        assert time.monotonic() < deadline, "the wizard did not get there in time"
        time.sleep(0.002)


class Driver:
    def __init__(self, window):
        self.window, self.state, self.focus = window, window.state, window.focus
        self.pages, self.preview = window.navigation, window.preview
        window.show()
        assert QTest.qWaitForWindowExposed(window)
        wait_until(lambda: self.preview.canvas or "3D" in self.preview.message.text())

    def settle(self):
        wait_until(lambda: not any(lane.busy for lane in self.window.findChildren(JobQueue)))
        QApplication.processEvents()

    def open(self, *paths):
        self.window.open_files(paths)
        self.settle()

    def go(self, name):
        page = getattr(self.pages, name)
        self.click(self.pages.buttons[name])
        assert self.pages.page is page
        return page

    def click(self, widget, position=None, keys=NO_KEY):
        assert widget.isVisible()
        assert widget.isEnabled()
        if position is None and (widget.inherits("QCheckBox") or widget.inherits("QRadioButton")):
            option = QStyleOptionButton()
            option.initFrom(widget)
            position = (
                widget.style()
                .subElementRect(QStyle.SubElement.SE_CheckBoxIndicator, option, widget)
                .center()
            )
        QTest.mouseClick(widget, LEFT, keys, position or widget.rect().center())
        self.settle()

    def type(self, edit, text):
        edit.setFocus()
        edit.selectAll()
        QTest.keyClick(edit, Qt.Key.Key_Backspace)
        QTest.keyClicks(edit, text)
        self.settle()

    def choose(self, combo, data):
        rank = next(rank for rank in range(combo.count()) if combo.itemData(rank) == data)
        combo.setCurrentIndex(rank)
        combo.activated.emit(rank)
        self.settle()

    def row(self, view, text, parent=None):
        """The first row with this text or field name, the least deep in a tree."""
        model = view.model()
        roots = [view.rootIndex() if parent is None else self.row(view, parent)]
        for root in roots:
            for rank in range(model.rowCount(root)):
                index = model.index(rank, 0, root)
                if text in (index.data(), index.data(FIELD_NAME)):
                    view.doItemsLayout()
                    view.scrollTo(index)
                    return index
                roots.append(index)
        raise AssertionError(f"no row {text!r}")

    def tick(self, view, text, parent=None):
        area = view.visualRect(self.row(view, text, parent))
        self.click(view.viewport(), QPoint(area.left() + 10, area.center().y()))

    def select(self, view, text, parent=None):
        area = view.visualRect(self.row(view, text, parent))
        self.click(view.viewport(), QPoint(area.right() - 5, area.center().y()))

    def pixel(self, point):
        """Where a point of the model is in the view."""
        x, y, _ = (
            np.append(np.array(point) - self.preview.scene.centre, 1)
            @ self.preview.canvas.screen_matrix()
        )
        return QPoint(round(x), round(y))

    def drag(self, start, end, keys=NO_KEY):
        view = self.preview.canvas.widget
        QTest.mousePress(view, LEFT, keys, start)
        QTest.mouseMove(view, (start + end) / 2)
        QTest.mouseMove(view, end)
        QTest.mouseRelease(view, LEFT, keys, end)
        self.settle()

    def export(self, path):
        self.type(self.go("export").destination.path, str(path))
        self.click(self.pages.next)

    def dialogs(self):
        return [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]

    def answer(self, text):
        """Press a button of the one open dialog, and give what the dialog said."""
        (box,) = self.dialogs()
        said = box.text()
        self.click(
            next(button for button in box.buttons() if button.text().replace("&", "") == text)
        )
        return said
