"""Check whether the display can show the 3D view."""

from __future__ import annotations

from PySide6.QtGui import QGuiApplication, QOpenGLContext

from resuport_gui.text.language import tr

_NEEDED_OPENGL = (3, 2)


def opengl_obstacle() -> str | None:
    """Why this display cannot show the view; None if it can."""
    if QGuiApplication.platformName() in ("offscreen", "minimal", "vnc", "linuxfb"):
        return tr("this kind of display has no OpenGL")
    context = QOpenGLContext()
    if not context.create():
        return tr("OpenGL could not be started")
    major = context.format().majorVersion()
    minor = context.format().minorVersion()
    if (major, minor) < _NEEDED_OPENGL or context.isOpenGLES():
        return tr("OpenGL {version} was found, and 3.2 is needed", version=f"{major}.{minor}")
    return None
