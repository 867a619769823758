"""The arguments of `resuport run`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from resuport.selection.value_types import Options


@dataclass(frozen=True, kw_only=True)
class RunArguments:
    """The value of each argument, for a recipe or for a command file."""

    file: Path
    source: Sequence[Path]
    output: Path | None
    output_dir: Path | None
    unit: Sequence[str]
    concept: Sequence[str]
    source_unit: int | None
    first_mode: int | None
    ideas_version: str | None
    force: bool
    strict: bool
    dry_run: bool
    as_json: bool

    def options_for(self, format_name: str | None, options: Options) -> Options:
        """Return the options of a recipe or a call, with those that the flags replace."""
        if format_name == "ideas" and self.ideas_version:
            return {**options, "ideas_version": self.ideas_version}
        return options
