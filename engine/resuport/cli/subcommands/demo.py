"""`resuport demo`: write the sample result."""

from __future__ import annotations

from pathlib import Path

import click

from resuport.cli.arguments.parameter_types import OUTPUT_FILE
from resuport.cli.reporting.export_progress import note_written, show_written
from resuport.cli.reporting.interrupts import journal, writing_files
from resuport.sample import write_sample


@click.command("demo", short_help="Write a sample result, to try Resuport.")
@click.argument("path", type=OUTPUT_FILE)
@click.option("--force", is_flag=True, help="Replace the file.")
def command(path: Path, force: bool) -> None:
    """Write the sample result: a clamped I-beam with a load history and six modes."""
    journal().target = str(path)
    with writing_files():
        write_sample(path, force=force)
        note_written(str(path), final=True)
        show_written(f"Wrote {path}")
