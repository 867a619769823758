"""The commands that open and save files."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from resuport import OutputError, ResuportError, save_recipe, write_sample
from resuport.frontend import READERS, Protected, same_file, say
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.opening import COMMAND_SUFFIX, RECIPE_SUFFIX, OpenRequest, is_command_file
from resuport_gui.state.program import program_name
from resuport_gui.state.state import State
from resuport_gui.text.language import tr, translated
from resuport_gui.widgets import dialogs


class FileCommands(QObject):
    """Opens results and saves recipes, asking for names in dialogs over `window`."""

    recipe_saved = Signal()

    def __init__(self, window: QWidget, state: State, exporter: Exporter) -> None:
        super().__init__(window)
        self._window = window
        self._state = state
        self._exporter = exporter
        self._sampling = JobQueue(self, state.failed.emit, writes=True)

    def open(self, paths: Sequence[Path], *, keep_choice: bool = False) -> None:
        """Open these files, unless an export is running."""
        if paths and not self._exporter.running:
            self._state.open(OpenRequest(paths, keep_choice))

    def ask_to_open(self) -> None:
        """Ask for files, and open them with default choices."""
        self._ask_for_files(self.open)

    def ask_to_open_with_same_choice(self) -> None:
        """Ask for files, and apply the present choice to them."""
        self._ask_for_files(partial(self.open, keep_choice=True))

    def ask_to_add(self) -> None:
        """Ask for files to open together with those that are open."""
        self._ask_for_files(self._add)

    def reload(self) -> None:
        """Read the open files again, and keep the choice."""
        if not self._exporter.running:
            self._state.reload()

    def open_sample(self) -> None:
        """Write the sample result, and open it."""
        path = self._state.settings.sample_folder / "sample.rmed"
        # An open input is never replaced, so open the sample that is already there.
        if any(same_file(path, each) for each in self._state.inputs):
            self.open([path])
        else:
            self._sampling.submit(partial(_write_sample, path), lambda _: self.open([path]))

    def ask_to_save_recipe(self, *, then: Callable[[], object] | None = None) -> None:
        """Ask for a name, and save the choice under it. `then` is called once it is saved."""
        output = self._state.output or Path("export")
        proposed = output.parent / (output.stem + RECIPE_SUFFIX)
        save = partial(self._save_recipe, then=then)
        dialogs.ask_save(self._window, tr("Save as a recipe"), proposed, save)

    def _save_recipe(self, path: Path, then: Callable[[], object] | None) -> None:
        state = self._state
        if state.source is None:
            return
        try:
            # A recipe may replace the open recipe, but no other input.
            others = [each for each in state.inputs if each.suffix.lower() != RECIPE_SUFFIX]
            Protected(others=others).check_file(path)
            recipe = state.choice.with_mesh_records(state.source).as_recipe(state.source)
            recipe = replace(
                recipe,
                output=state.output,
                made_for=program_name(state.choice) or None,
                notices=state.choice.call_notices,
            )
            save_recipe(recipe, path, force=True)
        except ResuportError as error:
            state.failed.emit(error)
            return
        state.settings.add_recent([path])
        self.recipe_saved.emit()
        if then is not None:
            then()

    def _add(self, paths: Sequence[Path]) -> None:
        """Add files to the open ones. A command file keeps the choice; other files reset it."""
        source = self._state.source
        if source is None or all(is_command_file(path) for path in paths):
            self.open(paths)
        else:
            self.open([*source.paths, *paths])

    def _ask_for_files(self, action: Callable[[list[Path]], object]) -> None:
        dialogs.ask_open(self._window, tr("Open"), self._last_folder(), file_filters(), action)

    def _last_folder(self) -> Path:
        settings = self._state.settings
        for paths in settings.recent:
            if paths[0].parent != settings.sample_folder:
                return paths[0].parent
        return Path.cwd()


def file_filters() -> list[str]:
    """The filters of the Open dialog: all that can be opened, then each kind of file."""
    kinds = {translated(reader.title): reader.suffixes for reader in READERS}
    kinds[tr("Recipe")] = (RECIPE_SUFFIX,)
    kinds[tr("Command file")] = (COMMAND_SUFFIX,)
    every_suffix: list[str] = []
    for suffixes in kinds.values():
        every_suffix += suffixes
    filters = [_filter(tr("Results, meshes and recipes"), every_suffix)]
    return filters + [_filter(title, suffixes) for title, suffixes in kinds.items()]


def _filter(title: str, suffixes: Sequence[str]) -> str:
    patterns = " ".join(f"*{suffix}" for suffix in suffixes)
    return f"{title} ({patterns})"


def _write_sample(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(say("{path}: {cause}", path=path.parent, cause=error.strerror)) from None
    write_sample(path, force=True)
