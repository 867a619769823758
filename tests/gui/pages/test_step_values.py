"""Steps as they are typed."""

import shlex

import pytest
from PySide6.QtWidgets import QApplication, QLabel

from resuport_gui.pages.steps.step_values import typed_values
from support.running import datasets, status


def test_clicking_through_gives_the_bytes_of_the_command_line(wizard, block, tmp_path):
    pages = wizard.pages
    wizard.click(pages.next)
    wizard.select(pages.format.programs, "Other readers of universal files")
    wizard.click(pages.next)
    wizard.tick(pages.fields.tree, "ENEL_ELEM")
    wizard.tick(pages.fields.tree, "DY", "DEPL")
    assert any("von Mises" in each.text() for each in pages.fields.notices.findChildren(QLabel))
    wizard.click(pages.next)
    wizard.tick(pages.steps.table.view, "2")
    wizard.click(pages.next)
    wizard.tick(pages.region.groups.view, "LOWER")
    wizard.click(pages.next)
    assert wizard.window.status.full.startswith("9 of 27 cells · 2 fields · 2 steps · about ")
    wizard.export(tmp_path / "wizard.unv")

    choice = (
        "--ideas-version modern --field DEPL,SIGM_ELNO --component DEPL:DX,DEPL:DZ "
        "--order 1,3 --restrict-group LOWER"
    )
    assert status("export", block, "-o", tmp_path / "command.unv", *choice.split()) == 0
    written = (tmp_path / "wizard.unv").read_bytes()
    assert written == (tmp_path / "command.unv").read_bytes()
    assert written.decode().startswith(pages.export.first_lines.toPlainText())
    assert pages.export.progress.outcome.text().startswith("Wrote wizard.unv")
    assert pages.export.progress.open_folder.isVisible()


@pytest.mark.parametrize(
    ("by", "text", "values"),
    [
        ("time", "0,5 1,5, 2", ("0.5", "1.5", "2")),
        ("time", "0.1,0.2", ("0.1", "0.2")),
        ("order", "1,5 7 - 9", ("1", "5", "7-9")),
    ],
)
def test_a_comma_is_decimal_only_inside_a_real(by, text, values):
    assert typed_values(by, text) == values


def test_the_copied_command_line_runs_and_a_pasted_command_is_taken(wizard, tmp_path):
    page = wizard.go("export")
    page.tabs.setCurrentIndex(2)
    assert "RESULTAT=RESU" in page.command.text.toPlainText()
    page.command.text.setPlainText(
        "IMPR_RESU(FORMAT='IDEAS', VERSION=4, RESU=_F(RESULTAT=RESU, NOM_CHAM='DEPL', INST=0.2))"
    )
    wizard.click(page.command.use)
    wizard.type(page.destination.path, str(tmp_path / "a b.unv"))
    page.copy.menu().actions()[0].trigger()
    assert status(*shlex.split(QApplication.clipboard().text())[1:]) == 0
    assert [number for number, _ in datasets(tmp_path / "a b.unv")] == [151, 55]
    page.command.text.setPlainText("IMPR_RESU(RESU=_F(RESULTAT=RESU, INST=t))")
    wizard.click(page.command.use)
    assert "t is not defined" in page.command.remark.text()
