"""Write a CalculiX result in text: a block of HEXA8 cells, with displacements and stresses."""

import argparse
from pathlib import Path

import numpy as np

from resuport.records import Column, Integer, Real, rows

LABEL = Integer(10)
REAL = Real.parse("1PE12.5")
BLOCKS = {"DISP": "D1 D2 D3", "STRESS": "SXX SYY SZZ SXY SYZ SZX"}


def table(labels, values):
    """The rows of some nodes, and the line that ends them."""
    yield from rows([Column(labels, LABEL, b" -1"), Column(values, REAL, end=b"\n")])
    yield b" -3\n"


def pieces(edge, frames):
    """The text of the whole file."""
    grid = np.arange(1, (edge + 1) ** 3 + 1).reshape((edge + 1,) * 3)
    labels = grid.ravel()
    yield f"    1C\n    2C{len(labels):30}{1:38}\n".encode()
    yield from table(labels, np.indices(grid.shape, float).reshape(3, -1).T / 7)

    corners = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    cells = [grid[x : x + edge, y : y + edge, z : z + edge].ravel() for x, y, z in corners]
    yield f"    3C{edge**3:30}{1:38}\n".encode()
    head = Column(labels[: edge**3], LABEL, b" -1", end=b"    1    0    1\n")
    yield from rows([head, Column(np.column_stack(cells), LABEL, indent=b" -2", end=b"\n")])
    yield b" -3\n"

    random = np.random.default_rng(0)
    for frame in range(1, frames + 1):
        for name, components in BLOCKS.items():
            names = components.split()
            lines = [
                f"    1PSTEP{frame:26}{frame:12}{1:12}",
                f"  100CL{100 + frame:5}{frame:12.5E}{len(labels):12}{0:22}{frame:5}{1:12}",
                f" -4  {name:8}{len(names):5}    1",
                *(f" -5  {each:8}    1    1    0    0" for each in names),
            ]
            yield "".join(f"{line}\n" for line in lines).encode()
            yield from table(labels, random.normal(size=(len(labels), len(names))))
    yield b" 9999\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--edge", type=int, default=60)
    parser.add_argument("--frames", type=int, default=3)
    arguments = parser.parse_args()
    with arguments.output.open("wb") as stream:
        stream.writelines(pieces(arguments.edge, arguments.frames))
