"""Other programs stay free to rewrite an open MED file, and no value of a changed one is used."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from resuport import SourceError, export, open_study
from resuport.formats.med.hdf5 import change_detection
from support.med.files import WHOLE, step_path, write_history
from support.models import known

REWRITE = """
import sys
from support.med.files import write_block
write_block(sys.argv[1], edge=2)
"""
HOLD_STUDY = """
import sys, resuport
study = resuport.open_study(sys.argv[1])
study.meshes[0].mesh
print("open", flush=True)
input()
try:
    resuport.export(study, sys.argv[2])
except resuport.SourceError as error:
    print(error.cause)
"""
HOLD_WRITER = """
import sys, h5py
file = h5py.File(sys.argv[1], "r+")
print("open", flush=True)
input()
file.close()
"""
CHANGED = "the file has changed since it was opened; open it again"

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it rests on what Linux reports")


@pytest.fixture
def source(block, tmp_path):
    return Path(shutil.copy(block, tmp_path / "run.med"))


def started(code, *arguments, locking=None):
    """A second process. `locking` is its value of HDF5_USE_FILE_LOCKING."""
    environment = dict(os.environ, PYTHONPATH=os.pathsep.join(sys.path))
    environment.pop("HDF5_USE_FILE_LOCKING", None)
    if locking:
        environment["HDF5_USE_FILE_LOCKING"] = locking
    command = [sys.executable, "-c", code, *map(str, arguments)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment)


def first_values(study):
    field = study.results[0].fields[0]
    return field.patches(field.steps[0])[0].values()[:, 0, 0]


@pytest.mark.parametrize("locking", [None, "TRUE"])
def test_medcoupling_rewrites_a_file_while_a_study_has_it_open(source, tmp_path, locking):
    with started(HOLD_STUDY, source, tmp_path / "stale.unv", locking=locking) as reader:
        assert reader.stdout.readline() == "open\n"
        with started(REWRITE, source) as writer:
            writer.communicate()
        answer, _ = reader.communicate("\n")
    assert writer.returncode == 0
    with open_study(source) as study:
        assert study.meshes[0].cell_counts == {"HEXA8": 8}
    assert answer.strip() == CHANGED
    assert not (tmp_path / "stale.unv").exists()
    # The study was left open, and the process still ended cleanly.
    assert reader.returncode == 0


@linux_only
def test_a_file_that_another_program_has_open_for_writing_is_refused(source):
    with started(HOLD_WRITER, source) as writer:
        assert writer.stdout.readline() == "open\n"
        with pytest.raises(SourceError, match="another program is still writing"):
            open_study(source)
        writer.communicate("\n")
    open_study(source).close()


def test_a_file_that_its_writer_left_marked_as_open_is_refused(block, tmp_path):
    with h5py.File(block) as old, h5py.File(tmp_path / "new.med", "w", libver="latest") as new:
        for name in old:
            old.copy(name, new)
        new.flush()
        shutil.copy(tmp_path / "new.med", tmp_path / "crashed.med")
    with pytest.raises(SourceError, match="stopped without closing it"):
        open_study(tmp_path / "crashed.med")
    open_study(tmp_path / "new.med").close()


def test_another_reader_of_the_file_is_no_obstacle(source):
    with h5py.File(source), open_study(source) as study, h5py.File(source):
        assert np.array_equal(first_values(study), known(study.meshes[0].mesh.coordinates, 3, 0.1))


def spoil_values(path, order):
    """Change values in place, so that the size stays. The date moves on by a second."""
    before = path.stat()
    with h5py.File(path, "r+") as stored:
        stored[f"{step_path('RESU____DEPL', order)}/NOE/{WHOLE}/CO"][...] = -1
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns + 10**9))
    assert path.stat().st_size == before.st_size


def test_a_patch_in_hand_gives_no_value_once_the_file_has_changed(source):
    with open_study(source) as study:
        field = study.results[0].fields[0]
        (patch,) = field.patches(field.steps[0])
        spoil_values(source, 1)
        with pytest.raises(SourceError, match=CHANGED):
            patch.values()


def test_a_step_is_not_looked_into_once_the_file_has_changed(tmp_path):
    path = write_history(tmp_path / "history.med")
    with open_study(path) as study:
        field = study.results[0].fields[0]
        spoil_values(path, 20)
        with pytest.raises(SourceError, match=CHANGED):
            field.patches(field.steps[19])


def test_a_file_emptied_after_opening_is_reported_as_changed(source, tmp_path):
    with open_study(source) as study:
        first_values(study)
        source.write_bytes(b"")
        with pytest.raises(SourceError, match=CHANGED):
            first_values(study)
        with pytest.raises(SourceError, match=CHANGED):
            export(study, tmp_path / "out.unv")


@pytest.fixture(params=["small", "large", "large, on a network"])
def kind_of_file(request, monkeypatch):
    """A small file is summed, and a large one watched."""
    if request.param != "small":
        monkeypatch.setattr(change_detection, "MOST_SUMMED_BYTES", 0)
    if request.param == "large, on a network":
        monkeypatch.setattr(change_detection, "_LOCAL_FILE_SYSTEMS", {})
    return request.param


def until_the_status_moves(path, act):
    """Do something again until the clock of the file system shows it."""
    before = path.stat().st_ctime_ns
    act(path)
    while path.exists() and path.stat().st_ctime_ns == before:
        act(path)


@linux_only
@pytest.mark.parametrize("mode", [None, 0o600])
def test_a_change_is_seen_although_its_date_was_put_back(source, kind_of_file, mode):
    before = source.stat()
    dates = (before.st_atime_ns, before.st_mtime_ns)
    with open_study(source) as study:
        spoil_values(source, 1)
        until_the_status_moves(source, lambda path: os.utime(path, ns=dates))
        if mode:
            source.chmod(mode)
        for _ in range(2):
            with pytest.raises(SourceError, match=CHANGED):
                first_values(study)


@linux_only
def test_a_universal_file_may_change_its_status_but_not_its_content(block, tmp_path):
    path = tmp_path / "run.unv"
    with open_study(block) as study:
        export(study, path)
    before = path.stat()
    dates = (before.st_atime_ns, before.st_mtime_ns)
    with open_study(path) as study:
        until_the_status_moves(path, lambda path: path.chmod(0o600))
        expected = known(study.meshes[0].mesh.coordinates, 3, 0.1)
        assert np.allclose(first_values(study)[:, :3], expected, rtol=1e-5)
    with open_study(path) as study:
        path.write_bytes(path.read_bytes().replace(b"E+02", b"E+03"))
        until_the_status_moves(path, lambda path: os.utime(path, ns=dates))
        with pytest.raises(SourceError, match=CHANGED):
            first_values(study)


def link_and_unlink(path):
    os.link(path, path.with_name("link.med"))
    path.with_name("link.med").unlink()


def set_attribute(path):
    try:
        os.setxattr(path, "user.checked", os.urandom(4))
    except OSError:
        pytest.skip("this file system has no extended attributes")


@linux_only
@pytest.mark.parametrize("kind_of_file", ["small", "large"], indirect=True)
@pytest.mark.parametrize(
    "act",
    [
        lambda path: path.chmod(path.stat().st_mode),
        lambda path: os.chown(path, os.getuid(), os.getgid()),
        set_attribute,
        link_and_unlink,
    ],
)
def test_a_change_of_status_that_leaves_no_trace_leaves_the_study_readable(
    source, kind_of_file, act
):
    with source.open("rb") as stream:
        if kind_of_file == "large" and not change_detection._is_local(stream.fileno()):
            pytest.skip("writes to this file system cannot all be seen")
    with open_study(source) as study:
        until_the_status_moves(source, act)
        assert np.array_equal(first_values(study), known(study.meshes[0].mesh.coordinates, 3, 0.1))


@pytest.mark.parametrize(
    "act",
    [
        lambda path: path.chmod(0o400),
        lambda path: os.link(path, path.with_name("link.med")),
        lambda path: path.rename(path.with_name("kept.med")),
        lambda path: path.unlink(),
    ],
)
def test_new_rights_or_a_new_name_leave_the_study_readable(source, kind_of_file, act):
    with open_study(source) as study:
        act(source)
        assert np.array_equal(first_values(study), known(study.meshes[0].mesh.coordinates, 3, 0.1))


def test_a_closed_study_says_so(source):
    with open_study(source) as study:
        pass
    with pytest.raises(SourceError, match="the study has been closed"):
        first_values(study)


FORKED_READS = """
import os, sys, numpy, resuport
field = resuport.open_study(sys.argv[1]).results[0].fields[0]
patches = [field.patches(step)[0] for step in field.steps]
expected = [patch.values() for patch in patches]
child = os.fork()
rank = int(child == 0)
right = all(numpy.array_equal(patches[rank].values(), expected[rank]) for _ in range(20000))
if child == 0:
    os._exit(not right)
print(right, os.wait()[1])
"""


@linux_only
def test_a_forked_process_and_its_parent_read_without_disturbing_each_other(source):
    with started(FORKED_READS, source) as process:
        assert process.communicate()[0] == "True 0\n"
