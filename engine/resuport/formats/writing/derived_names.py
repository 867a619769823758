"""Short names for derived fields: computed fields, shell faces and envelopes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from resuport.model.field import Field
from resuport.model.naming import Named, renaming_notices
from resuport.model.notice import Notice
from resuport.planning.plan import ResultBlock

_ENDINGS = re.compile(r"(?:_(N)ORM)?(?:_(I)NF|_(S)UP)?(?:_(C)YL|_(R)OT)?(?:_(O)RDRE)?\Z")


class Stem(NamedTuple):
    """A field's name without endings such as _NORM, _SUP, _CYL and _ORDRE, and their initials."""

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
    """An old name and a new one. `derived` is true if the source does not store the field."""

    old: str
    new: str
    derived: bool


def derived_renaming_notices(
    renamings: Iterable[Renaming], noun: Named, rule: str
) -> Iterator[Notice]:
    """Yield the notices for changed names. Renaming a derived field is not a loss."""
    renamings = list(renamings)
    for derived in (False, True):
        old = [each.old for each in renamings if each.derived == derived]
        new = [each.new for each in renamings if each.derived == derived]
        for notice in renaming_notices(old, new, noun, rule):
            yield replace(notice, loss=not derived)
