"""The pick tools, shown with the Region page."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QButtonGroup, QSpinBox, QToolButton

from resuport_gui.preview.bars.bar import Bar, number_edit, switch, tool, typed_number
from resuport_gui.preview.interaction.mouse import gesture_of
from resuport_gui.preview.interaction.pick_tool import PickTool
from resuport_gui.preview.interaction.point_tool import point_hint
from resuport_gui.state.focus import Focus
from resuport_gui.state.region_lists import lists_of
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import Tool
from resuport_gui.text.language import tr, translatable
from resuport_gui.widgets.basic import check_box, combo, fill, label, named, rule, small_button


@dataclass(frozen=True)
class _Button:
    """A tool's icon, its label, and the hint that says how to use it."""

    icon_name: str
    title: str
    hint: str


_TOOLS: dict[Tool, _Button] = {
    "rotate": _Button(
        "rotate-3d-variant",
        translatable("Rotate"),
        translatable("Drag to rotate the model. Choose a tool above to pick cells or nodes."),
    ),
    "cells": _Button(
        "cube-outline", translatable("Cells"), translatable("Click a cell, or drag a box.")
    ),
    "nodes": _Button(
        "vector-triangle", translatable("Nodes"), translatable("Click a node, or drag a box.")
    ),
    "group": _Button(
        "select-group",
        translatable("Group"),
        translatable("Click a cell to pick its smallest group."),
    ),
    "face": _Button(
        "rhombus-outline", translatable("Face"), translatable("Click a face to pick its cells.")
    ),
    "face nodes": _Button(
        "dots-grid", translatable("Face nodes"), translatable("Click a face to pick its nodes.")
    ),
    "part": _Button(
        "puzzle-outline",
        translatable("Connected"),
        translatable("Click a cell to pick all the cells connected to it."),
    ),
    "value": _Button(
        "greater-than",
        translatable("By value"),
        translatable("Type a threshold for the value shown."),
    ),
}
_LABEL_SCALE = 0.85
_BOX_TOOLS = ("cells", "nodes", "group")
_FACE_TOOLS = ("face", "face nodes")


class PickBar(Bar):
    """The buttons of the pick tools, and the options of the current tool."""

    def __init__(self, state: State, focus: Focus, pick_tool: PickTool) -> None:
        super().__init__(state, focus)
        self._pick_tool = pick_tool
        self.row.setSpacing(0)
        self.tools = {}
        exclusive = QButtonGroup(self)
        for name, button in _TOOLS.items():
            use = partial(self._use, name)
            self.tools[name] = switch(button.icon_name, tr(button.title), use, tr(button.hint))
            exclusive.addButton(self.tools[name])
            self._add_labelled(self.tools[name])
        self.row.addWidget(rule(Qt.Orientation.Vertical))
        tip = tr("Add one layer of cells or nodes to the choice")
        self.grow = tool("arrow-expand-all", tr("Grow"), self._grow, tip)
        tip = tr("Remove one layer of cells or nodes from the choice")
        self.shrink = tool("arrow-collapse-all", tr("Shrink"), self._shrink, tip)
        self._add_labelled(self.grow)
        self._add_labelled(self.shrink)
        self.row.addStretch(1)
        self._add_options()

    def _add_labelled(self, button: QToolButton) -> None:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        font = button.font()
        font.setPointSizeF(_LABEL_SCALE * font.pointSizeF())
        button.setFont(font)
        self.row.addWidget(button)

    def _add_options(self) -> None:
        tip = tr("A box also picks the cells or nodes behind the surface, except hidden ones")
        self.through = check_box(tr("Through"), self._go_through, tip)
        tip = tr("The face stops where the angle between two cells is larger than this")
        self.angle = named(QSpinBox(), tr("Largest angle within a face"), tip)
        self.angle.setRange(0, 180)
        self.angle.setPrefix("≤ ")
        self.angle.setSuffix("°")
        self.angle.setValue(round(self.view_settings.face_angle))
        self.angle.valueChanged.connect(self._set_angle)
        self.side = combo(tr("Above or below"), 6)
        fill(self.side, [(True, tr("Above")), (False, tr("Below"))], True)
        self.threshold = number_edit(tr("Threshold"), widest="-8.888e+08")
        self.threshold.textChanged.connect(self.refresh)
        self.threshold.returnPressed.connect(self._pick_by_value)
        self.pick = small_button(tr("Pick"), self._pick_by_value)
        self.hint = label(quiet=True)
        # Keep room for two lines, so that changing the tool does not resize the view.
        self.hint.setMinimumHeight(2 * self.hint.fontMetrics().height())
        options = self.add_row()
        for widget in (self.through, self.angle, self.side, self.threshold, self.pick):
            options.addWidget(widget)
        options.addSpacing(4)
        options.addWidget(self.hint, 1)

    def _use(self, name: Tool, _: bool) -> None:
        by_field = self.view_settings.by_field or name == "value"
        self.focus.change(replace(self.view_settings, tool=name, by_field=by_field))

    def _go_through(self, through: bool) -> None:
        self.focus.change(replace(self.view_settings, through=through))

    def _set_angle(self, angle: int) -> None:
        self.focus.change(replace(self.view_settings, face_angle=angle))

    def _grow(self) -> None:
        if self.scene is not None:
            self._pick_tool.grow(self.scene)

    def _shrink(self) -> None:
        if self.scene is not None:
            self._pick_tool.shrink(self.scene)

    def _pick_by_value(self) -> None:
        threshold = typed_number(self.threshold)
        if self.scene is not None and threshold is not None:
            gesture = gesture_of(QGuiApplication.keyboardModifiers(), is_click=False)
            self._pick_tool.by_value(self.scene, threshold, gesture, above=self.side.currentData())

    def refresh(self) -> None:
        """Show the state in the controls."""
        settings = self.view_settings
        self.setVisible(settings.page == "region")
        self.tools[settings.tool].setChecked(True)
        self.tools["value"].setVisible(bool(self.state.results))
        self.tools["group"].setVisible(self.scene is None or bool(self.scene.mesh.cell_groups))
        lists = lists_of(self.state.selection, settings.cutting)
        names_nodes = not settings.cutting and bool(lists.nodes or lists.node_groups)
        for button in (self.grow, self.shrink):
            button.setEnabled(names_nodes or bool(lists.cells or lists.cell_groups))
        self.through.setVisible(settings.tool in _BOX_TOOLS)
        self.through.setChecked(settings.through)
        self.angle.setVisible(settings.tool in _FACE_TOOLS)
        for widget in (self.side, self.threshold, self.pick):
            widget.setVisible(settings.tool == "value")
        has_values = self.scene is not None and self.scene.colouring is not None
        self.pick.setEnabled(has_values and typed_number(self.threshold) is not None)
        self.hint.setText(point_hint(settings) or _hint(settings.tool))


def _hint(name: Tool) -> str:
    hint = tr(_TOOLS[name].hint)
    if name == "rotate":
        return hint
    keys = tr("Shift adds, Ctrl removes.")
    return f"{hint} {keys}"
