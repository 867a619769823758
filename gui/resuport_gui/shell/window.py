"""The window: the welcome screen, then pages on the left and the one view on the right."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent, QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QPaintEvent
from PySide6.QtWidgets import (
    QDialog,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QWidget,
)

from resuport import ResuportError
from resuport.frontend import READERS, one_line
from resuport_gui.preview.opengl import opengl_obstacle
from resuport_gui.shell.files import FileCommands
from resuport_gui.shell.menus import Menus
from resuport_gui.shell.status import StatusLine
from resuport_gui.shell.unsaved import UnsavedRegions
from resuport_gui.shell.welcome import Welcome
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.settings import Settings
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.basic import stack
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.theme import apply_theme

if TYPE_CHECKING:
    from resuport_gui.preview.panel import Preview
    from resuport_gui.shell.navigation import Navigation, PageSet

_LATE_MODULES = ("resuport_gui.shell.navigation", "resuport_gui.preview.panel")
_QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtOpenGL", "QtOpenGLWidgets")
_FIRST_WIDTH = 1270
_FIRST_HEIGHT = 680
_NAVIGATION_WIDTH = 620
_PAUSE_MILLISECONDS = 6


class Window(QMainWindow):
    """The wizard's window. If `view` is false, it has no 3D view and does not use OpenGL.

    It first shows only the welcome screen. The pages and the view are made just afterwards, or on
    first use.
    """

    def __init__(self, settings: Settings, *, view: bool = True) -> None:
        super().__init__()
        apply_theme(settings.theme)
        self.state = State(settings, self)
        self.focus = Focus(self.state)
        self.exporter = Exporter(self.state)
        self.files = FileCommands(self, self.state, self.exporter)
        self.welcome = Welcome(self.state, self.files)
        self.status = StatusLine(self.state)
        self.menus = Menus(self, self.state, self.exporter, self.files)
        self._unsaved = UnsavedRegions(self.state)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._screens = QStackedWidget()
        self._earlier_panes = QByteArray()
        self._loading = JobQueue(self, self.show_failure)
        self._wants_view = view
        self._has_panes = False
        self._painted = False
        self._quitting = False
        if view:
            self._prepare_for_opengl()
        self._lay_out()
        self._connect()

    @cached_property
    def _pages(self) -> PageSet:
        from resuport_gui.shell.navigation import PageSet

        return PageSet(self.state, self.focus, self.exporter)

    @cached_property
    def navigation(self) -> Navigation:
        """The pages, with their list."""
        from resuport_gui.shell.navigation import Navigation

        return Navigation(self.state, self.focus, self.exporter, self._pages)

    @cached_property
    def preview(self) -> Preview:
        """The view, with its controls."""
        from resuport_gui.preview.panel import Preview

        return Preview(self.state, self.focus, wanted=self._wants_view)

    def open_files(self, paths: Sequence[Path]) -> None:
        """Open results, a recipe or a command file."""
        self.files.open(paths)

    def show_failure(self, error: BaseException) -> None:
        """Show an error in a dialog over the window."""
        if isinstance(error, ResuportError) and self.state.needs_reload(error):
            dialogs.offer(
                self, sentence(error), tr("Reload, keeping the choices"), self.files.reload
            )
        else:
            dialogs.show_failure(self, error)

    def quit_now(self) -> None:
        """Close with no question. A running export is cancelled, and leaves nothing behind."""
        self._quitting = True
        for dialog in self.findChildren(QDialog):
            dialog.close()
        self.close()

    def _prepare_for_opengl(self) -> None:
        """Make this an OpenGL window from the start.

        Qt would otherwise replace the window when the view arrives. The new one flickers into
        place, and some window managers put it on top of any open dialog.
        """
        if opengl_obstacle() is None:
            from PySide6.QtOpenGLWidgets import QOpenGLWidget

            QOpenGLWidget(self).hide()

    def _lay_out(self) -> None:
        self._screens.addWidget(self.welcome)
        self._screens.addWidget(self._splitter)
        self.setCentralWidget(self._screens)
        self.setWindowTitle("Resuport")
        self.setAcceptDrops(True)
        self.resize(_FIRST_WIDTH, _FIRST_HEIGHT)
        self.restoreGeometry(self.state.settings.layout("geometry"))

    def _add_panes(self) -> None:
        if self._has_panes:
            return
        self._has_panes = True
        self._splitter.addWidget(self.navigation)
        right = QWidget()
        stack(right, self.preview, self.status, stretch=self.preview, spacing=0)
        self._splitter.addWidget(right)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([_NAVIGATION_WIDTH, _FIRST_WIDTH - _NAVIGATION_WIDTH])
        self._restore_panes()
        self._connect_panes()

    def _restore_panes(self) -> None:
        settings = self.state.settings
        if self._splitter.restoreState(settings.layout("panes")):
            return
        # Version 0.1 kept the width of the page, which had no list of steps beside it.
        self._earlier_panes = settings.layout("splitter")

    def _connect_panes(self) -> None:
        source = self.navigation.source
        source.open_wanted.connect(self.files.ask_to_open)
        source.add_wanted.connect(self.files.ask_to_add)
        self.navigation.export.recipe_wanted.connect(self.files.ask_to_save_recipe)
        self.status.notices_wanted.connect(self.navigation.go_to_notices)
        self.status.mistake_wanted.connect(self.navigation.go_to_mistake)
        self.status.reload_wanted.connect(self.files.reload)
        self.state.source_changed.connect(self._show_source)

    def _connect(self) -> None:
        self.state.source_arriving.connect(self._add_panes)
        self.files.recipe_saved.connect(self._unsaved.mark_saved)
        self.exporter.finished.connect(self._unsaved.mark_exported)
        self.state.failed.connect(self.show_failure)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _follow_system(self) -> None:
        apply_theme(self.state.settings.theme)

    def _show_source(self) -> None:
        if self.state.study is not None:
            self.setWindowTitle(one_line(f"{self.state.study.paths[0].name} – Resuport"))
        self._screens.setCurrentWidget(self._splitter)
        self._widen_earlier_panes()
        self.navigation.go_to(self.navigation.source)
        self.navigation.next.setFocus()

    def _widen_earlier_panes(self) -> None:
        if self._splitter.restoreState(self._earlier_panes):
            left = self._splitter.sizes()[0] + self.navigation.list_width
            self._splitter.setSizes([left, self._splitter.width() - left])
        self._earlier_panes = QByteArray()

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._painted:
            self._painted = True
            QTimer.singleShot(0, self, self._after_first_paint)

    def _after_first_paint(self) -> None:
        builds = [partial(_build_qt_classes, name) for name in _QT_MODULES]
        self._run_in_turn([*builds, self._load_pages])

    def _load_pages(self) -> None:
        self._loading.submit(_import_late_modules, lambda _: self._make_panes())

    def _make_panes(self) -> None:
        stages: list[Callable[[], object]] = [
            *(partial(self._pages.page, kind) for kind in self._pages.KINDS),
            lambda: self.navigation,
            lambda: self.preview,
            self._add_panes,
            lambda: self.preview.start(),
        ]
        self._run_in_turn(stages)

    def _run_in_turn(self, stages: Sequence[Callable[[], object]]) -> None:
        """Run the stages one by one, and handle the user's events between them."""
        if stages and not self._quitting:
            stages[0]()
            QTimer.singleShot(_PAUSE_MILLISECONDS, self, partial(self._run_in_turn, stages[1:]))

    @guarded
    def changeEvent(self, event: QEvent) -> None:
        """Check the open files when the window becomes active: a solver may have changed them."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.state.source is not None:
            self.status.refresh()

    @guarded
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if not self.exporter.running and _local_files(event.mimeData()):
            event.acceptProposedAction()

    @guarded
    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files(_local_files(event.mimeData()))
        event.acceptProposedAction()

    @guarded
    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._quitting and self._asks_first():
            event.ignore()
        else:
            self._shut_down()

    def _asks_first(self) -> bool:
        """Ask for confirmation if quitting would lose something. Return whether it asked."""
        if self.exporter.running:
            question = tr("An export is running. If you quit, it stops and nothing is written.")
            dialogs.confirm(self, question, tr("Stop and quit"), self.quit_now)
            return True
        if self._unsaved.exist:
            dialogs.offer_to_save(
                self,
                tr("Your region or path is not saved. Save a recipe before quitting?"),
                save=lambda: self.files.ask_to_save_recipe(then=self.quit_now),
                discard=self.quit_now,
            )
            return True
        return False

    def _shut_down(self) -> None:
        self._quitting = True
        self.state.settings.put_layout("geometry", self.saveGeometry())
        if self.state.study is not None:
            self.state.settings.put_layout("panes", self._splitter.saveState())
        self.exporter.cancel()
        self.state.stop_opening()
        self._add_panes()
        self.preview.shut()
        for queue in self.findChildren(JobQueue):
            queue.stop()
        self.state.close()


def _build_qt_classes(module_name: str) -> None:
    """Build every class of a Qt module now, on the GUI thread, before any worker imports it.

    PySide builds a class at its first use, with no lock. If a second thread uses a class that
    is half built, the process crashes.
    """
    # A machine with no OpenGL library may lack the last modules. It then has no 3D view.
    with suppress(ImportError):
        module = import_module(f"PySide6.{module_name}")
        for name in dir(module):
            getattr(module, name)


def _import_late_modules() -> None:
    """Import the pages, the view and the MED reader, so that the first file opens quickly."""
    for name in _LATE_MODULES:
        import_module(name)
    import_module(READERS[0].module)


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
