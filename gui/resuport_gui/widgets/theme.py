"""The light and dark palettes."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from resuport_gui.text.resources import resource

_Role = QPalette.ColorRole

QUIET = _Role.PlaceholderText
"""The role of hints."""
ALARM = _Role.BrightText
"""The role of mistakes."""
WARNING = _Role.LinkVisited
"""The role of losses."""
ACCENT = _Role.Link
"""The role of links and highlighted icons."""

MAIN_BUTTON = "main_button"
"""The object name of a button that stands out."""


@dataclass(frozen=True, kw_only=True)
class _Theme:
    """The colours of a palette, and the style sheet that goes with it."""

    window: str
    base: str
    stripe: str
    line: str
    text: str
    quiet: str
    disabled: str
    highlight: str
    accent: str
    warning: str
    alarm: str
    sheet: str = ""


# Fusion outlines its controls in a darker shade of the window, which cannot be seen on a dark one.
_DARK_SHEET = """
QCheckBox::indicator:unchecked,
QAbstractItemView::indicator:unchecked,
QRadioButton::indicator:unchecked {
    width: 12px; height: 12px; border: 1px solid #7d8590; background: #1e2024;
}
QCheckBox::indicator:checked,
QAbstractItemView::indicator:checked,
QAbstractItemView::indicator:indeterminate {
    width: 12px; height: 12px; border: 1px solid $accent; background: $highlight;
    image: url("$icons/ticked.svg");
}
QAbstractItemView::indicator:indeterminate { image: url("$icons/partly-ticked.svg"); }
QCheckBox::indicator:checked:disabled { border-color: $disabled; background: $line; }
QRadioButton::indicator:unchecked { border-radius: 7px; }
QToolButton:checked {
    background: #35507a; border: 1px solid #5b86c4; border-radius: 3px; padding: 2px;
}
"""

_MAIN_BUTTON_SHEET = """
QPushButton#$name {
    color: white; background: $highlight; border: 1px solid $highlight; border-radius: 3px;
    padding: 3px 18px; min-width: 56px; font-weight: bold;
}
QPushButton#$name:hover, QPushButton#$name:focus { border-color: $text; }
QPushButton#$name:pressed { background: $pressed; }
QPushButton#$name:disabled { color: $disabled; background: $window; border-color: $line; }
"""

_LIGHT = _Theme(
    window="#f2f3f5",
    base="#ffffff",
    stripe="#f6f8fa",
    line="#c3c8cf",
    text="#1c2026",
    quiet="#5f6773",
    disabled="#949ba5",
    highlight="#2563b0",
    accent="#1a5cad",
    warning="#a86200",
    alarm="#b3261e",
)
_DARK = _Theme(
    window="#2b2e33",
    base="#1e2024",
    stripe="#25282d",
    line="#4a4f57",
    text="#e6e8eb",
    quiet="#9aa3ae",
    disabled="#757c86",
    highlight="#3574c4",
    accent="#7db4f5",
    warning="#f0b44c",
    alarm="#ff8f85",
    sheet=_DARK_SHEET,
)


def apply_theme(name: str) -> None:
    """Use the palette `light` or `dark`; any other name follows the system."""
    theme = _theme_named(name)
    if QApplication.style().name().lower() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(_palette(theme))
    application = QApplication.instance()
    if isinstance(application, QApplication):
        application.setStyleSheet(_style_sheet(theme))


def _style_sheet(theme: _Theme) -> str:
    return Template(theme.sheet + _MAIN_BUTTON_SHEET).substitute(
        asdict(theme),
        name=MAIN_BUTTON,
        pressed=QColor(theme.highlight).darker(125).name(),
        icons=resource("icons").as_posix(),
    )


def _theme_named(name: str) -> _Theme:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    if name == "dark" or (name != "light" and system_is_dark):
        return _DARK
    return _LIGHT


def _palette(theme: _Theme) -> QPalette:
    colours = {
        _Role.Window: theme.window,
        _Role.Button: theme.window,
        _Role.Base: theme.base,
        _Role.ToolTipBase: theme.base,
        _Role.AlternateBase: theme.stripe,
        _Role.Mid: theme.line,
        _Role.WindowText: theme.text,
        _Role.Text: theme.text,
        _Role.ButtonText: theme.text,
        _Role.ToolTipText: theme.text,
        _Role.Highlight: theme.highlight,
        _Role.Accent: theme.highlight,
        _Role.HighlightedText: "#ffffff",
        QUIET: theme.quiet,
        ACCENT: theme.accent,
        WARNING: theme.warning,
        ALARM: theme.alarm,
    }
    palette = QPalette(QColor(theme.window))
    for role, colour in colours.items():
        palette.setColor(role, QColor(colour))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(theme.disabled))
    return palette
