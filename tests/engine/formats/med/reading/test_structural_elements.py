"""Results that Code_Aster printed with CARA_ELEM, beside the same results printed without."""

import h5py
import medcoupling as mc
import numpy as np
import pytest

from resuport import Selection, open_study
from support.running import exported, notices
from support.solver_elements import study_folder

STUDIES = ["DKT_GRILLE", "3D_DKT_SKIN", "COQUE_AXIS", "TUYAU_3M", "POU_D_EM_AND_E"]
STRESS = Selection(fields=["SIEF_ELGA"])


def stress_by_cell(path):
    with open_study(path) as study:
        field = next(each for each in study.results[0].fields if each.name == "SIEF_ELGA")
        return {
            int(cell): (values.tolist(), patch.rule.name, patch.rule.points.tolist())
            for patch in field.patches(field.steps[-1])
            for cell, values in zip(patch.entities, patch.values(), strict=True)
        }


@pytest.mark.parametrize("name", STUDIES)
def test_structural_elements_have_the_values_of_the_ordinary_cells(name, tmp_path):
    folder = study_folder(name, tmp_path)
    assert stress_by_cell(folder / "result_cara.rmed") == stress_by_cell(folder / "result.rmed")
    with open_study(folder / "result_cara.rmed") as study:
        assert not [kind for kind in notices(study, format="med") if "unreadable" in kind]


@pytest.mark.parametrize("name", STUDIES)
def test_they_are_written_back_as_ordinary_cells_that_medcoupling_reads(name, tmp_path):
    folder = study_folder(name, tmp_path)
    with open_study(folder / "result_cara.rmed") as study:
        written = exported(study, tmp_path / "out.med", STRESS)
    assert stress_by_cell(written) == stress_by_cell(folder / "result.rmed")

    def sorted_values(path):
        field = mc.MEDFileField1TS(str(path), "R_______SIEF_ELGA")
        return np.sort(field.getUndergroundDataArray().toNumPyArray(), axis=0)

    assert np.array_equal(sorted_values(written), sorted_values(folder / "result.rmed"))


def test_a_model_on_other_nodes_than_the_ordinary_cells_is_not_read(tmp_path):
    path = study_folder("TUYAU_3M", tmp_path) / "result_cara.rmed"
    with h5py.File(path, "r+") as stored:
        (body,) = stored["ENS_MAA/MA"].values()
        body["STR/SP_PIPE SE3/NOD"][0] = 7
    with open_study(path) as study:
        assert "SIEF_ELGA" not in [field.name for field in study.results[0].fields]
        assert {"unreadable-cells", "unreadable-field"} <= notices(study).keys()


def test_the_values_are_read_without_their_section(tmp_path):
    folder = study_folder("TUYAU_3M", tmp_path)
    with h5py.File(folder / "result_cara.rmed", "r+") as stored:
        del stored["ENS_SUP_MAA"]
    assert stress_by_cell(folder / "result_cara.rmed") == stress_by_cell(folder / "result.rmed")
