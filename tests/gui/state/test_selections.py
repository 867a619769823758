"""Several selections, and steps and kinds of analysis that belong to each result."""

from dataclasses import replace

import pytest

from resuport import Recipe, Region, Selection, Steps, load_recipe, save_recipe
from resuport.frontend import Remedy
from resuport_gui.state.choice import Choice
from resuport_gui.state.opening import OpenRequest
from resuport_gui.state.settings import LastFormat, Settings
from resuport_gui.state.state import State
from support.gui.wizard import wait_until
from support.running import status

LAST = Steps("order", ["last"])
THREE_MODES = Steps("mode", ["1-3"])

THREE_SELECTIONS = """
IMPR_RESU(
    FORMAT='IDEAS',
    VERSION=5,
    UNITE=30,
    RESU=(
        _F(MAILLAGE=I_BEAM, RESULTAT=BENDING, NOM_CHAM='DEPL'),
        _F(RESULTAT=BENDING, NOM_CHAM='SIGM_ELNO', NUME_ORDRE=5, GROUP_MA='WEB'),
        _F(RESULTAT=MODES, NUME_MODE=(1, 2, 3)),
    ),
)
"""


@pytest.fixture
def state(qapp, sample, tmp_path):
    """The state alone, on the sample: BENDING has five steps, and MODES six."""
    settings = Settings(tmp_path / "wizard.ini")
    settings.put_format(LastFormat("ideas"))
    state = State(settings)
    reopen(state, sample)
    yield state
    settle(state)
    state.close()


def settle(state):
    wait_until(lambda: not any(queue.busy for queue in state.children()))


def reopen(state, *paths):
    state.open(OpenRequest(paths))
    settle(state)


def written(state):
    """The order numbers that the plan writes, by result and field."""
    settle(state)
    assert state.outcome.mistake is None
    orders = {}
    for block in state.plan.blocks:
        for field in block.result.fields:
            orders[block.result.name, field.name] = [step.order for step in field.steps]
    return orders


def test_a_step_is_chosen_in_one_result_only(state):
    state.edit(Selection(fields=["DEPL", "SIGM_NOEU"], components=["SIGM_NOEU:SIXX"]))
    state.set_steps({"BENDING": Steps("order", [2])})
    assert written(state) == {
        ("BENDING", "DEPL"): [2],
        ("BENDING", "SIGM_NOEU"): [2],
        ("MODES", "DEPL"): [1, 2, 3, 4, 5, 6],
    }
    assert [len(field.components) for field in state.plan.fields] == [3, 1, 3]


def test_results_with_the_same_steps_stay_one_selection(state):
    state.set_steps({"BENDING": LAST})
    state.set_steps({"MODES": LAST})
    assert state.recipe.selections == (Selection(steps=LAST),)


def test_a_result_with_no_step_is_left_out_and_is_no_loss(state):
    state.edit(Selection(fields=["DEPL"]))
    state.set_steps({"BENDING": Steps("order", [])})
    assert list(written(state)) == [("MODES", "DEPL")]
    assert not [notice for notice in state.plan.notices if notice.loss]


def test_an_unknown_field_is_still_a_mistake_when_results_differ_in_steps(state):
    state.edit(Selection(fields=["DEPL", "VITE"]))
    state.set_steps({"BENDING": LAST})
    settle(state)
    assert "VITE" in str(state.outcome.mistake)


def test_the_kind_of_analysis_belongs_to_one_result_in_every_selection(state):
    state.edit(Selection(fields=["DEPL"], steps=Steps("order", [1, 6])))
    state.add_selection()
    state.set_analyses({"BENDING": "static"})
    state.set_current(0)
    assert [result.analysis for result in state.results] == ["static", "modal"]
    state.set_current(1)
    state.remove_selection()
    assert written(state) == {("BENDING", "DEPL"): [1], ("MODES", "DEPL"): [1, 6]}
    assert [block.result.analysis for block in state.plan.blocks] == ["static", "modal"]


def test_steps_and_kinds_of_each_result_come_back_from_a_recipe_as_one_selection(state, tmp_path):
    state.edit(Selection(fields=["DEPL", "SIGM_NOEU"], region=Region(cell_groups=["WEB"])))
    state.set_analyses({"BENDING": "static"})
    state.set_steps({"BENDING": LAST, "MODES": THREE_MODES})
    before = state.choice
    save_recipe(state.recipe, tmp_path / "mine.toml")
    reopen(state, tmp_path / "mine.toml")
    assert len(load_recipe(tmp_path / "mine.toml").selections) == 2
    assert state.choice == before


@pytest.mark.parametrize(
    "selections",
    [
        [Selection(analysis="frequency")],
        [Selection(result="MODES"), Selection(result="BENDING", steps=LAST)],
        [Selection(result="BENDING"), Selection(result="MODES")],
        [Selection(result="BENDING", analysis="static"), Selection(result="BENDING")],
        [Selection(result="BENDING", components=["DX"]), Selection(result="MODES", steps=LAST)],
        [Selection(fields=[]), Selection(write_mesh=False, fields=["NONE"], skip_unknown=True)],
        [Selection(options={"max": True}), Selection(result="MODES", options={"min": True})],
    ],
)
def test_a_recipe_opens_whole(state, selections):
    recipe = Recipe(sources=state.study.paths, format="resultat", selections=tuple(selections))
    assert Choice.of(recipe, state.source).as_recipe(state.source) == recipe


def test_undo_covers_selections_and_goes_back_to_the_one_that_was_edited(state):
    state.edit(Selection(result="MODES"))
    state.copy_selection()
    state.edit(replace(state.selection, steps=LAST))
    state.set_current(0)
    state.remove_selection()
    assert state.recipe.selections == (Selection(result="MODES", steps=LAST),)
    state.undo()
    state.undo()
    assert state.recipe.selections == (Selection(result="MODES"),) * 2
    assert state.choice.current == 1


def test_an_option_of_one_selection_leaves_the_others_alone(state):
    state.set_format("resultat", {"max": True})
    state.copy_selection()
    state.set_format("resultat", {"min": True})
    assert [each.options for each in state.recipe.selections] == [{"max": True}, {"min": True}]
    assert state.recipe.options == {}


def test_a_remedy_counts_the_selections_of_the_engine_and_undoes_as_one(state):
    state.set_steps({"BENDING": LAST})
    state.add_selection()
    settle(state)
    before = state.choice
    state.apply_remedy(Remedy(label="Both", selection=2, fields=("DEPL",), format="csv"))
    assert state.choice.selections[0] == before.selections[0]
    assert state.selection == Selection(fields=["DEPL"])
    assert state.output.suffix == ".csv"
    state.undo()
    assert state.choice == before


def test_three_selections_made_with_the_mouse_give_the_bytes_of_their_command_file(
    start, sample, tmp_path
):
    wizard = start(view=False)
    wizard.open(sample)
    pages = wizard.pages
    wizard.choose(pages.source.result, "BENDING")
    wizard.click(wizard.go("fields").none)
    wizard.tick(pages.fields.tree, "DEPL")

    wizard.click(pages.selections.add_second)
    wizard.choose(pages.source.result, "BENDING")
    wizard.click(wizard.go("fields").none)
    wizard.tick(pages.fields.tree, "SIGM_ELNO")
    wizard.click(wizard.go("steps").last)
    wizard.click(wizard.go("region").values_only)
    wizard.tick(pages.region.groups.view, "WEB")

    wizard.click(pages.selections.add)
    wizard.choose(pages.source.result, "MODES")
    wizard.type(wizard.go("steps").typing.values, "1-3")
    assert pages.which_selection.text() == "Selection 3 of 3"
    wizard.click(pages.selections.rows[1])
    assert pages.buttons["region"].synopsis == "Values on WEB"
    wizard.export(tmp_path / "wizard.unv")

    (tmp_path / "three.comm").write_text(THREE_SELECTIONS)
    unit = f"30={tmp_path / 'command.unv'}"
    assert status("run", tmp_path / "three.comm", "--source", sample, "--unit", unit) == 0
    assert (tmp_path / "wizard.unv").read_bytes() == (tmp_path / "command.unv").read_bytes()


def test_a_field_is_computed_only_in_the_results_that_can_give_it(state):
    state.edit(Selection(fields=["SIEF_NOEU", "DEPL_NORM"], compute=["SIEF_NOEU", "DEPL_NORM"]))
    stored = state.stored_results
    state.set_steps({"BENDING": LAST, "MODES": THREE_MODES})
    assert written(state) == {
        ("BENDING", "SIEF_NOEU"): [5],
        ("BENDING", "DEPL_NORM"): [5],
        ("MODES", "DEPL_NORM"): [1, 2, 3],
    }
    assert [field.name for field in state.results[1].fields] == ["DEPL", "DEPL_NORM"]
    state.edit(Selection())
    assert state.stored_results is stored
