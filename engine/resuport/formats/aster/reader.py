"""Open a Code_Aster `.mail` mesh: blocks of words, each from a keyword to FINSF."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from resuport.decoding import decode_text
from resuport.errors import SourceError
from resuport.limits import MAX_LABEL
from resuport.model.arrays import Indices, Names, no_indices
from resuport.model.assembly import Cells, Directory, first_of_each, sorted_into_blocks
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import UNNAMED_MESH, Mesh, ranks
from resuport.model.notice import Notice, counted
from resuport.model.study import MeshEntry, Study
from resuport.records.scanning import ScanError, Words

_COORDINATES = {"COOR_1D": 1, "COOR_2D": 2, "COOR_3D": 3}
_KEYWORDS = {"TITRE", "GROUP_NO", "GROUP_MA", *_COORDINATES, *CELL_TYPES}
_PAST_COLUMN_80 = re.compile(r"\n([^\n%]{80})([^\n]+)")


def read(path: Path, others: Sequence[MeshEntry] = ()) -> Study:
    cut_lines = 0

    def cut(match: re.Match[str]) -> str:
        nonlocal cut_lines
        cut_lines += bool(match[2].partition("%")[0].strip())
        return "\n" + match[1]

    text = _PAST_COLUMN_80.sub(cut, "\n" + decode_text(path.read_bytes(), path))[1:].encode()
    try:
        reader = _Reader(text)
        mesh = reader.mesh()
    except ScanError as error:
        raise SourceError(path, str(error), f"line {error.line + 1}") from None
    message = f"What lies past column 80 on {counted(cut_lines, 'line')} is ignored, as Code_Aster ignores it."
    notices = (*[Notice("long-lines", cut_lines, message)] * bool(cut_lines), *reader.notices)
    return Study((path,), "Code_Aster mesh", (MeshEntry.of(mesh),), notices=notices)


@dataclass(frozen=True)
class _Block:
    """`start` is the keyword's word; `data` are the words after the header."""

    keyword: str
    start: int
    header: list[str]
    data: range


class _Reader:
    def __init__(self, text: bytes) -> None:
        self.notices: list[Notice] = []
        self._text = text
        self._words = Words.of(text.translate(bytes.maketrans(b"=,", b"  ")))
        self._lines = np.searchsorted(self._words.newlines, self._words.starts)
        self._leads = np.diff(self._lines, prepend=-1) != 0

    def _error(self, word: int, cause: str) -> ScanError:
        return ScanError(int(self._lines[word]) if len(self._lines) else 0, cause)

    def _word(self, word: int) -> str:
        return (
            self._words.text[self._words.starts[word] : self._words.ends[word]].tobytes().decode()
        )

    def _blocks(self) -> Iterator[_Block]:
        words = self._words
        short = np.flatnonzero(
            self._leads
            & (words.ends - words.starts <= 5)
            & (words.text[words.starts] | 32 == ord("f"))
        )
        start = 0
        for end in short[
            np.isin(np.strings.upper(words.spelt(short)), (b"FIN", b"FINSF"))
        ].tolist():
            if start < end and end == len(self._lines) - 1 and self._text[-3:].upper() == b"FIN":
                break  # What looks like FIN may be the start of the open block's FINSF.
            if start < end:
                yield self._block(start, end)
            if self._word(end).upper() == "FIN":
                return
            start = int(np.searchsorted(self._lines, self._lines[end] + 1))
        if start < len(self._lines):
            self._block(start, len(self._lines))
        raise self._error(-1, "the file stops before its last word, FIN; it is cut short")

    def _block(self, start: int, end: int) -> _Block:
        keyword = self._word(start).upper()
        if keyword not in _KEYWORDS:
            raise self._error(
                start,
                f"{keyword[:30]!r} opens no block of a mesh; this is not a Code_Aster mesh, or is damaged",
            )

        def header(lines: int) -> list[str]:
            stop = min(end, int(np.searchsorted(self._lines, self._lines[start] + lines)))
            return [self._word(word) for word in range(start + 1, stop)]

        span = _value(words := header(1), "NBLIGE") or ""
        words = header(max(1, int(span))) if re.fullmatch(r"[0-9]{1,4}", span) else words
        return _Block(keyword, start, words, range(start + 1 + len(words), end))

    def _table(self, blocks: list[_Block], width: int) -> Indices:
        """(records, width): the words of each record."""
        for block in blocks:
            if len(block.data) % width:
                heads = np.array(block.data[::width])
                word = (
                    heads[-1]
                    if self._leads[heads].all()
                    else heads[max(0, int(np.argmin(self._leads[heads])) - 1)]
                )
                raise self._error(
                    word, f"a {block.keyword} record needs a name and {width - 1} more words"
                )
        spans = (np.arange(block.data.start, block.data.stop) for block in blocks)
        return np.concatenate([no_indices(), *spans]).reshape(-1, width)

    def _directory(self, words: Indices, kind: str) -> tuple[Names, Directory]:
        names = self._words.spelt(words)
        directory = Directory(names)
        if (repeat := directory.repeat()) is not None:
            raise self._error(words[repeat], f"{kind} {names[repeat].decode()} is defined twice")
        return names, directory

    def _positions(self, words: Indices, directory: Directory, kind: str) -> Indices:
        found = directory.find(self._words.spelt(words.ravel()))
        if (found < 0).any():
            word = words.ravel()[np.argmax(found < 0)]
            raise self._error(word, f"{kind} {self._word(word)} is used but never defined")
        return found.reshape(words.shape)

    def mesh(self) -> Mesh:
        blocks = defaultdict(list)
        for block in self._blocks():
            blocks[block.keyword].append(block)
        spaces = [
            keyword for keyword in _COORDINATES if any(block.data for block in blocks[keyword])
        ]
        if len(spaces) != 1:
            cause = (
                f"nodes are given both by {' and '.join(spaces)}"
                if spaces
                else "there is no node: not a mesh"
            )
            raise self._error(blocks[spaces[-1]][0].start if spaces else -1, cause)
        dimension = _COORDINATES[spaces[0]]
        nodes = self._table(blocks[spaces[0]], 1 + dimension)
        coordinates = self._words.numbers(nodes[:, 1:].ravel())
        if not np.isfinite(coordinates).all():
            raise self._error(
                nodes[:, 1:].ravel()[np.argmin(np.isfinite(coordinates))],
                "a coordinate is not finite",
            )
        node_names, known_nodes = self._directory(nodes[:, 0], "node")

        tables = {
            each: self._table(blocks[name], 1 + each.node_count)
            for name, each in CELL_TYPES.items()
        }
        parts = [
            Cells(each, table[:, 0], self._positions(table[:, 1:], known_nodes, "node"))
            for each, table in tables.items()
        ]
        cell_blocks, cell_words, order = sorted_into_blocks(parts)
        cell_names, known_cells = self._directory(cell_words, "cell")
        mesh = Mesh(
            UNNAMED_MESH,
            dimension,
            np.pad(coordinates.reshape(-1, dimension), ((0, 0), (0, 3 - dimension))),
            cell_blocks,
            ranks(len(nodes)),
            ranks(len(cell_words)) if order is None else np.argsort(order) + 1,
            node_names,
            cell_names,
            self._groups(blocks["GROUP_NO"], known_nodes, "node"),
            self._groups(blocks["GROUP_MA"], known_cells, "cell"),
            order,
            title=self._title(blocks["TITRE"]),
        )
        if mesh.title and "AUTEUR=INTERFACE_IDEAS" in mesh.title[0]:
            return replace(
                mesh,
                node_labels=_numbers_in(node_names, mesh.node_labels),
                cell_labels=_numbers_in(cell_names, mesh.cell_labels),
            )
        return mesh

    def _groups(self, blocks: list[_Block], directory: Directory, kind: str) -> dict[str, Indices]:
        groups: dict[str, Indices] = {}
        for block in blocks:
            name, data = _value(block.header, "NOM"), block.data
            if data and (name is None or name.upper() == "INDEFINI"):
                name, data = self._word(data[0]), data[1:]
                if len(block.header) == 1:
                    message = (
                        f"On line {self._lines[block.start] + 1}, {block.header[0]} is not the group's name: as in "
                        f"Code_Aster, its first member, {name}, is taken for that. Write NOM={block.header[0]}."
                    )
                    self.notices.append(Notice("group-name", 1, message))
            if name in groups:
                raise self._error(block.start, f"{kind} group {name} is defined twice")
            if name and data:
                groups[name] = first_of_each(
                    self._positions(np.arange(data.start, data.stop), directory, kind)
                )
        return groups

    def _title(self, blocks: list[_Block]) -> tuple[str, ...]:
        if not blocks:
            return ()
        first, last = self._lines[blocks[0].start] + 1, self._lines[blocks[0].data.stop]
        lines = (line.decode().rstrip() for line in self._text.split(b"\n", last)[first:last])
        return tuple(line for line in lines if line and not line.lstrip().startswith("%"))


def _value(header: list[str], key: str) -> str | None:
    return next((value for word, value in pairwise(header) if word.upper() == key), None)


def _numbers_in(names: Names, default: Indices) -> Indices:
    """A mesh that came from I-DEAS has its labels in its names."""
    digits = np.strings.lstrip(names, b"NOMA")
    if (
        not len(names)
        or not np.strings.isdigit(digits).all()
        or np.strings.str_len(digits).max() > len(str(MAX_LABEL))
    ):
        return default
    labels = digits.astype(np.int64)
    return labels if labels.min() > 0 and Directory(labels).repeat() is None else default
