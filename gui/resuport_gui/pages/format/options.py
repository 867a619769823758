"""A control for each option that a format declares."""

from __future__ import annotations

from collections.abc import Set
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from resuport import UsageError
from resuport.frontend import Format, Option, Options, OptionValue, real_number
from resuport_gui.state.program import applies, option_values
from resuport_gui.state.region_lists import words_in
from resuport_gui.text.language import translated
from resuport_gui.widgets.basic import check_box, combo, fill, form, line_edit, show_text, tooltip


class OptionsForm(QWidget):
    """The controls of the format's options. `controls` has them by option name.

    The first row that the owner adds to `form` stays above them, and the others stay below.
    """

    wanted = Signal(object, object, object)
    """An `Option`, its new value, and the `typing` key that merges undo steps, or None."""

    def __init__(self) -> None:
        super().__init__()
        self.controls: dict[str, QWidget] = {}
        self._format: Format | None = None
        self.form = form()
        self.form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self.setLayout(self.form)

    def show_options(self, declared: Format, given: Options, cell_types: Set[str]) -> None:
        """Show a format's options, except those with no effect for these values and cell types."""
        if declared is not self._format:
            self._build(declared)
        values = option_values(declared, given)
        for option in declared.options:
            control = self.controls[option.name]
            has_cells = not option.cell_types or not cell_types.isdisjoint(option.cell_types)
            self.form.setRowVisible(control, has_cells and applies(option, values))
            _show_value(option, control, values[option.name])

    def _build(self, declared: Format) -> None:
        self._format = declared
        for control in self.controls.values():
            self.form.removeRow(control)
        self.controls = {}
        for option in declared.options:
            self.controls[option.name] = self._add_control(option)

    def _add_control(self, option: Option) -> QWidget:
        text = translated(option.label)
        rank = 1 + len(self.controls)
        control: QWidget
        if option.kind == "flag":
            control = check_box(text, partial(self._ask, option))
            self.form.insertRow(rank, control)
        elif option.kind == "choice":
            choices = combo(text, characters=0)
            # A list that is too long to be read beside its caption goes under it.
            choices.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            _show_value(option, choices, option.default)
            choices.activated.connect(lambda: self._ask(option, choices.currentData()))
            control = choices
            self.form.insertRow(rank, text, control)
        else:
            control = line_edit(text, str(option.default or ""))
            control.textEdited.connect(partial(self._ask_for_typed, option))
            self.form.insertRow(rank, text, control)
        control.setToolTip(tooltip(", ".join(filter(None, [option.keyword, option.flag]))))
        return control

    def _ask(self, option: Option, value: OptionValue) -> None:
        self.wanted.emit(option, value, None)

    def _ask_for_typed(self, option: Option, text: str) -> None:
        self.wanted.emit(option, _parsed(option, text), option)


def _show_value(option: Option, control: QWidget, value: OptionValue) -> None:
    if isinstance(control, QCheckBox):
        control.setChecked(bool(value))
    elif isinstance(control, QComboBox):
        fill(control, [(key, translated(text)) for key, text in option.choices.items()], value)
    elif isinstance(control, QLineEdit):
        typed = _parsed(option, control.text())
        if typed is None:
            typed = option.default
        show_text(control, _as_text(option, value), agrees=typed == value)


def _as_text(option: Option, value: OptionValue) -> str:
    if value == option.default:
        return ""
    if isinstance(value, tuple):
        return ", ".join(value)
    return str(value)


def _parsed(option: Option, text: str) -> OptionValue:
    """The value of a typed text. An invalid number stays text, so that the plan reports it."""
    if not text.strip():
        return None
    if option.kind == "list":
        return words_in(text) or None
    if option.kind != "number":
        return text
    try:
        return real_number(text, option.name)
    except UsageError:
        return text
