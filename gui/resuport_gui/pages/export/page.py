"""Export: the summary, the notices, the first lines and the command; then the export itself."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QPushButton, QSizePolicy, QTabWidget

from resuport import OutputExistsError, Plan, Recipe, Report, ResuportError
from resuport.frontend import as_command_line, as_python, excerpt
from resuport.frontend.commands import as_impr_resu
from resuport_gui.pages.export.command import CommandTab
from resuport_gui.pages.export.destination import Destination
from resuport_gui.pages.export.progress import Progress
from resuport_gui.pages.export.summary import SummaryTable, summary_rows
from resuport_gui.pages.page import Page
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr, tr_count, translatable
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.basic import button, check_box, named, row, text_box
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.notice_list import NoticeList
from resuport_gui.widgets.remedies import MistakeLine

_ROOM_FOR_UNDERSCORES = 3


@dataclass(frozen=True)
class _Texts:
    """The start of the file, and the command that would write it."""

    first_lines: str
    command: str


class ExportPage(Page):
    """The last page: what will be written, where, and the export's progress."""

    name = "export"
    title = translatable("Export")
    guidance = translatable("The view now shows exactly what will be written.")
    by_field = True

    recipe_wanted = Signal()
    obstacle_changed = Signal()

    def __init__(self, state: State, focus: Focus, exporter: Exporter) -> None:
        super().__init__(state, focus)
        self._exporter = exporter
        self._described: Plan | None = None
        self._describing = JobQueue(self, state.failed.emit)
        self.summary = SummaryTable()
        self.mistake = MistakeLine(state)
        self.notices = NoticeList(state, focus, tr("Nothing is lost, changed or guessed."))
        self.first_lines = text_box(tr("First lines"), read_only=True)
        self.command = CommandTab(state)
        self.tabs = self._make_tabs()
        self.strict = check_box(
            tr("Refuse to export if anything is lost"), self._set_strict, "--strict"
        )
        self.destination = Destination(state)
        tip = tr("To repeat this export on another result")
        self.save = button(tr("Save as a recipe…"), self.recipe_wanted.emit, tip)
        self.save.setIcon(icon("content-save-outline"))
        self.copy = self._make_copy_button()
        self.progress = Progress(exporter)

        self.column.addWidget(self.summary, 3)
        self.column.addWidget(self.mistake)
        self.column.addWidget(self.tabs, 2)
        self.column.addWidget(self.strict)
        self.column.addWidget(self.destination)
        self.column.addWidget(row(self.save, self.copy, None))
        self.column.addWidget(self.progress)

        self.destination.changed.connect(self.obstacle_changed)
        exporter.running_changed.connect(self._show_running)
        exporter.finished.connect(self._show_late_notices)
        exporter.blocked.connect(self._ask_to_replace)
        state.changed.connect(self.progress.forget_outcome)

    def obstacle(self) -> str:
        """Why the export cannot start, apart from a mistake in the choice; empty if it can."""
        plan = self.state.plan
        if self.state.choice.strict and plan and any(notice.loss for notice in plan.notices):
            return tr("Something would be lost. Fix it, or untick “Refuse to export”.")
        return self.destination.obstacle()

    def start(self, *, force: bool = False) -> None:
        """Start the export. With `force` it replaces files without asking."""
        if self.state.output is not None:
            self._exporter.start(self.state.output, force=force)

    def show_notices(self) -> None:
        """Bring the tab of the notices to the front."""
        self.tabs.setCurrentWidget(self.notices)
        self.notices.setFocus()

    def refresh(self) -> None:
        """Show the plan, or the mistake."""
        self.destination.refresh()
        self.strict.setChecked(self.state.choice.strict)
        if not self.state.up_to_date:
            return
        plan = self.state.plan
        self.mistake.show_mistake(self.state.outcome.mistake)
        if plan is None:
            self._describe_nothing()
        elif plan is not self._described:
            self._describe(plan)
        self._described = plan

    def _make_tabs(self) -> QTabWidget:
        tabs = named(QTabWidget(), tr("Notices, first lines and command"))
        # The tabs shrink first, so that Cancel is always visible.
        tabs.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        tabs.addTab(self.notices, tr("Notices"))
        tabs.addTab(self.first_lines, tr("First lines"))
        tabs.addTab(self.command, "IMPR_RESU")
        # At their usual height, tabs clip an underscore.
        height = tabs.tabBar().sizeHint().height() + _ROOM_FOR_UNDERSCORES
        tabs.tabBar().setStyleSheet(f"QTabBar::tab {{ height: {height}px; }}")
        for framed in (self.notices, self.first_lines):
            framed.setFrameShape(QFrame.Shape.NoFrame)
        return tabs

    def _make_copy_button(self) -> QPushButton:
        menu = QMenu(self)
        menu.addAction(tr("Command line"), partial(self._copy, as_command_line))
        menu.addAction("Python", partial(self._copy, as_python))
        menu.addAction("IMPR_RESU", partial(self._copy, self._as_command))
        copy = named(QPushButton(icon("content-copy"), tr("Copy as")), tr("Copy as"))
        copy.setMenu(menu)
        return copy

    def _as_command(self, recipe: Recipe) -> str:
        if self.state.study is None:
            return ""
        return as_impr_resu(recipe, self.state.study)

    def _copy(self, spelling: Callable[[Recipe], str]) -> None:
        recipe = self.state.recipe
        if self.state.outcome.skips_nothing:
            selections = [replace(each, skip_unknown=False) for each in recipe.selections]
            recipe = replace(recipe, selections=tuple(selections))
        try:
            QApplication.clipboard().setText(spelling(recipe))
        except ResuportError as error:
            self.state.failed.emit(error)

    def _set_strict(self, strict: bool) -> None:
        self.state.choose(replace(self.state.choice, strict=strict))

    def _ask_to_replace(self, error: OutputExistsError) -> None:
        question = tr("{path} already exists. Replace it?", path=error.paths[0])
        if len(error.paths) > 1:
            question = tr_count(
                len(error.paths) - 1,
                "{path} and {count:,} more file of this export already exist. Replace them?",
                "{path} and {count:,} more files of this export already exist. Replace them?",
                path=error.paths[0],
            )
        dialogs.confirm(self, question, tr("Replace"), partial(self.start, force=True))

    def _show_running(self) -> None:
        for widget in (self.destination, self.command, self.strict, self.notices):
            widget.setEnabled(not self._exporter.running)

    def _show_late_notices(self, report: Report) -> None:
        """Show the notices that were only found while writing."""
        if self._described is None:
            return
        known = {notice.wording for notice in self._described.notices}
        late = [notice for notice in report.notices if notice.wording not in known]
        if late:
            self.notices.show_notices([*late, *self._described.notices])
            dialogs.tell(self, "\n".join(sentence(notice.wording) for notice in late))

    def _describe_nothing(self) -> None:
        self._describing.drop()
        self.summary.show_rows(())
        self.notices.show_notices(None)
        self.tabs.setTabText(0, tr("Notices"))
        self.first_lines.clear()
        # Clear the outdated command, unless the user typed it.
        if not self.command.is_typed:
            self.command.text.clear()

    def _describe(self, plan: Plan) -> None:
        self.summary.show_rows(summary_rows(self.state.choice, plan, self.state.outcomes))
        self.notices.show_notices(plan.notices)
        self.tabs.setTabText(0, tr("Notices ({count:,})", count=len(self.notices.groups)))
        self.first_lines.clear()
        self._describing.submit(partial(_texts, plan, self.state.recipe), self._show_texts)

    def _show_texts(self, texts: _Texts) -> None:
        self.first_lines.setPlainText(texts.first_lines)
        self.command.show_command(texts.command)


def _texts(plan: Plan, recipe: Recipe) -> _Texts:
    name = (recipe.output or Path("export")).stem + plan.format.suffixes[0]
    try:
        first_lines = excerpt(plan, name) or tr("This format is binary.")
    except ResuportError as error:
        first_lines = sentence(error)
    try:
        command = as_impr_resu(recipe, plan.study)
    except ResuportError as error:
        command = f"# {sentence(error)}"
    return _Texts(first_lines, command)
