"""A harmonic result is printed to MED as a real and an imaginary part, which one remedy joins."""

import numpy as np
import pytest

from resuport import Recipe, Selection, SelectionError, Steps, make_plan, open_study
from resuport.recipes.remedies import with_remedy
from support.med.files import write_series
from support.med.series import BAND, first_values, shapes, uniform
from support.running import status

FREQUENCIES = [5.0, 12.3456, 40.0]
DISPLACEMENTS = np.array([3 + 4j, -5 + 12j, 8 - 15j])
OMEGA = 2 * np.pi * np.array(FREQUENCIES)
MOTION = {
    "DEPL": DISPLACEMENTS,
    "VITE": 1j * OMEGA * DISPLACEMENTS,
    "ACCE": -(OMEGA**2) * DISPLACEMENTS,
}


def part(result, take, names=("DEPL",)):
    return {f"{result:_<8}{name}": uniform(take(MOTION[name])) for name in names}


def write_parts(path, real="REAL", imaginary="IMAG", names=("DEPL",)):
    fields = part(real, np.real, names) | part(imaginary, np.imag, names)
    return write_series(path, fields, FREQUENCIES)


def remedied(study, selection):
    """The selection after the remedy of its one notice about complex parts."""
    plan = make_plan(study, selection, format="csv")
    (notice,) = [each for each in plan.notices if each.kind == "complex-parts"]
    return with_remedy(Recipe(format="csv", selections=(selection,)), notice.remedy).selections[0]


def check_joined(study):
    """After the remedy there is one frequency response, of complex fields."""
    plan = make_plan(study, remedied(study, Selection()), format="resultat")
    (block,) = plan.blocks
    assert [step.frequency for step in block.result.steps] == FREQUENCIES
    assert all(field.is_complex for field in block.result.fields)
    (field,) = [each for each in block.result.fields if "DEPL" in each.name]
    assert first_values(field) == list(DISPLACEMENTS)
    assert "complex-parts" not in [notice.kind for notice in plan.notices]


@pytest.mark.parametrize(
    "names",
    [
        "REAL IMAG",
        "REEL IMAG",
        "RE IM",
        "R I",
        "RES_R RES_I",
        "dynaRe dynaIm",
        "UR UI",
        "R_DYN I_DYN",
        "RESU_REE RESU_IMA",
        "RESUREEL RESUIMAG",
        "RES IMAG",
        "RES RES_IM",
    ],
)
def test_two_results_are_known_as_parts_by_their_names(tmp_path, names):
    with open_study(write_parts(tmp_path / "r.rmed", *names.split())) as study:
        assert [(each.analysis, each.guessed) for each in study.results] == [
            ("frequency", True)
        ] * 2
        check_joined(study)


@pytest.mark.parametrize("names", ["A B", "B A"])
def test_velocities_tell_which_of_two_results_is_the_real_part(tmp_path, names):
    with open_study(write_parts(tmp_path / "r.rmed", *names.split(), MOTION)) as study:
        check_joined(study)


@pytest.mark.parametrize(("peak", "analysis"), [(0.02, "frequency"), (1.0, "modal")])
def test_parts_at_uneven_frequencies_are_modes_only_if_scaled_as_modes(tmp_path, peak, analysis):
    fields = {"REAL____DEPL": peak * shapes([1, 2, 3]), "IMAG____DEPL": 0.01 * shapes([1, 2, 3])}
    with open_study(write_series(tmp_path / "r.rmed", fields, BAND)) as study:
        assert [each.analysis for each in study.results] == [analysis] * 2
        (block,) = make_plan(study, remedied(study, Selection()), format="resultat").blocks
    assert (block.result.analysis, block.result.fields[0].is_complex) == (analysis, True)


def test_one_part_alone_is_a_frequency_response_by_its_accelerations(tmp_path):
    path = write_series(tmp_path / "r.rmed", part("RES", np.real, MOTION), FREQUENCIES)
    with open_study(path) as study:
        assert study.results[0].analysis == "frequency"


@pytest.mark.parametrize("names", ["DEPL_R DEPL_I", "REEL_DEPL IMAG_DEPL", "DEPLRE DEPLIM"])
def test_two_fields_are_known_as_parts_by_their_names(tmp_path, names):
    tables = [uniform(DISPLACEMENTS.real), uniform(DISPLACEMENTS.imag)]
    fields = dict(zip(names.split(), tables, strict=True))
    with open_study(write_series(tmp_path / "r.rmed", fields, FREQUENCIES)) as study:
        check_joined(study)


def test_the_parts_may_lie_in_two_files(tmp_path):
    real = write_series(tmp_path / "run_real.rmed", part("RES", np.real), FREQUENCIES)
    imaginary = write_series(tmp_path / "run_imag.rmed", part("RES", np.imag), FREQUENCIES)
    with open_study(imaginary, real) as study:
        check_joined(study)


@pytest.mark.parametrize("names", ["SNOW WIND", "REAL IDEAL", "FIRE TIME", "SIM_A SIM_B"])
def test_two_transients_are_not_parts_but_can_be_joined(tmp_path, names):
    with open_study(write_parts(tmp_path / "r.rmed", *names.split())) as study:
        assert [each.analysis for each in study.results] == ["transient"] * 2
        selection = Selection(complex_results=[names.split()], part="modulus")
        (block,) = make_plan(study, selection).blocks
        assert block.result.analysis == "frequency"
        assert first_values(block.result.fields[0]) == [5, 13, 17]


@pytest.mark.parametrize("choice", [{"result": "IMAG"}, {"fields": ["IMAG____DEPL"]}])
def test_the_names_of_a_part_work_before_and_after_the_remedy(tmp_path, choice):
    selection = Selection(steps=Steps("frequency", [40]), **choice)
    with open_study(write_parts(tmp_path / "r.rmed")) as study:
        assert first_values(make_plan(study, selection).fields[0]) == [-15]
        plan = make_plan(study, remedied(study, selection), format="resultat")
        assert first_values(plan.fields[0]) == [8 - 15j]


def test_a_modulus_of_unjoined_parts_is_refused_with_the_flag_that_gives_it(tmp_path, capsys):
    path = write_parts(tmp_path / "r.rmed", names=MOTION)
    command = ["export", path, "-o", tmp_path / "out.csv", "--part", "modulus", "--node", 1]
    assert status(*command) == 1
    flags = capsys.readouterr().err.splitlines()[-1].partition(": ")[2]
    assert flags == "--complex-results REAL,IMAG"
    assert status(*command, *flags.split(), "--field", "DEPL") == 0
    rows = (tmp_path / "out.csv").read_text().splitlines()[1:]
    assert [float(row.split(",")[-1]) for row in rows] == [5, 13, 17]
    assert status("info", path) == 0
    assert flags in capsys.readouterr().err


def test_a_field_with_one_part_only_stays_real_with_a_notice(tmp_path):
    fields = part("REAL", np.real, ["DEPL", "VITE"]) | part("IMAG", np.imag)
    with open_study(write_series(tmp_path / "r.rmed", fields, FREQUENCIES)) as study:
        plan = make_plan(study, remedied(study, Selection()), format="resultat")
    assert {field.name: field.is_complex for field in plan.fields} == {"DEPL": True, "VITE": False}
    assert [each.field_names for each in plan.notices if each.kind == "unjoined-parts"] == [
        ("VITE",)
    ]


def test_a_result_is_not_joined_to_itself(tmp_path):
    refusal = pytest.raises(SelectionError, match="two different real fields")
    with open_study(write_parts(tmp_path / "r.rmed")) as study, refusal:
        make_plan(study, Selection(complex_results=[("REAL", "REAL")]))
