"""The tree of fields: each stored one, what can be computed from it, and their components."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from resuport.frontend import FieldRow, RowKey, Ticks, one_line
from resuport_gui.pages.fields.descriptions import component_meaning, description, origin
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import named, tooltip
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import ACCENT
from resuport_gui.widgets.tick_table import found_by
from resuport_gui.widgets.wrapped_rows import IS_ALARMING, WrappedRows

_NAME = 0
_MEANING = 1
_INDENTATION = 16


class FieldTree(QTreeWidget):
    """It only asks for ticks to change; its page says what is ticked.

    `title_of` gives the name to show for a result.
    """

    ticks_wanted = Signal(object, object)
    """A row, and the components of it that are to be ticked."""
    result_toggled = Signal(str, bool)
    looked_at = Signal(object, str)
    """The row that the user highlighted, and its component or an empty text."""

    def __init__(self, title_of: Callable[[str], str]) -> None:
        super().__init__()
        self._title_of = title_of
        self.rows: list[FieldRow] = []
        self._ticks: Ticks = {}
        self._items: dict[RowKey, QTreeWidgetItem] = {}
        self._row_of: dict[QTreeWidgetItem, FieldRow] = {}
        self._result_items: dict[str, QTreeWidgetItem] = {}
        self._search = ""
        named(self, tr("Fields"), "NOM_CHAM, NOM_CMP")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(_INDENTATION)
        self.setMinimumHeight(140)
        self.setItemDelegate(WrappedRows(self, wrapped=_MEANING, quiet=[_MEANING]))
        self.itemChanged.connect(self._ask_for_tick)
        self.currentItemChanged.connect(self._look_at)
        self.itemClicked.connect(self._look_at)

    def show_rows(self, rows: Sequence[FieldRow], ticks: Ticks) -> None:
        """Show these rows and ticks. The items are made anew only if the rows are other ones."""
        changed = {key for key in self._items if ticks.get(key) != self._ticks.get(key)}
        self._ticks = ticks
        self.blockSignals(True)
        if list(map(_identity, rows)) != list(map(_identity, self.rows)):
            self._build(rows)
            self._show_ticks(self._items.keys())
            self._fit_columns()
        elif changed:
            self._show_ticks(changed | {key.twin for key in changed})
        self.blockSignals(False)

    def highlight(self, key: RowKey) -> None:
        """Highlight a row, unless it or one of its components is highlighted already."""
        item = self._items.get(key)
        row = self.highlighted()
        if item is not None and (row is None or row.key != key):
            self.blockSignals(True)
            self.setCurrentItem(item)
            self.blockSignals(False)

    def highlighted(self) -> FieldRow | None:
        """The row that is highlighted, or whose component is."""
        item = self.currentItem()
        if item is None:
            return None
        return self._row_of.get(item)

    def highlighted_component(self) -> str:
        """The component that is highlighted; empty if none is."""
        item = self.currentItem()
        if item is None or item not in self._row_of:
            return ""
        return self._component_of(item, self._row_of[item])

    def search_for(self, text: str) -> None:
        """Show only the rows whose name, meaning or components hold this text."""
        self._search = text
        for row in self.rows:
            item = self._items[row.key]
            texts = [row.key.name, row.key.result, item.text(_MEANING), *row.components]
            item.setHidden(not found_by(text, texts))
        found = {row.key.result for row in self.found()}
        for name, item in self._result_items.items():
            item.setHidden(name not in found)

    def found(self) -> list[FieldRow]:
        """The rows that the search leaves."""
        return [row for row in self.rows if not self._items[row.key].isHidden()]

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_columns()

    def _fit_columns(self) -> None:
        """Names get what they need, up to half of the width."""
        indentation = _INDENTATION
        if self._result_items:
            indentation += _INDENTATION
        wanted = 0
        for item in self._items.values():
            wanted = max(wanted, indentation + self._name_width(item))
            for child in map(item.child, range(item.childCount())):
                if child is not None:
                    wanted = max(wanted, indentation + _INDENTATION + self._name_width(child))
        self.setColumnWidth(_NAME, min(wanted, self.contentsRect().width() // 2))
        self.scheduleDelayedItemsLayout()

    def _name_width(self, item: QTreeWidgetItem) -> int:
        return self.sizeHintForIndex(self.indexFromItem(item)).width()

    def _build(self, rows: Sequence[FieldRow]) -> None:
        expanded = {key for key, item in self._items.items() if item.isExpanded()}
        self.rows = list(rows)
        self._items = {}
        self._row_of = {}
        self._result_items = {}
        self.clear()
        results = dict.fromkeys(row.key.result for row in rows)
        if len(results) > 1:
            self._result_items = {name: self._result_item(name) for name in results}
        for row in rows:
            self._items[row.key] = self._row_item(row)
            self._items[row.key].setExpanded(row.key in expanded)
        self.search_for(self._search)

    def _result_item(self, name: str) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self, [one_line(self._title_of(name))])
        font = self.font()
        font.setBold(True)
        item.setFont(_NAME, font)
        item.setFirstColumnSpanned(True)
        item.setExpanded(True)
        return item

    def _row_item(self, row: FieldRow) -> QTreeWidgetItem:
        parent = self._result_items.get(row.key.result, self.invisibleRootItem())
        item = QTreeWidgetItem(parent, [one_line(row.key.name)])
        self._row_of[item] = row
        if row.key.computed:
            item.setIcon(_NAME, icon("subdirectory-arrow-right", ACCENT))
        item.setData(_MEANING, IS_ALARMING, row.scrambled > 0)
        for column in (_NAME, _MEANING):
            item.setToolTip(column, tooltip(origin(row)))
        for name in row.components:
            child = QTreeWidgetItem(item, [one_line(name), one_line(component_meaning(row, name))])
            self._row_of[child] = row
        return item

    def _show_ticks(self, keys: Collection[RowKey]) -> None:
        """Bring these rows up to date, and those of the results."""
        for key in keys:
            if key in self._items:
                self._show_row(self._items[key])
        for name, item in self._result_items.items():
            stored = [row for row in self.rows if row.result.name == name and row.way is None]
            usual = {row.stored.name for row in stored if row.scrambled < 1}
            ticked_names = {key.name for key in self._ticks if key.result == name}
            item.setCheckState(_NAME, _check_state(ticked_names, usual))
        self.scheduleDelayedItemsLayout()

    def _show_row(self, item: QTreeWidgetItem) -> None:
        row = self._row_of[item]
        same_name = None
        if row.key.twin in self._items:
            same_name = self._row_of[self._items[row.key.twin]]
        ticked = set(self._ticks.get(row.key, ()))
        item.setText(_MEANING, description(row, same_name, self._ticks))
        item.setCheckState(_NAME, _check_state(ticked, set(row.usual_components)))
        for rank, name in enumerate(row.components):
            child = item.child(rank)
            if child is not None:
                child.setCheckState(_NAME, _check_state({name} & ticked, {name}))

    def _ask_for_tick(self, item: QTreeWidgetItem) -> None:
        is_on = item.checkState(_NAME) == Qt.CheckState.Checked
        row = self._row_of.get(item)
        # The item goes back to what is ticked, in case its wish is not granted.
        self.blockSignals(True)
        self._show_ticks([each.key for each in self.rows if each is row])
        self.setCurrentItem(item)
        self.blockSignals(False)
        if row is None:
            name = next(name for name, each in self._result_items.items() if each is item)
            self.result_toggled.emit(name, is_on)
            return
        concerned = set(row.components)
        component = self._component_of(item, row)
        if component:
            concerned = {component}
        elif is_on:
            concerned = set(row.usual_components)
        ticked = set(self._ticks.get(row.key, ())) - concerned
        if is_on:
            ticked |= concerned
        self.ticks_wanted.emit(row, tuple(each for each in row.components if each in ticked))

    def _component_of(self, item: QTreeWidgetItem, row: FieldRow) -> str:
        rank = self._items[row.key].indexOfChild(item)
        if rank < 0:
            return ""
        return row.components[rank]

    def _look_at(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and item in self._row_of:
            row = self._row_of[item]
            self.looked_at.emit(row, self._component_of(item, row))


def _identity(row: FieldRow) -> list[object]:
    return [row.key, row.stored]


def _check_state(ticked: set[str], usual: set[str]) -> Qt.CheckState:
    if not ticked:
        return Qt.CheckState.Unchecked
    if ticked >= usual:
        return Qt.CheckState.Checked
    return Qt.CheckState.PartiallyChecked
