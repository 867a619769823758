"""What the matrix cannot show: layouts with no outside reader, names, and reductions."""

import csv
import re
from dataclasses import replace

import numpy as np
import pytest
import pyvista

from resuport import Region, Selection, SelectionError, Step, Steps, export, make_plan, open_study
from resuport.formats.registry import FORMATS
from resuport.model.cells import CELL_TYPES
from resuport.model.field import GaussRule
from resuport.model.finite_elements.shape_functions import shape_values
from resuport.model.mesh import CellBlock, Mesh, ranks
from support import outside_readers as readers
from support.corpus import corpus_params
from support.models import TENSOR, VECTOR, known, known_field, study_of, zoo_mesh, zoo_study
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


def piles(path):
    parts = re.split(r" ENREGISTREMENT DE TYPE   [25]\n", path.read_text("latin-1"))[1:-1]
    return [(int(part[12:16]), part.split("\n")[:-1]) for part in parts]


def test_castem_level_3_holds_a_result_as_a_table_of_tables(tmp_path):
    selection = Selection(fields=["DEPL", "SIGM_ELNO", "SIEF_ELGA"], steps=Steps("order", [1, 5]))
    found = piles(
        exported(zoo_study(["TRIA6"]), tmp_path / "out.sauv", selection, castem_level="3")
    )
    assert [number for number, _ in found] == [0, 1, 27, 26, 25, 2, 39, 10, 25, 2, 39, 10]
    last = dict(found)
    assert last[27][1:] == ["   16    4", "ORDRINSTDEPLSIGM".rjust(72), "    4    8   12   16"]
    assert last[26][1:] == ["    4", "          1          1          2          5"]
    assert last[25][1:] == ["    1", "  5.00000000000000E-01"]
    assert last[2][1:5] == [
        "    1    3    2",
        "    1   12    3",
        " UX   UY   UZ  ",
        "    0    0    0",
    ]
    assert last[2][7].startswith("  0.10500000000000E+02  0.12000000000000E+02")
    assert last[39][1:3] == ["    1    2    4   16", "CONTRAINTES     ".rjust(72)]
    assert last[39][5].split() == ["SMXX", "SMYY", "SMZZ", "SMXY", "SMXZ", "SMYZ"]
    assert last[39][8] == "    6    2    0    0"
    assert [float(word) for word in last[39][9].split()] == [10.5, 11.25, 12]
    assert last[10] == [
        " PILE NUMERO  10NBRE OBJETS NOMMES    1NBRE OBJETS    2",
        " RESU    ",
        "    4",
        "   16",
        "   27    1   26    4   27    2   25    2   27    3    2    2   27    4   39    2",
        "    8",
        "   26    1   10    1   26    3   10    3",
    ]


def castem_meshes(path):
    """Each plain object of pile 1 as (type, cells of node coordinates), cut by column."""
    found = dict(piles(path))
    # One real file has a narrow header over wide lists, so the width is taken from a list.
    width = re.match(
        r" *\d+", next(line for line in found[1][1:] if re.fullmatch(r"[ \d]+", line))
    ).end()

    def reader(pile):
        lines = iter(found[pile])
        named, count = map(int, re.findall(r"(?:NOMMES|OBJETS) *(\d+)", next(lines)))

        def take(count, size=width):
            words = []
            while len(words) < count:
                line = next(lines).rstrip().replace("D", "E")
                words += [line[at : at + size] for at in range(0, len(line), size)]
            return words

        take(named, 9), take(named)
        return take, count

    columns = int(re.search(r"DIMENSION *(\d)", path.read_text("latin-1"))[1]) + 1
    if 0 in found:
        take, count = reader(0)
        points = np.array(take(count * columns, 22), float).reshape(-1, columns)
    else:
        take = reader(32)[0]
        rows = reader(33)[0]
        points = np.array(rows(int(rows(1)[0]), 22), float).reshape(-1, columns)[
            np.array(take(int(take(1)[0])), int) - 1
        ]
    take, count = reader(1)
    for _ in range(count):
        kind, parts, references, nodes, cells = map(int, take(5))
        take(parts), take(references), take(cells)
        if kind:
            yield kind, points[np.array(take(nodes * cells), int).reshape(cells, nodes) - 1, :-1]


@pytest.mark.parametrize("level", ["3", "modern"])
@pytest.mark.parametrize("path", corpus_params("castem"))
def test_the_meshes_of_real_castem_files_come_back_in_their_own_node_order(path, level, tmp_path):
    from resuport.formats.castem.mesh_piles import aster_to_castem

    names = {
        2: "SEG2",
        3: "SEG3",
        4: "TRIA3",
        6: "TRIA6",
        8: "QUAD4",
        10: "QUAD8",
        14: "HEXA8",
        15: "HEXA20",
        16: "PENTA6",
    }
    names |= {17: "PENTA15", 23: "TETRA4", 24: "TETRA10", 25: "PYRAM5", 26: "PYRAM13"}
    real = {kind: cells for kind, cells in castem_meshes(path) if kind in names}
    assert real
    for kind, cells in real.items():
        cell_type = CELL_TYPES[names[kind]]
        (count, size, dimension) = cells.shape
        nodes = np.arange(count * size).reshape(count, size)[
            :, np.argsort(aster_to_castem(cell_type))
        ]
        points = np.pad(cells.reshape(-1, dimension), ((0, 0), (0, 3 - dimension)))
        if cell_type.further:
            ends = points[nodes[:, np.array(cell_type.shape.edges)]]
            offsets = np.linalg.norm(
                points[nodes[:, cell_type.corner_count :]] - ends.mean(axis=2), axis=-1
            )
            assert (
                offsets <= 0.3 * np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=-1) + 1e-9
            ).all()
        mesh = Mesh(
            "M", dimension, points, (CellBlock(cell_type, nodes),), ranks(len(points)), ranks(count)
        )
        ours = dict(
            castem_meshes(exported(study_of(mesh), tmp_path / "out.sauv", castem_level=level))
        )
        assert ours[kind] == pytest.approx(cells, rel=1e-13)


def test_castem_names_that_collide_when_cut_stay_distinct(tmp_path):
    mesh = replace(
        zoo_mesh(["QUAD4"]), cell_groups={"GROUP_NO_A": np.arange(1), "GROUP_NO_B": np.arange(2)}
    )
    study = study_of(mesh, known_field(mesh, "S", "nodes", ["SIXX_INF", "SIYY_INF"]))
    path = exported(study, tmp_path / "out.sauv")
    assert readers.by_sauv_reader(path).groups == {"GROUP_NO": 1, "GROUP__2": 2, "ZOO": 2}
    assert " SINF SI_2\n" in path.read_text()
    assert notices(study, format="castem")["renamed"] == 4


def test_a_mesh_too_large_for_castem_level_3_is_refused_before_writing():
    mesh = Mesh("M", 3, np.zeros((100_000, 3)), (), ranks(100_000), ranks(0))
    with pytest.raises(SelectionError, match="100,000 nodes are too many: level 3"):
        make_plan(study_of(mesh), format="castem", options={"castem_level": "3"})


def test_med_keeps_sub_points_rules_profiles_names_and_number_types(tmp_path):
    mesh = replace(
        zoo_mesh(["QUAD4", "TETRA10"]), cell_names=np.array([b"A", b"B", "é".encode(), b"D"])
    )
    layered = known_field(mesh, "SIEF_ELGA", "gauss_points", TENSOR, sub_points=3, keep=[1, 2, 3])
    counts = replace(
        known_field(mesh, "TEMP", "nodes", ["N"], [Step(1, time=0.1)]),
        dtype=np.dtype(np.int32),
        units=("K",),
    )
    with open_study(exported(study_of(mesh, layered, counts), tmp_path / "out.med")) as study:
        back = study.meshes[0].mesh
        (stress, integers) = study.results[0].fields
        assert (back.cell_names.tolist(), back.cell_labels.tolist()) == (
            mesh.cell_names.tolist(),
            [100, 103, 106, 109],
        )
        assert (integers.dtype, integers.units) == (np.int32, ("K",))
        for ours, theirs in zip(
            stress.patches(stress.steps[-1]), layered.patches(layered.steps[-1]), strict=True
        ):
            assert np.array_equal(ours.entities, theirs.entities)
            assert np.array_equal(ours.values(), theirs.values())
            assert np.array_equal(ours.rule.points, theirs.rule.points)
            assert np.array_equal(ours.rule.reference_nodes, theirs.rule.reference_nodes)


def test_selections_of_one_field_at_different_steps_make_one_med_field(tmp_path):
    selections = [Selection(fields="DEPL", steps=Steps("order", [order])) for order in (5, 1)]
    seen = readers.by_medcoupling(exported(zoo_study(["QUAD4"]), tmp_path / "out.med", selections))
    assert (list(seen.values), seen.times) == (["DEPL"], [0.1, 0.5])


@pytest.mark.parametrize("suffix", [".pvd", ".case"])
def test_steps_of_equal_time_all_survive_under_their_order_numbers(suffix, tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR, [Step(order, time=0.5) for order in (2, 3, 7)]),
    )
    assert readers.by_pyvista(exported(study, tmp_path / f"out{suffix}")).times == [2, 3, 7]
    assert notices(study, format="vtk")["step-times"] == 3


@pytest.mark.parametrize(
    ("suffix", "read"),
    [(".pvd", readers.by_pyvista), (".case", readers.by_pyvista), (".msh", readers.by_gmsh)],
)
def test_a_complex_field_becomes_two_real_ones(suffix, read, tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    seen = read(
        exported(
            study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, factor=1 + 2j)),
            tmp_path / f"o{suffix}",
        )
    )
    for name, factor in (("DEPL_R", 1), ("DEPL_I", 2)):
        points, values = seen.values[name]
        assert values == pytest.approx(factor * known(points, 3, 0.5))


def test_vtk_names_components_keeps_labels_and_makes_a_plane_displacement_a_true_vector(tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", ["DX", "DY", "DRZ"]),
        known_field(mesh, "S", "cells", TENSOR),
    )
    selection = Selection(steps=Steps("order", [5]), region=Region(cells=[100]))
    grid = pyvista.read(exported(study, tmp_path / "out.vtu", selection))
    assert (grid["DEPL"].shape, grid["DEPL"][0, 2], grid["DEPL_DRZ"].shape) == ((8, 3), 0, (8,))
    assert np.isnan(grid["DEPL"][4:]).all()
    assert [grid.GetCellData().GetArray("S").GetComponentName(k) for k in (4, 5)] == [
        "SIYZ",
        "SIXZ",
    ]
    assert (grid["cell_label"].tolist(), grid.field_data["time"].tolist()) == ([100, 103], [0.5])


def test_a_part_of_a_vector_is_never_completed_with_zeros(tmp_path):
    selection = Selection(components=["DX", "DY"], steps=Steps("order", [5]))
    grid = pyvista.read(exported(zoo_study(["QUAD4"]), tmp_path / "out.vtu", selection))
    assert [name for name in grid.point_data if name.startswith("DEPL")] == ["DEPL_DX", "DEPL_DY"]


def test_ensight_can_keep_overlapping_groups_whole(tmp_path):
    path = exported(
        zoo_study(["QUAD4", "HEXA8"]), tmp_path / "my case.case", ensight_parts="overlapping"
    )
    assert readers.by_ensight_reader(path).groups == {"FRONT": 2, "SOLIDS": 2, "ALL": 4}


@pytest.mark.parametrize("name", FORMATS)
def test_names_from_a_file_neither_leave_the_folder_nor_break_the_output(name, tmp_path):
    nasty = '../../x"<&>\n=1+1'
    mesh = replace(zoo_mesh(["QUAD4"]), name=nasty, cell_groups={nasty: np.arange(1)})
    fields = (
        replace(known_field(mesh, nasty + end, "nodes", [nasty]), stored_name=nasty + end)
        for end in "ab"
    )
    (folder := tmp_path / "a/b").mkdir(parents=True)
    path = exported(study_of(mesh, *fields), folder / f"out{FORMATS[name].suffixes[0]}")
    assert {each.parent for each in tmp_path.rglob("*") if each.is_file()} == {folder}
    outside = {
        "vtk": readers.by_pyvista,
        "ensight": readers.by_pyvista,
        "gmsh": readers.by_gmsh,
        "med": readers.by_medcoupling,
    }
    if name in outside:
        assert outside[name](path).cells == {(2, 4): 2}
    elif name != "csv":
        assert "\n=1+1" not in path.read_text()


def test_a_csv_text_is_never_a_formula_and_keeps_its_blanks_and_points(tmp_path):
    mesh = zoo_mesh(["POI1"])
    study = study_of(
        mesh,
        known_field(mesh, "A", "nodes", ["=cmd()", "a;b"], [Step(1, case="-1.5 g, up")], factor=1j),
    )
    with exported(study, tmp_path / "out.csv", csv_semicolons=True).open(newline="") as stream:
        heading, first, _ = csv.reader(stream, delimiter=";")
    assert heading == [
        "step",
        "case",
        "node",
        "x",
        "y",
        "z",
        "'=cmd()_real",
        "'=cmd()_imag",
        "a;b_real",
        "a;b_imag",
    ]
    assert (first[:3], float(first[7].replace(",", "."))) == (["1", "'-1.5 g, up", "10"], 7)


@pytest.mark.parametrize(
    "cell_type", [each for each in CELL_TYPES.values() if each.further], ids=str
)
def test_gauss_points_are_placed_by_the_cells_own_shape_functions(cell_type):
    nodes = cell_type.reference_nodes()
    point = nodes.mean(axis=0, keepdims=True) + 0.05
    shapes = shape_values(cell_type, GaussRule("R", 2 * nodes + 1, 2 * point + 1, np.ones(1)))
    assert shapes @ (nodes.sum(axis=1) ** 2) == pytest.approx(point.sum() ** 2)


def test_ensight_says_when_a_value_passes_single_precision(tmp_path):
    mesh = zoo_mesh(["POI1"])
    report = export(
        study_of(mesh, known_field(mesh, "A", "nodes", ["A"], factor=1e300)), tmp_path / "out.case"
    )
    assert [notice.count for notice in report.notices if notice.kind == "overflow"] == [6]


def test_missing_terms_are_taken_for_zero_only_on_a_plane_mesh(tmp_path):
    mesh = zoo_mesh(["HEXA8"])
    study = study_of(mesh, known_field(mesh, "U", "nodes", ["DX", "DY", *TENSOR[:4]], [Step(1)]))
    grid = pyvista.read(exported(study, tmp_path / "out.vtu"))
    assert [grid[name].ndim for name in grid.point_data if name.startswith("U")] == [1] * 6


def test_layers_of_one_field_go_to_separate_tables(tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, known_field(mesh, "S", "gauss_points", ["A"], sub_points=3))
    report = export(study, tmp_path / "out.csv", [Selection(sub_point=1), Selection(sub_point=3)])
    assert [path.name for path in report.files] == ["out_S_1.csv", "out_S_3.csv"]


def test_ensight_cases_with_similar_names_share_no_file(tmp_path):
    first, second = (
        export(zoo_study(["QUAD4"]), tmp_path / f"wind{sign}X.case").files for sign in "+-"
    )
    assert set(first).isdisjoint(second)


def test_new_med_names_stay_with_their_fields_when_one_is_skipped(tmp_path):
    selection = Selection(
        fields=["VITE", "DEPL"], options={"med_field_name": ["V", "U"]}, skip_unknown=True
    )
    with open_study(exported(zoo_study(["QUAD4"]), tmp_path / "out.med", selection)) as study:
        assert [field.name for field in study.results[0].fields] == ["U"]
