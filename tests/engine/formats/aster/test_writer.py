"""Writing of `.mail` meshes."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import Selection, UsageError, open_study
from resuport.model.cells import CELL_TYPES
from support.models import study_of, zoo_mesh
from support.running import exported, notices


def test_the_aster_mesh_stays_within_80_columns_and_opens_a_block_at_each_change_of_type(tmp_path):
    mesh = replace(zoo_mesh(["SEG2", "HEXA20"]), cell_order=np.array([0, 2, 1, 3]))
    lines = exported(study_of(mesh), tmp_path / "out.mail").read_text().split("\n")
    assert max(map(len, lines)) <= 80
    assert [line for line in lines if line.strip() in CELL_TYPES] == [" SEG2", " HEXA20"] * 2
    assert lines[5] == " N10      -1.00000000000000E+00  0.00000000000000E+00  0.00000000000000E+00"
    first = lines.index(" HEXA20") + 1
    assert [len(line.split()) for line in lines[first : first + 3]] == [8, 7, 6]
    assert lines[first + 1].startswith(" " * 10 + "N32 ")
    assert lines[-2:] == [" FIN", ""]


def test_aster_names_are_made_legal_and_distinct(tmp_path):
    groups = dict.fromkeys(
        ["top face", "top_face", "FIN", "1été", "L" * 30, "L" * 31], np.arange(1)
    )
    mesh = replace(
        zoo_mesh(["SEG2"]), cell_groups=groups, node_names=np.array([b"A", b"A", b"B", b"FINSF"])
    )
    back = open_study(exported(study_of(mesh), tmp_path / "out.mail")).meshes[0].mesh
    assert list(back.cell_groups) == [
        "top_face_2",
        "top_face",
        "FIN_",
        "X1ete",
        "L" * 24,
        "L" * 22 + "_2",
    ]
    assert back.node_names.tolist() == [b"N10", b"N12", b"N14", b"N16"]
    assert notices(study_of(mesh), format="aster")["renamed"] == 9


def test_the_number_format_of_a_selection_is_that_of_the_file(tmp_path):
    study = study_of(zoo_mesh(["SEG2"]))
    short = Selection(options={"real_format": "1PE12.5"})
    assert " -1.00000E+00 " in exported(study, tmp_path / "out.mail", short).read_text()
    with pytest.raises(UsageError, match="applies to the whole file"):
        exported(study, tmp_path / "out.mail", [short, Selection(options={"real_format": "E13.4"})])
