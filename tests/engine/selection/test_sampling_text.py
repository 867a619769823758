"""The texts of `--path` and `--total`."""

import pytest

from resuport import Selection, UsageError
from resuport.selection.sampling_text import PathLine, parse_path, parse_total


def test_numbers_may_have_a_decimal_comma_and_z_may_be_blank():
    assert parse_path("0,5:-1e2::1.5: 2D0 :") == PathLine((0.5, -100, 0), (1.5, 2, 0), 101)
    assert parse_total("1,25:2:") == (1.25, 2, 0)


def test_the_text_of_a_path_gives_it_back_exactly():
    line = PathLine((1 / 3, -0.0, 1e-20), (1e22, 2, 3), 7)
    assert parse_path(str(line)) == line


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("path", "0:0:0:1:1", "takes X0:Y0:Z0:X1:Y1:Z1"),
        ("path", "0::0:1:1:1", "takes X0:Y0:Z0:X1:Y1:Z1"),
        ("path", "0:0:0:1:1:1:0", "from 1 to 1,000,000"),
        ("path", "0:0:0:1:1:1:2.5", "whole number"),
        ("path", "0:0:0:1:1:1:99999999", "from 1 to 1,000,000"),
        ("path", "1:1:1:1:1:1", "the same point"),
        ("path", "0:0:0:1:1:nan", "--path 0:0:0:1:1:nan: 'nan' is not a number"),
        ("path", "0:0:0:1e308:0:0", "'1e308' is too large"),
        ("total", "inf:0:0", "--total inf:0:0: 'inf' is not a number"),
        ("total", "0,0,0", "takes X:Y:Z"),
        ("total", "", "takes X:Y:Z"),
    ],
)
def test_a_wrong_text_is_refused_with_its_cause(name, text, cause):
    with pytest.raises(UsageError, match=cause) as caught:
        Selection(**{name: text})
    assert caught.value.subject == name
