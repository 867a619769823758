"""The top row: the field that colours the model, and the camera and visibility tools."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QMenu

from resuport_gui.preview.bars.bar import Bar, menu_tool, switch, tool
from resuport_gui.preview.bars.group_list import GroupList
from resuport_gui.preview.scene import labels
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
_LIST_WIDTH = 280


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
        for widget in (self.colours, self.variant, self.component):
            widget.view().setMinimumWidth(_LIST_WIDTH)
            widget.setMaximumWidth(_LIST_WIDTH)
        self.row.addWidget(self.colours, 20)
        self.row.addWidget(self.variant, 17)
        self.row.addWidget(self.component, 12)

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
        self.focus.change(replace(self.view_settings, quantity=self.component.currentData()))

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

    def _list_fields(self) -> None:
        items: list[tuple[object, str]] = [(None, tr("Groups"))]
        items += [(each, self._title(each)) for each in field_choices(self.state, self.focus)]
        field_step = field_to_show(self.state, self.focus)
        current = None
        if field_step is not None and self.view_settings.by_field:
            current = FieldChoice(field_step.result.name, field_step.field.name)
            if not shows_written_values(self.focus):
                current = replace(current, offer=self.view_settings.offer)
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
        quantities = [(each.key, labels.quantity_title(shown, each)) for each in shown.quantities()]
        fill(self.component, quantities, colouring.quantity.key)
        endings = [each.ending for each in colouring.variants]
        variants = [(each, translated(shown.origin.variant_title(each))) for each in endings]
        fill(self.variant, variants, shown.ending)
