"""A file that lacks its last delimiter. Gmsh opens one, and so do we if no record is cut."""

from __future__ import annotations

from collections.abc import Iterator

from resuport.formats.ideas.reading.identity import Member
from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.systems import SYSTEM_DATASETS
from resuport.formats.ideas.reading.value_records import read_rows
from resuport.messages import say
from resuport.model.notice import Notice


def check_last_dataset(index: Index, members: list[Member]) -> None:
    """Raise if an unclosed dataset stops within a record. Those of the mesh have been read."""
    unclosed = index.unclosed
    if unclosed is None:
        return
    # Nodes would be misplaced for want of a system.
    if unclosed.number in SYSTEM_DATASETS:
        raise index.cut_short_error(unclosed)
    for member in members:
        if member.header.data.stop == unclosed.stop:
            read_rows(index, member)


def ending_notices(index: Index) -> Iterator[Notice]:
    """The warning that the file may have been longer."""
    if not index.lacks_its_end:
        return
    message = say(
        "The last dataset of {file} is never closed. What the file holds is read, but it may be "
        "cut short, or still being written.",
        file=index.path.name,
    )
    yield Notice("unclosed-dataset", 1, message)
