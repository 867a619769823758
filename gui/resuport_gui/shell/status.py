"""The line under the view, which sums up what will be written."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from resuport import Plan
from resuport.frontend import grouped
from resuport_gui.state.state import State
from resuport_gui.text.language import file_size, sentence, tr, tr_count
from resuport_gui.widgets.basic import Elided, icon_button, named
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import ACCENT, ALARM, QUIET, WARNING


class StatusLine(QWidget):
    """The counts and the size in `line`, and a `button` to the notices or the mistake.

    If the open file has changed on disk, the line says so and the button reloads it.
    """

    notices_wanted = Signal()
    mistake_wanted = Signal()
    reload_wanted = Signal()

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._is_stale = False
        self.line = Elided(lines=3)
        self.button = icon_button("check", tr("Notices"), self._on_button)
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setCursor(Qt.CursorShape.PointingHandCursor)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 2, 6, 4)
        layout.addWidget(self.line, 1)
        layout.addWidget(self.button)
        for signal in (state.changed, state.planned, state.sized):
            signal.connect(self.refresh)

    @property
    def full(self) -> str:
        """The whole text of the line."""
        return self.line.full

    def _on_button(self) -> None:
        if self._is_stale:
            self.reload_wanted.emit()
        elif self._state.outcome.mistake is None:
            self.notices_wanted.emit()
        else:
            self.mistake_wanted.emit()

    def refresh(self) -> None:
        """Check whether the open files have changed, and show the state."""
        state = self._state
        self._is_stale = state.source is not None and state.source.is_stale
        self.button.setEnabled(state.up_to_date or self._is_stale)
        if self._is_stale:
            self.line.set_text(tr("The file has changed since it was opened."))
            self.button.setIcon(icon("reload", WARNING))
            self._name_button(tr("Reload"), tr("Reload, keeping the choices"))
        elif not state.up_to_date:
            self.line.set_text(tr("Checking the choices…"))
        elif state.outcome.mistake is not None:
            self.line.set_text(sentence(state.outcome.mistake))
            self.button.setIcon(icon("alert-circle", ALARM))
            self._name_button(tr("Correct it"), tr("Go to the mistake"))
        elif state.plan is not None:
            self.line.set_text(_contents(state.plan, state.size))
            self._show_notices(state.plan)

    def _show_notices(self, plan: Plan) -> None:
        if any(notice.loss for notice in plan.notices):
            self.button.setIcon(icon("alert", WARNING))
        elif plan.notices:
            self.button.setIcon(icon("information-outline", ACCENT))
        else:
            self.button.setIcon(icon("check", QUIET))
        count = tr_count(len(grouped(plan.notices)), "{count:,} notice", "{count:,} notices")
        self._name_button(count, tr("See what is lost, changed or guessed"))

    def _name_button(self, text: str, tip: str) -> None:
        self.button.setText(text)
        named(self.button, text, tip)


def _contents(plan: Plan, size: int | None) -> str:
    fields = set()
    steps = set()
    for block in plan.blocks:
        fields |= {(block.result.name, field.name) for field in block.result.fields}
        steps |= {(block.result.name, step) for step in block.result.steps}
    parts = [
        _cells(plan),
        tr_count(len(fields), "{count:,} field", "{count:,} fields"),
        tr_count(len(steps), "{count:,} step", "{count:,} steps"),
    ]
    if size is None:
        parts.append("…")
    else:
        parts.append(tr("about {size}", size=file_size(size)))
    return " · ".join(parts)


def _cells(plan: Plan) -> str:
    written = [each for each in plan.meshes if each.written]
    if not written:
        return tr("no mesh")
    if plan.blocks and all(block.selection.is_sampled for block in plan.blocks):
        count = sum(each.mesh.node_count for each in written)
        return tr_count(count, "{count:,} node", "{count:,} nodes")
    if len(written) > 1:
        total = sum(each.mesh.cell_count for each in written)
        return tr("{cells:,} cells in {meshes} meshes", cells=total, meshes=len(written))
    return tr_count(
        written[0].source.cell_count,
        "{kept:,} of {count:,} cell",
        "{kept:,} of {count:,} cells",
        kept=written[0].mesh.cell_count,
    )
