"""The model's types that are not public."""

from resuport.model.arrays import Indices, Mask, Reals, Values, no_indices
from resuport.model.cells import CellType
from resuport.model.study import MeshEntry

__all__ = ["CellType", "Indices", "Mask", "MeshEntry", "Reals", "Values", "no_indices"]
