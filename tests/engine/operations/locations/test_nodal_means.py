"""From cell nodes to nodes: the plain mean over the cells that hold the field at the node."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Region,
    Restriction,
    Selection,
    SelectionError,
)
from support.models import (
    TENSOR,
    cell_field,
    planned,
    study_of,
)
from support.small_studies import (
    HEXA,
    STEP,
    along_bar,
    bar_study,
    notices_of,
    only_array,
    skinned,
    tension,
)


def test_a_node_takes_the_plain_mean_of_its_cells_after_the_equivalents():
    fields = planned(bar_study(100, -100, 40), compute=["SIGM_NOEU", "SIEQ_NOEU"])
    assert along_bar(fields["SIGM_NOEU"]).tolist() == [100, 0, -30, 40]
    assert along_bar(fields["SIEQ_NOEU"]).tolist() == [100, 100, 70, 40]


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ({"region": Region(cell_groups="LAST")}, [np.nan, np.nan, 40, 40]),
        ({"region": Region(cell_groups="LAST"), "compute_on": "@all"}, [np.nan, np.nan, 30, 40]),
        ({"region": Region(nodes=["9-12"])}, [np.nan, np.nan, 30, np.nan]),
        ({"compute_on": "LAST"}, [np.nan, np.nan, 40, 40]),
        ({"restriction": Restriction(cell_groups="LAST")}, [40, 40, np.nan, np.nan]),
        (
            {"restriction": Restriction(cell_groups="LAST"), "compute_on": "@all"},
            [30, 40, np.nan, np.nan],
        ),
    ],
)
def test_means_follow_a_region_of_cells_or_a_cut_unless_told_otherwise(choice, expected):
    field = planned(bar_study(10, 20, 40), compute="SIGM_NOEU", **choice)["SIGM_NOEU"]
    np.testing.assert_array_equal(along_bar(field), expected)


def test_a_mean_at_one_node_reads_only_the_cells_around_it():
    study = bar_study(*range(20))
    (stored,) = study.results[0].fields
    (patch,) = stored.patches(STEP)
    asked = []
    watched = replace(patch, read=lambda rows: asked.append(rows) or patch.read(rows))
    study = study_of(study.meshes[0].mesh, replace(stored, patches=lambda _: (watched,)))
    field = planned(study, compute="SIGM_NOEU", region=Region(nodes=[41]))["SIGM_NOEU"]
    assert only_array(field)[0, 0, 0, 0] == 9.5
    assert asked == [slice(9, 11)]


@pytest.mark.parametrize(
    "place",
    [{"region": Region(cell_groups="FACE")}, {"restriction": Restriction(cell_groups="FACE")}],
)
def test_the_stress_on_a_group_of_faces_is_one_remedy_away(place):
    study = skinned(cell_field("SIGM_ELNO", TENSOR, (HEXA, 1, tension(10, 30))))
    with pytest.raises(SelectionError, match="no value at 4 nodes") as caught:
        planned(study, compute="SIEQ_NOEU", **place)
    fields = planned(study, compute="SIEQ_NOEU", **place, **caught.value.remedy.selection_changes)
    assert fields["SIEQ_NOEU"].arrays(STEP)[0].values[:, 0, 0, 0].tolist() == [20] * 4


def test_faces_whose_nodes_the_chosen_solids_reach_need_no_notice():
    study = skinned(cell_field("SIGM_ELNO", TENSOR, (HEXA, 1, tension(10, 30))))
    selection = Selection(compute="SIEQ_NOEU", region=Region(cell_groups=["FACE", "FIRST"]))
    assert "not-computed" not in notices_of(study, selection)
