"""The fields of a MED file: where each lies at each step. Values stay on disk."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.formats.med.container import Container, Node, clean
from resuport.formats.med.mesh_reader import Spans, step_key
from resuport.formats.med.tables import MED_TO_TYPE, NO_PROFILE, SUB_POINT_MARK, med_to_aster
from resuport.limits import MAX_COMPONENTS, MAX_POINTS
from resuport.model.arrays import Indices, Values
from resuport.model.cells import CellType
from resuport.model.field import GaussRule, Location, Patch
from resuport.model.naming import distinct
from resuport.model.notice import Notice, counted, listed


class Stamp(NamedTuple):
    """NDT, NOR and PDT."""

    order: int
    iteration: int
    value: float | None


@dataclass(frozen=True)
class Host:
    """A mesh that fields can lie on. `other_states` are its steps whose cells differ from those that were read."""

    spans: Spans
    other_states: set[tuple[int, int]] = field(default_factory=set)


@dataclass
class StoredField:
    """What one MED field holds on one mesh at one location."""

    name: str
    mesh: str
    location: Location
    components: tuple[str, ...]
    units: tuple[str, ...]
    time_unit: str
    dtype: np.dtype[Any]
    patches: dict[Stamp, list[Patch]] = field(default_factory=dict)


class _Piece(NamedTuple):
    step: Node
    mesh: str
    key: str
    holder: Node
    profile: str


class FieldReader:
    def __init__(self, container: Container, hosts: dict[str, Host], old_layout: bool) -> None:
        self.notices: dict[str | None, list[Notice]] = defaultdict(list)
        """By mesh; under None, those that concern no mesh of the study."""
        self.orphans: dict[str, list[str]] = defaultdict(list)
        """The fields that lie on each missing mesh."""
        self._container = container
        self._hosts = hosts
        self._old_layout = old_layout
        self._profiles = self._index("PROFILS")
        self._localisations = self._index("GAUSS")
        self._supports: dict[tuple[range, str], tuple[Indices, Indices | None]] = {}
        self._rules: dict[tuple[str, CellType], GaussRule | None] = {}

    def _index(self, name: str) -> dict[str, tuple[bytes, ...]]:
        group = self._container.root.get(name)
        return {clean(key): (*group.keys, key) for key in group.members} if group else {}

    def fields(self) -> Iterator[StoredField]:
        group = self._container.root.get("CHA")
        for key in group.members if group else ():
            try:
                yield from self._read(self._container.at((b"CHA", key)))
            except SourceError as error:
                self._skip(None, clean(key), f"cannot be read: at {error.place}, {error.cause}")

    def _skip(self, mesh: str | None, name: str, why: str, count: int = 1) -> None:
        self.notices[mesh].append(Notice("unreadable-field", count, f"Field {name} {why}."))

    def _pieces(self, node: Node) -> Iterator[_Piece]:
        mesh = node.text("MAI")
        for outer in node.children():
            for inner in outer.children():
                for holder in inner.children():
                    if self._old_layout:
                        yield _Piece(inner, holder.name, outer.name, holder, holder.text("PFL"))
                    else:
                        yield _Piece(outer, mesh, inner.name, holder, holder.name)

    def _read(self, node: Node) -> list[StoredField]:
        count = node.integer("NCO")
        if not 0 < count <= MAX_COMPONENTS:
            raise node.error(
                f"{count:,} components are declared; the limits are 1 and {MAX_COMPONENTS:,}"
            )
        components = tuple(
            distinct(name or f"C{rank}" for rank, name in enumerate(node.slots("NOM", count), 1))
        )
        units = tuple(node.slots("UNI", count))
        found: dict[tuple[str, Location], StoredField] = {}
        foreign: dict[str, set[str]] = defaultdict(set)
        pieces = 0
        for piece in self._pieces(node):
            pieces += 1
            host, support = self._hosts.get(piece.mesh), piece.key.replace("NOE.", "MAI.")
            if host is None:
                self.orphans[piece.mesh] += [node.name] * (
                    node.name not in self.orphans[piece.mesh][-1:]
                )
            elif support not in host.spans:
                foreign[piece.mesh].add(piece.key)
            elif (
                host.other_states
                and (piece.step.integer("RDT", -1), piece.step.integer("ROR", -1))
                in host.other_states
            ):
                foreign[piece.mesh].add("a later state of the mesh")
            elif (values := piece.holder.need("CO")).size:
                location, patch = self._patch(piece, values, host.spans[support], count)
                if (piece.mesh, location) not in found:
                    time_unit = piece.step.text("UNI") if self._old_layout else node.text("UNT")
                    found[piece.mesh, location] = StoredField(
                        node.name,
                        piece.mesh,
                        location,
                        components,
                        units * any(units),
                        time_unit,
                        values.numeric_type(),
                    )
                stamp = Stamp(*step_key(piece.step), piece.step.number("PDT"))
                found[piece.mesh, location].patches.setdefault(stamp, []).append(patch)
        stored = _merged(found)
        for each in stored:
            for patches in each.patches.values():
                _arrange(node, patches)
        for mesh, keys in foreign.items():
            self._skip(
                mesh,
                node.name,
                f"has values that are not read, on {listed(sorted(keys))}",
                len(keys),
            )
        if not pieces:
            self._skip(None, node.name, "holds no value")
        return stored

    def _patch(
        self, piece: _Piece, values: Node, span: range, components: int
    ) -> tuple[Location, Patch]:
        cell_type = MED_TO_TYPE.get(piece.key.partition(".")[2])
        per_entity, localisation = piece.holder.integer("NGA", 1), piece.holder.text("GAU")
        location: Location = "gauss_points" if localisation or per_entity > 1 else "cells"
        if cell_type is None:
            location = "nodes"
        elif piece.key.startswith("NOE.") or localisation == "MED_GAUSS_ELNO":
            location = "cell_nodes"
        points = {
            "nodes": 1,
            "cells": 1,
            "cell_nodes": cell_type.node_count if cell_type else 1,
        }.get(location)
        sub_points = _sub_points(localisation) if points is None else per_entity // points
        points = points or per_entity // sub_points
        if points * sub_points != per_entity or not 0 < per_entity <= MAX_POINTS:
            raise piece.holder.error(
                f"{per_entity:,} values per entity do not suit {piece.key} {localisation}".strip()
            )

        entities, rows = self._support(piece, span)
        stored = values.size // (components * per_entity)
        if self._old_layout and stored == len(span) != len(entities):
            # Version 2 may store a row for every entity despite the profile.
            rows = entities - span.start
        else:
            stored = len(entities)
        values.expect(stored * components * per_entity, counted(stored, "entity", "entities"))
        order = (
            med_to_aster(cell_type)
            if cell_type and cell_type.dimension == 3 and location == "cell_nodes"
            else None
        )
        container, keys, dtype = self._container, values.keys, values.numeric_type()

        def read(part: slice) -> Values:
            table = np.empty((components, (part.stop - part.start) * per_entity), dtype)
            container.at(keys).read_into(table, part.start * per_entity, stored * per_entity)
            table = table.reshape(components, -1, points, sub_points)
            return (table if order is None else table.take(order, axis=2)).transpose(1, 2, 3, 0)

        rule = (
            self._rule(localisation, cell_type, points, sub_points)
            if cell_type and location == "gauss_points"
            else None
        )
        patch = Patch(cell_type, entities, read, points, sub_points, rule)
        if rows is not None:
            patch = replace(
                patch, read=replace(patch, entities=np.broadcast_to(0, stored)).take(rows).read
            )
        return location, patch

    def _support(self, piece: _Piece, span: range) -> tuple[Indices, Indices | None]:
        """Ascending positions in the mesh and, if the profile does not ascend, the stored row of each."""
        name = "" if piece.profile == NO_PROFILE else piece.profile
        if (span, name) not in self._supports:
            self._supports[span, name] = (
                self._profile(piece, span)
                if name
                else (np.arange(span.start, span.stop, dtype=np.int32), None)
            )
        return self._supports[span, name]

    def _profile(self, piece: _Piece, span: range) -> tuple[Indices, Indices | None]:
        if piece.profile not in self._profiles:
            raise piece.holder.error(f"the profile {piece.profile} is not in the file")
        stored = self._container.at(self._profiles[piece.profile]).need("PFL")
        numbers = stored.array("iu").astype(np.int64)
        rows = None if (np.diff(numbers) > 0).all() else np.argsort(numbers)
        numbers = numbers if rows is None else numbers[rows]
        if (
            not len(numbers)
            or numbers[0] < 1
            or numbers[-1] > len(span)
            or not np.diff(numbers).all()
        ):
            raise stored.error(
                f"the profile repeats an entity or names one outside the {len(span):,} of {piece.key}"
            )
        return (numbers + (span.start - 1)).astype(np.int32), rows

    def _rule(
        self, name: str, cell_type: CellType, points: int, sub_points: int
    ) -> GaussRule | None:
        if (name, cell_type) not in self._rules:
            stored = self._localisations.get(name)
            self._rules[name, cell_type] = (
                _read_rule(self._container.at(stored), cell_type, sub_points) if stored else None
            )
        rule = self._rules[name, cell_type]
        return rule if rule and len(rule.weights) == points else None


def _sub_points(localisation: str) -> int:
    digits = (
        re.search(r"\d+", localisation[16:24]) if localisation[32:40] == SUB_POINT_MARK else None
    )
    return max(1, int(digits[0])) if digits else 1


def _read_rule(node: Node, cell_type: CellType, sub_points: int) -> GaussRule | None:
    """None for a localisation that does not describe this type: the values are still good."""
    arrays = [
        stored.array().astype(np.float64)
        for name in ("COO", "GAU", "VAL")
        if (stored := node.get(name))
    ]
    if len(arrays) < 3:
        return None
    reference, points, weights = arrays
    dimension = len(reference) // cell_type.node_count
    sizes = (dimension * cell_type.node_count, dimension * len(weights), 0)
    if not len(weights) or (len(reference), len(points), len(weights) % sub_points) != sizes:
        return None
    points = points.reshape(dimension, len(weights)).T
    # Releases differ: some repeat each point for its sub-points, others repeat the whole list.
    in_place = np.array_equal(points, points[::sub_points].repeat(sub_points, axis=0))
    rows = slice(None, None, sub_points) if in_place else slice(len(weights) // sub_points)
    nodes = reference.reshape(dimension, cell_type.node_count).T[med_to_aster(cell_type)]
    return GaussRule(
        node.name[:16].rstrip("_ ") if sub_points > 1 else node.name,
        nodes,
        points[rows],
        weights[rows],
    )


def _merged(found: dict[tuple[str, Location], StoredField]) -> list[StoredField]:
    """A field with Gauss points on some cells and one value on others is one Gauss-point field."""
    for mesh, location in list(found):
        if location == "cells" and (gauss := found.get((mesh, "gauss_points"))):
            for stamp, patches in found.pop((mesh, location)).patches.items():
                gauss.patches.setdefault(stamp, []).extend(patches)
    return list(found.values())


def _arrange(node: Node, patches: list[Patch]) -> None:
    patches.sort(key=lambda patch: int(patch.entities[0]))
    if len({patch.cell_type for patch in patches}) < len(patches):
        entities = np.sort(np.concatenate([patch.entities for patch in patches]))
        if not np.diff(entities).all():
            raise node.error("two profiles give values to the same entity at one step")
