"""The text of CSV cells: separators, decimal marks and quoting."""

from __future__ import annotations

import codecs
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from resuport.formats.writing.output import Piece
from resuport.model.arrays import Values
from resuport.model.naming import distinct, one_line
from resuport.model.step import Parameter
from resuport.records import Column, Integer, Layout, Real, unpadded
from resuport.records.words import BLANK, Bytes

_DOUBLE = Real.parse("1PE24.16", keep_letter=True)
_SINGLE = Real.parse("1PE15.8")
_FORMULA_STARTS = ("=", "+", "-", "@")

# Blanks are removed from rows, and points may become commas. Those of texts are hidden as \1, \2.
_HIDE_IN_TEXT = bytes.maketrans(b" .", b"\1\2")


class _DoubleOrBlank:
    """A number with all its digits, or an empty cell in place of NaN."""

    width = _DOUBLE.width

    def render(self, values: Values, fields: Bytes) -> None:
        _DOUBLE.render(values, fields)
        fields[np.isnan(values)] = BLANK


class _TextByRank:
    """One of some texts, chosen by its rank."""

    def __init__(self, texts: list[bytes]) -> None:
        self.width = max(map(len, texts))
        padded = b"".join(text.translate(_HIDE_IN_TEXT).ljust(self.width) for text in texts)
        self._table = np.frombuffer(padded, np.uint8).reshape(len(texts), self.width)

    def render(self, values: Values, fields: Bytes) -> None:
        fields[...] = self._table[values.astype(np.intp)]


@dataclass(frozen=True)
class CsvDialect:
    """The separator of cells and the decimal mark."""

    separator: str
    decimal_mark: str

    def heading(self, names: Iterable[str]) -> bytes:
        """The first line. Names that repeat are numbered."""
        line = self.separator.join(map(self._cell, distinct(names, one_line))) + "\n"
        if line.isascii():
            return line.encode()
        # Without the mark, Excel reads UTF-8 as the local code page.
        return codecs.BOM_UTF8 + line.encode()

    def cells(self, values: Iterable[Parameter | None]) -> bytes:
        """Some cells of a row. None makes an empty one."""
        return self.separator.join(map(self._cell, values)).encode()

    def numbers(self, values: Values) -> Column:
        """Return a column of numbers at full precision, each after a separator."""
        gap = self.separator.encode()
        if values.dtype.kind in "iu":
            return Column(values, Integer(20), gap)
        if values.dtype == np.float32:
            return Column(values, _SINGLE, gap)
        return Column(values, _DOUBLE, gap)

    def known_numbers(self, values: Values) -> Column:
        """Return a column of real numbers, in which NaN gives an empty cell."""
        return Column(values, _DoubleOrBlank(), self.separator.encode())

    def texts(self, texts: Iterable[str], ranks: Values) -> Column:
        """Return a column that has, for each rank, that one of the texts."""
        cells = [self._cell(text).encode() for text in texts]
        return Column(ranks, _TextByRank(cells), self.separator.encode())

    def rows(self, first_cells: bytes, layout: Layout) -> Piece:
        """Return the rows of a layout. Each starts with `first_cells`."""
        return unpadded([first_cells.translate(_HIDE_IN_TEXT), *layout], b" ", self._translation)

    def without_padding(self, numbers: bytes) -> bytes:
        """Remove the blanks from rendered numbers, and apply the decimal mark."""
        return numbers.translate(self._translation, b" ")

    @cached_property
    def _translation(self) -> bytes:
        return bytes.maketrans(b"\1\2.", b" ." + self.decimal_mark.encode())

    def _cell(self, value: Parameter | None) -> str:
        if value is None:
            return ""
        if not isinstance(value, str):
            return repr(value).replace(".", self.decimal_mark)
        text = one_line(value)
        # A spreadsheet would run a text that starts like a formula.
        if text.lstrip().startswith(_FORMULA_STARTS):
            text = "'" + text
        if "," in text or ";" in text or '"' in text:
            return '"' + text.replace('"', '""') + '"'
        return text


COMMAS = CsvDialect(separator=",", decimal_mark=".")
SEMICOLONS = CsvDialect(separator=";", decimal_mark=",")
