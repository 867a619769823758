"""Asking for more than the study's MED calls stored is a loss."""

from dataclasses import replace

import pytest

from resuport import Step
from resuport.commands.matching.stored_coverage import StoredCopy
from support.replaying import (
    losses_of,
    nodal,
    on_cell_nodes,
    printing,
    replayed,
    source_of,
    storing,
)

STATIC = "res = STAT_NON_LINE()\n"
TWO_STEPS = (Step(1, time=1.0), Step(2, time=2.0))
DISPLACED = source_of(nodal("res_____DEPL", {"DX": 3, "DY": 4}))

ON_LEFT = source_of(nodal("res_____DEPL", {"DX": 3}, nodes=[0, 1, 3, 4]))


@pytest.mark.parametrize(
    ("stored", "study", "asked", "losses"),
    [
        ("GROUP_MA='LEFT'", ON_LEFT, "TOUT='OUI'", {"stored-region"}),
        ("GROUP_MA='LEFT'", ON_LEFT, "GROUP_NO=('ORIGIN', 'END')", {"stored-region"}),
        ("GROUP_MA='LEFT'", ON_LEFT, "GROUP_NO='ORIGIN'", set()),
        ("GROUP_MA=chosen()", ON_LEFT, "", {"stored-region"}),
        ("GROUP_MA=chosen()", ON_LEFT, "GROUP_MA='LEFT'", set()),
        ("GROUP_MA=('LEFT', 'RIGHT')", DISPLACED, "", set()),
        ("NUME_ORDRE=1", DISPLACED, "TOUT_ORDRE='OUI'", {"stored-steps"}),
        ("INST=last()", DISPLACED, "", {"stored-steps"}),
        ("NUME_ORDRE=1", DISPLACED, "INST=1.0", set()),
        ("NUME_ORDRE=1", DISPLACED, "INST=(1.0, 2.0)", {"stored-steps", "unknown-name"}),
        ("NOM_CMP=('DX', 'DY')", DISPLACED, "", {"stored-components"}),
        ("NOM_CMP=('DX', 'DY')", DISPLACED, "NOM_CMP='DY'", set()),
        ("NOM_CHAM='DEPL'", DISPLACED, "", {"stored-fields"}),
        ("NOM_CHAM='DEPL'", DISPLACED, "NOM_CHAM='DEPL'", set()),
        ("", ON_LEFT, "", set()),
    ],
)
def test_asking_for_more_than_was_stored_is_a_loss(stored, study, asked, losses):
    text = STATIC + storing(f"RESULTAT=res, {stored}") + printing(f"RESULTAT=res, {asked}")
    assert losses_of(replayed(text, study).plans[8]) == losses


@pytest.mark.parametrize(
    "stored", ["GROUP_MA='LEFT'", "NUME_ORDRE=1", "NOM_CMP='DX'", "NOM_CHAM='TEMP'"]
)
def test_a_source_that_holds_more_than_the_call_stored_lacks_nothing(stored):
    study = source_of(
        nodal("res_____DEPL", {"DX": 3, "DY": 4}, TWO_STEPS),
        nodal("res_____VITE", {"DX": 3, "DY": 4}, TWO_STEPS),
    )
    text = STATIC + storing(f"RESULTAT=res, {stored}") + printing("RESULTAT=res")
    assert not losses_of(replayed(text, study).plans[8])


def test_a_step_that_only_another_field_was_stored_at_is_a_loss():
    study = source_of(nodal("res_____DEPL", {"DX": 3}, TWO_STEPS), nodal("res_____VITE", {"DX": 1}))
    text = STATIC + storing("RESULTAT=res, NOM_CHAM='DEPL'")
    text += storing("RESULTAT=res, NOM_CHAM='VITE', NUME_ORDRE=1")
    text += printing("RESULTAT=res, NOM_CHAM=('DEPL', 'VITE'), NUME_ORDRE=(1, 2)")
    (loss,) = [notice for notice in replayed(text, study).plans[8].notices if notice.loss]
    assert (loss.kind, loss.field_names) == ("stored-steps", ("VITE",))


def test_a_block_that_stored_all_steps_outweighs_one_that_stored_some():
    text = STATIC + storing("RESULTAT=res, NUME_ORDRE=1") + storing("RESULTAT=res")
    assert not losses_of(replayed(text + printing("RESULTAT=res"), DISPLACED).plans[8])


def test_a_source_with_one_step_more_than_the_call_stored_lacks_nothing():
    study = source_of(nodal("res_____DEPL", {"DX": 3}, TWO_STEPS))
    text = STATIC + storing("RESULTAT=res, NUME_ORDRE=1") + printing("RESULTAT=res")
    assert not losses_of(replayed(text, study).plans[8])


def test_one_block_on_a_group_limits_its_own_step_though_another_has_the_whole_mesh():
    whole = nodal("res_____DEPL", {"DX": 3}, TWO_STEPS)
    left = nodal("res_____DEPL", {"DX": 3}, nodes=[0, 1, 3, 4])
    by_order = {1: whole, 2: left}
    study = source_of(replace(whole, patches=lambda step: by_order[step.order].patches(step)))
    text = STATIC + storing("RESULTAT=res, NUME_ORDRE=1")
    text += storing("RESULTAT=res, NUME_ORDRE=2, GROUP_MA='LEFT'")
    text += printing("RESULTAT=res, NUME_ORDRE=(1, 2)") + printing("RESULTAT=res, INST=1.0", unit=9)
    plans = replayed(text, study).plans
    assert [losses_of(plans[unit]) for unit in (8, 9)] == [{"stored-region"}, set()]


def test_a_step_that_the_source_has_is_not_missing_because_it_has_others():
    study = source_of(nodal("res_____DEPL", {"DX": 3}, TWO_STEPS))
    text = STATIC + storing("RESULTAT=res, NUME_ORDRE=(1, 2)") + printing("RESULTAT=res, INST=2.0")
    assert not losses_of(replayed(text, study).plans[8])


def test_a_field_is_stored_at_each_of_the_steps_that_a_call_lists():
    study = source_of(nodal("res_____DEPL", {"DX": 3}, TWO_STEPS))
    text = STATIC + storing("RESULTAT=res, INST=(1.0, 2.0)") + printing("RESULTAT=res")
    assert losses_of(replayed(text, study).plans[8]) == {"stored-steps"}


def test_a_unit_that_is_given_another_file_does_not_add_up():
    text = STATIC + storing("RESULTAT=res, GROUP_MA='LEFT'")
    text += "DEFI_FICHIER(UNITE=80, FICHIER='b.med')\n" + storing("RESULTAT=res")
    assert losses_of(replayed(text + printing("RESULTAT=res"), ON_LEFT).plans[8]) == {
        "stored-region"
    }


@pytest.mark.parametrize(
    "start",
    [
        "def save(r):\n    " + storing("RESULTAT=r, GROUP_MA='LEFT'") + STATIC + "save(res)\n",
        "def save():\n    " + storing("RESULTAT=res, GROUP_MA='LEFT'") + STATIC + "save()\n",
        STATIC + "for r in (res,):\n    " + storing("RESULTAT=r, GROUP_MA='LEFT'"),
        STATIC + "IMPR_RESU(FORMAT='MED', RESU=blocks(res))\n",
    ],
)
def test_a_med_call_whose_result_is_not_known_may_have_stored_any(start):
    text = start + printing("RESULTAT=res")
    assert losses_of(replayed(text, ON_LEFT).plans[8]) == {"stored-region"}
    assert not losses_of(replayed(text, DISPLACED).plans[8])


def test_named_internal_variables_do_not_hide_that_other_fields_are_missing():
    named = replace(nodal("res_____DEPL", {"EPSPEQ": 1}), name="VARI_ELGA_NOMME")
    study = source_of(replace(named, name="VARI_ELGA"), named)
    text = STATIC + storing("RESULTAT=res, NOM_CHAM='VARI_ELGA'") + printing("RESULTAT=res")
    assert losses_of(replayed(text, study).plans[8]) == {"stored-fields"}


def test_one_block_with_an_unknown_part_puts_the_whole_field_in_doubt():
    text = "res = DYNA_VIBRA(TYPE_CALCUL='HARM')\n" + storing("RESULTAT=res, PARTIE='REEL'")
    text += storing("RESULTAT=res, PARTIE=chosen()") + printing("RESULTAT=res, PARTIE='REEL'")
    assert "which PARTIE" in replayed(text, DISPLACED).calls[-1].error


def test_a_field_that_is_scrambled_on_some_cells_counts_as_scrambled():
    left, right = (on_cell_nodes("res_____SIGM_ELNO", ("SIXX",), {cell: 1}) for cell in (0, 1))
    (step,) = left.steps
    patches = (*left.patches(step), replace(right.patches(step)[0], scrambled=True))
    field = replace(left, patches=lambda _: patches)
    assert StoredCopy("SIGM_ELNO", source_of(field).results[0], field).is_scrambled
