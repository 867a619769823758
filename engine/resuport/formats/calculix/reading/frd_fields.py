"""Blocks become fields, with Code_Aster's names and order of components."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from resuport.formats.calculix.reading.frd_index import Block
from resuport.formats.calculix.reading.frd_values import FrdValueReader
from resuport.model.components import HEAT_FLUX, STRAIN, STRESS
from resuport.model.field import Field
from resuport.model.naming import distinct
from resuport.model.step import Step


class _Quantity(NamedTuple):
    """A field's name, and the name of each stored component, in Code_Aster's order.

    `kind` is its `Field.stated_kind`, where the name does not give the right dimensions.
    """

    name: str
    components: dict[str, str]
    kind: str = ""


def _vector(letter: str, names: tuple[str, ...] = ("DX", "DY", "DZ")) -> dict[str, str]:
    return {f"{letter}{axis}": name for axis, name in enumerate(names, 1)}


def _tensor(prefix: str, names: tuple[str, ...]) -> dict[str, str]:
    # The file has YZ before ZX.
    terms = ("XX", "YY", "ZZ", "XY", "ZX", "YZ")
    return {prefix + term: name for term, name in zip(terms, names, strict=True)}


_QUANTITIES = {
    "DISP": _Quantity("DEPL", _vector("D")),
    "DISPR": _Quantity("DEPL", _vector("D")),
    "VELO": _Quantity("VITE", _vector("V")),
    # It holds the applied loads too, so it is not REAC_NODA.
    "FORC": _Quantity("FORC_NODA", _vector("F"), "FORC"),
    "STRESS": _Quantity("SIGM_NOEU", _tensor("S", STRESS)),
    "ZZSTR": _Quantity("ZZSTR", _tensor("S", STRESS), "SIGM"),
    "TOSTRAIN": _Quantity("EPSI_NOEU", _tensor("E", STRAIN)),
    "MESTRAIN": _Quantity("EPME_NOEU", _tensor("ME", STRAIN)),
    "NDTEMP": _Quantity("TEMP", {"T": "TEMP"}),
    "FLUX": _Quantity("FLUX_NOEU", _vector("F", HEAT_FLUX)),
}

IMAGINARY_BLOCKS = {name: name[:7] + "I" for name in _QUANTITIES} | {"DISPR": "DISPI"}
"""The name of the block that holds the imaginary part of each. A name has eight letters at most."""


def fields_of(
    frames: Mapping[Step, Mapping[str, Block]],
    prefix: str,
    values: FrdValueReader,
    as_stored: Collection[str],
) -> tuple[Field, ...]:
    """The fields of one result. The blocks named in `as_stored` keep their own names.

    `prefix` stands for the result in the names that Code_Aster would store the fields under.
    """
    found: dict[tuple[str, tuple[str, ...]], dict[Step, tuple[Block, ...]]] = {}
    for step, blocks in frames.items():
        for block in blocks.values():
            if block.table.count:
                found.setdefault((block.name, block.components), {})[step] = (block,)

    for name, components in list(found):
        imaginary_key = (IMAGINARY_BLOCKS.get(name, ""), components)
        if imaginary_key in found and found[imaginary_key].keys() == found[name, components].keys():
            for step, imaginary in found.pop(imaginary_key).items():
                found[name, components][step] += imaginary

    quantities = [_quantity(name, components, as_stored) for name, components in found]
    names = distinct(quantity.name for quantity in quantities)
    return tuple(
        _field(quantity._replace(name=name), prefix, blocks, values)
        for quantity, name, blocks in zip(quantities, names, found.values(), strict=True)
    )


def _quantity(name: str, components: tuple[str, ...], as_stored: Collection[str]) -> _Quantity:
    """Components that Code_Aster has no name for keep their own, and come last."""
    own = {each: each for each in _distinct_components(components)}
    known = _QUANTITIES.get(name)
    if known is None or name in as_stored or not known.components.keys() <= own.keys():
        return _Quantity(name, own)
    others = {each: each for each in own if each not in known.components}
    return known._replace(components=known.components | others)


def _distinct_components(components: tuple[str, ...]) -> list[str]:
    return distinct(name or "X" for name in components)


def _field(
    quantity: _Quantity,
    prefix: str,
    blocks: Mapping[Step, tuple[Block, ...]],
    values: FrdValueReader,
) -> Field:
    first = next(iter(blocks.values()))
    stored = _distinct_components(first[0].components)
    columns = [stored.index(name) for name in quantity.components]
    return Field(
        name=quantity.name,
        stored_name=prefix + quantity.name,
        native_name=first[0].name,
        stated_kind=quantity.kind,
        aliases=(first[0].name,),
        location="nodes",
        components=tuple(distinct(quantity.components.values())),
        steps=tuple(blocks),
        patches=lambda step: values.patches(blocks[step], columns),
        dtype=np.dtype(np.complex128 if len(first) > 1 else np.float64),
    )
