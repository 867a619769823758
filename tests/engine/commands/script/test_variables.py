"""A command file's variables have the value that Python would give them, or none at all."""

import json

import pytest

from resuport.commands.language.command_file import parse_commands, read_command_file
from support.running import status

CALL = "IMPR_RESU(FORMAT='RESULTAT', RESU=_F(RESULTAT=BENDING, NOM_CHAM='DEPL', INST=t))\n"


def last_call(setup):
    return parse_commands(f"{setup}\n{CALL}")[-1]


@pytest.mark.parametrize(
    "setup",
    [
        "p = {'t': 0.4, 'T': 1.0}\nt = p['t']",
        "p = dict(t=0.4, T=1.0)\nt = p['t']",
        "p = {1: 0.4, '1': 1.0}\nt = p[1]",
        "p = {**{'t': 1.0}, 't': 0.4}\nt = p['t']",
        "t = 1.0\nt: float = 0.4",
        "t = [*[0.4], 2.0][0]",
        "t = 2 / 5",
        "from __future__ import division\nprint 'old'\nt = 2 / 5",
        "print 'old'\nt = 2 / 5 + 0.4",
        "t = 0.4\nfrom math import *\nfrom code_aster.Commands import *\nimport os, numpy as np",
        "from params import *\nfrom math import sqrt, pi\nt = 0.4 * sqrt(pi / pi)",
        "t = 0.4\ntext = '%(t)s' % locals()\ntext = '{t}'.format(**vars())",
        "L = [0.4]\nprint(L, len(L), L.index(0.4))\nfor x in L:\n    print(x)\nt = L[0]",
        "L = [0.4]\nfor i in range(1):\n    M = []\n    M.append(L[i])\nt = L[0]",
        "t = 0.4\ndef never_called():\n    exec('t = 1')",
        "t = 0.4\ndef f():\n    t = 1\nf()",
        "INCLUDE(UNITE=11)\nt = 0.4",
        "t = [0.4]\nload = _F(INST=t, FX=f())\ntest.assertEqual(t, np.__version__)",
        "exec(compile(open('a').read(), 'a', 'exec'), globals())\nt = 0.4\nos.system('ls')",
        "t = [0.4]\nfor i in range(2):\n    F = DEFI_FONCTION(VALE=t, A=_F(B=t))",
        "print 'old'\nif x:\n    raise Error, 'why'\nt = 0.4",
        "t = [0.4]\nu = t[:]\nu.append(1)\nv = sorted(t)\nv.reverse()\nw = copy.deepcopy(t)",
        "t = [0.4]\nf(t[0], *t)\nfor x in t:\n    f(x)\nplt.plot(t, np.array(t))",
        "p = {'t': 0.4}\nf(p['t'], **p)\nt = p['t']",
        "t = 0.4\nprint(locals(), vars(x), 'a' in globals())",
        "t = 0.4\nF = FORMULE(VALE='t * X', **locals())\nfrom os.path import *",
    ],
)
def test_a_variable_has_the_value_that_python_gives_it(setup):
    assert last_call(setup).selections[0].steps.values == (0.4,)


@pytest.mark.parametrize(
    "change",
    [
        "from params import t",
        "from params import u as t",
        "import t",
        "from params import *",
        "exec('t = 0.8')",
        "exec 't = 0.8'",
        "exec(open('more.py').read())",
        "execfile('more.py')",
        "eval('(t := 0.8)')",
        "INCLUDE(UNITE=11)",
        "if x:\n    INCLUDE(UNITE=11)",
        "globals()['t'] = 0.8",
        "globals().update(t=0.8)",
        "vars()['t'] = 0.8",
        "load(globals())",
        "g = globals()\nt = 0.4\ng['t'] = 0.8",
        "import __main__ as m\nt = 0.4\nm.t = 0.8",
        "setattr(sys.modules[__name__], 't', 0.8)",
        "def f():\n    globals()['t'] = 0.8\ndef g():\n    f()\nt = 0.4\ng()",
        "def f():\n    exec('t = 0.8', globals())\nh = [f]\nt = 0.4\nh[0]()",
        "class t:\n    pass",
        "del t",
        "with open('a') as t:\n    pass",
        "try:\n    pass\nexcept E as t:\n    pass",
        "print(t := 0.8)",
        "a, t = f()",
        "t = [0.4]\nrandom.shuffle(t)",
        "t = [0.4]\nchange(values=t)",
        "t = [0.4]\nd = {'t': t}\nd['t'].append(0.8)",
        "a = [0.4]\nd = {'t': a}\na[0] = 0.8\nt = d['t']",
        "t = [0.4]\nu = t\nu += [0.8]",
        "t = [0.4]\nu = t if x else []\nu.append(0.8)",
        "t = [0.4]\nfor each in (t,):\n    each.append(0.8)",
        "def f():\n    t.append(0.8)\nt = [0.4]\nf()",
        "f = lambda: t.pop()\nt = [0.4, 0.8]\nf()",
        "def SET(a):\n    a[0] = 0.8\nt = [0.4]\nSET(t)",
        "t = [0.4]\nadd = t.append\nadd(0.8)",
        "t = [0.4]\ndef f():\n    return t\nf().append(0.8)",
        "t = [0.4]\ndef f(a=t):\n    a.append(0.8)\nf()",
        "t = [0.4]\nd = {}\nd.update(a=t)\nd['a'].append(0.8)",
        "t = [0.4]\nL = [t]\nf(L[0])",
        "eval(text)",
        "a = [0.4]\nt, u = a, (a if x else [])\nu.append(0.8)",
        "x = eval('RES%d' % i)",
        "t = [0.4]\nclass Cfg:\n    times = t\nCfg.times.append(0.8)",
        "t = [0.4]\nbox.times = t\nbox.times.append(0.8)",
        "t = [0.4]\nu = d.get('t', t)\nu.append(0.8)",
        "t = [0.4]\nL = [t]\nu = L[i]\nu.append(0.8)",
        "t = [0.4]\na, *b = [1, t]\nb[0].append(0.8)",
        "t = [0.4]\nmatch t:\n    case u:\n        u.append(0.8)",
        "t = [0.4]\nwith hold(t) as u:\n    u.append(0.8)",
        "class C:\n    def add(self):\n        t.append(0.8)\nc = C()\nt = [0.4]\nc.add()",
        "def g():\n    yield t\nt = [0.4]\nnext(g()).append(0.8)",
        "sys._getframe().f_globals['t'] = 0.8",
        "def range(n):\n    return [0.8]\nt = range(1)",
        "e = 0.4\nfrom math import *\nt = e",
    ],
)
def test_a_variable_that_something_unseen_may_have_changed_is_unknown(change):
    error = last_call(f"t = 0.4\n{change}").error
    assert error.startswith("INST: ")
    assert "known only by running the study" in error


@pytest.mark.parametrize("notes", ["some notes here, not python", "à faire : l'essai (2", "  x"])
@pytest.mark.parametrize(
    "end", ["FIN()", "x = 1; FIN(A=str(f(1)))", "FIN(FORMAT_HDF='NON',\n    INFO_RESU=('NON'));"]
)
def test_notes_after_the_end_do_not_stop_the_file(end, notes):
    (call,) = parse_commands(f"t = 0.4\n{CALL}{end}\n{notes}\n")
    assert call.selections[0].steps.values == (0.4,)


@pytest.mark.parametrize(
    "end",
    ["FIN()", "sys.exit()", "exit(0)", "os._exit(1)", "raise SystemExit", "assert False, 'stop'"],
)
def test_a_call_after_the_end_of_the_study_is_not_replayed(end):
    before, after = parse_commands(f"t = 0.4\n{CALL}{end}\n{CALL}")
    assert before.error is None
    assert after.error == "the study ends on line 3, before this call"


@pytest.mark.parametrize(
    "end",
    [
        "if x:\n    sys.exit()",
        "def stop(): FIN()\nstop()",
        "def stop(): raise SystemExit\nstop()",
        "from sys import exit as bye\nbye()",
        "bye = sys.exit\nbye()",
    ],
)
def test_a_call_after_a_possible_end_is_replayed_with_a_notice(end):
    call = last_call(f"t = 0.4\n{end}")
    assert (call.error, [notice.kind for notice in call.notices]) == (None, ["possible-end"])


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ("DEBUT=0.2, INTERVALE=_F(JUSQU_A=1.0, NOMBRE=2)", "no keyword 'INTERVALE'"),
        ("DEBUT=0.2, INTERVALLE=_F(JUSQU_A=1.0, NOMBRE=2, PA=0.1)", "no keyword 'PA'"),
        ("DEBUT=0.2, INTERVALLE=_F(JUSQU_A=1.0, NOMBRE=2, PAS=0.1)", "exclude each other"),
        ("DEBUT=0.2, INTERVALLE=_F(NOMBRE=2)", "JUSQU_A is missing"),
        ("DEBUT=0.2, INTERVALLE=_F(JUSQU_A=1.0, NOMBRE=2.5)", "whole numbers"),
        ("DEBUT=0.2, INTERVALLE=_F(JUSQU_A=1.0, PAS=-0.2)", "line 1 cannot be evaluated"),
        ("VALE=0.2, INTERVALLE=_F(JUSQU_A=1.0, NOMBRE=2)", "exclude each other"),
        ("VALE=0.2, DEBUT=0.4", "exclude each other"),
    ],
)
def test_no_keyword_of_a_list_is_ignored(keywords, cause):
    assert cause in last_call(f"t = DEFI_LIST_REEL({keywords})").error


def write(folder, **texts):
    for name, text in texts.items():
        (folder / name.replace("_", ".")).write_text(text)
    return folder / "study.comm"


@pytest.mark.parametrize("include", ["DONNEE='post.inc'", "UNITE=11"])
def test_an_included_file_sets_variables_and_adds_its_calls(tmp_path, include):
    path = write(
        tmp_path, study_comm=f"t = 0.4\nINCLUDE({include})\n{CALL}", post_inc=f"{CALL}t = 0.8"
    )
    file = read_command_file(path, {11: tmp_path / "post.inc"})
    found = [(call.file, call.line, call.selections[0].steps.values) for call in file.calls]
    assert found == [(tmp_path / "post.inc", 1, (0.4,)), (None, 3, (0.8,))]
    assert file.notices == ()


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("INCLUDE(UNITE=11)", "--unit 11=FILE"),
        ("INCLUDE(DONNEE='gone.inc')", "cannot be read"),
        ("INCLUDE(DONNEE='../outside.inc')", "outside the command file's folder"),
        ("INCLUDE(DONNEE='loop.inc')", "include each other"),
        ("for i in (1, 2):\n    INCLUDE(DONNEE='loop.inc')", "inside a loop"),
        ("exec(open('loop.inc').read())", "never runs Python code"),
    ],
)
def test_commands_that_are_not_followed_are_a_loss(tmp_path, sample, capsys, statement, cause):
    (tmp_path / "outside.inc").write_text("u = 1")
    (tmp_path / "study").mkdir()
    path = write(
        tmp_path / "study",
        study_comm=f"{statement}\nt = 0.4\n{CALL}",
        loop_inc="INCLUDE(DONNEE='loop.inc')",
    )
    arguments = ["run", path, "--source", sample, "--output-dir", tmp_path]
    assert status(*arguments, "--strict") == 1
    assert not (tmp_path / "fort.8").exists()
    capsys.readouterr()
    assert status(*arguments) == 0
    (notice,) = [line for line in capsys.readouterr().err.split("\n") if "is skipped" in line]
    assert notice.startswith("notice (loss): ")
    assert cause in notice


def test_the_list_of_calls_names_the_included_file(tmp_path, capsys):
    path = write(tmp_path, study_comm=f"t = 1\nINCLUDE(DONNEE='a.inc')\n{CALL}", a_inc=CALL)
    assert status("run", path, "--dry-run", "--json") == 0
    calls = json.loads(capsys.readouterr().out)
    assert [call.get("file") for call in calls] == [str(tmp_path / "a.inc"), None]


@pytest.mark.parametrize("name", ["study.comm", "post.inc", "unread.inc", "params.py", "link"])
def test_no_part_of_the_study_is_replaced_by_an_output(tmp_path, sample, name):
    start = "import params\nif x:\n    INCLUDE(DONNEE='unread.inc')\nINCLUDE(DONNEE='post.inc')\n"
    path = write(
        tmp_path, study_comm=start + CALL, post_inc="t = 0.4", unread_inc="a", params_py="b"
    )
    (tmp_path / "link").hardlink_to(path)
    before = (tmp_path / name).read_bytes()
    arguments = ["run", path, "--source", sample, "--output-dir", tmp_path, "--force"]
    assert status(*arguments, "--unit", f"8={name}") == 1
    assert (tmp_path / name).read_bytes() == before
    assert status(*arguments, "--unit", "8=other.txt") == 0


def test_one_unit_does_not_replace_the_file_of_another(tmp_path, sample):
    second = CALL.replace("RESU=_F", "UNITE=9, RESU=_F")
    path = write(tmp_path, study_comm=f"t = 0.4\n{CALL}t = 0.8\n{second}")
    arguments = ["--source", sample, "--output-dir", tmp_path, "--force", "--unit", "9=fort.8"]
    assert status("run", path, *arguments) == 1
    assert "4.00000000000000E-01" in (tmp_path / "fort.8").read_text()


def test_news_of_other_units_stays_out_of_a_streamed_one(tmp_path, sample, capfd):
    second = CALL.replace("RESU=_F", "UNITE=9, RESU=_F")
    path = write(tmp_path, study_comm=f"t = 0.4\n{second}{CALL}")
    assert status("run", path, "--source", sample, "--output-dir", tmp_path, "--unit", "8=-") == 0
    printed = capfd.readouterr()
    assert printed.out == (tmp_path / "fort.9").read_text()
    assert "Wrote" in printed.err
