"""The settings of the view, as frozen data. None of them changes what is exported."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, TypeAlias

from resuport import Notice
from resuport.frontend import Derivation

if TYPE_CHECKING:
    from resuport.frontend.drawing import Point
    from resuport.frontend.samples import SampleKind

Tool: TypeAlias = Literal[
    "rotate", "cells", "nodes", "group", "face", "face nodes", "part", "value"
]
"""What a click in the view picks. `rotate` picks nothing.

`value` picks by a typed threshold.
"""

ColourMap: TypeAlias = Literal["rainbow", "viridis", "blue-red"]


@dataclass(frozen=True)
class Group:
    """A group of cells, or of nodes."""

    name: str
    of_nodes: bool = False


@dataclass(frozen=True)
class Probe:
    """A place clicked in the view, as positions in the source mesh. A lone node has no cell."""

    node: int
    cell: int | None


@dataclass(frozen=True)
class Visibility:
    """The visible cell groups: those in `only` (all if it is empty), except the `hidden` ones."""

    only: frozenset[str] = frozenset()
    hidden: frozenset[str] = frozenset()

    @property
    def hides_something(self) -> bool:
        """Whether a group is hidden or isolated."""
        return bool(self.only or self.hidden)

    def shows(self, name: str) -> bool:
        """Whether a group is listed as shown."""
        if name in self.hidden:
            return False
        return not self.only or name in self.only

    def hiding(self, names: Collection[str]) -> Visibility:
        """The same visibility, with these groups hidden."""
        others = self.only.difference(names)
        if others and self.only.issuperset(names):
            return replace(self, only=others)
        return replace(self, hidden=self.hidden.union(names))

    def showing(self, names: Collection[str]) -> Visibility:
        """The same visibility, with these groups shown."""
        hidden = self.hidden.difference(names)
        if self.only:
            return Visibility(self.only.union(names), hidden)
        return Visibility(hidden=hidden)


@dataclass(frozen=True)
class Section:
    """A plane at `position` along the unit vector `normal`.

    It hides what lies beyond it or, if it is `flipped`, before it. A `flat` one cuts through the
    cells; any other hides whole cells, by their centre.
    """

    normal: Point
    position: float
    flipped: bool = False
    flat: bool = True


@dataclass(frozen=True)
class ColourRange:
    """The ends of the colour scale. None is the extreme of the step, or of all steps."""

    low: float | None = None
    high: float | None = None
    over_all_steps: bool = False


@dataclass(frozen=True, kw_only=True)
class ViewSettings:
    """Everything that decides what the view shows, besides the choice and the camera."""

    page: str = "source"
    by_field: bool = False
    """Whether the colours are values. Else they are groups."""

    result: str = ""
    field_name: str = ""
    derivation: Derivation | None = None
    """How to compute the shown field, if it is neither stored nor ticked."""
    variant: str = ""
    """The suffix of the written field to show, such as `_SUP` or `_ORDRE`."""
    quantity: str = ""
    """The key of a `Quantity`. If the field lacks it, its default quantity is shown."""
    chosen_on_export: str = ""
    """The last quantity chosen on the Export page: the only derived one that this page shows."""
    step: int = 0
    """An index in the result's steps."""
    enveloped: bool = True
    """Whether the selection's envelope, if it has one, is shown in place of the step."""

    deformed: bool = False
    scale: float | None = None
    """What displacements are multiplied by; None for an automatic scale."""
    arrows: bool = False
    colour_map: ColourMap = "rainbow"
    colour_range: ColourRange = field(default_factory=ColourRange)
    ghost: bool = True
    edges: bool = True
    visibility: Visibility = field(default_factory=Visibility)
    section: Section | None = None

    tool: Tool = "rotate"
    through: bool = False
    """Whether a box also picks what lies behind the surface."""
    face_angle: float = 30.0
    """The largest angle, in degrees, between neighbouring cells of one picked face."""
    cutting: bool = True
    """Whether picks and lists edit the cut. Else they edit the region."""
    highlighted: Notice | Group | None = None
    probes: tuple[Probe, ...] = ()

    sampling: SampleKind | None = None
    """The kind of sampling whose controls the Region page shows."""
    along_normal: bool = False
    """Whether one click gives a path through the wall. Else each end takes a click."""
    path_start: Point | None = None
    """The first end of a path whose second end is not picked yet."""

    @property
    def places_points(self) -> bool:
        """Whether a click places a path, a wall or the point of a total."""
        return self.tool == "rotate" and self.sampling in ("path", "wall", "total")

    @property
    def needs_whole_cells(self) -> bool:
        """Whether cells must be drawn whole, to pick their nodes and faces or to draw arrows."""
        picks_nodes = self.tool in ("nodes", "face", "face nodes") or self.places_points
        return picks_nodes or (self.arrows and self.by_field)

    @property
    def drawn_section(self) -> Section | None:
        """The section to draw. It does not cut through cells while whole cells are needed."""
        if self.section is not None and self.needs_whole_cells:
            return replace(self.section, flat=False)
        return self.section
