"""The captions that say, in a legend, how a shown field was made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from resuport.messages import joined, say
from resuport.model.field import Location
from resuport.model.notice import Notice
from resuport.operations.choices import EXTREMES, Envelope, Part
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.selection.selection import SubPoint

_PLACES = {
    "bottom": say("bottom face"),
    "middle": say("middle of the thickness"),
    "top": say("top face"),
    "max": say("maximum over the sub-points"),
    "min": say("minimum over the sub-points"),
    "absmax": say("largest magnitude over the sub-points"),
}
PARTS: dict[Part, str] = {
    "real": say("real part"),
    "imag": say("imaginary part"),
    "modulus": say("modulus"),
    "phase": say("phase"),
}
_ENVELOPES: dict[Envelope, str] = {
    "max": say("maximum over the steps"),
    "min": say("minimum over the steps"),
    "absmax": say("largest magnitude over the steps"),
}
_ENDINGS = {
    "INF": _PLACES["bottom"],
    "SUP": _PLACES["top"],
    "MAX": _PLACES["max"],
    "R": PARTS["real"],
    "I": PARTS["imag"],
    "CYL": say("cylindrical axes"),
    "ROT": say("rotated axes"),
    "ORDRE": say("order number"),
}


@dataclass(frozen=True)
class Origin:
    """The stored or computed field behind a shown one, and the choices applied to it.

    A choice is None if it changed nothing, such as the complex part of a real field.
    `conversion` is the caption for a change of units.
    """

    name: str
    location: Location
    computed_from: str = ""
    sub_point: SubPoint | None = None
    part: Part | None = None
    envelope: Envelope | None = None
    conversion: str = ""

    @property
    def is_one_state(self) -> bool:
        """Whether the components still form a vector or a tensor. Envelopes and moduli do not."""
        is_extreme = self.envelope is not None or self.sub_point in EXTREMES
        return not is_extreme and self.part in (None, "real", "imag")

    def variant_title(self, ending: str) -> str:
        """The title of the variant whose name has this ending, such as `top face` for `_SUP`."""
        return joined(_ending_words(ending), ", ") or say("values")

    def captions(self, ending: str, location: Location) -> list[str]:
        """A caption for each operation that made the variant with this `ending`."""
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
            captions.append(PARTS[self.part])
        if self.envelope is not None:
            captions.append(_ENVELOPES[self.envelope])
        if self.conversion:
            captions.append(self.conversion)
        return captions


def _ending_words(ending: str) -> list[str]:
    return [_ENDINGS[word] for word in ending.split("_") if word in _ENDINGS]


def conversion_caption(resolved: ResolvedSelection, notices: Sequence[Notice], name: str) -> str:
    """The caption that gives the new system of a field, or says that it is not converted."""
    if resolved.conversion is None:
        return ""
    for notice in notices:
        is_about_it = any(each.startswith(name) for each in notice.field_names)
        if is_about_it and notice.kind == "unknown-dimension":
            return say("NOT converted where no unit is shown")
    return say("converted to {units}", units=resolved.conversion.target.title)
