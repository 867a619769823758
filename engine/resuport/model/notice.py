"""Notices of what an export loses, changes or guesses, and their grouping for display."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

from resuport.messages import listed, say_count
from resuport.model.arrays import Indices, no_indices
from resuport.remedy import Remedy


@dataclass(frozen=True, eq=False)
class Notice:
    """Something that an export loses, changes or guesses.

    - `kind` is a stable hyphenated word. `message` is a whole English sentence that states `count`.
    - `loss` is false for advice and guesses, which do not stop a strict export.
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


Importance: TypeAlias = Literal["loss", "guess", "change", "computed"]
"""From the most to the least important."""

_OTHER_GUESSES = (
    "complex-parts",
    "decimal-comma",
    "empty-datasets",
    "matched-by-rank",
    "omitted-zeros",
    "padding",
    "possible-end",
    "property-groups",
    "shared-steps",
    "suspect",
    "suspect-input",
    "zero-filled",
)
"""The kinds that are guesses, besides those that start with `guessed-`."""

_MOST_NAMES = 5


@dataclass(frozen=True, eq=False)
class NoticeGroup:
    """The notices of one kind. `headline` is the first one, or a summary of them all."""

    importance: Importance
    notices: tuple[Notice, ...]
    headline: Notice

    @property
    def details(self) -> list[Notice]:
        """The notices other than the headline."""
        return [notice for notice in self.notices if notice is not self.headline]

    @property
    def more(self) -> str:
        """A short message that says what the details hold."""
        count = len(self.details)
        if self.importance == "computed":
            return say_count(count, "{count:,} detail", "{count:,} details")
        names = [
            name for name in _field_names(self.details) if name not in self.headline.field_names
        ]
        if not names:
            return say_count(count, "{count:,} more of this kind", "{count:,} more of this kind")
        return say_count(
            count,
            "{count:,} more of this kind, about {names}",
            "{count:,} more of this kind, about {names}",
            names=listed(names, _MOST_NAMES),
        )


def grouped(notices: Iterable[Notice]) -> list[NoticeGroup]:
    """One group for each kind: losses first, then guesses, other changes, and what is computed."""
    by_kind: dict[tuple[Importance, str], list[Notice]] = {}
    for notice in notices:
        by_kind.setdefault((importance_of(notice), notice.kind), []).append(notice)
    groups = [_group(importance, own) for (importance, _), own in by_kind.items()]
    return sorted(groups, key=lambda group: get_args(Importance).index(group.importance))


def importance_of(notice: Notice) -> Importance:
    """Whether a notice is a loss, a guess, another change, or only says how a field is computed."""
    if notice.loss:
        return "loss"
    if notice.kind.startswith("guessed-") or notice.kind in _OTHER_GUESSES:
        return "guess"
    if notice.kind == "computed":
        return "computed"
    return "change"


def _group(importance: Importance, notices: list[Notice]) -> NoticeGroup:
    if importance != "computed" or len(notices) == 1:
        return NoticeGroup(importance, tuple(notices), notices[0])
    names = _field_names(notices)
    message = say_count(
        len(names),
        "{count:,} field is computed: {names}.",
        "{count:,} fields are computed: {names}.",
        names=listed(names),
    )
    headline = Notice("computed", len(names), message, loss=False, field_names=tuple(names))
    return NoticeGroup(importance, tuple(notices), headline)


def _field_names(notices: Iterable[Notice]) -> list[str]:
    """The first field of each notice. Its other names are other spellings, or its inputs."""
    return list(dict.fromkeys(each.field_names[0] for each in notices if each.field_names))
