"""The line in which steps are typed, with their variable and their precision."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from resuport import Steps, UsageError
from resuport.frontend import real_number
from resuport_gui.pages.steps.step_values import REAL_VARIABLES, typed_values
from resuport_gui.text.language import sentence, tr, translatable
from resuport_gui.text.wording import STEP_VARIABLES
from resuport_gui.widgets.basic import Remark, combo, fill, line_edit, row, show_text, stack

_TYPED_VARIABLES = ("order", "mode", *REAL_VARIABLES, "case", "node_dof")
_CRITERIA = {"relative": translatable("relative"), "absolute": translatable("absolute")}
_USUAL = Steps("order", ())


class TypingLine(QWidget):
    """Emits the steps that the user types. The page then calls `show_steps`."""

    typed = Signal(object)
    """The `Steps` that are typed; None for all."""
    variable_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        keywords = "NUME_ORDRE, NUME_MODE, INST, FREQ, NOM_CAS, ANGL, NOEUD_CMP"
        self.by = combo(tr("Choose steps by"), 9, keywords)
        self.by.activated.connect(self._choose_variable)
        self.values = line_edit(tr("Steps to export"))
        self.values.textEdited.connect(self._read)
        self.precision = line_edit(tr("Precision"), f"{_USUAL.precision:g}", "PRECISION")
        self.precision.textEdited.connect(self._read)
        self.criterion = combo(tr("Criterion"), tip="CRITERE")
        self.criterion.activated.connect(self._read)
        self._show_criterion(_USUAL.criterion)
        self.bad_precision = Remark()
        self._tolerance = row(QLabel(tr("Within")), self.precision, self.criterion)
        stack(self, row(self.by, self.values), self._tolerance, self.bad_precision)

    def offer(self, variables: Sequence[str]) -> None:
        """Offer those of a result's variables that steps can be chosen by."""
        usable = [name for name in variables if name in _TYPED_VARIABLES]
        first = "mode" if "mode" in usable else "order"
        fill(self.by, [(name, tr(STEP_VARIABLES[name])) for name in usable], first)

    def show_steps(self, steps: Steps | None) -> None:
        """Show a choice. What is being typed stays as it is, if it means the same."""
        words: tuple[str, ...] = ()
        if steps is not None:
            words = tuple(map(str, steps.values))
            if self.by.findData(steps.by) < 0:
                self.by.addItem(tr(STEP_VARIABLES[steps.by]), steps.by)
            self.by.setCurrentIndex(self.by.findData(steps.by))
            self._show_criterion(steps.criterion)
            precision = "" if steps.precision == _USUAL.precision else f"{steps.precision:g}"
            show_text(self.precision, precision, agrees=self.precision.hasFocus())
        agrees = typed_values(self.by.currentData(), self.values.text()) == words
        show_text(self.values, ", ".join(words), agrees=agrees)
        self.values.setPlaceholderText(self._example(steps))
        self._tolerance.setVisible(self.by.currentData() in REAL_VARIABLES)

    def _example(self, steps: Steps | None) -> str:
        if steps is not None:
            return tr("None")
        if self.by.currentData() in REAL_VARIABLES:
            return tr("All. For example: 0.2  0.5..1")
        if self.by.currentData() in ("order", "mode"):
            return tr("All. For example: 1, 4-9, last")
        return tr("All")

    def _show_criterion(self, criterion: str) -> None:
        fill(self.criterion, [(name, tr(text)) for name, text in _CRITERIA.items()], criterion)

    def _choose_variable(self) -> None:
        self.variable_chosen.emit(self.by.currentData())

    def _read(self) -> None:
        try:
            steps = self._typed_steps()
        except UsageError as error:
            self.bad_precision.say(sentence(error))
            return
        self.bad_precision.say("")
        self.typed.emit(steps if steps.values else None)

    def _typed_steps(self) -> Steps:
        by = self.by.currentData()
        values = typed_values(by, self.values.text())
        if by not in REAL_VARIABLES:
            return Steps(by, values)
        precision = _USUAL.precision
        if self.precision.text():
            precision = real_number(self.precision.text(), "steps")
        return Steps(by, values, precision=precision, criterion=self.criterion.currentData())
