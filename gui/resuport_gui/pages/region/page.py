"""Region: everything, values only on a part, or the mesh cut down to a part; and the model."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QMenu, QPushButton, QRadioButton, QTabWidget, QVBoxLayout, QWidget

from resuport import Mesh, Region, Restriction
from resuport.frontend import matches
from resuport_gui.pages.page import Page
from resuport_gui.pages.region.model import ModelEditor
from resuport_gui.preview.colours import group_colour
from resuport_gui.state.focus import Focus
from resuport_gui.state.look import Group
from resuport_gui.state.picks import lists_of, with_lists, words_in
from resuport_gui.state.state import State
from resuport_gui.text.language import later, number, tr
from resuport_gui.widgets.basic import check_box, form, line_edit, named, row, show_text
from resuport_gui.widgets.tick_table import TickTable

_SHORTCUTS = {
    "@fields": later("Only cells that carry the chosen fields"),
    "@3d": later("Only 3D cells"),
    "@2d": later("Only 2D cells"),
    "@1d": later("Only 1D cells"),
}
_CUT_FLAGS = {
    "keep_all_cell_groups": (later("Keep all cell groups"), "TOUT_GROUP_MA"),
    "keep_all_node_groups": (later("Keep all node groups"), "TOUT_GROUP_NO"),
    "renumber": (later("Renumber from 1, as Code_Aster does"), "RESTREINT"),
}


class RegionPage(Page):
    name, title = "region", later("Region")
    guidance = later("Tick groups, type labels, or pick in the view.")

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self._mesh: Mesh | None = None
        self._rows: list[tuple[str, str]] = []
        self.everything = self._mode(tr("Everything"), "TOUT", None)
        self.values_only = self._mode(
            tr("Whole mesh, values only on a part"), "GROUP_MA, GROUP_NO, MAILLE, NOEUD", False
        )
        self.cut = self._mode(tr("Cut the mesh down to a part"), "RESTREINT", True)
        self.both = check_box(tr("Do both: cut, and values on a part of that"), self._combine)

        self.groups = TickTable(tr("Groups"), stretch_first=True)
        self.groups.ticks_wanted.connect(self._tick)
        for signal in (self.groups.pointed, self.groups.current_changed):
            signal.connect(
                lambda rank: focus.set(
                    lit=Group(self._rows[rank][1], self._rows[rank][0] == "node")
                    if rank >= 0
                    else None
                )
            )
        self.groups.model.colour = lambda rank: (
            QColor.fromRgbF(*group_colour(rank)) if self._rows[rank][0] == "cell" else None
        )
        self.cells = line_edit(tr("Cells"), "1-40, 77, M12", "MAILLE")
        self.nodes = line_edit(tr("Nodes"), "1-40, 77, N12", "NOEUD")
        self.cells.textEdited.connect(
            lambda text: self._send(replace(self._lists, cells=words_in(text)), self.cells)
        )
        self.nodes.textEdited.connect(
            lambda text: self._send(replace(self._lists, nodes=words_in(text)), self.nodes)
        )
        self.shortcuts, menu = named(QPushButton(tr("Only…")), tr("Shortcuts")), QMenu(self)
        for word, text in _SHORTCUTS.items():
            menu.addAction(tr(text), partial(self._send, Region(cells=[word])))
        self.shortcuts.setMenu(menu)
        self._form = form()
        self._form.addRow(tr("Cells"), row(self.cells, self.shortcuts))
        self._form.addRow(tr("Nodes"), self.nodes)
        self.flags = {
            name: check_box(tr(text), partial(self._flag, name), tip)
            for name, (text, tip) in _CUT_FLAGS.items()
        }

        part, self.model, self.tabs = (
            QWidget(),
            ModelEditor(state, focus),
            named(QTabWidget(), tr("Part and model")),
        )
        inside = QVBoxLayout(part)
        inside.setSpacing(3)
        for mode in (self.everything, self.values_only, self.cut, self.both):
            inside.addWidget(mode)
        inside.addWidget(self.groups, 1)
        inside.addLayout(self._form)
        for widget in (self.remark_for("region", "restriction"), *self.flags.values()):
            inside.addWidget(widget)
        self.tabs.addTab(part, tr("Part"))
        self.tabs.addTab(self.model, tr("Model"))
        self.column.addWidget(self.tabs, 1)
        self.column.addWidget(self.remark_for("model"))
        focus.changed.connect(self._show_mode)

    def _mode(self, text: str, tip: str, cutting: bool | None) -> QRadioButton:
        radio = named(QRadioButton(text), text, tip)
        radio.clicked.connect(lambda: self._switch(cutting))
        return radio

    @property
    def _lists(self) -> Region:
        return lists_of(self.state.selection, self.focus.look.cutting)

    def _switch(self, cutting: bool | None) -> None:
        """The chosen cells carry over from one way of using them to the other."""
        selection, lists = self.state.selection, self._lists
        if cutting is None:
            self.state.edit(replace(self.state.selection, region=None, restriction=None))
        elif selection.region and selection.restriction:
            self.focus.set(cutting=cutting)
            self.refresh()
        else:
            self.state.edit(
                with_lists(replace(selection, region=None, restriction=None), cutting, lists)
            )

    def _combine(self, both: bool) -> None:
        selection, cutting = self.state.selection, self.focus.look.cutting
        if both:
            self.state.edit(
                replace(
                    self.state.selection,
                    region=selection.region or Region(),
                    restriction=selection.restriction or Restriction(),
                )
            )
            self._switch(not cutting)
        elif cutting:
            self.state.edit(replace(self.state.selection, region=None))
        else:
            self.state.edit(replace(self.state.selection, restriction=None))

    def _send(self, lists: Region, typing: object = None) -> None:
        selection = self.state.selection
        # From Everything, cells start a cut; nodes, which cannot cut a mesh, start a region.
        fresh = not selection.region and not selection.restriction
        cutting = self.focus.look.cutting and not (
            fresh and (lists.nodes or lists.node_groups) and not lists.cell_groups
        )
        self.state.edit(with_lists(selection, cutting, lists), typing)

    def _tick(self, ranks: set[int]) -> None:
        names = {
            kind: [
                name for rank, (own, name) in enumerate(self._rows) if own == kind and rank in ranks
            ]
            for kind in ("cell", "node")
        }
        self._send(replace(self._lists, cell_groups=names["cell"], node_groups=names["node"]))

    def _flag(self, name: str, ticked: bool) -> None:
        change: dict[str, Any] = {name: ticked}
        self.state.edit(
            replace(
                self.state.selection,
                restriction=replace(self.state.selection.restriction or Restriction(), **change),
            )
        )

    def _build(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._rows = [("cell", name) for name in mesh.cell_groups] + [
            ("node", name) for name in mesh.node_groups
        ]
        dimensions = np.repeat(
            [1 << block.cell_type.dimension for block in mesh.blocks], np.diff(mesh.offsets)
        )
        cells = []
        for name, members in mesh.cell_groups.items():
            present = int(np.bitwise_or.reduce(dimensions[members]))
            cells.append(
                [
                    name,
                    " + ".join(f"{d}D" for d in (3, 2, 1, 0) if present >> d & 1),
                    number(len(members)),
                ]
            )
        cells += [
            [name, tr("nodes"), number(len(members))] for name, members in mesh.node_groups.items()
        ]
        self.groups.set_rows(
            [tr("Group"), tr("Kind"), tr("Count")], cells, [name for _, name in self._rows]
        )

    def _show_mode(self) -> None:
        selection, cutting = self.state.selection, self.focus.look.cutting
        used = bool(selection.region or selection.restriction)
        (self.everything if not used else self.cut if cutting else self.values_only).setChecked(
            True
        )
        self.both.setVisible(used)
        self.both.setChecked(bool(selection.region and selection.restriction))
        self._form.setRowVisible(self.nodes, not (used and cutting))
        for name, box in self.flags.items():
            box.setVisible(used and cutting)
            box.setChecked(bool(getattr(selection.restriction, name, False)))

    def refresh(self) -> None:
        mesh, lists = self.state.outcome.mesh, self._lists
        if mesh and mesh is not self._mesh:
            self._build(mesh)
        if mesh:
            known = (
                ("cell", lists.cell_groups, mesh.cell_groups),
                ("node", lists.node_groups, mesh.node_groups),
            )
            ticked = {
                (kind, found)
                for kind, names, groups in known
                for name in names
                for found in matches(name, groups)
            }
            self.groups.set_ticked({rank for rank, key in enumerate(self._rows) if key in ticked})
        for edit, words in ((self.cells, lists.cells), (self.nodes, lists.nodes)):
            show_text(edit, ", ".join(map(str, words)), agrees=words_in(edit.text()) == words)
        self._show_mode()
        self.model.refresh()
        count = len(self.state.selection.model)
        self.tabs.setTabText(1, tr("Model") + f" ({count})" * bool(count))
