"""Input decks in the forms that people and programs write them."""

import pytest

from resuport import SourceError, open_study
from support.calculix import group_labels, notice_kinds
from support.running import exported

NODES = """\
1, 0., 0., 0.
2, 1.5, 0., 0.
3, 0., 2.5, 0.
4, 0., 0., 3.5
9, 1.5, 2.5, 3.5
"""
DECK = f"""\
*HEADING
Two tetrahedra
*NODE, NSET=NALL
{NODES}*ELEMENT, TYPE=C3D4, ELSET=PART
10, 1, 2, 3, 4
20, 2, 3, 4, 9
*NSET, NSET=BASE
1, 2, 3
*ELSET, ELSET=FIRST
10
*STEP
*NODE PRINT, NSET=BASE
U
*NODE FILE
U
*END STEP
"""
POINTS = [[0, 0, 0], [1.5, 0, 0], [0, 2.5, 0], [0, 0, 3.5], [1.5, 2.5, 3.5]]
GROUPS = ({"NALL": [1, 2, 3, 4, 9], "BASE": [1, 2, 3]}, {"PART": [10, 20], "FIRST": [10]})


def opened(folder, text, encoding="utf-8"):
    (folder / "deck.inp").write_bytes(text.encode(encoding))
    return open_study(folder / "deck.inp")


def changed(old, new):
    assert old in DECK
    return DECK.replace(old, new)


def assert_two_tetrahedra(study):
    mesh = study.meshes[0].mesh
    assert mesh.coordinates.tolist() == POINTS
    assert mesh.node_labels[mesh.blocks[0].connectivity].tolist() == [[1, 2, 3, 4], [2, 3, 4, 9]]
    assert group_labels(mesh) == GROUPS


FORMS = {
    "plain": DECK,
    "lower case": DECK.lower(),
    "CRLF": changed("\n", "\r\n"),
    "tabs and indents": changed(", ", "\t,\t").replace("\n", "\n  "),
    "blanks in keywords": changed("NSET, NSET=BASE", " N SET , NSET = BA SE"),
    "quoted names": changed("=BASE", '="Base"'),
    "last commas": changed("\n", ",\n"),
    "comments and blank lines": changed("\n", "\n** *NODE, 5\n\n"),
    "no last line end": DECK[: DECK.index("\n*STEP")],
    "Fortran's numbers": changed("1.5", "+.15D1").replace("2.5", "25.E-1"),
    "omitted zeros": changed("2, 1.5, 0., 0.", "2, 1.5").replace("4, 0., 0.,", "4,,,"),
    "a normal": changed("2, 1.5, 0., 0.", "2, 1.5, 0., 0., 0., 0.6, 0.8"),
    "an empty field too many": changed("2, 1.5, 0., 0.", "2, 1.5, 0., , 0."),
    "a node defined again": changed("*NODE, NSET", "*NODE\n1, 7., 7., 7.\n*NODE, NSET"),
    "continued elements": changed("10, 1, 2, 3, 4", "10, 1, 2,\n3\n4"),
    "a variant": changed("C3D4", "DC3D4"),
    "generated sets": changed("BASE\n1, 2, 3", "BASE, GENERATE\n1, 3"),
    "a range over gaps": changed("FIRST\n10", "FIRST, GENERATE\n10, 2000000000, 20"),
    "a set in two cards": changed("BASE\n1, 2, 3", "BASE\n1, 2\n*NSET, NSET=base\n2, 3"),
    "a set before its mesh": "*ELSET, ELSET=PART\nPART, 10\n" + DECK,
    "one part": "*PART, NAME=A\n" + changed("*STEP", "*END PART\n*INSTANCE, PART=A\n*STEP"),
    "loads that are not there yet": changed("*END STEP", "*INCLUDE, INPUT=loads.inp\n*END STEP"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_mesh(form, tmp_path):
    assert_two_tetrahedra(opened(tmp_path, FORMS[form]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_name_with_accents_is_read_in_any_encoding(encoding, tmp_path):
    study = opened(tmp_path, changed("FIRST", "Pièce"), encoding)
    assert study.meshes[0].cell_group_sizes["PIèCE"] == 1
    assert ("guessed-encoding" in notice_kinds(study)) == (encoding == "cp1252")


@pytest.mark.parametrize("spelling", ["Mesh/my nodes.txt", '"Mesh\\MY NODES.TXT"'])
def test_an_include_may_hold_only_data_lines(spelling, tmp_path):
    (tmp_path / "Mesh").mkdir()
    (tmp_path / "Mesh" / "my nodes.txt").write_text(NODES)
    assert_two_tetrahedra(opened(tmp_path, changed(NODES, f"*include, input={spelling}\n")))


FAULTS = {
    "decimal commas": ("2, 1.5, 0., 0.", "2, 1,5, 0,0, 0,0", 5, "decimal points"),
    "no commas": ("2, 1.5, 0., 0.", "2 1.5 0. 0.", 5, "separated by commas"),
    "semicolons": ("2, 1.5, 0., 0.", "2;1.5;0.;0.", 5, "is not a number"),
    "not a number": ("2, 1.5, 0., 0.", "2, nan, 0., 0.", 5, "is not a number"),
    "no label": ("2, 1.5, 0., 0.", ", 1., 0., 0.", 5, "a node has a number"),
    "a node too few": ("10, 1, 2, 3, 4", "10, 1, 2, 3", 10, "needs 4 nodes"),
    "an unknown node": ("3, 4, 9", "3, 4, 8", 11, "element 20 uses node 8"),
    "an element twice": ("20, 2", "10, 2", 11, "element 10 is defined twice"),
    "no type": ("TYPE=C3D4, ", "", 9, "needs TYPE="),
    "an unknown set": ("FIRST\n10", "FIRST\n10, REST", 15, "'REST' is neither"),
    "a backward range": ("FIRST\n10", "FIRST, GENERATE\n20, 10", 15, "GENERATE takes"),
    "a lost include": ("*NSET", "*INCLUDE, INPUT=lost.inp\n*NSET", 12, "is not found"),
    "itself included": ("*NSET", "*INCLUDE, INPUT=deck.inp\n*NSET", 12, "includes itself"),
    "generated nodes": ("*NSET", "*NGEN\n4, 9\n*NSET", 12, r"\*NGEN makes"),
    "other axes": ("NSET=NALL", "SYSTEM=C", 3, r"\*NODE, SYSTEM makes"),
    "a moved part": ("*NSET", "*INSTANCE, PART=A\n1., 0., 0.\n*NSET", 12, r"\*INSTANCE makes"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_an_error_with_its_line(fault, tmp_path):
    old, new, line, cause = FAULTS[fault]
    with pytest.raises(SourceError, match=rf"deck\.inp, line {line}: .*{cause}"):
        opened(tmp_path, changed(old, new))


def test_a_surface_becomes_the_group_of_its_nodes(tmp_path):
    cards = "*SURFACE, NAME=SIDE\nFIRST, S2\n*SURFACE, NAME=BASE, TYPE=NODE\n9\n*STEP"
    nodes, _ = group_labels(opened(tmp_path, changed("*STEP", cards)).meshes[0].mesh)
    assert (nodes["SIDE"], nodes["BASE"], nodes["BASE_2"]) == ([1, 2, 4], [1, 2, 3], [9])


def test_what_is_left_out_is_a_notice(tmp_path):
    cards = "*ELEMENT, TYPE=U7\n30, 1, 2\n*ELEMENT, TYPE=B31\n40, 1, 2, 3\n*NSET, NSET=FAR\n1, 77\n"
    study = opened(tmp_path, changed("*STEP", f"{cards}*STEP"))
    assert study.meshes[0].cell_counts == {"SEG2": 1, "TETRA4": 2}
    assert set(notice_kinds(study)) == {"unreadable-cells", "surplus-nodes", "undefined-members"}


def test_the_open_ends_of_a_network_are_lines_of_two_nodes(tmp_path):
    network = "*ELEMENT, TYPE=D\n1, 0, 1, 2\n2, 2, 3, 4\n3, 4, 9, 0\n"
    mesh = opened(tmp_path, f"*NODE\n{NODES}{network}").meshes[0].mesh
    ends, pipe = (mesh.node_labels[block.connectivity].tolist() for block in mesh.blocks)
    assert (ends, pipe) == ([[1, 2], [4, 9]], [[2, 4, 3]])


@pytest.mark.parametrize(("third", "written"), [(3, "CPS3"), (4, "S3")])
def test_a_face_is_a_plane_element_only_if_it_lies_in_the_plane(third, written, tmp_path):
    study = opened(tmp_path, f"*NODE\n{NODES}*ELEMENT, TYPE=CPS3\n1, 1, 2, {third}\n")
    assert f"TYPE={written}," in exported(study, tmp_path / "out.inp").read_text()
