"""Ticks say what the plan holds, and an edit changes nothing but what was ticked."""

import random
from dataclasses import replace

import pytest

from resuport import Selection, make_plan, open_study
from resuport.frontend import FieldMenu, RowKey
from support.models import TENSOR, VECTOR, known_field, study_of, zoo_mesh

NEW_EQUIVALENTS = RowKey("BENDING", "SIEQ_NOEU", computed=True)


@pytest.fixture(scope="module")
def beam(sample):
    with open_study(sample) as study:
        yield study


@pytest.fixture
def shell():
    """A shell with sound Gauss-point stresses, and scrambled ones at cell nodes."""
    mesh = zoo_mesh(["TRIA3"])
    sound = known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, sub_points=3)
    scrambled = replace(
        sound,
        patches=lambda step: tuple(replace(each, scrambled=True) for each in sound.patches(step)),
    )
    per_cell = known_field(mesh, "SIEF_ELGA", "cells", TENSOR, sub_points=3)
    return study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR), per_cell, scrambled)


def menu_of(study):
    return FieldMenu(study.results, study.meshes[0])


def toggled(menu, selection, key):
    ticks = dict(menu.ticks(selection))
    row = next(row for row in menu.rows(selection) if row.key == key)
    ticks[key] = () if key in ticks else row.usual_components
    return menu.with_ticks(selection, ticks)


def in_the_plan(study, selection):
    held = {}
    for block in make_plan(study, selection, format="resultat").blocks:
        for field in block.result.fields:
            held[RowKey(block.result.name, field.name, bool(field.provenance))] = field.components
    return held


@pytest.mark.parametrize("compute", [(), ("*_NOEU", "SIEQ_ELNO=SIEF_ELGA", "DEPL_NORM")])
def test_after_any_ticks_the_plan_holds_just_what_is_ticked(beam, compute):
    menu = menu_of(beam)
    selection = Selection(compute=compute)
    chance = random.Random(3)
    for _ in range(40):
        expected = dict(menu.ticks(selection))
        row = chance.choice(menu.rows(selection))
        components = chance.choice([(), row.usual_components, row.components[-1:]])
        selection = menu.with_ticks(selection, {**expected, row.key: components})
        expected.pop(row.key, None)
        if components:
            expected.pop(row.key.same_name, None)
            expected[row.key] = components
        assert menu.ticks(selection) == expected
        assert in_the_plan(beam, selection) == expected


def test_a_computed_field_and_the_stored_one_of_its_name_exclude_each_other(beam):
    menu = menu_of(beam)
    computed = toggled(menu, Selection(), NEW_EQUIVALENTS)
    assert computed == Selection(compute="SIEQ_NOEU")
    assert NEW_EQUIVALENTS.same_name not in menu.ticks(computed)
    assert toggled(menu, computed, NEW_EQUIVALENTS.same_name) == Selection()


def test_a_tick_reaches_one_result_and_both_need_the_name_alone(beam):
    menu = menu_of(beam)
    one = toggled(menu, Selection(), RowKey("MODES", "DEPL_NORM", computed=True))
    assert one == Selection(compute="DEPL_NORM=MODES___DEPL")
    both = toggled(menu, one, RowKey("BENDING", "DEPL_NORM", computed=True))
    assert both == Selection(compute="DEPL_NORM")


def test_patterns_and_named_inputs_survive_edits(beam):
    menu = menu_of(beam)
    recipe = Selection(compute=["*_NOEU", "SIEQ_ELNO=SIEF_ELGA", "MINE_NOEU=SIEF_ELGA"])
    sources = {row.key.name: row.stored.name for row in menu.rows(recipe) if row.derivation}
    assert (sources["SIEQ_ELNO"], sources["MINE_NOEU"]) == ("SIEF_ELGA", "SIEF_ELGA")
    stored = RowKey("BENDING", "SIGM_NOEU")
    assert toggled(menu, recipe, stored).compute == recipe.compute
    assert toggled(menu, toggled(menu, recipe, stored), stored) == recipe
    mine = RowKey("BENDING", "MINE_NOEU", computed=True)
    assert toggled(menu, toggled(menu, recipe, mine), mine) == recipe


def test_directions_are_offered_only_where_they_need_no_mean(beam):
    rows = {row.key: row for row in menu_of(beam).rows(Selection())}
    at_points = rows[RowKey("BENDING", "SIEQ_ELGA", computed=True)]
    assert "VECT_3_Z" in at_points.components
    assert "VECT_3_Z" not in at_points.usual_components
    assert "VECT_3_Z" not in rows[NEW_EQUIVALENTS].components


def test_a_mean_at_the_nodes_of_a_shell_asks_for_its_faces(shell):
    menu = menu_of(shell)
    selection = toggled(menu, Selection(fields="DEPL"), RowKey("RESU", "SIEQ_NOEU", computed=True))
    names = [key.name for key in in_the_plan(shell, selection)]
    assert names == ["DEPL", "SIEQ_NOEU_INF", "SIEQ_NOEU_SUP"]


def test_a_field_made_anew_never_falls_back_to_the_scrambled_one(shell):
    menu = menu_of(shell)
    anew = RowKey("RESU", "SIGM_ELNO", computed=True)
    assert anew.same_name not in menu.ticks(Selection())
    top = Selection(fields="SIGM_ELNO", sub_point="top")
    assert list(menu.ticks(top)) == [anew]
    assert list(in_the_plan(shell, menu.with_sub_point(top, 2))) == [anew]


def test_a_single_face_named_by_a_recipe_is_ticked_and_stays_single(shell):
    menu = menu_of(shell)
    recipe = Selection(fields="SIEF_ELGA_SUP", sub_point="faces")
    assert list(menu.ticks(recipe)) == [RowKey("RESU", "SIEF_ELGA")]
    assert toggled(menu, recipe, RowKey("RESU", "DEPL")).fields == ("DEPL", "SIEF_ELGA_SUP")
    assert menu.with_sub_point(recipe, "middle").fields == ("SIEF_ELGA",)


def test_results_without_their_mesh_offer_nothing_that_needs_it():
    mesh = replace(zoo_mesh(["TRIA3"]), placeholder=True)
    study = study_of(mesh, known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR))
    assert [row.key.name for row in menu_of(study).rows(Selection())] == ["SIGM_ELNO", "SIEQ_ELNO"]
