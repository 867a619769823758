"""The variables of a command file, followed from statement to statement.

Only an assignment at top level gives a variable a known value. Whatever another statement may
change becomes unknown.
"""

from __future__ import annotations

import ast
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from resuport.commands.script.evaluation import Evaluator
from resuport.commands.script.parsing import called_name, variables_given
from resuport.commands.script.usage import Access, Usage, usage_of
from resuport.commands.script.values import Change, Concept, Unknown
from resuport.messages import say

_IN_PLACE_KEYWORDS = ("REUSE", "RESULTAT", "MODE")
_ON_MESHES_AND_MODELS = {"DEFI_GROUP", "MODI_MAILLAGE", "MODI_MODELE"}
_METHODS_THAT_SET_NO_VALUE = {
    *("setTitle", "setModel", "setMesh", "setMaterialField", "setElementaryCharacteristics"),
    *("setListOfLoads", "setSplittingMethod"),
}


class ScriptVariables:
    """The variables after the statements read so far.

    `position` counts those statements. `concepts` lists every concept that was given a name.
    `is_result` tells a result from another concept.
    """

    def __init__(self, is_result: Callable[[Concept], bool]) -> None:
        self._is_result = is_result
        self.evaluator = Evaluator()
        self.position = 0
        self.concepts: list[Concept] = []
        self._variables = self.evaluator.variables
        self._functions: dict[str, Usage] = {}
        self._other_code: list[Usage] = []

    def follow(self, statement: ast.stmt) -> list[Usage]:
        """Apply a statement to the variables. Return the usage of all the code that it may run."""
        self.position += 1
        match statement:
            case ast.FunctionDef(name=name, decorator_list=[]):
                self._variables[name] = _set_in_unknown_way(name, statement.lineno)
                self._functions[name] = usage_of(statement, self._variables)
                return self._apply(usage_of(statement.args, self._variables), statement)
            case ast.Assign(targets=targets, value=value) if all(map(_is_names, targets)):
                return self._follow_assignment(statement, targets, value)
            case ast.AnnAssign(target=ast.Name() as target, value=ast.expr() as value):
                return self._follow_assignment(statement, [target], value)
            case ast.AugAssign(target=ast.Name(id=name), op=operation, value=value):
                total = ast.BinOp(ast.Name(name, ast.Load()), operation, value)
                return self._follow_assignment(
                    statement, [statement.target], ast.copy_location(total, statement)
                )
            case ast.Expr(value=ast.Call() as call) if variables_given(call, "REUSE"):
                return self._follow_assignment(statement, [], call)
        usage = usage_of(statement, self._variables)
        self._note_reuse(usage, usage, statement)
        code = self._apply(usage, statement)
        if _imports_pi(statement):
            self._variables["pi"] = math.pi
        return code

    def _follow_assignment(
        self, statement: ast.stmt, targets: list[ast.expr], expression: ast.expr
    ) -> list[Usage]:
        usage = usage_of(expression, self._variables, Access.READ)
        code = self._apply(usage, statement)
        value = self._assigned_value(statement, targets, expression)
        if isinstance(statement, ast.AugAssign):
            self._forget_holders_of([self.evaluator.value(targets[0])], statement.lineno)
        if isinstance(value, Concept) and not value.name:
            self._note_unknown_reuse(value, statement)
            if not targets:
                self._note_change(value.keywords.get("REUSE"), value, statement.lineno)
        else:
            self._note_reuse(usage, usage, statement)
        for target in targets:
            self._assign(target, value)
        return code

    def _assigned_value(
        self, statement: ast.stmt, targets: list[ast.expr], expression: ast.expr
    ) -> Any:
        """Evaluate an expression. An unknown part may be another name for any list that it uses."""
        self.evaluator.unknown_parts.clear()
        value = self.evaluator.value(expression)
        if not all(_unpacks(target, value) for target in targets):
            self._forget_parts([expression], statement)
            return _set_in_unknown_way(ast.unparse(targets[0]), statement.lineno)
        if any(isinstance(each, Unknown) for each in _nested([value])):
            self._forget_parts(self.evaluator.unknown_parts, statement)
            if not isinstance(value, Unknown):
                return self.evaluator.value(expression)
        return value

    def _forget_parts(self, parts: Iterable[ast.expr], statement: ast.stmt) -> None:
        for part in parts:
            usage = usage_of(part, self._variables)
            self._forget_used([usage], statement.lineno)
            self._keep_code(usage, statement)

    def _apply(self, usage: Usage, statement: ast.stmt) -> list[Usage]:
        """Forget what a statement may change, itself or through the functions that it runs."""
        line = statement.lineno
        called = self._code_run_by(usage)
        code = [usage, *called]
        if any(each.runs_unseen_code or each.holds_variables for each in code):
            self._forget_all(line)
        for each in called:
            self._note_reuse(each, usage, statement)
            for name in each.declared_global:
                self._variables[name] = _set_in_unknown_way(name, line)
        self._forget_used(code, line)
        for name in sorted(usage.bound):
            self._rebind(name, statement)
        self._keep_code(usage, statement)
        return code

    def _keep_code(self, usage: Usage, statement: ast.stmt) -> None:
        """Keep the code that later statements may run without naming it, such as a lambda."""
        runs_once = isinstance(statement, ast.Expr) or usage.runs_unseen_code
        if usage.defines_code or (usage.holds_variables and not runs_once):
            self._other_code.append(usage)
        for name in usage.names & self._functions.keys():
            if self._functions[name] not in self._other_code:
                self._other_code.append(self._functions[name])

    def _code_run_by(self, usage: Usage) -> list[Usage]:
        found = []
        if usage.runs_other_code:
            found += self._other_code
        seen: set[str] = set()
        waiting = [usage, *found]
        while waiting:
            current = waiting.pop()
            for name in (current.called | current.names) & self._functions.keys() - seen:
                seen.add(name)
                found.append(self._functions[name])
                waiting.append(self._functions[name])
        return found

    def _forget_all(self, line: int) -> None:
        """Make every value unknown. The name of a concept may now stand for another concept."""
        for name, value in self._variables.items():
            if isinstance(value, Concept) and value.name == name:
                self._variables[name] = Concept(name, line=line, position=self.position)
            elif not isinstance(value, Unknown):
                self._variables[name] = _changed_in_unknown_way(name, line)

    def _forget_used(self, code: Iterable[Usage], line: int) -> None:
        """Forget the lists and dicts that some code may change, and note the methods that do."""
        changed = []
        for usage in code:
            for name, access in usage.accesses:
                if access is Access.WHOLE:
                    changed.append(self._variables.get(name))
                elif access is Access.ITEMS:
                    changed += _items_of(self._variables.get(name))
            for name, method in usage.methods:
                held = self._variables.get(name)
                sets_values = method.startswith("set") and method not in _METHODS_THAT_SET_NO_VALUE
                if sets_values and isinstance(held, Concept):
                    held.changes.append(Change("", None, line, self.position))
        self._forget_holders_of(_nested(changed), line)

    def _forget_holders_of(self, values: Iterable[Any], line: int) -> None:
        """Forget each variable that is, or holds, one of the lists and dicts among some values."""
        changed = {id(value) for value in values if isinstance(value, list | dict)}
        if not changed:
            return
        for name, value in self._variables.items():
            if any(id(each) in changed for each in _nested([value])):
                self._variables[name] = _changed_in_unknown_way(name, line)

    def _note_reuse(self, code: Usage, caller: Usage, statement: ast.stmt) -> None:
        """Note the commands that work in place from within a loop, an `if` or a function."""
        for name, command in sorted(code.reused):
            held = self._variables.get(name)
            concepts = [held] if isinstance(held, Concept) else []
            if not concepts or code is not caller:
                # The name may be a parameter or a loop's variable, so it may be any of these.
                values = _nested(map(self._variables.get, caller.names | code.names))
                if code is not caller and command in _ON_MESHES_AND_MODELS:
                    continue
                concepts += [each for each in values if self._may_be_reused(each, command)]
            self._note_commands(dict.fromkeys(concepts), [command], statement)

    def _note_unknown_reuse(self, command: Concept, statement: ast.stmt) -> None:
        if isinstance(command.keywords.get("REUSE"), Unknown):
            concepts = [
                each for each in self.concepts if self._may_be_reused(each, command.command)
            ]
            self._note_commands(concepts, [command.command], statement)

    def _may_be_reused(self, value: Any, command: str) -> bool:
        """Whether a value is a concept of the kind that a command works on."""
        if not isinstance(value, Concept):
            return False
        return self._is_result(value) != (command in _ON_MESHES_AND_MODELS)

    def _note_commands(
        self, concepts: Iterable[Concept], commands: Iterable[str], statement: ast.stmt
    ) -> None:
        changes = [Change(name, None, statement.lineno, self.position) for name in sorted(commands)]
        for concept in concepts:
            concept.changes.extend(changes)

    def _rebind(self, name: str, statement: ast.stmt) -> None:
        """Handle a name that is assigned in a loop, an `if` or another compound statement."""
        line = statement.lineno
        held = self.evaluator.variable(name)
        calls = _calls_assigned_to(name, statement)
        commands = [called_name(call) for call in calls]
        in_place = [call for call in calls if name in variables_given(call, *_IN_PLACE_KEYWORDS)]
        if calls and in_place == calls and isinstance(held, Concept):
            without_reuse = [call for call in calls if not variables_given(call, "REUSE")]
            self._note_commands([held], map(called_name, without_reuse), statement)
        elif calls and not commands[0].startswith("DEFI_LIST"):
            self._define(Concept(name, commands[0]), name, line)
        elif _is_imported_as_it_is(name, statement):
            # Like a name that the file never defines, it may be a concept made elsewhere.
            self._define(Concept(name, "import"), name, line)
        elif _is_macro_output(name, statement):
            self._define(Concept(name), name, line)
        else:
            self._variables[name] = _set_in_unknown_way(name, line)

    def _define(self, concept: Concept, name: str, line: int) -> None:
        named = replace(concept, name=name, line=line, position=self.position, changes=[])
        self._variables[name] = named
        self.concepts.append(named)

    def _note_change(self, concept: Any, command: Concept, line: int) -> None:
        if isinstance(concept, Concept):
            keywords = command.keywords or None
            concept.changes.append(Change(command.command, keywords, line, self.position))

    def _assign(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Name):
            self._assign_name(target.id, value, target.lineno)
        elif isinstance(target, ast.Tuple | ast.List):
            items = value if _unpacks(target, value) else [value] * len(target.elts)
            for part, item in zip(target.elts, items, strict=True):
                self._assign(part, item)

    def _assign_name(self, name: str, value: Any, line: int) -> None:
        self._functions.pop(name, None)
        if not isinstance(value, Concept) or value.name:
            self._variables[name] = value
            return
        for keyword in _IN_PLACE_KEYWORDS:
            earlier = value.keywords.get(keyword)
            if isinstance(earlier, Concept) and earlier.name == name:
                self._note_change(earlier, value, line)
                self._variables[name] = earlier
                return
        self._note_change(value.keywords.get("REUSE"), value, line)
        self._define(value, name, line)


def _is_names(target: ast.expr) -> bool:
    """Whether the target of an assignment is a name, or a tuple of names."""
    if isinstance(target, ast.Tuple | ast.List):
        return all(isinstance(part, ast.Name) for part in target.elts)
    return isinstance(target, ast.Name)


def _imports_pi(statement: ast.stmt) -> bool:
    if not isinstance(statement, ast.ImportFrom) or statement.module not in ("math", "numpy"):
        return False
    return any(alias.name in ("pi", "*") and not alias.asname for alias in statement.names)


def _unpacks(target: ast.expr, value: Any) -> bool:
    if not isinstance(target, ast.Tuple | ast.List):
        return True
    return isinstance(value, tuple | list) and len(value) == len(target.elts)


def _set_in_unknown_way(name: str, line: int) -> Unknown:
    reason = say(
        "{name} is set on line {line} in a way that is known only by running the study",
        name=name,
        line=line,
    )
    return Unknown(reason)


def _changed_in_unknown_way(name: str, line: int) -> Unknown:
    reason = say(
        "{name} may be changed by line {line}, so it is known only by running the study",
        name=name,
        line=line,
    )
    return Unknown(reason)


def _nested(values: Iterable[Any]) -> Iterator[Any]:
    """Yield some values, and all that they hold at any depth."""
    seen = set()
    waiting = list(values)
    while waiting:
        value = waiting.pop()
        if id(value) not in seen:
            seen.add(id(value))
            yield value
            waiting += _items_of(value)


def _items_of(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(value, list | tuple):
        return list(value)
    return []


def _calls_assigned_to(name: str, statement: ast.stmt) -> list[ast.Call]:
    """Return the solver commands that a statement assigns to a name."""
    calls = []
    for node in ast.walk(statement):
        match node:
            case ast.Assign(targets=[ast.Name(id=target), *_], value=ast.Call() as call):
                if target == name and called_name(call).isupper() and called_name(call) != "_F":
                    calls.append(call)
    return calls


def _is_imported_as_it_is(name: str, statement: ast.stmt) -> bool:
    if not isinstance(statement, ast.ImportFrom):
        return False
    return any(alias.name == name and not alias.asname for alias in statement.names)


def _is_macro_output(name: str, statement: ast.stmt) -> bool:
    for node in ast.walk(statement):
        match node:
            case ast.Call(func=ast.Name(id="CO"), args=[ast.Constant(value=text)]) if text == name:
                return True
    return False
