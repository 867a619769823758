"""Steps as they are typed."""

import pytest

from resuport_gui.pages.steps.step_values import typed_values


@pytest.mark.parametrize(
    ("by", "text", "values"),
    [
        ("time", "0,5 1,5, 2", ("0.5", "1.5", "2")),
        ("time", "0.1,0.2", ("0.1", "0.2")),
        ("order", "1,5 7 - 9", ("1", "5", "7-9")),
    ],
)
def test_a_comma_is_decimal_only_inside_a_real(by, text, values):
    assert typed_values(by, text) == values
