"""What a RESU block takes from the source, and what there is to say of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from resuport.commands.copies import Copy
from resuport.commands.extent import Shortfall
from resuport.commands.glossary import modern_name
from resuport.commands.values import Concept
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.planning.selection import Part, Steps


@dataclass(frozen=True, kw_only=True)
class Pick:
    """One field that a block gets, and that it calls `name`.

    - `copy` holds its values or, if `compute_on` is not None, those that it is computed from.
    - `imaginary` is the copy to join to it. `part` is what is still to be taken of the values.
    """

    name: str
    copy: Copy
    steps: Steps | None
    part: Part | None = None
    imaginary: Copy | None = None
    compute_on: tuple[str, ...] | None = None

    @property
    def is_computed(self) -> bool:
        """Whether the field is computed from the copy."""
        return self.compute_on is not None

    @property
    def token(self) -> str:
        """What a selection calls the field."""
        if self.is_computed:
            return modern_name(self.name)
        if self.imaginary:
            return self.copy.field.stored_name
        return self.copy.token


@dataclass(frozen=True, eq=False, kw_only=True)
class Picked:
    """All that one block gets of a concept.

    - `result` is the one of the source that has the concept's steps.
    - A block with no pick prints parameters at `table_steps`, which `table_copies` have.
    - `from_parent` tells that the source holds only the result that the concept was made from.
    """

    concept: Concept
    result: Result
    picks: tuple[Pick, ...]
    notices: tuple[Notice, ...]
    table_steps: Steps | None = None
    table_copies: tuple[Copy, ...] = ()
    from_parent: bool = False

    @property
    def copies(self) -> list[Copy]:
        """The copies that the block reads."""
        copies = list(self.table_copies)
        for pick in self.picks:
            copies += filter(None, (pick.copy, pick.imaginary))
        return copies


class Remarks:
    """The notices of one block. Fields that fall short in the same way share one."""

    def __init__(self) -> None:
        self._notices: list[Notice] = []
        self._shortfalls: dict[Shortfall, list[str]] = defaultdict(list)

    def add(self, notice: Notice) -> None:
        """Keep a notice."""
        self._notices.append(notice)

    def add_shortfalls(self, name: str, shortfalls: Iterable[Shortfall]) -> None:
        """Note the ways in which less of a field was stored than is asked for."""
        for shortfall in shortfalls:
            self._shortfalls[shortfall].append(name)

    def notices(self) -> list[Notice]:
        """All that was noted."""
        notices = list(self._notices)
        for shortfall, names in self._shortfalls.items():
            notices.append(shortfall.notice(list(dict.fromkeys(names))))
        return notices
