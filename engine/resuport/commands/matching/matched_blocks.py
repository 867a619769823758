"""The fields of the source that were matched to a RESU block, and their notices."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from resuport.commands.language.glossary import modern_name
from resuport.commands.matching.stored_coverage import Omission, StoredCopy
from resuport.commands.script.values import Concept
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.selection.parts import Steps
from resuport.selection.selection import Part


@dataclass(frozen=True, kw_only=True)
class MatchedField:
    """One field of a block, called `name` in the command file.

    - `copy` holds its values. If `compute_on` is not None, the field is computed from them.
    - `compute_on` is empty to compute on the block's own cells.
    - `imaginary` is the copy with the imaginary part. `part` is the part still to take.
    """

    name: str
    copy: StoredCopy
    steps: Steps | None
    part: Part | None = None
    imaginary: StoredCopy | None = None
    compute_on: tuple[str, ...] | None = None

    @property
    def is_computed(self) -> bool:
        """Whether the field is computed from the copy."""
        return self.compute_on is not None

    @property
    def selection_name(self) -> str:
        """The name that a selection uses for the field."""
        if self.is_computed:
            return modern_name(self.name)
        if self.imaginary:
            return self.copy.field.stored_name
        return self.copy.selection_name


@dataclass(frozen=True, eq=False, kw_only=True)
class MatchedBlock:
    """Everything that one block takes from the source.

    - `result` is the result of the source that has the concept's steps.
    - A block with no field prints parameters. `table_steps` and `table_copies` give its steps.
    - `from_parent` is true if the source holds only the result that the concept was made from.
    """

    concept: Concept
    result: Result
    fields: tuple[MatchedField, ...]
    notices: tuple[Notice, ...]
    table_steps: Steps | None = None
    table_copies: tuple[StoredCopy, ...] = ()
    from_parent: bool = False

    @property
    def copies(self) -> list[StoredCopy]:
        """The copies that the block reads."""
        copies = list(self.table_copies)
        for matched in self.fields:
            copies += filter(None, (matched.copy, matched.imaginary))
        return copies


class BlockNotices:
    """The notices of one block. Fields with the same omission share one notice."""

    def __init__(self) -> None:
        self._notices: list[Notice] = []
        self._omissions: dict[Omission, list[str]] = defaultdict(list)

    def add(self, notice: Notice) -> None:
        """Add a notice."""
        self._notices.append(notice)

    def add_omissions(self, name: str, omissions: Iterable[Omission]) -> None:
        """Record what was not stored of a field."""
        for omission in omissions:
            self._omissions[omission].append(name)

    def notices(self) -> list[Notice]:
        """Return all the notices."""
        notices = list(self._notices)
        for omission, names in self._omissions.items():
            notices.append(omission.notice(list(dict.fromkeys(names))))
        return notices
