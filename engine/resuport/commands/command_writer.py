"""A choice as IMPR_RESU commands, each after the CALC_CHAMP and AFFE_MODELE that it needs."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from resuport.commands import glossary
from resuport.commands.computing import input_names
from resuport.commands.layout import (
    MODEL_NAME,
    Pairs,
    Unsaid,
    blocks_text,
    call_text,
    is_variable,
    literal,
    word_for,
)
from resuport.commands.places_writer import PlacesWriter
from resuport.commands.solver_names import solver_mesh
from resuport.formats.registry import format_named
from resuport.messages import say
from resuport.model.naming import one_line
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.declaration import Format, Option, Options
from resuport.planning.lookup import Findings
from resuport.planning.region import Finder
from resuport.planning.resolution import ChosenField, ChosenResult, Resolved, resolve
from resuport.planning.selection import WHOLE_MODEL, Region, Selection, Steps
from resuport.planning.steps import choose_steps, real_number
from resuport.recipes.recipe import Recipe, without_program

_BY_REAL_VALUE = ("time", "frequency", "angle")


@dataclass(frozen=True)
class Commands:
    """Code_Aster commands. `notices` say what they cannot express, as do their first comments."""

    text: str
    notices: tuple[Notice, ...]


def as_impr_resu(recipe: Recipe, study: Study) -> str:
    """The text of `as_commands`."""
    return as_commands(recipe, study).text


def as_commands(recipe: Recipe, study: Study) -> Commands:
    """A recipe in Code_Aster's language. Ranges, wildcards and shapes are spelt out."""
    chosen = format_named(recipe.format)
    if chosen.keyword is None:
        return _commands("", [say("IMPR_RESU cannot write {format} files.", format=chosen.title)])
    recipe = without_program(recipe, study)
    unsaid = Unsaid()
    text = ""
    for resolved in resolve(study, recipe.selections):
        # A model that suits no cell is for the solver to judge.
        if resolved.mistake and getattr(resolved.mistake, "subject", None) != "model":
            raise resolved.mistake
        text += _SelectionWriter(resolved, chosen, recipe.options, unsaid).text()
    messages = [say("IMPR_RESU cannot express {choice}.", choice=each) for each in unsaid.choices]
    return _commands(text, messages)


def _commands(text: str, messages: Sequence[str]) -> Commands:
    comments = "".join(f"# {one_line(message)}\n" for message in messages)
    notices = tuple(Notice("not-expressed", 1, message) for message in messages)
    return Commands(comments + text, notices)


class _SelectionWriter:
    def __init__(
        self, resolved: Resolved, chosen: Format, options: Options, unsaid: Unsaid
    ) -> None:
        assert resolved.entry is not None
        self._resolved = resolved
        self._selection = resolved.selection
        self._format = chosen
        self._settings = chosen.changed({**options, **resolved.selection.options})
        self._model_name = str(self._settings.pop(glossary.MODEL_NAME_OPTION, ""))
        if not is_variable(self._model_name):
            self._model_name = MODEL_NAME
        self._unsaid = unsaid
        self._mesh_name = resolved.entry.name
        self._findings = Findings(resolved.selection.skip_unknown)
        finder = Finder(resolved.entry.mesh, self._findings, resolved.fields, "region")
        self._places = PlacesWriter(finder, solver_mesh(resolved.entry), unsaid)

    def text(self) -> str:
        selection = self._selection
        outer = {
            "FORMAT": literal(self._format.keyword),
            "UNITE": literal(glossary.DEFAULT_UNITS[self._format.name]),
        }
        outer |= self._options(per_selection=False)
        blocks = self._blocks()
        if selection.restriction:
            outer["RESTREINT"] = blocks_text([self._places.restriction(selection.restriction)])
            if len(blocks) > 1:
                self._unsaid.add(say("a cut mesh with several RESU blocks"))
        before = self._model()
        if before:
            outer["MODELE"] = self._model_name
        for result in self._resolved.chosen:
            before += self._calc_champ(result)
        outer["RESU"] = blocks_text(blocks)
        return f"{before}{call_text('IMPR_RESU', outer)}\n"

    def _model(self) -> str:
        if not self._selection.model:
            return ""
        if self._format.name in ("med", "gmsh"):
            self._unsaid.add(say("a model that shapes a {format} mesh", format=self._format.title))
        mesh = self._unsaid.concept(self._mesh_name)
        return self._places.model(self._model_name, tuple(self._selection.model), mesh)

    def _options(self, *, per_selection: bool) -> Pairs:
        pairs: Pairs = {}
        for option in self._format.options:
            if option.name in self._settings and option.per_selection == per_selection:
                pairs |= _option(option, self._settings[option.name], self._unsaid)
        return pairs

    def _blocks(self) -> list[Pairs]:
        selection = self._selection
        common = self._options(per_selection=True)
        if selection.region:
            common |= self._places.region(selection.region)
        if selection.subtitle is not None:
            common["SOUS_TITRE"] = literal(selection.subtitle)
        if selection.part:
            common["PARTIE"] = literal(word_for(selection.part, glossary.PARTS))
        _note_unsaid_attributes(selection, self._unsaid)
        blocks = []
        for result in self._resolved.chosen:
            for fields in _fields_by_block(result):
                blocks.append(self._values(result, fields) | common | self._new_names(fields))
        blocks = blocks or self._parameter_blocks(common) or [common]
        if selection.write_mesh:
            blocks[0] = {"MAILLAGE": self._unsaid.concept(self._mesh_name)} | blocks[0]
        return blocks

    def _values(self, chosen: ChosenResult, fields: list[ChosenField]) -> Pairs:
        names = [each.field.name for each in fields]
        if chosen.result.lone:
            block = {"CHAM_GD": self._unsaid.concept(names[0])}
        else:
            block = {"RESULTAT": self._unsaid.concept(chosen.result.name)}
            if self._selection.fields is not None or self._selection.components:
                block["NOM_CHAM"] = literal(names)
        if fields[0].narrowed:
            block["NOM_CMP"] = literal(fields[0].field.components)
        return block | self._steps(chosen)

    def _steps(self, chosen: ChosenResult) -> Pairs:
        if self._selection.steps is None or chosen.result.lone:
            return {}
        return _step_pairs(self._selection.steps, [step.order for step in chosen.steps])

    def _new_names(self, fields: list[ChosenField]) -> Pairs:
        """NOM_CHAM_MED, cut down to the fields of one block."""
        new_names = self._settings.get("med_field_name")
        if not isinstance(new_names, tuple):
            return {}
        by_field = dict(zip(self._selection.fields or (), new_names, strict=False))
        if not all(each.field.name in by_field for each in fields):
            return {}
        return {"NOM_CHAM_MED": literal([by_field[each.field.name] for each in fields])}

    def _parameter_blocks(self, common: Pairs) -> list[Pairs]:
        """A table of parameters needs its result, though it prints no field."""
        if "parameter" not in self._settings or self._selection.fields != ():
            return []
        results = [result for result in self._resolved.catalogue.results if not result.lone]
        chosen_steps = choose_steps(results, self._selection.steps, self._findings)
        blocks = []
        for result, steps in zip(results, chosen_steps, strict=True):
            if steps:
                block = {"RESULTAT": self._unsaid.concept(result.name), "TOUT_CHAM": literal(False)}
                blocks.append(block | self._steps(ChosenResult(result, (), steps)) | common)
        return blocks

    def _calc_champ(self, chosen: ChosenResult) -> str:
        by_keyword: dict[str, list[str]] = defaultdict(list)
        for each in chosen.fields:
            keyword = self._computing_keyword(chosen, each)
            if keyword:
                by_keyword[keyword].append(each.field.name)
        if not by_keyword or not chosen.steps:
            return ""
        result = self._unsaid.concept(chosen.result.name)
        pairs = {"reuse": result, "RESULTAT": result}
        pairs |= self._computing_cells(chosen)
        pairs |= {keyword: literal(names) for keyword, names in by_keyword.items()}
        command = call_text("CALC_CHAMP", pairs)
        if is_variable(chosen.result.name):
            return f"{result} = {command}\n"
        return f"{command}\n"

    def _computing_keyword(self, chosen: ChosenResult, field: ChosenField) -> str | None:
        if field.request is None:
            return None
        name = field.field.name
        source = field.request.way.source.name
        keyword = glossary.COMPUTING_KEYWORD_OF.get(name.partition("_")[0])
        if keyword is None or chosen.result.lone or not input_names(name):
            self._unsaid.add(say("{name}, which CALC_CHAMP does not make", name=name))
            return None
        if glossary.modern_name(source) not in input_names(name):
            choice = say(
                "that {name} comes from {source}: CALC_CHAMP chooses its own input",
                name=name,
                source=source,
            )
            self._unsaid.add(choice)
        return keyword

    def _computing_cells(self, chosen: ChosenResult) -> Pairs:
        """CALC_CHAMP's own cells set the means at nodes; those of IMPR_RESU only filter them."""
        selection = self._selection
        if any(name.lower() == WHOLE_MODEL for name in selection.compute_on):
            return {}
        if selection.compute_on:
            return self._places.cells(Region(cell_groups=selection.compute_on))
        if not any(each.request and each.request.way.is_averaged for each in chosen.fields):
            return {}
        region_cells = self._resolved.region.cells
        if selection.restriction and region_cells is not None and self._resolved.cut:
            return self._places.marked_cells(region_cells & self._resolved.cut.cells)
        return self._places.cells(selection.restriction or selection.region or Region())


def _fields_by_block(chosen: ChosenResult) -> list[list[ChosenField]]:
    """A block has one list of components, and at most one lone field."""
    if not chosen.steps:
        return []
    if chosen.result.lone:
        return [[field] for field in chosen.fields]
    blocks: dict[tuple[str, ...], list[ChosenField]] = defaultdict(list)
    for field in chosen.fields:
        components: tuple[str, ...] = ()
        if field.narrowed:
            components = field.field.components
        blocks[components].append(field)
    return list(blocks.values())


def _note_unsaid_attributes(selection: Selection, unsaid: Unsaid) -> None:
    if selection.sub_point:
        unsaid.add(say("the choice of one sub-point (see POST_CHAMP)"))
    if selection.envelope:
        unsaid.add(say("an envelope over the steps (see POST_CHAMP)"))
    if selection.complex_pairs:
        unsaid.add(say("a complex field made of two real ones"))
    if selection.analysis:
        unsaid.add(say("the kind of analysis, which the solver knows"))
    if selection.units:
        unsaid.add(say("the units, of which the solver knows nothing"))


def _option(option: Option, value: Any, unsaid: Unsaid) -> Pairs:
    if option.name == "parameter" and "*" in value:
        return {"TOUT_PARA": literal(True)}
    word = word_for(value, glossary.OPTION_VALUES.get(option.keyword, {}))
    if not option.keyword or (option.kind == "choice" and word is None):
        unsaid.add(f"{option.flag} {value}".removesuffix(" True"))
        return {}
    if word is None:
        return {option.keyword: literal(value)}
    if word.isdigit():
        return {option.keyword: word}
    return {option.keyword: literal(word)}


def _step_pairs(steps: Steps, orders: list[int]) -> Pairs:
    """By value where the language has those values; else by order number."""
    values = _step_values(steps)
    if values is None:
        return {"NUME_ORDRE": literal(list(dict.fromkeys(orders)))}
    pairs = {str(word_for(steps.by, glossary.STEP_KEYWORDS)): literal(values)}
    # Releases differ in their default precision, so a real value always comes with one.
    if steps.by in _BY_REAL_VALUE:
        pairs["PRECISION"] = literal(steps.precision)
        pairs["CRITERE"] = literal(word_for(steps.criterion, glossary.CRITERIA))
    return pairs


def _step_values(steps: Steps) -> list[Any] | None:
    """None if one of them is a range, or a word such as `last`."""
    values: list[Any] = []
    for value in steps.values:
        text = str(value)
        if steps.by == "case":
            values.append(value)
        elif steps.by == "node_dof":
            values += text.rsplit(":", 1)
        elif re.fullmatch(r"-?[0-9]+", text):
            values.append(int(text))
        elif steps.by in _BY_REAL_VALUE and ".." not in text and re.search(r"\d", text):
            values.append(real_number(text, "steps"))
        else:
            return None
    return values
