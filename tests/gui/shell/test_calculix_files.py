"""CalculiX results opened in the wizard, and decks written from it."""

from PySide6.QtWidgets import QLabel

from resuport import Step
from resuport_gui.shell.files import file_filters
from support import parts
from support.calculix import sample_file
from support.gui.pages import choose_program, field_item, tick_item
from support.models import known_field, study_of
from support.running import exported


def test_the_welcome_screen_and_the_filters_name_calculix(start):
    wizard = start(view=False)
    assert any("CalculiX result" in label.text() for label in wizard.window.findChildren(QLabel))
    assert {"*.frd", "*.inp"} <= set(file_filters()[0].strip(")").split())


def test_a_result_gives_a_deck_but_never_replaces_its_own(start, tmp_path):
    wizard = start(view=False)
    wizard.open(sample_file("static", tmp_path))
    deck = tmp_path / "static.inp"
    assert deck in wizard.state.inputs
    wizard.go("format")
    choose_program(wizard, "calculix", "calculix")
    wizard.export(tmp_path / "mesh.inp")
    assert "*NSET, NSET=ROOT" in (tmp_path / "mesh.inp").read_text()


def test_the_only_field_becomes_lines_to_include_once_it_is_ticked(start, tmp_path):
    mesh = parts.bar()
    field = known_field(mesh, "TEMP", "nodes", ["TEMP"], (Step(1, time=1.0),))
    source = exported(study_of(mesh, field), tmp_path / "thermal.med")
    wizard = start(view=False)
    wizard.open(source)
    wizard.go("format")
    choose_program(wizard, "calculix", "calculix")
    tick_item(wizard, field_item(wizard.go("fields"), "TEMP"))
    wizard.export(tmp_path / "heat.inp")
    _, keyword, *lines = (tmp_path / "heat.inp").read_text().splitlines()
    assert (keyword, len(lines)) == ("*TEMPERATURE", mesh.node_count)
