"""Find the IMPR_RESU calls of a command file, by reading its top-level statements in order."""

from __future__ import annotations

import ast
import os
import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from resuport.commands.language.calls import Call, CommandFile, MedBlock, MedFile
from resuport.commands.language.impr_resu import format_of, unit_of, with_selections
from resuport.commands.language.med_blocks import med_blocks_of
from resuport.commands.language.result_origin import analysis_of
from resuport.commands.script.parsing import (
    ParsedScript,
    calls_to,
    ends_the_study,
    parse_script,
)
from resuport.commands.script.usage import TEXT_RUNNERS
from resuport.commands.script.values import Keywords, NotUnderstoodError
from resuport.commands.script.variables import ScriptVariables
from resuport.errors import SourceError
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.recipes.script_file import read_script

_RECENT = re.compile(r"code_aster|DEBUG=_F\(|FORMAT *= *['\"]ASTER['\"]\s*[,)]")
_MOST_INCLUDES = 100


def read_command_file(
    path: str | os.PathLike[str], units: Mapping[int, Path] | None = None
) -> CommandFile:
    """Read a command file, and those that it includes. `units` gives the files of INCLUDE units."""
    text = read_script(Path(path))
    return _Reader(text, Path(path), units or {}).read(os.fspath(path))


def parse_commands(text: str, name: str | None = None) -> list[Call]:
    """Return every IMPR_RESU call of a text. `name` is the name of the text in errors."""
    return list(_Reader(text, None, {}).read(name or say("the command")).calls)


class _Reader:
    def __init__(self, text: str, path: Path | None, units: Mapping[int, Path]) -> None:
        self._text = text
        self._path = path
        self._units = units
        self._recent = bool(_RECENT.search(re.sub(r"IMPR_RESU[^)]*", "", text)))
        self._variables = ScriptVariables(
            is_result=lambda concept: analysis_of(concept) is not None
        )
        self._calls: list[Call] = []
        self._notices: list[Notice] = []
        self._inputs: list[Path] = []
        self._reopened = Counter[int]()
        self._including: list[Path] = []
        self._include_count = 0
        self._end_line: int | None = None
        self._possible_end_line: int | None = None

    def read(self, name: str) -> CommandFile:
        self._run(parse_script(self._text, name))
        concepts = tuple(self._variables.concepts)
        defined = frozenset(concept.name for concept in concepts)
        return CommandFile(
            calls=tuple(replace(call, defined=defined) for call in self._calls),
            concepts=concepts,
            notices=tuple(self._notices),
            inputs=tuple(dict.fromkeys(self._inputs)),
        )

    def _run(self, script: ParsedScript) -> None:
        self._variables.evaluator.whole_division |= script.whole_division
        for statement in script.module.body:
            if self._end_line:
                cause = say("the study ends on line {line}, before this call", line=self._end_line)
                for node in calls_to("IMPR_RESU", statement):
                    call = self._call(node, cause)
                    self._calls.append(replace(call, med_blocks=()))
            else:
                self._statement(statement)

    def _statement(self, statement: ast.stmt) -> None:
        direct = None
        if isinstance(statement, ast.Expr | ast.Assign):
            direct = statement.value
        self._note_inputs(statement)
        if self._include(statement, direct):
            return
        self._report_exec(statement)
        self._note_reopened_units(statement)
        # A call within the statement must not see a value that the statement itself may change.
        code = self._variables.follow(statement)
        for node in calls_to("IMPR_RESU", statement):
            obstacle = None
            if node is not direct:
                obstacle = _not_at_top_level(statement)
            call = self._call(node, obstacle)
            if _lies_in_function(node, statement):
                call = replace(call, med_blocks=tuple(map(_made_anonymous, call.med_blocks)))
            self._calls.append(replace(call, notices=call.notices + self._possible_end_notices()))
        if ends_the_study(statement):
            self._end_line = statement.lineno
        elif any(usage.may_end_study for usage in code):
            self._possible_end_line = self._possible_end_line or statement.lineno

    def _possible_end_notices(self) -> tuple[Notice, ...]:
        if self._possible_end_line is None:
            return ()
        message = say(
            "Line {line} may stop the study. The calls after it are replayed as if it did not.",
            line=self._possible_end_line,
        )
        return (Notice("possible-end", 1, message, loss=False),)

    def _keywords(self, node: ast.Call) -> Keywords:
        return Keywords(self._variables.evaluator.keywords(node))

    def _call(self, node: ast.Call, obstacle: str | None) -> Call:
        call = Call(
            node.lineno, None, file=self._current_include(), position=self._variables.position
        )
        try:
            keywords = self._keywords(node)
            call = self._with_format(call, keywords)
            if obstacle is None:
                return with_selections(call, keywords, self._recent)
        except NotUnderstoodError as error:
            return replace(call, error=obstacle or error.wording)
        return replace(call, error=obstacle)

    def _with_format(self, call: Call, keywords: Keywords) -> Call:
        """Add the call's format and MED blocks, which matter even if it cannot be replayed."""
        if not keywords.values:
            return call
        try:
            chosen = format_of(keywords, self._recent).format
        except NotUnderstoodError:
            return call
        if chosen.name != "med":
            return replace(call, format=chosen.name)
        try:
            unit = unit_of(keywords, chosen)
            file = MedFile(unit, self._reopened[unit])
        except NotUnderstoodError:
            file = MedFile(None, call.position)
        return replace(call, format="med", med_blocks=med_blocks_of(keywords, call, file))

    def _note_reopened_units(self, statement: ast.stmt) -> None:
        for node in calls_to("DEFI_FICHIER", statement):
            with suppress(NotUnderstoodError):
                keywords = self._keywords(node)
                if "UNITE" in keywords:
                    self._reopened[int(keywords.number("UNITE"))] += 1

    def _current_include(self) -> Path | None:
        return next(reversed(self._including), None)

    def _include(self, statement: ast.stmt, direct: ast.expr | None) -> bool:
        """Read the file of a top-level INCLUDE and return True. Report any other INCLUDE."""
        for node in calls_to("INCLUDE", statement):
            try:
                if node is not direct:
                    raise NotUnderstoodError(_not_at_top_level(statement))
                path = self._included_path(node)
                script = self._included_script(path)
            except (NotUnderstoodError, SourceError) as error:
                self._report_unseen("INCLUDE", node.lineno, error.wording)
                continue
            self._including.append(path)
            self._run(script)
            self._including.pop()
            return True
        return False

    def _included_path(self, node: ast.Call) -> Path:
        keywords = self._keywords(node)
        if "UNITE" in keywords:
            unit = int(keywords.number("UNITE"))
            if unit not in self._units:
                raise NotUnderstoodError(
                    say("its file is not known; name it with --unit {unit}=FILE", unit=unit)
                )
            return self._units[unit]
        name = "".join(keywords.names("DONNEE"))
        if not name or "\0" in name or self._path is None:
            raise NotUnderstoodError(say("its file is not known"))
        return self._path.parent / name

    def _included_script(self, path: Path) -> ParsedScript:
        self._include_count += 1
        if path in self._including or self._include_count > _MOST_INCLUDES:
            raise NotUnderstoodError(say("files include each other, or too many are included"))
        if path not in self._units.values() and not self._lies_beside(path):
            raise NotUnderstoodError(
                say("{path} lies outside the command file's folder", path=os.fspath(path))
            )
        return parse_script(read_script(path), os.fspath(path))

    def _lies_beside(self, path: Path) -> bool:
        if self._path is None:
            return False
        return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self._path.parent))

    def _note_inputs(self, statement: ast.stmt) -> None:
        """Record the files that a statement includes, runs or imports."""
        for node in calls_to("INCLUDE", statement):
            with suppress(NotUnderstoodError):
                self._inputs.append(self._included_path(node))
        if self._path is None:
            return
        for name in _files_run_by(statement):
            with suppress(OSError):
                if (self._path.parent / name).is_file():
                    self._inputs.append(self._path.parent / name)

    def _report_exec(self, statement: ast.stmt) -> None:
        if _runs_text(statement):
            self._report_unseen("exec", statement.lineno, say("Resuport never runs Python code"))
        if _renames_the_command(statement):
            cause = say("the command is given another name")
            self._report_unseen("IMPR_RESU", statement.lineno, cause)

    def _report_unseen(self, command: str, line: int, cause: str) -> None:
        place = say("line {line}", line=line)
        if self._including:
            place = say("line {line} of {file}", line=line, file=self._including[-1].name)
        message = say(
            "The {command} on {place} is skipped, so IMPR_RESU calls may be missing: {cause}.",
            command=command,
            place=place,
            cause=cause,
        )
        self._notices.append(Notice("unseen-commands", 1, message))


def _lies_in_function(call: ast.Call, statement: ast.stmt) -> bool:
    kinds = ast.FunctionDef | ast.Lambda
    functions = [node for node in ast.walk(statement) if isinstance(node, kinds)]
    return any(call in ast.walk(function) for function in functions)


def _made_anonymous(med_block: MedBlock) -> MedBlock:
    """Mark the concept as unknown: a name in a function may mean any concept."""
    return replace(med_block, anonymous=med_block.anonymous or med_block.concept is not None)


def _runs_text(statement: ast.stmt) -> bool:
    names = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
    return not names.isdisjoint(TEXT_RUNNERS)


def _renames_the_command(statement: ast.stmt) -> bool:
    """Whether later calls may go by another name, as after `write = IMPR_RESU`."""
    called = [call.func for call in calls_to("IMPR_RESU", statement)]
    for node in ast.walk(statement):
        match node:
            case ast.alias(name="IMPR_RESU", asname=str()):
                return True
            case ast.Name(id="IMPR_RESU", ctx=ast.Load()) if node not in called:
                return True
    return False


def _files_run_by(statement: ast.stmt) -> list[str]:
    """Return the names of the files that a statement may import or execute."""
    names = []
    runs_text = _runs_text(statement)
    for node in ast.walk(statement):
        match node:
            case ast.ImportFrom(module=str(module)) | ast.alias(name=module):
                names.append(module.replace(".", "/") + ".py")
            case ast.Constant(value=str(text)) if runs_text:
                names.append(text)
    return names


def _not_at_top_level(statement: ast.stmt) -> str:
    places: dict[type, str] = {
        ast.For: say("a loop"),
        ast.While: say("a loop"),
        ast.If: say("an if statement"),
        ast.FunctionDef: say("a function"),
        ast.Try: say("a try statement"),
    }
    return say(
        "the call is inside {place}; only calls at the top level of the file are replayed",
        place=places.get(type(statement), say("another statement")),
    )
