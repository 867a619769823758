"""One sub-point of a field: a layer of a shell, a sector of a pipe or a fibre of a beam."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Region,
    Restriction,
    Selection,
    SelectionError,
    make_plan,
    open_study,
)
from resuport.model.field import Field, Patch, patch_of
from support.corpus import corpus_file
from support.models import (
    TENSOR,
    VECTOR,
    bar_mesh,
    known_field,
    planned,
    study_of,
    zoo_mesh,
)
from support.running import notices
from support.small_studies import (
    HEXA,
    QUAD,
    STEP,
    bending,
    first_values,
    layered,
    notices_of,
    notices_of_choice,
    scrambled,
    strip,
)


def test_a_stress_with_no_layers_is_not_passed_off_as_the_chosen_face():
    mesh = zoo_mesh(["QUAD4"])
    others = [
        known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (STEP,)),
        known_field(mesh, "DEPL", "nodes", VECTOR, (STEP,)),
    ]
    study = study_of(mesh, layered(QUAD), *others)
    assert notices_of(study, Selection(sub_point="top"))["one-layer"].field_names == ("SIGM_NOEU",)
    assert "one-layer" not in notices_of(study, Selection())


def test_one_component_of_one_sub_point_is_read_without_holding_all_the_others():
    count = 2000
    mesh = bar_mesh(count)

    def read(rows):
        cells = np.arange(count)[rows, None, None, None]
        return cells + np.zeros((8, 99, 6))

    patches = (Patch(HEXA, np.arange(count), read, points=8, sub_points=99),)
    study = study_of(mesh, Field("S", "S", "gauss_points", TENSOR, (STEP,), lambda _: patches))
    (field,) = make_plan(study, Selection(sub_point=5, components="SIYY"), format="vtk").fields
    tracemalloc.start()
    values = field.dense(STEP, count)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert values.ravel().tolist() == list(range(count))
    assert peak < count * 8 * 99 * 6 * 8 / 4


@pytest.mark.parametrize("layers", [1, 2, 3, 4])
@pytest.mark.parametrize(("place", "expected"), [("bottom", -100), ("middle", 100), ("top", 300)])
def test_a_place_in_the_thickness_is_found_for_any_number_of_layers(layers, place, expected):
    study = study_of(strip(), bending(layers))
    assert first_values(planned(study, sub_point=place)) == {"SIEF_ELGA": pytest.approx(expected)}
    is_guess = place == "middle" and layers > 1
    assert ("middle-layer" in notices(study, Selection(sub_point=place))) == is_guess


def test_the_middle_of_two_unlike_layers_is_the_mean_of_where_they_meet():
    field = bending(2)
    (patch,) = field.patches(STEP)
    patch.values()[:, :, 3] = 0
    fields = planned(study_of(strip(), field), sub_point="middle")
    assert first_values(fields) == {"SIEF_ELGA": 50}


def test_both_faces_give_two_fields_of_each_that_has_layers():
    mesh = strip()
    study = study_of(mesh, bending(2), known_field(mesh, "TEMP", "nodes", ["TEMP"], (STEP,)))
    fields = planned(study, sub_point="faces", compute="SIEQ_NOEU")
    assert first_values(fields) == pytest.approx(
        {
            "SIEF_ELGA_INF": -100,
            "SIEF_ELGA_SUP": 300,
            "TEMP": 107,
            "SIEQ_NOEU_INF": 100,
            "SIEQ_NOEU_SUP": 300,
        }
    )
    assert list(planned(study, sub_point="faces", fields="SIEF_ELGA_SUP")) == ["SIEF_ELGA_SUP"]


def test_sub_points_are_extrapolated_one_by_one():
    field = planned(study_of(strip(), bending()), compute="SIGM_ELNO")["SIGM_ELNO"]
    assert field.arrays(STEP)[0].values[1, 2, :, 0] == pytest.approx([-100, 100, 300])


def test_values_at_nodes_need_a_face_and_the_error_offers_both():
    study = study_of(strip(), bending())
    with pytest.raises(SelectionError, match="a node has one value only") as caught:
        planned(study, compute="SIEQ_NOEU")
    assert caught.value.remedy.selection_changes == {"sub_point": "faces"}


def test_a_pipe_has_no_faces():
    mesh = zoo_mesh(["SEG3", "QUAD4"])
    study = study_of(mesh, known_field(mesh, "S", "gauss_points", ["A"], sub_points=3))
    (field,) = planned(study, sub_point="top").values()
    assert [array.cell_type for array in field.arrays(field.steps[0])] == ["QUAD4"]
    assert notices(study, Selection(sub_point="top"))["sub-points"] == 2


def test_a_scrambled_field_is_made_anew_for_a_face_and_never_feeds_a_computed_one():
    study = study_of(strip(), scrambled(), bending())
    fields = planned(study, sub_point="top", fields="SIGM_ELNO")
    assert first_values(fields) == {"SIGM_ELNO": pytest.approx(300)}
    fields = planned(study, sub_point=1, compute="SIGM_NOEU", fields="SIGM_NOEU")
    assert first_values(fields) == {"SIGM_NOEU": pytest.approx(-100)}
    with pytest.raises(SelectionError, match="in the wrong cells"):
        planned(study_of(strip(), scrambled()), compute="SIGM_NOEU")


def test_a_real_shell_made_anew_holds_the_values_that_the_solver_scrambled():
    with open_study(corpus_file("med/static_shell_cantilever_code_aster.rmed")) as study:
        (stored,) = [field for field in study.results[0].fields if field.name == "SIGM_ELNO"]
        theirs = stored.arrays(stored.steps[0])[0].values.reshape(-1, 4, 3, 6)
        ours = planned(study, compute="SIGM_ELNO")["SIGM_ELNO"].arrays(stored.steps[0])[0].values
        assert np.abs(ours[: len(theirs)] - theirs).max() < 1e-10 * np.abs(theirs).max()


@pytest.mark.parametrize("part", [Region, Restriction])
@pytest.mark.parametrize(("cell", "endings"), [(1, ["_INF", "_SUP"]), (2, [""])])
def test_a_part_with_no_layers_gets_one_field_and_not_two_faces(part, cell, endings):
    field = bending()
    (patch,) = field.patches(STEP)
    shell = patch_of(QUAD, np.array([0]), patch.values()[:1], rule=patch.rule)
    membrane = patch_of(QUAD, np.array([1]), patch.values()[1:, :, :1] + 1, rule=patch.rule)
    study = study_of(strip(), replace(field, patches=lambda _: (shell, membrane)))
    choice = {part.__name__.lower(): part(cells=[cell])}
    fields = planned(study, sub_point="faces", compute="SIEQ_NOEU", **choice)
    names = {name + ending for name in ("SIEF_ELGA", "SIEQ_NOEU") for ending in endings}
    assert set(fields) == names
    assert ("no-layers" in notices(study, Selection(sub_point="faces", **choice))) == (cell == 2)


@pytest.mark.parametrize(
    ("format", "choice"), [("vtk", {}), ("med", {"compute": "*_NOEU", "fields": "*_NOEU"})]
)
def test_two_fibres_are_as_much_too_many_as_three_layers(format, choice):
    mesh = zoo_mesh(["SEG2", "QUAD4"])
    fibres = known_field(mesh, "X_ELNO", "cell_nodes", "A", (STEP,), keep=[0, 1], sub_points=2)
    plain = known_field(mesh, "X_ELNO", "cell_nodes", "A", (STEP,), keep=[2, 3])
    study = study_of(mesh, replace(plain, patches=lambda s: fibres.patches(s) + plain.patches(s)))
    assert notices_of_choice(study, format, **choice)["sub-points"].cells.tolist() == [0, 1]
    (field,) = make_plan(study, Selection(**choice), format=format).fields
    (array,) = field.arrays(STEP)
    assert array.positions.tolist() == {"vtk": [2, 3], "med": list(range(4, 12))}[format]


def test_one_sub_point_becomes_an_ordinary_field():
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, known_field(mesh, "S", "gauss_points", ["A"], sub_points=3))
    assert (make_plan(study).fields, notices(study)["sub-points"]) == ([], 2)
    (field,) = make_plan(study, Selection(sub_point=3)).fields
    assert field.dense(field.steps[-1], 2)[:, 0] == pytest.approx([1.5 * 7 + 2, 1.5 * 37 + 2])


def test_a_chosen_layer_tells_of_the_cells_that_have_none():
    with open_study(corpus_file("med/box_shell_beam.rmed")) as study:
        assert notices(study, Selection(fields="SIEF_ELGA", sub_point=3))["one-layer"] == 10
        with pytest.raises(
            SelectionError,
            match=r"can be written\. SIEF_ELGA is left out on 8 cells with sub-points",
        ):
            make_plan(
                study,
                Selection(fields="SIEF_ELGA", restriction=Restriction(cell_groups="SHELL")),
                format="gmsh",
            )
