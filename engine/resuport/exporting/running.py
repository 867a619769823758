"""Run a plan: progress, cancellation and atomic output."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from resuport.errors import CancelledError, OutputError, SelectionError
from resuport.exporting.plans import make_plan
from resuport.exporting.staging import StagedOutput, output_error
from resuport.formats.registry import format_for
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.declaration import Options
from resuport.planning.plan import Plan
from resuport.planning.selection import Selection


@dataclass(frozen=True)
class Report:
    """`files` starts with the one to open. `size` is in bytes, over all of them."""

    files: tuple[Path, ...]
    size: int
    seconds: float
    notices: tuple[Notice, ...]


def export(
    study: Study,
    output: str | os.PathLike[str],
    selection: Selection | Sequence[Selection] | None = None,
    *,
    format: str | None = None,
    options: Options | None = None,
    force: bool = False,
    strict: bool = False,
) -> Report:
    """Write a study, or the selected part of it. The format is by default the one that the suffix names."""
    plan = make_plan(study, selection, format=format or format_for(output).name, options=options)
    return write_plan(plan, output, force=force, strict=strict)


def write_plan(
    plan: Plan,
    output: str | os.PathLike[str],
    *,
    force: bool = False,
    strict: bool = False,
    progress: Callable[[int], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Report:
    """`force` allows replacing files; `strict` refuses any loss. `progress` gets the bytes written so far."""

    def report(size: int) -> None:
        if cancelled and cancelled():
            raise CancelledError("the export was cancelled; nothing was written")
        if progress:
            progress(size)

    start, target = time.perf_counter(), Path(output)
    if strict:
        refuse_losses(plan.notices)
    try:
        with StagedOutput(target, plan.study.paths, force, report) as staged:
            import_module(plan.format.writer).write(plan, staged)
            if strict:
                refuse_losses(staged.notices)
            report(staged.size)
            files = staged.commit()
        size = sum(file.stat().st_size for file in files)
    except OSError as error:
        raise output_error(target, error) from None
    except MemoryError:
        raise OutputError(
            f"{target}: there is not enough memory for this export. Nothing was written"
        ) from None
    return Report(files, size, time.perf_counter() - start, (*plan.notices, *staged.notices))


def refuse_losses(notices: Sequence[Notice]) -> None:
    if losses := [notice.message for notice in notices if notice.loss]:
        raise SelectionError(
            "a strict export refuses to lose anything, and this one would:\n  "
            + "\n  ".join(losses)
        )
