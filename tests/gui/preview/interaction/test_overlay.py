from PySide6.QtCore import QPoint

from resuport import Restriction, Selection
from support.gui.viewing import (
    SHIFT,
    choose,
    picking,
    show,
)


def test_a_click_probes_a_value_and_changes_no_choice(wizard):
    show(wizard, "DEPL", "DX")
    view = picking(wizard, "rotate")
    wizard.click(view, wizard.pixel((0.9, 1.1, 3)))
    wizard.click(view, wizard.pixel((2.1, 1.1, 3)), SHIFT)
    probes = wizard.preview.viewport.overlay.markers[2:]
    assert [marker.text for marker in probes] == ["413.4  ·  node 54", "414.7  ·  node 55"]
    assert wizard.state.selection == Selection()
    wizard.click(view, QPoint(3, view.height() // 2))
    assert wizard.focus.view_settings.probes == ()


def test_a_probe_on_the_ghost_is_not_said_to_be_out_of_sight(wizard):
    choose(wizard, restriction=Restriction(cell_groups=["LEFT"]))
    wizard.click(picking(wizard, "rotate"), wizard.pixel((2.1, 1.1, 3)))
    overlay = wizard.preview.viewport.overlay
    assert overlay.label_of(overlay.markers[-1]) == "node 55"
