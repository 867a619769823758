"""Universal files in which other programs omit zeros, or number things in their own way."""

import numpy as np
import pytest

from resuport import Region, Selection, export, make_plan, open_study
from resuport.planning.handedness import volume_signs
from support.running import exported, notices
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

ASTER_TITLES = ["", "", "ASTER 14.06.00 CONCEPT RESU CALCULE LE 01/01/2020 DE TYPE EVOL_NOLI"]


@pytest.fixture
def opened(tmp_path):
    def read(*parts):
        path = tmp_path / "source.unv"
        path.write_text("".join(parts))
        return open_study(path)

    return read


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


def triangles(*numbers):
    """A triangle for each pair of a property and a material."""
    lines = []
    for label, (physical, material) in enumerate(numbers, 1):
        lines += [ints(label, 91, physical, material, 7, 3), ints(1, 2, 3)]
    return CORNERS + dataset(2412, *lines)


@pytest.mark.parametrize(
    ("numbers", "groups"),
    [
        ([(1, 1), (1, 1)], {}),
        ([(5, 1), (7, 2), (5, 1)], {"PROP_5": [0, 2], "PROP_7": [1]}),
        ([(1, 3), (1, 4)], {"MAT_3": [0], "MAT_4": [1]}),
        (
            [(1, 1), (2, 1), (2, 2)],
            {"PROP_1": [0], "PROP_2": [1, 2], "MAT_1": [0, 1], "MAT_2": [2]},
        ),
    ],
)
def test_property_numbers_become_groups_in_a_file_with_none(opened, numbers, groups):
    study = opened(triangles(*numbers))
    found = study.meshes[0].mesh.cell_groups
    assert {name: members.tolist() for name, members in found.items()} == groups
    assert notices(study).get("property-groups", 0) == len(groups)


def test_the_property_numbers_of_code_aster_make_no_groups(opened):
    study = opened(dataset(151, " ASTER V14. 6. 0"), triangles((1, 1), (2, 1)))
    assert not study.meshes[0].mesh.cell_groups


def test_fields_with_their_own_load_case_share_their_steps(opened):
    parts = []
    for order in (1, 2):
        parts.append(at_time(order, [1.0, 0, 0], load=3))
        parts.append(at_time(order, [20.0], load=4, result_type=5))
    study = opened(TRIANGLE, *parts)
    (result,) = study.results
    assert [step.time for step in result.steps] == [0.1, 0.2]
    assert [field.steps for field in result.fields] == [result.steps] * 2
    assert "shared-steps" in notices(study)


def test_two_load_cases_of_one_field_stay_apart(opened):
    parts = [at_time(1, [float(load), 0, 0], load=load) for load in (1, 2)]
    study = opened(TRIANGLE, *parts)
    assert len(study.results[0].steps) == 2
    assert "shared-steps" not in notices(study)


@pytest.mark.parametrize("values", [[7.0], [7.0, 8, 9], [7.0 + 1j]])
@pytest.mark.parametrize("write", [lambda v: result_55([], 0, v), lambda v: result_2414("A", 0, v)])
def test_the_line_of_a_label_may_hold_the_count_of_values(opened, write, values):
    head, first, rest = write(values).rpartition(f"\n{ints(1)}\n")
    records = first + rest
    for label in (1, 2, 3):
        records = records.replace(f"\n{ints(label)}\n", f"\n{ints(label, len(values))}\n")
    (field,) = opened(TRIANGLE, head + records).results[0].fields
    assert field.dense(field.steps[0], 3).tolist() == [values] * 3


@pytest.mark.parametrize("descriptor", [112, 113, 115, 119, 312])
def test_five_nodes_in_the_shape_of_a_pyramid_are_one_under_any_solid_descriptor(
    opened, descriptor
):
    points = nodes({1: (0, 0, 0), 2: (1, 0, 0), 3: (1, 1, 0), 4: (0, 1, 0), 5: (0.5, 0.5, 1)})
    mesh = opened(points, dataset(2412, cell(1, descriptor, 1, 2, 3, 4, 5))).meshes[0].mesh
    (block,) = mesh.blocks
    assert (block.cell_type.name, block.connectivity.tolist()) == ("PYRAM5", [[0, 1, 2, 3, 4]])
    assert volume_signs(mesh).tolist() == [1]


@pytest.mark.parametrize("name", ["modes.vtu", "modes.case", "modes.msh"])
def test_a_viewer_gets_a_point_cell_for_each_node_of_a_mesh_with_no_cell(opened, tmp_path, name):
    import pyvista

    study = opened(CORNERS, result_55([], 8, [1.0, 2, 3]))
    report = export(study, tmp_path / name)
    assert "point-cells" in [notice.kind for notice in report.notices]
    if name.endswith(".msh"):
        assert "$Elements\n1 3 1 3\n0 1 15 3\n" in report.files[0].read_text()
        return
    grid = pyvista.read(report.files[0])
    if name.endswith(".case"):
        grid = grid[0]
    assert grid.celltypes.tolist() == [pyvista.CellType.VERTEX] * 3
    assert grid.point_data["DEPL"].tolist() == [[1, 2, 3]] * 3


def test_group_names_that_code_aster_would_confuse_are_a_notice(opened):
    def with_groups(*members):
        lines = []
        for number, (name, kind) in enumerate(members, 1):
            lines += [ints(number, 0, 0, 0, 0, 0, 0, 1), name, ints(kind, 1, 0, 0)]
        return opened(TRIANGLE, dataset(2477, *lines))

    study = with_groups(("SUPPORT_LEFT", 7), ("SUPPORT_RIGHT", 7), ("SUPPORT2", 7))
    assert notices(study)["colliding-groups"] == 2
    assert "colliding-groups" not in notices(study, ideas_mesh="elements")
    nodes_and_cells = with_groups(("SUPPORT_LEFT", 7), ("SUPPORT_RIGHT", 8))
    assert "colliding-groups" not in notices(nodes_and_cells)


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
