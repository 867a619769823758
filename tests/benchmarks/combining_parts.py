"""Other axes and load combinations, on the block."""

import numpy as np
from bench import line

_CASES = 5
_COMBINATIONS = 100


def _combinations(count):
    """The flags for some combinations of all the load cases."""
    flags = []
    every = np.random.default_rng(0).uniform(0.1, 1.5, (count, _CASES))
    for rank, factors in enumerate(every):
        terms = [f"{factor:.2f}*{order}" for order, factor in enumerate(factors, 1)]
        flags += ["--combine", f"C{rank}={'+'.join(terms)}"]
    return flags


def axes(bench):
    """Cylindrical and rotated axes, against the plain export."""
    for suffix in (".unv", ".med"):
        cases = {
            text: bench.export(bench.block(), "--axes", text, suffix=suffix)
            for text in ("cylindrical:1:2:3:1:1:3", "rotated:30:-20:55")
        }
        runs = bench.measure({"plain": bench.export(bench.block(), suffix=suffix), **cases})
        for name in cases:
            ratio = runs[name].times(runs["plain"])
            line(f"--axes {name} to {suffix}", runs[name], f"{ratio} the plain export")


def combinations(bench):
    """One combination against one step, and the envelope of many against one combination."""
    nodal = bench.block(steps=_CASES)
    at_gauss_points = bench.block(edge=bench.edge // 2, steps=_CASES, elements=True)
    von_mises = ("--compute", "SIEQ_NOEU", "--field", "SIEQ_NOEU", "--component", "VMIS")
    many = (*_combinations(_COMBINATIONS), "--envelope", "max")
    for title, source, fields in (
        ("the stored fields", nodal, ()),
        ("von Mises", nodal, von_mises),
        ("von Mises from cell fields, half the edge", at_gauss_points, von_mises),
    ):
        runs = bench.measure(
            {
                "step": bench.export(source, *fields, "--order", "1", suffix=".med"),
                "one": bench.export(source, *fields, *_combinations(1), suffix=".med"),
                "many": bench.export(source, *fields, *many, suffix=".med"),
            },
            repeats=3,
        )
        ratio = runs["one"].times(runs["step"])
        line(f"One combination of {_CASES} cases, {title}", runs["one"], f"{ratio} one step")
        ratio = runs["many"].times(runs["one"])
        line(f"Envelope of {_COMBINATIONS}, {title}", runs["many"], f"{ratio} one combination")
