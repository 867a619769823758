"""Finding the datasets of universal files that end early or are laid out oddly."""

import pytest

from resuport import (
    SourceError,
)
from support.running import notices
from support.universal import (
    CORNERS,
    TRIANGLE,
    dataset,
    ints,
    reals,
    result_55,
)

SPELLINGS = {
    "glued end": lambda text: text.replace("\n    -1\n    -1", "    -1\n    -1"),
    "glued last end": lambda text: text.removesuffix("\n    -1\n") + "    -1",
    "indented end": lambda text: text.replace("    -1\n    -1", "        -1\n    -1"),
    "all indented": lambda text: text.replace("    -1\n", "        -1\n"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n"),
    "comment after the delimiter": lambda text: text.replace("    -1\n", "    -1  % here\n"),
    "end-of-file mark": lambda text: text.rstrip() + "\x1a",
    "decimal commas": lambda text: text.replace(".", ","),
    "a member on each line": lambda text: text.replace(ints(0, 7, 2), ints(0) + "\n" + ints(7, 2)),
    "doubled line ends": lambda text: text.replace("\n", "\r\n\r\n"),
    "nodes with no colour": lambda text: text.replace(ints(1, 11) + "\n", ints(1) + "\n"),
    "members filled with zeros": lambda text: text.replace(ints(8, 1), ints(8, 1, 0, 0, 0, 0)),
    "values filled with zeros": lambda text: text.replace(reals(-2, -1), reals(-2, -1, 0, 0, 0)),
    "values after the label": lambda text: text.replace("\n" + reals(0.5), reals(0.5)),
    "empty datasets": lambda text: dataset(164) + dataset(55) + text,
    "mesh given twice": lambda text: TRIANGLE + text,
}


GROUPS = [
    dataset(2477, ints(1, 0, 0, 0, 0, 0, 0, 1), "SKIN", ints(8, 1, 0, 0)),
    dataset(2477, ints(2, 0, 0, 0, 0, 0, 0, 2), "EDGE", ints(7, 1, 0, 0, 7, 2, 0, 0)),
]


WHOLE = "".join([TRIANGLE, result_55(["NONE"], 8, [0.5, -2, -1]), *GROUPS])


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_file_is_the_same_however_its_writer_spelt_it(opened, written, spelling):
    clean = written(opened(WHOLE))
    assert SPELLINGS[spelling](WHOLE) != WHOLE
    assert written(opened(SPELLINGS[spelling](WHOLE))) == clean


def test_an_integer_value_of_minus_one_closes_nothing(opened):
    header = [*["NONE"] * 5, ints(1, 1, 1, 0, 1, 1), ints(1, 1, 1), reals(0)]
    source = dataset(55, *header, ints(1), ints(-1), ints(2), ints(5), ints(3), ints(-1))
    (field,) = opened(source, TRIANGLE).results[0].fields
    assert field.dense(field.steps[0], 3)[:, 0].tolist() == [-1, 5, -1]


GROUP = dataset(2477, ints(1, 0, 0, 0, 0, 0, 0, 2), "EDGE", ints(7, 1, 0, 0), ints(7, 2, 0, 0))


TEMPERATURES = result_55([], 5, [123.456])


CLOSING = "    -1\n"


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
