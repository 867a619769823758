"""The programs that files can be written for, under the headings of what they are used for."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from resuport.frontend import FIRST_PROGRAM, PURPOSES, Receiver
from resuport_gui.state.program import OFFERED_RECEIVERS
from resuport_gui.text.language import tr, translated
from resuport_gui.widgets.basic import named, tooltip
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import ACCENT
from resuport_gui.widgets.tick_table import found_by
from resuport_gui.widgets.wrapped_rows import WrappedRows

_PROGRAM = 0
_FORMAT = 1
_TESTED = 2


class ProgramList(QTreeWidget):
    """One row for each program and format that it reads. `receiver_of` has them by item."""

    chosen = Signal(object)
    """The `Receiver` that the user picked."""

    def __init__(self) -> None:
        super().__init__()
        self.receiver_of: dict[QTreeWidgetItem, Receiver] = {}
        self._headings: list[QTreeWidgetItem] = []
        named(self, tr("Program that will read the file"))
        self.setHeaderLabels([tr("Program"), tr("Format"), tr("We ran")])
        self.setItemDelegate(WrappedRows(self, wrapped=_PROGRAM, quiet=[_FORMAT, _TESTED]))
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setIndentation(10)
        self.setMinimumHeight(130)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionsMovable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_PROGRAM, QHeaderView.ResizeMode.Stretch)
        for purpose, title in PURPOSES.items():
            heading = self._add_heading(translated(title))
            suited = [each for each in OFFERED_RECEIVERS if each.program.purpose == purpose]
            for receiver in sorted(suited, key=_place_in_group):
                self._add_receiver(heading, receiver)
        self.expandAll()
        header.sectionResized.connect(lambda: self.scheduleDelayedItemsLayout())
        self.itemSelectionChanged.connect(self._tell_choice)

    def highlight(self, receiver: Receiver | None) -> None:
        """Highlight the row of a program, or none."""
        items = [item for item, each in self.receiver_of.items() if each == receiver]
        if items == self.selectedItems():
            return
        self.blockSignals(True)
        self.clearSelection()
        for item in items:
            self.setCurrentItem(item)
        self.blockSignals(False)

    def search_for(self, text: str) -> None:
        """Show only the rows whose program, format, suffix or heading holds this text."""
        for item, receiver in self.receiver_of.items():
            texts = [item.text(column) for column in (_PROGRAM, _FORMAT, _TESTED)]
            texts += [receiver.program.name, receiver.format.name, *receiver.format.suffixes]
            texts.append(translated(PURPOSES[receiver.program.purpose]))
            item.setHidden(not found_by(text, texts))
        for heading in self._headings:
            own = [item for item in self.receiver_of if item.parent() is heading]
            heading.setHidden(all(item.isHidden() for item in own))

    def choose_first_found(self) -> None:
        """Pick the first row that the search leaves."""
        found = [item for item in self.receiver_of if not item.isHidden()]
        if found:
            self.setCurrentItem(found[0])

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        """The options of a format take room from the list, which must not hide the chosen row."""
        super().resizeEvent(event)
        for item in self.selectedItems():
            self.scrollToItem(item)

    def _add_heading(self, title: str) -> QTreeWidgetItem:
        heading = QTreeWidgetItem(self, [title])
        heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        heading.setFirstColumnSpanned(True)
        font = self.font()
        font.setBold(True)
        heading.setFont(_PROGRAM, font)
        self._headings.append(heading)
        return heading

    def _add_receiver(self, heading: QTreeWidgetItem, receiver: Receiver) -> None:
        program = receiver.program
        title = translated(program.title)
        item = QTreeWidgetItem(heading, [title, translated(receiver.format.title), program.tested])
        self.receiver_of[item] = receiver
        flag = f"--format {receiver.format.name}"
        if program.name:
            flag = f"--for {program.name}"
        item.setToolTip(_PROGRAM, tooltip(f"{title} ({flag})"))
        item.setToolTip(_FORMAT, tooltip(" ".join(receiver.format.suffixes)))
        tested = tr("We have not opened our files in it.")
        if program.tested:
            tested = tr("We opened our files in it: {version}.", version=program.tested)
            item.setIcon(_TESTED, icon("check", ACCENT))
        item.setToolTip(_TESTED, tooltip(tested))

    def _tell_choice(self) -> None:
        for item in self.selectedItems():
            self.chosen.emit(self.receiver_of[item])


def _place_in_group(receiver: Receiver) -> list[bool]:
    """A program's usual format comes before any other, and what was run before what was not."""
    program = receiver.program
    return [not program.usual, not program.tested, program.name != FIRST_PROGRAM]
