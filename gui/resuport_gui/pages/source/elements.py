"""The kinds of finite element that were found, and their correction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from resuport import ModelPart
from resuport.frontend import elements_text
from resuport_gui.state.state import State
from resuport_gui.text.language import tr, translated
from resuport_gui.text.wording import MODEL_KINDS, model_part_text
from resuport_gui.widgets.basic import Remark, combo, fill, heading, label, row, small_button


class ElementPanel(QWidget):
    """Lists the kinds of element. Its controls stay hidden until the user wants a correction."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.found = label()
        self.doubt = Remark(alarm=False)
        tip = tr("Set the kind of element of a group. No cell is left out.")
        self.correct = small_button(tr("Correct…"), self._show_controls, tip)
        self.group = combo(tr("Group to correct"))
        self.kind = combo(tr("Kind of element of the group"))
        self.kind.setPlaceholderText(tr("Set it to…"))
        self.kind.activated.connect(self._assign)
        self.corrections = label(quiet=True)
        self.clear = small_button(tr("Clear"), lambda: self._edit([]))
        self._controls = row(self.group, self.kind)
        self._controls.hide()
        self._corrections_line = row(self.corrections, self.clear)

        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(row(heading(tr("Kinds of element"), 1.0), None, self.correct))
        for widget in (self.found, self.doubt, self._controls, self._corrections_line):
            column.addWidget(widget)

    def refresh(self) -> None:
        """Show the kinds of the current selection's results."""
        state = self._state
        by_result = state.outcome.elements
        texts = {name: translated(elements_text(counts)) for name, counts in by_result.items()}
        lines = list(dict.fromkeys(texts.values()))
        if len(lines) > 1:
            lines = [tr("{name}: {text}", name=name, text=text) for name, text in texts.items()]
        self.found.setText("\n".join(lines))

        counts = [count for counts in by_result.values() for count in counts]
        self.doubt.say("")
        if any(count.guessed or count.element.name == "unknown" for count in counts):
            self.doubt.say(tr("The file does not tell the kind of every cell."))

        names = list(state.entry.cell_group_sizes) if state.entry else []
        groups = [("", tr("All cells")), *((name, name) for name in names)]
        current = self.group.currentData()
        fill(self.group, groups, current if current in names else "")
        fill(self.kind, [(key, tr(text)) for key, text in MODEL_KINDS.items()], None)

        parts = state.selection.elements
        self.corrections.setText("\n".join(map(model_part_text, parts)))
        self._corrections_line.setVisible(bool(parts))
        self.setVisible(bool(by_result or parts))

    def _show_controls(self) -> None:
        self._controls.show()
        self.group.setFocus()
        self.correct.hide()

    def _assign(self) -> None:
        groups = tuple(filter(None, [self.group.currentData()]))
        earlier = self._state.selection.elements
        others = [part for part in earlier if part.cells or part.cell_groups != groups]
        self._edit([*others, ModelPart(self.kind.currentData(), groups)])

    def _edit(self, parts: Sequence[ModelPart]) -> None:
        self._state.edit(replace(self._state.selection, elements=parts))
