"""What the extremes over steps and over sub-points have in common."""

from __future__ import annotations

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.field import Field
from resuport.operations.choices import Extreme
from resuport.remedy import Remedy

EXTREME_WORDS: dict[Extreme, str] = {
    "max": say("maximum"),
    "min": say("minimum"),
    "absmax": say("value of largest magnitude"),
}


def refuse_complex(field: Field, subject: str) -> None:
    """Raise an error if the field is complex, as complex values have no extreme."""
    if field.is_complex:
        raise SelectionError(
            say("{field} is complex, so it has no extremes; choose a part", field=field.label),
            subject,
            remedy=Remedy(label=say("Take the modulus"), part="modulus"),
        )
