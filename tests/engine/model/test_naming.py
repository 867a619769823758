"""Names in any script stay distinct and legible, and a guess at their encoding is announced."""

import unicodedata

import pytest

from resuport import open_study
from resuport.model.naming import ascii_line, ascii_names, file_word, identifier, renaming_notices


@pytest.mark.parametrize(
    ("name", "line", "word"),
    [
        ("Déplacé à 2", "Deplace a 2", "Deplace_a_2"),
        ("Größe", "Grosse", "Grosse"),
        ("Сталь", "Stal'", "Stal"),
        ("温度", "WenDu", "WenDu"),
        ("N°1", "Ndeg1", "N_1"),
        ("1\n/..", "1 /..", "X1____"),
    ],
)
def test_a_name_is_spelt_in_latin_letters_however_its_accents_are_stored(name, line, word):
    for form in ("NFC", "NFD"):
        assert ascii_line(unicodedata.normalize(form, name)) == line
        assert identifier(unicodedata.normalize(form, name)) == word


def test_a_file_name_keeps_the_letters_of_other_scripts():
    names = ["Déplacé", "Сталь/1", "तापमान", "../温度"]
    assert list(map(file_word, names)) == ["Deplace", "Сталь_1", "तापमान", "___温度"]


def test_names_that_are_spelt_alike_are_numbered_and_the_ascii_one_stays():
    names = ascii_names(["Сила", "Sila", "Сила"])
    assert names == {"Сила": "Sila_2", "Sila": "Sila"}
    (notice,) = renaming_notices(names, names.values(), "field", "it must be")
    assert notice.message == "1 field name changed, as it must be: Сила to Sila_2."
    assert notice.field_names == ("Сила",)


@pytest.mark.parametrize(
    ("encoding", "group", "counts"),
    [("cp1252", "CÔTÉ", [1]), ("cp1252", "SIDE", []), ("utf-8", "CÔTÉ", []), ("utf-16", "É", [])],
)
def test_a_guessed_encoding_is_a_notice_where_it_makes_a_name(tmp_path, encoding, group, counts):
    text = f"% côté\nCOOR_2D\nN1 0 0\nFINSF\nGROUP_NO\n{group} N1\nFINSF\nFIN\n"
    (tmp_path / "a.mail").write_text(text, encoding)
    with open_study(tmp_path / "a.mail") as study:
        assert list(study.meshes[0].node_group_sizes) == [group]
        assert [each.count for each in study.notices if each.kind == "guessed-encoding"] == counts
