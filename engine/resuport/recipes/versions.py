"""The version of the recipe format that each key and value needs.

A recipe is saved in the earliest version that can hold it, so that older releases can run it. The
tables here list what each released version holds. Anything else needs the latest version.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import Any

from resuport.selection.attributes import attributes_of, stated
from resuport.selection.parts import ModelPart
from resuport.selection.value_types import items_of

LATEST = 3

_FORMATS = {1: "ideas resultat aster castem ensight med gmsh vtk csv"}

_PROGRAMS = {
    2: """aster-mesh calculix cast3m code-aster ensight freecad gmsh ideas ideas-4 ideas-modern
    listing medcoupling modal-test openfoam paraview pyvista salome spreadsheet test-curves"""
}

_OPTIONS = {
    1: """ideas_version ideas_groups ideas_results ideas_no_comments max min lower upper coordinates
    real_format parameter table structure castem_level ensight_encoding ensight_parts
    med_result_name med_field_name gmsh_components vtk_wedges csv_semicolons""",
    2: "castem_model_name med_mesh_name csv_layout ideas_mesh solids",
}

_KEYWORDS = {
    "analysis": {1: "static transient modal frequency buckling"},
    "part": {1: "real imag modulus phase"},
    "sub_point": {2: "bottom middle top faces"},
    "envelope": {2: "max min absmax"},
    "units": {2: "si mm-n mm-mn mm-kgf m-kgf in-lbf ft-lbf"},
    "model": {1: "3d axisymmetric plane-strain plane-stress shell beam discrete"},
    "ideas_version": {1: "4 5 modern"},
    "ideas_groups": {1: "2477 2467"},
    "ideas_results": {1: "55 2414", 2: "58"},
    "ideas_mesh": {2: "source elements volumes"},
    "table": {1: "no yes excel"},
    "castem_level": {1: "modern 3"},
    "ensight_encoding": {1: "binary text"},
    "ensight_parts": {1: "exclusive overlapping single"},
    "gmsh_components": {1: "auto scalar vector tensor"},
    "vtk_wedges": {1: "9.7 9.6"},
    "med_mesh_name": {2: "source file"},
    "csv_layout": {2: "long history"},
    "solids": {2: "source positive"},
}
"""The keywords that each attribute or option takes."""

_SHAPES_OF_VERSION_2 = ("@box", "@sphere", "@near", "@skin")


def of_format(name: str) -> int:
    """Return the first recipe version that has a format."""
    return _version_in(_FORMATS, name)


def of_program(name: str) -> int:
    """Return the first recipe version that has a program."""
    return _version_in(_PROGRAMS, name)


def of_options(options: Mapping[str, object]) -> int:
    """The earliest version that holds these options of a format, with their values."""
    needed = [1]
    for name, value in options.items():
        needed.append(_version_in(_OPTIONS, name))
        needed.append(_of_keyword(name, str(value).lower()))
    return max(needed)


def of_selection(choice: Any) -> int:
    """The earliest version that holds a selection, or a part of one."""
    needed = [1]
    values = stated(choice)
    for name, declared in attributes_of(choice.__class__).items():
        if name in values:
            needed.append(declared.since)
            needed += [_of_value(name, item) for item in items_of(values[name])]
    return max(needed)


def _of_value(name: str, value: object) -> int:
    if isinstance(value, ModelPart):
        return max(_of_keyword(name, value.kind), of_selection(value))
    if is_dataclass(value):
        return of_selection(value)
    if isinstance(value, Mapping):
        return of_options(value)
    if not isinstance(value, str):
        return 1
    if name in ("nodes", "cells") and value.lower().startswith(_SHAPES_OF_VERSION_2):
        return 2
    return _of_keyword(name, value)


def _of_keyword(name: str, keyword: str) -> int:
    if name not in _KEYWORDS:
        return 1
    return _version_in(_KEYWORDS[name], keyword)


def _version_in(words_by_version: Mapping[int, str], word: str) -> int:
    for version, words in words_by_version.items():
        if word in words.split():
            return version
    return LATEST
