"""The RESU blocks of one selection, in the form that Code_Aster 14.6 accepts."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from resuport.commands.language import glossary
from resuport.commands.writing.command_text import CommandText, Pairs, literal, word_for
from resuport.commands.writing.printed_fields import PrintedField
from resuport.formats.med.stored_names import RESULT_WIDTH
from resuport.messages import say
from resuport.planning.format_declaration import Format, Option
from resuport.planning.resolve.chosen import ChosenResult
from resuport.planning.resolve.fields import named
from resuport.records import Real
from resuport.selection.parts import Steps
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options, real_number

_BY_REAL_VALUE = ("time", "frequency", "angle")
_OPTIONS_OF_FIELDS = ("med_result_name", "med_field_name", "gmsh_components")
_GMSH_KINDS = {
    ("vector", 2): "VECT_2D",
    ("vector", 3): "VECT_3D",
    ("tensor", 4): "TENS_2D",
    ("tensor", 6): "TENS_3D",
}
_ACCESS_VARIABLE = re.compile(r"&ACCES(\([^)]*\))?", re.IGNORECASE)


class BlockWriter:
    """Writes the keywords of a selection's blocks. `options` holds those that are not defaults."""

    def __init__(
        self, selection: Selection, format: Format, options: Options, script: CommandText
    ) -> None:
        self._selection = selection
        self._format = format
        self._options = options
        self._script = script

    def options(self, *, per_selection: bool) -> Pairs:
        """Return the keywords of the format's options, for a block or for the call."""
        pairs: Pairs = {}
        for option in self._format.options:
            is_wanted = option.per_selection == per_selection and option.name in self._options
            if is_wanted and option.name not in _OPTIONS_OF_FIELDS:
                pairs |= self._option(option, self._options[option.name])
        return pairs

    def _option(self, option: Option, value: Any) -> Pairs:
        if option.name == "parameter" and "*" in value:
            return {"TOUT_PARA": literal(True)}
        if option.name == "real_format" and Real.parse(value).letter == "F":
            message = say("FORMAT_R={text!r} is left out: it crashes Code_Aster 14.6.", text=value)
            self._script.comment(message)
            return {}
        if option.name == "structure":
            self._script.comment(old_release_comment(option.keyword, last_release=10))
        word = word_for(value, glossary.OPTION_VALUES.get(option.keyword, {}))
        if not option.keyword or (option.kind == "choice" and word is None):
            self._script.cannot_express(f"{option.flag} {value}".removesuffix(" True"))
            return {}
        if word is None:
            return {option.keyword: literal(value)}
        if word.isdigit():
            return {option.keyword: word}
        return {option.keyword: literal(word)}

    def subtitle(self) -> Pairs:
        """Return SOUS_TITRE, if the selection has one."""
        if self._selection.subtitle is None:
            return {}
        text, count = _ACCESS_VARIABLE.subn("", self._selection.subtitle)
        if count:
            message = say("&ACCES is left out of the sub-title: it crashes Code_Aster 14.6.")
            self._script.comment(message)
        return {"SOUS_TITRE": literal(text)}

    def value_blocks(
        self, result: ChosenResult, concept: str, fields: Sequence[PrintedField], name_fields: bool
    ) -> list[Pairs]:
        """Return the blocks that print a result's fields. Each has one list of components."""
        self._comment_on_named_copies(fields)
        by_block: dict[tuple[str, tuple[str, ...]], list[PrintedField]] = defaultdict(list)
        for field in fields:
            lone_name = field.name if result.result.lone else ""
            by_block[lone_name, self._components(field)].append(field)
        is_renamed = any(
            field.name != field.chosen.field.name and not field.is_named_copy for field in fields
        )
        name_fields |= is_renamed or self._selection.fields is not None
        name_fields |= "med_field_name" in self._options
        blocks = []
        for (lone_name, components), members in by_block.items():
            block = {"RESULTAT": concept}
            if lone_name:
                block = {"CHAM_GD": self._script.concept(lone_name)}
            elif name_fields or components or len(by_block) > 1:
                block["NOM_CHAM"] = literal(list(dict.fromkeys(each.name for each in members)))
            if components:
                block["NOM_CMP"] = literal(components)
            block |= self.steps(result) | self._part(members) | self._gmsh_kind(components)
            if self._format.name == "med":
                block |= self._med_names(
                    members, is_named="RESULTAT" not in block or "NOM_CHAM" in block
                )
            blocks.append(block)
        return blocks

    def _comment_on_named_copies(self, fields: Sequence[PrintedField]) -> None:
        numbered = {field.name for field in fields if not field.is_named_copy}
        for field in fields:
            is_exact = self._format.name == "med" and field.name in numbered
            if field.is_named_copy and (field.chosen.narrowed or not is_exact):
                choice = say(
                    "{name} by itself: the solver prints {numbered}, with components V1, V2...",
                    name=field.chosen.field.name,
                    numbered=field.name,
                )
                self._script.cannot_express(choice)

    def _components(self, field: PrintedField) -> tuple[str, ...]:
        """Return NOM_CMP. A vector or a tensor for Gmsh always needs it."""
        is_grouped = self._options.get("gmsh_components") in ("vector", "tensor")
        if is_grouped and field.name == field.chosen.field.name:
            return field.chosen.field.components
        return field.components

    def _gmsh_kind(self, components: tuple[str, ...]) -> Pairs:
        kind = self._options.get("gmsh_components")
        if kind is None:
            return {}
        word = _GMSH_KINDS.get((str(kind), len(components)), "SCALAIRE")
        if word == "SCALAIRE" and kind != "scalar":
            self._script.cannot_express(f"--gmsh-components {kind}")
        return {"TYPE_CHAM": literal(word)}

    def _med_names(self, fields: Sequence[PrintedField], is_named: bool) -> Pairs:
        """Return the new names. Beside NOM_CHAM, 14.6 ignores NOM_RESU_MED."""
        result_name = str(self._options.get("med_result_name") or "")
        if not is_named:
            return {"NOM_RESU_MED": literal(result_name)} if result_name else {}
        new_names: dict[str, str] = {}
        for field in fields:
            new_name = self._given_name(field)
            if result_name and not new_name:
                new_name = result_name[:RESULT_WIDTH].ljust(RESULT_WIDTH, "_") + field.name
            new_names.setdefault(field.name, new_name)
        pairs = {}
        if all(new_names.values()):
            pairs["NOM_CHAM_MED"] = literal(list(new_names.values()))
        elif "med_field_name" in self._options:
            self._script.cannot_express("--med-field-name")
        if "VARI_ELGA" in new_names and not any(field.is_named_copy for field in fields):
            pairs["IMPR_NOM_VARI"] = literal(False)
        return pairs

    def _given_name(self, field: PrintedField) -> str:
        new_names = self._options.get("med_field_name")
        if isinstance(new_names, tuple):
            for old, new in zip(self._selection.fields or (), new_names, strict=False):
                if named(old, [field.chosen.field]):
                    return str(new)
        return ""

    def _part(self, fields: Sequence[PrintedField]) -> Pairs:
        takes_part = self._format.name in ("med", "gmsh", "castem")
        if self._selection.part is None:
            if takes_part and any(field.chosen.field.is_complex for field in fields):
                self._script.comment(say("Add PARTIE: this format takes no complex values."))
            return {}
        word = literal(word_for(self._selection.part, glossary.PARTS))
        if self._selection.complex_pairs or self._selection.complex_results:
            message = say("Name the study's complex result, and add PARTIE={word}.", word=word)
            self._script.comment(message)
            return {}
        if not any(field.chosen.source.is_complex for field in fields):
            self._script.comment(say("PARTIE is left out for fields with real values."))
            return {}
        if not takes_part:
            self._script.comment(say("Code_Aster takes PARTIE only for MED, GMSH and CASTEM."))
        elif self._selection.part not in ("real", "imag"):
            self._script.comment(say("Some releases take only 'REEL' and 'IMAG' for PARTIE."))
        return {"PARTIE": word}

    def steps(self, result: ChosenResult) -> Pairs:
        """Return the steps by their values where the solver surely has them, else by order."""
        steps = self._selection.steps
        if steps is None or result.result.lone:
            return {}
        values = _step_values(steps)
        has_other_modes = steps.by == "mode" and (
            result.result.modes_guessed or self._selection.first_mode
        )
        if values is None or has_other_modes or self._selection.analysis:
            return {"NUME_ORDRE": literal(list(dict.fromkeys(step.order for step in result.steps)))}
        pairs = {str(word_for(steps.by, glossary.STEP_KEYWORDS)): literal(values)}
        # Releases differ in their default precision, so a real value always comes with one.
        if steps.by in _BY_REAL_VALUE:
            pairs["PRECISION"] = literal(steps.precision)
            pairs["CRITERE"] = literal(word_for(steps.criterion, glossary.CRITERIA))
        return pairs


def old_release_comment(keyword: str, last_release: int) -> str:
    """Return the comment on a keyword that today's solver no longer has."""
    return say(
        "Code_Aster 14.6 refuses {keyword}. Release {release} takes it.",
        keyword=keyword,
        release=last_release,
    )


def _step_values(steps: Steps) -> list[Any] | None:
    """Return the values for a step keyword; None if one is a range, or a word such as `last`."""
    values: list[Any] = []
    for value in dict.fromkeys(steps.values):
        text = str(value)
        if steps.by == "case":
            values.append(text)
        elif steps.by == "node_dof":
            values += text.rsplit(":", 1)
        elif re.fullmatch(r"-?[0-9]+", text):
            values.append(int(text))
        elif steps.by in _BY_REAL_VALUE and ".." not in text and re.search(r"\d", text):
            values.append(real_number(text, "steps"))
        else:
            return None
    return values
