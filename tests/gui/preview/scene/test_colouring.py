import threading

import numpy as np
import pytest

from resuport import Restriction, Steps
from resuport.frontend import computable
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, patch_of
from resuport.model.mesh import CellBlock, Mesh
from resuport.viewing.fields import MAGNITUDE
from resuport_gui.preview.scene import colours
from resuport_gui.state import state
from resuport_gui.widgets.theme import apply_theme
from support.gui.viewing import choose, colour_at, hue_gap, show, texts_of
from support.gui.wizard import wait_until
from support.models import STEPS, TENSOR, VECTOR, bar_mesh, known_field, study_of, zoo_mesh
from support.running import exported


def opened(start, tmp_path, study):
    wizard = start()
    wizard.open(exported(study, tmp_path / "source.med"))
    return wizard


def extremes(wizard):
    found = wizard.preview.scene.colouring.extremes
    return [found.low.value, found.high.value]


def test_a_phase_is_shown_as_it_is_written_and_has_no_magnitude(start, tmp_path):
    mesh = bar_mesh(1)
    values = np.outer([1, -1] * 4, [3 - 4j] * 3).reshape(8, 1, 1, 3)
    patches = (patch_of(None, np.arange(8), values),)
    field = Field("DEPL", "RESU____DEPL", "nodes", VECTOR, STEPS, lambda _: patches, values.dtype)
    wizard = opened(start, tmp_path, study_of(mesh, field))
    bar = wizard.preview.view_bar
    wizard.state.set_format("vtk", {})
    choose(wizard, complex_pairs=[("DEPL_R", "DEPL_I")])
    show(wizard, wizard.state.results[0].fields[0].name)
    wizard.go("export")
    assert texts_of(bar.variant) == ["real part", "imaginary part"]
    wizard.choose(bar.variant, "_I")
    wizard.choose(bar.component, MAGNITUDE)
    assert extremes(wizard) == pytest.approx([4 * np.sqrt(3)] * 2)
    wizard.choose(bar.component, "DX")
    assert extremes(wizard) == [-4, 4]

    choose(wizard, part="phase")
    assert texts_of(bar.component) == ["DX", "DY", "DZ"]
    assert wizard.preview.legend.title.endswith("DX [deg]")
    assert wizard.preview.legend.notes == "phase"
    assert extremes(wizard) == pytest.approx([-53.13, 126.87], abs=0.005)


def test_the_export_page_offers_the_written_fields_components_and_steps_only(wizard):
    bar = wizard.preview.view_bar
    show(wizard, "SIGM_ELNO")
    assert bar.component.currentText() == "von Mises"
    wizard.go("export")
    assert bar.component.currentText().startswith("SI")
    assert texts_of(bar.component)[0] == "SIXX"
    assert texts_of(bar.component)[-2:] == ["Not in the file:", "von Mises"]

    choose(wizard, fields=["SIGM_ELNO"], components=["SIYY"], steps=Steps("order", [1, 2]))
    assert texts_of(bar.colours) == ["Groups", "SIGM_ELNO"]
    assert texts_of(bar.component) == ["SIYY"]
    assert wizard.preview.legend.title == "SIGM_ELNO  SIYY"
    assert wizard.preview.legend.step == "order 2, time 0.2"
    assert wizard.preview.step_bar.slider.maximum() == 1
    choose(wizard, fields=["DEPL"], components=[])
    assert wizard.preview.legend.title == "DEPL  DZ"
    wizard.choose(bar.component, MAGNITUDE)
    assert wizard.preview.legend.title == "DEPL  Magnitude (not in the file)"
    choose(wizard, fields=[], steps=None)
    assert wizard.preview.legend.notes == "No field is written."


def test_a_computed_field_is_seen_before_it_is_ticked_with_both_faces_and_units(start, tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    stress = known_field(mesh, "SIEF_ELGA", "gauss_points", TENSOR, sub_points=3)
    wizard = opened(start, tmp_path, study_of(mesh, stress))
    choose(wizard, sub_point="faces", units="mm-n")
    (result,) = wizard.state.results
    ways = computable(result, wizard.state.entry.mesh)
    show(wizard, next(way for way in ways if way.name == "SIEQ_ELGA"), "TRSIG")
    legend = wizard.preview.legend
    bottom = extremes(wizard)
    assert legend.title == "SIEQ_ELGA_INF  TRSIG [MPa]"
    assert legend.notes.startswith("computed from SIEF_ELGA  ·  bottom face")
    wizard.choose(wizard.preview.view_bar.variant, "_SUP")
    # Each of the three normal stresses is 2 more at the third sub-point.
    assert extremes(wizard) == pytest.approx(np.add(bottom, 6))

    choose(wizard, compute=["SIEQ_ELGA"])
    assert wizard.focus.view_settings.derivation is None
    assert legend.title == "SIEQ_ELGA_SUP  TRSIG [MPa]"
    choose(wizard, compute=[])
    assert wizard.preview.view_bar.colours.currentText() == "SIEQ_ELGA (not ticked)"


def test_the_colours_follow_a_new_sub_point_and_a_nodal_mean_follows_the_cut(start, tmp_path):
    mesh = bar_mesh(2)
    values = np.zeros((2, 8, 2, 1))
    values[:, :, :, 0] = [[[10, 100]], [[30, 500]]]
    patches = (patch_of(mesh.blocks[0].cell_type, np.arange(2), values),)
    field = Field("VARI_ELNO", "RESU____VARI_ELNO", "cell_nodes", ("V1",), STEPS, lambda _: patches)
    wizard = opened(start, tmp_path, study_of(mesh, field))
    choose(wizard, sub_point=1, compute=["VARI_NOEU"], fields=None)
    show(wizard, "VARI_NOEU")

    def at_the_joint():
        return wizard.preview.scene.colouring.scalars.drawn[4]

    assert at_the_joint() == 20
    choose(wizard, sub_point=2)
    assert at_the_joint() == 300
    choose(wizard, restriction=Restriction(cell_groups=["LAST"]))
    assert at_the_joint() == 500


def test_a_result_that_is_left_out_can_still_be_seen(start, sample):
    wizard = start()
    wizard.open(sample)
    choose(wizard, compute=["DEPL_NORM"], fields=None)
    wizard.state.set_steps({"MODES": Steps("order", [])})
    wizard.focus.show_field("MODES", "DEPL")
    wizard.settle()
    magnitudes = extremes(wizard)
    wizard.focus.show_field("MODES", "DEPL_NORM")
    wizard.settle()
    assert extremes(wizard) == magnitudes
    assert wizard.preview.legend.notes == "computed from DEPL"


def test_an_envelope_and_its_order_numbers_are_shown_over_the_chosen_steps(wizard):
    show(wizard, "DEPL", "DX")
    choose(wizard, envelope="max", steps=Steps("order", [1, 2]))
    assert extremes(wizard) == pytest.approx([1.2 * 7, 1.2 * 340])
    assert wizard.preview.legend.notes == "maximum over the steps"
    assert wizard.preview.legend.step == ""
    wizard.click(wizard.preview.step_bar.envelope)
    assert extremes(wizard) == pytest.approx([1.3 * 7, 1.3 * 340])
    wizard.go("export")
    wizard.choose(wizard.preview.view_bar.variant, "_ORDRE")
    assert extremes(wizard) == [2, 2]


def test_the_range_is_typed_or_covers_all_steps_and_the_map_is_remembered(wizard, start):
    show(wizard, "DEPL", "DX")
    wizard.focus.show_step("RESU", 0)
    bar = wizard.preview.scale_bar
    legend = wizard.preview.legend
    wizard.click(wizard.preview.view_bar.scale)
    assert legend.scale.high == 375
    wizard.choose(bar.steps, True)
    assert legend.scale.high == 450

    wizard.type(bar.high, "200")
    wizard.choose(bar.colour_map, "viridis")
    assert hue_gap(colour_at(wizard, (0.5, 0.5, 3)), colours.ABOVE_RANGE) < 0.02
    show(wizard, "DEPL", "DY")
    assert legend.scale.high == 1750
    assert start(view=False).focus.view_settings.colour_map == "viridis"


def test_arrows_stand_where_the_reactions_are_and_point_their_way(start, tmp_path):
    values = np.zeros((20, 1, 1, 3))
    values[:4, 0, 0, 0] = [1, 2, 3, 4]
    patches = (patch_of(None, np.arange(20), values),)
    field = Field("REAC_NODA", "RESU____REAC_NODA", "nodes", VECTOR, STEPS, lambda _: patches)
    mesh = bar_mesh(4)
    wizard = opened(start, tmp_path, study_of(mesh, field))
    show(wizard, "REAC_NODA")
    wizard.click(wizard.preview.view_bar.arrows)
    scene = wizard.preview.scene
    order = np.argsort(scene.arrows.vectors[:, 0])
    vectors = scene.arrows.vectors[order]
    tails = scene.arrows.tails[order] + scene.centre
    assert vectors / vectors[0, 0] == pytest.approx(values[:4, 0, 0])
    # They point into the bar, so they end on its nodes.
    assert tails + vectors == pytest.approx(mesh.coordinates[:4])
    assert hue_gap(colour_at(wizard, tails[3] + 0.75 * vectors[3]), colours.ARROWS) < 0.02


def test_a_field_is_first_shown_at_a_step_that_holds_it(start, tmp_path):
    mesh = bar_mesh(1)
    early = known_field(mesh, "TEMP", "nodes", ["TEMP"], STEPS[:2])
    wizard = opened(
        start, tmp_path, study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR), early)
    )
    show(wizard, "TEMP")
    assert wizard.preview.legend.step == "order 2, time 0.2"
    wizard.focus.show_step("RESU", 2)
    wizard.settle()
    assert wizard.preview.legend.notes.startswith("TEMP has no value at this step")


@pytest.mark.parametrize(("language", "theme"), [("en", "light"), ("fr", "dark")])
def test_every_row_of_controls_fits_in_640_pixels(start, tmp_path, language, theme):
    mesh = zoo_mesh(["QUAD4"])
    motion = known_field(mesh, "DEPL", "nodes", VECTOR)
    flux = known_field(mesh, "FLUX_ELGA", "gauss_points", ["FLUX", "FLUY", "FLUZ"], sub_points=3)
    wizard = start(language)
    apply_theme(theme)
    wizard.open(exported(study_of(mesh, motion, flux), tmp_path / "source.med"))
    wizard.state.set_analyses({"RESU": "modal"})
    choose(wizard, sub_point="faces", envelope="max")
    wizard.go("region")
    show(wizard, "FLUX_ELGA")
    preview = wizard.preview
    bar = preview.view_bar
    steps = preview.step_bar
    for button in (steps.envelope, steps.deformed, bar.section, bar.scale):
        wizard.click(button)
    wizard.click(preview.pick_bar.tools["value"])
    assert all(each.isVisible() for each in (bar.variant, bar.arrows, steps.vibrate, steps.scale))
    width = preview.minimumSizeHint().width()
    apply_theme("")
    assert width <= 640


def test_the_first_picture_does_not_wait_for_the_plan(start, block, monkeypatch):
    may_plan = threading.Event()
    plan_outcomes = state.plan_outcomes
    monkeypatch.setattr(
        state, "plan_outcomes", lambda *given: may_plan.wait(60) and plan_outcomes(*given)
    )
    wizard = start()
    try:
        wizard.window.open_files([block])
        wait_until(lambda: wizard.preview.scene is not None, seconds=20)
        wizard.focus.show_field("RESU", "DEPL", "DX")
        wait_until(lambda: wizard.preview.legend.extremes, seconds=20)
        assert not wizard.state.up_to_date
    finally:
        may_plan.set()
    assert extremes(wizard) == pytest.approx([1.3 * 7, 1.3 * 340])


def test_a_field_on_corners_alone_colours_the_cell_and_invents_no_value(start, tmp_path):
    mesh = zoo_mesh(["QUAD8"])
    corners = np.unique(mesh.blocks[0].connectivity[:, :4])
    patches = (patch_of(None, corners, mesh.coordinates[corners, 0].reshape(-1, 1, 1, 1)),)
    field = Field("PRES", "RESU____PRES", "nodes", ("PRE1",), STEPS, lambda _: patches)
    wizard = opened(start, tmp_path, study_of(mesh, field))
    show(wizard, "PRES")
    scene = wizard.preview.scene
    layer = scene.layers["solid"]
    assert layer.values == pytest.approx(layer.points[:, 0] + scene.centre[0])
    assert wizard.preview.legend.notes == "middle nodes interpolated from the corners"
    middle = scene.mesh.blocks[0].connectivity[0, 4]
    wizard.click(
        wizard.preview.canvas.widget,
        wizard.pixel(
            scene.mesh.coordinates[scene.mesh.blocks[0].connectivity[0, [4, 6]]].T @ [0.9, 0.1]
        ),
    )
    assert wizard.focus.view_settings.probes[0].node == middle
    assert wizard.preview.viewport.overlay.markers[-1].text.startswith("no value")


def test_a_bar_inside_a_solid_is_seen_and_hit_only_if_it_alone_has_values(start, tmp_path):
    cube = bar_mesh(1)
    points = np.vstack([cube.coordinates, [(0.2, 0.5, 0.5), (0.8, 0.5, 0.5)]])
    blocks = (CellBlock(CELL_TYPES["SEG2"], np.array([[8, 9]])), *cube.blocks)
    mesh = Mesh("REINFORCED", 3, points, blocks, np.arange(1, 11), np.arange(1, 3))
    patches = (patch_of(None, np.array([8, 9]), np.ones((2, 1, 1, 1))),)
    on_bar = Field("TEMP", "RESU____TEMP", "nodes", ("TEMP",), STEPS, lambda _: patches)
    everywhere = known_field(mesh, "DEPL", "nodes", VECTOR)
    wizard = opened(start, tmp_path, study_of(mesh, everywhere, on_bar))

    def cell_hit(field):
        show(wizard, field)
        middle = wizard.pixel((0.5, 0.5, 0.5))
        return wizard.preview.canvas.projected_scene().hit(middle.x(), middle.y()).cell

    assert cell_hit("DEPL") == 1
    assert cell_hit("TEMP") == 0
    assert set(wizard.preview.scene.layers["translucent"].surface.cells) == {1}


def test_the_export_page_says_which_of_several_selections_is_shown(wizard):
    bar = wizard.preview.selection_bar
    wizard.go("export")
    assert not bar.isVisible()
    choose(wizard, fields=["DEPL"])
    wizard.state.add_selection()
    choose(wizard, fields=["SIGM_ELNO"])
    wizard.go("export")
    assert bar.isVisible()
    assert bar.selection.currentText() == "Selection 2 of 2"
    wizard.choose(bar.selection, 0)
    assert texts_of(wizard.preview.view_bar.colours) == ["Groups", "DEPL"]
