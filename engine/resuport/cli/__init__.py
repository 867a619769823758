"""The `resuport` command."""

from __future__ import annotations

import io
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

from resuport.cli.console import complain
from resuport.errors import OutputExistsError, ResuportError, UsageError
from resuport.version import __version__

VERBS = ("info", "export", "run", "demo")


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"resuport {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Export finite element results without the solver. For the wizard, run resuport-gui.

    Exit status: 0 done, 1 the data or the disk refused, 2 wrong usage.
    """


def application(verbs: tuple[str, ...] = VERBS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    app.callback()(_options)
    for verb in verbs:
        app.command(verb)(import_module(f"resuport.cli.{verb}").command)
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # A batch system's request to stop must leave no half-written file either.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        # Only the verb that is asked for is imported, which keeps `info` quick.
        application(tuple(verb for verb in VERBS if [verb] == arguments[:1]) or VERBS)(arguments, "resuport")
    except ResuportError as error:
        complain(f"{error}; add --force to replace it" if isinstance(error, OutputExistsError) else str(error))
        sys.exit(2 if isinstance(error, UsageError) else 1)
    finally:
        signal.signal(signal.SIGTERM, previous)
