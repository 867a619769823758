"""Command files and pasted IMPR_RESU calls, for the wizard."""

from __future__ import annotations

from dataclasses import dataclass

from resuport.commands.language.command_file import parse_commands
from resuport.commands.matching.call_matcher import with_source_names
from resuport.commands.opened_study import OpenedStudy, StartingPoint, open_commands
from resuport.commands.replay import file_options
from resuport.commands.writing.call_writer import as_impr_resu
from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.recipes.recipe import Recipe
from resuport.selection.selection import Selection
from resuport.selection.value_types import OptionValue

__all__ = ["OpenedStudy", "StartingPoint", "as_impr_resu", "open_commands", "pasted_call"]


@dataclass(frozen=True)
class PastedCall:
    """The choices of a pasted call, and the notices from reading it."""

    recipe: Recipe
    notices: tuple[Notice, ...]


def pasted_call(text: str, study: Study) -> PastedCall:
    """Read the IMPR_RESU calls of one file from a text, for a study. Nothing is executed."""
    calls = parse_commands(text)
    if not calls:
        raise SelectionError(say("This text has no IMPR_RESU call."))
    first = calls[0]
    options: dict[str, OptionValue] = {}
    selections: list[Selection] = []
    notices: dict[str, Notice] = {}
    for call in calls:
        if call.error:
            raise SelectionError(say("line {line}: {cause}", line=call.line, cause=call.error))
        if (call.format, call.unit, file_options(call)) != (
            first.format,
            first.unit,
            file_options(first),
        ):
            message = say(
                "The calls on lines {first} and {second} write different files. Keep one of them.",
                first=first.line,
                second=call.line,
            )
            raise SelectionError(message)
        # A pasted call did not write the source, so it tells nothing about the other calls.
        fitted = with_source_names(call, study, [call])
        options = {**fitted.options, **options}
        selections += fitted.selections
        notices |= {notice.wording: notice for notice in fitted.notices}
    recipe = Recipe(format=first.format or "", options=options, selections=tuple(selections))
    return PastedCall(recipe, tuple(notices.values()))
