"""The shape functions of the reference cells."""

import numpy as np
import pytest

from resuport.model.cells import CELL_TYPES
from resuport.model.finite_elements.shape_functions import corner_shape_values


def test_a_pyramids_shape_functions_are_linear_along_its_edges():
    pyramid = CELL_TYPES["PYRAM5"]
    corners = pyramid.reference_nodes()
    for first, second in pyramid.shape.edges:
        shares = 0.25 * np.eye(5)[[first]] + 0.75 * np.eye(5)[[second]]
        assert corner_shape_values(pyramid, shares @ corners) == pytest.approx(shares)
