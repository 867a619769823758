"""Which fields and components are proportional to the load, and so may be summed."""

from __future__ import annotations

import re

from resuport.model import components as names
from resuport.model.field import Field
from resuport.model.physics.quantities import stem_of
from resuport.model.physics.turned_names import global_component
from resuport.model.result import Result
from resuport.operations.choices import MAXIMUM_SUFFIX, ORDER_SUFFIX

_LINEAR_STEMS = frozenset(
    {
        *("DEPL", "VITE", "ACCE", "FORC", "REAC", "TEMP", "FLUX", "PRES"),
        *("SIEF", "SIGM", "EFGE", "SIPO", "SIRO", "EPSI", "EPME", "EPVC", "DEGE"),
    }
)
_NONLINEAR_STEMS = frozenset(
    {
        *("SIEQ", "EPEQ", "EPGQ", "EPMQ", "EQUI", "SIPM", "EPSG", "EPSP", "VARI", "CONT", "COOR"),
        *("EPOT", "ECIN", "ENEL", "ETOT", "ETHE", "DISS", "ERRE", "ERME", "ERTH", "ENDO", "DERA"),
    }
)
_LINEAR_COMPONENTS = frozenset(
    {
        *("DX", "DY", "DZ", "DRX", "DRY", "DRZ", "TEMP", "PRES"),
        *names.STRESS,
        *names.STRAIN,
        *names.HEAT_FLUX,
        *names.BEAM_FORCES,
        *names.BEAM_STRAINS,
        *names.BEAM_STRESSES,
        *names.SHELL_FORCES,
        *names.SHELL_STRAINS,
    }
)
_NONLINEAR_COMPONENT = re.compile(
    "|".join(names.EQUIVALENTS)
    + r"|PM|PB|PMB|VECT_.*|SIG_T[12].*|TOTALE|NORM|.*(MIS|MISES|MAX|MIN|MAGNITUDE)",
    re.IGNORECASE,
)


def holds_extremes(field: Field, result: Result) -> bool:
    """Whether a stored field is an envelope, its order numbers, or a maximum over sub-points."""
    if field.name.endswith((ORDER_SUFFIX, MAXIMUM_SUFFIX)):
        return True
    return any(other.name == field.name + ORDER_SUFFIX for other in result.fields)


def summable_components(field: Field, result: Result) -> tuple[str, ...]:
    """The components of a stored field, without those that are known not to be linear."""
    stem = stem_of(field.name) or field.name.partition("_")[0]
    if stem in _NONLINEAR_STEMS or holds_extremes(field, result):
        return ()
    return tuple(name for name in field.components if not _NONLINEAR_COMPONENT.fullmatch(name))


def is_surely_linear(field: Field) -> bool:
    """Whether the name of a field, or those of all its components, show that it may be summed."""
    if stem_of(field.name) in _LINEAR_STEMS:
        return True
    return all(global_component(name) in _LINEAR_COMPONENTS for name in field.components)


def looks_nonlinear(result: Result) -> bool:
    """Whether a result has the type or the fields of a non-linear analysis."""
    stems = {stem_of(field.name) for field in result.fields}
    return result.kind == "EVOL_NOLI" or not stems.isdisjoint(
        {"VARI", "EPSP", "CONT", "COMPORTEMENT"}
    )
