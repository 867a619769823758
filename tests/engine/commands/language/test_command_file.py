"""The calls of a command file are found, checked and replayed."""

import json

import pytest

from resuport import (
    SourceError,
)
from resuport.commands.language.command_file import parse_commands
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
