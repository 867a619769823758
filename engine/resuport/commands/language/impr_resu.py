"""Turn the keywords of one IMPR_RESU call into selections."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from resuport.commands.language import glossary
from resuport.commands.language.calls import Call, ResuBlock
from resuport.commands.language.common_keywords import (
    model_parts,
    region_of,
    restriction_of,
    steps_of,
)
from resuport.commands.language.result_origin import analysis_of
from resuport.commands.language.step_names import cases_as_orders
from resuport.commands.script.values import Keywords, NotUnderstoodError, known
from resuport.errors import SelectionError
from resuport.formats.registry import FORMATS
from resuport.messages import listed, say, say_count
from resuport.model.notice import Notice
from resuport.planning.format_declaration import Format, Option
from resuport.records import Real
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options, OptionValue


def _option_keywords(*, per_selection: bool) -> set[str]:
    keywords = set()
    for each in FORMATS.values():
        keywords |= {
            option.keyword for option in each.options if option.per_selection == per_selection
        }
    return keywords - {""}


_FORMATS = {each.keyword: each for each in FORMATS.values() if each.keyword}
_SHARED = {"FORMAT", "UNITE", "MODELE", *_option_keywords(per_selection=False)}
_NO_EFFECT = {
    *("INFO", "PROC0", "VERSION_MED", "FICHIER_UNIQUE", "IDENTIFIER", "INFO_MAILLAGE"),
    *("CARA_ELEM", "VISU_SP", "TYPE_NOM"),
}
_OUTER = {"RESU", "RESTREINT", "IMPR_NOM_VARI", *_SHARED, *_NO_EFFECT}
_OF_RESULTS = {
    *("TOUT_CHAM", "NOM_CHAM", "TOUT_ORDRE", "PRECISION", "CRITERE", "TOUT_PARA", "NOM_PARA"),
    *glossary.STEP_KEYWORDS,
}
_OF_VALUES = {"TOUT_CMP", "NOM_CMP", "TOUT", "PARTIE", *glossary.REGION_KEYWORDS}
_INNER = {
    *("MAILLAGE", "RESULTAT", "CHAM_GD", "SOUS_TITRE", "IMPR_NOM_VARI"),
    *_OF_RESULTS,
    *_OF_VALUES,
    *_option_keywords(per_selection=True),
    *_SHARED,
    *_NO_EFFECT,
}
_EXCLUSIVE = (
    ("RESULTAT", "CHAM_GD"),
    ("TOUT_CHAM", "NOM_CHAM"),
    ("TOUT_CMP", "NOM_CMP"),
    ("TOUT_PARA", "NOM_PARA"),
    ("NOM_RESU_MED", "NOM_CHAM_MED"),
)


@dataclass(frozen=True)
class FormatChoice:
    """The format of a call, and whether it is a guess: the default was RESULTAT, then MED."""

    format: Format
    guessed: bool = False


def with_selections(call: Call, keywords: Keywords, recent: bool) -> Call:
    """Return the call with its unit, options and selections.

    `recent` is true if the file seems written for a release whose default format is MED.
    """
    if "CONCEPT" in keywords:
        raise NotUnderstoodError(
            say("CONCEPT prints the study's loads and materials, which are in no result file")
        )
    keywords.allow_only(_OUTER, "IMPR_RESU")
    if not keywords.blocks("RESU"):
        raise NotUnderstoodError(say("the keyword RESU is missing"))
    choice = format_of(keywords, recent)
    chosen = choice.format
    unit = unit_of(keywords, chosen)
    shared = _shared(keywords)
    if "VERSION" in shared and chosen.name not in ("ideas", "gmsh"):
        raise NotUnderstoodError(
            say("VERSION has no meaning for FORMAT='{format}'", format=chosen.keyword)
        )
    try:
        resu_blocks = _resu_blocks(keywords, chosen)
        options = _options(shared, chosen, per_selection=False)
        if chosen.name == "castem" and resu_blocks[0].selection.model:
            options[glossary.MODEL_NAME_OPTION] = shared.values["MODELE"].name
        if chosen.name == "aster":
            # A mesh file has no block of values to hold its number format.
            options |= resu_blocks[0].selection.options
        options = chosen.changed(options)
    except SelectionError as error:
        raise NotUnderstoodError(error.wording) from None
    return replace(
        call,
        format=chosen.name,
        unit=unit,
        options=options,
        selections=tuple(resu_block.selection for resu_block in resu_blocks),
        resu_blocks=resu_blocks,
        notices=_guess_notices(choice, call.line) + _unused_notices(keywords, chosen, call.line),
    )


def format_of(keywords: Keywords, recent: bool) -> FormatChoice:
    """Return the format that a call states, or else the one that its keywords and unit suggest."""
    if "FORMAT" in keywords:
        return FormatChoice(keywords.choice("FORMAT", _FORMATS))
    shared = _shared(keywords)
    if "FORMAT" in shared:
        return FormatChoice(shared.choice("FORMAT", _FORMATS))
    for name in ("resultat", "med"):
        telling = {option.keyword for option in FORMATS[name].options} - {"NOM_PARA"}
        if any(block.has_any(*telling) for block in keywords.blocks("RESU")):
            return FormatChoice(FORMATS[name])
    is_med = recent
    if "UNITE" in shared:
        is_med = shared.values["UNITE"] not in (6, 8)
    if is_med:
        return FormatChoice(FORMATS["med"], guessed=True)
    return FormatChoice(FORMATS["resultat"], guessed=True)


def unit_of(keywords: Keywords, chosen: Format) -> int:
    """Return the unit that a call writes on."""
    unit = known(_shared(keywords).values.get("UNITE", glossary.DEFAULT_UNITS[chosen.name]))
    if type(unit) is not int or not 0 < unit < 1000:
        raise NotUnderstoodError(
            say("UNITE must be a number from 1 to 999, not {unit}", unit=repr(unit)[:40])
        )
    return unit


def _guess_notices(choice: FormatChoice, line: int) -> tuple[Notice, ...]:
    if not choice.guessed:
        return ()
    message = say(
        "Line {line} gives no FORMAT, and the default depends on the release of "
        "Code_Aster. {format} is used; add FORMAT to choose another.",
        line=line,
        format=choice.format.keyword,
    )
    return (Notice("guessed-format", 1, message, loss=False),)


def _unused_notices(keywords: Keywords, chosen: Format, line: int) -> tuple[Notice, ...]:
    """Name the keywords that mean nothing for the call's format, or in their block."""
    of_formats = _option_keywords(per_selection=True) | _option_keywords(per_selection=False)
    unused = (of_formats | {"TOUT_PARA"}) - {option.keyword for option in chosen.options}
    if chosen.name == "resultat":
        unused.remove("TOUT_PARA")
    if chosen.name == "med":
        unused.remove("NOM_PARA")
    if chosen.name in ("med", "gmsh"):
        unused.add("MODELE")
    names = unused & keywords.values.keys()
    for block in keywords.blocks("RESU"):
        names |= unused & block.values.keys()
        if "RESULTAT" not in block:
            names |= _OF_RESULTS & block.values.keys()
        if not block.has_any("RESULTAT", "CHAM_GD"):
            names |= _OF_VALUES & block.values.keys()
    if not names:
        return ()
    message = say_count(
        len(names),
        "The keyword {names} has no effect in the call on line {line}.",
        "The keywords {names} have no effect in the call on line {line}.",
        names=listed(sorted(names)),
        line=line,
    )
    return (Notice("unused-keyword", len(names), message, loss=False),)


def _shared(keywords: Keywords) -> Keywords:
    """Return the keywords that may stand inside or outside the RESU blocks."""
    shared: dict[str, Any] = {}
    for holder in (keywords, *keywords.blocks("RESU")):
        for name in sorted(_SHARED & holder.values.keys()):
            if shared.setdefault(name, holder.values[name]) != holder.values[name]:
                raise NotUnderstoodError(
                    say("{keyword} has two different values in one call", keyword=name)
                )
    return Keywords(shared)


def _resu_blocks(keywords: Keywords, chosen: Format) -> tuple[ResuBlock, ...]:
    blocks = keywords.blocks("RESU")
    restriction = restriction_of(keywords)
    if restriction and len(blocks) > 1:
        raise NotUnderstoodError(say("RESTREINT allows only one RESU block"))
    names_variables = keywords.flag("IMPR_NOM_VARI", default=True)
    resu_blocks = [_resu_block(block, chosen, names_variables) for block in blocks]
    # MODELE acts only on a mesh that is printed, and not in MED or Gmsh.
    shared = _shared(keywords)
    writes_mesh = any(resu_block.selection.write_mesh for resu_block in resu_blocks)
    completed = []
    for resu_block in resu_blocks:
        selection = replace(resu_block.selection, restriction=restriction)
        if "MODELE" in shared and writes_mesh and chosen.name not in ("med", "gmsh"):
            selection = replace(selection, model=model_parts(shared.values["MODELE"]))
        completed.append(replace(resu_block, selection=selection))
    return tuple(completed)


def _check_block(block: Keywords) -> None:
    block.allow_only(_INNER, "RESU")
    for names in _EXCLUSIVE:
        block.allow_one_of(*names)
    block.check_all_is_yes("TOUT_CMP")
    if not block.has_any("MAILLAGE", "RESULTAT", "CHAM_GD"):
        raise NotUnderstoodError(say("a RESU block needs MAILLAGE, RESULTAT or CHAM_GD"))


def _resu_block(block: Keywords, chosen: Format, names_variables: bool) -> ResuBlock:
    _check_block(block)
    mesh = block.concept("MAILLAGE")
    result = block.concept("RESULTAT")
    implies_mesh = chosen.name == "med" or chosen.capabilities(chosen.settings({})).needs_mesh
    selection = Selection(
        write_mesh=mesh is not None or implies_mesh,
        fields=fields_of(block),
        components=block.names("NOM_CMP"),
        region=region_of(block),
        subtitle=_subtitle(block),
        options=_block_options(block, chosen),
        skip_unknown=True,
    )
    if mesh:
        selection = replace(selection, mesh=mesh.name)
    if result:
        steps = cases_as_orders(steps_of(block), result)
        selection = replace(
            selection, result=result.name, analysis=analysis_of(result), steps=steps
        )
    if "PARTIE" in block:
        selection = replace(selection, part=block.choice("PARTIE", glossary.PARTS))
    resu_block = ResuBlock(selection, result or block.concept("CHAM_GD"), mesh)
    if chosen.name != "med":
        return resu_block
    return replace(
        resu_block,
        to_med=True,
        names_variables=block.flag("IMPR_NOM_VARI", default=names_variables),
        med_parameters=tuple(block.names("NOM_PARA")),
    )


def fields_of(block: Keywords) -> tuple[str, ...] | None:
    """Return the fields that a RESU block prints; None for all those of its result."""
    lone = block.concept("CHAM_GD")
    if lone:
        return (lone.name,)
    if "RESULTAT" not in block or not block.flag("TOUT_CHAM", default=True):
        return ()
    return tuple(block.names("NOM_CHAM")) or None


def _subtitle(block: Keywords) -> str | None:
    """Join the texts of SOUS_TITRE, with a blank between them."""
    if "SOUS_TITRE" not in block:
        return None
    subtitle = ""
    for text in block.typed("SOUS_TITRE", str, say("texts")):
        if subtitle and not subtitle.endswith(" ") and not text.startswith(" "):
            subtitle += " "
        subtitle += text
    return subtitle


def _block_options(block: Keywords, chosen: Format) -> Options:
    options = _options(block, chosen, per_selection=True)
    if "real_format" in options:
        Real.parse(str(options["real_format"]))
    if chosen.name == "resultat" and block.flag("TOUT_PARA"):
        options["parameter"] = ("*",)
    return chosen.changed(options)


def _options(keywords: Keywords, chosen: Format, *, per_selection: bool) -> dict[str, OptionValue]:
    """Return the options of the call's format. Keywords of other formats are not read."""
    return {
        option.name: _option_value(keywords, option)
        for option in chosen.options
        if option.keyword in keywords and option.per_selection == per_selection
    }


def _option_value(keywords: Keywords, option: Option) -> OptionValue:
    match option.kind:
        case "flag":
            return keywords.flag(option.keyword)
        case "choice":
            return keywords.choice(option.keyword, glossary.OPTION_VALUES[option.keyword])
        case "number":
            return keywords.number(option.keyword)
        case "list":
            return tuple(keywords.names(option.keyword))
    return "".join(keywords.names(option.keyword))
