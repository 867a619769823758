"""What a program brought to the selections, and how that is taken back."""

from __future__ import annotations

from dataclasses import dataclass, replace

from resuport import Selection, Study
from resuport.frontend import offered
from resuport.frontend.offers import FieldMenu


@dataclass(frozen=True)
class Fit:
    """One selection before and after it was fitted to a program."""

    before: Selection
    after: Selection

    def holds_in(self, selection: Selection) -> bool:
        """Whether a selection still has the result, the fields and the faces that this fit gave."""
        return (
            selection.result == self.after.result
            and selection.fields == self.after.fields
            and selection.sub_point == self.after.sub_point
        )


@dataclass(frozen=True)
class ProgramUse:
    """The program that a choice is for. `fits` is None until the selections are fitted to it."""

    name: str
    fits: tuple[Fit, ...] | None = None


def taken_back(study: Study, selection: Selection, fit: Fit) -> Selection:
    """The selection without what a fit brought. Whatever the user has changed since stays."""
    if selection.mesh != fit.after.mesh:
        return selection
    if selection.result == fit.after.result:
        selection = replace(selection, result=fit.before.result)
    if _has_same_ticks(selection, fit.after):
        selection = _with_ticks_of(selection, fit.before)
        if selection.sub_point == fit.after.sub_point:
            return replace(selection, sub_point=fit.before.sub_point)
        return selection
    if fit.after.fields == ():
        # The program left no field, so every tick is the user's own.
        return selection
    return _with_own_ticks(study, selection, fit)


def _has_same_ticks(selection: Selection, other: Selection) -> bool:
    return _with_ticks_of(selection, other) == selection


def _with_ticks_of(selection: Selection, other: Selection) -> Selection:
    return replace(
        selection, fields=other.fields, components=other.components, compute=other.compute
    )


def _with_own_ticks(study: Study, selection: Selection, fit: Fit) -> Selection:
    """Each row goes back to what it was, unless the user has ticked or unticked it since."""
    stored = offered(study, replace(selection, compute=(), sub_point=None))
    if stored.entry is None:
        return selection
    menu = FieldMenu(stored.catalogue.results, stored.entry)
    before = menu.ticks(fit.before)
    after = menu.ticks(fit.after)
    ticks = dict(menu.ticks(selection))
    for key in before.keys() | after.keys():
        if ticks.get(key) == after.get(key):
            ticks[key] = before.get(key, ())

    rows = [row for row in menu.rows(selection) if ticks.get(row.key)]
    needs_faces = any(row.is_averaged and row.is_shell for row in rows)
    if selection.sub_point == fit.after.sub_point and not needs_faces:
        selection = menu.with_sub_point(selection, fit.before.sub_point)
    return menu.with_ticks(selection, ticks)
