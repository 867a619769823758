import errno
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import resuport
from resuport import CancelledError, OutputError, OutputExistsError
from resuport.exporting.dry_run import excerpt
from resuport.formats.registry import FORMATS
from support.models import zoo_study


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(params=FORMATS)
def earlier(request, tmp_path):
    """A plan, and its target with the files of an earlier export."""
    plan = resuport.make_plan(zoo_study(), format=request.param)
    target = tmp_path / f"out{plan.format.suffixes[0]}"
    for path in resuport.write_plan(plan, target).files:
        path.write_text("earlier")
    return plan, target


def test_nothing_is_replaced_without_force(earlier, tmp_path):
    before = contents(tmp_path)
    with pytest.raises(OutputExistsError):
        resuport.write_plan(*earlier)
    assert contents(tmp_path) == before
    resuport.write_plan(*earlier, force=True)
    assert contents(tmp_path).keys() == before.keys()
    assert b"earlier" not in contents(tmp_path).values()


def test_a_cancel_half_way_leaves_the_earlier_files_and_no_debris(earlier, tmp_path):
    before, sizes = contents(tmp_path), [0]
    with pytest.raises(CancelledError):
        resuport.write_plan(
            *earlier, force=True, progress=sizes.append, cancelled=lambda: sizes[-1] > 10_000
        )
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name != "posix", reason="the size of files is limited through setrlimit")
@pytest.mark.parametrize("name", ["ideas", "med", "vtk"])
def test_a_disk_that_refuses_more_bytes_gives_a_plain_error_and_changes_nothing(
    name, sample, tmp_path
):
    (target := tmp_path / f"out{FORMATS[name].suffixes[0]}").write_text("earlier")
    limit = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)); "
        "import resuport.__main__"
    )
    run = subprocess.run(
        [sys.executable, "-c", limit, "export", sample, "-o", target, "--force"],
        capture_output=True,
        text=True,
    )
    assert (run.returncode, "Traceback" in run.stderr) == (1, False)
    assert f"{target}: file too large. Nothing was written" in run.stderr
    assert contents(tmp_path) == {target.name: b"earlier"}


def test_a_failure_while_moving_files_puts_the_earlier_ones_back(tmp_path, monkeypatch):
    target, move = tmp_path / "out.pvd", Path.replace
    for path in resuport.export(zoo_study(), target).files:
        path.write_text("earlier")
    before = contents(tmp_path)

    def failing(source, destination):
        if destination == target:
            raise OSError(errno.ENOSPC, "")
        return move(source, destination)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(OutputError, match="the disk is full"):
        resuport.export(zoo_study(), target, force=True)
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name != "posix", reason="a symbolic link needs a privilege on Windows")
def test_the_source_is_never_the_output_even_through_a_link(block, tmp_path):
    (link := tmp_path / "link.med").symlink_to(block)
    with resuport.open_study(block) as study:
        for target in (block, link):
            with pytest.raises(OutputError, match="is the source"):
                resuport.export(study, target, force=True)


@pytest.mark.parametrize(
    ("name", "message"), [("missing/out.unv", "does not exist"), (".", "is a folder")]
)
def test_an_impossible_target_is_named(tmp_path, name, message):
    with pytest.raises(OutputError, match=message):
        resuport.export(zoo_study(), tmp_path / name, format="ideas")


@pytest.mark.parametrize("name", FORMATS)
def test_the_estimate_is_within_a_tenth_and_the_excerpt_is_the_files_start(name, sample, tmp_path):
    with resuport.open_study(sample) as study:
        plan = resuport.make_plan(study, format=name)
        report = resuport.write_plan(plan, tmp_path / f"out{plan.format.suffixes[0]}")
        assert resuport.estimate_size(plan) == pytest.approx(report.size, rel=0.1)
        start = excerpt(plan, f"out{plan.format.suffixes[0]}").encode()
    assert report.files[0].read_bytes().startswith(start)
    assert bool(start) == (name != "med")


def watched(study, change):
    """The study with each patch passed through `change(step, patch)`."""

    def watched_field(field):
        return replace(
            field, patches=lambda step: tuple(change(step, patch) for patch in field.patches(step))
        )

    results = [
        replace(result, fields=tuple(map(watched_field, result.fields))) for result in study.results
    ]
    return replace(study, results=tuple(results))


@pytest.mark.parametrize("envelope", [None, "absmax"])
# A CalculiX deck takes no computed field.
@pytest.mark.parametrize("name", [name for name in FORMATS if name != "calculix"])
def test_the_estimate_of_computed_fields_reads_no_value(name, envelope, sample, tmp_path):
    reads = []

    def counting(step, patch):
        return replace(patch, read=lambda rows: reads.append(step) or patch.read(rows))

    selection = resuport.Selection(
        result="BENDING", compute=["SIEQ_NOEU", "DEPL_NORM"], envelope=envelope
    )
    with resuport.open_study(sample) as study:
        plan = resuport.make_plan(watched(study, counting), selection, format=name)
        reads.clear()
        estimate = resuport.estimate_size(plan)
        assert reads == []
        report = resuport.write_plan(plan, tmp_path / f"out{plan.format.suffixes[0]}")
    assert estimate == pytest.approx(report.size, rel=0.15)


def test_a_table_of_parameters_without_fields_has_an_estimate(sample, tmp_path):
    selection = resuport.Selection(result="MODES", fields=[], write_mesh=False)
    with resuport.open_study(sample) as study:
        plan = resuport.make_plan(study, selection, format="resultat", options={"parameter": ["*"]})
        size = resuport.write_plan(plan, tmp_path / "out.resu").size
        assert resuport.estimate_size(plan) == size > 0


def test_a_long_history_is_estimated_from_a_few_steps(block, tmp_path):
    seen = set()
    steps = tuple(resuport.Step(order, time=order / 8) for order in range(1, 301))
    with resuport.open_study(block) as study:
        stored = study.results[0].fields[0]
        patches = stored.patches(stored.steps[0])
        field = replace(
            stored, steps=steps, patches=lambda step: seen.add(step) or patches, same_layout=None
        )
        history = replace(study.results[0], steps=steps, fields=(field,))
        plan = resuport.make_plan(replace(study, results=(history,)))
        seen.clear()
        estimate = resuport.estimate_size(plan)
        assert len(seen) <= 25
        size = resuport.write_plan(plan, tmp_path / "out.unv").size
    assert estimate == pytest.approx(size, rel=0.01)
