"""Simple controls, each with an accessible name. They show text as plain text, never as HTML."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QFontMetrics, QPalette, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from resuport.frontend import one_line
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import ALARM, MAIN_BUTTON, QUIET

_W = TypeVar("_W", bound=QWidget)

_LONGEST_REMARK = 600


def tooltip(text: str) -> str:
    """A plain text as a tooltip. It is escaped, because Qt treats text with tags as HTML."""
    if not text:
        return ""
    return f"<qt>{escape(text)}</qt>"


def shortened(text: str, most: int) -> str:
    """The text, cut after `most` characters."""
    if len(text) <= most:
        return text
    return text[:most] + "…"


def wrapped_lines(text: str, metrics: QFontMetrics, width: int) -> list[str]:
    """The text broken into lines that fit a width. Only a word that is too long is shortened."""
    lines: list[str] = []
    for word in text.split(" "):
        if lines and metrics.horizontalAdvance(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(metrics.elidedText(word, Qt.TextElideMode.ElideMiddle, width))
    return lines


def named(widget: _W, name: str, tip: str = "") -> _W:
    """The widget, given its accessible name and its tooltip."""
    widget.setAccessibleName(name.replace("&", ""))
    widget.setToolTip(tooltip(tip))
    return widget


def label(text: str = "", *, quiet: bool = False) -> QLabel:
    """A paragraph of plain text. A `quiet` one is in the colour of hints."""
    widget = QLabel()
    make_paragraph(widget)
    widget.setText(text)
    if quiet:
        widget.setForegroundRole(QUIET)
    return widget


def heading(text: str, scale: float = 1.3) -> QLabel:
    """One line in bold, `scale` times the usual size."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    font = widget.font()
    font.setBold(True)
    font.setPointSizeF(scale * font.pointSizeF())
    widget.setFont(font)
    return widget


def make_paragraph(widget: QLabel) -> None:
    """Make a label show plain text, wrapped to the width that it is given."""
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(True)
    # A long path has no blank to wrap at, and must not widen the page.
    widget.setMinimumWidth(1)
    policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    policy.setHeightForWidth(True)
    widget.setSizePolicy(policy)


class Remark(QLabel):
    """A mistake or a hint beside a control. It is hidden while it is empty."""

    def __init__(self, *, alarm: bool = True) -> None:
        super().__init__()
        make_paragraph(self)
        self.setForegroundRole(ALARM if alarm else QUIET)
        self.hide()

    def say(self, text: str) -> None:
        """Show this text; an empty one hides the remark."""
        self.setText(shortened(text, _LONGEST_REMARK))
        self.setVisible(bool(text))


class Elided(QLabel):
    """Text that is shortened to fit its width, on at most `lines` lines. `full` is all of it."""

    def __init__(self, *, quiet: bool = False, lines: int = 1) -> None:
        super().__init__()
        self.full = ""
        self._lines = lines
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        if quiet:
            self.setForegroundRole(QUIET)

    def set_text(self, text: str) -> None:
        """Show as much of this text as fits. If it is cut, the tooltip has it whole."""
        self.full = one_line(text)
        self.setText("\n".join(self._fitted_lines()))
        self.setToolTip(tooltip(self.full) if self.is_cut else "")

    @property
    def is_cut(self) -> bool:
        """Whether some of the text is not shown."""
        return self.text().replace("\n", " ") != self.full

    def _fitted_lines(self) -> list[str]:
        metrics = self.fontMetrics()
        width = self.contentsRect().width()
        first, *words = self.full.split(" ")
        lines = [first]
        for word in words:
            longer = f"{lines[-1]} {word}"
            if len(lines) < self._lines and metrics.horizontalAdvance(longer) >= width:
                lines.append(word)
            else:
                lines[-1] = longer
        return [metrics.elidedText(line, Qt.TextElideMode.ElideRight, width) for line in lines]

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_text(self.full)


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """A push button."""
    widget = named(QPushButton(text), text, tip)
    widget.clicked.connect(lambda: action())
    return widget


def main_button(text: str, action: Callable[[], object]) -> QPushButton:
    """The highlighted default button of a screen."""
    widget = button(text, action)
    widget.setObjectName(MAIN_BUTTON)
    widget.setAutoDefault(True)
    return widget


def small_button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """A push button no wider than its text needs."""
    widget = button(text, action, tip)
    widget.setFixedWidth(widget.fontMetrics().horizontalAdvance(text) + 20)
    return widget


def icon_button(
    icon_name: str, text: str, action: Callable[[], object], tip: str = ""
) -> QToolButton:
    """A flat button with an icon. `text` is its name, and its tooltip if there is no `tip`."""
    widget = named(QToolButton(), text, tip or text)
    widget.setText(text)
    widget.setIcon(icon(icon_name))
    widget.setAutoRaise(True)
    widget.clicked.connect(lambda: action())
    return widget


def check_box(text: str, action: Callable[[bool], object], tip: str = "") -> QCheckBox:
    """A box to tick. `action` is called for the user's clicks only."""
    widget = named(QCheckBox(text), text, tip)
    widget.clicked.connect(lambda: action(widget.isChecked()))
    return widget


def line_edit(name: str, example: str = "", tip: str = "") -> QLineEdit:
    """A line to type in, of any length, which shows `example` while it is empty."""
    widget = named(QLineEdit(), name, tip)
    widget.setPlaceholderText(example)
    widget.setMaxLength(2**30)
    return widget


def show_text(widget: QLineEdit, text: str, *, agrees: bool = False) -> None:
    """Set the text of a line, unless `agrees` says that the typed text means the same."""
    if not agrees and widget.text() != text:
        widget.setText(text)


def text_box(name: str, *, read_only: bool) -> QPlainTextEdit:
    """Unwrapped lines in a fixed-width font."""
    box = named(QPlainTextEdit(), name)
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setPointSizeF(box.font().pointSizeF() - 1)
    box.setFont(font)
    box.setReadOnly(read_only)
    box.setTabChangesFocus(True)
    box.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    return box


class _WheelSafeCombo(QComboBox):
    """A drop-down list that ignores the mouse wheel unless it has the keyboard focus."""

    @guarded
    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


def combo(name: str, characters: int = 8, tip: str = "") -> QComboBox:
    """A drop-down list, at least `characters` wide whatever it holds."""
    widget = named(_WheelSafeCombo(), name, tip)
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    widget.setMinimumContentsLength(characters)
    return widget


def fill(widget: QComboBox, items: Sequence[tuple[object, str]], current: object) -> None:
    """Give a drop-down list its (data, text) items. It shows nothing if `current` is not there."""
    wanted = [(data, one_line(text)) for data, text in items]
    held = [(widget.itemData(rank), widget.itemText(rank)) for rank in range(widget.count())]
    if wanted != held:
        widget.clear()
        for data, text in wanted:
            widget.addItem(text, data)
    ranks = [rank for rank, (data, _) in enumerate(wanted) if data == current]
    widget.setCurrentIndex(min(ranks, default=-1))


def row(*widgets: QWidget | None) -> QWidget:
    """Widgets side by side. None is a stretch."""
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


def stack(
    owner: QWidget,
    *items: QWidget | QLayout,
    stretch: QWidget | None = None,
    margins: tuple[int, int, int, int] = (0, 0, 0, 0),
    spacing: int = -1,
) -> QVBoxLayout:
    """Lay out items in `owner` from top to bottom. The item `stretch` takes the spare height."""
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)  # With -1, the style decides.
    for item in items:
        if isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item, int(item is stretch))
    return layout


def rule(orientation: Qt.Orientation) -> QWidget:
    """A thin line between two parts."""
    line = QWidget()
    line.setBackgroundRole(QPalette.ColorRole.Mid)
    line.setAutoFillBackground(True)
    if orientation == Qt.Orientation.Vertical:
        line.setFixedWidth(1)
    else:
        line.setFixedHeight(1)
    return line


def form() -> QFormLayout:
    """A layout of captions and controls, with no margin."""
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout
