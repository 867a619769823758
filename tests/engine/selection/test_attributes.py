"""Every declared attribute of a selection survives every way of saving or copying it."""

from dataclasses import fields
from pathlib import Path

import pytest

import resuport
from resuport import ModelPart, Recipe, Region, Restriction, Selection, Steps, UsageError
from resuport.cli.arguments.to_recipe import Flags, recipe_of
from resuport.cli.subcommands.export import command
from resuport.commands.writing.call_writer import as_commands
from resuport.recipes.copy_as import as_python, export_arguments
from resuport.selection.attributes import attributes_of, defaults_of
from resuport.selection.value_types import Number, Rank, Switch, Word
from support.replaying import nodal, source_of

ATTRIBUTES = attributes_of(Selection)

EXAMPLES = {
    "mesh": {"mesh": "BEAM"},
    "result": {"result": "BENDING"},
    "fields": {"fields": ["DEPL"]},
    "components": {"components": ["DEPL:DZ"]},
    "steps": {"steps": Steps("order", ["1"])},
    "region": {"region": Region(nodes=[1], node_groups=["TIP"], cells=[2], cell_groups=["WEB"])},
    "restriction": {
        "restriction": Restriction(
            cell_groups=["WEB"],
            cells=[1],
            keep_node_groups=["TIP"],
            keep_all_cell_groups=True,
            keep_all_node_groups=True,
            renumber=True,
        )
    },
    "model": {"model": [ModelPart("3d", ["WEB", "TOP_FLANGE"])]},
    "elements": {"elements": [ModelPart("joint", ["TOP_FLANGE"])]},
    "subtitle": {"subtitle": "-a, b"},
    "complex_pairs": {"complex_pairs": [("DEPL", "VITE")]},
    "complex_results": {"complex_results": [("R", "I")]},
    "compute": {"result": "BENDING", "compute": ["SIEQ_ELNO"]},
    "compute_on": {"result": "BENDING", "compute": ["SIEQ_ELNO"], "compute_on": ["WEB"]},
    "axes": {"axes": "rotated:30:0:-1,5"},
    "combine": {"combine": ["A=1,35*BENDING:1 - BENDING:2", "B=2*BENDING:1"]},
    "convert_to": {"convert_to": "mm-n"},
    "deform": {"result": "BENDING", "steps": Steps("order", ["1"]), "deform": -2.5},
    "total": {"total": "0:0:-1.5"},
    "path": {"path": "0:0:0:1,5:0:0:7"},
    "linearise": {"path": "0:0:0:1:0:0", "linearise": True},
    "onto": {"onto": Path(__file__).resolve()},
    "options": {"options": {"max": True}},
}
"""A selection of the sample for each attribute whose type gives no example by itself."""


def example(name):
    if name in EXAMPLES:
        return Selection(**EXAMPLES[name])
    values = {
        Switch: lambda: not defaults_of(Selection)[name],
        Word: lambda: ATTRIBUTES[name].type.words[0],
        Rank: lambda: 1,
        Number: lambda: -2.5,
    }
    return Selection(**{name: values[type(ATTRIBUTES[name].type)]()})


def recipe_with(selection, sample):
    output = Path("out.resu").absolute()
    return Recipe(sources=(sample,), output=output, format="resultat", selections=(selection,))


def test_every_attribute_is_declared():
    assert list(ATTRIBUTES) == [each.name for each in fields(Selection)]


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_a_value_of_the_wrong_type_is_an_error_that_names_the_attribute(name):
    with pytest.raises(UsageError) as caught:
        Selection(**{name: object()})
    assert caught.value.subject == name


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_a_recipe_keeps_the_attribute_and_states_its_version(name, sample, tmp_path):
    path = tmp_path / "recipe.toml"
    resuport.save_recipe(recipe_with(example(name), sample), path)
    assert resuport.load_recipe(path).selections == (example(name),)
    version = int(path.read_text().splitlines()[0].removeprefix("resuport_recipe = "))
    assert version >= ATTRIBUTES[name].since


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_the_command_line_keeps_the_attribute(name, sample):
    arguments = export_arguments(recipe_with(example(name), sample))
    given = command.make_context("export", arguments[1:], help_option_names=["-h", "--help"]).params
    typed = recipe_of(given["sources"], given["output"], Flags(given))
    if name == "options":
        assert typed.options == example(name).options
    else:
        assert typed.selections == (example(name),)


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_the_python_script_keeps_the_attribute(name, sample, monkeypatch):
    calls = []
    monkeypatch.setattr(resuport, "export", lambda *given, **_: calls.append(given), raising=False)
    exec(as_python(recipe_with(example(name), sample)), {})
    assert [selection for _, _, selection in calls] == [example(name)]


# The solver always goes on after an unknown name, so `skip_unknown` needs no word.
@pytest.mark.parametrize("name", sorted(ATTRIBUTES.keys() - {"mesh", "skip_unknown"}))
def test_impr_resu_says_the_attribute_or_says_that_it_cannot(name, sample):
    chosen = example(name)
    without = Selection(**{each: getattr(chosen, each) for each in ATTRIBUTES if each != name})
    with resuport.open_study(sample) as study:
        if name == "complex_pairs":
            study = source_of(nodal("R_______DEPL", {"DX": 1}), nodal("R_______VITE", {"DX": 2}))
        if name == "total":
            study = source_of(nodal("R_______REAC_NODA", {"DX": 1, "DY": 1, "DZ": 1}))
        if name == "complex_results":
            study = source_of(nodal("R_______DEPL", {"DX": 1}), nodal("I_______DEPL", {"DX": 2}))
        text = as_commands(recipe_with(chosen, sample), study).text
        plain = as_commands(recipe_with(without, sample), study).text
    assert text != plain
