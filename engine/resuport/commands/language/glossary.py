"""Code_Aster's keywords, values and field names. A format's options name their own keywords."""

from __future__ import annotations

from resuport.model.mesh import Modelling
from resuport.model.step import Analysis
from resuport.selection.parts import Access, Criterion
from resuport.selection.selection import Part

STEP_KEYWORDS: dict[str, Access] = {
    "NUME_ORDRE": "order",
    "NUME_MODE": "mode",
    "INST": "time",
    "FREQ": "frequency",
    "NOM_CAS": "case",
    "ANGLE": "angle",
    "NOEUD_CMP": "node_dof",
    "LIST_ORDRE": "order",
    "LIST_INST": "time",
    "LIST_FREQ": "frequency",
    "ANGL": "angle",
}
CRITERIA: dict[str, Criterion] = {"RELATIF": "relative", "ABSOLU": "absolute"}
PARTS: dict[str, Part] = {"REEL": "real", "IMAG": "imag", "MODULE": "modulus", "PHASE": "phase"}

REGION_KEYWORDS = {
    "NOEUD": "nodes",
    "GROUP_NO": "node_groups",
    "MAILLE": "cells",
    "GROUP_MA": "cell_groups",
}
RESTRICTION_LISTS = {"GROUP_MA": "cell_groups", "MAILLE": "cells", "GROUP_NO": "keep_node_groups"}
RESTRICTION_FLAGS = {
    "TOUT_GROUP_MA": "keep_all_cell_groups",
    "TOUT_GROUP_NO": "keep_all_node_groups",
}

OPTION_VALUES = {
    "VERSION": {"4": "4", "5": "5"},
    "NIVE_GIBI": {"3": "3", "10": "modern"},
    "FORM_TABL": {"OUI": "yes", "NON": "no", "EXCEL": "excel"},
    "TYPE_CHAM": {
        "SCALAIRE": "scalar",
        "VECT_3D": "vector",
        "VECT_2D": "vector",
        "TENS_3D": "tensor",
        "TENS_2D": "tensor",
    },
}

NAMED_COPY = "_NOMME"
"""The ending of the field that repeats internal variables under their names. Only MED has it."""

MODEL_NAME_OPTION = "castem_model_name"
"""The Cast3M option that takes the name of the concept under MODELE."""

DEFAULT_UNITS = {
    "ideas": 30,
    "resultat": 8,
    "aster": 26,
    "castem": 37,
    "ensight": 31,
    "med": 80,
    "gmsh": 37,
}

MODELISATIONS: dict[str, Modelling] = {
    "3D": "3d",
    "AXIS": "axisymmetric",
    "D_PLAN": "plane-strain",
    "C_PLAN": "plane-stress",
    "DKT": "shell",
    "POU_D_E": "beam",
    "DIS_TR": "discrete",
    "COQUE_AXIS": "axisymmetric-shell",
    "GRILLE_EXCENTRE": "grid",
    "MEMBRANE": "membrane",
    "BARRE": "bar",
    "POU_D_EM": "fibre-beam",
    "TUYAU_3M": "pipe",
    "3D_JOINT": "joint",
    "3D_INTERFACE": "joint",
    "COQUE_SOLIDE": "3d",
    "SHB": "3d",
    "PLAN": "plane-stress",
    "2D_FLUIDE": "plane-strain",
    "2D_FLUI_PESA": "plane-strain",
    "2D_ABSO": "plane-strain",
    "DST": "shell",
    "Q4G": "shell",
    "COQUE": "shell",
    "GRILLE": "grid",
    "FLUI_STRU": "shell",
    "POU_": "beam",
    "POU_D_TGM": "fibre-beam",
    "CABLE": "bar",
    "TUYAU": "pipe",
    "COQUE_PLAN": "beam",
    "COQUE_C_PLAN": "beam",
    "COQUE_D_PLAN": "beam",
    "2D_BARRE": "bar",
    "2D_FLUI_ABSO": "beam",
    "2D_FLUI_STRU": "beam",
    "DIS_": "discrete",
    "2D_DIS_": "discrete",
}
"""The kind of element for the start of a MODELISATION. The longest start that fits counts.

When we write a command, we use the first name of each kind.
"""

ANALYSES: dict[str, Analysis] = {
    "MECA_STATIQUE": "static",
    "STAT_NON_LINE": "static",
    "MACRO_ELAS_MULT": "static",
    "DYNA_NON_LINE": "transient",
    "DYNA_LINE_TRAN": "transient",
    "THER_LINEAIRE": "transient",
    "THER_NON_LINE": "transient",
    "CALC_MODES": "modal",
    "CALC_MODAL": "modal",
    "MODE_ITER_SIMULT": "modal",
    "MODE_ITER_INV": "modal",
    "MACRO_MODE_MECA": "modal",
    "DYNA_LINE_HARM": "frequency",
}
"""The kind of analysis of each command that computes a result."""

COMPUTING_COMMANDS = {"CALC_CHAMP", "CALC_ELEM", "CALC_NO"}
"""The commands that compute fields from others of the same result."""

COMPUTING_KEYWORDS = {
    *("CONTRAINTE", "DEFORMATION", "CRITERES", "VARI_INTERNE", "ENERGIE", "FORCE", "PROPRIETES"),
    *("THERMIQUE", "ACOUSTIQUE", "HYDRAULIQUE", "OPTION"),
}
"""The keywords under which those commands list the fields."""

COMPUTING_KEYWORD_OF = {
    "SIEF": "CONTRAINTE",
    "SIGM": "CONTRAINTE",
    "EFGE": "CONTRAINTE",
    "SIPO": "CONTRAINTE",
    "SIEQ": "CRITERES",
    "EPEQ": "CRITERES",
    "EPMQ": "CRITERES",
    "EPSI": "DEFORMATION",
    "EPSG": "DEFORMATION",
    "EPME": "DEFORMATION",
    "EPSP": "DEFORMATION",
    "DEGE": "DEFORMATION",
    "VARI": "VARI_INTERNE",
    "ENEL": "ENERGIE",
    "ETOT": "ENERGIE",
    "FLUX": "THERMIQUE",
}
"""CALC_CHAMP's keyword for a field, by the first word of the field's name."""

ADDING_FIELDS = {
    *COMPUTING_COMMANDS,
    *("CALC_ERREUR", "CALC_META", "CALC_FERRAILLAGE", "COMB_FERRAILLAGE", "CALC_PRESSION"),
}
"""The commands that, with `reuse`, only add fields to a result."""

ADDING_STEPS = {
    *ANALYSES,
    *("DYNA_VIBRA", "MECA_NON_LINE", "THER_NON_LINE_MO", "CREA_RESU", "LIRE_RESU"),
    *("CALC_PRECONT", "CALC_FORC_NONL", "MACR_ASCOUF_CALC"),
}
"""The commands that, with `reuse`, only add steps to a result."""

_INPUT_STEMS = {
    "SIEQ": ("SIGM", "SIEF"),
    "SIGM": ("SIEF",),
    "EPEQ": ("EPSI",),
    "EPMQ": ("EPME",),
}
_EQUIVALENTS = ("SIEQ", "EPEQ", "EPMQ")
_INPUT_LOCATIONS = {"ELGA": ("ELGA",), "ELNO": ("ELNO", "ELGA"), "NOEU": ("ELNO", "ELGA", "NOEU")}
_OLD_EQUIVALENTS = {"SIGM": "SIEQ", "EPSI": "EPEQ", "EPME": "EPMQ"}
_OLD_ORIGINS = ("DEPL", "ELGA", "TEMP")


def modern_name(name: str) -> str:
    """Return today's name of a field: SIEQ_NOEU for EQUI_NOEU_SIGM."""
    match name.split("_"):
        case ["EQUI", location, origin] if origin in _OLD_EQUIVALENTS:
            return f"{_OLD_EQUIVALENTS[origin]}_{location}"
        case [stem, location, origin] if origin in _OLD_ORIGINS:
            return f"{stem}_{location}"
    return name


def input_names(name: str) -> list[str]:
    """Return the fields from which the solver can compute one, its first choice first."""
    stem, _, location = name.partition("_")
    names = []
    for input_location in _INPUT_LOCATIONS.get(location, ()):
        # Equivalents are taken of the extrapolated tensor; they are never extrapolated themselves.
        extrapolates = input_location == "ELGA" and location != "ELGA"
        if input_location != location and not (stem in _EQUIVALENTS and extrapolates):
            names.append(f"{stem}_{input_location}")
        names += [f"{other}_{input_location}" for other in _INPUT_STEMS.get(stem, ())]
    return names
