"""Nodes and cells named by label, name or group."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from resuport.errors import SelectionError
from resuport.model.arrays import Indices, Mask
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.planning.lookup import Findings, matches, not_found
from resuport.planning.selection import Entities, Region

_LABELS = re.compile(r"(\d{1,18})(?:\s*-\s*(\d{1,18}))?", re.ASCII)
_DIMENSION = re.compile(r"@([0-3])d", re.IGNORECASE)


@dataclass
class Finder:
    """`fields` are the chosen ones, which `@fields` refers to. `subject` says which choice a mistake lies in."""

    mesh: Mesh
    findings: Findings
    fields: Sequence[Field]
    subject: str

    def node_groups(self, names: Sequence[str]) -> list[str]:
        return self._groups("node", names, self.mesh.node_groups, "cell", self.mesh.cell_groups)

    def cell_groups(self, names: Sequence[str]) -> list[str]:
        return self._groups("cell", names, self.mesh.cell_groups, "node", self.mesh.node_groups)

    def _groups(
        self,
        kind: str,
        names: Sequence[str],
        known: Mapping[str, Indices],
        other: str,
        others: Mapping[str, Indices],
    ) -> list[str]:
        found = []
        for name in names:
            found += (fitting := matches(name, known))
            if not fitting:
                hint = f" ({name} is a {other} group)" if name in others else ""
                self.findings.unknown(not_found(f"{kind} group", name, known) + hint, self.subject)
        return list(dict.fromkeys(found))

    def nodes(self, tokens: Entities, groups: Sequence[str]) -> Mask:
        chosen = self._typed(
            "node", [str(token).strip() for token in tokens], self.mesh.node_labels
        )
        for name in self.node_groups(groups):
            chosen[self.mesh.node_groups[name]] = True
        return chosen

    def cells(self, tokens: Entities, groups: Sequence[str]) -> Mask:
        words = [str(token).strip() for token in tokens]
        shortcuts = {
            word for word in words if _DIMENSION.fullmatch(word) or word.lower() == "@fields"
        }
        chosen = self._typed(
            "cell", [word for word in words if word not in shortcuts], self.mesh.cell_labels
        )
        for name in self.cell_groups(groups):
            chosen[self.mesh.cell_groups[name]] = True
        for word in shortcuts:
            if match := _DIMENSION.fullmatch(word):
                for block, span in self.mesh.spans():
                    chosen[span] |= block.cell_type.dimension == int(match[1])
            else:
                chosen |= self._carriers()
        return chosen

    def _carriers(self) -> Mask:
        """The cells with a value of some cell field or, if all fields are nodal, with values at all their nodes."""
        on_cells = [field for field in self.fields if field.location != "nodes"]
        valued = np.zeros(self.mesh.cell_count if on_cells else self.mesh.node_count, bool)
        patches = (
            patch
            for field in on_cells or self.fields
            for step in field.steps
            for patch in field.patches(step)
        )
        for entities in {id(patch.entities): patch.entities for patch in patches}.values():
            valued[entities] = True
        if on_cells:
            return valued
        return np.concatenate(
            [
                np.zeros(0, bool),
                *(valued[block.connectivity].all(axis=1) for block in self.mesh.blocks),
            ]
        )

    def _typed(self, kind: str, words: list[str], labels: Indices) -> Mask:
        chosen = np.zeros(len(labels), bool)
        ranges = [(word, match) for word in words if (match := _LABELS.fullmatch(word))]
        if ranges:
            order = np.argsort(labels, kind="stable")
            bounds = np.array(
                [(int(match[1]), int(match[2] or match[1]) + 1) for _, match in ranges]
            )
            ordered = labels[order]
            for (word, _), (start, stop) in zip(
                ranges, np.searchsorted(ordered, bounds).tolist(), strict=True
            ):
                chosen[order[start:stop]] = True
                if start >= stop:
                    near = (
                        " and ".join(map(str, ordered[max(start - 1, 0) : start + 1].tolist()))
                        or "none"
                    )
                    self.findings.unknown(
                        f"no {kind} labelled {word}; nearest: {near}", self.subject
                    )
        if wanted := [
            word.encode("utf-8", "replace") for word in words if not _LABELS.fullmatch(word)
        ]:
            names = self.mesh.names_of_nodes() if kind == "node" else self.mesh.names_of_cells()
            found = np.isin(names, wanted)
            chosen |= found
            missing = sorted(set(wanted) - set(names[found].tolist()))
            capitals = np.strings.upper(names) if missing else names
            for name in missing:
                similar = np.flatnonzero(capitals == name.upper())
                if len(similar) == 1:
                    chosen[similar] = True
                else:
                    usual = f"; names here are like {names[0].decode()}" if len(names) else ""
                    self.findings.unknown(f"no {kind} named {name.decode()!r}{usual}", self.subject)
        return chosen


def region_masks(region: Region | None, finder: Finder) -> tuple[Mask | None, Mask | None]:
    """The nodes and the cells that get values; None for all."""
    if region is None:
        return None, None
    cells = finder.cells(region.cells, region.cell_groups)
    nodes = finder.nodes(region.nodes, region.node_groups) | finder.mesh.nodes_of(cells)
    if not nodes.any():
        if not finder.findings.skip_unknown:
            raise SelectionError(
                "the region is empty: choose a group, or some nodes or cells", "region"
            )
        return nodes, cells
    return nodes, cells if region.cells or region.cell_groups else None
