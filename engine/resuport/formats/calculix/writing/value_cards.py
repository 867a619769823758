"""A nodal temperature or displacement as *TEMPERATURE or *BOUNDARY lines."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from resuport.errors import OutputError, SelectionError
from resuport.formats.calculix.writing.lines import (
    REAL,
    comment,
    integer_for,
    label_notices,
    node_labels,
)
from resuport.formats.writing import titles
from resuport.formats.writing.output import Piece
from resuport.messages import listed, say, say_count
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.physics.quantities import stem_of
from resuport.model.physics.turned_names import has_other_axes
from resuport.planning.plan import Plan, ResultBlock
from resuport.records import Column, rows


class _Card(NamedTuple):
    """A keyword, and the text between the node and the value for each component that it takes."""

    keyword: str
    freedoms: dict[str, bytes]


_MOTIONS = ("DX", "DY", "DZ", "DRX", "DRY", "DRZ")

_CARDS = {
    "TEMP": _Card("*TEMPERATURE", {"TEMP": b",", "TEMP_MIL": b","}),
    "DEPL": _Card(
        "*BOUNDARY", {name: b",%d,%d," % (rank, rank) for rank, name in enumerate(_MOTIONS, 1)}
    ),
}
"""By the first word of a field's name."""


def value_notices(plan: Plan) -> Iterator[Notice]:
    """Refuse all but one temperature and one displacement for each selection, at one step."""
    seen: dict[tuple[int, str], Field] = {}
    for block in plan.blocks:
        for field in block.result.fields:
            card = _card_of(field)
            _refuse_several_steps(field)
            if seen.setdefault((block.rank, card.keyword), field) is not field:
                message = say(
                    "{keyword} takes one value for each node, but several fields or results are "
                    "chosen; choose one result, and one part of a complex field",
                    keyword=card.keyword,
                )
                raise SelectionError(message, "fields")
            yield from _component_notices(field, card)
    yield from label_notices(plan.meshes[0])
    message = say(
        "The file holds only {keywords} lines, without the mesh: include it in a *STEP.",
        keywords=listed(dict.fromkeys(keyword for _, keyword in seen)),
    )
    yield Notice("values-alone", 1, message, loss=False)


def _card_of(field: Field) -> _Card:
    card = _CARDS.get(stem_of(field.name))
    if card is None or has_other_axes(field) or card.freedoms.keys().isdisjoint(field.components):
        message = say(
            "a CalculiX deck takes a temperature (TEMP) or a displacement in global axes (DEPL), "
            "not {field}; choose one of them, or no field to write the mesh",
            field=field.label,
        )
        raise SelectionError(message, "fields")
    return card


def _refuse_several_steps(field: Field) -> None:
    if len(field.steps) > 1:
        message = say(
            "a CalculiX deck takes {field} at one step, but {count:,} are chosen; choose one",
            field=field.label,
            count=len(field.steps),
        )
        raise SelectionError(message, "steps")


def _component_notices(field: Field, card: _Card) -> Iterator[Notice]:
    others = [name for name in field.components if name not in card.freedoms]
    if others:
        message = say_count(
            len(others),
            "{count:,} component of {field} is left out, as {keyword} has no place for it: "
            "{names}.",
            "{count:,} components of {field} are left out, as {keyword} has no place for them: "
            "{names}.",
            field=field.label,
            keyword=card.keyword,
            names=listed(others),
        )
        yield Notice("unheld-components", len(others), message, field_names=(field.name,))


def value_cards(plan: Plan, *, check: bool) -> Iterator[Piece]:
    """A card for each field. With `check`, a value that is not a number is an error."""
    for block in plan.blocks:
        for field in block.result.fields:
            (step,) = field.steps
            access = "".join(f", {name} {value}" for name, value in step.access.items())
            origin = f"{field.name} of {block.result.name}, order {step.order}{access}"
            yield comment(f"{titles.WRITER}: {origin}")
            yield f"{_card_of(field).keyword}\n".encode()
            yield from _lines(block, field, check)


def _lines(block: ResultBlock, field: Field, check: bool) -> Iterator[Piece]:
    freedoms = _card_of(field).freedoms
    labels = node_labels(block.mesh_plan)
    integer = integer_for(labels)
    for patch in field.patches(field.steps[0]):
        # A shell's TEMP_MIL stands for TEMP only where there is none.
        held = sorted(field.held_by(patch), key=lambda rank: field.components[rank] != "TEMP")
        ranks: dict[bytes, int] = {}
        for rank in held:
            if field.components[rank] in freedoms:
                ranks.setdefault(freedoms[field.components[rank]], rank)
        if not ranks:
            continue
        for nodes, values in patch.chunks(len(field.components)):
            table = values.reshape(len(nodes), -1)[:, list(ranks.values())].astype(np.float64)
            is_number = np.isfinite(table).all(axis=1)
            if check and not is_number.all():
                message = say(
                    "{field} is not a number at node {label}, and a deck cannot hold that",
                    field=field.label,
                    label=int(labels[nodes[is_number.argmin()]]),
                )
                raise OutputError(message)
            layout = []
            for freedom, column in zip(ranks, table.T, strict=True):
                layout.append(Column(labels[nodes], integer))
                layout.append(Column(column, REAL, freedom, end=b"\n"))
            yield rows(layout)
