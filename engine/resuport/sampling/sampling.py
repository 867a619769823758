"""What every kind of sampling offers to the planner, and the pieces that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Indices, Mask, Reals
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field
from resuport.model.mesh import CellBlock, Mesh, ranks
from resuport.model.notice import Notice
from resuport.model.physics.dimensions import kind_of
from resuport.model.physics.turned_names import cylindrical_component
from resuport.operations.notices import FieldWithNotices


class ValidNodes(NamedTuple):
    """Where a nodal field has true values, if that is not wherever it stores one.

    - `cells` marks the only cells in which it has values; None marks all.
    - `without_centre` marks the cells whose centre node must not be used.
    - `at_corners` names the components that only the corners of each cell have.
    """

    cells: Mask | None = None
    without_centre: Mask | None = None
    at_corners: tuple[str, ...] = ()


EVERYWHERE = ValidNodes()


@dataclass(frozen=True, eq=False)
class Sampling(ABC):
    """Another mesh, and the way to give it the nodal fields of a source mesh.

    `notices` hold for every field. Those of one field come with `sample`. A kind with an
    `ending` adds it to the field's name, and makes new components.
    """

    ending: ClassVar[str] = ""
    component_aliases: ClassVar[Mapping[str, str]] = {}

    source: Mesh
    mesh: Mesh
    notices: tuple[Notice, ...]

    @property
    @abstractmethod
    def source_nodes(self) -> Indices:
        """The nodes of the source mesh whose values are read, ascending."""

    @classmethod
    @abstractmethod
    def refusal(cls, field: Field, *, plane: bool) -> str | None:
        """Why a field cannot be sampled, as a part of a sentence; None if it can."""

    @classmethod
    def components(cls, field: Field, *, plane: bool) -> tuple[str, ...]:
        """The components that a field has once it is sampled."""
        return field.components

    def sample(self, field: Field, support: ValidNodes = EVERYWHERE) -> FieldWithNotices:
        """A field of the source on `mesh`. No value is read yet. A refused one has no steps."""
        cause = self.refusal(field, plane=self.source.is_plane)
        if cause is None:
            return self._sampled(field, support)
        message = say("{field} is left out: {cause}.", field=field.label, cause=cause)
        notice = Notice("not-sampled", 1, message, field_names=(field.name,))
        return FieldWithNotices(replace(field, steps=()), (notice,))

    @abstractmethod
    def _sampled(self, field: Field, support: ValidNodes) -> FieldWithNotices:
        """As `sample`, for a field that is not refused."""


def location_refusal(field: Field) -> str | None:
    """Why a field that is not at nodes cannot be sampled; None if it is at nodes."""
    if field.location == "nodes":
        return None
    return say(
        "the values are not at nodes; where a mean over the cells at each node makes sense, "
        "ask for it with --compute NAME_NOEU=FIELD"
    )


def is_nodal_force(field: Field) -> bool:
    """Whether the values are forces on nodes, which add up and depend on the size of the cells."""
    stem = kind_of(field)
    return stem == "FORC" or stem.startswith(("REAC", "RÉAC"))


def cylindrical_name(component: str) -> str:
    """The name in cylindrical axes of a component of a wall or a total: `FR`, `M_SITT`."""
    return cylindrical_component(component, 2 if "_SI" in component else 1)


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
