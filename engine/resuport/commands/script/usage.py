"""How a statement uses the variables, judged by lists of allowed forms.

Only the forms listed here are known to leave a list or a dict unchanged. Any other use counts as a
change, so a form that is not listed makes a value unknown.
"""

from __future__ import annotations

import ast
import builtins
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import Enum
from importlib import import_module

from resuport.commands.script.evaluation import FUNCTIONS
from resuport.commands.script.parsing import ENDING_CALLS, called_name, variables_given

TEXT_RUNNERS = {"exec", "execfile"}
"""The names that run code which is not in the command file."""

_READING_CALLS = {
    *("print", "len", "range", "xrange", "str", "repr", "int", "float", "isinstance", "format"),
    *("join", "index", "count", "keys", "write", "deepcopy", "array", "plot"),
}
_COPYING_FUNCTIONS = {*FUNCTIONS, "sorted", "reversed", "enumerate", "zip", "sum", "set"}
_COPYING_METHODS = {"get", "values", "items", "copy"}
_ALLOWED_BUILTINS = {
    *_READING_CALLS,
    *_COPYING_FUNCTIONS,
    *("all", "any", "bool", "bytes", "callable", "chr", "complex", "dict", "dir", "divmod"),
    *("exit", "filter", "frozenset", "getattr", "hasattr", "hash", "hex", "id", "input", "iter"),
    *("map", "next", "object", "open", "ord", "pow", "quit", "round", "slice", "super", "type"),
    *("classmethod", "staticmethod", "property", "issubclass", "help", "bin", "oct", "_"),
    *("setattr", "delattr", "compile"),
}
_ALLOWED_SPECIAL_NAMES = {
    "__name__",
    "__file__",
    "__doc__",
    "__init__",
    "__class__",
    "__dict__",
    "__version__",
    "__path__",
}
_ALLOWED_IN_SYS = {
    *("path", "argv", "exit", "stdout", "stderr", "platform", "executable", "version"),
    *("version_info", "float_info", "maxsize", "maxint", "exc_info", "setrecursionlimit"),
}
_MATH_MODULES = {"math", "numpy", "Numeric"}
_SOLVER_MODULES = {"code_aster", "Cata", "Accas", "Utilitai", "Macro"}
_STANDARD_MODULES = {"math", "os", "os.path", "sys", "string", "copy", "time", "random"}


class Access(Enum):
    """What some code may do with a value that it is given."""

    READ = "change nothing"
    ITEMS = "change the lists and dicts inside the value"
    WHOLE = "change the value itself"


@dataclass(eq=False)
class Usage:
    """What some code may do to the variables.

    - `accesses` pairs each name that it uses with what it may do to the value.
    - `bound` holds the names that it assigns, deletes or imports.
    - `reused` pairs a name with a command that takes it as `reuse`.
    - `methods` pairs a name with a method that is called on it.
    - `runs_other_code` is true if it has a call, an attribute or an item that is not understood.
    - `runs_unseen_code` is true for `exec`, INCLUDE and the like, which may change any variable.
    - `holds_variables` is true for `globals()` and the like, which may do so later too.
    - `may_end_study` is true if it names a way to stop, such as `exit` or `SystemExit`.
    """

    accesses: set[tuple[str, Access]] = field(default_factory=set)
    bound: set[str] = field(default_factory=set)
    declared_global: set[str] = field(default_factory=set)
    called: set[str] = field(default_factory=set)
    reused: set[tuple[str, str]] = field(default_factory=set)
    methods: set[tuple[str, str]] = field(default_factory=set)
    defines_code: bool = False
    runs_other_code: bool = False
    runs_unseen_code: bool = False
    holds_variables: bool = False
    may_end_study: bool = False

    @property
    def names(self) -> set[str]:
        """The names whose values are used."""
        return {name for name, _ in self.accesses}


def usage_of(node: ast.AST, defined: Collection[str], access: Access = Access.WHOLE) -> Usage:
    """Return how a statement or an expression uses the variables.

    `defined` holds the file's own names, which hide those of Python and of the solver.
    """
    usage = Usage()
    waiting = [(node, access)]
    while waiting:
        node, access = waiting.pop()
        _note_bindings(node, usage)
        _note_uses(node, access, usage, defined)
        usage.may_end_study |= _names_an_end(node)
        waiting += _parts(node, access, usage, defined)
    return usage


def _parts(
    node: ast.AST, access: Access, usage: Usage, defined: Collection[str]
) -> list[tuple[ast.AST, Access]]:
    """Return the parts of a node, each with what the node may do to it."""
    parts = list(ast.iter_child_nodes(node))
    match node:
        case ast.Compare() | ast.FormattedValue() | ast.BinOp(op=ast.Mod()) | ast.Expr():
            return _each(parts, Access.READ)
        case ast.BinOp() | ast.Subscript(ctx=ast.Load()) | ast.Starred() | ast.keyword(arg=None):
            return _each(parts, _when_copied(access))
        case ast.Tuple() | ast.List() | ast.Dict() | ast.keyword():
            return _each(parts, _when_held(access))
        case ast.For(iter=source) | ast.comprehension(iter=source):
            parts.remove(source)
            return [(source, Access.ITEMS), *_each(parts, Access.WHOLE)]
        case ast.If(test=test) | ast.While(test=test) | ast.Assert(test=test):
            parts.remove(test)
            return [(test, Access.READ), *_each(parts, Access.WHOLE)]
        case ast.Call():
            return _parts_of_call(node, access, usage, defined)
        case ast.Attribute() | ast.Subscript():
            usage.runs_other_code = True
    return _each(parts, Access.WHOLE)


def _parts_of_call(
    call: ast.Call, access: Access, usage: Usage, defined: Collection[str]
) -> list[tuple[ast.AST, Access]]:
    arguments: list[ast.AST] = [*call.args, *call.keywords]
    match call.func:
        case ast.Name(id=name) if name in defined:
            usage.runs_other_code = True
            return _each(arguments, Access.WHOLE)
        case ast.Name(id="locals" | "globals" | "vars") if access is Access.READ:
            return _each(arguments, Access.READ)
        case ast.Name(id="_F" | "dict"):
            return _each(arguments, _when_held(access))
        case ast.Name(id=name) if _only_reads(name):
            return _each(arguments, Access.READ)
        case ast.Name(id=name) if name in _COPYING_FUNCTIONS:
            return _each(arguments, _when_copied(access))
        case ast.Attribute(value=ast.Name(id="math" | "np" | "numpy")):
            return _each(arguments, Access.READ)
        case ast.Attribute(value=holder, attr=name) if _only_reads(name):
            return _each([holder, *arguments], Access.READ)
        case ast.Attribute(value=holder, attr=name) if name in _COPYING_METHODS:
            return [(holder, _when_copied(access)), *_each(arguments, _when_held(access))]
    usage.runs_other_code = True
    return _each([call.func, *arguments], Access.WHOLE)


def _only_reads(function: str) -> bool:
    """Whether a function is a solver command, a check of a test, or listed as one that reads."""
    return function in _READING_CALLS or function.isupper() or function.startswith("assert")


def _when_copied(access: Access) -> Access:
    """Return the access to a list whose copy is used with `access`."""
    return Access.READ if access is Access.READ else Access.ITEMS


def _when_held(access: Access) -> Access:
    """Return the access to a value that is put in a container, which is used with `access`."""
    return Access.READ if access is Access.READ else Access.WHOLE


def _each(parts: Iterable[ast.AST], access: Access) -> list[tuple[ast.AST, Access]]:
    return [(part, access) for part in parts]


def _note_uses(node: ast.AST, access: Access, usage: Usage, defined: Collection[str]) -> None:
    match node:
        case ast.Name(id=name) if name in TEXT_RUNNERS or name == "eval":
            usage.runs_unseen_code = True
        case ast.Name(id=name, ctx=ast.Load()):
            usage.accesses.add((name, access))
            usage.holds_variables |= name not in defined and not _is_allowed_name(name)
        case ast.AugAssign(target=ast.Name(id=name)):
            usage.accesses.add((name, Access.WHOLE))
        case ast.Attribute(value=ast.Name(id="sys"), attr=name):
            usage.holds_variables |= name not in _ALLOWED_IN_SYS
        case ast.Attribute(attr=name) | ast.alias(name=name):
            usage.holds_variables |= _is_special(name) or name.endswith(("globals", "locals"))
        case ast.Call():
            _note_call(node, usage)


def _names_an_end(node: ast.AST) -> bool:
    """Whether a node calls a way to stop the study, or gives one another name."""
    match node:
        case ast.Call():
            return called_name(node) in ENDING_CALLS
        case ast.Name(id="SystemExit") | ast.Attribute(attr="exit" | "_exit"):
            return True
        case ast.alias(name=name, asname=str()):
            return name in ENDING_CALLS
    return False


def _note_call(call: ast.Call, usage: Usage) -> None:
    name = called_name(call)
    usage.called.add(name)
    usage.runs_unseen_code |= name == "INCLUDE"
    usage.reused |= {(variable, name) for variable in variables_given(call, "REUSE")}
    match call.func:
        case ast.Attribute(value=ast.Name(id=holder)):
            usage.methods.add((holder, name))


def _is_allowed_name(name: str) -> bool:
    """Whether a name that the file does not define gives no access to its variables."""
    if name.startswith("__"):
        return not _is_special(name)
    return name in _ALLOWED_BUILTINS or name[0].isupper() or not hasattr(builtins, name)


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__") and name not in _ALLOWED_SPECIAL_NAMES


def _note_bindings(node: ast.AST, usage: Usage) -> None:
    match node:
        case ast.Name(id=name, ctx=ast.Store() | ast.Del()):
            usage.bound.add(name)
        case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name) | ast.ClassDef(name=name):
            usage.bound.add(name)
            usage.defines_code = True
        case ast.Lambda():
            usage.defines_code = True
        case ast.Global(names=names):
            usage.declared_global.update(names)
        case ast.ExceptHandler(name=str(name)) | ast.MatchAs(name=str(name)):
            usage.bound.add(name)
        case ast.MatchStar(name=str(name)) | ast.MatchMapping(rest=str(name)):
            usage.bound.add(name)
        case ast.Call(func=ast.Name(id="CO"), args=[ast.Constant(value=str(name))]):
            usage.bound.add(name)
        case ast.Import(names=aliases):
            usage.bound |= {alias.asname or _package_of(alias.name) for alias in aliases}
        case ast.ImportFrom(module=module, names=aliases):
            for alias in aliases:
                _note_import(module or "", alias, usage)


def _note_import(module: str, alias: ast.alias, usage: Usage) -> None:
    """Note the names that `from module import ...` gives a new meaning."""
    package = _package_of(module)
    if alias.asname:
        usage.bound.add(alias.asname)
        return
    names = {alias.name}
    if alias.name == "*":
        names = set()
        if module in _STANDARD_MODULES:
            names = _public_names(module)
        elif package in _MATH_MODULES:
            names = _public_names("numpy")
        elif package not in _SOLVER_MODULES:
            usage.runs_unseen_code = True
    if package in _MATH_MODULES:
        names -= {"pi", *FUNCTIONS, *_READING_CALLS}
    if package in _SOLVER_MODULES:
        names = {name for name in names if not name.isupper()}
    usage.bound |= names


def _public_names(module: str) -> set[str]:
    library = import_module(module)
    names = getattr(library, "__all__", dir(library))
    return {name for name in names if not name.startswith("_")}


def _package_of(module: str) -> str:
    return module.partition(".")[0]
