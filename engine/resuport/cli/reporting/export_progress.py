"""Write a plan from the terminal: print its notices, the progress, then what was written."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from resuport.cli.reporting.console import refuse_printing_into, show, show_notices
from resuport.cli.reporting.interrupts import journal, writing_files
from resuport.cli.reporting.terminal import warn
from resuport.errors import OutputError
from resuport.exporting.descriptors import descriptor_of, is_stream, stream_name
from resuport.exporting.failures import IncompleteExportError
from resuport.exporting.running import Report, refuse_losses, source_paths, write_plan
from resuport.exporting.streaming import check_streamable
from resuport.formats.registry import suffix_notices
from resuport.messages import joined, say_count
from resuport.planning.plan import Plan


def write_and_report(
    plan: Plan,
    output: Path,
    *,
    force: bool,
    strict: bool,
    dry_run: bool,
    inputs: Sequence[Path] = (),
    final: bool = False,
) -> tuple[Path, ...]:
    """Write a plan, print its notices and a summary, and return the files written.

    - `inputs` are the files, besides the study's, that must never be replaced.
    - `final` says that the command has nothing more to do, so that a late signal is no failure.
    """
    refuse_printing_into([*source_paths(plan.study), *inputs])
    streams = is_stream(output)
    if streams:
        check_streamable(plan)
    else:
        journal().target = str(output)
    if strict:
        refuse_losses(plan.notices)
    show_notices([*plan.notices, *suffix_notices(output, plan.format)])
    if dry_run:
        from resuport.exporting.dry_run import check_name, estimate_size

        check_name(plan, output.name)
        size = _size(estimate_size(plan))
        show(f"Would write {stream_name(output)}: {_contents(plan)}, about {size}")
        return ()
    if streams:
        # Signals are not held: there is nothing to clean up, and a full pipe may block for ever.
        journal().stream = stream_name(output)
        report = write_plan(plan, output, strict=strict, inputs=inputs)
        show_notices(report.notices[len(plan.notices) :])
        note_written(stream_name(output), final)
        return ()
    with writing_files():
        with _noting_damage(), _progress(plan) as progress:
            report = write_plan(
                plan, output, force=force, strict=strict, progress=progress, inputs=inputs
            )
        note_written(str(report.files[0]), final)
        show_notices(report.notices[len(plan.notices) :])
        show_written(_summary(plan, report))
    return report.files


def note_written(name: str, final: bool) -> None:
    """Record in the journal that a file is complete."""
    journal().written.append(name)
    journal().target = None
    journal().stream = None
    journal().finished = final


def show_written(line: str) -> None:
    """Print a line about a written file. A failure to print does not fail the export."""
    if not journal().exports_on_stdout:
        with suppress(OutputError):
            show(line)
            return
    with suppress(OSError):
        warn(line)


def note_outputs(outputs: Iterable[Path]) -> None:
    """Record whether an output goes to standard output, so that no message is mixed into it."""
    for output in outputs:
        with suppress(OutputError):
            if descriptor_of(output) == 1:
                journal().exports_on_stdout = True


@contextmanager
def _noting_damage() -> Iterator[None]:
    try:
        yield
    except IncompleteExportError as error:
        journal().damage = str(error)
        raise


def _summary(plan: Plan, report: Report) -> str:
    files = str(report.files[0])
    if len(report.files) > 1:
        files = say_count(
            len(report.files) - 1,
            "{path} and {count:,} more file beside it",
            "{path} and {count:,} more files beside it",
            path=files,
        )
    return f"Wrote {files}: {_contents(plan)}, {_size(report.size)} in {report.seconds:.2f} s"


def _contents(plan: Plan) -> str:
    counts = []
    values_alone = plan.fields and plan.format.capabilities(plan.options).values_alone
    if plan.meshes[0].written and not values_alone:
        counts.append(say_count(plan.mesh.node_count, "{count:,} node", "{count:,} nodes"))
        added = sum(notice.count for notice in plan.notices if notice.kind == "point-cells")
        cells = plan.mesh.cell_count + added
        counts.append(say_count(cells, "{count:,} cell", "{count:,} cells"))
    steps = sum(len(block.result.steps) for block in plan.blocks)
    if steps:
        counts.append(say_count(len(plan.fields), "{count:,} field", "{count:,} fields"))
        counts.append(say_count(steps, "{count:,} step", "{count:,} steps"))
    return joined(counts, ", ")


def _size(size: int) -> str:
    if size >= 1e6:
        return f"{size / 1e6:,.1f} MB"
    return f"{size / 1e3:,.1f} kB"


@contextmanager
def _progress(plan: Plan) -> Iterator[Callable[[int], None] | None]:
    """Show a progress bar during the block, if standard error is a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn

    from resuport.exporting.dry_run import estimate_size

    bar = Progress(
        BarColumn(),
        DownloadColumn(),
        TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
    )
    task = bar.add_task("", total=estimate_size(plan))
    bar.start()
    try:
        yield lambda size: bar.update(task, completed=size)
    finally:
        # After SIGHUP the terminal is gone.
        with suppress(OSError):
            bar.stop()
