"""The menu bar."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from resuport import __version__
from resuport.frontend import one_line
from resuport_gui.text.language import LANGUAGES, tr
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.theme import apply_theme

if TYPE_CHECKING:
    from resuport_gui.shell.window import Window

_Key = QKeySequence.StandardKey


def _add(
    menu: QMenu,
    text: str,
    action: Callable[[], object],
    keys: QKeySequence.StandardKey | str | None = None,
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
    def __init__(self, window: Window) -> None:
        self._window, state, bar = window, window.state, window.menuBar()
        files = bar.addMenu(tr("&File"))
        opening = _add(files, tr("&Open…"), window.ask_for_files, _Key.Open)
        self.recent = files.addMenu(tr("Open &recent"))
        self.recent.aboutToShow.connect(self._list_recent)
        self._opening = [
            opening,
            self.recent.menuAction(),
            _add(files, tr("Try the sa&mple"), window.open_sample),
        ]
        files.addSeparator()
        self._with_source = [
            _add(
                files,
                tr("Same choices on &another file…"),
                partial(window.ask_for_files, keep_choice=True),
            ),
            _add(files, tr("Re&load, keeping the choices"), window.reload, _Key.Refresh),
            _add(files, tr("&Save as a recipe…"), window.ask_to_save_recipe, _Key.Save),
        ]
        files.addSeparator()
        _add(files, tr("&Quit"), window.close, "Ctrl+Q")

        edit = bar.addMenu(tr("&Edit"))
        self.undo, self.redo = (
            _add(edit, tr("&Undo"), state.undo, _Key.Undo),
            _add(edit, tr("&Redo"), state.redo, _Key.Redo),
        )
        view = bar.addMenu(tr("&Appearance"))
        _add_choices(
            view.addMenu(tr("&Colours")),
            {"light": tr("Light"), "dark": tr("Dark")},
            state.settings.theme,
            self._set_theme,
        )
        _add_choices(
            view.addMenu(tr("&Language")), LANGUAGES, state.settings.language, self._set_language
        )
        help_menu = bar.addMenu(tr("&Help"))
        _add(
            help_menu,
            tr("&Mouse and keys"),
            lambda: dialogs.tell(window, _keys()),
            _Key.HelpContents,
        )
        about = tr(
            "Resuport {}\nExports finite element results, as IMPR_RESU does, without the solver.",
            __version__,
        )
        _add(help_menu, tr("&About"), lambda: dialogs.tell(window, about))
        for signal in (state.changed, window.exporter.running_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        state, idle = self._window.state, not self._window.exporter.running
        self.undo.setEnabled(state.can_undo and idle)
        self.redo.setEnabled(state.can_redo and idle)
        for action in (*self._opening, *self._with_source):
            action.setEnabled(idle and (state.study is not None or action in self._opening))

    def _list_recent(self) -> None:
        self.recent.clear()
        for paths in self._window.state.settings.recent:
            title = one_line(" + ".join(map(str, paths))).replace("&", "&&")
            _add(self.recent, title, partial(self._window.open_files, paths))
        if self.recent.isEmpty():
            self.recent.addAction(tr("No file has been opened yet")).setEnabled(False)

    def _set_theme(self, name: str) -> None:
        self._window.state.settings.put("theme", name)
        apply_theme(name)

    def _set_language(self, code: str) -> None:
        self._window.state.settings.put("language", code)
        dialogs.tell(self._window, tr("The language changes the next time that Resuport starts."))


def _keys() -> str:
    return tr(
        "In the view: drag to rotate, middle-drag to pan, scroll to zoom. Arrow keys, + and − do the same.\n"
        "Ctrl+F fits the model; Ctrl+0 to Ctrl+7 give the standard views.\n\n"
        "Picking, on the Region page: click or drag a box. Shift adds, Ctrl removes, right-drag rotates.\n\n"
        "Alt+1 to Alt+6 go to a page. Space ticks the highlighted rows. Ctrl+Z undoes."
    )
