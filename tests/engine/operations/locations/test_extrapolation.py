"""From Gauss points to the nodes of each cell, as Code_Aster does it."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from resuport import (
    SelectionError,
    open_study,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, GaussRule, patch_of
from support.corpus import corpus_file
from support.med.gauss_rules import NODE_COUNTS, RULES, write_skewed_cell
from support.models import (
    TENSOR,
    bar_mesh,
    known_field,
    planned,
    study_of,
    zoo_mesh,
)
from support.small_studies import (
    HEXA,
    QUAD,
    STEP,
    gauss_field,
    kinds_of,
    offered_names,
    only_array,
    unplaced,
)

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


@pytest.mark.parametrize(
    ("shape", "count"), [(shape, count) for shape in RULES for count in NODE_COUNTS[shape]]
)
def test_the_usual_rules_of_a_med_file_recover_a_linear_field(tmp_path, shape, count):
    def linear(points):
        return 7 + points @ [2.0, -30, 500]

    for points in RULES[shape]:
        path = write_skewed_cell(tmp_path / f"{len(points)}.med", shape, count, points, linear)
        with open_study(path) as study:
            field = planned(study, compute="X_NOEU")["X_NOEU"]
            expected = linear(study.meshes[0].mesh.coordinates)
            assert field.dense(field.steps[0], count).ravel() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("component", "rule", "ends"),
    [("A", "RULE", [-2, 2]), ("A", "SE2_____FPG3", [-1, 1]), ("KY", "RULE", [-1, 1])],
)
def test_three_points_on_a_line_are_fitted_unless_it_is_a_beam(component, rule, ends):
    points = [[0.5], [0], [-0.5]]
    field = gauss_field("X_ELGA", CELL_TYPES["SEG2"], points, [1, 0, -1], (component,), rule)
    made = planned(study_of(zoo_mesh(["SEG2"]), field), compute="X_ELNO")["X_ELNO"]
    assert made.arrays(STEP)[0].values[0].ravel() == pytest.approx(ends)


def test_cell_node_values_stored_as_gauss_points_reach_the_nodes_of_faces_only():
    study = study_of(zoo_mesh(["QUAD4"]), unplaced("SIGM_ELNO_DEPL", QUAD))
    field = planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]
    assert field.dense(STEP, 8)[:, 0].tolist() == [0, 1, 2, 3] * 2
    with pytest.raises(SelectionError, match="does not say where"):
        planned(study_of(bar_mesh(2), unplaced("SIGM_ELNO_DEPL", HEXA)), compute="SIEQ_NOEU")


def test_points_with_no_positions_are_not_offered_and_give_way_to_another_input():
    mesh = bar_mesh(2)
    gauss = unplaced("SIGM_ELGA", HEXA)
    assert offered_names(study_of(mesh, gauss)) == ["SIEQ_ELGA"]
    nodal = known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (STEP,))
    field = planned(study_of(mesh, gauss, nodal), compute="SIEQ_NOEU")["SIEQ_NOEU"]
    assert field.provenance == "COMPUTED FROM SIGM_NOEU"


def test_made_up_positions_outside_the_cell_are_not_extrapolated_from():
    field = gauss_field("X_ELGA", CELL_TYPES["SEG2"], [[17], [37]], [1, 2])
    with pytest.raises(SelectionError, match="does not say where"):
        planned(study_of(zoo_mesh(["SEG2"]), field), compute="X_NOEU")


def test_stored_principal_directions_are_not_extrapolated():
    """Opposite signs at two points would give a vector that is neither direction."""
    directions = np.outer([1, -1] * 4, [1, 0, 0])
    names = ("VECT_1_X", "VECT_1_Y", "VECT_1_Z")
    field = gauss_field("SIEQ_ELGA", HEXA, 0.5 * HEXA.reference_nodes(), directions, names)
    with pytest.raises(SelectionError, match="cannot be extrapolated"):
        planned(study_of(bar_mesh(2), field), compute=("SIEQ_ELNO",))
