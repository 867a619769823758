"""What a statement may do to the variables, read from its text alone."""

from __future__ import annotations

import ast
import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from resuport.commands.evaluation import FUNCTIONS
from resuport.commands.parsing import OLD_EXEC, called_name

UNSEEN_COMMANDS = ("INCLUDE", "exec", "execfile")
"""The calls that run commands which are not in the text."""

_UNSEEN_NAMES = {*UNSEEN_COMMANDS, OLD_EXEC, "eval"}
_NAMESPACE_NAMES = {"globals", "locals", "vars", "__main__"}
_NAMESPACE_ATTRIBUTES = {"modules", "f_globals", "f_locals", "__globals__"}
_HARMLESS_FUNCTIONS = {
    *FUNCTIONS,
    *("print", "range", "xrange", "enumerate", "zip", "sorted", "reversed", "sum", "round"),
    *("str", "repr", "dict", "set", "isinstance", "type", "any", "all", "array"),
}
_HARMLESS_MODULES = {"math", "np", "numpy", "Numeric"}
_SOLVER_MODULES = {"code_aster", "Cata", "Accas", "Utilitai", "Macro"}
_READING_METHODS = {"index", "count", "keys", "values", "items", "get", "copy", "format", "join"}
_KEEPING_METHODS = {"append", "extend", "insert", "update", "setdefault", "write"}


@dataclass
class Effects:
    """The names that some code concerns.

    - `bound`: assigned, deleted or imported. `extended`: also with `+=` and the like.
    - `changed`: their value may be changed in place. `set_by_method`: by a `set...` method.
    - `read`: used in any way. `passed`: used otherwise than by calling them.
    - `aliases`: for a name, those whose values it may share.
    - `given_to`: for a function in capitals, usually a command, the names in its arguments.
    - `unseen`: code that is not in the text may run, or the variables are reached as a whole.
    - `keeps_code`: what is assigned may itself change variables when it is used later.
    """

    bound: set[str] = field(default_factory=set)
    extended: set[str] = field(default_factory=set)
    changed: set[str] = field(default_factory=set)
    set_by_method: set[str] = field(default_factory=set)
    read: set[str] = field(default_factory=set)
    passed: set[str] = field(default_factory=set)
    aliases: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    given_to: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    unseen: bool = False
    keeps_code: bool = False


def effects_of(statement: ast.AST, *, when_used: bool = False) -> Effects:
    """What running a statement may do or, with `when_used`, what the code that it defines may."""
    effects = Effects()
    waiting = [statement]
    while waiting:
        node = waiting.pop()
        _note_names(node, effects)
        _note_changes(node, effects)
        _note_aliases(node, effects)
        waiting += _parts_that_run(node, effects, when_used)
    return effects


def _parts_that_run(node: ast.AST, effects: Effects, when_used: bool) -> list[ast.AST]:
    match node:
        case ast.FunctionDef(decorator_list=[]) | ast.Lambda() if not when_used:
            return [node.args]
        case ast.BinOp(op=ast.Mod(), left=left, right=right) if _is_namespace(right):
            return [left]
        case ast.Call(func=ast.Attribute(attr="format", value=text), args=[], keywords=[only]):
            if _is_namespace(only.value):
                return [text]
        case ast.Call(func=ast.Name(id=name)) if name not in _NAMESPACE_NAMES:
            effects.read.add(name)
            effects.unseen |= name in _UNSEEN_NAMES
            return [*node.args, *node.keywords]
    return list(ast.iter_child_nodes(node))


def _is_namespace(node: ast.AST) -> bool:
    return called_name(node) in _NAMESPACE_NAMES


def _note_names(node: ast.AST, effects: Effects) -> None:
    match node:
        case ast.Name(id=name, ctx=ast.Load()):
            effects.read.add(name)
            effects.passed.add(name)
            if name in _NAMESPACE_NAMES or name in _UNSEEN_NAMES:
                effects.unseen = True
                effects.keeps_code = True
        case ast.Name(id=name):
            effects.bound.add(name)
            effects.unseen |= name == OLD_EXEC
        case ast.Attribute(attr=name) if name in _NAMESPACE_ATTRIBUTES or name == "INCLUDE":
            effects.unseen = True
            effects.keeps_code = True
        case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name) | ast.ClassDef(name=name):
            effects.bound.add(name)
            effects.keeps_code = True
        case ast.Lambda():
            effects.keeps_code = True
        case ast.ExceptHandler(name=str(name)) | ast.MatchAs(name=str(name)):
            effects.bound.add(name)
        case ast.MatchStar(name=str(name)) | ast.MatchMapping(rest=str(name)):
            effects.bound.add(name)
        case ast.Call(func=ast.Name(id="CO"), args=[ast.Constant(value=str(name))]):
            effects.bound.add(name)
        case ast.Import() | ast.ImportFrom():
            _note_import(node, effects)


def _note_import(node: ast.Import | ast.ImportFrom, effects: Effects) -> None:
    module = ""
    if isinstance(node, ast.ImportFrom):
        module = (node.module or "").partition(".")[0]
    for alias in node.names:
        if alias.name == "*":
            _note_star_import(module, effects)
        elif alias.asname or not _is_usual(module, alias.name):
            effects.bound.add(alias.asname or alias.name.partition(".")[0])
        if alias.name == "__main__":
            effects.unseen = True
            effects.keeps_code = True


def _is_usual(module: str, name: str) -> bool:
    """Whether an imported name means what it would mean without the import."""
    if module in _HARMLESS_MODULES:
        return name == "pi" or name in FUNCTIONS
    return module in _SOLVER_MODULES and name.isupper()


def _note_star_import(module: str, effects: Effects) -> None:
    if module in _HARMLESS_MODULES:
        names = _names_of_library(module)
        effects.bound.update(name for name in names if not _is_usual(module, name))
    elif module not in _SOLVER_MODULES:
        effects.unseen = True


def _names_of_library(module: str) -> list[str]:
    if module == "math":
        return [name for name in dir(math) if not name.startswith("_")]
    return list(np.__all__)


def _note_changes(node: ast.AST, effects: Effects) -> None:
    match node:
        case ast.Subscript(value=holder) | ast.Attribute(value=holder):
            if not isinstance(node.ctx, ast.Load):
                effects.changed |= _roots(holder)
        case ast.AugAssign(target=ast.Name(id=name)):
            effects.extended.add(name)
        case ast.Call(func=ast.Attribute(value=ast.Name(id=name))) if name in _HARMLESS_MODULES:
            pass
        case ast.Call(func=ast.Attribute(value=holder, attr=method)):
            _note_method(node, holder, method, effects)
        case ast.Call():
            name = called_name(node)
            if name.isupper():
                effects.given_to[name] |= _argument_roots(node)
            elif name not in _HARMLESS_FUNCTIONS:
                effects.changed |= _argument_roots(node)


def _note_method(call: ast.Call, holder: ast.expr, method: str, effects: Effects) -> None:
    if method in _READING_METHODS or method.isupper() or method.startswith("assert"):
        return
    effects.changed |= _roots(holder)
    if method.startswith("set"):
        effects.set_by_method |= _roots(holder)
    if method not in _KEEPING_METHODS:
        effects.changed |= _argument_roots(call)
        return
    kept = {argument.id for argument in call.args if isinstance(argument, ast.Name)}
    for name in _roots(holder):
        effects.aliases[name] |= kept


def _note_aliases(node: ast.AST, effects: Effects) -> None:
    match node:
        case ast.Assign(targets=targets, value=value):
            pass
        case ast.For(target=target, iter=value) | ast.comprehension(target=target, iter=value):
            targets = [target]
        case ast.NamedExpr(target=target, value=value):
            targets = [target]
        case _:
            return
    for target in targets:
        for name in _roots(target):
            effects.aliases[name] |= _roots(value)


def _argument_roots(call: ast.Call) -> set[str]:
    roots = set()
    for argument in (*call.args, *(keyword.value for keyword in call.keywords)):
        roots |= _roots(argument)
    return roots


def _roots(expression: ast.AST) -> set[str]:
    """The names whose values an expression may give, whole or in part. An index gives none."""
    roots = set()
    waiting = [expression]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Name):
            roots.add(node.id)
        elif isinstance(node, ast.Subscript):
            waiting.append(node.value)
        elif not _gives_new_value(node):
            waiting += ast.iter_child_nodes(node)
    return roots


def _gives_new_value(node: ast.AST) -> bool:
    name = called_name(node)
    return name in ("len", "range", "float", "int", "str", "sum") or _is_command(name)


def _is_command(name: str) -> bool:
    return name.isupper() and name != "_F"
