"""Universal files that end early, leave numbers out, or were known by other names."""

import pytest

from resuport import Selection, SelectionError, SourceError, make_plan, open_study
from support.running import notices
from support.universal import CORNERS, TRIANGLE, dataset, ints, reals, result_55, result_2414

TEMPERATURES = result_55([], 5, [123.456])
GROUP = dataset(2477, ints(1, 0, 0, 0, 0, 0, 0, 2), "EDGE", ints(7, 1, 0, 0), ints(7, 2, 0, 0))
CLOSING = "    -1\n"


@pytest.fixture
def opened(tmp_path):
    def read(*parts):
        path = tmp_path / "source.unv"
        path.write_bytes("".join(parts).encode())
        return open_study(path)

    return read


def first_value(study, **choices):
    (field,) = make_plan(study, Selection(**choices)).fields
    return field.dense(field.steps[0], 3)[0, 0]


@pytest.mark.parametrize("ending", ["", "\n", "\r\n\r\n", "\n    -", "\n" + CLOSING * 2])
@pytest.mark.parametrize("last", ["", GROUP, TEMPERATURES])
def test_a_file_whose_last_dataset_is_not_closed_opens_with_a_loss(opened, last, ending):
    text = (TRIANGLE + last).removesuffix("\n" + CLOSING) + ending
    if ending.endswith("-"):
        with pytest.raises(SourceError, match="never closed"):
            opened(text)
        return
    study = opened(text)
    assert [(each.kind, each.loss) for each in study.notices] == [("unclosed-dataset", True)]
    assert notices(study)["unclosed-dataset"] == 1
    assert study.meshes[0].cell_counts == {"TRIA3": 1}


def test_no_cut_gives_a_wrong_number(opened):
    whole = TRIANGLE + GROUP + TEMPERATURES
    opened_count = 0
    for length in range(len(TRIANGLE + GROUP) + len(CLOSING), len(whole) - len(CLOSING)):
        try:
            study = opened(whole[:length])
        except SourceError:
            continue
        opened_count += 1
        assert "unclosed-dataset" in [each.kind for each in study.notices]
        for result in study.results:
            (patch,) = result.fields[0].patches(result.steps[0])
            assert set(patch.values().ravel()) == {123.456}
    assert opened_count >= 3


@pytest.mark.parametrize("last", [CORNERS, TRIANGLE, TRIANGLE + GROUP, TRIANGLE + TEMPERATURES])
def test_a_file_that_stops_inside_a_record_is_refused(opened, last):
    lines = last.splitlines(keepends=True)
    with pytest.raises(SourceError, match="never closed"):
        opened(*lines[:-2])


def test_blank_columns_of_a_header_are_zeros_and_shift_nothing(opened):
    text = result_2414("Mode", 8, [1.0, 0, 0], analysis=2)
    text = text.replace(ints(1, 0, 1, 0, 1, 0, 0, 0), " " * 20 + ints(1) + " " * 20 + ints(4))
    text = text.replace(reals(0, 0, 0, 0, 0, 0), " " * 13 + reals(12.5) + " " * 13 + reals(2), 1)
    (step,) = opened(TRIANGLE, text).results[0].steps
    assert (step.mode, step.frequency, step.modal_mass) == (4, 12.5, 2)


def test_nodes_may_all_lack_their_third_coordinate(opened):
    lines = [ints(1, 1, 1, 11), reals(1, 2), ints(2, 1, 1, 11), reals(3, 4)]
    mesh = opened(dataset(2411, *lines)).meshes[0].mesh
    assert mesh.coordinates.tolist() == [[1, 2, 0], [3, 4, 0]]


def shifted_system(label, parent, shift):
    """The lines in dataset 18 of a system that is shifted along X."""
    return [ints(label, 0, parent), "NONE", reals(shift, 0, 0, shift + 1, 0, 0), reals(shift, 0, 1)]


def test_a_system_may_be_defined_in_one_that_comes_later(opened):
    systems = dataset(18, *shifted_system(1, 2, 10), *shifted_system(2, 0, 100))
    study = opened(systems, dataset(15, ints(1, 1, 0, 8) + reals(1, 2, 3)))
    assert study.meshes[0].mesh.coordinates.tolist() == [[111, 2, 3]]


def test_systems_that_are_defined_in_each_other_are_refused(opened):
    systems = dataset(18, *shifted_system(1, 2, 10), *shifted_system(2, 1, 100))
    with pytest.raises(SourceError, match=r"line 3: .*defined in each other"):
        opened(systems, CORNERS)


def test_units_with_no_factors_still_give_the_length(opened):
    study = opened(dataset(164, ints(5) + "mm (milli-newton)"), TRIANGLE)
    assert study.meshes[0].mesh.units.length == "mm"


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


def test_a_load_case_whose_name_changes_in_the_titles_is_a_notice(opened):
    snow = result_55(["Снег"], 8, [1.0, 0, 0])
    study = opened(TRIANGLE, snow, result_55(["Wind"], 8, [2.0, 0, 0], keys=(2,)))
    (notice,) = [each for each in make_plan(study).notices if each.kind == "renamed"]
    assert "Снег to Sneg" in notice.message
