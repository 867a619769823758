"""The text of RESULTAT listings."""

import re
from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Region,
    Selection,
    SelectionError,
    Step,
    export,
    open_study,
)
from resuport.formats.listing.structure import structure
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, patch_of
from resuport.model.mesh import CellBlock, Mesh, ranks
from support.corpus import corpus_file, corpus_params
from support.models import VECTOR, bar_mesh, known, known_field, study_of
from support.running import exported

STEP = Step(1, time=0.5)
VALUES = np.array([[0.5, -1.0], [1.5, -2.0]])
MESH = Mesh(
    "M",
    2,
    np.array([[0.0, 0, 0], [1, 0, 0]]),
    (CellBlock(CELL_TYPES["SEG2"], np.array([[0, 1]])),),
    ranks(2),
    ranks(1),
)


def field_of(
    location, values, components=("DX", "DY"), name="DEPL", steps=(STEP,), mesh=MESH, **attributes
):
    nodal = location == "nodes"
    shaped = (
        values[:, None, None]
        if nodal
        else values.reshape(mesh.cell_count, -1, attributes.pop("layers", 1), len(components))
    )
    patch = patch_of(
        None if nodal else mesh.blocks[0].cell_type, np.arange(len(shaped)), shaped, **attributes
    )
    return Field(name, name, location, tuple(components), steps, lambda _: (patch,), values.dtype)


@pytest.fixture
def table(tmp_path):
    def write(field, **options):
        options = {"real_format": "1PE12.5"} | options
        path = exported(
            study_of(MESH, field), tmp_path / "out.resu", Selection(write_mesh=False), **options
        )
        return [
            line.rstrip()
            for line in path.read_text().partition("D'ORDRE: ")[2].split("\n")[1:]
            if line.strip()
        ]

    return write


def test_a_nodal_table(table):
    assert table(field_of("nodes", VALUES)) == [
        " NOEUD        DX           DY",
        " N1        5.00000E-01 -1.00000E+00",
        " N2        1.50000E+00 -2.00000E+00",
    ]


def test_an_absent_component_has_no_column(table):
    assert table(field_of("nodes", VALUES, absent=frozenset({0})))[:2] == [
        " NOEUD        DY",
        " N1       -1.00000E+00",
    ]


def test_complex_values_take_two_rows_after_the_coordinates(table):
    assert table(field_of("nodes", VALUES + 1j * np.array([0.25, 0.5])), coordinates=True)[:3] == [
        " NOEUD               X            Y     DX           DY",
        " N1        0.00000E+00  0.00000E+00  5.00000E-01 -1.00000E+00",
        "           0.00000E+00  0.00000E+00  2.50000E-01  5.00000E-01",
    ]


@pytest.mark.parametrize(
    ("location", "labels"),
    [("cell_nodes", (" N1      ", " N2      ")), ("gauss_points", ("        1", "        2"))],
)
def test_each_cell_has_its_own_heading(table, location, labels):
    assert table(field_of(location, VALUES, ("SIXX", "SIYY"))) == [
        " M1        SIXX         SIYY",
        f"{labels[0]}  5.00000E-01 -1.00000E+00",
        f"{labels[1]}  1.50000E+00 -2.00000E+00",
    ]


def test_bounds_drop_columns_and_head_every_row(table):
    assert table(field_of("nodes", VALUES), lower=-1.0, upper=1.0) == [
        " NOEUD        DX           DY",
        " N1        5.00000E-01 -1.00000E+00",
    ]
    assert table(field_of("gauss_points", VALUES, ("SIXX", "SIYY")), lower=0.5) == [
        "M1",
        "           SIXX",
        "        1  5.00000E-01",
        "           SIXX",
        "        2  1.50000E+00",
    ]


def test_extrema_replace_the_table(table):
    assert table(field_of("nodes", VALUES), max=True, min=True, upper=1.0) == [
        " LA VALEUR MAXIMALE DE DX       EST  5.00000E-01 EN    1 NOEUD(S) : N1",
        " LA VALEUR MAXIMALE DE DY       EST -1.00000E+00 EN    1 NOEUD(S) : N1",
        " LA VALEUR MINIMALE DE DX       EST  5.00000E-01 EN    1 NOEUD(S) : N1",
        " LA VALEUR MINIMALE DE DY       EST -2.00000E+00 EN    1 NOEUD(S) : N2",
    ]
    assert table(field_of("gauss_points", np.array([1.5, 1.5]), ["SIXX"]), max=True) == [
        " LA VALEUR MAXIMALE DE SIXX             EST   1.50000E+00 EN    2 MAILLE(S) : M1"
    ]


def test_sub_points_have_a_table_of_their_own(table):
    assert table(field_of("gauss_points", VALUES, ("SIXX", "SIYY"), "SIEF_ELGA", layers=2)) == [
        "  GRANDEUR: SIEF_R",
        "|      MAILLE|       POINT|  SOUS_POINT|        SIXX    |        SIYY",
        "|    M1      |           1|           1| 5.000000000E-01|-1.000000000E+00",
        "|    M1      |           1|           2| 1.500000000E+00|-2.000000000E+00",
    ]


def test_values_too_wide_are_stars_and_a_strict_export_refuses_them(tmp_path):
    study = study_of(MESH, field_of("nodes", 1000 * VALUES))
    options = {"real_format": "F7.2"}
    report = export(study, tmp_path / "out.resu", options=options)
    assert [notice.count for notice in report.notices if notice.kind == "overflow"] == [2]
    with pytest.raises(SelectionError, match="stars"):
        export(study, tmp_path / "strict.resu", options=options, strict=True)
    assert [path.name for path in tmp_path.iterdir()] == ["out.resu"]


def test_parameters_and_chosen_entities_are_printed(tmp_path):
    study = study_of(MESH, field_of("nodes", VALUES, steps=(Step(1, mode=1, frequency=12.5),)))
    text = exported(
        study, tmp_path / "a.resu", Selection(region=Region(nodes="N1")), parameter=["*"]
    ).read_text()
    assert "ENTITES TOPOLOGIQUES SELECTIONNEES\n NOEUD    : N1\n" in text
    assert (
        " NUMERO_ORDRE NUME_MODE        FREQ\n\n\n\n           1            1      1.25000D+01\n"
        in text
    )
    assert (
        "D'ORDRE    1\n\n              NUME_MODE                  1\n"
        "              FREQ             1.25000E+01\n" in text
    )
    text = exported(study, tmp_path / "a.resu", parameter=["FREQ"], table="excel").read_text()
    assert text.count("\nNUMERO_ORDRE FREQ\n           1  1.25000D+01\n") == 2


def test_the_structure_folds_equal_rows():
    steps = tuple(Step(order, time=0.1 * order) for order in range(5))
    fields = (
        field_of("nodes", VALUES, steps=steps),
        field_of("gauss_points", VALUES, name="SIEF_ELGA", steps=steps[1:]),
    )
    lines = structure(study_of(MESH, *fields).results[0]).split("\n")
    assert lines[1] == " STRUCTURE DU CONCEPT RESU     CALCULE POUR          5 NUMEROS D'ORDRE"
    assert lines[5:11:2] == [
        " ! NUME_ORDRE !      DEPL      !   SIEF_ELGA    !",
        " !          0 !     DEPL_R     !                !",
        " !        ... !      ...       !      ...       !",
    ]
    assert lines[-2] == " " * 38 + "INST             DE TYPE  R"


@pytest.mark.parametrize("path", corpus_params("listing"))
def test_the_tables_of_real_listings_are_printed_again_byte_for_byte(path, tmp_path):
    if path.suffix == ".txt":
        with open_study(corpus_file("med/Pyr5.rmed")) as study:
            text = exported(
                study, tmp_path / "out.resu", Selection(fields="DEPL", write_mesh=False)
            ).read_text()
        ours = text.partition("\n N5 ")[2].split()[:3]
        theirs = path.read_text().split()[-3:]
        assert list(map(float, ours)) == pytest.approx(list(map(float, theirs)), rel=1e-14)
        return
    pattern = (
        r" ------>\n (CHAMP .*SYMBOLIQUE  (\w+)) *\n"
        r" NUMERO D'ORDRE: (\d+) INST: +(\S+) *\n((?:.*\S.*\n)+) +\n"
    )
    tables = list(re.finditer(pattern, path.read_text("utf-8", "replace")))
    assert tables
    for table in tables:
        text = exported(
            _study_behind(*table.groups()), tmp_path / "out.resu", Selection(write_mesh=False)
        ).read_text()
        assert text[text.index(" ------>") :] == table[0]


def _study_behind(title, name, order, time, body):
    """The field that one table of a listing shows."""
    rows = []
    for line in body.splitlines():
        label = line[:9].strip()
        words = line[9:].split()
        if (
            not label
            and rows
            and len(rows[-1][1]) % 6 == 0
            and words[0][0].isalpha() == rows[-1][1][0][0].isalpha()
            and "CONSTANT" not in title
        ):
            rows[-1][1].extend(words)
        else:
            rows.append((label, words))
    headings, lines = (
        [row for row in rows if row[1][0][0].isalpha() == wanted] for wanted in (True, False)
    )
    places = {
        "CHAMP AUX": "nodes",
        "ELEMENT AUX NOEUDS": "cell_nodes",
        "GAUSS": "gauss_points",
        "CONSTANT": "cells",
    }
    location = next(location for words, location in places.items() if words in title)
    names, labels = np.unique([label.encode() for label, _ in lines], return_inverse=True)
    names = np.array([label.encode() for label, _ in lines]) if location == "nodes" else names
    per_cell = len(lines) // len(headings)
    cell_type = next(
        (each for each in CELL_TYPES.values() if each.node_count == per_cell), CELL_TYPES["POI1"]
    )
    mesh = replace(
        MESH,
        coordinates=np.zeros((len(names), 3)),
        blocks=(CellBlock(cell_type, labels.reshape(len(headings), -1)),),
        node_labels=ranks(len(names)),
        cell_labels=ranks(len(headings)),
        node_names=names,
        cell_names=np.array([label.encode() for label, _ in headings]),
    )
    values = np.array([words for _, words in lines], float)
    return study_of(
        mesh,
        field_of(
            location, values, headings[0][1], name, (Step(int(order), time=float(time)),), mesh
        ),
    )


def test_a_region_of_nodes_picks_rows_of_a_cell_node_field(tmp_path):
    study = study_of(MESH, field_of("cell_nodes", VALUES))
    selection = Selection(region=Region(nodes=[1]), write_mesh=False)
    text = exported(study, tmp_path / "a.resu", selection, real_format="1PE12.5").read_text()
    assert text.endswith(
        "\n M1        DX           DY         \n N1        5.00000E-01 -1.00000E+00\n  \n"
    )
    assert (
        "DX               EST   5.0000"
        in exported(study, tmp_path / "a.resu", selection, max=True).read_text()
    )


def test_a_maximum_is_followed_by_its_coordinates_on_request(table):
    assert table(field_of("nodes", VALUES[:, :1], ["DX"]), max=True, coordinates=True)[1:] == [
        "    COORDONNEES DU NOEUD :  1.00000E+00  0.00000E+00"
    ]
    assert table(field_of("cell_nodes", VALUES[:, 1:], ["N"]), min=True, coordinates=True)[1:] == [
        "    COORDONNEES DU NOEUD :  1.00000E+00  0.00000E+00"
    ]
    assert table(field_of("cells", VALUES[0]), max=True, coordinates=True)[1] == (
        "    COORDONNEES DU CENTRE :  5.00000E-01  0.00000E+00"
    )


def test_a_peak_is_found_and_counted_across_chunks(table, monkeypatch):
    monkeypatch.setattr("resuport.model.field.VALUES_PER_READ", 1)
    assert table(field_of("nodes", np.array([[1.0, 3.0], [2.0, 3.0]])), max=True) == [
        " LA VALEUR MAXIMALE DE DX       EST  2.00000E+00 EN    1 NOEUD(S) : N2",
        " LA VALEUR MAXIMALE DE DY       EST  3.00000E+00 EN    2 NOEUD(S) : N1",
    ]


def test_a_parameter_that_the_first_step_lacks_is_printed_too(tmp_path):
    steps = (Step(1, mode=1), Step(2, mode=2, damping=0.25))
    study = study_of(MESH, field_of("nodes", VALUES, steps=steps))
    text = exported(study, tmp_path / "a.resu", parameter=["AMOR_REDUIT"]).read_text()
    assert "\n           1 \n           2  2.50000D-01\n" in text


def test_with_no_field_the_parameters_make_a_table(tmp_path):
    steps = (Step(1, mode=1, frequency=12.3457), Step(2, mode=2, frequency=77.3691))
    study = study_of(MESH, field_of("nodes", VALUES, steps=steps), analysis="modal")
    selection = Selection(fields=[], write_mesh=False)
    text = exported(study, tmp_path / "a.resu", selection, parameter=["FREQ"]).read_text()
    title, _, table = text.partition(" NUMERO_ORDRE ")
    assert "MODE_MECA" in title
    assert table.split() == ["FREQ", "1", "1.23457D+01", "2", "7.73691D+01"]


def bar_study(name="X", components="A", location="nodes", **attributes):
    mesh = bar_mesh(2)
    step = Step(1, time=0.0)
    return study_of(mesh, known_field(mesh, name, location, components, (step,), **attributes))


def test_under_a_bound_each_row_of_a_listing_keeps_its_own_components(tmp_path):
    study = bar_study("DEPL", VECTOR)
    text = exported(study, tmp_path / "out.resu", lower=1050.0, upper=2050.0).read_text()
    listed = [float(word) for word in re.findall(r"\d\.\d{14}E[-+]\d\d", text)]
    values = known(study.meshes[0].mesh.coordinates, 3, 0).ravel()
    assert listed[-12:] == values[(values >= 1050) & (values <= 2050)].tolist()


def test_a_listings_complex_extreme_has_both_its_parts(tmp_path):
    text = exported(bar_study(factor=1 + 2j), tmp_path / "out.resu", max=True).read_text()
    (line,) = [line for line in text.splitlines() if "MAXIMALE" in line]
    assert [float(word) for word in re.findall(r"\d\.\d+E[-+]\d\d", line)] == [119, 238]
