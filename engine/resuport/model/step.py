"""One stored state of a result, and the variables that give access to it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

Analysis: TypeAlias = Literal["static", "transient", "modal", "frequency", "buckling"]
Parameter: TypeAlias = int | float | str

ACCESS_KEYWORDS = {
    "mode": "NUME_MODE",
    "time": "INST",
    "frequency": "FREQ",
    "load_factor": "CHAR_CRIT",
    "case": "NOM_CAS",
    "angle": "ANGL",
    "node_dof": "NOEUD_CMP",
}
"""The attributes of a step that give access to it, with their Code_Aster names, in printing order."""


@dataclass(frozen=True)
class Step:
    """None means that the source does not give that variable.

    `iteration` tells apart steps that share an order number. `node_dof` is a node name, a colon and a component.
    `parameters` holds whatever else the source stores for the step, by name.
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

    @property
    def value(self) -> float | None:
        """The time, frequency or load factor, whichever the step has."""
        return next(
            (value for value in (self.time, self.frequency, self.load_factor) if value is not None),
            None,
        )

    @property
    def access(self) -> dict[str, Parameter]:
        """The access variables that the step has, by attribute name."""
        return {
            name: value for name in ACCESS_KEYWORDS if (value := getattr(self, name)) is not None
        }
