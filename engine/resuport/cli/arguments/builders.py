"""Short functions that make each kind of click option."""

from __future__ import annotations

from collections.abc import Iterable

import click

from resuport.cli.arguments.parameter_types import NUMBER, KeywordType
from resuport.cli.arguments.suggestions import Suggest, completing, nothing


def switch(flag: str, text: str) -> click.Option:
    """An option that takes no value."""
    return click.Option([flag], is_flag=True, help=text)


def number(flag: str, text: str) -> click.Option:
    """An option that takes one real number."""
    return click.Option([flag], type=NUMBER, metavar="NUMBER", help=text)


def choice(flag: str, metavar: str, text: str, choices: Iterable[str]) -> click.Option:
    """An option that takes a keyword, in any case."""
    return click.Option([flag], type=KeywordType(choices), metavar=metavar, help=text)


def single(flag: str, metavar: str, text: str, suggest: Suggest = nothing) -> click.Option:
    """An option that takes one name or text."""
    return click.Option([flag], metavar=metavar, help=text, shell_complete=completing(suggest))


def several(flag: str, metavar: str, text: str, suggest: Suggest = nothing) -> click.Option:
    """An option that may be repeated."""
    return click.Option(
        [flag], multiple=True, metavar=metavar, help=text, shell_complete=completing(suggest)
    )
