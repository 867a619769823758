"""Many small profiles are read as one patch."""

from dataclasses import replace

import h5py
import numpy as np
import pytest

from resuport import open_study
from resuport.model.cells import CELL_TYPES
from resuport.model.field import patch_of
from support.models import bar_mesh, cell_field, study_of
from support.running import exported

COUNT = 80


@pytest.mark.parametrize("size", [1, 2])
def test_a_profile_for_each_cell_gives_one_patch_with_the_same_values(tmp_path, size):
    hexa = CELL_TYPES["HEXA8"]
    values = np.arange(COUNT * 8 * 2.0).reshape(COUNT, 8, 1, 2)
    profiles = np.arange(COUNT).reshape(size, -1).T
    patches = tuple(patch_of(hexa, cells, values[cells]) for cells in profiles)
    field = replace(cell_field("A_ELNO", ("X", "Y")), patches=lambda _: patches)
    path = exported(study_of(bar_mesh(COUNT), field), tmp_path / "r.med")
    with h5py.File(path) as stored:
        assert len(stored["PROFILS"]) == len(profiles)
    with open_study(path) as study:
        (read,) = study.results[0].fields
        (patch,) = read.patches(read.steps[0])
        assert patch.entities.tolist() == list(range(COUNT))
        assert np.array_equal(patch.values(), values)
        assert np.array_equal(patch.read(slice(37, 44)), values[37:44])
