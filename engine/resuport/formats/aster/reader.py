"""Open a Code_Aster `.mail` mesh."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from resuport.errors import SourceError
from resuport.formats.aster.blocks import DIMENSIONS, MailBlock, MailContents, header_value
from resuport.formats.aster.name_index import NameIndex, NamesWithLines
from resuport.formats.aster.pages import pages_of
from resuport.limits import MAX_LABEL
from resuport.messages import joined, listed, say, say_count
from resuport.model.arrays import Indices, Names, Reals
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import UNNAMED_MESH, Mesh, ranks
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry, Study
from resuport.model.topology.assembly import Cells, PositionIndex, first_of_each, sorted_into_blocks
from resuport.records.scanning import ScanError


def read(path: Path, others: Sequence[MeshEntry] = ()) -> Study:
    """Read a `.mail` file.

    As in Code_Aster, words that start past column 80 are ignored, unless the mesh needs them.
    """
    reader = _Reader(path, whole_lines=False)
    try:
        study = reader.study()
    except ScanError as error:
        whole = _read_whole_lines(path, reader.contents)
        if whole is None:
            raise _refusal(path, error, reader.contents) from None
        return whole
    if all(block.aligned for block in reader.contents.blocks):
        return study
    # A record that lost words past column 80 may have taken words of the next record.
    return _read_whole_lines(path, reader.contents) or study


def _read_whole_lines(path: Path, first_reading: MailContents) -> Study | None:
    if first_reading.outer_lines:
        with suppress(ScanError):
            return _Reader(path, whole_lines=True).study()
    return None


def _refusal(path: Path, error: ScanError, contents: MailContents) -> SourceError:
    cause = error.wording
    if error.line in contents.outer_lines:
        cause = joined([cause, say("the line runs past column 80, where Code_Aster stops")], "; ")
    return SourceError(path, cause, say("line {number}", number=error.line + 1))


class _Reader:
    def __init__(self, path: Path, *, whole_lines: bool) -> None:
        self.contents = MailContents()
        self._path = path
        self._whole_lines = whole_lines
        self._notices: list[Notice] = []

    def study(self) -> Study:
        self.contents.read(pages_of(self._path, whole_lines=self._whole_lines))
        entry = MeshEntry.of(_with_ideas_labels(self._mesh()))
        notices = (*self._column_notices(), *self._notices)
        return Study((self._path,), say("Code_Aster mesh"), (entry,), notices=notices)

    def _mesh(self) -> Mesh:
        by_keyword = self.contents.by_keyword
        node_keyword = self._node_keyword()
        dimension = DIMENSIONS[node_keyword]
        coordinates = _coordinates(by_keyword[node_keyword], dimension)
        nodes = NamesWithLines.taken_from(by_keyword[node_keyword])
        known_nodes = NameIndex(nodes, "node")
        parts, cells_in_file_order = self._cells(known_nodes)
        cell_blocks, file_ranks, cell_order = sorted_into_blocks(parts)
        cells = NamesWithLines(
            cells_in_file_order.names[file_ranks], cells_in_file_order.lines[file_ranks]
        )
        known_cells = NameIndex(cells, "cell")
        return Mesh(
            name=UNNAMED_MESH,
            dimension=dimension,
            coordinates=coordinates,
            blocks=cell_blocks,
            node_labels=ranks(len(nodes)),
            cell_labels=file_ranks + 1,
            node_names=nodes.names,
            cell_names=cells.names,
            node_groups=self._groups(by_keyword["GROUP_NO"], known_nodes),
            cell_groups=self._groups(by_keyword["GROUP_MA"], known_cells),
            cell_order=cell_order,
            title=_title(by_keyword["TITRE"]),
        )

    def _node_keyword(self) -> str:
        filled = [block for block in self.contents.blocks if block.record_count]
        node_blocks = [block for block in filled if block.keyword in DIMENSIONS]
        if not node_blocks:
            raise ScanError(
                self.contents.last_line, say("the file defines no node, so it is not a mesh")
            )
        keyword = node_blocks[0].keyword
        for block in node_blocks:
            if block.keyword != keyword:
                cause = say(
                    "nodes are given both by {first} and {second}",
                    first=keyword,
                    second=block.keyword,
                )
                raise ScanError(block.line, cause)
        return keyword

    def _cells(self, known_nodes: NameIndex) -> tuple[list[Cells], NamesWithLines]:
        """The cells of each type, and the names of all in the order of the file."""
        blocks = [block for block in self.contents.blocks if block.keyword in CELL_TYPES]
        keywords = list(dict.fromkeys(block.keyword for block in blocks))
        block_kinds = np.array([keywords.index(block.keyword) for block in blocks], np.int8)
        cell_kinds = block_kinds.repeat([block.record_count for block in blocks])
        names: Names = np.zeros(len(cell_kinds), "S1")
        lines = np.zeros(len(cell_kinds), np.int32)
        parts = []
        for kind, keyword in enumerate(keywords):
            cell_type = CELL_TYPES[keyword]
            words = NamesWithLines.taken_from(self.contents.by_keyword[keyword])
            records = words.as_records(1 + cell_type.node_count)
            file_ranks = np.flatnonzero(cell_kinds == kind).astype(np.int32)
            names = names.astype(np.promote_types(names.dtype, words.names.dtype))
            names[file_ranks] = records.names[:, 0]
            lines[file_ranks] = records.lines[:, 0]
            parts.append(Cells(cell_type, file_ranks, known_nodes.positions(records[:, 1:])))
        return parts, NamesWithLines(names, lines)

    def _groups(self, blocks: list[MailBlock], directory: NameIndex) -> dict[str, Indices]:
        groups: dict[str, Indices] = {}
        for block in blocks:
            name = header_value(block.header, "NOM")
            members = NamesWithLines.taken_from([block])
            if len(members) and (name is None or name.upper() == "INDEFINI"):
                name = str(members.names[0].decode())
                members = members[1:]
                if len(block.header) == 1:
                    self._notices.append(_group_name_notice(block, name))
            if name in groups:
                causes = {
                    "node": say("node group {name} is defined twice", name=name),
                    "cell": say("cell group {name} is defined twice", name=name),
                }
                raise ScanError(block.line, causes[directory.entity])
            if name and len(members):
                groups[name] = first_of_each(directory.positions(members))
        return groups

    def _column_notices(self) -> Iterator[Notice]:
        overrun = {line for line in self.contents.overrun_lines if line < self.contents.last_line}
        outer = {line for line in self.contents.outer_lines if line < self.contents.last_line}
        title_lines: set[int] = set()
        for block in self.contents.by_keyword["TITRE"]:
            title_lines.update(range(block.line + 1, block.line + 1 + len(block.text)))
        kept = overrun - title_lines
        if self._whole_lines:
            kept |= outer - title_lines
        ignored = (overrun | outer) & title_lines
        if not self._whole_lines:
            ignored |= outer
        if kept:
            lines = sorted(kept)
            message = say_count(
                len(lines),
                "{count:,} line has a number or a name that passes column 80. It is read whole, "
                "where Code_Aster would cut it: line {lines}.",
                "{count:,} lines have numbers or names that pass column 80. They are read whole, "
                "where Code_Aster would cut them: lines {lines}.",
                lines=listed([line + 1 for line in lines], 5),
            )
            yield Notice("past-column-80", len(lines), message, loss=False)
        if ignored:
            message = say_count(
                len(ignored),
                "What lies past column 80 on {count:,} line is ignored, as Code_Aster ignores it.",
                "What lies past column 80 on {count:,} lines is ignored, as Code_Aster ignores it.",
            )
            yield Notice("long-lines", len(ignored), message)


def _group_name_notice(block: MailBlock, first_member: str) -> Notice:
    message = say(
        "On line {number}, {word} has no NOM= before it. As in Code_Aster, the first member, "
        "{member}, becomes the name of the group. Write NOM={word}.",
        number=block.line + 1,
        word=block.header[0],
        member=first_member,
    )
    return Notice("group-name", 1, message)


def _coordinates(blocks: list[MailBlock], dimension: int) -> Reals:
    parts: list[Reals] = []
    for block in blocks:
        parts += block.numbers
        block.numbers.clear()
    return np.pad(np.concatenate(parts).reshape(-1, dimension), ((0, 0), (0, 3 - dimension)))


def _title(blocks: list[MailBlock]) -> tuple[str, ...]:
    if not blocks:
        return ()
    return tuple(line for line in blocks[0].text if line and not line.lstrip().startswith("%"))


def _with_ideas_labels(mesh: Mesh) -> Mesh:
    """Take the labels from the names, if the title says that the mesh came from I-DEAS."""
    if not mesh.title or "AUTEUR=INTERFACE_IDEAS" not in mesh.title[0]:
        return mesh
    return replace(
        mesh,
        node_labels=_labels_in(mesh.names_of_nodes(), mesh.node_labels),
        cell_labels=_labels_in(mesh.names_of_cells(), mesh.cell_labels),
    )


def _labels_in(names: Names, default: Indices) -> Indices:
    digits = np.strings.lstrip(names, b"NOMA")
    if not len(names) or not np.strings.isdigit(digits).all():
        return default
    if np.strings.str_len(digits).max() > len(str(MAX_LABEL)):
        return default
    labels = digits.astype(np.int64)
    if labels.min() > 0 and PositionIndex(labels).repeat() is None:
        return labels
    return default
