"""One IMPR_RESU call turned into selections, under the manual's rules."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from resuport.commands import glossary
from resuport.commands.evaluation import Concept, NotUnderstoodError, items, known
from resuport.errors import SelectionError
from resuport.formats.registry import FORMATS
from resuport.model.notice import Notice
from resuport.model.step import Analysis
from resuport.planning.declaration import Format, Option, Options, OptionValue
from resuport.planning.lookup import not_found
from resuport.planning.selection import ModelPart, Region, Restriction, Selection, Steps
from resuport.records import Real

_T = TypeVar("_T")

_FORMATS = {each.keyword: each for each in FORMATS.values() if each.keyword}
_OPTIONS = {
    option.keyword: option for each in FORMATS.values() for option in each.options if option.keyword
}
_SHARED = {
    "FORMAT",
    "UNITE",
    "MODELE",
    *(keyword for keyword, option in _OPTIONS.items() if not option.per_selection),
}
_NO_EFFECT = {
    "INFO",
    "PROC0",
    "VERSION_MED",
    "FICHIER_UNIQUE",
    "IDENTIFIER",
    "INFO_MAILLAGE",
    "IMPR_NOM_VARI",
    "CARA_ELEM",
    "VISU_SP",
    "TYPE_NOM",
}
_OUTER = {"RESU", "RESTREINT", *_SHARED, *_NO_EFFECT}
_INNER = {
    *(
        "MAILLAGE",
        "RESULTAT",
        "CHAM_GD",
        "TOUT_CHAM",
        "NOM_CHAM",
        "TOUT_ORDRE",
        "PRECISION",
        "CRITERE",
        "TOUT_CMP",
    ),
    *("NOM_CMP", "TOUT", "SOUS_TITRE", "PARTIE", "TOUT_PARA"),
    *(*glossary.STEP_KEYWORDS, *glossary.REGION_KEYWORDS, *_OPTIONS, *_SHARED, *_NO_EFFECT),
}
_EXCLUSIVE = (
    ("RESULTAT", "CHAM_GD"),
    ("TOUT_CHAM", "NOM_CHAM"),
    ("TOUT_ORDRE", *glossary.STEP_KEYWORDS),
    ("TOUT_CMP", "NOM_CMP"),
    ("TOUT_PARA", "NOM_PARA"),
    ("NOM_RESU_MED", "NOM_CHAM_MED"),
    *(("TOUT", keyword) for keyword in glossary.REGION_KEYWORDS),
)


@dataclass(frozen=True)
class Call:
    """`error` says why the call cannot be replayed. Its selections name meshes and results as the file does.

    `origins` gives the line where each selection's result or field was made; `defined`, all the file's concepts.
    """

    line: int
    format: str | None
    unit: int | None = None
    options: Options = field(default_factory=dict)
    selections: tuple[Selection, ...] = ()
    notices: tuple[Notice, ...] = ()
    error: str | None = None
    origins: tuple[int, ...] = ()
    defined: frozenset[str] = frozenset()


def understood(line: int, keywords: dict[str, Any], recent: bool) -> Call:
    """`recent` tells that the file seems written for a release whose default format is MED."""
    if "CONCEPT" in keywords:
        raise NotUnderstoodError(
            "CONCEPT prints the study's loads and materials, which are in no result file"
        )
    _check(keywords, _OUTER, "IMPR_RESU")
    blocks = _blocks(keywords, "RESU")
    if not blocks:
        raise NotUnderstoodError("RESU is missing")
    (chosen, guessed), shared = format_of(keywords, recent), _shared(keywords)
    unit = known(shared.get("UNITE", glossary.DEFAULT_UNITS[chosen.name]))
    if type(unit) is not int or not 0 < unit < 1000:
        raise NotUnderstoodError(f"UNITE must be a number from 1 to 999, not {unit!r}")
    if "VERSION" in shared and chosen.name not in ("ideas", "gmsh"):
        raise NotUnderstoodError(f"VERSION has no meaning for FORMAT='{chosen.keyword}'")
    try:
        restriction = _restriction(keywords)
        if restriction and len(blocks) > 1:
            raise NotUnderstoodError("RESTREINT allows only one RESU block")
        selections = [
            replace(_selection(block, chosen), restriction=restriction) for block in blocks
        ]
        # MODELE only shapes a mesh that is printed, and not in every format.
        if (
            "MODELE" in shared
            and chosen.name not in ("med", "gmsh")
            and any(each.write_mesh for each in selections)
        ):
            selections = [replace(each, model=_model(shared["MODELE"])) for each in selections]
        options = chosen.changed(_options(shared, chosen, per_selection=False))
    except SelectionError as error:
        raise NotUnderstoodError(str(error)) from None
    message = f"Line {line} gives no FORMAT; {chosen.keyword} is taken, the default of its release by the look of it."
    notices = (Notice("guessed-format", 1, message, loss=False),) * guessed
    origins = tuple(
        getattr(block.get("RESULTAT", block.get("CHAM_GD")), "line", 0) for block in blocks
    )
    return Call(line, chosen.name, unit, options, tuple(selections), notices, origins=origins)


def format_of(keywords: dict[str, Any], recent: bool) -> tuple[Format, bool]:
    """The format, and whether it is a guess: the default was RESULTAT, then became MED."""
    if "FORMAT" in keywords:
        return _choice(keywords, "FORMAT", _FORMATS), False
    if "FORMAT" in (shared := _shared(keywords)):
        return _choice(shared, "FORMAT", _FORMATS), False
    used = {keyword for block in _blocks(keywords, "RESU") for keyword in block}
    for name in ("resultat", "med"):
        if used & {option.keyword for option in FORMATS[name].options} - {"NOM_PARA"}:
            return FORMATS[name], False
    med = shared["UNITE"] not in (6, 8) if "UNITE" in shared else recent
    return FORMATS["med" if med else "resultat"], True


def _blocks(keywords: dict[str, Any], name: str) -> list[dict[str, Any]]:
    blocks = _items(keywords, name) if name in keywords else []
    if not all(isinstance(block, dict) for block in blocks):
        raise NotUnderstoodError(f"{name} takes _F(...) blocks")
    return [{key: value for key, value in block.items() if value is not None} for block in blocks]


def _shared(keywords: dict[str, Any]) -> dict[str, Any]:
    """The keywords that may stand inside or outside the blocks."""
    shared: dict[str, Any] = {}
    for holder in (keywords, *_blocks(keywords, "RESU")):
        for name in _SHARED & holder.keys():
            if shared.setdefault(name, holder[name]) != holder[name]:
                raise NotUnderstoodError(f"{name} has two different values in one call")
    return shared


def _check(keywords: dict[str, Any], allowed: set[str], where: str) -> None:
    for name in sorted(keywords.keys() - allowed):
        raise NotUnderstoodError(f"in {where}, {not_found('keyword', name, sorted(allowed))}")


def _items(keywords: dict[str, Any], name: str, kind: Any = object, words: str = "") -> list[Any]:
    try:
        found = items(keywords[name])
    except NotUnderstoodError as error:
        raise NotUnderstoodError(f"{name}: {error}") from None
    if kind is not object and not (
        found and all(isinstance(item, kind) and not isinstance(item, bool) for item in found)
    ):
        raise NotUnderstoodError(f"{name} takes {words}")
    return found


def _names(keywords: dict[str, Any], name: str) -> list[str]:
    return (
        [text.rstrip() for text in _items(keywords, name, str, "names in quotes")]
        if name in keywords
        else []
    )


def _number(keywords: dict[str, Any], name: str) -> float:
    number, *more = _items(keywords, name, int | float, "a number")
    if more or not abs(number) < 1e308:
        raise NotUnderstoodError(f"{name} takes one number")
    return float(number)


def _choice(keywords: dict[str, Any], name: str, table: Mapping[str, _T]) -> _T:
    word = ",".join(
        str(item).strip().upper()
        for item in _items(keywords, name, str | int | float, "one word")[:2]
    )
    if word not in table:
        raise NotUnderstoodError(f"{name} takes {' or '.join(table)}, not {word[:40]}")
    return table[word]


def _concept(keywords: dict[str, Any], name: str) -> Concept:
    value = keywords[name]
    value = value[0] if isinstance(value, tuple | list) and len(value) == 1 else value
    if isinstance(value, str):
        return Concept(value)
    if not isinstance(value, Concept) or not value.name:
        _items(keywords, name)
        raise NotUnderstoodError(f"{name} takes the name of one concept")
    return value


def _selection(block: dict[str, Any], chosen: Format) -> Selection:
    _check(block, _INNER, "RESU")
    for names in _EXCLUSIVE:
        if len(both := [name for name in names if name in block]) > 1:
            raise NotUnderstoodError(f"{both[0]} and {both[1]} exclude each other")
    if not block.keys() & {"MAILLAGE", "RESULTAT", "CHAM_GD"}:
        raise NotUnderstoodError("a RESU block needs MAILLAGE, RESULTAT or CHAM_GD")
    result = _concept(block, "RESULTAT") if "RESULTAT" in block else None
    fields = _names(block, "NOM_CHAM") or None
    if result is None or (
        "TOUT_CHAM" in block and not _choice(block, "TOUT_CHAM", glossary.YES_NO)
    ):
        fields = [_concept(block, "CHAM_GD").name] if "CHAM_GD" in block else []
    region = {
        attribute: _names(block, name)
        for name, attribute in glossary.REGION_KEYWORDS.items()
        if name in block
    }
    options = _options(block, chosen, per_selection=True)
    if "real_format" in options:
        Real.parse(str(options["real_format"]))
    if (
        chosen.name == "resultat"
        and "TOUT_PARA" in block
        and _choice(block, "TOUT_PARA", glossary.YES_NO)
    ):
        options["parameter"] = ("*",)
    return Selection(
        mesh=_concept(block, "MAILLAGE").name if "MAILLAGE" in block else None,
        result=result.name if result else None,
        analysis=_analysis(result),
        write_mesh="MAILLAGE" in block
        or chosen.name == "med"
        or chosen.capabilities(chosen.settings({})).needs_mesh,
        fields=fields,
        components=_names(block, "NOM_CMP"),
        steps=_steps(block) if result else None,
        region=Region(**region) if region else None,
        subtitle="".join(_items(block, "SOUS_TITRE", str, "texts"))
        if "SOUS_TITRE" in block
        else None,
        part=_choice(block, "PARTIE", glossary.PARTS) if "PARTIE" in block else None,
        options=chosen.changed(options),
        skip_unknown=True,
    )


def _steps(block: dict[str, Any]) -> Steps | None:
    name = next((name for name in glossary.STEP_KEYWORDS if name in block), None)
    if name is None:
        return None
    by, settings = glossary.STEP_KEYWORDS[name], dict[str, Any]()
    if by in ("case", "node_dof"):
        values: list[Any] = _names(block, name)
        if by == "node_dof" and len(values) % 2:
            raise NotUnderstoodError("NOEUD_CMP takes pairs of a node and a component")
        values = (
            values
            if by == "case"
            else [f"{node}:{dof}" for node, dof in zip(values[::2], values[1::2], strict=True)]
        )
    elif by in ("order", "mode"):
        values = _items(block, name, int, "whole numbers")
    else:
        values = _items(block, name, int | float | str if by == "angle" else int | float, "numbers")
    settings |= {"precision": abs(_number(block, "PRECISION"))} if "PRECISION" in block else {}
    settings |= (
        {"criterion": _choice(block, "CRITERE", glossary.CRITERIA)} if "CRITERE" in block else {}
    )
    return Steps(by, values, **settings)


def _options(
    keywords: dict[str, Any], chosen: Format, *, per_selection: bool
) -> dict[str, OptionValue]:
    """Keywords of other formats have no effect, as in Code_Aster."""
    options = (
        each
        for each in chosen.options
        if each.keyword in keywords and each.per_selection == per_selection
    )
    return {option.name: _option_value(keywords, option) for option in options}


def _option_value(keywords: dict[str, Any], option: Option) -> OptionValue:
    if option.kind == "flag":
        return _choice(keywords, option.keyword, glossary.YES_NO)
    if option.kind == "choice":
        return _choice(keywords, option.keyword, glossary.OPTION_VALUES[option.keyword])
    if option.kind == "number":
        return _number(keywords, option.keyword)
    names = _names(keywords, option.keyword)
    return tuple(names) if option.kind == "list" else "".join(names)


def _restriction(keywords: dict[str, Any]) -> Restriction | None:
    blocks = _blocks(keywords, "RESTREINT")
    if not blocks:
        return None
    block, lists, flags = blocks[0], glossary.RESTRICTION_LISTS, glossary.RESTRICTION_FLAGS
    _check(block, {*lists, *flags}, "RESTREINT")
    if len(blocks) > 1 or not block.keys() & {"GROUP_MA", "MAILLE"}:
        raise NotUnderstoodError("RESTREINT takes one block, with GROUP_MA or MAILLE")
    settings: dict[str, Any] = {attribute: _names(block, name) for name, attribute in lists.items()}
    settings |= {
        attribute: _choice(block, name, glossary.YES_NO)
        for name, attribute in flags.items()
        if name in block
    }
    return Restriction(**settings, renumber=True)


def _model(model: Any) -> list[ModelPart]:
    if (
        not isinstance(model, Concept)
        or model.command != "AFFE_MODELE"
        or "AFFE" not in model.keywords
    ):
        raise NotUnderstoodError(
            "MODELE does not come from a plain AFFE_MODELE of this file, so its cells are not known"
        )
    parts = []
    for block in _blocks(model.keywords, "AFFE"):
        name = "".join(_names(block, "MODELISATION")[:1]).upper()
        kind = next(
            (kind for start, kind in glossary.MODELISATIONS.items() if name.startswith(start)), None
        )
        if kind is None or not block.keys() & {"TOUT", "GROUP_MA", "MAILLE"}:
            raise NotUnderstoodError(
                f"the cells of the modelling {name} of {model.name} are not known"
            )
        parts.append(ModelPart(kind, _names(block, "GROUP_MA"), _names(block, "MAILLE")))
    return parts


def _analysis(result: Any) -> Analysis | None:
    """What the command that computed a result tells of it. Commands that only add to one pass that on."""
    while isinstance(result, Concept):
        if result.command in glossary.ANALYSES:
            return (
                "buckling"
                if result.keywords.get("TYPE_RESU") == "MODE_FLAMB"
                else glossary.ANALYSES[result.command]
            )
        if result.command in ("DYNA_VIBRA", "DYNA_LINE"):
            return "frequency" if result.keywords.get("TYPE_CALCUL") == "HARM" else "transient"
        result = (
            result.keywords.get("RESULTAT", result.keywords.get("MODE"))
            if result.command.startswith(("CALC_", "NORM_"))
            else None
        )
    return None
