"""The buttons that fix a notice or a mistake."""

import shutil

import pytest

from resuport import (
    Region,
    Restriction,
    Step,
    export,
)
from support.gui.pages import edit, notices, save_as
from support.med.files import write_block
from support.models import bar_mesh, known_field, study_of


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


def test_a_mistake_has_the_button_of_its_remedy(plain):
    edit(plain, fields=["SIEQ_NOEU"])
    plain.click(plain.go("export").mistake.remedy)
    assert [field.name for field in plain.state.plan.fields] == ["SIEQ_NOEU"]


def test_selections_that_cut_differently_are_given_one_cut_which_then_stays_shared(plain):
    plain.click(plain.pages.selections.add_second)
    edit(plain, restriction=Restriction(cell_groups=["LOWER"]))
    plain.click(plain.go("export").mistake.remedy)
    assert plain.state.plan.mesh.cell_count == 9
    edit(plain, restriction=Restriction(cell_groups=["UPPER"]))
    assert plain.state.plan.mesh.cell_count == 18


@pytest.fixture
def finer(tmp_path):
    return write_block(tmp_path / "finer.rmed", 4)


def test_a_recipe_with_labels_is_a_loss_on_another_mesh_until_they_are_kept(
    plain, block, finer, tmp_path
):
    edit(plain, region=Region(cells=["1-5"]))
    plain.click(plain.go("export").save)
    save_as(plain, tmp_path / "picks.toml")
    plain.open(tmp_path / "picks.toml", block)
    assert not notices(plain, "other-mesh")
    plain.open(tmp_path / "picks.toml", finer)
    (notice,) = notices(plain, "other-mesh")
    assert notice.loss
    plain.click(plain.go("export").notices.remedies[notice])
    assert not notices(plain, "other-mesh")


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


def test_picks_that_undo_brings_back_from_another_file_are_a_loss(plain, finer):
    edit(plain, region=Region(cells=["1-5"]))
    edit(plain, region=None, fields=["DEPL"])
    plain.open(finer)
    plain.state.undo()
    plain.state.undo()
    plain.settle()
    assert notices(plain, "other-mesh")


def test_the_notice_of_a_guessed_analysis_leads_to_its_list(plain):
    (guess,) = notices(plain, "guessed-analysis")
    plain.click(plain.go("export").notices.remedies[guess])
    plain.choose(plain.pages.source.analyses.kinds["RESU"], "static")
    assert plain.pages.source.isVisible()
    assert not notices(plain, "guessed-analysis")


def test_ticked_fields_that_cannot_be_converted_are_left_out_with_one_click(plain, tmp_path):
    mesh = bar_mesh(2)
    fields = [known_field(mesh, name, "nodes", ("DX",), [Step(1)]) for name in ("DEPL", "wear")]
    export(study_of(mesh, *fields), tmp_path / "wear.med")
    plain.open(tmp_path / "wear.med")
    edit(plain, fields=["DEPL", "wear"], units="mm-n", convert_to="si")
    (unconverted,) = notices(plain, "unknown-dimension")
    plain.click(plain.go("export").notices.remedies[unconverted])
    assert [field.name for field in plain.state.plan.fields] == ["DEPL"]
