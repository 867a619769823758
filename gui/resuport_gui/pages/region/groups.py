"""The table of groups: a tick chooses one for the export, and an eye hides it from the view."""

from __future__ import annotations

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, Qt
from PySide6.QtGui import QColor, QIcon, QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from resuport import Mesh, Region
from resuport.frontend import matches
from resuport_gui.preview.interaction import group_menu
from resuport_gui.preview.scene.colours import group_colour
from resuport_gui.state.focus import Focus
from resuport_gui.state.view_settings import Group
from resuport_gui.text.language import number, tr
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import ALARM, QUIET
from resuport_gui.widgets.tick_table import TickTable

EYE_COLUMN = 3
_EYE_WIDTH = 28


class GroupTable(TickTable):
    """The cell groups of a mesh, then its node groups. `listed` has one for each row."""

    def __init__(self, focus: Focus) -> None:
        super().__init__(tr("Groups"), stretch_first=True)
        self.listed: list[Group] = []
        self._focus = focus
        self._mesh: Mesh | None = None
        self.model.colour = self._colour
        self.pointed.connect(self._highlight)
        self.current_changed.connect(self._highlight)
        self.view.setItemDelegateForColumn(EYE_COLUMN, _Eyes(self))
        self.view.clicked.connect(self._clicked)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._open_menu)
        focus.changed.connect(self.view.viewport().update)

    def show_lists(self, mesh: Mesh, lists: Region) -> None:
        """Tick the groups of a mesh that the lists name."""
        if mesh is not self._mesh:
            self._list_groups(mesh)
        ticked = set()
        for name in lists.cell_groups:
            ticked |= {Group(found) for found in matches(name, mesh.cell_groups)}
        for name in lists.node_groups:
            ticked |= {Group(found, of_nodes=True) for found in matches(name, mesh.node_groups)}
        self.set_ticked({rank for rank, group in enumerate(self.listed) if group in ticked})

    def group_at(self, index: QModelIndex | QPersistentModelIndex) -> Group:
        """The group of a row that is shown."""
        return self.listed[self.model.shown[index.row()]]

    def is_visible(self, group: Group) -> bool:
        """Whether a cell group is shown in the view."""
        return self._focus.view_settings.visibility.shows(group.name)

    def _list_groups(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self.listed = [Group(name) for name in mesh.cell_groups]
        self.listed += [Group(name, of_nodes=True) for name in mesh.node_groups]
        rows = []
        for name, members in mesh.cell_groups.items():
            dimensions = [f"{each}D" for each in reversed(mesh.dimensions_of(members))]
            rows.append([name, " + ".join(dimensions), number(len(members)), ""])
        for name, members in mesh.node_groups.items():
            rows.append([name, tr("nodes"), number(len(members)), ""])
        headings = [tr("Group"), tr("Kind"), tr("Count"), ""]
        self.set_rows(headings, rows, [group.name for group in self.listed])
        header = self.view.horizontalHeader()
        header.setSectionResizeMode(EYE_COLUMN, QHeaderView.ResizeMode.Fixed)
        header.resizeSection(EYE_COLUMN, _EYE_WIDTH)

    def _colour(self, rank: int) -> QColor | None:
        if self.listed[rank].of_nodes:
            return None
        return QColor.fromRgbF(*group_colour(rank))

    def _highlight(self, rank: int) -> None:
        self._focus.highlight(self.listed[rank] if rank >= 0 else None)

    def _clicked(self, index: QModelIndex) -> None:
        group = self.group_at(index)
        if index.column() != EYE_COLUMN or group.of_nodes:
            return
        visibility = self._focus.view_settings.visibility
        if self.is_visible(group):
            group_menu.set_visibility(self._focus, visibility.hiding([group.name]))
        else:
            group_menu.set_visibility(self._focus, visibility.showing([group.name]))

    def _open_menu(self, position: QPoint) -> None:
        highlighted = map(self.group_at, self.view.selectionModel().selectedRows())
        names = [group.name for group in highlighted if not group.of_nodes]
        menu = group_menu.temporary_menu(self)
        if names:
            group_menu.add_hide(menu, self._focus, names)
            group_menu.add_isolate(menu, self._focus, names)
        group_menu.add_show_everything(menu, self._focus)
        menu.popup(self.view.viewport().mapToGlobal(position))


class _Eyes(QStyledItemDelegate):
    """Paints the column of eyes."""

    def __init__(self, table: GroupTable) -> None:
        super().__init__(table)
        self._table = table

    @guarded
    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        super().paint(painter, option, index)
        group = self._table.group_at(index)
        if group.of_nodes:
            return
        eye = icon("eye-off-outline", ALARM)
        if self._table.is_visible(group):
            eye = icon("eye-outline", QUIET)
        mode = QIcon.Mode.Normal
        if option.state & QStyle.StateFlag.State_Selected:
            mode = QIcon.Mode.Selected
        eye.paint(painter, option.rect.adjusted(3, 3, -3, -3), Qt.AlignmentFlag.AlignCenter, mode)
