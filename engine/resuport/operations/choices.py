"""The keywords that choose the variant of an operation, and the endings of the names it makes."""

from __future__ import annotations

from typing import Final, Literal, TypeAlias

Part: TypeAlias = Literal["real", "imag", "modulus", "phase"]
Envelope: TypeAlias = Literal["max", "min", "absmax"]
Extreme: TypeAlias = Literal["max", "min", "absmax"]
"""Which extreme is taken over the sub-points of a point."""

EXTREMES: Final = ("max", "min", "absmax")

ORDER_SUFFIX = "_ORDRE"
"""The ending of the field that holds the order numbers of an envelope."""

MAXIMUM_SUFFIX = "_MAX"
"""The ending of the field that `faces` adds when a model also has pipes or fibres."""

ORDER_PROVENANCE = "ORDER NUMBER OF THE"
"""The start of the provenance of the field that holds the order numbers of an envelope."""
