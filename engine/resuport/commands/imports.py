"""The names that an import statement gives a new meaning."""

from __future__ import annotations

import ast
from importlib import import_module

from resuport.commands.evaluation import FUNCTIONS

MATH_MODULES = {"math", "np", "numpy", "Numeric"}
"""The libraries whose `pi`, `sqrt` and so on are the ones that we work out."""

_SOLVER_MODULES = {"code_aster", "Cata", "Accas", "Utilitai", "Macro"}
_STANDARD_MODULES = {"math", "os", "os.path", "sys", "string", "copy", "time", "random"}


def names_bound_by(node: ast.Import | ast.ImportFrom) -> set[str] | None:
    """None for `import *` from a module that we do not know, which may bind any name."""
    module = ""
    if isinstance(node, ast.ImportFrom):
        module = node.module or ""
    bound = set()
    for alias in node.names:
        if alias.asname:
            bound.add(alias.asname)
            continue
        names = _names_for(alias.name, module)
        if names is None:
            return None
        bound |= {name for name in names if not _is_usual(module, name)}
    return bound


def _names_for(imported: str, module: str) -> list[str] | None:
    if imported != "*":
        return [_package_of(imported)]
    if module in _STANDARD_MODULES:
        return _public_names(module)
    if _package_of(module) in MATH_MODULES:
        return _public_names("numpy")
    if _package_of(module) in _SOLVER_MODULES:
        return []
    return None


def _public_names(module: str) -> list[str]:
    library = import_module(module)
    names = getattr(library, "__all__", dir(library))
    return [name for name in names if not name.startswith("_")]


def _is_usual(module: str, name: str) -> bool:
    """Whether an imported name means what it would mean without the import."""
    if _package_of(module) in MATH_MODULES:
        return name == "pi" or name in FUNCTIONS
    return _package_of(module) in _SOLVER_MODULES and name.isupper()


def _package_of(module: str) -> str:
    return module.partition(".")[0]
