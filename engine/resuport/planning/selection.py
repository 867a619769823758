"""What goes out, as plain frozen data. Nothing here knows a study."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, get_args

from resuport.errors import UsageError
from resuport.model.mesh import Modelling
from resuport.model.step import Analysis
from resuport.planning.declaration import Options

Access: TypeAlias = Literal["order", "mode", "time", "frequency", "case", "angle", "node_dof"]
Criterion: TypeAlias = Literal["relative", "absolute"]
Part: TypeAlias = Literal["real", "imag", "modulus", "phase"]

Entities: TypeAlias = Sequence[str | int]
"""Labels, ranges of labels (`"1-40"`) and names (`"N12"`). For cells also `"@3d"` to `"@0d"`, and `"@fields"`."""


def _items(value: object) -> list[object]:
    return (
        list(value)
        if isinstance(value, Iterable) and not isinstance(value, str | bytes | dict)
        else [value]
    )


def _freeze_names(choice: object, *attributes: str) -> None:
    """Store each attribute as a tuple of texts. A single name may be given bare."""
    for attribute in attributes:
        items = _items(getattr(choice, attribute))
        if not all(
            isinstance(item, str | Integral) and not isinstance(item, bool) for item in items
        ):
            raise UsageError(
                f"{attribute} takes names, not {getattr(choice, attribute)!r}", attribute
            )
        object.__setattr__(choice, attribute, tuple(map(str, items)))


def _check_choice(value: object, choices: Any, subject: str) -> None:
    if value not in get_args(choices):
        raise UsageError(
            f"{subject} must be one of {', '.join(get_args(choices))}, not {value!r}", subject
        )


def _check_type(choice: object, kind: Any, words: str, *attributes: str) -> None:
    for attribute in attributes:
        if not isinstance(getattr(choice, attribute), kind):
            raise UsageError(
                f"{attribute} takes {words}, not {getattr(choice, attribute)!r}", attribute
            )


@dataclass(frozen=True)
class Steps:
    """The steps whose access variable `by` has one of `values`.

    - `order`, `mode`: numbers, `"4-9"`, `"1-99/5"` (every fifth), `"first"`, `"last"`.
      `"3:1"` is order 3, iteration 1.
    - `time`, `frequency`, `angle`: numbers, matched within `precision`, and ranges such as `"0.1..0.5"`.
    - `case`: names. `node_dof`: `"N12:DX"`.
    """

    by: Access
    values: Sequence[int | float | str]
    _: KW_ONLY
    precision: float = 1e-3
    criterion: Criterion = "relative"

    def __post_init__(self) -> None:
        _check_choice(self.by, Access, "by")
        _check_choice(self.criterion, Criterion, "criterion")
        if not isinstance(self.precision, int | float) or not 0 <= self.precision < math.inf:
            raise UsageError(
                f"the precision must be a number, 0 or more, not {self.precision!r}", "steps"
            )
        values: list[int | float | str] = []
        for item in _items(self.values):
            if isinstance(item, bool) or not isinstance(item, str | Real):
                raise UsageError(
                    f"a step is chosen by a number or a text, not by {item!r}", "steps"
                )
            values.append(
                item
                if isinstance(item, str)
                else int(item)
                if isinstance(item, Integral)
                else float(item)
            )
        object.__setattr__(self, "values", tuple(values))


@dataclass(frozen=True, kw_only=True)
class Region:
    """Where values are written: the union of these. The mesh stays whole. Group names may hold `*`."""

    nodes: Entities = ()
    node_groups: Sequence[str] = ()
    cells: Entities = ()
    cell_groups: Sequence[str] = ()

    def __post_init__(self) -> None:
        _freeze_names(self, "nodes", "node_groups", "cells", "cell_groups")


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """The cells that the mesh is cut down to. Of the groups, only those named here stay unless all are kept."""

    cell_groups: Sequence[str] = ()
    cells: Entities = ()
    keep_node_groups: Sequence[str] = ()
    keep_all_cell_groups: bool = False
    keep_all_node_groups: bool = False
    renumber: bool = False

    def __post_init__(self) -> None:
        _freeze_names(self, "cell_groups", "cells", "keep_node_groups")
        _check_type(
            self, bool, "true or false", "keep_all_cell_groups", "keep_all_node_groups", "renumber"
        )


@dataclass(frozen=True)
class ModelPart:
    """A kind of finite element on some cells: those of `cell_groups` and `cells`, or all if neither is given."""

    kind: Modelling
    cell_groups: Sequence[str] = ()
    cells: Entities = ()

    def __post_init__(self) -> None:
        _check_choice(self.kind, Modelling, "model")
        _freeze_names(self, "cell_groups", "cells")


@dataclass(frozen=True, kw_only=True)
class Selection:
    """One RESU block. The default is the whole mesh with every field of every result on it, at every step.

    - `fields`: None for all, empty for none. `components`: `"DX"` for every field, `"DEPL:DX"` for one.
    - `complex_pairs`: (real field, imaginary field), joined under the first name. `part` makes complex fields real.
    - `options`: format options that hold for this selection alone.
    - `skip_unknown`: a name or step that does not exist is a notice instead of an error, as in Code_Aster.
    """

    mesh: str | None = None
    result: str | None = None
    analysis: Analysis | None = None
    write_mesh: bool = True
    fields: Sequence[str] | None = None
    components: Sequence[str] = ()
    steps: Steps | None = None
    region: Region | None = None
    restriction: Restriction | None = None
    model: Sequence[ModelPart] = ()
    subtitle: str | None = None
    sub_point: int | None = None
    complex_pairs: Sequence[tuple[str, str]] = ()
    part: Part | None = None
    options: Options = field(default_factory=dict, hash=False)
    skip_unknown: bool = False

    def __post_init__(self) -> None:
        _freeze_names(self, "components", *(() if self.fields is None else ("fields",)))
        _check_type(self, str | None, "a text", "mesh", "result", "subtitle")
        _check_type(self, bool, "true or false", "write_mesh", "skip_unknown")
        for attribute, kind in (("steps", Steps), ("region", Region), ("restriction", Restriction)):
            _check_type(self, kind | None, f"a {kind.__name__}", attribute)
        for attribute, choices in (("analysis", Analysis), ("part", Part)):
            if getattr(self, attribute) is not None:
                _check_choice(getattr(self, attribute), choices, attribute)
        if self.sub_point is not None and (type(self.sub_point) is not int or self.sub_point < 1):
            raise UsageError(
                f"sub-points are numbered from 1; {self.sub_point!r} is not one", "sub_point"
            )
        pairs = tuple(tuple(_items(pair)) for pair in _items(self.complex_pairs))
        if not all(
            len(pair) == 2 and all(isinstance(name, str) for name in pair) for pair in pairs
        ):
            raise UsageError(
                "a complex field is made of two names: a real field, an imaginary field",
                "complex_pairs",
            )
        model = tuple(_items(self.model))
        if not all(isinstance(part, ModelPart) for part in model):
            raise UsageError(f"model takes ModelPart objects, not {self.model!r}", "model")
        options = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in self.options.items()
        }
        for attribute, value in (("complex_pairs", pairs), ("model", model), ("options", options)):
            object.__setattr__(self, attribute, value)
