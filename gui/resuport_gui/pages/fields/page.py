"""The Fields page: quantities, places and components to tick."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt

from resuport import Notice, Result, Selection
from resuport.frontend import Derivation, FieldMenu, FieldRow, RowKey, SubPoint, Ticks
from resuport.frontend.samples import sampled_ticks
from resuport_gui.pages.fields.axes import AxesControls
from resuport_gui.pages.fields.complex_values import ComplexControls
from resuport_gui.pages.fields.compute_on import ComputeOnControl
from resuport_gui.pages.fields.sub_points import SubPointControls
from resuport_gui.pages.fields.tree import FieldTree
from resuport_gui.pages.page import Page
from resuport_gui.state.focus import Focus
from resuport_gui.state.program import mesh_is_optional, needs_field_names
from resuport_gui.state.state import State
from resuport_gui.state.synopsis import sampling_hint
from resuport_gui.text.language import tr, translatable
from resuport_gui.widgets.basic import (
    Remark,
    check_box,
    combo,
    fill,
    form,
    line_edit,
    row,
    small_button,
)
from resuport_gui.widgets.notice_list import NoticeStrip

_SEEN_IN_THE_TREE = ("computed", "envelope")
"""The kinds of notice that only repeat what the user has just chosen."""


class FieldsPage(Page):
    """The tree of fields, with the controls that some fields need."""

    name = "fields"
    title = translatable("Fields")
    guidance = translatable(
        "Tick a quantity to export it. Click it to see it and choose its location."
    )
    by_field = True

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self._menu: FieldMenu | None = None
        self._results: list[Result] | None = None
        self._selection: Selection | None = None
        self._ticks: Ticks = {}

        self.tree = FieldTree(self._title_of)
        # An edit may rebuild the tree, which must first be done with the click.
        queued = Qt.ConnectionType.QueuedConnection
        self.tree.ticks_wanted.connect(self._tick_rows, queued)
        self.tree.result_toggled.connect(self._tick_result, queued)
        self.tree.highlighted_by_user.connect(self._show_in_view)
        self.search = line_edit(
            tr("Search in {name}", name=tr("Fields")), tr("Search; * is a wildcard")
        )
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self.tree.search_for)
        self.all = small_button(tr("All"), self._tick_found)
        self.none = small_button(tr("None"), self._untick_found)
        self.invert = small_button(tr("Invert"), self._invert_found)
        self.notices = NoticeStrip(state, focus)
        self.no_field = Remark(alarm=False)
        self.with_mesh = check_box(tr("Write the mesh too"), self._write_mesh, "MAILLAGE")

        choices = form()
        self.origin = combo(tr("Values"), 14)
        self.origin.activated.connect(self._choose_origin)
        choices.addRow(tr("Values"), self.origin)
        self._choices = choices
        self.sub_points = SubPointControls(choices)
        self.sub_points.wanted.connect(self._choose_sub_point)
        self.compute_on = ComputeOnControl(state, choices)
        self.complex = ComplexControls(state, choices)
        self.axes = AxesControls(state, focus, choices)

        subjects = ("fields", "components", "compute", "compute_on", "sub_point", "part")
        self.column.addWidget(row(self.search, self.all, self.none, self.invert))
        self.column.addWidget(self.tree, 1)
        self.column.addWidget(self.remark_for(*subjects, "complex_pairs", "axes"))
        self.column.addWidget(self.notices)
        self.column.addWidget(self.no_field)
        self.column.addLayout(choices)
        self.column.addWidget(self.with_mesh)
        focus.changed.connect(self._update)

    def refresh(self) -> None:
        """Show the selection as ticks, and the field in focus as the highlighted row."""
        selection = self.state.selection
        self._show_ticks(selection)
        self._highlight_shown()
        highlighted = self.tree.highlighted()
        ticked = [each for each in self.tree.rows if each.key in self._ticks]
        concerned = list(ticked)
        if highlighted is not None:
            concerned.append(highlighted)
        self._show_origin(highlighted)
        self.sub_points.show_choice(selection.sub_point, concerned)
        self.compute_on.show_choice(ticked, highlighted)
        self.complex.show_choice(self.tree.rows, highlighted)
        self.axes.show_choice(ticked)
        self.notices.show_those(partial(self._is_about, highlighted))
        self.no_field.say(sampling_hint(selection))
        if not self.tree.rows:
            self.no_field.say(
                tr("This source has no field on this mesh. The mesh alone can be exported.")
            )
        self.with_mesh.setChecked(selection.write_mesh)
        self.with_mesh.setVisible(mesh_is_optional(self.state.choice) or not selection.write_mesh)

    def _highlight_shown(self) -> None:
        shown = self.focus.shown
        if shown is not None:
            is_computed = isinstance(shown.field, Derivation) or bool(shown.field.provenance)
            self.tree.highlight(RowKey(shown.result.name, shown.field.name, is_computed))

    def _show_origin(self, row: FieldRow | None) -> None:
        """Offer the stored and the computed values, if the ticked field exists in both forms."""
        other = row and self.tree.alternative_to(row)
        self._choices.setRowVisible(self.origin, bool(row and other and row.key in self._ticks))
        if row and other:
            stored, computed = sorted([row, other], key=lambda each: each.key.computed)
            text = tr("Stored (scrambled)") if stored.scrambled else tr("Stored in the file")
            items = [(False, text), (True, tr("Computed from {name}", name=computed.stored.name))]
            fill(self.origin, items, row.key.computed)

    def _choose_origin(self) -> None:
        row = self.tree.highlighted()
        other = row and self.tree.alternative_to(row)
        if other and other.key.computed == self.origin.currentData():
            self._tick_rows({other.key: other.usual_components}, other)

    def _title_of(self, result: str) -> str:
        assert self.state.source is not None
        return self.state.source.title_of(result)

    def _show_ticks(self, selection: Selection) -> None:
        results = self.state.stored_results
        if self.state.entry is None:
            return
        if self._menu is None or results is not self._results:
            self._menu = FieldMenu(results, self.state.entry)
            self._results = results
            self._selection = None
        if selection != self._selection:
            self._selection = selection
            self._ticks = sampled_ticks(self._menu, selection)
            self.tree.show_rows(self._menu.rows(selection), self._ticks)

    def _is_about(self, field: FieldRow | None, notice: Notice) -> bool:
        """Whether a notice is about a ticked field, and says more than the tree does."""
        if field is None or field.key not in self._ticks or notice.kind in _SEEN_IN_THE_TREE:
            return False
        faces = [field.key.name + ending for ending in ("", "_INF", "_SUP")]
        names = {face + ending for face in faces for ending in ("", "_CYL", "_ROT")}
        return not names.isdisjoint(notice.field_names)

    def _show_in_view(self, field: FieldRow, component: str) -> None:
        if field.derivation is not None and field.key not in self._ticks:
            self.focus.show_field(field.key.result, field.derivation, component)
        else:
            self.focus.show_field(field.key.result, field.key.name, component)

    def _tick(self, changes: Ticks) -> None:
        if self._menu is not None:
            selection = self.state.selection
            by_name = needs_field_names(self.state.choice)
            self.state.edit(self._menu.with_ticks(selection, {**self._ticks, **changes}, by_name))

    def _tick_rows(self, changes: Ticks, shown: FieldRow) -> None:
        component = self.tree.highlighted_component()
        self._tick(changes)
        self._show_in_view(shown, component)

    def _tick_result(self, name: str, is_on: bool) -> None:
        rows = [each for each in self.tree.found() if each.key.result == name]
        if is_on:
            self._tick(self._usual_ticks(rows))
        else:
            self._tick({each.key: () for each in rows})

    def _tick_found(self) -> None:
        self._tick(self._usual_ticks(self.tree.found()))

    def _untick_found(self) -> None:
        self._tick({each.key: () for each in self.tree.found()})

    def _invert_found(self) -> None:
        found = self.tree.found()
        unticked: Ticks = {each.key: () for each in found if each.key in self._ticks}
        self._tick({**self._usual_ticks(found), **unticked})

    def _usual_ticks(self, rows: Sequence[FieldRow]) -> Ticks:
        """The ticks that All gives to these rows. Scrambled and replaced fields get none.

        A computed field is ticked only if it was ticked already, or if no stored field was found.
        """
        is_search = bool(self.search.text())
        finds_stored = any(each.derivation is None for each in rows)
        ticks = {}
        for each in rows:
            is_unsafe = each.scrambled == 1 or (each.scrambled > 0 and is_search)
            is_unasked = each.key.computed and finds_stored and each.key not in self._ticks
            if not is_unsafe and not is_unasked and each.key.same_name not in self._ticks:
                ticks[each.key] = each.usual_components
        return ticks

    def _choose_sub_point(self, sub_point: SubPoint | None, typing: object) -> None:
        if self._menu is not None:
            self.state.edit(self._menu.with_sub_point(self.state.selection, sub_point), typing)

    def _write_mesh(self, is_on: bool) -> None:
        self.state.edit(replace(self.state.selection, write_mesh=is_on))
