"""Picks edit the lists of a region."""

import numpy as np
import pytest

from resuport import Region, Selection, open_study
from resuport.frontend.drawing import lenient_finder, resolve
from resuport_gui.state.region_lists import ListEditor, with_groups, words_in


@pytest.fixture
def finder(block):
    with open_study(block) as study:
        yield lenient_finder(resolve(study, [Selection()]))


@pytest.mark.parametrize(
    ("gesture", "labels", "expected"),
    [
        ("toggle", [2], ("1", "3")),
        ("toggle", [5], ("1-3", "5")),
        ("toggle", [3, 4], ("1-4",)),
        ("toggle", [2, 3], ("1",)),
        ("add", [2], ("1-3",)),
        ("remove", [3, 4], ("1-2",)),
        ("replace", [2, 7], ("2", "7")),
    ],
)
def test_a_toggle_removes_only_a_pick_that_is_wholly_listed(finder, gesture, labels, expected):
    editor = ListEditor(Region(cells=["1-3"]), finder, of_nodes=False)
    picked = np.flatnonzero(np.isin(finder.mesh.cell_labels, labels))
    assert editor.after(gesture, picked).cells == expected


@pytest.mark.parametrize(
    ("picked", "expected"),
    [
        (["LOWER"], ("LEFT",)),
        (["LOWER", "LEFT"], ()),
        (["UPPER"], ("LEFT", "LOWER", "UPPER")),
        (["LOWER", "UPPER"], ("LEFT", "LOWER", "UPPER")),
    ],
)
def test_a_toggle_removes_groups_only_if_all_are_listed(finder, picked, expected):
    lists = Region(cell_groups=["LEFT", "LOWER"])
    assert with_groups(lists, finder, picked, "toggle").cell_groups == expected


def test_a_comma_between_the_digits_of_a_shape_is_a_decimal_comma():
    words = words_in("1,2 @sphere:0,5:0:0:2,5, 7,@3d,8")
    assert words == ("1", "2", "@sphere:0,5:0:0:2,5", "7", "@3d", "8")
