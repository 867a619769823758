"""The name of the file to write, as the wizard proposes it."""

from __future__ import annotations

import os
from pathlib import Path

from resuport import Study
from resuport.frontend.files import FORMATS
from resuport_gui.state.opening import Opened


def first_output(
    opened: Opened, format_name: str, present: Path | None, earlier: Study | None, avoided: Path
) -> Path:
    """The file to write for newly opened files. `present` was meant for the `earlier` study.

    Nothing is proposed in the folder `avoided`.
    """
    study = opened.source.study
    if opened.recipe is not None:
        if opened.recipe.output is not None:
            return opened.recipe.output.resolve()
    elif opened.keep_choice and present is not None and earlier is not None:
        if present.stem == _usual_stem(earlier):
            return present.with_stem(_usual_stem(study))
        return present
    return _usual_folder(study, avoided) / (_usual_stem(study) + FORMATS[format_name].suffixes[0])


def _usual_stem(study: Study) -> str:
    return f"{study.paths[0].stem}_export"


def _usual_folder(study: Study, avoided: Path) -> Path:
    for folder in (study.paths[0].parent, Path.cwd()):
        if folder != avoided and os.access(folder, os.W_OK):
            return folder
    return Path.home()


def for_format(output: Path, format_name: str) -> Path:
    """The same name, with a suffix of this format."""
    suffixes = FORMATS[format_name].suffixes
    if output.suffix.lower() in suffixes or not output.name:
        return output
    return output.with_name(output.stem + suffixes[0])
