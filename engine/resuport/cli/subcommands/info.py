"""`resuport info`: describe a source."""

from __future__ import annotations

from pathlib import Path

import click

from resuport.cli.arguments.parameter_types import INPUT_FILE, KeywordType
from resuport.cli.reporting.console import (
    all_notices_option,
    refuse_printing_into,
    show_json,
    show_notices,
    show_text,
)
from resuport.cli.reporting.terminal import printable
from resuport.cli.subcommands.info_json import study_document
from resuport.cli.subcommands.info_text import study_lines
from resuport.errors import UsageError
from resuport.formats.opening import open_study
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.resolve.complex_parts import part_notices
from resuport.planning.resolve.steps import mode_notices
from resuport.selection.selection import Selection


@click.command("info")
@click.argument("sources", metavar="SOURCE [MORE]...", nargs=-1, required=True, type=INPUT_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option(
    "--format",
    type=KeywordType(["resultat"]),
    metavar="resultat",
    help="Print Code_Aster's INFO_RESU table.",
)
def command(sources: tuple[Path, ...], as_json: bool, format: str | None) -> None:
    """List the meshes, groups, results, steps and fields of a file."""
    refuse_printing_into(sources)
    if format is not None and (format != "resultat" or as_json):
        raise UsageError(say("info takes --format resultat, or --json, or neither"))
    with open_study(*sources) as study:
        notices = _notices(study)
        if as_json:
            show_json(study_document(study, notices))
        elif format:
            from resuport.formats.listing.structure import structure

            show_text("".join(map(structure, study.results)))
        else:
            show_text("".join(printable(line) + "\n" for line in study_lines(study)))
        show_notices(notices)


command.params.append(all_notices_option())


def _notices(study: Study) -> list[Notice]:
    results = study.results
    notices = list(study.notices)
    for entry in study.meshes:
        notices += entry.notices
    return [*notices, *mode_notices(results), *part_notices(results, results, Selection())]
