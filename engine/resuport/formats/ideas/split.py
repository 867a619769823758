"""A field's components shared out among datasets of at most six."""

from __future__ import annotations

import re
from dataclasses import dataclass

from resuport.formats.ideas.tables import FAMILIES, MOTIONS
from resuport.model.field import Field
from resuport.model.naming import ascii_line

_ROOM_FOR_NAMES = 69


@dataclass(frozen=True)
class Share:
    """One dataset's part of a field. `slots` gives the component in each written slot, None for a zero."""

    names: str
    slots: tuple[int | None, ...]
    model: int
    character: int
    data_type: int


def split(field: Field, narrowed: bool) -> list[Share]:
    """Typed datasets first, by component name; then the rest. Components that the user chose are all untyped."""
    ranks = {name: rank for rank, name in enumerate(field.components)}
    if narrowed:
        model = next(
            (family.model for family in FAMILIES if field.components[0] in family.components), 1
        )
        return [_untyped(pack, ranks, model, scalar=False) for pack in _packs(list(ranks))]
    if (
        field.location != "nodes"
        and field.name.startswith("VARI")
        and all(re.fullmatch(r"V(ARI_)?\d+", n) for n in ranks)
    ):
        if list(ranks) == ["V1"]:
            return [Share("VARI ", (0,), 1, 1, 0)]
        return [_internal_variables(pack, ranks) for pack in _packs(list(ranks))]
    shares = []
    for components, model, character, data_type in FAMILIES:
        if not ranks.keys().isdisjoint(components):
            slots = tuple(ranks.pop(name, None) for name in components)
            kind = MOTIONS.get(field.name, data_type) if components[0] == "DX" else data_type
            shares.append(Share(" ".join(components) + " ", slots, model, character, kind))
    return shares + [
        _untyped(pack, ranks, 1, scalar=len(pack) == 1) for pack in _packs(list(ranks))
    ]


def _packs(names: list[str]) -> list[list[str]]:
    """Six at a time, or fewer where six names would not fit the line that tells what they are."""
    packs: list[list[str]] = []
    for name in names:
        if not packs or len(packs[-1]) == 6 or len(" ".join([*packs[-1], name])) > _ROOM_FOR_NAMES:
            packs.append([])
        packs[-1].append(name)
    return packs


def _slots(pack: list[str], ranks: dict[str, int]) -> tuple[int | None, ...]:
    return (*(ranks[name] for name in pack), *[None] * (6 - len(pack)))


def _untyped(pack: list[str], ranks: dict[str, int], model: int, scalar: bool) -> Share:
    names = "".join(ascii_line(name).replace(" ", "_") + " " for name in pack)
    return Share(names, _slots(pack, ranks)[: 1 if scalar else 6], model, 1 if scalar else 3, 0)


def _internal_variables(pack: list[str], ranks: dict[str, int]) -> Share:
    return Share(
        "".join(f"VARI_{name.lstrip('VARI_'):3}" for name in pack), _slots(pack, ranks), 1, 3, 0
    )
