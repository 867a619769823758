"""What a statement may do to the variables, read from its text alone."""

from __future__ import annotations

import ast
from collections import defaultdict
from dataclasses import dataclass, field

from resuport.commands.evaluation import FUNCTIONS
from resuport.commands.imports import MATH_MODULES, names_bound_by
from resuport.commands.parsing import OLD_EXEC, called_name, variables_given
from resuport.commands.reach import Reach, names_in, reach_of, reach_of_arguments, reach_of_items

UNSEEN_COMMANDS = ("INCLUDE", "exec", "execfile")
"""The calls that run commands which are not in the text."""

_UNSEEN_NAMES = {*UNSEEN_COMMANDS, OLD_EXEC, "eval"}
_NAMESPACE_NAMES = {"globals", "locals", "vars", "__main__", "builtins", "__builtins__"}
_UNSEEN_ATTRIBUTES = {"f_globals", "f_locals", "__globals__", "INCLUDE"}
_HARMLESS_FUNCTIONS = {
    *FUNCTIONS,
    *("print", "range", "xrange", "enumerate", "zip", "sorted", "reversed", "sum", "round"),
    *("str", "repr", "dict", "set", "isinstance", "type", "any", "all", "array", "deepcopy"),
    *("pprint", "plot"),
}
_READING_METHODS = {
    *("index", "count", "keys", "values", "items", "get", "copy", "deepcopy", "format", "join"),
    *("write", "writelines", "dump", "dumps", "pprint", "plot", "semilogx", "semilogy", "loglog"),
}
_DESCRIBING_METHODS = {
    *("setTitle", "setModel", "setMesh", "setMaterialField", "setElementaryCharacteristics"),
    *("setListOfLoads", "setSplittingMethod"),
}
_KEEPING_METHODS = {"append", "extend", "insert", "update", "setdefault"}
_CHANGING_METHODS = {*_KEEPING_METHODS, "pop", "popitem", "remove", "clear", "sort", "reverse"}


@dataclass
class Effects:
    """The names that some code concerns.

    - `bound`: assigned, deleted or imported. `extended`: also with `+=` and the like.
    - `changed`: what may be changed in place. `set_by_method`: by a `set...` method.
    - `read`: used in any way. `passed`: used otherwise than by calling them.
    - `aliases`: for a name, the values that it may share.
    - `given_to`: for a function in capitals, usually a command, what its arguments reach.
    - `reused`: for a name, the commands that take it as `reuse`.
    - `unseen`: code that is not in the text may run, or the variables are reached as a whole.
    - `keeps_code`: what is assigned may itself change variables when it is used later.
    """

    bound: set[str] = field(default_factory=set)
    extended: set[str] = field(default_factory=set)
    changed: set[Reach] = field(default_factory=set)
    set_by_method: set[str] = field(default_factory=set)
    read: set[str] = field(default_factory=set)
    passed: set[str] = field(default_factory=set)
    aliases: dict[str, set[Reach]] = field(default_factory=lambda: defaultdict(set))
    given_to: dict[str, set[Reach]] = field(default_factory=lambda: defaultdict(set))
    reused: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    unseen: bool = False
    keeps_code: bool = False

    def note_namespace(self) -> None:
        """The variables are reached as a whole, now or through whatever is assigned."""
        self.unseen = True
        self.keeps_code = True

    def note_sharing(self, target: ast.AST, values: set[Reach]) -> None:
        """The names in a target may from now on hold these values."""
        for name in names_in(target):
            self.aliases[name] |= values


def effects_of(statement: ast.AST, *, when_used: bool = False) -> Effects:
    """What running a statement may do or, with `when_used`, what the code that it defines may."""
    effects = Effects()
    waiting = [statement]
    while waiting:
        node = waiting.pop()
        _note_uses(node, effects)
        _note_bindings(node, effects)
        _note_changes(node, effects)
        _note_aliases(node, effects)
        waiting += _parts_that_run(node, effects, when_used)
    return effects


def _parts_that_run(node: ast.AST, effects: Effects, when_used: bool) -> list[ast.AST]:
    match node:
        case ast.FunctionDef(decorator_list=[]) | ast.Lambda() if not when_used:
            return [node.args]
        case ast.Call(func=ast.Name(id="vars"), args=[holder]):
            return [holder]
    parts = list(ast.iter_child_nodes(node))
    if _only_reads(node):
        parts = [part for part in parts if not _is_namespace(part)]
    match node:
        case ast.Call(func=ast.Name(id=name)) if name not in _NAMESPACE_NAMES:
            effects.read.add(name)
            effects.unseen |= name in _UNSEEN_NAMES and not _looks_a_value_up(node)
            parts.remove(node.func)
    return parts


def _only_reads(node: ast.AST) -> bool:
    """Whether `locals()` and its like are safe here, as in `text % locals()`."""
    if isinstance(node, ast.BinOp | ast.Compare):
        return True
    name = called_name(node)
    return name in ("print", "format") or name.isupper()


def _is_namespace(node: ast.AST) -> bool:
    if isinstance(node, ast.keyword):
        node = node.value
    return called_name(node) in _NAMESPACE_NAMES or _is_table_of_modules(node)


def _is_table_of_modules(node: ast.AST) -> bool:
    match node:
        case ast.Attribute(value=ast.Name(id="sys"), attr="modules"):
            return True
    return False


def _looks_a_value_up(call: ast.Call) -> bool:
    """Whether a call is like `eval('RES%d' % i)`, whose text neither calls nor assigns."""
    if called_name(call) != "eval" or not call.args:
        return False
    constants = [node.value for node in ast.walk(call.args[0]) if isinstance(node, ast.Constant)]
    text = "".join(value for value in constants if isinstance(value, str))
    return any(map(str.isalnum, text.replace("%s", ""))) and "(" not in text and "=" not in text


def _note_uses(node: ast.AST, effects: Effects) -> None:
    match node:
        case ast.Name(id=name, ctx=ast.Load()):
            effects.read.add(name)
            effects.passed.add(name)
            if name in _NAMESPACE_NAMES or name in _UNSEEN_NAMES:
                effects.note_namespace()
        case ast.Attribute(attr=name) if name in _UNSEEN_ATTRIBUTES or _is_table_of_modules(node):
            effects.note_namespace()
        case ast.alias(name="__main__"):
            effects.note_namespace()
        case ast.Lambda():
            effects.keeps_code = True


def _note_bindings(node: ast.AST, effects: Effects) -> None:
    match node:
        case ast.Name(id=name, ctx=ast.Store() | ast.Del()):
            effects.bound.add(name)
            effects.unseen |= name == OLD_EXEC
        case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name) | ast.ClassDef(name=name):
            effects.bound.add(name)
            effects.keeps_code = True
        case ast.ExceptHandler(name=str(name)) | ast.MatchAs(name=str(name)):
            effects.bound.add(name)
        case ast.MatchStar(name=str(name)) | ast.MatchMapping(rest=str(name)):
            effects.bound.add(name)
        case ast.Call(func=ast.Name(id="CO"), args=[ast.Constant(value=str(name))]):
            effects.bound.add(name)
        case ast.Import() | ast.ImportFrom():
            names = names_bound_by(node)
            effects.unseen |= names is None
            effects.bound |= names or set()


def _note_changes(node: ast.AST, effects: Effects) -> None:
    match node:
        case ast.Subscript(ctx=ast.Store() | ast.Del()) | ast.Attribute(ctx=ast.Store()):
            effects.changed |= reach_of(node.value)
        case ast.Attribute(value=holder, attr=method) if method in _CHANGING_METHODS:
            effects.changed |= reach_of(holder)
        case ast.AugAssign(target=ast.Name(id=name)):
            effects.extended.add(name)
        case ast.Call():
            _note_call(node, effects)


def _note_call(call: ast.Call, effects: Effects) -> None:
    name = called_name(call)
    for variable in variables_given(call, "REUSE"):
        effects.reused[variable].add(name)
    if isinstance(call.func, ast.Attribute):
        _note_method(call, call.func.value, name, effects)
    elif name.isupper():
        effects.given_to[name] |= reach_of_arguments(call)
    elif name in ("map", "filter"):
        effects.changed |= reach_of(call)
    elif name not in _HARMLESS_FUNCTIONS:
        effects.changed |= reach_of_arguments(call)


def _note_method(call: ast.Call, holder: ast.expr, method: str, effects: Effects) -> None:
    if isinstance(holder, ast.Name) and holder.id in MATH_MODULES:
        return
    if method in _READING_METHODS or method.isupper() or method.startswith("assert"):
        return
    effects.changed |= reach_of(holder)
    if method.startswith("set") and method not in _DESCRIBING_METHODS:
        effects.set_by_method |= names_in(holder)
    if method in _KEEPING_METHODS:
        effects.note_sharing(holder, reach_of_arguments(call))
    else:
        effects.changed |= reach_of_arguments(call)


def _note_aliases(node: ast.AST, effects: Effects) -> None:
    match node:
        case ast.Assign(targets=targets, value=value):
            for each in targets:
                effects.note_sharing(each, reach_of(value))
        case ast.NamedExpr(value=value) | ast.AnnAssign(value=ast.expr() as value):
            effects.note_sharing(node.target, reach_of(value))
        case ast.For(iter=value) | ast.comprehension(iter=value) | ast.AugAssign(value=value):
            effects.note_sharing(node.target, reach_of_items(value))
        case ast.FunctionDef():
            _note_shared_by_function(node, effects)


def _note_shared_by_function(function: ast.FunctionDef, effects: Effects) -> None:
    """A function hands out what it returns, and its parameters may be their defaults."""
    for node in ast.walk(function):
        if isinstance(node, ast.Return):
            effects.aliases[function.name] |= reach_of(node)
    parameters = reversed(function.args.args)
    for parameter, default in zip(parameters, reversed(function.args.defaults), strict=False):
        effects.aliases[parameter.arg] |= reach_of(default)
