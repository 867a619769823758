from dataclasses import replace

from PySide6.QtCore import QPoint

from resuport import Restriction
from support.gui.viewing import (
    choose,
    show,
)


def test_a_dense_mesh_keeps_its_feature_edges_when_the_others_fade(wizard):
    choose(wizard, restriction=Restriction(cell_groups=["UPPER", "LOWER"]))
    show(wizard, "DEPL", "DX")
    wizard.focus.change(replace(wizard.focus.view_settings, edges=False))
    wizard.settle()
    picture = wizard.preview.canvas.picture()

    def darkest_near(point):
        centre = wizard.pixel(point)
        return min(picture.pixelColor(centre + QPoint(dx, 0)).valueF() for dx in range(-2, 3))

    assert darkest_near((3, 0, 1.5)) < 0.2
    assert darkest_near((2, 0, 1.5)) > 0.5
