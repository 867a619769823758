"""The menu entries that hide and isolate groups."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from resuport.frontend import one_line
from resuport_gui.state.focus import Focus
from resuport_gui.state.view_settings import Visibility
from resuport_gui.text.language import tr, tr_count
from resuport_gui.widgets.basic import shortened
from resuport_gui.widgets.icons import icon

_LONGEST_NAME = 40


def temporary_menu(parent: QWidget) -> QMenu:
    """A menu that is deleted once it has been used."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def add_entry(menu: QMenu, icon_name: str, text: str, action: Callable[[], object]) -> QAction:
    """Add a menu entry. Its text is shown literally, because it may come from a file."""
    entry = menu.addAction(icon(icon_name), one_line(text).replace("&", "&&"))
    entry.triggered.connect(lambda: action())
    return entry


def set_visibility(focus: Focus, visibility: Visibility) -> None:
    """Set which groups are visible."""
    focus.change(replace(focus.view_settings, visibility=visibility, highlighted=None))


def add_hide(menu: QMenu, focus: Focus, names: Sequence[str]) -> None:
    """Add the entry that hides these groups."""
    hide = partial(set_visibility, focus, focus.view_settings.visibility.hiding(names))
    add_entry(menu, "eye-off-outline", tr("Hide {groups}", groups=_title(names)), hide)


def add_isolate(menu: QMenu, focus: Focus, names: Sequence[str]) -> None:
    """Add the entry that shows only these groups."""
    isolate = partial(set_visibility, focus, Visibility(only=frozenset(names)))
    add_entry(menu, "eye-outline", tr("Show only {groups}", groups=_title(names)), isolate)


def add_show_everything(menu: QMenu, focus: Focus) -> None:
    """Add the entry that undoes all hiding."""
    entry = add_entry(menu, "eye-refresh-outline", tr("Show everything"), focus.show_everything)
    entry.setEnabled(
        focus.view_settings.visibility.hides_something or focus.view_settings.section is not None
    )


def _title(names: Sequence[str]) -> str:
    if len(names) == 1:
        return shortened(names[0], _LONGEST_NAME)
    return tr_count(len(names), "{count:,} group", "{count:,} groups")
