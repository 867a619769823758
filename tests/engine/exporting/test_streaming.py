"""Standard output as a destination, and inputs that must never become one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import resuport
from resuport import OutputError
from support.running import status

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs /dev and symbolic links")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc and /dev/full")


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def source(block):
    return Path(shutil.copy(block, "source.rmed"))


def command(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    words = [sys.executable, "-m", "resuport", *map(str, arguments)]
    return subprocess.run(words, stdout=stdout, stderr=stderr, text=True)


@pytest.mark.parametrize("name", ["ideas", "resultat", "aster", "castem", "gmsh", "csv"])
def test_a_dash_streams_the_bytes_of_the_file_and_nothing_else(block, capsysbinary, name):
    choice = ["--format", name, "--field", "DEPL"]
    assert status("export", block, "-o", "-", *choice) == 0
    streamed = capsysbinary.readouterr().out
    assert list(Path().iterdir()) == []
    assert status("export", block, "-o", "file", *choice) == 0
    assert streamed == Path("file").read_bytes()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--format", "med"], "binary format"),
        (["--format", "vtk", "--order", "1"], "several files"),
        (["--format", "ensight"], "several files"),
        (["--format", "csv"], "several files"),
        ([], "give --format"),
    ],
)
def test_what_is_not_one_text_file_is_refused_before_any_byte(block, capsys, options, words):
    assert status("export", block, "-o", "-", *options) == 2
    printed = capsys.readouterr()
    assert (printed.out, list(Path().iterdir())) == ("", [])
    assert words in printed.err


def test_a_strict_stream_sends_nothing_if_the_values_reveal_a_loss(sample, capsys):
    narrow = ["--format", "resultat", "--real-format", "F6.2", "--field", "SIGM_NOEU", "--no-mesh"]
    assert status("export", sample, "-o", "-", *narrow, "--order", "last", "--strict") == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "a strict export refuses" in printed.err


def test_a_file_can_still_be_named_with_a_dash(block):
    assert status("export", block, "-o", "./-", "--format", "aster") == 0
    assert "COOR_3D" in Path("-").read_text()


@posix_only
def test_standard_output_sent_to_a_log_is_added_to_it(block):
    log = Path("job.log")
    log.write_text("the solver's log\n")
    with log.open("a") as stream:
        options = ["--format", "aster", "--force"]
        run = command("export", block, "-o", "/dev/stdout", *options, stdout=stream)
    assert run.returncode == 0
    assert log.read_text().startswith("the solver's log\n")
    assert log.read_text().split()[-1] == "FIN"


@linux_only
@pytest.mark.parametrize(
    "spelling",
    ["/dev/fd/{}", "/proc/self/fd/{}", "/proc/thread-self/fd/{}", "/dev/../dev/fd/{}", "link"],
)
def test_an_open_file_is_added_to_under_any_of_its_names(block, spelling):
    log = Path("job.log")
    log.write_text("earlier\n")
    with log.open("a") as stream, resuport.open_study(block) as study:
        Path("link").symlink_to(f"/dev/fd/{stream.fileno()}")
        report = resuport.export(study, spelling.format(stream.fileno()), format="gmsh", force=True)
    assert log.read_text().startswith("earlier\n$MeshFormat")
    assert log.stat().st_size == len("earlier\n") + report.size


@linux_only
def test_a_file_that_another_program_has_open_is_not_replaced_through_proc(block):
    log = Path("job.log")
    log.write_text("earlier")
    with log.open("a") as stream:
        target = f"/proc/{os.getpid()}/fd/{stream.fileno()}"
        run = command("export", block, "-o", target, "--format", "aster", "--force")
    assert (run.returncode, log.read_text()) == (1, "earlier")
    assert "another program has open" in run.stderr


@posix_only
def test_a_file_that_is_open_for_reading_is_not_written(block):
    Path("notes").write_text("earlier")
    with (
        Path("notes").open() as stream,
        resuport.open_study(block) as study,
        pytest.raises(OutputError, match="not open for writing"),
    ):
        resuport.export(study, f"/dev/fd/{stream.fileno()}", format="aster", force=True)
    assert Path("notes").read_text() == "earlier"


def test_the_log_of_the_command_is_not_replaced_by_name(block):
    log = Path("job.txt")
    log.write_text("earlier")
    with log.open("a") as stream:
        run = command("export", block, "-o", log, "--force", stdout=stream)
    assert (run.returncode, log.read_text()) == (1, "earlier")
    assert "where this program's messages go" in run.stderr


@pytest.mark.parametrize(
    ("stream_name", "arguments"),
    [
        ("stdout", ["info"]),
        ("stdout", ["export", "-o", "-", "--format", "aster"]),
        ("stderr", ["export", "-o", "out.unv"]),
    ],
)
def test_nothing_is_printed_into_the_source(source, stream_name, arguments):
    before = source.read_bytes()
    with source.open("ab") as stream:
        run = command(*arguments, source, **{stream_name: stream})
    assert (run.returncode, source.read_bytes()) == (1, before)


@posix_only
def test_the_source_is_not_streamed_to(source):
    before = source.read_bytes()
    with (
        source.open("ab") as stream,
        resuport.open_study(source) as study,
        pytest.raises(OutputError, match="is the source"),
    ):
        resuport.export(study, f"/dev/fd/{stream.fileno()}", format="aster")
    assert source.read_bytes() == before


@posix_only
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_no_file_of_a_set_replaces_an_input_through_a_link(block, link):
    notes = Path("study.comm")
    notes.write_text("FIN()")
    link(Path("out.geo"), notes)
    with resuport.open_study(block) as study, pytest.raises(OutputError, match="is an input"):
        resuport.export(study, "out.case", force=True, inputs=[notes])
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "study.comm": "FIN()",
        "out.geo": "FIN()",
    }


@posix_only
def test_a_recipe_saved_to_an_open_log_is_added_to_it():
    log = Path("job.log")
    log.write_text("earlier\n")
    with log.open("a") as stream:
        resuport.save_recipe(resuport.Recipe(), f"/dev/fd/{stream.fileno()}", force=True)
    assert log.read_text().startswith("earlier\nresuport_recipe")


def test_the_source_is_known_after_the_script_changes_folder(source, tmp_path, monkeypatch):
    with resuport.open_study(source) as study:
        monkeypatch.chdir(tmp_path.parent)
        with pytest.raises(OutputError, match="is the source"):
            resuport.export(study, tmp_path / source, force=True)


def test_a_recipe_is_not_replaced_by_its_own_export(block, capsys):
    assert status("export", block, "-o", "a.unv", "--save-recipe", "a.unv", "--force") == 2
    assert list(Path().iterdir()) == []
    assert status("export", block, "-o", "a.case", "--save-recipe", "a.geo", "--force") == 1
    assert Path("a.geo").read_text().startswith("resuport_recipe")


@linux_only
@pytest.mark.parametrize("arguments", [["info"], ["info", "--json"], ["info", "--help"]])
def test_printing_on_a_full_disk_is_a_plain_error(block, arguments):
    with Path("/dev/full").open("w") as stream:
        run = command(*arguments, block, stdout=stream)
    assert run.returncode == 1
    assert len(run.stderr.splitlines()) == 1
    assert "the disk is full" in run.stderr


@linux_only
def test_an_export_is_done_even_if_that_cannot_be_printed(block):
    with Path("/dev/full").open("w") as stream:
        run = command("export", block, "-o", "a.msh", stdout=stream)
    assert run.returncode == 0
    assert "Wrote a.msh" in run.stderr


@posix_only
@pytest.mark.parametrize("arguments", [["info"], ["export", "-o", "-", "--format", "gmsh"]])
def test_a_closed_pipe_ends_the_command_quietly(block, arguments):
    reading, writing = os.pipe()
    os.close(reading)
    run = command(*arguments, block, stdout=writing)
    os.close(writing)
    assert run.returncode == 1
    assert [line for line in run.stderr.splitlines() if not line.startswith("notice")] == []


@linux_only
@pytest.mark.parametrize("suffix", [".unv", ".med", ".pvd", ".case", ".csv"])
def test_a_name_that_is_not_utf8_gives_a_file_or_a_plain_error(block, capsys, suffix):
    name = os.fsdecode(b"r\xe9sultat") + suffix
    code = status("export", block, "-o", name)
    printed = capsys.readouterr()
    assert (code, bool(list(Path().iterdir()))) in [(0, True), (1, False)]
    assert "r\\xe9sultat" in printed.out + printed.err
