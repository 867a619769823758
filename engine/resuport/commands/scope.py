"""A command file's variables, followed from statement to statement. What may change is unknown."""

from __future__ import annotations

import ast
import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from resuport.commands.effects import Effects, effects_of
from resuport.commands.evaluation import Evaluator
from resuport.commands.lineage import analysis_of
from resuport.commands.parsing import called_name, variables_given
from resuport.commands.reach import Reach
from resuport.commands.values import Change, Concept, Unknown
from resuport.messages import say

_IN_PLACE_KEYWORDS = ("REUSE", "RESULTAT", "MODE")
_ON_MESHES_AND_MODELS = {"DEFI_GROUP", "MODI_MAILLAGE", "MODI_MODELE"}


class Scope:
    """The variables after the statements followed so far.

    `moment` counts those statements. `concepts` lists every concept that was given a name.
    """

    def __init__(self) -> None:
        self.evaluator = Evaluator()
        self.moment = 0
        self.concepts: list[Concept] = []
        self._variables = self.evaluator.variables
        self._shared: set[str] = set()
        self._aliases: dict[str, set[Reach]] = defaultdict(set)
        self._kept_code: dict[str, list[Effects]] = defaultdict(list)

    def note_globals(self, module: ast.Module) -> None:
        """Distrust, from now on, the variables that a function of this text declares global."""
        for node in ast.walk(module):
            if isinstance(node, ast.Global):
                self._shared.update(node.names)

    def follow(self, statement: ast.stmt) -> None:
        """Keep what a statement assigns, and forget whatever it may change in any other way."""
        self.moment += 1
        effects = effects_of(statement)
        used_code = self._code_used_by(effects)
        targets = _targets(statement)
        value = self._value_of(statement)
        if any(each.unseen for each in (effects, *used_code)):
            self._forget_all(statement.lineno)
        for each in (effects, *used_code):
            self._forget_changed(each, statement.lineno)
        self._note_reuse(statement, effects, used_code)
        assigned = {target.id for target in targets if isinstance(target, ast.Name)}
        for name in sorted(effects.bound - assigned):
            self._rebind(name, statement)
        for target in targets:
            self._assign(target, value)
        if isinstance(statement, ast.Expr) and isinstance(value, Concept):
            self._note_change(value.keywords.get("REUSE"), value, statement.lineno)
        if _imports_pi(statement):
            self._variables["pi"] = math.pi
        self._keep_code(statement, effects)
        for name in self._shared & self._variables.keys():
            self._variables[name] = Unknown(say("a function may change a variable"))

    def _value_of(self, statement: ast.stmt) -> Any:
        match statement:
            case ast.AugAssign(target=ast.Name() as target, op=operation, value=value):
                total = ast.BinOp(target, operation, value)
                return self.evaluator.value(ast.copy_location(total, statement))
            case ast.Assign(value=value) | ast.AnnAssign(value=ast.expr() as value):
                return self.evaluator.value(value)
            case ast.Expr(value=ast.Call() as call) if variables_given(call, "REUSE"):
                return self.evaluator.value(call)
        return None

    def _keep_code(self, statement: ast.stmt, effects: Effects) -> None:
        """Remember the names through which a function, or the variables as a whole, is reached."""
        if effects.keeps_code or not effects.passed.isdisjoint(self._kept_code):
            later = effects_of(statement, when_used=True)
            for name in effects.bound | {reach.name for reach in effects.changed}:
                if not isinstance(self._variables.get(name), Concept):
                    self._kept_code[name].append(later)

    def _code_used_by(self, effects: Effects) -> list[Effects]:
        found = []
        seen = set()
        waiting = list(effects.read)
        while waiting:
            name = waiting.pop()
            if name not in seen:
                seen.add(name)
                for code in self._kept_code.get(name, ()):
                    found.append(code)
                    waiting += code.read
        return found

    def _forget_all(self, line: int) -> None:
        """After unseen code, a concept's name may stand for another one; the rest is unknown."""
        for name, value in self._variables.items():
            if isinstance(value, Concept) and value.name == name:
                self._variables[name] = Concept(name, line=line, moment=self.moment)
            elif not isinstance(value, Unknown):
                reason = say(
                    "{name} may be changed by line {line}, "
                    "so it is known only by running the study",
                    name=name,
                    line=line,
                )
                self._variables[name] = Unknown(reason)

    def _forget_changed(self, effects: Effects, line: int) -> None:
        """A list that is changed in place changes under all its names, and in all that hold it."""
        reached = set(effects.changed)
        for function, arguments in effects.given_to.items():
            if function in self._variables:
                reached |= arguments
        for name, others in effects.aliases.items():
            self._aliases[name] |= others
        changed = _containers(self._values_at(self._with_aliases(reached)))
        for name in effects.extended:
            if isinstance(self._variables.get(name), list | dict):
                changed.add(id(self._variables[name]))
        if changed:
            for name, value in self._variables.items():
                if not changed.isdisjoint(_containers([value])):
                    self._variables[name] = _set_in_unknown_way(name, line)
        for name in effects.set_by_method:
            held = self._variables.get(name)
            if isinstance(held, Concept):
                held.changes.append(Change("", None, line, self.moment))

    def _with_aliases(self, reached: Collection[Reach]) -> set[Reach]:
        found = set(reached)
        waiting = list(reached)
        while waiting:
            new = self._aliases.get(waiting.pop().name, set()) - found
            found |= new
            waiting += new
        return found

    def _values_at(self, reached: Iterable[Reach]) -> list[Any]:
        values = []
        for reach in reached:
            value = self._variables.get(reach.name)
            if reach.items_only:
                values += _items_of(value)
            else:
                values.append(value)
        return values

    def _note_reuse(self, statement: ast.stmt, effects: Effects, used_code: list[Effects]) -> None:
        """Note the commands that work in place from within a loop, an `if` or a function."""
        if not isinstance(statement, ast.Assign | ast.Expr):
            for name, commands in effects.reused.items():
                self._note_commands(self._concepts_at({Reach(name)}), commands, statement)
        for code in used_code:
            for name, commands in code.reused.items():
                # The name may be a parameter, which stands for any result in the statement.
                reached = {Reach(each) for each in (name, *effects.passed)}
                results = [each for each in self._concepts_at(reached) if analysis_of(each)]
                self._note_commands(results, commands - _ON_MESHES_AND_MODELS, statement)

    def _concepts_at(self, reached: set[Reach]) -> list[Concept]:
        values = self._values_at(self._with_aliases(reached))
        return [value for value in values if isinstance(value, Concept)]

    def _note_commands(
        self, concepts: Iterable[Concept], commands: Iterable[str], statement: ast.stmt
    ) -> None:
        changes = [Change(name, None, statement.lineno, self.moment) for name in sorted(commands)]
        for concept in concepts:
            concept.changes.extend(changes)

    def _rebind(self, name: str, statement: ast.stmt) -> None:
        """A name that is bound in a loop, an `if` or the like. A result that is added to stays."""
        line = statement.lineno
        held = self.evaluator.variable(name)
        calls = _calls_assigned_to(name, statement)
        commands = [called_name(call) for call in calls]
        in_place = [call for call in calls if name in variables_given(call, *_IN_PLACE_KEYWORDS)]
        if calls and in_place == calls and isinstance(held, Concept):
            self._note_commands([held], commands, statement)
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
        named = replace(concept, name=name, line=line, moment=self.moment, changes=[])
        self._variables[name] = named
        self.concepts.append(named)

    def _note_change(self, concept: Any, command: Concept, line: int) -> None:
        if isinstance(concept, Concept):
            keywords = command.keywords or None
            concept.changes.append(Change(command.command, keywords, line, self.moment))

    def _assign(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Name):
            self._assign_name(target.id, value, target.lineno)
        elif isinstance(target, ast.Tuple | ast.List) and _unpacks(target.elts, value):
            for part, item in zip(target.elts, value, strict=True):
                self._assign(part, item)

    def _assign_name(self, name: str, value: Any, line: int) -> None:
        self._kept_code.pop(name, None)
        if not isinstance(value, Unknown):
            self._aliases.pop(name, None)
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


def _targets(statement: ast.stmt) -> list[ast.expr]:
    match statement:
        case ast.Assign(targets=targets):
            return targets
        case ast.AugAssign(target=target) | ast.AnnAssign(target=target, value=ast.expr()):
            return [target]
    return []


def _imports_pi(statement: ast.stmt) -> bool:
    if not isinstance(statement, ast.ImportFrom) or statement.module not in ("math", "numpy"):
        return False
    return any(alias.name in ("pi", "*") and not alias.asname for alias in statement.names)


def _unpacks(targets: list[ast.expr], value: Any) -> bool:
    return isinstance(value, tuple | list) and len(value) == len(targets)


def _set_in_unknown_way(name: str, line: int) -> Unknown:
    reason = say(
        "{name} is set on line {line} in a way that is known only by running the study",
        name=name,
        line=line,
    )
    return Unknown(reason)


def _containers(values: Iterable[Any]) -> set[int]:
    """The identities of the lists and dicts among some values, at any depth."""
    found = set()
    seen = set()
    waiting = list(values)
    while waiting:
        value = waiting.pop()
        if not isinstance(value, list | dict | tuple) or id(value) in seen:
            continue
        seen.add(id(value))
        if not isinstance(value, tuple):
            found.add(id(value))
        waiting += _items_of(value)
    return found


def _items_of(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(value, list | tuple):
        return list(value)
    return []


def _calls_assigned_to(name: str, statement: ast.stmt) -> list[ast.Call]:
    """The solver commands whose outcome a statement gives to a name."""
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
