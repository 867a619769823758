"""The parts of the benchmark that use the large block."""

import importlib.util
import subprocess

from bench import HERE, MODERN, PYTHON, RESUPORT, figures_of, line, script

_EQUIVALENTS = "VMIS,TRESCA,PRIN_1,PRIN_2,PRIN_3,VMIS_SG,TRSIG,TRIAX"


def ideas(bench):
    """The block to I-DEAS, against Fortran's formatted writes and a plain copy."""
    program = bench.folder / "baseline"
    subprocess.run(["gfortran", "-O2", HERE / "fortran_baseline.f90", "-o", program], check=True)
    universal = bench.converted(bench.block(), ".unv", *MODERN)
    ours = {
        "I-DEAS modern": bench.export(bench.block(), *MODERN),
        "I-DEAS version 5": bench.export(bench.block()),
    }
    baselines = {
        "fortran": (program, bench.edge, bench.out / "out.unv"),
        "copy": ("dd", f"if={universal}", f"of={bench.out / 'copy'}", "bs=4M", "conv=fsync"),
    }
    runs = bench.measure(baselines | ours)
    line("Fortran formatted writes", runs["fortran"])
    line("Copy with fsync", runs["copy"])
    for name in ours:
        speed = runs["fortran"].times(runs[name])
        line(
            name, runs[name], f"{speed} Fortran's speed; {runs[name].times(runs['copy'])} the copy"
        )
    bench.compare_with_earlier(ours, runs)
    if importlib.util.find_spec("meshioplusplus"):
        command = script("baselines.py", "meshio-convert", bench.block(), bench.out / "out.unv")
        other = bench.measure({"meshio++": command}, repeats=1)["meshio++"]
        line("meshio++", other, f"{other.times(runs['I-DEAS modern'])} the time of modern")


def formats(bench):
    """The other text formats, against I-DEAS."""
    plain = bench.block()
    elements = bench.block(elements=True)
    cases = {
        "I-DEAS with 56 and 57": bench.export(elements),
        "CASTEM": bench.export(plain, suffix=".sauv"),
        "CASTEM with cell fields": bench.export(elements, suffix=".sauv"),
        "RESULTAT": bench.export(plain, suffix=".resu"),
        "RESULTAT with cell fields": bench.export(elements, suffix=".resu"),
        "ASTER": bench.export(plain, suffix=".mail"),
    }
    runs = bench.measure({"modern": bench.export(plain, *MODERN), **cases})
    for name in cases:
        ratio = runs[name].rate / runs["modern"].rate
        line(name, runs[name], f"{ratio:.2f}x the bytes per second of modern")
    bench.compare_with_earlier(cases, runs)


def scaling(bench):
    """Ten times the steps, and ten times the cells."""
    cases = {
        "Ten times the steps": bench.export(bench.block(steps=10), *MODERN),
        "Ten times the cells": bench.export(bench.block(round(bench.edge * 2.15)), *MODERN),
    }
    runs = bench.measure({"block": bench.export(bench.block(), *MODERN), **cases}, repeats=3)
    for name in cases:
        memory = runs[name].megabytes / runs["block"].megabytes
        time = runs[name].times(runs["block"])
        line(name, runs[name], f"{time} the time; {memory:.2f}x the memory")


def selection(bench):
    """A small part of a large file."""
    choice = ("--restrict-group", "CORE", "--field", "DEPL", "--order", "1")
    commands = {
        "one": bench.export(bench.block(), *choice),
        "many": bench.export(bench.block(steps=40), *choice),
        "imports": (PYTHON, "-c", "import numpy, h5py"),
        "info": (RESUPORT, "info", bench.block(steps=40)),
    }
    runs = bench.measure(commands, repeats=15)
    ratio = f"{runs['many'].times(runs['one'])} the same from one step"
    line("One group, field and step out of 40 steps", runs["many"], ratio)
    ratio = f"{runs['info'].times(runs['imports'])} importing numpy and h5py"
    line("`resuport info` on 40 steps", runs["info"], ratio)


def reading(bench):
    """Reading a universal file, against pyuff."""
    path = bench.converted(bench.block(bench.edge * 3 // 5), ".unv", *MODERN)
    commands = {
        "ours": script("uses.py", "read", path),
        "pyuff": script("baselines.py", "pyuff-read", path),
    }
    runs = bench.measure(commands)
    name = f"Reading a universal file of {path.stat().st_size / 1e6:.0f} MB"
    line(name, runs["ours"], f"{runs['pyuff'].times(runs['ours'])} as fast as pyuff")


def awkward(bench):
    """Meshes that defeat a writer's fast paths."""
    rates = figures_of("awkward_meshes.py", bench.block(), bench.out.parent)
    for name, rate in rates.items():
        ratio = f"{rate / rates['The block']:.2f}x the bytes per second"
        line(f"{name} (writing alone)", f"{rate:.0f} MB/s", ratio)


def computed(bench):
    """Nodal equivalents from Gauss points, against cell means of the same stress."""
    source = bench.block(elements=True)
    nodal = ("--compute", "SIEQ_NOEU", "--field", "SIEQ_NOEU", "--component")
    cases = {
        "Nodal von Mises": bench.export(source, *nodal, "VMIS", suffix=".vtu"),
        "Nodal equivalents but the directions": bench.export(
            source, *nodal, _EQUIVALENTS, suffix=".vtu"
        ),
    }
    means = bench.export(source, "--field", "SIEF_ELGA", suffix=".vtu")
    runs = bench.measure({"means": means, **cases})
    line("SIEF_ELGA as cell means to .vtu", runs["means"])
    for name in cases:
        line(name, runs[name], f"{runs[name].times(runs['means'])} the time of cell means")


def transforming(bench):
    """Converted units and the deformed mesh, against the plain export."""
    options = {
        "Converted units": ("--units", "mm-n", "--convert-to", "si"),
        "Deformed mesh": ("--deform", "2"),
    }
    for suffix in (".unv", ".med"):
        cases = {
            name: bench.export(bench.block(), *flags, suffix=suffix)
            for name, flags in options.items()
        }
        runs = bench.measure({"plain": bench.export(bench.block(), suffix=suffix), **cases})
        for name in cases:
            ratio = runs[name].times(runs["plain"])
            line(f"{name}, to {suffix}", runs[name], f"{ratio} the time of the plain export")
