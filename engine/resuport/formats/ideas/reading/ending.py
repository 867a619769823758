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
    """Raise if the file lacks its last delimiter and stops inside a record.

    The datasets of the mesh are not checked here, as they have been read already.
    """
    unclosed = index.unclosed
    if unclosed is None:
        return
    # With a system missing, some nodes would be in the wrong place.
    if unclosed.number in SYSTEM_DATASETS:
        raise index.cut_short_error(unclosed)
    for member in members:
        if member.header.data.stop == unclosed.stop:
            read_rows(index, member)


def ending_notices(index: Index) -> Iterator[Notice]:
    """The warning that the file lacks its last delimiter, and so may be cut short."""
    if not index.lacks_its_end:
        return
    message = say(
        "The last dataset of {file} is never closed. What the file holds is read, but it may be "
        "cut short, or still being written.",
        file=index.path.name,
    )
    yield Notice("unclosed-dataset", 1, message)
