"""Build the scene from a choice and the view settings. This runs on a worker thread."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from resuport import Mesh, Notice, ResuportError, Step
from resuport.frontend import Indices, Mask, Reals, Values, no_indices, say
from resuport.frontend.drawing import (
    Cache,
    ViewField,
    cells_at,
    motion_field,
    read_motion,
    read_vectors,
)
from resuport_gui.preview.geometry.flat_cut import FlatCut, flat_cut
from resuport_gui.preview.geometry.folds import Folds
from resuport_gui.preview.geometry.mesh_surfaces import MeshSurfaces
from resuport_gui.preview.geometry.surface import Surface, node_cloud
from resuport_gui.preview.geometry.visibility import BoundingBox, CellVisibility
from resuport_gui.preview.scene.arrows import arrows_on
from resuport_gui.preview.scene.colouring import (
    ColouringBuilder,
    Series,
    extreme_spots,
    vertex_values,
)
from resuport_gui.preview.scene.contents import (
    BODY_LAYERS,
    Arrows,
    Colouring,
    DrawnDeformation,
    Layer,
    Scene,
)
from resuport_gui.preview.scene.request import FieldAtStep, SceneRequest
from resuport_gui.state.view_settings import Group, Section

_Array = TypeVar("_Array", bound=Values)

_GREATEST_MOTION = 0.1
"""The largest displacement on the automatic scale, as a share of the model's diagonal."""
_SAMPLED_STEPS = 4
_SAMPLED_EDGES = 4000


@dataclass(frozen=True)
class Built:
    """A scene, and the series of its values over all steps if it has values."""

    scene: Scene
    series: Series | None


@dataclass(frozen=True)
class _Highlight:
    """The highlighted cells or, if there is none, the highlighted nodes."""

    cells: Indices
    nodes: Indices


@dataclass(frozen=True)
class _Part:
    """Some of the model's cells, and their surface."""

    cells: Mask
    surface: Surface


class SceneBuilder:
    """Builds the scenes of one mesh. It caches the surfaces and values between scenes."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._cache = Cache()
        self._surfaces = MeshSurfaces(mesh)
        self._model_box = replace(
            BoundingBox.of(mesh), edge_length=_edge_length(mesh, self._surfaces.whole)
        )
        self._group_ranks = _group_ranks(mesh)
        self._cell_visibility = CellVisibility(mesh, self._model_box)
        self._colouring_builder = ColouringBuilder(mesh)

    @property
    def model_box(self) -> BoundingBox:
        """The box around the mesh. The points of the layers are relative to its centre."""
        return self._model_box

    def whole_layer(self) -> Layer:
        """The undeformed surface of all the cells."""
        make = partial(self._undeformed_layer, "ghost", self._surfaces.whole, None)
        return self._cache.get("whole layer", [], make)

    def build(self, request: SceneRequest) -> Built:
        """Build a scene. If the field cannot be shown, the model is grey and a remark says why."""
        field_step = request.field_step
        if not request.view_settings.by_field:
            return Built(self._scene(request, None), None)
        if field_step is None:
            return Built(self._scene(request, None, _why_no_field(request)), None)
        try:
            colouring = self._colouring_builder.colouring(
                request, field_step, self._solid_cells(request)
            )
        except ResuportError as error:
            return Built(self._scene(request, None, error.wording), None)
        if colouring is None:
            remark = say(
                "{field} has no value at this step, or on this sub-point.",
                field=field_step.field.name,
            )
            return Built(self._scene(request, None, remark), None)
        series = self._colouring_builder.series(request, field_step, colouring)
        return Built(self._scene(request, colouring), series)

    def _scene(self, request: SceneRequest, colouring: Colouring | None, remark: str = "") -> Scene:
        settings = request.view_settings
        solid = self._solid_cells(request)
        visible_cells = self._cell_visibility.cells(settings.visibility, settings.drawn_section)
        motion = None
        # Paths, totals and other meshes lie on the undeformed model.
        if not request.selection.is_sampled and settings.sampling is None:
            motion = self._motion_field(request.field_step, colouring)
        deformation = self._written_deformation(request)
        if deformation is not None:
            motion = None
        if motion is not None and request.field_step is not None and settings.deformed:
            deformation = self._deformation(motion, request.field_step, settings.scale)

        layers = {}
        for name, part in self._body(solid, visible_cells, colouring, settings.ghost).items():
            cut = self._cut(name, part, settings.drawn_section)
            layers[name] = self._layer(name, part.surface, cut, deformation)
            if name == "solid":
                values_on = partial(self._values, colouring=colouring, remark=remark)
                layers[name] = replace(
                    layers[name], values=_at_vertices(part.surface, cut, values_on)
                )
        for name, surface in self._marks(request).items():
            layers[name] = self._layer(name, surface, None, deformation)
        arrows = None
        if settings.arrows and colouring is not None and colouring.shown.vector:
            arrows = self._arrows(layers["solid"], colouring)
        return Scene(
            view_settings=settings,
            surfaces=self._surfaces,
            model_box=self._model_box,
            solid_cells=solid,
            visible_cells=visible_cells,
            layers=layers,
            group_ranks=self._group_ranks,
            field_step=request.field_step,
            colouring=colouring,
            remark=remark,
            spots=extreme_spots(self.mesh, colouring),
            deformation=deformation,
            can_deform=motion is not None,
            arrows=arrows,
            frame=next((each.frame for each in request.outcome.resolved), None),
        )

    def _solid_cells(self, request: SceneRequest) -> Mask:
        outcome = request.outcome
        kept = outcome.kept
        if kept is None:
            kept = np.ones(self.mesh.cell_count, bool)
        if request.view_settings.page != "region" or not request.selection.region:
            return kept
        if outcome.region_cells is not None:
            return kept & outcome.region_cells
        # A region of nodes only is drawn as dots on the ghost. If there is a cut, the cut stays
        # solid.
        if request.selection.restriction:
            return kept
        return np.zeros_like(kept)

    def _body(
        self, solid: Mask, visible_cells: Mask, colouring: Colouring | None, with_ghost: bool
    ) -> dict[str, _Part]:
        if not self.mesh.cell_count:
            cloud = partial(node_cloud, np.arange(self.mesh.node_count))
            return {"solid": _Part(solid, self._cache.get("cloud", [], cloud))}
        parts = {}
        left_out = visible_cells & ~solid
        opaque = visible_cells & solid
        if left_out.any() and (with_ghost or not opaque.any()):
            parts["ghost"] = _Part(left_out, self._surface("ghost", left_out, neighbours=opaque))

        # If only the solids or only the surface cells have values, the others must not hide them.
        blank = self._blank_cells(colouring)
        faces = opaque & self.mesh.cells_of_dimension(2)
        volumes = opaque & self.mesh.cells_of_dimension(3)
        behind_solids = None
        if colouring and volumes.any() and blank[volumes].all() and not blank[opaque].all():
            translucent = opaque & blank
            parts["translucent"] = _Part(
                translucent, self._surface("translucent", translucent, neighbours=opaque & ~blank)
            )
            opaque = opaque & ~blank
        elif volumes.any() and blank[faces].any():
            behind_solids = blank & faces
        parts["solid"] = _Part(opaque, self._surface("solid", opaque, behind_solids))
        return parts

    def _cut(self, name: str, part: _Part, section: Section | None) -> FlatCut | None:
        """The flat cut through a part; None unless a flat section crosses the part."""
        if section is None or not section.flat:
            return None
        crossed = part.cells & self._cell_visibility.crossed(section)
        if not crossed.any():
            return None

        def make() -> FlatCut:
            features = self._undeformed_layer(name, part.surface, None).features
            heights = self._cell_visibility.node_heights(section)
            return flat_cut(part.surface, features, self._surfaces.all_faces(crossed), heights)

        return self._cache.get(f"{name} cut", [part.surface, section], make)

    def _blank_cells(self, colouring: Colouring | None) -> Mask:
        if colouring is None:
            return self._group_ranks[:-1] < 0
        is_blank = np.isnan(colouring.scalars.low)
        if not colouring.scalars.on_nodes:
            return is_blank
        if not is_blank.any():
            return np.zeros(self.mesh.cell_count, bool)
        return ~self._cache.get("valued", [is_blank], partial(cells_at, self.mesh, ~is_blank))

    def _surface(
        self,
        name: str,
        cells: Mask,
        behind_solids: Mask | None = None,
        neighbours: Mask | None = None,
    ) -> Surface:
        if behind_solids is None and cells.all():
            return self._surfaces.whole
        make = partial(self._surfaces.surface, cells, behind_solids, neighbours)
        return self._cache.get(name, [cells, behind_solids, neighbours], make)

    def _marks(self, request: SceneRequest) -> dict[str, Surface]:
        """The surfaces of the region's nodes (`dots`) and of the highlighted cells or nodes."""
        marks = {}
        region = request.selection.region
        nodes = request.outcome.region_nodes
        if region and (region.nodes or region.node_groups) and nodes is not None:
            if request.outcome.region_cells is not None:
                nodes = nodes & ~self.mesh.nodes_of(request.outcome.region_cells)
            marks["dots"] = node_cloud(np.flatnonzero(nodes))
        lit = self._highlight(request)
        if len(lit.cells):
            cells = np.zeros(self.mesh.cell_count, bool)
            cells[lit.cells] = True
            marks["highlight"] = self._surface("highlight", cells)
        elif len(lit.nodes):
            marks["highlight"] = node_cloud(lit.nodes)
        return marks

    def _highlight(self, request: SceneRequest) -> _Highlight:
        lit = request.view_settings.highlighted
        if isinstance(lit, Notice):
            return _Highlight(lit.cells, lit.nodes)
        if isinstance(lit, Group) and lit.of_nodes:
            return _Highlight(no_indices(), self.mesh.node_groups.get(lit.name, no_indices()))
        if isinstance(lit, Group):
            return _Highlight(self.mesh.cell_groups.get(lit.name, no_indices()), no_indices())
        changed = [no_indices()]
        plan = request.outcome.plan
        if plan is not None and request.view_settings.page == "format" and len(plan.meshes) == 1:
            kinds = ("dropped-cells", "degraded-cells")
            changed += [notice.cells for notice in plan.notices if notice.kind in kinds]
        return _Highlight(np.concatenate(changed), no_indices())

    def _layer(
        self, name: str, surface: Surface, cut: FlatCut | None, deformation: DrawnDeformation | None
    ) -> Layer:
        make = partial(self._undeformed_layer, name, surface, cut)
        layer = self._cache.get(f"{name} layer", [surface, cut], make)
        if deformation is None:
            return layer
        motion = _at_vertices(surface, cut, lambda each: deformation.motion[each.nodes])
        return replace(layer, motion=motion)

    def _undeformed_layer(self, name: str, surface: Surface, cut: FlatCut | None) -> Layer:
        points = _at_vertices(surface, cut, lambda each: self.mesh.coordinates[each.nodes])
        points -= self._model_box.centre
        if cut is not None:
            return Layer(cut.surface, points, cut.features)
        if name not in BODY_LAYERS:
            return Layer(surface, points)
        return Layer(surface, points, Folds(surface, points).feature_edges())

    def _values(self, surface: Surface, colouring: Colouring | None, remark: str) -> Reals:
        if colouring is not None:
            return vertex_values(colouring, surface)
        if remark:
            return np.full(len(surface.cells), np.nan)
        ranks = self._group_ranks[surface.cells]
        return np.where(ranks < 0, np.nan, ranks)

    def _arrows(self, layer: Layer, colouring: Colouring) -> Arrows | None:
        read = partial(read_vectors, colouring.shown, colouring.step)
        vectors = self._cache.get("vectors", [colouring.shown, colouring.step], read)
        return arrows_on(layer, colouring, vectors, self._model_box)

    def _motion_field(
        self, field_step: FieldAtStep | None, colouring: Colouring | None
    ) -> ViewField | None:
        """The displacement that deforms the model. An envelope has none, because it mixes steps."""
        if field_step is None or (colouring and colouring.shown.origin.envelope):
            return None
        return motion_field(field_step.result.fields, self.mesh)

    def _written_deformation(self, request: SceneRequest) -> DrawnDeformation | None:
        """The shape of the mesh in the file, on the pages that choose it and that write it."""
        plan = request.outcome.plan
        if plan is None or request.view_settings.page not in ("region", "export"):
            return None
        own = [block.mesh_plan for block in plan.blocks if block.rank in request.outcome.ranks]
        meshes = [each for each in own or plan.meshes if each.source is self.mesh]
        if not meshes or meshes[0].deformed is None:
            return None
        moved = meshes[0].deformed
        motion = self._cache.get("written motion", [moved], lambda: moved - self.mesh.coordinates)
        return DrawnDeformation(motion, 1.0, is_written=True)

    def _deformation(
        self, shown: ViewField, field_step: FieldAtStep, scale: float | None
    ) -> DrawnDeformation:
        read = partial(read_motion, shown, field_step.step)
        motion = self._cache.get("motion", [shown.field, field_step.step], read)
        if scale is not None:
            return DrawnDeformation(motion, scale)
        peak = float(np.abs(motion).max(initial=0))
        if field_step.result.analysis in ("static", "transient") and len(shown.field.steps) > 1:
            # Use one scale for all the steps, so that playing them shows the displacement grow.
            peaks = self._cache.get("peaks", [shown.field], partial(_sampled_peaks, shown))
            peak = max(peak, *peaks)
            peaks[0] = peak
        if not peak or not self._model_box.diagonal:
            return DrawnDeformation(motion, 1.0)
        return DrawnDeformation(
            motion, float(f"{_GREATEST_MOTION * self._model_box.diagonal / peak:.2g}")
        )


def _at_vertices(
    surface: Surface, cut: FlatCut | None, read: Callable[[Surface], _Array]
) -> _Array:
    """Read a value for each vertex of a surface. With a cut, interpolate on the plane."""
    if cut is None:
        return read(surface)
    return cut.interpolation.of(read(cut.surface), read(cut.far))


def _why_no_field(request: SceneRequest) -> str:
    """The remark for a scene with no field. Only the Export page has one."""
    if request.view_settings.page == "export" and request.view_settings.result:
        return say("No field is written.")
    return ""


def _sampled_peaks(shown: ViewField) -> list[float]:
    steps = shown.field.steps
    sample: set[Step] = set()
    for rank in range(1, _SAMPLED_STEPS + 1):
        sample.add(steps[rank * (len(steps) - 1) // _SAMPLED_STEPS])
    return [float(np.abs(read_vectors(shown, step)).max(initial=0)) for step in sample]


def _edge_length(mesh: Mesh, surface: Surface) -> float:
    """The median length of a sample of edges.

    The stride is odd, to sample all sides of the faces.
    """
    stride = 1 + 2 * (len(surface.edges) // (2 * _SAMPLED_EDGES))
    ends = mesh.coordinates[surface.nodes[surface.edges[::stride]]]
    if not len(ends):
        return 0.0
    return float(np.median(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)))


def _group_ranks(mesh: Mesh) -> Indices:
    """The rank of each cell's smallest group, or -1. An extra -1 at the end is for unused nodes."""
    ranks = np.full(mesh.cell_count + 1, -1, np.int32)
    groups = list(mesh.cell_groups.values())
    for rank in sorted(range(len(groups)), key=lambda rank: -len(groups[rank])):
        ranks[groups[rank]] = rank
    return ranks
