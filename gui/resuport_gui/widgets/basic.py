"""Plain controls, each with an accessible name. None of them ever takes a name from a file for rich text."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from typing import TypeVar

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from resuport.frontend import one_line
from resuport_gui.widgets.theme import ALARM, QUIET

_W = TypeVar("_W", bound=QWidget)


def tooltip(text: str) -> str:
    """Qt takes a tooltip for rich text whenever it looks like some, so it is made so, and escaped."""
    return f"<qt>{escape(text)}</qt>" if text else ""


def named(widget: _W, name: str, tip: str = "") -> _W:
    widget.setAccessibleName(name.replace("&", ""))
    widget.setToolTip(tooltip(tip))
    return widget


def label(text: str = "", *, quiet: bool = False) -> QLabel:
    return _paragraph(QLabel(), text, QUIET if quiet else None)


def _paragraph(widget: QLabel, text: str, role: QPalette.ColorRole | None) -> QLabel:
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(True)
    # A long path has no blank to wrap at, and must not widen the page.
    widget.setMinimumWidth(1)
    policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    policy.setHeightForWidth(True)
    widget.setSizePolicy(policy)
    if role is not None:
        widget.setForegroundRole(role)
    return widget


class Remark(QLabel):
    """A mistake or a warning beside a control. It takes no room while there is none."""

    def __init__(self, *, alarm: bool = True) -> None:
        super().__init__()
        _paragraph(self, "", ALARM if alarm else QUIET)
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text if len(text) < 600 else text[:600] + "…")
        self.setVisible(bool(text))


class Elided(QLabel):
    """One line, cut to the room that it has. `full` is the whole text."""

    def __init__(self, *, quiet: bool = False) -> None:
        super().__init__()
        self.full = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        if quiet:
            self.setForegroundRole(QUIET)

    def set_text(self, text: str) -> None:
        self.full = one_line(text)
        self.setText(
            self.fontMetrics().elidedText(
                self.full, Qt.TextElideMode.ElideRight, self.contentsRect().width()
            )
        )
        self.setToolTip(tooltip(self.full) if self.text() != self.full else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_text(self.full)


class RoomyRows(QStyledItemDelegate):
    """Rows of a tree or list as tall as those of the tables."""

    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        size = super().sizeHint(option, index)
        return QSize(size.width() + 6, max(size.height(), option.fontMetrics.height() + 7))


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    widget = named(QPushButton(text), text, tip)
    widget.clicked.connect(lambda: action())
    return widget


def small_button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    widget = button(text, action, tip)
    widget.setFixedWidth(widget.fontMetrics().horizontalAdvance(text) + 20)
    return widget


def check_box(text: str, action: Callable[[bool], object], tip: str = "") -> QCheckBox:
    """`action` is called for the user's clicks only."""
    widget = named(QCheckBox(text), text, tip)
    widget.clicked.connect(lambda: action(widget.isChecked()))
    return widget


def line_edit(name: str, example: str = "", tip: str = "") -> QLineEdit:
    widget = named(QLineEdit(), name, tip)
    widget.setPlaceholderText(example)
    widget.setMaxLength(2**30)
    return widget


def show_text(widget: QLineEdit, text: str, *, agrees: bool = False) -> None:
    """Show the state's text, unless what is typed there already means the same."""
    if not agrees and widget.text() != text:
        widget.setText(text)


def combo(name: str, characters: int = 8, tip: str = "") -> QComboBox:
    widget = named(QComboBox(), name, tip)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    widget.setMinimumContentsLength(characters)
    return widget


def fill(widget: QComboBox, items: Sequence[tuple[object, str]], current: object) -> None:
    """Items are (data, text). Nothing is shown if `current` is not among them."""
    pairs = [(data, one_line(text)) for data, text in items]
    if pairs != [(widget.itemData(rank), widget.itemText(rank)) for rank in range(widget.count())]:
        widget.clear()
        for data, text in pairs:
            widget.addItem(text, data)
    widget.setCurrentIndex(
        next((rank for rank, (data, _) in enumerate(pairs) if data == current), -1)
    )


def row(*widgets: QWidget | None) -> QWidget:
    """None is a stretch."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        if widget is None:
            layout.addStretch(1)
        else:
            layout.addWidget(widget)
    return holder


def form() -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout
