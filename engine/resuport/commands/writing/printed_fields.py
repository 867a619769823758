"""The chosen fields under the names that the solver has for them."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from resuport.commands.language import glossary
from resuport.commands.writing.command_text import CommandText
from resuport.messages import say
from resuport.model.field import Field
from resuport.model.result import Result
from resuport.planning.resolve.chosen import ChosenField

_SOLVER_NAME = re.compile(r"[A-Z][A-Z0-9_]{0,15}")


@dataclass(frozen=True)
class PrintedField:
    """The NOM_CHAM and NOM_CMP that print a chosen field. `components` is empty for all."""

    chosen: ChosenField
    name: str
    components: tuple[str, ...] = ()
    calc_champ_keyword: str | None = None

    @property
    def is_named_copy(self) -> bool:
        """Whether the chosen field is MED's copy of internal variables under their names."""
        return self.chosen.field.name.endswith(glossary.NAMED_COPY)


def printed_field(chosen: ChosenField, result: Result, script: CommandText) -> PrintedField:
    """Return the field that the solver prints for a chosen one. Note any difference.

    `result` has all its fields, chosen or not.
    """
    name = chosen.field.name.removesuffix(glossary.NAMED_COPY)
    components = _components(chosen, result) if chosen.narrowed else ()
    if chosen.request is None:
        if not result.lone and not _SOLVER_NAME.fullmatch(name):
            choice = say("the name {name!r}: put the solver's name in its place", name=name)
            script.cannot_express(choice)
        return PrintedField(chosen, name, components)
    source = chosen.source.name.removesuffix(glossary.NAMED_COPY)
    keyword = glossary.COMPUTING_KEYWORD_OF.get(name.partition("_")[0])
    if keyword is None or result.lone or not glossary.input_names(name):
        choice = say(
            "{name}, which CALC_CHAMP does not make: {source} is printed in its place",
            name=name,
            source=source,
        )
        script.cannot_express(choice)
        return PrintedField(chosen, source)
    if glossary.modern_name(source) not in glossary.input_names(name):
        choice = say(
            "that {name} comes from {source}: CALC_CHAMP chooses its own input",
            name=name,
            source=source,
        )
        script.cannot_express(choice)
    return PrintedField(chosen, name, components, keyword)


def _components(chosen: ChosenField, result: Result) -> tuple[str, ...]:
    """Return the solver's names of the chosen components. Return none if they are not known."""
    if not chosen.field.name.endswith(glossary.NAMED_COPY):
        return chosen.field.components
    stored = {field.name: field for field in result.fields}
    numbered = stored.get(chosen.field.name.removesuffix(glossary.NAMED_COPY))
    if numbered is None or chosen.request:
        return ()
    names = [_equal_component(chosen.field, name, numbered) for name in chosen.field.components]
    return tuple(names) if all(names) else ()


def _equal_component(named: Field, name: str, numbered: Field) -> str:
    """Return the one of V1, V2... that has the values of a named variable at the last step."""
    step = named.steps[-1]
    if step not in numbered.steps:
        return ""
    is_equal = np.ones(len(numbered.components), bool)
    for ours, theirs in zip(named.patches(step), numbered.patches(step), strict=False):
        if not np.array_equal(ours.entities, theirs.entities):
            return ""
        values = ours.values()[..., [named.components.index(name)]]
        is_equal &= (theirs.values() == values).all(axis=(0, 1, 2))
    if is_equal.sum() != 1:
        return ""
    return numbered.components[int(is_equal.argmax())]
