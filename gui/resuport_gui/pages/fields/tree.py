"""The tree of fields: quantities, then where their values are, then components."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from resuport.frontend import FieldRow, QuantityRows, RowKey, Ticks, by_quantity, one_line
from resuport_gui.pages.fields import descriptions
from resuport_gui.state.synopsis import short_list
from resuport_gui.text.language import tr
from resuport_gui.text.wording import LOCATIONS
from resuport_gui.widgets.basic import named, tooltip
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.tick_table import found_by
from resuport_gui.widgets.wrapped_rows import IS_ALARMING, WrappedRows

FIELD_NAME = Qt.ItemDataRole.UserRole + 1
"""The role that holds the Code_Aster name of a field's item."""

_TITLE = 0
_DETAIL = 1
_INDENTATION = 14
_TITLE_SHARE = 0.52


@dataclass(eq=False)
class _Place:
    """The item of one field name. It has two `rows` if that field is both stored and computable.

    `row` is the one that the item shows.
    """

    item: QTreeWidgetItem
    rows: list[FieldRow]
    row: FieldRow

    @property
    def components(self) -> list[str]:
        """The components of all its rows."""
        return list(dict.fromkeys(name for row in self.rows for name in row.components))

    @property
    def alternative(self) -> FieldRow | None:
        """The row of the same name that the item does not show."""
        return next((row for row in self.rows if row is not self.row), None)

    def row_with(self, component: str) -> FieldRow:
        """The shown row or, if that lacks the component, its alternative."""
        if component and component not in self.row.components:
            return self.alternative or self.row
        return self.row


class FieldTree(QTreeWidget):
    """A click only emits `ticks_wanted` or `result_toggled`. The page then calls `show_rows`.

    `title_of` gives the name to show for a result.
    """

    ticks_wanted = Signal(object, object)
    """The new ticks of some rows, and the row to show in the view."""
    result_toggled = Signal(str, bool)
    highlighted_by_user = Signal(object, str)
    """A row, and one of its components or an empty text."""

    def __init__(self, title_of: Callable[[str], str]) -> None:
        super().__init__()
        self._title_of = title_of
        self.rows: list[FieldRow] = []
        self._ticks: Ticks = {}
        self._results: dict[QTreeWidgetItem, str] = {}
        self._quantities: dict[QTreeWidgetItem, list[_Place]] = {}
        self._places: dict[RowKey, _Place] = {}
        self._place_of: dict[QTreeWidgetItem, _Place] = {}
        self._search = ""
        self._click_was_a_tick = False
        named(self, tr("Fields"), "NOM_CHAM, NOM_CMP")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(_INDENTATION)
        self.setMinimumHeight(140)
        self.setExpandsOnDoubleClick(False)
        self.setItemDelegate(WrappedRows(self, wrapped=[_TITLE, _DETAIL], quiet=[_DETAIL]))
        self.itemChanged.connect(self._ask_for_tick)
        self.currentItemChanged.connect(self._tell_highlighted)
        self.itemPressed.connect(self._start_click)
        self.itemClicked.connect(self._end_click)
        self.itemExpanded.connect(self._show_opened)
        self.itemCollapsed.connect(self._show_opened)

    def show_rows(self, rows: Sequence[FieldRow], ticks: Ticks) -> None:
        """Show these rows and ticks. The items are rebuilt only if the rows have changed."""
        changed = {key for key in self._places if ticks.get(key) != self._ticks.get(key)}
        self._ticks = ticks
        if list(map(_identity, rows)) != list(map(_identity, self.rows)):
            self._build(rows)
            changed = set(self._places)
        self._show_ticks(self._places[key] for key in changed)

    def highlight(self, key: RowKey) -> None:
        """Highlight a row, unless it, its quantity or one of its components is highlighted."""
        place = self._places.get(key)
        if place is None or place is self._place_at(self.currentItem()):
            return
        quantity = place.item.parent()
        assert quantity is not None
        is_summed_up = not quantity.isExpanded() and self._place_at(quantity) is place
        self.blockSignals(True)
        self.setCurrentItem(quantity if is_summed_up else place.item)
        self._show_quantity(quantity)
        self.blockSignals(False)

    def highlighted(self) -> FieldRow | None:
        """The row that is highlighted, or whose quantity or component is."""
        place = self._place_at(self.currentItem())
        return place.row if place else None

    def highlighted_component(self) -> str:
        """The component that is highlighted; empty if none is."""
        return self._component_at(self.currentItem())

    def alternative_to(self, row: FieldRow) -> FieldRow | None:
        """The other row with the same name: computed for a stored row, and the reverse."""
        return self._places[row.key].alternative

    def search_for(self, text: str) -> None:
        """Show only the fields whose quantity, place, name or components contain this text."""
        self._search = text
        for quantity, places in self._quantities.items():
            for place in places:
                place.item.setHidden(not any(map(self._is_found, place.rows)))
            quantity.setHidden(all(place.item.isHidden() for place in places))
            if text:
                quantity.setExpanded(True)
        found = {row.key.result for row in self.found()}
        for item, name in self._results.items():
            item.setHidden(name not in found)

    def found(self) -> list[FieldRow]:
        """The rows that match the search."""
        return list(filter(self._is_found, self.rows))

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.setColumnWidth(_TITLE, int(_TITLE_SHARE * self.contentsRect().width()))
        self.scheduleDelayedItemsLayout()

    def _is_found(self, row: FieldRow) -> bool:
        if not self._search:
            return True
        item = self._places[row.key].item
        texts = [row.key.name, row.key.result, item.text(_TITLE), *row.components]
        texts += [descriptions.component_meaning(row, name) for name in row.components]
        texts += [(item.parent() or item).text(_TITLE), descriptions.status(row, None)]
        return bool(found_by(self._search, texts))

    def _build(self, rows: Sequence[FieldRow]) -> None:
        opened = {key for key, place in self._places.items() if place.item.isExpanded()}
        listed = set()
        for quantity, places in self._quantities.items():
            if quantity.isExpanded():
                listed |= {place.row.key for place in places}
        self.blockSignals(True)
        self.rows = list(rows)
        self._results = {}
        self._quantities = {}
        self._places = {}
        self._place_of = {}
        self.clear()
        names = dict.fromkeys(row.key.result for row in rows)
        parents = {name: self._add_result(name) for name in names if len(names) > 1}
        for each in by_quantity(rows):
            quantity = self._add_quantity(parents.get(each.result, self.invisibleRootItem()), each)
            quantity.setExpanded(any(row.key in listed for row in each.rows))
        for key in opened & self._places.keys():
            self._places[key].item.setExpanded(True)
        self.search_for(self._search)
        self.blockSignals(False)

    def _add_result(self, name: str) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self, [one_line(self._title_of(name))])
        font = self.font()
        font.setBold(True)
        item.setFont(_TITLE, font)
        item.setFirstColumnSpanned(True)
        item.setExpanded(True)
        self._results[item] = name
        return item

    def _add_quantity(self, parent: QTreeWidgetItem, quantity: QuantityRows) -> QTreeWidgetItem:
        item = QTreeWidgetItem(parent, [descriptions.quantity_title(quantity.title)])
        by_name: dict[str, list[FieldRow]] = {}
        for row in quantity.rows:
            by_name.setdefault(row.key.name, []).append(row)
        self._quantities[item] = []
        for rows in by_name.values():
            shown = min(rows, key=lambda row: row.scrambled)
            title = descriptions.place_title(rows[0], quantity.rows)
            place = _Place(QTreeWidgetItem(item, [title]), rows, shown)
            self._add_place(place)
            self._quantities[item].append(place)
        return item

    def _add_place(self, place: _Place) -> None:
        place.item.setData(_TITLE, FIELD_NAME, place.row.key.name)
        self._place_of[place.item] = place
        for row in place.rows:
            self._places[row.key] = place
        for name in place.components:
            meaning = descriptions.component_meaning(place.row_with(name), name)
            child = QTreeWidgetItem(place.item, [one_line(name), one_line(meaning)])
            self._place_of[child] = place

    def _show_ticks(self, places: Iterable[_Place]) -> None:
        """Update the items of these places, of their quantities and of the results."""
        self.blockSignals(True)
        changed = set(places)
        for place in changed:
            self._show_place(place)
        for quantity in {place.item.parent() for place in changed}:
            self._show_quantity(quantity)
        for item in self._results:
            own = [each for each in self._quantities if each.parent() is item]
            stored = {each for each in own if any(map(_is_stored, self._quantities[each]))}
            ticked = {each for each in own if self._ticked_in(each)}
            item.setCheckState(_TITLE, _check_state(ticked, stored))
        self.blockSignals(False)
        self.scheduleDelayedItemsLayout()

    def _show_place(self, place: _Place) -> None:
        place.row = next((row for row in place.rows if row.key in self._ticks), place.row)
        row = place.row
        item = place.item
        ticked = set(self._ticks.get(row.key, ()))
        item.setText(_DETAIL, self._with_name(place, descriptions.status(row, place.alternative)))
        item.setData(_DETAIL, IS_ALARMING, row.scrambled > 0)
        item.setCheckState(_TITLE, _check_state(ticked, set(row.usual_components)))
        for column in (_TITLE, _DETAIL):
            item.setToolTip(column, tooltip(descriptions.origin(row)))
        for rank, name in enumerate(place.components):
            child = item.child(rank)
            if child is not None:
                child.setCheckState(_TITLE, _check_state({name} & ticked, {name}))

    def _show_quantity(self, item: QTreeWidgetItem | None) -> None:
        """While a quantity is closed, its row names the fields that it writes."""
        if item not in self._quantities:
            return
        ticked = self._ticked_in(item)
        shown = ticked or [self._main_place(item)]
        detail = short_list(place.row.key.name for place in shown)
        if len(shown) == 1:
            detail = self._with_name(shown[0], tr(LOCATIONS[shown[0].row.location]))
        item.setText(_DETAIL, "" if item.isExpanded() else one_line(detail))
        item.setData(_DETAIL, IS_ALARMING, any(place.row.scrambled for place in shown))
        states = {place.item.checkState(_TITLE) for place in shown}
        item.setCheckState(
            _TITLE, states.pop() if len(states) == 1 else Qt.CheckState.PartiallyChecked
        )

    def _show_opened(self, item: QTreeWidgetItem) -> None:
        was_blocked = self.blockSignals(True)
        self._show_quantity(item)
        self.blockSignals(was_blocked)

    def _with_name(self, place: _Place, text: str) -> str:
        """The text after the field's name, unless that name is the title of its quantity."""
        name = one_line(place.row.key.name)
        quantity = place.item.parent()
        if quantity is not None and quantity.text(_TITLE) == name:
            return text
        return f"{name} · {text}"

    def _ticked_in(self, quantity: QTreeWidgetItem) -> list[_Place]:
        return [place for place in self._quantities[quantity] if place.row.key in self._ticks]

    def _main_place(self, quantity: QTreeWidgetItem) -> _Place:
        """The first ticked place of a quantity or, with none, the first that is not scrambled."""
        places = self._ticked_in(quantity) or self._quantities[quantity]
        return min(places, key=lambda place: (place.item.isHidden(), place.row.scrambled > 0))

    def _place_at(self, item: QTreeWidgetItem | None) -> _Place | None:
        if item is None:
            return None
        if item in self._quantities:
            return self._main_place(item)
        return self._place_of.get(item)

    def _component_at(self, item: QTreeWidgetItem | None) -> str:
        if item not in self._place_of or item is self._place_of[item].item:
            return ""
        place = self._place_of[item]
        return place.components[place.item.indexOfChild(item)]

    def _ask_for_tick(self, item: QTreeWidgetItem) -> None:
        is_on = item.checkState(_TITLE) == Qt.CheckState.Checked
        place = self._place_at(item)
        self._click_was_a_tick = True
        # Show the previous tick again, because the page may refuse the new one.
        self._show_ticks([place] if place else [])
        self.blockSignals(True)
        self.setCurrentItem(item)
        self.blockSignals(False)
        if place is None:
            self.result_toggled.emit(self._results[item], is_on)
        elif item in self._quantities:
            places = self._ticked_in(item) or [place]
            ticks = {each.row.key: self._wanted(each, "", is_on) for each in places}
            self.ticks_wanted.emit(ticks, place.row)
        else:
            component = self._component_at(item)
            row = place.row_with(component)
            self.ticks_wanted.emit({row.key: self._wanted(place, component, is_on)}, row)

    def _wanted(self, place: _Place, component: str, is_on: bool) -> tuple[str, ...]:
        """The components of a place after a tick of one component, or of them all."""
        row = place.row_with(component)
        ticked = set(self._ticks.get(place.row.key, ()))
        if is_on:
            ticked.update([component] if component else row.usual_components)
        else:
            ticked.difference_update([component] if component else row.components)
        return tuple(name for name in row.components if name in ticked)

    def _start_click(self) -> None:
        self._click_was_a_tick = False

    def _end_click(self, item: QTreeWidgetItem) -> None:
        if self._click_was_a_tick:
            return
        if item in self._quantities:
            item.setExpanded(True)
        self._tell_highlighted(item)

    def _tell_highlighted(self, item: QTreeWidgetItem | None) -> None:
        place = self._place_at(item)
        if place is not None:
            component = self._component_at(item)
            self.highlighted_by_user.emit(place.row_with(component), component)


def _identity(row: FieldRow) -> list[object]:
    return [row.key, row.stored]


def _is_stored(place: _Place) -> bool:
    return any(row.derivation is None and row.scrambled < 1 for row in place.rows)


def _check_state(ticked: Set[object], usual: Set[object]) -> Qt.CheckState:
    if not ticked:
        return Qt.CheckState.Unchecked
    if ticked >= usual:
        return Qt.CheckState.Checked
    return Qt.CheckState.PartiallyChecked
