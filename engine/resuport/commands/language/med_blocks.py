"""Record what a MED call stored, even if the call cannot be replayed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from resuport.commands.language import glossary
from resuport.commands.language.calls import Aspect, Call, MedBlock, MedFile
from resuport.commands.language.common_keywords import region_of, restriction_of, steps_of
from resuport.commands.language.impr_resu import fields_of
from resuport.commands.language.result_origin import mesh_of
from resuport.commands.language.step_names import cases_as_orders
from resuport.commands.script.values import Keywords, NotUnderstoodError
from resuport.errors import SelectionError
from resuport.selection.selection import Part


def med_blocks_of(keywords: Keywords, call: Call, file: MedFile) -> tuple[MedBlock, ...]:
    """Return a record for each RESU block, unless the names that it stores are unknown."""
    blank = MedBlock(file=file, line=call.line, position=call.position)
    try:
        blocks = keywords.blocks("RESU")
    except NotUnderstoodError:
        return (replace(blank, anonymous=True, unknown=frozenset({"part", "region"})),)
    med_blocks = []
    for block in blocks:
        with suppress(NotUnderstoodError):
            named = _with_names(_with_concepts(blank, block), block)
            med_blocks.append(_with_limits(named, block, keywords))
    return tuple(med_blocks)


def _with_concepts(med_block: MedBlock, block: Keywords) -> MedBlock:
    med_block = replace(med_block, lone="CHAM_GD" in block)
    try:
        concept = block.concept("RESULTAT") or block.concept("CHAM_GD")
    except NotUnderstoodError:
        return replace(med_block, anonymous=True)
    med_block = replace(med_block, concept=concept)
    with suppress(NotUnderstoodError):
        return replace(med_block, mesh=block.concept("MAILLAGE") or mesh_of(concept))
    return med_block


def _with_names(med_block: MedBlock, block: Keywords) -> MedBlock:
    new_names = {}
    if "NOM_CHAM_MED" in block:
        new_names = dict(zip(fields_of(block) or (), block.names("NOM_CHAM_MED"), strict=False))
    return replace(med_block, new_names=new_names, result_name="".join(block.names("NOM_RESU_MED")))


def _with_limits(med_block: MedBlock, block: Keywords, keywords: Keywords) -> MedBlock:
    readers: dict[Aspect, Callable[[], Any]] = {
        "fields": lambda: fields_of(block),
        "part": lambda: _part(block),
        "components": lambda: tuple(block.names("NOM_CMP")),
        "steps": lambda: cases_as_orders(steps_of(block), med_block.concept),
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
    return replace(med_block, unknown=frozenset(unknown), **limits)


def _part(block: Keywords) -> Part | None:
    if "PARTIE" not in block:
        return None
    return block.choice("PARTIE", glossary.PARTS)
