"""The text of the commands that we write, with its comments."""

from __future__ import annotations

import keyword
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from resuport.commands.script.values import YES_NO
from resuport.messages import say

Pairs: TypeAlias = dict[str, str]
"""Keywords, each with its value as Python text."""


class CommandText:
    """The statements written so far. `comments` say how they differ from the user's choice."""

    def __init__(self) -> None:
        self.statements: list[str] = []
        self.comments: list[str] = []
        self._counts = Counter[str]()
        self._names: dict[str, str] = {}

    def comment(self, message: str) -> None:
        """Add a comment, once."""
        if message not in self.comments:
            self.comments.append(message)

    def cannot_express(self, choice: str) -> None:
        """Add the comment that the commands leave a choice out."""
        self.comment(say("IMPR_RESU cannot express {choice}.", choice=choice))

    def concept(self, name: str) -> str:
        """Return a concept as a variable or, with a comment, in quotes if it cannot be one."""
        if is_variable(name):
            return name
        choice = say("the name {name!r}: put the study's own variable in its place", name=name)
        self.cannot_express(choice)
        return repr(name)

    def assign(self, kind: str, command: str, name: str = "") -> str:
        """Assign a command to a new variable, and return its name.

        The solver stops if the study already has the name, so it is an unusual one: XMESH1.
        """
        self._counts[kind] += 1
        name = name or f"X{kind}{self._counts[kind]}"
        self.statements.append(f"{name} = {command}")
        return name

    def assign_once(self, kind: str, command: str, name: str = "") -> str:
        """Do as `assign`, but return the earlier variable if the same command was written."""
        if command not in self._names:
            self._names[command] = self.assign(kind, command, name)
        return self._names[command]


def is_variable(name: str) -> bool:
    """Whether a command file can give a concept this name."""
    reserved = keyword.iskeyword(name) or name == "pi"
    return name.isascii() and name.isidentifier() and not reserved


def word_for(value: object, table: Mapping[str, Any]) -> str | None:
    """Return the first of Code_Aster's words that `table` maps to a value."""
    return next((word for word, meaning in table.items() if meaning == value), None)


def literal(value: Any) -> str:
    """Return a value as text for a command. A list of one item has no brackets."""
    if isinstance(value, bool):
        return repr(word_for(value, YES_NO))
    if not isinstance(value, tuple | list):
        return repr(value)
    if len(value) == 1:
        return repr(value[0])
    return repr(tuple(value))


def call_text(name: str, pairs: Pairs, depth: int = 0) -> str:
    """Return a command or a block with one keyword a line, indented `depth` levels."""
    indent = "    " * depth
    lines = "".join(f"{indent}    {key}={value},\n" for key, value in pairs.items())
    return f"{name}(\n{lines}{indent})"


def blocks_text(blocks: Sequence[Pairs]) -> str:
    """Return the text of a keyword's value that is one `_F` block or several."""
    if len(blocks) == 1:
        return call_text("_F", blocks[0], depth=1)
    lines = "".join(f"        {call_text('_F', block, depth=2)},\n" for block in blocks)
    return f"(\n{lines}    )"
