"""The values of result datasets, and where they lie."""

import re

import numpy as np
import pytest
import pyuff

from resuport import (
    Region,
    Selection,
    SourceError,
    Steps,
    make_plan,
    open_study,
)
from resuport.formats.ideas.reading.values import value_reader as value_reading
from resuport.model.cells import CELL_TYPES
from support.models import zoo_study
from support.running import exported, notices
from support.universal import (
    TRIANGLE,
    cell,
    dataset,
    ints,
    nodes,
    reals,
    result_55,
    result_2414,
)


@pytest.mark.parametrize(
    ("result_type", "prefix"), [(2, "SI"), (3, "EP"), (34, "EP"), (97, ""), (0, "")]
)
def test_a_tensor_is_read_in_the_order_of_the_format(opened, result_type, prefix):
    study = opened(TRIANGLE, result_2414("NONE", result_type, [11, 12, 22, 13, 23, 33]))
    (field,) = study.results[0].fields
    read = dict(zip(field.components, field.dense(field.steps[0], 3)[0], strict=True))
    terms = {"XX": 11, "YY": 22, "ZZ": 33, "XY": 12, "XZ": 13, "YZ": 23}
    assert list(read.items()) == [(prefix + axes, value) for axes, value in terms.items()]


def first_values(study):
    """By field, the first value of the first node at each of its steps."""
    (result,) = study.results
    return {
        field.name: [field.dense(step, 3)[0, 0] for step in field.steps] for field in result.fields
    }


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


AS_2414 = {"ideas_version": "modern", "ideas_results": "2414"}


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


SIX = [1, 2, 3, 4, 5, 6]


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


def at_time(order, values, labels=(1, 2, 3), titles=(), load=1, result_type=8):
    return result_55(titles, result_type, values, 4, (load, order), (order / 10,), labels)


def sparse_history(titles=()):
    return [
        at_time(1, [0.0, 0, 0], (), titles),
        at_time(2, [1.0, 2, 3], (2, 3), titles),
        at_time(3, [4.0, 5, 6], (3,), titles),
    ]


def test_an_omitted_record_of_dataset_55_is_zero(opened):
    study = opened(TRIANGLE, *sparse_history())
    (field,) = study.results[0].fields
    first_components = [field.dense(step, 3)[:, 0].tolist() for step in field.steps]
    assert first_components == [[0, 0, 0], [0, 1, 1], [0, 0, 4]]
    lowest = make_plan(study, Selection(envelope="min")).fields[0]
    assert not lowest.dense(lowest.steps[0], 3).any()
    assert notices(study)["omitted-zeros"] == 1


def test_omitted_records_are_zero_in_a_file_with_no_mesh(opened):
    (field,) = opened(*sparse_history()).results[0].fields
    assert [field.dense(step, 2)[:, 0].tolist() for step in field.steps] == [[0, 0], [1, 1], [0, 4]]


ASTER_TITLES = ["", "", "ASTER 14.06.00 CONCEPT RESU CALCULE LE 01/01/2020 DE TYPE EVOL_NOLI"]


@pytest.mark.parametrize(
    "parts",
    [sparse_history(ASTER_TITLES), [dataset(151, " ASTER V14. 6. 0"), *sparse_history()]],
    ids=["titles", "dataset 151"],
)
def test_a_node_that_code_aster_omits_has_no_value(opened, parts):
    study = opened(TRIANGLE, *parts)
    (field,) = study.results[0].fields
    assert np.isnan(field.dense(field.steps[0], 3)[0]).all()
    assert notices(study).keys() & {"omitted-zeros", "empty-datasets"} == {"empty-datasets"}


def test_our_own_export_of_a_region_gains_no_zeros(opened, tmp_path):
    study = opened(TRIANGLE, at_time(1, [1.0, 2, 3]))
    path = exported(study, tmp_path / "part.unv", Selection(region=Region(nodes=[2])))
    (field,) = open_study(path).results[0].fields
    assert np.isnan(field.dense(field.steps[0], 3)[:, 0]).tolist() == [True, False, True]


@pytest.mark.parametrize("values", [[7.0], [7.0, 8, 9], [7.0 + 1j]])
@pytest.mark.parametrize("write", [lambda v: result_55([], 0, v), lambda v: result_2414("A", 0, v)])
def test_the_line_of_a_label_may_hold_the_count_of_values(opened, write, values):
    head, first, rest = write(values).rpartition(f"\n{ints(1)}\n")
    records = first + rest
    for label in (1, 2, 3):
        records = records.replace(f"\n{ints(label)}\n", f"\n{ints(label, len(values))}\n")
    (field,) = opened(TRIANGLE, head + records).results[0].fields
    assert field.dense(field.steps[0], 3).tolist() == [values] * 3


@pytest.mark.parametrize("stresses", [(100, -50), (100, 60, 20, -50)])
def test_a_shell_of_dataset_2414_has_any_number_of_layers(opened, stresses):
    header = result_2414("Stress", 2, [0.0] * 6).splitlines()[2:15]
    header[2] = ints(3)
    layers = [reals(stress, 0, 0, 0, 0, 0) for stress in stresses]
    study = opened(TRIANGLE, dataset(2414, *header, ints(1, 2, 3, 6 * len(layers)), *layers))
    for face, stress in {"bottom": 100, "top": -50}.items():
        (field,) = make_plan(study, Selection(sub_point=face)).fields
        (array,) = field.arrays(field.steps[0])
        assert array.values[..., 0].ravel().tolist() == [stress] * 3
