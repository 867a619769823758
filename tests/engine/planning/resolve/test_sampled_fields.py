"""The fields and components that a path, a wall, a total or another mesh takes."""

from dataclasses import replace

import numpy as np
import pytest

import resuport
from resuport import Region, Selection, SelectionError, UsageError, make_plan
from support.models import TENSOR, cell_field, study_of
from support.sampled_meshes import grid, nodal_field
from support.small_studies import HEXA, bar_study, bending, strip, tension

BAR = grid("HEXA8", (2, 1, 1))
X = BAR.coordinates[:, 0]
ALONG = "0:0.5:0.5:2:0.5:0.5:5"
REACTIONS = nodal_field(np.tile([0.0, 0, 1], (12, 1)), "REAC_NODA")
STUDY = study_of(
    BAR, nodal_field(BAR.coordinates), REACTIONS, nodal_field(tension(*X), "SIGM_NOEU", TENSOR)
)


def planned(study=STUDY, **choice):
    return make_plan(study, Selection(**choice), format="med")


def tables(plan):
    return {each.name: each.dense(each.steps[-1], plan.mesh.node_count) for each in plan.fields}


def test_each_kind_takes_the_fields_that_suit_it_and_tells_of_the_others():
    cases = [
        ({"path": ALONG}, ["DEPL", "SIGM_NOEU"], True),
        ({"path": ALONG, "linearise": True}, ["SIGM_NOEU_LIN"], False),
        ({"total": "0:0:0"}, ["REAC_NODA_TOTAL"], False),
    ]
    for choice, names, is_loss in cases:
        plan = planned(**choice)
        assert [field.name for field in plan.fields] == names
        assert {each.loss for each in plan.notices if each.kind == "not-sampled"} == {is_loss}


@pytest.mark.parametrize(
    ("choice", "error", "cause"),
    [
        ({"path": ALONG, "fields": ["REAC_NODA"]}, SelectionError, "cannot be interpolated"),
        ({"total": "0:0:0", "fields": ["DEPL"]}, SelectionError, "only nodal forces"),
        ({"total": "0:0:0", "fields": ["S*"]}, SelectionError, "no nodal forces to add"),
        ({"total": "0:0:0", "path": ALONG}, UsageError, "exclude each other"),
        ({"linearise": True}, UsageError, "needs --path"),
        ({"total": "0:0:"}, UsageError, "Z cannot be blank"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused_with_the_reason(choice, error, cause):
    with pytest.raises(error, match=cause):
        planned(**choice)


@pytest.mark.parametrize("component", ["MY", "DRY", "REAC_NODA_TOTAL:MY"])
def test_a_component_of_a_total_is_chosen_after_the_sum(component):
    plan = planned(total="0:0:0", fields=["REAC_NODA_TOTAL"], components=[component])
    assert plan.fields[0].components == ("MY",)
    assert tables(plan)["REAC_NODA_TOTAL"].tolist() == [[-X.sum()]]


def test_a_component_of_a_wall_is_made_from_the_whole_tensor():
    plan = planned(path=ALONG, linearise=True, components=["PMB", "B_SIXX"])
    np.testing.assert_allclose(tables(plan)["SIGM_NOEU_LIN"], [[0, -1], [2, 1]], atol=1e-12)


def test_forces_of_an_unusual_name_have_a_total_only_if_they_are_named():
    study = study_of(BAR, replace(REACTIONS, name="Support"))
    with pytest.raises(SelectionError, match="choose the field by name"):
        planned(study, total="0:0:0")
    assert tables(planned(study, total="0:0:0", fields=["Support"]))["Support_TOTAL"][0, 2] == 12


def test_a_field_on_cells_is_taken_to_nodes_with_the_usual_notice():
    plan = planned(bar_study(100, 300), path=ALONG)
    np.testing.assert_allclose(tables(plan)["SIGM_NOEU"][:, 0], [100, 150, 200, 250, 300])
    assert "computed" in {notice.kind for notice in plan.notices}


def test_a_region_picks_one_side_of_an_interface():
    plan = planned(bar_study(100, 300), path=ALONG, region=Region(cell_groups=["LAST"]))
    np.testing.assert_allclose(tables(plan)["SIGM_NOEU"][:, 0], [np.nan, np.nan, 300, 300, 300])


def test_von_mises_is_that_of_the_nodal_field_and_not_of_the_interpolated_tensor():
    plan = planned(bar_study(-100, 100), path=ALONG, compute=["SIEQ_ELNO"], components=["VMIS"])
    np.testing.assert_allclose(tables(plan)["SIEQ_NOEU"][:, 0], 100)


def test_a_cell_with_no_stress_gets_none_from_its_neighbours():
    study = bar_study(1, 2, 3)
    ends = cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, tension(1)), (HEXA, 2, tension(3)))
    study = study_of(study.meshes[0].mesh, ends)
    plan = planned(study, path="0:0.5:0.5:3:0.5:0.5:7")
    np.testing.assert_allclose(tables(plan)["SIGM_NOEU"][:, 0], [1, 1, 1, np.nan, 3, 3, 3])
    assert [each.count for each in plan.notices if each.kind == "partial-cell"] == [1]
    with pytest.raises(SelectionError, match="not linearised"):
        planned(study, path="0:0.5:0.5:3:0.5:0.5", linearise=True)


def test_a_viewer_gets_both_faces_of_a_shell_along_a_path(tmp_path):
    study = study_of(strip(), bending())
    selection = Selection(path="0:0.5:1:2:0.5:1:3")
    resuport.export(study, tmp_path / "out.med", selection, program="salome")
    with resuport.open_study(tmp_path / "out.med") as written:
        fields = [field for result in written.results for field in result.fields]
        found = {field.name[-13:]: field.dense(field.steps[0], 3)[:, 0] for field in fields}
    np.testing.assert_allclose(found["SIEF_NOEU_INF"], -100)
    np.testing.assert_allclose(found["SIEF_NOEU_SUP"], 300)


def test_a_wall_takes_the_real_or_imaginary_part_of_a_complex_stress_and_no_other():
    study = study_of(BAR, nodal_field(tension(*X) * (1 + 2j), "SIGM_NOEU", TENSOR))
    plan = planned(study, path=ALONG, linearise=True, part="imag")
    np.testing.assert_allclose(tables(plan)["SIGM_NOEU_LIN"][:, 0], 2)
    with pytest.raises(SelectionError, match="real or imaginary part"):
        planned(study, path=ALONG, linearise=True, part="modulus")


def test_the_modulus_on_a_path_is_that_of_the_interpolated_value():
    study = study_of(BAR, nodal_field((X[:, None] - 0.5) * 1j, "PRES", ("PRES",)))
    found = tables(planned(study, path=ALONG, part="modulus"))["PRES"][:, 0]
    np.testing.assert_allclose(found, [0.5, 0, 0.5, 1, 1.5], atol=1e-12)


def test_a_pressure_that_only_corners_have_is_interpolated_between_them():
    mesh = grid("HEXA20", (2, 1, 1))
    is_corner = (mesh.coordinates % 1 == 0).all(axis=1)
    x = mesh.coordinates[:, 0]
    values = np.column_stack([x**2, x, x, (1 + x) * is_corner])
    study = study_of(mesh, nodal_field(values, components=("DX", "DY", "DZ", "PRE1")))
    plan = planned(study, path="0:0:0:2:0:0:9")
    along = np.linspace(0, 2, 9)
    np.testing.assert_allclose(tables(plan)["DEPL"][:, [0, 3]].T, [along**2, 1 + along], atol=1e-12)
    assert "guessed-corners" in {notice.kind for notice in plan.notices}


@pytest.mark.parametrize("axes", [None, "cylindrical:0:-1:0:0:0:1"])
def test_the_padded_rotations_of_a_solid_are_not_interpolated(axes):
    values = np.hstack([BAR.coordinates, np.zeros((12, 3))])
    field = nodal_field(values, components=("DX", "DY", "DZ", "DRX", "DRY", "DRZ"))
    found = next(
        iter(tables(planned(study_of(BAR, field), path=ALONG, axes=axes, envelope="max")).values())
    )
    assert np.isnan(found).all(axis=0).tolist() == [False] * 3 + [True] * 3


def test_a_stored_envelope_has_no_total():
    study = study_of(BAR, REACTIONS, replace(REACTIONS, name="REAC_NODA_ORDRE"))
    with pytest.raises(SelectionError, match="do not occur together"):
        planned(study, total="0:0:0")


def test_a_total_is_added_in_global_axes_and_then_turned():
    choice = {"total": "0:3:0", "axes": "cylindrical:0:0:0:0:0:1", "components": ["MR", "MT"]}
    moment = np.cross(BAR.coordinates - [0, 3, 0], [0, 0, 1]).sum(axis=0)
    found = tables(planned(**choice, fields=["REAC_NODA_TOTAL_CYL"]))["REAC_NODA_TOTAL_CYL"]
    np.testing.assert_allclose(found, [[moment[1], -moment[0]]])


def test_a_wall_is_linearised_after_a_combination_and_the_axes_and_before_the_units():
    plan = planned(
        path=ALONG,
        linearise=True,
        combine=["ULS=1.5*1"],
        axes="rotated:90:0:0",
        units="mm-n",
        convert_to="si",
        components=["PMB", "M_SIYY", "B_SIYY"],
    )
    expected = 1.5e6 * np.array([[0, 1, -1], [2, 1, 1]])
    np.testing.assert_allclose(tables(plan)["SIGM_NOEU_ROT_LIN"], expected, atol=1e-6)
    np.testing.assert_allclose(plan.meshes[0].distances, [0, 0.002])


def test_a_converted_total_has_its_moment_in_the_new_unit():
    plan = planned(total="0:0:0", units="mm-n", convert_to="si", components=["FZ", "MY"])
    np.testing.assert_allclose(tables(plan)["REAC_NODA_TOTAL"], [[12, -X.sum() / 1000]])
    assert plan.fields[0].units == ("N", "N.m")
