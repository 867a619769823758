"""The Resuport wizard. Its only public name is `main`."""

from __future__ import annotations

import argparse
import shlex
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from resuport import __version__
from resuport_gui.shell.startup import display_obstacle, limit_blas_threads

__all__ = ["main"]


def main() -> int:
    """Run the wizard on the files of the command line, and return the exit status."""
    arguments = _parser().parse_args()
    # Until the window exists, Ctrl-C must end the process at once, with no traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    limit_blas_threads()
    obstacle = display_obstacle()
    if obstacle is not None:
        print(f"The wizard cannot open: {obstacle}.\n{_advice(arguments.files)}", file=sys.stderr)
        return 1
    try:
        from resuport_gui.shell.application import run
    except ImportError as error:
        print(f"The wizard cannot start: Qt lacks a system library ({error})", file=sys.stderr)
        return 1
    return run(arguments.files, view=not arguments.no_3d)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="resuport-gui", description="The export wizard for finite element results."
    )
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="a result, optionally with its mesh or its .comm file; or a recipe",
    )
    parser.add_argument(
        "--no-3d", action="store_true", help="run without the 3D view, so that OpenGL is not needed"
    )
    parser.add_argument("--version", action="version", version=f"resuport-gui {__version__}")
    return parser


def _advice(files: Sequence[Path]) -> str:
    source = "RESULT.rmed"
    if files:
        source = shlex.quote(str(files[0]))
    command = f"resuport export {source} -o export.unv"
    return f"Without a screen, export from the command line:\n\n    {command}\n"
