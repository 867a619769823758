"""Icons of the Material Design set that QtAwesome ships, drawn in the palette's colours."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QGuiApplication,
    QIcon,
    QIconEngine,
    QPainter,
    QPaintEvent,
    QPalette,
    QPixmap,
)
from PySide6.QtWidgets import QWidget

from resuport_gui.widgets.guard import guarded

_FILE_PATTERN = "materialdesignicons6-webfont-*"


def icon(name: str, role: QPalette.ColorRole = QPalette.ColorRole.ButtonText) -> QIcon:
    """The icon of this name in QtAwesome's `mdi6` set, such as `eye-off-outline`."""
    return QIcon(_Glyph(chr(int(_icon_font().codes[name], 16)), role))


class IconLabel(QWidget):
    """An icon by itself, `size` pixels square."""

    def __init__(self, shown: QIcon, size: int = 18) -> None:
        super().__init__()
        self._icon = shown
        self.setFixedSize(size, size)

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._icon.paint(painter, self.rect())


@dataclass(frozen=True)
class _IconFont:
    """A font's family, and the hexadecimal code of each icon by its name."""

    family: str
    codes: dict[str, str]


@cache
def _icon_font() -> _IconFont:
    """Load only the font that we use. Importing QtAwesome would load twelve, which is slow."""
    package = find_spec("qtawesome")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("No module named 'qtawesome'")
    folder = Path(package.origin).parent / "fonts"
    font = QFontDatabase.addApplicationFont(str(max(folder.glob(f"{_FILE_PATTERN}.ttf"))))
    codes = json.loads(max(folder.glob(f"{_FILE_PATTERN}.json")).read_bytes())
    # Where a policy forbids a program's own fonts there is no family, and the icons stay blank.
    families = QFontDatabase.applicationFontFamilies(font)
    return _IconFont(next(iter(families), ""), codes)


class _Glyph(QIconEngine):
    """An icon that takes its colour each time that it is drawn, and so follows the palette."""

    def __init__(self, character: str, role: QPalette.ColorRole) -> None:
        super().__init__()
        self._character = character
        self._role = role

    @guarded
    def clone(self) -> QIconEngine:
        return _Glyph(self._character, self._role)

    @guarded
    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        if not _icon_font().family:
            return
        palette = QGuiApplication.palette()
        colour = palette.color(self._role)
        if mode == QIcon.Mode.Disabled:
            colour = palette.color(QPalette.ColorGroup.Disabled, QPalette.ColorRole.ButtonText)
        elif mode == QIcon.Mode.Selected:
            colour = palette.highlightedText().color()
        font = QFont(_icon_font().family)
        font.setPixelSize(max(1, min(rect.width(), rect.height())))
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        painter.save()
        painter.setFont(font)
        painter.setPen(colour)
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, self._character)
        painter.restore()

    @guarded
    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap
