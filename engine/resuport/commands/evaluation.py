"""The values of a command file's expressions, as far as they can be known. Nothing is ever executed."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from resuport.errors import ResuportError
from resuport.limits import MAX_LIST_ITEMS

_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        function.__name__.upper(): function
        for function in (abs, min, max, len, int, float, tuple, list)
    },
    **{name.upper(): getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "exp", "log")},
}
_BUDGET = 10 * MAX_LIST_ITEMS


class NotUnderstoodError(ResuportError):
    """Why one call cannot be replayed."""


@dataclass(frozen=True)
class Unknown:
    """A value that only running the study would give."""

    reason: str


@dataclass(frozen=True, eq=False)
class Concept:
    """What a solver command returned. With no `command`, a name that this file never defines.

    `line` is where it was made. A name that is assigned again means another concept, unless that only adds to it.
    """

    name: str
    command: str = ""
    keywords: dict[str, Any] = field(default_factory=dict)
    line: int = 0


class Evaluator:
    def __init__(self) -> None:
        self.variables: dict[str, Any] = {"pi": math.pi}
        self._spent = 0

    def value(self, node: ast.expr) -> Any:
        """A number, text, tuple, list, dict, `Concept` or `Unknown`. Containers may hold the last two."""
        try:
            return self._value(node)
        except NotUnderstoodError as error:
            return Unknown(str(error))
        except (ArithmeticError, LookupError, TypeError, ValueError, RecursionError):
            return Unknown(f"the expression on line {node.lineno} cannot be worked out")

    def _plain(self, node: ast.expr) -> Any:
        return known(self._value(node))

    def spend(self, count: int) -> None:
        self._spent += count
        if count > MAX_LIST_ITEMS or self._spent > _BUDGET:
            raise NotUnderstoodError(f"a list would pass the limit of {MAX_LIST_ITEMS:,} items")

    def _value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=str() | int() | float() | None as constant):
                return constant
            case ast.Name(id=name):
                return self.variables.get(name, Concept(name))
            case ast.Attribute(value=ast.Name(id="math" | "np" | "numpy"), attr="pi"):
                return math.pi
            case ast.Tuple(elts=items) | ast.List(elts=items):
                return (tuple if isinstance(node, ast.Tuple) else list)(map(self.value, items))
            case ast.Dict(keys=keys, values=values) if all(keys):
                return {
                    str(self._plain(k)).upper(): self.value(v)
                    for k, v in zip(keys, values, strict=True)
                    if k
                }
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return (
                    -self._plain(operand) if isinstance(sign, ast.USub) else +self._plain(operand)
                )
            case ast.BinOp(left=left, op=operation, right=right) if type(operation) in _ARITHMETIC:
                return self._combined(type(operation), self._plain(left), self._plain(right))
            case ast.Subscript(value=holder, slice=index) if not isinstance(index, ast.Slice):
                key = self._plain(index)
                return self._plain(holder)[key.upper() if isinstance(key, str) else key]
            case ast.Call(func=ast.Name(id=name)):
                return self._called(name, node)
        raise NotUnderstoodError(f"{ast.unparse(node)[:60]} is known only by running the study")

    def _combined(self, operation: type, left: Any, right: Any) -> Any:
        sizes = [len(side) for side in (left, right) if isinstance(side, str | tuple | list)]
        if sizes and operation not in (ast.Add, ast.Mult):
            raise TypeError
        if sizes:
            self.spend(
                sum(sizes)
                if operation is ast.Add
                else sizes[0] * max(0, right if isinstance(right, int) else left)
            )
        result = _ARITHMETIC[operation](left, right)
        if isinstance(result, int | float) and not abs(result) < 1e300:
            raise OverflowError
        return (
            int(result)
            if operation is ast.Pow and type(left) is type(right) is int and right >= 0
            else result
        )

    def _called(self, name: str, call: ast.Call) -> Any:
        upper = name.upper()
        if upper in ("_F", "DICT"):
            return self.keywords(call)
        if upper == "RANGE":
            numbers = range(*map(self._plain, call.args))
            self.spend(len(numbers))
            return list(numbers)
        if upper in _FUNCTIONS and name not in self.variables and not call.keywords:
            arguments = [self._plain(argument) for argument in call.args]
            self.spend(sum(len(each) for each in arguments if isinstance(each, str | tuple | list)))
            return _FUNCTIONS[upper](*arguments)
        if upper in ("DEFI_LIST_REEL", "DEFI_LIST_ENTI"):
            return tuple(
                self._defined_list(self.keywords(call), int if upper.endswith("ENTI") else float)
            )
        if call.args or not (name.isupper() or "_" in name):
            raise NotUnderstoodError(
                f"{name}(...) on line {call.lineno} is known only by running the study"
            )
        try:
            return Concept("", upper, self.keywords(call))
        except NotUnderstoodError:
            return Concept("", upper)

    def keywords(self, call: ast.Call) -> dict[str, Any]:
        if call.args:
            raise NotUnderstoodError("an argument has no keyword")
        found: dict[str, Any] = {}
        for keyword in call.keywords:
            more = (
                {keyword.arg.upper(): self.value(keyword.value)}
                if keyword.arg
                else self._plain(keyword.value)
            )
            if not isinstance(more, dict) or found.keys() & more.keys():
                raise NotUnderstoodError(
                    "a keyword is given twice, or ** is not followed by keywords"
                )
            found |= more
        return {name: value for name, value in found.items() if value is not None}

    def _defined_list(self, keywords: dict[str, Any], kind: type) -> Iterator[int | float]:
        if "VALE" in keywords:
            yield from map(kind, items(keywords["VALE"]))
            return
        if "DEBUT" not in keywords:
            raise NotUnderstoodError(
                "a list is drawn from a result, which is known only by running the study"
            )
        yield (start := kind(known(keywords["DEBUT"])))
        for interval in items(keywords.get("INTERVALLE", ())):
            end = kind(known(interval["JUSQU_A"]))
            pitch = (
                known(interval["PAS"])
                if "PAS" in interval
                else (end - start) / known(interval["NOMBRE"])
            )
            # The last step is shortened to reach the end, unless that would leave a mere sliver.
            count = max(1, math.ceil((end - start) / pitch - 1e-3))
            self.spend(count)
            yield from (kind(start + rank * pitch) for rank in range(1, count))
            yield (start := end)


def known(value: Any) -> Any:
    """The value, which must be plain data."""
    if isinstance(value, Unknown):
        raise NotUnderstoodError(value.reason)
    if isinstance(value, Concept):
        origin = f"comes from {value.command}" if value.command else "is not defined in this file"
        raise NotUnderstoodError(
            f"{value.name or 'a value'} {origin}, so it is known only by running the study"
        )
    return value


def items(value: Any) -> list[Any]:
    """A keyword takes one value or a list of them."""
    listed = list(value) if isinstance(known(value), tuple | list) else [value]
    return [known(item) for item in listed]
