"""MED holds no mode number, so ours are a guess until the user gives the first."""

import json
import sys

import pytest

from resuport import Selection, SelectionError, Steps, make_plan, open_study
from support.med.series import BAND, shift_orders, write_modes
from support.running import datasets, exported, notices, status

JUNK = [1.4916681462400413e-154, 1.5e-323, 2e-323]
"""What Code_Aster 14.6 stored for the integers 3, 4 and 5."""


@pytest.fixture(scope="module")
def band(tmp_path_factory):
    with open_study(write_modes(tmp_path_factory.mktemp("band") / "band.rmed")) as study:
        yield study


def only_result(path):
    with open_study(path) as study:
        (result,) = study.results
    return result


def modes(result):
    return [step.mode for step in result.steps]


@pytest.mark.parametrize("format", ["ideas", "resultat", "csv", "castem", "vtk", "ensight", "gmsh"])
def test_a_format_that_writes_a_guessed_mode_number_says_so(band, format):
    assert notices(band, Selection(), format)["guessed-modes"] == 1
    assert notices(band, Selection(analysis="modal"), format)["guessed-modes"] == 1
    assert "guessed-modes" not in notices(band, Selection(first_mode=1), format)


def test_a_mode_chosen_by_a_guessed_number_says_so(band):
    assert notices(band, Selection(steps=Steps("mode", [3])), "med")["guessed-modes"] == 1
    with pytest.raises(SelectionError, match="are a guess, so give the number of the first mode"):
        make_plan(band, Selection(steps=Steps("mode", [4])))


@pytest.mark.parametrize(("mode", "frequency"), list(zip([3, 4, 5], BAND, strict=True)))
def test_the_first_mode_numbers_the_others(band, mode, frequency):
    (block,) = make_plan(band, Selection(first_mode=3, steps=Steps("mode", [mode]))).blocks
    (step,) = block.result.steps
    assert (step.order, step.mode, step.frequency) == (mode - 2, mode, frequency)


def test_the_first_mode_is_that_of_the_first_stored_step(tmp_path):
    with open_study(shift_orders(write_modes(tmp_path / "late.rmed"), 4)) as study:
        assert modes(make_plan(study, Selection(first_mode=7)).blocks[0].result) == [7, 8, 9]


def test_the_flag_reaches_the_headers_of_a_universal_file(band, tmp_path):
    assert status("export", band.paths[0], "--first-mode", 3, "-o", tmp_path / "out.unv") == 0
    headers = [lines[6] for number, lines in datasets(tmp_path / "out.unv") if number == 55]
    assert [int(line.split()[3]) for line in headers] == [3, 4, 5]


def test_info_says_that_the_numbers_are_a_guess(band, capsys):
    assert status("info", band.paths[0]) == 0
    assert "The mode numbers of RES are a guess" in capsys.readouterr().err
    assert status("info", band.paths[0], "--json") == 0
    assert json.loads(capsys.readouterr().out)["results"][0]["modes_guessed"]


@pytest.mark.parametrize(
    "stored", [JUNK, [0, 0, 0], [3, 0, 5], [1.5, 2, 3], [-1, 2, 3], [1e99] * 3]
)
def test_a_meaningless_stored_number_is_disregarded(tmp_path, stored):
    result = only_result(write_modes(tmp_path / "r.rmed", NUME_MODE=stored, FREQ=BAND))
    assert (result.analysis, modes(result), result.modes_guessed) == ("modal", [1, 2, 3], True)


def test_a_stored_number_is_no_guess(tmp_path):
    result = only_result(write_modes(tmp_path / "r.rmed", NUME_MODE=[3, 4, 5], FREQ=BAND))
    assert (modes(result), result.modes_guessed) == ([3, 4, 5], False)


def test_other_integers_stored_as_meaningless_reals_are_disregarded(tmp_path):
    result = only_result(write_modes(tmp_path / "r.rmed", ITER_GLOB=JUNK, RIGI_GENE=[0, 2, 3]))
    assert [step.parameters for step in result.steps] == [(("RIGI_GENE", n),) for n in (0, 2, 3)]


@pytest.mark.parametrize(
    ("choice", "numbers", "guessed"),
    [
        ({}, [1, 2, 3], True),
        ({"analysis": "modal"}, [1, 2, 3], True),
        ({"first_mode": 3}, [3, 4, 5], False),
    ],
)
def test_a_med_export_never_stores_a_guessed_number_as_a_fact(
    band, tmp_path, choice, numbers, guessed
):
    result = only_result(exported(band, tmp_path / "out.med", Selection(**choice)))
    assert (result.analysis, modes(result), result.modes_guessed) == ("modal", numbers, guessed)


def test_a_result_that_the_user_calls_modal_has_guessed_numbers(block):
    with open_study(block) as study:
        assert "guessed-modes" not in notices(study)
        assert "guessed-modes" in notices(study, Selection(analysis="buckling"))


@pytest.mark.parametrize("parameters", [{}, {"NUME_MODE": JUNK}, {"MASS_GENE": [1, 2, 3]}])
def test_load_cases_are_never_modes(tmp_path, parameters):
    result = only_result(write_modes(tmp_path / "r.rmed", [999.999] * 3, **parameters))
    assert (result.analysis, modes(result)) == ("static", [None] * 3)


@pytest.mark.parametrize("suffix", [".resu", ".unv", ".csv", ".pvd", ".case", ".msh", ".sauv"])
@pytest.mark.parametrize("known", [[], BAND[:2]])
def test_the_largest_double_is_no_value(tmp_path, suffix, known):
    values = known + [sys.float_info.max] * (3 - len(known))
    with open_study(write_modes(tmp_path / "r.rmed", values)) as study:
        assert [step.value for step in study.results[0].steps] == known + [None] * (3 - len(known))
        written = exported(study, tmp_path / f"out{suffix}").read_bytes()
    assert b"+308" not in written
    assert b"+309" not in written


def test_load_cases_reach_a_universal_file_with_no_time(tmp_path):
    with open_study(write_modes(tmp_path / "r.rmed", [999.999] * 3)) as study:
        written = datasets(exported(study, tmp_path / "out.unv"))
    headers = [lines for number, lines in written if number == 55]
    assert [int(lines[5].split()[1]) for lines in headers] == [0, 0, 0]
    assert [int(lines[6].split()[2]) for lines in headers] == [1, 2, 3]
