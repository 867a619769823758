"""The dimensions of a field's components in one model, where some depend on its elements."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from resuport.model import elements
from resuport.model.arrays import Indices, Mask
from resuport.model.field import Field
from resuport.model.mesh import MODELLINGS, Mesh
from resuport.model.physics.dimensions import ENERGY_PER_AREA, Dimension, dimension_of
from resuport.planning.compute.derivations import Derivation
from resuport.planning.resolve.resolution import ResolvedSelection

PlaneModel: TypeAlias = Literal["none", "plane", "axisymmetric", "undecided"]

_PLANE_WORDS = [MODELLINGS.index("plane-strain"), MODELLINGS.index("plane-stress")]
_AXISYMMETRIC = MODELLINGS.index("axisymmetric")

_SHELLS = (elements.SHELL, elements.SHELL_OF_FORCES)


@dataclass(frozen=True, eq=False)
class ModelDimensions:
    """Finds the dimensions of the fields of one result."""

    resolved: ResolvedSelection
    mesh: Mesh
    result_name: str

    def possible(
        self, field: Field, component: str, derivation: Derivation | None = None
    ) -> list[Dimension]:
        """The dimensions that a component may have.

        There is none if it is not known, and there are two if that depends on what the user has
        not said. A computed field has the dimensions of its input, if those are known.
        """
        dimension = _of_input(derivation, component) or dimension_of(field, component)
        if dimension is None:
            return []
        if dimension.varies_in is None:
            return [dimension]
        if dimension.varies_in == "shell":
            return self._of_density(dimension, field)
        model = self._plane_model
        if model == "none":
            return [dimension]
        if model == "plane" or dimension.varies_in == "2d":
            return [dimension.per_length()]
        if model == "axisymmetric":
            return [dimension.per_radian()]
        return [dimension.per_length(), dimension.per_radian()]

    def _of_density(self, dimension: Dimension, field: Field) -> list[Dimension]:
        """An energy is per volume in a solid and per area in a shell. Other kinds are not known."""
        kinds = self.resolved.kinds(self.result_name)
        cells = ~kinds.cells_of(elements.SKIN)
        if field.location != "nodes":
            valued = np.zeros_like(cells)
            for patch in field.layouts():
                valued[patch.entities] = True
            cells &= valued
        if kinds.cells_of(elements.SOLID, elements.PLANE)[cells].all():
            return [dimension]
        if kinds.cells_of(*_SHELLS)[cells].all():
            return [ENERGY_PER_AREA]
        return []

    @cached_property
    def _plane_model(self) -> PlaneModel:
        if not self.mesh.is_plane:
            return "none"
        kinds = self.resolved.kinds(self.result_name)
        continuum = kinds.cells_of(elements.PLANE, elements.JOINT, elements.UNKNOWN)
        continuum &= self.mesh.cells_of_dimension(2)
        if not continuum.any():
            return "none"
        words = self._words(continuum)
        if np.isin(words, _PLANE_WORDS).all():
            return "plane"
        if (words == _AXISYMMETRIC).all():
            return "axisymmetric"
        return "undecided"

    def _words(self, continuum: Mask) -> Indices:
        """The rank in `MODELLINGS`, or -1, of the cells that decide: those kept, if any is."""
        words = np.full(self.mesh.cell_count, -1)
        if self.mesh.modelling is not None:
            # Meshers label every face as plane stress, so only this label proves something.
            words[self.mesh.modelling == _AXISYMMETRIC] = _AXISYMMETRIC
        cut = self.resolved.cut
        for stated in (None if cut is None else cut.stated, self.resolved.stated):
            if stated is not None:
                is_said = np.isin(stated, [*_PLANE_WORDS, _AXISYMMETRIC])
                words[is_said] = stated[is_said]
        if cut is not None and (continuum & cut.cells).any():
            continuum = continuum & cut.cells
        is_joint = self.resolved.kinds(self.result_name).cells_of(elements.JOINT)
        if (continuum & ~is_joint).any():
            continuum = continuum & ~is_joint
        return words[continuum]


def _of_input(derivation: Derivation | None, component: str) -> Dimension | None:
    if derivation is None:
        return None
    if derivation.formula == "norm":
        component = derivation.inputs[0]
    return dimension_of(derivation.source, component)
