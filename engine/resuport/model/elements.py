"""The kinds of finite element, and what each kind has.

MED stores cells, not finite elements. `finite_elements/` decides the kind of each cell.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from resuport.messages import say
from resuport.model import components as names
from resuport.model.mesh import Modelling

SubPoints: TypeAlias = Literal["layers", "sectors", "fibres"]

SUB_POINTS_PER_LAYER = 3
"""Each layer of a shell has a sub-point at its bottom, in its middle and at its top."""


@dataclass(frozen=True, eq=False, repr=False)
class Element:
    """A kind of finite element.

    - `name` is a stable identifier, and `title` is the text shown. Variants of a kind share both.
    - `dimensions` are those of the cells that can be of this kind.
    - `stresses` are its components of stress, strain and heat flux. `forces` are its resultants.
      In a field that has both, it has the first if it has sub-points, and else the second.
    - `sub_points` tells what its sub-points are. Only layers have a top and a bottom face.
    - `has_equivalents` is false if it gets no von Mises.
    - With `missing_terms_are_zero`, the terms of a tensor that it does not store are truly 0.
    - With `local_axes`, its components are in the axes of each cell.
    - `if_guess_is_wrong` is the other possible kind, when only exact zeros suggest this one.
    """

    name: str
    title: str
    dimensions: tuple[int, ...]
    stresses: tuple[str, ...] = ()
    forces: tuple[str, ...] = ()
    sub_points: SubPoints | None = None
    has_equivalents: bool = True
    missing_terms_are_zero: bool = False
    local_axes: bool = True
    has_rotations: bool = False
    if_guess_is_wrong: Element | None = None

    def __repr__(self) -> str:
        return f"<Element {self.name}>"

    def components_in(self, components: tuple[str, ...]) -> frozenset[str]:
        """Those of a field's components that this kind is known to have."""
        stresses = frozenset(self.stresses).intersection(components)
        forces = frozenset(self.forces).intersection(components)
        if self.sub_points:
            return stresses or forces
        return forces or stresses


CONTINUUM_COMPONENTS = names.STRESS + names.STRAIN + names.EQUIVALENTS + names.HEAT_FLUX
_AXIAL = ("SIXX", "EPXX")
_BEAM = names.BEAM_FORCES + names.BEAM_STRAINS + names.BEAM_STRESSES
_SHELL = names.SHELL_FORCES + names.SHELL_STRAINS


def _without(components: tuple[str, ...], *unwanted: str) -> tuple[str, ...]:
    return tuple(name for name in components if name not in unwanted)


UNKNOWN = Element("unknown", say("unknown"), (0, 1, 2, 3))
SOLID = Element("solid", say("solid"), (3,), CONTINUUM_COMPONENTS, local_axes=False)
PLANE = Element(
    "plane",
    say("plane or axisymmetric"),
    (2,),
    _without(CONTINUUM_COMPONENTS, "SIXZ", "SIYZ", "EPXZ", "EPYZ", "FLUZ"),
    missing_terms_are_zero=True,
    local_axes=False,
)
SHELL = Element(
    "shell", say("shell"), (2,), CONTINUUM_COMPONENTS, _SHELL, "layers", has_rotations=True
)
SHELL_OF_FORCES = Element("shell", say("shell"), (2,), forces=_SHELL, has_rotations=True)
AXISYMMETRIC_SHELL = Element(
    "axisymmetric-shell",
    say("axisymmetric shell"),
    (1,),
    _without(CONTINUUM_COMPONENTS, "SIXY", "SIYZ", "EPXY", "EPYZ"),
    _SHELL,
    "layers",
    missing_terms_are_zero=True,
    has_rotations=True,
)
GRID = Element(
    "grid", say("reinforcement grid"), (2,), _AXIAL, has_equivalents=False, if_guess_is_wrong=SHELL
)
MEMBRANE = Element(
    "membrane",
    say("membrane"),
    (2,),
    forces=("NXX", "NYY", "NXY", "EXX", "EYY", "EXY"),
    if_guess_is_wrong=SHELL_OF_FORCES,
)
BEAM = Element("beam", say("beam"), (1,), forces=_without(_BEAM, "BX"), has_rotations=True)
BAR = Element(
    "bar",
    say("bar or cable"),
    (1,),
    _AXIAL,
    ("N", "EPX", "SN"),
    has_equivalents=False,
    if_guess_is_wrong=BEAM,
)
FIBRE_BEAM = Element(
    "fibre-beam",
    say("multi-fibre beam"),
    (1,),
    _AXIAL + names.EQUIVALENTS,
    BEAM.forces,
    "fibres",
    missing_terms_are_zero=True,
    has_rotations=True,
)
PIPE = Element(
    "pipe", say("pipe"), (1,), CONTINUUM_COMPONENTS, BEAM.forces, "sectors", has_rotations=True
)
JOINT = Element(
    "joint",
    say("joint or interface"),
    (2, 3),
    forces=(*names.JOINT_STRESSES, "CONT_X", "CONT_Y", "CONT_Z"),
    has_equivalents=False,
)
DISCRETE = Element("discrete", say("discrete"), (0, 1), forces=BEAM.forces, has_rotations=True)
DISCRETE_OF_FORCES = Element(
    "discrete", say("discrete"), (0, 1), forces=("N", "VY", "VZ"), if_guess_is_wrong=DISCRETE
)
SKIN = Element("skin", say("skin"), (0, 1, 2), has_equivalents=False, if_guess_is_wrong=UNKNOWN)

ELEMENTS = (
    *(UNKNOWN, SOLID, PLANE, SHELL, SHELL_OF_FORCES, AXISYMMETRIC_SHELL, GRID, MEMBRANE),
    *(BEAM, BAR, FIBRE_BEAM, PIPE, JOINT, DISCRETE, DISCRETE_OF_FORCES, SKIN),
)

STATED: dict[Modelling, tuple[Element, ...]] = {
    "3d": (SOLID, JOINT),
    "axisymmetric": (PLANE, JOINT),
    "plane-strain": (PLANE, JOINT),
    "plane-stress": (PLANE, JOINT),
    "shell": (SHELL, SHELL_OF_FORCES),
    "beam": (BEAM, FIBRE_BEAM, PIPE),
    "discrete": (DISCRETE, DISCRETE_OF_FORCES),
    "axisymmetric-shell": (AXISYMMETRIC_SHELL,),
    "grid": (GRID,),
    "membrane": (MEMBRANE,),
    "bar": (BAR,),
    "fibre-beam": (FIBRE_BEAM,),
    "pipe": (PIPE,),
    "joint": (JOINT,),
    "skin": (SKIN,),
}
"""For each word of `--model`: the kind that it states, then the related kinds that it allows."""
