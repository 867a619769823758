"""Carry out a plan from the terminal: notices first, then progress, then what was written."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from resuport.cli.console import say, show_notices, warn
from resuport.exporting.rehearsal import estimate_size
from resuport.exporting.running import refuse_losses, write_plan
from resuport.formats.registry import suffix_notices
from resuport.model.notice import counted
from resuport.planning.plan import Plan


def carry_out(plan: Plan, output: Path, *, force: bool, strict: bool, dry_run: bool) -> None:
    if strict:
        refuse_losses(plan.notices)
    show_notices([*plan.notices, *suffix_notices(output, plan.format)])
    if dry_run:
        say(f"Would write {output}: {_contents(plan)}, about {_size(estimate_size(plan))}")
        return
    try:
        with _progress(plan) as progress:
            report = write_plan(plan, output, force=force, strict=strict, progress=progress)
    except KeyboardInterrupt:
        warn(f"Stopped. Nothing was written to {output}, and any earlier file is untouched.")
        raise SystemExit(1) from None
    show_notices(report.notices[len(plan.notices) :])
    more = (
        f" and {counted(len(report.files) - 1, 'more file')} beside it"
        if len(report.files) > 1
        else ""
    )
    say(
        f"Wrote {report.files[0]}{more}: {_contents(plan)}, {_size(report.size)} in {report.seconds:.2f} s"
    )


def _contents(plan: Plan) -> str:
    steps = sum(len(block.result.steps) for block in plan.blocks)
    mesh = [
        counted(plan.mesh.node_count, "node"),
        counted(plan.mesh.cell_count, "cell"),
    ] * plan.meshes[0].written
    return ", ".join(
        [*mesh, *[counted(len(plan.fields), "field"), counted(steps, "step")] * bool(steps)]
    )


def _size(size: int) -> str:
    return f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{size / 1e3:,.1f} kB"


@contextmanager
def _progress(plan: Plan) -> Iterator[Callable[[int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn

    with Progress(
        BarColumn(),
        DownloadColumn(),
        TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
    ) as bar:
        task = bar.add_task("", total=estimate_size(plan))
        yield lambda size: bar.update(task, completed=size)
