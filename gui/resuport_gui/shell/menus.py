"""The menu bar."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from resuport import __version__
from resuport.frontend import one_line
from resuport_gui.shell.files import FileCommands
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.state import State
from resuport_gui.text.language import LANGUAGES, tr
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.theme import apply_theme

_Key = QKeySequence.StandardKey


def _add(
    menu: QMenu, text: str, action: Callable[[], object], keys: _Key | str | None = None
) -> QAction:
    entry = menu.addAction(text)
    entry.triggered.connect(lambda: action())
    if isinstance(keys, str):
        entry.setShortcut(QKeySequence(keys))
    elif keys is not None:
        entry.setShortcuts(keys)
    return entry


def _add_choices(
    menu: QMenu, choices: Mapping[str, str], current: str, action: Callable[[str], object]
) -> None:
    group = QActionGroup(menu)
    for key, text in {"": tr("As the system"), **choices}.items():
        entry = group.addAction(_add(menu, text, partial(action, key)))
        entry.setCheckable(True)
        entry.setChecked(key == current)


class Menus:
    """The menus of a window. Each entry is enabled only when it can act."""

    def __init__(
        self, window: QMainWindow, state: State, exporter: Exporter, files: FileCommands
    ) -> None:
        self._window = window
        self._state = state
        self._exporter = exporter
        self._files = files
        bar = window.menuBar()
        self._fill_file(bar.addMenu(tr("&File")))
        self._fill_edit(bar.addMenu(tr("&Edit")))
        self._fill_appearance(bar.addMenu(tr("&Appearance")))
        self._fill_help(bar.addMenu(tr("&Help")))
        state.changed.connect(self._refresh)
        exporter.running_changed.connect(self._refresh)
        self._refresh()

    def _fill_file(self, menu: QMenu) -> None:
        files = self._files
        opening = _add(menu, tr("&Open…"), files.ask_to_open, _Key.Open)
        self.recent = menu.addMenu(tr("Open &recent"))
        self.recent.aboutToShow.connect(self._list_recent)
        sample = _add(menu, tr("Try the sa&mple"), files.open_sample)
        self._opening = [opening, self.recent.menuAction(), sample]
        menu.addSeparator()
        self._with_source = [
            _add(menu, tr("Same choices on &another file…"), files.ask_to_open_with_same_choice),
            _add(menu, tr("Re&load, keeping the choices"), files.reload, _Key.Refresh),
            _add(menu, tr("&Save as a recipe…"), files.ask_to_save_recipe, _Key.Save),
        ]
        menu.addSeparator()
        _add(menu, tr("&Quit"), self._window.close, "Ctrl+Q")

    def _fill_edit(self, menu: QMenu) -> None:
        state = self._state
        self.undo = _add(menu, tr("&Undo"), state.undo, _Key.Undo)
        self.redo = _add(menu, tr("&Redo"), state.redo, _Key.Redo)
        menu.addSeparator()
        self._with_source += [
            _add(menu, tr("&Add a selection"), state.add_selection),
            _add(menu, tr("&Copy the selection"), state.copy_selection),
        ]
        self._remove = _add(menu, tr("Re&move the selection"), state.remove_selection)

    def _fill_appearance(self, menu: QMenu) -> None:
        settings = self._state.settings
        themes = {"light": tr("Light"), "dark": tr("Dark")}
        _add_choices(menu.addMenu(tr("&Colours")), themes, settings.theme, self._set_theme)
        languages = menu.addMenu(tr("&Language"))
        _add_choices(languages, LANGUAGES, settings.language, self._set_language)

    def _fill_help(self, menu: QMenu) -> None:
        tell = partial(dialogs.tell, self._window)
        _add(menu, tr("&Mouse and keys"), partial(tell, _keys()), _Key.HelpContents)
        purpose = tr("Exports finite element results, as IMPR_RESU does, without the solver.")
        _add(menu, tr("&About"), partial(tell, f"Resuport {__version__}\n{purpose}"))

    def _refresh(self) -> None:
        state = self._state
        idle = not self._exporter.running
        self.undo.setEnabled(idle and state.can_undo)
        self.redo.setEnabled(idle and state.can_redo)
        self._remove.setEnabled(idle and len(state.choice.selections) > 1)
        for action in self._opening:
            action.setEnabled(idle)
        for action in self._with_source:
            action.setEnabled(idle and state.study is not None)

    def _list_recent(self) -> None:
        self.recent.clear()
        for paths in self._state.settings.recent:
            title = one_line(" + ".join(map(str, paths))).replace("&", "&&")
            _add(self.recent, title, partial(self._files.open, paths))
        if self.recent.isEmpty():
            self.recent.addAction(tr("No file has been opened yet")).setEnabled(False)

    def _set_theme(self, name: str) -> None:
        self._state.settings.put("theme", name)
        apply_theme(name)

    def _set_language(self, code: str) -> None:
        self._state.settings.put("language", code)
        dialogs.tell(self._window, tr("The language changes the next time that Resuport starts."))


def _keys() -> str:
    paragraphs = [
        tr(
            "In the view: drag to rotate, middle-drag to pan, scroll to zoom at the cursor. "
            "Arrow keys, + and − do the same. "
            "A click reads a value (Shift adds); a right click hides or isolates a group."
        ),
        tr(
            "Ctrl+F fits the model; Ctrl+M goes to the maximum; "
            "Ctrl+0 to Ctrl+7 give the standard views."
        ),
        tr(
            "Picking, on the Region page: click or drag a box. "
            "Shift adds, Ctrl removes, right-drag rotates."
        ),
        tr("Alt+1 to Alt+6 go to a page. Space ticks the highlighted rows. Ctrl+Z undoes."),
    ]
    return "\n\n".join(paragraphs)
