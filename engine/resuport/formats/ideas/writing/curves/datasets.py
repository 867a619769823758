"""Dataset 58: one curve for each node and component, over the chosen steps."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache

import numpy as np

from resuport.formats.ideas.definition import number_type
from resuport.formats.ideas.writing.curves.abscissa import TIME, Spacing, abscissas_of, axis_of
from resuport.formats.ideas.writing.curves.histories import (
    NodeHistories,
    histories,
)
from resuport.formats.ideas.writing.curves.ordinates import Dimensions, ordinate_of
from resuport.formats.ideas.writing.fields import WrittenField, written_fields
from resuport.formats.ideas.writing.lines import (
    DELIMITER,
    I10,
    VALUE,
    VALUES_PER_LINE,
    Variant,
    id_line,
    integers,
    real_line,
    unlike_delimiter,
)
from resuport.formats.writing import titles
from resuport.formats.writing.output import Piece
from resuport.model.arrays import Indices, Reals, Values
from resuport.model.naming import ascii_line
from resuport.operations.patches import entities_of
from resuport.planning.plan import Plan
from resuport.records import Column, Layout, rows

_NO_ENTITY = b" NONE      "
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NODES_AT_ONCE_WHEN_DRY = 1 << 16


class CurveWriter:
    """Writes the curves of one file. If it is `dry`, only their size matters."""

    def __init__(self, plan: Plan, variant: Variant, moment: datetime, dry: bool) -> None:
        self._plan = plan
        self._variant = variant
        self._moment = moment
        self._dry = dry
        self._count = 0

    def datasets(self) -> Iterator[Piece]:
        """Every curve: by block, then field, then node, then component."""
        for block in self._plan.blocks:
            for written in written_fields(self._plan, block, self._variant):
                curves = _FieldCurves(written, self._abscissas(written), self._moment)
                for run in self._histories(written):
                    slots = np.flatnonzero(run.held.any(axis=1)).tolist()
                    if slots:
                        yield rows(self._layout(curves, run, slots))

    def _abscissas(self, written: WrittenField) -> Reals:
        """The abscissas. In a dry run, a sample of evenly spaced steps must stay evenly spaced."""
        steps = written.field.steps
        if self._dry and self._has_even_source(written):
            return np.arange(len(steps), dtype=float)
        return abscissas_of(steps, axis_of(steps))

    def _has_even_source(self, written: WrittenField) -> bool:
        for result in self._plan.study.results:
            if result.name == written.block.result.name:
                return Spacing.of(abscissas_of(result.steps, axis_of(result.steps))).is_even
        return False

    def _histories(self, written: WrittenField) -> Iterator[NodeHistories]:
        field = written.field
        if not self._dry:
            yield from histories(field, written.block.mesh.node_count)
            return
        nodes = entities_of(field)
        held = np.ones((len(field.components), len(field.steps)), bool)
        for start in range(0, len(nodes), _NODES_AT_ONCE_WHEN_DRY):
            some = nodes[start : start + _NODES_AT_ONCE_WHEN_DRY]
            ones = np.broadcast_to(np.ones((), field.dtype), (len(some), *held.shape))
            yield NodeHistories(some, ones, held)

    def _layout(self, curves: _FieldCurves, run: NodeHistories, slots: list[int]) -> Layout:
        """One record for each node, which holds the datasets of all its components."""
        first_numbers = self._count + 1 + len(slots) * np.arange(len(run.nodes))
        self._count += len(slots) * len(run.nodes)
        layout: list[bytes | Column] = []
        for rank, slot in enumerate(slots):
            layout += curves.layout(run, slot, first_numbers + rank)
        return layout


class _FieldCurves:
    """Lays out the curves of one field."""

    def __init__(self, written: WrittenField, abscissas: Reals, moment: datetime) -> None:
        self._written = written
        self._moment = moment
        self._axis = axis_of(written.field.steps)
        self._abscissas = abscissas
        self._spacing_at = lru_cache(maxsize=64)(self._new_spacing)
        self._last_id_lines = self._shared_id_lines()

    def layout(self, run: NodeHistories, slot: int, numbers: Indices) -> Layout:
        """The dataset of one component, at each node of a run. `numbers` count the curves."""
        field = self._written.field
        component = field.components[slot]
        ordinate = ordinate_of(self._written, component)
        held = run.held[slot]
        spacing = self._spacing_at(held.tobytes())
        values = run.values[:, slot]
        if not held.all():
            values = values[:, held]
        unit = ""
        if field.units:
            unit = field.units[slot]
        return [
            DELIMITER + b"    58\n",
            id_line(f"{field.name} {component}"),
            self._last_id_lines,
            # The function: its type, number, version and load case.
            b"%5d" % self._axis.function_type,
            Column(numbers, I10),
            b"%5d%10d" % (0, 0),
            # The response, then the reference, of which there is none.
            _NO_ENTITY,
            Column(self._written.block.mesh.node_labels[run.nodes], I10),
            b"%4d" % ordinate.direction,
            _NO_ENTITY + b"%10d%4d\n" % (0, 0),
            self._form_line(spacing),
            _axis_line(self._axis.data_type, Dimensions(), self._axis.label, self._abscissa_unit()),
            _axis_line(ordinate.data_type, ordinate.dimensions, component, unit),
            # The ordinate has no denominator, and there is no third axis.
            _axis_line(0, Dimensions(), "", "") * 2,
            *_value_lines(spacing, values),
            DELIMITER,
        ]

    def _new_spacing(self, held: bytes) -> Spacing:
        return Spacing.of(self._abscissas[np.frombuffer(held, bool)])

    def _shared_id_lines(self) -> bytes:
        """ID lines 2 to 5: the run, the date, and the sub-title or else the result and origin."""
        block = self._written.block
        field = self._written.field
        moment = self._moment
        title = titles.title(block.result, field, moment)[0]
        date = f"{moment:%d}-{_MONTHS[moment.month - 1]}-{moment:%y %H:%M:%S}"
        last_lines = [block.result.name, field.provenance]
        if block.selection.subtitle is not None:
            last_lines = [*titles.subtitle(block, field, field.steps[0], moment), field.provenance]
        return b"".join(id_line(ascii_line(line)) for line in [title, date, *last_lines[:2]])

    def _form_line(self, spacing: Spacing) -> bytes:
        code = number_type(self._written.field.is_complex)
        counts = integers(code, len(spacing.abscissas), int(spacing.is_even))
        return counts + real_line(spacing.start, spacing.increment, 0.0)

    def _abscissa_unit(self) -> str:
        if self._axis == TIME:
            return self._written.block.result.time_unit
        return ""


def _axis_line(data_type: int, dimensions: Dimensions, label: str, unit: str) -> bytes:
    line = b"%10d%5d%5d%5d" % (data_type, *dimensions)
    for text in (label, unit):
        # A text that starts with -1 would make a delimiter with the blanks before it.
        words = unlike_delimiter(ascii_line(text).strip()) or "NONE"
        line += f" {words:20.20}".encode()
    return line + b"\n"


def _value_lines(spacing: Spacing, values: Values) -> list[Column]:
    """The points of (curves, steps) values, six numbers to a line whatever a point takes."""
    parts = [values.real]
    if values.dtype.kind == "c":
        parts.append(values.imag)
    if not spacing.is_even:
        parts.insert(0, np.broadcast_to(spacing.abscissas, values.shape))
    numbers = parts[0]
    if len(parts) > 1:
        numbers = np.stack(parts, axis=2).reshape(len(values), -1)
    line_count, left_over = divmod(numbers.shape[1], VALUES_PER_LINE)
    whole = line_count * VALUES_PER_LINE
    lines = numbers[:, :whole].reshape(len(values), line_count, VALUES_PER_LINE)
    columns = [Column(lines, VALUE, end=b"\n")]
    if left_over:
        columns.append(Column(numbers[:, whole:], VALUE, end=b"\n"))
    return columns
