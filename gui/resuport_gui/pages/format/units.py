"""The units to convert to, and the questions that a conversion may need answered."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from resuport import ModelPart, Notice, Selection
from resuport.frontend import UNIT_SYSTEMS, depends_on_plane_model
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.text.wording import MODEL_KINDS
from resuport_gui.widgets.basic import check_box, combo, fill, form, stack

_PLANE_KINDS = ("plane-strain", "plane-stress", "axisymmetric")

_ABOUT_UNITS = (
    "mode-norm",
    "not-metres",
    "plane-or-axisymmetric",
    "temperature-kept",
    "unknown-dimension",
    "unknown-force",
)


def is_about_units(notice: Notice) -> bool:
    """Whether a notice belongs beside these controls."""
    return notice.kind in _ABOUT_UNITS


class UnitsPanel(QWidget):
    """One box to tick. The lists show only once it is ticked."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.wanted = check_box(tr("Convert the units"), self._switch, "--convert-to")
        self.source = combo(tr("Units to convert from"), 12, "--units")
        self.source.setPlaceholderText(tr("Choose the source's units…"))
        self.source.activated.connect(self._choose_source)
        self.target = combo(tr("Units to convert to"), 12, "--convert-to")
        self.target.activated.connect(lambda: self._convert_to(self.target.currentData()))
        tip = tr("Reactions and energies are per thickness, or per radian")
        self.plane = combo(tr("Kind of 2D model"), 12, tip)
        self.plane.setPlaceholderText(tr("Plane or axisymmetric?"))
        self.plane.activated.connect(self._choose_plane)

        self._lists = QWidget()
        self._form = form()
        self._lists.setLayout(self._form)
        self._form.addRow(tr("From units"), self.source)
        self._form.addRow(tr("To units"), self.target)
        self._form.addRow(tr("2D model"), self.plane)
        stack(self, self.wanted, self._lists)

    def refresh(self) -> None:
        """Show the state in the controls."""
        selection = self._state.selection
        self.wanted.setChecked(selection.convert_to is not None)
        self._lists.setVisible(selection.convert_to is not None)
        systems: list[tuple[str | None, str]] = [
            (name, system.title) for name, system in UNIT_SYSTEMS.items()
        ]
        fill(self.target, systems, selection.convert_to)
        entry = self._state.entry
        if entry is not None and entry.units:
            systems.insert(0, (None, tr("{units} (from the file)", units=str(entry.units))))
        fill(self.source, systems, selection.units)
        kinds = [(kind, tr(MODEL_KINDS[kind])) for kind in _PLANE_KINDS]
        stated = [part.kind for part in selection.elements if _is_answer(part)]
        fill(self.plane, kinds, next(iter(stated), None))
        is_asked = any(map(depends_on_plane_model, self._state.outcome.resolved))
        self._form.setRowVisible(self.plane, is_asked or bool(stated))

    def _switch(self, is_on: bool) -> None:
        if not is_on:
            self._convert_to(None)
        elif self._is_in_metres():
            self._convert_to("mm-n")
        else:
            self._convert_to("si")

    def _is_in_metres(self) -> bool:
        entry = self._state.entry
        if self._state.selection.units is not None:
            return self._state.selection.units == "si"
        return entry is not None and entry.units is not None and entry.units.length == "m"

    def _convert_to(self, name: str | None) -> None:
        """One file has one system, so every selection changes."""
        choice = self._state.choice
        self._state.choose(choice.with_each(lambda each: replace(each, convert_to=name)))

    def _choose_source(self) -> None:
        self._state.edit(replace(self._state.selection, units=self.source.currentData()))

    def _choose_plane(self) -> None:
        answer = ModelPart(self.plane.currentData())
        mesh = self._state.selection.mesh

        def answered(selection: Selection) -> Selection:
            if selection.mesh != mesh:
                return selection
            others = [part for part in selection.elements if not _is_answer(part)]
            return replace(selection, elements=[answer, *others])

        self._state.choose(self._state.choice.with_each(answered))


def _is_answer(part: ModelPart) -> bool:
    """Whether a correction says what the whole 2D model is."""
    return part.kind in _PLANE_KINDS and not part.cells and not part.cell_groups
