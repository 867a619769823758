"""A replay knows what the MED file holds from the study's own MED calls."""

from dataclasses import replace

import numpy as np
import pytest

import resuport
from resuport import ModelPart, Recipe, Region, Selection, Step
from resuport.commands import replay
from resuport.commands.language.command_file import parse_commands
from resuport.commands.matching.call_matcher import with_source_names
from resuport.commands.opened_study import open_commands
from resuport.commands.writing.call_writer import as_impr_resu
from support.replaying import (
    STRIP,
    losses_of,
    nodal,
    on_cell_nodes,
    printing,
    replayed,
    source_of,
    storing,
    values_of,
)
from support.running import datasets, status

HARMONIC = "harm = DYNA_VIBRA(TYPE_CALCUL='HARM')\n"
STATIC = "res = STAT_NON_LINE()\n"
TWO_STEPS = (Step(1, time=1.0), Step(2, time=2.0))
DISPLACED = source_of(nodal("res_____DEPL", {"DX": 3, "DY": 4}))

BY_FIELD_NAME = (
    storing("RESULTAT=harm, NOM_CHAM='DEPL', PARTIE='REEL', NOM_CHAM_MED='RE'")
    + storing("RESULTAT=harm, NOM_CHAM='DEPL', PARTIE='IMAG', NOM_CHAM_MED='IM'"),
    source_of(nodal("IM", {"DX": -4}), nodal("RE", {"DX": 3})),
)
BY_RESULT_NAME = (
    storing("RESULTAT=harm, PARTIE='REEL', NOM_RESU_MED='re'")
    + storing("RESULTAT=harm, PARTIE='IMAG', NOM_RESU_MED='im'"),
    source_of(nodal("im______DEPL", {"DX": -4}), nodal("re______DEPL", {"DX": 3})),
)


@pytest.mark.parametrize(("stores", "study"), [BY_FIELD_NAME, BY_RESULT_NAME])
@pytest.mark.parametrize(
    ("part", "value"),
    [("'REEL'", 3), ("'IMAG'", -4), ("'MODULE'", 5), ("'PHASE'", -53.130102), ("None", 3 - 4j)],
)
def test_two_stored_parts_give_any_part_and_the_complex_field(stores, study, part, value):
    call = printing(f"RESULTAT=harm, NOM_CHAM='DEPL', PARTIE={part}")
    plan = replayed(HARMONIC + stores + call, study).plans[8]
    (values,) = values_of(plan).values()
    assert values == pytest.approx([value] * 6)
    assert not losses_of(plan)


def test_a_joined_field_has_its_own_name_and_the_med_calls_still_copy_each_part():
    stores, study = BY_FIELD_NAME
    plans = replayed(HARMONIC + stores + printing("RESULTAT=harm", "IDEAS"), study).plans
    assert values_of(plans[30]) == {"DEPL": [3 - 4j] * 6}
    assert [values[0] for values in values_of(plans[80]).values()] == [3, -4]


@pytest.mark.parametrize(
    ("stored", "asked", "outcome"),
    [
        ("'REEL'", "None", {"stored-part"}),
        ("None", "None", {"stored-part"}),
        ("'REEL'", "'REEL'", set()),
        ("'IMAG'", "'IMAG'", set()),
        ("'IMAG'", "'REEL'", "only with PARTIE='IMAG'"),
        ("'IMAG'", "None", "only with PARTIE='IMAG'"),
        ("'REEL'", "'MODULE'", "only with PARTIE='REEL'"),
        ("chosen()", "'REEL'", "which PARTIE"),
    ],
)
def test_one_stored_part_never_passes_for_another_or_for_the_whole(stored, asked, outcome):
    text = storing(f"RESULTAT=harm, PARTIE={stored}") + printing(f"RESULTAT=harm, PARTIE={asked}")
    found = replayed(HARMONIC + text, source_of(nodal("harm____DEPL", {"DX": 3})))
    if isinstance(outcome, str):
        assert outcome in found.calls[-1].error
    else:
        assert losses_of(found.plans[8]) == outcome
        assert values_of(found.plans[8]) == {"DEPL": [3] * 6}


def test_a_med_call_that_cannot_be_replayed_still_tells_what_it_stored():
    text = "if x:\n    " + storing("RESULTAT=harm, PARTIE='IMAG'") + printing("RESULTAT=harm")
    found = replayed(HARMONIC + text, source_of(nodal("harm____DEPL", {"DX": 3})))
    assert "only with PARTIE='IMAG'" in found.calls[-1].error


def test_two_med_files_that_differ_are_told_apart_by_their_unit():
    text = HARMONIC + storing("RESULTAT=harm, PARTIE='REEL'", 80)
    text += storing("RESULTAT=harm, PARTIE='IMAG'", 81) + printing("RESULTAT=harm, PARTIE='IMAG'")
    study = source_of(nodal("harm____DEPL", {"DX": 3}))
    assert "--source-unit" in replayed(text, study).calls[-1].error
    assert "only with PARTIE='REEL'" in replayed(text, study, unit=80).calls[-1].error
    assert values_of(replayed(text, study, unit=81).plans[8]) == {"DEPL": [3] * 6}


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_copies_the_one_that_holds_what_is_asked_is_taken(order):
    stores = [
        storing("RESULTAT=res, NOM_CHAM='DEPL', NOM_CHAM_MED='ALL'"),
        storing("RESULTAT=res, NOM_CHAM='DEPL', NOM_CMP='DZ', NOM_CHAM_MED='UZ'"),
    ]
    fields = [nodal("ALL", {"DX": 3, "DY": 4, "DZ": 5}), nodal("UZ", {"DZ": 5})]
    text = STATIC + "".join(stores[::order]) + printing("RESULTAT=res, NOM_CHAM='DEPL'")
    plan = replayed(text, source_of(*fields[::order])).plans[8]
    assert [field.components for field in plan.fields] == [("DX", "DY", "DZ")]
    assert not losses_of(plan)


def test_fields_under_their_own_and_under_new_names_all_come_out():
    text = STATIC + storing("RESULTAT=res, NOM_CHAM='DEPL'")
    text += storing("RESULTAT=res, NOM_CHAM='TEMP', NOM_CHAM_MED='Heat'")
    text += printing("RESULTAT=res, NOM_CHAM=('DEPL', 'TEMP'), NOM_CMP=('DX', 'TEMP')")
    study = source_of(nodal("res_____DEPL", {"DX": 3, "DY": 4}), nodal("Heat", {"TEMP": 20}))
    plan = replayed(text, study).plans[8]
    assert values_of(plan) == {"DEPL": [3] * 6, "TEMP": [20] * 6}
    assert not losses_of(plan)


def test_a_field_of_another_result_is_not_taken_for_having_the_wanted_name():
    text = STATIC + "other = MECA_STATIQUE()\n"
    text += storing("RESULTAT=res, NOM_CHAM='TEMP', NOM_CHAM_MED='T'")
    text += storing("RESULTAT=other, NOM_CHAM='DEPL', NOM_CHAM_MED='DEPL'")
    study = source_of(nodal("T", {"TEMP": 20}), nodal("DEPL", {"DX": 3}))
    found = replayed(text + printing("RESULTAT=res, NOM_CHAM='DEPL'"), study)
    assert "no field 'DEPL'" in found.calls[-1].error


def test_a_result_name_that_the_solver_ignored_does_not_hide_the_stored_part():
    text = HARMONIC + storing("RESULTAT=harm, NOM_CHAM='DEPL', PARTIE='IMAG', NOM_RESU_MED='im'")
    text += printing("RESULTAT=harm, NOM_CHAM='DEPL', PARTIE='REEL'")
    found = replayed(text, source_of(nodal("harm____DEPL", {"DX": 3})))
    assert "only with PARTIE='IMAG'" in found.calls[-1].error


def test_a_mesh_that_was_stored_cut_is_a_loss():
    mesh = replace(STRIP, cell_groups={"BOTH": np.array([0, 1])})
    study = source_of(on_cell_nodes("res_____SIGM_ELNO", ("SIXX",), {0: 1, 1: 2}), mesh=mesh)
    text = (
        STATIC + "IMPR_RESU(FORMAT='MED', RESTREINT=_F(GROUP_MA='BOTH'), RESU=_F(RESULTAT=res))\n"
    )
    text += printing("RESULTAT=res") + printing("RESULTAT=res, GROUP_MA='BOTH'", unit=9)
    plans = replayed(text, study).plans
    assert [losses_of(plans[unit]) for unit in (80, 8, 9)] == [set(), {"stored-cut"}, set()]


@pytest.mark.parametrize(
    "change",
    [
        "res = NORM_MODE(reuse=res, MODE=res)",
        "MODI_REPERE(reuse=res, RESULTAT=res)",
        "res.setField(field, 'DEPL', 1)",
        "if x:\n    res = MECA_STATIQUE()",
        "MACRO(RESULTAT=CO('res'))",
        "exec(text)",
    ],
)
def test_values_that_changed_since_they_were_stored_are_refused(change):
    call = printing("RESULTAT=res")
    text = f"{STATIC}{storing('RESULTAT=res')}{call}{change}\n{call}"
    errors = [call.error for call in replayed(text, DISPLACED).calls]
    assert [error is None for error in errors] == [True, True, False]


def test_steps_and_a_mesh_change_that_came_after_the_storing_are_losses():
    text = "MA = LIRE_MAILLAGE()\n" + STATIC + storing("RESULTAT=res")
    text += "res = STAT_NON_LINE(reuse=res)\nMA = DEFI_GROUP(reuse=MA)\n"
    text += printing("MAILLAGE=MA, RESULTAT=res") + "MA = MODI_MAILLAGE(reuse=MA)\n"
    plans = replayed(text + printing("MAILLAGE=MA", unit=9), DISPLACED).plans
    assert losses_of(plans[8]) == {"stored-earlier"}
    assert losses_of(plans[9]) == {"stored-mesh"}


REVERSED = replace(STRIP, node_labels=np.arange(6, 0, -1), cell_labels=np.array([2, 1]))
BY_RANK = source_of(
    on_cell_nodes("res_____SIGM_ELNO", ("SIXX",), {0: 100, 1: 400}),
    nodal("res_____TEMP", {"TEMP": 100}, nodes=[0]),
    mesh=REVERSED,
    ranked=True,
)


def test_the_solver_names_nodes_and_cells_by_rank(tmp_path):
    text = printing("RESULTAT=res, NOM_CHAM='TEMP', NOEUD='N1'")
    text += printing("RESULTAT=res, NOM_CHAM='SIGM_ELNO', MAILLE='M1'")
    plan = replayed(text, BY_RANK).plans[8]
    assert values_of(plan) == {"TEMP": [100], "SIGM_ELNO": [100] * 4}
    resuport.write_plan(plan, tmp_path / "out.resu")
    rows = [line.split() for line in (tmp_path / "out.resu").read_text().split("\n")]
    assert ["N1", "1.00000000000000E+02"] in rows


def test_names_by_rank_become_labels_for_the_wizard_and_ranks_again_in_a_command():
    calls = parse_commands(printing("RESULTAT=res, NOEUD='N1', MAILLE='M1'"))
    (selection,) = with_source_names(calls[0], BY_RANK, calls).selections
    assert selection.region == Region(nodes=[6], cells=[2])
    for region in (selection.region, Region(nodes=["N6"], cells=["M2"])):
        text = as_impr_resu(Recipe(selections=(Selection(region=region),)), BY_RANK)
        assert "NOEUD='N1'" in text
        assert "MAILLE='M1'" in text


NUMBERED = source_of(nodal("0000000aDEPL", {"DX": 1}), nodal("0000001cDEPL", {"DX": 2}))
TWO_RESULTS = f"""\
mesh = LIRE_MAILLAGE()
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(GROUP_MA='LEFT', MODELISATION='C_PLAN'))
reslin = MECA_STATIQUE(MODELE=model)
modes = CALC_MODES()
IMPR_RESU(FORMAT='MED', RESU=(_F(RESULTAT=reslin), _F(RESULTAT=modes)))
{printing("RESULTAT=modes, NOM_CHAM='DEPL'", "IDEAS")}"""


def test_numbered_results_are_refused_until_the_user_says_which_is_which(tmp_path, capsys):
    resuport.export(NUMBERED, tmp_path / "a.rmed")
    (tmp_path / "a.comm").write_text(TWO_RESULTS)
    arguments = ["run", tmp_path / "a.comm", "--source", tmp_path / "a.rmed"]
    arguments += ["--output-dir", tmp_path]
    assert status(*arguments) == 1
    assert "probably --concept modes=0000001c" in capsys.readouterr().err
    assert status(*arguments, "--concept", "mode=0000001c") == 2
    assert status(*arguments, "--concept", "modes=0000001c") == 0
    assert "0000000a is used" in capsys.readouterr().err
    assert float(dict(datasets(tmp_path / "fort.30"))[55][-1].split()[0]) == 2


def test_opening_the_study_settles_names_kinds_and_model_and_offers_its_calls(tmp_path):
    (path := tmp_path / "a.comm").write_text(TWO_RESULTS + printing("RESULTAT=modes, INST=t"))
    unsettled = open_commands(path, NUMBERED)
    assert unsettled.unmatched == ("reslin", "modes")
    assert unsettled.likely == {"reslin": "0000000a", "modes": "0000001c"}
    assert [start.recipe for start in unsettled.starts] == [None] * 3

    opened = open_commands(path, NUMBERED, unsettled.likely)
    assert opened.names == {"0000000a": "reslin", "0000001c": "modes"}
    assert opened.analyses == {"0000000a": "static", "0000001c": "modal"}
    assert opened.model == (ModelPart("plane-stress", ["LEFT"]),)
    _, usable, unusable = opened.starts
    assert usable.title == "Line 6: I-DEAS, DEPL of modes"
    assert values_of(resuport.make_plan(NUMBERED, usable.recipe.selections)) == {"DEPL": [2] * 6}
    assert "t is not defined" in unusable.error


def test_opening_the_study_settles_a_result_that_no_call_prints(tmp_path):
    (path := tmp_path / "a.comm").write_text("res = DYNA_NON_LINE()")
    assert open_commands(path, DISPLACED).analyses == {"res": "transient"}


def test_calls_on_one_unit_are_planned_together_once(monkeypatch):
    planned = []

    def counting(study, selections, **choices):
        planned.extend(selections)
        return resuport.make_plan(study, selections, **choices)

    monkeypatch.setattr(replay, "make_plan", counting)
    plan = replayed(printing("RESULTAT=res") * 40, DISPLACED).plans[8]
    assert len(plan.blocks) == 40
    assert len(planned) == 2 * 40


def test_a_call_that_conflicts_with_its_unit_fails_alone():
    cut = "IMPR_RESU(FORMAT='IDEAS', RESTREINT=_F(GROUP_MA='LEFT'), RESU=_F(RESULTAT=res))\n"
    whole = printing("RESULTAT=res", "IDEAS")
    found = replayed(whole + cut + printing("RESULTAT=res", unit=30) + whole, DISPLACED)
    assert [call.error is None for call in found.calls] == [True, False, False, True]
    assert len(found.plans[30].blocks) == 2


def test_steps_stored_under_a_name_each_add_up():
    text = STATIC
    for order, name in ((1, "DEAD"), (2, "SNOW")):
        text += storing(f"RESULTAT=res, NOM_CHAM='DEPL', NUME_ORDRE={order}, NOM_CHAM_MED='{name}'")
    text += printing("RESULTAT=res, NOM_CHAM='DEPL', INST=(1.0, 2.0)")
    text += printing("RESULTAT=res, NOM_CHAM='DEPL', INST=(1.0, 2.0, 3.0)", unit=9)
    study = source_of(nodal("DEAD", {"DX": 1}), nodal("SNOW", {"DX": 2}, TWO_STEPS[1:]))
    plans = replayed(text, study).plans
    (field,) = plans[8].fields
    assert [field.dense(step, 6)[0, 0] for step in field.steps] == [1, 2]
    assert not losses_of(plans[80]) | losses_of(plans[8])
    assert losses_of(plans[9]) == {"stored-steps", "unknown-name"}


def test_a_table_has_the_steps_of_its_own_result_and_says_if_some_were_not_stored():
    text = STATIC + "other = STAT_NON_LINE()\n"
    text += storing("RESULTAT=res, NOM_CHAM='DEPL', NUME_ORDRE=1, NOM_CHAM_MED='A'")
    text += storing("RESULTAT=other, NOM_CHAM='DEPL', NOM_CHAM_MED='B'")
    text += printing("RESULTAT=res, TOUT_CHAM='NON', NOM_PARA='INST'")
    study = source_of(nodal("A", {"DX": 1}), nodal("B", {"DX": 2}, TWO_STEPS))
    plan = replayed(text, study).plans[8]
    assert [step.order for step in plan.blocks[0].result.steps] == [1]
    assert losses_of(plan) == {"stored-steps"}
