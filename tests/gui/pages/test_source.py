"""The Source page: kinds of analysis, units and command files."""

from dataclasses import replace

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from resuport import (
    Selection,
    open_study,
)
from support.gui.pages import edit
from support.gui.wizard import NO_KEY
from support.models import VECTOR, known_field, study_of, zoo_mesh
from support.running import datasets, exported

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


def test_a_command_file_added_later_keeps_the_choice(plain, tmp_path):
    (tmp_path / "study.comm").write_text(STUDY)
    edit(plain, fields=["DEPL"])
    plain.open(tmp_path / "study.comm")
    assert plain.state.selection.fields == ("DEPL",)
    assert plain.state.plan.blocks[0].result.analysis == "static"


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


def test_stated_units_reach_the_file_and_every_selection(plain, tmp_path):
    plain.click(plain.pages.selections.add_second)
    plain.choose(plain.go("source").units, "mm-n")
    assert {each.units for each in plain.state.recipe.selections} == {"mm-n"}
    plain.click(plain.pages.selections.remove)
    plain.state.set_format("med", {})
    plain.export(tmp_path / "out.med")
    with open_study(tmp_path / "out.med") as study:
        assert study.meshes[0].units.length == "mm"
