"""The kind of finite element that a file shows for each cell."""

import pytest

from resuport import open_study
from resuport.model.finite_elements.element_kinds import cell_kinds
from support.solver_elements import study_folder


@pytest.mark.parametrize(
    ("family", "file", "kinds"),
    [
        ("3D_DKT_SKIN", "result", {"solid", "shell"}),
        ("DKT_GRILLE", "result", {"shell", "grid"}),
        ("DKT_GRILLE", "result_cara", {"shell", "grid"}),
        ("GRILLE_MEMBRANE", "result", {"solid", "grid"}),
        ("3D_JOINT_HEXA8", "result", {"solid", "joint"}),
        ("PLAN_JOINT_QUAD4", "result", {"plane", "joint"}),
        ("POU_D_E_AND_BARRE", "result", {"beam", "bar"}),
        ("POU_D_EM_AND_E", "result", {"fibre-beam", "beam"}),
        ("DIS_TR", "result", {"discrete"}),
        ("TUYAU_3M", "result", {"pipe"}),
        ("TUYAU_3M", "result_elno", {"pipe"}),
        ("COQUE_AXIS", "result", {"axisymmetric-shell"}),
        ("COQUE_AXIS", "result_elno", {"axisymmetric-shell"}),
    ],
)
def test_the_kinds_are_those_of_the_studys_model(family, file, kinds, tmp_path):
    with open_study(study_folder(family, tmp_path) / f"{file}.rmed") as study:
        found = cell_kinds(study.results[0], study.meshes[0].mesh)
    assert {element.name for element in found.counts()} - {"skin"} == kinds
