"""The types of option values for click: paths, keywords and numbers, with their completion."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from resuport.cli.reporting.console import output_path
from resuport.errors import UsageError
from resuport.messages import say

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

    _ParamType = click.ParamType[Any]
else:
    _ParamType = click.ParamType

_THOUSANDS = re.compile(r"\s*[-+]?[1-9]\d{0,2},\d{3}\s*")


class _Path(_ParamType):
    """A path, which the shell completes as a `file` or a `dir`."""

    def __init__(self, name: str, make: Callable[[str], Path]) -> None:
        self.name = name
        self._make = make

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        if isinstance(value, Path):
            return value
        return self._make(value)

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem

        return [CompletionItem(incomplete, type=self.name)]


INPUT_FILE = _Path("file", Path)
"""A file to read."""
OUTPUT_FILE = _Path("file", output_path)
"""A file to write, or `-` for standard output."""
FOLDER = _Path("dir", Path)
"""A folder."""


class KeywordType(_ParamType):
    """A keyword in any letter case. The engine checks it, so errors are the same as in Python."""

    name = "word"

    def __init__(self, choices: Iterable[str]) -> None:
        self.choices = tuple(choices)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        """The keyword as the engine spells it; anything else as it was typed."""
        for choice in self.choices:
            if choice.lower() == value.lower():
                return choice
        return str(value)

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        """The keywords that start with what is typed."""
        from click.shell_completion import CompletionItem

        start = incomplete.lower()
        return [CompletionItem(word) for word in self.choices if word.lower().startswith(start)]


class _Number(_ParamType):
    """A number with a decimal point or comma, and an E or D exponent."""

    name = "number"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        text = str(value)
        flag = param.opts[0] if param else ""
        if _THOUSANDS.fullmatch(text):
            raise UsageError(
                say(
                    "{flag} {text} can be read in two ways; write {decimal} or {whole}",
                    flag=flag,
                    text=text,
                    decimal=text.replace(",", "."),
                    whole=text.replace(",", ""),
                )
            )
        try:
            return float(text.replace(",", ".").lower().replace("d", "e"))
        except ValueError:
            message = say("{flag} takes a number, not {text!r}", flag=flag, text=text)
            raise UsageError(message) from None


NUMBER = _Number()
"""One real number."""
