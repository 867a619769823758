"""What a study's AFFE_MODELE tells a replay about the kinds of element."""

import h5py
import pytest

from resuport import ModelPart, open_study
from support.replaying import replayed
from support.solver_elements import study_folder

STUDY = """
MA = LIRE_MAILLAGE()
MO = AFFE_MODELE(
    MAILLAGE=MA, AFFE=_F(GROUP_MA='{group}', PHENOMENE='MECANIQUE', MODELISATION='{modelling}')
)
R = MECA_STATIQUE(MODELE=MO)
IMPR_RESU(FORMAT='RESULTAT', UNITE=8, RESU=_F(RESULTAT=R, NOM_CHAM='DEPL'))
"""


def replay(tmp_path, group, modelling, without=()):
    path = study_folder("POU_D_EM_AND_E", tmp_path) / "result.rmed"
    with h5py.File(path, "r+") as stored:
        for name in without:
            del stored[f"CHA/R_______{name}"]
    with open_study(path) as study:
        return replayed(STUDY.format(group=group, modelling=modelling), study).plans[8]


def test_the_model_tells_the_kinds_that_the_fields_do_not_and_cuts_nothing(tmp_path):
    plan = replay(tmp_path, "ALL", "POU_D_EM", without=["SIEF_ELGA"])
    assert plan.blocks[0].selection.elements == (ModelPart("fibre-beam", ["ALL"]),)
    assert plan.mesh.cell_count == 4


@pytest.mark.parametrize(
    ("group", "modelling"), [("ALL", "POU_D_EM"), ("GONE", "BARRE"), ("ALL", "2D_FLUI_STRU")]
)
def test_a_model_that_adds_nothing_or_does_not_fit_is_not_used(tmp_path, group, modelling):
    assert replay(tmp_path, group, modelling).blocks[0].selection.elements == ()
