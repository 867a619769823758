"""The sections of values: one view for each scalar, vector or tensor."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass

from resuport.formats.gmsh.tables import REAL, aster_to_gmsh, tag_format
from resuport.formats.writing.output import Piece
from resuport.formats.writing.spool import Spool
from resuport.formats.writing.timeline import FieldState
from resuport.formats.writing.variables import Variable, holds
from resuport.model.field import Location, Patch
from resuport.model.mesh import Mesh
from resuport.model.naming import one_line
from resuport.model.physics.quantities import Bundle
from resuport.model.step import Step
from resuport.records import Column, rows

_SECTIONS = {"nodes": "NodeData", "cells": "ElementData", "cell_nodes": "ElementNodeData"}
_WIDTHS = {"scalar": 1, "vector": 3, "tensor": 9}

# Gmsh takes the nine terms row by row; ours are XX YY ZZ XY XZ YZ.
_FULL_TENSOR = (0, 3, 4, 3, 1, 5, 4, 5, 2)


def views(
    mesh: Mesh, variable: Variable, states: list[FieldState], *, dry: bool
) -> Iterator[Piece]:
    """The views of a variable, each with all its steps. Each value is read once."""
    if variable.field.provenance:
        comment = one_line(f"Field {variable.field.name}: {variable.field.provenance}")
        yield f"$Comments\n{comment}\n$EndComments\n".encode()
    with Spool(dry=dry) as spool:
        by_step = []
        for state in states:
            patches_by_name = yield from _split(spool, variable, state)
            by_step.append(patches_by_name)
        for name, bundle in variable.bundles.items():
            # A cut may have left none of the cells that have these components.
            if not any(patches[name] for patches in by_step):
                continue
            view = _View(mesh, variable.field.location, name, bundle)
            for index, state in enumerate(states):
                yield from view.section(index, state.step, by_step[index][name])


def _split(
    spool: Spool, variable: Variable, state: FieldState
) -> Generator[bytes, None, dict[str, list[Patch]]]:
    """The patches of each bundle at one step."""
    by_name: dict[str, list[Patch]] = {name: [] for name in variable.bundles}
    for patch in state.field.patches(state.step):
        held = {name: each.slots for name, each in variable.bundles.items() if holds(patch, each)}
        parts = yield from spool.split(patch, len(state.field.components), list(held.values()))
        for name, part in zip(held, parts, strict=True):
            by_name[name].append(part)
    return by_name


@dataclass(frozen=True)
class _View:
    mesh: Mesh
    location: Location
    name: str
    bundle: Bundle

    def section(self, index: int, step: Step, patches: list[Patch]) -> Iterator[Piece]:
        keyword = _SECTIONS[self.location]
        time = step.value
        if time is None:
            time = float(step.order)
        text_tags = f'1\n"{self.name}"\n'
        real_tags = f"1\n{time!r}\n"
        integer_tags = f"3\n{index}\n{_WIDTHS[self.bundle.kind]}\n{sum(map(len, patches))}\n"
        yield f"${keyword}\n{text_tags}{real_tags}{integer_tags}".encode()
        for patch in patches:
            yield from self._records(patch)
        yield f"$End{keyword}\n".encode()

    def _records(self, patch: Patch) -> Iterator[Piece]:
        tags = self.mesh.cell_labels
        if self.location == "nodes":
            tags = self.mesh.node_labels
        tag = tag_format(tags)
        for entities, values in patch.chunks(_WIDTHS[self.bundle.kind]):
            node_count = b""
            if patch.cell_type and self.location == "cell_nodes":
                values = values[:, aster_to_gmsh(patch.cell_type)]
                node_count = b" %d" % patch.points
            if self.bundle.kind == "tensor":
                values = values.take(_FULL_TENSOR, axis=-1)
            numbers = Column(values.reshape(len(entities), -1), REAL, b" ", end=b"\n")
            yield rows([Column(tags[entities], tag), node_count, numbers])
