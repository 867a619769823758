from dataclasses import replace

import numpy as np
import pytest

from resuport import ModelPart, Selection, Step, Steps
from support.models import TENSOR, VECTOR, known, known_field, study_of, zoo_mesh, zoo_study
from support.running import datasets, exported, notices

HALF_WAY = (Step(3, time=0.5),)


def numbers(line):
    return [int(word) for word in line.partition("%")[0].split()]


def reals(line):
    return [float(line[at : at + 13].replace("D", "E")) for at in range(0, len(line.rstrip()), 13)]


@pytest.fixture
def written(tmp_path):
    def write(study, selection=None, **options):
        return datasets(exported(study, tmp_path / "out.unv", selection, **options))

    return write


def one_field(name, location, components, types=("QUAD4",), steps=HALF_WAY, **attributes):
    mesh = zoo_mesh(types)
    return study_of(mesh, known_field(mesh, name, location, components, steps, **attributes))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"ideas_version": "4"}, [151, 15, 71, 752, 55]),
        ({}, [151, 775, 781, 780, 752, 55]),
        ({"ideas_version": "modern"}, [151, 2411, 2412, 2477, 55]),
        (
            {"ideas_version": "modern", "ideas_groups": "2467", "ideas_results": "2414"},
            [151, 2411, 2412, 2467, 2414],
        ),
    ],
)
def test_each_variant_has_its_datasets(written, options, expected):
    assert [
        number for number, _ in written(one_field("DEPL", "nodes", VECTOR, ["SEG2"]), **options)
    ] == expected


def test_a_nodal_dataset_is_laid_out_as_code_asters(written):
    lines = written(one_field("DEPL", "nodes", VECTOR, ["POI1"]))[-1][1]
    assert [line.rstrip() for line in lines[:10]] == [
        "RESUPORT 0.1.0 CONCEPT RESU CALCULE  - CHAMP AUX NOEUDS DE NOM SYMBOLIQUE".replace(
            "0.1.0", lines[0][9:14]
        ),
        "CHAMP AUX NOEUDS DE NOM SYMBOLIQUE  DEPL - DX DY DZ DRX DRY DRZ",
        f"RESUPORT {lines[0][9:14]} CONCEPT RESU CALCULE LE 22/11/2004 A 19:24:57 DE TYPE EVOL_NOLI",
        "CHAMP AUX NOEUDS DE NOM SYMBOLIQUE  DEPL",
        "NUMERO D'ORDRE: 3 INST:  5.00000E-01",
        "         1         4         3         8         2         6",
        "         2         1         1         3",
        "  0.50000D+00",
        "        10     % NOEUD N10",
        "  1.05000E+01  1.51050E+03  3.01050E+03  0.00000E+00  0.00000E+00  0.00000E+00",
    ]
    assert {len(line) for line in lines[:8]} == {80}


def test_a_tensor_goes_in_ideas_order_and_other_components_six_at_a_time(written):
    others = ("VMIS", "TRESCA", "PRIN_1", "PRIN_2", "PRIN_3", "VMIS_SG", "TRIAX")
    tensor, six, one = (
        lines
        for number, lines in written(one_field("S", "nodes", TENSOR + others, ["POI1"]))
        if number == 55
    )
    assert reals(tensor[9]) == pytest.approx(known(np.zeros(3), 6, 0.5)[[0, 3, 1, 4, 5, 2]])
    assert [numbers(each[5]) for each in (tensor, six, one)] == [
        [1, 4, 4, 2, 2, 6],
        [1, 4, 3, 0, 2, 6],
        [1, 4, 1, 0, 2, 1],
    ]
    assert six[1].rstrip().endswith(" - " + " ".join(others[:6]))
    assert reals(one[9]) == [1.5 * 12007]


@pytest.mark.parametrize(
    ("name", "components", "definition"),
    [
        ("VITE", VECTOR, [1, 3, 11, 6]),
        ("ACCE", VECTOR, [1, 3, 12, 6]),
        ("TEMP", ["TEMP"], [2, 1, 5, 1]),
        ("FLUX_NOEU", ["FLUX", "FLUY"], [2, 2, 6, 3]),
        ("PRES", ["PRES"], [1, 1, 15, 1]),
        ("EPSI_NOEU", ["EPXX", "EPYY"], [1, 4, 3, 6]),
    ],
)
def test_components_give_a_dataset_its_type(written, name, components, definition):
    model, _, character, kind, _, width = numbers(
        written(one_field(name, "nodes", components))[-1][1][5]
    )
    assert [model, character, kind, width] == definition


def test_chosen_components_are_untyped_and_in_the_users_order(written):
    lines = written(
        one_field("DEPL", "nodes", VECTOR, ["POI1"]), Selection(components=["DZ", "DX"])
    )[-1][1]
    assert lines[1].rstrip().endswith(" - DZ DX")
    assert (numbers(lines[5]), reals(lines[9])) == ([1, 4, 3, 0, 2, 6], [3010.5, 10.5, 0, 0, 0, 0])


def test_internal_variables_have_slots_of_eight_columns(written):
    lines = written(one_field("VARI_ELGA", "gauss_points", ["V1", "V2"]))[-1][1]
    assert lines[1].rstrip().endswith(" - VARI_1  VARI_2   (ELGA)")


@pytest.mark.parametrize(
    ("step", "analysis", "keys", "values"),
    [
        (
            Step(7, mode=2, frequency=12.5, modal_mass=3.0, damping=0.02),
            2,
            [2, 4, 7, 2],
            [12.5, 3, 0.02, 0],
        ),
        (Step(7, mode=7, load_factor=-4.0), 2, [2, 4, 7, 7], [-4, 0, 0, 0]),
        (Step(7, frequency=50.0), 5, [2, 1, 1, 7], [50]),
        (Step(7, case="WIND"), 0, [1, 1, 7], [0]),
    ],
)
def test_access_variables_choose_the_analysis_records(written, step, analysis, keys, values):
    lines = written(one_field("DEPL", "nodes", VECTOR, steps=[step]))[-1][1]
    assert (numbers(lines[5])[1], numbers(lines[6]), reals(lines[7])) == (analysis, keys, values)


def test_complex_parts_alternate(written):
    lines = written(one_field("DEPL", "nodes", VECTOR, ["POI1"], factor=1 + 2j))[-1][1]
    assert numbers(lines[5])[4:] == [5, 6]
    assert reals(lines[9]) + reals(lines[10]) == [10.5, 21, 1510.5, 3021, 3010.5, 6021, *[0] * 6]


def test_cell_node_values_follow_the_written_nodes_of_a_degraded_cell(written):
    study = one_field("T", "cell_nodes", ["A"], ["HEXA27"])
    found, mesh = dict(written(study)), study.meshes[0].mesh
    nodes = np.searchsorted(
        mesh.node_labels, [label for line in found[780][1:4] for label in numbers(line)]
    )
    assert (numbers(found[780][0]), numbers(found[57][8])) == (
        [100, 116, 1, 26, 1, 1, 7, 20],
        [100, 1, 20, 1],
    )
    assert [reals(line)[0] for line in found[57][9:29]] == pytest.approx(
        known(mesh.coordinates[nodes], 1, 0.5)[:, 0]
    )


def test_gauss_values_become_their_plain_mean(written):
    lines = written(one_field("T", "gauss_points", ["A"]))[-1][1]
    assert [reals(lines[9]), reals(lines[11])] == [[1.5 * 7], [1.5 * 37]]


@pytest.mark.parametrize(
    ("kind", "tens"),
    [("axisymmetric", 80), ("plane-strain", 50), ("plane-stress", 40), ("shell", 90)],
)
def test_a_model_refines_descriptors_and_leaves_other_cells_out(written, kind, tens):
    study = zoo_study(["TRIA3", "QUAD4", "TRIA6", "QUAD8", "HEXA8"])
    cells = dict(written(study, Selection(model=[ModelPart(kind, ["FRONT"])], fields=())))[780]
    assert [numbers(line)[1] - tens for line in cells[::2]] == [1, 4, 2, 5]


def test_each_loss_is_a_notice_with_its_count():
    found = notices(zoo_study())
    assert (found["dropped-cells"], found["degraded-cells"], found["averaged"]) == (4, 10, 36)
    assert "old-layout" in found
    assert "old-layout" not in notices(zoo_study(), ideas_version="modern")


def test_a_subtitle_takes_variables_and_line_breaks(written):
    selection = Selection(
        subtitle="&nom_symb(RESU CH) on &NB_NOEUD nodes&RL step &NUM_ORDRE &ACCES &WHAT",
        steps=Steps("order", [3]),
    )
    study = one_field("DEPL", "nodes", VECTOR)
    lines = written(study, selection)[-1][1]
    assert [line.strip() for line in lines[3:5]] == ["DEPL on 8 nodes", "step 3 INST:  5.00000E-01"]
    assert notices(study, selection)["subtitle"] == 1


@pytest.mark.parametrize("version", ["5", "modern"])
@pytest.mark.parametrize("text", ["    -1", "a\n    -1\n    55", "-1", "a    -1"])
def test_no_name_or_subtitle_can_end_a_dataset(tmp_path, text, version):
    mesh = zoo_mesh(["QUAD4"])
    mesh = replace(mesh, name=text, title=(text,), node_groups={text: np.arange(2)})
    study = study_of(mesh, known_field(mesh, text, "nodes", [text]))
    path = exported(
        study, tmp_path / "out.unv", Selection(subtitle=f"{text}&RL{text}"), ideas_version=version
    )
    assert len(datasets(path)) == 7
    assert path.read_text().count("    -1") == 14
