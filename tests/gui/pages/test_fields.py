"""Computed fields, shell faces and the cells of means, chosen with the mouse."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QDialogButtonBox

from resuport import Recipe, Region, Selection, save_recipe
from resuport_gui.pages.fields.compute_on import GroupsDialog
from support.corpus import corpus_file
from support.gui.pages import (
    child_named,
    click_item,
    cut_short,
    entries,
    field_item,
    is_ticked,
    open_in_memory,
    pick,
    tick_item,
)
from support.models import TENSOR, VECTOR, known_field, study_of, zoo_mesh
from support.running import status


@pytest.fixture
def beam(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    wizard.go("fields")
    return wizard


def planned(wizard):
    return {field.name: field for field in wizard.state.plan.fields}


def layered_study(cell_type, *, scrambled=False):
    mesh = zoo_mesh([cell_type])
    fields = [
        known_field(mesh, "DEPL", "nodes", VECTOR),
        known_field(mesh, "SIEF_ELGA", "cells", TENSOR, sub_points=6),
    ]
    sound = known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, sub_points=6)

    def patches(step):
        return tuple(replace(patch, scrambled=scrambled) for patch in sound.patches(step))

    return study_of(mesh, *fields, replace(sound, patches=patches))


def test_an_offer_is_seen_with_a_click_and_exported_with_a_tick(beam, sample, tmp_path):
    page = beam.pages.fields
    offer = field_item(page, "SIEQ_ELGA", computed=True)
    assert (offer.parent().text(0), offer.text(0)) == ("von Mises", "at Gauss points")
    click_item(beam, offer)
    assert (beam.focus.shown.field.name, beam.state.selection) == ("SIEQ_ELGA", Selection())
    tick_item(beam, offer)
    beam.export(tmp_path / "wizard.unv")
    assert status("export", sample, "-o", tmp_path / "flags.unv", "--compute", "SIEQ_ELGA") == 0
    assert (tmp_path / "wizard.unv").read_bytes() == (tmp_path / "flags.unv").read_bytes()


def visible_rows(tree):
    item = tree.topLevelItem(0)
    while item is not None:
        yield item.text(0), item.text(1)
        item = tree.itemBelow(item)


def test_each_quantity_is_one_row_and_no_name_is_listed_twice(beam):
    beam.choose(beam.go("source").result, "BENDING")
    tree = beam.go("fields").tree
    assert list(visible_rows(tree)) == [
        ("Displacement", "DEPL · at nodes"),
        ("Stress", "SIGM_NOEU, SIGM_ELNO, SIEF_ELGA"),
        ("von Mises", "SIEQ_NOEU · at nodes"),
    ]
    for title in ("Displacement", "Stress", "von Mises"):
        beam.select(tree, title)
    names = [detail.split()[0] for _, detail in visible_rows(tree) if detail]
    assert sorted(names) == sorted({row.key.name for row in tree.rows})


def test_a_quantity_is_unticked_everywhere_and_ticked_at_nodes(beam):
    tree = beam.pages.fields.tree
    beam.tick(tree, "Stress")
    assert set(planned(beam)) == {"DEPL", "SIEQ_NOEU"}
    beam.tick(tree, "Stress")
    assert set(planned(beam)) == {"DEPL", "SIEQ_NOEU", "SIGM_NOEU"}
    assert beam.focus.shown.field.name == "SIGM_NOEU"


@pytest.mark.parametrize("text", ["sief_elga", "stress"])
def test_the_search_takes_a_name_of_code_aster_or_a_plain_word(beam, text):
    page = beam.pages.fields
    beam.type(page.search, text)
    rows = list(visible_rows(page.tree))
    assert ("at Gauss points", "SIEF_ELGA · stored") in rows
    assert "Displacement" not in dict(rows)


def test_a_field_that_is_stored_and_computable_is_one_row_with_a_choice(beam):
    page = beam.pages.fields
    item = field_item(page, "SIEQ_NOEU")
    assert item.text(1) == "SIEQ_NOEU · stored, VMIS only"
    click_item(beam, item)
    pick(beam, page.origin, "Computed from SIGM_ELNO")
    assert item.text(1) == "SIEQ_NOEU · computed"
    assert "PRIN_3" in planned(beam)["SIEQ_NOEU"].components
    pick(beam, page.origin, "Stored in the file")
    assert beam.state.selection == Selection()
    tick_item(beam, child_named(item, "TRESCA"))
    assert planned(beam)["SIEQ_NOEU"].components == ("VMIS", "TRESCA")
    assert item.text(1) == "SIEQ_NOEU · computed"


def test_components_and_directions_of_a_computed_field_are_ticked_one_by_one(beam):
    page = beam.pages.fields
    assert child_named(field_item(page, "SIEQ_NOEU"), "VECT_3_X") is None
    offer = field_item(page, "SIEQ_ELNO", computed=True)
    tick_item(beam, child_named(offer, "VECT_3_X"))
    tick_item(beam, child_named(offer, "PRIN_3"))
    assert planned(beam)["SIEQ_ELNO"].components == ("PRIN_3", "VECT_3_X")
    assert beam.focus.view_settings.quantity == "PRIN_3"
    assert child_named(offer, "PRIN_3").text(1) == "largest principal value"


def test_a_recipes_computed_fields_show_ticked_and_survive_an_edit(beam, sample, tmp_path):
    compute = ("*_NOEU", "SIEQ_ELNO=SIEF_ELGA")
    recipe = Recipe(sources=(sample,), format="med", selections=(Selection(compute=compute),))
    save_recipe(recipe, tmp_path / "recipe.toml")
    beam.open(tmp_path / "recipe.toml")
    page = beam.go("fields")
    ticked = {row.key.name: row.stored.name for row in page.tree.rows if row.derivation}
    assert ticked["SIEQ_ELNO"] == "SIEF_ELGA"
    for name in ("SIEF_NOEU", "SIEQ_ELNO"):
        assert is_ticked(field_item(page, name, computed=True))
    before = set(planned(beam))
    tick_item(beam, field_item(page, "SIGM_NOEU"))
    assert beam.state.selection.compute == compute
    assert set(planned(beam)) == before - {"SIGM_NOEU"}


def test_buttons_compute_nothing_unless_the_search_finds_only_offers(beam):
    page = beam.pages.fields
    beam.click(page.none)
    beam.click(page.all)
    assert beam.state.selection == Selection()
    beam.type(page.search, "tresca")
    beam.click(page.all)
    assert set(beam.state.selection.compute) == {"SIEQ_ELGA", "SIEQ_ELNO"}
    beam.type(page.search, "")
    beam.tick(page.tree, "BENDING")
    assert [block.result.name for block in beam.state.plan.blocks] == ["MODES"]


def test_the_cells_of_means_are_chosen_only_where_there_is_a_mean(beam):
    page = beam.pages.fields
    cells = page.compute_on.cells
    assert not any(each.isVisible() for each in (cells, page.sub_points.place, page.complex.part))
    tick_item(beam, field_item(page, "SIEF_NOEU", computed=True))
    pick(beam, cells, "Some groups…")
    dialog = beam.window.findChild(GroupsDialog)
    beam.tick(dialog.table.view, "WEB")
    beam.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
    assert (beam.state.selection.compute_on, cells.currentText()) == (("WEB",), "WEB")
    means = planned(beam)["SIEF_NOEU"]
    assert len(means.arrays(means.steps[0])[0].positions) == 41 * 2 * 9

    beam.state.edit(replace(beam.state.selection, region=Region(cell_groups="WEB")))
    pick(beam, cells, "The whole model")
    assert beam.state.selection.compute_on == ("@all",)
    tick_item(beam, field_item(page, "SIEF_NOEU", computed=True))
    assert (beam.state.selection.compute_on, cells.isVisible()) == ((), False)


def test_a_shell_offers_its_faces_and_its_scrambled_field_made_anew(start, monkeypatch):
    wizard = start(view=False)
    open_in_memory(wizard, layered_study("TRIA3", scrambled=True), monkeypatch)
    page = wizard.go("fields")
    place = page.sub_points.place
    anew = field_item(page, "SIGM_ELNO", computed=True)
    assert not is_ticked(anew)

    click_item(wizard, field_item(page, "SIEF_ELGA"))
    (remedy,) = page.notices.remedies.values()
    wizard.click(remedy)
    assert (place.currentText(), is_ticked(anew)) == ("Both faces", True)
    assert {"SIGM_ELNO_INF", "SIGM_ELNO_SUP"} <= set(planned(wizard))

    def stress():
        field = planned(wizard)["SIEF_ELGA"]
        return field.arrays(field.steps[0])[0].values[0, 0, 0, 0]

    pick(wizard, place, "Bottom face")
    bottom = stress()
    pick(wizard, place, "Top face")
    assert stress() - bottom == pytest.approx(5)
    pick(wizard, place, "One, by its number")
    wizard.type(page.sub_points.number.lineEdit(), "3")
    assert stress() - bottom == pytest.approx(2)


def test_the_fibres_of_a_beam_have_numbers_and_no_faces(start, monkeypatch):
    wizard = start(view=False)
    open_in_memory(wizard, layered_study("SEG2"), monkeypatch)
    place = wizard.go("fields").sub_points.place
    assert entries(place) == [
        "All, if the format can hold them",
        "Maximum over the sub-points",
        "Minimum over the sub-points",
        "Largest magnitude over the sub-points",
        "One, by its number",
    ]


def test_two_real_fields_are_joined_and_a_part_is_taken(start, monkeypatch):
    mesh = zoo_mesh(["QUAD4"])
    real = known_field(mesh, "DEPL_R", "nodes", VECTOR)
    imaginary = known_field(mesh, "DEPL_I", "nodes", VECTOR)
    wizard = start(view=False)
    open_in_memory(wizard, study_of(mesh, real, imaginary), monkeypatch)
    page = wizard.go("fields")
    pick(wizard, page.complex.imaginary, "RESU____DEPL_I")
    pick(wizard, page.complex.part, "Phase, in degrees")
    (field,) = planned(wizard).values()
    assert abs(field.arrays(field.steps[0])[0].values[0, 0, 0, 1]) == pytest.approx(45)


def test_no_french_text_is_cut_short(start, monkeypatch):
    wizard = start("fr", view=False)
    open_in_memory(wizard, layered_study("TRIA3", scrambled=True), monkeypatch)
    wizard.window.resize(1280, 660)
    page = wizard.go("fields")
    page.tree.expandAll()
    assert field_item(page, "SIGM_ELNO").text(1) == "SIGM_ELNO · calculé"
    assert cut_short(page.tree) == []
    assert cut_short(wizard.go("format").programs) == []


def test_scrambled_fields_start_unticked_and_a_layer_can_be_chosen(start):
    wizard = start()
    wizard.open(corpus_file("med/static_shell_cantilever_code_aster.rmed"))
    page = wizard.go("fields")
    wizard.tick(page.tree, "REAC_NODA")
    assert wizard.state.selection.fields == ("DEPL", "EFGE_ELNO", "EFGE_NOEU", "SIEF_ELGA")
    wizard.choose(page.sub_points.place, "number")
    wizard.type(page.sub_points.number.lineEdit(), "3")
    wizard.settle()
    assert "SIEF_ELGA" in [field.name for field in wizard.state.plan.fields]
