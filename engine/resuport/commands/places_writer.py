"""Nodes, cells and groups as a command names them."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from resuport.commands import glossary
from resuport.commands.layout import Pairs, Unsaid, call_text, literal, word_for
from resuport.messages import say
from resuport.model.arrays import Mask
from resuport.model.mesh import Mesh
from resuport.planning.region import Finder
from resuport.planning.selection import Entities, ModelPart, Region, Restriction

_MOST_NAMES = 20_000
_SHAPES = ("@box", "@sphere", "@near", "@skin")


@dataclass(frozen=True)
class PlacesWriter:
    """Spells out wildcards, labels and shapes. `named` is the mesh with the solver's names."""

    finder: Finder
    named: Mesh
    unsaid: Unsaid

    def region(self, region: Region) -> Pairs:
        """The keywords of a RESU block."""
        pairs = {}
        if region.nodes:
            pairs["NOEUD"] = literal(self._node_names(region.nodes))
        if region.node_groups:
            pairs["GROUP_NO"] = literal(self.finder.node_groups(region.node_groups))
        return pairs | self.cells(region)

    def cells(self, choice: Region | Restriction | ModelPart) -> Pairs:
        """GROUP_MA and MAILLE, where a choice has them."""
        pairs = {}
        if choice.cell_groups:
            pairs["GROUP_MA"] = literal(self.finder.cell_groups(choice.cell_groups))
        if choice.cells:
            pairs["MAILLE"] = literal(self._cell_names(choice.cells))
        return pairs

    def marked_cells(self, cells: Mask) -> Pairs:
        """MAILLE, for cells that no group stands for."""
        return {"MAILLE": literal(self._spelt(cells, on_nodes=False))}

    def restriction(self, restriction: Restriction) -> Pairs:
        """The keywords of RESTREINT."""
        if not restriction.renumber:
            self.unsaid.add(say("a cut mesh that keeps its labels: RESTREINT renumbers"))
        pairs = self.cells(restriction)
        if restriction.keep_node_groups:
            pairs["GROUP_NO"] = literal(self.finder.node_groups(restriction.keep_node_groups))
        for name, attribute in glossary.RESTRICTION_FLAGS.items():
            if getattr(restriction, attribute):
                pairs[name] = literal(True)
        return pairs

    def model(self, name: str, parts: tuple[ModelPart, ...], mesh: str) -> str:
        """The AFFE_MODELE statement that makes a model."""
        lines = ""
        for part in parts:
            pairs = self.cells(part) or {"TOUT": literal(True)}
            pairs["PHENOMENE"] = literal("MECANIQUE")
            pairs["MODELISATION"] = literal(word_for(part.kind, glossary.MODELISATIONS))
            arguments = ", ".join(f"{key}={value}" for key, value in pairs.items())
            lines += f"        _F({arguments}),\n"
        command = call_text("AFFE_MODELE", {"MAILLAGE": mesh, "AFFE": f"(\n{lines}    )"})
        return f"{name} = {command}\n"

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
            self.unsaid.add(say("a shape: its nodes or cells are listed, for this mesh only"))
        return others

    def _spelt(self, marked: Mask, on_nodes: bool) -> list[str]:
        chosen = np.flatnonzero(marked)
        if len(chosen) > _MOST_NAMES:
            choice = say(
                "a range of {labels:,} labels briefly: it is left out, so make a group of them",
                labels=len(chosen),
            )
            self.unsaid.add(choice)
            return []
        if on_nodes:
            return [name.decode() for name in self.named.names_of_nodes(chosen).tolist()]
        return [name.decode() for name in self.named.names_of_cells(chosen).tolist()]


def _names_among(tokens: Entities, solver_agrees: bool) -> list[str]:
    """The tokens that are names already, if the solver has the same names as we do."""
    if not solver_agrees:
        return []
    return [str(token) for token in tokens if not re.match(r"[\d@]", str(token))]
