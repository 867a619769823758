"""A replay gives what Code_Aster 14.6 printed for the same calls."""

import re
from functools import cache

import h5py
import pytest

import resuport
from resuport.commands.language.command_file import read_command_file
from resuport.commands.replay import plan_calls
from support.replaying import losses_of, printing, replayed, values_of
from support.running import datasets, status
from support.solver_prints import printed_study

REAL = re.compile(r"-?\d\.\d{5,}[ED][-+]\d{2,3}")

# The text files that hold the same numbers. The others are in the manual's table of differences.
UNITS = {
    "harmonic": [*range(40, 48)],
    "labels": [40],
    "modal": [40, 41, 42, 45, 46, 47, 49, 52],
    "nonlinear": [42, *range(44, 48), *range(49, 54), 55, 56, 57, *range(60, 65)],
    "static": [*range(40, 55), 56, 58, 59, 60],
    "thermal": [*range(40, 48), *range(49, 54)],
}


@pytest.fixture(scope="module")
def replay(tmp_path_factory):
    """Give the folder of a study. The solver's files are in it, and ours in `ours`."""

    @cache
    def folder_of(name):
        folder = printed_study(name, tmp_path_factory.mktemp("prints"))
        flags = ["--first-mode", 3] if name == "modal" else []
        assert run(folder, *flags) == 0
        return folder

    return folder_of


def run(folder, *flags):
    arguments = ["--source", folder / "result.rmed", "--output-dir", folder / "ours"]
    return status("run", folder / "study.comm", *arguments, *flags)


def numbers_in(path):
    return sorted(float(text.replace("D", "E")) for text in REAL.findall(path.read_text()))


def steps_by_field(path):
    with h5py.File(path) as file:
        return {name: [int(step[:20]) for step in field] for name, field in file["CHA"].items()}


def both(folder, unit):
    return folder / "ours" / f"fort.{unit}", folder / f"fort.{unit}"


@pytest.mark.parametrize("name", UNITS)
def test_text_files_hold_the_numbers_of_the_solver(replay, name):
    for unit in UNITS[name]:
        ours, theirs = map(numbers_in, both(replay(name), unit))
        noise = 1e-9 * max(map(abs, theirs), default=0)
        assert ours == pytest.approx(theirs, rel=1e-4, abs=noise), unit


@pytest.mark.parametrize(
    ("name", "unit"),
    [("harmonic", 49), ("nonlinear", 66), ("nonlinear", 67), ("static", 62), ("thermal", 56)],
)
def test_med_files_have_the_fields_and_steps_of_the_solver(replay, name, unit):
    ours, theirs = map(steps_by_field, both(replay(name), unit))
    assert ours == theirs


def test_only_med_has_the_named_copy_of_internal_variables(replay):
    ours, theirs = (
        set(re.findall(r"SYMBOLIQUE +(VARI\w+)", path.read_text()))
        for path in both(replay("nonlinear"), 48)
    )
    assert ours == theirs == {"VARI_ELGA", "VARI_ELNO"}


def test_impr_nom_vari_leaves_the_named_copy_out(replay):
    call = printing("RESULTAT=RES, NOM_CHAM='VARI_ELGA', IMPR_NOM_VARI='NON'", "MED")
    with resuport.open_study(replay("nonlinear") / "result.rmed") as study:
        assert [field.name for field in replayed(call, study).plans[80].fields] == ["VARI_ELGA"]


def test_a_mesh_file_has_the_number_format_of_the_call(replay):
    ours, theirs = (REAL.findall(path.read_text()) for path in both(replay("static"), 60))
    assert ours == theirs


@pytest.mark.parametrize("unit", [40, 41, 54])
def test_load_cases_have_the_names_that_the_command_file_gives(replay, unit):
    ours, theirs = (
        re.findall(r"NUMERO D'ORDRE: .*\S", path.read_text())
        for path in both(replay("static"), unit)
    )
    assert ours == theirs
    assert "NUMERO D'ORDRE: 2 NOM_CAS: WIND" in ours


def test_load_cases_have_the_analysis_type_of_the_solver(replay):
    ours, theirs = (dict(datasets(path))[55][5].split() for path in both(replay("static"), 54))
    assert ours == theirs


def test_the_first_mode_gives_the_mode_numbers_of_the_solver(replay):
    ours, theirs = (
        re.findall(r"(?m)^ +\d +(\d) ", path.read_text()) for path in both(replay("modal"), 46)
    )
    assert ours == theirs == ["3", "4", "5"]


def test_the_mode_numbers_of_a_band_are_a_loss_and_so_is_a_missing_parameter(replay):
    folder = replay("modal")
    with resuport.open_study(folder / "result.rmed") as study:
        plans = plan_calls(study, read_command_file(folder / "study.comm").calls).plans
    assert [losses_of(plans[unit]) for unit in (40, 41, 55)] == [{"guessed-modes"}] * 3
    assert losses_of(plans[81]) == {"missing-parameter"}


@pytest.mark.parametrize(
    ("command", "is_loss"),
    [
        ("CALC_MODES(OPTION='CENTRE', CALC_FREQ=_F(FREQ=80.0))", True),
        ("CALC_MODES(OPTION=chosen())", True),
        ("MODE_ITER_SIMULT(CALC_FREQ=_F(OPTION='BANDE', FREQ=(10.0, 130.0)))", True),
        ("CALC_MODES(CALC_FREQ=_F(NMAX_FREQ=3))", False),
        ("CALC_MODES(OPTION='BANDE', CALC_FREQ=_F(FREQ=(0.0, 130.0)))", False),
    ],
)
def test_mode_numbers_are_sure_only_if_the_search_starts_at_the_lowest(replay, command, is_loss):
    text = f"RES = {command}\n" + printing("RESULTAT=RES, NOM_CHAM='DEPL', NUME_MODE=3")
    with resuport.open_study(replay("modal") / "result.rmed") as study:
        notices = replayed(text, study).plans[8].notices
    assert [each.loss for each in notices if each.kind == "guessed-modes"] == [True] * is_loss


def test_two_results_named_as_parts_are_joined_where_no_med_call_tells(replay):
    folder = replay("harmonic")
    with resuport.open_study(folder / "result.rmed") as study:
        told = plan_calls(study, read_command_file(folder / "study.comm").calls).plans[40]
        guessed = replayed(printing("RESULTAT=RES, FREQ=40.0"), study).plans[8]
        assert values_of(guessed) == values_of(told)
    assert [notice.kind for notice in guessed.notices] == ["guessed-result"]
    assert told.notices == ()


@pytest.mark.parametrize(
    ("flags", "nodes", "is_mentioned"),
    [([], 781, True), (["--ideas-version", "modern"], 2411, False)],
)
def test_the_datasets_of_a_recent_solver_are_offered(tmp_path, capsys, flags, nodes, is_mentioned):
    folder = printed_study("labels", tmp_path)
    assert run(folder, *flags) == 0
    assert nodes in dict(datasets(folder / "ours/fort.40"))
    assert ("Code_Aster 14 writes" in capsys.readouterr().err) == is_mentioned


def test_the_ideas_version_of_a_recipe_can_be_replaced(sample, tmp_path):
    recipe = tmp_path / "a.toml"
    resuport.save_recipe(resuport.Recipe(selections=(resuport.Selection(fields=[]),)), recipe)
    arguments = ["--source", sample, "-o", tmp_path / "a.unv", "--ideas-version", "modern"]
    assert status("run", recipe, *arguments) == 0
    assert 2411 in dict(datasets(tmp_path / "a.unv"))
