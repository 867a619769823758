"""The text of `--combine`: a name, and a sum of load cases with their factors."""

from __future__ import annotations

import re
from typing import NamedTuple

from resuport.errors import UsageError
from resuport.messages import say
from resuport.selection.value_types import option_number

_PLAIN_CASE = r"""[^-+*"=\s](?:[^-+*"=]*[^-+*"=\s])?"""
_TERM = re.compile(
    rf"""
    \s* (?P<signs> (?:[-+]\s*){{0,2}} )
    (?: (?P<factor> (?:[0-9]+[.,]?[0-9]* | [.,][0-9]+) (?:[eEdD][-+]?[0-9]+)? ) \s*\*\s* )?
    (?: "(?P<quoted> (?:[^"]|"")+ )" | (?P<plain> {_PLAIN_CASE} ) )
    \s* (?= [-+] | \Z )
    """,
    re.VERBOSE,
)


class Term(NamedTuple):
    """A load case, as it was typed, and its factor."""

    factor: float
    case: str


class Combination(NamedTuple):
    """A named sum of load cases."""

    name: str
    terms: tuple[Term, ...]


def read_combination(text: str) -> Combination:
    """Read a text such as `ULS=1.35*G+1.5*Q`. A comma in a factor is a decimal comma."""
    name, equals, formula = (part.strip() for part in text.partition("="))
    if not equals or not name or not formula or not name.isprintable():
        cause = say("write a name, = and a sum, as in ULS=1.35*1+1.5*2")
        raise combination_error(text, cause)
    terms = []
    position = 0
    while position < len(formula):
        found = _TERM.match(formula, position)
        if found is None:
            cause = say(
                "cannot read {rest!r}; write each term as FACTOR*CASE, with + or - between them",
                rest=formula[position:],
            )
            raise combination_error(text, cause)
        terms.append(_term(found, text))
        position = found.end()
    if not any(term.factor for term in terms):
        raise combination_error(text, say("all its factors are 0"))
    return Combination(name, tuple(terms))


def _term(found: re.Match[str], text: str) -> Term:
    factor = option_number(found["factor"] or "1", "combine", text)
    if found["signs"].count("-") == 1:
        factor = -factor
    return Term(factor, found["plain"] or found["quoted"].replace('""', '"'))


def case_text(case: str) -> str:
    """A load case as it is typed in a sum: in double quotes if it holds a sign or a `*`."""
    if re.fullmatch(_PLAIN_CASE, case):
        return case
    return '"' + case.replace('"', '""') + '"'


def combination_error(text: str, cause: str) -> UsageError:
    """The error for a text that is no combination."""
    return UsageError(say("--combine {text}: {cause}", text=text, cause=cause), "combine")
