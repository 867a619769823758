"""A choice as an IMPR_RESU command, with what the language cannot say listed in comments above it."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from resuport.commands import glossary
from resuport.formats.registry import format_named
from resuport.model.naming import one_line
from resuport.model.study import Study
from resuport.planning.declaration import Format, Option, Options
from resuport.planning.fields import choose_components, choose_fields
from resuport.planning.lookup import Findings
from resuport.planning.plan import choose_mesh, choose_results
from resuport.planning.region import Finder
from resuport.planning.selection import Entities, Selection, Steps
from resuport.planning.steps import choose_steps, real_number
from resuport.recipes.recipe import Recipe
from resuport.recipes.tables import stated

_MOST_NAMES = 20_000


def as_impr_resu(recipe: Recipe, study: Study) -> str:
    """Ranges, wildcards and shortcuts are spelt out from the study."""
    chosen, unsaid = format_named(recipe.format), list[str]()
    if chosen.keyword is None:
        return f"# IMPR_RESU cannot write {chosen.title} files.\n"
    calls = "".join(
        _call(selection, study, chosen, recipe.options, unsaid) for selection in recipe.selections
    )
    return (
        "".join(f"# IMPR_RESU cannot express {one_line(what)}.\n" for what in dict.fromkeys(unsaid))
        + calls
    )


def _word_for(value: object, table: Mapping[str, Any]) -> str | None:
    return next((word for word, meaning in table.items() if meaning == value), None)


def _value(value: Any) -> str:
    if isinstance(value, tuple | list):
        return repr(value[0]) if len(value) == 1 else repr(tuple(value))
    return repr(_word_for(value, glossary.YES_NO) if isinstance(value, bool) else value)


def _block(pairs: Mapping[str, str], indent: int) -> str:
    return (
        "".join(f"{' ' * (indent + 4)}{name}={value},\n" for name, value in pairs.items())
        + " " * indent
        + ")"
    )


def _concept(name: str, unsaid: list[str]) -> str:
    if (
        name.isascii()
        and name.isidentifier()
        and not keyword.iskeyword(name)
        and name not in ("pi", "MODEL")
    ):
        return name
    unsaid.append(f"the name {name!r}: put the study's own variable in its place")
    return repr(name)


def _call(
    selection: Selection, study: Study, chosen: Format, options: Options, unsaid: list[str]
) -> str:
    entry, findings = choose_mesh(study, selection), Findings(selection.skip_unknown)
    results = choose_fields(choose_results(study, selection), selection.fields, findings, ())
    results, narrowed = choose_components(results, selection.components, findings)
    finder = Finder(
        entry.mesh, findings, [field for result in results for field in result.fields], "region"
    )
    outer = {"FORMAT": repr(chosen.keyword), "UNITE": str(glossary.DEFAULT_UNITS[chosen.name])}
    inner: dict[str, str] = {}
    settings = chosen.changed({**options, **selection.options})
    for option in (option for option in chosen.options if option.name in settings):
        (inner if option.per_selection else outer).update(
            _option(option, settings[option.name], unsaid)
        )
    inner |= (
        _places(stated(selection.region), glossary.REGION_KEYWORDS, finder, unsaid)
        if selection.region
        else {}
    )
    inner |= {"SOUS_TITRE": repr(selection.subtitle)} if selection.subtitle is not None else {}
    inner |= {"PARTIE": repr(_word_for(selection.part, glossary.PARTS))} if selection.part else {}
    unsaid += ["the choice of one sub-point (see POST_CHAMP)"] * bool(selection.sub_point)
    unsaid += ["a complex field made of two real ones"] * bool(selection.complex_pairs)
    unsaid += ["the kind of analysis, which the solver knows"] * bool(selection.analysis)

    blocks: list[dict[str, str]] = []
    for result, steps in zip(
        results, choose_steps(results, selection.steps, findings), strict=True
    ):
        groups: dict[tuple[tuple[str, ...], str], list[str]] = {}
        for field in result.fields if steps else ():
            components = field.components if (result.name, field.name) in narrowed else ()
            groups.setdefault((components, field.name * result.lone), []).append(field.name)
        for (components, _), names in groups.items():
            block = {
                "CHAM_GD" if result.lone else "RESULTAT": _concept(
                    names[0] if result.lone else result.name, unsaid
                )
            }
            every = selection.fields is None and not selection.components
            block |= {} if result.lone or every else {"NOM_CHAM": _value(names)}
            block |= {"NOM_CMP": _value(components)} if components else {}
            block |= (
                _steps(selection.steps, [step.order for step in steps])
                if selection.steps and not result.lone
                else {}
            )
            blocks.append(block | inner)
    blocks = blocks or [inner]
    if selection.write_mesh:
        blocks[0] = {"MAILLAGE": _concept(entry.name, unsaid)} | blocks[0]
    if restriction := selection.restriction:
        unsaid += ["a cut mesh that keeps its labels: RESTREINT renumbers"] * (
            not restriction.renumber
        )
        unsaid += ["a cut mesh with several RESU blocks"] * (len(blocks) > 1)
        pairs = _places(stated(restriction), glossary.RESTRICTION_LISTS, finder, unsaid)
        pairs |= {
            name: "'OUI'"
            for name, flag in glossary.RESTRICTION_FLAGS.items()
            if getattr(restriction, flag)
        }
        outer["RESTREINT"] = "_F(\n" + _block(pairs, 4)
    model = (
        _model(selection, _concept(entry.name, unsaid), finder, unsaid) if selection.model else ""
    )
    unsaid += [f"a model that shapes a {chosen.title} mesh"] * bool(
        model and chosen.name in ("med", "gmsh")
    )
    outer |= {"MODELE": "MODEL"} if model else {}
    several = "(\n" + "".join(f"        _F(\n{_block(block, 8)},\n" for block in blocks) + "    )"
    outer["RESU"] = several if len(blocks) > 1 else "_F(\n" + _block(blocks[0], 4)
    return f"{model}IMPR_RESU(\n{_block(outer, 0)}\n"


def _option(option: Option, value: Any, unsaid: list[str]) -> dict[str, str]:
    if option.name == "parameter" and "*" in value:
        return {"TOUT_PARA": "'OUI'"}
    word = _word_for(value, glossary.OPTION_VALUES.get(option.keyword, {}))
    if not option.keyword or (option.kind == "choice" and word is None):
        unsaid.append(option.flag + ("" if value is True else f" {value}"))
        return {}
    return {
        option.keyword: _value(value) if word is None else word if word.isdigit() else repr(word)
    }


def _steps(steps: Steps, orders: list[int]) -> dict[str, str]:
    """By value where the language has those values; else by order number."""
    values: Sequence[Any] = steps.values
    if steps.by == "node_dof":
        values = [part for pair in values for part in str(pair).rsplit(":", 1)]
    elif steps.by != "case":
        values = [int(each) if re.fullmatch(r"-?[0-9]+", str(each)) else each for each in values]
        if steps.by not in ("order", "mode"):
            values = [
                real_number(each, "steps") if isinstance(each, str) and ".." not in each else each
                for each in values
            ]
        if any(isinstance(each, str) for each in values):
            steps, values = Steps("order", orders), list(dict.fromkeys(orders))
    pairs = {str(_word_for(steps.by, glossary.STEP_KEYWORDS)): _value(values)}
    # Releases differ in their default precision, so a real value always comes with one.
    if steps.by in ("time", "frequency", "angle"):
        pairs |= {
            "PRECISION": repr(steps.precision),
            "CRITERE": repr(_word_for(steps.criterion, glossary.CRITERIA)),
        }
    return pairs


def _places(
    lists: Mapping[str, Any], keywords: Mapping[str, str], finder: Finder, unsaid: list[str]
) -> dict[str, str]:
    pairs = {}
    for name in (name for name, attribute in keywords.items() if attribute in lists):
        words = lists[keywords[name]]
        if name.startswith("GROUP"):
            pairs[name] = _value(
                (finder.node_groups if name == "GROUP_NO" else finder.cell_groups)(words)
            )
        else:
            pairs[name] = _value(list(_entity_names(words, name == "NOEUD", finder, unsaid)))
    return pairs


def _entity_names(words: Entities, nodes: bool, finder: Finder, unsaid: list[str]) -> Iterator[str]:
    yield from (str(word) for word in words if not re.match(r"[\d@]", str(word)))
    numbered = [word for word in words if re.match(r"[\d@]", str(word))]
    chosen = np.flatnonzero((finder.nodes if nodes else finder.cells)(numbered, ()))
    if len(chosen) > _MOST_NAMES:
        unsaid.append(
            f"a range of {len(chosen):,} labels briefly: it is left out, so make a group of them"
        )
        return
    names = (finder.mesh.names_of_nodes if nodes else finder.mesh.names_of_cells)(chosen)
    yield from (name.decode() for name in names.tolist())


def _model(selection: Selection, mesh: str, finder: Finder, unsaid: list[str]) -> str:
    blocks = ""
    for part in selection.model:
        pairs = _places(
            stated(part), {"GROUP_MA": "cell_groups", "MAILLE": "cells"}, finder, unsaid
        ) or {"TOUT": "'OUI'"}
        pairs |= {
            "PHENOMENE": "'MECANIQUE'",
            "MODELISATION": repr(_word_for(part.kind, glossary.MODELISATIONS)),
        }
        blocks += f"        _F({', '.join(f'{name}={value}' for name, value in pairs.items())}),\n"
    return f"MODEL = AFFE_MODELE(\n    MAILLAGE={mesh},\n    AFFE=(\n{blocks}    ),\n)\n"
