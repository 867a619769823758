from dataclasses import replace

import numpy as np
import pytest

from resuport.errors import SelectionError
from resuport.sampling.locating.locator import Locator
from resuport.sampling.path import along_path
from support.sampled_meshes import at, grid, kinds, nodal_field, sampled, two_cubes

BAR = grid("HEXA8", (4, 1, 1))


def test_a_path_is_a_line_of_101_points_with_their_distances():
    path = along_path(Locator(BAR), at(0, 0, 0), at(4, 0, 1), 101)
    (block,) = path.mesh.blocks
    assert (block.cell_type.name, len(block), path.notices) == ("SEG2", 100, ())
    values = sampled(path, nodal_field(BAR.coordinates))
    np.testing.assert_allclose(values, path.mesh.coordinates, atol=1e-14)


def test_a_count_of_one_is_the_start_alone():
    path = along_path(Locator(BAR), at(1.5, 0.5, 0.25), at(9, 9, 9), 1)
    assert path.mesh.blocks[0].cell_type.name == "POI1"
    np.testing.assert_allclose(sampled(path, nodal_field(BAR.coordinates)), [[1.5, 0.5, 0.25]])


def test_points_outside_are_told_with_their_distance():
    path = along_path(Locator(BAR), at(2.05, 0.5, 0.5), at(6.05, 0.5, 0.5), 5)
    values = sampled(path, nodal_field(BAR.coordinates))[:, 0]
    np.testing.assert_allclose(values, [2.05, 3.05, 4, np.nan, np.nan])
    far, near = path.notices
    assert (far.kind, far.count, far.loss) == ("outside", 2, True)
    assert (near.kind, near.count, near.loss) == ("just-outside", 1, False)
    assert "about 2.05" in far.message
    assert "by 0.05" in near.message


def test_a_field_on_a_part_has_values_up_to_the_face_of_that_part():
    path = along_path(Locator(BAR), at(0, 0.3, 0.3), at(4, 0.3, 0.3), 9)
    field = nodal_field(BAR.coordinates, parts=[(np.flatnonzero(BAR.coordinates[:, 0] >= 2), ())])
    np.testing.assert_allclose(sampled(path, field)[:, 0], [np.nan] * 4 + [2, 2.5, 3, 3.5, 4])
    assert kinds(path.sample(field).notices) == {"partial-cell": 4}


@pytest.mark.parametrize(("end", "value"), [(0, 10), (2, 20)])
def test_an_end_between_two_parts_takes_the_part_that_the_path_is_in(end, value):
    path = along_path(Locator(two_cubes()), at(1, 0.5, 0.5), at(end, 0.5, 0.5), 3)
    field = nodal_field(np.repeat([[10.0], [20.0]], 8, axis=0), "TEMP", ("TEMP",))
    np.testing.assert_allclose(sampled(path, field), value)
    assert path.notices == ()


def test_a_path_along_an_interface_says_so():
    path = along_path(Locator(two_cubes()), at(1, 0.1, 0.5), at(1, 0.9, 0.5), 3)
    assert kinds(path.notices) == {"on-interface": 3}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"name": "REAC_NODA"}, "take their total"),
        ({"name": "FORC_NODA"}, "take their total"),
        ({"dtype": np.dtype(np.int32)}, "whole numbers"),
        ({"location": "cells"}, "not at nodes"),
    ],
)
def test_what_cannot_be_interpolated_is_left_out_with_the_reason(change, cause):
    path = along_path(Locator(BAR), at(0, 0, 0), at(4, 1, 1), 101)
    outcome = path.sample(replace(nodal_field(BAR.coordinates), **change))
    assert outcome.field.steps == ()
    assert cause in outcome.notices[0].message


@pytest.mark.parametrize(
    ("start", "end", "count", "cause"),
    [
        ((0, 0, 8), (4, 0, 8), 5, "from 0:0:0 to 4:1:1; the path lies up to 7 away"),
    ],
)
def test_a_wrong_path_is_refused(start, end, count, cause):
    with pytest.raises(SelectionError, match=cause) as caught:
        along_path(Locator(BAR), at(*start), at(*end), count)
    assert caught.value.subject == "path"


def test_a_region_with_no_cell_is_refused():
    with pytest.raises(SelectionError, match="no cell to interpolate in"):
        along_path(Locator(BAR, np.zeros(4, bool)), at(0, 0, 0), at(1, 1, 1), 2)
