"""The names of fields and components that follow from a dataset's result type."""

from __future__ import annotations

import re
from dataclasses import dataclass

from resuport.formats.ideas import definition as codes
from resuport.formats.ideas.definition import UNKNOWN_TYPES, Definition

_FILLER = re.compile(
    r"\b(?:nodal|nodes?|element(?:al|s)?|at|on|tensors?|vectors?|fields?|results?|data)\b"
    r"|[(\[](?:m|mm|in|k?n|[kmg]?pa|psi|k|°?[cf])[)\]]"
)


@dataclass(frozen=True)
class DatasetQuantity:
    """A physical quantity.

    - `name` is for a field with no title: Code_Aster's name, where there is one.
    - `spelling` is a pattern for the plain name of the quantity, in English or French.
    - `signs` is a pattern for other words that refer to the quantity.
    - `components` are in file order. With none, they are named after their shape.
    """

    name: str
    spelling: str
    signs: str = ""
    components: str = ""

    def is_mentioned_in(self, phrase: str) -> bool:
        """Whether a phrase refers to this quantity."""
        pattern = "|".join(filter(None, [self.spelling, self.signs, rf"\b{self.name}\b"]))
        return re.search(pattern, phrase, re.IGNORECASE) is not None

    def is_just(self, words: str) -> bool:
        """Whether a title is only the plain name of the quantity, such as "Nodal displacements"."""
        plain = " ".join(_FILLER.sub(" ", words.lower().replace("_", " ")).split()).strip(" -")
        return re.fullmatch(rf"(?:{self.spelling})(?:e?s)?|{self.name}", plain, re.I) is not None

    def fits(self, width: int) -> bool:
        """Whether a dataset with this many values per point can hold the whole quantity."""
        names = self.components.split()
        return not names or width == len(names) or (names[0] == "DX" and width == 3)


_MOTION = "DX DY DZ DRX DRY DRZ"
_STRESS = "SIXX SIXY SIYY SIXZ SIYZ SIZZ"
_STRAIN = "EPXX EPXY EPYY EPXZ EPYZ EPZZ"
_PLACES = r"^(?:top|bottom|middle|upper|lower)\b(?: (?:face|fib(?:re|er)|layer|surface))?$"
_STRAINS = rf"strain|elastic|plastic|creep|{_PLACES}"

_QUANTITIES = {
    codes.STRESS: DatasetQuantity(
        "SIGM", "(?<!pre)(?<!pre-)stress|(?<!pr[eé])contrainte", _PLACES, _STRESS
    ),
    codes.STRAIN: DatasetQuantity("EPSI", "strain|d[eé]formation", _STRAINS, _STRAIN),
    4: DatasetQuantity("Element force", "element force", "force|moment|load"),
    codes.TEMPERATURE: DatasetQuantity("TEMP", "temp[eé]rature", _PLACES, "TEMP"),
    codes.HEAT_FLUX: DatasetQuantity("FLUX", "heat flux", "flux", "FLUX FLUY FLUZ"),
    7: DatasetQuantity("Strain energy", "strain energy", "energy"),
    codes.DISPLACEMENT: DatasetQuantity(
        "DEPL", "displacement|d[eé]placement", r"translation|deform|deflect", _MOTION
    ),
    codes.REACTION: DatasetQuantity("REAC_NODA", "r[eé]action(?: force)?", "force|moment", _MOTION),
    10: DatasetQuantity("Kinetic energy", "kinetic energy", "energy"),
    codes.VELOCITY: DatasetQuantity("VITE", "velocity|velocities|vitesse", "", _MOTION),
    codes.ACCELERATION: DatasetQuantity("ACCE", "acc[eé]l[eé]ration", "", _MOTION),
    13: DatasetQuantity("Strain energy density", "strain energy density", "energy"),
    14: DatasetQuantity("Kinetic energy density", "kinetic energy density", "energy"),
    codes.PRESSURE: DatasetQuantity("PRES", "pressure|pression", r"\bhead\b", "PRES"),
    16: DatasetQuantity("Heat gradient", "heat gradient", "gradient"),
    18: DatasetQuantity("Pressure coefficient", "pressure coefficient", "pressure"),
    19: DatasetQuantity("Ply stress", "ply stress", "stress|ply", _STRESS),
    20: DatasetQuantity("Ply strain", "ply strain", "strain|ply", _STRAIN),
    27: DatasetQuantity("Shell resultants", "shell resultant", "resultant|force|moment"),
    32: DatasetQuantity("Constraint force", "constraint force", "force|moment"),
    34: DatasetQuantity("Plastic strain", "plastic strain", _STRAINS, _STRAIN),
    35: DatasetQuantity("Creep strain", "creep strain", _STRAINS, _STRAIN),
    39: DatasetQuantity("Temperature gradient", "temperature gradient", "gradient"),
    301: DatasetQuantity("Sound pressure", "sound pressure", "pressure"),
}

# Six values of no known type are often six unrelated numbers, so they get no names of axes.
_COMPONENTS_BY_SHAPE = {
    codes.VECTOR: "X Y Z",
    codes.TENSOR: "XX XY YY XZ YZ ZZ",
    codes.RESULTANTS: "NXX NYY NXY MXX MYY MXY QX QY",
}


def quantity_of(definition: Definition) -> DatasetQuantity | None:
    """The quantity that a result type stands for, if we know it."""
    return _QUANTITIES.get(definition.result_type)


def usual_components(definition: Definition, width: int) -> list[str]:
    """Names for the values of a dataset, from its result type or else from its shape."""
    quantity = quantity_of(definition)
    if quantity and quantity.components and quantity.fits(width):
        return quantity.components.split()[:width]
    names = _COMPONENTS_BY_SHAPE.get(definition.characteristic, "").split()
    is_typed = definition.result_type not in UNKNOWN_TYPES
    if definition.characteristic == codes.SIX_VECTOR and is_typed:
        names = ["X", "Y", "Z", "RX", "RY", "RZ"]
    if len(names) == width:
        return names
    return [f"C{rank}" for rank in range(1, width + 1)]


_KINDS = {
    **dict.fromkeys((codes.STRESS, codes.PRESSURE, 13, 14, 19, 301), "SIGM"),
    **dict.fromkeys((codes.STRAIN, 20, 34, 35), "EPSI"),
    **dict.fromkeys((codes.REACTION, 32), "REAC"),
    codes.TEMPERATURE: "TEMP",
    codes.HEAT_FLUX: "FLUX",
    codes.DISPLACEMENT: "DEPL",
    codes.VELOCITY: "VITE",
    codes.ACCELERATION: "ACCE",
    27: "EFGE",
}
"""For each result type, the kind of Code_Aster field that has the same dimensions."""

_ABOUT_AN_AXIS = {
    **dict.fromkeys(("DEPL", "VITE", "ACCE"), "rotation|angular|angulaire"),
    "REAC": "moment|torque|couple",
}
_PURE_NUMBERS = r"factor|ratio\b|margin|index"


def stated_kind(definition: Definition, width: int, title: str) -> str:
    """The `Field.stated_kind` that a result type gives; empty if it gives none.

    Programs also give a type to what only goes with it: three rotations, or a safety factor.
    """
    if definition.result_type not in _KINDS:
        return ""
    kind = _KINDS[definition.result_type]
    other_meanings = {1: _PURE_NUMBERS, 3: _ABOUT_AN_AXIS.get(kind)}.get(width)
    if other_meanings and re.search(other_meanings, title, re.IGNORECASE):
        return "UNKNOWN"
    return kind
