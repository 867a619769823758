"""A `.mail` file is read page by page, and no number is cut at column 80."""

import pytest

import resuport
from resuport import SourceError, open_study

MAIL = """\
TITRE
first line
=====
FINSF
COOR_2D NBLIGE=2
 NBOBJ=3
A 0. 0.
B 1.D0
   -.1E+01 % a comment
A_LONG_NAME 2 0
FINSF what follows is ignored
SEG2
M1 A
B
FINSF
POI1
M2 A_LONG_NAME
FINSF
SEG2
M3 B A
FINSF
GROUP_NO
ENDS
A_LONG_NAME
A
FIN
anything
"""


@pytest.fixture
def opened(tmp_path):
    def write_and_open(text):
        (tmp_path / "a.mail").write_text(text, "utf-8")
        return open_study(tmp_path / "a.mail")

    return write_and_open


def counts(study):
    return {notice.kind: notice.count for notice in study.notices}


@pytest.mark.parametrize("page_bytes", [1, 7, 30, 10_000])
def test_blocks_records_and_headers_may_span_pages(opened, monkeypatch, page_bytes):
    monkeypatch.setattr("resuport.formats.aster.pages._PAGE_BYTES", page_bytes)
    mesh = opened(MAIL).meshes[0].mesh
    assert mesh.title == ("first line", "=====")
    assert mesh.coordinates.tolist() == [[0, 0, 0], [1, -1, 0], [2, 0, 0]]
    assert [block.connectivity.tolist() for block in mesh.blocks] == [[[2]], [[0, 1], [1, 0]]]
    assert mesh.cell_names.tolist() == [b"M2", b"M1", b"M3"]
    assert mesh.cell_labels.tolist() == [2, 1, 3]
    assert mesh.node_groups["ENDS"].tolist() == [2, 0]
    for damaged, message in {
        MAIL.replace("M3 B A", "M3 B Z"): "line 20: node Z is used but never defined",
        MAIL.replace("-.1E+01", "-.1X"): r"line 9: '-.1X' is not a number",
        MAIL.replace("M3", "M1"): "line 20: cell M1 is defined twice",
    }.items():
        with pytest.raises(SourceError, match=message):
            opened(damaged)


def test_a_number_that_passes_column_80_is_read_whole_with_a_notice(opened):
    lines = [
        f" N{rank:<8} {0:23.16E} {0:23.16E} {z:23.16E}" for rank, z in enumerate([0.0025, 150])
    ]
    assert [line[77:] for line in lines] == ["1E-03", "0E+02"]
    study = opened("\n".join(["COOR_3D", *lines, "FINSF", "FIN", ""]))
    assert study.meshes[0].mesh.coordinates[:, 2].tolist() == [0.0025, 150]
    assert counts(study) == {"past-column-80": 2}


def test_a_name_that_passes_column_80_is_not_taken_for_a_shorter_one(opened):
    group = "G".ljust(78) + "N12"
    study = opened(f"COOR_1D\nN1 0\nN12 1\nFINSF\nGROUP_NO\n{group}\nFINSF\nFIN\n")
    assert study.meshes[0].mesh.node_groups["G"].tolist() == [1]


def test_words_past_column_80_are_ignored_unless_their_records_need_them(opened):
    numbered = opened("COOR_2D\n" + "N1 1 2".ljust(80) + "00010\nFINSF\nFIN\n")
    assert numbered.meshes[0].mesh.coordinates.tolist() == [[1, 2, 0]]
    assert counts(numbered) == {"long-lines": 1}
    # Without their last words, these three records would make two.
    lines = "".join(f"{rank} 1{rank}".ljust(80) + f"2{rank}\n" for rank in range(3))
    wide = opened(f"COOR_2D\n{lines}FINSF\nFIN\n")
    assert wide.meshes[0].mesh.coordinates.tolist() == [[10, 20, 0], [11, 21, 0], [12, 22, 0]]
    assert counts(wide) == {"past-column-80": 3}


def test_a_refusal_names_column_80_where_it_may_be_the_cause(opened):
    with pytest.raises(SourceError, match=r"line 2: a COOR_3D record .* past column 80"):
        opened("COOR_3D\n" + "N1 1".ljust(80) + "2\nFINSF\nFIN\n")


def test_columns_are_characters_and_comments_may_be_long(opened):
    group = ("é" * 20).ljust(78) + "N1"
    assert not counts(opened(f"COOR_1D\nN1 0 %{'x' * 99}\nFINSF\nGROUP_NO\n{group}\nFINSF\nFIN\n"))


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "record",
    [
        "N2 1. 0.".ljust(74) + "2.5000E-03",
        "N2 1. 0.".ljust(73) + "2.5000D-03 % a comment",
        "N2 1. 0.".ljust(77) + "0.0025",
        "N2 1. 0.".ljust(80) + "2.5E-3",
        "N2\t1.,0.,".ljust(76) + "25.E-4",
        "N2 1.".ljust(79) + "0. 2.5E-3",
        "N2 1.\n" + "0.".ljust(76) + "2.5E-3",
    ],
)
def test_no_number_is_cut_at_column_80(tmp_path, record, line_end):
    text = f"COOR_3D\nN1 0. 0. 0.\n{record}\nFINSF\nSEG2\nM1 N1 N2\nFINSF\nFIN\n"
    (tmp_path / "a.mail").write_text(text, newline=line_end)
    with resuport.open_study(tmp_path / "a.mail") as study:
        assert study.meshes[0].mesh.coordinates.tolist() == [[0, 0, 0], [1, 0, 0.0025]]
        assert any("column 80" in notice.message for notice in study.notices)
