"""Universal files and .mail meshes: written by hand here, saved in many ways, and damaged."""

import codecs
from dataclasses import replace

import numpy as np
import pytest

from resuport import Selection, SelectionError, SourceError, Step, make_plan, open_study
from support import outside_readers as readers
from support.models import VECTOR, known, known_field, study_of, zoo_mesh, zoo_study
from support.running import datasets, exported, notices
from support.universal import TRIANGLE, result_55

UNV = """\
    -1
   164
         5mm (milli-newton)            2
  1.00000000000000000D+03  1.00000000000000000D+03  1.00000000000000000D+00
  2.73149999999999977D+02
    -1
    -1
  2411
        30         1         1        11
   0.0000000000000000D+00   0.0000000000000000D+00   0.0000000000000000D+00
        10         1         1        11
   2.0000000000000000D+00   0.0000000000000000D+00   0.0000000000000000D+00
        20         1         1        11
   1.0000000000000000D+00   0.0000000000000000D+00   0.0000000000000000D+00
    -1
    -1
  2412
         7        91         1         1         7         3
        30        10        20
         5        24         1         1         7         3
         0         1         1
        30        20        10
    -1
    -1
  2467
         1         0         0         0         0         0         0         3
côté droit
         8         5         0         0         7        10         0         0
         8         7         0         0
    -1
    -1
    55
NONE

NONE
100% of the load
NONE
         1         2         2         8         2         3
         2         4         1         4
  1.25000E+01  0.17977+309  2.00000E-02  0.00000E+00
        10     % NOEUD
-1.37933E-001-2.80459E-009  1.50000-100
    -1
"""
MAIL = """\
 TITRE
 a title
 FINSF
 COOR_2D  NBOBJ=9   % the count is wrong
 A 0. 0.
 B 1.D0 -.1E+01
 C 2 0
 FINSF
 GROUP_MA NOM = côté
 M2 M1
 FINSF
 TRIA3
 M1 A B
    C
 FINSF
 SEG2 NBLIGE=2
    AUTEUR=X
 M2 = C, A
 FINSF
 GROUP_NO
 ENDS C A
 FIN
 anything
"""
SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "tabs": lambda text: text.replace("    ", "\t").encode(),
    "trailing blanks": lambda text: text.replace("\n", "  \n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "lower-case keywords": lambda text: (
        text.replace("FIN", "fin").replace("D+", "d+").replace("SEG2", "Seg2").encode()
    ),
}


@pytest.fixture
def opened(tmp_path):
    def read(content):
        path = tmp_path / "un fichier é.DAT"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return open_study(path)

    return read


def test_a_universal_file_keeps_labels_order_units_and_values(opened, tmp_path):
    study = opened(UNV)
    mesh, (result,) = study.meshes[0].mesh, study.results
    assert (mesh.node_labels.tolist(), mesh.cell_labels[mesh.ordered_cells()].tolist()) == (
        [30, 10, 20],
        [7, 5],
    )
    assert mesh.blocks[0].connectivity.tolist() == [[0, 1, 2]]
    assert (mesh.cell_groups["côté droit"].tolist(), mesh.node_groups["côté droit"].tolist()) == (
        [0, 1],
        [1],
    )
    assert result.steps == (Step(4, mode=4, frequency=12.5, damping=0.02),)
    (field,) = result.fields
    assert (field.name, field.components) == ("DEPL", VECTOR)
    assert field.dense(result.steps[0], 3)[1].tolist() == [-0.137933, -2.80459e-9, 1.5e-100]
    units = dict(datasets(exported(study, tmp_path / "out.unv")))[164]
    assert (units[0], float(units[1][:25].replace("D", "E"))) == (UNV.split("\n")[2], 1000)


def test_a_mail_file_is_read_by_words_not_lines(opened):
    mesh = opened(MAIL).meshes[0].mesh
    assert mesh.coordinates.tolist() == [[0, 0, 0], [1, -1, 0], [2, 0, 0]]
    assert [block.connectivity.tolist() for block in mesh.blocks] == [[[2, 0]], [[0, 1, 2]]]
    assert (mesh.cell_names.tolist(), mesh.cell_labels.tolist()) == ([b"M2", b"M1"], [2, 1])
    assert (mesh.cell_groups["côté"].tolist(), mesh.node_groups["ENDS"].tolist()) == (
        [0, 1],
        [2, 0],
    )


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("text", [UNV, MAIL], ids=["unv", "mail"])
def test_a_file_gives_the_same_export_however_it_was_saved(opened, tmp_path, text, way):
    clean = exported(opened(text), tmp_path / "out.unv").read_bytes()
    assert exported(opened(SAVED[way](text)), tmp_path / "out.unv").read_bytes() == clean


def test_unknown_datasets_free_text_and_binary_blocks_are_stepped_over(opened):
    binary = (
        b"    -1\n    58b     1     2          11          12\n"
        + b"x\n" * 11
        + b"\n    -1\n\0\xff\0\0"
        + b"    -1\n"
    )
    study = opened(
        b"A note\n"
        + binary
        + b"More words\n    -1\n  9999\n    -1\n"
        + UNV.replace("    -1\n    -1\n", "    -1\n").encode()
    )
    assert (study.meshes[0].node_count, len(study.results)) == (3, 1)
    assert {notice.kind: notice.count for notice in study.notices} == {
        "skipped-datasets": 2,
        "free-text": 2,
        "spare-titles": 1,
    }


def test_nodes_of_dataset_15_are_moved_out_of_their_own_system(opened):
    system = "    -1\n    18\n 2 1 0 8 1\nCYL\n 1. 0. 0. 1. 1. 0.\n 1. 0. 1.\n    -1\n"
    study = opened(system + "    -1\n    15\n 1 2 0 8 2.0 90.0 5.0\n    -1\n")
    assert study.meshes[0].mesh.coordinates[0] == pytest.approx([-1, 0, 5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            UNV[: UNV.index("  2467") + 40],
            "line 25: dataset 2467 is never closed: the file is cut short",
        ),
        (UNV + "    -1\n  2411\n", "cut short"),
        (
            UNV.replace("        30        10        20", "        30        11        20"),
            "line 19: .* node 11, which is never",
        ),
        (
            UNV.replace("        20         1", "        30         1"),
            "line 13: node 30 is defined twice",
        ),
        (
            UNV.replace("0         3\ncôté", "0         9\ncôté"),
            "line 26: .* declares 9 members but has 3",
        ),
        (UNV.replace("   2.0000000000000000D+00", ""), "line 11: .* too few or too many numbers"),
        (UNV.replace("2.0000000000000000D+00", "2.00x0"), "line 12: .*'2.00x0' is not a number"),
        (UNV.replace("10     % NOEUD", "11"), "line 41: .* node 11 is not in the mesh"),
        (
            UNV.replace("2         3\n         2", "2  99999999\n         2"),
            "the limits are 1 and 10,000",
        ),
        (MAIL[: MAIL.index(" FIN\n")], "line 21: the file stops before its last word"),
        (MAIL.replace("C, A", "C, Z"), "line 18: node Z is used but never defined"),
        (MAIL.replace(" C 2 0", " A 2 0"), "line 7: node A is defined twice"),
        (MAIL.replace("1.D0 ", ""), "line 6: a COOR_2D record needs a name and 2 more words"),
        (MAIL.replace("TRIA3", "TRIA9"), "line 12: 'TRIA9' is not a keyword"),
        ("hello\n", "not a MED file, an I-DEAS universal file, .* or a CalculiX input deck"),
    ],
    ids=lambda value: value if len(value) < 70 else "",
)
def test_damage_is_refused_with_its_line_and_cause(opened, text, message):
    with pytest.raises(SourceError, match=message):
        make_plan(opened(text))


def test_results_without_a_mesh_go_only_where_labels_are_enough(opened):
    study = opened(UNV[UNV.index("    -1\n    55") :])
    assert not make_plan(study).meshes[0].written
    with pytest.raises(SelectionError, match="no mesh"):
        make_plan(study, format="vtk")


@pytest.mark.parametrize(
    "options", [{"ideas_version": "4"}, {}, {"ideas_version": "modern", "ideas_results": "2414"}]
)
def test_every_location_is_read_back_onto_the_right_nodes(options, tmp_path):
    study = open_study(exported(zoo_study(), tmp_path / "zoo.unv", **options))
    assert [step.time for step in study.results[0].steps] == [0.1, 0.2, 0.5]
    seen = readers.by_csv(exported(study, tmp_path / "back.csv"))
    assert set(seen.values) == {"DEPL", "TEMP", "SIGM_ELNO", "SIEF_ELGA", "ENEL_ELEM"}
    # I-DEAS gives a displacement its three rotations.
    points, motions = seen.values["DEPL"]
    assert not motions[:, 3:].any()
    seen.values["DEPL"] = (points, motions[:, :3])
    for points, values in seen.values.values():
        assert values == pytest.approx(known(points, values.shape[1], 0.5), rel=2e-5)


@pytest.mark.parametrize(
    "step",
    [
        Step(3, frequency=123.456),
        Step(2, mode=9, load_factor=1.5),
        Step(1, case="WIND X"),
        Step(1, mode=1, frequency=0.0, node_dof="N1:DX"),
    ],
)
def test_steps_and_complex_values_are_recovered(step, tmp_path):
    mesh = zoo_mesh(["POI1"])
    source = study_of(
        mesh, known_field(mesh, "PRES", "nodes", ["PRES"], [step], factor=1 + 2j), analysis=None
    )
    (result,) = open_study(exported(source, tmp_path / "out.unv")).results
    assert result.steps == (step,)
    assert result.fields[0].dense(step, 2)[0, 0] == pytest.approx(
        (7 + 14j) * (1 + (step.value or 0)), rel=1e-5
    )


def test_a_component_missing_on_some_nodes_stays_absent(opened):
    def part(names, data_type, values, labels):
        titles = ["", f"CHAMP - {names}", "", "CHAMP AUX NOEUDS DE NOM SYMBOLIQUE  DEPL"]
        return result_55(titles, data_type, values, labels=labels)

    study = opened(
        TRIANGLE + part("DX DY DZ", 8, [1, 2, 3], [1, 2, 3]) + part("PRES", 15, [4], [2])
    )
    (field,) = study.results[0].fields
    assert np.isnan(field.dense(field.steps[0], 3)[:, -1]).tolist() == [True, False, True]
    assert notices(study, Selection(), "med")["zero-filled"] == 2


def test_a_name_that_code_aster_would_not_see_is_a_notice(opened):
    study = opened(MAIL.replace("GROUP_NO\n ENDS", "GROUP_NO ENDS\n"))
    assert (list(study.meshes[0].mesh.node_groups), notices(study)["group-name"]) == (["C"], 1)


def test_the_letter_that_code_aster_cuts_off_a_full_line_is_restored(opened):
    names = "CHAMP AUX NOEUDS DE NOM SYMBOLIQUE  SIEQ_ - SITZ VMIS TRESCA PRIN_1 PRIN_2 PRIN_"
    study = opened(
        f"    -1\n    55\n\n{names}\n\n\n\n 1 1 3 0 2 6\n 1 1 1\n 0.\n 1\n 1 2 3 4 5 6\n    -1\n"
    )
    assert study.results[0].fields[0].components[-1] == "PRIN_3"


@pytest.mark.parametrize(("writer", "expected"), [("ASTER 15.02", [1, 2]), ("RESUPORT 1", [2, 1])])
def test_the_solvers_results_meet_a_foreign_med_mesh_by_rank(tmp_path, writer, expected):
    mesh = exported(
        study_of(replace(zoo_mesh(["QUAD4"]), cell_labels=np.array([2, 1]))), tmp_path / "mesh.med"
    )
    (path := tmp_path / "a.unv").write_text(
        f"    -1\n    56\n\n\n{writer}\n\n\n 1 1 1 0 2 1\n 1 1 1\n 0.\n"
        " 1 1\n 1.\n 2 1\n 2.\n    -1\n"
    )
    with open_study(mesh, path) as study:
        (field,) = study.results[0].fields
        assert field.dense(field.steps[0], 2)[:, 0].tolist() == expected
