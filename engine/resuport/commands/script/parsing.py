"""Parse a command file, whether it was written for Python 2 or Python 3."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from resuport.errors import SourceError
from resuport.messages import say
from resuport.recipes.script_file import check_nesting

ENDING_CALLS = {"FIN", "fin", "exit", "quit", "_exit", "abort"}
"""The functions that stop the study."""

_STATEMENT_START = r"(?m)(^|[:;])([ \t]*)"
_NO_BRACKETS = r"(?:[ \t]*>>|[ \t]+(?=[^\s=#;])|(?=['\"]))"
# Older studies are Python 2. These make them parse; none of them changes a value or a line number.
_PYTHON_2 = {
    _STATEMENT_START + "print" + _NO_BRACKETS: r"\1\2_ = ",
    _STATEMENT_START + r"(raise [\w.]+) *,": r"\1\2\3 from ",
    _STATEMENT_START + "exec" + _NO_BRACKETS: r"\1\2_ = exec, ",
    r"(?m)^([ \t]*except [^,:]+),": r"\1 as ",
    r"<>": "!=",
    r"(?<=[=(,\[ ])0+(?=[0-7] *[,)\]])": "",
}
_BRACKETS = r"\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\)"
_END = re.compile(r"(?m)(?:^|;[ \t]*)FIN[ \t]*" + _BRACKETS)
_TRUE_DIVISION = re.compile(r"(?m)^from +__future__ +import .*\bdivision\b")
_MOST_ENDS = 5


@dataclass(frozen=True)
class ParsedScript:
    """A parsed text. `whole_division` is true for Python 2, in which 1/2 is 0."""

    module: ast.Module
    whole_division: bool = False


def parse_script(text: str, name: str) -> ParsedScript:
    """Parse a text. `name` is the name of the text in error messages."""
    check_nesting(text, name)
    faults = []
    for reading, is_python_2 in _readings(text):
        try:
            with warnings.catch_warnings(action="ignore"):
                module = ast.parse(reading)
        except SyntaxError as error:
            faults.append(error)
        except (ValueError, RecursionError, MemoryError):
            cause = say("the brackets are nested too deeply, or this is not a text file")
            raise SourceError(name, cause) from None
        else:
            return ParsedScript(module, is_python_2 and not _TRUE_DIVISION.search(text))
    furthest = max(faults, key=lambda fault: fault.lineno or 0)
    raise SourceError(
        name,
        say("this is not a valid command file: {cause}", cause=furthest.msg),
        say("line {line}", line=furthest.lineno),
    )


def _readings(text: str) -> Iterator[tuple[str, bool]]:
    """Yield the texts to try, likeliest first, and whether each is read as Python 2."""
    # The solver stops at FIN, so notes may follow.
    ends = [match.end() for match in islice(_END.finditer(text), _MOST_ENDS)]
    parts = [text, *(text[:end] for end in ends)]
    for part in parts:
        yield part, False
        yield part.expandtabs(), False
    for part in parts:
        yield _from_python_2(part), True
    # A command pasted from a manual is often indented as a whole.
    yield text.lstrip(" \t"), False


def _from_python_2(text: str) -> str:
    text = text.expandtabs()
    for pattern, replacement in _PYTHON_2.items():
        text = re.sub(pattern, replacement, text)
    return text


def called_name(node: ast.AST | None) -> str:
    """Return the name of the function or method that a node calls; blank if it is no call."""
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            return name
    return ""


def calls_to(command: str, statement: ast.AST) -> list[ast.Call]:
    """Return the calls of a command anywhere in a statement, in the order of the text."""
    calls = [node for node in ast.walk(statement) if isinstance(node, ast.Call)]
    found = [call for call in calls if called_name(call).upper() == command]
    return sorted(found, key=lambda call: (call.lineno, call.col_offset))


def ends_the_study(statement: ast.stmt) -> bool:
    """Whether nothing runs after this top-level statement."""
    match statement:
        case ast.Raise() | ast.Assert(test=ast.Constant(value=False | 0)):
            return True
        case ast.Expr(value=value) | ast.Assign(value=value):
            return called_name(value) in ENDING_CALLS
    return False


def variables_given(call: ast.Call, *keywords: str) -> list[str]:
    """Return the names of the variables that a call passes directly to some keywords."""
    values = [each.value for each in call.keywords if (each.arg or "").upper() in keywords]
    return [value.id for value in values if isinstance(value, ast.Name)]
