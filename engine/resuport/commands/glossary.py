"""IMPR_RESU's keywords and values, against ours. A format's own options name their keyword where they are declared."""

from __future__ import annotations

from resuport.model.mesh import Modelling
from resuport.model.step import Analysis
from resuport.planning.selection import Access, Criterion, Part

STEP_KEYWORDS: dict[str, Access] = {
    "NUME_ORDRE": "order",
    "NUME_MODE": "mode",
    "INST": "time",
    "FREQ": "frequency",
    "NOM_CAS": "case",
    "ANGL": "angle",
    "NOEUD_CMP": "node_dof",
    "LIST_ORDRE": "order",
    "LIST_INST": "time",
    "LIST_FREQ": "frequency",
    "ANGLE": "angle",
}
CRITERIA: dict[str, Criterion] = {"RELATIF": "relative", "ABSOLU": "absolute"}
PARTS: dict[str, Part] = {"REEL": "real", "IMAG": "imag", "MODULE": "modulus", "PHASE": "phase"}
YES_NO = {"OUI": True, "NON": False}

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
    "PLAN": "plane-stress",
    **dict.fromkeys(
        ("POU_", "BARRE", "CABLE", "TUYAU", "COQUE_AXIS", "COQUE_PLAN", "2D_BARRE", "2D_FLUI_"),
        "beam",
    ),
    **dict.fromkeys(("DST", "Q4G", "COQUE", "GRILLE", "MEMBRANE", "FLUI_STRU"), "shell"),
    **dict.fromkeys(("DIS_", "2D_DIS_"), "discrete"),
    **dict.fromkeys(("2D_FLUIDE", "2D_ABSO"), "plane-strain"),
}
"""By the start of a MODELISATION. The first that fits is taken, and the first of each kind is the one written."""

ANALYSES: dict[str, Analysis] = {
    **dict.fromkeys(("MECA_STATIQUE", "STAT_NON_LINE"), "static"),
    **dict.fromkeys(
        ("DYNA_NON_LINE", "DYNA_LINE_TRAN", "THER_LINEAIRE", "THER_NON_LINE"), "transient"
    ),
    **dict.fromkeys(
        ("CALC_MODES", "CALC_MODAL", "MODE_ITER_SIMULT", "MODE_ITER_INV", "MACRO_MODE_MECA"),
        "modal",
    ),
    "DYNA_LINE_HARM": "frequency",
}
"""By the command that computed a result."""
