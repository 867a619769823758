"""Start Qt and the window."""

from __future__ import annotations

import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QIcon, QSurfaceFormat
from PySide6.QtWidgets import QApplication

from resuport_gui.shell.window import Window
from resuport_gui.state.settings import Settings
from resuport_gui.text.language import install_language
from resuport_gui.text.resources import resource


def prepare_opengl() -> None:
    """VTK needs this before the first window exists; on Wayland the view is otherwise black."""
    surface = QSurfaceFormat()
    surface.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    surface.setVersion(3, 2)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    surface.setDepthBufferSize(8)
    surface.setAlphaBufferSize(8)
    QSurfaceFormat.setDefaultFormat(surface)


def run(files: Sequence[Path], *, view: bool) -> int:
    prepare_opengl()
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Resuport")
    application.setDesktopFileName("resuport")
    application.setWindowIcon(QIcon(str(resource("icons/resuport.svg"))))
    settings = Settings()
    install_language(settings.language)
    window = Window(settings, view=view)
    sys.excepthook = lambda _, error, __: window.show_failure(error)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: window.quit_now())
    window.show()
    if files:
        window.open_files(files)
    return application.exec()
