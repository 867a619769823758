"""The names of a command file are matched to those of the source."""

from dataclasses import replace

import pytest

from resuport import (
    Recipe,
    write_plan,
)
from resuport.commands.language.command_file import parse_commands
from resuport.commands.matching.call_matcher import with_source_names
from resuport.commands.replay import plan_calls
from resuport.commands.writing.call_writer import as_impr_resu
from support.complex_study import MESH, SOURCE
from support.models import study_of, zoo_mesh
from support.running import datasets


def errors_of(text, study=SOURCE):
    return [call.error for call in plan_calls(study, parse_commands(text)).calls]


def printing(name, format="IDEAS", more=""):
    return f"IMPR_RESU(FORMAT='{format}', RESU=_F(RESULTAT={name}{more}))\n"


def test_a_name_assigned_again_is_another_result_unless_it_is_only_added_to():
    solve = "RESU = STAT_NON_LINE()\n"
    assert all("may be RESU (line" in error for error in errors_of(2 * (solve + printing("RESU"))))
    assert [
        error is None
        for error in errors_of(solve + printing("RESU") + solve + printing("RESU", "MED"))
    ] == [
        False,
        True,
    ]
    assert errors_of(
        solve + printing("RESU") + "RESU = CALC_CHAMP(reuse=RESU)\n" + printing("RESU")
    ) == [None, None]


def test_names_that_the_source_cannot_tell_apart_are_refused():
    study = replace(SOURCE, results=(replace(SOURCE.results[0], name="RESU_STA"),))
    assert None not in errors_of(printing("RESU_STAT1") + printing("RESU_STAT2"), study)
    assert [error is None for error in errors_of(printing("resu") + printing("RESU"))] == [
        False,
        True,
    ]


def test_the_only_result_stands_in_unless_another_concept_has_its_name():
    assert errors_of(printing("stat")) == [None]
    assert "no result stat" in errors_of("RESU = CALC_MODES()\n" + printing("stat"))[0]


def test_fields_that_the_study_renamed_are_found_under_their_new_names():
    source = study_of(
        MESH, replace(SOURCE.results[0].fields[1], name="Stress", stored_name="Stress")
    )
    source = replace(source, results=(replace(source.results[0], name="ZOO"),))
    text = printing("r", "MED", ", NOM_CHAM='SIGM_ELNO', NOM_CHAM_MED='Stress'") + printing(
        "r", more=", NOM_CHAM='SIGM_ELNO'"
    )
    assert [
        [field.name for field in plan.fields]
        for plan in plan_calls(source, parse_commands(text)).plans.values()
    ] == [["Stress"], ["SIGM_ELNO"]]


def test_a_call_whose_values_are_all_missing_fails_though_med_implies_a_mesh():
    assert "no step at time 7" in errors_of(printing("RESU", "MED", ", INST=7"))[0]


def test_the_texts_of_a_subtitle_are_joined_by_a_blank(tmp_path):
    more = ", NOM_CHAM='DEPL', SOUS_TITRE=('FIRST PART', 'FIELD &NOM_SYMB&RL', 'SECOND LINE')"
    plan = plan_calls(SOURCE, parse_commands(printing("RESU", more=more))).plans[30]
    write_plan(plan, tmp_path / "a.unv")
    lines = [line.rstrip() for line in dict(datasets(tmp_path / "a.unv"))[55]]
    assert lines[3:5] == ["FIRST PART FIELD DEPL", "SECOND LINE"]


def test_a_table_of_frequencies_needs_no_field(tmp_path):
    more = ", TOUT_CHAM='NON', NOM_PARA='FREQ', FORM_TABL='OUI', NUME_ORDRE=(2, 3)"
    (call,) = parse_commands(printing("RESU", "RESULTAT", more))
    recipe = Recipe(
        format="resultat", selections=with_source_names(call, SOURCE, [call]).selections
    )
    for rank, calls in enumerate([[call], parse_commands(as_impr_resu(recipe, SOURCE))]):
        write_plan(plan_calls(SOURCE, calls).plans[8], path := tmp_path / f"{rank}.resu")
        rows = [line.split() for line in path.read_text().split("\n")]
        numbered = [row for row in rows if len(row) == 2 and row[0].isdigit()]
        assert numbered == [["2", "4.00000D+00"], ["3", "6.00000D+00"]]


@pytest.mark.parametrize(
    ("modelling", "cell_type"),
    [
        ("2D_FLUI_PESA", "QUAD4"),
        ("2D_FLUI_STRU", "SEG2"),
        ("COQUE_D_PLAN", "SEG2"),
        ("COQUE_SOLIDE", "HEXA8"),
    ],
)
def test_a_modelling_lies_on_the_cells_of_its_shape(modelling, cell_type):
    text = f"MO = AFFE_MODELE(AFFE=_F(TOUT='OUI', MODELISATION='{modelling}'))\n"
    text += "IMPR_RESU(FORMAT='IDEAS', MODELE=MO, RESU=_F(MAILLAGE=MA))"
    study = study_of(zoo_mesh(["SEG2", "QUAD4", "HEXA8"]))
    mesh = plan_calls(study, parse_commands(text)).plans[30].mesh
    assert mesh.blocks[-1].cell_type.name == cell_type


def test_a_cast3m_file_names_the_model_as_the_study_does(tmp_path):
    text = "SHELLS = AFFE_MODELE(AFFE=_F(TOUT='OUI', MODELISATION='DKT'))\n"
    text += "IMPR_RESU(FORMAT='CASTEM', MODELE=SHELLS, RESU=_F(MAILLAGE=MA))\n"
    replay = plan_calls(SOURCE, parse_commands(text + printing("RESU", "CASTEM")))
    assert [call.error for call in replay.calls] == [None, None]
    write_plan(replay.plans[37], tmp_path / "a.sauv")
    assert "SHELLS" in (tmp_path / "a.sauv").read_text()
