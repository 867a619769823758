"""The physical dimension of each component. It follows from the field and the component together.

A component's name alone tells nothing: DRX is a rotation in DEPL and a moment in REAC_NODA.
"""

from __future__ import annotations

import re
from typing import Literal, NamedTuple, TypeAlias

from resuport.model.field import Field
from resuport.model.physics.quantities import stem_of
from resuport.model.physics.units import UnitSystem

Variation: TypeAlias = Literal["plane", "2d", "shell"]
"""The models in which a quantity has another dimension.

- `plane`: it is per thickness in a plane model, and per radian in an axisymmetric one.
- `2d`: it is per length in both.
- `shell`: it is per area on a shell, in place of per volume.
"""


class Dimension(NamedTuple):
    """The powers of length and force. Time, angles and temperature are never converted.

    `template` spells the unit, with `{L}`, `{F}` and `{P}` for those of length, force and stress.
    """

    length: int = 0
    force: int = 0
    template: str = ""
    varies_in: Variation | None = None

    def unit_in(self, system: UnitSystem) -> str:
        """The name of its unit in a system; empty if it has none."""
        return self.template.format(L=system.length, F=system.force, P=system.stress)

    def per_length(self) -> Dimension:
        """This dimension divided by a length."""
        return Dimension(self.length - 1, self.force, self.template and self.template + "/{L}")

    def per_radian(self) -> Dimension:
        """This dimension for one radian of an axisymmetric model."""
        return Dimension(self.length, self.force, self.template + "/rad")


NUMBER = Dimension()
LENGTH = Dimension(1, 0, "{L}")
_ANGLE = Dimension(0, 0, "rad")
_CURVATURE = Dimension(-1, 0, "1/{L}")
_FORCE = Dimension(0, 1, "{F}")
_MOMENT = Dimension(1, 1, "{F}.{L}")
_BIMOMENT = Dimension(2, 1, "{F}.{L}2")
_STRESS = Dimension(-2, 1, "{P}")
ENERGY_PER_AREA = _FORCE.per_length()
_ENERGY = _MOMENT._replace(varies_in="plane")

_Table: TypeAlias = dict[str, Dimension]
"""Dimensions by a pattern for the names of components. The first pattern that fits counts."""

_TRANSLATIONS = r"[DUVA]?[XYZ]|D[RT]|NORM|[UVW][IO]\d?"
_ROTATIONS = r"DR[XYZRT]|R[XYZ]"

_MOTION = {_TRANSLATIONS: LENGTH, _ROTATIONS: _ANGLE, "GRX": Dimension(-1, 0, "rad/{L}")}


def _rates(time: str) -> _Table:
    return {name: each._replace(template=each.template + time) for name, each in _MOTION.items()}


_NODAL_FORCES = {
    rf"{_TRANSLATIONS}|F[XYZRT]": _FORCE._replace(varies_in="plane"),
    rf"{_ROTATIONS}|M[XYZRT]": _MOMENT._replace(varies_in="plane"),
    "GRX": _BIMOMENT,
}

_STRESSES = {
    r"(?:[MB]_)?(?:SI|SIP|S|SM|SIG|SIGMA)?[XYZRT]{2}|SIXXM(?:IN|AX)": _STRESS,
    r"VMIS(?:_SG)?|TRESCA|TRSIG|PRIN_[123]|P(?:M|B|MB)(?:_VMIS)?|NORM": _STRESS,
    r"SN|SV[YZ]|SMT|SMF[YZ]|SIGN|SIT[XY]|SIG_(?:N|T[12]?)[XYZ]?|SIP|PRES": _STRESS,
    r"TRIAX|VECT_[123]_[XYZ]": NUMBER,
    r"N|V[YZ]": _FORCE,
    r"MT|MF[YZ]": _MOMENT,
    "BX": _BIMOMENT,
    r"N(?:XX|YY|XY)|Q[XY]": _FORCE.per_length(),
    r"M(?:XX|YY|XY)": _MOMENT.per_length(),
}

_STRAINS = {
    r"K(?:XX|YY|XY|Y|Z)|GAT": _CURVATURE,
    r"(?:EP|E)?[XYZRT]{2}|EPX|GA[XY]|GAX[YZ]|INVA_2(?:SG)?|PRIN_[123]|VECT_[123]_[XYZ]": NUMBER,
}

_ENERGY_PARTS = r"MEMBRANE|FLEXION|CISAILLE|COUPL_MF|TRAC_COM|TORSION|FLEX_[YZ]|PLAN_X[YZ]|DR?[XYZ]"
_ENERGY_AND_SHARES = {"TOTALE": _ENERGY, _ENERGY_PARTS: NUMBER}
_ENERGIES = {rf"TOTALE|{_ENERGY_PARTS}": _ENERGY}
_ENERGY_DENSITY = {rf"TOTALE|{_ENERGY_PARTS}": _STRESS._replace(varies_in="shell")}

_TABLES: dict[str, _Table] = {
    "DEPL": {
        **_MOTION,
        r"PRES|PRE[12]|SIGN|SIT[XY]": _STRESS,
        r"GONF|TEMP": NUMBER,
    },
    "VITE": _rates("/s"),
    "ACCE": _rates("/s2"),
    **dict.fromkeys(("FORC", "REAC"), _NODAL_FORCES),
    **dict.fromkeys(("SIEF", "SIGM", "SIEQ", "EFGE", "SIPO", "SIPM", "SIRO"), _STRESSES),
    **dict.fromkeys(("EPSI", "EPSG", "EPSL", "EPSA", "EPSP", "EPME", "EPMG", "EPVC"), _STRAINS),
    **dict.fromkeys(("EPFP", "EPFD", "EPEQ", "EPGQ", "EPMQ", "DEGE"), _STRAINS),
    "PRES": {"PRES": _STRESS},
    "TEMP": {r"TEMP(?:_MIL|_INF|_SUP)?": NUMBER},
    "FLUX": {r"FLU[XYZRT](?:_INF|_SUP)?|NORM": Dimension(-1, 1, "{F}/{L}/s")},
    **dict.fromkeys(("EPOT_ELEM", "ECIN_ELEM"), _ENERGY_AND_SHARES),
    **dict.fromkeys(("ENEL_ELEM", "ETOT_ELEM"), _ENERGIES),
    **dict.fromkeys(("ENEL_ELGA", "ENEL_ELNO", "ENEL_NOEU"), _ENERGY_DENSITY),
    **dict.fromkeys(("ETOT_ELGA", "ETOT_ELNO", "ETOT_NOEU"), _ENERGY_DENSITY),
    "ETHE_ELEM": {"TOTALE": Dimension(1, 1, varies_in="2d")},
}
"""By the first word of a field's name, or by its first two."""

_ONE_UNNAMED_VALUE = "C1"
_SCALARS = {"SIGM": _STRESS, "EPSI": NUMBER}

_ORDER_NUMBERS = "ORDRE"


def kind_of(field: Field) -> str:
    """The word for a field's quantity, such as DEPL: as its source states it, or from its name."""
    return field.stated_kind or stem_of(field.name.upper())


def holds_order_numbers(field: Field) -> bool:
    """Whether this is the field of order numbers that goes with an envelope."""
    return _ORDER_NUMBERS in field.name.upper().split("_")[1:]


def dimension_of(field: Field, component: str) -> Dimension | None:
    """The dimension of one component of a field; None if it is not known."""
    if holds_order_numbers(field):
        return NUMBER
    if field.stated_kind and component == _ONE_UNNAMED_VALUE and len(field.components) == 1:
        return _SCALARS.get(field.stated_kind)
    table = _TABLES.get(kind_of(field))
    if table is None and not field.stated_kind:
        table = _TABLES.get("_".join(field.name.upper().split("_")[:2]))
    for pattern, dimension in (table or {}).items():
        if re.fullmatch(pattern, component.upper()):
            return _as_the_source_has_it(dimension, field)
    return None


def _as_the_source_has_it(dimension: Dimension, field: Field) -> Dimension:
    """Only Code_Aster's plane elements lack a thickness. A stated force is a whole force."""
    if field.stated_kind:
        return dimension._replace(varies_in=None)
    return dimension


_MODE_PARAMETERS = {
    r"MASS_GENE|RIGI_GENE|AMOR_GENE|MODAL_MASS|MODAL_[AB]_[RI]": Dimension(1, 1),
    r"MASS_EFFE_D[XYZ]": Dimension(-1, 1),
    r"FACT_PARTICI_D[XYZ]": Dimension(-1, 0),
}
"""For a mode that is converted like a displacement. Its modal mass is a mass times a length²."""

_PLAIN_PARAMETERS = (
    r"INST|TIME|FREQ|FREQUENCY|OMEGA2|CHAR_CRIT|ANGL|EIGENVALUE(?:_[RI])?|AMOR_REDUIT"
    r"|(?:HYST_)?DAMPING|MASS_EFFE_UN_D[XYZ]|RESI_GLOB_RELA|ERREUR|ITER_\w+|NUME_\w+"
)


def parameter_dimension(name: str) -> Dimension | None:
    """The dimension of a real parameter of a step; None if it is not known."""
    for pattern, dimension in {**_MODE_PARAMETERS, _PLAIN_PARAMETERS: NUMBER}.items():
        if re.fullmatch(pattern, name):
            return dimension
    return None
