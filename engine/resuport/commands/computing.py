"""The stored fields from which one that CALC_CHAMP made can be worked out again."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.commands.copies import Copy
from resuport.commands.glossary import modern_name

_INPUT_STEMS = {
    "SIEQ": ("SIGM", "SIEF"),
    "SIGM": ("SIEF",),
    "EPEQ": ("EPSI",),
    "EPMQ": ("EPME",),
}
_EQUIVALENTS = ("SIEQ", "EPEQ", "EPMQ")
_INPUT_LOCATIONS = {"ELGA": ("ELGA",), "ELNO": ("ELNO", "ELGA"), "NOEU": ("ELNO", "ELGA", "NOEU")}


def inputs_for(name: str, copies: Sequence[Copy]) -> list[Copy]:
    """The copies that a field can be computed from, the nearest to the solver's own way first."""
    inputs = []
    for wanted in input_names(modern_name(name)):
        inputs += [copy for copy in copies if modern_name(copy.name) == wanted]
    return [copy for copy in inputs if not copy.is_scrambled]


def input_names(name: str) -> list[str]:
    """The names of the fields from which the solver makes one, nearest first."""
    stem, _, location = name.partition("_")
    names = []
    for input_location in _INPUT_LOCATIONS.get(location, ()):
        # Equivalents are taken of the extrapolated tensor; they are never extrapolated themselves.
        extrapolates = input_location == "ELGA" and location != "ELGA"
        if input_location != location and not (stem in _EQUIVALENTS and extrapolates):
            names.append(f"{stem}_{input_location}")
        names += [f"{other}_{input_location}" for other in _INPUT_STEMS.get(stem, ())]
    return names
