from dataclasses import replace

import numpy as np
import pytest
import pyuff

from resuport import ModelPart, Selection, Step, Steps, UsageError, make_plan, open_study
from resuport.formats.writing import spool
from resuport.model import field as field_module
from resuport.model.physics.units import UNIT_SYSTEMS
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
        f"RESUPORT {lines[0][9:14]} CONCEPT RESU CALCULE LE 22/11/2004 A 19:24:57 "
        "DE TYPE EVOL_NOLI",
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


@pytest.mark.parametrize("suffix", ["", "_S", "_I"])
@pytest.mark.parametrize(("prefix", "data_type"), [("SI", 2), ("EP", 3)])
def test_stress_and_strain_are_written_as_xx_xy_yy_xz_yz_zz(written, prefix, data_type, suffix):
    stored = ["XX", "YY", "ZZ", "XY", "XZ", "YZ"]
    study = one_field("T", "nodes", [prefix + axes + suffix for axes in stored], ["POI1"])
    lines = written(study)[-1][1]
    by_axes = dict(zip(stored, known(np.zeros(3), 6, 0.5), strict=True))
    assert reals(lines[9]) == [by_axes[axes] for axes in ("XX", "XY", "YY", "XZ", "YZ", "ZZ")]
    assert numbers(lines[5])[2:4] == [4, data_type]


@pytest.mark.parametrize(
    ("name", "data_type"),
    [("REAC_NODA", 9), ("FORC_NODA", 9), ("VITE_ABSOLU", 11), ("ACCE_ABSOLU", 12)],
)
def test_only_the_modern_layout_tells_every_motion_from_a_displacement(written, name, data_type):
    study = one_field(name, "nodes", VECTOR)
    assert numbers(written(study)[-1][1][5])[3] == 8
    assert numbers(written(study, ideas_version="modern")[-1][1][5])[3] == data_type
    assert "typed-as-displacement" in notices(study)
    assert "typed-as-displacement" not in notices(study, ideas_version="modern")


def test_dataset_2414_has_unknown_types_in_place_of_zero(written):
    study = one_field("A", "nodes", list("ABCDEFG"))
    found = written(study, ideas_version="modern", ideas_results="2414")
    assert [numbers(lines[8])[2:4] for number, lines in found if number == 2414] == [
        [3, 96],
        [1, 94],
    ]


def test_the_old_layout_and_a_2414_in_it_offer_the_modern_one():
    (notice,) = (each for each in make_plan(zoo_study()).notices if each.kind == "old-layout")
    with pytest.raises(UsageError, match="needs --ideas-version modern") as caught:
        make_plan(zoo_study(), options={"ideas_results": "2414"})
    assert notice.remedy.options == caught.value.remedy.options == {"ideas_version": "modern"}


def test_pyuff_reads_a_complex_response_in_the_modern_layout(tmp_path):
    study = one_field("DEPL", "nodes", VECTOR, ["POI1"], [Step(1, frequency=0.5)], factor=1 + 2j)
    path = exported(study, tmp_path / "out.unv", ideas_version="modern")
    response = pyuff.UFF(str(path)).read_sets()[-1]
    assert (response["freq"], response["r2"][0]) == (0.5, 1510.5 + 3021j)


def test_stated_units_go_to_dataset_164(tmp_path):
    study = study_of(replace(zoo_mesh(["QUAD4"]), units=UNIT_SYSTEMS["mm-n"].as_units()))
    path = exported(study, tmp_path / "out.unv", ideas_version="modern")
    units = pyuff.UFF(str(path)).read_sets(1)
    assert (units["type"], units["length"], units["force"], units["temp"]) == (164, 1000, 1, 1)


def test_each_finite_element_of_a_model_has_its_own_property_number(written):
    mesh = zoo_mesh(["TRIA3", "QUAD4"])
    study = study_of(replace(mesh, cell_groups={"A": np.array([0, 2]), "B": np.array([1, 3])}))
    model = Selection(model=[ModelPart("plane-strain", ["A"]), ModelPart("plane-stress", ["B"])])
    cells = dict(written(study, model))[780]
    assert [numbers(line)[3] for line in cells[::2]] == [307, 407, 312, 412]
    assert "property-numbers" in notices(study, model)
    assert [numbers(line)[3] for line in dict(written(study))[780][::2]] == [7, 7, 12, 12]


@pytest.mark.parametrize("lone", [False, True])
@pytest.mark.parametrize(
    "names", [["Смеща", "Напря"], ["位移", "应力"], ["é", "e"], ["A" * 60 + "1", "A" * 60 + "2"]]
)
def test_names_that_must_change_stay_distinct_with_a_notice(tmp_path, names, lone):
    mesh = zoo_mesh(["QUAD4"])
    fields = [known_field(mesh, name, "cells", ["é", "e"], HALF_WAY) for name in names]
    study = study_of(mesh, *fields, lone=lone)
    path = exported(study, tmp_path / "out.unv")
    first, second = (lines for number, lines in datasets(path) if number == 56)
    assert path.read_bytes().isascii()
    assert first[2:4] != second[2:4]
    assert "?" not in first[2] + first[3]
    assert first[1].partition(" - ")[2].split()[:2] == ["e_2", "e"]
    renamed = [notice for notice in make_plan(study).notices if notice.kind == "renamed"]
    assert [notice.loss for notice in renamed] == [True, True]


def test_a_long_name_is_written_whole(tmp_path):
    name = "Equivalent plastic strain at the top face"
    study = one_field(name, "cells", ["A"])
    assert open_study(exported(study, tmp_path / "out.unv")).results[0].fields[0].name == name
    assert "renamed" not in notices(study)


def test_a_computed_field_says_so_on_its_first_line(written):
    mesh = zoo_mesh(["POI1"])
    field = known_field(mesh, "SIGM_NOEU", "nodes", TENSOR)
    study = study_of(mesh, replace(field, provenance="COMPUTED FROM SIEF_ELGA"))
    assert written(study)[-1][1][0].rstrip() == "SIGM_NOEU - COMPUTED FROM SIEF_ELGA"


def test_a_field_of_several_datasets_is_read_once_per_step(written, monkeypatch):
    monkeypatch.setattr(field_module, "VALUES_PER_READ", 1)
    monkeypatch.setattr(spool, "MOST_BYTES_IN_MEMORY", 16)
    mesh = zoo_mesh(["QUAD4"])
    field = known_field(mesh, "VARI_NOEU", "nodes", [f"V{rank}" for rank in range(1, 19)])
    rows_read = []

    def counted(values):
        rows_read.append(len(values))
        return values

    def patches(step):
        return tuple(patch.mapped(counted) for patch in field.patches(step))

    found = [lines for number, lines in written(study_of(mesh, replace(field, patches=patches)))][
        -3:
    ]
    assert sum(rows_read) == 3 * mesh.node_count
    table = np.hstack([[reals(line) for line in lines[9::2]] for lines in found])
    assert table == pytest.approx(known(mesh.coordinates, 18, 0.5), rel=1e-5)


def test_each_step_has_its_own_labels_when_a_field_moves(written):
    mesh = zoo_mesh(["QUAD4"])
    rows = {1: [0, 1], 2: [2, 3], 5: [0, 1]}
    whole = known_field(mesh, "TEMP", "nodes", ["TEMP"])

    def patches(step):
        return (whole.patches(step)[0].take(np.array(rows[step.order])),)

    found = written(study_of(mesh, replace(whole, patches=patches)))[-3:]
    for step, (_, lines) in zip(whole.steps, found, strict=True):
        own = rows[step.order]
        assert [numbers(line)[0] for line in lines[8::2]] == mesh.node_labels[own].tolist()
        values = np.array([reals(line) for line in lines[9::2]])
        assert values == pytest.approx(known(mesh.coordinates[own], 1, step.time))


def test_the_orders_of_an_envelope_are_no_displacement_and_no_loss(written):
    mesh = zoo_mesh(["POI1"])
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR))
    extremes, orders = (lines for _, lines in written(study, Selection(envelope="max"))[-2:])
    assert (numbers(extremes[5])[3], numbers(orders[5])[3]) == (8, 0)
    assert reals(orders[9])[:3] == [5, 5, 5]
    found = make_plan(study, Selection(envelope="max")).notices
    assert [notice.kind for notice in found if notice.loss or notice.kind == "untyped"] == []
