"""Print the I-DEAS writing rate of the block: as it is, with alternating types, with groups."""

import json
import statistics
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import resuport
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock
from resuport.model.study import MeshEntry


def rate(study, mesh, output):
    """The median of the megabytes written per second."""
    rates = []
    for _ in range(5):
        report = resuport.export(
            replace(study, meshes=(MeshEntry.of(mesh),)),
            output,
            options={"ideas_version": "modern"},
        )
        rates.append(report.size / report.seconds / 1e6)
        output.unlink()
    return statistics.median(rates)


def variants(mesh):
    """The block and its awkward variants, by name."""
    nodes = mesh.blocks[0].connectivity
    cells = np.arange(mesh.cell_count)
    blocks = (
        CellBlock(CELL_TYPES["PENTA6"], nodes[::2, [0, 1, 2, 4, 5, 6]]),
        CellBlock(CELL_TYPES["HEXA8"], nodes[1::2]),
    )
    alternating = np.argsort(np.append(cells[::2], cells[1::2]))
    groups = {f"G{rank}": members for rank, members in enumerate(np.array_split(cells, 5000))}
    return {
        "The block": mesh,
        "Every cell of another type than the last": replace(
            mesh, blocks=blocks, cell_order=alternating
        ),
        "5,000 groups": replace(mesh, cell_groups=groups),
    }


def main(source, folder):
    """Print the rates as JSON."""
    output = Path(folder) / "awkward.unv"
    with resuport.open_study(source) as study:
        meshes = variants(study.meshes[0].mesh)
        print(json.dumps({name: rate(study, mesh, output) for name, mesh in meshes.items()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
