"""One export, run again and again with a real signal at each of many moments.

A program of its own serves all trials, and forks for each moment to import nothing twice.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import traceback
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

_DISK_EVENTS = ("os.rename", "os.link", "os.mkdir", "os.rmdir", "os.remove", "os.chmod")
_SAMPLED_CALLS = 12


@dataclass
class Trial:
    """`door` is "cli" or "python". `moments` is "disk", "calls" or "callbacks"."""

    source: str
    folder: str
    name: str
    signal: int
    door: str = "cli"
    moments: str = "disk"
    force: bool = True


@dataclass
class Outcome:
    """`files` tells for each path whether it holds what is "old", what is "new", or "other"."""

    status: int
    printed: str
    files: dict


@contextmanager
def interrupter():
    """Gives a function from a trial to its files' names and what a signal leaves at each moment."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "SOURCE_DATE_EPOCH": "0"}
    pipe = subprocess.PIPE
    command = [sys.executable, __file__]
    with subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True) as server:

        def outcomes(trial):
            print(json.dumps(asdict(trial)), file=server.stdin, flush=True)
            found = json.loads(server.stdout.readline())
            return found["names"], [Outcome(**each) for each in found["outcomes"]]

        yield outcomes


class _Trigger:
    """Counts the moments, and sends the signal at one of them."""

    def __init__(self, trial, moment):
        self.trial = trial
        self.moment = moment
        self.count = 0

    def arm(self):
        if self.trial.moments == "disk":
            sys.addaudithook(self._on_event)
        else:
            sys.setprofile(self._on_call)

    def _on_event(self, event, arguments):
        if event in _DISK_EVENTS:
            self._tick()

    def _on_call(self, frame, event, argument):
        if event != "call" or frame.f_code.co_filename == __file__:
            return
        # The "callbacks" are where h5py's own code calls back into Python.
        is_callback = frame.f_code.co_name in ("write", "truncate", "remove")
        if is_callback or self.trial.moments == "calls":
            self._tick()

    def _tick(self):
        self.count += 1
        if self.count == self.moment:
            os.kill(os.getpid(), self.trial.signal)


def _export(trial, trigger):
    import resuport
    from resuport import cli
    from resuport.cli.application import application

    target = Path(trial.folder, "out", trial.name)
    if trial.door == "python":
        with resuport.open_study(trial.source) as study:
            trigger.arm()
            resuport.export(study, target, force=trial.force)
            sys.setprofile(None)
        return
    sys.argv = ["resuport", "export", trial.source, "-o", str(target)]
    if trial.force:
        sys.argv.append("--force")
    command = application.get_command(None, "export")
    callback = command.callback

    def armed(**parameters):
        trigger.arm()
        callback(**parameters)

    command.callback = armed
    cli.main()


def _child(trial, moment):
    log = os.open(Path(trial.folder, "log"), os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    os.dup2(log, 1)
    os.dup2(log, 2)
    trigger = _Trigger(trial, moment)
    status = 0
    try:
        _export(trial, trigger)
    except SystemExit as stop:
        status = stop.code
    except KeyboardInterrupt:
        status = 130
    except BaseException:
        traceback.print_exc()
        status = 99
    sys.stdout.flush()
    if moment is None:
        Path(trial.folder, "count").write_text(str(trigger.count))
    os._exit(status)


def _attempt(trial, moment, new_files):
    folder = Path(trial.folder, "out")
    shutil.rmtree(folder)
    folder.mkdir()
    if trial.force:
        for name in new_files:
            (folder / name).write_text(f"earlier {name}")
    child = os.fork()
    if child == 0:
        _child(trial, moment)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    files = {}
    for path in folder.rglob("*"):
        files[str(path.relative_to(folder))] = _age(path, new_files)
    return Outcome(status, Path(trial.folder, "log").read_text(), files)


def _age(path, new_files):
    if path.is_dir():
        return "folder"
    content = path.read_bytes()
    if content.startswith(b"earlier "):
        return "old"
    if content == new_files.get(path.name):
        return "new"
    return "other"


def _main(trial):
    import resuport
    import resuport.cli.application
    import resuport.cli.subcommands.export
    import resuport.recipes.copy_as

    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1):
        signal.signal(number, signal.SIG_DFL)
    Path(trial.folder, "out").mkdir()
    with resuport.open_study(trial.source) as study:
        report = resuport.export(study, Path(trial.folder, "out", trial.name))
    new_files = {path.name: path.read_bytes() for path in report.files}
    _attempt(trial, None, new_files)
    count = int(Path(trial.folder, "count").read_text())
    moments = range(1, count + 1)
    if trial.moments != "disk":
        moments = moments[:: max(1, count // _SAMPLED_CALLS)]
    found = [asdict(_attempt(trial, moment, new_files)) for moment in moments]
    print(json.dumps({"names": list(new_files), "outcomes": found}), flush=True)


if __name__ == "__main__":
    for line in sys.stdin:
        _main(Trial(**json.loads(line)))
