"""The sub-points that a Gauss localisation states or suggests."""

import numpy as np
import pytest

from resuport import Selection, make_plan, open_study
from support.med.files import rename_localisation, write_plate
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


@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize(("filler", "count"), [("_", 3), (" ", 6), ("_", 12), (" ", 105), ("_", 1)])
def test_the_top_of_a_shell_is_its_last_sub_point(tmp_path, filler, count, marked):
    values = np.zeros((1, 12, 4, count, 6))
    values[..., 0] = 10 * np.arange(1, count + 1) + np.arange(4)[:, None]
    path = write_plate(tmp_path / "a.rmed", {"RESU____SIEF_ELGA": values.reshape(1, 12, -1, 6)})
    name = "QU4".ljust(8, filler) + "FPG4".ljust(8, filler) + str(count).rjust(8, filler)
    if marked:
        name = name.ljust(32, filler) + "ASTER_SP"
    rename_localisation(path, name)
    with open_study(path) as study:
        (field,) = make_plan(study, Selection(sub_point="top"), format="ideas").fields
        assert field.dense(field.steps[0], 12)[:, 0].tolist() == [10 * count + 1.5] * 12
