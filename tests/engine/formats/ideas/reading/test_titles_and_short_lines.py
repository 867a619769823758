"""Titles that name no field, and lines with fewer values than declared."""

import numpy as np
import pytest

import resuport
from support.running import notices
from support.universal import TRIANGLE, dataset, ints, reals, result_55


def opened(tmp_path, text):
    path = tmp_path / "source.unv"
    path.write_text(TRIANGLE + text, "utf-8")
    return resuport.open_study(path)


@pytest.mark.parametrize(("title", "count"), [("Crash test B", 1), ("Displacement", 0)])
def test_a_title_that_names_nothing_is_a_notice(tmp_path, title, count):
    steps = [result_55([title], 8, (1.0, 2, n), 4, (1, n), (n / 10,)) for n in (1, 2)]
    with opened(tmp_path, "".join(steps)) as study:
        assert notices(study).get("spare-titles", 0) == count


def motion(*value_lines):
    """Dataset 55 that declares six values a node."""
    lines = ["NONE"] * 5 + [ints(1, 1, 3, 8, 2, 6), ints(1, 1, 1), reals(0)]
    for label, line in enumerate(value_lines, 1):
        lines += [ints(label), line]
    return dataset(55, *lines)


@pytest.mark.parametrize("sizes", [(3, 3, 3), (6, 3, 6), (6, 6, 1), (2, 6, 5)])
def test_short_lines_give_the_first_components_and_no_made_up_number(tmp_path, sizes):
    expected = np.arange(1.0, 19).reshape(3, 6)
    lines = []
    for row, size in zip(expected, sizes, strict=True):
        lines.append(reals(*row[:size]))
        row[size:] = np.nan
    with opened(tmp_path, motion(*lines)) as study:
        (field,) = study.results[0].fields
        np.testing.assert_array_equal(field.dense(field.steps[0], 3), expected)
        assert notices(study, format="csv")["short-lines"] == sum(size < 6 for size in sizes)
        with pytest.raises(resuport.SelectionError, match="fewer values"):
            resuport.export(study, tmp_path / "out.csv", strict=True)


def test_a_line_with_a_blank_field_is_not_taken_for_a_short_one(tmp_path):
    whole = reals(1, 2, 3, 4, 5, 6)
    text = motion(whole, reals(1) + " " * 13 + reals(3, 4, 5, 6), whole)
    with pytest.raises(resuport.SourceError, match="too few"), opened(tmp_path, text) as study:
        resuport.export(study, tmp_path / "out.csv")


def test_a_file_cut_inside_its_last_line_is_not_taken_for_a_short_line(tmp_path):
    whole = reals(1, 2, 3, 4, 5, 6)
    with pytest.raises(resuport.SourceError):
        opened(tmp_path, motion(whole, whole, reals(1, 2)).removesuffix("    -1\n"))
