"""Find the texts of a window that do not fit their widgets."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QScrollArea,
    QTabBar,
    QToolButton,
    QTreeWidget,
    QWidget,
)

from resuport_gui.shell.step_list import StepButton
from resuport_gui.widgets.basic import Elided
from support.gui.pages import cut_short

_COMBO_MARGINS = 24
_EDIT_MARGINS = 8


def cut_texts(window):
    """The visible texts that are shortened, or wider or taller than their room."""
    visible = [widget for widget in window.findChildren(QWidget) if widget.isVisible()]
    return [text for widget in visible for text in _cut_in(widget) if text]


def _cut_in(widget):
    def too_wide(text, margins):
        return widget.fontMetrics().horizontalAdvance(text) + margins > widget.width()

    if isinstance(widget, Elided):
        return [widget.full] * widget.is_cut
    if isinstance(widget, StepButton):
        is_cut = "…" in "".join(widget.lines) or not widget.shows_all
        return [widget.synopsis] * is_cut
    if isinstance(widget, QLabel) and widget.wordWrap():
        return [widget.text()] * (widget.height() < widget.heightForWidth(widget.width()))
    if isinstance(widget, QComboBox):
        return [widget.currentText()] * too_wide(widget.currentText(), _COMBO_MARGINS)
    if isinstance(widget, QLineEdit) and not widget.text():
        return [widget.placeholderText()] * too_wide(widget.placeholderText(), _EDIT_MARGINS)
    if isinstance(widget, QTreeWidget):
        return cut_short(widget)
    if isinstance(widget, QTabBar):
        return [widget.tabText(0)] * (widget.sizeHint().width() > widget.width())
    if isinstance(widget, QScrollArea) and widget.widget():
        return [type(widget.widget()).__name__] * (widget.widget().width() > widget.width())
    if isinstance(widget, QToolButton):
        has_text = widget.toolButtonStyle() != Qt.ToolButtonStyle.ToolButtonIconOnly
        return [widget.text()] * (has_text and widget.sizeHint().width() > widget.width())
    if isinstance(widget, QPushButton):
        return [line for line in widget.text().split("\n") if "…" in line[:-1] or too_wide(line, 6)]
    if isinstance(widget, QLabel | QCheckBox | QRadioButton):
        return [widget.text()] * (widget.sizeHint().width() > widget.width())
    return []
