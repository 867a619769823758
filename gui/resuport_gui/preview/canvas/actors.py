"""The VTK actors of the view. They are made once, and each new scene replaces their arrays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkLookupTable, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkFiltersSources import vtkArrowSource
from vtkmodules.vtkRenderingCore import vtkActor, vtkGlyph3DMapper, vtkPolyDataMapper

from resuport.frontend import Indices, Reals
from resuport_gui.preview.scene import colours
from resuport_gui.preview.scene.contents import Layer

_IN_FRONT = -60000.0
"""A depth offset that puts an actor in front of all others."""
_JUST_BEHIND = 200.0
"""A depth offset that puts a face behind another in the same place."""


@dataclass(frozen=True)
class Style:
    """How an actor draws: which cells, their opacity, their size in pixels and depth offset."""

    joins: Literal["triangles", "edges", "features", "lines", "dots"]
    opacity: float = 1.0
    size: float = 1.0
    offset: float = 0.0


STYLES = {
    "solid": {
        "faces": Style("triangles"),
        "edges": Style("edges", opacity=0.45),
        "features": Style("features", size=1.4),
        "lines": Style("lines", size=4, offset=-30),
        "dots": Style("dots", size=10, offset=-60),
    },
    "ghost": {
        "faces": Style("triangles", opacity=0.1),
        "edges": Style("edges", opacity=0.12),
        "features": Style("features", opacity=0.45),
        "lines": Style("lines", opacity=0.3, size=2),
        "dots": Style("dots", opacity=0.3, size=6),
    },
    "source": {
        "faces": Style("triangles", opacity=0.1, offset=_JUST_BEHIND),
        "features": Style("features", opacity=0.45),
        "lines": Style("lines", opacity=0.3, size=2),
    },
    "translucent": {
        "faces": Style("triangles", opacity=0.22),
        "edges": Style("edges", opacity=0.2),
        "features": Style("features", opacity=0.6),
        "lines": Style("lines", opacity=0.5, size=2),
        "dots": Style("dots", opacity=0.5, size=6),
    },
    "dots": {"dots": Style("dots", size=8, offset=_IN_FRONT)},
    "highlight": {
        "faces": Style("triangles", opacity=0.45, offset=_IN_FRONT),
        "lines": Style("lines", size=5, offset=_IN_FRONT),
        "dots": Style("dots", size=9, offset=_IN_FRONT),
    },
}
"""The styles, by the name of the layer and then by the name of the actor."""

OUTLINES = ("edges", "features")
"""The actors that are never coloured by values."""


class LayerActors:
    """The actors of one layer, which share their points."""

    def __init__(self, renderer: Any, styles: Mapping[str, Style], pixel_ratio: float) -> None:
        self.layer: Layer | None = None
        self._styles = styles
        self._points = vtkPoints()
        self._actors = {}
        for name, style in styles.items():
            self._actors[name] = _actor(style, self._points, pixel_ratio)
            renderer.AddActor(self._actors[name])

    def show(self, layer: Layer | None) -> None:
        """Set the layer to draw; None draws nothing. Call `place` next to set its points."""
        earlier = self.layer
        self.layer = layer
        for name in self._actors:
            self.set_strength(name, 1)
            if layer is not None and (earlier is None or earlier.surface is not layer.surface):
                self._connect(name, layer)

    def _connect(self, name: str, layer: Layer) -> None:
        style = self._styles[name]
        data = self._actors[name].GetMapper().GetInput()
        cells = _cells(_vertices(layer, style))
        if style.joins == "triangles":
            data.SetPolys(cells)
        elif style.joins == "dots":
            data.SetVerts(cells)
        else:
            data.SetLines(cells)
        data.GetPointData().SetScalars(None)

    def set_strength(self, name: str, strength: float) -> None:
        """Multiply the usual opacity of one actor by `strength`."""
        style = self._styles[name]
        has_cells = self.layer is not None and len(_vertices(self.layer, style)) > 0
        self._actors[name].SetVisibility(has_cells and strength > 0.05)
        self._actors[name].GetProperty().SetOpacity(strength * style.opacity)

    def place(self, points: Reals) -> None:
        """Move the vertices."""
        self._points.SetData(_array(points))

    def tint(self, colour: colours.Colour) -> None:
        """Set the colour that the actors use where they have no values."""
        for actor in self._actors.values():
            actor.GetProperty().SetColor(*colour)

    def paint(self, places: Reals, table: list[colours.Colour], *, smooth: bool) -> None:
        """Colour the vertices. A vertex with a place between k and k + 1 gets `table[k]`."""
        array = _array(places)
        lookup = _lookup_table(table)
        for name, actor in self._actors.items():
            if name not in OUTLINES:
                mapper = actor.GetMapper()
                mapper.GetInput().GetPointData().SetScalars(array)
                mapper.SetLookupTable(lookup)
                mapper.SetScalarRange(0, len(table))
                mapper.SetInterpolateScalarsBeforeMapping(smooth)


class ArrowActor:
    """The arrows of a vector field."""

    def __init__(self, renderer: Any) -> None:
        self._data = vtkPolyData()
        self._arrow = vtkArrowSource()
        self._arrow.SetTipLength(0.3)
        self._arrow.SetTipRadius(0.085)
        self._arrow.SetShaftRadius(0.024)
        mapper = vtkGlyph3DMapper()
        mapper.SetInputData(self._data)
        mapper.SetSourceConnection(self._arrow.GetOutputPort())
        mapper.SetOrientationArray("vectors")
        mapper.SetScaleArray("vectors")
        mapper.SetScaleModeToScaleByMagnitude()
        mapper.ScalarVisibilityOff()
        self._actor = vtkActor()
        self._actor.SetMapper(mapper)
        self._actor.GetProperty().SetAmbient(0.45)
        self._actor.GetProperty().SetDiffuse(0.6)
        self._actor.GetProperty().SetColor(*colours.ARROWS)
        renderer.AddActor(self._actor)
        self.hide()

    def show(self, tails: Reals, vectors: Reals) -> None:
        """Draw an arrow from each tail."""
        points = vtkPoints()
        points.SetData(_array(tails))
        array = _array(vectors)
        array.SetName("vectors")
        self._data.SetPoints(points)
        self._data.GetPointData().AddArray(array)
        self._actor.VisibilityOn()

    def hide(self) -> None:
        """Hide the arrows."""
        self._actor.VisibilityOff()


def _vertices(layer: Layer, style: Style) -> Indices:
    surface = layer.surface
    return {
        "triangles": surface.triangles,
        "edges": surface.edges,
        "features": layer.features.reshape(-1, 2),
        "lines": surface.lines,
        "dots": surface.dots.reshape(-1, 1),
    }[style.joins]


def _actor(style: Style, points: vtkPoints, pixel_ratio: float) -> Any:
    data = vtkPolyData()
    data.SetPoints(points)
    mapper = vtkPolyDataMapper()
    mapper.SetInputData(data)
    mapper.SetResolveCoincidentTopologyToPolygonOffset()
    # Push faces slightly back, in proportion to their slope, so that they do not hide their edges.
    mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(not style.offset, style.offset)
    mapper.SetRelativeCoincidentTopologyLineOffsetParameters(0, style.offset)
    mapper.SetRelativeCoincidentTopologyPointOffsetParameter(style.offset)
    actor = vtkActor()
    actor.SetMapper(mapper)
    actor.VisibilityOff()
    material = actor.GetProperty()
    material.SetLineWidth(style.size * pixel_ratio)
    material.SetPointSize(style.size * pixel_ratio)
    material.SetRenderPointsAsSpheres(style.joins == "dots")
    material.SetLighting(style.joins in ("triangles", "dots"))
    if material.GetLighting():
        material.SetAmbient(0.56)
        material.SetDiffuse(0.55)
    return actor


def _cells(vertices: Indices) -> vtkCellArray:
    flat = vertices.astype(np.int64).ravel()
    ids = numpy_to_vtkIdTypeArray(flat, deep=True)  # type: ignore[no-untyped-call]
    cells = vtkCellArray()
    cells.SetData(vertices.shape[1], ids)
    return cells


def _array(values: Reals) -> Any:
    single = np.ascontiguousarray(values, np.float32)
    return numpy_to_vtk(single, deep=True)  # type: ignore[no-untyped-call]


def _lookup_table(table: list[colours.Colour]) -> vtkLookupTable:
    lookup = vtkLookupTable()
    lookup.SetNumberOfTableValues(len(table))
    for rank, colour in enumerate(table):
        lookup.SetTableValue(rank, *colour, 1)
    lookup.SetNanColor(*colours.NEUTRAL, 1)
    return lookup
