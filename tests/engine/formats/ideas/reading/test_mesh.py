"""The nodes, cells, groups and units of universal files."""

import numpy as np
import pytest

from resuport import (
    SourceError,
)
from resuport.model.cells import CELL_TYPES
from resuport.planning.fit.solid_orientation import volume_signs
from support.running import notices
from support.universal import (
    CORNERS,
    TRIANGLE,
    cell,
    dataset,
    ints,
    nodes,
    reals,
    result_55,
)

MODERN = {"ideas_version": "modern"}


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


GROUPS = [
    dataset(2477, ints(1, 0, 0, 0, 0, 0, 0, 1), "SKIN", ints(8, 1, 0, 0)),
    dataset(2477, ints(2, 0, 0, 0, 0, 0, 0, 2), "EDGE", ints(7, 1, 0, 0, 7, 2, 0, 0)),
]


def test_cells_that_share_a_label_are_kept_unless_something_refers_to_it(opened):
    mesh = CORNERS + dataset(2412, cell(1, 91, 1, 2, 3), cell(1, 91, 3, 2, 1))
    study = opened(mesh)
    assert (study.meshes[0].mesh.cell_labels.tolist(), notices(study)["relabelled"]) == ([1, 2], 1)
    with pytest.raises(SourceError, match="line 14: cell 1 is defined twice"):
        opened(mesh, GROUPS[0])


def test_property_numbers_that_say_something_are_a_notice(opened):
    other = cell(2, 91, 3, 2, 1).replace(ints(91, 1, 1), ints(91, 1, 4))
    group = dataset(2477, ints(1, 0, 0, 0, 0, 0, 0, 1), "FIRST", ints(8, 1, 0, 0))
    study = opened(CORNERS, dataset(2412, cell(1, 91, 1, 2, 3), other), group)
    assert notices(study)["property-numbers"] == 2
    assert "property-numbers" not in notices(opened(TRIANGLE))


def test_nodes_may_all_lack_their_third_coordinate(opened):
    lines = [ints(1, 1, 1, 11), reals(1, 2), ints(2, 1, 1, 11), reals(3, 4)]
    mesh = opened(dataset(2411, *lines)).meshes[0].mesh
    assert mesh.coordinates.tolist() == [[1, 2, 0], [3, 4, 0]]


def shifted_system(label, parent, shift):
    """The lines in dataset 18 of a system that is shifted along X."""
    return [ints(label, 0, parent), "NONE", reals(shift, 0, 0, shift + 1, 0, 0), reals(shift, 0, 1)]


def test_a_system_may_be_defined_in_one_that_comes_later(opened):
    systems = dataset(18, *shifted_system(1, 2, 10), *shifted_system(2, 0, 100))
    study = opened(systems, dataset(15, ints(1, 1, 0, 8) + reals(1, 2, 3)))
    assert study.meshes[0].mesh.coordinates.tolist() == [[111, 2, 3]]


def test_systems_that_are_defined_in_each_other_are_refused(opened):
    systems = dataset(18, *shifted_system(1, 2, 10), *shifted_system(2, 1, 100))
    with pytest.raises(SourceError, match=r"line 3: .*defined in each other"):
        opened(systems, CORNERS)


def test_units_with_no_factors_still_give_the_length(opened):
    study = opened(dataset(164, ints(5) + "mm (milli-newton)"), TRIANGLE)
    assert study.meshes[0].mesh.units.length == "mm"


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


@pytest.mark.parametrize("descriptor", [112, 113, 115, 119, 312])
def test_five_nodes_in_the_shape_of_a_pyramid_are_one_under_any_solid_descriptor(
    opened, descriptor
):
    points = nodes({1: (0, 0, 0), 2: (1, 0, 0), 3: (1, 1, 0), 4: (0, 1, 0), 5: (0.5, 0.5, 1)})
    mesh = opened(points, dataset(2412, cell(1, descriptor, 1, 2, 3, 4, 5))).meshes[0].mesh
    (block,) = mesh.blocks
    assert (block.cell_type.name, block.connectivity.tolist()) == ("PYRAM5", [[0, 1, 2, 3, 4]])
    assert volume_signs(mesh).tolist() == [1]
