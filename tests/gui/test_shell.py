"""What surrounds the pages: the welcome screen, the step list, notices, remedies and quitting."""

import ast
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

import resuport_gui
from resuport import (
    Recipe,
    Region,
    Restriction,
    Selection,
    Steps,
    load_recipe,
    open_study,
    save_recipe,
)
from resuport_gui.shell.files import file_filters
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import apply_theme
from support.med_files import write_block
from support.models import VECTOR, known_field, study_of, zoo_mesh
from support.running import datasets, exported, status
from support.wizard import NO_KEY, wait_until

STUDY = """
DEBUT()
mesh = LIRE_MAILLAGE(FORMAT='MED')
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='MECANIQUE', MODELISATION='3D'))
RESU = MECA_STATIQUE(MODELE=model)
IMPR_RESU(FORMAT='IDEAS', UNITE=30, RESU=_F(RESULTAT=RESU, INST=unknown))
IMPR_RESU(FORMAT='IDEAS', UNITE=31, VERSION=4, RESU=_F(RESULTAT=RESU, NOM_CHAM='DEPL', INST=0.2))
FIN()
"""

NUMBERED_STUDY = """
mesh = LIRE_MAILLAGE(FORMAT='MED')
static = MECA_STATIQUE()
modes = CALC_MODES()
IMPR_RESU(FORMAT='MED', UNITE=80, RESU=(_F(RESULTAT=static), _F(RESULTAT=modes)))
"""


@pytest.fixture
def wizard(start, block):
    """A wizard with no 3D view, on the block."""
    driver = start(view=False)
    driver.open(block)
    return driver


def edit(wizard, **changes):
    wizard.state.edit(replace(wizard.state.selection, **changes))
    wizard.settle()


def notices(wizard, kind):
    return [notice for notice in wizard.state.plan.notices if notice.kind == kind]


def save_as(wizard, path):
    dialog = wizard.window.findChild(QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    wizard.settle()


@pytest.fixture(autouse=True)
def _own_dialogs(qapp):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


def test_the_welcome_screen_opens_a_recent_file_with_one_click(wizard, start, block):
    again = start(view=False)
    assert not again.pages.isVisible()
    again.select(again.window.welcome.recent, block.name)
    assert again.state.study.paths == (block,)
    assert again.pages.source.isVisible()
    assert not again.window.welcome.isVisible()


def test_the_step_list_shows_each_choice_and_marks_a_mistake(wizard):
    last = Steps("order", ["last"])
    edit(wizard, fields=["DEPL"], steps=last, restriction=Restriction(cell_groups=["LOWER"]))
    buttons = wizard.pages.buttons
    shown = [buttons[name].synopsis for name in ("source", "fields", "steps", "region")]
    assert shown == ["block.rmed", "DEPL", "Last step", "Cut to LOWER"]
    edit(wizard, fields=["NOTHING"])
    assert [name for name, button in buttons.items() if button.faulty] == ["fields"]


def test_one_selection_shows_no_list_of_them(wizard):
    selections = wizard.pages.selections
    assert not selections.rows
    assert not selections.copy.isVisible()
    assert not wizard.pages.which_selection.isVisible()
    wizard.click(selections.add_second)
    wizard.click(selections.copy)
    assert [row.isChecked() for row in selections.rows] == [False, False, True]
    wizard.click(selections.remove)
    wizard.click(selections.remove)
    assert selections.add_second.isVisible()


def test_the_count_of_notices_leads_to_them_from_any_page(wizard):
    edit(wizard, restriction=Restriction(cell_groups=["LOWER"]))
    export = wizard.go("export")
    export.tabs.setCurrentIndex(1)
    wizard.go("fields")
    assert wizard.window.status.button.text().startswith(f"{len(wizard.state.plan.notices)} notice")
    wizard.click(wizard.window.status.button)
    assert export.notices.isVisible()


def test_the_line_under_the_view_leads_to_a_mistake_in_another_selection(wizard):
    edit(wizard, steps=Steps("order", [99]))
    wizard.click(wizard.pages.selections.add_second)
    assert [row.faulty for row in wizard.pages.selections.rows] == [True, False]
    assert not wizard.go("steps").remarks["steps"].isVisible()
    wizard.go("source")
    wizard.click(wizard.window.status.button)
    assert wizard.state.choice.current == 0
    assert wizard.pages.steps.remarks["steps"].isVisible()


def test_a_remedy_is_applied_with_one_click_and_undone(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    edit(wizard, result="BENDING", fields=["SIEF_ELGA"])
    before = wizard.state.choice
    (averaged,) = [each for each in wizard.state.plan.notices if each.loss]
    wizard.click(wizard.go("export").notices.remedies[averaged])
    assert not notices(wizard, averaged.kind)
    assert {field.location for field in wizard.state.plan.fields} <= {"nodes", "cell_nodes"}
    wizard.window.menus.undo.trigger()
    wizard.settle()
    assert wizard.state.choice == before
    assert notices(wizard, averaged.kind)


def test_a_mistake_has_the_button_of_its_remedy(wizard):
    edit(wizard, fields=["SIEQ_NOEU"])
    wizard.click(wizard.go("export").mistake.remedy)
    assert [field.name for field in wizard.state.plan.fields] == ["SIEQ_NOEU"]


def test_selections_that_cut_differently_are_given_one_cut_which_then_stays_shared(wizard):
    wizard.click(wizard.pages.selections.add_second)
    edit(wizard, restriction=Restriction(cell_groups=["LOWER"]))
    wizard.click(wizard.go("export").mistake.remedy)
    assert wizard.state.plan.mesh.cell_count == 9
    edit(wizard, restriction=Restriction(cell_groups=["UPPER"]))
    assert wizard.state.plan.mesh.cell_count == 18


@pytest.fixture
def finer(tmp_path):
    return write_block(tmp_path / "finer.rmed", 4)


def test_a_recipe_with_labels_is_a_loss_on_another_mesh_until_they_are_kept(
    wizard, block, finer, tmp_path
):
    edit(wizard, region=Region(cells=["1-5"]))
    wizard.click(wizard.go("export").save)
    save_as(wizard, tmp_path / "picks.toml")
    wizard.open(tmp_path / "picks.toml", block)
    assert not notices(wizard, "other-mesh")
    wizard.open(tmp_path / "picks.toml", finer)
    (notice,) = notices(wizard, "other-mesh")
    assert notice.loss
    wizard.click(wizard.go("export").notices.remedies[notice])
    assert not notices(wizard, "other-mesh")


def test_picks_are_a_loss_after_reloading_a_remeshed_run(start, block, finer, tmp_path):
    wizard = start(view=False)
    wizard.open(shutil.copyfile(block, tmp_path / "run.rmed"))
    edit(wizard, region=Region(cells=["1-5"]))
    wizard.window.files.reload()
    wizard.settle()
    assert not notices(wizard, "other-mesh")
    shutil.copyfile(finer, tmp_path / "run.rmed")
    wizard.window.files.reload()
    wizard.settle()
    assert notices(wizard, "other-mesh")


def test_picks_that_undo_brings_back_from_another_file_are_a_loss(wizard, finer):
    edit(wizard, region=Region(cells=["1-5"]))
    edit(wizard, region=None, fields=["DEPL"])
    wizard.open(finer)
    wizard.state.undo()
    wizard.state.undo()
    wizard.settle()
    assert notices(wizard, "other-mesh")


def test_quitting_asks_about_unsaved_picks_and_can_save_them(wizard, tmp_path):
    edit(wizard, region=Region(cells=["1-5"]))
    wizard.export(tmp_path / "out.unv")
    assert not wizard.window.close()
    assert "not saved" in wizard.answer("Cancel")
    assert not wizard.window.close()
    wizard.answer("Save…")
    save_as(wizard, tmp_path / "picks.toml")
    wait_until(wizard.window.isHidden)
    assert load_recipe(tmp_path / "picks.toml").selections[0].region == Region(cells=["1-5"])


def test_quitting_asks_nothing_about_groups_that_were_exported(wizard, tmp_path):
    edit(wizard, restriction=Restriction(cell_groups=["LOWER"]))
    assert not wizard.window.close()
    wizard.answer("Cancel")
    wizard.export(tmp_path / "out.unv")
    assert wizard.window.close()


def test_a_command_file_settles_the_analysis_and_the_model_and_offers_its_calls(
    start, block, tmp_path
):
    commands = tmp_path / "study.comm"
    commands.write_text(STUDY)
    wizard = start(view=False)
    wizard.open(commands)
    assert "open it together with its result" in wizard.answer("OK")
    wizard.open(commands, block)
    page = wizard.pages.source
    assert page.analyses.kinds["RESU"].currentData() == "static"
    assert [part.kind for part in wizard.state.selection.model] == ["3d"]

    wizard.choose(page.commands.starts, 0)
    assert "unknown" in page.commands.refusal.text()
    assert not page.commands.use.isEnabled()
    wizard.choose(page.commands.starts, 1)
    wizard.click(page.commands.use)
    assert wizard.state.choice.options == {"ideas_version": "4"}
    wizard.export(tmp_path / "out.unv")
    assert [number for number, _ in datasets(tmp_path / "out.unv")].count(55) == 1

    wizard.type(wizard.pages.export.destination.path, str(commands))
    assert not wizard.pages.next.isEnabled()


def test_a_command_file_added_later_keeps_the_choice(wizard, tmp_path):
    (tmp_path / "study.comm").write_text(STUDY)
    edit(wizard, fields=["DEPL"])
    wizard.open(tmp_path / "study.comm")
    assert wizard.state.selection.fields == ("DEPL",)
    assert wizard.state.plan.blocks[0].result.analysis == "static"


def test_numbered_results_get_their_names_once_the_user_matches_them(start, block, tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    fields = [known_field(mesh, "DEPL", "nodes", VECTOR)]
    study = study_of(mesh, *fields)
    (result,) = study.results
    numbered = [_named(result, "0000000a"), _named(result, "0000001c")]
    path = exported(replace(study, results=tuple(numbered)), tmp_path / "numbered.rmed")
    (tmp_path / "study.comm").write_text(NUMBERED_STUDY)
    wizard = start(view=False)
    wizard.open(path, tmp_path / "study.comm")
    page = wizard.pages.source
    assert not wizard.state.choice.analyses
    assert page.commands.matching.results["modes"].currentData() == "0000001c"
    wizard.click(page.commands.matching.confirm)
    assert [result.analysis for result in wizard.state.results] == ["static", "modal"]
    assert page.result.itemText(2).startswith("modes (0000001c)")
    assert not page.commands.matching.isVisible()


def test_many_results_get_one_kind_of_analysis_at_once_and_none_from_the_wheel(start, tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR))
    cases = tuple(_named(study.results[0], f"CASE000{rank}") for rank in range(3))
    wizard = start(view=False)
    wizard.open(exported(replace(study, results=cases), tmp_path / "cases.rmed"))
    table = wizard.pages.source.analyses
    down = QPoint(0, -120)
    buttons = Qt.MouseButton.NoButton
    phase = Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(QPointF(5, 5), QPointF(5, 5), QPoint(), down, buttons, NO_KEY, phase, False)
    QApplication.sendEvent(table.kinds["CASE0001"], wheel)
    assert not wizard.state.can_undo
    wizard.choose(table.all, "buckling")
    assert wizard.state.recipe.selections == (Selection(analysis="buckling"),)
    wizard.state.undo()
    assert not wizard.state.can_undo


def _named(result, name):
    fields = [replace(field, stored_name=name + field.name) for field in result.fields]
    return replace(result, name=name, fields=tuple(fields))


def test_the_notice_of_a_guessed_analysis_leads_to_its_list(wizard):
    (guess,) = notices(wizard, "guessed-analysis")
    wizard.click(wizard.go("export").notices.remedies[guess])
    wizard.choose(wizard.pages.source.analyses.kinds["RESU"], "static")
    assert wizard.pages.source.isVisible()
    assert not notices(wizard, "guessed-analysis")


def test_a_newcomer_gets_the_bytes_of_the_first_program_which_is_then_remembered(
    start, sample, tmp_path
):
    for name in ("wizard", "command"):
        (tmp_path / name).mkdir()
    wizard = start(view=False, newcomer=True)
    wizard.open(sample)
    assert wizard.pages.buttons["format"].synopsis.startswith("ParaView")
    assert not wizard.state.can_undo
    assert notices(wizard, "for-program")
    wizard.export(tmp_path / "wizard/out.pvd")
    assert status("export", sample, "-o", tmp_path / "command/out.pvd", "--for", "paraview") == 0
    assert contents(tmp_path / "wizard") == contents(tmp_path / "command")
    assert wizard.window.close()
    assert start(view=False).state.choice.program.name == "paraview"


def planned_names(wizard):
    return {field.name for field in wizard.state.plan.fields}


def test_the_program_is_heeded_in_another_result_a_new_selection_and_another_file(
    start, sample, block
):
    wizard = start(view=False, newcomer=True)
    wizard.open(sample)
    wizard.choose(wizard.pages.source.result, "BENDING")
    assert "SIEF_NOEU" in planned_names(wizard)
    wizard.click(wizard.pages.selections.add_second)
    assert "SIEF_ELGA" not in planned_names(wizard)
    for _ in range(2):
        wizard.state.undo()
    wizard.settle()
    assert not wizard.state.can_undo

    wizard.window.files.open([block], keep_choice=True)
    wizard.settle()
    assert wizard.state.outcome.mistake is None
    assert "ENEL_ELEM" in planned_names(wizard)


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_a_recipe_that_names_a_program_opens_as_the_engine_runs_it(wizard, sample, tmp_path):
    recipe = Recipe(sources=(sample,), format="vtk", program="paraview")
    save_recipe(recipe, tmp_path / "viewer.toml")
    wizard.open(tmp_path / "viewer.toml")
    assert wizard.state.choice.program.name == "paraview"
    assert "SIEF_ELGA" not in [field.name for field in wizard.state.plan.fields]


def test_stated_units_reach_the_file_and_every_selection(wizard, tmp_path):
    wizard.click(wizard.pages.selections.add_second)
    wizard.choose(wizard.go("source").units, "mm-n")
    assert {each.units for each in wizard.state.recipe.selections} == {"mm-n"}
    wizard.click(wizard.pages.selections.remove)
    wizard.state.set_format("med", {})
    wizard.export(tmp_path / "out.med")
    with open_study(tmp_path / "out.med") as study:
        assert study.meshes[0].units.length == "mm"


def test_a_folder_keeps_its_name_in_french(start, block, tmp_path):
    folder = tmp_path / "Tests of beam"
    folder.mkdir()
    (folder / "bad.med").write_text("nothing")
    wizard = start("fr", view=False)
    wizard.open(folder / "bad.med")
    said = wizard.answer("OK")
    assert said.startswith(str(folder / "bad.med"))
    assert "fichier" in said
    wizard.open(block)
    wizard.state.edit(Selection(fields=["DEPL of beam"]))
    wizard.settle()
    assert "DEPL of beam" in wizard.window.status.full
    wizard.state.undo()
    wizard.export(folder / "out.unv")
    assert wizard.pages.export.progress.outcome.text().startswith(f"Écrit dans {folder}")


def test_the_open_dialog_has_a_filter_for_every_reader(qapp):
    first, *others = file_filters()
    assert "MED (*.med *.rmed *.mmed)" in others
    assert all(pattern in first for pattern in ("*.rmed", "*.unv", "*.mail", "*.toml", "*.comm"))


def test_an_icon_follows_the_palette(qapp):
    square = icon("square")
    lightness = {}
    for theme in ("dark", "light"):
        apply_theme(theme)
        image = square.pixmap(QSize(24, 24)).toImage()
        lightness[theme] = image.pixelColor(image.rect().center()).lightness()
    assert lightness["light"] < 60 < 200 < lightness["dark"]


def test_every_icon_that_the_code_names_is_in_the_set(qapp):
    names = set()
    for path in Path(resuport_gui.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_icon = getattr(getattr(node, "func", None), "id", "") in ("icon", "icon_button")
            if is_icon and isinstance(node.args[0], ast.Constant):
                names.add(node.args[0].value)
    assert len(names) > 10
    for name in names:
        assert not icon(name).isNull()


def test_the_summary_shows_an_option_that_filters_values_under_its_selection(wizard):
    wizard.state.set_format("resultat", {})
    wizard.state.copy_selection()
    wizard.state.set_format("resultat", {"upper": 1.5})
    wizard.settle()
    rows = wizard.go("export").summary.rows
    assert [row for row in rows if row.title == "Options"] == [rows[-1]]
    assert rows[-1].text.endswith(": 1.5")


@pytest.mark.parametrize("package", ["state", "text"])
def test_the_lowest_layers_hold_no_widget(package):
    paths = list((Path(resuport_gui.__file__).parent / package).glob("*.py"))
    assert paths
    assert [path.name for path in paths if "QtWidgets" in path.read_text("utf-8")] == []


def test_a_step_is_reached_by_its_key(wizard):
    wizard.window.activateWindow()
    wait_until(wizard.window.isActiveWindow)
    QTest.keyClick(wizard.window, Qt.Key.Key_4, Qt.KeyboardModifier.AltModifier)
    wait_until(wizard.pages.steps.isVisible, 10)
    assert wizard.pages.buttons["steps"].isChecked()
