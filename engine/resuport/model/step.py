"""One stored state of a result, and the variables that give access to it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from resuport.messages import say

Analysis: TypeAlias = Literal["static", "transient", "modal", "frequency", "buckling"]
Parameter: TypeAlias = int | float | str

ANALYSIS_WORDS: dict[Analysis, str] = {
    "static": say("static"),
    "transient": say("transient"),
    "modal": say("modal"),
    "frequency": say("frequency response"),
    "buckling": say("buckling"),
}

ACCESS_KEYWORDS = {
    "mode": "NUME_MODE",
    "time": "INST",
    "frequency": "FREQ",
    "load_factor": "CHAR_CRIT",
    "case": "NOM_CAS",
    "angle": "ANGL",
    "node_dof": "NOEUD_CMP",
}
"""The attributes that give access to a step, with their Code_Aster names, in printing order."""

NO_TIME = 999.999
"""The time that Code_Aster stores for a step that has none, such as a load case."""


@dataclass(frozen=True)
class Step:
    """One stored state of a result: an instant, a mode, a frequency or a load case.

    - `order` is its order number. `iteration` tells apart steps that share one.
    - `node_dof` is a node name, a colon and a component.
    - `parameters` holds whatever else the source stores for the step, by name.

    An attribute is None where the source does not give it.
    """

    order: int
    iteration: int | None = None
    time: float | None = None
    frequency: float | None = None
    load_factor: float | None = None
    mode: int | None = None
    case: str | None = None
    angle: float | None = None
    node_dof: str | None = None
    modal_mass: float | None = None
    damping: float | None = None
    parameters: tuple[tuple[str, Parameter], ...] = ()

    def __hash__(self) -> int:
        # Hash two attributes only, for speed: they almost always identify the step.
        return hash((self.order, self.iteration))

    @property
    def value(self) -> float | None:
        """The time, frequency or load factor, whichever the step has."""
        for value in (self.time, self.frequency, self.load_factor):
            if value is not None:
                return value
        return None

    @property
    def access(self) -> dict[str, Parameter]:
        """The access variables that the step has, by attribute name."""
        values = {name: getattr(self, name) for name in ACCESS_KEYWORDS}
        return {name: value for name, value in values.items() if value is not None}
