"""Steps: a table to tick, and values to type."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import Any

from PySide6.QtWidgets import QSpinBox

from resuport import Result, SelectionError, Step, Steps, UsageError
from resuport.frontend import Findings, choose_steps, real_number
from resuport_gui.pages.page import Page
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import later, number, sentence, tr
from resuport_gui.text.wording import STEP_VARIABLES, value_text
from resuport_gui.widgets.basic import (
    Remark,
    combo,
    fill,
    form,
    label,
    line_edit,
    named,
    row,
    show_text,
    small_button,
)
from resuport_gui.widgets.tick_table import TickTable

_REALS = ("time", "frequency", "angle")
_EXAMPLES = {
    **dict.fromkeys(("order", "mode"), later("All. For example: 1, 4-9, last")),
    **dict.fromkeys(_REALS, later("All. For example: 0.2  0.5..1")),
}
_CRITERIA = {"relative": later("relative"), "absolute": later("absolute")}


def typed_values(by: str, text: str) -> tuple[str, ...]:
    """One comma between digits is a decimal comma where a real is expected; any other comma separates."""
    if by == "case":
        return tuple(word.strip() for word in re.split("[,;]", text) if word.strip())
    words = re.findall(
        r"[^\s;]+", re.sub(r"\s*(\.\.|(?<=\d)\s-\s)\s*", lambda match: match[1].strip(), text)
    )
    decimal = r"[-+]?\d+(,\d+)?([eEdD][-+]?\d+)?"
    values: list[str] = []
    for word in (word.strip(",") for word in words):
        whole = by in _REALS and re.fullmatch(rf"{decimal}(\.\.{decimal})?", word)
        values += [word.replace(",", ".")] if whole else filter(None, word.split(","))
    return tuple(values)


class StepsPage(Page):
    name, title, by_field = "steps", later("Steps"), True
    guidance = later("Tick the steps that go out, or type them. Click a row to see it.")

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self._results: list[Result] | None = None
        self._rows: list[tuple[Result, int]] = []
        self._shown: tuple[object, ...] = ()
        self.table = TickTable(tr("Steps"), stretch_first=False)
        self.table.ticks_wanted.connect(self._tick)
        self.table.current_changed.connect(
            lambda rank: focus.show_step(self._rows[rank][0].name, self._rows[rank][1])
        )
        self.by = combo(
            tr("Choose steps by"), 9, "NUME_ORDRE, NUME_MODE, INST, FREQ, NOM_CAS, ANGL, NOEUD_CMP"
        )
        self.by.activated.connect(self._change_variable)
        self.values = line_edit(tr("Steps to export"))
        self.precision = line_edit(tr("Precision"), "0.001", "PRECISION")
        self.criterion = combo(tr("Criterion"), tip="CRITERE")
        self.criterion.activated.connect(self._typed)
        for edit in (self.values, self.precision):
            edit.textEdited.connect(self._typed)
        self.bad_precision, self.count = Remark(), label(quiet=True)
        self.last = small_button(
            tr("Last only"),
            lambda: state.edit(replace(state.selection, steps=Steps("order", ["last"]))),
        )
        self.every = named(QSpinBox(), tr("Every n-th step"))
        self.every.setRange(2, 100_000)
        thin = small_button(
            tr("One in"),
            lambda: state.edit(
                replace(state.selection, steps=Steps("order", [f"first-last/{self.every.value()}"]))
            ),
        )
        self.thin, self._tolerance, self._form = thin, row(self.precision, self.criterion), form()
        self._form.addRow(tr("Within"), self._tolerance)
        self._typing, self._shortcuts = (
            row(self.by, self.values),
            row(self.last, thin, self.every, None),
        )
        self.column.addWidget(self._typing)
        self.column.addLayout(self._form)
        for widget in (self.bad_precision, self.remark_for("steps"), self._shortcuts):
            self.column.addWidget(widget)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(self.count)

    def _steps(self) -> list[Step]:
        return [result.steps[rank] for result, rank in self._rows]

    def _build(self) -> None:
        self._results, series = (
            self.state.results,
            [each for each in self.state.results if not each.lone],
        )
        self._rows = [(result, rank) for result in series for rank in range(len(result.steps))]
        steps = self._steps()
        repeated = any(
            len({step.order for step in result.steps}) < len(result.steps) for result in series
        )
        columns = [
            name
            for name in STEP_VARIABLES
            if (name != "iteration" or repeated)
            and any(getattr(step, name) is not None for step in steps)
        ]
        cells = [[value_text(getattr(step, name)) for name in columns] for step in steps]
        headings = [tr(STEP_VARIABLES[name]) for name in columns]
        if len(series) > 1:
            cells = [
                [*line, result.name] for line, (result, _) in zip(cells, self._rows, strict=True)
            ]
            headings.append(tr("Result"))
        self.table.set_rows(headings, cells, [" ".join(line) for line in cells])
        usable = ("order", "mode", *_REALS, "case", "node_dof")
        variables = [(name, tr(STEP_VARIABLES[name])) for name in columns if name in usable]
        fill(
            self.by,
            variables,
            "mode" if steps and all(step.mode is not None for step in steps) else "order",
        )

    def _tick(self, ranks: set[int]) -> None:
        """Ticks become order numbers. With several results, a number is ticked or unticked in all of them."""
        steps, before = self._steps(), self.table.model.ticked
        shared = {
            order
            for (_, order), count in Counter(
                (r.name, r.steps[k].order) for r, k in self._rows
            ).items()
            if count > 1
        }
        keys = [
            (
                s.order,
                (s.order if s.iteration is None else s.iteration) if s.order in shared else None,
            )
            for s in steps
        ]
        wanted = {keys[rank] for rank in ranks} - {keys[rank] for rank in before - ranks}
        values: list[int | str] = []
        ordered = sorted(set(keys), key=lambda key: (key[0], key[1] or 0))
        for (ticked, plain), run in groupby(
            ordered, key=lambda key: (key in wanted, key[1] is None)
        ):
            members = list(run) if ticked else []
            if plain and len(members) > 2:
                values.append(f"{members[0][0]}-{members[-1][0]}")
            else:
                values += [
                    order if plain else f"{order}:{iteration}" for order, iteration in members
                ]
        self.state.edit(
            replace(
                self.state.selection,
                steps=None if len(wanted) == len(ordered) else Steps("order", values),
            )
        )

    def _change_variable(self) -> None:
        """The ticked steps are spelt again in the new variable."""
        by, steps = self.by.currentData(), self._steps()
        values = [getattr(steps[rank], by) for rank in sorted(self.table.model.ticked)]
        if self.state.selection.steps is not None:
            self.state.edit(
                replace(
                    self.state.selection,
                    steps=Steps(
                        by,
                        list(
                            dict.fromkeys(
                                value_text(value) for value in values if value is not None
                            )
                        ),
                    ),
                )
            )
        self._show_controls()

    def _typed(self) -> None:
        by, settings = self.by.currentData(), dict[str, Any]()
        try:
            if by in _REALS:
                settings = {
                    "precision": real_number(self.precision.text() or "0.001", "steps"),
                    "criterion": self.criterion.currentData(),
                }
            values = typed_values(by, self.values.text())
            steps = Steps(by, values, **settings)
        except UsageError as error:
            self.bad_precision.say(sentence(error))
            return
        self.bad_precision.say("")
        self.state.edit(replace(self.state.selection, steps=steps if values else None), self.values)

    def _show_controls(self) -> None:
        by = self.by.currentData()
        self.values.setPlaceholderText(tr(_EXAMPLES[by]) if by in _EXAMPLES else tr("All"))
        self._form.setRowVisible(self._tolerance, by in _REALS)
        if self.criterion.currentIndex() < 0:
            fill(self.criterion, [(key, tr(text)) for key, text in _CRITERIA.items()], "relative")

    def refresh(self) -> None:
        steps = self.state.selection.steps
        if self._results is not self.state.results:
            self._build()
        elif self._shown == (steps,):
            return
        self._shown, ticked = (steps,), set[int]()
        with suppress(SelectionError):
            chosen = choose_steps(self.state.results, steps, Findings(skip_unknown=True))
            by_result = {
                result.name: set(found)
                for result, found in zip(self.state.results, chosen, strict=True)
            }
            ticked = {
                rank
                for rank, (result, k) in enumerate(self._rows)
                if result.steps[k] in by_result[result.name]
            }
        self.table.set_ticked(ticked)
        if steps:
            if self.by.findData(steps.by) < 0:
                self.by.addItem(tr(STEP_VARIABLES[steps.by]), steps.by)
            self.by.setCurrentIndex(self.by.findData(steps.by))
            fill(
                self.criterion,
                [(key, tr(text)) for key, text in _CRITERIA.items()],
                steps.criterion,
            )
            show_text(
                self.precision,
                "" if steps.precision == 1e-3 else f"{steps.precision:g}",
                agrees=self.precision.hasFocus(),
            )
        words = tuple(map(str, steps.values)) if steps else ()
        show_text(
            self.values,
            ", ".join(words),
            agrees=typed_values(self.by.currentData(), self.values.text()) == words,
        )
        self._show_controls()
        for widget in (self._shortcuts, self.table):
            widget.setEnabled(bool(self._rows))
        self._typing.setEnabled(bool(self._rows or steps))
        summary = tr("{} of {} ticked.", number(len(ticked)), number(len(self._rows)))
        self.count.setText(
            summary if self._rows else tr("This source has no steps to choose from.")
        )
