"""What the commands print: results, notices and errors."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import click

from resuport.cli.reporting.terminal import printable, warn
from resuport.errors import OutputError, OutputExistsError, ResuportError
from resuport.exporting.descriptors import STANDARD_OUTPUT, stream_name
from resuport.exporting.failures import LossError, stream_error
from resuport.exporting.protection import identity_of
from resuport.messages import say
from resuport.model.notice import Notice, grouped
from resuport.remedy import Remedy

_ALL_NOTICES = "resuport.all_notices"


def output_path(text: str) -> Path:
    """Return the path of an output as typed: `-` is standard output, and `./-` is a file."""
    if text == "-":
        return STANDARD_OUTPUT
    return Path(text)


def refuse_printing_into(paths: Iterable[Path]) -> None:
    """Stop if standard output or standard error is redirected into one of these files."""
    inputs = {identity_of(path): path for path in paths}
    inputs.pop(None, None)
    if sys.__stderr__ is not None and identity_of(2) in inputs:
        # Even an error message would damage the file.
        raise SystemExit(1)
    if sys.__stdout__ is not None and identity_of(1) in inputs:
        raise OutputError(
            say(
                "standard output goes to {path}, which is an input; send it elsewhere",
                path=str(inputs[identity_of(1)]),
            )
        )


def show(line: str = "") -> None:
    """Print a line on standard output."""
    show_text(printable(line) + "\n")


def show_json(document: object) -> None:
    """Print a document as JSON, which is always ASCII."""
    import json

    show_text(json.dumps(document, indent=1) + "\n")


def show_text(text: str) -> None:
    """Print a text on standard output as it is. It must hold no control character from a file."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        raise stream_error(stream_name(STANDARD_OUTPUT), error) from None


def show_error(text: str) -> None:
    """Print an error on standard error, unless that stream fails too."""
    with suppress(OSError):
        for line in f"error: {text}".split("\n"):
            warn(line)


def show_notices(notices: Iterable[Notice]) -> None:
    """Print notices on standard error: one of each kind or, with `--all-notices`, every one."""
    context = click.get_current_context(silent=True)
    shows_all = context is not None and context.meta.get(_ALL_NOTICES)
    for group in grouped(notices):
        if shows_all:
            for notice in group.notices:
                _show_notice(notice)
        elif group.details:
            _show_notice(group.headline, f" ({group.more}: see --all-notices)")
        else:
            _show_notice(group.headline)


def all_notices_option() -> click.Option:
    """The flag `--all-notices`, for each command that prints notices."""

    def remember(context: click.Context, _: click.Parameter, is_given: bool) -> None:
        context.meta[_ALL_NOTICES] = is_given

    return click.Option(
        ["--all-notices"],
        is_flag=True,
        expose_value=False,
        callback=remember,
        help="Print every notice. By default, notices of one kind share one line.",
    )


def _show_notice(notice: Notice, ending: str = "") -> None:
    start = "notice (loss)" if notice.loss else "notice"
    warn(f"{start}: {notice.message}{ending}")
    for line in [*_remedy_lines(notice.remedy), *_program_lines(notice)]:
        warn(line)


def _program_lines(notice: Notice) -> list[str]:
    """Return a line with the values of `--for` that avoid a notice, unless `--for` is given."""
    context = click.get_current_context(silent=True)
    if notice.remedy is None or context is None or context.command.name != "export":
        return []
    from resuport.exporting.programs import programs_to_name  # Not needed by `info`.

    names = programs_to_name(notice)
    if not names or context.params.get("program"):
        return []
    return [f"  Or name the program that will read it: --for {'|'.join(names)}"]


def error_text(error: ResuportError) -> str:
    """Return the text of an error, with the flags that would avoid it."""
    if isinstance(error, OutputExistsError):
        return f"{error}; add --force to replace it"
    remedies = [error.remedy]
    if isinstance(error, LossError):
        remedies = [loss.remedy for loss in error.losses]
    lines = [str(error)]
    for remedy in dict.fromkeys(remedies):
        lines += _remedy_lines(remedy)
    return "\n".join(lines)


def remedy_document(remedy: Remedy | None) -> dict[str, str] | None:
    """Return a remedy as a JSON object."""
    if remedy is None:
        return None
    return {"label": str(remedy.label), "flags": _flags(remedy)}


def _remedy_lines(remedy: Remedy | None) -> list[str]:
    if remedy is None:
        return []
    flags = _flags(remedy)
    if not flags:
        return [f"  {remedy.label}."]
    context = click.get_current_context(silent=True)
    if context is not None and not _takes(context.command, remedy):
        return [f"  {remedy.label}, in `resuport export`: {flags}"]
    return [f"  {remedy.label}: {flags}"]


def _takes(command: click.Command, remedy: Remedy) -> bool:
    """Whether a command has all the flags of a remedy."""
    if command.name == "export":
        return True
    if remedy.format or remedy.selection_changes:
        return False
    return set(remedy.options) <= {parameter.name for parameter in command.params}


def _flags(remedy: Remedy) -> str:
    # Imported here, as `info` seldom needs it and would start more slowly.
    from resuport.recipes.copy_as import remedy_flags

    return remedy_flags(remedy)
