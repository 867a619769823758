"""The base class of the rows of controls, and their small widgets."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QMenu, QToolButton, QWidget

from resuport import UsageError
from resuport.frontend import real_number
from resuport_gui.preview.scene.contents import Scene
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import ViewSettings
from resuport_gui.widgets.basic import icon_button, line_edit, show_text, stack

_ICON_SIZE = QSize(20, 20)
_PLAIN_MENU_BUTTON = "QToolButton::menu-indicator { image: none; }"


class Bar(QWidget):
    """A row of controls. It is refreshed when the view settings, the choice or `scene` change."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self.state = state
        self.focus = focus
        self.scene: Scene | None = None
        self.column = stack(self, margins=(6, 2, 6, 2), spacing=0)
        self.row = self.add_row()
        focus.changed.connect(self.refresh)
        state.changed.connect(self.refresh)

    @property
    def view_settings(self) -> ViewSettings:
        """The current view settings."""
        return self.focus.view_settings

    def add_row(self) -> QHBoxLayout:
        """Add a row under the others. `row` is the first one."""
        row = QHBoxLayout()
        row.setSpacing(3)
        self.column.addLayout(row)
        return row

    def show_scene(self, scene: Scene | None) -> None:
        """Refresh the row for a new scene. With no scene, the row is disabled."""
        self.scene = scene
        self.setEnabled(scene is not None)
        self.refresh()

    def refresh(self) -> None:
        """Show the state in the controls."""
        raise NotImplementedError


def tool(icon_name: str, text: str, action: Callable[[], object], tip: str = "") -> QToolButton:
    """A button with an icon. Clicking it does not take the keyboard focus."""
    button = icon_button(icon_name, text, action, tip)
    button.setIconSize(_ICON_SIZE)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button


def switch(
    icon_name: str, text: str, action: Callable[[bool], object], tip: str = ""
) -> QToolButton:
    """A toggle button. `action` is called only when the user clicks it."""
    button = tool(icon_name, text, lambda: action(button.isChecked()), tip)
    button.setCheckable(True)
    return button


def menu_tool(icon_name: str, text: str, menu: QMenu) -> QToolButton:
    """A button that opens a menu."""
    button = tool(icon_name, text, lambda: None)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setStyleSheet(_PLAIN_MENU_BUTTON)
    return button


def number_edit(name: str, tip: str = "", widest: str = "-8.88888e+08") -> QLineEdit:
    """A text box that is just wide enough for a number."""
    edit = line_edit(name, "", tip or name)
    edit.setFixedWidth(edit.fontMetrics().horizontalAdvance(widest) + 12)
    return edit


def typed_number(edit: QLineEdit) -> float | None:
    """The number in a text box; None if the text is empty or is not a number yet."""
    try:
        return real_number(edit.text(), "view")
    except UsageError:
        return None


def show_number(edit: QLineEdit, value: float | None) -> None:
    """Show a number in a text box, unless the user has typed that same number there."""
    text = ""
    if value is not None:
        text = f"{value + 0.0:.7g}"
    show_text(edit, text, agrees=edit.hasFocus() and typed_number(edit) == value)
