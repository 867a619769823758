"""Write nodes, cells and groups by the solver's names, and the commands of cuts and models."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from resuport.commands.language import glossary
from resuport.commands.writing.command_text import (
    CommandText,
    Pairs,
    blocks_text,
    call_text,
    literal,
    word_for,
)
from resuport.messages import say
from resuport.model.arrays import Mask
from resuport.model.mesh import Mesh
from resuport.planning.resolve.region import EntityFinder
from resuport.selection.parts import Entities, ModelPart, Region, Restriction

_MOST_NAMES = 20_000
_SHAPES = ("@box", "@sphere", "@near", "@skin")
_THERMAL_MODELISATIONS = {
    "3d": "3D",
    "axisymmetric": "AXIS",
    "plane-strain": "PLAN",
    "plane-stress": "PLAN",
    "shell": "COQUE",
    "axisymmetric-shell": "COQUE_AXIS",
}


@dataclass(frozen=True)
class PlacesWriter:
    """Turns wildcards, labels and shapes into names. `named` has the solver's names."""

    finder: EntityFinder
    named: Mesh
    script: CommandText

    def region(self, region: Region) -> Pairs:
        """Return the keywords of a region."""
        pairs = _lists(
            NOEUD=self._node_names(region.nodes),
            GROUP_NO=self.finder.node_groups(region.node_groups),
        )
        return pairs | self.cells(region)

    def cells(self, choice: Region | Restriction | ModelPart) -> Pairs:
        """Return GROUP_MA and MAILLE, where a choice has them."""
        return _lists(
            GROUP_MA=self.finder.cell_groups(choice.cell_groups),
            MAILLE=self._cell_names(choice.cells),
        )

    def marked_cells(self, cells: Mask) -> Pairs:
        """Return MAILLE for the marked cells."""
        return _lists(MAILLE=self._spelt(cells, on_nodes=False))

    def cut_command(self, restriction: Restriction, mesh: str) -> str:
        """Return the CREA_MAILLAGE command of a cut; nothing if its cells are too many to list."""
        pairs = self.cells(restriction)
        if not pairs:
            return ""
        if not restriction.renumber:
            self.script.cannot_express(say("a cut mesh that keeps its labels: RESTREINT renumbers"))
        pairs |= _lists(GROUP_NO=self.finder.node_groups(restriction.keep_node_groups))
        for name, attribute in glossary.RESTRICTION_FLAGS.items():
            if getattr(restriction, attribute):
                pairs[name] = literal(True)
        return call_text("CREA_MAILLAGE", {"MAILLAGE": mesh, "RESTREINT": blocks_text([pairs])})

    def keeping(self, cut: Restriction, region: Region, model: Sequence[ModelPart]) -> Restriction:
        """Return a cut that also keeps the groups which the later commands name."""
        cell_groups = [*region.cell_groups, *(name for part in model for name in part.cell_groups)]
        needed = cut
        if set(self.finder.cell_groups(cell_groups)) - set(
            self.finder.cell_groups(cut.cell_groups)
        ):
            needed = replace(needed, keep_all_cell_groups=True)
        kept = self.finder.node_groups(cut.keep_node_groups)
        if set(self.finder.node_groups(region.node_groups)) - set(kept):
            needed = replace(needed, keep_all_node_groups=True)
        if needed != cut:
            message = say("The cut keeps more groups than you chose, as later commands name them.")
            self.script.comment(message)
        return needed

    def model_command(
        self, parts: Sequence[ModelPart], mesh: str, is_thermal: bool, cut: Mask | None
    ) -> str:
        """Return the AFFE_MODELE command of a model. `cut` marks the cells that `mesh` has."""
        is_thermal &= all(part.kind in _THERMAL_MODELISATIONS for part in parts)
        blocks = []
        for part in parts:
            element = {
                "PHENOMENE": literal("MECANIQUE"),
                "MODELISATION": literal(word_for(part.kind, glossary.MODELISATIONS) or "3D"),
            }
            if is_thermal:
                element["PHENOMENE"] = literal("THERMIQUE")
                element["MODELISATION"] = literal(_THERMAL_MODELISATIONS[part.kind])
            # A block takes groups or cells, not both.
            blocks += [{key: text} | element for key, text in self._cells_of(part, cut).items()]
        if not blocks:
            return ""
        return call_text("AFFE_MODELE", {"MAILLAGE": mesh, "AFFE": blocks_text(blocks)})

    def _cells_of(self, part: ModelPart, cut: Mask | None) -> Pairs:
        if not (part.cells or part.cell_groups):
            return {"TOUT": literal(True)}
        if cut is None:
            return self.cells(part)
        members = self.finder.mesh.cell_groups
        groups = self.finder.cell_groups(part.cell_groups)
        pairs = _lists(GROUP_MA=[name for name in groups if cut[members[name]].any()])
        if part.cells:
            pairs |= self.marked_cells(cut & self.finder.cells(part.cells, ()))
        return pairs

    def _node_names(self, tokens: Entities) -> list[str]:
        kept = _names_among(tokens, self.named.node_names is self.finder.mesh.node_names)
        others = self._others(tokens, kept)
        return kept + self._spelt(self.finder.nodes(others, ()), on_nodes=True)

    def _cell_names(self, tokens: Entities) -> list[str]:
        kept = _names_among(tokens, self.named.cell_names is self.finder.mesh.cell_names)
        others = self._others(tokens, kept)
        return kept + self._spelt(self.finder.cells(others, ()), on_nodes=False)

    def _others(self, tokens: Entities, kept: list[str]) -> list[str]:
        names = set(kept)
        others = [str(token) for token in tokens if str(token) not in names]
        if any(token.lower().startswith(_SHAPES) for token in others):
            self.script.cannot_express(
                say("a shape: its nodes or cells are listed, for this mesh only")
            )
        return others

    def _spelt(self, marked: Mask, on_nodes: bool) -> list[str]:
        chosen = np.flatnonzero(marked)
        if len(chosen) > _MOST_NAMES:
            choice = say(
                "a list of {labels:,} labels, which is too long: it is left out, so use a group",
                labels=len(chosen),
            )
            self.script.cannot_express(choice)
            return []
        if on_nodes:
            return [name.decode() for name in self.named.names_of_nodes(chosen).tolist()]
        return [name.decode() for name in self.named.names_of_cells(chosen).tolist()]


def _lists(**names_by_keyword: Sequence[str]) -> Pairs:
    """Return the keywords that have names. The solver refuses a name that is given twice."""
    pairs = {}
    for keyword, names in names_by_keyword.items():
        if names:
            pairs[keyword] = literal(list(dict.fromkeys(names)))
    return pairs


def _names_among(tokens: Entities, solver_agrees: bool) -> list[str]:
    """Return the items that are already names, if the solver uses the same names as we do."""
    if not solver_agrees:
        return []
    return [str(token) for token in tokens if not re.match(r"[\d@]", str(token))]
