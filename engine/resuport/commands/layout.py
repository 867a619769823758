"""The text of a command that is being written, and what it could not say."""

from __future__ import annotations

import keyword
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from resuport.commands import glossary
from resuport.messages import say

Pairs: TypeAlias = dict[str, str]
"""Keywords, each with its value as Python text."""

MODEL_NAME = "MODEL"
"""The variable that holds a model that we write."""


@dataclass
class Unsaid:
    """The choices that the language cannot express, each as a message that names it."""

    choices: list[str] = field(default_factory=list)

    def add(self, choice: str) -> None:
        """Note a choice, once."""
        if choice not in self.choices:
            self.choices.append(choice)

    def concept(self, name: str) -> str:
        """A concept as a variable or, with a note, as a text if its name makes no variable."""
        if is_variable(name):
            return name
        self.add(say("the name {name!r}: put the study's own variable in its place", name=name))
        return repr(name)


def is_variable(name: str) -> bool:
    """Whether a command file can give a concept this name."""
    reserved = keyword.iskeyword(name) or name in ("pi", MODEL_NAME)
    return name.isascii() and name.isidentifier() and not reserved


def word_for(value: object, table: Mapping[str, Any]) -> str | None:
    """The first of Code_Aster's words that has a meaning."""
    return next((word for word, meaning in table.items() if meaning == value), None)


def literal(value: Any) -> str:
    """A value as a command takes it. A list of one is written bare."""
    if isinstance(value, bool):
        return repr(word_for(value, glossary.YES_NO))
    if not isinstance(value, tuple | list):
        return repr(value)
    if len(value) == 1:
        return repr(value[0])
    return repr(tuple(value))


def call_text(name: str, pairs: Pairs, depth: int = 0) -> str:
    """A command or a block with one keyword a line, to stand `depth` levels deep."""
    indent = "    " * depth
    lines = "".join(f"{indent}    {key}={value},\n" for key, value in pairs.items())
    return f"{name}(\n{lines}{indent})"


def blocks_text(blocks: Sequence[Pairs]) -> str:
    """The value of a command's keyword that takes one block or several."""
    if len(blocks) == 1:
        return call_text("_F", blocks[0], depth=1)
    lines = "".join(f"        {call_text('_F', block, depth=2)},\n" for block in blocks)
    return f"(\n{lines}    )"
