"""A selection that IMPR_RESU can express comes back unchanged from its text."""

from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from resuport import (
    ModelPart,
    Recipe,
    Region,
    Restriction,
    Selection,
    Steps,
)
from resuport.commands.language.command_file import parse_commands
from resuport.commands.matching.call_matcher import with_source_names
from resuport.commands.writing.call_writer import as_impr_resu
from resuport.model.mesh import MODELLINGS
from support.complex_study import SOURCE, STEPS


def only(text):
    (call,) = parse_commands(text)
    return call


def some(*items, least=0):
    return st.lists(st.sampled_from(items), min_size=least, unique=True)


def steps_by(by):
    values = some(*(getattr(step, by) for step in STEPS), least=1)
    reals = {
        "precision": st.floats(0, 0.01),
        "criterion": st.sampled_from(["relative", "absolute"]),
    }
    return st.builds(
        Steps, st.just(by), values, **(reals if by in ("time", "frequency", "angle") else {})
    )


groups, cells = some("FRONT", "ALL"), some("M100", "M106")
# Code_Aster has no modelling for skins alone.
SOLVER_KINDS = [kind for kind in MODELLINGS if kind != "skin"]
expressible = st.builds(
    Selection,
    mesh=st.just("ZOO"),
    result=st.just("RESU"),
    fields=st.none() | some("DEPL", "SIGM_ELNO", least=1),
    steps=st.none()
    | st.sampled_from(["order", "mode", "time", "frequency", "case", "angle", "node_dof"]).flatmap(
        steps_by
    ),
    region=st.none()
    | st.builds(
        Region,
        nodes=some("N10", "N14", least=1),
        node_groups=some("EVEN"),
        cells=cells,
        cell_groups=groups,
    ),
    restriction=st.none()
    | st.builds(
        Restriction,
        cell_groups=some("FRONT", "ALL", least=1),
        cells=cells,
        keep_node_groups=some("EVEN"),
        keep_all_cell_groups=st.booleans(),
        keep_all_node_groups=st.booleans(),
        renumber=st.just(True),
    ),
    model=st.lists(
        st.builds(ModelPart, st.sampled_from(SOLVER_KINDS), groups)
        | st.builds(ModelPart, st.sampled_from(SOLVER_KINDS), cells=cells),
        max_size=3,
    ),
    subtitle=st.none() | st.text(),
)
FORMATS = [
    ("ideas", {"ideas_version": "4"}),
    ("castem", {"castem_level": "3"}),
    (
        "resultat",
        {
            "max": True,
            "lower": -1.5,
            "parameter": ("FREQ",),
            "table": "excel",
            "real_format": "E12.4",
        },
    ),
]


def through_the_language(recipe):
    text = as_impr_resu(recipe, SOURCE)
    call = with_source_names(only(text), SOURCE, [])
    (back,) = call.selections
    back = replace(back, skip_unknown=False)
    return text, (call.format, {**call.options, **back.options}), replace(back, options={})


@given(expressible, st.sampled_from(FORMATS))
def test_any_expressible_selection_survives_the_language(selection, format):
    if selection.restriction:
        # The commands of a cut keep the groups that a region or a model names.
        selection = replace(selection, region=None, model=())
    text, *back = through_the_language(
        Recipe(format=format[0], options=format[1], selections=(selection,))
    )
    back[0][1].pop("castem_model_name", None)
    assert back == [format, selection]
    assert "# IMPR_RESU cannot" not in text


def test_components_of_single_fields_become_several_blocks_and_come_back():
    selection = Selection(
        mesh="ZOO", result="RESU", fields=["DEPL", "SIGM_ELNO"], components=["DEPL:DZ", "DEPL:DX"]
    )
    text = as_impr_resu(Recipe(selections=(selection,)), SOURCE)
    blocks = with_source_names(only(text), SOURCE, []).selections
    assert [(block.fields, block.components) for block in blocks] == [
        (("DEPL",), ("DZ", "DX")),
        (("SIGM_ELNO",), ()),
    ]


def test_what_the_language_cannot_express_is_said_and_ranges_are_spelt_out():
    selection = Selection(
        sub_point=2, restriction=Restriction(cells=["@2d"]), steps=Steps("order", ["last"])
    )
    text = as_impr_resu(
        Recipe(options={"ideas_version": "modern"}, selections=(selection,)), SOURCE
    )
    for choice in (
        "--ideas-version modern",
        "the choice of one sub-point",
        "a cut mesh that keeps",
    ):
        assert f"# IMPR_RESU cannot express {choice}" in text
    assert "MAILLE=('M106', 'M109')" in text
    assert "NUME_ORDRE=3" in text
