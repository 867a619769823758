"""A recipe states the earliest version of the format that holds it."""

from pathlib import Path

import pytest

from resuport import Recipe, Region, Selection, load_recipe, save_recipe
from resuport.formats.registry import FORMATS
from resuport.recipes import versions
from resuport.selection.attributes import attributes_of

SAVED = Path(__file__).parent / "saved"


def version_of(recipe, tmp_path):
    save_recipe(recipe, tmp_path / "recipe.toml")
    return (tmp_path / "recipe.toml").read_text().splitlines()[0]


def selecting(**attributes):
    return Recipe(selections=(Selection(**attributes),))


@pytest.mark.parametrize(
    ("recipe", "version"),
    [
        (Recipe(format="csv", options={"csv_semicolons": True}), 1),
        (Recipe(format="csv", options={"csv_layout": "history"}), 2),
        (Recipe(options={"ideas_version": "modern", "ideas_results": "2414"}), 1),
        (Recipe(options={"ideas_version": "modern", "ideas_results": "58"}), 2),
        (Recipe(format="vtk", program="paraview"), 2),
        (selecting(options={"castem_model_name": "MO"}), 2),
        (selecting(sub_point=2, subtitle="top"), 1),
        (selecting(sub_point="top"), 2),
        (selecting(region=Region(cells=["@3d"])), 1),
        (selecting(region=Region(cells=["@SKIN"])), 2),
        (selecting(envelope="max"), 2),
    ],
)
def test_the_version_follows_from_every_key_and_value(recipe, version, tmp_path):
    assert version_of(recipe, tmp_path) == f"resuport_recipe = {version}"


def test_what_no_closed_version_holds_is_in_the_latest():
    assert versions.of_options({"csv_layout": "unheard-of"}) == versions.LATEST
    assert versions.of_options({"unheard_of": True}) == versions.LATEST
    assert versions.of_format("unheard-of") == versions.LATEST
    assert versions.of_program("unheard-of") == versions.LATEST


def test_the_keywords_of_every_older_key_are_recorded():
    """Without the record, a keyword that is added later would pass for an old one."""
    keys = [
        name
        for name, declared in attributes_of(Selection).items()
        if declared.type.words and declared.since < versions.LATEST
    ]
    for each in FORMATS.values():
        for option in each.options:
            is_older = versions.of_options({option.name: option.default}) < versions.LATEST
            if option.choices and is_older:
                keys.append(option.name)
    assert [key for key in keys if key not in versions._KEYWORDS] == []


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.toml")), ids=lambda path: path.name)
def test_a_recipe_saved_in_each_version_opens_whole(path, tmp_path):
    copy = tmp_path / path.name
    copy.write_text(path.read_text("utf-8"), "utf-8")
    save_recipe(load_recipe(copy), copy, force=True)
    assert copy.read_text("utf-8") == path.read_text("utf-8")
