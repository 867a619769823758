"""The window: pages on the left, the one view on the right, and the files coming in."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QPaintEvent
from PySide6.QtWidgets import QDialog, QMainWindow, QSplitter, QVBoxLayout, QWidget

from resuport.frontend import one_line
from resuport_gui.preview.panel import Preview
from resuport_gui.shell.files import FileCommands
from resuport_gui.shell.menus import Menus
from resuport_gui.shell.navigation import Navigation
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.settings import Settings
from resuport_gui.state.state import State
from resuport_gui.text.language import file_size, how_many, number, sentence, tr
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.basic import Elided
from resuport_gui.widgets.theme import apply_theme


class Window(QMainWindow):
    def __init__(self, settings: Settings, *, view: bool = True) -> None:
        super().__init__()
        apply_theme(settings.theme)
        self.state = state = State(settings, self)
        self.focus, self.exporter = Focus(state), Exporter(state)
        self.navigation, self.preview = (
            Navigation(state, self.focus, self.exporter),
            Preview(state, self.focus, wanted=view),
        )
        self.files = FileCommands(self, state, self.exporter)
        self.status, self.menus = Elided(), Menus(self, state, self.exporter, self.files)
        self.status.setContentsMargins(8, 2, 8, 6)
        self._early_failures: list[BaseException] = []
        self._painted = self._quitting = False

        right = QWidget()
        column = QVBoxLayout(right)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.preview, 1)
        column.addWidget(self.status)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.navigation)
        self._splitter.addWidget(right)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([490, 750])
        self.setCentralWidget(self._splitter)
        self.setWindowTitle("Resuport")
        self.setAcceptDrops(True)
        self.resize(1240, 680)
        self.restoreGeometry(settings.layout("geometry"))
        self._splitter.restoreState(settings.layout("splitter"))

        source = self.navigation.source
        source.open_wanted.connect(self.files.ask_to_open)
        source.add_wanted.connect(self.files.ask_to_add)
        source.sample_wanted.connect(self.files.open_sample)
        source.recent_wanted.connect(lambda names: self.open_files([Path(name) for name in names]))
        self.navigation.export.recipe_wanted.connect(self.files.ask_to_save_recipe)
        state.failed.connect(self.show_failure)
        state.source_changed.connect(self._show_source)
        for signal in (state.changed, state.planned, state.sized):
            signal.connect(self._show_status)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._painted:
            self._painted = True
            QTimer.singleShot(0, self, self._start_preview)

    def _start_preview(self) -> None:
        if self._quitting:
            return
        self.preview.start()
        while self._early_failures:
            self.show_failure(self._early_failures.pop(0))

    def _follow_system(self) -> None:
        apply_theme(self.state.settings.theme)

    def show_failure(self, error: BaseException) -> None:
        """Show an error in a dialog over the window."""
        if self._painted:
            dialogs.show_failure(self, error)
        else:
            # Some window managers would put the window, mapped later, on top of the dialog.
            self._early_failures.append(error)

    def open_files(self, paths: Sequence[Path]) -> None:
        """Open results, or a recipe."""
        self.files.open(paths)

    def _show_source(self) -> None:
        if self.state.study:
            self.setWindowTitle(one_line(f"{self.state.study.paths[0].name} – Resuport"))
        self.navigation.go_to(self.navigation.source)

    def _show_status(self) -> None:
        state, plan = self.state, self.state.plan
        if plan is None:
            mistake = state.outcome.mistake if state.up_to_date else None
            self.status.set_text(
                sentence(mistake) if mistake else tr("Checking the choices…") if state.study else ""
            )
            return
        mesh = plan.meshes[0]
        cells = tr("{} of {} cells", number(mesh.mesh.cell_count), number(mesh.source.cell_count))
        parts = [
            cells if mesh.written else tr("no mesh"),
            how_many(len(plan.fields), "{} field", "{} fields"),
            how_many(sum(len(block.result.steps) for block in plan.blocks), "{} step", "{} steps"),
            "…" if state.size is None else tr("about {}", file_size(state.size)),
            how_many(len(plan.notices), "{} notice", "{} notices"),
        ]
        self.status.set_text(" · ".join(parts))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if not self.exporter.running and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files(
            [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )
        event.acceptProposedAction()

    def quit_now(self) -> None:
        self._quitting = True
        for dialog in self.findChildren(QDialog):
            dialog.close()
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.exporter.running and not self._quitting:
            event.ignore()
            question = tr("An export is running. If you quit, it stops and nothing is written.")
            dialogs.confirm(self, question, tr("Stop and quit"), self.quit_now)
            return
        self._quitting = True
        self.exporter.cancel()
        self.state.stop_opening()
        for queue in self.findChildren(JobQueue):
            queue.stop()
        self.state.settings.put_layout("geometry", self.saveGeometry())
        self.state.settings.put_layout("splitter", self._splitter.saveState())
        self.preview.shut()
        self.state.close()
