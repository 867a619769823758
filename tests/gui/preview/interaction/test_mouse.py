import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from support.gui.viewing import picking, show
from support.gui.wizard import wait_until


def test_hovering_tells_the_value_and_the_groups_and_lights_a_listed_group(wizard):
    wizard.select(wizard.go("fields").tree, "ENEL_ELEM")
    view = picking(wizard, "rotate")
    QTest.mouseMove(view, wizard.pixel((0.5, 0.5, 3)))
    QTest.mouseMove(view, wizard.pixel((0.2, 0.2, 3)))
    wait_until(lambda: "node 49" in wizard.preview.view_area.hover.full)
    assert (
        wizard.preview.view_area.hover.full
        == "341.25  ·  node 49  ·  cell 19, HEXA8 in LEFT, UPPER"
    )
    show(wizard, "DEPL", "DX")
    assert not wizard.preview.view_area.hover.full.startswith("341.25")
    table = wizard.pages.region.groups.view
    QTest.mouseMove(table.viewport(), table.visualRect(wizard.row(table, "LOWER")).center())
    wait_until(lambda: "highlight" in wizard.preview.scene.layers)
    assert set(wizard.preview.scene.layers["highlight"].surface.cells) == set(range(9))


def test_a_mode_is_animated_and_dragging_turns_the_view(start, sample):
    wizard = start()
    wizard.open(sample)
    wizard.select(wizard.go("fields").tree, "DEPL", "MODES")
    wizard.click(wizard.preview.step_bar.vibrate)
    wait_until(lambda: wizard.preview.canvas.motion_factor.real < 0)
    before = wizard.preview.canvas.screen_matrix()
    wizard.drag(QPoint(100, 100), QPoint(200, 120))
    assert not np.allclose(wizard.preview.canvas.screen_matrix(), before)
