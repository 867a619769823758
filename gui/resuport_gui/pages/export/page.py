"""Export: the notices, the first lines and the command; then the export itself."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QFontDatabase
from PySide6.QtWidgets import (
    QApplication,
    QMenu,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from resuport import OutputExistsError, Plan, Recipe, Report, ResuportError, SelectionError
from resuport.frontend import (
    FORMATS,
    as_command_line,
    as_impr_resu,
    as_python,
    bound,
    excerpt,
    parse_commands,
    suffix_notices,
)
from resuport_gui.pages.export.summary import summary
from resuport_gui.pages.page import Page
from resuport_gui.state.choice import Choice
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.text.language import file_size, how_many, later, sentence, tr
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.basic import (
    Remark,
    button,
    check_box,
    label,
    line_edit,
    named,
    row,
    show_text,
)
from resuport_gui.widgets.notice_list import NoticeList


def _text_box(name: str, *, read_only: bool) -> QPlainTextEdit:
    box = named(QPlainTextEdit(), name)
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setPointSizeF(box.font().pointSizeF() - 1)
    box.setFont(font)
    box.setReadOnly(read_only)
    box.setTabChangesFocus(True)
    box.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    return box


class ExportPage(Page):
    name, title = "export", later("Export")
    guidance = later("The view now shows exactly what will be written.")

    recipe_wanted = Signal()
    obstacle_changed = Signal()

    def __init__(self, state: State, focus: Focus, exporter: Exporter) -> None:
        super().__init__(state, focus)
        self._exporter = exporter
        self._described: Plan | None = None
        self._report: Report | None = None
        self._describing = JobQueue(self, self._not_described)
        self._folder = Path.cwd()
        self.summary, self.mistake = label(), Remark()
        self.notices = NoticeList(state, focus, tr("Nothing is lost, changed or guessed."))
        self.first_lines = _text_box(tr("First lines"), read_only=True)
        self.command, self.bad_command = _text_box("IMPR_RESU", read_only=False), Remark()
        self.load = button(
            tr("Use this command"),
            self._load_command,
            tr("Paste or edit a command above, then take its choices"),
        )
        language = QWidget()
        inside = QVBoxLayout(language)
        inside.setContentsMargins(0, 0, 0, 4)
        for widget in (self.command, self.bad_command, row(None, self.load)):
            inside.addWidget(widget)
        self.tabs = named(QTabWidget(), tr("Notices, first lines and command"))
        # The tabs give way to a long summary, so that the page never scrolls Cancel out of sight.
        self.tabs.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        for widget, title in (
            (self.notices, ""),
            (self.first_lines, tr("First lines")),
            (language, "IMPR_RESU"),
        ):
            self.tabs.addTab(widget, title)

        self.strict = check_box(
            tr("Refuse to export if anything is lost"),
            lambda on: state.choose(replace(state.choice, strict=on)),
            "--strict",
        )
        self.path, self.bad_path = line_edit(tr("File to write")), Remark()
        self.path.textEdited.connect(self._typed_path)
        self.browse = button(tr("Browse…"), self._browse)
        self.copy, menu = named(QPushButton(tr("Copy as")), tr("Copy as")), QMenu(self)
        menu.addAction(tr("Command line"), partial(self._copy, as_command_line))
        menu.addAction("Python", partial(self._copy, as_python))
        menu.addAction("IMPR_RESU", partial(self._copy, lambda _: self.command.toPlainText()))
        self.copy.setMenu(menu)
        self.save = button(
            tr("Save as a recipe…"),
            self.recipe_wanted.emit,
            tr("To repeat this export on another result"),
        )
        self.progress, self.cancel = (
            named(QProgressBar(), tr("Progress")),
            button(tr("Cancel"), exporter.cancel),
        )
        self.cancel.setShortcut(Qt.Key.Key_Escape)
        self.outcome, self.open_folder = label(), button(tr("Open folder"), self._open_folder)
        self._running, self._ended = (
            row(self.progress, self.cancel),
            row(self.outcome, self.open_folder),
        )
        self._running.hide()
        self._ended.hide()
        self.column.addWidget(self.summary)
        self.column.addWidget(self.mistake)
        self.column.addWidget(self.tabs, 1)
        for widget in (
            self.strict,
            row(self.path, self.browse),
            self.bad_path,
            row(self.save, self.copy, None),
            self._running,
            self._ended,
        ):
            self.column.addWidget(widget)

        exporter.progressed.connect(self._show_progress)
        exporter.running_changed.connect(self._show_running)
        exporter.finished.connect(self._show_report)
        exporter.cancelled.connect(
            lambda: self._end(
                tr("Cancelled. Nothing was written, and any earlier file is untouched."), None
            )
        )
        exporter.blocked.connect(self._ask_to_replace)
        state.source_changed.connect(self._ended.hide)

    def obstacle(self) -> str:
        """Why the export cannot start, beyond a mistake in the choice."""
        output, plan = self.state.output, self.state.plan
        if self.state.choice.strict and plan and any(notice.loss for notice in plan.notices):
            return tr("Something would be lost, and you asked to refuse that.")
        try:
            if output is None or output.is_dir():
                return tr("Name the file to write.")
            if not output.parent.is_dir():
                return tr("The folder {} does not exist.", output.parent)
            if (
                plan
                and output.exists()
                and any(path.exists() and output.samefile(path) for path in plan.study.paths)
            ):
                return tr("That is the source file. Choose another name.")
        except (OSError, ValueError):
            return tr("That is not a usable file name.")
        return ""

    def start(self, *, force: bool = False) -> None:
        if self.state.output:
            self._exporter.start(self.state.output, force=force)

    def _ask_to_replace(self, error: OutputExistsError) -> None:
        dialogs.confirm(
            self,
            tr("{} already exists. Replace it?", error.paths[0]),
            tr("Replace"),
            partial(self.start, force=True),
        )

    def _typed_path(self, text: str) -> None:
        """A bare name stays in the folder that was shown, and gets the format's suffix."""
        try:
            output = self._folder / Path(text.strip()).expanduser() if text.strip() else None
            if (
                output
                and not output.suffix
                and not output.is_dir()
                and not text.strip().endswith(("/", os.sep))
            ):
                output = output.with_suffix(FORMATS[self.state.choice.format].suffixes[0])
        except (RuntimeError, OSError, ValueError):  # RuntimeError: no such user's home, yet.
            output = None
        self.state.output = output
        self._judge_path()
        self.obstacle_changed.emit()

    def _judge_path(self) -> None:
        doubts = suffix_notices(self.state.output or "", FORMATS[self.state.choice.format])
        self.bad_path.say(self.obstacle() or "".join(sentence(notice.message) for notice in doubts))

    def _browse(self) -> None:
        def take(path: Path) -> None:
            self.path.setText(str(path))
            self._typed_path(str(path))

        start = self.state.output or f"export{FORMATS[self.state.choice.format].suffixes[0]}"
        dialogs.ask_save(self, tr("File to write"), start, take, ask_first=False)

    def _copy(self, spelling: Callable[[Recipe], str]) -> None:
        try:
            QApplication.clipboard().setText(spelling(self.state.recipe))
        except ResuportError as error:
            self.state.failed.emit(error)

    def _load_command(self) -> None:
        try:
            calls = parse_commands(self.command.toPlainText())
            if len(calls) != 1 or self.state.source is None:
                raise SelectionError(
                    tr("One IMPR_RESU call is needed; this text has {}.", len(calls))
                )
            if calls[0].error or not calls[0].format:
                raise SelectionError(f"line {calls[0].line}: {calls[0].error}")
            call = bound(calls[0], self.state.source.study, calls)
            recipe = Recipe(
                format=calls[0].format,
                options=call.options,
                strict=self.state.choice.strict,
                selections=tuple(call.selections),
            )
            self.state.choose(Choice.of(recipe, self.state.source))
        except ResuportError as error:
            self.bad_command.say(sentence(error))
        else:
            self.bad_command.say("\n".join(sentence(notice.message) for notice in call.notices))

    def _show_progress(self, share: float) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(int(100 * share))

    def _show_running(self) -> None:
        running = self._exporter.running
        self.progress.setRange(0, 0)
        self._running.setVisible(running)
        for widget in (self.path, self.browse, self.load, self.strict):
            widget.setEnabled(not running)
        if running:
            self._ended.hide()
            self.cancel.setFocus()

    def _show_report(self, report: Report) -> None:
        name, more = report.files[0].name, len(report.files) - 1
        name = (
            tr("{} and {}", name, how_many(more, "{} more file", "{} more files")) if more else name
        )
        self._end(
            tr(
                "Wrote {} in {}: {}, {} s.",
                name,
                report.files[0].parent,
                file_size(report.size),
                f"{report.seconds:.2f}",
            ),
            report,
        )
        if self._described and (late := report.notices[len(self._described.notices) :]):
            self.notices.show_notices([*late, *self._described.notices])
            dialogs.tell(self, "\n".join(sentence(notice.message) for notice in late))

    def _end(self, text: str, report: Report | None) -> None:
        self._report = report
        self.outcome.setText(text)
        self.open_folder.setVisible(report is not None)
        self._ended.show()

    def _open_folder(self) -> None:
        if self._report:
            QDesktopServices.openUrl(QUrl.fromLocalFile(self._report.files[0].parent))

    def refresh(self) -> None:
        state, plan, recipe = self.state, self.state.plan, self.state.recipe
        typing = self.path.hasFocus() and self.path.isModified()
        show_text(self.path, str(state.output or ""), agrees=typing)
        self._folder = state.output.parent if state.output and not typing else self._folder
        self.strict.setChecked(state.choice.strict)
        self._judge_path()
        if not state.up_to_date or (plan is not None and plan is self._described):
            return
        self._described, notices = plan, plan.notices if plan else ()
        self._describing.drop()
        self.notices.show_notices(plan.notices if plan else None)
        self.tabs.setTabText(0, f"{tr('Notices')} ({len(notices)})")
        self.first_lines.clear()
        self.summary.setText(summary(plan) if plan else "")
        self.mistake.say("" if plan else sentence(state.outcome.mistake or ""))
        if plan:
            name = (recipe.output or Path("export")).with_suffix(plan.format.suffixes[0]).name
            self._describing.submit(
                lambda: (excerpt(plan, name), as_impr_resu(recipe, plan.study)), self._show_texts
            )

    def _show_texts(self, texts: tuple[str, str]) -> None:
        self.first_lines.setPlainText(texts[0] or tr("This format is binary."))
        self.command.setPlainText(texts[1])

    def _not_described(self, error: Exception) -> None:
        if isinstance(error, ResuportError):
            self.first_lines.setPlainText(str(error))
        else:
            self.state.failed.emit(error)
