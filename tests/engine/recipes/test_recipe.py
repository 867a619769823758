"""Recipes: saved, loaded, replayed, and copied as flags or Python."""

import os
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resuport import (
    ModelPart,
    Recipe,
    Region,
    Restriction,
    Selection,
    SourceError,
    Steps,
    export,
    load_recipe,
    save_recipe,
)
from resuport.model.mesh import MODELLINGS
from resuport.recipes.copy_as import as_command_line, as_python, export_arguments, remedy_flags
from resuport.recipes.recipe import parse_selection, plan_recipe
from resuport.recipes.remedies import with_remedy
from resuport.recipes.toml_tables import inline
from resuport.remedy import Remedy
from support.replaying import STRIP, losses_of, nodal, source_of
from support.running import status
from support.windows_shell import split_as_on_windows, through_cmd

VERSION_1 = """\
resuport_recipe = 1
sources = ["runs/a.rmed", "mesh.med"]
output = "../out.resu"
format = "resultat"
strict = true
options = { real_format = "1PE12.5" }

[[selection]]
mesh = "M"
result = "R"
analysis = "modal"
write_mesh = false
fields = ["DEPL"]
components = ["DEPL:DX"]
steps = { by = "frequency", values = [1.5, "2..3"], precision = 0.01, criterion = "absolute" }
region = { nodes = ["1-4"], node_groups = ["A"], cells = ["M1"], cell_groups = ["B*"] }
restriction = { cell_groups = ["C"], cells = ["@3d"], keep_node_groups = ["D"], \
keep_all_cell_groups = true, \
keep_all_node_groups = true, renumber = true }
model = [{ kind = "shell", cell_groups = ["E"], cells = ["7"] }]
subtitle = "côté &RL"
sub_point = 3
complex_pairs = [["RE", "IM"]]
part = "phase"
options = { max = true, parameter = ["FREQ"] }
skip_unknown = true

[[selection]]
"""
names = st.lists(st.text(min_size=1, max_size=6), max_size=3)
selections = st.builds(
    Selection,
    result=st.none() | st.text(),
    write_mesh=st.booleans(),
    fields=st.none() | names,
    components=names,
    steps=st.none()
    | st.builds(
        Steps, st.sampled_from(["time", "case"]), st.lists(st.floats(allow_nan=False) | st.text())
    ),
    region=st.none() | st.builds(Region, nodes=names, cell_groups=names),
    restriction=st.none() | st.builds(Restriction, cells=names, renumber=st.booleans()),
    model=st.lists(st.builds(ModelPart, st.sampled_from(MODELLINGS), names), max_size=2),
    subtitle=st.none() | st.text(),
    complex_pairs=st.lists(st.tuples(st.text(), st.text()), max_size=1),
)


def words_of(line):
    if os.name == "nt":
        return split_as_on_windows(through_cmd(line))
    return shlex.split(line)


def test_a_recipe_of_version_1_opens_whole(tmp_path):
    (path := tmp_path / "recipe.toml").write_text(VERSION_1, "utf-8")
    flags = dict.fromkeys(("keep_all_cell_groups", "keep_all_node_groups", "renumber"), True)
    first = Selection(
        mesh="M",
        result="R",
        analysis="modal",
        write_mesh=False,
        fields=["DEPL"],
        components=["DEPL:DX"],
        steps=Steps("frequency", [1.5, "2..3"], precision=0.01, criterion="absolute"),
        region=Region(nodes=["1-4"], node_groups=["A"], cells=["M1"], cell_groups=["B*"]),
        restriction=Restriction(cell_groups=["C"], cells=["@3d"], keep_node_groups=["D"], **flags),
        model=[ModelPart("shell", ["E"], ["7"])],
        subtitle="côté &RL",
        sub_point=3,
        complex_pairs=[("RE", "IM")],
        part="phase",
        options={"max": True, "parameter": ["FREQ"]},
        skip_unknown=True,
    )
    assert load_recipe(path) == Recipe(
        sources=(tmp_path / "runs/a.rmed", tmp_path / "mesh.med"),
        output=tmp_path / "../out.resu",
        format="resultat",
        options={"real_format": "1PE12.5"},
        selections=(first, Selection()),
        strict=True,
    )


@given(chosen=st.lists(selections, min_size=1, max_size=2))
def test_any_selection_survives_a_recipe(tmp_path_factory, chosen):
    folder = tmp_path_factory.getbasetemp()
    recipe = Recipe(
        sources=(folder / "a b é.med",), output=folder / "out.unv", selections=tuple(chosen)
    )
    save_recipe(recipe, folder / "recipe.toml", force=True)
    assert load_recipe(folder / "recipe.toml") == recipe


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_recipe_saved_on_windows_reads_the_same(tmp_path, encoding):
    (clean := tmp_path / "a.toml").write_text(VERSION_1, "utf-8")
    saved = (
        VERSION_1.replace("runs/", "runs\\\\").replace("fields", "FIELDS").replace("modal", "Modal")
    )
    (other := tmp_path / "b.TOML").write_text(saved, encoding, newline="\r\n")
    assert load_recipe(other) == load_recipe(clean)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VERSION_1.replace("fields", "feilds"), "no key 'feilds'; the nearest are fields"),
        (VERSION_1.replace("= 1\n", "= 4\n"), "from a later Resuport"),
        (VERSION_1.replace("= 1\n", '= "2"\n'), "must be a whole number"),
        (VERSION_1.replace("sub_point = 3", "sub_point = "), "line 20"),
        (
            VERSION_1.replace("write_mesh = false", 'write_mesh = "no"'),
            "write_mesh takes true or false",
        ),
        (VERSION_1[: VERSION_1.index("[[")], "may be cut short"),
        ("[project]\n", "not a Resuport recipe"),
        ("a = " + "[" * 5000, "nested more than 100 deep"),
        ("a." * 5000 + "a = 1", "more than 100 parts"),
        ("#" * (17 << 20), "larger than 16 MB"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_faulty_recipe_is_refused_with_its_cause(tmp_path, text, message):
    (path := tmp_path / "recipe.toml").write_text(text, "utf-8")
    with pytest.raises(SourceError, match=message):
        load_recipe(path)


def test_the_recipe_the_command_line_and_the_python_write_the_same_bytes(sample, tmp_path):
    selection = Selection(
        result="BENDING",
        analysis="static",
        fields=["SIEF_ELGA", "DEPL"],
        components=["DEPL:DZ"],
        steps=Steps("time", [0.41], precision=0.02, criterion="absolute"),
        region=Region(cell_groups=["WEB"], nodes=["1-9"]),
        restriction=Restriction(cells=["@3d"], keep_node_groups=["TIP"], renumber=True),
        model=[ModelPart("3d", ["WEB", "TOP_FLANGE"])],
        subtitle='-it\'s, "$HOME" &NOM_SYMB',
    )
    recipe = Recipe(sources=(sample,), options={"ideas_version": "modern"}, selections=(selection,))
    outputs = [
        replace(recipe, output=tmp_path / f"{name} é.unv") for name in ("recipe", "line", "python")
    ]
    save_recipe(outputs[0], tmp_path / "recipe.toml")
    assert status("run", tmp_path / "recipe.toml") == 0
    assert status(*words_of(as_command_line(outputs[1]))[1:]) == 0
    exec(as_python(outputs[2]), {})
    assert len({each.output.read_bytes() for each in outputs}) == 1
    assert b"it's" in outputs[0].output.read_bytes()


def test_a_recipe_replays_on_the_next_result_and_reports_a_name_that_is_gone(
    block, sample, tmp_path, capsys
):
    from support.med.files import write_block

    recipe, output = tmp_path / "recipe.toml", tmp_path / "out.csv"
    choice = [
        "--field",
        "DEPL",
        "--order",
        "last",
        "--restrict-group",
        "LOWER",
        "--save-recipe",
        recipe,
    ]
    assert status("export", block, "-o", output, *choice) == 0
    assert (
        status(
            "run",
            recipe,
            "--source",
            write_block(tmp_path / "next.med", 2, (1, 2, 3, 4)),
            "--force",
        )
        == 0
    )
    assert [line[:6] for line in output.read_text().splitlines()[1:]] == ["4,4.0,"] * 18
    assert status("run", recipe, "--source", sample, "--force") == 1
    assert "no cell group 'LOWER'" in capsys.readouterr().err


@given(selections)
def test_any_selection_survives_its_inline_table(selection):
    assert parse_selection(inline(selection)) == selection


def test_a_remedy_changes_the_selection_that_it_names_and_is_spelt_as_flags():
    recipe = Recipe(options={"ideas_version": "4"}, selections=(Selection(), Selection()))
    remedy = Remedy(label="Do", selection=1, format="resultat", options={"max": True}, sub_point=2)
    assert with_remedy(recipe, remedy) == Recipe(
        format="resultat", options={"max": True}, selections=(Selection(), Selection(sub_point=2))
    )
    assert remedy_flags(remedy) == "--format resultat --max --sub-point 2"


def strip_study(**changes):
    return source_of(nodal("res_____DEPL", {"DX": 1}), mesh=replace(STRIP, **changes))


def saved_on_strip(path, selection):
    save_recipe(Recipe(selections=(selection,)), path, study=strip_study())
    return load_recipe(path)


def moved(node):
    coordinates = STRIP.coordinates.copy()
    coordinates[node, 0] += 0.01
    return strip_study(coordinates=coordinates)


@pytest.mark.parametrize(
    "selection",
    [
        Selection(region=Region(nodes=[1])),
        Selection(region=Region(nodes=["N1"])),
        Selection(region=Region(cells=["1-1"])),
        Selection(restriction=Restriction(cells=[1])),
        Selection(model=[ModelPart("shell", cells=[1])]),
    ],
)
def test_labels_that_denote_other_places_on_another_mesh_are_a_loss(tmp_path, selection):
    recipe = saved_on_strip(tmp_path / "a.toml", selection)
    relabelled = strip_study(node_labels=np.arange(6, 0, -1), cell_labels=np.array([2, 1]))
    studies = [strip_study(), moved(5), moved(0), relabelled]
    noticed = ["other-mesh" in losses_of(plan_recipe(study, recipe)) for study in studies]
    assert noticed == [False, False, True, True]


def test_labels_edited_by_hand_are_no_loss_on_a_mesh_of_the_same_size(tmp_path):
    recipe = saved_on_strip(tmp_path / "a.toml", Selection(region=Region(nodes=[1])))
    edited = replace(recipe, selections=(Selection(region=Region(nodes=[2])),))
    assert not losses_of(plan_recipe(strip_study(), edited))


def test_a_recipe_is_of_version_1_unless_it_needs_more(tmp_path):
    saved_on_strip(tmp_path / "a.toml", Selection(region=Region(cell_groups=["LEFT"])))
    saved_on_strip(tmp_path / "b.toml", Selection(region=Region(cells=[1])))
    assert (tmp_path / "a.toml").read_text().startswith("resuport_recipe = 1\n")
    assert (tmp_path / "b.toml").read_text().startswith("resuport_recipe = 2\n")


def test_a_recipe_saved_by_release_0_1_is_saved_again_unchanged_and_moves_to_version_2(tmp_path):
    saved = (Path(__file__).parent / "saved/version_1.toml").read_text("utf-8")
    (path := tmp_path / "a.toml").write_text(saved, "utf-8")
    recipe = load_recipe(path)
    save_recipe(recipe, path, force=True)
    assert path.read_text("utf-8") == saved
    save_recipe(recipe, path, force=True, study=strip_study())
    migrated = load_recipe(path)
    assert [(record.nodes, record.cells) for record in migrated.mesh_records] == [(6, 2)]
    assert replace(migrated, mesh_records=()) == recipe


def test_a_strict_run_refuses_labels_from_another_mesh_and_never_replaces_its_recipe(tmp_path):
    export(strip_study(), tmp_path / "a.med")
    export(moved(0), tmp_path / "b.med")
    recipe = tmp_path / "a.toml"
    saved_on_strip(recipe, Selection(region=Region(nodes=[1])))
    text = recipe.read_text()
    arguments = ["run", recipe, "--strict", "--force", "--source"]
    assert status(*arguments, tmp_path / "a.med", "-o", tmp_path / "a.unv") == 0
    assert status(*arguments, tmp_path / "b.med", "-o", tmp_path / "b.unv") == 1
    assert status(*arguments, tmp_path / "a.med", "-o", recipe) == 1
    assert recipe.read_text() == text


COMPUTING = Selection(
    compute=["SIEQ_NOEU=SIEF_ELGA", "DEPL_NORM"],
    compute_on=["WEB"],
    fields=["SIEQ_NOEU", "DEPL_NORM"],
    sub_point="top",
    envelope="absmax",
    units="si",
    region=Region(nodes=["@box:::-1e9:::"]),
)
LAST_STEP = Selection(fields=["DEPL"], steps=Steps("order", ["last"]), skip_unknown=True)


@pytest.mark.parametrize("chosen", [(COMPUTING,), (COMPUTING, LAST_STEP)])
def test_new_choices_and_several_selections_survive_every_spelling(sample, tmp_path, chosen):
    recipe = Recipe(sources=(sample,), selections=chosen)
    paths = [tmp_path / f"{name}.unv" for name in ("recipe", "line", "python")]
    save_recipe(replace(recipe, output=paths[0]), tmp_path / "a.toml")
    assert (tmp_path / "a.toml").read_text().startswith("resuport_recipe = 2\n")
    assert load_recipe(tmp_path / "a.toml").selections == chosen
    assert status("run", tmp_path / "a.toml") == 0
    assert status(*export_arguments(replace(recipe, output=paths[1]))) == 0
    exec(as_python(replace(recipe, output=paths[2])), {})
    assert len({path.read_bytes() for path in paths}) == 1
    assert b"SIEQ_NOEU_ORDRE" in paths[0].read_bytes()


def test_a_program_brings_its_format_and_options_unless_the_recipe_states_its_own(tmp_path):
    (path := tmp_path / "a.toml").write_text(
        'resuport_recipe = 2\nprogram = "Salome"\noutput = "a.unv"\n[[selection]]\n'
    )
    recipe = load_recipe(path)
    assert plan_recipe(strip_study(), recipe).options["ideas_version"] == "modern"
    save_recipe(replace(recipe, options={"ideas_version": "5"}), path, force=True)
    overriding = load_recipe(path)
    assert plan_recipe(strip_study(), overriding).options["ideas_version"] == "5"
    assert export_arguments(overriding)[-4:] == ["--for", "salome", "--ideas-version", "5"]
    assert "program='salome',\n        options={'ideas_version': '5'}" in as_python(overriding)
