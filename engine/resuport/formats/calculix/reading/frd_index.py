"""One pass over a result file, which finds its blocks and reads none of their values."""

from __future__ import annotations

import codecs
import math
import re
import sys
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

from resuport.decoding import decode_name, wide_encoding
from resuport.errors import SourceError
from resuport.formats.calculix.reading.frd_cells import CellList, binary_cells, text_cells
from resuport.formats.calculix.reading.frd_columns import REAL_WIDTH
from resuport.formats.calculix.reading.frd_file import ResultFile
from resuport.formats.calculix.reading.frd_rows import KEY_WIDTH, VALUES_PER_LINE, FrdTable, shown
from resuport.messages import say

_LONGEST_LINE = 4096
_BYTES_PER_SEARCH = 1 << 20
_BINARY_TYPES = {2: ("<f4", 4), 3: ("<f8", 8)}
_HEADER_FIELDS = (b"USER", b"DATE", b"TIME", b"HOST", b"PGM", b"COMPILE", b"DIR", b"DBN", b"MAT")
_END_OF_ROWS = re.compile(rb"\n(?! -[12]|[ \t\r]*\n)")
_AT_NODES = 1


class Moment(NamedTuple):
    """What the blocks of one frame have in common.

    - `kind` is the file's code for the analysis, and `value` a time, frequency or load factor.
    - `remark` holds the frequency of a periodic response.
    - `diameter` is the nodal diameter of a mode with cyclic symmetry.
    """

    number: int | None
    kind: int | None
    value: float
    remark: str
    deck_step: int | None
    increment: int | None
    mode: int | None
    diameter: int | None


class Block(NamedTuple):
    """The values of one quantity in one frame. `components` are those that have values."""

    moment: Moment
    name: str
    components: tuple[str, ...]
    table: FrdTable


@dataclass
class FrdIndex:
    """What a result file holds.

    `is_finished` is true if the solver closed the file. `cut_frame` is the frame of the block in
    which it ends, if any.
    """

    title: list[str] = field(default_factory=list)
    version: str = ""
    nodes: FrdTable | None = None
    cells: CellList | None = None
    blocks: list[Block] = field(default_factory=list)
    not_at_nodes: list[str] = field(default_factory=list)
    is_finished: bool = False
    cut_frame: Moment | None = None


class _CutShortError(Exception):
    """The file ends inside a line or a block."""


def read_index(file: ResultFile) -> FrdIndex:
    """Find the mesh and the blocks of a file."""
    if wide_encoding(file.head[:64]) or (b"\r" in file.head and b"\n" not in file.head):
        cause = say(
            "an editor has changed the encoding or the line ends of this result; "
            "use the file as CalculiX wrote it"
        )
        raise SourceError(file.path, cause)
    with file.path.open("rb") as stream:
        index = _Scanner(file, stream).index()
    file.is_growing = not index.is_finished
    return index


class _Scanner:
    def __init__(self, file: ResultFile, stream: BinaryIO) -> None:
        self._file = file
        self._stream = stream
        self._index = FrdIndex()
        self._line_start = 0
        self._parameters: dict[bytes, list[int | None]] = {}
        self._components: dict[tuple[str, ...], tuple[str, ...]] = {}
        if file.head.startswith(codecs.BOM_UTF8):
            stream.seek(len(codecs.BOM_UTF8))

    def index(self) -> FrdIndex:
        has_cells = False
        try:
            while self._stream.tell() < self._file.size:
                line = self._line()
                has_cells |= line.startswith(b"    3C")
                self._take(line)
        except _CutShortError:
            pass
        index = self._index
        if index.nodes is None and index.blocks:
            cause = say("the file holds values but no mesh; open the result that has both")
            raise SourceError(self._file.path, cause)
        is_mesh_whole = index.cells is not None or (index.is_finished and not has_cells)
        if index.nodes is None or not (is_mesh_whole or index.blocks):
            cause = say(
                "the file ends before its mesh is complete: the run stopped early, is still "
                "going, or asked for no *NODE FILE or *EL FILE"
            )
            raise self._file.error(max(0, self._file.size - 1), cause)
        return index

    def _take(self, line: bytes) -> None:
        key = line[:6]
        word = line.strip(b" \t\r\n\x1a")
        if not word:
            return
        self._index.is_finished = word == b"9999"
        if key == b"    1U":
            self._header(line[6:].strip())
        elif key == b"    1P":
            self._parameter(line)
        elif key == b"    2C":
            self._refuse_second_mesh(self._index.nodes)
            self._index.nodes = self._table(line, 3)
        elif key == b"    3C":
            self._refuse_second_mesh(self._index.cells)
            self._index.cells = self._cells(line)
        elif key == b"  100C":
            self._block(line)
        elif not word.startswith(b"1C") and word != b"9999":
            raise self._error(say("{text!r} is not a line of a CalculiX result", text=shown(line)))

    def _line(self) -> bytes:
        self._line_start = self._stream.tell()
        left = self._file.size - self._line_start
        line = self._stream.readline(min(left, _LONGEST_LINE))
        is_last = len(line) == left and not line.endswith(b"\n")
        if not line or (is_last and line.strip(b" \t\r\x1a") not in (b"9999", b"-3", b"")):
            raise _CutShortError
        return line

    def _filled_line(self) -> bytes:
        line = self._line()
        while not line.strip():
            line = self._line()
        return line

    def _error(self, cause: str) -> SourceError:
        return self._file.error(self._line_start, cause)

    def _integer(self, text: bytes) -> int | None:
        if not text.strip():
            return None
        if not re.fullmatch(rb"\s*-?\d+\s*", text):
            raise self._error(say("{word!r} is not a number", word=shown(text)))
        return int(text)

    def _refuse_second_mesh(self, first: object) -> None:
        if first is not None:
            raise self._error(say("a second mesh starts here; keep each run in its own file"))

    def _header(self, text: bytes) -> None:
        if text.startswith(b"VERSION"):
            words = text.decode("ascii", "replace").split()
            self._index.version = " ".join(word for word in words[1:] if word != "Version")
        elif text and not text.startswith(_HEADER_FIELDS):
            self._index.title.append(decode_name(text))

    def _parameter(self, line: bytes) -> None:
        name = line[6:24].strip()
        if name in (b"STEP", b"MODE", b"HID"):
            fields = [line[start : start + 12] for start in (24, 36, 48)]
            self._parameters[name] = [self._integer(text) for text in fields]

    def _moment(self, line: bytes) -> Moment:
        try:
            value = float(line[12:24])
        except ValueError:
            raise self._error(say("{word!r} is not a number", word=shown(line[12:24]))) from None
        unstated = [None, None, None]
        _, increment, deck_step = self._parameters.get(b"STEP", unstated)
        diameter = self._parameters.get(b"HID", unstated)[0]
        moment = Moment(
            number=self._integer(line[58:63]),
            kind=self._integer(line[56:58]),
            # The solver gives NaN as the frequency of a negative eigenvalue.
            value=value if math.isfinite(value) else math.nan,
            remark=shown(line[36:56]),
            deck_step=deck_step,
            increment=increment,
            mode=self._parameters.get(b"MODE", unstated)[0],
            diameter=None if diameter is None or diameter < 0 else diameter,
        )
        self._parameters = {}
        blocks = self._index.blocks
        if blocks and blocks[-1].moment == moment:
            return blocks[-1].moment
        return moment

    def _block(self, header: bytes) -> None:
        moment = self._moment(header)
        self._index.cut_frame = moment
        line = self._keyed_line(b" -4")
        name = sys.intern("_".join(decode_name(line[5:13]).split()))
        is_at_nodes = self._integer(line[18:23]) in (_AT_NODES, None)
        components = []
        for _ in range(self._integer(line[13:18]) or 0):
            line = self._keyed_line(b" -5")
            if line[33:38].strip() != b"1":
                components.append("".join(decode_name(line[5:13]).split()))
        if not name or not components:
            raise self._error(say("this block has no name or no component"))
        if is_at_nodes:
            names = self._components.setdefault(tuple(components), tuple(components))
            self._index.blocks.append(Block(moment, name, names, self._table(header, len(names))))
        else:
            self._pass_rows()
            self._index.not_at_nodes.append(name)
        self._index.cut_frame = None

    def _keyed_line(self, key: bytes) -> bytes:
        line = self._filled_line()
        if not line.startswith(key):
            raise self._error(_expected(key, line))
        return line

    def _table(self, header: bytes, width: int) -> FrdTable:
        count = self._integer(header[24:36])
        form = self._integer(header[73:75])
        start = self._stream.tell()
        if form in _BINARY_TYPES:
            return self._binary_table(count or 0, width, *_BINARY_TYPES[form])
        first_line = self._filled_line()
        row_bytes = len(first_line)
        label_width = 5 if form == 0 else 10
        if form is None and (len(first_line.rstrip()) - KEY_WIDTH) % REAL_WIDTH == 5:
            label_width = 5
        if first_line.startswith(b" -1"):
            row_bytes += sum(len(self._line()) for _ in range((width - 1) // VALUES_PER_LINE))
            if count and count > 0 and self._ends_at(start + count * row_bytes):
                return FrdTable(
                    start, start + count * row_bytes, count, width, row_bytes, label_width
                )
        self._stream.seek(start)
        stop, found = self._pass_rows()
        # The solver counts nodes even in a block that it leaves empty.
        if count and found and found != count:
            cause = say(
                "the block that ends here has {found:,} nodes, but its header says {stated:,}",
                found=found,
                stated=count,
            )
            raise self._error(cause)
        if stop - start != found * row_bytes:
            row_bytes = 0
        return FrdTable(start, stop, found, width, row_bytes, label_width)

    def _binary_table(self, count: int, width: int, binary_type: str, size: int) -> FrdTable:
        self._file.is_binary = True
        start = self._stream.tell()
        row_bytes = 4 + width * size
        if count < 0:
            raise self._error(say("this block has a negative count of nodes"))
        stop = start + count * row_bytes
        if stop > self._file.size:
            self._refuse_end_mark(start)
            raise _CutShortError
        self._stream.seek(stop)
        return FrdTable(start, stop, count, width, row_bytes, 0, binary_type)

    def _refuse_end_mark(self, start: int) -> None:
        """A file that the solver closed is damaged, and not cut short, if a block has no end."""
        if (
            self._file.read(max(start, self._file.size - 16), self._file.size).rstrip()[-5:]
            == b" 9999"
        ):
            raise self._file.error(start, say("the block ends before its last value"))

    def _ends_at(self, stop: int) -> bool:
        """Whether the line that ends a block starts at this offset. If so, it is passed."""
        if stop + KEY_WIDTH > self._file.size:
            return False
        self._stream.seek(stop - 1)
        if self._stream.read(1 + KEY_WIDTH) != b"\n -3":
            return False
        self._stream.seek(stop)
        self._line()
        return True

    def _pass_rows(self) -> tuple[int, int]:
        """Pass the rows of a text block and its last line. Gives their end, and their count."""
        position = self._stream.tell() - 1
        count = 0
        while True:
            self._stream.seek(position)
            text = self._stream.read(min(_BYTES_PER_SEARCH, self._file.size - position))
            is_last = position + len(text) >= self._file.size
            last_break = text.rfind(b"\n")
            other = _END_OF_ROWS.search(text)
            stop = other.start() if other else last_break
            count += text.count(b"\n -1", 0, stop)
            position += stop
            if stop < last_break or is_last or stop <= 0:
                break
        self._stream.seek(position + 1)
        self._keyed_line(b" -3")
        return position + 1, count

    def _cells(self, header: bytes) -> CellList:
        start = self._stream.tell()
        stated = self._integer(header[24:36])
        form = self._integer(header[73:75])
        if form in _BINARY_TYPES:
            self._file.is_binary = True
            cells, stop = binary_cells(self._file, start, stated)
            if self._file.size - stop < len(b" 9999") or len(cells.labels) < (stated or 0):
                self._refuse_end_mark(stop)
                raise _CutShortError
            self._stream.seek(stop)
            return cells
        stop, _ = self._pass_rows()
        label_width = 5 if form == 0 else 10
        if form is None and self._index.nodes is not None:
            label_width = self._index.nodes.label_width
        return text_cells(self._file, start, stop, label_width, stated)


def _expected(key: bytes, line: bytes) -> str:
    return say(
        "a line that starts with {key} is expected, not {text!r}",
        key=key.decode().strip(),
        text=shown(line),
    )
