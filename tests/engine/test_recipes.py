import shlex
from dataclasses import replace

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
    load_recipe,
    save_recipe,
)
from resuport.model.mesh import MODELLINGS
from resuport.recipes.spelling import as_command_line, as_python
from support.running import status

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
restriction = { cell_groups = ["C"], cells = ["@3d"], keep_node_groups = ["D"], keep_all_cell_groups = true, \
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
        (VERSION_1.replace("= 1\n", "= 3\n"), "from a later Resuport"),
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
    assert status(*shlex.split(as_command_line(outputs[1]))[1:]) == 0
    exec(as_python(outputs[2]), {})
    assert len({each.output.read_bytes() for each in outputs}) == 1
    assert b"it's" in outputs[0].output.read_bytes()


def test_a_recipe_replays_on_the_next_result_and_reports_a_name_that_is_gone(
    block, sample, tmp_path, capsys
):
    from support.med_files import write_block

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
