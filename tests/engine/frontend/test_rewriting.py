"""Selections are split, joined and changed with all their attributes."""

from dataclasses import replace

import pytest

from resuport import Region, Selection, open_study
from resuport.frontend import joined_selection, split_by_result, with_change
from support.solver_elements import study_folder

OTHER_CHOICES = Selection(subtitle="Run 2", units="si", region=Region(cell_groups=["WEB"]))


@pytest.fixture(scope="module")
def beam(sample):
    with open_study(sample) as study:
        yield study


def test_joining_the_pieces_gives_the_selection_back(beam):
    whole = replace(OTHER_CHOICES, fields=["DEPL", "SIEF_NOEU"], compute=["SIEF_NOEU"])
    pieces = split_by_result(beam, whole)
    assert pieces["MODES"] == replace(OTHER_CHOICES, result="MODES", fields=["DEPL"])
    assert joined_selection(list(pieces.values())) == whole


def test_any_attribute_that_changed_is_carried_along(beam):
    selection = Selection(fields=["DEPL"])
    changed = with_change(beam, selection, Selection(), OTHER_CHOICES)
    assert changed == replace(OTHER_CHOICES, fields=["DEPL"])


def test_an_attribute_that_the_user_has_edited_keeps_its_value(beam):
    changed = with_change(beam, Selection(units="mm-n"), Selection(), OTHER_CHOICES)
    assert changed == replace(OTHER_CHOICES, units="mm-n")


def test_a_change_to_the_fields_of_one_piece_leaves_the_other_results_alone(beam):
    old = split_by_result(beam, Selection())["BENDING"]
    changed = with_change(beam, Selection(), old, replace(old, fields=["SIGM_NOEU"]))
    pieces = split_by_result(beam, changed)
    assert pieces["BENDING"].fields == ("SIGM_NOEU",)
    assert len(pieces["MODES"].fields) == 1


def test_a_sub_point_stays_if_a_mean_at_nodes_that_the_user_added_needs_it(tmp_path):
    fitted = Selection(fields=["DEPL"], sub_point="max")
    edited = replace(fitted, fields=["DEPL", "SIEQ_NOEU"], compute=["SIEQ_NOEU"])
    with open_study(study_folder("TUYAU_3M", tmp_path) / "result.rmed") as pipe:
        assert with_change(pipe, fitted, fitted, Selection()) == Selection()
        assert with_change(pipe, edited, fitted, Selection()).sub_point == "max"
