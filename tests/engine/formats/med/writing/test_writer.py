"""Our MED files, as MEDCoupling reads them."""

from dataclasses import replace

import medcoupling as mc
import numpy as np
import pytest

from resuport import Selection, Step, Steps, export, open_study
from resuport.model.field import patch_of
from support import outside_readers as readers
from support.models import STEPS, TENSOR, VECTOR, known, known_field, study_of, zoo_mesh, zoo_study
from support.running import exported, notices

MESH = zoo_mesh(["HEXA8"])
DISPLACEMENT = known_field(MESH, "DEPL", "nodes", VECTOR)


def stored_values(path, name, order):
    step = mc.MEDFileField1TS(str(path), name, order, order)
    return step.getUndergroundDataArray().toNumPyArray()


@pytest.mark.parametrize("components", [1, 3, 11])
@pytest.mark.parametrize("count", range(1, 11))
def test_steps_are_listed_in_ascending_order_however_many_they_are(tmp_path, count, components):
    steps = [Step(order, time=order / 10) for order in range(1, count + 1)]
    names = [f"V{rank}" for rank in range(components)]
    study = study_of(MESH, known_field(MESH, "VARI_NOEU", "nodes", names, steps))
    series = mc.MEDFileFieldMultiTS(str(exported(study, tmp_path / "a.med")), "RESU____VARI_NOEU")
    assert [order for order, _, _ in series.getTimeSteps()] == list(range(1, count + 1))


def test_every_chunk_of_a_field_lands_on_its_own_cells(block, tmp_path, monkeypatch):
    monkeypatch.setattr("resuport.model.field.VALUES_PER_READ", 100)
    with open_study(block) as study:
        path = exported(study, tmp_path / "copy.med")
    for name in ("RESU____DEPL", "RESU____SIGM_ELNO", "RESU____ENEL_ELEM"):
        assert np.array_equal(stored_values(path, name, 2), stored_values(block, name, 2))


def with_patches_at_first_step(field, change):
    def patches(step):
        if step == STEPS[0]:
            return change(field.patches(step))
        return field.patches(step)

    return replace(field, patches=patches)


def test_a_component_absent_at_the_first_step_only_is_a_notice():
    field = with_patches_at_first_step(
        DISPLACEMENT, lambda patches: (replace(patches[0], absent=frozenset({2})),)
    )
    assert notices(study_of(MESH, field), format="med")["zero-filled"] == 16
    assert "zero-filled" not in notices(study_of(MESH, DISPLACEMENT), format="med")


def test_gauss_points_that_are_unknown_at_the_first_step_only_are_a_notice():
    stress = known_field(MESH, "SIEF_ELGA", "gauss_points", TENSOR)
    field = with_patches_at_first_step(stress, lambda patches: (replace(patches[0], rule=None),))
    assert notices(study_of(MESH, field), format="med")["stand-in-points"] == 2
    assert "stand-in-points" not in notices(study_of(MESH, stress), format="med")


def test_several_patches_of_nodes_make_one_profile(tmp_path, monkeypatch):
    def split(patches):
        values = patches[0].values()
        return tuple(
            patch_of(None, rows, values[rows]) for rows in map(np.array, ([1, 5], [0, 4, 9]))
        )

    monkeypatch.setattr("resuport.model.field.VALUES_PER_READ", 6)
    field = with_patches_at_first_step(DISPLACEMENT, split)
    path = exported(study_of(MESH, field), tmp_path / "a.med")
    step = mc.MEDFileField1TS(str(path), "RESU____DEPL", 1, 1)
    (profile,) = step.getPflsReallyUsed()
    assert step.getProfile(profile).getValues() == [0, 1, 4, 5, 9]
    expected = known(MESH.coordinates[[0, 1, 4, 5, 9]], 3, 0.1)
    assert np.array_equal(stored_values(path, "RESU____DEPL", 1), expected)
    assert np.array_equal(stored_values(path, "RESU____DEPL", 2), known(MESH.coordinates, 3, 0.2))


def fields_named(*names):
    return [replace(DISPLACEMENT, name=name, stored_name=name) for name in names]


def test_names_in_any_script_are_kept(tmp_path):
    mesh = replace(MESH, name="Сетка", cell_groups={"上": np.array([0]), "下": np.array([1])})
    study = study_of(mesh, *fields_named("Балка", "Опора"))
    assert "renamed" not in notices(study, format="med")
    path = str(exported(study, tmp_path / "a.med"))
    assert set(mc.GetAllFieldNames(path)) == {"Балка", "Опора"}
    assert mc.MEDFileUMesh(path, "Сетка").getGroupArr(0, "下").getValues() == [1]


def test_names_that_are_too_long_are_cut_between_letters_and_stay_distinct(tmp_path):
    long_names = ["応力" * 15 + end for end in "上下"]
    mesh = replace(
        MESH,
        cell_groups={name: np.array([rank]) for rank, name in enumerate(long_names)},
        cell_names=np.array([name[-7:].encode() for name in long_names]),
    )
    fields = [replace(field, components=(*long_names, "Z")) for field in fields_named(*long_names)]
    study = study_of(mesh, *fields)
    # Two fields, two groups, two cells, and the two components that the fields share.
    assert notices(study, format="med")["renamed"] == 8
    path = str(exported(study, tmp_path / "a.med"))
    stored = mc.MEDFileUMesh(path)
    assert {"応力" * 10 + "応", "応力" * 10 + "_2"} == set(mc.GetAllFieldNames(path))
    assert [
        stored.getGroupArr(0, name).getValues() for name in stored.getGroupsOnSpecifiedLev(0)
    ] in (
        [[0], [1]],
        [[1], [0]],
    )
    with open_study(path) as again:
        cell_names = [name.decode() for name in again.meshes[0].mesh.cell_names]
        assert cell_names == ["応力応力応", "応力応力_2"]
        assert again.results[0].fields[0].components == ("応力応力応", "応力応力_2", "Z")


@pytest.mark.parametrize(("choice", "name"), [("source", "ZOO"), ("file", "my part.v2")])
def test_the_mesh_can_take_the_name_of_the_file(tmp_path, choice, name):
    study = study_of(MESH, DISPLACEMENT)
    path = str(exported(study, tmp_path / "my part.v2.med", med_mesh_name=choice))
    assert list(mc.GetMeshNames(path)) == [name]
    assert list(mc.GetMeshNamesOnField(path, "RESU____DEPL")) == [name]


def test_a_file_name_too_long_for_the_mesh_is_a_notice(tmp_path):
    report = export(study_of(MESH), tmp_path / f"{'a' * 70}.med", options={"med_mesh_name": "file"})
    assert [notice.kind for notice in report.notices] == ["renamed"]


def test_values_without_their_mesh_keep_its_name(tmp_path):
    study = study_of(MESH, DISPLACEMENT)
    path = exported(study, tmp_path / "a.med", Selection(write_mesh=False), med_mesh_name="file")
    assert mc.MEDFileField1TS(str(path), "RESU____DEPL", 1, 1).getMeshName() == "ZOO"


def test_the_unit_of_length_is_on_each_axis(tmp_path):
    path = exported(study_of(MESH), tmp_path / "a.med", Selection(units="mm-n"))
    coordinates = mc.MEDFileUMesh(str(path)).getCoords()
    assert coordinates.getInfoOnComponents() == ["X [mm]", "Y [mm]", "Z [mm]"]


def test_the_files_description_names_the_computed_fields(tmp_path):
    study = study_of(MESH, DISPLACEMENT)
    path = exported(study, tmp_path / "a.med", Selection(compute=["DEPL_NORM"]))
    assert mc.MEDFileData(str(path)).getHeader().endswith("; DEPL_NORM COMPUTED FROM DEPL")


def test_overlapping_groups_come_back_with_their_members(tmp_path):
    random = np.random.default_rng(0)
    groups = {f"G{rank}": np.flatnonzero(random.random(16) < 0.3) for rank in range(8)}
    groups |= {f"N{node}": np.array([node]) for node in range(16)}
    path = exported(study_of(replace(MESH, node_groups=groups)), tmp_path / "a.med")
    stored = mc.MEDFileUMesh(str(path))
    with open_study(path) as study:
        for name, members in groups.items():
            assert stored.getGroupArr(1, name).getValues() == members.tolist()
            assert study.meshes[0].mesh.node_groups[name].tolist() == members.tolist()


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


def test_new_med_names_stay_with_their_fields_when_one_is_skipped(tmp_path):
    selection = Selection(
        fields=["VITE", "DEPL"], options={"med_field_name": ["V", "U"]}, skip_unknown=True
    )
    with open_study(exported(zoo_study(["QUAD4"]), tmp_path / "out.med", selection)) as study:
        assert [field.name for field in study.results[0].fields] == ["U"]
