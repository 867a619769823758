"""Evaluate the simple expressions of a command file. Nothing is executed."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable
from typing import Any

from resuport.commands.script.values import (
    Concept,
    Keywords,
    NotUnderstoodError,
    Unknown,
    as_keywords,
    known,
)
from resuport.limits import MAX_LIST_ITEMS
from resuport.messages import say

_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "min": min,
    "max": max,
    "len": len,
    "int": int,
    "float": float,
    "tuple": tuple,
    "list": list,
    "sqrt": math.sqrt,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "exp": math.exp,
    "log": math.log,
}
"""The Python functions that are evaluated."""

_LIST_COMMANDS: dict[str, type] = {"DEFI_LIST_REEL": float, "DEFI_LIST_ENTI": int}
_LIST_KEYWORDS = {"VALE", "DEBUT", "INTERVALLE", "OPERATION", "INFO", "TITRE", "IDENTIFIER"}
_CONCEPT_KEYWORDS = ("REUSE", "RESULTAT", "CHAM_GD", "MAILLAGE")
_BUDGET = 10 * MAX_LIST_ITEMS


class Evaluator:
    """Holds the variables of a command file, and evaluates expressions with them.

    With `whole_division`, a whole number divided by another is rounded down, as in Python 2.
    `unknown_parts` collects the expressions that could not be evaluated.
    """

    def __init__(self) -> None:
        self.variables: dict[str, Any] = {"pi": math.pi}
        self.whole_division = False
        self._undefined: dict[str, Concept] = {}
        self._spent = 0
        self.unknown_parts: list[ast.expr] = []

    def variable(self, name: str) -> Any:
        """Return a name's value. A name that is never defined is a concept of an earlier run."""
        if name in self.variables:
            return self.variables[name]
        return self._undefined.setdefault(name, Concept(name))

    def value(self, node: ast.expr) -> Any:
        """Return a number, text, tuple, list, dict, `Concept` or `Unknown`."""
        try:
            return self._value(node)
        except NotUnderstoodError as error:
            reason = error.wording
        except (ArithmeticError, LookupError, TypeError, ValueError, RecursionError):
            reason = say("the expression on line {line} cannot be evaluated", line=node.lineno)
        self.unknown_parts.append(node)
        return Unknown(reason)

    def keywords(self, call: ast.Call) -> dict[str, Any]:
        """Return the named arguments of a call, with the case of their names unchanged."""
        if call.args:
            raise NotUnderstoodError(say("an argument has no keyword"))
        found: dict[str, Any] = {}
        for keyword in call.keywords:
            more = self.value(keyword.value)
            if keyword.arg:
                more = {keyword.arg: more}
            if not isinstance(known(more), dict) or found.keys() & more.keys():
                raise NotUnderstoodError(
                    say("a keyword is given twice, or ** is not followed by keywords")
                )
            found |= more
        return found

    def _command_keywords(self, call: ast.Call) -> dict[str, Any]:
        """Return the keywords of a command. A concept's name in quotes stands for the concept."""
        keywords = self.keywords(call)
        for name, value in keywords.items():
            if str(name).upper() in _CONCEPT_KEYWORDS and value and isinstance(value, str):
                keywords[name] = self._undefined.setdefault(value, Concept(value))
        return keywords

    def _plain(self, node: ast.expr) -> Any:
        return known(self._value(node))

    def _spend(self, count: int) -> None:
        self._spent += count
        if count > MAX_LIST_ITEMS or self._spent > _BUDGET:
            raise NotUnderstoodError(
                say(
                    "a list would have more than {limit:,} items, which is the limit",
                    limit=MAX_LIST_ITEMS,
                )
            )

    def _value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=str() | int() | float() | None as constant):
                return constant
            case ast.Name(id=name):
                return self.variable(name)
            case ast.Attribute(value=ast.Name(id="math" | "np" | "numpy"), attr="pi"):
                return math.pi
            case ast.Tuple(elts=parts):
                return tuple(self._sequence(parts))
            case ast.List(elts=parts):
                return self._sequence(parts)
            case ast.Dict():
                return self._dict(node)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self._plain(operand)
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return +self._plain(operand)
            case ast.BinOp(left=left, op=operation, right=right) if type(operation) in _ARITHMETIC:
                return self._combined(type(operation), self._plain(left), self._plain(right))
            case ast.Subscript(value=holder, slice=index) if not isinstance(index, ast.Slice):
                return self._plain(holder)[self._plain(index)]
            case ast.Call(func=ast.Name(id=name)):
                return self._called(name, node)
        raise NotUnderstoodError(
            say("{code} is known only by running the study", code=ast.unparse(node)[:60])
        )

    def _sequence(self, parts: list[ast.expr]) -> list[Any]:
        values = []
        for part in parts:
            if isinstance(part, ast.Starred):
                unpacked = self._plain(part.value)
                self._spend(len(unpacked))
                values.extend(unpacked)
            else:
                values.append(self.value(part))
        return values

    def _dict(self, node: ast.Dict) -> dict[Any, Any]:
        table = {}
        for key, value in zip(node.keys, node.values, strict=True):
            if key is None:
                table.update(self._plain(value))
            else:
                table[self._plain(key)] = self.value(value)
        return table

    def _combined(self, operation: type, left: Any, right: Any) -> Any:
        self._spend(_size_of_result(operation, left, right))
        whole = type(left) is int and type(right) is int
        if whole and operation is ast.Div and self.whole_division:
            operation = ast.FloorDiv
        result = _ARITHMETIC[operation](left, right)
        if isinstance(result, int | float) and not abs(result) < 1e300:
            raise OverflowError
        if whole and operation is ast.Pow and right >= 0:
            return int(result)
        return result

    def _called(self, name: str, call: ast.Call) -> Any:
        if name not in self.variables:
            if name.upper() == "_F":
                return self._command_keywords(call)
            if name.upper() == "DICT":
                return self.keywords(call)
            if name.upper() in _LIST_COMMANDS:
                return self._list_command(name.upper(), call)
            if name.lower() in ("range", *FUNCTIONS) and not call.keywords:
                return self._function(name.lower(), [self._plain(each) for each in call.args])
        if call.args or not (name.isupper() or "_" in name):
            message = say(
                "{name}(...) on line {line} is known only by running the study",
                name=name,
                line=call.lineno,
            )
            raise NotUnderstoodError(message)
        try:
            return Concept("", name.upper(), as_keywords(self._command_keywords(call)))
        except NotUnderstoodError:
            return Concept("", name.upper())

    def _function(self, name: str, arguments: list[Any]) -> Any:
        if name == "range":
            numbers = range(*arguments)
            self._spend(len(numbers))
            return list(numbers)
        self._spend(sum(len(each) for each in arguments if isinstance(each, str | tuple | list)))
        return FUNCTIONS[name](*arguments)

    def _list_command(self, command: str, call: ast.Call) -> tuple[int | float, ...]:
        try:
            return tuple(self._defined_list(Keywords(self.keywords(call)), command))
        except NotUnderstoodError as error:
            message = say("line {line}: {cause}", line=call.lineno, cause=error.wording)
            raise NotUnderstoodError(message) from None

    def _defined_list(self, keywords: Keywords, command: str) -> list[int | float]:
        kind = _LIST_COMMANDS[command]
        if "RESULTAT" in keywords:
            raise NotUnderstoodError(
                say("the list comes from a result, so it is known only by running the study")
            )
        keywords.allow_only(_LIST_KEYWORDS, command)
        keywords.allow_one_of("VALE", "INTERVALLE")
        if "OPERATION" in keywords and keywords.names("OPERATION") != ["DEFI"]:
            raise ValueError
        if keywords.require_one_of("VALE", "DEBUT") == "VALE":
            return _numbers(keywords, "VALE", kind)
        values = _numbers(keywords, "DEBUT", kind)
        (start,) = values
        for interval in keywords.blocks("INTERVALLE"):
            interval.allow_only({"JUSQU_A", "PAS", "NOMBRE"}, "INTERVALLE")
            (end,) = _numbers(interval, interval.require_one_of("JUSQU_A"), kind)
            if interval.require_one_of("PAS", "NOMBRE") == "PAS":
                pitch = interval.number("PAS")
            else:
                (count,) = _numbers(interval, "NOMBRE", int)
                pitch = (end - start) / count
            if (end - start) / pitch < 0 or kind(pitch) != pitch:
                raise ValueError
            # The last step is shortened to reach the end, or lengthened if very little is left.
            count = max(1, math.ceil((end - start) / pitch - 1e-3))
            self._spend(count)
            values += [kind(start + rank * pitch) for rank in range(1, count)]
            values.append(end)
            start = end
        return values


def _numbers(keywords: Keywords, name: str, kind: type) -> list[Any]:
    """Return a keyword's values as `int` or `float`. Refuse a fraction where `int` is wanted."""
    given = keywords.typed(name, int | float, say("numbers"))
    if any(kind(number) != number for number in given):
        raise NotUnderstoodError(
            say("{keyword} takes {expected}", keyword=name, expected=say("whole numbers"))
        )
    return list(map(kind, given))


def _size_of_result(operation: type, left: Any, right: Any) -> int:
    """Return how many items an operation on lists or texts would make; 0 for numbers."""
    sizes = [len(side) for side in (left, right) if isinstance(side, str | tuple | list)]
    if not sizes or operation is ast.Add:
        return sum(sizes)
    repeats = [side for side in (left, right) if isinstance(side, int)]
    if operation is not ast.Mult or not repeats:
        raise TypeError
    return sizes[0] * max(0, repeats[0])
