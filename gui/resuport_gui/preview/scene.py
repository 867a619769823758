"""What to draw for a choice and a look. Built off the GUI thread, from arrays alone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from resuport import Field, Mesh, Notice, Result, Selection, Step
from resuport.frontend import Indices, Mask, Reals, Values, no_indices
from resuport_gui.preview.skin import Skin, Surface, node_cloud
from resuport_gui.preview.values import (
    Extreme,
    Scalars,
    motion_field,
    read_motion,
    read_scalars,
    shown_components,
)
from resuport_gui.state.look import Look
from resuport_gui.state.outcome import Outcome

_T = TypeVar("_T")

BODY_LAYERS = ("solid", "veil", "ghost")
"""The layers that make up the model. The veil is kept solids made translucent, to show values that lie inside them."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A surface in space. `points` are relative to the model's centre; `motion` is each vertex's displacement."""

    surface: Surface
    points: Reals
    motion: Values | None = None
    values: Reals | None = None


@dataclass(frozen=True, eq=False)
class Colouring:
    """`extremes` is None where the field has no value to show."""

    field: Field
    component: str
    scalars: Scalars
    extremes: tuple[Extreme, Extreme] | None
    sub_point: int | None


@dataclass(frozen=True, eq=False)
class Scene:
    """`solid_cells` marks the cells drawn solid. With no colouring, a value is the rank of a cell's group."""

    mesh: Mesh
    size: Reals
    edge_length: float
    solid_cells: Mask
    layers: dict[str, Layer]
    colouring: Colouring | None
    group_ranks: Indices
    scale: float
    centre: Reals
    motion: Values | None

    def node_positions(self) -> Reals:
        """Of every node of the mesh, drawn or not."""
        return (
            self.mesh.coordinates
            - self.centre
            + (0 if self.motion is None else self.motion.real * self.scale)
        )


class SceneBuilder:
    """Remembers the last answer to each costly question, so that a new step redoes no surface, and so on."""

    def __init__(self) -> None:
        self._memory: dict[str, tuple[tuple[object, ...], Any]] = {}

    def _kept(self, name: str, key: tuple[object, ...], make: Callable[[], _T]) -> _T:
        earlier = self._memory[name][0] if name in self._memory else ()
        if len(earlier) != len(key) or not all(map(_same, earlier, key)):
            self._memory[name] = key, make()
        value: _T = self._memory[name][1]
        return value

    def build(
        self,
        mesh: Mesh,
        outcome: Outcome,
        selection: Selection,
        look: Look,
        current: tuple[Result, Field, Step] | None,
    ) -> Scene:
        skin = self._kept("skin", (mesh,), lambda: Skin(mesh))
        centre, size, edge_length = self._kept("box", (mesh,), lambda: _measures(skin))
        ranks = self._kept("ranks", (mesh,), lambda: _group_ranks(mesh))
        solid = _solid_cells(mesh, outcome, selection, look)
        colouring = None
        if look.by_field and current:
            colouring = self._colouring(mesh, outcome, selection, look, current, solid)
        motion, scale = self._motion(mesh, look, current, float(np.linalg.norm(size)))
        surfaces = self._body(skin, solid, colouring, ranks, look.ghost) | _marks(
            mesh, outcome, selection, colouring
        )
        cells, nodes = _lit(mesh, outcome, look)
        if len(cells):
            marked = np.zeros(mesh.cell_count, bool)
            marked[cells] = True
            surfaces["lit"] = self._kept("lit", (mesh, marked), lambda: skin.surface(marked))
        elif len(nodes):
            surfaces["lit"] = node_cloud(nodes)
        layers = {}
        for name, surface in surfaces.items():
            points = self._kept(
                f"{name} points", (surface,), partial(_points, mesh, surface, centre)
            )
            values = _vertex_values(surface, colouring, ranks, outcome) if name == "solid" else None
            layers[name] = Layer(
                surface, points, None if motion is None else motion[surface.nodes], values
            )
        return Scene(
            mesh, size, edge_length, solid, layers, colouring, ranks, scale, centre, motion
        )

    def _body(
        self, skin: Skin, solid: Mask, colouring: Colouring | None, ranks: Indices, ghost: bool
    ) -> dict[str, Surface]:
        mesh, surfaces = skin.mesh, {}
        if not mesh.cell_count:
            return {
                "solid": self._kept(
                    "cloud", (mesh,), lambda: node_cloud(np.arange(mesh.node_count))
                )
            }
        if not solid.all() and (ghost or not solid.any()):
            surfaces["ghost"] = self._kept(
                "ghost", (mesh, solid), lambda: skin.surface(~solid, within=solid)
            )
        # Where a surface cell has nothing to show, the solid under it may have.
        blank = ranks[:-1] < 0 if colouring is None else np.isnan(colouring.scalars.low)
        blank = np.zeros_like(solid) if colouring and colouring.scalars.on_nodes else blank
        faces, volumes = (_of_dimension(mesh, dimension) & solid for dimension in (2, 3))
        opaque, yielding = solid, blank & faces if volumes.any() and (blank & faces).any() else None
        if colouring and volumes.any() and blank[volumes].all() and not blank[faces].all():
            opaque, yielding = solid & ~blank, None
            surfaces["veil"] = self._kept(
                "veil", (mesh, solid, blank), lambda: skin.surface(solid & blank, within=opaque)
            )
        if yielding is None and opaque.all():
            return surfaces | {"solid": skin.whole}
        return surfaces | {
            "solid": self._kept(
                "solid", (mesh, opaque, yielding), lambda: skin.surface(opaque, yielding)
            )
        }

    def _colouring(
        self,
        mesh: Mesh,
        outcome: Outcome,
        selection: Selection,
        look: Look,
        current: tuple[Result, Field, Step],
        solid: Mask,
    ) -> Colouring:
        (result, field, step), origins, sub_point = (
            current,
            None,
            selection.sub_point if isinstance(selection.sub_point, int) else None,
        )
        if look.page == "export" and (plan := outcome.plan):
            # Here the values are those that the writer will get: averaged, cut down, or missing.
            written = (
                each
                for block in plan.blocks
                if block.result.name == result.name
                for each in block.result.fields
            )
            field = next(
                (each for each in written if each.name in (field.name, field.name + "_R")),
                _empty(field),
            )
            origins = plan.meshes[0].nodes if field.location == "nodes" else plan.meshes[0].cells
        component = (
            look.quantity
            if look.quantity in shown_components(field, mesh.dimension < 3)
            else shown_components(field, mesh.dimension < 3)[0]
        )
        key = (mesh, field, step, component, sub_point, origins)
        scalars = self._kept(
            "scalars", key, lambda: read_scalars(mesh, field, step, component, sub_point, origins)
        )
        among, region = (
            (None, outcome.region_nodes) if scalars.on_nodes else (solid, outcome.region_cells)
        )
        if scalars.on_nodes and not solid.all() and solid.any():
            among = self._kept("solid nodes", (mesh, solid), lambda: mesh.nodes_of(solid))
        among = region if among is None else among if region is None else among & region
        return Colouring(field, component, scalars, scalars.extremes(among), sub_point)

    def _motion(
        self, mesh: Mesh, look: Look, current: tuple[Result, Field, Step] | None, diagonal: float
    ) -> tuple[Values | None, float]:
        field = motion_field(current[0].fields) if current and look.deformed else None
        if current is None or field is None:
            return None, 1.0
        result, _, step = current
        motion = self._kept("motion", (mesh, field, step), lambda: read_motion(mesh, field, step))
        if look.scale is not None:
            return motion, look.scale
        peak = float(np.abs(motion).max(initial=0))
        if result.analysis in ("static", "transient") and len(field.steps) > 1:
            # One scale for a whole history, so that playing it shows the motion grow.
            sample = (field.steps[rank * (len(field.steps) - 1) // 4] for rank in range(1, 5))
            peaks = self._kept(
                "peaks",
                (mesh, field),
                lambda: [float(np.abs(read_motion(mesh, field, s)).max()) for s in sample],
            )
            peaks[0] = peak = max(peak, *peaks)
        return motion, float(f"{0.1 * diagonal / peak:.2g}") if peak and diagonal else 1.0


def _same(first: object, second: object) -> bool:
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return first is second or np.array_equal(first, second)
    return type(first) is type(second) and first == second


def _points(mesh: Mesh, surface: Surface, centre: Reals) -> Reals:
    return mesh.coordinates[surface.nodes] - centre


def _empty(field: Field) -> Field:
    return replace(field, steps=())


def _measures(skin: Skin) -> tuple[Reals, Reals, float]:
    """The centre and size of the model's box, and a typical length of edge."""
    points, surface = skin.mesh.coordinates, skin.whole
    low, high = (np.array([extreme(axis) for axis in points.T]) for extreme in (np.min, np.max))
    ends = points[surface.nodes[surface.edges[:: 1 + 2 * (len(surface.edges) // 8000)]]]
    lengths = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
    return (low + high) / 2, high - low, float(np.median(lengths)) if len(lengths) else 0.0


def _group_ranks(mesh: Mesh) -> Indices:
    ranks = np.full(mesh.cell_count + 1, -1, np.int32)
    for rank, members in sorted(
        enumerate(mesh.cell_groups.values()), key=lambda pair: -len(pair[1])
    ):
        ranks[members] = rank
    return ranks


def _solid_cells(mesh: Mesh, outcome: Outcome, selection: Selection, look: Look) -> Mask:
    kept = np.ones(mesh.cell_count, bool) if outcome.kept is None else outcome.kept
    if look.page == "region" and selection.region:
        # A region of nodes alone is dots on a ghost, unless that would hide a cut.
        return kept & (
            bool(selection.restriction) if outcome.region_cells is None else outcome.region_cells
        )
    return kept


def _of_dimension(mesh: Mesh, dimension: int) -> Mask:
    return np.repeat(
        [block.cell_type.dimension == dimension for block in mesh.blocks], np.diff(mesh.offsets)
    )


def _marks(
    mesh: Mesh, outcome: Outcome, selection: Selection, colouring: Colouring | None
) -> dict[str, Surface]:
    """Dots on the nodes that the region names, and on the extremes."""
    marks, region, nodes = {}, selection.region, outcome.region_nodes
    if region and (region.nodes or region.node_groups) and nodes is not None:
        of_cells = False if outcome.region_cells is None else mesh.nodes_of(outcome.region_cells)
        marks["dots"] = node_cloud(np.flatnonzero(nodes > of_cells))
    if colouring and colouring.extremes:
        marks["extremes"] = node_cloud(
            np.array([_node_of(mesh, colouring, each) for each in colouring.extremes])
        )
    return marks


def _lit(mesh: Mesh, outcome: Outcome, look: Look) -> tuple[Indices, Indices]:
    if isinstance(look.lit, Notice):
        return look.lit.cells, look.lit.nodes
    if look.lit:
        kind, name = "node" if look.lit.of_nodes else "cell", look.lit.name
        members = (mesh.cell_groups if kind == "cell" else mesh.node_groups).get(name, no_indices())
        return (members, no_indices()) if kind == "cell" else (no_indices(), members)
    notices = outcome.plan.notices if outcome.plan and look.page == "format" else ()
    unheld = [
        notice.cells for notice in notices if notice.kind in ("dropped-cells", "degraded-cells")
    ]
    return np.concatenate([no_indices(), *unheld]), no_indices()


def _node_of(mesh: Mesh, colouring: Colouring, extreme: Extreme) -> int:
    if colouring.scalars.on_nodes:
        return extreme.entity
    cell = np.array([extreme.entity])
    nodes, starts = (
        mesh.connectivity_of(mesh.blocks[mesh.block_of(cell)[0]].cell_type, cell)[0],
        colouring.scalars.starts,
    )
    if starts is None:
        return int(nodes[0])
    return int(
        nodes[
            np.argmax(
                colouring.scalars.drawn[starts[cell[0]] : starts[cell[0] + 1]] == extreme.value
            )
        ]
    )


def _vertex_values(
    surface: Surface, colouring: Colouring | None, ranks: Indices, outcome: Outcome
) -> Reals:
    if colouring is None:
        return np.where(ranks[surface.cells] < 0, np.nan, ranks[surface.cells])
    values, nodal = colouring.scalars.at(surface), colouring.scalars.on_nodes
    region = outcome.region_nodes if nodal else outcome.region_cells
    return (
        values
        if region is None or not len(region)
        else np.where(region[surface.nodes if nodal else surface.cells], values, np.nan)
    )
