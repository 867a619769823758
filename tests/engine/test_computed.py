"""Computed fields: extrapolation, nodal means, equivalents and norms."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from resuport import (
    Region,
    Restriction,
    Selection,
    SelectionError,
    Step,
    make_plan,
    open_study,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, GaussRule, patch_of
from resuport.model.mesh import CellBlock, Mesh
from support.corpus import corpus_file
from support.models import (
    TENSOR,
    VECTOR,
    bar_mesh,
    cell_field,
    known,
    known_field,
    planned,
    study_of,
    zoo_mesh,
)

STEP = Step(1, time=0.0)
BEAM = ("N", "VY", "VZ", "MT", "MFY", "MFZ")
SHELL = ("NXX", "NYY", "NXY", "MXX", "MYY", "MXY")
HEXA = CELL_TYPES["HEXA8"]


def only_array(field):
    (array,) = field.arrays(field.steps[-1])
    return array.values


def kinds_of(study, **choice):
    plan = make_plan(study, Selection(**choice), format="med")
    return {notice.kind: notice for notice in plan.notices}


def gauss_study(cell_type, points, values, components=("A",), reference=None):
    """Two cells of one type, with the same values at the given points of the reference cell."""
    mesh = zoo_mesh([cell_type.name])
    reference = cell_type.reference_nodes() if reference is None else reference
    rule = GaussRule("RULE", reference, np.array(points, float), np.ones(len(points)))
    table = np.tile(np.reshape(values, (1, len(points), 1, -1)), (2, 1, 1, 1))
    patches = (patch_of(cell_type, np.arange(2), table, rule=rule),)
    field = Field("X_ELGA", "X_ELGA", "gauss_points", components, (STEP,), lambda _: patches)
    return study_of(mesh, field)


def inner_points(cell_type):
    """One point towards each corner, and the centre."""
    corners = cell_type.reference_nodes()[: cell_type.corner_count]
    centre = corners.mean(axis=0)
    points = centre + 0.6 * (corners - centre)
    return points if cell_type.dimension == 1 else np.vstack([points, centre])


@pytest.mark.parametrize("name", [name for name in CELL_TYPES if name != "POI1"])
@pytest.mark.parametrize("mirrored", [False, True])
def test_a_linear_field_is_recovered_at_the_nodes_of_every_type_of_cell(name, mirrored):
    cell_type = CELL_TYPES[name]
    slope = np.array([2.0, -30.0, 500.0])[: cell_type.dimension]
    points = inner_points(cell_type)
    # A source may use any reference cell.
    theirs = (lambda table: 1 - 2 * table[:, ::-1]) if mirrored else (lambda table: table)
    study = gauss_study(
        cell_type, theirs(points), 7 + points @ slope, reference=theirs(cell_type.reference_nodes())
    )
    expected = 7 + cell_type.reference_nodes() @ slope
    fields = planned(study, compute=["X_ELNO", "X_NOEU"])
    assert only_array(fields["X_ELNO"])[1, :, 0, 0] == pytest.approx(expected, abs=1e-10)
    assert only_array(fields["X_NOEU"]).ravel() == pytest.approx([*expected] * 2, abs=1e-10)


def test_the_fit_is_by_least_squares_and_mid_nodes_follow_the_corners():
    points = list(product([-0.5, 0.0, 0.5], repeat=2))
    study = gauss_study(CELL_TYPES["QUAD8"], points, [x * x + x * y for x, y in points])
    # Over these points the best constant for x² is 1/6, and xy is a shape function's own term.
    values = only_array(planned(study, compute="X_ELNO")["X_ELNO"])[0].ravel()
    assert values == pytest.approx(1 / 6 + np.array([1, -1, 1, -1, 0, 0, 0, 0]))


def test_points_that_are_the_nodes_are_copied_and_one_point_goes_to_every_node():
    tria = CELL_TYPES["TRIA6"]
    study = gauss_study(tria, tria.reference_nodes()[::-1], [1.0, 2, 4, 8, 16, 32])
    values = only_array(planned(study, compute="X_ELNO")["X_ELNO"])
    assert values[0].ravel().tolist() == [32, 16, 8, 4, 2, 1]
    study = gauss_study(tria, [[0.3, 0.3]], [5.0])
    assert only_array(planned(study, compute="X_NOEU")["X_NOEU"]).ravel().tolist() == [5] * 12


def test_a_beams_outer_points_are_its_ends():
    study = gauss_study(CELL_TYPES["SEG2"], [[-0.775], [0], [0.775]], [10.0, 6, 2], ("MFY",))
    assert only_array(planned(study, compute="X_ELNO")["X_ELNO"])[0].ravel().tolist() == [10, 2]


@pytest.mark.parametrize(
    ("points", "reference", "cause"),
    [
        (np.zeros((4, 2)), np.zeros((4, 2)), "does not say where their Gauss points lie"),
        (np.zeros((4, 2)), None, "does not say where their Gauss points lie"),
        ([[-0.5, 0], [0.5, 0]], None, "2 Gauss points do not determine the values at 4 corners"),
        ([[-0.5, 0], [0.5, 0], [0, 0.5], [0, -0.5]], None, "4 Gauss points do not determine"),
    ],
)
def test_points_that_cannot_be_fitted_are_refused_with_the_cause(points, reference, cause):
    study = gauss_study(CELL_TYPES["QUAD4"], points, np.ones(len(points)), reference=reference)
    with pytest.raises(SelectionError, match=f"X_NOEU cannot be computed on QUAD4.*{cause}"):
        planned(study, compute="X_NOEU")
    assert list(planned(study, compute="*_NOEU")) == ["X_ELGA"]
    assert cause in kinds_of(study, compute="*_NOEU")["not-computed"].message


def tension(*stresses):
    """One tensor for each cell, with SIXX alone."""
    return np.outer(stresses, np.eye(6)[0])


def along_bar(field, count=4):
    """The first component at each section of the bar."""
    return field.dense(field.steps[-1], 4 * count)[::4, 0]


def bar_study(*stresses):
    mesh = bar_mesh(len(stresses))
    return study_of(mesh, cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, tension(*stresses))))


def test_a_node_takes_the_plain_mean_of_its_cells_after_the_equivalents():
    fields = planned(bar_study(100, -100, 40), compute=["SIGM_NOEU", "SIEQ_NOEU"])
    assert along_bar(fields["SIGM_NOEU"]).tolist() == [100, 0, -30, 40]
    assert along_bar(fields["SIEQ_NOEU"]).tolist() == [100, 100, 70, 40]


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ({"region": Region(cell_groups="LAST")}, [np.nan, np.nan, 40, 40]),
        ({"region": Region(cell_groups="LAST"), "compute_on": "@all"}, [np.nan, np.nan, 30, 40]),
        ({"region": Region(nodes=["9-12"])}, [np.nan, np.nan, 30, np.nan]),
        ({"compute_on": "LAST"}, [np.nan, np.nan, 40, 40]),
        ({"restriction": Restriction(cell_groups="LAST")}, [40, 40, np.nan, np.nan]),
        (
            {"restriction": Restriction(cell_groups="LAST"), "compute_on": "@all"},
            [30, 40, np.nan, np.nan],
        ),
    ],
)
def test_means_follow_a_region_of_cells_or_a_cut_unless_told_otherwise(choice, expected):
    field = planned(bar_study(10, 20, 40), compute="SIGM_NOEU", **choice)["SIGM_NOEU"]
    np.testing.assert_array_equal(along_bar(field), expected)


def test_a_computed_field_says_how_it_was_made():
    study = bar_study(10, 20, 40)
    whole = kinds_of(study, compute="SIEQ_NOEU")["computed"]
    assert "SIEQ_NOEU is computed from SIGM_ELNO" in whole.message
    assert not whole.loss
    part = kinds_of(study, compute="SIEQ_NOEU", region=Region(cell_groups="LAST", nodes=[1]))
    assert "the chosen cells only" in part["computed"].message
    assert part["not-computed"].nodes.tolist() == [0]
    field = planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]
    assert (field.provenance, field.stored_name) == ("COMPUTED FROM SIGM_ELNO", "RESU____SIEQ_NOEU")


def test_a_mean_at_one_node_reads_only_the_cells_around_it():
    study = bar_study(*range(20))
    (stored,) = study.results[0].fields
    (patch,) = stored.patches(STEP)
    asked = []
    watched = replace(patch, read=lambda rows: asked.append(rows) or patch.read(rows))
    study = study_of(study.meshes[0].mesh, replace(stored, patches=lambda _: (watched,)))
    field = planned(study, compute="SIGM_NOEU", region=Region(nodes=[41]))["SIGM_NOEU"]
    assert only_array(field)[0, 0, 0, 0] == 9.5
    assert asked == [slice(9, 11)]


def point_study(tensors, name="SIGM_NOEU", components=TENSOR, plane=False):
    count = len(tensors)
    points = np.full((count, 3), 0.0 if plane else 1.0)
    mesh = Mesh("M", 3, points, (), np.arange(1, count + 1), np.arange(0))
    patches = (patch_of(None, np.arange(count), np.array(tensors)[:, None, None]),)
    dtype = patches[0].values().dtype
    return study_of(mesh, Field(name, name, "nodes", components, (STEP,), lambda _: patches, dtype))


def equivalents_of(tensors, name="SIEQ_NOEU", **choice):
    field = planned(point_study(tensors), compute=name, fields=name, **choice)[name]
    return dict(zip(field.components, only_array(field)[:, 0, 0].T, strict=True))


def terms_of(matrices):
    return matrices[:, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]


def turned(principal_values, count=300):
    rotations = np.linalg.qr(np.random.default_rng(5).normal(size=(count, 3, 3))).Q
    return rotations @ np.diag(principal_values) @ rotations.transpose(0, 2, 1)


def test_the_equivalents_have_code_asters_names_order_and_definitions():
    values = equivalents_of(terms_of(turned([-100.0, 10.0, 60.0], 1)))
    von_mises = np.sqrt((110**2 + 50**2 + 160**2) / 2)
    expected = {
        "VMIS": von_mises,
        "TRESCA": 160,
        "PRIN_1": -100,
        "PRIN_2": 10,
        "PRIN_3": 60,
        "VMIS_SG": -von_mises,
        "TRSIG": -30,
        "TRIAX": -10 / von_mises,
    }
    assert list(values) == list(expected)
    assert [value[0] for value in values.values()] == pytest.approx(list(expected.values()))


@pytest.mark.parametrize("size", [1e-120, 1.0, 1e120])
@pytest.mark.parametrize(
    "principal_values",
    [
        (0, 0, 1),
        (-1, 0, 0),
        (0, 1e-9, 1),
        (0, 1e-5, 1),
        (0, 3e-3, 1),
        (0, 1 - 1e-7, 1),
        (-1, 0, 1),
        (1, 1, 1),
        (1, 1 + 1e-8, 1 + 3e-8),
        (0, 0, 0),
    ],
)
def test_principal_values_keep_their_digits_where_two_meet(principal_values, size):
    matrices = turned(size * np.array(principal_values, float))
    values = equivalents_of(terms_of(matrices))
    found = np.column_stack([values[f"PRIN_{rank}"] for rank in (1, 2, 3)])
    assert np.abs(found - np.linalg.eigvalsh(matrices)).max() <= 1e-13 * size


def test_a_pressure_has_no_triaxiality_and_a_zero_trace_a_positive_sign():
    values = equivalents_of([[5.0, 5, 5, 0, 0, 0], [0, 0, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0]])
    assert values["TRIAX"].tolist() == [0, 0, 0]
    assert values["VMIS_SG"] == pytest.approx([0, 0, np.sqrt(3)])


def test_principal_directions_come_when_asked_for_and_are_never_averaged():
    matrices = turned([1.0, 2.0, 5.0], 4)
    values = equivalents_of(terms_of(matrices), components=["VECT_3_*"])
    vectors = np.column_stack(list(values.values()))
    assert list(values) == ["VECT_3_X", "VECT_3_Y", "VECT_3_Z"]
    assert np.einsum("nij,nj->ni", matrices, vectors) == pytest.approx(5 * vectors)
    assert np.linalg.norm(vectors, axis=1) == pytest.approx(1)
    with pytest.raises(SelectionError, match="no sign, and so no mean"):
        planned(bar_study(1, 2), compute="SIEQ_NOEU", components="VECT_1_X")


def test_equivalent_strain_takes_stored_shears_as_tensor_terms():
    names = tuple(name.replace("SI", "EP") for name in TENSOR)
    study = point_study([[-2.0, 0.5, 0.5, 0, 0, 0], [0, 0, 0, 0, 3, 0]], "EPSI_NOEU", names)
    field = planned(study, compute="EPEQ_NOEU")["EPEQ_NOEU"]
    assert field.components == ("INVA_2", "PRIN_1", "PRIN_2", "PRIN_3", "INVA_2SG")
    shear = np.sqrt(2 / 3 * 18)
    expected = [[5 / 3, -2, 0.5, 0.5, -5 / 3], [shear, -3, 0, 3, shear]]
    np.testing.assert_allclose(only_array(field)[:, 0, 0], expected, atol=1e-12)


def test_missing_shears_are_zero_in_a_plane_model_only():
    tensors = [[3.0, 0, 0, 4]]
    study = point_study(tensors, components=TENSOR[:4], plane=True)
    field = planned(study, compute="SIEQ_NOEU", components="VMIS")["SIEQ_NOEU"]
    assert only_array(field).item() == pytest.approx(np.sqrt(9 + 48))
    with pytest.raises(SelectionError, match="lacks some terms of the tensor"):
        planned(point_study(tensors, components=TENSOR[:4]), compute="SIEQ_NOEU")


def test_nodes_with_a_part_of_the_tensor_get_no_equivalent():
    study = point_study(np.ones((2, 6)))
    (stored,) = study.results[0].fields
    (patch,) = stored.patches(STEP)
    parts = (patch.take(np.array([0])), replace(patch.take(np.array([1])), absent=frozenset([4])))
    study = study_of(study.meshes[0].mesh, replace(stored, patches=lambda _: parts))
    field = planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]
    np.testing.assert_array_equal(field.dense(STEP, 2)[:, 0], [3, np.nan])
    assert kinds_of(study, compute="SIEQ_NOEU")["partial-tensor"].nodes.tolist() == [1]


def test_a_complex_tensor_has_no_equivalents_but_its_real_part_has():
    study = point_study(tension(3 + 4j))
    with pytest.raises(SelectionError, match="complex tensor has no equivalents"):
        planned(study, compute="SIEQ_NOEU", part="modulus")
    field = planned(study, compute="SIEQ_NOEU", part="imag")["SIEQ_NOEU"]
    assert only_array(field)[0, 0, 0, 0] == 4


def test_the_equivalents_of_a_nodal_tensor_say_that_the_solver_does_otherwise():
    assert "other-order" in kinds_of(point_study(tension(1.0)), compute="SIEQ_NOEU")
    assert "other-order" not in kinds_of(bar_study(1, 2), compute="SIEQ_NOEU")


def test_a_tensor_on_cells_is_preferred_to_one_at_nodes():
    study = bar_study(100, -100)
    nodal = planned(study, compute="SIGM_NOEU")["SIGM_NOEU"]
    study = study_of(study.meshes[0].mesh, nodal, *study.results[0].fields)
    assert along_bar(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"], 3).tolist() == [100] * 3
    named = planned(study, compute="SIEQ_NOEU=SIGM_NOEU")["SIEQ_NOEU"]
    assert along_bar(named, 3).tolist() == [100, 0, 100]


def test_a_norm_leaves_rotations_aside():
    study = point_study([[3.0, 4, 12, 100, 0, 0]], "DEPL", (*VECTOR, "DRX", "DRY", "DRZ"))
    field = planned(study, compute="depl_norm")["DEPL_NORM"]
    assert (field.components, only_array(field).item()) == (("NORM",), 13)
    study = point_study([[3j, 4, 12j]], "DEPL", VECTOR)
    assert only_array(planned(study, compute="DEPL_NORM")["DEPL_NORM"]).item() == 13


def mixed_study(components, beam_values):
    """A bar of two solids, with a beam along one edge of the first."""
    bar = bar_mesh(2)
    beam = CellBlock(CELL_TYPES["SEG2"], np.array([[0, 4]]))
    mesh = replace(bar, blocks=(beam, *bar.blocks), cell_labels=np.arange(1, 4), cell_groups={})
    solids = np.zeros((2, len(components)))
    solids[:, 0] = [10, 30]
    patches = [(beam.cell_type, 0, [beam_values]), (HEXA, 1, solids)]
    return study_of(mesh, cell_field("SIEF_ELNO", components, *patches))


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


def test_only_the_chosen_components_are_made_in_the_users_order():
    field = planned(bar_study(-3), compute="SIEQ_NOEU", components=["PRIN_1", "VMIS"])["SIEQ_NOEU"]
    assert field.components == ("PRIN_1", "VMIS")
    assert only_array(field)[0, 0, 0] == pytest.approx([-3, 3])


def test_a_star_adds_what_is_not_stored_and_a_name_replaces_what_is():
    study = bar_study(10, 20)
    mesh = study.meshes[0].mesh
    stale = known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (STEP,))
    study = study_of(mesh, *study.results[0].fields, stale)
    fields = planned(study, compute="*_NOEU")
    assert list(fields) == ["SIGM_ELNO", "SIGM_NOEU", "SIEQ_NOEU"]
    assert np.array_equal(fields["SIGM_NOEU"].dense(STEP, 12), known(mesh.coordinates, 6, 0))
    assert along_bar(planned(study, compute="SIGM_NOEU")["SIGM_NOEU"], 3).tolist() == [10, 15, 20]


@pytest.mark.parametrize("stored", ["SIEF_ELNO_ELGA", "SIGM_ELNO_DEPL", "Bld_STRESS"])
def test_older_and_unusual_names_are_understood(stored):
    study = study_of(bar_mesh(1), cell_field(stored, TENSOR, (HEXA, 0, tension(8))))
    assert along_bar(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"], 2).tolist() == [8, 8]


def test_two_unusual_tensors_need_the_input_to_be_named():
    fields = [
        cell_field(name, TENSOR, (HEXA, 0, tension(size))) for name, size in (("A", 1), ("B", 2))
    ]
    study = study_of(bar_mesh(1), *fields)
    with pytest.raises(SelectionError, match="SIEQ_NOEU=FIELD"):
        planned(study, compute="SIEQ_NOEU")
    assert along_bar(planned(study, compute="SIEQ_NOEU=B")["SIEQ_NOEU"], 2).tolist() == [2, 2]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"compute": "SIGM_ELGA"}, "and never back"),
        ({"compute": "EPEQ_NOEU"}, "no field to compute 'EPEQ_NOEU'; choose from SIEQ_NOEU"),
        ({"compute": "SIEQ_NOEU=NOPE"}, "no field 'NOPE'"),
        ({"compute": "SIGM_ELNO_NORM"}, "no whole vector"),
        ({"compute": "SIEQ_NOEU", "compute_on": "NOPE"}, "no cell group 'NOPE'"),
    ],
)
def test_what_cannot_be_computed_is_refused_with_its_cause(choice, message):
    with pytest.raises(SelectionError, match=message):
        planned(bar_study(1, 2), **choice)


@pytest.mark.parametrize("choice", [{"fields": ["SIEQ_NOEU"]}, {"components": ["VMIS"]}])
def test_asking_for_what_could_be_computed_names_the_option(choice):
    study = bar_study(1, 2)
    with pytest.raises(SelectionError, match="--compute SIEQ_NOEU") as caught:
        planned(study, **choice)
    assert list(planned(study, **choice | caught.value.remedy.selection_changes)) == ["SIEQ_NOEU"]


@pytest.mark.parametrize(
    ("components", "expected"),
    [((), ["SIGM_NOEU", "SIEQ_NOEU"]), (["SIGM_ELNO:SIXX"], ["SIGM_NOEU"])],
)
def test_the_remedy_for_lowered_peaks_gives_values_at_nodes(components, expected):
    study = bar_study(10, 20)
    selection = Selection(components=components)
    (notice,) = [each for each in make_plan(study, selection, format="vtk").notices if each.loss]
    plan = make_plan(study, replace(selection, **notice.remedy.selection_changes), format="vtk")
    assert [field.name for field in plan.fields] == expected
    assert along_bar(plan.fields[0], 3).tolist() == [10, 15, 20]
    assert not any(each.loss for each in plan.notices)


SOLVER_ANSWERS = [
    *(
        (f"cook_{cells}.rmed", "SIEF_ELGA", answer)
        for cells in ("hexa8", "hexa20", "tetra10")
        for answer in ("SIEF_ELNO", "SIEQ_ELGA", "SIEQ_ELNO")
    ),
    ("Barreau_Elga_V11.rmed", "SIEF_ELGA", "SIGM_ELNO"),
    ("Barreau_Elga_V11.rmed", "SIEF_ELGA", "SIGM_NOEU"),
    ("Barreau_Elga_V11.rmed", "EPSI_ELGA", "EPSI_NOEU"),
    ("static_solid_cantilever_code_aster.rmed", "SIEF_ELGA", "SIGM_ELNO"),
    ("rings.rmed", "FLUX_ELGA", "FLUX_NOEU"),
    ("test_2.00.med", "FLUX_ELNO_TEMP", "FLUX_NOEU_TEMP"),
    ("static_shell_cantilever_code_aster.rmed", "EFGE_ELNO", "EFGE_NOEU"),
    ("static_line_cantilever_code_aster.rmed", "EFGE_ELNO", "EFGE_NOEU"),
    ("static_line_cantilever_code_aster.rmed", "SIEF_ELGA", "SIEF_ELNO"),
    ("Pyr5.rmed", "SIGM_NOEU", "SIEQ_NOEU"),
]


@pytest.mark.parametrize(("file", "source", "answer"), SOLVER_ANSWERS)
def test_the_solvers_own_answer_is_found_from_its_input_alone(file, source, answer):
    with open_study(corpus_file(f"med/{file}")) as study:
        result = next(each for each in study.results if answer in [f.name for f in each.fields])
        stored = {field.name: field for field in result.fields}
        bare = replace(study, results=(replace(result, fields=(stored[source],)),))
        ours = planned(bare, compute=answer)[answer]
        theirs = only_array(stored[answer])
        for name, values in zip(ours.components, only_array(ours).T, strict=True):
            expected = theirs[..., stored[answer].components.index(name)].T
            scale = np.abs(expected if name == "TRIAX" else theirs).max()
            assert np.abs(values - expected).max() <= 1e-10 * scale, name


def test_a_real_localisation_of_zeros_is_refused():
    refusal = pytest.raises(SelectionError, match="does not say where their Gauss points lie")
    with open_study(corpus_file("med/zzzz121b.med")) as study, refusal:
        planned(study, result="RESUUN", compute="SIEQ_NOEU")
