"""The field, step and view settings that are shown. They stay valid when the choice changes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import get_args

from PySide6.QtCore import QObject, Signal

from resuport import Field, Notice, Result, Step
from resuport.frontend import Derivation, computable
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import (
    ColourMap,
    ColourRange,
    Group,
    Probe,
    ViewSettings,
    Visibility,
)

_USUAL_FIELDS = ("DEPL", "TEMP")
_USUAL_STEP = -1


@dataclass(frozen=True)
class Shown:
    """The field and the step that are shown. A `Derivation` is a field that is not ticked yet."""

    result: Result
    field: Field | Derivation
    step: Step


class Focus(QObject):
    """Holds the `view_settings`, and emits `changed` when they change."""

    changed = Signal()
    maximum_wanted = Signal()

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.view_settings = ViewSettings(colour_map=_remembered_colour_map(state))
        self._state = state
        self._results: list[Result] | None = None
        self._entry = state.entry
        state.source_changed.connect(self._restart)
        state.changed.connect(self._follow)

    def change(self, settings: ViewSettings) -> None:
        """Replace the settings: `focus.change(replace(focus.view_settings, edges=False))`."""
        settings = self._valid(settings)
        if settings == self.view_settings:
            return
        if settings.colour_map != self.view_settings.colour_map:
            self._state.settings.put("colour_map", settings.colour_map)
        if _values_of(settings) != _values_of(self.view_settings):
            # Limits that were typed for one quantity do not suit another.
            over_all_steps = settings.colour_range.over_all_steps
            settings = replace(settings, colour_range=ColourRange(over_all_steps=over_all_steps))
        self.view_settings = settings
        self.changed.emit()

    def show_field(self, result: str, field: str | Derivation, quantity: str = "") -> None:
        """Colour the model by a field of a result, given by name or as a `Derivation`.

        `quantity` is the name of a component. If it is empty, the field's default quantity is
        shown.
        """
        settings = replace(self._on_result(result), by_field=True, quantity=quantity)
        if isinstance(field, Derivation):
            settings = replace(settings, field_name=field.name, derivation=field)
        else:
            settings = replace(settings, field_name=field, derivation=None)
            # A path or a wall computes fields at nodes that are not ticked.
            settings = replace(settings, derivation=self._derivation_for(settings))
        self.change(self._at_a_stored_step(self._valid(settings)))

    def show_step(self, result: str, rank: int) -> None:
        """Show the step with this index in a result, instead of an envelope."""
        self.change(replace(self._on_result(result), step=rank, enveloped=False))

    @property
    def shown(self) -> Shown | None:
        """The field and the step that are shown; None if the source has no field."""
        for result in self._state.results:
            field = self.view_settings.derivation or _field_named(
                result, self.view_settings.field_name
            )
            if result.name == self.view_settings.result and field is not None:
                return Shown(
                    result, field, result.steps[min(self.view_settings.step, len(result.steps) - 1)]
                )
        return None

    def probe(self, probe: Probe | None, *, adding: bool = False) -> None:
        """Mark a place in the model, alone or with the others. None clears them all."""
        probes: tuple[Probe, ...] = ()
        if adding:
            probes = tuple(each for each in self.view_settings.probes if each != probe)
        if probe is not None and not (adding and probe in self.view_settings.probes):
            probes = (*probes, probe)
        self.change(replace(self.view_settings, probes=probes))

    def highlight(self, part: Notice | Group | None) -> None:
        """Highlight a group, or the cells and nodes of a notice. None highlights nothing."""
        self.change(replace(self.view_settings, highlighted=part))

    def go_to_maximum(self) -> None:
        """Ask the view to go to the maximum of the shown field, once it is drawn."""
        self.change(replace(self.view_settings, by_field=True))
        self.maximum_wanted.emit()

    def show_everything(self) -> None:
        """Show the hidden groups again, and remove the section plane."""
        self.change(replace(self.view_settings, visibility=Visibility(), section=None))

    def _on_result(self, name: str) -> ViewSettings:
        if name == self.view_settings.result:
            return self.view_settings
        return replace(self.view_settings, result=name, step=_USUAL_STEP)

    def _at_a_stored_step(self, settings: ViewSettings) -> ViewSettings:
        """Move to the field's last step if the field is not stored at the current step."""
        result = _result_named(self._state.results, settings.result)
        if result is None:
            return settings
        field = _field_named(result, settings.field_name)
        if settings.derivation is not None:
            field = settings.derivation.source
        if field is None or not field.steps or result.steps[settings.step] in field.steps:
            return settings
        return replace(settings, step=result.steps.index(field.steps[-1]))

    def _restart(self) -> None:
        settings = self.view_settings
        self.view_settings = ViewSettings(
            page=settings.page,
            by_field=settings.by_field,
            edges=settings.edges,
            colour_map=settings.colour_map,
        )

    def _follow(self) -> None:
        earlier = self.view_settings
        settings = replace(earlier, cutting=self._cutting())
        if isinstance(settings.highlighted, Notice):
            settings = replace(settings, highlighted=None)
        if self._state.selection.envelope is None:
            settings = replace(settings, enveloped=True)
        if self._entry is not self._state.entry:
            self._entry = self._state.entry
            settings = replace(
                settings, visibility=Visibility(), section=None, probes=(), highlighted=None
            )
        has_new_results = self._results is not self._state.results
        if has_new_results:
            self._results = self._state.results
            settings = replace(settings, derivation=self._derivation_for(settings))
        self.view_settings = self._valid(settings)
        if self.view_settings != earlier or has_new_results:
            self.changed.emit()

    def _cutting(self) -> bool:
        """Whether picks edit the cut. If only the cut or only the region exists, they edit that."""
        selection = self._state.selection
        if bool(selection.region) != bool(selection.restriction):
            return bool(selection.restriction)
        # A cut in only one of several selections needs two meshes, which most formats refuse.
        if not selection.region and len(self._state.choice.selections) > 1:
            return False
        return self.view_settings.cutting

    def _derivation_for(self, settings: ViewSettings) -> Derivation | None:
        """How to compute the shown field if it is not ticked, so that it stays in the view."""
        entry = self._state.entry
        result = _result_named(self._state.results, settings.result)
        if entry is None or result is None:
            return None
        own = _field_named(result, settings.field_name)
        if own is not None and (own.provenance or settings.derivation is None):
            return None
        derivations = computable(result, entry.mesh)
        return next(
            (derivation for derivation in derivations if derivation.name == settings.field_name),
            None,
        )

    def _valid(self, settings: ViewSettings) -> ViewSettings:
        results = self._state.results
        if not results:
            return replace(settings, result="", field_name="", derivation=None, step=0)
        result = _result_named(results, settings.result) or results[0]
        if result.name != settings.result or settings.step == _USUAL_STEP:
            settings = replace(settings, result=result.name, step=_usual_step(result))
        if settings.derivation is not None and settings.derivation.source not in result.fields:
            settings = replace(settings, derivation=self._derivation_for(settings))
        if settings.derivation is None and _field_named(result, settings.field_name) is None:
            settings = replace(settings, field_name=_usual_field(result).name)
        return replace(settings, step=min(settings.step, len(result.steps) - 1))


def _values_of(settings: ViewSettings) -> list[str]:
    return [settings.result, settings.field_name, settings.quantity]


def _remembered_colour_map(state: State) -> ColourMap:
    stored = state.settings.get("colour_map", "")
    known: tuple[ColourMap, ...] = get_args(ColourMap)
    return next((name for name in known if name == stored), known[0])


def _result_named(results: list[Result], name: str) -> Result | None:
    return next((result for result in results if result.name == name), None)


def _field_named(result: Result, name: str) -> Field | None:
    return next((field for field in result.fields if field.name == name), None)


def _usual_field(result: Result) -> Field:
    return next((field for field in result.fields if field.name in _USUAL_FIELDS), result.fields[0])


def _usual_step(result: Result) -> int:
    """The step to show first: the first mode, or else the last step."""
    if result.analysis in ("modal", "buckling"):
        return 0
    return len(result.steps) - 1
