"""Writes the solver's equivalent of a total, a path, a wall or another mesh, if it has one."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.commands.writing.command_text import (
    CommandText,
    Pairs,
    blocks_text,
    call_text,
    literal,
)
from resuport.commands.writing.printed_fields import PrintedField
from resuport.messages import say
from resuport.model.components import STRESS
from resuport.planning.resolve.chosen import ChosenResult
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.selection.attributes import stated
from resuport.selection.sampling_text import parse_path, parse_total

_NOT_SAID = {
    *("restriction", "sub_point", "part", "envelope", "complex_pairs", "complex_results"),
    *("axes", "combine", "convert_to"),
}
"""With one of these choices, the solver's command would give other numbers."""

_TARGET_UNIT = 21


class SamplingWriter:
    """Writes the command for each field of a sampled result. IMPR_RESU prints the plain fields."""

    def __init__(self, resolved: ResolvedSelection, script: CommandText) -> None:
        assert resolved.entry is not None
        self._selection = resolved.selection
        self._mesh = resolved.entry.mesh
        self._script = script
        self._axes = 2 if self._mesh.is_plane and self._mesh.dimension == 2 else 3

    def write(self, result: ChosenResult, fields: Sequence[PrintedField]) -> None:
        """Write the commands of one result, if the solver has some."""
        if _NOT_SAID & stated(self._selection).keys():
            return
        orders = list(dict.fromkeys(step.order for step in result.steps))
        source = {"RESULTAT": self._script.concept(result.result.name)}
        for field in fields:
            if field.name != field.chosen.field.name:
                continue
            pairs = source | {"NOM_CHAM": literal(field.name), "NUME_ORDRE": literal(orders)}
            if self._selection.total is not None:
                self._total(self._selection.total, pairs)
            elif self._selection.region is not None:
                return
            elif self._selection.path is not None:
                self._path(self._selection.path, pairs, field.chosen.field.components)
            else:
                self._projection(pairs)

    def _total(self, text: str, source: Pairs) -> None:
        nodes = self._node_group()
        if not nodes:
            return
        action = {"INTITULE": literal("TOTAL"), "OPERATION": literal("EXTRACTION")} | source
        action |= {
            "GROUP_NO": literal(nodes),
            "RESULTANTE": literal(("DX", "DY", "DZ")[: self._axes]),
            "MOMENT": literal(("DRX", "DRY", "DRZ")[: self._axes]),
            "POINT": literal(parse_total(text)[: self._axes]),
        }
        self._table(call_text("POST_RELEVE_T", {"ACTION": blocks_text([action])}))
        self._script.comment(say("POST_RELEVE_T gives the same total, as a table."))

    def _node_group(self) -> str:
        """The one node group that is the region. The solver counts a node once for each group."""
        region = self._selection.region
        if region is None or stated(region).keys() != {"node_groups"}:
            return ""
        finder = EntityFinder(self._mesh, Diagnostics(skip_unknown=True), (), "region")
        names = finder.node_groups(region.node_groups)
        return names[0] if len(names) == 1 else ""

    def _path(self, text: str, source: Pairs, components: Sequence[str]) -> None:
        line = parse_path(text)
        if line.points < 2:
            return
        if self._selection.linearise:
            components = [name for name in components if name in STRESS]
        cut = {
            "INTITULE": literal("PATH"),
            "TYPE": literal("SEGMENT"),
            "OPERATION": literal("MOYENNE" if self._selection.linearise else "EXTRACTION"),
            "COOR_ORIG": literal(line.start[: self._axes]),
            "COOR_EXTR": literal(line.end[: self._axes]),
            "NB_POINTS": literal(line.points),
            "NOM_CMP": literal(list(components)),
        }
        self._table(call_text("MACR_LIGN_COUPE", source | {"LIGN_COUPE": blocks_text([cut])}))
        message = say(
            "MACR_LIGN_COUPE gives the path as a table. It is approximate in curved cells, and "
            "drops points under a convex face unless you add DISTANCE_MAX."
        )
        self._script.comment(message)
        if self._selection.linearise:
            message = say(
                "Its MOMENT_0 is the membrane stress, and its MOMENT_1 twice the bending stress "
                "at the end of the path. POST_RCCM gives PM, PB and PMB."
            )
            self._script.comment(message)

    def _projection(self, source: Pairs) -> None:
        reading = {"FORMAT": literal("MED"), "UNITE": literal(_TARGET_UNIT)}
        target = self._script.assign_once("TARGET", call_text("LIRE_MAILLAGE", reading))
        pairs = {"METHODE": literal("COLLOCATION")} | source
        pairs |= {"MAILLAGE_1": self._script.concept(self._mesh.name), "MAILLAGE_2": target}
        name = self._script.assign("PROJ", call_text("PROJ_CHAMP", pairs))
        message = say(
            "PROJ_CHAMP makes {name} on the mesh of unit {unit}: print that result instead. It is "
            "approximate in curved cells, and gives a value to every node, however far.",
            name=name,
            unit=_TARGET_UNIT,
        )
        self._script.comment(message)

    def _table(self, command: str) -> None:
        name = self._script.assign("TABLE", command)
        self._script.statements.append(call_text("IMPR_TABLE", {"TABLE": name}))
