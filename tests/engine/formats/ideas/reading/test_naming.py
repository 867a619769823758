"""The fields, load cases and steps that the titles of universal files give."""

import pytest

from resuport import (
    Selection,
    SelectionError,
    make_plan,
    open_study,
)
from support.running import exported, notices
from support.universal import (
    TRIANGLE,
    result_55,
    result_2414,
)


def first_values(study):
    """By field, the first value of the first node at each of its steps."""
    (result,) = study.results
    return {
        field.name: [field.dense(step, 3)[0, 0] for step in field.steps] for field in result.fields
    }


def test_two_titles_of_unknown_type_are_two_fields_whatever_their_load_sets(opened):
    study = opened(
        TRIANGLE,
        result_2414("Safety factor", 94, [2.5], load=1),
        result_2414("Fatigue life", 94, [1e6], load=2),
    )
    assert first_values(study) == {"Safety factor": [2.5], "Fatigue life": [1e6]}


@pytest.mark.parametrize("titles", [("wind1", "heat2"), ("NONE", "NONE"), ("Data", "Data")])
def test_a_vector_and_a_scalar_are_never_one_field(opened, titles):
    study = opened(
        TRIANGLE,
        result_2414(titles[0], 1001, [1, 2, 3], analysis=0, load=1),
        result_2414(titles[1], 1002, [500], analysis=0, load=2),
    )
    assert [len(field.components) for field in study.results[0].fields] == [3, 1]
    assert list(first_values(study).values()) == [[1], [500]]


def test_the_files_own_words_name_its_fields(opened):
    names = ["Static Head", "wall-friction", "Swirl", "Species 1", "Species 2"]
    study = opened(TRIANGLE, *(result_2414(name, 94, [rank]) for rank, name in enumerate(names)))
    assert first_values(study) == {name: [rank] for rank, name in enumerate(names)}


SIX = [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("second_load", [1, 2])
def test_titles_that_speak_of_the_quantity_name_typed_fields(opened, second_load):
    study = opened(
        TRIANGLE,
        result_2414("Applied Force", 4, [1, 2, 3]),
        result_2414("Plastic Strain", 3, SIX),
        result_2414("Total Strain", 3, [7, *SIX[1:]], load=second_load),
    )
    assert first_values(study) == {"Applied Force": [1], "Plastic Strain": [1], "Total Strain": [7]}


@pytest.mark.parametrize("name", ["Reaction Force", "REAC_NODA"])
def test_a_title_that_only_repeats_the_type_is_a_second_name(opened, name):
    study = opened(TRIANGLE, result_2414("Reaction Force", 9, [4, 5, 6]))
    (field,) = make_plan(study, Selection(fields=[name])).fields
    assert (field.name, field.components) == ("REAC_NODA", ("DX", "DY", "DZ"))


def cases(study):
    return [step.case for step in study.results[0].steps]


def test_other_titles_of_typed_fields_name_load_cases(opened, tmp_path):
    parts = []
    for load, title in [(10, "Snow"), (20, "Pressure")]:
        parts.append(result_55([title], 8, [load, 0, 0], keys=[load]))
        parts.append(result_55([title], 2, [-load, *SIX[1:]], keys=[load]))
        parts.append(result_55([title, "Margin"], 0, [load / 4], keys=[load]))
    study = opened(TRIANGLE, *parts)
    expected = {"DEPL": [10, 20], "SIGM_NOEU": [-10, -20], "Margin": [2.5, 5]}
    assert (first_values(study), cases(study)) == (expected, ["Snow", "Pressure"])
    again = open_study(exported(study, tmp_path / "out.unv"))
    assert (first_values(again), cases(again)) == (expected, ["Snow", "Pressure"])


def test_a_single_load_case_keeps_its_name(opened, tmp_path):
    study = opened(TRIANGLE, result_55(["Snow"], 8, [1, 0, 0]))
    assert cases(open_study(exported(study, tmp_path / "out.unv"))) == ["Snow"]


@pytest.mark.parametrize(
    ("titles", "types"),
    [(["U", "RF"], [8, 9]), (["Inner", "Outer"], [8, 8]), (["Von Mises", "Tresca"], [2, 2])],
)
def test_titles_that_differ_within_a_step_name_fields(opened, titles, types):
    parts = [result_2414(title, kind, [1, 2, 3]) for title, kind in zip(titles, types, strict=True)]
    assert list(first_values(opened(TRIANGLE, *parts))) == titles


@pytest.mark.parametrize(
    ("title", "result_type", "name"),
    [
        ("Temperature at step {step}", 5, "TEMP"),
        ("B.C. 1,TIME = {time},TEMPERATURE_{step}", 5, "TEMP"),
        ("Increment {step}: {time} s", 5, "TEMP"),
        ("Run A #{step}", 5, "TEMP"),
        ("Damage, t={time}", 94, "Damage"),
        ("Damage {step}", 94, "Damage"),
        ("CO2 fraction", 94, "CO2 fraction"),
    ],
)
def test_numbers_that_follow_the_step_do_not_split_a_history(opened, title, result_type, name):
    parts = []
    for step in (1, 2, 3):
        words = title.format(step=step, time=step / 4)
        parts.append(result_2414(words, result_type, [step], analysis=4, step=step, time=step / 4))
    study = opened(TRIANGLE, *parts)
    assert (first_values(study), cases(study)) == ({name: [1, 2, 3]}, [None] * 3)


def test_numbers_that_part_two_fields_of_a_history_stay_in_their_names(opened):
    parts = [
        result_2414(f"Species {kind}", 94, [kind * step], analysis=4, step=step, time=step)
        for step in (1, 5)
        for kind in (1, 2)
    ]
    assert first_values(opened(TRIANGLE, *parts)) == {"Species 1": [1, 5], "Species 2": [2, 10]}


def test_the_line_that_varies_names_the_quantity_and_a_date_does_not(opened):
    study = opened(
        TRIANGLE,
        result_55(["Bracket", "Life", "01-Aug-22 03:28:05"], 0, [1], keys=[1]),
        result_55(["Bracket", "Damage", "01-Aug-22 03:28:09"], 0, [2], keys=[2]),
    )
    assert first_values(study) == {"Life": [1], "Damage": [2]}


def test_simcenters_keys_name_the_field_and_the_load_case(opened):
    titles = ["RESULT_NAME_KEY Contact gap"]
    study = opened(TRIANGLE, result_2414("LOADCASE_NAME_KEY Bolt preload", 94, [3], titles=titles))
    assert (first_values(study), cases(study)) == ({"Contact gap": [3]}, ["Bolt preload"])


def test_titles_that_two_quantities_share_are_load_cases_even_with_one_number(opened):
    parts = []
    for rank, title in enumerate(["Snow", "Force at the tip"], 1):
        parts += [result_55([title], 8, [rank, 0, 0]), result_55([title], 2, [-rank, *SIX[1:]])]
    study = opened(TRIANGLE, *parts)
    assert first_values(study) == {"DEPL": [1, 2], "SIGM_NOEU": [-1, -2]}
    assert cases(study) == ["Snow", "Force at the tip"]


def test_a_load_case_named_like_a_quantity_names_no_field(opened):
    parts = []
    for load, title in enumerate(["Snow", "Tip force"], 1):
        parts += [result_55([title], kind, [load, 0, 0], keys=[load]) for kind in (8, 9)]
    assert first_values(opened(TRIANGLE, *parts)) == {"DEPL": [1, 2], "REAC_NODA": [1, 2]}


@pytest.mark.parametrize(
    ("titles", "result_type", "width"),
    [
        (["Load 100 kN", "Load 200 kN", "Drop 2 s", "50"], 8, 3),
        (["Summer", "Winter", "Fire temperature"], 5, 1),
        (["Prestress", "Traffic"], 2, 6),
    ],
)
def test_load_cases_keep_their_whole_titles(opened, titles, result_type, width):
    cases = enumerate(titles, 1)
    parts = [result_55([title], result_type, [1.0] * width, keys=(key,)) for key, title in cases]
    (result,) = opened(TRIANGLE, *parts).results
    assert [step.case for step in result.steps] == titles
    assert len(result.fields) == 1


def first_value(study, **choices):
    (field,) = make_plan(study, Selection(**choices)).fields
    return field.dense(field.steps[0], 3)[0, 0]


def test_the_names_of_the_first_release_choose_the_same_values(opened):
    study = opened(
        TRIANGLE,
        result_55(["Damage"], 0, [1.0]),
        result_55(["Swirl"], 0, [2.0, 3.0, 4.0]),
        result_55([], 0, [5.0]),
        result_55(["Plastic Strain"], 3, [6.0] * 6),
        result_55(["Strain"], 3, [7.0] * 6),
    )
    names = ["FIELD", "FIELD_2", "FIELD_3", "EPSI_NOEU", "EPSI_NOEU_2"]
    assert [first_value(study, fields=name) for name in names] == [1, 2, 5, 6, 7]
    assert first_value(study, fields="FIELD_2", components="C3") == 4


def test_a_former_name_that_mixed_two_quantities_chooses_neither(opened):
    life = result_55(["Life"], 0, [1.0])
    study = opened(TRIANGLE, life, result_55(["Safety"], 0, [2.0], keys=(2,)))
    with pytest.raises(SelectionError, match="Life, Safety"):
        first_value(study, fields="FIELD")


def at_time(order, values, labels=(1, 2, 3), titles=(), load=1, result_type=8):
    return result_55(titles, result_type, values, 4, (load, order), (order / 10,), labels)


def test_fields_with_their_own_load_case_share_their_steps(opened):
    parts = []
    for order in (1, 2):
        parts.append(at_time(order, [1.0, 0, 0], load=3))
        parts.append(at_time(order, [20.0], load=4, result_type=5))
    study = opened(TRIANGLE, *parts)
    (result,) = study.results
    assert [step.time for step in result.steps] == [0.1, 0.2]
    assert [field.steps for field in result.fields] == [result.steps] * 2
    assert "shared-steps" in notices(study)


def test_two_load_cases_of_one_field_stay_apart(opened):
    parts = [at_time(1, [float(load), 0, 0], load=load) for load in (1, 2)]
    study = opened(TRIANGLE, *parts)
    assert len(study.results[0].steps) == 2
    assert "shared-steps" not in notices(study)
