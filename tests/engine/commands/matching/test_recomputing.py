"""Fields that the study made with CALC_CHAMP are computed again, and written back as such."""

import pytest

import resuport
from resuport import Recipe, Region, Restriction, Selection, Step
from resuport.commands.writing.call_writer import as_commands
from support.models import TENSOR
from support.replaying import (
    losses_of,
    nodal,
    on_cell_nodes,
    printing,
    replayed,
    source_of,
    storing,
    values_of,
)

# Plain tension of 10 in LEFT and 30 in RIGHT: the mean on their border is 20.
BY_CELL = {0: 10, 1: 30}
STRESS = on_cell_nodes("res_____SIGM_ELNO", TENSOR, BY_CELL)
STRESSED = source_of(STRESS)
WHOLE_MODEL = [10, 20, 30, 10, 20, 30]
SOLVE = "res = STAT_NON_LINE()\n"


def adding(keywords, command="CALC_CHAMP"):
    return f"res = {command}(reuse=res, RESULTAT=res, {keywords})\n"


@pytest.mark.parametrize(
    ("made_on", "printed_on", "expected"),
    [
        ("", "", WHOLE_MODEL),
        ("TOUT='OUI'", "GROUP_MA='LEFT'", [10, 20, 10, 20]),
        ("GROUP_MA='LEFT'", "", [10, 10, 10, 10]),
        ("GROUP_MA='RIGHT'", "GROUP_MA='LEFT'", [30, 30]),
    ],
)
def test_calc_champ_sets_the_cells_of_a_mean_and_the_call_only_filters(
    made_on, printed_on, expected
):
    text = SOLVE + adding(f"CRITERES='SIEQ_NOEU', {made_on}")
    text += printing(f"RESULTAT=res, NOM_CHAM='SIEQ_NOEU', NOM_CMP='VMIS', {printed_on}")
    plan = replayed(text, STRESSED).plans[8]
    assert values_of(plan) == {"SIEQ_NOEU": pytest.approx(expected)}
    assert any("CALC_CHAMP makes on line 2" in notice.message for notice in plan.notices)
    assert not losses_of(plan)


def test_the_older_commands_and_names_are_understood():
    text = SOLVE + adding("OPTION='EQUI_ELNO_SIGM', GROUP_MA='RIGHT'", "CALC_ELEM")
    text += adding("OPTION='EQUI_NOEU_SIGM'", "CALC_NO")
    text += printing("RESULTAT=res, NOM_CHAM='EQUI_NOEU_SIGM'")
    study = source_of(on_cell_nodes("res_____SIGM_ELNO_DEPL", TENSOR, BY_CELL))
    assert values_of(replayed(text, study).plans[8]) == {"SIEQ_NOEU": pytest.approx([30] * 4)}


def test_a_new_result_is_computed_from_the_renamed_field_of_its_parent():
    text = SOLVE + storing("RESULTAT=res, NOM_CHAM='SIGM_ELNO', NOM_CHAM_MED='Stress'")
    text += "post = CALC_CHAMP(RESULTAT=res, CONTRAINTE='SIGM_NOEU')\n" + printing("RESULTAT=post")
    study = source_of(on_cell_nodes("Stress", TENSOR, BY_CELL))
    assert values_of(replayed(text, study).plans[8]) == {"SIGM_NOEU": WHOLE_MODEL}


def test_all_fields_means_those_made_so_far_and_what_cannot_be_computed_is_a_loss():
    text = SOLVE + printing("RESULTAT=res", unit=9)
    text += adding("CONTRAINTE='SIGM_NOEU', FORCE='REAC_NODA'") + printing("RESULTAT=res")
    plans = replayed(text, STRESSED).plans
    assert list(values_of(plans[9])) == ["SIGM_ELNO"]
    assert list(values_of(plans[8])) == ["SIGM_ELNO", "SIGM_NOEU"]
    assert [notice.field_names for notice in plans[8].notices if notice.loss] == [("REAC_NODA",)]


@pytest.mark.parametrize(
    "making",
    [
        "",
        adding("CONTRAINTE='SIGM_NOEU', GROUP_MA=chosen()"),
        adding("CONTRAINTE='SIGM_NOEU', MAILLE='M1'"),
        adding("OPTION='SIGM_NOEU', REPE_COQUE=_F(NIVE_COUCHE='SUP')", "CALC_ELEM"),
        "if x:\n    " + adding("CONTRAINTE='SIGM_NOEU'"),
        adding("CONTRAINTE='SIGM_NOEU', INST=7.0"),
    ],
)
def test_a_field_whose_making_is_not_known_is_not_made_up(making):
    found = replayed(SOLVE + making + printing("RESULTAT=res, NOM_CHAM='SIGM_NOEU'"), STRESSED)
    assert "SIGM_NOEU" in found.calls[0].error
    assert not found.plans


def test_each_step_has_the_cells_of_the_last_command_that_made_it():
    steps = (Step(1, time=1.0), Step(2, time=2.0))
    study = source_of(on_cell_nodes("res_____SIGM_ELNO", TENSOR, BY_CELL, steps))
    text = SOLVE + adding("CONTRAINTE='SIGM_NOEU', GROUP_MA='LEFT'")
    text += adding("CONTRAINTE='SIGM_NOEU', GROUP_MA='RIGHT', INST=2.0")
    plan = replayed(text + printing("RESULTAT=res, NOM_CHAM='SIGM_NOEU'"), study).plans[8]
    found = {}
    for field in plan.fields:
        (step,) = field.steps
        found[step.order] = field.patches(step)[0].values()[:, 0, 0, 0].tolist()
    assert found == {1: [10] * 4, 2: [30] * 4}


def test_a_mean_over_cells_that_were_not_all_stored_is_a_loss():
    text = SOLVE + storing("RESULTAT=res, GROUP_MA='LEFT'") + adding("CONTRAINTE='SIGM_NOEU'")
    text += printing("RESULTAT=res, NOM_CHAM='SIGM_NOEU', GROUP_MA='LEFT'")
    study = source_of(on_cell_nodes("res_____SIGM_ELNO", TENSOR, {0: 10}))
    assert losses_of(replayed(text, study).plans[8]) == {"stored-region"}


def test_a_stored_field_is_used_until_the_study_makes_it_again_on_other_cells():
    study = source_of(STRESS, nodal("res_____SIGM_NOEU", {"SIXX": 7}))
    call = "RESULTAT=res, NOM_CHAM='SIGM_NOEU'"
    text = SOLVE + adding("CONTRAINTE='SIGM_NOEU'") + storing("RESULTAT=res") + printing(call)
    text += adding("CONTRAINTE='SIGM_NOEU', GROUP_MA='LEFT'") + printing(call, unit=9)
    plans = replayed(text, study).plans
    assert values_of(plans[8]) == {"SIGM_NOEU": [7] * 6}
    assert values_of(plans[9]) == {"SIGM_NOEU": [10] * 4}


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({}, WHOLE_MODEL),
        ({"region": Region(cell_groups=["LEFT"])}, [10, 10, 10, 10]),
        ({"region": Region(cell_groups=["LEFT"]), "compute_on": ["@all"]}, [10, 20, 10, 20]),
        ({"region": Region(node_groups=["ORIGIN"], nodes=[2])}, [10, 20]),
        ({"restriction": Restriction(cell_groups=["RIGHT"], renumber=True)}, [30] * 4),
        ({"compute_on": ["R*"]}, [30] * 4),
    ],
)
def test_a_written_command_keeps_the_cells_of_the_mean(choices, expected):
    selection = Selection(compute=["SIGM_NOEU"], fields=["SIGM_NOEU"], **choices)
    commands = as_commands(Recipe(format="resultat", selections=(selection,)), STRESSED)
    assert commands.notices == ()
    assert "res = CALC_CHAMP(\n    reuse=res," in commands.text
    direct = resuport.make_plan(STRESSED, selection, format="resultat")
    again = replayed(commands.text, STRESSED).plans[8]
    assert values_of(direct) == values_of(again) == {"SIGM_NOEU": expected}


@pytest.mark.parametrize("keywords", ["CHAM_UTIL=_F(NUME_CHAM_RESU=1)", "CONTRAINTES='SIGM_NOEU'"])
def test_a_field_that_calc_champ_adds_under_an_unknown_name_is_a_loss(keywords):
    text = SOLVE + storing("RESULTAT=res") + adding(keywords) + printing("RESULTAT=res")
    assert losses_of(replayed(text, STRESSED).plans[8]) == {"stored-earlier"}


def test_a_mean_on_a_list_of_cells_is_computed_for_a_call_on_those_cells():
    text = SOLVE + adding("CONTRAINTE='SIGM_NOEU', MAILLE='M1'")
    text += printing("RESULTAT=res, NOM_CHAM='SIGM_NOEU', MAILLE='M1'")
    assert values_of(replayed(text, STRESSED).plans[8]) == {"SIGM_NOEU": [10] * 4}


def test_a_written_mean_on_a_group_is_not_replayed_as_the_stored_one():
    study = source_of(STRESS, nodal("res_____SIGM_NOEU", {"SIXX": 7}))
    selection = Selection(compute=["SIGM_NOEU"], fields=["SIGM_NOEU"], compute_on=["LEFT"])
    text = as_commands(Recipe(selections=(selection,)), study).text
    assert values_of(replayed(text, study).plans[30]) == {"SIGM_NOEU": [10] * 4}


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"compute": ["DEPL_NORM"]}, "DEPL_NORM, which CALC_CHAMP does not make"),
        ({"envelope": "max"}, "an envelope"),
        ({"sub_point": "top"}, "the choice of one sub-point"),
        ({"units": "si"}, "the units"),
        ({"region": Region(nodes=["@near:0:0:0"])}, "a shape"),
    ],
)
def test_what_the_language_cannot_express_is_a_notice_and_a_comment(choices, words):
    study = source_of(nodal("res_____DEPL", {"DX": 3, "DY": 4}))
    commands = as_commands(Recipe(selections=(Selection(**choices),)), study)
    (notice,) = commands.notices
    assert notice.message.startswith(f"IMPR_RESU cannot express {words}")
    assert commands.text.startswith(f"# {notice.message}\nIMPR_RESU(")
