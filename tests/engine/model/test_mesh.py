"""The names of nodes and cells."""

import numpy as np
import pytest

from resuport.model.mesh import Mesh


@pytest.mark.parametrize("largest", [9_999_999, 9_999_999_999])
def test_default_names_spell_the_label(largest):
    labels = np.array([1, 10, 99, 100, 12345, largest])
    mesh = Mesh("M", 3, np.zeros((6, 3)), (), labels, labels[:0])
    assert mesh.names_of_nodes().tolist() == [b"N%d" % label for label in labels]
