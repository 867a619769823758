"""Writing of Cast3M files."""

import re
from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    ModelPart,
    Selection,
    SelectionError,
    Step,
    Steps,
    make_plan,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh, ranks
from support import outside_readers as readers
from support.corpus import corpus_params
from support.models import (
    TENSOR,
    bar_mesh,
    known_field,
    study_of,
    zoo_mesh,
    zoo_study,
)
from support.running import exported, notices

STEP = Step(1, time=0.0)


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


def test_a_model_is_a_named_object_for_castem(tmp_path):
    study = zoo_study(["POI1", "QUAD4"])
    shell = Selection(fields=[], model=[ModelPart("shell")])
    path = exported(study, tmp_path / "out.sauv", shell, castem_model_name="mo")
    assert readers.by_sauv_reader(path).groups["MO"] == 2
    assert " MODELE " in exported(study, path, shell).read_text()
    assert "MODELE" not in exported(study, path).read_text()


def bar_study(name="X", components="A", location="nodes", **attributes):
    mesh = bar_mesh(2)
    return study_of(mesh, known_field(mesh, name, location, components, (STEP,), **attributes))


def test_the_spare_integers_of_a_cast3m_zone_are_zeros(tmp_path):
    study = bar_study("SIGM_ELNO", TENSOR, "cell_nodes")
    text = exported(study, tmp_path / "out.sauv").read_text()
    lines = text.partition("PILE NUMERO  39")[2].splitlines()
    (zone,) = [line.split() for line in lines if re.match(r" +-\d+ +0 +6", line)]
    assert zone[3:] == ["0"] * 6
