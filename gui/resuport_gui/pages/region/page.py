"""Region: everything, values only on a part, or the mesh cut down to a part; and the model."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QRadioButton, QTabWidget, QVBoxLayout, QWidget

from resuport import Mesh, Region, Restriction
from resuport.frontend.drawing import OuterSkin, Shape
from resuport_gui.pages.page import Page
from resuport_gui.pages.region import deformed, shapes
from resuport_gui.pages.region.groups import GroupTable
from resuport_gui.pages.region.model import ModelEditor
from resuport_gui.pages.region.sampling.report import SUBJECTS
from resuport_gui.pages.region.sampling.tab import SAMPLING_NOTICES, SamplingTab
from resuport_gui.preview.interaction.group_menu import add_entry
from resuport_gui.state import region_lists
from resuport_gui.state.focus import Focus
from resuport_gui.state.region_lists import ListedShape
from resuport_gui.state.state import State
from resuport_gui.text.language import tr, translatable
from resuport_gui.widgets.basic import check_box, form, line_edit, named, row, show_text
from resuport_gui.widgets.notice_list import NoticeStrip

_ABOUT_THE_REGION = (
    *deformed.NOTICE_KINDS,
    *SAMPLING_NOTICES,
    "region-of-nodes",
)
"""The kinds of notice that this page shows."""

_SHORTCUTS = {
    "@fields": translatable("Only cells that carry the chosen fields"),
    "@3d": translatable("Only 3D cells"),
    "@2d": translatable("Only 2D cells"),
    "@1d": translatable("Only 1D cells"),
}


class RegionPage(Page):
    """The part of the mesh that is written, or that gets values."""

    name = "region"
    title = translatable("Region")
    guidance = translatable("Tick groups, type labels, add a shape, or pick in the view.")

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self._make_modes()
        self.groups = GroupTable(focus)
        self.groups.ticks_wanted.connect(self._tick)
        self._make_lists()
        self._make_cut_flags()
        self.notices = NoticeStrip(state, focus)
        self.deformed = deformed.DeformedMeshPanel(state, focus)
        self.model = ModelEditor(state, focus)
        self.tabs = named(QTabWidget(), tr("Part and model"))
        self.tabs.addTab(self._part_tab(), tr("Part"))
        self.tabs.addTab(self.model, tr("Model"))
        self.sampling = SamplingTab(state, focus)
        self.tabs.addTab(self.sampling, tr("Path, total, other mesh"))
        self.tabs.currentChanged.connect(self._show_guidance)
        self.column.addWidget(self.tabs, 1)
        self.column.addWidget(self.remark_for(*SUBJECTS))
        self.column.addWidget(self.remark_for("model"))
        self.column.addWidget(self.notices)
        self._was_cutting = focus.view_settings.cutting
        focus.changed.connect(self._follow_focus)
        state.loaded.connect(self._show_sampling)
        self._show_sampling()

    def _show_guidance(self) -> None:
        text = tr(self.guidance)
        if self.tabs.currentWidget() is self.sampling:
            text = tr("Choose where the values are taken.")
        self.guidance_line.setText(text)

    def _show_sampling(self) -> None:
        """Open the tab of a path, a total or another mesh, if a recipe has brought one."""
        if self.state.selection.is_sampled:
            self.tabs.setCurrentWidget(self.sampling)

    def _make_modes(self) -> None:
        self.everything = _radio(tr("Everything"), "TOUT", self._take_everything)
        self.values_only = _radio(
            tr("Whole mesh, values only on a part"),
            "GROUP_MA, GROUP_NO, MAILLE, NOEUD",
            partial(self._switch, cutting=False),
        )
        self.cut = _radio(
            tr("Cut the mesh down to a part"), "RESTREINT", partial(self._switch, cutting=True)
        )
        self.both = check_box(tr("Both: cut, then values on a smaller part"), self._combine)

    def _make_lists(self) -> None:
        self.cells = line_edit(tr("Cells"), "1-40, 77, M12", "MAILLE")
        self.cells.textEdited.connect(self._type_cells)
        self.nodes = line_edit(tr("Nodes"), "1-40, 77, N12", "NOEUD")
        self.nodes.textEdited.connect(self._type_nodes)
        self.cell_shapes = self._shape_button(tr("Choose cells by shape or kind"), of_nodes=False)
        self.node_shapes = self._shape_button(tr("Choose nodes by shape"), of_nodes=True)
        menu = self.cell_shapes.menu()
        menu.addSeparator()
        for word, text in _SHORTCUTS.items():
            menu.addAction(tr(text), partial(self._send, Region(cells=[word])))
        self._nodes_row = row(self.nodes, self.node_shapes)
        self._form = form()
        self._form.addRow(tr("Cells"), row(self.cells, self.cell_shapes))
        self._form.addRow(tr("Nodes"), self._nodes_row)
        self.shape = shapes.ShapeEditor()
        self.shape.edited.connect(
            lambda listed: self._send(region_lists.with_shape(self._lists, listed))
        )
        self.shape.removed.connect(self._remove_shape)

    def _shape_button(self, name: str, *, of_nodes: bool) -> QPushButton:
        def add(make: Callable[[Mesh], Shape]) -> None:
            self._add_shape(make, of_nodes=of_nodes)

        def sphere(mesh: Mesh) -> Shape:
            return shapes.first_sphere(mesh, self.focus.view_settings.probes)

        def near(mesh: Mesh) -> Shape:
            return shapes.first_near(mesh, self.focus.view_settings.probes)

        menu = QMenu(self)
        add_entry(menu, "cube-scan", tr("In a box"), partial(add, shapes.first_box))
        add_entry(menu, "sphere", tr("In a sphere"), partial(add, sphere))
        add_entry(menu, "map-marker-outline", tr("Nearest to a point"), partial(add, near))
        skin = partial(add, lambda _: OuterSkin())
        add_entry(menu, "border-outside", tr("On the outer surface"), skin)
        tip = tr("A shape stays valid when the model is meshed again. Labels do not.")
        button = named(QPushButton(tr("Shape")), name, tip)
        button.setMenu(menu)
        return button

    def _make_cut_flags(self) -> None:
        self.all_cell_groups = check_box(tr("Keep all cell groups"), self._flag, "TOUT_GROUP_MA")
        self.all_node_groups = check_box(tr("Keep all node groups"), self._flag, "TOUT_GROUP_NO")
        text = tr("Renumber from 1, as Code_Aster does")
        self.renumber = check_box(text, self._flag, "RESTREINT")
        self._flags = (self.all_cell_groups, self.all_node_groups, self.renumber)

    def _part_tab(self) -> QWidget:
        tab = QWidget()
        column = QVBoxLayout(tab)
        column.setSpacing(3)
        for mode in (self.everything, self.values_only, self.cut, self.both):
            column.addWidget(mode)
        column.addWidget(self.groups, 1)
        column.addLayout(self._form)
        for widget in (self.shape, self.remark_for("region", "restriction"), *self._flags):
            column.addWidget(widget)
        column.addWidget(self.deformed)
        column.addWidget(self.remark_for("deform"))
        return tab

    @property
    def _lists(self) -> Region:
        return region_lists.lists_of(self.state.selection, self.focus.view_settings.cutting)

    def _take_everything(self) -> None:
        self.state.edit(replace(self.state.selection, region=None, restriction=None))

    def _switch(self, *, cutting: bool) -> None:
        """Switch between the cut and the region, and keep the chosen cells."""
        selection = self.state.selection
        if selection.region and selection.restriction:
            self.focus.change(replace(self.focus.view_settings, cutting=cutting))
            return
        bare = replace(selection, region=None, restriction=None)
        if cutting:
            bare = replace(bare, restriction=selection.restriction)
        self.state.edit(region_lists.with_lists(bare, cutting, self._lists))

    def _combine(self, both: bool) -> None:
        selection = self.state.selection
        cutting = self.focus.view_settings.cutting
        if both:
            region = selection.region or Region()
            restriction = selection.restriction or Restriction()
            self.state.edit(replace(selection, region=region, restriction=restriction))
            self._switch(cutting=not cutting)
        elif cutting:
            self.state.edit(replace(selection, region=None))
        else:
            self.state.edit(replace(selection, restriction=None))

    def _send(self, lists: Region, typing: object = None) -> None:
        """Store the lists. If nothing is chosen yet, cells start a cut and nodes start a region."""
        selection = self.state.selection
        cutting = self.focus.view_settings.cutting
        is_first = not selection.region and not selection.restriction
        if is_first and (lists.nodes or lists.node_groups) and not lists.cell_groups:
            cutting = False
        self.state.edit(region_lists.with_lists(selection, cutting, lists), typing)

    def _tick(self, ranks: set[int]) -> None:
        ticked = [self.groups.listed[rank] for rank in sorted(ranks)]
        cell_groups = [group.name for group in ticked if not group.of_nodes]
        node_groups = [group.name for group in ticked if group.of_nodes]
        self._send(replace(self._lists, cell_groups=cell_groups, node_groups=node_groups))

    def _type_cells(self, text: str) -> None:
        self._send(replace(self._lists, cells=region_lists.words_in(text)), self.cells)

    def _type_nodes(self, text: str) -> None:
        self._send(replace(self._lists, nodes=region_lists.words_in(text)), self.nodes)

    def _add_shape(self, make: Callable[[Mesh], Shape], *, of_nodes: bool) -> None:
        mesh = self.state.outcome.mesh
        if mesh is not None:
            rank = len(region_lists.words_of(self._lists, of_nodes))
            self._send(
                region_lists.with_shape(self._lists, ListedShape(make(mesh), of_nodes, rank))
            )

    def _remove_shape(self, listed: ListedShape) -> None:
        """Remove a shape. If the lists are then empty, remove the region or the cut too."""
        lists = region_lists.without_shape(self._lists, listed)
        if lists != Region():
            self._send(lists)
        elif self.focus.view_settings.cutting:
            self.state.edit(replace(self.state.selection, restriction=None))
        else:
            self.state.edit(replace(self.state.selection, region=None))

    def _flag(self, _: bool) -> None:
        cut = replace(
            self.state.selection.restriction or Restriction(),
            keep_all_cell_groups=self.all_cell_groups.isChecked(),
            keep_all_node_groups=self.all_node_groups.isChecked(),
            renumber=self.renumber.isChecked(),
        )
        self.state.edit(replace(self.state.selection, restriction=cut))

    def _follow_focus(self) -> None:
        if self._was_cutting != self.focus.view_settings.cutting:
            self._was_cutting = self.focus.view_settings.cutting
            self.refresh()

    def refresh(self) -> None:
        """Show the state in the controls."""
        mesh = self.state.outcome.mesh
        lists = self._lists
        if mesh is not None:
            self.groups.show_lists(mesh, lists)
        for edit, words in {self.cells: lists.cells, self.nodes: lists.nodes}.items():
            agrees = region_lists.words_in(edit.text()) == words
            show_text(edit, ", ".join(map(str, words)), agrees=agrees)
        self._show_shapes(mesh, lists)
        self._show_mode()
        self.notices.show_those(lambda notice: notice.kind in _ABOUT_THE_REGION)
        self.deformed.refresh()
        self.model.refresh()
        self.sampling.refresh()
        self.tabs.setTabText(1, tr("Model"))
        if self.state.selection.model:
            self.tabs.setTabText(1, f"{tr('Model')} ({len(self.state.selection.model)})")

    def _show_shapes(self, mesh: Mesh | None, lists: Region) -> None:
        has_points = mesh is not None and not mesh.placeholder and mesh.node_count > 0
        self.cell_shapes.setEnabled(has_points)
        self.node_shapes.setEnabled(has_points)
        listed = region_lists.shapes_in(lists)
        self.shape.show_shapes([each for each in listed if not isinstance(each.shape, OuterSkin)])

    def _show_mode(self) -> None:
        selection = self.state.selection
        is_partial = bool(selection.region or selection.restriction)
        edits_cut = is_partial and self.focus.view_settings.cutting
        if edits_cut:
            self.cut.setChecked(True)
        elif is_partial:
            self.values_only.setChecked(True)
        else:
            self.everything.setChecked(True)
        self.both.setVisible(is_partial)
        self.both.setChecked(bool(selection.region and selection.restriction))
        self._form.setRowVisible(self._nodes_row, not edits_cut)
        for box in self._flags:
            box.setVisible(edits_cut)
        cut = selection.restriction or Restriction()
        self.all_cell_groups.setChecked(cut.keep_all_cell_groups)
        self.all_node_groups.setChecked(cut.keep_all_node_groups)
        self.renumber.setChecked(cut.renumber)


def _radio(text: str, tip: str, action: Callable[[], object]) -> QRadioButton:
    radio = named(QRadioButton(text), text, tip)
    radio.clicked.connect(lambda: action())
    return radio
