"""Labels that a mesh holds in the names of its nodes and cells, because it came from I-DEAS.

Code_Aster names the node of label 10 `N10`, and notes in the mesh's title that it did. Its MED
files keep the names but not the title, so there the origin of the mesh is a guess.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.limits import MAX_LABEL
from resuport.model.arrays import Indices, Names
from resuport.model.mesh import Mesh, ranks
from resuport.model.study import MeshEntry


def with_labels_from_names(entry: MeshEntry) -> MeshEntry:
    """Return the entry of a MED mesh, with labels taken from its names where that is safe."""
    return replace(entry, load=lambda: _relabelled(entry.mesh))


def _relabelled(mesh: Mesh) -> Mesh:
    """Take labels from the names if all are `N` or `M` and a number, in increasing order."""
    if mesh.node_names is None or mesh.cell_names is None or not mesh.cell_count:
        return mesh
    # Rising numbers differ from the ranks only if the last one does.
    last_names = (mesh.node_names[-1], mesh.cell_names[mesh.cell_labels.argmax()])
    if last_names == (b"N%d" % mesh.node_count, b"M%d" % mesh.cell_count):
        return mesh
    cell_labels = _rising_numbers(mesh.cell_names, b"M", mesh.cell_labels)
    if cell_labels is None:
        return mesh
    node_labels = _rising_numbers(mesh.node_names, b"N", mesh.node_labels)
    if node_labels is None:
        return mesh
    return replace(mesh, node_labels=node_labels, cell_labels=cell_labels, labels_guessed=True)


def _rising_numbers(names: Names, letter: bytes, solver_numbers: Indices) -> Indices | None:
    """Return the number in each name; None unless all increase in the solver's order."""
    order = np.argsort(solver_numbers, kind="stable")
    if not np.array_equal(solver_numbers[order], ranks(len(names))):
        return None
    if not np.strings.startswith(names, letter).all():
        return None
    digits = np.strings.replace(names, letter, b"", 1)
    if not np.strings.isdigit(digits).all() or np.strings.startswith(digits, b"0").any():
        return None
    if np.strings.str_len(digits).max() >= len(str(MAX_LABEL)):
        return None
    numbers = digits.astype(np.int64)
    if (np.diff(numbers[order]) <= 0).any():
        return None
    return numbers
