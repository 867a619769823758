"""The words that choose among the variants of an operation."""

from __future__ import annotations

from typing import Literal, TypeAlias

Part: TypeAlias = Literal["real", "imag", "modulus", "phase"]
Envelope: TypeAlias = Literal["max", "min", "absmax"]
