"""Code_Aster's component names, sorted by the kind of finite element that has them."""

from __future__ import annotations

from collections.abc import Sequence

TENSOR_TERMS = ("XX", "YY", "ZZ", "XY", "XZ", "YZ")
STRESS = tuple(f"SI{term}" for term in TENSOR_TERMS)
STRAIN = tuple(f"EP{term}" for term in TENSOR_TERMS)
EQUIVALENTS = (
    *("VMIS", "TRESCA", "VMIS_SG", "TRSIG", "TRIAX"),
    *("INVA_2", "INVA_2SG", "PRIN_1", "PRIN_2", "PRIN_3"),
)
HEAT_FLUX = ("FLUX", "FLUY", "FLUZ")

BEAM_FORCES = ("N", "VY", "VZ", "MT", "MFY", "MFZ", "BX")
SHELL_FORCES = ("NXX", "NYY", "NXY", "MXX", "MYY", "MXY", "QX", "QY")
JOINT_STRESSES = ("SIGN", "SITX", "SITY", "SIG_N", "SIG_TX", "SIG_TY")

BEAM_STRAINS = ("EPX", "GAXY", "GAXZ", "GAT", "KY", "KZ")
SHELL_STRAINS = ("EXX", "EYY", "EXY", "KXX", "KYY", "KXY", "GAX", "GAY")
BEAM_STRESSES = ("SN", "SVY", "SVZ", "SMT", "SMFY", "SMFZ")


def tensor_components(components: Sequence[str], prefix: str) -> list[str | None]:
    """The names of XX YY ZZ XY XZ YZ after a prefix, in any case; None for a missing one."""
    by_capitals = {name.upper(): name for name in components}
    found: list[str | None] = []
    for term in TENSOR_TERMS:
        spellings = (prefix + term, prefix + term[::-1])
        found.append(next((by_capitals[name] for name in spellings if name in by_capitals), None))
    return found
