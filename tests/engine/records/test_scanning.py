"""Numbers are read exactly from text."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resuport.records.scanning import Numbers, ScanError


@given(
    st.lists(st.floats(allow_nan=False), min_size=1, max_size=12),
    st.sampled_from([1, 5, 8, 16]),
    st.sampled_from("EeD"),
)
def test_numbers_are_read_exactly_as_python_reads_them(values, decimals, letter):
    words = [f"{value:.{decimals}E}" for value in values]
    text = "".join(
        word.replace("E", letter) if word[0] == "-" and word[-1].isdigit() and rank else f" {word} "
        for rank, word in enumerate(words)
    )
    assert Numbers.of(text.encode()).values.tolist() == [float(word) for word in words]


def test_full_columns_are_told_apart():
    text = b"        129999999999         7\n1.2345678E+001.2345678E-01"
    assert Numbers.of(text).values.tolist() == [12, 9_999_999_999, 7, 1.2345678, 0.12345678]


def test_a_fault_far_into_a_long_text_keeps_its_line():
    text = b"1 2.5\n" * 200_000
    assert Numbers.of(text).values.sum() == 700_000
    with pytest.raises(ScanError) as caught:
        Numbers.of(text + b"\nx\n" + text)
    assert caught.value.line == 200_001


@pytest.mark.parametrize("shape", ["{}.{:016d}E{:+03d}", "0.{}{:016d}D{:+03d}"])
def test_seventeen_digits_are_read_exactly(shape):
    parts = np.random.default_rng(0).integers([1, 0, -12], [10, 10**16, 22], (100_000, 3)).tolist()
    words = [shape.format(*each) for each in parts] + ["9.007199254740993E+15"]
    assert Numbers.of(" ".join(words).encode()).values.tolist() == [
        float(word.replace("D", "E")) for word in words
    ]
