"""The bottom row: the step that is shown, and the deformed shape."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from resuport_gui.preview.bars.bar import Bar, number_edit, show_number, switch, typed_number
from resuport_gui.preview.scene.request import FieldAtStep, field_to_show
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import number, tr
from resuport_gui.text.wording import step_title
from resuport_gui.widgets.basic import Elided, named, tooltip
from resuport_gui.widgets.icons import icon

_VIBRATING = ("modal", "buckling", "frequency")


class StepBar(Bar):
    """Chooses the step and the deformed shape. The Export page offers only the written steps."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.play = switch("play", tr("Play through the steps"), lambda _: None)
        self.play.toggled.connect(self._show_playing)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), tr("Step shown"))
        self.slider.valueChanged.connect(self._go_to)
        self._title = Elided(quiet=True)
        tip = tr("Show the envelope over the chosen steps, or one step")
        self.envelope = switch("chart-bell-curve", tr("Envelope"), self._show_envelope, tip)
        self.deformed = switch("wave", tr("Deformed"), self._deform)
        for button in (self.envelope, self.deformed):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        tip = tr("Leave empty for an automatic scale")
        self.scale = number_edit(tr("Scale of the deformed shape"), tip, "auto ×8.8e+08")
        self.scale.textEdited.connect(self._rescale)
        self.vibrate = switch("sine-wave", tr("Animate the deformed shape"), self._vibrate)
        self.row.addWidget(self.play)
        self.row.addWidget(self.slider, 2)
        self.row.addWidget(self._title, 1)
        for widget in (self.envelope, self.deformed, self.scale, self.vibrate):
            self.row.addWidget(widget)

    def advance(self) -> None:
        """Show the next step. After the last step, show the first."""
        self._go_to((self.slider.value() + 1) % (self.slider.maximum() + 1))

    def _go_to(self, rank: int) -> None:
        field_step = field_to_show(self.state, self.focus)
        if field_step is None or rank >= len(field_step.steps):
            return
        steps = field_step.result.steps
        if field_step.block is None:
            self.focus.show_step(field_step.result.name, rank)
        elif field_step.steps[rank] in steps:
            self.focus.show_step(field_step.result.name, steps.index(field_step.steps[rank]))

    def _show_playing(self, playing: bool) -> None:
        if playing:
            self.play.setIcon(icon("pause"))
        else:
            self.play.setIcon(icon("play"))

    def _show_envelope(self, shown: bool) -> None:
        self.play.setChecked(False)
        self.focus.change(replace(self.view_settings, enveloped=shown))

    def _deform(self, deformed: bool) -> None:
        self.focus.change(replace(self.view_settings, deformed=deformed))

    def _vibrate(self, vibrating: bool) -> None:
        if vibrating:
            self._deform(True)

    def _rescale(self) -> None:
        self.focus.change(replace(self.view_settings, scale=typed_number(self.scale)))

    def refresh(self) -> None:
        """Show the state in the controls."""
        field_step = field_to_show(self.state, self.focus)
        is_shown = field_step is not None and (
            self.view_settings.by_field or self.view_settings.deformed
        )
        self.setVisible(is_shown)
        if field_step is None or not is_shown:
            self.play.setChecked(False)
            self.vibrate.setChecked(False)
            return
        self._show_step(field_step)
        self._show_shape(field_step)

    def _show_step(self, field_step: FieldAtStep) -> None:
        count = len(field_step.steps)
        rank = self.view_settings.step
        if field_step.block is not None:
            rank = field_step.steps.index(field_step.step)
        self.slider.blockSignals(True)
        self.slider.setRange(0, count - 1)
        self.slider.setValue(rank)
        self.slider.blockSignals(False)
        self.play.setVisible(count > 1)
        self.slider.setVisible(count > 1)
        has_envelope = self.state.selection.envelope is not None and not field_step.result.lone
        self.envelope.setVisible(has_envelope and field_step.block is None)
        self.envelope.setChecked(self.view_settings.enveloped)
        if not self.view_settings.by_field:
            self._title.set_text(step_title(field_step.result, field_step.step))
        elif count == 1 or (has_envelope and self.view_settings.enveloped):
            self._title.set_text("")
        else:
            self._title.set_text(f"{number(rank + 1)} / {number(count)}")

    def _show_shape(self, field_step: FieldAtStep) -> None:
        scene = self.scene
        can_deform = scene is not None and scene.can_deform
        is_deformed = can_deform and self.view_settings.deformed
        self.deformed.setEnabled(can_deform)
        self.deformed.setChecked(is_deformed)
        if scene is not None and scene.deformation is not None and scene.deformation.is_written:
            self.deformed.setChecked(True)
            self.deformed.setToolTip(tooltip(tr("The mesh is drawn as it is written")))
        elif can_deform:
            self.deformed.setToolTip(tooltip(tr("Draw the deformed shape")))
        elif self.state.selection.is_sampled or self.view_settings.sampling is not None:
            tip = tr("Paths, totals and other meshes lie on the undeformed model")
            self.deformed.setToolTip(tooltip(tip))
        else:
            self.deformed.setToolTip(tooltip(tr("There is no displacement for the values shown")))
        self.scale.setVisible(is_deformed)
        show_number(self.scale, self.view_settings.scale)
        if scene is not None and scene.deformation is not None and self.view_settings.scale is None:
            self.scale.setPlaceholderText(tr("auto ×{scale}", scale=f"{scene.deformation.scale:g}"))
        result = field_step.result
        can_vibrate = can_deform and (result.analysis in _VIBRATING or len(result.steps) == 1)
        self.vibrate.setVisible(can_vibrate)
        self.vibrate.setChecked(self.vibrate.isChecked() and can_vibrate and is_deformed)
