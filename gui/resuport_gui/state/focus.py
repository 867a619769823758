"""What is being looked at. None of it changes what is exported."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from PySide6.QtCore import QObject, Signal

from resuport import Field, Notice, Result, Step
from resuport.frontend import bundles
from resuport_gui.state.state import State

Tool: TypeAlias = Literal["rotate", "cells", "nodes", "group"]

MAGNITUDE, VON_MISES = " magnitude", " von Mises"
"""Derived components. No stored component starts with a blank."""


@dataclass(frozen=True)
class Look:
    """`step` is a rank among the result's steps. `scale` is None for an automatic one.

    `cutting` says whether picks and lists edit the cut or the region. `lit` is a notice, or a kind and name of group.
    """

    page: str = "source"
    by_field: bool = False
    result: str = ""
    field: str = ""
    component: str = ""
    step: int = 0
    deformed: bool = False
    scale: float | None = None
    ghost: bool = True
    edges: bool = True
    tool: Tool = "rotate"
    through: bool = False
    cutting: bool = True
    lit: Notice | tuple[str, str] | None = None


def shown_components(field: Field, plane: bool) -> list[str]:
    first = bundles(field.components, plane=plane)[0]
    derived = (
        [MAGNITUDE]
        if first.kind == "vector"
        else [VON_MISES] * (first.name == "stress" and not field.is_complex)
    )
    return derived + list(field.components)


class Focus(QObject):
    changed = Signal()

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.look = Look()
        self._state = state
        self._results: list[Result] | None = None
        state.source_changed.connect(self._restart)
        state.changed.connect(self._follow)

    def set(self, **changes: Any) -> None:
        look = self._valid(replace(self.look, **changes))
        if look != self.look:
            self.look = look
            self.changed.emit()

    @property
    def plane(self) -> bool:
        return self._state.entry is not None and self._state.entry.dimension < 3

    def current(self) -> tuple[Result, Field, Step] | None:
        for result in self._state.results:
            for field in result.fields:
                if (result.name, field.name) == (self.look.result, self.look.field):
                    return result, field, result.steps[min(self.look.step, len(result.steps) - 1)]
        return None

    def _restart(self) -> None:
        self.look = Look(self.look.page, self.look.by_field, edges=self.look.edges)

    def _follow(self) -> None:
        selection, look = self._state.selection, self.look
        # The list being edited follows the choice when only one of the two is in use.
        cutting = (
            look.cutting
            if bool(selection.region) == bool(selection.restriction)
            else bool(selection.restriction)
        )
        lit = None if isinstance(look.lit, Notice) else look.lit
        self.look = self._valid(replace(look, cutting=cutting, lit=lit))
        if self.look != look or self._results is not self._state.results:
            self._results = self._state.results
            self.changed.emit()

    def _valid(self, look: Look) -> Look:
        results = self._state.results
        if not results:
            return replace(look, result="", field="", component="", step=0)
        result = next((each for each in results if each.name == look.result), results[0])
        field = next((each for each in result.fields if each.name == look.field), None)
        field = field or next(
            (each for each in result.fields if each.name in ("DEPL", "TEMP")), result.fields[0]
        )
        components = shown_components(field, self.plane)
        # A history is first shown at its end; modes, at the first.
        usual = 0 if result.analysis in ("modal", "buckling") else len(result.steps) - 1
        fresh = result.name != look.result or look.step < 0
        return replace(
            look,
            result=result.name,
            field=field.name,
            component=look.component if look.component in components else components[0],
            step=usual if fresh else min(look.step, len(result.steps) - 1),
        )

    def show_field(self, result: str, field: str, component: str = "") -> None:
        step = self.look.step if result == self.look.result else -1
        self.set(
            result=result,
            field=field,
            component=component or self.look.component,
            step=step,
            by_field=True,
        )
