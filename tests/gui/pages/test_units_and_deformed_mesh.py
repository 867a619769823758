import pytest

from resuport import open_study
from support.solver_answers import answers_folder


@pytest.fixture
def paints_every_frame():
    return False


def test_a_conversion_asks_what_it_needs_and_the_view_follows(start, tmp_path):
    wizard = start()
    wizard.open(answers_folder("disc", tmp_path) / "result.rmed")
    wizard.go("steps")
    before = wizard.preview.scene.colouring

    page = wizard.go("format")
    assert not page.units.target.isVisible()
    wizard.click(page.units.wanted)
    assert "--units" in page.remarks["convert_to"].text()
    wizard.choose(page.units.source, "mm-n")
    assert page.units.plane.isVisible()
    wizard.choose(page.units.plane, "axisymmetric")
    fields = {field.name: field for field in wizard.state.outcome.plan.fields}
    assert fields["REAC_NODA"].units[0] == "N/rad"

    wizard.go("steps")
    after = wizard.preview.scene.colouring
    factor = {"m": 1e-3, "Pa": 1e6}[after.quantity.unit]
    assert after.extremes.high.value == pytest.approx(factor * before.extremes.high.value)
    assert after.shown.origin.conversion == "converted to m, N, Pa"

    wizard.click(wizard.go("format").units.wanted)
    assert wizard.state.selection.convert_to is None


def test_the_deformed_mesh_takes_a_mode_and_is_drawn_as_it_is_written(start, sample, tmp_path):
    wizard = start()
    wizard.open(sample)
    page = wizard.go("region")
    assert not page.deformed.scale.isVisible()
    wizard.click(page.deformed.wanted)
    assert "one step" in page.remarks["deform"].text()
    wizard.choose(page.deformed.step, page.deformed.step.count() - 1)
    wizard.type(page.deformed.scale, "0,05")
    assert wizard.state.selection.result == "MODES"
    assert page.deformed.step.currentIndex() == page.deformed.step.count() - 1
    scene = wizard.preview.scene
    drawn = scene.node_positions() + scene.centre
    assert abs(drawn - scene.mesh.coordinates).max() > 0.001

    wizard.click(wizard.go("format").units.wanted)
    wizard.export(tmp_path / "a.unv")
    assert wizard.preview.scene.colouring.extremes is not None
    with open_study(tmp_path / "a.unv") as written:
        assert written.meshes[0].mesh.coordinates == pytest.approx(1000 * drawn, abs=0.01)
