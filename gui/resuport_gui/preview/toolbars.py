"""The controls above and below the view."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QHBoxLayout,
    QMenu,
    QSlider,
    QToolButton,
    QWidget,
)

from resuport import UsageError
from resuport.frontend import real_number
from resuport_gui.preview.legend import component_title
from resuport_gui.preview.values import motion_field, shown_components
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import later, tr
from resuport_gui.text.wording import step_title
from resuport_gui.widgets.basic import Elided, combo, fill, line_edit, named

_VIEWS = {
    later("Usual view"): None,
    later("Isometric"): (1, -1, 1),
    later("From +X"): (1, 0, 0),
    later("From −X"): (-1, 0, 0),
    later("From +Y"): (0, 1, 0),
    later("From −Y"): (0, -1, 0),
    later("From +Z"): (0, 0, 1),
    later("From −Z"): (0, 0, -1),
}
_TOOLS = {
    "rotate": (later("Rotate"), later("Drag to rotate, middle-drag to pan, scroll to zoom")),
    "cells": (
        later("Pick cells"),
        later("Click or drag a box. Shift adds, Ctrl removes, right-drag rotates"),
    ),
    "nodes": (
        later("Pick nodes"),
        later("Click or drag a box. Shift adds, Ctrl removes, right-drag rotates"),
    ),
    "group": (
        later("Pick a group"),
        later("Pick the group under the cursor. Shift adds, Ctrl removes"),
    ),
}


def _tool(text: str, tip: str, *, checkable: bool = False) -> QToolButton:
    button = named(QToolButton(), text, tip)
    button.setText(text)
    button.setAutoRaise(True)
    button.setCheckable(checkable)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button


class _Bar(QWidget):
    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self._state, self._focus = state, focus
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(6, 3, 6, 3)
        self.row.setSpacing(4)
        focus.changed.connect(self.refresh)
        state.changed.connect(self.refresh)

    def _toggle(self, attribute: str, text: str, tip: str) -> QToolButton:
        button = _tool(text, tip, checkable=True)
        button.clicked.connect(lambda checked: self._focus.set(**{attribute: checked}))
        return button

    def refresh(self) -> None:
        raise NotImplementedError


class ViewBar(_Bar):
    view_wanted = Signal(object)
    fit_wanted = Signal()
    picture_wanted = Signal()

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.colours, self.component = combo(tr("Colour by"), 12), combo(tr("Component shown"), 7)
        self.colours.activated.connect(self._choose_colours)
        self.component.activated.connect(lambda: focus.set(quantity=self.component.currentData()))
        self.edges = self._toggle("edges", tr("Edges"), tr("Draw the edges of cells"))
        self.ghost = self._toggle("ghost", tr("Ghost"), tr("Draw what is left out, faintly"))
        views, menu = _tool(tr("View"), tr("Standard views")), QMenu(self)
        for rank, (title, direction) in enumerate(_VIEWS.items()):
            action = menu.addAction(tr(title), partial(self.view_wanted.emit, direction))
            action.setShortcut(f"Ctrl+{rank}")
            self.addAction(action)
        menu.addSeparator()
        menu.addAction(tr("Save a picture…"), self.picture_wanted.emit)
        views.setMenu(menu)
        views.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.fit = _tool(tr("Fit"), tr("Fit the model in the view (Ctrl+F)"))
        self.fit.setShortcut("Ctrl+F")
        self.fit.clicked.connect(self.fit_wanted)
        self.row.addWidget(self.colours, 3)
        self.row.addWidget(self.component, 2)
        self.row.addStretch(1)
        for widget in (self.edges, self.ghost, views, self.fit):
            self.row.addWidget(widget)

    def _choose_colours(self) -> None:
        if key := self.colours.currentData():
            self._focus.show_field(*key)
        else:
            self._focus.set(by_field=False)

    def refresh(self) -> None:
        look, results, current = self._focus.look, self._state.results, self._focus.current()
        fields = [
            ([r.name, f.name], f.name if len(results) == 1 else f"{r.name}: {f.name}")
            for r in results
            for f in r.fields
        ]
        fill(
            self.colours,
            [(None, tr("Groups")), *fields],
            [look.result, look.field_name] if look.by_field else None,
        )
        components = shown_components(current[1], False) if current else []
        fill(
            self.component,
            [(name, component_title(name)) for name in components],
            look.quantity or next(iter(components), ""),
        )
        self.component.setVisible(look.by_field and bool(current))
        self.edges.setChecked(look.edges)
        self.ghost.setChecked(look.ghost)


class PickBar(_Bar):
    """Shown with the Region page."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.tools = {
            name: _tool(tr(text), tr(tip), checkable=True) for name, (text, tip) in _TOOLS.items()
        }
        group = QButtonGroup(self)
        for name, button in self.tools.items():
            button.clicked.connect(partial(self._choose, name))
            group.addButton(button)
            self.row.addWidget(button)
        self.through = named(
            QCheckBox(tr("Through")), tr("Through"), tr("A box also takes what is hidden behind")
        )
        self.through.clicked.connect(lambda checked: focus.set(through=checked))
        self._hint = Elided(quiet=True)
        self.row.addWidget(self.through)
        self.row.addWidget(self._hint, 1)

    def _choose(self, tool: str, *_: object) -> None:
        self._focus.set(tool=tool)

    def refresh(self) -> None:
        look = self._focus.look
        self.setVisible(look.page == "region")
        self.tools[look.tool].setChecked(True)
        self.through.setChecked(look.through)
        self._hint.set_text("" if look.tool == "rotate" else tr("Shift adds, Ctrl removes"))


class StepBar(_Bar):
    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.play = _tool(tr("Play"), tr("Play through the steps"), checkable=True)
        self.vibrate = _tool(
            tr("Animate"), tr("Swing the current shape to and fro"), checkable=True
        )
        self.vibrate.clicked.connect(
            lambda checked: focus.set(deformed=checked or focus.look.deformed)
        )
        self.slider = named(QSlider(Qt.Orientation.Horizontal), tr("Step shown"))
        self.slider.valueChanged.connect(lambda step: focus.set(step=step))
        self._title = Elided()
        self.deformed = self._toggle("deformed", tr("Deformed"), "")
        self.scale = line_edit(
            tr("Scale of the deformed shape"), "", tr("Leave empty for an automatic scale")
        )
        self.scale.setFixedWidth(self.fontMetrics().horizontalAdvance("auto ×8.8e+08"))
        self.scale.textEdited.connect(self._rescale)
        for widget, stretch in (
            (self.play, 0),
            (self.slider, 2),
            (self._title, 3),
            (self.deformed, 0),
            (self.scale, 0),
            (self.vibrate, 0),
        ):
            self.row.addWidget(widget, stretch)

    def _rescale(self, text: str) -> None:
        with suppress(UsageError):
            self._focus.set(scale=real_number(text, "scale") if text.strip() else None)

    def show_scale(self, scale: float) -> None:
        self.scale.setPlaceholderText(
            tr("auto ×{}", f"{scale:g}") if self._focus.look.deformed else tr("auto")
        )

    def refresh(self) -> None:
        look, current = self._focus.look, self._focus.current()
        self.setVisible(bool(current) and (look.by_field or look.deformed))
        if current is None:
            return
        result, _, step = current
        self.slider.blockSignals(True)
        self.slider.setRange(0, len(result.steps) - 1)
        self.slider.setValue(look.step)
        self.slider.blockSignals(False)
        self._title.set_text(step_title(result, step))
        for widget in (self.play, self.slider):
            widget.setVisible(len(result.steps) > 1)
        moves = motion_field(result.fields) is not None
        self.deformed.setEnabled(moves)
        self.deformed.setChecked(look.deformed and moves)
        self.deformed.setToolTip(
            tr("Draw the deformed shape") if moves else tr("This result has no displacement")
        )
        self.scale.setVisible(look.deformed and moves)
        if look.scale is None and not self.scale.hasFocus():
            self.scale.clear()
        swings = moves and (
            result.analysis in ("modal", "buckling", "frequency") or len(result.steps) == 1
        )
        self.vibrate.setVisible(swings)
        self.vibrate.setChecked(self.vibrate.isChecked() and swings and look.deformed)
