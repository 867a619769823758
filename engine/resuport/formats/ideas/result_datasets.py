"""Datasets 55, 56 and 57, and 2414, which can stand for all three."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from resuport.formats import titles
from resuport.formats.ideas.frame import DELIMITER, Variant, integers
from resuport.formats.ideas.split import Share
from resuport.formats.ideas.tables import aster_to_ideas
from resuport.formats.output import Piece
from resuport.model.arrays import Indices, Values
from resuport.model.field import Field, Patch
from resuport.model.naming import ascii_line
from resuport.model.step import Step
from resuport.planning.plan import Block
from resuport.records import Column, Integer, Layout, Real, Text, rows

_VALUE = Real.parse("1PE13.5", keep_letter=True)
_ZERO = _VALUE.text(0.0).encode()


@dataclass(frozen=True)
class Dataset:
    """`label` counts the result datasets of the file."""

    block: Block
    field: Field
    step: Step
    share: Share
    variant: Variant
    moment: datetime
    label: int

    def pieces(self, patches: list[Patch]) -> Iterator[Piece]:
        yield self._header_2414() if self.variant.results_2414 else self._header_55()
        for patch in patches:
            for entities, values in patch.chunks(len(self.field.components)):
                yield rows([*self._entity_line(patch, entities), self._value_lines(patch, values)])
        yield DELIMITER

    @property
    def _averaged(self) -> bool:
        return self.block.stored_locations[self.field.name] == "gauss_points"

    def _header_55(self) -> bytes:
        number, comment = {
            "nodes": (55, "VALEURS AUX NOEUDS"),
            "cells": (
                56,
                "VALEURS MOYENNES PAR ELEMENT" if self._averaged else "VALEUR PAR ELEMENT",
            ),
            "cell_nodes": (57, "VALEURS AUX NOEUDS DES ELEMENTS"),
        }[self.field.location]
        analysis, keys, reals = self._analysis()
        form = _VALUE if self.variant.modern else Real.parse("D13.5")
        text = (
            self.variant.opening(number, comment)
            + self._id_lines()
            + self._definition(analysis)
            + (integers(len(keys), len(reals), *keys) + b"\n")
            + ("".join(map(form.text, reals)).encode() + b"\n")
        )
        return (
            text
            if self.variant.modern
            else b"".join(line.ljust(80) + b"\n" for line in text.splitlines())
        )

    def _header_2414(self) -> bytes:
        analysis, keys, _ = self._analysis()
        step, numbers = self.step, [1, 0, 1, 0, keys[0], 0, 0, 0]
        if analysis in (2, 4, 5):
            numbers[{2: 5, 4: 6, 5: 7}[analysis]] = keys[1]
        frequency = step.frequency or step.load_factor
        reals = [
            value or 0.0
            for value in (step.time, frequency, step.load_factor, step.modal_mass, step.damping, 0)
        ]
        return (
            self.variant.opening(2414)
            + (integers(self.label) + b"\n")
            + self.variant.text_line(ascii_line(self.field.name))
            + (integers({"nodes": 1, "cells": 2, "cell_nodes": 3}[self.field.location]) + b"\n")
            + self._id_lines()
            + self._definition(analysis)
            + (integers(*numbers) + b"\n" + integers(0, 0) + b"\n")
            + ("".join(map(_VALUE.text, reals)).encode() + b"\n" + _ZERO * 6 + b"\n")
        )

    def _id_lines(self) -> bytes:
        title = titles.title(self.block.result, self.field, self.moment)[0]
        first, second = [*titles.subtitle(self.block, self.field, self.step, self.moment), ""][:2]
        mark = {
            "nodes": "",
            "cell_nodes": " (ELNO)",
            "cells": " (ELGA)" if self._averaged else " (ELEM)",
        }
        names = (self.share.names + mark[self.field.location]).rstrip()
        shown = min(len(first), 36)
        lines = (
            f"{title[: 72 - shown]} - {first[:shown]}",
            f"{first[: max(0, 77 - len(names))]} - {names}",
        )
        return b"".join(map(self.variant.text_line, (*lines, title, first, second)))

    def _definition(self, analysis: int) -> bytes:
        share = self.share
        number_type = 5 if self.field.is_complex else 2
        return (
            integers(
                share.model,
                analysis,
                share.character,
                share.data_type,
                number_type,
                len(share.slots),
            )
            + b"\n"
        )

    def _analysis(self) -> tuple[int, tuple[int, ...], tuple[float, ...]]:
        """The analysis type, and its integers and reals."""
        # MED's order -1, "none", would end a line with the very characters of a delimiter.
        step, order = self.step, max(self.step.order, 0)
        if self.block.result.lone:
            return 1, (1,), (0.0,)
        if step.mode is not None:
            return (
                2,
                (order, max(step.mode, 0)),
                (step.value or 0.0, step.modal_mass or 0.0, step.damping or 0.0, 0.0),
            )
        if step.time is not None:
            return 4, (1, order), (step.time,)
        if step.frequency is not None:
            return 5, (1, order), (step.frequency,)
        return 0, (order,), (0.0,)

    def _entity_line(self, patch: Patch, entities: Indices) -> Layout:
        mesh, count = self.block.mesh, len(self.share.slots)
        if patch.cell_type is None:
            labels, counts, word, names_of = mesh.node_labels, b"", b"NOEUD", mesh.names_of_nodes
        else:
            counts = (
                integers(count)
                if self.field.location == "cells"
                else integers(1, patch.points, count)
            )
            labels, word, names_of = mesh.cell_labels, b"MAILLE", mesh.names_of_cells
        line: Layout = [Column(labels[entities], Integer(10)), counts]
        if not self.variant.comments:
            return [*line, b"\n"]
        names = names_of(entities)
        return [*line, b"     % " + word + b" ", Column(names, Text.holding(names, 8), end=b"\n")]

    def _value_lines(self, patch: Patch, values: Values) -> Column:
        slots, parts = self.share.slots, (np.real, np.imag) if self.field.is_complex else (np.real,)
        # Zeros at the end of a line are constant text, which costs nothing to format.
        used = (
            len(slots)
            if len(parts) == 2
            else max(rank for rank, slot in enumerate(slots, 1) if slot is not None)
        )
        order = (
            aster_to_ideas(patch.cell_type).tolist()
            if patch.cell_type and patch.points > 1
            else [0]
        )
        table = np.zeros((patch.points, used, len(parts), len(values)))
        for rank, slot in enumerate(slots):
            for side, part in enumerate(parts if slot is not None else ()):
                table[:, rank, side] = part(values)[:, :, 0, slot].T[order]
        lines = table.reshape(-1, min(6, used * len(parts)), len(values))
        return Column(lines.transpose(2, 0, 1), _VALUE, end=_ZERO * (len(slots) - used) + b"\n")
