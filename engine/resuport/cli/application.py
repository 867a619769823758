"""The `resuport` command: it finds the subcommand, prints errors and sets the exit status."""

from __future__ import annotations

import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path

import click

from resuport.cli.reporting.interrupts import (
    begin_journal,
    handle_signals,
    ignore_signals_at_exit,
    report_stop,
)
from resuport.errors import ResuportError, UsageError
from resuport.version import __version__

SUBCOMMANDS = ("info", "export", "run", "demo", "completion")


class _Subcommands(click.Group):
    """Imports only the subcommand that is asked for, so that `info` starts quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in SUBCOMMANDS:
            return None
        command: click.Command = import_module(f"resuport.cli.subcommands.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in SUBCOMMANDS and Path(args[0]).suffix and not ctx.resilient_parsing:
            ctx.fail(f"A command comes before the file, as in: resuport info {args[0]}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            sys.exit(report_stop())


@click.group(
    cls=_Subcommands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
@click.version_option(__version__, message="resuport %(version)s")
def application() -> None:
    """Export finite element results without the solver. For the wizard, run resuport-gui.

    Exit status: 0 success, 1 a problem with the data or the disk, 2 wrong usage.
    """


def run_subcommand(arguments: list[str]) -> None:
    """Run one command. It always ends in SystemExit."""
    begin_journal()
    try:
        application(arguments, "resuport", windows_expand_args=False)
    except (ResuportError, OSError) as error:
        sys.exit(_report(error))


def _report(error: ResuportError | OSError) -> int:
    """Print an error, and give its exit status."""
    from resuport.cli.reporting.console import error_text, show_error
    from resuport.exporting.failures import ClosedPipeError, cause_of

    if isinstance(error, OSError):
        show_error(f"{error.filename or 'input or output failed'}: {cause_of(error)}")
    elif not isinstance(error, ClosedPipeError):
        show_error(error_text(error))
    if isinstance(error, UsageError):
        return 2
    return 1


def run_process() -> None:
    """Run the command of this process, with its signals and streams set up."""
    handle_signals()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Idle BLAS threads would cost a short run a tenth of its time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        run_subcommand(sys.argv[1:])
    finally:
        _drop_refused_output()
        ignore_signals_at_exit()
        gc.freeze()


def _drop_refused_output() -> None:
    """Discard output that a full disk refused. Python would retry at exit, and print an error."""
    for descriptor, stream in {1: sys.stdout, 2: sys.stderr}.items():
        try:
            if stream is not None:
                stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
