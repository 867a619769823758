"""How the cylindrical components of MODI_REPERE correspond to ours."""

from __future__ import annotations

_SWAPPED_ENDINGS = {"YY": "ZZ", "ZZ": "YY", "XY": "XZ", "XZ": "XY", "YZ": "YZ", "XX": "XX"}
_SWAPPED_LETTERS = {"Y": "Z", "Z": "Y"}


def in_other_order(component: str, *, plane: bool) -> str:
    """Convert a component between our order (r, θ, z) and the solver's (r, z, θ), either way.

    Both are given by the global names in their places. In 2D, the solver's XY is rθ, as ours is.
    """
    ending = component[-2:]
    if plane and ending == "XY":
        return component
    if ending in _SWAPPED_ENDINGS:
        return component[:-2] + _SWAPPED_ENDINGS[ending]
    return component[:-1] + _SWAPPED_LETTERS.get(component[-1], component[-1])
