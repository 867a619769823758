"""Vectors and tensors in cylindrical and rotated axes."""

import meshio
import numpy as np
import pytest

from resuport import ModelPart, Selection, SelectionError, UsageError, export, make_plan, open_study
from resuport.model.field import Field, patch_of
from resuport.model.mesh import CellBlock, Mesh
from support.models import TENSOR, VECTOR, bar_mesh, study_of
from support.small_studies import HEXA, QUAD, STEP, skinned, stress, unplaced
from support.solver_answers import answers_folder, questions
from support.solver_elements import study_folder

ABOUT_Z = "cylindrical:0:0:0:0:0:1"
CYLINDRICAL = ("SIRR", "SITT", "SIZZ", "SIRT", "SIRZ", "SITZ")
ANGLES = np.radians([0, 30, 90, 200])
RING = np.column_stack([100 * np.cos(ANGLES), 100 * np.sin(ANGLES), np.ones(4)])


def plan_of(study, **choice):
    return make_plan(study, Selection(**choice), format="med")


def fields_of(plan):
    return {field.name: field for field in plan.fields}


def notices_of(plan):
    return {notice.kind: notice for notice in plan.notices}


def nodal(name, components, table):
    patches = (patch_of(None, np.arange(len(table)), np.array(table)[:, None, None]),)
    dtype = patches[0].values().dtype
    return Field(name, name, "nodes", components, (STEP,), lambda _: patches, dtype)


def on_points(points, *fields):
    labels = np.arange(1, len(points) + 1)
    return study_of(Mesh("M", 3, np.array(points, float), (), labels, np.arange(0)), *fields)


def ring_stress(name="SIGM_NOEU"):
    """A radial stress of -30, a hoop stress of 50 and an axial stress of 7."""
    cosines, sines = np.cos(ANGLES), np.sin(ANGLES)
    table = np.zeros((4, 6))
    table[:, 0] = -30 * cosines**2 + 50 * sines**2
    table[:, 1] = -30 * sines**2 + 50 * cosines**2
    table[:, 2] = 7
    table[:, 3] = -80 * cosines * sines
    return nodal(name, TENSOR, table)


def table_of(field):
    (array,) = field.arrays(field.steps[-1])
    return array.values.reshape(len(array.positions), -1)


def axes_text(question):
    if question["kind"] == "rotated":
        return ":".join(map(str, ["rotated", *question["angles"]]))
    origin = [*question["origin"], ""][:3]
    return ":".join(map(str, ["cylindrical", *origin, *question["axis"]]))


def our_components(question):
    if question["kind"] == "rotated":
        return question["components"]
    prefix = question["components"][0].rstrip("X")
    meanings = question["answer"]["means"]
    return [prefix + meaning.replace("zt", "tz").upper() for meaning in meanings]


@pytest.mark.parametrize(("name", "question"), questions("cylindrical") + questions("rotated"))
def test_turned_values_are_the_solvers(name, question, tmp_path):
    folder = answers_folder(name, tmp_path)
    with open_study(folder / "result.rmed") as study, open_study(folder / "answer.rmed") as answers:
        plan = plan_of(
            study,
            axes=axes_text(question),
            compute=["SIGM_ELNO"] if question["field"] == "SIGM_ELNO" else [],
            fields=[question["field"]],
            components=our_components(question),
        )
        (field,) = plan.fields
        (step,) = [step for step in field.steps if step.order == question["order"]]
        stored = [each for result in answers.results for each in result.fields]
        (answer,) = [each for each in stored if each.stored_name == question["answer"]["field"]]
        on_axis = question.get("on_axis", [])
        assert list(field.components) == our_components(question)
        for ours, theirs in zip(field.arrays(step), answer.arrays(answer.steps[0]), strict=True):
            assert ours.positions.tolist() == theirs.positions.tolist()
            off_axis = ~np.isin(ours.positions, on_axis)
            error = np.abs(ours.values - theirs.values)[off_axis].max()
            assert error <= question["tolerance"] * np.abs(theirs.values).max()
        told = [notice.nodes.tolist() for notice in plan.notices if notice.kind == "on-axis"]
        assert told == ([on_axis] if on_axis else [])


def test_a_ring_has_its_hoop_and_radial_stress():
    (field,) = plan_of(on_points(RING, ring_stress()), axes=ABOUT_Z).fields
    assert (field.name, field.components) == ("SIGM_NOEU_CYL", CYLINDRICAL)
    np.testing.assert_allclose(table_of(field), [[-30, 50, 7, 0, 0, 0]] * 4, atol=1e-12)


def test_the_axes_are_right_handed_and_other_components_stay():
    motion = nodal("DEPL", (*VECTOR, "DRX", "DRY", "DRZ", "PRES"), [[1.0, 2, 3, 4, 5, 6, 7]])
    (field,) = plan_of(on_points([[0, 5, 1]], motion), axes=ABOUT_Z).fields
    assert field.components == ("DR", "DT", "DZ", "DRR", "DRT", "DRZ", "PRES")
    assert table_of(field).tolist() == [[2, -1, 3, 5, -4, 6, 7]]


def test_a_complex_vector_is_turned_before_its_modulus_is_taken():
    study = on_points([[1, 1, 1]], nodal("DEPL", VECTOR, [[1 + 1j, -1 - 1j, 0]]))
    (field,) = plan_of(study, axes=ABOUT_Z, part="modulus").fields
    np.testing.assert_allclose(table_of(field), [[0, 2, 0]], atol=1e-15)


@pytest.mark.parametrize("component", ["SITT", "SIGM_NOEU_CYL:sitt", "SIGM_NOEU:SIYY"])
def test_one_component_is_chosen_after_the_whole_tensor_is_turned(component):
    study = on_points(RING, ring_stress())
    (field,) = plan_of(study, axes=ABOUT_Z, fields=["SIGM_NOEU_CYL"], components=[component]).fields
    assert field.components == ("SITT",)
    np.testing.assert_allclose(table_of(field), 50)


def test_an_axis_in_a_plane_model_adds_the_terms_that_were_zero():
    study = on_points([[2, 3, 0]], nodal("SIGM_NOEU", TENSOR[:4], [[1.0, 2, 3, 4]]))
    plan = plan_of(study, axes="cylindrical:0:0::0:1:")
    assert table_of(plan.fields[0]).tolist() == [[1, 3, 2, 0, 4, 0]]
    assert "SIXZ, SIYZ" in notices_of(plan)["zero-filled"].message


def test_polar_axes_warn_that_an_axisymmetric_model_needs_none():
    study = on_points([[2, 3, 0]], nodal("DEPL", VECTOR[:2], [[2.0, 3]]))
    plan = plan_of(study, axes="cylindrical:0:0::0:0:1")
    assert plan.fields[0].components == ("DR", "DT")
    assert "guessed-plane" in notices_of(plan)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ([nodal("DEPL", VECTOR[:2], np.ones((4, 2)))], "only a part"),
        ([ring_stress("SIGM_NOEU_ROT")], "already in other axes"),
        ([ring_stress(), ring_stress("SIGM_NOEU_ORDRE")], "extremes"),
        ([nodal("EFGE_NOEU", ("NXX", "NYY", "NXY", "QX", "QY"), np.ones((4, 5)))], "own axes"),
        ([nodal("E", tuple(f"E{name[2:]}" for name in TENSOR), np.ones((4, 6)))], "not turned"),
    ],
)
def test_what_cannot_be_turned_keeps_its_name_and_values(fields, cause):
    plan = plan_of(on_points(RING, *fields), axes=ABOUT_Z)
    assert list(fields_of(plan)) == [field.name for field in fields]
    np.testing.assert_array_equal(table_of(plan.fields[0]), table_of(fields[0]))
    assert cause in notices_of(plan)["not-turned"].message


def test_gauss_points_with_no_position_can_be_rotated_but_have_no_radius():
    study = study_of(bar_mesh(2), unplaced("SIEF_ELGA", HEXA))
    assert list(fields_of(plan_of(study, axes=ABOUT_Z))) == ["SIEF_ELGA"]
    assert list(fields_of(plan_of(study, axes="rotated:1:2:3"))) == ["SIEF_ELGA_ROT"]


def test_components_with_a_direction_that_stay_as_they_are_get_a_notice():
    field = nodal("SIEF_NOEU", (*TENSOR, "FH11X", "FH11Y"), np.ones((4, 8)))
    plan = plan_of(on_points(RING, field), axes="rotated:1:2:3")
    assert list(fields_of(plan)) == ["SIEF_NOEU_ROT"]
    assert "FH11X, FH11Y" in notices_of(plan)["not-turned"].message


@pytest.mark.parametrize("axes", [ABOUT_Z, "rotated:30:0:0"])
def test_no_format_takes_a_turned_vector_for_a_global_one(axes, tmp_path):
    study = study_of(bar_mesh(1), nodal("DEPL", VECTOR, np.arange(24.0).reshape(8, 3)))
    for suffix in ("vtu", "msh", "case", "unv", "sauv"):
        export(study, tmp_path / f"out.{suffix}", Selection(axes=axes))
    arrays = meshio.read(tmp_path / "out.vtu").point_data
    assert [array.size for name, array in arrays.items() if name.startswith("DEPL")] == [8, 8, 8]
    assert "vector" not in (tmp_path / "out.case").read_text()
    assert (tmp_path / "out.msh").read_text().count("$NodeData") == 3
    assert " UZ" not in (tmp_path / "out.sauv").read_text()

    dataset = (tmp_path / "out.unv").read_text().rpartition("\n    55")[2]
    characteristic, result_type = dataset.splitlines()[6].split()[2:4]
    assert (characteristic, result_type) == ("0", "0")
    with open_study(tmp_path / "out.unv") as again:
        (field,) = again.results[0].fields
        (turned,) = plan_of(study, axes=axes).fields
        assert (field.name, field.components) == (turned.name, turned.components)
        np.testing.assert_allclose(table_of(field), table_of(turned), rtol=1e-5)
        assert list(fields_of(plan_of(again, axes=axes))) == [turned.name]


def test_in_a_mixed_model_the_shells_keep_their_own_axes(tmp_path):
    with open_study(study_folder("3D_DKT_SKIN", tmp_path) / "result.rmed") as study:
        choice = {"compute": ["SIGM_NOEU"], "sub_point": "top"}
        choice["fields"] = ["DEPL", "SIEF_ELGA", "SIGM_NOEU"]
        plain = fields_of(plan_of(study, **choice))
        turned = fields_of(plan_of(study, axes="rotated:90:0:0", **choice))
        mesh = study.meshes[0].mesh
        step = plain["DEPL"].steps[-1]
        assert "DEPL" not in turned

        (solids,) = [each for each in turned["SIEF_ELGA_ROT"].arrays(step) if each.values.any()]
        (shells,) = turned["SIEF_ELGA"].arrays(step)
        stored = {each.cell_type: each for each in plain["SIEF_ELGA"].arrays(step)}
        assert mesh.dimensions_of(solids.positions) == (3,)
        np.testing.assert_array_equal(
            solids.values[..., 0], stored[solids.cell_type].values[..., 1]
        )
        assert mesh.dimensions_of(shells.positions) == (2,)

        on_shells = np.zeros(mesh.cell_count, bool)
        on_shells[shells.positions] = True
        kept = turned["SIGM_NOEU"].dense(step, mesh.node_count)[:, 0]
        rotated = turned["SIGM_NOEU_ROT"].dense(step, mesh.node_count)[:, 0]
        np.testing.assert_array_equal(np.isfinite(kept), mesh.nodes_of(on_shells))
        assert not (np.isfinite(kept) & np.isfinite(rotated)).any()


def test_a_face_that_leaves_the_solids_may_be_a_shell_though_no_field_shows_it():
    bar = bar_mesh(1)
    points = np.vstack([bar.coordinates, bar.coordinates[[5, 4]] + [1, 0, 0]])
    fin = CellBlock(QUAD, np.array([[4, 5, 8, 9]]))
    mesh = Mesh("M", 3, points, (fin, *bar.blocks), np.arange(1, 11), np.arange(1, 3))
    plan = plan_of(
        study_of(mesh, nodal("SIGM_NOEU", TENSOR, np.ones((10, 6)))), axes="rotated:9:0:0"
    )
    assert notices_of(plan)["not-turned"].nodes.tolist() == [8, 9]
    assert notices_of(plan)["guessed-global-axes"].nodes.tolist() == [4, 5]


def test_equivalents_need_no_turning_and_an_envelope_comes_after_it():
    study = skinned(stress("SIGM_ELNO", 3, 5))
    choice = {"compute": ["SIEQ_ELNO"], "envelope": "max", "elements": [ModelPart("3d")]}
    plan = plan_of(on_points(RING, ring_stress()), axes=ABOUT_Z, envelope="min")
    np.testing.assert_allclose(table_of(fields_of(plan)["SIGM_NOEU_CYL"])[:, 0], -30)
    assert "SIGM_NOEU_CYL_ORDRE" in fields_of(plan)
    assert "SIEQ_ELNO" in fields_of(plan_of(study, axes=ABOUT_Z, **choice))


def test_a_decimal_comma_is_a_decimal_point():
    study = on_points(RING, ring_stress())
    with_comma, with_point = (plan_of(study, axes=f"rotated:22{mark}5:0:0") for mark in ",.")
    np.testing.assert_array_equal(table_of(with_comma.fields[0]), table_of(with_point.fields[0]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cylindrical:0:0:0:0:0:0", "zero length"),
        ("cylindrical:0,0,0:0,0,1", "colons"),
        ("cylindrical:0:0:0:0:0:nan", "'nan' is not a number"),
        ("cylindrical:1e308:0:0:0:0:1", "'1e308' is too large"),
        ("rotated::0:0", "'' is not a number"),
        ("spherical:0:0:0", "rotated:A:B:C"),
    ],
)
def test_bad_axes_name_the_option_and_the_cause(text, cause):
    with pytest.raises(UsageError, match=f"--axes .*{cause}"):
        Selection(axes=text)


def test_only_a_plane_model_may_leave_numbers_out():
    with pytest.raises(SelectionError, match="not plane"):
        plan_of(on_points(RING, ring_stress()), axes="rotated:30")


@pytest.mark.parametrize("choice", [{"fields": ["FORC_NODA"]}, {"total": "1:2:3"}])
def test_a_turned_field_takes_a_new_med_name(choice, tmp_path):
    study = on_points(RING, nodal("FORC_NODA", VECTOR, RING))
    selection = Selection(axes=ABOUT_Z, **{"fields": ["FORC_NODA"], **choice})
    export(study, tmp_path / "a.med", selection, options={"med_field_name": ["HOOP"]})
    with open_study(tmp_path / "a.med") as written:
        assert [field.stored_name for field in written.results[0].fields] == ["HOOP"]
