"""The Resuport wizard. Its only public name is `main`."""

from __future__ import annotations

import argparse
import os
import shlex
import sys
from pathlib import Path

from resuport import __version__

__all__ = ["main"]


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="resuport-gui", description="The export wizard for finite element results."
    )
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="a result (and its mesh, if apart) or a recipe",
    )
    parser.add_argument(
        "--no-3d", action="store_true", help="do without the 3D view, and so without OpenGL"
    )
    parser.add_argument("--version", action="version", version=f"resuport-gui {__version__}")
    arguments = parser.parse_args()
    if obstacle := _display_obstacle():
        source = shlex.quote(str(arguments.files[0])) if arguments.files else "RESULT.rmed"
        advice = f"Without a screen, export from the command line:\n\n    resuport export {source} -o export.unv\n"
        print(f"The wizard cannot open: {obstacle}.\n{advice}", file=sys.stderr)
        return 1
    try:
        from resuport_gui.shell.application import run
    except ImportError as error:
        print(
            f"The wizard cannot start, as a system library that Qt needs is missing: {error}",
            file=sys.stderr,
        )
        return 1
    return run(arguments.files, view=not arguments.no_3d)


def _display_obstacle() -> str | None:
    """Qt aborts the process when it finds no display, so that is found out first."""
    if sys.platform in ("win32", "darwin") or os.environ.get("QT_QPA_PLATFORM", "xcb") not in (
        "",
        "xcb",
        "wayland",
    ):
        return None
    if os.environ.get("WAYLAND_DISPLAY"):
        return None
    if not os.environ.get("DISPLAY"):
        return "there is no display"
    import ctypes

    try:
        xcb = ctypes.CDLL("libxcb.so.1")
        for library in (
            "libxcb-cursor.so.0",
            "libxkbcommon-x11.so.0",
            "libxcb-icccm.so.4",
            "libxcb-keysyms.so.1",
        ):
            ctypes.CDLL(library)
    except OSError as error:
        return f"a system library is missing ({error})"
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: a bare X server resets itself when its only client leaves.
    failed = xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
    return f"the display {os.environ['DISPLAY']} does not answer" if failed else None
