"""What is being looked at, kept valid as the choice changes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import get_args

from PySide6.QtCore import QObject, Signal

from resuport import Field, Notice, Result, Step
from resuport.frontend import Derivation
from resuport.frontend.offers import computable
from resuport_gui.state.look import ColourMap, ColourRange, Look, Probe, Visibility
from resuport_gui.state.state import State

_USUAL_FIELDS = ("DEPL", "TEMP")
_USUAL_STEP = -1


@dataclass(frozen=True)
class Shown:
    """The field in focus, and the step. It is one of the result's own, or one that is on offer."""

    result: Result
    field: Field | Derivation
    step: Step


class Focus(QObject):
    """The `look`, with a signal for its changes."""

    changed = Signal()
    maximum_wanted = Signal()

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.look = Look(colour_map=_remembered_colour_map(state))
        self._state = state
        self._results: list[Result] | None = None
        self._entry = state.entry
        state.source_changed.connect(self._restart)
        state.changed.connect(self._follow)

    def change(self, look: Look) -> None:
        """Look another way: `focus.change(replace(focus.look, edges=False))`."""
        look = self._valid(look)
        if look == self.look:
            return
        if look.colour_map != self.look.colour_map:
            self._state.settings.put("colour_map", look.colour_map)
        if _values_of(look) != _values_of(self.look):
            # Ends that were typed for one quantity mean nothing for another.
            over_all_steps = look.colour_range.over_all_steps
            look = replace(look, colour_range=ColourRange(over_all_steps=over_all_steps))
        self.look = look
        self.changed.emit()

    def show_field(self, result: str, field: str | Derivation, quantity: str = "") -> None:
        """Colour by a field of a result, given by name, or by one that `computable` offers.

        `quantity` is a component's name; with none, the most telling quantity is shown.
        """
        look = replace(self._on_result(result), by_field=True, quantity=quantity)
        if isinstance(field, Derivation):
            look = replace(look, field_name=field.name, offer=field)
        else:
            look = replace(look, field_name=field, offer=None)
        self.change(self._at_a_stored_step(self._valid(look)))

    def show_step(self, result: str, rank: int) -> None:
        """Show the step of this rank among those of a result, in place of any envelope."""
        self.change(replace(self._on_result(result), step=rank, enveloped=False))

    @property
    def shown(self) -> Shown | None:
        """The field and the step in focus; None if the source has no field."""
        for result in self._state.results:
            field = self.look.offer or _field_named(result, self.look.field_name)
            if result.name == self.look.result and field is not None:
                return Shown(
                    result, field, result.steps[min(self.look.step, len(result.steps) - 1)]
                )
        return None

    def probe(self, probe: Probe | None, *, adding: bool = False) -> None:
        """Mark a place in the model, alone or with the others. None clears them all."""
        probes: tuple[Probe, ...] = ()
        if adding:
            probes = tuple(each for each in self.look.probes if each != probe)
        if probe is not None and not (adding and probe in self.look.probes):
            probes = (*probes, probe)
        self.change(replace(self.look, probes=probes))

    def go_to_maximum(self) -> None:
        """Have the view reveal the greatest value of what is in focus, once it is drawn."""
        self.change(replace(self.look, by_field=True))
        self.maximum_wanted.emit()

    def show_everything(self) -> None:
        """Bring back the hidden groups, and take away the section plane."""
        self.change(replace(self.look, visibility=Visibility(), section=None))

    def _on_result(self, name: str) -> Look:
        if name == self.look.result:
            return self.look
        return replace(self.look, result=name, step=_USUAL_STEP)

    def _at_a_stored_step(self, look: Look) -> Look:
        """A field that is not stored at the step in focus is shown at its own last one."""
        result = _result_named(self._state.results, look.result)
        if result is None:
            return look
        field = _field_named(result, look.field_name)
        if look.offer is not None:
            field = look.offer.source
        if field is None or not field.steps or result.steps[look.step] in field.steps:
            return look
        return replace(look, step=result.steps.index(field.steps[-1]))

    def _restart(self) -> None:
        look = self.look
        self.look = Look(
            page=look.page, by_field=look.by_field, edges=look.edges, colour_map=look.colour_map
        )

    def _follow(self) -> None:
        earlier = self.look
        look = replace(earlier, cutting=self._cutting())
        if isinstance(look.lit, Notice):
            look = replace(look, lit=None)
        if self._state.selection.envelope is None:
            look = replace(look, enveloped=True)
        if self._entry is not self._state.entry:
            self._entry = self._state.entry
            look = replace(look, visibility=Visibility(), section=None, probes=(), lit=None)
        has_new_results = self._results is not self._state.results
        if has_new_results:
            self._results = self._state.results
            look = replace(look, offer=self._offer_now(look))
        self.look = self._valid(look)
        if self.look != earlier or has_new_results:
            self.changed.emit()

    def _cutting(self) -> bool:
        """The list being edited follows the choice when only one of the two is in use."""
        selection = self._state.selection
        if bool(selection.region) != bool(selection.restriction):
            return bool(selection.restriction)
        # Most formats hold one mesh, which a cut in one selection of several would double.
        if not selection.region and len(self._state.choice.selections) > 1:
            return False
        return self.look.cutting

    def _offer_now(self, look: Look) -> Derivation | None:
        """The field stays in sight when it is ticked, and when it is unticked."""
        entry = self._state.entry
        result = _result_named(self._state.results, look.result)
        if entry is None or result is None:
            return None
        own = _field_named(result, look.field_name)
        if own is not None and (own.provenance or look.offer is None):
            return None
        ways = computable(result, entry.mesh)
        return next((way for way in ways if way.name == look.field_name), None)

    def _valid(self, look: Look) -> Look:
        results = self._state.results
        if not results:
            return replace(look, result="", field_name="", offer=None, step=0)
        result = _result_named(results, look.result) or results[0]
        if result.name != look.result or look.step == _USUAL_STEP:
            look = replace(look, result=result.name, step=_usual_step(result))
        if look.offer is not None and look.offer.source not in result.fields:
            look = replace(look, offer=self._offer_now(look))
        if look.offer is None and _field_named(result, look.field_name) is None:
            look = replace(look, field_name=_usual_field(result).name)
        return replace(look, step=min(look.step, len(result.steps) - 1))


def _values_of(look: Look) -> list[str]:
    return [look.result, look.field_name, look.quantity]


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
    """A history is first shown at its end; modes, at the first."""
    if result.analysis in ("modal", "buckling"):
        return 0
    return len(result.steps) - 1
