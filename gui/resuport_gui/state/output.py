"""The name of the file to write, as the wizard proposes it."""

from __future__ import annotations

import os
from pathlib import Path

from resuport import Study
from resuport.frontend import FORMATS


def usual_stem(study: Study) -> str:
    """The name, without a suffix, that is proposed for a study's export."""
    return f"{study.paths[0].stem}_export"


def usual_output(study: Study, format_name: str, sample_folder: Path) -> Path:
    """A file beside the source, or else in the first folder that can be written to."""
    name = usual_stem(study) + FORMATS[format_name].suffixes[0]
    for folder in (study.paths[0].parent, Path.cwd()):
        if folder != sample_folder and os.access(folder, os.W_OK):
            return folder / name
    return Path.home() / name


def for_format(output: Path, format_name: str) -> Path:
    """The same name, with a suffix of this format."""
    suffixes = FORMATS[format_name].suffixes
    if output.suffix.lower() in suffixes or not output.name:
        return output
    return output.with_name(output.stem + suffixes[0])
