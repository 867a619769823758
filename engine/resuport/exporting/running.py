"""Writes a plan to files or to a stream."""

from __future__ import annotations

import errno
import os
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from resuport.errors import CancelledError, OutputError
from resuport.exporting.descriptors import descriptor_of, opened_stream, stream_name
from resuport.exporting.failures import LossError, errors_naming, nothing_written, stream_error
from resuport.exporting.monitor import Monitor
from resuport.exporting.plans import make_plan
from resuport.exporting.programs import plan_for, receiver_for
from resuport.exporting.protection import Protected
from resuport.exporting.signals import held_signals
from resuport.exporting.staging import StagedOutput
from resuport.exporting.streaming import StreamOutput, check_streamable, default_file_name
from resuport.formats.registry import format_for
from resuport.formats.writing.output import Output
from resuport.messages import joined, say
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.plan import Plan
from resuport.planning.planner import check_arguments
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options


@dataclass(frozen=True)
class Report:
    """What an export wrote.

    - `files` starts with the one to open. `size` is in bytes, over all of them.
    - `notices` are those of the plan, then those that only the values could reveal.
    """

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
    program: str | None = None,
    options: Options | None = None,
    force: bool = False,
    strict: bool = False,
    inputs: Iterable[str | os.PathLike[str]] = (),
) -> Report:
    """Write a study, or the selected part of it: `make_plan`, then `write_plan`.

    The format is by default the one that the suffix names. `program` names the one that will
    read the file, such as `paraview`: it brings the format and the choices that suit it, wherever
    none is given here.
    """
    if isinstance(selection, Selection | None):
        selection = [selection or Selection()]
    selection = list(selection)
    check_arguments(study, selection)
    # Planning reads the source through h5py, which could swallow a KeyboardInterrupt.
    with held_signals():
        if program is None:
            format = format or format_for(output).name
            plan = make_plan(study, selection, format=format, options=options)
        else:
            receiver = receiver_for(program, format, output)
            plan = plan_for(study, selection, receiver, options or {})
    return write_plan(plan, output, force=force, strict=strict, inputs=inputs)


def write_plan(
    plan: Plan,
    output: str | os.PathLike[str],
    *,
    force: bool = False,
    strict: bool = False,
    progress: Callable[[int], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    inputs: Iterable[str | os.PathLike[str]] = (),
) -> Report:
    """Write the files of a plan: all of them, or none.

    - `output` may be `/dev/stdout` or `/dev/fd/N`, for a format of one text file.
    - `force` allows replacing files, but never those that the plan reads, nor `inputs`.
    - `strict` refuses any loss.
    - `progress` gets the bytes written so far. The export stops once `cancelled` gives true.
    """
    if strict:
        refuse_losses(plan.notices)
    if isinstance(inputs, str | os.PathLike):
        inputs = [inputs]
    job = _Job(
        plan=plan,
        target=Path(output),
        protected=Protected(source_paths(plan.study), [*plan.inputs, *map(Path, inputs)]),
        strict=strict,
        monitor=Monitor(progress, cancelled),
        start=time.perf_counter(),
    )
    descriptor = descriptor_of(job.target)
    if descriptor is None:
        return job.to_files(force)
    return job.to_stream(descriptor)


def source_paths(study: Study) -> list[Path]:
    """The paths of a study's files, valid even if the working folder has changed."""
    return [study.folder / path for path in (*study.paths, *study.other_inputs)]


def write_bytes(
    path: str | os.PathLike[str], content: bytes, *, inputs: Iterable[Path], force: bool = False
) -> None:
    """Write a small file whole or not at all, like an export. `inputs` are never replaced."""
    target = Path(path)
    protected = Protected(others=inputs)
    descriptor = descriptor_of(target)
    if descriptor is None:
        with errors_naming(target), StagedOutput(target, protected, force) as staged:
            staged.write([content])
            staged.commit()
        return
    protected.check_descriptor(descriptor, stream_name(target))
    try:
        with opened_stream(descriptor) as stream:
            StreamOutput(target.name, stream, Monitor()).write([content])
    except OSError as error:
        raise stream_error(stream_name(target), error) from None


def refuse_losses(notices: Sequence[Notice]) -> None:
    """Raise `LossError` if any notice is a loss."""
    losses = tuple(notice for notice in notices if notice.loss)
    if not losses:
        return
    heading = say("a strict export refuses any loss, and this export has these losses:")
    error = LossError(joined([heading, *(loss.wording for loss in losses)], "\n  "))
    error.losses = losses
    raise error


@dataclass(frozen=True, kw_only=True)
class _Job:
    """One call of `write_plan`."""

    plan: Plan
    target: Path
    protected: Protected
    strict: bool
    monitor: Monitor
    start: float

    def to_files(self, force: bool) -> Report:
        with (
            errors_naming(self.target),
            StagedOutput(self.target, self.protected, force, self.monitor) as staged,
        ):
            try:
                self._run_writer(staged)
            except UnicodeEncodeError as error:
                raise self._encoding_error(error) from None
            self.monitor.advance(0)
            files = staged.commit()
        return self._report(files, staged.committed_size, staged)

    def _encoding_error(self, error: UnicodeEncodeError) -> OutputError:
        cause = say(
            "a name that goes into this file is not valid text: it holds {characters!a}",
            characters=error.object[error.start : error.end],
        )
        return nothing_written(self.target, cause)

    def to_stream(self, descriptor: int) -> Report:
        name = stream_name(self.target)
        self.protected.check_descriptor(descriptor, name)
        check_streamable(self.plan)
        file_name = default_file_name(self.plan)
        if self.strict:
            # Some losses show only in the values, and a stream cannot be undone: try first.
            self._run_writer(
                StreamOutput(file_name, None, Monitor(cancelled=self.monitor.cancelled))
            )
        try:
            with opened_stream(descriptor) as stream:
                output = StreamOutput(file_name, stream, self.monitor)
                self._run_writer(output)
        except OSError as error:
            raise stream_error(name, error) from None
        except MemoryError:
            raise stream_error(name, OSError(errno.ENOMEM, "")) from None
        except CancelledError:
            message = say("the export was cancelled; {path} is incomplete", path=name)
            raise CancelledError(message) from None
        return self._report((self.target,), self.monitor.size, output)

    def _run_writer(self, output: Output) -> None:
        import_module(self.plan.format.writer).write(self.plan, output)
        if self.strict:
            refuse_losses(output.notices)

    def _report(self, files: tuple[Path, ...], size: int, output: Output) -> Report:
        seconds = time.perf_counter() - self.start
        return Report(files, size, seconds, (*self.plan.notices, *output.notices))
