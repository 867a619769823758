"""Words reach a program unchanged through Windows' cmd."""

from hypothesis import given
from hypothesis import strategies as st

from resuport.quoting import cmd_line
from support.windows_shell import split_as_on_windows, through_cmd


def test_an_ampersand_is_quoted_for_cmd():
    words = ["resuport", "export", r"C:\R&D\beam.rmed", "-o", r"C:\out\a.unv", "%TEMP%"]
    expected = r'resuport export "C:\R&D\beam.rmed" -o C:\out\a.unv ^%"TEMP"^%'
    assert cmd_line(words) == expected


@given(st.lists(st.text('aé &|<>()^%"\\,;=\t', max_size=8), min_size=1, max_size=4))
def test_any_words_pass_through_cmd_unchanged(words):
    assert split_as_on_windows(through_cmd(cmd_line(words))) == words
