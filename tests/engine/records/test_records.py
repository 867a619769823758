import math
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resuport.errors import OutputError, UsageError
from resuport.records import (
    Column,
    Integer,
    Lookup,
    Real,
    Records,
    RecordTemplate,
    TextColumn,
    flow,
    mixed,
    rows,
    wrapped,
)

DESCRIPTORS = [
    *(
        "E25.17",
        "E13.6",
        "D13.5",
        "1PE13.5",
        "1PE13.5E3",
        "1PE21.14",
        "1PE16.9",
        "1PE15.8",
        "1PE24.16",
        "ES10.3",
    ),
    *("E8.1", "1PE9.2", "1PD30.20", "F6.2", "F4.2", "F12.0", "F24.12", "1PG12.5", "G16.8"),
]
any_double = st.one_of(
    st.floats(),
    st.integers(0, 2**64 - 1).map(lambda bits: struct.unpack("d", struct.pack("Q", bits))[0]),
    st.builds(
        lambda digits, power: float(f"{digits}5e{power}"),
        st.integers(0, 10**17),
        st.integers(-120, 100),
    ),
)


def joined(chunks):
    return "".join(
        joined(chunk) if isinstance(chunk, Records) else bytes(chunk).decode() for chunk in chunks
    )


def lines(values, form):
    return joined(rows([Column(np.array(values), form, end=b"\n")])).splitlines()


@pytest.mark.parametrize(
    ("descriptor", "value", "text"),
    [
        ("E25.17", 0.0, "  0.00000000000000000E+00"),
        ("E25.17", -9.3125, " -0.93125000000000000E+01"),
        ("E25.17", -1.5e100, " -0.14999999999999999+101"),
        ("E13.6", -9.3125, "-0.931250E+01"),
        ("E13.6", 1.5e-100, " 0.150000E-99"),
        ("D13.5", 1.0, "  0.10000D+01"),
        ("1PE13.5", -0.0, " -0.00000E+00"),
        ("1PE13.5", 9.999996e99, "  1.00000+100"),
        ("1PE13.5", -math.inf, "    -Infinity"),
        ("1PE13.5", math.nan, "          NaN"),
        ("1PE13.5E3", -9.3125, "-9.31250E+000"),
        ("1PE11.5", -1.0, "-1.00000E+00"),
        ("F6.2", 12.5, " 12.50"),
        ("F6.2", 1250.0, "******"),
        ("F4.2", -0.25, "-.25"),
        ("1PG12.5", 12.5, "  12.500    "),
        ("1PG12.5", 0.0125, " 1.25000E-02"),
    ],
)
def test_reals_are_spelt_as_fortran_spells_them(descriptor, value, text):
    assert lines([value], Real.parse(descriptor)) == [text]


@pytest.mark.parametrize("descriptor", DESCRIPTORS)
@given(values=st.lists(any_double, min_size=1, max_size=30))
def test_any_double_equals_the_reference_formatting(descriptor, values):
    form = Real.parse(descriptor)
    assert lines(values, form) == [form.text(value) for value in values]


@pytest.mark.parametrize(("width", "decimals"), [(13, 5), (15, 8), (16, 9), (21, 14), (24, 16)])
def test_random_doubles_and_decade_edges_equal_python(width, decimals):
    random = np.random.default_rng(0)
    edges = np.array([float(f"{'9' * (decimals + 1)}5e{power}") for power in range(-110, 80)])
    tens = np.array([float(f"1e{power}") for power in range(-98, 99)])
    near = [np.nextafter(values, side) for values in (edges, tens) for side in (0, np.inf)]
    values = np.concatenate(
        [random.normal(size=50_000) * 10.0 ** random.integers(-90, 90, 50_000), edges, tens, *near]
    )
    values = values[(np.abs(values) > 1e-98) & (np.abs(values) < 1e99)]
    assert lines(values, Real("E", width, decimals, 1)) == [
        f"{value:{width}.{decimals}E}" for value in values
    ]


def test_the_letter_can_be_kept_on_a_long_exponent():
    assert lines([-1.5e100, 2.0], Real.parse("1PE13.5", keep_letter=True)) == [
        "-1.50000E+100",
        "  2.00000E+00",
    ]


@pytest.mark.parametrize("descriptor", ["1PF8.2", "I5", "", "E12.0"])
def test_a_format_that_would_garble_values_is_refused(descriptor):
    with pytest.raises(UsageError):
        Real.parse(descriptor)


@given(data=st.data(), width=st.sampled_from([4, 5, 8, 10, 12]))
def test_integers_and_labels_equal_python(data, width):
    low = data.draw(st.sampled_from([0, 1 - 10 ** (width - 1)]))
    values = data.draw(
        st.lists(st.integers(low, 10 ** data.draw(st.integers(1, width)) - 1), min_size=1)
    )
    expected = [f"{value:{width}d}" for value in values]
    assert lines(values, Integer(width)) == expected
    assert lines(range(len(values)), Lookup(np.array(values), width)) == expected


def test_an_integer_too_wide_is_an_error():
    with pytest.raises(OutputError, match="100000"):
        lines([1, 100_000], Integer(5))


def test_a_name_cannot_start_a_line():
    assert lines([b"A\n-1", b"B"], TextColumn(5)) == ["A -1 ", "B    "]


def test_lists_wrap_with_no_empty_line():
    assert joined(flow([np.arange(3), np.arange(3, 4)], Integer(2), 2)) == " 0 1\n 2 3\n"
    assert joined(flow([np.arange(0)], Integer(2), 2)) == ""
    assert joined(rows(wrapped(Column(np.arange(3)[None], Integer(2)), 2, b">"))) == " 0 1\n> 2\n"


def test_mixed_records_keep_their_succession():
    kinds = np.random.default_rng(0).integers(0, 3, 40_000)
    text = joined(mixed(kinds, lambda kind, ranks: [Column(ranks, Integer(6 + kind), end=b"\n")]))
    assert text == "".join(f"{rank:{6 + kind}d}\n" for rank, kind in enumerate(kinds))


def test_no_row_is_lost_or_repeated_between_chunks():
    numbers = np.arange(100_003)
    records = rows([Column(numbers, Integer(10), end=b"\n")])
    assert len(list(records)) > 1
    assert joined(records) == "".join(f"{number:10d}\n" for number in numbers)
    assert records.size() == 11 * len(numbers)


@pytest.mark.parametrize("shape", [(2, 5, 3), (5, 2, 3)])
def test_records_of_several_lines_run_row_by_row(shape):
    numbers = np.arange(30)
    text = joined(rows([Column(numbers.reshape(shape), Integer(2), gap=b",", end=b"\n")]))
    assert text == "".join(f",{a:2d},{b:2d},{c:2d}\n" for a, b, c in numbers.reshape(-1, 3))


def test_a_stencil_keeps_its_start_and_nothing_of_earlier_values():
    def columns(*values):
        return [Column(np.array(values), Real.parse("F6.1"), end=b"\n")]

    stencil = RecordTemplate([b"N", Column(np.array([7, 12]), Integer(3))], columns(0, 0))
    first = stencil.filled(columns(-100.5, 2))
    assert [bytes(copy) for copy in stencil.filled(columns(1, 3, 5, 6))] == [
        b"N  7   1.0\nN 12   3.0\n",
        b"N  7   5.0\nN 12   6.0\n",
    ]
    assert joined(first) == "N  7-100.5\nN 12   2.0\n"
