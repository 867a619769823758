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
_MILLISECONDS_BETWEEN_LOOKS = 200


def prepare_opengl() -> None:
    """Ask for the surface that VTK needs, before any window: else the view is black on Wayland."""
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
        # A handler runs between any two lines of Python, so the work is left to this timer.
        self._timer = QTimer(self, interval=_MILLISECONDS_BETWEEN_LOOKS)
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
    """Show the wizard until it is closed, and give the exit status."""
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
        # No job that writes is ever abandoned. Python's own exit would wait for the others.
        os._exit(status)
    return status
