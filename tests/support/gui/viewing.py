"""Shorthands for driving the 3D view. The block's cell (i, j, k) has the label 1 + i + 3j + 9k."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from support.gui.wizard import LEFT, NO_KEY

SHIFT = Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
RIGHT = Qt.MouseButton.RightButton


def picking(wizard, tool, direction=(0, 0, 1)):
    """Take a tool on the Region page, look from a direction, and give the view's widget."""
    wizard.go("region")
    wizard.click(wizard.preview.pick_bar.tools[tool])
    wizard.preview.canvas.look_from(direction)
    return wizard.preview.canvas.widget


def choose(wizard, **changes):
    """Change the current selection."""
    wizard.state.edit(replace(wizard.state.selection, **changes))
    wizard.settle()


def show(wizard, field, component=""):
    """Colour by a field of the first result."""
    wizard.focus.show_field(wizard.state.results[0].name, field, component)
    wizard.settle()


def colour_at(wizard, point):
    """The colour that is drawn at a point of the model."""
    picture = wizard.preview.canvas.picture()
    return picture.pixelColor(wizard.pixel(point) * picture.devicePixelRatio())


def hue_gap(colour, rgb):
    """How far a drawn colour is from a wanted one, whatever the lighting."""
    gap = abs(colour.hueF() - QColor.fromRgbF(*rgb).hueF())
    return min(gap, 1 - gap)


def drawn_labels(wizard, layer="solid"):
    """The labels of the cells that have a face in a layer."""
    scene = wizard.preview.scene
    return set(scene.mesh.cell_labels[scene.layers[layer].surface.cells].tolist())


def texts_of(combo):
    """The items of a drop-down list."""
    return [combo.itemText(rank) for rank in range(combo.count())]


def click_entry(wizard, text, menu=None):
    """Click an entry of a menu, or of the one that is open."""
    if menu is not None:
        menu.popup(wizard.window.geometry().center())
    menu = menu or QApplication.activePopupWidget()
    entry = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, LEFT, NO_KEY, menu.actionGeometry(entry).center())
    wizard.settle()


def right_click(wizard, point):
    """Open the view's menu at a point of the model."""
    QTest.mouseClick(wizard.preview.canvas.widget, RIGHT, NO_KEY, wizard.pixel(point))
