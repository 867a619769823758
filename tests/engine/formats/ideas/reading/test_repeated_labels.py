"""Universal files with repeated labels, unknown nodes or extra values."""

import pytest

from resuport import SourceError, make_plan, open_study
from support.universal import CORNERS, cell, dataset, nodes


def universal(tmp_path, *parts):
    path = tmp_path / "source.unv"
    path.write_text("".join(parts))
    return open_study(path)


def test_a_cell_that_shares_a_label_gets_one_that_no_other_has(tmp_path):
    cells = dataset(2412, cell(1, 91, 1, 2, 3), cell(2, 91, 2, 3, 1), cell(1, 91, 3, 2, 1))
    assert universal(tmp_path, CORNERS, cells).meshes[0].mesh.cell_labels.tolist() == [1, 2, 3]


def test_one_node_given_twice_is_kept_once_with_all_the_others(tmp_path):
    study = universal(tmp_path, CORNERS, nodes({2: (1, 0, 0)}))
    assert study.meshes[0].mesh.node_labels.tolist() == [1, 2, 3]


def test_one_cell_with_an_unknown_node_is_refused_among_sound_ones(tmp_path):
    cells = dataset(2412, cell(1, 91, 1, 2, 3), cell(2, 91, 1, 2, 9))
    with pytest.raises(SourceError, match="node 9, which is never defined"):
        make_plan(universal(tmp_path, CORNERS, cells))
