"""Checks and settings that must come before Qt and numpy are imported."""

from __future__ import annotations

import ctypes
import os
import sys

_LIBRARIES_OF_QT = (
    "libxcb-cursor.so.0",
    "libxkbcommon-x11.so.0",
    "libxcb-icccm.so.4",
    "libxcb-keysyms.so.1",
)


def display_obstacle() -> str | None:
    """Why no window can open; None if one can. Qt itself would abort the process."""
    if not _needs_x11():
        return None
    display = os.environ.get("DISPLAY")
    if not display:
        return "there is no display"
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
        for library in _LIBRARIES_OF_QT:
            ctypes.CDLL(library)
    except OSError as error:
        return f"a system library is missing ({error})"
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: a bare X server resets itself when its only client leaves.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        return f"the display {display} does not answer"
    return None


def _needs_x11() -> bool:
    if sys.platform in ("win32", "darwin") or os.environ.get("WAYLAND_DISPLAY"):
        return False
    return os.environ.get("QT_QPA_PLATFORM", "") in ("", "xcb", "wayland")


def limit_blas_threads() -> None:
    """Run numpy's linear algebra on one thread. Our matrices are tiny, and idle threads use CPU."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
