"""A MED source through every format, cut in its middle and read in chunks of every size."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import Restriction, Selection, open_study
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from support import outside_readers as readers
from support import plain_readers
from support.models import TENSOR, VECTOR, known, known_field, study_of
from support.running import exported

TYPES = [CELL_TYPES[name] for name in ("TETRA4", "PENTA6", "HEXA8")]
COPIES = 7
KEPT_COPIES = [1, 2, 3, 5, 6]
WIDTHS = {"DEPL": 3, "EPSI_NOEU": 6, "SIGM_ELNO": 6, "SIEF_ELGA": 6, "ENEL_ELEM": 1}
CUT = Selection(restriction=Restriction(cell_groups="KEPT"))

# By format: the suffix, the reader, the options, and the fields that come back as cell means.
CASES = {
    "ideas": (".unv", plain_readers.by_universal_layout, {"ideas_version": "modern"}, "SIEF_ELGA"),
    "resultat": (".resu", plain_readers.by_listing_layout, {}, "SIEF_ELGA"),
    "castem": (".sauv", readers.by_sauv_reader, {}, "SIEF_ELGA"),
    "med": (".med", readers.by_medcoupling, {}, ""),
    "gmsh": (".msh", readers.by_gmsh, {}, "SIEF_ELGA"),
    "vtk": (".pvd", readers.by_pyvista, {}, "SIEF_ELGA SIGM_ELNO"),
    "ensight": (".case", readers.by_pyvista, {}, "SIEF_ELGA SIGM_ELNO"),
    "csv": (".csv", readers.by_csv, {}, ""),
}


def cell_points(rank, copy):
    return TYPES[rank].reference_nodes() + np.array([3.0 * rank, 3.0 * copy, 0.0])


def rows_of_cells():
    points = []
    blocks = []
    for rank, cell_type in enumerate(TYPES):
        nodes = len(points) + np.arange(COPIES * cell_type.node_count).reshape(COPIES, -1)
        blocks.append(CellBlock(cell_type, nodes))
        for copy in range(COPIES):
            points += list(cell_points(rank, copy))
    cells = np.arange(len(TYPES) * COPIES)
    return Mesh(
        "ROWS",
        3,
        np.array(points),
        tuple(blocks),
        node_labels=10 + 2 * np.arange(len(points)),
        cell_labels=100 + 3 * cells,
        cell_groups={"KEPT": cells[np.isin(cells % COPIES, KEPT_COPIES)]},
    )


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """ENEL_ELEM has a profile, which lacks the third cell of each type."""
    mesh = rows_of_cells()
    profile = np.flatnonzero(np.arange(mesh.cell_count) % COPIES != 2)
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR),
        known_field(mesh, "EPSI_NOEU", "nodes", readers.STRAIN),
        known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR),
        known_field(mesh, "SIEF_ELGA", "gauss_points", TENSOR),
        known_field(mesh, "ENEL_ELEM", "cells", ["TOTALE"], keep=profile),
    )
    return exported(study, tmp_path_factory.mktemp("source") / "rows.med")


@pytest.fixture(params=["usual", "tiny"])
def _chunks(request, monkeypatch):
    if request.param == "tiny":
        monkeypatch.setattr("resuport.model.field.VALUES_PER_READ", 2)
        monkeypatch.setattr("resuport.formats.writing.batches.VALUES_PER_BATCH", 1)
        monkeypatch.setattr("resuport.formats.writing.spool.MOST_BYTES_IN_MEMORY", 100)


def expected_points(name, as_means):
    points = []
    for rank in range(len(TYPES)):
        for copy in KEPT_COPIES:
            corners = cell_points(rank, copy)
            centre = corners.mean(axis=0)
            if name == "ENEL_ELEM" and copy == 2:
                continue
            if name == "ENEL_ELEM" or as_means:
                points.append(centre)
            elif name == "SIEF_ELGA":
                points += [centre + side * (corners[0] - centre) for side in (0.25, -0.25)]
            else:
                points += list(corners)
    return np.array(points)


def in_order(points):
    return points[np.lexsort(points.round(4).T)]


@pytest.mark.usefixtures("_chunks")
@pytest.mark.parametrize("format", CASES)
def test_every_kept_point_has_its_own_value_and_no_other_is_written(format, source, tmp_path):
    suffix, read, options, means = CASES[format]
    with open_study(source) as study:
        seen = read(exported(study, tmp_path / f"out{suffix}", CUT, **options))
    for name, width in WIDTHS.items():
        points, values = seen.values[f"{name[:4]}5" if format == "castem" else name]
        expected = expected_points(name, name in means)
        assert in_order(points) == pytest.approx(in_order(expected), abs=1e-5), name
        assert values[:, :width] == pytest.approx(known(points, width, 0.5), rel=1e-5), name


@pytest.mark.usefixtures("_chunks")
def test_the_cut_mesh_keeps_the_nodes_of_each_cell_in_a_mail_file(source, tmp_path):
    with open_study(source) as study:
        path = exported(study, tmp_path / "out.mail", replace(CUT, fields=[]))
    mesh = open_study(path).meshes[0].mesh
    for rank, block in enumerate(mesh.blocks):
        expected = np.array([cell_points(rank, copy) for copy in KEPT_COPIES])
        assert mesh.coordinates[block.connectivity] == pytest.approx(expected)
    assert len(mesh.blocks) == len(TYPES)


@pytest.mark.parametrize("suffix", [".csv", ".resu", ".msh", ".sauv"])
def test_chunks_and_batches_change_no_byte_of_any_step(suffix, source, tmp_path, monkeypatch):
    def contents(folder):
        folder.mkdir()
        with open_study(source) as study:
            exported(study, folder / f"out{suffix}", CUT)
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    usual = contents(tmp_path / "usual")
    monkeypatch.setattr("resuport.model.field.VALUES_PER_READ", 13)
    monkeypatch.setattr("resuport.formats.writing.batches.VALUES_PER_BATCH", 1)
    assert contents(tmp_path / "tiny") == usual


@pytest.mark.usefixtures("_chunks")
def test_each_gmsh_scalar_has_its_own_component(source, tmp_path):
    selection = replace(CUT, fields=["SIGM_ELNO"])
    with open_study(source) as study:
        path = exported(study, tmp_path / "out.msh", selection, gmsh_components="scalar")
    seen = readers.by_gmsh(path)
    for rank, component in enumerate(TENSOR):
        points, values = seen.values[f"SIGM_ELNO_{component}"]
        assert len(points) == len(expected_points("SIGM_ELNO", as_means=False))
        assert values[:, 0] == pytest.approx(known(points, 6, 0.5)[:, rank])
