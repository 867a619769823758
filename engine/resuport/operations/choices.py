"""The words that choose among the variants of an operation, and that name its outcome."""

from __future__ import annotations

from typing import Literal, TypeAlias

Part: TypeAlias = Literal["real", "imag", "modulus", "phase"]
Envelope: TypeAlias = Literal["max", "min", "absmax"]

ORDER_SUFFIX = "_ORDRE"
"""Ends the name of the field that holds the order numbers of an envelope."""
