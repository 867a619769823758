"""A replay gives what the solver would have printed, however the study stored it."""

from dataclasses import replace

import numpy as np
import pytest

import resuport
from resuport import Step
from resuport.commands.language.command_file import read_command_file
from support.models import TENSOR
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
from support.running import status

SOLVE = "res = STAT_NON_LINE()\n"
TWO_STEPS = (Step(1, time=1.0), Step(2, time=2.0))
LEFT = [0, 1, 3, 4]
RIGHT = [1, 2, 4, 5]
DISPLACED = source_of(nodal("res_____DEPL", {"DX": 3}))


def share(name, keywords, field="DEPL"):
    return storing(f"RESULTAT=res, NOM_CHAM='{field}', NOM_CHAM_MED='{name}', {keywords}")


def adding(keywords, command="CALC_CHAMP"):
    return f"res = {command}(reuse=res, RESULTAT=res, {keywords})\n"


def written(tmp_path, text, study, unit):
    """Replay on a real MED file, and give the text of one unit."""
    resuport.export(study, tmp_path / "a.rmed")
    (tmp_path / "a.comm").write_text(text)
    arguments = ["--source", tmp_path / "a.rmed", "--output-dir", tmp_path]
    assert status("run", tmp_path / "a.comm", *arguments) == 0
    return (tmp_path / f"fort.{unit}").read_text()


@pytest.mark.parametrize("format", ["RESULTAT", "IDEAS"])
@pytest.mark.parametrize(
    ("naming", "stored_name"),
    [("NOM_CHAM_MED='Forces'", "Forces"), ("NOM_RESU_MED='case1'", "case1___REAC_NODA")],
)
def test_a_renamed_field_is_printed_as_if_it_had_its_own_name(
    tmp_path, monkeypatch, format, naming, stored_name
):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    values = {"DX": 3, "DY": 4, "DZ": 5}
    call = printing("RESULTAT=res, NOM_CHAM='REAC_NODA'", format, unit=9)
    texts = []
    for keywords, name in ((naming, stored_name), ("", "res_____REAC_NODA")):
        folder = tmp_path / name
        folder.mkdir()
        text = SOLVE + storing(f"RESULTAT=res, NOM_CHAM='REAC_NODA', {keywords}") + call
        texts.append(written(folder, text, source_of(nodal(name, values)), 9))
    assert texts[0] == texts[1]
    assert "REAC_NODA" in texts[0]


def test_two_results_that_share_the_source_s_one_keep_their_names_and_values():
    text = SOLVE + "snow = MECA_STATIQUE()\n" + share("A", "")
    text += storing("RESULTAT=snow, NOM_CHAM='DEPL', NOM_CHAM_MED='B'")
    text += printing("RESULTAT=snow") + printing("RESULTAT=res")
    plan = replayed(text, source_of(nodal("A", {"DX": 1}), nodal("B", {"DX": 2}))).plans[8]
    found = {}
    for block in plan.blocks:
        (field,) = block.result.fields
        found[block.result.name, field.name] = field.dense(field.steps[0], 6)[0, 0]
    assert found == {("snow", "DEPL"): 2, ("res", "DEPL"): 1}


def test_a_result_that_is_computed_from_its_parent_has_its_own_name():
    text = SOLVE + "post = CALC_CHAMP(RESULTAT=res, CONTRAINTE='SIGM_NOEU')\n"
    study = source_of(on_cell_nodes("res_____SIGM_ELNO", TENSOR, {0: 10, 1: 30}))
    plan = replayed(text + printing("RESULTAT=post") + printing("RESULTAT=res"), study).plans[8]
    assert [block.result.name for block in plan.blocks] == ["post", "res"]


def test_copies_of_one_component_each_make_the_vector(tmp_path):
    text = SOLVE + share("UX", "NOM_CMP='DX'") + share("UY", "NOM_CMP='DY'")
    text += printing("RESULTAT=res, NOM_CHAM='DEPL', NOM_CMP=('DX', 'DY'), NOEUD='N2'")
    study = source_of(nodal("UX", {"DX": 3}), nodal("UY", {"DY": 4}))
    assert not losses_of(replayed(text, study).plans[8])
    rows = [line.split() for line in written(tmp_path, text, study, 8).split("\n")]
    assert ["N2", "3.00000000000000E+00", "4.00000000000000E+00"] in rows


def test_copies_of_one_group_each_make_the_field_and_feed_a_mean():
    text = SOLVE + share("L", "GROUP_MA='LEFT'", "SIGM_ELNO")
    text += share("R", "GROUP_MA='RIGHT'", "SIGM_ELNO") + adding("CONTRAINTE='SIGM_NOEU'")
    text += printing("RESULTAT=res, NOM_CHAM=('SIGM_ELNO', 'SIGM_NOEU')")
    study = source_of(on_cell_nodes("L", TENSOR, {0: 10}), on_cell_nodes("R", TENSOR, {1: 30}))
    plan = replayed(text, study).plans[8]
    assert values_of(plan) == {
        "SIGM_ELNO": [10] * 4 + [30] * 4,
        "SIGM_NOEU": [10, 20, 30, 10, 20, 30],
    }
    assert not losses_of(plan)


def test_a_component_is_missing_where_none_of_its_own_copies_lies():
    text = SOLVE + share("A", "NOM_CMP='DX', GROUP_MA='LEFT'")
    text += share("B", "NOM_CMP='DY', GROUP_MA='RIGHT'")
    text += printing("RESULTAT=res, NOM_CHAM='DEPL', NOM_CMP=('DX', 'DY')")
    study = source_of(nodal("A", {"DX": 3}, nodes=LEFT), nodal("B", {"DY": 4}, nodes=RIGHT))
    plan = replayed(text, study).plans[8]
    (field,) = plan.fields
    expected = [[3, np.nan], [3, 4], [np.nan, 4]] * 2
    np.testing.assert_array_equal(field.dense(field.steps[0], 6), expected)
    assert "stored-region" in losses_of(plan)


def test_both_parts_in_one_file_stay_apart():
    text = "res = DYNA_VIBRA(TYPE_CALCUL='HARM')\n"
    text += share("RE", "PARTIE='REEL'") + share("IM", "PARTIE='IMAG'")
    text += printing("RESULTAT=res, PARTIE='IMAG'") + printing("RESULTAT=res, PARTIE='REEL'")
    plan = replayed(text, source_of(nodal("IM", {"DX": -4}), nodal("RE", {"DX": 3}))).plans[8]
    assert values_of(plan) == {"IM": [-4] * 6, "DEPL": [3] * 6}


def test_parts_that_do_not_fit_fail_their_own_call_only():
    text = "res = DYNA_VIBRA(TYPE_CALCUL='HARM')\n"
    text += share("RE", "PARTIE='REEL'") + share("IM", "PARTIE='IMAG', NOM_CMP='DX'")
    text += printing("RESULTAT=res") + printing("RESULTAT=res, PARTIE='REEL'")
    found = replayed(text, source_of(nodal("IM", {"DX": -4}), nodal("RE", {"DX": 3, "DY": 1})))
    assert "cannot be joined into a complex field" in found.calls[2].error
    assert values_of(found.plans[8]) == {"DEPL": [3] * 6}


@pytest.mark.parametrize(
    "making",
    [
        "res = CALC_MODES(MATR_AMOR=c)",
        "gene = DYNA_VIBRA(TYPE_CALCUL='HARM')\nres = REST_GENE_PHYS(RESU_GENE=gene)",
        "all = DYNA_LINE_HARM()\nres = EXTR_RESU(RESULTAT=all)",
        "res = LIRE_RESU(TYPE_RESU='DYNA_HARMO')",
    ],
)
def test_the_real_part_of_any_complex_result_is_not_taken_for_the_whole(making):
    text = f"{making}\n{storing('RESULTAT=res')}{printing('RESULTAT=res')}"
    assert losses_of(replayed(text, DISPLACED).plans[8]) == {"stored-part"}


def test_a_name_that_was_cut_belongs_to_the_result_that_was_stored():
    text = "resultat = MECA_STATIQUE()\nresultat2 = MECA_STATIQUE()\n"
    text += storing("RESULTAT=resultat2") + printing("RESULTAT=resultat")
    found = replayed(text, source_of(nodal("resultatDEPL", {"DX": 3})))
    assert found.calls[0].error is None
    assert "may be resultat2" in found.calls[1].error


@pytest.mark.parametrize(
    "change",
    [
        "if x:\n    NORM_MODE(reuse=res, MODE=res)",
        "for r in (res, other):\n    r = MODI_REPERE(reuse=r, RESULTAT=r)",
        "def turn(r):\n    return MODI_REPERE(reuse=r, RESULTAT=r)\nturn(res)",
        "def turn():\n    MODI_REPERE(reuse=res, RESULTAT=res)\nturn()",
    ],
)
def test_values_changed_from_within_a_loop_or_a_function_are_refused(change):
    text = f"{SOLVE}{storing('RESULTAT=res')}{change}\n{printing('RESULTAT=res')}"
    assert "changes the values of res" in replayed(text, DISPLACED).calls[1].error


@pytest.mark.parametrize(("layer", "is_written"), [("SUP", True), ("INF", False)])
def test_the_stored_face_of_a_shell_does_not_pass_for_another(layer, is_written):
    making = "OPTION='SIGM_ELNO', REPE_COQUE=_F(NIVE_COUCHE='{}')"
    text = SOLVE + adding(making.format("SUP"), "CALC_ELEM") + storing("RESULTAT=res")
    text += adding(making.format(layer), "CALC_ELEM")
    text += printing("RESULTAT=res, NOM_CHAM='SIGM_ELNO'")
    study = source_of(on_cell_nodes("res_____SIGM_ELNO", TENSOR, {0: 10, 1: 30}))
    assert (8 in replayed(text, study).plans) == is_written


def test_steps_that_a_field_gained_after_it_was_stored_are_computed_or_missed():
    making = "CONTRAINTE='SIGM_NOEU', FORCE='REAC_NODA', INST="
    text = SOLVE + adding(making + "1.0") + storing("RESULTAT=res") + adding(making + "2.0")
    text += printing("RESULTAT=res, NOM_CHAM='SIGM_NOEU'")
    text += printing("RESULTAT=res, NOM_CHAM='REAC_NODA'", unit=9)
    text += printing("RESULTAT=res, NOM_CHAM='REAC_NODA', INST=1.0", unit=10)
    study = source_of(
        on_cell_nodes("res_____SIGM_ELNO", TENSOR, {0: 10, 1: 30}, TWO_STEPS),
        nodal("res_____SIGM_NOEU", {"SIXX": 7}),
        nodal("res_____REAC_NODA", {"DX": 7}),
    )
    plans = replayed(text, study).plans
    assert [step.order for field in plans[8].fields for step in field.steps] == [1, 2]
    assert [losses_of(plans[unit]) for unit in (8, 9, 10)] == [set(), {"stored-earlier"}, set()]


def test_a_field_is_computed_from_an_input_that_has_all_its_steps():
    text = SOLVE + adding("CONTRAINTE='SIGM_ELNO', INST=1.0") + storing("RESULTAT=res")
    text += adding("CONTRAINTE='SIGM_NOEU'") + printing("RESULTAT=res, NOM_CHAM='SIGM_NOEU'")
    study = source_of(
        on_cell_nodes("res_____SIGM_ELNO", TENSOR, {0: 10, 1: 30}),
        on_cell_nodes("res_____SIEF_ELNO", TENSOR, {0: 10, 1: 30}, TWO_STEPS),
    )
    (field,) = replayed(text, study).plans[8].fields
    assert [step.order for step in field.steps] == [1, 2]


@pytest.mark.parametrize("later", ["", adding("CONTRAINTE='SIGM_NOEU'")])
def test_a_scrambled_field_is_written_only_if_the_call_names_it(later):
    sound = on_cell_nodes("res_____SIEF_ELNO", TENSOR, {0: 10, 1: 30})
    stored = on_cell_nodes("res_____SIGM_ELNO", TENSOR, {0: 1, 1: 2})
    patches = (replace(stored.patches(stored.steps[0])[0], scrambled=True),)
    study = source_of(sound, replace(stored, patches=lambda _: patches))
    text = SOLVE + later + printing("RESULTAT=res")
    plans = replayed(text + printing("RESULTAT=res, NOM_CHAM='SIGM_ELNO'", unit=9), study).plans
    assert "SIGM_ELNO" not in values_of(plans[8])
    assert "SIGM_ELNO" in values_of(plans[9])
    assert "scrambled" in losses_of(plans[8]) & losses_of(plans[9])


@pytest.mark.parametrize(
    "start",
    [
        "from solving import res\n",
        SOLVE + storing("RESULTAT=res") + "res.setMaterialField(steel)\n",
        SOLVE + storing("RESULTAT=res") + "res = CALC_PRESSION(reuse=res, RESULTAT=res)\n",
    ],
)
def test_what_changes_no_value_does_not_stop_a_replay(start):
    plan = replayed(start + printing("RESULTAT=res, NOM_CHAM='DEPL'"), DISPLACED).plans[8]
    assert values_of(plan) == {"DEPL": [3] * 6}


def solved_on(mesh):
    return f"mo = AFFE_MODELE(MAILLAGE={mesh})\nres = MECA_STATIQUE(MODELE=mo)\n"


@pytest.mark.parametrize(
    ("first", "stored_name"), [("LINEAR", "MA"), ("LINEAR", "00000002"), ("MA", "MA")]
)
def test_the_stored_mesh_does_not_pass_for_the_one_that_it_was_made_from(first, stored_name):
    text = f"{first} = LIRE_MAILLAGE()\n{printing(f'MAILLAGE={first}')}"
    text += f"MA = CREA_MAILLAGE(MAILLAGE={first})\n{solved_on('MA')}{storing('RESULTAT=res')}"
    study = source_of(nodal("res_____DEPL", {"DX": 3}), mesh=replace(STRIP, name=stored_name))
    assert list(replayed(text, study).plans) == [80]


@pytest.mark.parametrize("stored_name", ["Mesh_1", "00000001", "first"])
def test_the_only_mesh_is_found_under_any_name(stored_name):
    text = "first = LIRE_MAILLAGE()\nMA = DEFI_GROUP(reuse=first, MAILLAGE=first)\n"
    text += solved_on("MA") + storing("RESULTAT=res") + printing("MAILLAGE=MA")
    study = source_of(nodal("res_____DEPL", {"DX": 3}), mesh=replace(STRIP, name=stored_name))
    assert not losses_of(replayed(text, study).plans[8])


@pytest.mark.parametrize(
    ("change", "asked", "is_lost"),
    [
        ("DEFI_GROUP(reuse=MA, DETR_GROUP_NO=_F(NOM='END'))", "GROUP_NO='END'", True),
        ("DEFI_GROUP(reuse=MA, DETR_GROUP_NO=_F(NOM='END'))", "GROUP_NO='ORIGIN'", False),
        ("DEFI_GROUP(reuse=MA, CREA_GROUP_NO=_F(NOM='NEW'))", "MAILLAGE=MA", True),
        ("DEFI_GROUP(reuse=MA, CREA_GROUP_NO=_F(NOM='NEW'))", "", False),
        ("MODI_MAILLAGE(reuse=MA, ECHELLE=1000.0)", "IMPR_COOR='OUI'", True),
        ("MODI_MAILLAGE(reuse=MA, ECHELLE=1000.0)", "", False),
        ("CREA_MAILLAGE(MAILLAGE=MA)", "MAILLAGE=MA", True),
    ],
)
def test_a_change_of_the_mesh_is_a_loss_where_it_shows(change, asked, is_lost):
    text = f"MA = LIRE_MAILLAGE()\n{solved_on('MA')}{storing('RESULTAT=res')}MA = {change}\n"
    plan = replayed(text + printing(f"RESULTAT=res, {asked}"), DISPLACED).plans[8]
    assert ("stored-mesh" in losses_of(plan)) == is_lost


@pytest.mark.parametrize(
    "renaming", ["write = IMPR_RESU", "from code_aster.Commands import IMPR_RESU as write"]
)
def test_calls_under_another_name_do_not_vanish_unannounced(tmp_path, renaming):
    (path := tmp_path / "a.comm").write_text(f"{renaming}\nwrite(RESU=_F(RESULTAT=res))")
    assert [notice.kind for notice in read_command_file(path).notices] == ["unseen-commands"]
