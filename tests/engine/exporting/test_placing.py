"""Moving files into place: against rival exports, refusals of the disk, and odd file systems."""

import errno
import os
import re
import shutil
import stat
import threading
from pathlib import Path

import pytest

import resuport
from resuport import CancelledError, OutputError, OutputExistsError
from support.running import status

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX links, locks or modes")


@pytest.fixture
def study(block):
    with resuport.open_study(block) as opened:
        yield opened


def plan_of(study, format, field):
    return resuport.make_plan(study, resuport.Selection(fields=[field]), format=format)


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def earlier_set(study, target):
    files = resuport.export(study, target).files
    for path in files:
        path.write_text(f"earlier {path.name}")
    return files


def refusal(number):
    def refuse(*arguments, **settings):
        raise OSError(number, os.strerror(number))

    return refuse


@pytest.fixture(params=["usual", "no links", "no locks"])
def _file_system(request, monkeypatch):
    if request.param == "no links":
        monkeypatch.setattr(os, "link", refusal(errno.EPERM))
    if request.param == "no locks":
        monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refusal(errno.ENOSYS))


@pytest.mark.usefixtures("_file_system")
@pytest.mark.parametrize(("format", "name"), [("ideas", "a.unv"), ("vtk", "a.pvd")])
def test_the_slower_of_two_exports_is_refused(study, tmp_path, monkeypatch, format, name):
    quicker = {}
    fsync = os.fsync

    def overtake(descriptor):
        monkeypatch.setattr(os, "fsync", fsync)
        for path in resuport.write_plan(plan_of(study, format, "DEPL"), tmp_path / name).files:
            quicker[path.name] = path.read_bytes()

    monkeypatch.setattr(os, "fsync", overtake)
    with pytest.raises(OutputExistsError):
        resuport.write_plan(plan_of(study, format, "ENEL_ELEM"), tmp_path / name)
    assert contents(tmp_path) == quicker


@posix_only
@pytest.mark.usefixtures("_file_system")
def test_a_file_that_appears_at_the_last_moment_stays(study, tmp_path, monkeypatch):
    target = tmp_path / "a.pvd"
    link = os.link

    def appear_first(source, destination):
        if destination == target:
            target.write_text("another program's")
        link(source, destination)

    monkeypatch.setattr(os, "link", appear_first)
    with pytest.raises(OutputExistsError):
        resuport.export(study, target)
    assert contents(tmp_path) == {"a.pvd": b"another program's"}


@pytest.mark.usefixtures("_file_system")
def test_two_forced_sets_are_never_mixed(study, tmp_path, monkeypatch):
    target = tmp_path / "a.pvd"
    second_plan = plan_of(study, "vtk", "DEPL")
    resuport.write_plan(second_plan, target)
    expected = contents(tmp_path)
    waits_or_ends = threading.Event()

    def second_export():
        resuport.write_plan(second_plan, target, force=True)
        waits_or_ends.set()

    rival = threading.Thread(target=second_export)
    replace = Path.replace

    def let_the_rival_in(source, destination):
        replace(source, destination)
        if destination.parent == tmp_path and rival.ident is None:
            rival.start()
            assert waits_or_ends.wait(60)

    monkeypatch.setattr(Path, "replace", let_the_rival_in)
    monkeypatch.setattr("time.sleep", lambda _: waits_or_ends.set())
    resuport.write_plan(plan_of(study, "vtk", "ENEL_ELEM"), target, force=True)
    rival.join()
    assert contents(tmp_path) == expected


def test_a_lock_left_by_a_killed_export_stops_nothing(study, tmp_path):
    (tmp_path / ".resuport.lock").touch()
    files = resuport.export(study, tmp_path / "a.pvd").files
    assert set(tmp_path.iterdir()) == set(files)


@posix_only
def test_a_folder_that_stays_held_is_an_error_that_names_the_lock(study, tmp_path, monkeypatch):
    import fcntl

    monkeypatch.setattr("resuport.exporting.locking._MOST_SECONDS", 0.05)
    with (tmp_path / ".resuport.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with pytest.raises(OutputError, match=r"\.resuport\.lock: another export holds"):
            resuport.export(study, tmp_path / "a.pvd")
    assert list(contents(tmp_path)) == [".resuport.lock"]


def test_the_file_that_another_program_holds_is_the_one_named(study, tmp_path, monkeypatch):
    files = earlier_set(study, tmp_path / "a.pvd")
    before = contents(tmp_path)
    held = files[2]

    def as_windows(move):
        def refusing(source, destination):
            if held in (source, destination):
                raise PermissionError(errno.EACCES, "in use")
            return move(source, destination)

        return refusing

    monkeypatch.setattr(Path, "rename", as_windows(Path.rename))
    monkeypatch.setattr(Path, "replace", as_windows(Path.replace))
    with pytest.raises(OutputError, match=re.escape(f"{held}: ") + ".*has the file open"):
        resuport.export(study, files[0], force=True)
    assert contents(tmp_path) == before


def test_a_set_that_cannot_be_put_back_says_where_it_is(study, tmp_path, monkeypatch, capsys):
    files = earlier_set(study, tmp_path / "a.pvd")
    before = contents(tmp_path)

    def disk_fails(source, destination):
        monkeypatch.setattr(Path, "rename", refusal(errno.EIO))
        raise OSError(errno.EIO, "")

    monkeypatch.setattr(Path, "replace", disk_fails)
    assert status("export", study.paths[0], "-o", files[0], "--force") == 1
    printed = capsys.readouterr().err
    assert "untouched" not in printed
    assert contents(Path(printed.partition(" kept in ")[2].strip())) == before


def test_a_cancel_between_two_renames_puts_the_earlier_files_back(study, tmp_path):
    files = earlier_set(study, tmp_path / "a.pvd")
    before = contents(tmp_path)

    def last_is_new():
        return files[-1].exists() and files[-1].read_bytes() != before[files[-1].name]

    with pytest.raises(CancelledError):
        resuport.write_plan(
            plan_of(study, "vtk", "DEPL"), files[0], force=True, cancelled=last_is_new
        )
    assert contents(tmp_path) == before


def test_deleting_the_hidden_folder_under_an_export_loses_nothing(study, tmp_path, monkeypatch):
    files = earlier_set(study, tmp_path / "a.pvd")
    before = contents(tmp_path)
    rename = Path.rename

    def tidy_up_first(source, destination):
        for folder in tmp_path.glob(".resuport-*.part"):
            shutil.rmtree(folder)
        return rename(source, destination)

    monkeypatch.setattr(Path, "rename", tidy_up_first)
    with pytest.raises(OutputError, match="untouched"):
        resuport.export(study, files[0], force=True)
    assert contents(tmp_path) == before


@posix_only
def test_a_linked_file_of_a_set_is_replaced_where_it_lies_with_its_mode(study, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    real = tmp_path / "elsewhere" / "mesh"
    real.write_text("earlier")
    real.chmod(0o640)
    (tmp_path / "a.geo").symlink_to(real)
    resuport.export(study, tmp_path / "a.case", force=True)
    assert (tmp_path / "a.geo").is_symlink()
    assert real.read_bytes().startswith(b"C Binary")
    assert stat.S_IMODE(real.stat().st_mode) == 0o640
    assert list(real.parent.iterdir()) == [real]


@posix_only
@pytest.mark.parametrize(
    ("link", "leads_to", "words"),
    [("a.geo", "a.case", "are one file"), ("a.case", "a.case", "symbolic links")],
)
def test_links_that_cannot_work_are_a_plain_error(study, tmp_path, link, leads_to, words):
    (tmp_path / link).symlink_to(leads_to)
    with pytest.raises(OutputError, match=words):
        resuport.export(study, tmp_path / "a.case", force=True)
    assert list(contents(tmp_path)) == [link]


@pytest.mark.parametrize("number", [errno.EINVAL, errno.ENOTSUP])
def test_a_file_system_with_no_fsync_is_written(study, tmp_path, monkeypatch, number):
    monkeypatch.setattr(os, "fsync", refusal(number))
    files = resuport.export(study, tmp_path / "a.pvd").files
    assert set(tmp_path.iterdir()) == set(files)


def test_a_failed_fsync_writes_nothing(study, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", refusal(errno.EIO))
    with pytest.raises(OutputError, match="Nothing was written"):
        resuport.export(study, tmp_path / "a.unv")
    assert not contents(tmp_path)


def done_but_refused(operation, number):
    """An operation whose reply NFS has lost."""

    def attempt(source, destination):
        operation(source, destination)
        raise OSError(number, os.strerror(number))

    return attempt


@pytest.mark.parametrize("name", ["a.unv", "a.pvd"])
@pytest.mark.parametrize("force", [False, True])
def test_a_rename_that_succeeds_with_an_error_is_a_success(
    study, tmp_path, monkeypatch, name, force
):
    files = resuport.export(study, tmp_path / name).files
    expected = contents(tmp_path)
    for path in files:
        path.write_text("earlier") if force else path.unlink()
    monkeypatch.setattr(Path, "rename", done_but_refused(Path.rename, errno.ENOENT))
    monkeypatch.setattr(Path, "replace", done_but_refused(Path.replace, errno.EIO))
    monkeypatch.setattr(os, "link", done_but_refused(os.link, errno.EEXIST))
    resuport.export(study, tmp_path / name, force=force)
    assert contents(tmp_path) == expected


def test_a_rename_that_cannot_be_checked_promises_nothing(study, tmp_path, monkeypatch):
    target = tmp_path / "a.unv"
    target.write_text("earlier")

    def server_stops(source, destination):
        monkeypatch.setattr(Path, "stat", refusal(errno.EIO))
        raise OSError(errno.EIO, "")

    monkeypatch.setattr(Path, "replace", server_stops)
    with pytest.raises(OutputError) as raised:
        resuport.export(study, target, force=True)
    monkeypatch.undo()
    assert "check whether this file was replaced" in str(raised.value)


@posix_only
@pytest.mark.parametrize("number", [errno.EBADF, errno.ENOLCK])
def test_a_lock_that_cannot_be_tested_is_waited_for(study, tmp_path, monkeypatch, number):
    """NFS gives EBADF for another user's lock file, which can be opened for reading only."""
    lock = tmp_path / ".resuport.lock"
    lock.touch()
    seen = []

    def other_export_ends(_):
        seen.append(sorted(path.name for path in tmp_path.glob("*") if path.is_file()))
        lock.unlink()

    monkeypatch.setattr("fcntl.flock", refusal(number))
    monkeypatch.setattr("time.sleep", other_export_ends)
    files = resuport.export(study, tmp_path / "a.pvd").files
    assert seen == [[lock.name]]
    assert set(tmp_path.iterdir()) == set(files)
