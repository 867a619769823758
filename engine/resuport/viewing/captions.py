"""How a field in the view was made, in words for its legend."""

from __future__ import annotations

from dataclasses import dataclass

from resuport.messages import joined, say
from resuport.model.field import Location
from resuport.operations.choices import EXTREMES, Envelope, Part
from resuport.planning.selection import SubPoint

_PLACES = {
    "bottom": say("bottom face"),
    "middle": say("middle of the thickness"),
    "top": say("top face"),
    "max": say("maximum over the sub-points"),
    "min": say("minimum over the sub-points"),
    "absmax": say("greatest size over the sub-points"),
}
_PARTS: dict[Part, str] = {
    "real": say("real part"),
    "imag": say("imaginary part"),
    "modulus": say("modulus"),
    "phase": say("phase"),
}
_ENVELOPES: dict[Envelope, str] = {
    "max": say("maximum over the steps"),
    "min": say("minimum over the steps"),
    "absmax": say("greatest size over the steps"),
}
_ENDINGS = {
    "INF": _PLACES["bottom"],
    "SUP": _PLACES["top"],
    "MAX": _PLACES["max"],
    "R": _PARTS["real"],
    "I": _PARTS["imag"],
    "ORDRE": say("order number"),
}


@dataclass(frozen=True)
class Origin:
    """The stored or computed field that a shown one comes from, and the choices that acted on it.

    A choice is None where it changed nothing, as a complex part of a real field.
    """

    name: str
    location: Location
    computed_from: str = ""
    sub_point: SubPoint | None = None
    part: Part | None = None
    envelope: Envelope | None = None

    @property
    def is_one_state(self) -> bool:
        """Whether the components still occur together, so that they make a vector or a tensor."""
        is_extreme = self.envelope is not None or self.sub_point in EXTREMES
        return not is_extreme and self.part in (None, "real", "imag")

    def variant_title(self, ending: str) -> str:
        """What tells one of its fields from the others, given the ending of that one's name."""
        return joined(_ending_words(ending), ", ") or say("values")

    def captions(self, ending: str, location: Location) -> list[str]:
        """All that was done to the field with this ending, which now lies at `location`."""
        captions: list[str] = []
        if self.computed_from:
            captions.append(say("computed from {source}", source=self.computed_from))
        if isinstance(self.sub_point, int):
            captions.append(say("sub-point {number}", number=self.sub_point))
        elif self.sub_point in _PLACES:
            captions.append(_PLACES[self.sub_point])
        captions += _ending_words(ending)
        if location != self.location:
            captions.append(say("mean of each cell"))
        if self.part is not None:
            captions.append(_PARTS[self.part])
        if self.envelope is not None:
            captions.append(_ENVELOPES[self.envelope])
        return captions


def _ending_words(ending: str) -> list[str]:
    return [_ENDINGS[word] for word in ending.split("_") if word in _ENDINGS]
