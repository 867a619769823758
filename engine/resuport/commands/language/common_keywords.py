"""Read the keywords that several commands share: steps, regions, cuts and models."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from resuport.commands.language import glossary
from resuport.commands.script.values import Concept, Keywords, NotUnderstoodError
from resuport.messages import say
from resuport.model.step import Step
from resuport.selection.parts import ModelPart, Region, Restriction, Steps

_MODEL_KEYWORDS = {
    *("MAILLAGE", "AFFE", "AFFE_SOUS_STRUC", "GRANDEUR_CARA", "DISTRIBUTION", "PARTITION"),
    *("VERI_JACOBIEN", "VERI_NORM_IFS", "VERI_PLAN", "VERIF", "INFO", "IDENTIFIER"),
}
_ELEMENT_KEYWORDS = ("PHENOMENE", "MODELISATION", "FORMULATION")


def steps_of(block: Keywords) -> Steps | None:
    """Return the steps that a block chooses; None for all."""
    block.allow_one_of("TOUT_ORDRE", *glossary.STEP_KEYWORDS)
    block.check_all_is_yes("TOUT_ORDRE")
    given = [name for name in glossary.STEP_KEYWORDS if name in block]
    if not given:
        return None
    steps = Steps(glossary.STEP_KEYWORDS[given[0]], _step_values(block, given[0]))
    if "PRECISION" in block:
        steps = replace(steps, precision=abs(block.number("PRECISION")))
    if "CRITERE" in block:
        steps = replace(steps, criterion=block.choice("CRITERE", glossary.CRITERIA))
    return steps


def _step_values(block: Keywords, keyword: str) -> list[Any]:
    match glossary.STEP_KEYWORDS[keyword]:
        case "case":
            return block.names(keyword)
        case "node_dof":
            names = block.names(keyword)
            if len(names) % 2:
                raise NotUnderstoodError(say("NOEUD_CMP takes pairs of a node and a component"))
            return [f"{node}:{dof}" for node, dof in zip(names[::2], names[1::2], strict=True)]
        case "order" | "mode":
            return block.typed(keyword, int, say("whole numbers"))
        case "angle":
            return block.typed(keyword, int | float | str, say("numbers"))
    return block.typed(keyword, int | float, say("numbers"))


def is_chosen(step: Step, steps: Steps | None) -> bool:
    """Whether a command chooses a step. A choice that MED cannot check counts as yes."""
    return steps is None or any(has_value(step, steps, value) for value in steps.values)


def has_value(step: Step, steps: Steps, value: int | float | str) -> bool:
    """Whether a step has one value of a choice of steps."""
    if steps.by == "order":
        return step.order == value
    if steps.by == "mode":
        return value == step.mode or (step.mode is None and value == step.order)
    if steps.by not in ("time", "frequency") or isinstance(value, str):
        return True
    margin = steps.precision
    if steps.criterion == "relative":
        margin *= abs(value)
    return step.value is not None and abs(step.value - value) <= margin


def region_of(block: Keywords) -> Region | None:
    """Return the nodes and cells that a block chooses; None for all."""
    block.check_all_is_yes("TOUT")
    for name in glossary.REGION_KEYWORDS:
        block.allow_one_of("TOUT", name)
    if not block.has_any(*glossary.REGION_KEYWORDS):
        return None
    lists = {attribute: block.names(name) for name, attribute in glossary.REGION_KEYWORDS.items()}
    return Region(**lists)


def restriction_of(keywords: Keywords) -> Restriction | None:
    """Return the cut that RESTREINT asks for; None if it is not given."""
    blocks = keywords.blocks("RESTREINT")
    if not blocks:
        return None
    block = blocks[0]
    block.allow_only({*glossary.RESTRICTION_LISTS, *glossary.RESTRICTION_FLAGS}, "RESTREINT")
    if len(blocks) > 1 or not block.has_any("GROUP_MA", "MAILLE"):
        raise NotUnderstoodError(say("RESTREINT takes one block, with GROUP_MA or MAILLE"))
    return Restriction(
        cell_groups=block.names("GROUP_MA"),
        cells=block.names("MAILLE"),
        keep_node_groups=block.names("GROUP_NO"),
        keep_all_cell_groups=block.flag("TOUT_GROUP_MA"),
        keep_all_node_groups=block.flag("TOUT_GROUP_NO"),
        renumber=True,
    )


def model_parts(model: Any) -> tuple[ModelPart, ...]:
    """Return the kinds of finite element that AFFE_MODELE puts on the cells."""
    plain = isinstance(model, Concept) and model.command == "AFFE_MODELE"
    if not plain or "AFFE" not in model.keywords or _is_changed_unseen(model):
        message = say(
            "MODELE does not come from a plain AFFE_MODELE of this file, so its cells are not known"
        )
        raise NotUnderstoodError(message)
    keywords = Keywords(model.keywords)
    keywords.allow_only(_MODEL_KEYWORDS, "AFFE_MODELE")
    parts = []
    for block in keywords.blocks("AFFE"):
        block.allow_only({"TOUT", "GROUP_MA", "MAILLE", *_ELEMENT_KEYWORDS}, "AFFE")
        region_of(block)
        for name in block.names("MODELISATION") or [""]:
            parts.append(_model_part(block, name.upper(), model))
    return tuple(parts)


def _is_changed_unseen(model: Concept) -> bool:
    return any(change.command and change.keywords is None for change in model.changes)


def _model_part(block: Keywords, modelling: str, model: Concept) -> ModelPart:
    starts = [start for start in glossary.MODELISATIONS if modelling.startswith(start)]
    if not starts or not block.has_any("TOUT", "GROUP_MA", "MAILLE"):
        message = say(
            "Resuport does not know which cells have MODELISATION='{modelling}' in {model}",
            modelling=modelling,
            model=model.name,
        )
        raise NotUnderstoodError(message)
    kind = glossary.MODELISATIONS[max(starts, key=len)]
    return ModelPart(kind, block.names("GROUP_MA"), block.names("MAILLE"))
