"""Command files and pasted IMPR_RESU calls, for the wizard."""

from __future__ import annotations

from dataclasses import dataclass

from resuport.commands.binding import bound
from resuport.commands.command_file import parse_commands
from resuport.commands.command_writer import as_impr_resu
from resuport.commands.opening import OpenedStudy, StartingPoint, open_commands
from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.recipes.recipe import Recipe

__all__ = ["OpenedStudy", "StartingPoint", "as_impr_resu", "open_commands", "pasted_call"]


@dataclass(frozen=True)
class PastedCall:
    """The choices of a pasted call, and the notices from reading it."""

    recipe: Recipe
    notices: tuple[Notice, ...]


def pasted_call(text: str, study: Study) -> PastedCall:
    """Read the single IMPR_RESU call in a text, for a study. The text is never executed."""
    calls = parse_commands(text)
    if len(calls) != 1:
        raise SelectionError(
            say("One IMPR_RESU call is needed; this text has {count}.", count=len(calls))
        )
    written = calls[0]
    if written.error or not written.format:
        raise SelectionError(say("line {line}: {cause}", line=written.line, cause=written.error))
    call = bound(written, study, calls)
    recipe = Recipe(format=written.format, options=call.options, selections=tuple(call.selections))
    return PastedCall(recipe, tuple(call.notices))
