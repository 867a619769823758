"""Tasks that go through several pages, done with the mouse and the keyboard."""

from dataclasses import replace

import numpy as np
import pytest
import pyvista
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

import resuport
from resuport import Step, Steps
from support.corpus import corpus_params, needs_corpus
from support.gui.pages import choose_program, pick
from support.gui.wizard import PAGES
from support.models import VECTOR, known_field, study_of, zoo_mesh
from support.running import datasets, status
from support.solver_elements import study_folder


def test_the_sample_exports_with_next_alone(start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wizard = start()
    assert not wizard.pages.isVisible()
    wizard.click(wizard.window.welcome.sample)
    for _ in PAGES:
        wizard.click(wizard.pages.next)
    assert len(datasets(tmp_path / "sample_export.unv")) == 4 + 5 * 5 + 6


def test_a_mistake_shows_beside_its_control_and_export_says_why_it_waits(wizard):
    steps = wizard.go("steps")
    wizard.choose(steps.typing.by, "time")
    wizard.type(steps.typing.values, "0,25")
    assert steps.remarks["steps"].text() == "No step at time 0.25; the nearest are 0.2 and 0.3"
    wizard.go("export")
    assert (wizard.pages.next.isEnabled(), wizard.pages.reason.text()) == (
        False,
        "First correct the Steps page.",
    )
    assert wizard.pages.export.mistake.text().startswith("No step at time 0.25")
    assert not any(
        each.text() for each in wizard.pages.export.notices.widget().findChildren(QLabel)
    )
    wizard.type(wizard.go("steps").typing.values, "0,2")
    assert (steps.remarks["steps"].isVisible(), steps.table.model.ticked) == (False, {1})
    wizard.click(steps.thin)
    assert steps.table.model.ticked == {0, 2}


def test_a_region_and_a_cut_can_be_combined_and_a_model_assigned(wizard):
    page = wizard.go("region")
    wizard.tick(page.groups.view, "LOWER")
    wizard.click(page.values_only)
    assert (wizard.state.selection.region.cell_groups, wizard.state.selection.restriction) == (
        ("LOWER",),
        None,
    )
    wizard.click(page.both)
    wizard.tick(page.groups.view, "LEFT")
    assert (wizard.state.plan.mesh.cell_count, wizard.preview.scene.solid_cells.sum()) == (9, 3)
    page.tabs.setCurrentIndex(1)
    wizard.tick(page.model.groups.view, "LOWER")
    wizard.click(page.model.add)
    assert wizard.state.plan.mesh.cell_count == 3


def test_long_lists_are_searched_and_ticked_from_the_keyboard(start, tmp_path, monkeypatch):
    from resuport_gui.state import source

    mesh = replace(
        zoo_mesh(["QUAD4"]), cell_groups={f"G{rank}": np.array([rank % 2]) for rank in range(5000)}
    )
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR, [Step(k, time=k / 8) for k in range(10_000)]),
    )
    monkeypatch.setattr(source, "open_study", lambda *_: study)
    wizard = start()
    wizard.open(tmp_path / "many.med")
    table = wizard.go("steps").table
    wizard.click(table.none)
    wizard.select(table.view, "3")
    QTest.keyClick(table.view, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClick(table.view, Qt.Key.Key_Space)
    assert wizard.state.selection.steps == Steps("order", [3, 4])
    groups = wizard.go("region").groups
    wizard.type(groups.search, "g49*1")
    wizard.click(groups.all)
    assert wizard.state.selection.restriction.cell_groups == (
        "G491",
        *(f"G49{digit}1" for digit in range(10)),
    )


@needs_corpus
@pytest.mark.parametrize(
    ("folder", "part"),
    [("med", slice(0, None, 2)), ("med", slice(1, None, 2)), ("unv", slice(0, None, 3))],
)
def test_every_corpus_file_goes_through_every_page(start, folder, part):
    wizard = start()
    for path in (each.values[0] for each in corpus_params(folder)[part]):
        wizard.open(path)
        if wizard.dialogs():
            with pytest.raises(resuport.SourceError):
                resuport.open_study(path)
            assert path.name in wizard.answer("OK")
            continue
        for name in PAGES:
            wizard.go(name)
        assert wizard.dialogs() == [], path
        entry = wizard.state.entry
        is_empty = not entry.cell_counts and not wizard.state.results
        if is_empty and any(notice.kind == "unreadable-cells" for notice in entry.notices):
            assert "nothing to write" in wizard.pages.export.mistake.text(), path
            continue
        assert wizard.pages.next.isEnabled(), path
        assert wizard.preview.scene is not None or wizard.state.entry.placeholder


def test_clicking_through_gives_the_bytes_of_the_command_line(wizard, block, tmp_path):
    pages = wizard.pages
    wizard.click(pages.next)
    wizard.choose(pages.format.controls["ideas_version"], "modern")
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


def test_a_newcomer_gets_the_top_face_von_mises_of_a_shell_into_paraview(start, tmp_path):
    wizard = start(view=False, newcomer=True)
    wizard.open(study_folder("DKT_UNEQUAL_LAYERS", tmp_path) / "result.rmed")
    wizard.export(tmp_path / "both.pvd")
    pick(wizard, wizard.go("fields").sub_points.place, "Top face")
    wizard.export(tmp_path / "top.pvd")
    both, top = (pyvista.read(tmp_path / f"{name}_0000.vtu") for name in ("both", "top"))
    assert top["SIEQ_NOEU_VMIS"] == pytest.approx(both["SIEQ_NOEU_SUP_VMIS"])
    assert top["SIEQ_NOEU_VMIS"] != pytest.approx(both["SIEQ_NOEU_INF_VMIS"])


def test_a_newcomer_gets_the_history_of_one_node_into_a_spreadsheet(start, block, tmp_path):
    wizard = start(view=False, newcomer=True)
    wizard.open(block)
    choose_program(wizard, "spreadsheet")
    wizard.choose(wizard.pages.format.controls["csv_layout"], "history")
    region = wizard.go("region")
    wizard.type(region.nodes, "22")
    (remedy,) = region.notices.remedies.values()
    wizard.click(remedy)
    assert not region.notices.isVisible()
    wizard.export(tmp_path / "node.csv")
    header, *rows = (tmp_path / "node.csv").read_text("utf-8-sig").splitlines()
    columns = header.split(",")
    assert (columns[:3], len(rows)) == (["step", "time", "DEPL_DX_N22"], 3)
    assert "SIGM_NOEU_SIXX_N22" in columns
    assert all(name.endswith("_N22") for name in columns[2:])
