"""`resuport demo`."""

from __future__ import annotations

from pathlib import Path

import click

from resuport.cli.console import say
from resuport.sample import write_sample


@click.command("demo")
@click.argument("path", type=Path)
@click.option("--force", is_flag=True, help="Replace the file.")
def command(path: Path, force: bool) -> None:
    """Write the sample result: a clamped I-beam with a load history and six modes."""
    say(f"Wrote {write_sample(path, force=force).files[0]}")
