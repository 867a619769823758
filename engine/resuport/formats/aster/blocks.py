"""The blocks of a `.mail` file. Each runs from a keyword to FINSF, and may span pages."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from resuport.formats.aster.pages import LAST_COLUMN, WordPage
from resuport.messages import say
from resuport.model.arrays import Indices, Names, Reals
from resuport.model.cells import CELL_TYPES
from resuport.records.scanning import ScanError

DIMENSIONS = {"COOR_1D": 1, "COOR_2D": 2, "COOR_3D": 3}
"""The dimension of the space, by the keyword of a block of nodes."""

_RECORD_WIDTHS = {
    "TITRE": 1,
    "GROUP_NO": 1,
    "GROUP_MA": 1,
    **{keyword: 1 + dimension for keyword, dimension in DIMENSIONS.items()},
    **{keyword: 1 + cell_type.node_count for keyword, cell_type in CELL_TYPES.items()},
}


class MailBlock:
    """One block. Its data is kept in parts, one for each page that it lies on.

    - `line` is that of the keyword, and `header` holds the words after it that are not data.
    - `names` holds the words of data that are names, and `lines` the line of each.
    - `aligned` is true if each record starts a line.
    - `numbers` holds the coordinates of a block of nodes, and `text` the lines of a title.
    """

    def __init__(self, page: WordPage, start: int) -> None:
        self.keyword = page.word(start).upper()
        self.line = int(page.lines[start])
        if self.keyword not in _RECORD_WIDTHS:
            cause = say(
                "{word!r} is not a keyword of a Code_Aster mesh; the file is damaged or of "
                "another format",
                word=self.keyword[:30],
            )
            raise ScanError(self.line, cause)
        self.header: list[str] = []
        self.names: list[Names] = []
        self.lines: list[Indices] = []
        self.numbers: list[Reals] = []
        self.text: list[str] = []
        self._width = _RECORD_WIDTHS[self.keyword]
        self._word_count = 0
        self._header_end = self.line + _header_line_count(page, start)
        self._last_aligned_line = self.line
        self.aligned = True
        self._number_error: ScanError | None = None

    @property
    def record_count(self) -> int:
        """The number of nodes or cells that it defines."""
        return self._word_count // self._width

    def take(self, page: WordPage, start: int, stop: int) -> None:
        """Add the words of a page from `start` to before `stop`."""
        if self.keyword == "TITRE":
            self._take_text(page, stop)
            return
        data_start = min(stop, max(start, page.first_word_from(self._header_end)))
        self.header += [page.word(rank) for rank in range(start, data_start)]
        if data_start == stop:
            return
        first_head = data_start + -self._word_count % self._width
        heads = slice(first_head, stop, self._width)
        self._word_count += stop - data_start
        self._follow_records(page, heads)
        named = slice(data_start, stop)
        if self.keyword in DIMENSIONS:
            named = heads
            ranks = np.arange(data_start, stop)
            self._take_numbers(page, ranks[(ranks - first_head) % self._width != 0])
        self.names.append(page.names(named))
        self.lines.append(page.lines[named].copy())

    def close(self) -> None:
        """Check that the last record is complete, and raise any error about a number."""
        if self._word_count % self._width:
            cause = say(
                "a {keyword} record needs a name and {count} more words",
                keyword=self.keyword,
                count=self._width - 1,
            )
            raise ScanError(self._last_aligned_line, cause)
        if self._number_error is not None:
            raise self._number_error

    def _follow_records(self, page: WordPage, heads: slice) -> None:
        """Remember the last record that starts a line. If a word is missing, it is likely there."""
        if not self.aligned:
            return
        lines = page.lines[heads]
        leads = page.leads[heads]
        if not leads.all():
            self.aligned = False
            lines = lines[: leads.argmin()]
        if len(lines):
            self._last_aligned_line = int(lines[-1])

    def _take_numbers(self, page: WordPage, ranks: Indices) -> None:
        """Store coordinates. An error is kept until `close`, as a missing word may be its cause."""
        if self._number_error is not None:
            return
        try:
            numbers = page.numbers(ranks)
        except ScanError as error:
            self._number_error = error
            return
        finite = np.isfinite(numbers)
        if not finite.all():
            line = int(page.lines[ranks[finite.argmin()]])
            self._number_error = ScanError(line, say("a coordinate is not finite"))
        self.numbers.append(numbers)

    def _take_text(self, page: WordPage, stop: int) -> None:
        end_line = page.end_line
        if stop < len(page):
            end_line = int(page.lines[stop])
        first = max(0, self.line + 1 - page.first_line)
        last = end_line - page.first_line
        lines = page.text.split(b"\n", last)[first:last]
        self.text += [line.decode()[:LAST_COLUMN].rstrip() for line in lines]


def header_value(header: list[str], key: str) -> str | None:
    """The word that follows `key` in a header."""
    for word, value in pairwise(header):
        if word.upper() == key:
            return value
    return None


def _header_line_count(page: WordPage, start: int) -> int:
    stop = page.first_word_from(int(page.lines[start]) + 1)
    stated = header_value([page.word(rank) for rank in range(start + 1, stop)], "NBLIGE")
    if stated and re.fullmatch(r"[0-9]{1,4}", stated):
        return max(1, int(stated))
    return 1


class MailContents:
    """The blocks of a file in their order, and the lines that pass column 80."""

    def __init__(self) -> None:
        self.blocks: list[MailBlock] = []
        self.by_keyword: dict[str, list[MailBlock]] = defaultdict(list)
        self.overrun_lines: list[int] = []
        self.outer_lines: list[int] = []
        self.last_line = 0
        self._open: MailBlock | None = None

    def read(self, pages: Iterable[WordPage]) -> None:
        """Gather the blocks up to the word FIN."""
        for page in pages:
            self.overrun_lines += page.overrun_lines.tolist()
            self.outer_lines += page.outer_lines.tolist()
            if self._read_page(page):
                return
        cause = say("the file stops before its last word, FIN; it is cut short")
        raise ScanError(self.last_line, cause)

    def _read_page(self, page: WordPage) -> bool:
        """Read one page. Return whether it holds the end of the mesh."""
        if len(page):
            self.last_line = int(page.lines[-1])
        start = 0
        for stop in page.closing_words():
            self._take(page, start, stop)
            # A FIN at the very end may be a FINSF that is cut short.
            if self._open and stop == len(page) - 1 and page.text[-3:].upper() == b"FIN":
                return False
            if self._open:
                self._open.close()
                self._open = None
            if page.word(stop).upper() == "FIN":
                self.last_line = int(page.lines[stop])
                return True
            start = page.first_word_from(int(page.lines[stop]) + 1)
        self._take(page, start, len(page))
        return False

    def _take(self, page: WordPage, start: int, stop: int) -> None:
        if self._open is None:
            if start == stop:
                return
            self._open = MailBlock(page, start)
            self.blocks.append(self._open)
            self.by_keyword[self._open.keyword].append(self._open)
            start += 1
        self._open.take(page, start, stop)
