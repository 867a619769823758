"""The words that choose among the variants of an operation, and that name its outcome."""

from __future__ import annotations

from typing import Final, Literal, TypeAlias

Part: TypeAlias = Literal["real", "imag", "modulus", "phase"]
Envelope: TypeAlias = Literal["max", "min", "absmax"]
Extreme: TypeAlias = Literal["max", "min", "absmax"]
"""What is kept of the sub-points of a point."""

EXTREMES: Final = ("max", "min", "absmax")

ORDER_SUFFIX = "_ORDRE"
"""Ends the name of the field that holds the order numbers of an envelope."""

MAXIMUM_SUFFIX = "_MAX"
"""Beside the two faces of shells, ends the name of the field that pipes and fibres have too."""

ORDER_PROVENANCE = "ORDER NUMBER OF THE"
"""The start of the provenance of the field that holds the order numbers of an envelope."""
