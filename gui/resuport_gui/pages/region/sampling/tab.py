"""The choice between a path, a wall, a total and another mesh, with the controls of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QButtonGroup, QSizePolicy, QVBoxLayout, QWidget

from resuport.frontend import FieldRow, receiver_for
from resuport.frontend.samples import SampleKind, sample_kind, sampled_rows, without_sampling
from resuport_gui.pages.region.sampling.editors import PathEditor, TargetEditor, TotalEditor
from resuport_gui.pages.region.sampling.report import ReportPanel
from resuport_gui.preview.bars.bar import switch
from resuport_gui.state.focus import Focus
from resuport_gui.state.program_defaults import for_receiver
from resuport_gui.state.sampling import set_sampling, with_earlier_fields
from resuport_gui.state.state import State
from resuport_gui.text.language import tr, translatable
from resuport_gui.widgets.basic import Remark, button, label, row
from resuport_gui.widgets.guard import guarded

SAMPLING_NOTICES = (
    *("outside", "just-outside", "on-interface", "partial-cell", "partial-wall", "partial-total"),
    *("per-radian", "per-thickness", "per-thickness-or-radian"),
)
"""The kinds of notice that tell how to read the numbers of this tab."""


@dataclass(frozen=True)
class _Kind:
    """The button of a kind of sampling, what it does, and what to say if no field suits it."""

    icon_name: str
    title: str
    purpose: str
    no_field: str = ""


_NO_NODAL_FIELD = translatable("This source has no field that can be interpolated.")
_KINDS: dict[SampleKind | None, _Kind] = {
    None: _Kind(
        "cube-outline",
        translatable("Own mesh"),
        translatable(
            "The values are written on the model's own mesh. They can instead be taken along a "
            "path, linearised through a wall, added up over a support, or carried to another mesh."
        ),
    ),
    "path": _Kind(
        "vector-line",
        translatable("Path"),
        translatable("Values along a straight line. Click its ends in the view, or type them."),
        _NO_NODAL_FIELD,
    ),
    "wall": _Kind(
        "arrow-expand-horizontal",
        translatable("Wall"),
        translatable(
            "Membrane and bending stress through a wall. Click it in the view, or type both ends."
        ),
        translatable(
            "This source has no stress tensor to linearise. If its stress is complex, first choose "
            "the real or the imaginary part on the Fields page."
        ),
    ),
    "total": _Kind(
        "sigma",
        translatable("Total"),
        translatable("The total force and moment on a support, or on any part."),
        translatable(
            "This source has no reactions or nodal forces to add up. The solver computes them as "
            "REAC_NODA and FORC_NODA."
        ),
    ),
    "onto": _Kind(
        "grid",
        translatable("Other mesh"),
        translatable("Values at the nodes of another mesh, such as a submodel. Choose its file."),
        _NO_NODAL_FIELD,
    ),
}


class SamplingTab(QWidget):
    """`kinds` has a button for each kind. Only the controls of the chosen kind are shown."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self._state = state
        self._focus = focus
        self._wanted: SampleKind | None = None
        """A kind that was chosen, and that the selection does not have yet."""
        self._lacks_fields = False
        self._current = state.choice.current
        self._make_kinds()
        self.purpose = Remark(alarm=False)
        self.path = PathEditor(state, focus)
        self.total = TotalEditor(state)
        self.target = TargetEditor(state)
        self.report = ReportPanel(state, focus)
        self.to_table = button(tr("Write a CSV table instead"), self._use_table)
        self._one_mesh = row(label(tr("This format holds one mesh only.")), self.to_table)
        column = QVBoxLayout(self)
        column.setSpacing(4)
        column.setContentsMargins(8, 4, 8, 4)
        for widget in (row(*self.kinds.values()), self.purpose, self.path, self.total, self.target):
            column.addWidget(widget)
        column.addWidget(self.report, 1)
        column.addStretch(0)
        column.addWidget(self._one_mesh)
        state.source_changed.connect(self._forget_wanted)
        focus.changed.connect(self.refresh)

    def _make_kinds(self) -> None:
        self.kinds = {}
        exclusive = QButtonGroup(self)
        for kind, texts in _KINDS.items():
            choose = partial(self._choose, kind)
            each = switch(texts.icon_name, tr(texts.title), choose, tr(texts.purpose))
            each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            each.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            exclusive.addButton(each)
            self.kinds[kind] = each

    @property
    def _kind(self) -> SampleKind | None:
        return sample_kind(self._state.selection) or self._wanted

    def _forget_wanted(self) -> None:
        self._wanted = None
        self._lacks_fields = False

    def _choose(self, kind: SampleKind | None, _: bool) -> None:
        state = self._state
        if state.study is None or kind == self._kind:
            return
        selection = state.selection
        rows = []
        if kind is not None:
            rows = sampled_rows(state.study, with_earlier_fields(state, selection), kind)
        lacks_fields = kind is not None and not rows
        if selection.path is not None and kind in ("path", "wall") and rows:
            set_sampling(state, replace(selection, linearise=kind == "wall"))
        elif kind == "total" and rows:
            self.total.start()
        else:
            set_sampling(state, without_sampling(selection))
        self._wanted = kind
        self._lacks_fields = lacks_fields
        settings = self._focus.view_settings
        self._focus.change(replace(settings, tool="rotate", along_normal=kind == "wall"))
        self._show_one_of(rows)
        self.refresh()

    def _show_one_of(self, rows: Sequence[FieldRow]) -> None:
        """Colour the model by one of these fields: the one in focus, or else one of its result."""
        settings = self._focus.view_settings
        of_result = [each for each in rows if each.key.result == settings.result]
        in_focus = [each for each in of_result if each.key.name == settings.field_name]
        for first in [*in_focus, *of_result, *rows][:1]:
            self._focus.show_field(first.key.result, first.key.name, settings.quantity)

    def refresh(self) -> None:
        """Show the state in the controls, and tell the view what a click does."""
        if not self.isVisible():
            return
        is_set = sample_kind(self._state.selection) is not None
        if is_set or self._current != self._state.choice.current:
            self._current = self._state.choice.current
            self._forget_wanted()
        kind = self._kind
        self.kinds[kind].setChecked(True)
        self.purpose.say("" if is_set else tr(_KINDS[kind].purpose))
        if self._lacks_fields:
            self.purpose.say(tr(_KINDS[kind].no_field))
            kind = None
        editors = {"path": self.path, "wall": self.path, "total": self.total, "onto": self.target}
        for editor in (self.path, self.total, self.target):
            is_shown = kind is not None and editor is editors[kind]
            editor.setVisible(is_shown)
            if is_shown:
                editor.refresh()
        self.report.refresh()
        if self._state.up_to_date:
            self._one_mesh.setVisible(self._has_too_many_meshes())
        self._tell_view(kind)

    def _has_too_many_meshes(self) -> bool:
        state = self._state
        cuts = {each.sampled_cut or each.cut for own in state.outcomes for each in own.resolved}
        is_refused = state.plan is None and state.faulty_selection is None
        is_sampled = any(each.common.is_sampled for each in state.choice.selections)
        return is_refused and is_sampled and len(cuts) > 1 and state.choice.holds_one_mesh

    def _use_table(self) -> None:
        state = self._state
        state.choose(for_receiver(state.source, state.choice, receiver_for("spreadsheet")))

    def _tell_view(self, kind: SampleKind | None) -> None:
        settings = self._focus.view_settings
        if kind != settings.sampling:
            self._focus.change(replace(settings, sampling=kind, path_start=None))

    @guarded
    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    @guarded
    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._tell_view(None)
