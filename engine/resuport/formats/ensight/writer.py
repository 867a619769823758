"""Write an EnSight Gold case, using only the features that all tested readers support."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import PurePath

import numpy as np

from resuport.errors import SelectionError
from resuport.formats.ensight import data_files
from resuport.formats.ensight.parts import EnsightPart, part_notices, parts_of
from resuport.formats.writing import common_notices
from resuport.formats.writing.file_names import safe_stem
from resuport.formats.writing.output import Output
from resuport.formats.writing.point_cells import point_cell_notices, with_point_cells
from resuport.formats.writing.spool import columns_of
from resuport.formats.writing.timeline import FieldState, TimeSeries, series_notices, series_of
from resuport.formats.writing.variables import Variable, ViewerVariables
from resuport.messages import say, say_count
from resuport.model.arrays import Values
from resuport.model.mesh import Mesh
from resuport.model.naming import identifier
from resuport.model.notice import Notice
from resuport.planning.plan import Plan
from resuport.remedy import Remedy

_KINDS = {"scalar": "scalar", "vector": "vector", "tensor": "tensor symm"}
_DIGITS = {"binary": 7, "text": 6}
_VARIABLE_WIDTH = 19
_LONE_ENDING = "var"


def write(plan: Plan, output: Output) -> None:
    """Write a case file for each series, and beside them one geometry and the variables."""
    mesh = with_point_cells(plan.mesh)
    encoding = data_files.Encoding(plan.options["ensight_encoding"] == "binary")
    parts = parts_of(mesh, str(plan.options["ensight_parts"]))
    geometry_name = f"{_plain_stem(output.name)}.geo"
    cases = [_Case(series, mesh, parts, encoding, output) for series in series_of(plan, _variables)]
    for case in cases:
        case.write_case_file(geometry_name)
    output.write(data_files.geometry(mesh, parts, encoding), geometry_name)
    for case in cases:
        case.write_variables()


class _Case:
    """The case file and the variable files of one series."""

    def __init__(
        self,
        series: TimeSeries,
        mesh: Mesh,
        parts: list[EnsightPart],
        encoding: data_files.Encoding,
        output: Output,
    ) -> None:
        self._mesh = mesh
        self._parts = parts
        self._encoding = encoding
        self._output = output
        path = PurePath(output.name)
        self._name = path.stem + series.ending + path.suffix
        self._stem = _plain_stem(self._name)
        self._variables = list(series.variables)
        self._frames = series.timeline.frames
        self._number_width = max(4, len(str(len(self._frames))))

    def write_case_file(self, geometry_name: str) -> None:
        lines = ["FORMAT", "type: ensight gold", "GEOMETRY", f"model: {geometry_name}"]
        lines += self._variable_section()
        lines += self._time_section()
        self._output.write(["".join(line + "\n" for line in lines).encode()], self._name)

    def write_variables(self) -> None:
        for variable in self._variables:
            self._write_variable(variable)

    def _variable_section(self) -> Iterator[str]:
        if self._variables:
            yield "VARIABLE"
        for variable in self._variables:
            place = "node" if variable.field.location == "nodes" else "element"
            for name, bundle in variable.bundles.items():
                start = f"{_KINDS[bundle.kind]} per {place}:"
                if variable.lone:
                    yield f"{start} {name} {self._stem}.{name}.{_LONE_ENDING}"
                else:
                    yield f"{start} 1 {name} {self._stem}.{name}.{'*' * self._number_width}"

    def _time_section(self) -> list[str]:
        if self._frames[0].step is None:
            return []
        return [
            "TIME",
            "time set: 1",
            f"number of steps: {len(self._frames)}",
            "filename start number: 0",
            "filename increment: 1",
            "time values:",
            *(repr(frame.time) for frame in self._frames),
        ]

    def _states_by_ending(self, variable: Variable) -> dict[str, FieldState | None]:
        if variable.lone:
            return {_LONE_ENDING: self._frames[0].states[variable]}
        return {
            f"{number:0{self._number_width}d}": frame.states.get(variable)
            for number, frame in enumerate(self._frames)
        }

    def _write_variable(self, variable: Variable) -> None:
        nodal = variable.field.location == "nodes"
        overflows = 0
        for ending, state in self._states_by_ending(variable).items():
            table = self._table(variable, state)
            too_large = np.abs(table) > -data_files.UNDEFINED
            overflows += int(too_large.sum())
            table[too_large] *= np.inf
            for name, bundle in variable.bundles.items():
                description = _description(name, variable, state)
                columns = columns_of(table, bundle.slots)
                pieces = data_files.variable_file(
                    description, columns, self._parts, self._encoding, nodal=nodal
                )
                self._output.write(pieces, f"{self._stem}.{name}.{ending}")
        if overflows:
            self._output.notices.append(_overflow_notice(variable.field.name, overflows))

    def _table(self, variable: Variable, state: FieldState | None) -> Values:
        count = self._mesh.cell_count
        if variable.field.location == "nodes":
            count = self._mesh.node_count
        if state is None:
            return np.full((count, len(variable.field.components)), np.nan)
        return state.field.dense(state.step, count)


def _variables(plan: Plan) -> ViewerVariables:
    return ViewerVariables(plan, identifier, _VARIABLE_WIDTH)


def _plain_stem(case_name: str) -> str:
    """Return the stem of the files of a case. Readers take only letters, digits and _."""
    return safe_stem(case_name.removesuffix(".case"), identifier)


def _description(name: str, variable: Variable, state: FieldState | None) -> str:
    words = [name]
    if variable.field.provenance:
        words.append(variable.field.provenance)
    if state is not None and not variable.lone:
        words.append(f"order {state.step.order}")
        words += [f"{key} {value}" for key, value in state.step.access.items()]
    return " ".join(words)


def _overflow_notice(field_name: str, count: int) -> Notice:
    message = say_count(
        count,
        "{count:,} value of {field} too large for single precision, written as infinite.",
        "{count:,} values of {field} too large for single precision, written as infinite.",
        field=field_name,
    )
    return Notice("overflow", count, message, field_names=(field_name,))


def review(plan: Plan) -> Iterator[Notice]:
    """Yield the notices of an EnSight export. Refuse labels that are too large."""
    mesh = plan.mesh
    if max(mesh.node_labels.max(initial=0), mesh.cell_labels.max(initial=0)) >= 2**31:
        message = say("EnSight holds labels up to 2,147,483,647; cut the mesh and renumber it")
        raise SelectionError(message, "restriction")
    every_series = series_of(plan, _variables)
    digits = _DIGITS[str(plan.options["ensight_encoding"])]
    message = say(
        "EnSight keeps about {digits} digits of each coordinate and value.", digits=digits
    )
    yield Notice("rounded", 1, message, loss=False)
    yield from part_notices(mesh, str(plan.options["ensight_parts"]))
    yield from point_cell_notices(mesh)
    yield from common_notices.node_group_notices(plan)
    yield from common_notices.integer_notices(plan, digits)
    for series in every_series:
        yield from series.variables.notices(say("EnSight takes at most 19 letters, digits or _"))
        for variable in series.variables:
            yield from _incomplete_notices(variable)
    yield from series_notices(plan, _variables)
    yield from common_notices.step_value_notices(plan)
    yield from common_notices.parameter_notices(plan)
    yield from common_notices.lone_case_notices(plan)
    has_steps = any(len(series.timeline.frames) > 1 for series in every_series)
    if plan.options["ensight_encoding"] == "text" and has_steps:
        yield from _text_wedge_notices(plan)


def _incomplete_notices(variable: Variable) -> Iterator[Notice]:
    field = variable.field
    count = common_notices.count_entities(variable.incomplete_patches())
    if count:
        message = say(
            "{field} lacks some components of a vector or tensor on {entities}, so the whole "
            "value is undefined there. To keep the other components, choose only them: they are "
            "then written as scalars.",
            field=field.name,
            entities=common_notices.counted_entities(field, count),
        )
        yield Notice("incomplete-values", count, message, field_names=(field.name,))


def _text_wedge_notices(plan: Plan) -> Iterator[Notice]:
    count = sum(len(block) for block in plan.mesh.blocks if block.cell_type.name == "PENTA15")
    names = tuple(field.name for field in plan.fields if field.location != "nodes")
    if count and names:
        message = say_count(
            count,
            "The mesh has {count:,} PENTA15 cell. With text files, ParaView 5.11 then loses the "
            "cell values when the step changes. It reads binary files correctly.",
            "The mesh has {count:,} PENTA15 cells. With text files, ParaView 5.11 then loses the "
            "cell values when the step changes. It reads binary files correctly.",
        )
        remedy = Remedy(label=say("Write a binary case"), options={"ensight_encoding": "binary"})
        yield Notice("text-wedges", count, message, loss=False, field_names=names, remedy=remedy)
