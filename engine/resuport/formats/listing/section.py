"""One section of a listing: the text for one result of one selection."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from resuport.formats.listing.extrema import extrema
from resuport.formats.listing.parameters import ParameterTable
from resuport.formats.listing.structure import structure
from resuport.formats.listing.style import DEFAULT_REAL, ListingStyle
from resuport.formats.listing.sub_points import has_sub_points, sub_point_table
from resuport.formats.listing.value_table import ValueTable
from resuport.formats.writing import titles
from resuport.formats.writing.batches import batches_of
from resuport.formats.writing.output import Output, Piece
from resuport.messages import say_count
from resuport.model.field import Field, Patch
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.plan import ResultBlock
from resuport.records import Real, Records
from resuport.selection.parts import Region

SEPARATOR = b"\n " + b"-" * 80 + b"\n"
"""The line that starts a section."""

_SHORT_REAL = Real.parse("1PE12.5")


def wanted_parameters(block: ResultBlock) -> tuple[str, ...]:
    """The names that the option `parameter` gives."""
    wanted = block.options["parameter"]
    if isinstance(wanted, tuple):
        return wanted
    return ()


def parameters_of(block: ResultBlock) -> ParameterTable:
    """The parameters that a block prints."""
    return ParameterTable(block.result.steps, wanted_parameters(block), str(block.options["table"]))


class ListingSection:
    """The text of one result block. `names` has the ASCII names of the whole file."""

    def __init__(
        self, block: ResultBlock, names: Mapping[str, str], moment: datetime, output: Output
    ) -> None:
        self._block = block
        self._names = names
        self._moment = moment
        self._output = output
        self._style = ListingStyle.of(block.options)
        self._starred: Counter[str] = Counter()
        self._access_real = _SHORT_REAL
        if self._style.real == DEFAULT_REAL:
            self._access_real = replace(DEFAULT_REAL, width=22)

    def title(self, result: Result, field: Field | None) -> bytes:
        """Return the separator line and the title."""
        return SEPARATOR + _lines(titles.title(result, field, self._moment, names=self._names))

    def body(self) -> Iterator[Piece]:
        """Yield everything that follows the title and the mesh."""
        block = self._block
        if block.selection.region is not None:
            yield _chosen_entities(block.selection.region)
        if block.options["structure"]:
            yield structure(block.result, self._names).encode()
            return
        parameters = parameters_of(block)
        yield parameters.table(block.result.steps) + b"\n"
        if block.result.fields:
            yield from self._steps(parameters)
        for name, count in self._starred.items():
            self._output.notices.append(_star_notice(name, count))

    def _steps(self, parameters: ParameterTable) -> Iterator[Piece]:
        result = self._block.result
        values = {field: self._values_by_step(field) for field in result.fields}
        for step, fields in result.by_step():
            if not result.lone:
                yield b"\n ======>\n"
            yield parameters.of_step(self._names[result.name], step)
            for field in fields:
                if result.lone and field is not fields[0]:
                    yield self.title(result, field)
                yield self._subtitle(field, step)
                yield from self._counting_stars(field, next(values[field]))

    def _subtitle(self, field: Field, step: Step) -> bytes:
        lines = titles.subtitle(
            self._block, field, step, self._moment, self._access_real, names=self._names, width=None
        )
        if field.provenance:
            lines.append(ascii_line(field.provenance))
        return b"\n ------>\n" + _lines(lines)

    def _values_by_step(self, field: Field) -> Iterator[Iterable[Piece]]:
        """The pieces of each of a field's steps in turn."""
        block = self._block
        table = ValueTable(
            block.mesh, field, self._style, block.only_nodes, block.mesh_plan.distances
        )
        held = set(field.steps)
        is_plain = table.is_whole and not self._style.extrema_only
        for batch in batches_of(field, filter(held.__contains__, block.result.steps)):
            if is_plain and len(batch.steps) > 1 and not has_sub_points(batch.patches[0]):
                yield from ([text + _blank_line(field)] for text in table.texts(batch))
            else:
                yield from (_values(table, patches) for patches in batch.patches)

    def _counting_stars(self, field: Field, pieces: Iterable[Piece]) -> Iterator[Piece]:
        """Yield the same text, and count the values printed as stars. Only F formats give any."""
        if self._style.real.letter != "F" or self._output.dry:
            yield from pieces
            return
        stars = b"*" * self._style.real.width
        for text in _rendered(pieces):
            if stars in text:
                self._starred[field.name] += text.count(stars)
            yield text


def _values(table: ValueTable, patches: Sequence[Patch]) -> Iterator[Piece]:
    if table.style.extrema_only:
        yield _blank_line(table.field)
        yield from extrema(table, patches)
        return
    if has_sub_points(patches):
        yield from sub_point_table(table.mesh, table.field, patches)
    else:
        yield from table.pieces(patches)
    yield _blank_line(table.field)


def _rendered(pieces: Iterable[Piece]) -> Iterator[bytes]:
    for piece in pieces:
        if isinstance(piece, Records):
            yield from map(bytes, piece)
        else:
            yield bytes(piece)


def _blank_line(field: Field) -> bytes:
    if field.location == "nodes":
        return b" \n"
    return b"  \n"


def _lines(lines: Iterable[str]) -> bytes:
    return "".join([f" {line:80}\n" for line in lines]).encode()


def _chosen_entities(region: Region) -> bytes:
    by_keyword = {
        "NOEUD": region.nodes,
        "GROUP_NO": region.node_groups,
        "MAILLE": region.cells,
        "GROUP_MA": region.cell_groups,
    }
    lines = []
    for keyword, names in by_keyword.items():
        if names:
            text = ascii_line(" ".join(map(str, names)))
            start = f" {keyword:9}: "
            lines.append(textwrap.fill(text, 80, initial_indent=start, subsequent_indent=" " * 12))
    heading = f"\n{'':20}ENTITES TOPOLOGIQUES SELECTIONNEES\n"
    return (heading + "\n".join(lines) + "\n\n").encode()


def _star_notice(field_name: str, count: int) -> Notice:
    message = say_count(
        count,
        "{count:,} value of {field} too wide for the number format, printed as stars.",
        "{count:,} values of {field} too wide for the number format, printed as stars.",
        field=field_name,
    )
    return Notice("overflow", count, message, field_names=(field_name,))
