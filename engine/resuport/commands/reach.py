"""Which variables' lists and dicts an expression may hand to other code."""

from __future__ import annotations

import ast
from typing import NamedTuple

from resuport.commands.parsing import called_name

_GIVING_NEW_VALUES = {"len", "range", "float", "int", "str", "sum", "deepcopy"}
_COPYING = {"list", "tuple", "sorted", "reversed", "enumerate", "zip", "array", "map", "filter"}


class Reach(NamedTuple):
    """A variable's value or, with `items_only`, what that value holds."""

    name: str
    items_only: bool = False


def reach_of(expression: ast.AST) -> set[Reach]:
    """All that an expression may give, whole or in part."""
    found = set()
    waiting = [expression]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Name):
            found.add(Reach(node.id))
            continue
        holders = _holders_of_items(node)
        if holders is None:
            waiting += ast.iter_child_nodes(node)
            continue
        for holder in holders:
            if isinstance(holder, ast.Name):
                found.add(Reach(holder.id, items_only=True))
            else:
                waiting.append(holder)
    return found


def reach_of_items(expression: ast.expr) -> set[Reach]:
    """All that a loop over an expression may be given."""
    return reach_of(ast.Starred(expression))


def reach_of_arguments(call: ast.Call) -> set[Reach]:
    """All that a function is given."""
    found = set()
    for argument in (*call.args, *call.keywords):
        found |= reach_of(argument)
    return found


def names_in(target: ast.AST) -> set[str]:
    """The variables that a target binds, or whose content it sets."""
    return {reach.name for reach in reach_of(target)}


def _holders_of_items(node: ast.AST) -> list[ast.expr] | None:
    """The containers of which a node gives the items only. None if it may give one whole."""
    match node:
        case ast.Subscript(value=holder) | ast.Starred(value=holder):
            return [holder]
        case ast.keyword(arg=None, value=holder) | ast.comprehension(iter=holder):
            return [holder]
        case ast.BinOp(left=left, right=right):
            return [left, right]
        case ast.Call():
            name = called_name(node)
            if name in _GIVING_NEW_VALUES or _is_command(name):
                return []
            if name in _COPYING:
                return list(node.args)
    return None


def _is_command(name: str) -> bool:
    return name.isupper() and name != "_F"
