"""Save a picture of the 3D view or of the curves."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QImageWriter
from PySide6.QtWidgets import QWidget

from resuport import OutputError, OutputExistsError
from resuport.frontend import Protected, say, write_bytes
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets import dialogs

_FORMAT_OF_SUFFIX = {".png": b"png", ".jpg": b"jpg", ".jpeg": b"jpg"}


def ask_to_save_picture(
    parent: QWidget, state: State, title: str, start: Path, draw: Callable[[], QImage]
) -> None:
    """Ask for a file name, then save the image that `draw` returns."""
    dialogs.ask_save(
        parent,
        title,
        start,
        lambda path: save_picture(parent, state, draw(), path),
        ask_first=False,
    )


def save_picture(
    parent: QWidget, state: State, image: QImage, path: Path, *, force: bool = False
) -> None:
    """Save an image as PNG or JPEG. A name with any other suffix gets `.png` added.

    An open input is never replaced. Any other file is replaced only if the user confirms.
    """
    try:
        # Check the name as it was typed too, so that the user learns why it cannot be used.
        Protected(others=state.inputs).check_file(path)
        if path.suffix.lower() not in _FORMAT_OF_SUFFIX:
            path = path.with_name(f"{path.name}.png")
        write_bytes(path, _encoded(image, path), inputs=state.inputs, force=force)
    except OutputExistsError:
        question = tr("{path} already exists. Replace it?", path=path.name)
        overwrite = partial(save_picture, parent, state, image, path, force=True)
        dialogs.confirm(parent, question, tr("Replace"), overwrite)
    except OutputError as error:
        state.failed.emit(error)


def _encoded(image: QImage, path: Path) -> bytes:
    buffer = QBuffer()
    writer = QImageWriter(buffer, _FORMAT_OF_SUFFIX[path.suffix.lower()])
    if not writer.write(image):
        raise OutputError(say("{path}: {cause}", path=str(path), cause=writer.errorString()))
    return bytes(buffer.data().data())
