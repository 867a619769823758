"""After a signal at any moment, the files are wholly old or wholly new, and the message is true."""

import os
import signal
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path

import pytest

import resuport
from support.interrupting import Trial, interrupter
from support.running import status

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the signals are those of POSIX")


@pytest.fixture(scope="module")
def outcomes():
    with interrupter() as function:
        yield function


@pytest.fixture(scope="module")
def source(block, tmp_path_factory):
    """One field at two steps: the smallest set that has a first, a middle and a last file."""
    selection = resuport.Selection(
        fields=["DEPL"], steps=resuport.Steps("order", ["first", "last"])
    )
    with resuport.open_study(block) as study:
        return resuport.export(study, tmp_path_factory.mktemp("two") / "a.rmed", selection).files[0]


def trial(source, tmp_path, name, signal_name, **settings):
    return Trial(str(source), str(tmp_path), name, getattr(signal, signal_name), **settings)


def check_message_and_files(names, found, before):
    for outcome in found:
        assert "Traceback" not in outcome.printed
        assert "Exception ignored" not in outcome.printed
        if outcome.status == 0:
            assert outcome.files == dict.fromkeys(names, "new")
            assert "Wrote" in outcome.printed
            assert "untouched" not in outcome.printed
        else:
            assert (outcome.status, outcome.files) == (1, before)
            assert "Stopped. Nothing was written" in outcome.printed


@pytest.mark.parametrize("signal_name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1"])
def test_a_command_stopped_at_any_rename_leaves_one_whole_set(
    outcomes, source, tmp_path, signal_name
):
    names, found = outcomes(trial(source, tmp_path, "a.pvd", signal_name))
    assert len(found) > 2 * len(names) > 2
    check_message_and_files(names, found, dict.fromkeys(names, "old"))
    assert {outcome.status for outcome in found} == {0, 1}


@pytest.mark.parametrize("name", ["a.pvd", "a.unv"])
def test_a_first_export_that_is_stopped_leaves_all_or_nothing(outcomes, source, tmp_path, name):
    names, found = outcomes(trial(source, tmp_path, name, "SIGTERM", force=False))
    check_message_and_files(names, found, {})
    assert {outcome.status for outcome in found} == {0, 1}


@pytest.mark.parametrize("moments", ["disk", "calls", "callbacks"])
def test_a_med_export_never_swallows_a_signal(outcomes, source, tmp_path, moments):
    names, found = outcomes(trial(source, tmp_path, "a.med", "SIGTERM", moments=moments))
    check_message_and_files(names, found, {"a.med": "old"})
    first_half = found[: len(found) // 2]
    assert {outcome.status for outcome in first_half} == {1}


@pytest.mark.parametrize(
    ("name", "moments", "signal_name"),
    [
        ("a.pvd", "disk", "SIGINT"),
        ("a.pvd", "disk", "SIGHUP"),
        ("a.med", "callbacks", "SIGINT"),
        ("a.med", "callbacks", "SIGTERM"),
    ],
)
def test_a_script_gets_its_signal_once_the_files_are_in_order(
    outcomes, source, tmp_path, name, moments, signal_name
):
    chosen = trial(source, tmp_path, name, signal_name, door="python", moments=moments)
    names, found = outcomes(chosen)
    expected = {"SIGINT": 130}.get(signal_name, -chosen.signal)
    assert {(outcome.status, outcome.printed) for outcome in found} == {(expected, "")}
    for outcome in found:
        assert outcome.files in (dict.fromkeys(names, "old"), dict.fromkeys(names, "new"))


def test_a_killed_export_keeps_the_earlier_files_in_sight_and_mixes_none(
    outcomes, source, tmp_path
):
    names, found = outcomes(trial(source, tmp_path, "a.pvd", "SIGKILL"))
    assert {outcome.status for outcome in found} == {-signal.SIGKILL}
    for outcome in found:
        in_place = [outcome.files[name] for name in names if name in outcome.files]
        assert len(set(in_place)) <= 1
        assert ("a.pvd" in outcome.files) == (len(in_place) == len(names))
        old = [path for path, age in outcome.files.items() if age == "old"]
        assert not any(fnmatch(path, ".resuport*") for path in old)
        if outcome.files.get("a.pvd") != "new":
            assert sorted(Path(path).name for path in old) == sorted(names)


@pytest.fixture
def handler_of_sighup():
    before = signal.getsignal(signal.SIGHUP)
    yield lambda handler: signal.signal(signal.SIGHUP, handler)
    signal.signal(signal.SIGHUP, before)


def export_with_sighup(block, target):
    with resuport.open_study(block) as study:
        resuport.write_plan(
            resuport.make_plan(study), target, progress=lambda _: signal.raise_signal(signal.SIGHUP)
        )


def test_an_export_under_nohup_goes_on(block, tmp_path, handler_of_sighup):
    handler_of_sighup(signal.SIG_IGN)
    export_with_sighup(block, tmp_path / "a.unv")
    assert (tmp_path / "a.unv").exists()
    assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN


def test_a_programs_own_handler_is_called_and_put_back(block, tmp_path, handler_of_sighup):
    calls = []

    def handler(number, frame):
        calls.append(number)

    handler_of_sighup(handler)
    export_with_sighup(block, tmp_path / "a.unv")
    assert set(calls) == {signal.SIGHUP}
    assert (tmp_path / "a.unv").exists()
    assert signal.getsignal(signal.SIGHUP) is handler


def test_a_repeated_signal_breaks_into_long_work(block, tmp_path, monkeypatch):
    monkeypatch.setattr("resuport.exporting.signals._MOST_DELAY_SECONDS", 0)
    reached = []

    def long_work(size):
        signal.raise_signal(signal.SIGINT)
        reached.append("first")
        signal.raise_signal(signal.SIGINT)
        reached.append("second")

    with resuport.open_study(block) as study, pytest.raises(KeyboardInterrupt):
        resuport.write_plan(resuport.make_plan(study), tmp_path / "a.unv", progress=long_work)
    assert reached == ["first"]
    assert list(tmp_path.iterdir()) == []


def test_an_interruption_just_after_the_only_rename_is_not_called_untouched(
    block, tmp_path, monkeypatch, capsys
):
    target = tmp_path / "a.unv"
    target.write_text("earlier")
    replace = Path.replace

    def interrupted(source, destination):
        replace(source, destination)
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    assert status("export", block, "-o", target, "--force") == 0
    assert target.read_text() != "earlier"
    assert "untouched" not in capsys.readouterr().err


def test_nothing_slow_is_loaded_before_ctrl_c_is_in_hand():
    script = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(event, arguments):
    if event == "import" and arguments[0] == "click":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
from resuport.cli import main
main()
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (ended.returncode, ended.stderr) == (-signal.SIGINT, b"")


def test_a_stream_that_nobody_reads_can_be_stopped(sample, tmp_path):
    command = [sys.executable, "-m", "resuport", "export", sample, "-o", "-", "--format", "gmsh"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, cwd=tmp_path) as process:
        assert process.stdout.read(11) == b"$MeshFormat"
        process.terminate()
        assert process.wait(60) == 1
        assert b"What went to standard output is incomplete" in process.stderr.read()
