import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStyle, QStyleOptionComboBox

from resuport.viewing.fields import MAGNITUDE
from support.gui.viewing import choose, show
from support.models import VECTOR, known_field, study_of, zoo_mesh
from support.running import exported


def assert_lists_are_whole(bar):
    for combo in (bar.colours, bar.variant, bar.component):
        option = QStyleOptionComboBox()
        combo.initStyleOption(option)
        room = combo.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, combo
        )
        needed = combo.fontMetrics().horizontalAdvance(combo.currentText())
        assert combo.isHidden() or needed <= room.width(), combo.currentText()


@pytest.mark.parametrize("language", ["en", "fr"])
def test_no_tool_hint_or_list_is_cut_off_at_the_default_size(start, tmp_path, language):
    mesh = zoo_mesh(["QUAD4"])
    flux = known_field(mesh, "FLUX_ELGA", "gauss_points", ["FLUX", "FLUY", "FLUZ"], sub_points=3)
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR), flux)
    wizard = start(language)
    wizard.open(exported(study, tmp_path / "source.med"))
    choose(wizard, sub_point="faces", envelope="max")
    wizard.go("region")
    bar = wizard.preview.pick_bar
    heights = set()
    for button in bar.tools.values():
        wizard.click(button)
        assert bar.hint.heightForWidth(bar.hint.width()) <= bar.hint.height()
        heights.add(bar.height())
    assert len(heights) == 1
    for button in (*bar.tools.values(), bar.grow, bar.shrink):
        assert button.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonTextUnderIcon
        assert 0 < button.fontMetrics().horizontalAdvance(button.text()) < button.width()
    assert bar.minimumSizeHint().width() <= 640

    for page in ("region", "export"):
        wizard.go(page)
        for field in ("FLUX_ELGA", "DEPL"):
            show(wizard, field)
            assert_lists_are_whole(wizard.preview.view_bar)


def test_the_export_page_opens_on_the_largest_component_and_not_on_the_magnitude(start, sample):
    wizard = start()
    wizard.open(sample)
    wizard.go("fields")
    wizard.choose(wizard.preview.view_bar.component, MAGNITUDE)
    wizard.go("export")
    # The beam bends along Z.
    assert wizard.preview.legend.title == "DEPL  DZ [m]"
    wizard.go("fields")
    assert wizard.preview.legend.title == "DEPL  Magnitude [m]"
