"""The controls of the colour scale. The palette button shows them."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QLabel

from resuport_gui.preview.bars.bar import Bar, number_edit, show_number, tool, typed_number
from resuport_gui.preview.scene.colours import GRADIENTS, ColourScale
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import ColourRange
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import combo, fill


class ScaleBar(Bar):
    """Sets the range of the colours (this step, all steps, or typed limits) and the colour map."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self._is_wanted = False
        self.steps = combo(tr("Range of the colours"), 9, tr("Range of the colours"))
        self.steps.activated.connect(self._choose_steps)
        tip = tr("Leave empty for an automatic limit")
        self.low = number_edit(tr("Lower limit of the colour scale"), tip)
        self.high = number_edit(tr("Upper limit of the colour scale"), tip)
        for edit in (self.low, self.high):
            edit.textEdited.connect(self._take_ends)
        text = tr("Fit the colour scale to the visible cells")
        self.fit_to_visible = tool("eye-check-outline", text, self._fit_to_visible)
        self.colour_map = combo(tr("Colour map"), 10, tr("Colour map"))
        self.colour_map.activated.connect(self._choose_map)
        for widget in (self.steps, self.low, QLabel("–"), self.high, self.fit_to_visible):
            self.row.addWidget(widget)
        self.row.addWidget(self.colour_map, 1)

    def set_wanted(self, wanted: bool) -> None:
        """Show or hide the row."""
        self._is_wanted = wanted
        self.refresh()

    def show_scale(self, scale: ColourScale | None) -> None:
        """Show the automatic limits as grey text in the empty boxes."""
        ticks = [""]
        if scale is not None:
            ticks = scale.ticks()
        self.low.setPlaceholderText(ticks[0])
        self.high.setPlaceholderText(ticks[-1])

    def _set_range(self, colour_range: ColourRange) -> None:
        self.focus.change(replace(self.view_settings, colour_range=colour_range))

    def _choose_steps(self) -> None:
        self._set_range(ColourRange(over_all_steps=self.steps.currentData()))

    def _take_ends(self) -> None:
        low = typed_number(self.low)
        high = typed_number(self.high)
        self._set_range(replace(self.view_settings.colour_range, low=low, high=high))

    def _fit_to_visible(self) -> None:
        scene = self.scene
        if scene is None or scene.colouring is None:
            return
        among = scene.visible_cells & scene.solid_cells
        if scene.colouring.scalars.on_nodes:
            among = scene.mesh.nodes_of(among)
        if scene.colouring.among is not None:
            among &= scene.colouring.among
        found = scene.colouring.scalars.extremes(among)
        if found is not None:
            self._set_range(ColourRange(found.low.value, found.high.value))

    def _choose_map(self) -> None:
        self.focus.change(replace(self.view_settings, colour_map=self.colour_map.currentData()))

    def refresh(self) -> None:
        """Show the state in the controls."""
        settings = self.view_settings
        self.setVisible(self._is_wanted and self.scene is not None and bool(self.scene.colouring))
        steps = [(False, tr("This step")), (True, tr("All steps"))]
        fill(self.steps, steps, settings.colour_range.over_all_steps)
        show_number(self.low, settings.colour_range.low)
        show_number(self.high, settings.colour_range.high)
        maps = [(name, tr(gradient.title)) for name, gradient in GRADIENTS.items()]
        fill(self.colour_map, maps, settings.colour_map)
