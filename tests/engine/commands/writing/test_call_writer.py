"""The commands that we write keep to the rules of Code_Aster 14.6, and can be pasted back."""

import itertools
from dataclasses import replace

import pytest

import resuport
from resuport import ModelPart, Recipe, Region, Restriction, Selection, Steps
from resuport.commands.writing.call_writer import as_commands
from resuport.frontend.commands import pasted_call
from support.replaying import values_of
from support.solver_prints import printed_study

CUT = Restriction(cell_groups=["OUTER"], renumber=True)
PLANE = [ModelPart("plane-strain", ["INNER"], ["M3"])]

FIELDS = [
    {},
    {"fields": []},
    {"fields": ["DEPL"], "components": ["DY"], "steps": Steps("time", [0.5, 0.5])},
    {"fields": ["SIGM_NOEU", "DEPL"], "compute": ["SIGM_NOEU"], "steps": Steps("order", ["last"])},
    {"fields": ["VARI_ELGA"], "write_mesh": False},
    {"components": ["EPSPEQ"], "subtitle": "At &ACCES", "envelope": "max"},
    {"fields": ["DEPL_NORM", "VARI_NOEU_NOMME"], "compute": ["DEPL_NORM", "VARI_NOEU_NOMME"]},
    {"analysis": "modal", "first_mode": 3, "steps": Steps("mode", [4])},
]
PLACES = [
    {},
    {"region": Region(node_groups=["TIP"])},
    {"region": Region(cells=["@near:0:0:0"])},
    {"restriction": CUT},
    {"restriction": Restriction(cells=["@2d"], renumber=True), "model": PLANE},
    {"restriction": CUT, "region": Region(cell_groups=["BODY"])},
]


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    parent = tmp_path_factory.mktemp("prints")
    names = ("nonlinear", "thermal", "static", "harmonic")
    opened = {
        name: resuport.open_study(printed_study(name, parent) / "result.rmed") for name in names
    }
    yield opened
    for study in opened.values():
        study.close()


def commands(study, format="ideas", options=None, **choices):
    recipe = Recipe(format=format, options=options or {}, selections=(Selection(**choices),))
    return as_commands(recipe, study)


def code_of(commands):
    """The statements with no blank, and without the comments."""
    lines = [line for line in commands.text.split("\n") if not line.startswith("#")]
    return "".join(lines).replace(" ", "")


def content(study, recipe):
    plan = resuport.make_plan(
        study, recipe.selections, format=recipe.format, options=recipe.options
    )
    steps = [[step.order for step in field.steps] for field in plan.fields]
    return values_of(plan), steps, plan.mesh.coordinates.tolist(), plan.mesh.cell_count


@pytest.mark.parametrize("format", ["ideas", "resultat", "med", "gmsh", "castem", "vtk"])
def test_every_text_can_be_pasted_and_gives_the_same_export_unless_it_says_not(studies, format):
    study = studies["nonlinear"]
    for fields, places in itertools.product(FIELDS, PLACES):
        recipe = Recipe(format=format, selections=(Selection(**fields, **places),))
        written = as_commands(recipe, study)
        pasted = pasted_call(written.text, study).recipe
        assert pasted.selections, written.text
        if not any(each.message.startswith("IMPR_RESU cannot") for each in written.notices):
            assert content(study, pasted) == content(study, recipe), written.text


@pytest.mark.parametrize("name", ["thermal", "static", "harmonic"])
@pytest.mark.parametrize("format", ["ideas", "med", "ensight", "aster"])
def test_several_selections_and_lone_fields_can_be_pasted(studies, name, format):
    whole = Selection(restriction=Restriction(cells=["@fields"]), model=[ModelPart("shell")])
    last = replace(whole, write_mesh=False, steps=Steps("order", ["last"]))
    if name == "harmonic":
        last = replace(last, complex_results=[("REAL", "IMAG")], part="phase")
    for selections in ((whole, last), (Selection(), Selection(fields=[]))):
        text = as_commands(Recipe(format=format, selections=selections), studies[name]).text
        assert text.count("IMPR_RESU(") == 2
        assert text.count("= CREA_MAILLAGE(") <= 1
        assert len(pasted_call(text, studies[name]).recipe.selections) >= 2


def test_calls_for_two_files_are_not_pasted_as_one(studies):
    text = commands(studies["nonlinear"]).text + commands(studies["nonlinear"], "med").text
    with pytest.raises(resuport.SelectionError, match="write different files"):
        pasted_call(text, studies["nonlinear"])


def test_a_cut_is_made_by_crea_maillage_and_extr_resu(studies):
    written = commands(studies["nonlinear"], fields=["DEPL"], restriction=CUT)
    assert written.notices == ()
    assert code_of(written) == (
        "XMESH1=CREA_MAILLAGE(MAILLAGE=MESH,RESTREINT=_F(GROUP_MA='OUTER',),)"
        "XRESU1=EXTR_RESU(RESULTAT=RES,RESTREINT=_F(MAILLAGE=XMESH1),)"
        "IMPR_RESU(FORMAT='IDEAS',UNITE=30,"
        "RESU=_F(MAILLAGE=XMESH1,RESULTAT=XRESU1,NOM_CHAM='DEPL',),)"
    )


@pytest.mark.parametrize(
    ("format", "options", "choices", "written", "absent", "comment"),
    [
        ("resultat", {"structure": True}, {}, "INFO_RESU", "", "Release 10 takes it"),
        ("castem", {}, {}, "'CASTEM'", "", "Release 13 takes it"),
        ("ensight", {}, {}, "'ENSIGHT'", "", "Release 10 takes it"),
        ("gmsh", {"gmsh_components": "vector"}, {}, "('DX','DY'),TYPE_CHAM='VECT_2D'", "", ""),
        ("gmsh", {}, {"region": Region(node_groups=["TIP"])}, "DEPL", "GROUP_NO", "cells only"),
        ("ideas", {}, {"fields": ["VARI_ELGA_NOMME"]}, "'VARI_ELGA'", "NOMME", "V1, V2"),
        ("ideas", {}, {"fields": None, "components": ["INDIPLAS"]}, "NOM_CMP='V2'", "NOMME", "V1"),
        ("med", {}, {"fields": ["VARI_ELGA"]}, "IMPR_NOM_VARI='NON'", "", ""),
        ("ideas", {}, {"model": PLANE}, "XMODEL1=AFFE_MODELE", "GROUP_MA='INNER',MAILLE", ""),
        ("med", {}, {"model": PLANE}, "DEPL", "MODELE", "a model"),
        ("resultat", {"real_format": "F12.6"}, {}, "DEPL", "FORMAT_R", "crashes"),
        ("resultat", {}, {"subtitle": "At &ACCES"}, "SOUS_TITRE", "ACCES", "crashes"),
        ("med", {"med_result_name": "NEW"}, {}, "NOM_CHAM_MED='NEW_____DEPL'", "NOM_RESU", ""),
        ("ideas", {}, {"fields": ["SIEF_ELGA"], "restriction": CUT}, "EXTR_RESU", "", "a model"),
    ],
)
def test_what_the_solver_refuses_is_written_another_way_or_named_in_a_comment(
    studies, format, options, choices, written, absent, comment
):
    found = commands(studies["nonlinear"], format, options, **{"fields": ["DEPL"], **choices})
    assert written in code_of(found)
    assert not absent or absent not in code_of(found)
    assert [comment in notice.message for notice in found.notices] == [True] * bool(comment)
    assert pasted_call(found.text, studies["nonlinear"]).recipe.format == format


def test_the_model_of_a_thermal_result_is_thermal(studies):
    written = commands(studies["thermal"], model=[ModelPart("plane-stress")])
    assert "PHENOMENE='THERMIQUE',MODELISATION='PLAN'" in code_of(written)
