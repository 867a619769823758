"""Universal files as other programs write them."""

import re

import numpy as np
import pytest
import pyuff

from resuport import Selection, SourceError, Steps, make_plan, open_study
from resuport.formats.ideas.reading.values import value_reader as value_reading
from resuport.model.cells import CELL_TYPES
from support.models import zoo_study
from support.running import datasets, exported, notices
from support.universal import (
    CORNERS,
    TRIANGLE,
    cell,
    dataset,
    ints,
    nodes,
    reals,
    result_55,
    result_2414,
)

SIX = [1, 2, 3, 4, 5, 6]
MODERN = {"ideas_version": "modern"}
AS_2414 = {"ideas_version": "modern", "ideas_results": "2414"}


@pytest.fixture
def opened(tmp_path):
    def read(*parts):
        path = tmp_path / "source.unv"
        path.write_bytes("".join(parts).encode())
        return open_study(path)

    return read


@pytest.fixture
def written(tmp_path):
    def write(study, **options):
        return datasets(exported(study, tmp_path / "out.unv", **options))

    return write


def first_values(study):
    """By field, the first value of the first node at each of its steps."""
    (result,) = study.results
    return {
        field.name: [field.dense(step, 3)[0, 0] for step in field.steps] for field in result.fields
    }


def cases(study):
    return [step.case for step in study.results[0].steps]


def numbers(line):
    return [float(word.replace("D", "E")) for word in line.split()]


def test_two_titles_of_unknown_type_are_two_fields_whatever_their_load_sets(opened):
    study = opened(
        TRIANGLE,
        result_2414("Safety factor", 94, [2.5], load=1),
        result_2414("Fatigue life", 94, [1e6], load=2),
    )
    assert first_values(study) == {"Safety factor": [2.5], "Fatigue life": [1e6]}


@pytest.mark.parametrize("titles", [("wind1", "heat2"), ("NONE", "NONE"), ("Data", "Data")])
def test_a_vector_and_a_scalar_are_never_one_field(opened, titles):
    study = opened(
        TRIANGLE,
        result_2414(titles[0], 1001, [1, 2, 3], analysis=0, load=1),
        result_2414(titles[1], 1002, [500], analysis=0, load=2),
    )
    assert [len(field.components) for field in study.results[0].fields] == [3, 1]
    assert list(first_values(study).values()) == [[1], [500]]


def test_the_files_own_words_name_its_fields(opened):
    names = ["Static Head", "wall-friction", "Swirl", "Species 1", "Species 2"]
    study = opened(TRIANGLE, *(result_2414(name, 94, [rank]) for rank, name in enumerate(names)))
    assert first_values(study) == {name: [rank] for rank, name in enumerate(names)}


@pytest.mark.parametrize("second_load", [1, 2])
def test_titles_that_speak_of_the_quantity_name_typed_fields(opened, second_load):
    study = opened(
        TRIANGLE,
        result_2414("Applied Force", 4, [1, 2, 3]),
        result_2414("Plastic Strain", 3, SIX),
        result_2414("Total Strain", 3, [7, *SIX[1:]], load=second_load),
    )
    assert first_values(study) == {"Applied Force": [1], "Plastic Strain": [1], "Total Strain": [7]}


@pytest.mark.parametrize("name", ["Reaction Force", "REAC_NODA"])
def test_a_title_that_only_repeats_the_type_is_a_second_name(opened, name):
    study = opened(TRIANGLE, result_2414("Reaction Force", 9, [4, 5, 6]))
    (field,) = make_plan(study, Selection(fields=[name])).fields
    assert (field.name, field.components) == ("REAC_NODA", ("DX", "DY", "DZ"))


def test_other_titles_of_typed_fields_name_load_cases(opened, tmp_path):
    parts = []
    for load, title in [(10, "Snow"), (20, "Pressure")]:
        parts.append(result_55([title], 8, [load, 0, 0], keys=[load]))
        parts.append(result_55([title], 2, [-load, *SIX[1:]], keys=[load]))
        parts.append(result_55([title, "Margin"], 0, [load / 4], keys=[load]))
    study = opened(TRIANGLE, *parts)
    expected = {"DEPL": [10, 20], "SIGM_NOEU": [-10, -20], "Margin": [2.5, 5]}
    assert (first_values(study), cases(study)) == (expected, ["Snow", "Pressure"])
    again = open_study(exported(study, tmp_path / "out.unv"))
    assert (first_values(again), cases(again)) == (expected, ["Snow", "Pressure"])


def test_a_single_load_case_keeps_its_name(opened, tmp_path):
    study = opened(TRIANGLE, result_55(["Snow"], 8, [1, 0, 0]))
    assert cases(open_study(exported(study, tmp_path / "out.unv"))) == ["Snow"]


@pytest.mark.parametrize(
    ("titles", "types"),
    [(["U", "RF"], [8, 9]), (["Inner", "Outer"], [8, 8]), (["Von Mises", "Tresca"], [2, 2])],
)
def test_titles_that_differ_within_a_step_name_fields(opened, titles, types):
    parts = [result_2414(title, kind, [1, 2, 3]) for title, kind in zip(titles, types, strict=True)]
    assert list(first_values(opened(TRIANGLE, *parts))) == titles


@pytest.mark.parametrize(
    ("title", "result_type", "name"),
    [
        ("Temperature at step {step}", 5, "TEMP"),
        ("B.C. 1,TIME = {time},TEMPERATURE_{step}", 5, "TEMP"),
        ("Increment {step}: {time} s", 5, "TEMP"),
        ("Run A #{step}", 5, "TEMP"),
        ("Damage, t={time}", 94, "Damage"),
        ("Damage {step}", 94, "Damage"),
        ("CO2 fraction", 94, "CO2 fraction"),
    ],
)
def test_numbers_that_follow_the_step_do_not_split_a_history(opened, title, result_type, name):
    parts = []
    for step in (1, 2, 3):
        words = title.format(step=step, time=step / 4)
        parts.append(result_2414(words, result_type, [step], analysis=4, step=step, time=step / 4))
    study = opened(TRIANGLE, *parts)
    assert (first_values(study), cases(study)) == ({name: [1, 2, 3]}, [None] * 3)


def test_numbers_that_part_two_fields_of_a_history_stay_in_their_names(opened):
    parts = [
        result_2414(f"Species {kind}", 94, [kind * step], analysis=4, step=step, time=step)
        for step in (1, 5)
        for kind in (1, 2)
    ]
    assert first_values(opened(TRIANGLE, *parts)) == {"Species 1": [1, 5], "Species 2": [2, 10]}


def test_the_line_that_varies_names_the_quantity_and_a_date_does_not(opened):
    study = opened(
        TRIANGLE,
        result_55(["Bracket", "Life", "01-Aug-22 03:28:05"], 0, [1], keys=[1]),
        result_55(["Bracket", "Damage", "01-Aug-22 03:28:09"], 0, [2], keys=[2]),
    )
    assert first_values(study) == {"Life": [1], "Damage": [2]}


def test_simcenters_keys_name_the_field_and_the_load_case(opened):
    titles = ["RESULT_NAME_KEY Contact gap"]
    study = opened(TRIANGLE, result_2414("LOADCASE_NAME_KEY Bolt preload", 94, [3], titles=titles))
    assert (first_values(study), cases(study)) == ({"Contact gap": [3]}, ["Bolt preload"])


@pytest.mark.parametrize(
    ("result_type", "prefix"), [(2, "SI"), (3, "EP"), (34, "EP"), (97, ""), (0, "")]
)
def test_a_tensor_is_read_in_the_order_of_the_format(opened, result_type, prefix):
    study = opened(TRIANGLE, result_2414("NONE", result_type, [11, 12, 22, 13, 23, 33]))
    (field,) = study.results[0].fields
    read = dict(zip(field.components, field.dense(field.steps[0], 3)[0], strict=True))
    terms = {"XX": 11, "YY": 22, "ZZ": 33, "XY": 12, "XZ": 13, "YZ": 23}
    assert list(read.items()) == [(prefix + axes, value) for axes, value in terms.items()]


COMPLEX_MODE = result_55(
    ["mode"], 8, [1 + 0.1j, 2 + 0.2j, 3 + 0.3j], 3, keys=[1, 1], numbers=[-1, 25, 2, 3, 4, 5]
)


@pytest.mark.parametrize("through", [None, "2414", "med"])
def test_pyuff_gets_a_complex_mode_back_whole(opened, tmp_path, through):
    study = opened(TRIANGLE, COMPLEX_MODE)
    selection = None
    if through == "2414":
        study = open_study(exported(study, tmp_path / "between.unv", **AS_2414))
    if through == "med":
        study = open_study(exported(study, tmp_path / "between.med"))
        pair = ("DEPL_R", "DEPL_I")
        selection = Selection(complex_pairs=[pair], analysis="modal")
    mode = pyuff.UFF(str(exported(study, tmp_path / "out.unv", selection, **MODERN))).read_sets()[
        -1
    ]
    assert (mode["analysis_type"], mode["eig"]) == (3, -1 + 25j)
    assert (mode["modal_a"], mode["modal_b"]) == (2 + 3j, 4 + 5j)
    assert mode["r3"].tolist() == [3 + 0.3j] * 3


@pytest.mark.parametrize(
    ("analysis", "keys", "values"),
    [
        (0, [7], [0]),
        (1, [12], [0.5]),
        (2, [3, 8], [12, 1.5, 0.02, 0.04]),
        (-3, [3, 8], [-1, 25, 2, 3, 4, 5]),
        (4, [3, 8], [0.25]),
        (5, [3, 8], [50]),
        (6, [2], [-4.5]),
        (7, [3, 8], [-1, 25, 2, 3, 4, 5]),
    ],
)
@pytest.mark.parametrize("version", ["5", "modern"])
def test_every_number_of_a_55_header_is_written_back(
    opened, written, analysis, keys, values, version
):
    source = result_55(["NONE"], 4, [1, 2, 3], analysis, keys, values)
    study = opened(TRIANGLE, source)
    _, lines = written(study, ideas_version=version)[-1]
    assert [numbers(line) for line in lines[5:8]] == [
        numbers(line) for line in source.split("\n")[7:10]
    ]
    assert "header-numbers" not in notices(study, ideas_version=version)


FULL_HEADER = [
    ints(3, 2, 6, 1001, 2, 8),
    ints(2, 3, 4, 5, 6, 7, 8, 9),
    ints(10, 11),
    reals(1, 2, 3, 4, 5, 6),
    reals(7, 8, 9, 10, 11, 12),
    ints(1),
    reals(1, 2, 3, 4, 5, 6),
    reals(7, 8),
]


def test_every_number_of_a_2414_header_is_written_back_or_is_a_notice(opened, written):
    study = opened(TRIANGLE, dataset(2414, ints(1), "Loads", ints(1), *["NONE"] * 5, *FULL_HEADER))
    assert written(study, **AS_2414)[-1][1][8:] == FULL_HEADER
    assert "header-numbers" not in notices(study, **AS_2414)
    (notice,) = (each for each in make_plan(study).notices if each.kind == "header-numbers")
    # Of ten integers, twelve reals and the result type, a normal mode of dataset 55 holds six.
    assert (notice.count, notice.loss, notice.remedy.options) == (17, True, AS_2414)


def test_missing_numbers_at_the_end_of_a_header_line_are_zero(opened):
    header = [ints(1), "Temperature", ints(1), *["NONE"] * 5, ints(2, 4, 1, 5, 2, 1)]
    short = [ints(0), "", " 0.00000E+000", " 0.00000E+000"]
    records = [f"{ints(node)}\n {node}.00000E+002" for node in (1, 2, 3)]
    (field,) = opened(TRIANGLE, dataset(2414, *header, *short, *records)).results[0].fields
    assert field.dense(field.steps[0], 3)[:, 0].tolist() == [100, 200, 300]


def test_a_header_with_no_real_may_have_no_line_for_them(opened):
    source = result_55(["NONE"], 5, [20], numbers=[]).replace("\n\n", "\n")
    assert first_values(opened(TRIANGLE, source)) == {"TEMP": [20]}


GROUPS = [
    dataset(2477, ints(1, 0, 0, 0, 0, 0, 0, 1), "SKIN", ints(8, 1, 0, 0)),
    dataset(2477, ints(2, 0, 0, 0, 0, 0, 0, 2), "EDGE", ints(7, 1, 0, 0, 7, 2, 0, 0)),
]
WHOLE = "".join([TRIANGLE, result_55(["NONE"], 8, [0.5, -2, -1]), *GROUPS])
SPELLINGS = {
    "glued end": lambda text: text.replace("\n    -1\n    -1", "    -1\n    -1"),
    "glued last end": lambda text: text.removesuffix("\n    -1\n") + "    -1",
    "indented end": lambda text: text.replace("    -1\n    -1", "        -1\n    -1"),
    "all indented": lambda text: text.replace("    -1\n", "        -1\n"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n"),
    "comment after the delimiter": lambda text: text.replace("    -1\n", "    -1  % here\n"),
    "end-of-file mark": lambda text: text.rstrip() + "\x1a",
    "decimal commas": lambda text: text.replace(".", ","),
    "a member on each line": lambda text: text.replace(ints(0, 7, 2), ints(0) + "\n" + ints(7, 2)),
    "doubled line ends": lambda text: text.replace("\n", "\r\n\r\n"),
    "nodes with no colour": lambda text: text.replace(ints(1, 11) + "\n", ints(1) + "\n"),
    "members filled with zeros": lambda text: text.replace(ints(8, 1), ints(8, 1, 0, 0, 0, 0)),
    "values filled with zeros": lambda text: text.replace(reals(-2, -1), reals(-2, -1, 0, 0, 0)),
    "values after the label": lambda text: text.replace("\n" + reals(0.5), reals(0.5)),
    "empty datasets": lambda text: dataset(164) + dataset(55) + text,
    "mesh given twice": lambda text: TRIANGLE + text,
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_file_is_the_same_however_its_writer_spelt_it(opened, written, spelling):
    clean = written(opened(WHOLE))
    assert SPELLINGS[spelling](WHOLE) != WHOLE
    assert written(opened(SPELLINGS[spelling](WHOLE))) == clean


def test_an_integer_value_of_minus_one_closes_nothing(opened):
    header = [*["NONE"] * 5, ints(1, 1, 1, 0, 1, 1), ints(1, 1, 1), reals(0)]
    source = dataset(55, *header, ints(1), ints(-1), ints(2), ints(5), ints(3), ints(-1))
    (field,) = opened(source, TRIANGLE).results[0].fields
    assert field.dense(field.steps[0], 3)[:, 0].tolist() == [-1, 5, -1]


def test_labels_may_start_at_zero(opened, written):
    study = opened(
        nodes({0: (0, 0, 0), 1: (1, 0, 0), 2: (0, 1, 0)}),
        dataset(2412, cell(0, 91, 0, 1, 2)),
        result_55(["NONE"], 5, [20], labels=[0]),
    )
    found = dict(written(study, **MODERN))
    assert (found[2412], found[55][8:]) == (
        [ints(0, 91, 1, 1, 7, 3), ints(0, 1, 2)],
        [ints(0), reals(20), ints(1), reals(0), ints(2), reals(0)],
    )


def test_nodes_of_dataset_781_are_moved_like_those_of_15(opened):
    study = opened(
        dataset(18, ints(2, 1, 0, 1, 1), "CYL", reals(0, 0, 0, 1, 0, 0), reals(1, 0, 1)),
        dataset(781, ints(1, 2, 0, 11), reals(2, 90, 0), ints(3, 0, 0, 11), reals(2, 90, 0)),
        dataset(15, ints(2, 2, 0, 11) + reals(2, 90, 0)),
    )
    expected = np.array([[0, 2, 0], [2, 90, 0], [0, 2, 0]])
    assert study.meshes[0].mesh.coordinates == pytest.approx(expected)


@pytest.mark.parametrize("number", [82, 2431])
def test_trace_lines_become_groups_of_line_cells(opened, number):
    study = opened(
        TRIANGLE,
        dataset(number, ints(1, 4, 8), "outline", ints(1, 2, 3, 1, 0, 0, 0, 0), ints(*[0] * 8)),
        dataset(number, ints(2, 5, 8), "NONE", ints(3, 2, 0, 1, 9)),
    )
    mesh = study.meshes[0].mesh
    assert mesh.blocks[0].connectivity.tolist() == [[0, 1], [1, 2], [2, 0]]
    assert mesh.cell_labels.tolist() == [2, 3, 4, 1]
    groups = {name: members.tolist() for name, members in mesh.cell_groups.items()}
    assert groups == {"outline": [0, 1, 2], "TRACE_2": [1]}
    assert (notices(study)["trace-lines"], notices(study)["undefined-members"]) == (3, 1)


@pytest.mark.parametrize(
    ("descriptor", "name", "order"),
    [
        (0, "TRIA3", [1, 2, 3]),
        (0, "TETRA4", [1, 2, 3, 4]),
        (102, "PENTA15", [1, 7, 2, 8, 3, 9, 10, 11, 12, 4, 13, 5, 14, 6, 15]),
        (105, "HEXA20", [1, 9, 2, 10, 3, 11, 4, 12, 13, 14, 15, 16, 5, 17, 6, 18, 7, 19, 8, 20]),
        (312, "PYRAM5", [1, 2, 3, 4, 5]),
        (21, "SEG2", [1, 2]),
    ],
)
def test_rarer_descriptors_and_a_beam_with_no_section_are_read(opened, descriptor, name, order):
    reference = CELL_TYPES[name].reference_nodes()
    points = np.pad(reference, ((0, 0), (0, 3 - reference.shape[1])))
    study = opened(nodes(dict(enumerate(points, 1))), dataset(2412, cell(1, descriptor, *order)))
    (block,) = study.meshes[0].mesh.blocks
    assert (block.cell_type.name, block.connectivity.tolist()) == (name, [list(range(len(order)))])


def test_five_nodes_that_make_no_pyramid_are_a_notice(opened):
    points = dict(enumerate(CELL_TYPES["PYRAM5"].reference_nodes(), 1))
    study = opened(nodes(points), dataset(2412, cell(1, 312, 1, 3, 2, 4, 5), cell(2, 91, 1, 2, 3)))
    assert notices(study)["unreadable-cells"] == 1


def test_cells_that_share_a_label_are_kept_unless_something_refers_to_it(opened):
    mesh = CORNERS + dataset(2412, cell(1, 91, 1, 2, 3), cell(1, 91, 3, 2, 1))
    study = opened(mesh)
    assert (study.meshes[0].mesh.cell_labels.tolist(), notices(study)["relabelled"]) == ([1, 2], 1)
    with pytest.raises(SourceError, match="line 14: cell 1 is defined twice"):
        opened(mesh, GROUPS[0])


def test_members_and_values_that_the_mesh_lacks_are_losses(opened):
    study = opened(
        TRIANGLE,
        dataset(2467, ints(1, 0, 0, 0, 0, 0, 0, 2), "EDGE", ints(7, 9, 0, 0, 7, 2, 0, 0)),
        result_55(["NONE"], 5, [20], 4, keys=[1, 1], labels=[1, 2]),
        result_55(["NONE"], 5, [30], 4, keys=[1, 2], labels=[8, 1, 9]),
    )
    assert study.meshes[0].mesh.node_groups["EDGE"].tolist() == [1]
    assert first_values(study) == {"TEMP": [20, 30]}
    losses = {notice.kind: notice.count for notice in make_plan(study).notices if notice.loss}
    assert losses == {"undefined-members": 1, "values-off-mesh": 2}
    assert "values-off-mesh" not in notices(study, Selection(steps=Steps("order", [1])))


def test_results_do_not_go_on_another_files_mesh_that_lacks_some_of_their_nodes(tmp_path):
    (tmp_path / "mesh.unv").write_text(TRIANGLE)
    (tmp_path / "values.unv").write_text(result_55(["NONE"], 5, [20], labels=[1, 9]))
    with pytest.raises(SourceError, match=r"line 13: .*node 9 is not in the mesh"):
        make_plan(open_study(tmp_path / "mesh.unv", tmp_path / "values.unv"))


def test_property_numbers_that_say_something_are_a_notice(opened):
    other = cell(2, 91, 3, 2, 1).replace(ints(91, 1, 1), ints(91, 1, 4))
    group = dataset(2477, ints(1, 0, 0, 0, 0, 0, 0, 1), "FIRST", ints(8, 1, 0, 0))
    study = opened(CORNERS, dataset(2412, cell(1, 91, 1, 2, 3), other), group)
    assert notices(study)["property-numbers"] == 2
    assert "property-numbers" not in notices(opened(TRIANGLE))


@pytest.mark.parametrize("write_mesh", [True, False])
@pytest.mark.parametrize("options", [{}, AS_2414])
def test_planning_parses_no_value(tmp_path, options, write_mesh):
    path = exported(zoo_study(), tmp_path / "zoo.unv", Selection(write_mesh=write_mesh), **options)
    path.write_text(re.sub(r"(?<=  \d\.\d{5})E\+03", "E+0x", path.read_text()))
    plan = make_plan(open_study(path))
    assert len(plan.fields) == 5
    with pytest.raises(SourceError, match="is not a number"):
        plan.fields[0].patches(plan.fields[0].steps[0])[0].values()


def test_values_that_left_the_cache_are_read_again(opened, monkeypatch):
    monkeypatch.setattr(value_reading, "_CACHE_BYTES", 1)
    study = opened(TRIANGLE, *(result_55(["NONE"], 5, [k], 4, keys=[1, k]) for k in (1, 2, 3)))
    assert first_values(study) == first_values(study) == {"TEMP": [1, 2, 3]}


def test_titles_that_two_quantities_share_are_load_cases_even_with_one_number(opened):
    parts = []
    for rank, title in enumerate(["Snow", "Force at the tip"], 1):
        parts += [result_55([title], 8, [rank, 0, 0]), result_55([title], 2, [-rank, *SIX[1:]])]
    study = opened(TRIANGLE, *parts)
    assert first_values(study) == {"DEPL": [1, 2], "SIGM_NOEU": [-1, -2]}
    assert cases(study) == ["Snow", "Force at the tip"]


def test_a_load_case_named_like_a_quantity_names_no_field(opened):
    parts = []
    for load, title in enumerate(["Snow", "Tip force"], 1):
        parts += [result_55([title], kind, [load, 0, 0], keys=[load]) for kind in (8, 9)]
    assert first_values(opened(TRIANGLE, *parts)) == {"DEPL": [1, 2], "REAC_NODA": [1, 2]}


@pytest.mark.parametrize(
    ("stored", "expected", "count"),
    [([10, 20, 40], [10, 20, 40, 15, 30, 25], 1), ([1, 4, 2, 5, 3, 6], SIX, None)],
)
def test_a_quadratic_cell_may_have_values_at_its_corners_only(opened, stored, expected, count):
    points = np.pad(CELL_TYPES["TRIA6"].reference_nodes(), ((0, 0), (0, 1)))
    header = [*["NONE"] * 5, ints(1, 1, 1, 5, 2, 1), ints(1, 1, 1), reals(0)]
    study = opened(
        nodes(dict(enumerate(points, 1))),
        dataset(2412, cell(1, 92, 1, 4, 2, 5, 3, 6)),
        dataset(57, *header, ints(1, 1, len(stored), 1), *map(reals, stored)),
    )
    (field,) = study.results[0].fields
    assert field.arrays(field.steps[0])[0].values.ravel().tolist() == expected
    assert notices(study).get("corner-values") == count


def test_what_pyuff_writes_is_opened(tmp_path):
    path = tmp_path / "test.uff"
    labels = np.array([1, 2, 3])
    column = np.array([0.0, 1.0, -2.0])
    points = pyuff.prepare_15(
        node_nums=[1, 2, 3], x=[0.0, 1.0, 0.0], y=[0.0, 0.0, -1.0], z=[0.0] * 3
    )
    line = pyuff.prepare_82(trace_num=1, n_nodes=3, color=1, id="frame", nodes=labels)
    codes = {"model_type": 1, "analysis_type": 2, "data_ch": 2, "spec_data_type": 12}
    mode = pyuff.prepare_55(
        **codes, load_case=1, mode_n=2, freq=12.5, node_nums=labels, r1=column, r2=column, r3=column
    )
    pyuff.UFF(str(path)).write_sets([points, line, mode], mode="overwrite")
    study = open_study(path)
    (field,) = study.results[0].fields
    assert (study.meshes[0].cell_counts, field.name) == ({"SEG2": 2}, "ACCE")
    assert (field.steps[0].frequency, field.dense(field.steps[0], 3)[2, 2]) == (12.5, -2)
