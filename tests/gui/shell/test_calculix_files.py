"""CalculiX results opened in the wizard, and decks written from it."""

from PySide6.QtWidgets import QLabel

from resuport_gui.shell.files import file_filters
from support.calculix import sample_file
from support.gui.pages import choose_program, field_item, tick_item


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


def test_a_ticked_temperature_becomes_lines_to_include(start, tmp_path):
    source = sample_file("thermal", tmp_path)
    text = source.read_bytes()
    source.write_bytes(text[: text.index(b"  100CL  102")].rpartition(b"    1PSTEP")[0])
    wizard = start(view=False)
    wizard.open(source)
    wizard.go("format")
    choose_program(wizard, "calculix", "calculix")
    tick_item(wizard, field_item(wizard.go("fields"), "TEMP"))
    wizard.export(tmp_path / "heat.inp")
    assert (tmp_path / "heat.inp").read_text().splitlines()[1:3] == [
        "*TEMPERATURE",
        " 1,  1.500000000000E+02",
    ]
