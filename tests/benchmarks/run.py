"""Speed and memory as ratios to baselines measured in the same run. Start it with packaging/benchmark."""

import argparse
import importlib.util
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE, PYTHON = Path(__file__).parent, sys.executable
RESUPORT = Path(PYTHON).with_name("resuport")
MODERN = ("--ideas-version", "modern")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    size: int

    @property
    def rate(self):
        return self.size / self.seconds / 1e6

    def __str__(self):
        return (
            f"{self.seconds:.2f} s, peak {self.megabytes:.0f} MB"
            + f", {self.size / 1e6:.0f} MB written" * bool(self.size)
        )


class Bench:
    def __init__(self, folder, edge):
        self.folder, self.edge, self.out = folder, edge, folder / "out"

    def block(self, edge=None, steps=1, elements=False):
        edge = edge or self.edge
        path = self.folder / f"block-{edge}-{steps}{'-elements' * elements}.med"
        if not path.exists():
            options = ["--edge", str(edge), "--steps", str(steps), *["--elements"] * elements]
            subprocess.run([PYTHON, HERE / "make_block.py", path, *options], check=True)
        return path

    def universal(self, edge):
        path = self.folder / f"block-{edge}.unv"
        subprocess.run(
            [RESUPORT, "export", self.block(edge), "-o", path, *MODERN, "--force"],
            check=True,
            capture_output=True,
        )
        return path

    def measure(self, *commands, repeats=5):
        """The median run of each command. They take turns, so that a slow spell of the machine falls on all."""
        rounds = [
            [self._run(list(map(str, command))) for command in commands] for _ in range(repeats)
        ]
        return [sorted(runs)[len(runs) // 2] for runs in zip(*rounds, strict=True)]

    def _run(self, command):
        """One whole process, with an empty output folder and nothing left to flush."""
        shutil.rmtree(self.out, ignore_errors=True)
        self.out.mkdir()
        os.sync()
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        return Run(
            seconds,
            usage.ru_maxrss * 1024 / 1e6,
            sum(path.stat().st_size for path in self.out.iterdir()),
        )

    def export(self, source, *options, suffix=".unv"):
        return RESUPORT, "export", source, "-o", self.out / f"out{suffix}", *options


def line(name, figure, ratio=""):
    print(f"| {name} | {figure} | {ratio} |", flush=True)


def script(name, *arguments):
    return json.loads(subprocess.check_output([PYTHON, HERE / name, *map(str, arguments)]))


def ideas(bench):
    program = bench.folder / "baseline"
    subprocess.run(["gfortran", "-O2", HERE / "fortran_baseline.f90", "-o", program], check=True)
    fortran, copy, modern, old = bench.measure(
        (program, bench.edge, bench.out / "out.unv"),
        (
            "dd",
            f"if={bench.universal(bench.edge)}",
            f"of={bench.out / 'copy'}",
            "bs=4M",
            "conv=fsync",
        ),
        bench.export(bench.block(), *MODERN),
        bench.export(bench.block()),
    )
    line("Fortran formatted writes", fortran)
    line("Copy with fsync", copy)
    for name, run in (("modern", modern), ("version 5", old)):
        ratios = f"{fortran.seconds / run.seconds:.1f}x Fortran's speed; {run.seconds / copy.seconds:.1f}x the copy"
        line(f"I-DEAS {name}", run, ratios)
    if importlib.util.find_spec("meshioplusplus"):
        code = "import sys, meshioplusplus as m; m.write(sys.argv[2], m.read(sys.argv[1]))"
        (other,) = bench.measure(
            (PYTHON, "-c", code, bench.block(), bench.out / "out.unv"), repeats=1
        )
        line("meshio++", other, f"{other.seconds / modern.seconds:.0f}x the time of modern")


def formats(bench):
    plain, elements = bench.block(), bench.block(elements=True)
    cases = {
        "I-DEAS with 56 and 57": bench.export(elements),
        "CASTEM": bench.export(plain, suffix=".sauv"),
        "CASTEM with cell fields": bench.export(elements, suffix=".sauv"),
        "RESULTAT": bench.export(plain, suffix=".resu"),
        "RESULTAT with cell fields": bench.export(elements, suffix=".resu"),
        "ASTER": bench.export(plain, suffix=".mail"),
    }
    base, *runs = bench.measure(bench.export(plain, *MODERN), *cases.values())
    for name, run in zip(cases, runs, strict=True):
        line(name, run, f"{run.rate / base.rate:.2f}x the bytes per second of modern")


def scaling(bench):
    sources = {
        "Ten times the steps": bench.block(steps=10),
        "Ten times the cells": bench.block(round(bench.edge * 2.15)),
    }
    base, *runs = bench.measure(
        *(bench.export(each, *MODERN) for each in (bench.block(), *sources.values())), repeats=3
    )
    for name, run in zip(sources, runs, strict=True):
        line(
            name,
            run,
            f"{run.seconds / base.seconds:.1f}x the time; {run.megabytes / base.megabytes:.2f}x the memory",
        )


def selection(bench):
    choice = ("--restrict-group", "CORE", "--field", "DEPL", "--order", "1")
    one, many = bench.measure(
        *(bench.export(bench.block(steps=steps), *choice) for steps in (1, 40)), repeats=15
    )
    line(
        "One group, field and step out of 40 steps",
        many,
        f"{many.seconds / one.seconds:.2f}x the same from one step",
    )
    imports, info = bench.measure(
        (PYTHON, "-c", "import numpy, h5py"), (RESUPORT, "info", bench.block(steps=40)), repeats=15
    )
    line(
        "`resuport info` on 40 steps",
        info,
        f"{info.seconds / imports.seconds:.2f}x importing numpy and h5py",
    )


def reading(bench):
    path = bench.universal(bench.edge * 3 // 5)
    ours = (
        "import sys, resuport; study = resuport.open_study(sys.argv[1])\n"
        "[p.values() for r in study.results for f in r.fields for s in f.steps for p in f.patches(s)]"
    )
    theirs = "import sys, pyuff; pyuff.UFF(sys.argv[1]).read_sets()"
    run, other = bench.measure((PYTHON, "-c", ours, path), (PYTHON, "-c", theirs, path))
    line(
        f"Reading a universal file of {path.stat().st_size / 1e6:.0f} MB",
        run,
        f"{other.seconds / run.seconds:.1f}x as fast as pyuff",
    )


def awkward(bench):
    rates = script("awkward_meshes.py", bench.block(), bench.folder)
    for name, rate in rates.items():
        line(
            f"{name} (writing alone)",
            f"{rate:.0f} MB/s",
            f"{rate / rates['The block']:.2f}x the bytes per second",
        )


def wizard(bench):
    def medians(*parts):
        rounds = [
            [script("wizard_timing.py", name, time.time(), *more) for name, *more in parts]
            for _ in range(7)
        ]
        return [
            {key: statistics.median(run[key] for run in runs) for key in runs[0]}
            for runs in zip(*rounds, strict=True)
        ]

    bare, start = medians(["bare"], ["start"])
    late = "; VTK was imported first" * bool(start["vtk"])
    line(
        "Wizard window shown",
        f"{start['shown']:.2f} s",
        f"{start['shown'] / bare['shown']:.1f}x a bare PySide6 window{late}",
    )
    own, ours = medians(["pyvista", bench.block()], ["block", bench.block(steps=10)])
    for name, key in (
        ("First picture, once the file is read", "first"),
        ("The same with the reading", "with reading"),
    ):
        line(
            name,
            f"{ours[key]:.2f} s",
            f"{ours[key] / own['first']:.1f}x pyvista's surface and first render",
        )
    for name in ("group", "component", "step"):
        line(f"Changing {name}, before the frame", f"{ours[name]:.2f} s")
    line(
        "Longest hold of the event loop, outside rendering",
        f"{ours['held']:.2f} s",
        f"{start['held']:.2f} s while VTK loads",
    )


def main():
    parts = {
        part.__name__: part
        for part in (ideas, formats, scaling, selection, reading, awkward, wizard)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of: {' '.join(parts)}")
    parser.add_argument("--edge", type=int, default=100, help="cells along the block's edge")
    parser.add_argument("--folder", type=Path, help="keep the models there; it needs about 15 GB")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := arguments.folder or Path(scratch)).mkdir(parents=True, exist_ok=True)
        print("| Work | Measured | Ratio |\n|---|---|---|")
        for name in arguments.parts or parts:
            parts[name](Bench(folder, arguments.edge))


if __name__ == "__main__":
    main()
