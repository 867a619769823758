"""What goes out, as plain frozen data. Nothing here knows a study."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral, Real
from types import UnionType
from typing import Literal, TypeAlias, get_args

from resuport.errors import UsageError
from resuport.messages import joined, say
from resuport.model.mesh import Modelling
from resuport.model.step import Analysis
from resuport.model.units import UNIT_SYSTEMS
from resuport.operations.choices import Envelope as Envelope
from resuport.operations.choices import Part as Part
from resuport.planning.declaration import Options

Access: TypeAlias = Literal["order", "mode", "time", "frequency", "case", "angle", "node_dof"]
Criterion: TypeAlias = Literal["relative", "absolute"]
ShellPlace: TypeAlias = Literal["bottom", "middle", "top", "faces"]

Entities: TypeAlias = Sequence[str | int]
"""Labels, ranges of labels (`"1-40"`), names (`"N12"`) and shapes.

The shapes are `"@box:X0:Y0:Z0:X1:Y1:Z1"`, `"@sphere:X:Y:Z:R"`, `"@near:X:Y:Z"` and `"@skin"`. For
cells there are also `"@3d"` to `"@0d"`, and `"@fields"`.
"""

WHOLE_MODEL = "@all"
"""In `Selection.compute_on`, every cell of the source."""


def _items(value: object) -> list[object]:
    """The items of a list. Anything else is a list of one."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | dict):
        return list(value)
    return [value]


def _store(choice: object, attribute: str, value: object) -> None:
    """Set an attribute of a frozen choice while it is being made."""
    object.__setattr__(choice, attribute, value)


def _wrong_type(attribute: str, expected: str, value: object) -> UsageError:
    message = say(
        "{attribute} takes {expected}, not {value!r}",
        attribute=attribute,
        expected=expected,
        value=value,
    )
    return UsageError(message, attribute)


def _freeze_names(choice: object, *attributes: str) -> None:
    """Store each attribute as a tuple of texts. A single name may be given bare."""
    for attribute in attributes:
        given = getattr(choice, attribute)
        items = _items(given)
        if any(isinstance(item, bool) or not isinstance(item, str | Integral) for item in items):
            raise _wrong_type(attribute, say("names"), given)
        _store(choice, attribute, tuple(map(str, items)))


def _check_choice(value: object, choices: Sequence[str], subject: str) -> None:
    if value not in choices:
        message = say(
            "{subject} must be one of {choices}, not {value!r}",
            subject=subject,
            choices=joined(choices, ", "),
            value=value,
        )
        raise UsageError(message, subject)


def _check_type(choice: object, kind: type | UnionType, words: str, *attributes: str) -> None:
    for attribute in attributes:
        if not isinstance(getattr(choice, attribute), kind):
            raise _wrong_type(attribute, words, getattr(choice, attribute))


@dataclass(frozen=True)
class Steps:
    """A choice of steps: those whose access variable `by` has one of `values`.

    - `order`, `mode`: numbers, `"4-9"`, `"1-99/5"` (every fifth), `"first"`, `"last"`.
      `"3:1"` is order 3, iteration 1.
    - `time`, `frequency`, `angle`: numbers, matched within `precision`; ranges such as
      `"0.1..0.5"`; `"first"` and `"last"`.
    - `case`: names. `node_dof`: `"N12:DX"`.
    """

    by: Access
    values: Sequence[int | float | str]
    _: KW_ONLY
    precision: float = 1e-3
    criterion: Criterion = "relative"

    def __post_init__(self) -> None:
        _check_choice(self.by, get_args(Access), "by")
        _check_choice(self.criterion, get_args(Criterion), "criterion")
        if not isinstance(self.precision, int | float) or not 0 <= self.precision < math.inf:
            message = say(
                "the precision must be a number, 0 or more, not {value!r}", value=self.precision
            )
            raise UsageError(message, "steps")
        _store(self, "values", tuple(map(_step_value, _items(self.values))))


def _step_value(item: object) -> int | float | str:
    if isinstance(item, str):
        return item
    if isinstance(item, bool) or not isinstance(item, Real):
        message = say("a step is chosen by a number or a text, not by {value!r}", value=item)
        raise UsageError(message, "steps")
    if isinstance(item, Integral):
        return int(item)
    return float(item)


@dataclass(frozen=True, kw_only=True)
class Region:
    """Where values are written: the union of these. The mesh stays whole.

    Group names may hold `*`.
    """

    nodes: Entities = ()
    node_groups: Sequence[str] = ()
    cells: Entities = ()
    cell_groups: Sequence[str] = ()

    def __post_init__(self) -> None:
        _freeze_names(self, "nodes", "node_groups", "cells", "cell_groups")


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """The cells that the mesh is cut down to.

    Of the groups, only those named here stay, unless all are kept.
    """

    cell_groups: Sequence[str] = ()
    cells: Entities = ()
    keep_node_groups: Sequence[str] = ()
    keep_all_cell_groups: bool = False
    keep_all_node_groups: bool = False
    renumber: bool = False

    def __post_init__(self) -> None:
        _freeze_names(self, "cell_groups", "cells", "keep_node_groups")
        flags = ("keep_all_cell_groups", "keep_all_node_groups", "renumber")
        _check_type(self, bool, say("true or false"), *flags)


@dataclass(frozen=True)
class ModelPart:
    """A kind of finite element on some cells: those of `cell_groups` and `cells`, or else all."""

    kind: Modelling
    cell_groups: Sequence[str] = ()
    cells: Entities = ()

    def __post_init__(self) -> None:
        _check_choice(self.kind, get_args(Modelling), "model")
        _freeze_names(self, "cell_groups", "cells")


@dataclass(frozen=True, kw_only=True)
class Selection:
    """One choice of fields, steps and parts of a mesh: a RESU block of IMPR_RESU.

    The default is the whole mesh with every field of every result on it, at every step.

    - `fields`: None for all, empty for none.
    - `components`: `"DX"` for every field, `"DEPL:DX"` for one.
    - `sub_point`: a number from 1, or `"bottom"`, `"middle"`, `"top"` or `"faces"` of a shell.
    - `complex_pairs`: (real field, imaginary field), joined under the first name. `part` makes
      complex fields real.
    - `options`: format options that hold for this selection alone.
    - `skip_unknown`: an unknown name or step is a notice instead of an error, as in Code_Aster.
    - `compute`: fields to add, each as `"SIEQ_NOEU"`, `"SIEQ_NOEU=STRESS"` or `"*_NOEU"`.
    - `compute_on`: the cell groups on which they are made, or `"@all"`. By default they follow the
      region and the cut.
    - `envelope`: `"max"`, `"min"` or `"absmax"` over the chosen steps, in place of those steps.
    - `units`: the system that the source is in, such as `"si"` or `"mm-n"`. Nothing is converted.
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
    sub_point: int | ShellPlace | None = None
    complex_pairs: Sequence[tuple[str, str]] = ()
    part: Part | None = None
    options: Options = field(default_factory=dict, hash=False)
    skip_unknown: bool = False
    compute: Sequence[str] = ()
    compute_on: Sequence[str] = ()
    envelope: Envelope | None = None
    units: str | None = None

    def __post_init__(self) -> None:
        _freeze_names(self, "components", "compute", "compute_on")
        if self.fields is not None:
            _freeze_names(self, "fields")
        _check_type(self, str | None, say("a text"), "mesh", "result", "subtitle")
        _check_type(self, bool, say("true or false"), "write_mesh", "skip_unknown")
        _check_type(self, Steps | None, say("a {kind}", kind="Steps"), "steps")
        _check_type(self, Region | None, say("a {kind}", kind="Region"), "region")
        _check_type(self, Restriction | None, say("a {kind}", kind="Restriction"), "restriction")
        self._check_keywords()
        self._check_sub_point()
        _store(self, "complex_pairs", _frozen_pairs(self.complex_pairs))
        _store(self, "model", _frozen_model(self.model))
        _store(self, "options", _frozen_options(self.options))

    def _check_keywords(self) -> None:
        choices = {
            "analysis": get_args(Analysis),
            "part": get_args(Part),
            "envelope": get_args(Envelope),
            "units": tuple(UNIT_SYSTEMS),
        }
        for attribute, allowed in choices.items():
            if getattr(self, attribute) is not None:
                _check_choice(getattr(self, attribute), allowed, attribute)

    def _check_sub_point(self) -> None:
        if self.sub_point is None or self.sub_point in get_args(ShellPlace):
            return
        if type(self.sub_point) is not int or self.sub_point < 1:
            message = say(
                "sub-points are numbered from 1, or called bottom, middle, top or faces; "
                "{value!r} is not one",
                value=self.sub_point,
            )
            raise UsageError(message, "sub_point")


def _frozen_pairs(given: object) -> tuple[tuple[object, ...], ...]:
    pairs = tuple(tuple(_items(pair)) for pair in _items(given))
    for pair in pairs:
        if len(pair) != 2 or not all(isinstance(name, str) for name in pair):
            message = say("a complex field is made of two names: a real field, an imaginary field")
            raise UsageError(message, "complex_pairs")
    return pairs


def _frozen_model(given: object) -> tuple[object, ...]:
    model = tuple(_items(given))
    if not all(isinstance(part, ModelPart) for part in model):
        raise _wrong_type("model", say("ModelPart objects"), given)
    return model


def _frozen_options(given: Options) -> Options:
    options = dict(given)
    for name, value in given.items():
        if isinstance(value, list):
            options[name] = tuple(value)
    return options
