"""The controls of the section plane, shown while there is one."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QSlider

from resuport.frontend.drawing import Point
from resuport_gui.preview.bars.bar import Bar, number_edit, show_number, switch, tool, typed_number
from resuport_gui.preview.geometry.visibility import AXES, interval_along, is_small, rounded
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import Section
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import combo, fill, named

_SLIDER_STEPS = 400
_FACING = "facing"
_OBLIQUE = "oblique"


class SectionBar(Bar):
    """Sets the direction and the position of the plane, and which side is hidden."""

    normal_wanted = Signal(object)
    """The normal of a new plane. None asks for a plane that faces the camera."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.axis = combo(tr("Direction of the plane"), 8, tr("Direction of the plane"))
        self.axis.activated.connect(lambda: self._turn(self.axis.currentData()))
        self.slider = named(QSlider(Qt.Orientation.Horizontal), tr("Slide the plane"))
        self.slider.setRange(0, _SLIDER_STEPS)
        self.slider.valueChanged.connect(self._slide)
        self.position = number_edit(tr("Position of the plane"))
        self.position.textEdited.connect(lambda: self._place(typed_number(self.position)))
        self.flip = tool("swap-horizontal", tr("Hide the other side"), self._flip)
        tip = tr("On: the plane cuts through the cells. Off: it hides whole cells")
        self.flat = switch("box-cutter", tr("Flat cut"), self._cut_flat, tip)
        self.remove = tool("close", tr("Remove the section plane"), lambda: self._set(None))
        self.row.addWidget(QLabel(tr("Section plane")))
        self.row.addWidget(self.axis)
        self.row.addWidget(self.slider, 1)
        for widget in (self.position, self.flat, self.flip, self.remove):
            self.row.addWidget(widget)

    def _set(self, section: Section | None) -> None:
        self.focus.change(replace(self.view_settings, section=section))

    def _turn(self, key: str) -> None:
        if key != _OBLIQUE:
            self.normal_wanted.emit(AXES.get(key))

    def _place(self, position: float | None) -> None:
        if self.view_settings.section is not None and position is not None:
            self._set(replace(self.view_settings.section, position=position))

    def _slide(self, step: int) -> None:
        if self.view_settings.section is not None and self.scene is not None:
            reach = interval_along(self.scene.model_box, self.view_settings.section.normal)
            position = reach.low + (reach.high - reach.low) * step / _SLIDER_STEPS
            self._place(rounded(position, self.scene.model_box))

    def _flip(self) -> None:
        if self.view_settings.section is not None:
            self._set(
                replace(self.view_settings.section, flipped=not self.view_settings.section.flipped)
            )

    def _cut_flat(self, flat: bool) -> None:
        if self.view_settings.section is not None:
            self._set(replace(self.view_settings.section, flat=flat))

    def refresh(self) -> None:
        """Show the state in the controls."""
        section = self.view_settings.section
        self.setVisible(section is not None)
        if section is None or self.scene is None:
            return
        self._list_directions(section.normal)
        self.flat.setEnabled(not self.view_settings.needs_whole_cells)
        self.flat.setChecked(section.flat and not self.view_settings.needs_whole_cells)
        show_number(self.position, section.position)
        reach = interval_along(self.scene.model_box, section.normal)
        share = (section.position - reach.low) / (reach.high - reach.low or 1)
        self.slider.setTracking(is_small(self.scene.mesh))
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(round(_SLIDER_STEPS * min(max(share, 0), 1)))
            self.slider.blockSignals(False)

    def _list_directions(self, normal: Point) -> None:
        items = {name: tr("Normal to {axis}", axis=name) for name in AXES}
        items[_FACING] = tr("Facing me")
        current = next((name for name, axis in AXES.items() if axis == normal), _OBLIQUE)
        if current == _OBLIQUE:
            items[_OBLIQUE] = tr("Oblique")
        fill(self.axis, list(items.items()), current)
