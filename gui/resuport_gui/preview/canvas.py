"""The one pyvista view. Its actors are made once; a new scene swaps their arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QWidget
from pyvistaqt import QtInteractor
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkLookupTable, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper

from resuport.frontend import Indices, Reals
from resuport_gui.preview import colours
from resuport_gui.preview.scene import BODY_LAYERS, Layer, Scene
from resuport_gui.preview.skin import Surface

_IN_FRONT = -60000.0
"""A depth offset that puts an actor in front of all others."""

# By layer, each actor: the vertices that it joins, then its opacity, size in pixels and depth offset.
_ACTORS: dict[str, dict[str, tuple[str, float, float, float]]] = {
    "solid": {
        "faces": ("triangles", 1, 1, 0),
        "edges": ("edges", 0.6, 1, 0),
        "lines": ("lines", 1, 4, -30),
        "dots": ("dots", 1, 10, -60),
        "buried lines": ("lines", 0.3, 2, _IN_FRONT),
        "buried dots": ("dots", 0.4, 6, _IN_FRONT),
    },
    "ghost": {
        "faces": ("triangles", 0.1, 1, 0),
        "edges": ("edges", 0.12, 1, 0),
        "lines": ("lines", 0.3, 2, 0),
        "dots": ("dots", 0.3, 6, 0),
    },
    "veil": {
        "faces": ("triangles", 0.22, 1, 0),
        "edges": ("edges", 0.2, 1, 0),
        "lines": ("lines", 0.5, 2, 0),
    },
    "dots": {"dots": ("dots", 1, 8, _IN_FRONT)},
    "lit": {
        "faces": ("triangles", 0.45, 1, _IN_FRONT),
        "lines": ("lines", 1, 5, _IN_FRONT),
        "dots": ("dots", 1, 9, _IN_FRONT),
    },
    "extremes": {"rings": ("dots", 1, 15, _IN_FRONT), "dots": ("dots", 1, 10, _IN_FRONT - 500)},
}


def _cells(vertices: Indices) -> vtkCellArray:
    cells, flat = vtkCellArray(), vertices.astype(np.int64).ravel()
    ids = numpy_to_vtkIdTypeArray(flat, deep=True)  # type: ignore[no-untyped-call]
    cells.SetData(1 if vertices.ndim == 1 else vertices.shape[1], ids)
    return cells


def _array(values: Any) -> Any:
    return numpy_to_vtk(np.ascontiguousarray(values, np.float32), deep=True)  # type: ignore[no-untyped-call]


def _table(palette: list[colours.Colour]) -> vtkLookupTable:
    table = vtkLookupTable()
    table.SetNumberOfTableValues(len(palette))
    for rank, colour in enumerate(palette):
        table.SetTableValue(rank, *colour, 1)
    table.SetNanColor(*colours.NEUTRAL, 1)
    return table


class _Drawn:
    """The actors of one layer, which share their points."""

    def __init__(
        self, renderer: Any, kinds: dict[str, tuple[str, float, float, float]], pixel_ratio: float
    ) -> None:
        self.layer: Layer | None = None
        self.actors: dict[str, Any] = {}
        self._kinds, self._points = kinds, vtkPoints()
        for name, (source, opacity, size, offset) in kinds.items():
            data, mapper, actor = vtkPolyData(), vtkPolyDataMapper(), vtkActor()
            data.SetPoints(self._points)
            mapper.SetInputData(data)
            mapper.SetResolveCoincidentTopologyToPolygonOffset()
            mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(0 if offset else 1, offset)
            mapper.SetRelativeCoincidentTopologyLineOffsetParameters(0, offset)
            mapper.SetRelativeCoincidentTopologyPointOffsetParameter(offset)
            actor.SetMapper(mapper)
            look = actor.GetProperty()
            look.SetOpacity(opacity)
            look.SetLineWidth(size * pixel_ratio)
            look.SetPointSize(size * pixel_ratio)
            look.SetRenderPointsAsSpheres(source == "dots")
            look.SetLighting(source in ("triangles", "dots"))
            look.SetAmbient(0.56 if look.GetLighting() else 0)
            look.SetDiffuse(0.55 if look.GetLighting() else 1)
            renderer.AddActor(actor)
            self.actors[name] = actor

    def show(self, layer: Layer | None) -> None:
        earlier, self.layer = self.layer, layer
        for name, actor in self.actors.items():
            source = self._kinds[name][0]
            actor.SetVisibility(layer is not None and len(getattr(layer.surface, source)) > 0)
            if layer and (earlier is None or earlier.surface is not layer.surface):
                self._connect(actor.GetMapper().GetInput(), layer.surface, source)

    @staticmethod
    def _connect(data: Any, surface: Surface, source: str) -> None:
        {"triangles": data.SetPolys, "dots": data.SetVerts}.get(source, data.SetLines)(
            _cells(getattr(surface, source))
        )
        data.GetPointData().SetScalars(None)

    def place(self, points: Reals) -> None:
        self._points.SetData(_array(points))

    def paint(
        self,
        values: Reals,
        table: vtkLookupTable,
        span: tuple[float, float],
        *,
        smooth: bool,
        skip: str,
    ) -> None:
        array = _array(values)
        for name, actor in self.actors.items():
            mapper = actor.GetMapper()
            if name != skip:
                mapper.GetInput().GetPointData().SetScalars(array)
                mapper.SetLookupTable(table)
                mapper.SetScalarRange(*span)
                mapper.SetInterpolateScalarsBeforeMapping(smooth)


class Canvas:
    def __init__(self, parent: QWidget) -> None:
        self._plotter: Any = QtInteractor(
            parent, auto_update=False, multi_samples=0, lighting="none"
        )
        self.widget: QWidget = self._plotter
        # pyvista would open a dropped file by itself.
        self.widget.setAcceptDrops(False)
        self.scene: Scene | None = None
        self.edges = True
        self.swing: complex = 1
        """What the displacement is multiplied by, besides the scene's scale."""
        self._renderer = self._plotter.renderer
        self._camera = self._renderer.GetActiveCamera()
        self._camera.ParallelProjectionOn()
        self._renderer.AutomaticLightCreationOn()
        self._drawn = {
            name: _Drawn(self._renderer, kinds, parent.devicePixelRatioF())
            for name, kinds in _ACTORS.items()
        }
        self._bands = _table(list(colours.BANDS))
        self._axes = self._plotter.add_axes(viewport=(0, 0, 0.16, 0.16))
        self._tint("veil", colours.NEUTRAL)
        self._tint("lit", colours.LIT)
        self._tint("dots", colours.DOTS)
        self._drawn["solid"].actors["edges"].GetProperty().SetColor(0.08, 0.09, 0.12)
        self._observer = self._renderer.AddObserver("StartEvent", lambda *_: self._fade_edges())

    def _tint(self, layer: str, colour: colours.Colour) -> None:
        for actor in self._drawn[layer].actors.values():
            actor.GetProperty().SetColor(*colour)

    def set_palette(self, background: QColor, text: QColor) -> None:
        ink = (text.redF(), text.greenF(), text.blueF())
        self._renderer.SetBackground(background.redF(), background.greenF(), background.blueF())
        self._tint("ghost", (0.5, 0.55, 0.62) if text.lightnessF() < 0.5 else (0.75, 0.8, 0.87))
        self._tint("extremes", ink)
        for axis in "XYZ":
            getattr(self._axes, f"Get{axis}AxisCaptionActor2D")().GetCaptionTextProperty().SetColor(
                *ink
            )
        self.widget.update()

    def show(self, scene: Scene | None) -> None:
        earlier, self.scene = self.scene, scene
        for name, drawn in self._drawn.items():
            before, layer = drawn.layer, scene.layers.get(name) if scene else None
            drawn.show(layer)
            still = (
                before
                and layer
                and before.points is layer.points
                and before.motion is None
                and layer.motion is None
            )
            if layer and not still:
                drawn.place(self.positions(layer))
        if scene:
            self._paint(scene)
            if earlier is None or earlier.mesh is not scene.mesh:
                self.look_from(None)
        self._renderer.ResetCameraClippingRange()
        self.widget.update()

    def _paint(self, scene: Scene) -> None:
        values, solid = scene.layers["solid"].values, self._drawn["solid"]
        if values is None:
            return
        if scene.colouring is None:
            count = max(1, len(scene.mesh.cell_groups))
            table = _table([colours.group_colour(rank) for rank in range(count)])
            solid.paint(values, table, (-0.5, count - 0.5), smooth=False, skip="edges")
            return
        extremes = scene.colouring.extremes
        low, high = (
            colours.bar_range(*(each.value for each in extremes)) if extremes else (0.0, 1.0)
        )
        with np.errstate(all="ignore"):
            solid.paint(
                np.clip((values - low) / (high - low), 0, 1),
                self._bands,
                (0, 1),
                smooth=True,
                skip="edges",
            )
        if extremes:
            self._drawn["extremes"].paint(
                np.array([0.0, 1.0]), self._bands, (0, 1), smooth=False, skip="rings"
            )

    def positions(self, layer: Layer) -> Reals:
        if layer.motion is None or self.scene is None:
            return layer.points
        moved: Reals = layer.points + (layer.motion * self.swing).real * self.scene.scale
        return moved

    def move(self, swing: complex) -> None:
        self.swing = swing
        for drawn in self._drawn.values():
            if drawn.layer and drawn.layer.motion is not None:
                drawn.place(self.positions(drawn.layer))
        self._renderer.ResetCameraClippingRange()
        self.widget.update()

    def _fade_edges(self) -> None:
        """Edges a few pixels apart would only blacken the model."""
        pixels = (self.scene.edge_length if self.scene else 0) * self._pixels_per_unit
        strength = float(np.clip((pixels - 2.5) / 10, 0, 1)) * self.edges
        for name in BODY_LAYERS:
            actor, layer = self._drawn[name].actors["edges"], self._drawn[name].layer
            actor.GetProperty().SetOpacity(strength * _ACTORS[name]["edges"][1])
            actor.SetVisibility(
                strength > 0.05 and layer is not None and len(layer.surface.edges) > 0
            )

    @property
    def _pixels_per_unit(self) -> float:
        return float(self.widget.height() / (2 * self._camera.GetParallelScale()))

    def screen_matrix(self) -> Reals:
        """(4, 3): takes a point with a 1 after it to x and y in the widget, and depth in the same unit."""
        stored = self._camera.GetViewTransformMatrix()
        view = np.array(
            [[stored.GetElement(row, column) for row in range(3)] for column in range(4)]
        )
        matrix: Reals = view * self._pixels_per_unit * np.array([1, -1, -1])
        matrix[3, :2] += (self.widget.width() / 2, self.widget.height() / 2)
        return matrix

    def look_from(self, direction: tuple[float, float, float] | None) -> None:
        """None is the usual view: face on for a flat model, else from a corner."""
        if direction is None and self.scene:
            flat = self.scene.size <= 1e-9 * self.scene.size.max()
            direction = next(
                (
                    axis
                    for axis, thin in zip(
                        ((0, 0, 1), (0, -1, 0), (1, 0, 0)), flat[::-1], strict=True
                    )
                    if thin
                ),
                None,
            )
        direction = direction or (1, -1.3, 0.85)
        self._camera.SetFocalPoint(0, 0, 0)
        self._camera.SetPosition(*direction)
        self._camera.SetViewUp(*((0, 0, 1) if any(direction[:2]) else (0, 1, 0)))
        self.fit()

    def fit(self) -> None:
        layers = [
            layer
            for name, layer in (self.scene.layers if self.scene else {}).items()
            if name in BODY_LAYERS
        ]
        points = np.concatenate([np.empty((0, 3)), *map(self.positions, layers)])
        if len(points):
            self._renderer.ResetCamera(
                *np.column_stack([points.min(axis=0), points.max(axis=0)]).ravel()
            )
            matrix = self.screen_matrix()
            screen = (points @ matrix[:3] + matrix[3]).T
            low, high, size = (
                screen.min(axis=1),
                screen.max(axis=1),
                np.array([self.widget.width(), self.widget.height()]),
            )
            shift = np.append((low + high)[:2] / 2 - size / 2, 0) @ np.linalg.inv(matrix[:3])
            self._camera.SetFocalPoint(*(self._camera.GetFocalPoint() + shift))
            self._camera.SetPosition(*(self._camera.GetPosition() + shift))
            self.zoom(0.84 / (float(((high - low)[:2] / np.maximum(size, 1)).max()) or 1))
        self.widget.update()

    def zoom(self, factor: float) -> None:
        self._camera.SetParallelScale(self._camera.GetParallelScale() / factor)
        self._renderer.ResetCameraClippingRange()
        self.widget.update()

    def turn(self, right: float, down: float) -> None:
        """In degrees."""
        self._camera.Azimuth(-right)
        self._camera.Elevation(down)
        self._camera.OrthogonalizeViewUp()
        self.zoom(1)

    def picture(self) -> QImage:
        image: QImage = self._plotter.grabFramebuffer()
        return image

    def close(self) -> None:
        self._renderer.RemoveObserver(self._observer)
        self._plotter.close()
