"""The one pyvista view, and its camera. The projection is parallel, so lengths can be compared."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QPointF, Signal
from PySide6.QtGui import QColor, QImage
from PySide6.QtOpenGL import QOpenGLFramebufferObject
from PySide6.QtWidgets import QWidget
from pyvistaqt import QtInteractor

from resuport import Mesh
from resuport.frontend import Reals
from resuport_gui.preview.canvas.actors import STYLES, ArrowActor, LayerActors
from resuport_gui.preview.scene import colours
from resuport_gui.preview.scene.colours import ColourScale
from resuport_gui.preview.scene.contents import BODY_LAYERS, Scene
from resuport_gui.preview.scene.hit_test import ProjectedScene
from resuport_gui.widgets.guard import guarded

_FROM_A_CORNER = (1.0, -1.3, 0.85)
_FACE_ON = {2: (0.0, 0.0, 1.0), 1: (0.0, -1.0, 0.0), 0: (1.0, 0.0, 0.0)}
"""The usual view of a model that is flat along an axis."""
_FILLED_SHARE = 0.84
_EDGE_COLOUR = (0.08, 0.09, 0.12)

# Import these now, on the worker thread. pyvista would import them later, and block the window.
import_module("vtkmodules.vtkInteractionWidgets")
import_module("vtkmodules.vtkViewsContext2D")


class _Interactor(QtInteractor):
    @guarded
    def initializeGL(self) -> None:
        """Start OpenGL with a temporary frame buffer.

        VTK asks for the colour depth before Qt has made the widget's frame buffer. Under Wayland,
        VTK would then print four warnings.
        """
        stand_in = QOpenGLFramebufferObject(1, 1)
        stand_in.bind()
        super().initializeGL()  # type: ignore[no-untyped-call]
        stand_in.release()


def _model_of(scene: Scene) -> Mesh:
    return scene.sampled_from or scene.mesh


class Canvas(QObject):
    """Draws scenes in `widget`."""

    moved = Signal()
    """The camera, or the shape of the model, has changed."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._plotter: Any = _Interactor(
            parent, auto_update=False, multi_samples=0, lighting="none"
        )
        self.widget: QWidget = self._plotter
        # Otherwise pyvista opens a dropped file itself.
        self.widget.setAcceptDrops(False)
        self.scene: Scene | None = None
        self.edges = True
        self.motion_factor: complex = 1
        """An extra factor on the displacement, used to animate a mode."""
        self._projected_scene: ProjectedScene | None = None
        self._renderer = self._plotter.renderer
        self._renderer.AutomaticLightCreationOn()
        self._camera = self._renderer.GetActiveCamera()
        self._camera.ParallelProjectionOn()
        self._layers = {}
        for name, styles in STYLES.items():
            self._layers[name] = LayerActors(self._renderer, styles, parent.devicePixelRatioF())
        self._layers["solid"].tint(_EDGE_COLOUR)
        self._layers["translucent"].tint(colours.NEUTRAL)
        self._layers["highlight"].tint(colours.HIGHLIGHT)
        self._layers["dots"].tint(colours.DOTS)
        self._arrows = ArrowActor(self._renderer)
        self._axes = self._plotter.add_axes(viewport=(0, 0, 0.16, 0.16))
        self._on_render = self._renderer.AddObserver("StartEvent", lambda *_: self._fade_edges())
        self._on_move = self._camera.AddObserver("ModifiedEvent", lambda *_: self.moved.emit())

    def set_palette(self, background: QColor, text: QColor) -> None:
        """Use the background and text colours of the window."""
        ink = (text.redF(), text.greenF(), text.blueF())
        self._renderer.SetBackground(background.redF(), background.greenF(), background.blueF())
        ghost_colour = (0.5, 0.55, 0.62) if text.lightnessF() < 0.5 else (0.75, 0.8, 0.87)
        for name in ("ghost", "source"):
            self._layers[name].tint(ghost_colour)
        for axis in "XYZ":
            caption = getattr(self._axes, f"Get{axis}AxisCaptionActor2D")()
            caption.GetCaptionTextProperty().SetColor(*ink)
        self.widget.update()

    def show(self, scene: Scene | None, scale: ColourScale | None = None) -> None:
        """Draw a scene with this colour scale. The camera moves only if the model is a new one."""
        earlier = self.scene
        self.scene = scene
        self._projected_scene = None
        if scene is None:
            for actors in self._layers.values():
                actors.show(None)
            self._arrows.hide()
        else:
            self._show_layers(scene)
            self._paint(scene, scale)
            self._place_arrows(scene)
            if earlier is None or _model_of(earlier) is not _model_of(scene):
                self.look_from(None)
            elif earlier.mesh is not scene.mesh:
                self._shift(earlier.centre - scene.centre)
        self._redraw()

    def _show_layers(self, scene: Scene) -> None:
        for name, actors in self._layers.items():
            before = actors.layer
            layer = scene.layers.get(name)
            actors.show(layer)
            if layer is None:
                continue
            was_there = before and before.points is layer.points and before.motion is None
            if not was_there or layer.motion is not None:
                actors.place(scene.positions(layer, self.motion_factor))

    def _paint(self, scene: Scene, scale: ColourScale | None) -> None:
        values = scene.layers["solid"].values
        if values is None:
            return
        if scale is not None:
            self._layers["solid"].paint(scale.places(values) + 1, scale.table(), smooth=True)
            return
        count = max(1, len(scene.mesh.cell_groups))
        table = [colours.group_colour(rank) for rank in range(count)]
        self._layers["solid"].paint(values + 0.5, table, smooth=False)

    def _place_arrows(self, scene: Scene) -> None:
        if scene.arrows is None:
            self._arrows.hide()
            return
        layer = scene.layers["solid"]
        vertices = scene.arrows.vertices
        shift = scene.positions(layer, self.motion_factor)[vertices] - layer.points[vertices]
        self._arrows.show(scene.arrows.tails + shift, scene.arrows.vectors)

    def set_motion_factor(self, motion_factor: complex) -> None:
        """Draw the displacement multiplied by this number."""
        self.motion_factor = motion_factor
        scene = self.scene
        if scene is None or scene.deformation is None:
            return
        for name, layer in scene.layers.items():
            self._layers[name].place(scene.positions(layer, motion_factor))
        self._place_arrows(scene)
        self._redraw()

    def _redraw(self) -> None:
        self._renderer.ResetCameraClippingRange()
        self.widget.update()
        self.moved.emit()

    def _fade_edges(self) -> None:
        """Fade the cell edges when they are only a few pixels apart. Feature edges always stay."""
        strength = 0.0
        if self.scene is not None and self.edges:
            pixels = self.scene.model_box.edge_length * self.pixels_per_unit
            strength = float(np.clip((pixels - 2.5) / 10, 0, 1))
        for name in BODY_LAYERS:
            self._layers[name].set_strength("edges", strength)

    @property
    def pixels_per_unit(self) -> float:
        """The length, in pixels, of one unit of the model."""
        return float(max(1, self.widget.height()) / (2 * self._camera.GetParallelScale()))

    @property
    def towards_eye(self) -> Reals:
        """The unit vector from the model to the camera."""
        return -np.array(self._camera.GetDirectionOfProjection())

    def screen_matrix(self) -> Reals:
        """The (4, 3) matrix that maps (x, y, z, 1) to the widget's x, y and depth, in pixels."""
        numbers = self._camera.GetViewTransformMatrix().GetData()
        view = np.array(numbers).reshape(4, 4)[:3].T
        matrix: Reals = view * self.pixels_per_unit * np.array([1, -1, -1])
        matrix[3, :2] += (self.widget.width() / 2, self.widget.height() / 2)
        return matrix

    def projected_scene(self) -> ProjectedScene | None:
        """The scene under the current camera. The same object is returned until something moves."""
        if self.scene is None:
            return None
        matrix = self.screen_matrix()
        last = self._projected_scene
        if (
            last is None
            or last.motion_factor != self.motion_factor
            or not np.array_equal(last.matrix, matrix)
        ):
            self._projected_scene = ProjectedScene(self.scene, matrix, self.motion_factor)
        return self._projected_scene

    def look_from(self, direction: Sequence[float] | None) -> None:
        """Look from a direction, and fit the model in the view. None is the default direction."""
        if direction is None:
            direction = self._usual_direction()
        self._camera.SetFocalPoint(0, 0, 0)
        self._camera.SetPosition(*direction)
        if direction[0] or direction[1]:
            self._camera.SetViewUp(0, 0, 1)
        else:
            self._camera.SetViewUp(0, 1, 0)
        self.fit()

    def _usual_direction(self) -> Sequence[float]:
        """The default direction: face on for a flat model, and from a corner for any other.

        A straight beam is seen from a corner too, because it can bend in any direction.
        """
        if self.scene is None:
            return _FROM_A_CORNER
        if self.scene.mesh.dimension < 3:
            return _FACE_ON[2]
        size = self.scene.model_box.size
        flat_axes = np.flatnonzero(size <= 1e-9 * size.max()).tolist()
        if len(flat_axes) == 1:
            return _FACE_ON[flat_axes[0]]
        return _FROM_A_CORNER

    def fit(self) -> None:
        """Zoom and pan so that the visible cells fill the view."""
        scene = self.scene
        if scene is None:
            return
        layers = scene.body
        if "source" in scene.layers:
            layers.append(scene.layers["source"])
        points = np.concatenate([scene.positions(layer, self.motion_factor) for layer in layers])
        if not len(points):
            return
        axes = np.ascontiguousarray(points.T)
        bounds = [[axis.min(), axis.max()] for axis in axes]
        self._renderer.ResetCamera(*np.ravel(bounds))
        matrix = self.screen_matrix()
        x, y = matrix[:3, :2].T @ axes + matrix[3, :2, None]
        middle = QPointF((x.min() + x.max()) / 2, (y.min() + y.max()) / 2)
        self._pan(middle - self._middle)
        filled = max(
            np.ptp(x) / max(1, self.widget.width()), np.ptp(y) / max(1, self.widget.height())
        )
        self.zoom(_FILLED_SHARE / (float(filled) or 1))

    @property
    def _middle(self) -> QPointF:
        return QPointF(self.widget.width() / 2, self.widget.height() / 2)

    def _pan(self, pixels: QPointF) -> None:
        self._shift(np.array([pixels.x(), pixels.y(), 0]) @ np.linalg.inv(self.screen_matrix()[:3]))

    def _shift(self, shift: Reals) -> None:
        self._camera.SetFocalPoint(*(self._camera.GetFocalPoint() + shift))
        self._camera.SetPosition(*(self._camera.GetPosition() + shift))

    def centre_on(self, point: Reals) -> None:
        """Move a point to the middle of the view, and make it the centre of rotation."""
        self._shift(point - self._camera.GetFocalPoint())
        self._redraw()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        """Zoom around a point of the widget. The default is its middle."""
        if about is not None:
            self._pan((about - self._middle) * (1 - 1 / factor))
        self._camera.SetParallelScale(self._camera.GetParallelScale() / factor)
        self._redraw()

    def turn(self, right: float, down: float) -> None:
        """Rotate the model by two angles, in degrees."""
        self._camera.Azimuth(-right)
        self._camera.Elevation(down)
        self._camera.OrthogonalizeViewUp()
        self._redraw()

    def picture(self) -> QImage:
        """An image of the view, at the resolution of the screen."""
        image: QImage = self._plotter.grabFramebuffer()
        return image

    def close(self) -> None:
        """Release VTK's resources. The canvas cannot be used afterwards."""
        self._renderer.RemoveObserver(self._on_render)
        self._camera.RemoveObserver(self._on_move)
        self._plotter.close()
