"""Format: chosen by the program that will read the file. Its controls follow from declarations."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from PySide6.QtWidgets import QWidget

from resuport import Notice
from resuport.frontend import FORMATS, Option, OptionValue, Receiver
from resuport_gui.pages.format.options import OptionsForm
from resuport_gui.pages.format.program_list import ProgramList, formats_of
from resuport_gui.pages.format.units import UnitsPanel, is_about_units
from resuport_gui.pages.page import Page
from resuport_gui.state.focus import Focus
from resuport_gui.state.program import (
    mesh_is_optional,
    options_in_force,
    receiver_of,
)
from resuport_gui.state.program_defaults import for_receiver, program_default_notices
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr, translatable, translated
from resuport_gui.widgets.basic import Remark, check_box, combo, fill, line_edit, show_text
from resuport_gui.widgets.notice_list import NoticeStrip

_ABOUT_THE_FORMAT = (
    "collapsed-cells",
    "degraded-cells",
    "dropped-cells",
    "empty-groups",
    "flat-cells",
    "groups-as-nodes",
    "shared-faces",
    "split-groups",
    "subtitle",
    "turned-cells",
    "unheld-fields",
    "unheld-groups",
    "unused-nodes",
)
"""Kinds of notice that show here, besides those of no field whose remedy is another option."""


class FormatPage(Page):
    """The list of programs, then the chosen program's format and its options."""

    name = "format"
    title = translatable("Format")
    guidance = translatable("Which program will read the file?")
    by_field = False

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.programs = ProgramList()
        self.programs.chosen.connect(self._choose_program)
        self.search = line_edit(tr("Search the programs"), tr("Search for a program or a format"))
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self.programs.search_for)
        self.search.returnPressed.connect(self.programs.choose_first_found)
        self.about = Remark(alarm=False)
        self.options = OptionsForm()
        self.options.wanted.connect(self._set_option)
        self.format = combo(tr("Format"), 12, "FORMAT, --format")
        self.format.activated.connect(self._choose_format)
        self.options.form.addRow(tr("Format"), self.format)
        self.subtitle = line_edit(
            tr("Sub-title"),
            tr("Code_Aster's default"),
            "SOUS_TITRE: &NOM_SYMB &NUME_ORDRE &ACCES &DATE &RL",
        )
        self.subtitle.textEdited.connect(self._set_subtitle)
        self.options.form.addRow(tr("Sub-title"), self.subtitle)
        self.with_mesh = check_box(tr("Write the mesh too"), self._write_mesh, "MAILLAGE")
        self.units = UnitsPanel(state)
        self.notices = NoticeStrip(state, focus)

        subjects = ["format", "program", "convert_to"]
        for declared in FORMATS.values():
            subjects += [option.name for option in declared.options]
        self.column.addWidget(self.search)
        self.column.addWidget(self.programs, 1)
        self.column.addWidget(self.about)
        self.column.addWidget(self.options)
        self.column.addWidget(self.with_mesh)
        self.column.addWidget(self.units)
        self.column.addWidget(self.remark_for(*subjects))
        self.column.addWidget(self.notices)

    @property
    def controls(self) -> dict[str, QWidget]:
        """The control of each option of the format, by the option's name."""
        return self.options.controls

    def refresh(self) -> None:
        """Show the choice's program and format."""
        choice = self.state.choice
        declared = FORMATS[choice.format]
        receiver = receiver_of(choice)
        self.programs.highlight(receiver)
        self.options.show_options(declared, choice.current_options, self._cell_types())
        if "series" in self.controls:
            self.options.form.setRowVisible(self.controls["series"], self._series_matter())
        self._show_formats(receiver)
        in_order = [self.programs, self.format, *self.controls.values(), self.subtitle]
        for first, second in pairwise(in_order):
            QWidget.setTabOrder(first, second)
        show_text(self.subtitle, choice.selection.subtitle or "")
        self.options.form.setRowVisible(self.subtitle, declared.subtitles)
        self.with_mesh.setChecked(choice.selection.write_mesh)
        self.with_mesh.setVisible(mesh_is_optional(choice) or not choice.selection.write_mesh)
        self.units.refresh()
        self.about.say(self._about(receiver))
        self.notices.show_those(_is_about_the_format)

    def _show_formats(self, receiver: Receiver) -> None:
        items = []
        for each in formats_of(receiver):
            title = f"{translated(each.format.title)} ({each.format.suffixes[0]})"
            if each.program.takes == "mesh":
                title = tr("{format}, the mesh only", format=title)
            items.append((each.format.name, title))
        fill(self.format, items, receiver.format.name)

    def _series_matter(self) -> bool:
        """Whether separate series can change the file: there are several results, or modes."""
        study = self.state.study
        has_several = study is not None and sum(not each.lone for each in study.results) > 1
        return has_several or any(each.steps[0].mode is not None for each in self.state.results)

    def _cell_types(self) -> set[str]:
        """The cell types of every mesh, since an option applies to all the selections."""
        types: set[str] = set()
        if self.state.study is not None:
            for entry in self.state.study.meshes:
                types.update(entry.cell_counts)
        return types

    def _about(self, receiver: Receiver) -> str:
        """The remark about the program, and what it changed in the selections."""
        choice = self.state.choice
        messages = [receiver.program.remark]
        if self.state.source is not None:
            messages += [
                each.wording for each in program_default_notices(self.state.source, choice)
            ]
        return "\n".join(sentence(message) for message in messages if message)

    def _choose_program(self, receiver: Receiver) -> None:
        self.state.choose(for_receiver(self.state.source, self.state.choice, receiver))

    def _choose_format(self) -> None:
        present = receiver_of(self.state.choice)
        receiver = formats_of(present)[self.format.currentIndex()]
        if receiver.format is not present.format:
            self._choose_program(receiver)

    def _set_option(self, option: Option, value: OptionValue, typing: object) -> None:
        choice = self.state.choice
        given = {**choice.current_options, option.name: value}
        self.state.set_format(
            choice.format, options_in_force(FORMATS[choice.format], given), typing
        )

    def _set_subtitle(self, text: str) -> None:
        self.state.edit(replace(self.state.selection, subtitle=text or None), self.subtitle)

    def _write_mesh(self, is_on: bool) -> None:
        self.state.edit(replace(self.state.selection, write_mesh=is_on))


def _is_about_the_format(notice: Notice) -> bool:
    if is_about_units(notice):
        return True
    remedy = notice.remedy
    changes_format = remedy is not None and bool(remedy.options or remedy.format)
    return notice.kind in _ABOUT_THE_FORMAT or (changes_format and not notice.field_names)
