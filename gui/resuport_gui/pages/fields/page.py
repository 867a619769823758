"""Fields: a tree of fields and components to tick."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QHeaderView, QSpinBox, QTreeWidget, QTreeWidgetItem

from resuport import Field, Result
from resuport.frontend import Findings, choose_components, choose_fields, one_line
from resuport_gui.pages.page import Page
from resuport_gui.state.focus import Focus
from resuport_gui.state.source import Traits
from resuport_gui.state.state import State
from resuport_gui.text.language import later, tr
from resuport_gui.text.wording import field_meaning
from resuport_gui.widgets.basic import (
    Remark,
    RoomyRows,
    check_box,
    combo,
    fill,
    form,
    line_edit,
    named,
    row,
    small_button,
    tooltip,
)
from resuport_gui.widgets.theme import ALARM, QUIET
from resuport_gui.widgets.tick_table import found_by

_PARTS = {
    None: later("Both parts"),
    "real": later("Real part"),
    "imag": later("Imaginary part"),
    "modulus": later("Modulus"),
    "phase": later("Phase, in degrees"),
}
_ON, _OFF, _SOME = Qt.CheckState.Checked, Qt.CheckState.Unchecked, Qt.CheckState.PartiallyChecked


class _TypedOver(QSpinBox):
    """A click selects the text, so that a digit replaces the words that stand for 0."""

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        QTimer.singleShot(0, self, self.selectAll)


class FieldsPage(Page):
    name, title, by_field = "fields", later("Fields"), True
    guidance = later("Tick what goes out. Click a field or a component to see it.")

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self._results: list[Result] | None = None
        self._rows: list[tuple[Result, Field, str]] = []
        """Each field with the name that a selection knows it by."""
        self._ticked: dict[int, tuple[str, ...]] = {}
        self.search = line_edit(tr("Search in {}", tr("Fields")), tr("Search; * is a wildcard"))
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._filter)
        self.all = small_button(tr("All"), lambda: self._tick_found(lambda _: True))
        self.none = small_button(tr("None"), lambda: self._tick_found(lambda _: False))
        self.invert = small_button(
            tr("Invert"), lambda: self._tick_found(lambda ticked: not ticked)
        )
        self.tree = tree = named(QTreeWidget(), tr("Fields"), "NOM_CHAM, NOM_CMP")
        tree.setColumnCount(2)
        tree.setHeaderHidden(True)
        tree.setItemDelegate(RoomyRows(tree))
        tree.setUniformRowHeights(True)
        tree.setMinimumHeight(140)
        tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
        tree.itemChanged.connect(self._item_ticked)
        tree.currentItemChanged.connect(self._look_at)
        self.warning = Remark(alarm=False)
        self.with_mesh = check_box(
            tr("Write the mesh too"),
            lambda ticked: state.edit(replace(state.selection, write_mesh=ticked)),
            "MAILLAGE",
        )
        self.sub_point = named(
            _TypedOver(), tr("Sub-point"), tr("A shell has three per layer: bottom, middle, top")
        )
        self.sub_point.setSpecialValueText(tr("All, if the format can hold them"))
        self.sub_point.valueChanged.connect(
            lambda rank: state.edit(
                replace(state.selection, sub_point=rank or None), self.sub_point
            )
        )
        self.layer = Remark(alarm=False)
        self.imaginary = combo(
            tr("Imaginary part"),
            tip=tr("Join the highlighted field and another into a complex one"),
        )
        self.imaginary.activated.connect(self._pair)
        self.part = combo(tr("Complex values"), tip="PARTIE")
        self.part.activated.connect(
            lambda: state.edit(replace(state.selection, part=self.part.currentData()))
        )
        self._form = form()
        self._form.addRow(tr("Sub-point"), self.sub_point)
        self._form.addRow(self.layer)
        self._form.addRow(tr("Imaginary part"), self.imaginary)
        self._form.addRow(tr("Complex values"), self.part)
        self.column.addWidget(row(self.search, self.all, self.none, self.invert))
        self.column.addWidget(tree, 1)
        self.column.addWidget(
            self.remark_for("fields", "components", "sub_point", "complex_pairs", "part")
        )
        self.column.addWidget(self.warning)
        self.column.addLayout(self._form)
        self.column.addWidget(self.with_mesh)
        focus.changed.connect(self._update)

    def _traits(self, rank: int) -> Traits:
        return self.state.source.traits_of(*self._rows[rank][:2]) if self.state.source else Traits()

    def _items(self) -> list[QTreeWidgetItem]:
        return [
            item
            for rank in range(self.tree.topLevelItemCount())
            if (item := self.tree.topLevelItem(rank))
        ]

    def _build(self) -> None:
        self._results = results = self.state.results
        repeats = Counter(field.name for result in results for field in result.fields)
        self._rows = [
            (r, f, f.name if repeats[f.name] == 1 else f.stored_name)
            for r in results
            for f in r.fields
        ]
        self.tree.clear()
        for rank, (result, field, _) in enumerate(self._rows):
            traits = self._traits(rank)
            meaning = (
                tr("scrambled by the solver: do not use")
                if traits.scrambled
                else field_meaning(field, traits.sub_points)
            )
            title = field.name if len(results) == 1 else f"{result.name}: {field.name}"
            item = QTreeWidgetItem(self.tree, [one_line(title), meaning])
            item.setForeground(1, self.palette().brush(ALARM if traits.scrambled else QUIET))
            for column in range(2):
                item.setToolTip(column, tooltip(f"{field.stored_name}: {meaning}"))
            for name, unit in zip(
                field.components, field.units or [""] * len(field.components), strict=True
            ):
                QTreeWidgetItem(item, [one_line(name), one_line(unit)])
        self._filter()

    def _filter(self) -> None:
        search = self.search.text()
        for item, (_, field, _) in zip(self._items(), self._rows, strict=True):
            item.setHidden(
                not found_by(search, [field.name, item.text(0), item.text(1), *field.components])
            )

    def _usual(self) -> dict[int, tuple[str, ...]]:
        """What goes out when no field is named."""
        return {
            rank: field.components
            for rank, (_, field, _) in enumerate(self._rows)
            if self._traits(rank).scrambled < 1
        }

    def _send(self, ticked: dict[int, tuple[str, ...]]) -> None:
        ticked = {rank: names for rank, names in sorted(ticked.items()) if names}
        everything = ticked.keys() == self._usual().keys()
        if not everything and self.state.selection.fields is None:
            # Naming a field would let its scrambled part out too, which takes a tick of its own.
            ticked = {
                rank: names
                for rank, names in ticked.items()
                if not self._traits(rank).scrambled or rank not in self._ticked
            }
        rows = [(*self._rows[rank][1:], names) for rank, names in ticked.items()]
        layered = any(self._traits(rank).sub_points > 1 for rank in ticked)
        self.state.edit(
            replace(
                self.state.selection,
                fields=None if everything and ticked else [name for _, name, _ in rows],
                components=[
                    f"{name}:{each}"
                    for field, name, names in rows
                    if names != field.components
                    for each in names
                ],
                sub_point=self.state.selection.sub_point if layered else None,
                part=self.state.selection.part
                if any((field.is_complex for field, _, _ in rows))
                else None,
            )
        )
        self.refresh()

    def _tick_found(self, wanted: Callable[[bool], bool]) -> None:
        ticked, usual = dict(self._ticked), self._usual()
        for rank in (rank for rank, item in enumerate(self._items()) if not item.isHidden()):
            safe = rank in usual and (not self._traits(rank).scrambled or not self.search.text())
            ticked[rank] = (
                self._rows[rank][1].components if wanted(rank in self._ticked) and safe else ()
            )
        self._send(ticked)

    def _item_ticked(self, item: QTreeWidgetItem) -> None:
        parent, on = item.parent(), item.checkState(0) == _ON
        rank = self.tree.indexOfTopLevelItem(parent or item)
        components = self._rows[rank][1].components
        if parent is None:
            self._send(self._ticked | {rank: components if on else ()})
        else:
            name = components[parent.indexOfChild(item)]
            names = tuple(
                each
                for each in components
                if (on if each == name else each in self._ticked.get(rank, ()))
            )
            self._send(self._ticked | {rank: names})

    def _look_at(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            parent = item.parent()
            result, field, _ = self._rows[self.tree.indexOfTopLevelItem(parent or item)]
            self.focus.show_field(
                result.name,
                field.name,
                field.components[parent.indexOfChild(item)] if parent else "",
            )

    def _pair(self) -> None:
        if current := self.focus.current():
            real, other = current[1].stored_name, self.imaginary.currentData()
            pairs = [
                pair
                for pair in self.state.selection.complex_pairs
                if pair[0] not in (real, current[1].name)
            ]
            self.state.edit(
                replace(
                    self.state.selection,
                    complex_pairs=pairs + [(real, other)] * bool(other),
                    fields=None,
                    components=(),
                    part=None,
                )
            )

    def refresh(self) -> None:
        selection, findings = self.state.selection, Findings(skip_unknown=True)
        self.tree.blockSignals(True)
        if rebuilt := self._results is not self.state.results:
            self._build()
        chosen = choose_fields(self.state.results, selection.fields, findings, ())
        held = {
            (r.name, f.name): f.components
            for r in choose_components(chosen, selection.components, findings)[0]
            for f in r.fields
        }
        self._ticked = {
            rank: held[r.name, f.name]
            for rank, (r, f, _) in enumerate(self._rows)
            if (r.name, f.name) in held
        }
        if selection.fields is None:
            self._ticked = {
                rank: names
                for rank, names in self._ticked.items()
                if self._traits(rank).scrambled < 1
            }
        for rank, item in enumerate(self._items()):
            (result, field, _), names = self._rows[rank], self._ticked.get(rank, ())
            item.setCheckState(
                0, _OFF if not names else _ON if len(names) == len(field.components) else _SOME
            )
            for slot, name in enumerate(field.components):
                if child := item.child(slot):
                    child.setCheckState(0, _ON if name in names else _OFF)
            now = self.tree.currentItem()
            if (result.name, field.name) == (
                self.focus.look.result,
                self.focus.look.field_name,
            ) and item not in (
                now,
                now and now.parent(),
            ):
                self.tree.setCurrentItem(item)
        if rebuilt:
            self.tree.resizeColumnToContents(0)
            self.tree.setColumnWidth(0, min(self.tree.columnWidth(0) + 12, 260))
        self.tree.blockSignals(False)
        self.with_mesh.setChecked(selection.write_mesh)
        self._refresh_extras()

    def _refresh_extras(self) -> None:
        selection, current = self.state.selection, self.focus.current()
        untyped = tr(
            "With components unticked, I-DEAS sees untyped data: no deformed shape, and no von Mises stress."
        )
        self.warning.say(
            untyped if selection.components and self.state.choice.format == "ideas" else ""
        )
        if not self._rows:
            self.warning.say(
                tr("This source has no field on this mesh. The mesh alone can be exported.")
            )
        most = max((self._traits(rank).sub_points for rank in self._ticked), default=1)
        self.sub_point.blockSignals(True)
        self.sub_point.setRange(0, max(most, selection.sub_point or 0))
        self.sub_point.setValue(selection.sub_point or 0)
        self.sub_point.blockSignals(False)
        self._form.setRowVisible(self.sub_point, most > 1 or bool(selection.sub_point))
        self._form.setRowVisible(self.layer, most > 1)
        self.layer.setText(tr("In a shell, 1 is the bottom skin and {} is the top skin.", most))

        paired = next(
            (
                pair[1]
                for pair in selection.complex_pairs
                if current and pair[0] in (current[1].name, current[1].stored_name)
            ),
            None,
        )
        partners = [
            (f.stored_name, name)
            for _, f, name in self._rows
            if current and _could_pair(current[1], f)
        ]
        fill(
            self.imaginary,
            [(None, tr("None: the field is real")), *([(paired, paired)] if paired else partners)],
            paired,
        )
        self._form.setRowVisible(self.imaginary, bool(paired or partners))
        fill(self.part, [(key, tr(text)) for key, text in _PARTS.items()], selection.part)
        self._form.setRowVisible(
            self.part, bool(selection.part) or any(field.is_complex for _, field, _ in self._rows)
        )


def _could_pair(real: Field, other: Field) -> bool:
    """Two fields with different names of Code_Aster's own are different quantities, not two parts of one."""
    alike = (real.location, real.components, len(real.steps)) == (
        other.location,
        other.components,
        len(other.steps),
    )
    distinct = real.name[:4] != other.name[:4] and real.name != real.stored_name
    return alike and real is not other and not (real.is_complex or other.is_complex or distinct)
