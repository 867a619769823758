"""Pictures of the view, saved whole or not at all."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QSaveFile
from PySide6.QtGui import QImage, QPainter

from resuport import OutputError
from resuport.frontend.words import say

_FORMATS = {".jpg": "JPG", ".jpeg": "JPG"}


def save_stacked(parts: Sequence[QImage], path: Path) -> None:
    """Write some images, one under the other, as PNG unless the suffix says JPEG."""
    height = sum(part.height() for part in parts)
    picture = QImage(parts[0].width(), height, QImage.Format.Format_RGB32)
    top = 0
    with QPainter(picture) as painter:
        for part in parts:
            part.setDevicePixelRatio(1)
            painter.drawImage(0, top, part)
            top += part.height()
    encoded = QBuffer()
    picture.save(encoded, _FORMATS.get(path.suffix.lower(), "PNG"))  # type: ignore[call-overload]
    file = QSaveFile(str(path))
    is_written = file.open(QIODevice.OpenModeFlag.WriteOnly) and file.write(encoded.data()) > 0
    if not is_written or not file.commit():
        raise OutputError(say("{path}: {cause}", path=str(path), cause=file.errorString()))
