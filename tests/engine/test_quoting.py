"""Words reach a program unchanged through Windows' cmd."""

from hypothesis import given
from hypothesis import strategies as st

from resuport.quoting import cmd_line


def through_cmd(line):
    """What is left of a line after cmd, which must find nothing in it to act on."""
    kept = ""
    quoted = False
    characters = iter(line)
    for character in characters:
        assert character != "%"
        assert quoted or character not in "&|<>()"
        if character == "^" and not quoted:
            kept += next(characters)
            continue
        quoted ^= character == '"'
        kept += character
    return kept


def split_as_on_windows(line):
    """The arguments that the C runtime makes of a line."""
    words = [""]
    quoted = False
    backslashes = 0
    characters = list(line + " ")
    while characters:
        character = characters.pop(0)
        if character == "\\":
            backslashes += 1
            continue
        if character == '"' and quoted and backslashes % 2 == 0 and characters[0] == '"':
            words[-1] += "\\" * (backslashes // 2) + characters.pop(0)
        elif character == '"':
            words[-1] += "\\" * (backslashes // 2) + '"' * (backslashes % 2)
            quoted ^= backslashes % 2 == 0
        else:
            words[-1] += "\\" * backslashes
            if character in " \t" and not quoted:
                words.append("")
            else:
                words[-1] += character
        backslashes = 0
    return words[:-1]


def test_an_ampersand_is_quoted_for_cmd():
    words = ["resuport", "export", r"C:\R&D\beam.rmed", "-o", r"C:\out\a.unv", "%TEMP%"]
    expected = r'resuport export "C:\R&D\beam.rmed" -o C:\out\a.unv ^%"TEMP"^%'
    assert cmd_line(words) == expected


@given(st.lists(st.text('aé &|<>()^%"\\,;=\t', max_size=8), min_size=1, max_size=4))
def test_any_words_pass_through_cmd_unchanged(words):
    assert split_as_on_windows(through_cmd(cmd_line(words))) == words
