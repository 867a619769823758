"""Names and integers at the limits of their columns."""

import numpy as np
import pytest

from resuport.records import Column, Integer, TextColumn, unpadded
from resuport.records.parsing import short_integers
from resuport.records.scanning import Numbers, ScanError


def test_a_name_longer_than_its_usual_columns_widens_them():
    assert TextColumn.holding(np.array([b"N1", b"A_LONGER_NAME"]), 8).width == 13


def test_the_size_of_squeezed_records_is_estimated_from_all_over_them():
    records = unpadded([Column(np.arange(20_000), Integer(10)), b"\n"], b" ")
    size = sum(len(f"{number}\n") for number in range(20_000))
    assert records.size() == pytest.approx(size, rel=0.02)


def test_only_digits_make_a_short_integer():
    text = np.frombuffer(b"012345677777777:", np.uint8)
    numbers, valid = short_integers(text, np.array([8, 16]), 8)
    assert (numbers[0], valid.tolist()) == (1234567, [True, False])


def test_the_number_that_is_not_whole_is_the_one_reported():
    with pytest.raises(ScanError, match=r"not 2\.5"):
        Numbers.of(b"1\n2.5\n3\n").integers(np.arange(3))
