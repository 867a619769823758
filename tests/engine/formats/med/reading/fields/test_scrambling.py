"""Which cells of a cell-node field are scrambled."""

import h5py
import numpy as np
import pytest

from resuport import open_study
from support.med.files import rename_localisation, write_plate
from support.solver_elements import study_folder

EQUIVALENTS = "CHA/R_______SIEQ_ELNO"


def verdicts(path, name="SIEQ_ELNO"):
    """The verdict on each cell, by position."""
    with open_study(path) as study:
        field = next(each for each in study.results[0].fields if each.name == name)
        return {
            int(cell): "scrambled" if patch.scrambled else "suspect" if patch.suspect else "sound"
            for patch in field.layouts()
            for cell in patch.entities
        }


def as_another_field(path, name, components):
    """Give the stored equivalents another name and other components."""
    with h5py.File(path, "r+") as stored:
        slots = "".join(f"{each:16}" for each in components)
        stored[EQUIVALENTS].attrs["NOM"] = np.bytes_(slots)
        stored.move(EQUIVALENTS, f"CHA/R_______{name}")
    return path


@pytest.mark.parametrize(
    ("name", "file", "verdict"),
    [
        ("TUYAU_3M", "result", "scrambled"),
        ("TUYAU_3M", "result_cara", "scrambled"),
        ("TUYAU_3M", "result_elno", "scrambled"),
        ("COQUE_AXIS", "result_elno", "scrambled"),
        ("POU_D_EM", "result_cara", "scrambled"),
        ("POU_D_EM", "result_elno", "suspect"),
    ],
)
def test_a_field_on_pipes_fibres_or_axisymmetric_shells_is_flagged(name, file, verdict, tmp_path):
    found = verdicts(study_folder(name, tmp_path) / f"{file}.rmed")
    assert set(found.values()) == {verdict}


def test_the_solids_under_a_shell_are_sound(tmp_path):
    found = verdicts(study_folder("3D_DKT_SKIN", tmp_path) / "result_elno.rmed")
    assert [found[cell] for cell in range(8)] == ["scrambled"] * 4 + ["sound"] * 4


def with_cell_node_stress(path, profiles):
    """Add SIGM_ELNO on the QUAD4 cells of a study, with one block for each profile."""
    with h5py.File(path, "r+") as stored:
        stored.copy("CHA/R_______SIEF_ELGA", "CHA/R_______SIGM_ELNO")
        (step,) = stored["CHA/R_______SIGM_ELNO"].values()
        blocks = {name: each["CO"][:].reshape(6, -1) for name, each in step["MAI.QU4"].items()}
        for key in list(step):
            del step[key]
        tables = [block[:, :16] for block in blocks.values()]
        if profiles == "one":
            blocks, tables = ["MED_NO_PROFILE_INTERNAL"], [np.hstack(tables)]
        for profile, table in zip(blocks, tables, strict=True):
            holder = step.create_group(f"NOE.QU4/{profile}")
            holder.attrs["NGA"] = 4
            holder["CO"] = table.ravel()
    return path


SHELL_THEN_GRID = ["scrambled"] * 4 + ["sound"] * 4


@pytest.mark.parametrize("profiles", ["one", "two"])
def test_a_grid_under_a_shell_is_sound_on_the_same_type_of_cell(profiles, tmp_path):
    path = with_cell_node_stress(study_folder("DKT_GRILLE", tmp_path) / "result.rmed", profiles)
    assert list(verdicts(path, "SIGM_ELNO").values()) == SHELL_THEN_GRID


def test_a_grid_is_told_by_its_one_component_without_a_gauss_point_field(tmp_path):
    path = with_cell_node_stress(study_folder("DKT_GRILLE", tmp_path) / "result.rmed", "two")
    with h5py.File(path, "r+") as stored:
        del stored["CHA/R_______SIEF_ELGA"]
    assert list(verdicts(path, "SIGM_ELNO").values()) == SHELL_THEN_GRID


@pytest.mark.parametrize(
    ("name", "components", "verdict"),
    [
        ("EPVC_ELNO", ["EPTHER_L", "EPTHER_T"], "scrambled"),
        ("VARI_ELNO_NOMME", ["ENDO", "TEMPMAX"], "scrambled"),
        ("UT01_ELNO", ["X1", "X2"], "suspect"),
        ("EFGE_ELNO", ["NXX", "NYY"], "sound"),
    ],
)
def test_every_field_that_can_have_sub_points_is_judged(name, components, verdict, tmp_path):
    path = study_folder("DKT_UNEQUAL_LAYERS", tmp_path) / "result.rmed"
    found = verdicts(as_another_field(path, name, components), name)
    assert set(found.values()) == {verdict}


STRESS = "RESU____SIEF_ELGA"


def bending(points=4):
    """(cells, points, 3 layers, 6): SIXX is -s, 0 and s, with s = 100 + 10 x point + cell."""
    surface = 100.0 + 10 * np.arange(points) + np.arange(12)[:, None]
    values = np.zeros((12, points, 3, 6))
    values[..., 0] = surface[:, :, None] * [-1, 0, 1]
    return values


def scrambled():
    """The start of the (cell, node, layer) sequence, in the slots of (cell, node)."""
    return bending().reshape(-1, 6)[:48].reshape(12, 4, 6)


def marks(path):
    with open_study(path) as study:
        fields = [field for field in study.results[0].fields if field.location == "cell_nodes"]
        patches = [field.patches(field.steps[0])[0] for field in fields]
    return [(patch.scrambled, patch.suspect) for patch in patches]


def test_cell_node_stress_that_runs_through_layers_is_scrambled_and_so_is_its_equivalent(tmp_path):
    fields = {"RESU____SIEQ_ELNO": [np.abs(scrambled())], "RESU____SIGM_ELNO": [scrambled()]}
    assert marks(write_plate(tmp_path / "shell.med", fields)) == [(True, False), (True, False)]


def test_scrambling_is_found_although_the_last_step_is_unloaded(tmp_path):
    fields = {"RESU____SIGM_ELNO": [0 * scrambled(), scrambled(), 0 * scrambled()]}
    assert marks(write_plate(tmp_path / "shell.med", fields)) == [(True, False)]


def test_gauss_points_with_layers_prove_cell_node_stress_scrambled(tmp_path):
    fields = {STRESS: [bending().reshape(12, 12, 6)], "RESU____SIGM_ELNO": [np.abs(scrambled())]}
    path = rename_localisation(write_plate(tmp_path / "s.med", fields), "QU4_____FPG4___________3")
    assert marks(path) == [(True, False)]


@pytest.mark.parametrize("values", [bending()[:, :, 2], np.ones((12, 4, 6))])
def test_the_stress_of_one_layer_is_only_suspect(tmp_path, values):
    fields = {"RESU____SIGM_ELNO": [values]}
    assert marks(write_plate(tmp_path / "shell.med", fields)) == [(False, True)]


def test_scrambling_is_found_under_tension_as_well_as_bending(tmp_path):
    values = np.zeros((16, 3, 6))
    values[..., 0] = 500 + np.arange(16)[:, None] + np.array([-100, 0, 100])
    path = write_plate(tmp_path / "shell.med", {"RESU____SIGM_ELNO": [values.reshape(12, 4, 6)]})
    with open_study(path) as study:
        (field,) = study.results[0].fields
        assert field.patches(field.steps[0])[0].scrambled
