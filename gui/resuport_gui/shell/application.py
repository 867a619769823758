"""Start Qt and the window, and end them on a signal from the system."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from types import FrameType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QIcon, QSurfaceFormat
from PySide6.QtWidgets import QApplication

from resuport_gui.shell.window import Window
from resuport_gui.state.jobs import jobs_left
from resuport_gui.state.settings import Settings
from resuport_gui.text.language import install_language
from resuport_gui.text.resources import resource

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")
_MILLISECONDS_BETWEEN_CHECKS = 200


def prepare_opengl() -> None:
    """Set the OpenGL format that VTK needs. Call it before any window, or Wayland shows black."""
    surface = QSurfaceFormat()
    surface.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    surface.setVersion(3, 2)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    surface.setDepthBufferSize(8)
    surface.setAlphaBufferSize(8)
    QSurfaceFormat.setDefaultFormat(surface)


class _SignalWatch(QObject):
    """Closes the window, with no question, when the system asks the program to end."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self.received: int | None = None
        for name in _ENDING_SIGNALS:
            number = getattr(signal, name, None)
            if number is not None and signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._note)
        # A signal handler can interrupt any Python code, so this timer does the closing.
        self._timer = QTimer(self, interval=_MILLISECONDS_BETWEEN_CHECKS)
        self._timer.timeout.connect(self._quit_if_asked)
        self._timer.start()

    def _note(self, number: int, frame: FrameType | None) -> None:
        self.received = number

    def _quit_if_asked(self) -> None:
        if self.received is not None:
            self._timer.stop()
            self._window.quit_now()
            QApplication.exit(128 + self.received)


def run(files: Sequence[Path], *, view: bool) -> int:
    """Show the wizard until it is closed, and return the exit status."""
    prepare_opengl()
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Resuport")
    application.setDesktopFileName("resuport")
    application.setWindowIcon(QIcon(str(resource("icons/resuport.svg"))))
    settings = Settings()
    install_language(settings.language)
    window = Window(settings, view=view)
    sys.excepthook = lambda kind, error, trace: window.show_failure(error)
    watch = _SignalWatch(window)
    window.show()
    if files:
        window.open_files(files)
    status = application.exec()
    if watch.received is not None:
        status = 128 + watch.received
    if jobs_left():
        # The remaining jobs only read. A normal exit would wait for them.
        os._exit(status)
    return status
