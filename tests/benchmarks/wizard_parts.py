"""The part of the benchmark that times the wizard."""

import statistics
import time

from bench import figures_of, line


def _medians(bench, scenes):
    """The median figures of each named scene of the timing script. They take turns."""
    runs = {name: [] for name in scenes}
    for _ in range(bench.repeats or 7):
        for name, (scene, *sources) in scenes.items():
            runs[name].append(figures_of("wizard_timing.py", scene, time.time(), *sources))
    return {name: _median_figures(each) for name, each in runs.items()}


def _median_figures(runs):
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def _start(bench):
    figures = _medians(bench, {"bare": ["bare"], "start": ["start"]})
    start = figures["start"]
    ratio = f"{start['shown'] / figures['bare']['shown']:.1f}x a bare PySide6 window"
    if start["vtk"]:
        ratio += "; VTK was imported first"
    line("Wizard window shown", f"{start['shown']:.2f} s", ratio)
    return start


def wizard(bench):
    """The wizard's start, its first picture of the block, and its changes of view."""
    start = _start(bench)
    scenes = {"pyvista": ["pyvista", bench.block()], "ours": ["block", bench.block(steps=10)]}
    figures = _medians(bench, scenes)
    ours = figures["ours"]
    pictures = {
        "first": "First picture, once the file is read",
        "with reading": "The same with the reading",
    }
    for key, name in pictures.items():
        ratio = ours[key] / figures["pyvista"]["first"]
        line(name, f"{ours[key]:.2f} s", f"{ratio:.1f}x pyvista's surface and first render")
    for name in ("group", "component", "step"):
        line(f"Changing {name}, before the frame", f"{ours[name]:.2f} s")
    for key, name in {"hide": "Hiding a group", "plane": "Releasing the section plane"}.items():
        ratio = ours[key] / figures["pyvista"]["part"]
        line(
            f"{name}, before the frame", f"{ours[key]:.2f} s", f"{ratio:.2f}x pyvista's half block"
        )
    line(
        "Longest hold of the event loop, outside rendering",
        f"{ours['held']:.2f} s",
        f"{start['held']:.2f} s while VTK loads",
    )
    _history(bench)


def _history(bench):
    one_step = bench.model("history-1.rmed", "make_history.py", "--steps", 1)
    figures = _medians(
        bench, {"long": ["opening", bench.history()], "short": ["opening", one_step]}
    )
    long = figures["long"]["first"]
    short = figures["short"]["first"]
    ratio = f"{long / short:.1f}x that of one step, or {long - short:.2f} s later"
    line(f"First picture of {bench.steps:,} steps, with the reading", f"{long:.2f} s", ratio)
