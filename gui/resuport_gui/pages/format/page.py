"""Format: chosen by the program that will read the file. Its options come from the format's own declaration."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from resuport import UsageError
from resuport.frontend import FORMATS, Format, Option, OptionValue, real_number
from resuport_gui.pages.page import Page
from resuport_gui.state.focus import Focus
from resuport_gui.state.picks import words_in
from resuport_gui.state.state import State
from resuport_gui.text.language import later, sentence, tr
from resuport_gui.widgets.basic import (
    Remark,
    RoomyRows,
    check_box,
    combo,
    fill,
    form,
    line_edit,
    named,
    show_text,
    tooltip,
)

_TARGETS = [(each, target) for each in FORMATS.values() for target in each.targets]


class FormatPage(Page):
    name, title, by_field = "format", later("Format"), False
    guidance = later("Which program will read the file?")

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.controls: dict[str, QWidget] = {}
        self._built_for: Format | None = None
        self.targets = targets = named(
            QTreeWidget(), tr("Program that will read the file"), "FORMAT"
        )
        targets.setColumnCount(2)
        targets.setHeaderHidden(True)
        targets.setItemDelegate(RoomyRows(targets))
        targets.setRootIsDecorated(False)
        targets.header().setStretchLastSection(False)
        targets.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        targets.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        for each, target in _TARGETS:
            QTreeWidgetItem(targets, [tr(target.programs), f"{each.title}  {each.suffixes[0]}"])
        targets.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        targets.setFixedHeight(
            targets.sizeHintForRow(0) * len(_TARGETS) + 2 * targets.frameWidth() + 2
        )
        targets.currentItemChanged.connect(self._choose_target)
        self._form, self.unheld = form(), Remark(alarm=False)
        self.subtitle = line_edit(
            tr("Sub-title"),
            tr("Code_Aster's usual one"),
            "SOUS_TITRE: &NOM_SYMB &NUME_ORDRE &ACCES &DATE &RL",
        )
        self.subtitle.textEdited.connect(
            lambda text: state.edit(replace(state.selection, subtitle=text or None), self.subtitle)
        )
        self._titled = form()
        self._titled.addRow(tr("Sub-title"), self.subtitle)
        self.with_mesh = check_box(
            tr("Write the mesh too"),
            lambda ticked: state.edit(replace(state.selection, write_mesh=ticked)),
            "MAILLAGE",
        )
        self.column.addWidget(targets)
        self.column.addWidget(self.with_mesh)
        self.column.addLayout(self._form)
        self.column.addLayout(self._titled)
        self.column.addWidget(
            self.remark_for(
                "format", *(option.name for each in FORMATS.values() for option in each.options)
            )
        )
        self.column.addWidget(self.unheld)
        self.column.addStretch(1)

    def _choose_target(self, item: QTreeWidgetItem) -> None:
        chosen, target = _TARGETS[self.targets.indexOfTopLevelItem(item)]
        self.state.set_format(chosen.name, chosen.changed(target.options))

    def _set(self, option: Option, value: OptionValue, typing: object = None) -> None:
        chosen = FORMATS[self.state.choice.format]
        values = {
            **{each.name: each.default for each in chosen.options},
            **self.state.choice.current_options,
            option.name: value,
        }
        options = {
            each.name: values[each.name]
            for each in chosen.options
            if values[each.name] not in (each.default, None)
            and (not each.requires or values[each.requires[0]] == each.requires[1])
        }
        self.state.set_format(chosen.name, options, typing)

    def _typed(self, option: Option, text: str) -> None:
        self._set(option, _parsed(option, text), option)

    def _picked(self, option: Option, control: QComboBox, *_: object) -> None:
        self._set(option, control.currentData())

    def _build(self, chosen: Format) -> None:
        self._built_for, self.controls = chosen, {}
        while self._form.rowCount():
            self._form.removeRow(0)
        previous: QWidget = self.with_mesh
        for option in chosen.options:
            text, control = tr(option.label), QWidget()
            if option.kind == "flag":
                self._form.addRow(control := check_box(text, partial(self._set, option)))
            elif option.kind == "choice":
                self._form.addRow(text, control := combo(text))
                control.activated.connect(partial(self._picked, option, control))
            else:
                self._form.addRow(text, control := line_edit(text, str(option.default or "")))
                control.textEdited.connect(partial(self._typed, option))
            QWidget.setTabOrder(previous, control)
            self.controls[option.name] = previous = control

    def refresh(self) -> None:
        choice, chosen = self.state.choice, FORMATS[self.state.choice.format]
        values = {**{each.name: each.default for each in chosen.options}, **choice.current_options}
        rank = next(
            r
            for r, (each, target) in enumerate(_TARGETS)
            if each is chosen and target.options.items() <= values.items()
        )
        self.targets.blockSignals(True)
        self.targets.setCurrentIndex(self.targets.model().index(rank, 0))
        self.targets.blockSignals(False)
        if chosen is not self._built_for:
            self._build(chosen)
        for option in chosen.options:
            self._show(option, self.controls[option.name], values)
        # In a listing or a table, the mesh is seldom wanted; so the Fields page's box is repeated here.
        self.with_mesh.setVisible(
            chosen.name in ("resultat", "csv") or not choice.selection.write_mesh
        )
        self.with_mesh.setChecked(choice.selection.write_mesh)
        show_text(self.subtitle, choice.selection.subtitle or "")
        self._titled.setRowVisible(self.subtitle, chosen.name in ("ideas", "resultat"))
        if plan := self.state.plan:
            kinds = ("dropped-cells", "degraded-cells", "old-layout", "unheld-fields", "subtitle")
            self.unheld.say(
                "\n".join(
                    sentence(notice.message) for notice in plan.notices if notice.kind in kinds
                )
            )

    def _show(self, option: Option, control: QWidget, values: dict[str, OptionValue]) -> None:
        value, allowed = (
            values[option.name],
            not option.requires or values[option.requires[0]] == option.requires[1],
        )
        self._form.setRowVisible(control, allowed)
        control.setToolTip(tooltip(", ".join(filter(None, [option.keyword, option.flag]))))
        if isinstance(control, QCheckBox):
            control.setChecked(bool(value))
        elif isinstance(control, QComboBox):
            fill(control, [(key, tr(text)) for key, text in option.choices.items()], value)
        elif isinstance(control, QLineEdit):
            text = (
                ""
                if value == option.default
                else ", ".join(value)
                if isinstance(value, tuple)
                else str(value)
            )
            show_text(
                control,
                text,
                agrees=(_parsed(option, control.text()) or None) == (value or None)
                and bool(control.text()),
            )


def _parsed(option: Option, text: str) -> OptionValue:
    """A text that is no number is passed on as it is, so that the plan refuses it and the mistake shows."""
    if not text.strip():
        return None
    try:
        return (
            real_number(text, option.name)
            if option.kind == "number"
            else words_in(text)
            if option.kind == "list"
            else text
        )
    except UsageError:
        return text
