"""Command files and pasted IMPR_RESU calls, for the wizard."""

from __future__ import annotations

from dataclasses import dataclass

from resuport.commands.language.calls import Call
from resuport.commands.language.command_file import parse_commands
from resuport.commands.language.result_origin import mesh_of
from resuport.commands.matching.made_results import with_made_results
from resuport.commands.opened_study import OpenedStudy, StartingPoint, open_commands
from resuport.commands.replay import file_options
from resuport.commands.script.values import Concept
from resuport.commands.writing.call_writer import as_impr_resu
from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.recipes.recipe import Recipe
from resuport.selection.selection import Selection
from resuport.selection.value_types import OptionValue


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
        fitted = with_made_results(call, study)
        options = {**fitted.options, **options}
        selections += fitted.selections
        notices |= {notice.wording: notice for notice in (*fitted.notices, *_moved_notices(call))}
    recipe = Recipe(format=first.format or "", options=options, selections=tuple(selections))
    return PastedCall(recipe, tuple(notices.values()))


def _moved_notices(call: Call) -> list[Notice]:
    """The notices for commands that move or scale a printed mesh, since they are not run."""
    meshes = [block.mesh or mesh_of(block.concept) for block in call.resu_blocks]
    meshes += [mesh.keywords.get("MAILLAGE") for mesh in meshes if mesh is not None]
    notices = []
    for mesh in meshes:
        for change in mesh.changes if isinstance(mesh, Concept) else ():
            if not {"DEFORME", "ECHELLE"}.isdisjoint(change.keywords or ()):
                message = say(
                    "Line {line} deforms or scales the mesh, and is not applied. Choose the "
                    "deformed mesh on the Region page, or the units on the Format page.",
                    line=change.line,
                )
                notices.append(Notice("stored-mesh", 1, message))
    return notices
