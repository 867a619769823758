"""The lines of a result's header that give its load case, step, time or mode."""

from __future__ import annotations

import math

from resuport.formats.ideas import analysis as codes
from resuport.formats.ideas.analysis import SLOTS_OF_2414, AnalysisRecord, Slots, slots_of_55
from resuport.formats.ideas.writing.fields import WrittenField
from resuport.formats.ideas.writing.lines import VALUE, Variant, integer_line, real_line
from resuport.limits import MAX_LABEL
from resuport.model.step import NO_TIME, Step
from resuport.records import Real

_OLD_REAL = Real.parse("D13.5")

_FIRST_SETS = {"DESIGN_SET": 1, "SOLUTION_SET": 1, "LOAD_CASE": 1}
"""The numbers to write for sets that a step does not state."""


def record_of(written: WrittenField, step: Step) -> AnalysisRecord:
    """The source's own numbers for this step if it is a universal file, else Code_Aster's."""
    if step in written.records:
        return written.records[step]
    if written.block.result.lone:
        return AnalysisRecord(codes.STATIC, {}, {})
    # MED's order -1 means "none".
    order = max(step.order, 0)
    if step.mode is not None:
        return _mode_record(step, order, max(step.mode, 0))
    is_load_case = step.time == NO_TIME and written.block.result.analysis == "static"
    if step.time is not None and not is_load_case:
        return AnalysisRecord(codes.TRANSIENT, {"TIME_STEP": order}, {"TIME": step.time})
    if step.frequency is not None:
        reals = {"FREQUENCY": step.frequency}
        return AnalysisRecord(codes.FREQUENCY_RESPONSE, {"FREQUENCY_STEP": order}, reals)
    return AnalysisRecord(codes.UNKNOWN, {"LOAD_CASE": order}, {})


def _mode_record(step: Step, order: int, mode: int) -> AnalysisRecord:
    """The record of a mode. As in Code_Aster, the order number takes the slot of the load case."""
    reals = {
        "FREQUENCY": step.value or 0.0,
        "EIGENVALUE": step.load_factor or 0.0,
        "MODAL_MASS": step.modal_mass or 0.0,
        "DAMPING": step.damping or 0.0,
    }
    for name, value in step.parameters:
        if name in SLOTS_OF_2414.reals and isinstance(value, float):
            reals[name] = value
    code = codes.NORMAL_MODE
    if "EIGENVALUE_R" in reals and step.load_factor is None:
        code = codes.COMPLEX_MODE
    return AnalysisRecord(code, {"LOAD_CASE": order, "MODE": mode}, reals)


def written_code(record: AnalysisRecord, variant: Variant) -> int:
    """The type of analysis, or the nearest one that the dataset has."""
    if variant.results == 2414 and record.code == codes.CONJUGATE_MODES:
        return codes.COMPLEX_MODE
    if variant.results != 2414 and record.code == codes.NONLINEAR_STATIC:
        return codes.TRANSIENT
    return record.code


def analysis_lines(record: AnalysisRecord, variant: Variant) -> bytes:
    """Records 7 and 8 of datasets 55 to 57, or records 10 to 13 of dataset 2414."""
    slots = _slots(record, variant)
    integers = [_integer(record, name) for name in slots.integers]
    reals = [_real(record, name) for name in slots.reals]
    if variant.results == 2414:
        lines = integer_line(*integers[:8]) + integer_line(*integers[8:])
        return lines + real_line(*reals[:6]) + real_line(*reals[6:])
    form = _OLD_REAL
    if variant.modern:
        form = VALUE
    return integer_line(len(integers), len(reals), *integers) + real_line(*reals, form=form)


def left_out(record: AnalysisRecord, variant: Variant) -> list[str]:
    """The names of the meaningful numbers that `analysis_lines` has no slot for."""
    slots = _slots(record, variant)
    names = []
    if written_code(record, variant) != record.code:
        names.append("ANALYSIS_TYPE")
    for name, number in record.integers.items():
        is_written = name in slots.integers and _integer(record, name) == number
        if not is_written and number not in (0, _FIRST_SETS.get(name)):
            names.append(name)
    written = {0.0, *(_real(record, name) for name in slots.reals)}
    names += [name for name in record.reals if _real(record, name) not in written]
    return names


def _slots(record: AnalysisRecord, variant: Variant) -> Slots:
    if variant.results == 2414:
        return SLOTS_OF_2414
    return slots_of_55(record.code)


def _integer(record: AnalysisRecord, name: str) -> int:
    number = record.integers.get(name, _FIRST_SETS.get(name, 0))
    # A reader could mistake -1 for a delimiter.
    if number == -1 or len(str(number)) > len(str(MAX_LABEL)):
        return 0
    return number


def _real(record: AnalysisRecord, name: str) -> float:
    value = record.reals.get(name, 0.0)
    if math.isnan(value):
        return 0.0
    return value
