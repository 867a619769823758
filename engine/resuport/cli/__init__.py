"""The `resuport` command."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from importlib import import_module

import click

from resuport.errors import ResuportError, UsageError
from resuport.version import __version__

VERBS = ("info", "export", "run", "demo")


class _Verbs(click.Group):
    """Only the verb that is asked for is imported, which keeps `info` quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(VERBS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"resuport.cli.{cmd_name}").command if cmd_name in VERBS else None


@click.group(
    cls=_Verbs, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120}
)
@click.version_option(__version__, message="resuport %(version)s")
def application() -> None:
    """Export finite element results without the solver. For the wizard, run resuport-gui.

    Exit status: 0 done, 1 the data or the disk refused, 2 wrong usage.
    """


def run(arguments: list[str]) -> None:
    try:
        application(arguments, "resuport", windows_expand_args=False)
    except ResuportError as error:
        from resuport.cli.console import complain, explained

        complain(explained(error))
        sys.exit(2 if isinstance(error, UsageError) else 1)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # A batch system's request to stop must leave no half-written file either.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Idle BLAS threads and garbage collections would each cost a short run about a tenth of its time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)
    try:
        run(sys.argv[1:])
    finally:
        gc.freeze()
