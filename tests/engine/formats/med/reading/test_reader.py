"""Our reader on files from MEDCoupling, changed here and there with h5py."""

import gzip
import shutil

import h5py
import medcoupling as mc
import numpy as np
import pytest

from resuport import (
    ResuportError,
    Selection,
    SelectionError,
    SourceError,
    export,
    make_plan,
    open_study,
)
from resuport.formats.med.tables import step_name
from support.med.files import WHOLE, add_field, put, step_path, write_block, write_series
from support.models import known
from support.running import exported, notices

BODY = f"ENS_MAA/BLOCK/{step_name(-1, -1)}"
NODAL = f"CHA/RESU____DEPL/{step_name(1, 1)}/NOE"


@pytest.fixture
def changed(block, tmp_path):
    def change(edit):
        path = tmp_path / "changed.80"
        shutil.copy(block, path)
        with h5py.File(path, "r+") as stored:
            edit(stored)
        return path

    return change


def test_names_counts_groups_and_values_are_read(block):
    with open_study(block) as study:
        (entry,) = study.meshes
        (result,) = study.results
        assert (entry.node_count, entry.cell_counts) == (64, {"HEXA8": 27})
        assert entry.cell_group_sizes == {"LEFT": 9, "LOWER": 9, "UPPER": 18}
        assert entry.mesh.cell_groups["LEFT"].tolist() == list(range(0, 27, 3))
        assert (result.name, result.analysis, result.guessed) == ("RESU", "transient", True)
        corners = entry.mesh.coordinates[entry.mesh.blocks[0].connectivity]
        assert (np.linalg.det(corners[:, [1, 3, 4]] - corners[:, :1]) > 0).all()
        stress = next(field for field in result.fields if field.location == "cell_nodes")
        assert np.array_equal(
            stress.patches(result.steps[2])[0].values()[:, :, 0], known(corners, 6, 0.3)
        )


@pytest.mark.parametrize(
    ("labels", "first"), [(np.arange(27, 0, -1), 27), (np.ones(27, int), 1), (np.arange(27), 1)]
)
def test_labels_are_the_files_own_only_if_unique_and_positive(changed, labels, first):
    with open_study(changed(lambda stored: put(stored, f"{BODY}/MAI/HE8/NUM", labels))) as study:
        own = study.meshes[0].mesh.cell_labels
        assert (own[0], sorted(own)) == (first, list(range(1, 28)))


def test_a_profile_in_any_order_puts_values_on_their_nodes(changed):
    def edit(stored):
        stored[NODAL].move(WHOLE, "P")
        put(stored, f"{NODAL}/P/CO", np.array([9, 2, 5] * 3, np.float32))
        stored.create_dataset("PROFILS/P/PFL", data=[9, 2, 5])

    with open_study(changed(edit)) as study:
        field = study.results[0].fields[0]
        (patch,) = field.patches(field.steps[0])
        assert (patch.entities.tolist(), patch.values()[:, 0, 0, 2].tolist()) == (
            [1, 4, 8],
            [2, 5, 9],
        )


@pytest.mark.parametrize(
    "edit",
    [
        lambda stored: put(stored, f"{NODAL}/{WHOLE}/CO", np.zeros(5)),
        lambda stored: stored[NODAL].move(WHOLE, "NO_SUCH_PROFILE"),
        lambda stored: stored["CHA/RESU____DEPL"].attrs.modify("NCO", 10**9),
        lambda stored: put(
            stored,
            f"{NODAL}/{WHOLE}/CO",
            shape=(192,),
            dtype=float,
            external=[("other.bin", 0, 1536)],
        ),
    ],
)
def test_one_odd_field_is_a_notice_and_the_rest_opens(changed, edit):
    with open_study(changed(edit)) as study:
        assert [field.name for field in study.results[0].fields] == ["ENEL_ELEM", "SIGM_ELNO"]
        assert notices(study)["unreadable-field"] == 1
        assert study.notices[0].field_names == ("RESU____DEPL", "DEPL")
        with pytest.raises(SelectionError, match="RESU____DEPL cannot be read: at /CHA/"):
            make_plan(study, Selection(fields="DEPL"))


def link_away(stored, soft):
    del stored[f"{BODY}/NOE/COO"]
    stored["away" if soft else f"{BODY}/NOE/COO"] = h5py.ExternalLink("other.med", "/")
    if soft:
        stored[f"{BODY}/NOE/COO"] = h5py.SoftLink("/away/COO")


def enlarge(stored):
    put(stored, f"{BODY}/NOE/COO", shape=(3 * 10**8,), dtype=float, chunks=True)
    stored[f"{BODY}/NOE/COO"].attrs["NBR"] = 10**8


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda s: s[f"{BODY}/MAI/HE8/NOD"].__setitem__(4, 65), "MAI/HE8/NOD: cell 5 uses node 65"),
        (
            lambda s: s[f"{BODY}/NOE/COO"].attrs.modify("NBR", 63),
            "NOE/COO: the array has 192 values where 63 nodes",
        ),
        (
            lambda s: s[f"{BODY}/NOE/COO"].__setitem__(1, np.nan),
            "node 2 has a coordinate that is not a finite",
        ),
        (lambda s: s[f"{BODY}/NOE"].pop("COO"), "no coordinates"),
        (lambda s: s.pop("INFOS_GENERALES"), "not a MED file"),
        (lambda s: link_away(s, soft=False), "link to another file"),
        (lambda s: link_away(s, soft=True), "link to another file"),
        (enlarge, "does not hold them"),
    ],
)
def test_a_damaged_mesh_is_refused_with_its_place(changed, edit, message):
    with pytest.raises(SourceError, match=message), open_study(changed(edit)) as study:
        make_plan(study)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda raw: raw[:-100], "cut short"),
        (lambda raw: raw.replace(b"\r\n", b"\n"), "transfer as text"),
        (lambda raw: raw.replace(b"\n", b"\r\n"), "transfer as text"),
        (lambda raw: b"", "empty"),
        (gzip.compress, "compressed"),
    ],
)
def test_a_spoilt_file_is_refused_with_its_cause(block, tmp_path, spoil, message):
    (path := tmp_path / "bad.med").write_bytes(spoil(block.read_bytes()))
    with pytest.raises(SourceError, match=f"bad.med: .*{message}"):
        open_study(path)


def test_a_file_rewritten_after_opening_gives_no_values(changed, tmp_path):
    path = changed(lambda stored: None)
    with open_study(path) as study:
        with path.open("ab") as stream:
            stream.write(b"more")
        with pytest.raises(SourceError, match="has changed since it was opened"):
            export(study, tmp_path / "out.unv")


def test_a_file_rewritten_in_place_is_read_anew_while_its_old_study_is_open(
    block, sample, tmp_path
):
    path = shutil.copy(block, tmp_path / "run.med")
    with open_study(path) as old:
        exported(old, tmp_path / "old.unv")
        shutil.copyfile(sample, path)
        with open_study(path) as new, open_study(sample) as expected:
            written = exported(new, tmp_path / "new.unv").read_bytes()
            assert written == exported(expected, tmp_path / "expected.unv").read_bytes()
        with pytest.raises(SourceError, match="has changed since it was opened"):
            export(old, tmp_path / "stale.unv")


def test_fields_in_another_file_join_their_mesh(block, tmp_path):
    with open_study(block) as study:
        mesh = exported(study, tmp_path / "mesh.med", Selection(fields=()))
        values = exported(study, tmp_path / "values.med", Selection(write_mesh=False))
        expected = exported(study, tmp_path / "whole.unv").read_bytes()
    with pytest.raises(SourceError, match="open it together with"):
        open_study(values)
    with open_study(values, mesh) as study:
        assert exported(study, tmp_path / "joined.unv").read_bytes() == expected


@pytest.mark.parametrize("curvilinear", [False, True])
@pytest.mark.parametrize("counts", [(4,), (3, 2), (3, 2, 4)])
def test_a_grid_becomes_cells_in_medcouplings_order(counts, curvilinear, tmp_path):
    grid = mc.MEDCouplingCMesh("GRID")
    path = tmp_path / "grid.med"
    grid.setCoords(*(mc.DataArrayDouble(np.arange(count) ** 2.0) for count in counts))
    stored = mc.MEDFileCMesh()
    if curvilinear:
        grid = grid.buildCurveLinear()
        stored = mc.MEDFileCurveLinearMesh()
    grid.setName("GRID")
    stored.setMesh(grid)
    stored.write(str(path), 2)
    centres = grid.computeIsoBarycenterOfNodesPerCell().toNumPyArray().reshape(-1, len(counts))
    add_field(path, grid, "F", mc.ON_CELLS, np.pad(centres, ((0, 0), (0, 3 - len(counts)))), ["A"])
    with open_study(path) as study:
        mesh = study.meshes[0].mesh
        field = study.results[0].fields[0]
        own = mesh.coordinates[mesh.blocks[0].connectivity].mean(axis=1)
        assert field.dense(field.steps[0], mesh.cell_count) == pytest.approx(known(own, 1, 0.5))


def test_faces_under_fac_are_cells(changed):
    def edit(stored):
        stored.create_dataset(f"{BODY}/FAC/QU4/NOD", data=[1, 2, 6, 5]).attrs["NBR"] = 1

    with open_study(changed(edit)) as study:
        assert study.meshes[0].mesh.blocks[0].connectivity.tolist() == [[0, 1, 5, 4]]
        assert study.results[0].fields[1].patches(study.results[0].steps[0])[0].entities[0] == 1


def test_several_meshes_need_a_choice_unless_one_has_the_fields(changed):
    def edit(stored):
        stored.copy("ENS_MAA/BLOCK", "ENS_MAA/OTHER")

    with open_study(changed(edit)) as study:
        assert make_plan(study).mesh.name == "BLOCK"
    with (
        open_study(changed(lambda s: (edit(s), s.pop("CHA")))) as study,
        pytest.raises(SelectionError, match="BLOCK, OTHER"),
    ):
        make_plan(study)


def test_the_samples_modes_and_deflection_are_those_of_beam_theory(sample):
    with open_study(sample) as study:
        mesh = study.meshes[0].mesh
        bending, modes = study.results
        inertia = (0.2 * 0.3**3 - 0.188 * 0.26**3) / 12
        tip = bending.fields[0].dense(bending.steps[-1], mesh.node_count)[
            mesh.node_groups["TIP"], 2
        ]
        assert tip == pytest.approx(-150e3 * 1.5**3 / (3 * 210e9 * inertia))
        assert (modes.analysis, modes.guessed, [step.mode for step in modes.steps]) == (
            "modal",
            False,
            [1, 2, 3, 4, 5, 6],
        )
        assert modes.steps[1].frequency == pytest.approx(
            3.516 / (2 * np.pi * 1.5**2) * (210e9 * inertia / (7850 * 0.01112)) ** 0.5, 1e-4
        )


def test_a_field_joins_a_result_whose_name_another_field_establishes(changed):
    def edit(stored):
        for old, new in (
            ("DEPL", "RESUNONLDEPL"),
            ("ENEL_ELEM", "RESUNONLCOMPORTEMENT"),
            ("SIGM_ELNO", "MAX_VON_MISES"),
        ):
            stored["CHA"].move(f"RESU____{old}", new)

    with open_study(changed(edit)) as study:
        found = {result.name: [field.name for field in result.fields] for result in study.results}
    assert found == {"BLOCK": ["MAX_VON_MISES"], "RESUNONL": ["COMPORTEMENT", "DEPL"]}


def set_version(stored, major):
    stored["INFOS_GENERALES"].attrs.modify("MAJ", major)
    stored["INFOS_GENERALES"].attrs.modify("MIN", 0)


@pytest.mark.parametrize(
    ("major", "kinds"), [(5, []), (6, ["newer-version"]), (12, ["newer-version"])]
)
def test_a_later_version_is_read_and_an_unknown_one_is_a_notice(changed, major, kinds):
    with open_study(changed(lambda stored: set_version(stored, major))) as study:
        assert study.description == f"MED {major}.0.0"
        assert [notice.kind for notice in study.notices] == kinds
        assert_displacements_are_known(study)


def assert_displacements_are_known(study):
    mesh = study.meshes[0].mesh
    field = study.results[0].fields[0]
    assert np.array_equal(field.dense(field.steps[0], 64), known(mesh.coordinates, 3, 0.1))


@pytest.mark.parametrize(
    "settings",
    [
        {"dtype": ">f8"},
        {"chunks": (7,)},
        {"chunks": (50,), "compression": "gzip", "shuffle": True},
        {"dtype": ">f8", "chunks": (192,), "compression": "gzip"},
    ],
)
def test_values_are_the_same_however_hdf5_stores_them(changed, settings, monkeypatch):
    def edit(stored):
        for path in (f"{NODAL}/{WHOLE}/CO", f"{BODY}/NOE/COO"):
            put(stored, path, stored[path][...], **settings)

    monkeypatch.setattr("resuport.formats.med.hdf5.datasets._LEAST_BLOCK", 16)
    with open_study(changed(edit)) as study:
        assert_displacements_are_known(study)
        field = study.results[0].fields[0]
        some = field.patches(field.steps[0])[0].read(slice(45, 53))[:, 0, 0]
        assert np.array_equal(some, known(study.meshes[0].mesh.coordinates[45:53], 3, 0.1))


def test_a_block_of_the_users_own_before_the_data_shifts_no_value(block, tmp_path):
    path = tmp_path / "shifted.med"
    with h5py.File(block) as source, h5py.File(path, "w", userblock_size=1024) as target:
        for name in source:
            source.copy(name, target)
    with open_study(path) as study:
        assert_displacements_are_known(study)


def test_some_rows_of_a_cell_node_field_are_those_of_their_cells(block):
    with open_study(block) as study:
        mesh = study.meshes[0].mesh
        stress = study.results[0].fields[2]
        corners = mesh.coordinates[mesh.blocks[0].connectivity[11:14]]
        values = stress.patches(stress.steps[0])[0].read(slice(11, 14))
        assert np.array_equal(values[:, :, 0], known(corners, 6, 0.1))


def test_each_group_has_the_dimensions_of_its_cells(changed):
    def edit(stored):
        stored.create_dataset(f"{BODY}/MAI/QU4/NOD", data=[1, 2, 6, 5]).attrs["NBR"] = 1
        # The last cell is in UPPER alone.
        stored[f"{BODY}/MAI/QU4/FAM"] = stored[f"{BODY}/MAI/HE8/FAM"][-1:]

    with open_study(changed(edit)) as study:
        entry = study.meshes[0]
    assert entry.cell_group_dimensions == {"LEFT": (3,), "LOWER": (3,), "UPPER": (2, 3)}
    assert entry.cell_group_sizes == {"LEFT": 9, "LOWER": 9, "UPPER": 19}


@pytest.fixture
def polyhedra(tmp_path):
    axis = mc.DataArrayDouble(np.arange(3.0))
    grid = mc.MEDCouplingCMesh("FLUID")
    grid.setCoords(axis, axis, axis)
    mesh = grid.buildUnstructured()
    centres = mesh.computeCellCenterOfMass().toNumPyArray()
    mesh.convertAllToPoly()
    path = tmp_path / "fluid.med"
    mc.WriteUMesh(str(path), mesh, True)
    add_field(path, mesh, "Pressure", mc.ON_CELLS, centres, ["P"])
    return path


def test_polyhedra_and_their_fields_are_notices(polyhedra):
    with open_study(polyhedra) as study:
        cells, field = study.meshes[0].notices
    assert (cells.kind, cells.count) == ("unreadable-cells", 8)
    assert (field.kind, field.field_names) == ("unreadable-field", ("Pressure",))


def test_a_mesh_of_polyhedra_alone_is_refused_by_their_name(polyhedra, tmp_path):
    with open_study(polyhedra) as study, pytest.raises(ResuportError, match="polyhedra"):
        export(study, tmp_path / "out.unv")
    assert not (tmp_path / "out.unv").exists()


@pytest.mark.parametrize("version", [(4, 9, 0), (5, 0, 1), (5, 3, 0), (6, 0, 0), (10, 1, 2)])
def test_a_later_version_of_med_keeps_its_values(tmp_path, version):
    values = np.arange(12.0).reshape(1, 4, 3)
    path = write_series(tmp_path / "a.med", {"RESU____DEPL": values}, [0.5])
    with h5py.File(path, "r+") as stored:
        stored["INFOS_GENERALES"].attrs.update(zip(("MAJ", "MIN", "REL"), version, strict=True))
    with open_study(path) as study:
        (field,) = make_plan(study).fields
        assert field.dense(field.steps[0], 4).tolist() == values[0].tolist()
        assert ("newer-version" in notices(study)) == (version[0] > 5)


def test_a_med_mesh_that_gives_one_dimension_has_it_for_its_space_too(tmp_path):
    path = write_block(tmp_path / "block.med", edge=1, times=())
    with h5py.File(path, "r+") as stored:
        del stored["ENS_MAA/BLOCK"].attrs["ESP"]
    with open_study(path) as study:
        assert study.meshes[0].mesh.coordinates[-1].tolist() == [1, 1, 1]


def test_two_values_in_a_cell_are_gauss_points_even_with_no_localisation(tmp_path):
    path = write_block(tmp_path / "block.med", edge=1, times=(0.0,))
    with h5py.File(path, "r+") as stored:
        holder = stored[f"{step_path('RESU____ENEL_ELEM', 1)}/MAI.HE8/{WHOLE}"]
        holder.attrs.modify("NGA", 2)
        put(holder, "CO", [3.0, 5.0])
    with open_study(path) as study:
        (field,) = make_plan(study, Selection(fields="ENEL_ELEM"), format="vtk").fields
        assert field.dense(field.steps[0], 1).tolist() == [[4]]
