"""What MED does not store, or stores by a habit of Code_Aster: layers, and kinds of analysis."""

import numpy as np
import pytest

from resuport import Selection, make_plan, open_study
from support.med_files import rename_localisation, write_plate, write_series
from support.running import notices

STRESS = "RESU____SIEF_ELGA"


def bending(points=4):
    """(cells, points, 3 layers, 6): SIXX is -s, 0 and s, with s = 100 + 10 x point + cell."""
    surface = 100.0 + 10 * np.arange(points) + np.arange(12)[:, None]
    values = np.zeros((12, points, 3, 6))
    values[..., 0] = surface[:, :, None] * [-1, 0, 1]
    return values


def top_means(study):
    (field,) = make_plan(study, Selection(sub_point=3)).fields
    return field.dense(field.steps[0], 12)[:, 0].tolist()


@pytest.mark.parametrize(
    "name",
    [
        "QU4_____FPG4___________3",
        "QU4     FPG4           3",
        "QU4_____FPG4___________3________",
        "QU4_____FPG4___________3________ASTER_SP",
    ],
)
def test_the_name_of_a_localisation_gives_the_layers_in_every_release(tmp_path, name):
    path = write_plate(tmp_path / "shell.med", {STRESS: [bending().reshape(12, 12, 6)]})
    with open_study(rename_localisation(path, name)) as study:
        (patch,) = study.results[0].fields[0].layouts()
        assert (patch.points, patch.sub_points, len(patch.rule.weights)) == (4, 3, 4)
        assert top_means(study) == list(range(115, 127))
        assert "guessed-sub-points" not in notices(study, Selection(sub_point=3))


def test_layers_are_guessed_from_repeated_points_once_another_program_has_renamed_them(tmp_path):
    path = write_plate(tmp_path / "shell.med", {STRESS: [bending().reshape(12, 12, 6)]})
    with open_study(path) as study:
        assert top_means(study) == list(range(115, 127))
        assert notices(study, Selection(sub_point=3))["guessed-sub-points"] == 3


@pytest.mark.parametrize("name", ["Loc_Stress_NORM_QUAD4__2", "QU4_____FPG4____2", "QU4_____FPG4"])
def test_a_name_that_merely_ends_in_a_number_gives_no_layers(tmp_path, name):
    path = write_plate(tmp_path / "plate.med", {STRESS: [bending()[:, :, 2]]})
    with open_study(rename_localisation(path, name)) as study:
        (patch,) = study.results[0].fields[0].layouts()
    assert (patch.points, patch.sub_points) == (4, 1)


def scrambled():
    """The start of the (cell, node, layer) sequence, in the slots of (cell, node)."""
    return bending().reshape(-1, 6)[:48].reshape(12, 4, 6)


def marks(path):
    with open_study(path) as study:
        fields = [field for field in study.results[0].fields if field.location == "cell_nodes"]
        patches = [field.patches(field.steps[0])[0] for field in fields]
    return [(patch.scrambled, patch.suspect) for patch in patches]


def test_cell_node_stress_that_runs_through_layers_is_scrambled_and_so_is_its_equivalent(tmp_path):
    fields = {"RESU____SIEQ_ELNO": [np.abs(scrambled())], "RESU____SIGM_ELNO": [scrambled()]}
    assert marks(write_plate(tmp_path / "shell.med", fields)) == [(True, False), (True, False)]


def test_scrambling_is_found_although_the_last_step_is_unloaded(tmp_path):
    fields = {"RESU____SIGM_ELNO": [0 * scrambled(), scrambled(), 0 * scrambled()]}
    assert marks(write_plate(tmp_path / "shell.med", fields)) == [(True, False)]


def test_gauss_points_with_layers_prove_cell_node_stress_scrambled(tmp_path):
    fields = {STRESS: [bending().reshape(12, 12, 6)], "RESU____SIGM_ELNO": [np.abs(scrambled())]}
    path = rename_localisation(write_plate(tmp_path / "s.med", fields), "QU4_____FPG4___________3")
    assert marks(path) == [(True, False)]


@pytest.mark.parametrize("values", [bending()[:, :, 2], np.ones((12, 4, 6))])
def test_the_stress_of_one_layer_is_only_suspect(tmp_path, values):
    fields = {"RESU____SIGM_ELNO": [values]}
    assert marks(write_plate(tmp_path / "shell.med", fields)) == [(False, True)]


def sines(waves, peak):
    """(steps, nodes, 3): a string's deflection with that many half-waves at each step."""
    tables = np.zeros((len(waves), 13, 3))
    tables[..., 1] = peak * np.sin(np.outer(waves, np.linspace(0, np.pi, 13)))
    return tables


UNIT_MODES = sines([1, 2, 3], 1.0)
MASS_MODES = sines([1, 2, 3], 0.3172)
ONE_SHAPE = sines([1, 1, 1], 0.02)
ROUND = [10.0, 20.0, 30.0]
UNEVEN = [12.345678912345, 77.369123456789, 216.64212345678]
SIX_DIGITS = [12.3457, 77.3691, 216.642]
SIGNED = [-8.4132712345678, -3.7029112345678, 2.1773312345678]
RIGID_BODY = [-0.0123456789123, 0.0034567891234, 216.64212345678]


@pytest.mark.parametrize(
    ("name", "tables", "values", "analysis"),
    [
        ("resharm_", ONE_SHAPE, ROUND, "frequency"),
        ("DYNAHARM", MASS_MODES, UNEVEN, "frequency"),
        ("rep_freq", ONE_SHAPE, ROUND, "frequency"),
        ("freq____", ONE_SHAPE, UNEVEN, "modal"),
        ("RESU____", MASS_MODES, UNEVEN, "modal"),
        ("RESU____", UNIT_MODES, UNEVEN, "modal"),
        ("modes___", UNIT_MODES, ROUND, "modal"),
        ("modes___", UNIT_MODES, RIGID_BODY, "modal"),
        ("modes___", UNIT_MODES, SIGNED, "buckling"),
        ("RESU____", MASS_MODES, SIGNED, "buckling"),
        ("flamb___", MASS_MODES, UNEVEN, "buckling"),
        ("stab____", UNIT_MODES, UNEVEN, "buckling"),
        ("modes___", MASS_MODES, SIX_DIGITS, "modal"),
        ("freq____", MASS_MODES, SIX_DIGITS, "modal"),
        ("RESU____", MASS_MODES[:2], UNEVEN[:2], "modal"),
        ("flamb___", MASS_MODES, [2.5, 7.5, 9.0], "buckling"),
        ("freq____", ONE_SHAPE, [10.0, 10**1.25, 10**1.5], "frequency"),
        ("sweep___", ONE_SHAPE, ROUND, "frequency"),
        ("RESU____", ONE_SHAPE, SIX_DIGITS, "transient"),
        ("RESU____", ONE_SHAPE, UNEVEN, "transient"),
        ("RESU____", MASS_MODES, ROUND, "transient"),
        ("model___", ONE_SHAPE, UNEVEN, "transient"),
        ("postbuck", ONE_SHAPE, ROUND, "transient"),
        ("charm___", ONE_SHAPE, ROUND, "transient"),
        ("RESU____", ONE_SHAPE, [-2.0, -1.0, 0.0], "transient"),
        ("resharm_", ONE_SHAPE, [999.999] * 3, "static"),
    ],
)
def test_the_kind_of_analysis_is_guessed_and_shown_as_a_guess(
    tmp_path, name, tables, values, analysis
):
    with open_study(write_series(tmp_path / "r.med", {f"{name}DEPL": tables}, values)) as study:
        (result,) = study.results
    assert (result.analysis, result.guessed) == (analysis, True)
    attribute = {"modal": "frequency", "frequency": "frequency", "buckling": "load_factor"}
    assert [getattr(step, attribute.get(analysis, "time")) for step in result.steps] == values


def test_a_real_and_an_imaginary_part_make_a_frequency_response(tmp_path):
    fields = {"U_REEL": ONE_SHAPE, "U_IMAG": ONE_SHAPE}
    with open_study(write_series(tmp_path / "r.med", fields, ROUND)) as study:
        assert study.results[0].analysis == "frequency"
