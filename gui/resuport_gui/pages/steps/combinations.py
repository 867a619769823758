"""The table of load combinations. Rows can be typed, or pasted from a spreadsheet."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from resuport import ResuportError
from resuport.frontend import (
    load_case_names,
    name_and_sum,
    unused_name,
    with_combinations,
    with_pasted,
)
from resuport_gui.state.state import State
from resuport_gui.state.synopsis import short_list
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import Remark, label, named, row, small_button, tooltip

_NAME, _SUM = 0, 1
_NAME_WIDTH = 90


class CombinationTable(QWidget):
    """One row for each combination of the selection. A row that cannot be read is not taken."""

    chosen = Signal(int)
    """The rank of the row that the user went to."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._shown: Sequence[str] | None = None
        self._is_filling = False
        self.table = named(QTableWidget(0, 2), tr("Combinations"))
        self.table.setHorizontalHeaderLabels([tr("Name"), tr("Sum of load cases")])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.setColumnWidth(_NAME, _NAME_WIDTH)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        # An edit fills the table again, which must first be done with its editor.
        self.table.itemChanged.connect(self._take_rows, Qt.ConnectionType.QueuedConnection)
        self.table.currentCellChanged.connect(self._go_to)
        for keys, action in (
            (QKeySequence.StandardKey.Paste, self._paste),
            (QKeySequence.StandardKey.Delete, self._remove),
        ):
            shortcut = QShortcut(QKeySequence(keys), self.table)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(action)

        self.add = small_button(tr("Add"), self._add)
        tip = tr(
            "Paste rows from a spreadsheet: a name, then a sum or one factor for each load case. "
            "A first row may name the load cases."
        )
        self.paste = small_button(tr("Paste rows"), self._paste, tip)
        self.remove = small_button(tr("Remove"), self._remove)
        self.cases = label(quiet=True)
        self.refusal = Remark()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.cases)
        column.addWidget(self.table, 1)
        column.addWidget(row(self.add, self.paste, self.remove, None))
        column.addWidget(self.refusal)

    def refresh(self) -> None:
        """Show the combinations of the selection."""
        texts = self._state.selection.combine
        self.remove.setEnabled(bool(texts))
        names = short_list(self._load_cases())
        self.cases.setText(tr("Write each term as FACTOR*CASE. The cases: {names}", names=names))
        if texts != self._shown:
            self.refusal.say("")
            self._fill(texts)

    def highlight(self, rank: int) -> None:
        """Go to the row of the combination that the view shows."""
        if rank != self.table.currentRow() and not self.table.hasFocus():
            self._is_filling = True
            self.table.setCurrentCell(rank, _SUM)
            self._is_filling = False

    def _fill(self, texts: Sequence[str]) -> None:
        self._shown = texts
        self._is_filling = True
        self.table.blockSignals(True)
        self.table.setRowCount(len(texts))
        for rank, text in enumerate(texts):
            for column, cell in enumerate(name_and_sum(text)):
                item = QTableWidgetItem(cell)
                item.setToolTip(tooltip(cell))
                self.table.setItem(rank, column, item)
        self.table.blockSignals(False)
        self._is_filling = False

    def _load_cases(self) -> list[str]:
        if self._state.study is None:
            return []
        try:
            return load_case_names(self._state.study, self._state.selection)
        except ResuportError:
            # Another page shows this mistake.
            return []

    def _go_to(self, rank: int) -> None:
        if rank >= 0 and not self._is_filling:
            self.chosen.emit(rank)

    def _take_rows(self) -> None:
        texts = list(self._state.selection.combine)
        for rank, text in enumerate(texts):
            items = [self.table.item(rank, column) for column in (_NAME, _SUM)]
            cells = tuple(item.text().strip() for item in items if item is not None)
            if len(cells) == 2 and cells != name_and_sum(text):
                texts[rank] = "=".join(cells)
        self._choose(texts)

    def _choose(self, texts: Sequence[str]) -> None:
        selection = self._state.selection
        if self._state.study is None:
            return
        try:
            combined, unticked = with_combinations(self._state.study, selection, texts)
        except ResuportError as error:
            self._fill(selection.combine)
            self.refusal.say(sentence(error))
            return
        self._state.edit(combined)
        if unticked:
            names = short_list(unticked)
            self.refusal.say(tr("Unticked, as they cannot be combined: {names}.", names=names))

    def _add(self) -> None:
        texts = self._state.selection.combine
        terms = [f"1*{case}" for case in self._load_cases()[:2]]
        self._choose([*texts, f"{unused_name(texts)}={' + '.join(terms)}"])
        item = self.table.item(len(texts), _SUM)
        if item is not None:
            self.table.setCurrentItem(item)
            self.table.editItem(item)

    def _paste(self) -> None:
        pasted = QApplication.clipboard().text()
        try:
            self._choose(with_pasted(self._state.selection.combine, pasted, self._load_cases()))
        except ResuportError as error:
            self.refusal.say(sentence(error))

    def _remove(self) -> None:
        ranks = {index.row() for index in self.table.selectedIndexes()} or {self.table.currentRow()}
        texts = self._state.selection.combine
        self._choose([text for rank, text in enumerate(texts) if rank not in ranks])
