"""Source: the file, its mesh and result, and the kind of analysis."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QWidget,
)

from resuport import Selection
from resuport.frontend import MeshEntry, one_line
from resuport_gui.pages.page import Page
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import how_many, later, number, tr
from resuport_gui.text.wording import ANALYSES
from resuport_gui.widgets.basic import (
    Remark,
    RoomyRows,
    button,
    combo,
    fill,
    label,
    named,
    row,
    tooltip,
)
from resuport_gui.widgets.notice_list import NoticeList


class SourcePage(Page):
    name, title, by_field = "source", later("Source"), False
    guidance = later(
        "Open a MED result, a universal file, a .mail mesh or a recipe. You can also drop files here."
    )

    open_wanted = Signal()
    add_wanted = Signal()
    sample_wanted = Signal()
    recent_wanted = Signal(object)

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.open = button(tr("Open…"), self.open_wanted.emit)
        self.add = button(
            tr("Add a file…"),
            self.add_wanted.emit,
            tr("When the mesh and the results are in different files"),
        )
        self.sample = button(tr("Try the sample"), self.sample_wanted.emit)
        self.file, self.counts, self.guess = label(), label(), Remark(alarm=False)
        self.file.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.mesh, self.result = (
            combo(tr("Mesh"), tip="MAILLAGE"),
            combo(tr("Result"), tip="RESULTAT, CHAM_GD"),
        )
        self.analysis = combo(
            tr("Kind of analysis"),
            tip=tr("It says whether a step's value is a time or a frequency"),
        )
        self.mesh.activated.connect(self._choose_mesh)
        self.result.activated.connect(self._choose_result)
        self.analysis.activated.connect(
            lambda: state.edit(
                replace(state.selection, analysis=self.analysis.currentData(), steps=None)
            )
        )
        self.several = Remark(alarm=False)
        self.notices = NoticeList(state, focus)
        self.recent, self._recent_title = (
            named(QListWidget(), tr("Recent files")),
            label(tr("Recent files")),
        )
        self.recent.setItemDelegate(RoomyRows(self.recent))
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(
            lambda item: self.recent_wanted.emit(item.data(Qt.ItemDataRole.UserRole))
        )

        # A form layout would clip the paragraphs between its rows.
        self._details, self._captions = QWidget(), dict[QWidget, QLabel]()
        grid = QGridLayout(self._details)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        for line, text, control in (
            (0, tr("Mesh"), self.mesh),
            (3, tr("Result"), self.result),
            (4, tr("Analysis"), self.analysis),
        ):
            self._captions[control] = QLabel(text)
            grid.addWidget(self._captions[control], line, 0)
            grid.addWidget(control, line, 1)
        for line, paragraph in ((1, self.several), (2, self.counts), (5, self.guess)):
            grid.addWidget(paragraph, line, 0, 1, 2)
        for widget in (
            row(self.open, self.add, self.sample, None),
            self.file,
            self._details,
            self.remark_for("mesh", "result"),
        ):
            self.column.addWidget(widget)
        for box in (self.notices, self.recent):
            box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.column.addWidget(self.notices, 20)
        self.column.addSpacing(8)
        self.column.addWidget(self._recent_title)
        self.column.addWidget(self.recent, 20)
        self.column.addStretch(1)
        state.reading.connect(self.refresh)

    def _show_row(self, widget: QWidget, shown: bool) -> None:
        widget.setVisible(shown)
        self._captions.get(widget, widget).setVisible(shown)

    def _choose_mesh(self) -> None:
        """Names of groups and fields do not carry over to another mesh."""
        if self.state.entry and (
            self.mesh.currentData() != self.state.entry.name or self.state.outcome.mesh is None
        ):
            same = self.mesh.currentData() == self.state.entry.name
            selection = replace(self.state.selection, result=None) if same else Selection()
            self.state.edit(replace(selection, mesh=self.mesh.currentData()))

    def _choose_result(self) -> None:
        name, selection = self.result.currentData(), self.state.selection
        if self.state.outcome.mesh is None:
            self.state.edit(replace(self.state.selection, result=name))
        elif name != selection.result:
            self.state.edit(
                replace(
                    self.state.selection,
                    result=name,
                    analysis=None,
                    fields=None,
                    components=(),
                    steps=None,
                    complex_pairs=(),
                    part=None,
                    sub_point=None,
                )
            )

    def refresh(self) -> None:
        state, study, entry = self.state, self.state.study, self.state.entry
        self._show_recent()
        self._details.setVisible(study is not None)
        self.add.setVisible(study is not None)
        notices = [*study.notices, *entry.notices] if study and entry else []
        self.notices.show_notices(notices)
        self.notices.setVisible(bool(notices))
        if state.being_read:
            self.file.setText(tr("Reading {}…", state.being_read[0].name))
        else:
            self.file.setText(
                f"{', '.join(path.name for path in study.paths)}\n{study.description}"
                if study
                else ""
            )
        if study is None or entry is None:
            return
        lost = state.up_to_date and state.outcome.mesh is None
        fill(self.mesh, [(each.name, each.name) for each in study.meshes], entry.name)
        self._show_row(self.several, len(study.meshes) > 1)
        self.several.setText(
            tr("There are {} meshes. Check that this is the one you want.", len(study.meshes))
        )
        self.counts.setText(_summary(entry))
        results = study.results_on(entry.name)
        titles = [
            (
                each.name,
                f"{each.name}  ({_contents(len(each.fields), 0 if each.lone else len(each.steps))})",
            )
            for each in results
        ]
        everything = [(None, tr("All {} results", len(results)))] if len(results) > 1 else []
        only = len(results) == 1 and not lost
        fill(
            self.result,
            everything + titles if not only else [(state.selection.result, titles[0][1])],
            state.selection.result,
        )
        self._show_row(self.result, bool(results) or lost)
        if lost and not results:
            fill(self.result, [(None, tr("None"))], state.selection.result)

        series = [
            each
            for each in results
            if not each.lone and each.name in {result.name for result in state.results}
        ]
        found = ", ".join(
            dict.fromkeys(
                tr(ANALYSES.get(each.analysis or "", later("Unknown"))) for each in series
            )
        )
        guessed = any(each.guessed for each in series)
        usual = tr("{} (a guess)", found) if guessed else tr("{} (from the file)", found)
        fill(
            self.analysis,
            [(None, usual), *((key, tr(text)) for key, text in ANALYSES.items())],
            state.selection.analysis,
        )
        self._show_row(self.analysis, bool(series))
        self._show_row(self.guess, guessed and not state.selection.analysis)
        self.guess.setText(
            tr("The file does not say. If the guess is wrong, choose the right kind.")
        )

    def _show_recent(self) -> None:
        recent = self.state.settings.recent
        self.recent.clear()
        for paths in recent:
            item = QListWidgetItem(
                one_line(f"{' + '.join(path.name for path in paths)}   —   {paths[0].parent}"),
                self.recent,
            )
            item.setData(Qt.ItemDataRole.UserRole, [str(path) for path in paths])
            item.setToolTip(tooltip(str(paths[0])))
        for widget in (self.recent, self._recent_title):
            widget.setVisible(bool(recent))


def _contents(fields: int, steps: int) -> str:
    return ", ".join(
        [
            how_many(fields, "{} field", "{} fields"),
            *[how_many(steps, "{} step", "{} steps")] * bool(steps),
        ]
    )


def _summary(entry: MeshEntry) -> str:
    if entry.placeholder:
        return tr("This file has no mesh. Add the file that holds it.")
    groups = len(entry.cell_group_sizes) + len(entry.node_group_sizes)
    counts = [
        how_many(entry.node_count, "{} node", "{} nodes"),
        how_many(sum(entry.cell_counts.values()), "{} cell", "{} cells"),
        how_many(groups, "{} group", "{} groups"),
    ]
    types = ", ".join(f"{number(count)} {name}" for name, count in entry.cell_counts.items())
    units = tr("Units: {}. They are never converted.", entry.units) if entry.units else ""
    return "\n".join(filter(None, [", ".join(counts), types, units]))
