import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from resuport import (
    ModelPart,
    Recipe,
    Region,
    Restriction,
    Selection,
    SourceError,
    Step,
    Steps,
    write_plan,
)
from resuport.commands.language.command_file import parse_commands
from resuport.commands.matching.call_matcher import with_source_names
from resuport.commands.replay import plan_calls
from resuport.commands.writing.call_writer import as_impr_resu
from resuport.model.mesh import MODELLINGS
from support.models import TENSOR, VECTOR, known_field, study_of, zoo_mesh
from support.running import datasets, status

STUDY = """\
DEBUT()
MA = LIRE_MAILLAGE(FORMAT='MED')
MO = AFFE_MODELE(MAILLAGE=MA,AFFE=_F(GROUP_MA='LOWER',PHENOMENE='MECANIQUE',MODELISATION='3D_SI'))
end = 0.1 * 2
TIMES = DEFI_LIST_REEL(DEBUT=0.1, INTERVALLE=_F(JUSQU_A=end, NOMBRE=1))
RESU = STAT_NON_LINE(MODELE=MO)
IMPR_RESU(FORMAT='IDEAS', MODELE=MO, RESU=_F(MAILLAGE=MA))
IMPR_RESU(RESU=(_F(FORMAT='IDEAS', RESULTAT=RESU, NOM_CHAM=('DEPL', 'VITE'), LIST_INST=TIMES),
                _F(RESULTAT=RESU, NOM_CHAM='ENEL_ELEM', NUME_ORDRE=3)), INFO=2)
for i in range(3):
    IMPR_RESU(FORMAT='MED', RESU=_F(RESULTAT=RESU, NUME_ORDRE=i))
IMPR_RESU(FORMAT='RESULTAT', RESU=_F(RESULTAT=RESU, NOM_CHAM='DEPL', VALE_MAX='OUI', INST=0.3))  # é
FIN()
"""


def only(text):
    (call,) = parse_commands(text)
    return call


def test_a_study_replays_and_a_call_that_needs_the_solver_is_reported(block, tmp_path, capsys):
    (path := tmp_path / "study.comm").write_text(STUDY, "utf-8")
    assert (
        status(
            "run",
            path,
            "--source",
            block,
            "--output-dir",
            tmp_path / "out",
            "--unit",
            "8=peaks.txt",
        )
        == 1
    )
    errors = capsys.readouterr().err
    assert "study.comm, line 11: the call is inside a loop" in errors
    assert "Skipped: no field 'VITE'" in errors
    found = datasets(tmp_path / "out/fort.30")
    assert [number for number, _ in found] == [151, 781, 780, 752, 55, 55, 56]
    assert len(dict(found)[780]) == 2 * 9
    assert (
        "MAXIMALE DE DX       EST  4.42000000000000E+02 EN    1 NOEUD(S) : N64"
        in (tmp_path / "out/peaks.txt").read_text()
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_dry_run_lists_the_calls_without_a_source(tmp_path, capsys, encoding):
    (path := tmp_path / "study.COMM").write_text(
        STUDY.replace("NOM_CHAM", "nom_cham"), encoding, newline="\r\n"
    )
    assert status("run", path, "--dry-run", "--json") == 1
    calls = [
        (call["line"], call["format"], call["error"] is None)
        for call in json.loads(capsys.readouterr().out)
    ]
    assert calls == [
        (7, "ideas", True),
        (8, "ideas", True),
        (11, "med", False),
        (12, "resultat", True),
    ]


def test_nothing_in_a_command_file_is_executed(tmp_path):
    call = only(
        f"x = open({str(tmp_path / 'made')!r}, 'w').name\n"
        "IMPR_RESU(FORMAT='MED', RESU=_F(RESULTAT=R, NOM_CHAM=x))"
    )
    assert "known only by running the study" in call.error
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("setup", "values"),
    [
        (
            "L = DEFI_LIST_REEL(DEBUT=0, "
            "INTERVALLE=(_F(JUSQU_A=1, PAS=0.4), _F(JUSQU_A=3, NOMBRE=2)))",
            (0, 0.4, 0.8, 1, 2, 3),
        ),
        ("L = DEFI_LIST_ENTI(VALE=(1, 4))", (1, 4)),
        ("a, b = 1, 2\nL = [a] + [b ** 2]\nL += [9]", (1, 4, 9)),
        ("print 'old', 1\nL = (01, 2)", (1, 2)),
    ],
)
def test_plain_values_and_lists_are_worked_out(setup, values):
    assert (
        only(f"{setup}\nIMPR_RESU(FORMAT='MED', RESU=_F(RESULTAT=R, LIST_INST=L))")
        .selections[0]
        .steps.values
        == values
    )


@pytest.mark.parametrize(
    "setup",
    [
        "L = [1]\nL.append(2)",
        "L = [1]\nM = L\nM[0] = 2",
        "L = 1\nif x:\n    L = 2",
        "L = 1\ndef f():\n    global L\n    L = 2\nL = 3\nf()",
        "L = [0] * 10**9",
        "L = 9**9**9",
        "L = DEFI_LIST_REEL(DEBUT=0, INTERVALLE=_F(JUSQU_A=1, PAS=1e-12))",
        "",
    ],
)
def test_a_value_that_may_have_changed_is_never_guessed(setup):
    assert only(f"{setup}\nIMPR_RESU(FORMAT='MED', RESU=_F(RESULTAT=R, INST=L))").error.startswith(
        "INST: "
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("RESU=_F(RESULTAT=R, INST=1, NUME_ORDRE=1)", "NUME_ORDRE and INST exclude each other"),
        ("RESU=_F(RESULTAT=R, TOUT_CMP='OUI', NOM_CMP='DX')", "exclude each other"),
        ("RESU=_F(RESULTAT=R, CHAM_GD=C)", "exclude each other"),
        ("RESU=_F(NOM_CHAM='DEPL')", "needs MAILLAGE, RESULTAT or CHAM_GD"),
        ("RESU=_F(RESULTAT=R, NOM_CHAMP='DEPL')", "the nearest are NOM_CHAM"),
        ("RESU=_F(RESULTAT=R, NOEUD_CMP=('N1',))", "pairs"),
        (
            "RESU=(_F(RESULTAT=R), _F(RESULTAT=R)), RESTREINT=_F(GROUP_MA='A')",
            "only one RESU block",
        ),
        ("RESU=_F(RESULTAT=R, TOUT_ORDRE='NON')", "TOUT_ORDRE takes OUI"),
        ("RESU=_F(RESULTAT=R, TOUT='NON')", "TOUT takes OUI"),
        ("VERSION=6, RESU=_F(MAILLAGE=M)", "VERSION takes 4 or 5"),
        ("MODELE=MO, RESU=_F(MAILLAGE=M)", "AFFE_MODELE"),
    ],
)
def test_the_manuals_rules_are_applied(arguments, message):
    assert message in only(f"IMPR_RESU(FORMAT='IDEAS', {arguments})").error


@pytest.mark.parametrize(
    ("keywords", "typo"),
    [("AFFE=_F(TOUT='OUI', MODELISATION='3D', GROUPE='A')", "GROUPE"), ("AFFE=(), AFE=1", "AFE")],
)
def test_no_keyword_of_a_model_is_ignored(keywords, typo):
    text = f"MO = AFFE_MODELE({keywords})\n"
    assert typo in only(text + "IMPR_RESU(FORMAT='IDEAS', MODELE=MO, RESU=_F(MAILLAGE=M))").error


@pytest.mark.parametrize(
    ("block", "unused"),
    [
        ("RESULTAT=R, VALE_MAX='OUI'", "VALE_MAX"),
        ("CHAM_GD=C, INST=1.0", "INST"),
        ("MAILLAGE=M, GROUP_MA='A'", "GROUP_MA"),
    ],
)
def test_a_keyword_that_has_no_effect_is_named_in_a_notice(block, unused):
    (notice,) = only(f"IMPR_RESU(FORMAT='IDEAS', RESU=_F({block}))").notices
    assert notice.message == f"The keyword {unused} has no effect in the call on line 1."


def test_a_file_cut_short_is_refused_whole():
    with pytest.raises(SourceError, match="line 8: this is not a valid command file"):
        parse_commands(STUDY[: STUDY.index("LIST_INST")])


def test_one_of_two_results_is_not_taken_for_the_sources_only_one(block, tmp_path, capsys):
    path = tmp_path / "study.comm"
    path.write_text(
        "IMPR_RESU(FORMAT='IDEAS', RESU=_F(RESULTAT=OTHER))\n"
        "IMPR_RESU(FORMAT='IDEAS', RESU=_F(RESULTAT=resu))"
    )
    assert status("run", path, "--source", block, "--output-dir", tmp_path) == 1
    assert "line 1: the source has no result OTHER; it has RESU" in capsys.readouterr().err
    assert len(datasets(tmp_path / "fort.30")) == 1 + 9


MESH = zoo_mesh(["SEG2", "QUAD4"])
STEPS = [
    Step(
        k,
        mode=k + 1,
        time=k / 10,
        frequency=2.0 * k,
        case=f"C{k}",
        angle=9.0 * k,
        node_dof=f"N{k}:DX",
    )
    for k in (1, 2, 3)
]
SOURCE = study_of(
    MESH,
    known_field(MESH, "DEPL", "nodes", VECTOR, STEPS, factor=1j),
    known_field(MESH, "SIGM_ELNO", "cell_nodes", TENSOR, STEPS),
)


def some(*items, least=0):
    return st.lists(st.sampled_from(items), min_size=least, unique=True)


def steps_by(by):
    values = some(*(getattr(step, by) for step in STEPS), least=1)
    reals = {
        "precision": st.floats(0, 0.01),
        "criterion": st.sampled_from(["relative", "absolute"]),
    }
    return st.builds(
        Steps, st.just(by), values, **(reals if by in ("time", "frequency", "angle") else {})
    )


kinds = st.sampled_from([kind for kind in MODELLINGS if kind != "skin"])
groups, cells = some("FRONT", "ALL"), some("M100", "M106")
# Code_Aster has no modelling for skins alone.
SOLVER_KINDS = [kind for kind in MODELLINGS if kind != "skin"]
expressible = st.builds(
    Selection,
    mesh=st.just("ZOO"),
    result=st.just("RESU"),
    fields=st.none() | some("DEPL", "SIGM_ELNO", least=1),
    steps=st.none()
    | st.sampled_from(["order", "mode", "time", "frequency", "case", "angle", "node_dof"]).flatmap(
        steps_by
    ),
    region=st.none()
    | st.builds(
        Region,
        nodes=some("N10", "N14", least=1),
        node_groups=some("EVEN"),
        cells=cells,
        cell_groups=groups,
    ),
    restriction=st.none()
    | st.builds(
        Restriction,
        cell_groups=some("FRONT", "ALL", least=1),
        cells=cells,
        keep_node_groups=some("EVEN"),
        keep_all_cell_groups=st.booleans(),
        keep_all_node_groups=st.booleans(),
        renumber=st.just(True),
    ),
    model=st.lists(
        st.builds(ModelPart, kinds, groups) | st.builds(ModelPart, kinds, cells=cells), max_size=3
    ),
    subtitle=st.none() | st.text(),
)
FORMATS = [
    ("ideas", {"ideas_version": "4"}),
    ("castem", {"castem_level": "3"}),
    (
        "resultat",
        {
            "max": True,
            "lower": -1.5,
            "parameter": ("FREQ",),
            "table": "excel",
            "real_format": "E12.4",
        },
    ),
]


def through_the_language(recipe):
    text = as_impr_resu(recipe, SOURCE)
    call = with_source_names(only(text), SOURCE, [])
    (back,) = call.selections
    back = replace(back, skip_unknown=False)
    return text, (call.format, {**call.options, **back.options}), replace(back, options={})


@given(expressible, st.sampled_from(FORMATS))
def test_any_expressible_selection_survives_the_language(selection, format):
    if selection.restriction:
        # The commands of a cut keep the groups that a region or a model names.
        selection = replace(selection, region=None, model=())
    text, *back = through_the_language(
        Recipe(format=format[0], options=format[1], selections=(selection,))
    )
    back[0][1].pop("castem_model_name", None)
    assert back == [format, selection]
    assert "# IMPR_RESU cannot" not in text


def test_components_of_single_fields_become_several_blocks_and_come_back():
    selection = Selection(
        mesh="ZOO", result="RESU", fields=["DEPL", "SIGM_ELNO"], components=["DEPL:DZ", "DEPL:DX"]
    )
    text = as_impr_resu(Recipe(selections=(selection,)), SOURCE)
    blocks = with_source_names(only(text), SOURCE, []).selections
    assert [(block.fields, block.components) for block in blocks] == [
        (("DEPL",), ("DZ", "DX")),
        (("SIGM_ELNO",), ()),
    ]


def test_what_the_language_cannot_express_is_said_and_ranges_are_spelt_out():
    selection = Selection(
        sub_point=2, restriction=Restriction(cells=["@2d"]), steps=Steps("order", ["last"])
    )
    text = as_impr_resu(
        Recipe(options={"ideas_version": "modern"}, selections=(selection,)), SOURCE
    )
    for choice in (
        "--ideas-version modern",
        "the choice of one sub-point",
        "a cut mesh that keeps",
    ):
        assert f"# IMPR_RESU cannot express {choice}" in text
    assert "MAILLE=('M106', 'M109')" in text
    assert "NUME_ORDRE=3" in text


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
