"""The top row: the field that colours the model, and the camera and visibility tools."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Signal
from PySide6.QtGui import QResizeEvent, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QToolButton, QWidget

from resuport_gui.preview.bars.bar import Bar, menu_tool, switch, tool
from resuport_gui.preview.bars.group_list import GroupList
from resuport_gui.preview.scene.contents import Colouring
from resuport_gui.preview.scene.request import (
    FieldChoice,
    field_choices,
    field_to_show,
    shows_written_values,
)
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import tr, translatable, translated
from resuport_gui.widgets.basic import combo, fill, tooltip
from resuport_gui.widgets.guard import guarded

_VIEWS = {
    translatable("Default view"): None,
    translatable("Isometric"): (1, -1, 1),
    translatable("From +X"): (1, 0, 0),
    translatable("From −X"): (-1, 0, 0),
    translatable("From +Y"): (0, 1, 0),
    translatable("From −Y"): (0, -1, 0),
    translatable("From +Z"): (0, 0, 1),
    translatable("From −Z"): (0, 0, -1),
}
_POPUP_WIDTH = 280
_LISTS_STRETCH = 1000
_MOST_MEASURED = 50
_ARROW_WIDTH = 36
"""The width of a drop-down list's arrow and margins."""


class ViewBar(Bar):
    """The top row of controls. Those for values are hidden while the colours show groups."""

    view_wanted = Signal(object)
    fit_wanted = Signal()
    picture_wanted = Signal()
    section_wanted = Signal(bool)
    scale_wanted = Signal(bool)

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self._add_lists()
        self.row.addStretch(1)
        self._add_value_tools()
        self._add_view_tools()
        state.planned.connect(self.refresh)

    def _add_lists(self) -> None:
        self.colours = combo(tr("Colour by"), 8)
        self.colours.activated.connect(self._choose_field)
        self.variant = combo(
            tr("Shell face or complex part to show"), 6, tr("Shell face or complex part to show")
        )
        self.variant.activated.connect(self._choose_variant)
        self.component = combo(tr("Component shown"), 6, tr("Component shown"))
        self.component.activated.connect(self._choose_quantity)
        self._lists = QWidget()
        self._list_row = QHBoxLayout(self._lists)
        self._list_row.setContentsMargins(0, 0, 0, 0)
        self._list_row.setSpacing(3)
        for widget in (self.colours, self.variant, self.component):
            widget.view().setMinimumWidth(_POPUP_WIDTH)
            self._list_row.addWidget(widget)
        self._list_row.addStretch(1)
        self.row.addWidget(self._lists, _LISTS_STRETCH)

    def _arrange_lists(self) -> None:
        """Make each list as wide as its texts. If they do not fit, give them a row of their own."""
        needed = 0
        for rank, widget in enumerate((self.colours, self.variant, self.component)):
            width = _width_for_texts(widget)
            widget.setMaximumWidth(width)
            self._list_row.setStretch(rank, width)
            if not widget.isHidden():
                needed += width + self._list_row.spacing()
        for button in self.findChildren(QToolButton):
            if button.parent() is self and not button.isHidden():
                needed += button.sizeHint().width() + self.row.spacing()
        fits = needed <= self.row.geometry().width()
        is_beside_tools = self.row.indexOf(self._lists) >= 0
        if fits and not is_beside_tools:
            self.column.removeWidget(self._lists)
            self.row.insertWidget(0, self._lists, _LISTS_STRETCH)
        elif is_beside_tools and not fits:
            self.row.removeWidget(self._lists)
            self.column.insertWidget(0, self._lists)

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange_lists()

    def _add_value_tools(self) -> None:
        tip = tr("Go to the maximum. If it is inside the model, add a section plane (Ctrl+M)")
        self.maximum = tool(
            "crosshairs-gps", tr("Go to the maximum"), self.focus.go_to_maximum, tip
        )
        self.maximum.setShortcut("Ctrl+M")
        self.scale = switch("palette-outline", tr("Colour scale"), self.scale_wanted.emit)
        self.arrows = switch("arrow-top-right", tr("Arrows"), self._show_arrows)
        for widget in (self.arrows, self.scale, self.maximum):
            self.row.addWidget(widget)

    def _add_view_tools(self) -> None:
        self.group_list = GroupList(self.state, self.focus, self)
        self.groups = tool("eye-outline", tr("Hide or show groups"), self._open_group_list)
        tip = tr("Section plane: see inside, without changing the export")
        self.section = switch("flip-horizontal", tr("Section plane"), self.section_wanted.emit, tip)
        views = menu_tool("axis-arrow", tr("Standard views"), self._views_menu())
        tip = tr("Fit the model in the view (Ctrl+F)")
        self.fit = tool("fit-to-screen-outline", tr("Fit"), self.fit_wanted.emit, tip)
        self.fit.setShortcut("Ctrl+F")
        more = menu_tool("dots-vertical", tr("More"), self._more_menu())
        for widget in (self.groups, self.section, views, self.fit, more):
            self.row.addWidget(widget)

    def _views_menu(self) -> QMenu:
        menu = QMenu(self)
        for rank, (title, direction) in enumerate(_VIEWS.items()):
            action = menu.addAction(tr(title), partial(self.view_wanted.emit, direction))
            action.setShortcut(f"Ctrl+{rank}")
            self.addAction(action)
        return menu

    def _more_menu(self) -> QMenu:
        menu = QMenu(self)
        self.edges = menu.addAction(tr("Draw the edges of cells"))
        self.edges.setCheckable(True)
        self.edges.triggered.connect(self._show_edges)
        self.ghost = menu.addAction(tr("Draw the cells that are not exported as a ghost"))
        self.ghost.setCheckable(True)
        self.ghost.triggered.connect(self._show_ghost)
        menu.addSeparator()
        menu.addAction(tr("Save a picture…"), self.picture_wanted.emit)
        return menu

    def _open_group_list(self) -> None:
        """Open the list to the left of the view, so that it does not cover the model."""
        corner = QPoint(-self.group_list.sizeHint().width(), self.height())
        self.group_list.popup(self.mapToGlobal(corner))

    def _show_edges(self, shown: bool) -> None:
        self.focus.change(replace(self.view_settings, edges=shown))

    def _show_ghost(self, shown: bool) -> None:
        self.focus.change(replace(self.view_settings, ghost=shown))

    def _show_arrows(self, shown: bool) -> None:
        self.focus.change(replace(self.view_settings, arrows=shown))

    def _choose_field(self) -> None:
        choice: FieldChoice | None = self.colours.currentData()
        if choice is None:
            self.focus.change(replace(self.view_settings, by_field=False))
        else:
            self.focus.show_field(
                choice.result, choice.offer or choice.name, self._same_component()
            )

    def _same_component(self) -> str:
        """The component to keep when the field changes. A magnitude or von Mises is not kept."""
        if self.scene and self.scene.colouring and self.scene.colouring.quantity.derived:
            return ""
        return self.view_settings.quantity

    def _choose_variant(self) -> None:
        self.focus.change(replace(self.view_settings, variant=self.variant.currentData()))

    def _choose_quantity(self) -> None:
        settings = replace(self.view_settings, quantity=self.component.currentData())
        if shows_written_values(self.focus):
            settings = replace(settings, chosen_on_export=settings.quantity)
        self.focus.change(settings)

    def refresh(self) -> None:
        """Show the state in the controls."""
        settings = self.view_settings
        colouring = None
        if self.scene is not None and settings.by_field:
            colouring = self.scene.colouring
        self._list_fields()
        self._list_quantities(colouring)
        has_values = colouring is not None and colouring.extremes is not None
        self.maximum.setVisible(colouring is not None)
        self.maximum.setEnabled(has_values)
        self.scale.setVisible(colouring is not None)
        self.arrows.setVisible(colouring is not None and bool(colouring.shown.vector))
        self.arrows.setChecked(settings.arrows)
        self.groups.setVisible(self.scene is None or bool(self.scene.mesh.cell_groups))
        self.section.setChecked(settings.section is not None)
        self.edges.setChecked(settings.edges)
        self.ghost.setChecked(settings.ghost)
        self._arrange_lists()

    def _list_fields(self) -> None:
        items: list[tuple[object, str]] = [(None, tr("Groups"))]
        items += [(each, self._title(each)) for each in field_choices(self.state, self.focus)]
        field_step = field_to_show(self.state, self.focus)
        current = None
        if field_step is not None and self.view_settings.by_field:
            current = FieldChoice(field_step.result.name, field_step.field.name)
            if not shows_written_values(self.focus):
                current = replace(current, offer=self.view_settings.derivation)
        fill(self.colours, items, current)
        self.colours.setToolTip(tooltip(self.colours.currentText()))

    def _title(self, choice: FieldChoice) -> str:
        title = choice.name
        if choice.offer is not None:
            title = tr("{field} (not ticked)", field=choice.name)
        if self.state.source is None or len(self.state.results) == 1:
            return title
        return f"{self.state.source.title_of(choice.result)}: {title}"

    def _list_quantities(self, colouring: Colouring | None) -> None:
        self.component.setVisible(colouring is not None)
        self.variant.setVisible(colouring is not None and len(colouring.variants) > 1)
        if colouring is None:
            return
        shown = colouring.shown
        quantities = shown.quantities()
        items: list[tuple[object, str]] = [
            (each.key, translated(each.title)) for each in quantities
        ]
        held = sum(not each.derived for each in quantities)
        has_heading = shown.is_written and held < len(items)
        if has_heading:
            items.insert(held, (None, tr("Not in the file:")))
        fill(self.component, items, colouring.quantity.key)
        model = self.component.model()
        if has_heading and isinstance(model, QStandardItemModel):
            model.item(held).setEnabled(False)
        endings = [each.ending for each in colouring.variants]
        variants = [(each, translated(shown.origin.variant_title(each))) for each in endings]
        fill(self.variant, variants, shown.ending)


def _width_for_texts(widget: QComboBox) -> int:
    """The width that a drop-down list needs to show any of its choices whole."""
    metrics = widget.fontMetrics()
    widths = [metrics.horizontalAdvance(widget.currentText())]
    for rank in range(min(widget.count(), _MOST_MEASURED)):
        if widget.itemData(rank) is not None:
            widths.append(metrics.horizontalAdvance(widget.itemText(rank)))
    return max(max(widths) + _ARROW_WIDTH, widget.minimumSizeHint().width())
