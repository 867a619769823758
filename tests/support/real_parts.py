"""Real models that try a receiving program, and what MEDCoupling finds in each."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from support.corpus import corpus_file

SOLIDS = {
    "rings.rmed": "line cells",
    "cylinder.med": "pyramids, and blanks in the names of groups",
    "static_solid_cantilever_code_aster.rmed": "hexahedra that are inside out",
    "box_shell_beam.rmed": "a solid, a shell and beams",
    "test_1.01.med": "quadratic tetrahedra, and point cells",
    "tutorial_3.00.med": "quadratic hexahedra",
}
WITH_JOINTS = "rosette_am.med"
"""It has wedges, and solids of no thickness, which solvers refuse."""

SHELL = "static_shell_cantilever_code_aster.rmed"


@dataclass
class Truth:
    """`cells` counts by dimension. The sizes are those of the largest cells, made straight."""

    nodes: int
    cells: Counter
    sizes: np.ndarray
    groups: dict
    """The numbers of cells by name, then by dimension."""


def real_part(name):
    """The path of a real model. The test is skipped if there is no corpus."""
    return corpus_file(f"med/{name}")


def truth_of(name):
    import medcoupling as mc

    stored = mc.MEDFileMesh.New(str(real_part(name)))
    cells = Counter()
    groups = {}
    for level in stored.getNonEmptyLevels():
        dimension = stored.getMeshDimension() + level
        cells[dimension] = stored.getNumberOfCellsAtLevel(level)
        for group in stored.getGroupsOnSpecifiedLev(level):
            groups.setdefault(group.strip(), {})[dimension] = len(stored.getGroupArr(level, group))
    largest = stored.getMeshAtLevel(0).deepCopy()
    largest.convertQuadraticCellsToLinear()
    sizes = np.array(largest.getMeasureField(True).getArray().getValues())
    return Truth(stored.getNumberOfNodes(), cells, sizes, groups)
