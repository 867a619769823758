"""The light and dark palettes."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

_Role = QPalette.ColorRole

# Light, then dark.
_COLOURS = {
    (_Role.Window, _Role.Button): ("#f2f3f5", "#2b2e33"),
    (_Role.Base, _Role.ToolTipBase): ("#ffffff", "#1e2024"),
    (_Role.AlternateBase,): ("#f6f8fa", "#25282d"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1c2026", "#e6e8eb"),
    (_Role.PlaceholderText,): ("#5f6773", "#9aa3ae"),
    (_Role.Highlight, _Role.Accent): ("#2563b0", "#3574c4"),
    (_Role.HighlightedText,): ("#ffffff", "#ffffff"),
    (_Role.Link,): ("#1a5cad", "#7db4f5"),
    (_Role.BrightText,): ("#b3261e", "#ff8f85"),
    (_Role.Mid,): ("#c3c8cf", "#4a4f57"),
}

# Fusion outlines its controls in a darker shade of the window, which cannot be seen on a dark one.
_DARK_SHEET = """
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked, QRadioButton::indicator:unchecked {
    width: 12px; height: 12px; border: 1px solid #7d8590; background: #1e2024;
}
QRadioButton::indicator:unchecked { border-radius: 7px; }
QToolButton:checked { background: #35507a; border: 1px solid #5b86c4; border-radius: 3px; padding: 2px; }
"""

QUIET, ALARM = _Role.PlaceholderText, _Role.BrightText
"""The roles of hints and of mistakes."""


def apply_theme(name: str) -> None:
    """`light`, `dark`, or anything else to follow the system."""
    dark = name == "dark" or (
        name != "light" and QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    )
    palette = QPalette(QColor("#2b2e33" if dark else "#f2f3f5"))
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(
            QPalette.ColorGroup.Disabled, role, QColor("#757c86" if dark else "#949ba5")
        )
    if QApplication.style().name().lower() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    if isinstance(application := QApplication.instance(), QApplication):
        application.setStyleSheet(_DARK_SHEET if dark else "")
