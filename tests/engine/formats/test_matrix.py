"""The same meshes and fields through every format, each read back by another program."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pytest
import pyvista

from resuport import Restriction, Selection
from resuport.model.cells import CELL_TYPES
from support import outside_readers as readers
from support.models import known, zoo_study
from support.running import exported

VOLUMES = {"TETRA": 1 / 6, "PYRAM": 2 / 3, "PENTA": 1, "HEXA": 8}
SMALLER = {
    "SEG4": "SEG2",
    "TRIA7": "TRIA6",
    "QUAD9": "QUAD8",
    "PENTA18": "PENTA15",
    "HEXA27": "HEXA20",
}
FIELDS = ("DEPL", "TEMP", "SIGM_ELNO", "SIEF_ELGA", "ENEL_ELEM")


@dataclass
class Case:
    suffix: str
    read: object
    options: dict = field(default_factory=dict)
    substitutes: dict = field(default_factory=dict)
    fields: tuple = FIELDS
    tolerance: float = 1e-12
    means: tuple = ()


WEDGES = {"vtk_wedges": "9.7" if pyvista.vtk_version_info >= (9, 7) else "9.6"}
ENSIGHT = {"substitutes": SMALLER, "means": ("SIGM_ELNO", "SIEF_ELGA"), "tolerance": 1e-5}
CASES = {
    "ideas-gmsh": Case(
        ".unv",
        readers.by_gmsh,
        {"ideas_version": "modern"},
        SMALLER | dict.fromkeys(("POI1", "PYRAM5", "PYRAM13")),
        (),
    ),
    "med-medcoupling": Case(".med", readers.by_medcoupling),
    "gmsh": Case(".msh", readers.by_gmsh, substitutes={"TRIA7": "TRIA6"}, means=("SIEF_ELGA",)),
    "vtk-pyvista": Case(".pvd", readers.by_pyvista, WEDGES, means=("SIGM_ELNO", "SIEF_ELGA")),
    "ensight-vtk": Case(".case", readers.by_pyvista, **ENSIGHT),
    "ensight-text-vtk": Case(".case", readers.by_pyvista, {"ensight_encoding": "text"}, **ENSIGHT),
    "ensight-reader": Case(".case", readers.by_ensight_reader, fields=("DEPL", "TEMP"), **ENSIGHT),
    "csv": Case(".csv", readers.by_csv),
    "csv-semicolons": Case(
        ".csv", partial(readers.by_csv, delimiter=";"), {"csv_semicolons": True}
    ),
}
FRONT = Selection(
    restriction=Restriction(cell_groups="FRONT", keep_all_cell_groups=True, renumber=True)
)


def check_values(seen, name, count, tolerance, time=0.5):
    points, values = seen.values[name]
    assert len(points) == count
    assert values == pytest.approx(known(points, values.shape[1], time), rel=tolerance)


@pytest.mark.parametrize("selection", [Selection(), FRONT], ids=["whole", "cut"])
@pytest.mark.parametrize("name", CASES)
def test_an_outside_reader_finds_the_cells_groups_and_values(name, selection, tmp_path):
    case = CASES[name]
    study = zoo_study()
    copies = 1 if selection.restriction else 2
    mesh = study.meshes[0].mesh
    seen = case.read(exported(study, tmp_path / f"zoo{case.suffix}", selection, **case.options))

    written = [
        CELL_TYPES[target] for each in CELL_TYPES if (target := case.substitutes.get(each, each))
    ]
    solids = [each for each in written if each.dimension == 3]
    if seen.cells is not None:
        assert seen.cells == Counter(
            [(each.dimension, each.node_count) for each in written] * copies
        )
    if seen.volumes is not None:
        assert sorted(seen.volumes) == pytest.approx(
            sorted([VOLUMES[each.shape.name] for each in solids] * copies), 1e-4
        )
    if case.suffix == ".case":
        assert sum(seen.groups.values()) == len(written) * copies
        assert seen.groups.get("FRONT", 0) + seen.groups.get("SOLIDS", 0) >= len(written)
    elif seen.groups is not None:
        expected = {
            "FRONT": len(written),
            "SOLIDS": len(solids) * copies,
            "ALL": len(written) * copies,
        }
        assert {group: seen.groups[group] for group in expected} == expected

    nodes = mesh.nodes_of(np.arange(mesh.cell_count) % 2 < copies)
    counts = {
        "DEPL": nodes.sum(),
        "TEMP": nodes[::2].sum(),
        "SIGM_ELNO": sum(each.node_count for each in written) * copies,
        "SIEF_ELGA": 2 * len(written) * copies,
        "ENEL_ELEM": len(written),
    } | dict.fromkeys(case.means, len(written) * copies)
    for each in case.fields:
        if each == "SIGM_ELNO" and each in case.means:
            # The mean of a quadratic pyramid's nodes lies above that of its corners.
            points, values = seen.values[each]
            plain = np.abs(values[:, 0] / known(points, 1, 0.5)[:, 0] - 1) < max(
                case.tolerance, 1e-9
            )
            assert (len(points), (~plain).sum()) == (counts[each], copies)
            assert np.diff(values) == pytest.approx(1500, abs=0.1)
        else:
            check_values(seen, each, counts[each], case.tolerance)
    assert seen.times == pytest.approx([0.1, 0.2, 0.5] if case.fields else [])


def test_sauv_reader_finds_every_cell_type_group_and_nodal_or_cell_value(tmp_path):
    study = zoo_study([name for name in CELL_TYPES if name != "POI1"])
    selection = Selection(fields=["DEPL", "TEMP", "SIEF_ELGA", "ENEL_ELEM"])
    seen = readers.by_sauv_reader(exported(study, tmp_path / "zoo.sauv", selection))
    written = [CELL_TYPES[SMALLER.get(name, name)] for name in CELL_TYPES if name != "POI1"]
    assert seen.cells == Counter([(each.dimension, each.node_count) for each in written] * 2)
    assert sorted(seen.volumes) == pytest.approx(
        sorted([VOLUMES[t.shape.name] for t in written if t.dimension == 3] * 2)
    )
    assert (seen.groups["FRONT"], seen.groups["SOLIDS"], seen.groups["ALL"]) == (19, 20, 38)
    nodes = study.meshes[0].node_count
    for order, time in ((1, 0.1), (5, 0.5)):
        counts = {
            "DEPL": nodes,
            "TEMP": nodes // 2,
            "SIEF": 20,
            "SI2D": 12,
            "SI1D": 6,
            "ENEL": 10,
            "EN2D": 6,
            "EN1D": 3,
        }
        for key, count in counts.items():
            check_values(seen, f"{key}{order}", count, 1e-12, time)


def test_sauv_reader_finds_cell_node_values(tmp_path):
    # This reader reorders the nodes of quadratic cells but not their values: these are linear.
    study = zoo_study(["SEG2", "TRIA3", "QUAD4"])
    seen = readers.by_sauv_reader(
        exported(study, tmp_path / "zoo.sauv", Selection(fields=["SIGM_ELNO"]))
    )
    check_values(seen, "SIGM5", 14, 1e-12)
    check_values(seen, "SI1D5", 4, 1e-12)


def test_meshio_reads_the_cells_and_sets_of_our_calculix_deck(tmp_path):
    import meshio

    # This reader does not know C3D15, which the tests with CalculiX itself cover.
    solids = ["TETRA4", "PENTA6", "HEXA8", "TETRA10", "HEXA20"]
    study = zoo_study(["SEG2", "TRIA3", "QUAD4", *solids])
    mesh = meshio.read(exported(study, tmp_path / "zoo.inp"))
    assert sorted(block.data.shape for block in mesh.cells) == [
        (2, count) for count in (2, 3, 4, 4, 6, 8, 10, 20)
    ]
    assert sum(map(len, mesh.cell_sets["SOLIDS"])) == 2 * len(solids)
    assert mesh.points == pytest.approx(study.meshes[0].mesh.coordinates, rel=1e-12)


def test_meshio_reads_our_med_file(block, tmp_path):
    import meshio

    from resuport import Steps, open_study

    with open_study(block) as study:
        mesh = meshio.read(
            exported(study, tmp_path / "block.med", Selection(steps=Steps("order", [2])))
        )
    assert mesh.point_data["RESU____DEPL"] == pytest.approx(known(mesh.points, 3, 0.2))
    assert {name for names in mesh.cell_tags.values() for name in names} == {
        "LOWER",
        "UPPER",
        "LEFT",
    }
