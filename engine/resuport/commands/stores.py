"""What a MED call put in its file, read even from a call that cannot be replayed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from resuport.commands import glossary
from resuport.commands.arguments import Keywords
from resuport.commands.blocks import region_of, restriction_of, steps_of
from resuport.commands.calls import Aspect, Call, MedFile, Store
from resuport.commands.keywords import fields_of
from resuport.commands.lineage import mesh_of
from resuport.commands.step_names import cases_as_orders
from resuport.commands.values import NotUnderstoodError
from resuport.errors import SelectionError
from resuport.planning.selection import Part


def stores_of(keywords: Keywords, call: Call, file: MedFile) -> tuple[Store, ...]:
    """One record for each RESU block whose stored names are known."""
    blank = Store(file=file, line=call.line, moment=call.moment)
    try:
        blocks = keywords.blocks("RESU")
    except NotUnderstoodError:
        return (replace(blank, anonymous=True, unknown=frozenset({"part", "region"})),)
    stores = []
    for block in blocks:
        with suppress(NotUnderstoodError):
            named = _with_names(_with_concepts(blank, block), block)
            stores.append(_with_limits(named, block, keywords))
    return tuple(stores)


def _with_concepts(store: Store, block: Keywords) -> Store:
    store = replace(store, lone="CHAM_GD" in block)
    try:
        concept = block.concept("RESULTAT") or block.concept("CHAM_GD")
    except NotUnderstoodError:
        return replace(store, anonymous=True)
    store = replace(store, concept=concept)
    with suppress(NotUnderstoodError):
        return replace(store, mesh=block.concept("MAILLAGE") or mesh_of(concept))
    return store


def _with_names(store: Store, block: Keywords) -> Store:
    new_names = {}
    if "NOM_CHAM_MED" in block:
        new_names = dict(zip(fields_of(block) or (), block.names("NOM_CHAM_MED"), strict=False))
    return replace(store, new_names=new_names, result_name="".join(block.names("NOM_RESU_MED")))


def _with_limits(store: Store, block: Keywords, keywords: Keywords) -> Store:
    readers: dict[Aspect, Callable[[], Any]] = {
        "fields": lambda: fields_of(block),
        "part": lambda: _part(block),
        "components": lambda: tuple(block.names("NOM_CMP")),
        "steps": lambda: cases_as_orders(steps_of(block), store.concept),
        "region": lambda: region_of(block),
        "restriction": lambda: restriction_of(keywords),
    }
    limits: dict[str, Any] = {}
    unknown = set()
    for aspect, read in readers.items():
        try:
            limits[aspect] = read()
        except (NotUnderstoodError, SelectionError):
            unknown.add(aspect)
    return replace(store, unknown=frozenset(unknown), **limits)


def _part(block: Keywords) -> Part | None:
    if "PARTIE" not in block:
        return None
    return block.choice("PARTIE", glossary.PARTS)
