"""Prints the I-DEAS writing rate of the block, with its cell types alternating, and with thousands of groups."""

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


def main(source, folder):
    with resuport.open_study(source) as study:
        mesh = study.meshes[0].mesh
        nodes, cells = mesh.blocks[0].connectivity, np.arange(mesh.cell_count)
        blocks = (
            CellBlock(CELL_TYPES["PENTA6"], nodes[::2, [0, 1, 2, 4, 5, 6]]),
            CellBlock(CELL_TYPES["HEXA8"], nodes[1::2]),
        )
        groups = {f"G{rank}": members for rank, members in enumerate(np.array_split(cells, 5000))}
        meshes = {
            "The block": mesh,
            "Every cell of another type than the last": replace(
                mesh, blocks=blocks, cell_order=np.argsort(np.append(cells[::2], cells[1::2]))
            ),
            "5,000 groups": replace(mesh, cell_groups=groups),
        }
        print(
            json.dumps(
                {
                    name: rate(study, each, Path(folder) / "awkward.unv")
                    for name, each in meshes.items()
                }
            )
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
