"""The commands that open and save files."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from resuport import OutputError, ResuportError, save_recipe, write_sample
from resuport.frontend import say
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets import dialogs

_PATTERNS = "*.med *.rmed *.mmed *.unv *.uff *.msup *.mail *.toml"


class FileCommands(QObject):
    """Opens results and saves recipes, asking for names in dialogs over `window`."""

    def __init__(self, window: QWidget, state: State, exporter: Exporter) -> None:
        super().__init__(window)
        self._window = window
        self._state = state
        self._exporter = exporter
        self._sampling = JobQueue(self, state.failed.emit)

    def open(self, paths: Sequence[Path], *, keep_choice: bool = False) -> None:
        """Open these files, unless an export is running."""
        if not self._exporter.running:
            self._state.open(paths, keep_choice=keep_choice)

    def ask_to_open(self) -> None:
        """Ask for files, and start afresh on them."""
        self._ask_for_files(self.open)

    def ask_to_open_with_same_choice(self) -> None:
        """Ask for files, and apply the present choice to them."""
        self._ask_for_files(partial(self.open, keep_choice=True))

    def ask_to_add(self) -> None:
        """Ask for files to open together with those that are open."""
        study = self._state.study
        if study is not None:
            self._ask_for_files(lambda paths: self.open([*study.paths, *paths]))

    def reload(self) -> None:
        """Read the open files again, and keep the choice."""
        if self._state.study is not None:
            self.open(self._state.study.paths, keep_choice=True)

    def open_sample(self) -> None:
        """Write the sample result, and open it."""
        path = self._state.settings.sample_folder / "sample.rmed"
        study = self._state.study
        # Where an open file cannot be replaced, the sample that is there serves as well.
        if study is not None and path in study.paths:
            self.open([path])
        else:
            self._sampling.submit(partial(_write_sample, path), lambda _: self.open([path]))

    def ask_to_save_recipe(self) -> None:
        """Ask for a name, and save the choice under it."""
        proposed = (self._state.output or Path("export")).with_suffix(".toml")
        dialogs.ask_save(self._window, tr("Save as a recipe"), proposed, self.save_recipe)

    def save_recipe(self, path: Path) -> None:
        """Save the choice as a recipe."""
        try:
            save_recipe(self._state.recipe, path, force=True)
        except ResuportError as error:
            self._state.failed.emit(error)
        else:
            self._state.settings.add_recent([path])

    def _ask_for_files(self, action: Callable[[list[Path]], object]) -> None:
        patterns = tr("Results, meshes and recipes ({patterns})", patterns=_PATTERNS)
        dialogs.ask_open(self._window, tr("Open"), self._last_folder(), patterns, action)

    def _last_folder(self) -> Path:
        settings = self._state.settings
        for paths in settings.recent:
            if paths[0].parent != settings.sample_folder:
                return paths[0].parent
        return Path.cwd()


def _write_sample(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(say("{path}: {cause}", path=path.parent, cause=error.strerror)) from None
    write_sample(path, force=True)
