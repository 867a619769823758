"""Labels that a mesh holds in the names of its nodes and cells, because it came from I-DEAS.

Code_Aster names the node of label 10 `N10`, and notes in the mesh's title that it did. Its MED
files keep the names but not the title, so there the origin of the mesh is a guess: a mesh that the
solver cut has such names too. As in Code_Aster, only a universal file gets these labels.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.limits import MAX_LABEL
from resuport.model.arrays import Indices, Names
from resuport.model.mesh import Mesh, ranks
from resuport.model.study import MeshEntry


def with_names_checked(entry: MeshEntry) -> MeshEntry:
    """Return the entry of a MED mesh, marked if its names seem to hold labels."""
    return replace(entry, load=lambda: _marked(entry.mesh))


def _marked(mesh: Mesh) -> Mesh:
    """Mark the mesh if all its names are `N` or `M` and a number, in increasing order."""
    if mesh.node_names is None or mesh.cell_names is None or not mesh.cell_count:
        return mesh
    # Rising numbers differ from the ranks only if the last one does.
    last_names = (mesh.node_names[-1], mesh.cell_names[mesh.cell_labels.argmax()])
    if last_names == (b"N%d" % mesh.node_count, b"M%d" % mesh.cell_count):
        return mesh
    if not _hold_rising_numbers(mesh.cell_names, b"M", mesh.cell_labels):
        return mesh
    if not _hold_rising_numbers(mesh.node_names, b"N", mesh.node_labels):
        return mesh
    return replace(mesh, labels_in_names=True)


def _hold_rising_numbers(names: Names, letter: bytes, solver_numbers: Indices) -> bool:
    """Whether each name is the letter and a number, and the numbers rise in the solver's order."""
    order = np.argsort(solver_numbers, kind="stable")
    if not np.array_equal(solver_numbers[order], ranks(len(names))):
        return False
    if not np.strings.startswith(names, letter).all():
        return False
    digits = np.strings.replace(names, letter, b"", 1)
    if not np.strings.isdigit(digits).all() or np.strings.startswith(digits, b"0").any():
        return False
    if np.strings.str_len(digits).max() >= len(str(MAX_LABEL)):
        return False
    return bool((np.diff(digits.astype(np.int64)[order]) > 0).all())
