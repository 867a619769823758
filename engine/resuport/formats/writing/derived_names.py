"""The names that an export gives to the fields that it makes, in formats with little room."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from resuport.model.field import Field
from resuport.model.naming import Named, renaming_notices
from resuport.model.notice import Notice
from resuport.planning.plan import ResultBlock

_ENDINGS = re.compile(r"(?:_(N)ORM)?(?:_(I)NF|_(S)UP)?(?:_(O)RDRE)?\Z")


class Stem(NamedTuple):
    """A name without the endings that tell a norm, a face or order numbers, and their initials."""

    text: str
    initials: str

    @classmethod
    def of(cls, name: str) -> Stem:
        """`SIGM_NOEU_INF_ORDRE` gives `SIGM_NOEU` and `IO`."""
        endings = _ENDINGS.search(name)
        assert endings is not None
        return cls(name[: endings.start()], "".join(endings.groups("")))


def is_derived(block: ResultBlock, field: Field) -> bool:
    """Whether the field is computed, or is a face or an envelope of a stored one."""
    is_face = block.selection.sub_point == "faces" and bool(Stem.of(field.name).initials)
    return is_face or bool(field.provenance)


class Renaming(NamedTuple):
    """A name and what it becomes. `made` is true if the export makes that field."""

    old: str
    new: str
    made: bool


def derived_renaming_notices(
    renamings: Iterable[Renaming], noun: Named, rule: str
) -> Iterator[Notice]:
    """The notices of `renaming_notices`. To change a name that the source never had is no loss."""
    renamings = list(renamings)
    for made in (False, True):
        old = [each.old for each in renamings if each.made == made]
        new = [each.new for each in renamings if each.made == made]
        for notice in renaming_notices(old, new, noun, rule):
            yield replace(notice, loss=not made)
