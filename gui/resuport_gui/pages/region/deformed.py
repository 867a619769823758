"""The deformed mesh: its scale, and the one step that moves it."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from resuport import Result, Step, Steps, UsageError
from resuport.frontend import displacements_of, real_number
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.text.wording import step_title
from resuport_gui.widgets.basic import (
    Remark,
    check_box,
    combo,
    fill,
    form,
    line_edit,
    show_text,
    stack,
)

NOTICE_KINDS = ("inverted-cells", "moved-middles", "unmoved-nodes")


class DeformedMeshPanel(QWidget):
    """One box to tick. The scale and the step show only once it is ticked."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self._state = state
        self._focus = focus
        self._steps: list[tuple[Result, Step]] = []
        self.wanted = check_box(tr("Write the deformed mesh"), self._switch, "DEFORME, --deform")
        tip = tr("What the displacement is multiplied by")
        self.scale = line_edit(tr("Scale of the deformed mesh"), "1", tip)
        self.scale.textEdited.connect(self._type_scale)
        self.not_a_number = Remark()
        tip = tr("Only this step is exported")
        self.step = combo(tr("Step of the deformed mesh"), 12, tip)
        self.step.setPlaceholderText(tr("Choose one step…"))
        self.step.activated.connect(lambda rank: self._take_step(*self._steps[rank]))

        self._details = QWidget()
        self._form = form()
        self._details.setLayout(self._form)
        self._form.addRow(tr("Scale"), self.scale)
        self._form.addRow(tr("Step"), self.step)
        stack(self, self.wanted, self._details, self.not_a_number)

    def refresh(self) -> None:
        """Show the state in the controls."""
        scale = self._state.selection.deform
        results = self._results_that_move()
        self.setVisible(bool(results) or scale is not None)
        self.wanted.setChecked(scale is not None)
        self._details.setVisible(scale is not None)
        if scale is None:
            self.not_a_number.say("")
            return
        is_being_typed = self.scale.hasFocus() and _typed(self.scale.text()) is None
        agrees = is_being_typed or _typed(self.scale.text()) == scale
        show_text(self.scale, f"{scale:.15g}", agrees=agrees)
        if not is_being_typed:
            self.not_a_number.say("")
        self._show_steps(results)

    def _results_that_move(self) -> list[Result]:
        mesh = self._state.outcome.mesh
        if mesh is None or mesh.placeholder:
            return []
        return [each for each in self._state.results if displacements_of(each, mesh)]

    def _show_steps(self, results: list[Result]) -> None:
        self._steps = [(result, step) for result in results for step in result.steps]
        items = []
        for rank, (result, step) in enumerate(self._steps):
            title = step_title(result, step)
            if len(results) > 1:
                title = tr("{name}: {text}", name=result.name, text=title)
            items.append((rank, title))
        used = [each.deformation for each in self._state.outcome.resolved if each.deformation]
        keys = [(result.name, step) for result, step in self._steps]
        ranks = [keys.index(key) for each in used if (key := (each.result.name, each.step)) in keys]
        fill(self.step, items, next(iter(ranks), None))
        self._form.setRowVisible(self.step, len(items) > 1 and not self._state.selection.combine)

    def _switch(self, is_on: bool) -> None:
        self._state.edit(replace(self._state.selection, deform=1.0 if is_on else None))

    def _type_scale(self, text: str) -> None:
        scale = _typed(text)
        if scale is None:
            self.not_a_number.say(tr("The scale must be a number."))
            return
        self._state.edit(replace(self._state.selection, deform=scale), self.scale)

    def _take_step(self, result: Result, step: Step) -> None:
        """Export this step alone, and show it."""
        number = str(step.order)
        if step.iteration is not None:
            number += f":{step.iteration}"
        selection = replace(self._state.selection, steps=Steps("order", [number]))
        if len(self._state.results) > 1:
            held = {field.name for field in result.fields}
            fields = selection.fields and [name for name in selection.fields if name in held]
            selection = replace(selection, result=result.name, fields=fields)
        self._state.edit(selection)
        self._focus.show_step(result.name, result.steps.index(step))


def _typed(text: str) -> float | None:
    try:
        return real_number(text, "deform")
    except UsageError:
        return None
