"""A program's defaults are applied to new files, results and selections."""

from resuport import Recipe, Selection, save_recipe
from support.gui.pages import notices
from support.running import status
from support.solver_answers import answers_folder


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
    flags = ["--for", "paraview", "--series", "separate", "--field", "DEPL,SIEQ_NOEU,SIGM_NOEU"]
    assert status("export", sample, "-o", tmp_path / "command/out.pvd", *flags) == 0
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
    assert planned_names(wizard) == {"DEPL", "SIGM_NOEU", "SIEQ_NOEU"}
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


def test_a_recipe_that_names_a_program_opens_as_the_engine_runs_it(plain, sample, tmp_path):
    recipe = Recipe(sources=(sample,), format="vtk", program="paraview")
    save_recipe(recipe, tmp_path / "viewer.toml")
    plain.open(tmp_path / "viewer.toml")
    assert plain.state.choice.program.name == "paraview"
    assert "SIEF_ELGA" not in [field.name for field in plain.state.plan.fields]


def test_another_program_removes_the_defaults_that_a_recipe_was_saved_with(plain, sample, tmp_path):
    saved = Selection(fields=["DEPL", "SIEQ_NOEU", "SIGM_NOEU"], compute=["SIEQ_NOEU", "SIGM_NOEU"])
    recipe = Recipe(sources=(sample,), format="vtk", made_for="paraview", selections=(saved,))
    save_recipe(recipe, tmp_path / "viewer.toml")
    plain.open(tmp_path / "viewer.toml")
    assert plain.state.selection == saved
    programs = plain.go("format").programs
    plain.select(programs, "Code_Aster")
    assert "SIEF_ELGA" in planned_names(plain)
    plain.select(programs, "CalculiX")
    assert plain.state.output.suffix == ".inp"


def test_a_total_that_names_no_field_ticks_only_forces(plain, tmp_path):
    source = answers_folder("disc", tmp_path) / "result.rmed"
    total = Selection(total="0:0:0", components=["FY"])
    recipe = Recipe(sources=(source,), format="csv", selections=(total,))
    save_recipe(recipe, tmp_path / "total.toml")
    plain.open(tmp_path / "total.toml")
    plain.tick(plain.go("fields").tree, "Nodal forces")
    plain.settle()
    assert planned_names(plain) == {"REAC_NODA_TOTAL"}
