"""Applying a remedy to a recipe."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from resuport.formats.registry import format_named
from resuport.recipes.recipe import Recipe
from resuport.remedy import Remedy
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options


def with_remedy(recipe: Recipe, remedy: Remedy) -> Recipe:
    """The recipe after the change of choice that a remedy describes.

    A change of format drops the options that the new format lacks. The output's path stays.
    """
    format_name = remedy.format or recipe.format
    options = {**_options_of(format_name, recipe.options), **remedy.options}
    selections = []
    for rank, selection in enumerate(recipe.selections):
        kept = replace(selection, options=_options_of(format_name, selection.options))
        if remedy.selection in (None, rank):
            kept = _changed(kept, remedy)
        selections.append(kept)
    return replace(recipe, format=format_name, options=options, selections=tuple(selections))


def _options_of(format_name: str, options: Options) -> Options:
    names = {option.name for option in format_named(format_name).options}
    return {name: value for name, value in options.items() if name in names}


def _changed(selection: Selection, remedy: Remedy) -> Selection:
    # A selection's own value of an option would hide the remedy's.
    own_options = {
        name: value for name, value in selection.options.items() if name not in remedy.options
    }
    changes: dict[str, Any] = remedy.selection_changes
    return replace(selection, options=own_options, **changes)
