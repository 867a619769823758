"""`resuport demo`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from resuport.cli.console import say
from resuport.sample import write_sample


def command(
    path: Annotated[Path, typer.Argument(help="The MED file to write.")],
    force: Annotated[bool, typer.Option("--force", help="Replace the file.")] = False,
) -> None:
    """Write the sample result: a clamped I-beam with a load history and six modes."""
    say(f"Wrote {write_sample(path, force=force).files[0]}")
