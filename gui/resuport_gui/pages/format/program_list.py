"""The list of programs: one row for each, under a heading that says what it is used for."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from resuport.frontend import FIRST_PROGRAM, PURPOSES, Receiver
from resuport_gui.state.program import OFFERED_RECEIVERS
from resuport_gui.text.language import tr, translatable, translated
from resuport_gui.widgets.basic import named, tooltip
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.tick_table import found_by
from resuport_gui.widgets.wrapped_rows import WrappedRows

_PROGRAM = 0
_TESTED = 1

_FIRST_PURPOSES = ("view", "table")
_FIRST_PROGRAMS = (FIRST_PROGRAM, "spreadsheet")

_FIRST_FORMATS = {"calculix": "calculix"}
"""Programs for which the wizard proposes another format than `--for` does."""

_SAME_ROW = {"ideas-4": "ideas", "ideas-modern": "ideas", "aster-mesh": "code-aster"}
"""Names of `--for` that are only another format, or another version, for one program."""

_ROW_TITLES = {"ideas": translatable("I-DEAS, other readers of .unv files")}


def _row_name(receiver: Receiver) -> str:
    return _SAME_ROW.get(receiver.program.name, receiver.program.name)


def formats_of(receiver: Receiver) -> list[Receiver]:
    """One receiver for each format of the same program, with its usual format first."""
    name = _row_name(receiver)
    own = [each for each in OFFERED_RECEIVERS if _row_name(each) == name]
    own.sort(key=lambda each: (each.program.name != name, not each.program.usual))
    own.sort(key=lambda each: each.format.name != _FIRST_FORMATS.get(name))
    by_format: dict[str, Receiver] = {}
    for each in own:
        by_format.setdefault(each.format.name, each)
    return list(by_format.values())


class ProgramList(QTreeWidget):
    """One row for each program. `formats` has the receivers of each row, the usual one first."""

    chosen = Signal(object)
    """The `Receiver` that the user picked."""

    def __init__(self) -> None:
        super().__init__()
        self.formats: dict[QTreeWidgetItem, list[Receiver]] = {}
        self._headings: list[QTreeWidgetItem] = []
        self._search = ""
        self._format_name = ""
        named(self, tr("Program that will read the file"))
        self.setHeaderLabels([tr("Program"), tr("Tested with")])
        self.setItemDelegate(WrappedRows(self, wrapped=[_PROGRAM], quiet=[_TESTED]))
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setIndentation(10)
        self.setMinimumHeight(130)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionsMovable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_PROGRAM, QHeaderView.ResizeMode.Stretch)
        self._add_programs()
        self.expandAll()
        header.sectionResized.connect(lambda: self.scheduleDelayedItemsLayout())
        self.itemSelectionChanged.connect(self._tell_choice)

    def highlight(self, receiver: Receiver) -> None:
        """Highlight the row of a program, and show the version that its format was tested with."""
        self._format_name = receiver.format.name
        for item, receivers in self.formats.items():
            is_chosen = _row_name(receivers[0]) == _row_name(receiver)
            _show_tested(item, receiver if is_chosen else receivers[0])
            if is_chosen and not item.isSelected():
                self.blockSignals(True)
                self.setCurrentItem(item)
                self.blockSignals(False)

    def search_for(self, text: str) -> None:
        """Show only the rows whose program, heading, formats or suffixes contain this text."""
        self._search = text
        for item in self.formats:
            item.setHidden(not self._found_in(item))
        for heading in self._headings:
            own = [item for item in self.formats if item.parent() is heading]
            heading.setHidden(all(item.isHidden() for item in own))

    def choose_first_found(self) -> None:
        """Pick the first row whose title matches the search, or else the first visible row."""
        found = [item for item in self.formats if not item.isHidden()]
        by_title = [item for item in found if found_by(self._search, [item.text(_PROGRAM)])]
        if found:
            self.chosen.emit(self._receiver_for((by_title or found)[0]))

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keep the chosen row visible when the options of its format make the list shorter."""
        super().resizeEvent(event)
        for item in self.selectedItems():
            self.scrollToItem(item)

    def _add_programs(self) -> None:
        rows = {_row_name(each): formats_of(each) for each in OFFERED_RECEIVERS}
        other = rows.pop("")
        for purpose in dict.fromkeys([*_FIRST_PURPOSES, *PURPOSES]):
            heading = self._add_heading(translated(PURPOSES[purpose]))
            suited = [each for each in rows.values() if each[0].program.purpose == purpose]
            for receivers in sorted(suited, key=_place_under_heading):
                self._add_row(heading, receivers)
        self._add_row(self.invisibleRootItem(), other)

    def _add_heading(self, title: str) -> QTreeWidgetItem:
        heading = QTreeWidgetItem(self, [title])
        heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        heading.setFirstColumnSpanned(True)
        font = self.font()
        font.setBold(True)
        heading.setFont(_PROGRAM, font)
        self._headings.append(heading)
        return heading

    def _add_row(self, parent: QTreeWidgetItem, receivers: list[Receiver]) -> None:
        program = receivers[0].program
        title = tr(_ROW_TITLES.get(program.name, "")) or translated(program.title)
        item = QTreeWidgetItem(parent, [title])
        self.formats[item] = receivers
        flag = f"--for {program.name}" if program.name else "--format"
        item.setToolTip(_PROGRAM, tooltip(f"{title} ({flag})"))
        _show_tested(item, receivers[0])

    def _found_in(self, item: QTreeWidgetItem) -> list[Receiver]:
        """The receivers of a row that match the search."""
        found = []
        for receiver in self.formats[item]:
            declared = receiver.format
            texts = [item.text(_PROGRAM), receiver.program.name]
            texts += [translated(declared.title), declared.name, *declared.suffixes]
            if receiver.program.name:
                texts.append(translated(PURPOSES[receiver.program.purpose]))
            if found_by(self._search, texts):
                found.append(receiver)
        return found

    def _receiver_for(self, item: QTreeWidgetItem) -> Receiver:
        """The row's first format that matches the search. Any other program keeps the format."""
        found = self._found_in(item) or self.formats[item]
        for receiver in found:
            if not receiver.program.name and receiver.format.name == self._format_name:
                return receiver
        return found[0]

    def _tell_choice(self) -> None:
        for item in self.selectedItems():
            self.chosen.emit(self._receiver_for(item))


def _show_tested(item: QTreeWidgetItem, receiver: Receiver) -> None:
    version = receiver.program.tested
    tip = tr("We have not opened our files in this program.")
    if version:
        tip = tr("We opened our files in this version: {version}.", version=version)
    item.setText(_TESTED, version)
    item.setToolTip(_TESTED, tooltip(tip))


def _place_under_heading(receivers: list[Receiver]) -> list[bool]:
    """The most used programs come first, then the programs that we have tested."""
    program = receivers[0].program
    return [program.name not in _FIRST_PROGRAMS, not program.tested]
