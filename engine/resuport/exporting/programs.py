"""Fits an export to the program that will read it. The user's own choices always win."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from pathlib import Path

from resuport.errors import UsageError
from resuport.exporting.plans import make_plan
from resuport.formats.registry import FORMATS, format_named, other_format_meant
from resuport.messages import listed, say, say_count
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.format_declaration import Format, Program
from resuport.planning.plan import Plan
from resuport.planning.resolve.lookup import not_found
from resuport.planning.resolve.resolution import resolve_catalogue
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options, OptionValue

PURPOSES = {
    "view": say("To look at results"),
    "mesh": say("To work on the mesh"),
    "solve": say("For a solver"),
    "test": say("For tests and fatigue"),
    "table": say("To read, chart or script"),
}
"""The headings of the list of programs, by `Program.purpose`."""

FIRST_PROGRAM = "paraview"
"""What a newcomer is offered first."""

_KINDS_ABOUT_READERS = ("old-layout", "wedge-order", "mesh-name")


@dataclass(frozen=True)
class Receiver:
    """A program with one of the formats that it reads."""

    program: Program
    format: Format

    def options_with(self, given: Options) -> dict[str, OptionValue]:
        """The user's options, plus those of the program that are compatible with them."""
        chosen = {name: value for name, value in given.items() if value is not None}
        needed = dict(self.program.options)
        for option in self.format.options:
            if option.requires is not None:
                other, value = option.requires
                if str(chosen.get(other, value)).lower() != value:
                    needed.pop(option.name, None)
        return {**needed, **chosen}


RECEIVERS = tuple(Receiver(program, each) for each in FORMATS.values() for program in each.programs)


def changes_selections(program: Program) -> bool:
    """Whether a program changes which values are exported, besides the format and its options."""
    return program.at_nodes or program.takes != "everything"


PROGRAM_NAMES = tuple(sorted({receiver.program.name for receiver in RECEIVERS}))


def receiver_for(
    name: str, format: str | None = None, output: str | os.PathLike[str] | None = None
) -> Receiver:
    """Find a program by name, with the format to write for it.

    That is `format` if given, else the one that the output's suffix names, else its usual one.
    A suffix that stands for a format that is not written for this program is an error.
    """
    own = [each for each in RECEIVERS if each.program.name == name.lower()]
    if not own:
        raise UsageError(not_found(say("program"), name, PROGRAM_NAMES), "program")
    usual = next(each for each in own if each.program.usual)
    if format is not None:
        chosen = format_named(format)
        in_other_format = Receiver(replace(usual.program, options={}, tested="", remark=""), chosen)
        return next((each for each in own if each.format is chosen), in_other_format)
    suffix = Path(output or "").suffix.lower()
    receiver = next((each for each in own if suffix in each.format.suffixes), usual)
    meant = other_format_meant(output or "", receiver.format)
    if meant is None:
        return receiver
    suffixes = dict.fromkeys(each.format.suffixes[0] for each in (usual, *own))
    message = say(
        "{path}: this suffix means {meant}, but --for {program} writes {suffixes}; "
        "change the suffix",
        path=os.fspath(output or ""),
        meant=meant,
        program=usual.program.name,
        suffixes=listed(suffixes),
    )
    raise UsageError(message, "output")


def fitted_selections(
    study: Study, selections: Sequence[Selection], receiver: Receiver, options: Options
) -> tuple[Selection, ...]:
    """The selections, changed as the program needs. `options` are all those of the export."""
    fitted = []
    for selection in selections:
        selection = _with_values_it_takes(study, selection, receiver.program)
        if receiver.program.at_nodes:
            from resuport.exporting.nodal_values import with_values_at_nodes

            selection = with_values_at_nodes(study, selection, receiver.format, options)
        fitted.append(selection)
    return tuple(fitted)


def _with_values_it_takes(study: Study, selection: Selection, program: Program) -> Selection:
    # The step of a deformed mesh asks for no value.
    chooses_steps = selection.steps and selection.deform is None
    chooses_values = selection.components or chooses_steps or selection.compute
    if program.takes == "mesh" and selection.fields is None and not chooses_values:
        # With no field to leave out, this would only lift the refusal of a mesh with no cell.
        if resolve_catalogue(study, selection).catalogue.results:
            return replace(selection, fields=())
        return selection
    if program.takes == "modes" and selection.result is None and selection.fields is None:
        results = resolve_catalogue(study, selection).catalogue.results
        modal = [result for result in results if result.analysis == "modal"]
        if len(modal) == 1 and len(results) > 1:
            return replace(selection, result=modal[0].name)
    return selection


def program_notices(
    study: Study, asked: Sequence[Selection], fitted: Sequence[Selection], program: Program
) -> list[Notice]:
    """The notices that say how fitting to a program changed the user's selections."""
    notices: dict[str, Notice] = {}
    for before, after in zip(asked, fitted, strict=True):
        if after != before:
            for notice in _differences(study, before, after, program):
                notices.setdefault(notice.wording, notice)
    return list(notices.values())


def _differences(
    study: Study, before: Selection, after: Selection, program: Program
) -> Iterator[Notice]:
    results = resolve_catalogue(study, before).catalogue.results
    names = tuple(dict.fromkeys(field.name for result in results for field in result.fields))
    if after.fields == () and before.fields is None and names:
        message = say_count(
            len(names),
            "For {program}, the mesh is written alone, without {count:,} field: {names}.",
            "For {program}, the mesh is written alone, without {count:,} fields: {names}.",
            program=program.title,
            names=listed(names),
        )
        yield Notice("for-program", len(names), message, loss=False, field_names=names)
    elif after.fields and before.fields is None:
        yield from _replaced_notices(names, after.fields, program)
    if after.sub_point == "max" and before.sub_point is None:
        message = say(
            "For {program}, pipes and multi-fibre beams get the maximum over their section.",
            program=program.title,
        )
        yield Notice("for-program", 1, message, loss=False)
    elif after.sub_point != before.sub_point:
        message = say(
            "For {program}, values through the thickness of a shell are written on its bottom "
            "and top faces only, as NAME_INF and NAME_SUP.",
            program=program.title,
        )
        yield Notice("for-program", 1, message, loss=False)
    if after.result != before.result:
        others = [result.name for result in results if result.name != after.result]
        message = say(
            "For {program}, the modes of {result} are written, without {others}.",
            program=program.title,
            result=after.result,
            others=listed(others),
        )
        yield Notice("for-program", len(others), message, loss=False)


def _replaced_notices(
    names: Sequence[str], kept: Sequence[str], program: Program
) -> Iterator[Notice]:
    replaced = tuple(name for name in names if name not in kept)
    for name, other in permutations(("SIEF_NOEU", "SIGM_NOEU")):
        if name in replaced and other in names and other in kept:
            replaced = tuple(each for each in replaced if each != name)
            message = say(
                "{field} is left out, as {other} holds the same stress.", field=name, other=other
            )
            yield Notice("for-program", 1, message, loss=False, field_names=(name,))
    if replaced:
        message = say_count(
            len(replaced),
            "For {program}, values at nodes take the place of {count:,} field that would be "
            "averaged over each cell: {names}.",
            "For {program}, values at nodes take the place of {count:,} fields that would be "
            "averaged over each cell: {names}.",
            program=program.title,
            names=listed(replaced),
        )
        yield Notice("for-program", len(replaced), message, loss=False, field_names=replaced)


def programs_to_name(notice: Notice) -> list[str]:
    """The values of `--for` that avoid a notice about programs that would misread the file."""
    if notice.kind not in _KINDS_ABOUT_READERS or notice.remedy is None:
        return []
    needed = notice.remedy.options.items()
    programs = [each.program for each in RECEIVERS if needed <= each.program.options.items()]
    return sorted({program.name for program in programs})


def plan_for(
    study: Study, selections: Sequence[Selection], receiver: Receiver, options: Options
) -> Plan:
    """The plan of an export for a program. `options` are those that the user gave."""
    options = receiver.options_with(options)
    fitted = fitted_selections(study, selections, receiver, options)
    plan = make_plan(study, fitted, format=receiver.format.name, options=options)
    told = program_notices(study, selections, fitted, receiver.program)
    return replace(plan, notices=(*plan.notices, *told))
