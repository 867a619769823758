"""The numbers in the headers of result datasets."""

import pytest
import pyuff

from resuport import (
    Selection,
    make_plan,
    open_study,
)
from support.running import exported, notices
from support.universal import (
    TRIANGLE,
    dataset,
    ints,
    reals,
    result_55,
    result_2414,
)

COMPLEX_MODE = result_55(
    ["mode"], 8, [1 + 0.1j, 2 + 0.2j, 3 + 0.3j], 3, keys=[1, 1], numbers=[-1, 25, 2, 3, 4, 5]
)


AS_2414 = {"ideas_version": "modern", "ideas_results": "2414"}


MODERN = {"ideas_version": "modern"}


@pytest.mark.parametrize("through", [None, "2414", "med"])
def test_pyuff_gets_a_complex_mode_back_whole(opened, tmp_path, through):
    study = opened(TRIANGLE, COMPLEX_MODE)
    selection = None
    if through == "2414":
        study = open_study(exported(study, tmp_path / "between.unv", **AS_2414))
    if through == "med":
        study = open_study(exported(study, tmp_path / "between.med"))
        pair = ("DEPL_R", "DEPL_I")
        selection = Selection(complex_pairs=[pair], analysis="modal")
    mode = pyuff.UFF(str(exported(study, tmp_path / "out.unv", selection, **MODERN))).read_sets()[
        -1
    ]
    assert (mode["analysis_type"], mode["eig"]) == (3, -1 + 25j)
    assert (mode["modal_a"], mode["modal_b"]) == (2 + 3j, 4 + 5j)
    assert mode["r3"].tolist() == [3 + 0.3j] * 3


def numbers(line):
    return [float(word.replace("D", "E")) for word in line.split()]


@pytest.mark.parametrize(
    ("analysis", "keys", "values"),
    [
        (0, [7], [0]),
        (1, [12], [0.5]),
        (2, [3, 8], [12, 1.5, 0.02, 0.04]),
        (-3, [3, 8], [-1, 25, 2, 3, 4, 5]),
        (4, [3, 8], [0.25]),
        (5, [3, 8], [50]),
        (6, [2], [-4.5]),
        (7, [3, 8], [-1, 25, 2, 3, 4, 5]),
    ],
)
@pytest.mark.parametrize("version", ["5", "modern"])
def test_every_number_of_a_55_header_is_written_back(
    opened, written, analysis, keys, values, version
):
    source = result_55(["NONE"], 4, [1, 2, 3], analysis, keys, values)
    study = opened(TRIANGLE, source)
    _, lines = written(study, ideas_version=version)[-1]
    assert [numbers(line) for line in lines[5:8]] == [
        numbers(line) for line in source.split("\n")[7:10]
    ]
    assert "header-numbers" not in notices(study, ideas_version=version)


FULL_HEADER = [
    ints(3, 2, 6, 1001, 2, 8),
    ints(2, 3, 4, 5, 6, 7, 8, 9),
    ints(10, 11),
    reals(1, 2, 3, 4, 5, 6),
    reals(7, 8, 9, 10, 11, 12),
    ints(1),
    reals(1, 2, 3, 4, 5, 6),
    reals(7, 8),
]


def test_every_number_of_a_2414_header_is_written_back_or_is_a_notice(opened, written):
    study = opened(TRIANGLE, dataset(2414, ints(1), "Loads", ints(1), *["NONE"] * 5, *FULL_HEADER))
    assert written(study, **AS_2414)[-1][1][8:] == FULL_HEADER
    assert "header-numbers" not in notices(study, **AS_2414)
    (notice,) = (each for each in make_plan(study).notices if each.kind == "header-numbers")
    # Of ten integers, twelve reals and the result type, a normal mode of dataset 55 holds six.
    assert (notice.count, notice.loss, notice.remedy.options) == (17, True, AS_2414)


def test_missing_numbers_at_the_end_of_a_header_line_are_zero(opened):
    header = [ints(1), "Temperature", ints(1), *["NONE"] * 5, ints(2, 4, 1, 5, 2, 1)]
    short = [ints(0), "", " 0.00000E+000", " 0.00000E+000"]
    records = [f"{ints(node)}\n {node}.00000E+002" for node in (1, 2, 3)]
    (field,) = opened(TRIANGLE, dataset(2414, *header, *short, *records)).results[0].fields
    assert field.dense(field.steps[0], 3)[:, 0].tolist() == [100, 200, 300]


def first_values(study):
    """By field, the first value of the first node at each of its steps."""
    (result,) = study.results
    return {
        field.name: [field.dense(step, 3)[0, 0] for step in field.steps] for field in result.fields
    }


def test_a_header_with_no_real_may_have_no_line_for_them(opened):
    source = result_55(["NONE"], 5, [20], numbers=[]).replace("\n\n", "\n")
    assert first_values(opened(TRIANGLE, source)) == {"TEMP": [20]}


def test_blank_columns_of_a_header_are_zeros_and_shift_nothing(opened):
    text = result_2414("Mode", 8, [1.0, 0, 0], analysis=2)
    text = text.replace(ints(1, 0, 1, 0, 1, 0, 0, 0), " " * 20 + ints(1) + " " * 20 + ints(4))
    text = text.replace(reals(0, 0, 0, 0, 0, 0), " " * 13 + reals(12.5) + " " * 13 + reals(2), 1)
    (step,) = opened(TRIANGLE, text).results[0].steps
    assert (step.mode, step.frequency, step.modal_mass) == (4, 12.5, 2)
