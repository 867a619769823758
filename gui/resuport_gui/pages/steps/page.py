"""Steps: a table to tick, values to type, combinations, an envelope and curves."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QSpinBox, QSplitter

from resuport import Result, Steps
from resuport.frontend import Access
from resuport_gui.curves.panel import CurvePanel
from resuport_gui.pages.page import Page
from resuport_gui.pages.steps.combinations import CombinationTable
from resuport_gui.pages.steps.first_mode import FirstModeControl
from resuport_gui.pages.steps.step_values import by_order, by_variable, has_all_steps, ticked_ranks
from resuport_gui.pages.steps.typing_line import TypingLine
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import tr, translatable
from resuport_gui.text.wording import STEP_VARIABLES, value_text
from resuport_gui.widgets.basic import Elided, check_box, combo, fill, named, row, small_button
from resuport_gui.widgets.tick_table import TickTable

_ENVELOPES = {
    None: translatable("Write each ticked step"),
    "max": translatable("Envelope: the maximum over the ticked steps"),
    "min": translatable("Envelope: the minimum over the ticked steps"),
    "absmax": translatable("Envelope: the largest magnitude, with its sign"),
}
_ENVELOPES_OF_COMBINATIONS = {
    **_ENVELOPES,
    None: translatable("Write each combination"),
    "max": translatable("Envelope: the maximum over the combinations"),
    "min": translatable("Envelope: the minimum over the combinations"),
}
_LEAST_HEIGHT_OF_HALVES = 330
_MOST_STEPS = 100_000
_ROOM_IN_A_CELL = "00000"
"""As wide as a box to tick and the margins."""


class StepsPage(Page):
    """The steps of the result that the view shows."""

    name = "steps"
    title = translatable("Steps")
    guidance = translatable("Tick or type the steps to export, or drag over the curves.")
    by_field = True

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self._result: Result | None = None
        self._steps: Steps | None = None
        self._is_following = False

        self.result = combo(tr("Result"), tip=tr("Each result has its own steps"))
        self.result.activated.connect(self._choose_result)
        tip = tr("Tick the same steps in every other result")
        self.same = small_button(tr("Same in all"), self._copy_to_others, tip)
        self._result_line = row(self.result, self.same)
        self.first_mode = FirstModeControl(state)
        self.typing = TypingLine()
        self.typing.typed.connect(lambda steps: self._choose(steps, self.typing))
        self.typing.variable_chosen.connect(self._change_variable)
        self.last = small_button(tr("Last only"), lambda: self._choose(Steps("order", ["last"])))
        self.every = named(QSpinBox(), tr("Every n-th step"))
        self.every.setRange(2, _MOST_STEPS)
        self.every.setFixedWidth(self.every.sizeHint().width())
        self.thin = small_button(tr("One in"), self._take_every_nth)
        self.count = Elided(quiet=True)
        self.count.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.table = TickTable(tr("Steps"), stretch_first=False)
        self.table.ticks_wanted.connect(self._tick)
        self.table.current_changed.connect(self._look_at)
        tip = tr(
            "An envelope is written as one step. NAME_ORDRE gives the order number of each extreme."
        )
        self.envelope = combo(tr("Envelope"), tip=tip)
        self.envelope.activated.connect(self._choose_envelope)
        self.combinations = CombinationTable(state)
        self.combinations.chosen.connect(self._look_at_combination)
        tip = tr("Write sums of load cases, such as 1.35 G + 1.5 Q, in place of the steps")
        self.combine = check_box(tr("Combine load cases"), self._want_combinations, tip)
        self._wants_combinations = False
        state.source_changed.connect(self._forget_combinations)
        self.curves = CurvePanel(state, focus)
        self.curves.range_dragged.connect(self._tick_range)
        self._lay_out()
        focus.changed.connect(self._update)

    def _lay_out(self) -> None:
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(row(self.table, self.combinations))
        halves.addWidget(self.curves)
        halves.setSizes([4000, 5000])
        # Let it shrink before the page starts to scroll.
        halves.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        halves.setMinimumHeight(_LEAST_HEIGHT_OF_HALVES)
        self.column.addWidget(self._result_line)
        self.column.addWidget(self.first_mode)
        self.column.addWidget(self.typing)
        self.column.addWidget(self.remark_for("steps", "envelope", "combine"))
        self._shortcuts = row(self.last, self.thin, self.every, self.count)
        self.column.addWidget(self._shortcuts)
        self.column.addWidget(halves, 1)
        self.column.addWidget(self.combine)
        self.column.addWidget(self.envelope)

    def refresh(self) -> None:
        """Show the steps of the result in the view or, if it has none, of the first result."""
        series = self._series()
        focused = [result for result in series if result.name == self.focus.view_settings.result]
        result = next(iter([*focused, *series]), None)
        steps = self.state.selection.steps
        if result is not None:
            steps = self.state.steps_of(result.name)
        self._show_steps(result, steps)
        self.first_mode.show_for(result)
        self.typing.show_steps(steps)
        self.typing.setEnabled(result is not None or steps is not None)
        for control in (self.last, self.thin, self.every, self.table):
            control.setEnabled(result is not None)
        if focused:
            self._highlight(self.focus.view_settings.step)
        self._show_results(series)
        self._show_count()
        self._show_envelope(series)
        self._show_combinations(series)
        self.curves.refresh(self.table.model.ticked)

    def _show_combinations(self, series: list[Result]) -> None:
        """Show the table of combinations in place of the steps, if it is wanted."""
        is_combined = bool(self.state.selection.combine)
        is_shown = is_combined or self._wants_combinations
        self.combine.setChecked(is_shown)
        self.combine.setVisible(bool(series) or is_shown)
        for widget in (self.guidance_line, self.table, self.typing, self._shortcuts):
            widget.setVisible(not is_shown)
        self.combinations.setVisible(is_shown)
        if is_shown:
            self.combinations.refresh()
        if is_combined:
            self.combinations.highlight(self.focus.view_settings.step)

    def _want_combinations(self, is_wanted: bool) -> None:
        self._wants_combinations = is_wanted
        if not is_wanted and self.state.selection.combine:
            self.state.edit(replace(self.state.selection, combine=()))
        self._update()

    def _forget_combinations(self) -> None:
        self._wants_combinations = False

    def _look_at_combination(self, rank: int) -> None:
        if self._result is not None:
            self.focus.show_step(self._result.name, rank)

    def focus_on_first_mode(self) -> None:
        """Show a result whose mode numbers are a guess, and give the keyboard to its first mode."""
        guessed = [result for result in self._series() if result.modes_guessed]
        if guessed and self._result not in guessed:
            shown = self.focus.view_settings
            self.focus.show_field(guessed[0].name, shown.field_name, shown.quantity)
        self.first_mode.number.setFocus()
        self.first_mode.number.selectAll()

    def _series(self) -> list[Result]:
        return [result for result in self.state.stored_results if not result.lone]

    def _show_steps(self, result: Result | None, steps: Steps | None) -> None:
        is_other_result = result is not self._result
        is_other_choice = steps != self._steps
        self._result = result
        self._steps = steps
        if result is None:
            self.table.set_rows([], [], [])
            return
        if is_other_result:
            self._show_table(result)
        if is_other_result or is_other_choice:
            self.table.set_ticked(ticked_ranks(result, steps))

    def _show_table(self, result: Result) -> None:
        variables = _variables(result)
        cells = []
        for step in result.steps:
            cells.append([value_text(getattr(step, name)) for name in variables])
        headings = [tr(STEP_VARIABLES[name]) for name in variables]
        self.table.set_rows(headings, cells, [" ".join(line) for line in cells])
        self._widen_columns(cells)
        self.typing.offer(variables)

    def _widen_columns(self, cells: list[list[str]]) -> None:
        """Fit the columns to their longest text. The table itself measures its first rows only."""
        view = self.table.view
        metrics = view.fontMetrics()
        for rank, texts in enumerate(zip(*cells, strict=True)):
            wanted = metrics.horizontalAdvance(max(texts, key=len) + _ROOM_IN_A_CELL)
            view.setColumnWidth(rank, max(view.columnWidth(rank), wanted))

    def _highlight(self, rank: int) -> None:
        """Highlight the step that the view shows, without treating that as a click."""
        shown = self.table.model.shown
        current = self.table.view.currentIndex()
        if (current.isValid() and shown[current.row()] == rank) or rank not in shown:
            return
        self._is_following = True
        self.table.view.setCurrentIndex(self.table.model.index(shown.index(rank), 0))
        self._is_following = False

    def _show_results(self, series: list[Result]) -> None:
        self._result_line.setVisible(len(series) > 1)
        if self.state.source is None or self._result is None:
            return
        items = []
        for result in series:
            title = self.state.source.title_of(result.name)
            steps = self.state.steps_of(result.name)
            if steps is not None and not steps.values:
                title = tr("{result} (left out)", result=title)
            items.append((result.name, title))
        fill(self.result, items, self._result.name)

    def _show_count(self) -> None:
        if self._result is None:
            self.count.set_text(tr("No steps in this source"))
            return
        ticked = len(self.table.model.ticked)
        total = len(self._result.steps)
        self.count.set_text(tr("{ticked:,} of {total:,} ticked", ticked=ticked, total=total))

    def _show_envelope(self, series: list[Result]) -> None:
        envelope = self.state.selection.envelope
        titles = _ENVELOPES_OF_COMBINATIONS if self.state.selection.combine else _ENVELOPES
        fill(self.envelope, [(name, tr(text)) for name, text in titles.items()], envelope)
        applies = any(len(result.steps) > 1 for result in series)
        self.envelope.setVisible(applies or envelope is not None)

    def _choose(self, steps: Steps | None, typing: object = None) -> None:
        if self._result is None:
            self.state.edit(replace(self.state.selection, steps=steps), typing)
        else:
            self.state.set_steps({**self._own_steps(), self._result.name: steps}, typing)

    def _own_steps(self) -> dict[str, Steps | None]:
        """The shared steps, reduced for each other result to the steps that it has."""
        shared = self.state.selection.steps
        if shared is None:
            return {}
        others = [result for result in self._series() if result is not self._result]
        return {result.name: _within(result, shared) for result in others}

    def _copy_to_others(self) -> None:
        chosen = {result.name: _within(result, self._steps) for result in self._series()}
        self.state.set_steps(chosen)

    def _tick(self, ranks: Collection[int]) -> None:
        if self._result is not None and not self.state.selection.combine:
            self._choose(by_order(self._result, ranks))

    def _tick_range(self, ranks: range, adding: bool) -> None:
        ticked = set(ranks)
        if adding:
            ticked |= self.table.model.ticked
        self._tick(ticked)

    def _take_every_nth(self) -> None:
        self._choose(Steps("order", [f"first-last/{self.every.value()}"]))

    def _change_variable(self, by: Access) -> None:
        """Express the ticked steps in another variable, such as time instead of order."""
        if self._result is not None and self._steps is not None:
            self._choose(by_variable(self._result, self.table.model.ticked, by))
        self._update()

    def _choose_result(self) -> None:
        name = self.result.currentData()
        if name != self.focus.view_settings.result:
            self.focus.show_field(
                name, self.focus.view_settings.field_name, self.focus.view_settings.quantity
            )

    def _look_at(self, rank: int) -> None:
        if self._result is not None and not self._is_following:
            self.focus.show_step(self._result.name, rank)

    def _choose_envelope(self) -> None:
        self.state.edit(replace(self.state.selection, envelope=self.envelope.currentData()))
        self.focus.change(replace(self.focus.view_settings, enveloped=True))


def _variables(result: Result) -> list[str]:
    """The variables of a result's steps. The iteration is listed only if order numbers repeat."""
    variables = []
    for name in STEP_VARIABLES:
        if any(getattr(step, name) is not None for step in result.steps):
            variables.append(name)
    has_repeats = len({step.order for step in result.steps}) < len(result.steps)
    return [name for name in variables if name != "iteration" or has_repeats]


def _within(result: Result, steps: Steps | None) -> Steps | None:
    """The steps, reduced to those that the result has."""
    if has_all_steps(result, steps):
        return steps
    return by_order(result, ticked_ranks(result, steps))
