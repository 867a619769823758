"""A recipe as IMPR_RESU calls, each after the commands that it needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from resuport.commands.language import glossary
from resuport.commands.language.solver_names import solver_mesh
from resuport.commands.writing.axes_writer import AxesWriter
from resuport.commands.writing.block_writer import BlockWriter, old_release_comment
from resuport.commands.writing.combination_writer import can_write_combinations, write_combinations
from resuport.commands.writing.command_text import (
    CommandText,
    Pairs,
    blocks_text,
    call_text,
    is_variable,
    literal,
)
from resuport.commands.writing.mesh_changes import write_mesh_changes
from resuport.commands.writing.places_writer import PlacesWriter
from resuport.commands.writing.printed_fields import PrintedField, printed_field
from resuport.commands.writing.sampling_writer import SamplingWriter
from resuport.formats.registry import format_named
from resuport.messages import listed, say
from resuport.model.naming import one_line
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.format_declaration import Format
from resuport.planning.resolve.chosen import ChosenResult
from resuport.planning.resolve.combined_result import SEVERAL_RESULTS, CombinedResult
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder
from resuport.planning.resolve.resolution import ResolvedSelection, resolve
from resuport.planning.resolve.steps import choose_steps
from resuport.recipes.copy_as import attribute_flags
from resuport.recipes.recipe import Recipe, without_program
from resuport.selection.attributes import attributes_of, stated
from resuport.selection.axes import read_axes
from resuport.selection.parts import Region
from resuport.selection.selection import WHOLE_MODEL, Selection
from resuport.selection.value_types import Options

_LAST_RELEASE_WITH_FORMAT = {"castem": 13, "ensight": 10}


@dataclass(frozen=True)
class Commands:
    """Code_Aster commands. The `notices` are also the comments at the top of the `text`."""

    text: str
    notices: tuple[Notice, ...]


def as_impr_resu(recipe: Recipe, study: Study) -> str:
    """Return the text of `as_commands`."""
    return as_commands(recipe, study).text


def as_commands(recipe: Recipe, study: Study) -> Commands:
    """Write a recipe in Code_Aster's language. Ranges, wildcards and shapes become lists."""
    format = format_named(recipe.format)
    recipe = without_program(recipe, study)
    script = CommandText()
    if format.keyword is None:
        message = say(
            "IMPR_RESU cannot write {format} files, so this writes MED.", format=format.title
        )
        script.comment(message)
        format = format_named("med")
        selections = tuple(replace(each, options={}) for each in recipe.selections)
        recipe = replace(recipe, options={}, selections=selections)
    if format.name in _LAST_RELEASE_WITH_FORMAT:
        release = _LAST_RELEASE_WITH_FORMAT[format.name]
        script.comment(old_release_comment(f"FORMAT='{format.keyword}'", release))
    for resolved in resolve(study, recipe.selections):
        # A model that suits no cell is for the solver to judge.
        if resolved.mistake and getattr(resolved.mistake, "subject", None) != "model":
            raise resolved.mistake
        resolved = _with_possible_combinations(resolved, study, script)
        _comment_on_attributes(resolved.selection, script)
        _CallWriter(
            resolved, format, recipe.options, script, is_alone=len(recipe.selections) == 1
        ).write()
    lines = [*(f"# {one_line(message)}" for message in script.comments), *script.statements]
    notices = tuple(Notice("not-expressed", 1, message) for message in script.comments)
    return Commands("".join(f"{line}\n" for line in lines), notices)


def _with_possible_combinations(
    resolved: ResolvedSelection, study: Study, script: CommandText
) -> ResolvedSelection:
    """Return the selection with no choice of steps if it is combined, or else with no sums."""
    if not resolved.selection.combine:
        return resolved
    selection = replace(resolved.selection, steps=None)
    if can_write_combinations(resolved):
        return replace(resolved, selection=selection)
    script.cannot_express(say("these combinations (see CREA_CHAMP): the stored steps are printed"))
    result = selection.result if selection.result != SEVERAL_RESULTS else None
    (plain,) = resolve(study, [replace(selection, combine=(), result=result)])
    return plain


def _comment_on_attributes(selection: Selection, script: CommandText) -> None:
    """Name each attribute of a selection that has no keyword."""
    for name, value in stated(selection).items():
        declared = attributes_of(Selection)[name]
        if not declared.keyword:
            flags = " ".join(attribute_flags(Selection, name, value))
            script.cannot_express(declared.description or flags or name)


class _CallWriter:
    """Writes the IMPR_RESU call of one selection, and the commands that go before it."""

    def __init__(
        self,
        resolved: ResolvedSelection,
        format: Format,
        options: Options,
        script: CommandText,
        *,
        is_alone: bool,
    ) -> None:
        assert resolved.entry is not None
        self._resolved = resolved
        self._selection = resolved.selection
        self._format = format
        self._script = script
        self._is_alone = is_alone
        self._options = format.changed({**options, **resolved.selection.options})
        self._model_name = str(self._options.pop(glossary.MODEL_NAME_OPTION, ""))
        self._mesh_name = resolved.entry.name
        self._diagnostics = Diagnostics(resolved.selection.skip_unknown)
        finder = EntityFinder(resolved.entry.mesh, self._diagnostics, resolved.fields, "region")
        self._places = PlacesWriter(finder, solver_mesh(resolved.entry), script)
        self._blocks = BlockWriter(resolved.selection, format, self._options, script)
        self._follows_calc_champ = any("CALC_CHAMP(" in each for each in script.statements)
        if self._selection.restriction:
            # The cut copies the mesh, and CALC_CHAMP comes after it.
            write_mesh_changes(
                resolved, script, is_safe=is_alone and not resolved.catalogue.requests
            )
        self._cut_mesh = self._write_cut()

    def write(self) -> None:
        call = {
            "FORMAT": literal(self._format.keyword),
            "UNITE": literal(glossary.DEFAULT_UNITS[self._format.name]),
        }
        call |= self._blocks.options(per_selection=False) | self._write_model()
        blocks = []
        for result in self._resolved.chosen:
            blocks += self._value_blocks(result)
        blocks = blocks or self._parameter_blocks()
        if self._selection.write_mesh or not blocks:
            blocks[:1] = [{"MAILLAGE": self._mesh()} | next(iter(blocks), {})]
        common = self._blocks.options(per_selection=True) | self._blocks.subtitle()
        call["RESU"] = blocks_text([block | common for block in blocks])
        if not self._selection.restriction:
            write_mesh_changes(self._resolved, self._script, is_safe=self._is_alone)
        self._script.statements.append(call_text("IMPR_RESU", call))

    def _mesh(self) -> str:
        return self._cut_mesh or self._script.concept(self._mesh_name)

    def _write_cut(self) -> str:
        """Write CREA_MAILLAGE, and return the name of the cut mesh; nothing if there is no cut."""
        selection = self._selection
        if selection.restriction is None:
            return ""
        region = selection.region or Region()
        cut = self._places.keeping(selection.restriction, region, selection.model)
        command = self._places.cut_command(cut, self._script.concept(self._mesh_name))
        return command and self._script.assign_once("MESH", command)

    def _write_model(self) -> Pairs:
        """Write AFFE_MODELE, and return the keyword that names the model."""
        if not self._selection.model:
            return {}
        if self._format.name in ("med", "gmsh"):
            choice = say(
                "a model for a {format} file: MODELE has no effect there", format=self._format.title
            )
            self._script.cannot_express(choice)
            return {}
        if not self._selection.write_mesh:
            self._script.cannot_express(say("a model with no mesh: MODELE acts on the mesh only"))
            return {}
        names = {field.name for each in self._resolved.catalogue.results for field in each.fields}
        is_thermal = "TEMP" in names and "DEPL" not in names
        cut = self._resolved.cut
        kept = cut.cells if cut and self._cut_mesh else None
        command = self._places.model_command(self._selection.model, self._mesh(), is_thermal, kept)
        if not command:
            return {}
        name = self._model_name if is_variable(self._model_name) else ""
        return {"MODELE": self._script.assign_once("MODEL", command, name)}

    def _value_blocks(self, result: ChosenResult) -> list[Pairs]:
        if not result.steps:
            return []
        whole = next(
            each for each in self._resolved.catalogue.results if each.name == result.result.name
        )
        fields = [printed_field(each, whole, self._script) for each in result.fields]
        if self._cut_mesh and result.result.lone:
            names = listed(field.name for field in fields)
            choice = say("a cut of fields that belong to no result: {names}", names=names)
            self._script.cannot_express(choice)
            return []
        region = self._region()
        stored_name = result.result.name
        if isinstance(result.result, CombinedResult):
            result = write_combinations(result, self._script)
        if not result.result.lone:
            self._write_calc_champ(result, fields)
            if self._selection.is_sampled:
                SamplingWriter(self._resolved, self._script).write(result, fields)
        by_result = self._write_axes(result, fields, stored_name)
        name_fields = self._follows_calc_champ or len(by_result) > 1
        blocks = []
        for name, own in by_result.items():
            concept = "" if result.result.lone else self._write_cut_result(name, own)
            blocks += self._blocks.value_blocks(result, concept, own, name_fields)
        return [block | region for block in blocks]

    def _write_axes(
        self, result: ChosenResult, fields: list[PrintedField], stored_name: str
    ) -> dict[str, list[PrintedField]]:
        """Write MODI_REPERE for other axes. Return the fields to print, by their result."""
        frame = self._resolved.frame
        if frame is None or self._selection.axes is None:
            return {result.result.name: fields}
        kinds = self._resolved.kinds(stored_name)
        writer = AxesWriter(read_axes(self._selection.axes), frame, kinds, self._script)
        return writer.write(result, fields)

    def _region(self) -> Pairs:
        region = self._selection.region
        if region is None:
            return {}
        if self._format.name == "gmsh" and (region.nodes or region.node_groups):
            choice = say("a region of nodes for Gmsh: for that format, it takes cells only")
            self._script.cannot_express(choice)
            return {}
        if self._is_averaged_on_part_of_region():
            nodes = self._places.region(replace(region, cells=(), cell_groups=()))
            return nodes | self._computing_cells()
        return self._places.region(region)

    def _parameter_blocks(self) -> list[Pairs]:
        """Return the blocks of a table of parameters, which names a result but no field."""
        if "parameter" not in self._options or self._selection.fields != ():
            return []
        results = [result for result in self._resolved.catalogue.results if not result.lone]
        chosen_steps = choose_steps(results, self._selection.steps, self._diagnostics)
        blocks = []
        for result, steps in zip(results, chosen_steps, strict=True):
            if steps:
                concept = self._write_cut_result(result.name, [])
                block = {"RESULTAT": concept, "TOUT_CHAM": literal(False)}
                blocks.append(block | self._blocks.steps(ChosenResult(result, (), steps)))
        return blocks

    def _write_cut_result(self, name: str, fields: Sequence[PrintedField]) -> str:
        """Write EXTR_RESU if there is a cut. Return the result to print."""
        result = self._script.concept(name)
        if not self._cut_mesh:
            return result
        on_cells = [field.name for field in fields if field.chosen.field.location != "nodes"]
        if on_cells:
            message = say(
                "EXTR_RESU cuts fields on cells ({names}) only with a model. Replace its MAILLAGE "
                "by your MODELE, CHAM_MATER and CARA_ELEM, made again on {mesh}.",
                names=listed(dict.fromkeys(on_cells)),
                mesh=self._cut_mesh,
            )
            self._script.comment(message)
        pairs = {"RESULTAT": result, "RESTREINT": f"_F(MAILLAGE={self._cut_mesh})"}
        return self._script.assign("RESU", call_text("EXTR_RESU", pairs))

    def _write_calc_champ(self, result: ChosenResult, fields: Sequence[PrintedField]) -> None:
        by_keyword: dict[str, list[str]] = defaultdict(list)
        for field in fields:
            if field.calc_champ_keyword and field.name not in by_keyword[field.calc_champ_keyword]:
                by_keyword[field.calc_champ_keyword].append(field.name)
        if not by_keyword:
            return
        concept = self._script.concept(result.result.name)
        pairs = {"reuse": concept, "RESULTAT": concept} | self._computing_cells()
        pairs |= {keyword: literal(names) for keyword, names in by_keyword.items()}
        command = call_text("CALC_CHAMP", pairs)
        if is_variable(result.result.name):
            command = f"{concept} = {command}"
        self._script.statements.append(command)

    def _computing_cells(self) -> Pairs:
        """Return the cells of CALC_CHAMP, which set the means at nodes. IMPR_RESU only filters."""
        selection = self._selection
        if any(name.lower() == WHOLE_MODEL for name in selection.compute_on):
            return {}
        if selection.compute_on:
            return self._places.cells(Region(cell_groups=selection.compute_on))
        if not self._is_averaged():
            return {}
        region_cells = self._resolved.region.cells
        if region_cells is None:
            return self._places.cells(selection.restriction or Region())
        if self._resolved.cut and self._is_averaged_on_part_of_region():
            return self._places.marked_cells(region_cells & self._resolved.cut.cells)
        return self._places.cells(selection.region or Region())

    def _is_averaged(self) -> bool:
        requests = [field.request for result in self._resolved.chosen for field in result.fields]
        return any(request and request.derivation.is_averaged for request in requests)

    def _is_averaged_on_part_of_region(self) -> bool:
        """Whether means at nodes follow a region of which the cut drops some cells."""
        cells = self._resolved.region.cells
        cut = self._resolved.cut
        if cells is None or cut is None or not self._selection.restriction:
            return False
        follows_region = self._is_averaged() and not self._selection.compute_on
        return follows_region and bool((cells & ~cut.cells).any())
