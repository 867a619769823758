"""What is lost, changed or guessed, said before writing."""

from __future__ import annotations

from dataclasses import dataclass, field

from resuport.model.arrays import Indices, no_indices
from resuport.remedy import Remedy


@dataclass(frozen=True, eq=False)
class Notice:
    """Something that an export loses, changes or guesses.

    - `kind` is a stable hyphenated word. `message` is a whole English sentence that states `count`.
    - `loss` is false for advice and guesses, which a strict export lets pass.
    - `nodes` and `cells` are the positions concerned, in the source mesh.
    - `field_names` holds the names, short or stored, of the fields concerned.
    - `remedy` is the change of choice that would avoid it, where there is one.
    - `wording` is the message in a form that can be translated. `message` itself is a plain string.
    """

    kind: str
    count: int
    message: str
    loss: bool = True
    nodes: Indices = field(default_factory=no_indices, repr=False)
    cells: Indices = field(default_factory=no_indices, repr=False)
    field_names: tuple[str, ...] = field(default=(), repr=False)
    remedy: Remedy | None = field(default=None, repr=False)
    wording: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        if self.wording != self.message:
            object.__setattr__(self, "wording", self.message)
        object.__setattr__(self, "message", str(self.message))

    def __str__(self) -> str:
        return self.message
