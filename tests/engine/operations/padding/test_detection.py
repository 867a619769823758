"""Which of a field's components each cell or node really has."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    ModelPart,
    Region,
    Selection,
    SelectionError,
    Step,
    make_plan,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import GaussRule, patch_of
from resuport.model.mesh import CellBlock
from support.models import (
    TENSOR,
    bar_mesh,
    cell_field,
    planned,
    study_of,
    zoo_mesh,
)
from support.small_studies import HEXA, QUAD, STEP, along_bar, bar_with, kinds_of, skinned, tension

BEAM = ("N", "VY", "VZ", "MT", "MFY", "MFZ")
SHELL = ("NXX", "NYY", "NXY", "MXX", "MYY", "MXY")
SEG = CELL_TYPES["SEG2"]


def mixed_study(components, beam_values):
    """A bar of two solids, with a beam along one edge of the first."""
    bar = bar_mesh(2)
    beam = CellBlock(CELL_TYPES["SEG2"], np.array([[0, 4]]))
    mesh = replace(bar, blocks=(beam, *bar.blocks), cell_labels=np.arange(1, 4), cell_groups={})
    solids = np.zeros((2, len(components)))
    solids[:, 0] = [10, 30]
    patches = [(beam.cell_type, 0, [beam_values]), (HEXA, 1, solids)]
    return study_of(mesh, cell_field("SIEF_ELNO", components, *patches))


def solids_after(cell_type, connectivity):
    """Two cubes in a row, after some cells of a lower dimension that make the group LOWER."""
    bar = bar_mesh(2)
    count = len(connectivity)
    return replace(
        bar,
        blocks=(CellBlock(cell_type, np.array(connectivity)), *bar.blocks),
        cell_labels=np.arange(1, count + 3),
        cell_groups={"LOWER": np.arange(count)},
    )


def beam_and_solids():
    parts = [(SEG, 0, [[0, 7, 3]]), (HEXA, 1, [[10, 0, 0], [30, 0, 0]])]
    field = cell_field("SIEF_ELNO", ("SIXX", "N", "MT"), *parts)
    return study_of(solids_after(SEG, [[0, 4]]), field)


def two_laws(second=5):
    return study_of(
        bar_mesh(2), cell_field("VARI_ELNO", ("V1", "V2"), (HEXA, 0, [[1, 0], [2, second]]))
    )


def padding(study, format="resultat", options=None, **choice):
    plan = make_plan(study, Selection(**choice), format=format, options=options or {})
    return [notice for notice in plan.notices if notice.kind == "padding"]


def held(field):
    patches = field.patches(field.steps[0])
    return [[field.components[rank] for rank in field.held_by(patch)] for patch in patches]


def at_gauss_points(name, components, *patches):
    return replace(cell_field(name, components), location="gauss_points", patches=lambda _: patches)


@pytest.mark.parametrize(
    ("components", "beam"),
    [(TENSOR + BEAM, [0] * 6 + [7] * 6), (TENSOR + BEAM, [0] * 12), (TENSOR, [0] * 6)],
)
@pytest.mark.parametrize("name", ["SIEF_NOEU", "SIGM_NOEU", "SIEQ_NOEU"])
def test_a_beam_among_solids_changes_no_nodal_stress(name, components, beam):
    field = planned(mixed_study(components, beam), compute=name)[name]
    assert along_bar(field, 3).tolist() == [10, 20, 30]


def test_solids_dilute_no_beam_force_and_a_beam_gets_no_von_mises():
    study = mixed_study(TENSOR + BEAM, [0] * 6 + [7] * 6)
    fields = planned(study, compute=["SIEF_NOEU", "SIEQ_ELNO"])
    np.testing.assert_array_equal(fields["SIEF_NOEU"].dense(STEP, 12)[::4, 6], [7, 7, np.nan])
    assert [array.cell_type for array in fields["SIEQ_ELNO"].arrays(STEP)] == ["HEXA8"]
    notices = kinds_of(study, compute=["SIEF_NOEU", "SIEQ_ELNO"])
    assert notices["not-computed"].cells.tolist() == [0]
    assert "local-axes" not in notices


def test_zeros_stored_on_a_skin_change_no_nodal_stress():
    bar = bar_mesh(1)
    skin = CellBlock(CELL_TYPES["QUAD4"], np.array([[0, 1, 2, 3]]))
    mesh = replace(bar, blocks=(skin, *bar.blocks), cell_labels=np.arange(2), cell_groups={})
    parts = [(skin.cell_type, 0, tension(0)), (HEXA, 1, tension(8))]
    study = study_of(mesh, cell_field("SIGM_ELNO", TENSOR, *parts))
    assert along_bar(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"], 2).tolist() == [8, 8]


def test_faces_with_shell_forces_are_told_from_faces_with_stress_by_their_values():
    mesh = zoo_mesh(["QUAD4"])
    values = np.zeros((2, 12))
    values[0, 6] = values[1, 0] = 5
    study = study_of(
        mesh, cell_field("SIEF_ELNO", TENSOR + SHELL, (CELL_TYPES["QUAD4"], 0, values))
    )
    (array,) = planned(study, compute="SIEQ_ELNO")["SIEQ_ELNO"].arrays(STEP)
    assert (array.positions.tolist(), array.values[0, 0, 0, 0]) == ([1], 5)


def test_zeros_on_a_skin_give_no_von_mises_even_where_it_is_chosen_alone():
    parts = [(QUAD, 0, tension(0)), (HEXA, 1, tension(10, 30))]
    study = skinned(cell_field("SIGM_ELNO", TENSOR, *parts))
    with pytest.raises(SelectionError, match="not computed on 1 cell"):
        planned(study, compute="SIEQ_ELNO", region=Region(cell_groups="FACE"))


@pytest.mark.parametrize(("stem", "component"), [("SIEQ", "VMIS"), ("FLUX", "FLUX")])
def test_zeros_on_a_skin_dilute_no_stored_von_mises_or_flux(stem, component):
    parts = [(QUAD, 0, [[0]]), (HEXA, 1, [[10], [30]])]
    study = skinned(cell_field(f"{stem}_ELNO", (component,), *parts))
    field = planned(study, compute=f"{stem}_NOEU")[f"{stem}_NOEU"]
    assert field.dense(STEP, 12)[::4, 0].tolist() == [10, 20, 30]


def test_an_unloaded_solid_among_beams_counts_in_the_mean():
    parts = [(SEG, 0, [[0, 7]]), (HEXA, 1, [[0, 0], [30, 0]])]
    study = study_of(bar_with(SEG, [[0, 4]]), cell_field("SIEF_ELNO", ("SIXX", "N"), *parts))
    field = planned(study, compute="SIEF_NOEU")["SIEF_NOEU"]
    assert field.dense(STEP, 12)[::4, 0].tolist() == [0, 15, 30]


def test_an_unloaded_beam_among_solids_counts_in_the_mean():
    parts = [(SEG, 0, [[0, 0], [0, 8]]), (HEXA, 2, [[10, 0], [30, 0]])]
    mesh = bar_with(SEG, [[0, 4], [4, 8]])
    study = study_of(mesh, cell_field("SIEF_ELNO", ("SIXX", "N"), *parts))
    field = planned(study, compute="SIEF_NOEU")["SIEF_NOEU"]
    assert field.dense(STEP, 12)[::4].tolist() == [[10, 0], [20, 4], [30, 8]]


def test_a_listing_has_only_the_components_of_each_element():
    assert held(planned(beam_and_solids())["SIEF_ELNO"]) == [["N", "MT"], ["SIXX"]]
    assert not padding(beam_and_solids(), options={"min": True})


def test_a_listing_of_one_component_leaves_out_the_cells_that_lack_it():
    (array,) = planned(beam_and_solids(), components="N")["SIEF_ELNO"].arrays(STEP)
    assert array.positions.tolist() == [0]


def test_other_formats_copy_the_stored_zeros():
    (field,) = make_plan(beam_and_solids(), Selection(), format="med").fields
    assert held(field) == [["SIXX", "N", "MT"]] * 2


def test_an_envelope_has_no_value_where_a_component_is_padding():
    plan = make_plan(beam_and_solids(), Selection(envelope="min"), format="med")
    assert held(plan.fields[0]) == [["N", "MT"], ["SIXX"]]


def test_zeros_that_may_be_another_laws_padding_get_a_notice():
    (in_mean,) = padding(two_laws(), compute="VARI_NOEU")
    assert in_mean.nodes.tolist() == [4, 5, 6, 7]
    assert "V2" in in_mean.message
    (in_envelope,) = padding(two_laws(), envelope="max")
    assert in_envelope.cells.tolist() == [0]


@pytest.mark.parametrize(
    ("second", "extreme", "count"), [(5, "min", 1), (5, "max", 0), (-5, "max", 1)]
)
def test_an_extreme_gets_a_notice_only_if_it_is_a_doubtful_zero(second, extreme, count):
    assert len(padding(two_laws(second), options={extreme: True})) == count


def test_a_line_with_only_a_normal_force_is_a_bar_until_the_model_says_otherwise():
    mesh = solids_after(SEG, [[0, 4], [4, 8]])
    study = study_of(mesh, cell_field("EFGE_ELNO", ("N", "MT"), (SEG, 0, [[1, 0], [3, 8]])))
    for model, moment, notices in (([], 8, 1), ([ModelPart("beam")], 4, 0)):
        field = planned(study, compute="EFGE_NOEU", model=model)["EFGE_NOEU"]
        assert field.dense(STEP, 12)[4].tolist() == [2, moment]
        assert len(padding(study, "med", compute="EFGE_NOEU", model=model)) == notices


def test_a_stated_grid_stays_out_of_von_mises():
    parts = [(QUAD, 0, [[500, 1, 0, 0, 0, 0]]), (HEXA, 1, [[10, 0, 0, 0, 0, 0]] * 2)]
    study = study_of(solids_after(QUAD, [[4, 5, 6, 7]]), cell_field("SIGM_ELNO", TENSOR, *parts))
    model = [ModelPart("3d"), ModelPart("grid", ["LOWER"])]
    field = planned(study, compute="SIEQ_NOEU", model=model)["SIEQ_NOEU"]
    assert field.dense(STEP, 12)[:, 0] == pytest.approx(10)


def test_the_minimum_of_a_rotation_leaves_out_the_nodes_of_solids():
    mesh = solids_after(SEG, [[0, 4]])
    values = np.ones((12, 1, 1, 2))
    values[:, 0, 0, 1] = [2, 0, 0, 0, 3, *[0] * 7]
    motion = replace(
        cell_field("DEPL", ("DX", "DRX")),
        location="nodes",
        patches=lambda _: (patch_of(None, np.arange(12), values),),
    )
    plan = make_plan(study_of(mesh, motion), Selection(), format="resultat", options={"min": True})
    assert np.nanmin(plan.fields[0].dense(STEP, 12)[:, 1]) == 2


def test_a_cell_whose_points_are_unknown_does_not_stop_the_others():
    nodes = HEXA.reference_nodes()
    rule = GaussRule("eight", nodes, nodes / 2, np.ones(8))
    known = patch_of(HEXA, np.array([0]), np.full((1, 8, 1, 1), 4.0), rule=rule)
    unknown = patch_of(HEXA, np.array([1]), np.ones((1, 3, 1, 1)))
    study = study_of(bar_mesh(2), at_gauss_points("X_ELGA", ("A",), known, unknown))
    plan = make_plan(study, Selection(compute="X_NOEU", fields="X_NOEU"), format="med")
    assert plan.fields[0].dense(STEP, 12)[:8, 0] == pytest.approx(4)
    (loss,) = [notice for notice in plan.notices if notice.loss]
    assert loss.cells.tolist() == [1]


def test_a_suspect_field_is_an_input_only_when_it_is_named():
    sound = cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, [[10, 0, 0, 0, 0, 0]]))
    patches = tuple(replace(patch, suspect=True) for patch in sound.patches(STEP))
    study = study_of(bar_mesh(1), replace(sound, patches=lambda _: patches))
    with pytest.raises(SelectionError, match="may be scrambled") as refusal:
        planned(study, compute="SIEQ_NOEU")
    assert refusal.value.remedy.compute == ("SIEQ_NOEU=SIGM_ELNO",)
    field = planned(study, compute="SIEQ_NOEU=SIGM_ELNO")["SIEQ_NOEU"]
    assert field.dense(STEP, 8)[:, 0] == pytest.approx(10)


def test_the_cell_mean_of_a_direction_ignores_the_sign_of_each_point():
    signs = np.array([1, -1, -1, 1])[None, :, None, None]
    patch = patch_of(HEXA, np.array([0]), signs * np.array([0.6, -0.8, 0]))
    components = ("VECT_3_X", "VECT_3_Y", "VECT_3_Z")
    study = study_of(bar_mesh(1), at_gauss_points("SIEQ_ELGA", components, patch))
    for chosen, expected in ((components, [0.6, -0.8, 0]), (["VECT_3_Y"], [-0.8])):
        (field,) = make_plan(study, Selection(components=chosen), format="vtk").fields
        assert field.dense(STEP, 1)[0] == pytest.approx(expected)


def test_cells_with_other_components_and_no_stress_stay_out_of_von_mises():
    rows = [[10, 0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0, 3]]
    study = study_of(bar_mesh(2), cell_field("SIEF_ELNO", (*TENSOR, "SIG1"), (HEXA, 0, rows)))
    fields = planned(study, compute=["SIEQ_NOEU", "SIEF_NOEU"])
    assert fields["SIEQ_NOEU"].dense(STEP, 12)[4, 0] == pytest.approx(10)
    assert fields["SIEF_NOEU"].dense(STEP, 12)[4, [0, 6]].tolist() == [10, 3]


def with_one_odd_step(usual, odd, rank):
    """A field of 200 steps, with the values of `odd` at one rank and of `usual` at the others."""
    steps = tuple(Step(order, time=float(order)) for order in range(200))
    return replace(
        usual,
        steps=steps,
        patches=lambda step: (odd if step.order == rank else usual).patches(STEP),
    )


@pytest.mark.parametrize("rank", [1, 98])
def test_a_moment_at_one_step_of_many_reaches_the_envelope(rank):
    def field(moment):
        parts = [(SEG, 0, [[0, 7, 1], [0, 7, moment]]), (HEXA, 2, [[10, 0, 0], [30, 0, 0]])]
        return cell_field("SIEF_ELNO", ("SIXX", "N", "MT"), *parts)

    mesh = solids_after(SEG, [[0, 4], [4, 8]])
    study = study_of(mesh, with_one_odd_step(field(0), field(9), rank))
    envelope = planned(study, envelope="max")["SIEF_ELNO"]
    beams = [each for each in envelope.arrays(envelope.steps[0]) if each.cell_type == "SEG2"]
    assert [value for each in beams for value in each.values[:, 0, 0, 2]] == [1, 9]


@pytest.mark.parametrize("rank", [1, 98])
def test_a_face_that_is_loaded_at_one_step_of_many_counts_in_the_mean(rank):
    def field(stress):
        parts = [(QUAD, 0, [[stress, stress, 0, 0, 0, 0]]), (HEXA, 1, tension(10, 30))]
        return cell_field("SIGM_ELNO", TENSOR, *parts)

    study = skinned(with_one_odd_step(field(0), field(50), rank))
    mean = planned(study, compute=("SIGM_NOEU",))["SIGM_NOEU"]
    assert mean.dense(mean.steps[rank], 12)[4, 0] == pytest.approx(30)
