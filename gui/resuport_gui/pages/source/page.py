"""Source: the file, its mesh and results, their kinds of analysis and of element, and units."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from resuport import Result, Selection, Study
from resuport.frontend import UNIT_SYSTEMS, MeshEntry
from resuport_gui.pages.page import Page
from resuport_gui.pages.source.analyses import CAPTION_WIDTH, AnalysisTable
from resuport_gui.pages.source.commands import CommandFilePanel
from resuport_gui.pages.source.complex_results import ComplexResultsControl
from resuport_gui.pages.source.elements import ElementPanel
from resuport_gui.state.focus import Focus
from resuport_gui.state.source import Source
from resuport_gui.state.state import State
from resuport_gui.text.language import number, tr, tr_count, translatable, translated
from resuport_gui.widgets.basic import Elided, Remark, button, combo, fill, label, row
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.notice_list import NoticeList
from resuport_gui.widgets.reading import ReadingLine


class SourcePage(Page):
    """The first page: what the open files hold, and which mesh and result to export."""

    name = "source"
    title = translatable("Source")
    guidance = translatable("Check what the file holds, or drop another one here.")
    by_field = False

    open_wanted = Signal()
    add_wanted = Signal()

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.file = Elided()
        self.description = label(quiet=True)
        self.open = button(tr("Open…"), self.open_wanted.emit)
        self.open.setIcon(icon("folder-open-outline"))
        tip = tr("The mesh, if it is in another file; or the study's .comm file")
        self.add = button(tr("Add a file…"), self.add_wanted.emit, tip)
        self.add.setIcon(icon("file-plus-outline"))
        self.mesh = combo(tr("Mesh"), tip="MAILLAGE")
        self.mesh.activated.connect(self._choose_mesh)
        self.several = Remark(alarm=False)
        self.counts = label(quiet=True)
        self.result = combo(tr("Result"), tip="RESULTAT, CHAM_GD")
        self.result.activated.connect(self._choose_result)
        self.units = combo(
            tr("Units"), tip=tr("The units that the source is in. This choice converts no value.")
        )
        self.units.activated.connect(self._choose_units)
        self.complex_results = ComplexResultsControl(state)
        self.analyses = AnalysisTable(state)
        self.elements = ElementPanel(state)
        self.commands = CommandFilePanel(state)
        self.commands.starts.activated.connect(self._update)
        self.notices = NoticeList(state, focus)
        self.notices.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self._captions: dict[QWidget, QLabel] = {}

        self.column.addWidget(self._file_card())
        self.column.addWidget(ReadingLine(state))
        self.column.addSpacing(4)
        self.column.addLayout(self._details())
        self.column.addWidget(self.complex_results)
        subjects = ("mesh", "result", "analysis", "units", "complex_results")
        self.column.addWidget(self.remark_for(*subjects))
        self.column.addWidget(self.commands)
        self.column.addWidget(self.analyses)
        self.column.addWidget(self.elements)
        self.column.addWidget(self.remark_for("elements"))
        self.column.addWidget(self.notices, 100)
        self.column.addStretch(1)

    def refresh(self) -> None:
        """Show the open source."""
        source = self.state.source
        entry = self.state.entry
        if source is None or entry is None:
            return
        study = source.study
        self.file.set_text(", ".join(path.name for path in source.paths))
        self.description.setText(translated(study.description))
        self._show_mesh(study, entry)
        self._show_units(entry)
        self._show_results(source, study.results_on(entry.name))
        self.complex_results.refresh(study.results_on(entry.name))
        self.analyses.refresh(source)
        self.elements.refresh()
        self.commands.refresh()
        notices = [*self.commands.notices, *study.notices, *entry.notices]
        self.notices.show_notices(notices)
        self.notices.setVisible(bool(notices))

    def _file_card(self) -> QWidget:
        font = self.file.font()
        font.setBold(True)
        self.file.setFont(font)
        self.file.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        card = QWidget()
        card.setBackgroundRole(self.palette().ColorRole.Base)
        card.setAutoFillBackground(True)
        column = QVBoxLayout(card)
        column.setSpacing(2)
        column.addWidget(self.file)
        column.addWidget(self.description)
        column.addSpacing(6)
        column.addWidget(row(self.open, self.add, None))
        return card

    def _details(self) -> QGridLayout:
        # A form layout would clip the paragraphs between its rows.
        grid = QGridLayout()
        grid.setColumnMinimumWidth(0, CAPTION_WIDTH)
        grid.setColumnStretch(1, 1)
        self._add_control(grid, self.mesh)
        grid.addWidget(self.several, grid.rowCount(), 1)
        grid.addWidget(self.counts, grid.rowCount(), 1)
        self._add_control(grid, self.units)
        self._add_control(grid, self.result)
        return grid

    def _add_control(self, grid: QGridLayout, control: QWidget) -> None:
        line = grid.rowCount()
        self._captions[control] = QLabel(control.accessibleName())
        grid.addWidget(self._captions[control], line, 0)
        grid.addWidget(control, line, 1)

    def _show_control(self, control: QWidget, shown: bool) -> None:
        control.setVisible(shown)
        self._captions[control].setVisible(shown)

    def _has_unknown_names(self) -> bool:
        """Whether the selection names a mesh or a result that this source lacks."""
        remark = self.place_of(self.state.outcome.mistake)
        return self.state.up_to_date and remark is not None and self.state.outcome.mesh is None

    def _choose_mesh(self) -> None:
        name = self.mesh.currentData()
        if self.state.entry is not None and name != self.state.entry.name:
            # Names of groups and fields do not carry over to another mesh.
            self.state.edit(Selection(mesh=name))
        elif self._has_unknown_names():
            self.state.edit(replace(self.state.selection, mesh=name, result=None))

    def _choose_result(self) -> None:
        name = self.result.currentData()
        selection = self.state.selection
        if self._has_unknown_names():
            self.state.edit(replace(selection, result=name))
        elif name != selection.result:
            self.state.edit(_on_result(selection, name))

    def _show_mesh(self, study: Study, entry: MeshEntry) -> None:
        # A recipe may name the mesh of one file among several equal ones, such as MAIL_2.
        names = dict.fromkeys(each.name for each in (*study.meshes, entry))
        fill(self.mesh, [(name, name) for name in names], entry.name)
        self.several.say("")
        if len(study.meshes) > 1:
            count = len(study.meshes)
            self.several.say(
                tr("There are {count} meshes. Check that this is the one you want.", count=count)
            )
        self.counts.setText(_mesh_contents(entry))

    def _choose_units(self) -> None:
        self.state.edit(replace(self.state.selection, units=self.units.currentData()))

    def _show_units(self, entry: MeshEntry) -> None:
        own = tr("Not stated")
        if entry.units:
            own = tr("{units} (from the file)", units=str(entry.units))
        systems = [(name, system.title) for name, system in UNIT_SYSTEMS.items()]
        fill(self.units, [(None, own), *systems], self.state.selection.units)

    def _show_results(self, source: Source, results: tuple[Result, ...]) -> None:
        chosen = self.state.selection.result
        unknown = self._has_unknown_names()
        items: list[tuple[object, str]] = []
        if len(results) > 1:
            items.append((None, tr("All results ({count:,})", count=len(results))))
        items += [(result.name, _result_title(source, result)) for result in results]
        if len(results) == 1 and not unknown:
            items = [(chosen, _result_title(source, results[0]))]
        if not results:
            items = [(None, tr("None"))]
        if chosen is not None and not unknown and len(self.state.results) == 1 < len(results):
            # A recipe may spell the name in another case.
            chosen = self.state.results[0].name
        fill(self.result, items, chosen)
        self._show_control(self.result, bool(results) or unknown)


def _on_result(selection: Selection, result: str | None) -> Selection:
    """The selection for another result, without the choices that depend on the result."""
    return replace(
        selection,
        result=result,
        analysis=None,
        fields=None,
        components=(),
        steps=None,
        first_mode=None,
        complex_pairs=(),
        part=None,
        sub_point=None,
        compute=(),
        envelope=None,
    )


def _result_title(source: Source, result: Result) -> str:
    contents = [tr_count(len(result.fields), "{count:,} field", "{count:,} fields")]
    if not result.lone:
        contents.append(tr_count(len(result.steps), "{count:,} step", "{count:,} steps"))
    return f"{source.title_of(result.name)}  ({', '.join(contents)})"


def _mesh_contents(entry: MeshEntry) -> str:
    if entry.placeholder:
        return tr("This file has no mesh. Add the file that holds it.")
    groups = len(entry.cell_group_sizes) + len(entry.node_group_sizes)
    counts = [
        tr_count(entry.node_count, "{count:,} node", "{count:,} nodes"),
        tr_count(sum(entry.cell_counts.values()), "{count:,} cell", "{count:,} cells"),
        tr_count(groups, "{count:,} group", "{count:,} groups"),
    ]
    types = [
        f"{number(count)}\N{NO-BREAK SPACE}{name}" for name, count in entry.cell_counts.items()
    ]
    lines = [", ".join(counts), ", ".join(types)]
    return "\n".join(line for line in lines if line)
