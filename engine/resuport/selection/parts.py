"""The parts of a selection: its steps, region, restriction and model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, get_args

from resuport.errors import UsageError
from resuport.messages import say
from resuport.model.mesh import Modelling
from resuport.selection.attributes import Checked, Flag, attribute
from resuport.selection.value_types import (
    Names,
    Switch,
    Word,
    items_of,
    join_list,
    split_list,
)

Access: TypeAlias = Literal["order", "mode", "time", "frequency", "case", "angle", "node_dof"]
Criterion: TypeAlias = Literal["relative", "absolute"]
Entities: TypeAlias = Sequence[str | int]
"""Labels, ranges of labels (`"1-40"`), names (`"N12"`) and shapes.

The shapes are `"@box:X0:Y0:Z0:X1:Y1:Z1"`, `"@sphere:X:Y:Z:R"`, `"@near:X:Y:Z"` and `"@skin"`. For
cells there are also `"@3d"` to `"@0d"`, and `"@fields"`.
"""

SHAPES = ("@box:", "@sphere:", "@near:", "@skin")
_CELL_SHORTHANDS = (*SHAPES, "@3d", "@2d", "@1d", "@0d", "@fields")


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
        Word(get_args(Access)).checked("by", self.by)
        Word(get_args(Criterion)).checked("criterion", self.criterion)
        if not isinstance(self.precision, int | float) or not 0 <= self.precision < math.inf:
            message = say(
                "the precision must be a number, 0 or more, not {value!r}", value=self.precision
            )
            raise UsageError(message, "steps")
        object.__setattr__(self, "values", tuple(map(_step_value, items_of(self.values))))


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
class Region(Checked):
    """Where values are written: the union of these. The mesh stays whole.

    Group names may hold `*`.
    """

    nodes: Entities = attribute(
        Names(),
        Flag("--node", "LIST", "region", "On these nodes.", SHAPES),
        default=(),
        since=1,
        keyword="NOEUD",
    )
    node_groups: Sequence[str] = attribute(
        Names(),
        Flag("--node-group", "NAME", "region", "On these groups of nodes.", "node_groups"),
        default=(),
        since=1,
        keyword="GROUP_NO",
    )
    cells: Entities = attribute(
        Names(),
        Flag("--cell", "LIST", "region", "On these cells, and their nodes.", _CELL_SHORTHANDS),
        default=(),
        since=1,
        keyword="MAILLE",
    )
    cell_groups: Sequence[str] = attribute(
        Names(),
        Flag("--cell-group", "NAME", "region", "On these groups of cells.", "cell_groups"),
        default=(),
        since=1,
        keyword="GROUP_MA",
    )


@dataclass(frozen=True, kw_only=True)
class Restriction(Checked):
    """The cells that the mesh is cut down to.

    Of the groups, only those named here stay, unless all are kept.
    """

    cell_groups: Sequence[str] = attribute(
        Names(),
        Flag(
            "--restrict-group",
            "NAME",
            "restriction",
            "Keep only these groups of cells.",
            "cell_groups",
        ),
        default=(),
        since=1,
        keyword="RESTREINT",
    )
    cells: Entities = attribute(
        Names(),
        Flag(
            "--restrict-cell",
            "LIST",
            "restriction",
            "Keep only these cells, written like --cell.",
            _CELL_SHORTHANDS,
        ),
        default=(),
        since=1,
        keyword="MAILLE",
    )
    keep_node_groups: Sequence[str] = attribute(
        Names(),
        Flag(
            "--keep-node-group",
            "NAME",
            "restriction",
            "Keep these groups of nodes in the cut mesh.",
            "node_groups",
        ),
        default=(),
        since=1,
        keyword="GROUP_NO",
    )
    keep_all_cell_groups: bool = attribute(
        Switch(),
        Flag("--keep-all-cell-groups", "", "restriction", "Keep every group of cells."),
        default=False,
        since=1,
        keyword="TOUT_GROUP_MA",
    )
    keep_all_node_groups: bool = attribute(
        Switch(),
        Flag("--keep-all-node-groups", "", "restriction", "Keep every group of nodes."),
        default=False,
        since=1,
        keyword="TOUT_GROUP_NO",
    )
    renumber: bool = attribute(
        Switch(),
        Flag("--renumber", "", "restriction", "Number the cut mesh from 1, as Code_Aster does."),
        default=False,
        since=1,
    )


@dataclass(frozen=True)
class ModelPart(Checked):
    """A kind of finite element on some cells: those of `cell_groups` and `cells`, or else all."""

    kind: Modelling
    cell_groups: Sequence[str] = attribute(Names(), default=(), since=1)
    cells: Entities = attribute(Names(), default=(), since=1)

    def __post_init__(self) -> None:
        Word(get_args(Modelling)).checked("model", self.kind)
        super().__post_init__()


def read_model_part(text: str) -> ModelPart:
    """Read `KIND` or `KIND=GROUP,GROUP`."""
    kind, _, groups = text.partition("=")
    modelling: Any = kind.lower()
    return ModelPart(modelling, split_list(groups))


def model_part_text(part: ModelPart) -> str:
    if not part.cell_groups:
        return part.kind
    return f"{part.kind}={join_list(part.cell_groups)}"
