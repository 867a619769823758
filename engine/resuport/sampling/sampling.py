"""What every kind of sampling offers to the planner, and the pieces that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field
from resuport.model.mesh import CellBlock, Mesh, ranks
from resuport.model.notice import Notice
from resuport.model.physics.quantities import stem_of
from resuport.operations.notices import FieldWithNotices


@dataclass(frozen=True, eq=False)
class Sampling(ABC):
    """Another mesh, and the way to give it the nodal fields of a source mesh.

    `notices` hold for every field. Those of one field come with `sample`.
    """

    mesh: Mesh
    notices: tuple[Notice, ...]

    @property
    @abstractmethod
    def source_nodes(self) -> Indices:
        """The nodes of the source mesh whose values are read, ascending."""

    def refusal(self, field: Field) -> str | None:
        """Why a field cannot be sampled, as a part of a sentence; None if it can."""
        if field.location != "nodes":
            return say("its values are not at nodes")
        return self._refusal(field)

    def sample(self, field: Field) -> FieldWithNotices:
        """A field of the source on `mesh`. No value is read yet. A refused one has no steps."""
        cause = self.refusal(field)
        if cause is None:
            return self._sampled(field)
        message = say("{field} is left out: {cause}.", field=field.label, cause=cause)
        notice = Notice("not-sampled", 1, message, field_names=(field.name,))
        return FieldWithNotices(replace(field, steps=()), (notice,))

    @abstractmethod
    def _refusal(self, field: Field) -> str | None:
        """As `refusal`, for a nodal field."""

    @abstractmethod
    def _sampled(self, field: Field) -> FieldWithNotices:
        """As `sample`, for a field that is not refused."""


def is_nodal_force(field: Field) -> bool:
    """Whether the values are forces on nodes, which add up and depend on the size of the cells."""
    return stem_of(field.name) in ("FORC", "REAC")


def with_provenance(field: Field, words: str) -> Field:
    """The field with a few more words on how it was made."""
    return replace(field, provenance=", ".join(filter(None, (field.provenance, words))))


def line_mesh(name: str, points: Reals, source: Mesh) -> Mesh:
    """A mesh of segments through some points, in the source's space. One point makes one POI1."""
    nodes = np.arange(len(points), dtype=np.int32)
    if len(points) == 1:
        block = CellBlock(CELL_TYPES["POI1"], nodes[:, None])
    else:
        block = CellBlock(CELL_TYPES["SEG2"], np.column_stack([nodes[:-1], nodes[1:]]))
    dimension = 3 if points[:, source.dimension :].any() else source.dimension
    labels = (ranks(len(points)), ranks(len(block)))
    return Mesh(name, dimension, points, (block,), *labels, units=source.units)


def point_text(point: Reals) -> str:
    """A point as it is typed in an option: `10:0:2.5`."""
    return ":".join(f"{coordinate + 0.0:.6g}" for coordinate in point)


def extent_text(extent: Reals) -> str:
    """A box, given as (2, 3), in words."""
    return say("from {low} to {high}", low=point_text(extent[0]), high=point_text(extent[1]))
