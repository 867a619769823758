"""The IMPR_RESU calls of a Code_Aster command file, found by following its top-level assignments."""

from __future__ import annotations

import ast
import os
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from resuport.commands.evaluation import Concept, Evaluator, NotUnderstoodError, Unknown
from resuport.commands.keywords import Call, format_of, understood
from resuport.errors import SourceError
from resuport.recipes.script import check_nesting, read_script

# Older studies are Python 2. These make them parse; none of them changes a value or a line number.
_PYTHON_2 = (
    (
        r"(?m)(^|[:;])([ \t]*)(?:print|exec|raise)(?:[ \t]*>>|[ \t]+(?=[^\s=#;])|(?=['\"]))",
        r"\1\2_ = ",
    ),
    (r"(?m)^([ \t]*except [^,:]+),", r"\1 as "),
    (r"<>", "!="),
    (r"(?<=[=(,\[ ])0+(?=[0-7] *[,)\]])", ""),
)
_PLACES = {
    ast.For: "a loop",
    ast.While: "a loop",
    ast.If: "an if",
    ast.FunctionDef: "a function",
    ast.Try: "a try",
}
_RECENT = re.compile(r"code_aster|DEBUG=_F\(|FORMAT *= *['\"]ASTER['\"]\s*[,)]")


def read_commands(path: str | os.PathLike[str]) -> list[Call]:
    return parse_commands(read_script(Path(path)), os.fspath(path))


def parse_commands(text: str, name: str = "the command") -> list[Call]:
    """Every IMPR_RESU call of a text, in order. `name` is what errors call the text."""
    check_nesting(text, name)
    evaluator, calls, finished = Evaluator(), [], False
    recent = bool(_RECENT.search(re.sub(r"IMPR_RESU[^)]*", "", text)))
    module = _parsed(text, name)
    shared = {
        each for node in ast.walk(module) if isinstance(node, ast.Global) for each in node.names
    }
    for statement in module.body:
        direct = statement.value if isinstance(statement, ast.Expr | ast.Assign) else None
        found = (
            node
            for node in ast.walk(statement)
            if _is_call_to(node, "IMPR_RESU") and isinstance(node, ast.Call)
        )
        for node in sorted(found, key=lambda node: (node.lineno, node.col_offset)):
            obstacle = None
            if node is not direct:
                place = _PLACES.get(type(statement), "another statement")
                obstacle = f"the call is inside {place}, so only running the study tells when and how it is made"
            calls.append(
                _call(
                    node, evaluator, "the call comes after FIN()" if finished else obstacle, recent
                )
            )
        finished |= _is_call_to(direct, "FIN")
        _follow(statement, evaluator)
        evaluator.variables |= dict.fromkeys(
            shared & evaluator.variables.keys(), Unknown("a function may change a variable")
        )
    defined = frozenset(
        each.name for each in evaluator.variables.values() if isinstance(each, Concept)
    )
    return [replace(call, defined=defined) for call in calls]


def _parsed(text: str, name: str) -> ast.Module:
    older = text.expandtabs()
    for pattern, replacement in _PYTHON_2:
        older = re.sub(pattern, replacement, older)
    # A command pasted from a manual is often indented as a whole.
    attempts, fault = (text, older, text.lstrip(" \t")), None
    for attempt in attempts:
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(attempt)
        except SyntaxError as error:
            fault = error if fault is None or (error.lineno or 0) > (fault.lineno or 0) else fault
        except (ValueError, RecursionError, MemoryError):
            raise SourceError(
                name, "the text is too deeply nested, or is not text at all"
            ) from None
    raise SourceError(
        name,
        f"this is not a valid command file: {fault and fault.msg}",
        f"line {fault and fault.lineno}",
    )


def _is_call_to(node: ast.AST | None, command: str) -> bool:
    return (
        isinstance(node, ast.Call)
        and getattr(node.func, "id", getattr(node.func, "attr", "")).upper() == command
    )


def _call(node: ast.Call, evaluator: Evaluator, obstacle: str | None, recent: bool) -> Call:
    keywords: dict[str, Any] = {}
    try:
        keywords = evaluator.keywords(node)
        if obstacle:
            raise NotUnderstoodError(obstacle)
        return understood(node.lineno, keywords, recent)
    except NotUnderstoodError as error:
        try:
            chosen = format_of(keywords, recent)[0].name if keywords else None
        except NotUnderstoodError:
            chosen = None
        return Call(node.lineno, chosen, error=obstacle or str(error))


def _follow(statement: ast.stmt, evaluator: Evaluator) -> None:
    """Keep what a statement assigns, and forget whatever it may change in any other way."""
    variables = evaluator.variables
    targets: list[ast.expr]
    if isinstance(statement, ast.AugAssign) and isinstance(statement.target, ast.Name):
        total = ast.copy_location(
            ast.BinOp(statement.target, statement.op, statement.value), statement
        )
        value, targets = evaluator.value(total), [statement.target]
    elif isinstance(statement, ast.Assign):
        value, targets = evaluator.value(statement.value), statement.targets
    else:
        value, targets = None, []
    for name in _touched(statement, variables):
        held = variables.get(name)
        # A list changed in place changes under all its names.
        aliases = [
            other
            for other, item in variables.items()
            if item is held and isinstance(held, list | dict)
        ]
        rebound = isinstance(statement, ast.Assign) and any(
            getattr(target, "id", None) == name for target in targets
        )
        for each in [name] if rebound else [name, *aliases]:
            variables[each] = _after(held, each, statement)
    for target in targets:
        _assign(target, value, variables)


def _after(held: Any, name: str, statement: ast.stmt) -> Any:
    """A result stays itself when a loop adds to it. Plain values are no longer known."""
    if isinstance(held, Concept):
        return Concept(held.name, held.command) if held.command == "AFFE_MODELE" else held
    commands = [
        node.value.func.id
        for node in ast.walk(statement)
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", None) == name
        if isinstance(node.value, ast.Call)
        and isinstance(node.value.func, ast.Name)
        and node.value.func.id.isupper()
    ]
    if commands and not commands[0].startswith("DEFI_LIST"):
        return Concept(name, commands[0], line=statement.lineno)
    return Unknown(
        f"{name} is set on line {statement.lineno} in a way that is known only by running the study"
    )


def _touched(statement: ast.stmt, variables: dict[str, Any]) -> set[str]:
    names = set()
    for node in ast.walk(statement):
        holders: list[ast.expr] = []
        if (
            isinstance(node, ast.Name)
            and not isinstance(node.ctx, ast.Load)
            and not isinstance(statement, ast.FunctionDef)
        ):
            names.add(node.id)
        elif isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
            holders = [node.value]
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            holders = [node.func.value]
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in variables:
            holders = node.args
        roots = (
            each.id for holder in holders for each in ast.walk(holder) if isinstance(each, ast.Name)
        )
        names |= {root for root in roots if isinstance(variables.get(root), list | dict | tuple)}
    return names | ({statement.name} if isinstance(statement, ast.FunctionDef) else set())


def _assign(target: ast.expr, value: Any, variables: dict[str, Any]) -> None:
    if isinstance(target, ast.Name):
        if isinstance(value, Concept) and not value.name:
            inputs = (value.keywords.get(keyword) for keyword in ("REUSE", "RESULTAT", "MODE"))
            same = next(
                (each for each in inputs if isinstance(each, Concept) and each.name == target.id),
                None,
            )
            value = replace(value, name=target.id, line=same.line if same else target.lineno)
        variables[target.id] = value
    elif (
        isinstance(target, ast.Tuple | ast.List)
        and isinstance(value, tuple | list)
        and len(value) == len(target.elts)
    ):
        for part, item in zip(target.elts, value, strict=True):
            _assign(part, item, variables)
