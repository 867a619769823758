"""The benchmark's models, and its way of measuring a whole process."""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
PYTHON = sys.executable
RESUPORT = Path(PYTHON).with_name("resuport")
MODERN = ("--ideas-version", "modern")


@dataclass(frozen=True)
class Run:
    """One process: its time, its peak memory, and the bytes that it left in the output folder."""

    seconds: float
    megabytes: float
    size: int

    @property
    def rate(self):
        """Megabytes written per second."""
        return self.size / self.seconds / 1e6

    def times(self, other):
        """Its time as a multiple of another run's."""
        return f"{self.seconds / other.seconds:.2f}x"

    def __str__(self):
        text = f"{self.seconds:.2f} s, peak {self.megabytes:.0f} MB"
        if self.size >= 1e6:
            text += f", {self.size / 1e6:.0f} MB written"
        return text


@dataclass(frozen=True)
class Bench:
    """The settings of one run of the benchmark.

    - `folder` keeps the models, and `out` takes what is written.
    - `edge` is the side of the block in cells, and `steps` the length of the history.
    - `earlier` is another checkout to compare with. `repeats` overrides each part's own number.
    """

    folder: Path
    out: Path
    edge: int
    steps: int
    earlier: Path | None = None
    repeats: int | None = None

    def block(self, edge=None, steps=1, elements=False):
        """The block, with cell fields too if `elements`."""
        edge = edge or self.edge
        options = ["--edge", edge, "--steps", steps]
        if elements:
            name = f"block-{edge}-{steps}-elements.med"
            return self.model(name, "make_block.py", *options, "--elements")
        return self.model(f"block-{edge}-{steps}.med", "make_block.py", *options)

    def history(self):
        """The long transient."""
        return self.model(f"history-{self.steps}.rmed", "make_history.py", "--steps", self.steps)

    def model(self, name, maker, *options):
        """A model, made by a script of this folder unless it is already there."""
        path = self.folder / name
        if not path.exists():
            unfinished = path.with_name(f"unfinished-{name}")
            subprocess.run(list(map(str, script(maker, unfinished, *options))), check=True)
            unfinished.rename(path)
        return path

    def converted(self, source, suffix, *options):
        """A model as we export it."""
        path = source.with_suffix(suffix)
        if not path.exists():
            command = [RESUPORT, "export", source, "-o", path, *options]
            subprocess.run(command, check=True, capture_output=True)
        return path

    def export(self, source, *options, suffix=".unv"):
        """The command of an export."""
        return (RESUPORT, "export", source, "-o", self.out / f"out{suffix}", *options)

    def measure(self, commands, repeats=5):
        """The median run of each named command. They take turns, to share a slow spell."""
        runs = {name: [] for name in commands}
        for _ in range(self.repeats or repeats):
            for name, command in commands.items():
                runs[name].append(self._run(command))
        return {name: _median(each) for name, each in runs.items()}

    def compare_with_earlier(self, commands, runs):
        """A line for each command of Resuport, as the earlier checkout runs it, if one is given."""
        if self.earlier is None:
            return
        launcher = ("env", f"PYTHONPATH={self.earlier / 'engine'}", PYTHON, "-m", "resuport")
        earlier = {name: (*launcher, *command[1:]) for name, command in commands.items()}
        for name, run in self.measure(earlier, repeats=1).items():
            line(f"{name}, earlier checkout", run, f"{run.times(runs[name])} the time of this one")

    def _run(self, command):
        """One whole process, with an empty output folder and nothing left to flush."""
        shutil.rmtree(self.out, ignore_errors=True)
        self.out.mkdir()
        os.sync()
        arguments = list(map(str, command))
        start = time.perf_counter()
        process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, " ".join(arguments))
        size = sum(path.stat().st_size for path in self.out.iterdir())
        return Run(seconds, usage.ru_maxrss * 1024 / 1e6, size)


def _median(runs):
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def line(name, figure, ratio=""):
    """Print one row of the table."""
    print(f"| {name} | {figure} | {ratio} |", flush=True)


def script(name, *arguments):
    """The command that runs a script of this folder."""
    return (PYTHON, HERE / name, *arguments)


def figures_of(name, *arguments):
    """The JSON that a script of this folder prints."""
    return json.loads(subprocess.check_output(list(map(str, script(name, *arguments)))))
