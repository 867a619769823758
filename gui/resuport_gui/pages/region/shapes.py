"""Boxes, spheres and nearest points: their default positions, and an editor for their numbers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QWidget

from resuport import Mesh, UsageError
from resuport.frontend import Reals
from resuport.frontend.drawing import Box, Near, Shape, Sphere, parse_shape
from resuport_gui.preview.geometry.visibility import BoundingBox, rounded
from resuport_gui.preview.interaction.handles import as_point
from resuport_gui.state.region_lists import ListedShape
from resuport_gui.state.view_settings import Probe
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import icon_button, line_edit

_MARGIN = 0.06
_FIRST_RADIUS = 0.2
"""Both are fractions of the model's diagonal."""


def first_box(mesh: Mesh) -> Box:
    """A box around one half of the model, which has cells even if the model is hollow."""
    model_box = BoundingBox.of(mesh)
    half = model_box.size / 2 + _MARGIN * model_box.diagonal
    high = _round(model_box.centre + half, model_box, 2)
    longest = model_box.size.argmax()
    high[longest] = rounded(float(model_box.centre[longest]), model_box)
    return Box(as_point(_round(model_box.centre - half, model_box, 2)), as_point(high))


def first_sphere(mesh: Mesh, probes: tuple[Probe, ...]) -> Sphere:
    """A sphere around the point of `first_near`."""
    model_box = BoundingBox.of(mesh)
    centre = _round(np.array(first_near(mesh, probes).point), model_box, 4)
    return Sphere(as_point(centre), rounded(_FIRST_RADIUS * model_box.diagonal, model_box, 2))


def first_near(mesh: Mesh, probes: tuple[Probe, ...]) -> Near:
    """The node that was last clicked or, if there is none, the node nearest to the centre."""
    if probes:
        return Near(as_point(mesh.coordinates[probes[-1].node]))
    distances = np.linalg.norm(mesh.coordinates - BoundingBox.of(mesh).centre, axis=1)
    return Near(as_point(mesh.coordinates[distances.argmin()]))


def _round(point: Reals, model_box: BoundingBox, digits: int) -> Reals:
    return np.array([rounded(coordinate, model_box, digits) for coordinate in point.tolist()])


class ShapeEditor(QWidget):
    """The numbers of one shape. It is hidden while there is no shape."""

    edited = Signal(ListedShape)
    removed = Signal(ListedShape)

    def __init__(self) -> None:
        super().__init__()
        self._listed: ListedShape | None = None
        self._shapes: list[ListedShape] = []
        self._captions = [QLabel(), QLabel()]
        self.numbers: list[QLineEdit] = []
        self.remove = icon_button("close", tr("Remove this shape"), self._remove)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        for row, caption in enumerate(self._captions):
            grid.addWidget(caption, row, 0)
            for column, axis in enumerate("XYZ", 1):
                edit = line_edit(axis, "", axis)
                edit.editingFinished.connect(self._take_numbers)
                grid.addWidget(edit, row, column)
                self.numbers.append(edit)
        grid.addWidget(self.remove, 0, 4)
        self.hide()

    def show_shapes(self, shapes: list[ListedShape]) -> None:
        """Show the numbers of the one that changed last."""
        if shapes == self._shapes:
            return
        changed = [each for each in shapes if each not in self._shapes]
        self._shapes = shapes
        listed = next(reversed([*shapes, *changed]), None)
        self.setVisible(listed is not None)
        self._listed = listed
        self._show_numbers()

    def _show_numbers(self) -> None:
        if self._listed is None:
            return
        shape = self._listed.shape
        for caption, text in zip(self._captions, _captions(shape), strict=True):
            caption.setText(text)
            caption.setVisible(bool(text))
        _, *texts = str(shape).split(":")
        for rank, edit in enumerate(self.numbers):
            edit.setVisible(rank < len(texts))
            edit.setPlaceholderText("")
            if isinstance(shape, Box):
                edit.setPlaceholderText(tr("no limit"))
        for rank, text in enumerate(texts):
            name = f"{self._captions[rank // 3].text()} {'XYZ'[rank % 3]}"
            if isinstance(shape, Sphere) and rank == 3:
                name = tr("Radius")
            self.numbers[rank].setAccessibleName(name)
            self.numbers[rank].setToolTip(name)
            self.numbers[rank].setText(text)
            self.numbers[rank].setCursorPosition(0)

    def _take_numbers(self) -> None:
        """Emit the typed shape or, if the numbers are invalid, show the previous ones again."""
        listed = self._listed
        if listed is None:
            return
        name, *earlier = str(listed.shape).split(":")
        typed = [edit.text() for edit in self.numbers[: len(earlier)]]
        try:
            shape = parse_shape(":".join([name, *typed]))
        except UsageError:
            shape = None
        if shape is None or shape == listed.shape:
            self._show_numbers()
        else:
            self.edited.emit(replace(listed, shape=shape))

    def _remove(self) -> None:
        if self._listed is not None:
            self.removed.emit(self._listed)


def _captions(shape: Shape) -> list[str]:
    if isinstance(shape, Box):
        return [tr("Box from"), tr("to")]
    if isinstance(shape, Sphere):
        return [tr("Centre"), tr("Radius")]
    return [tr("Nearest to"), ""]
