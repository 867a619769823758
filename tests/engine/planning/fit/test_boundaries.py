"""What a mesh becomes for another solver, with no need of that solver."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from resuport import ModelPart, Restriction, Selection, SelectionError, make_plan
from resuport.model.cells import CELL_TYPES
from support import outside_readers, parts
from support.models import known, study_of, zoo_mesh
from support.parts import Cell
from support.running import exported

SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
CUBE = [*SQUARE, *((x, y, 1) for x, y, _ in SQUARE)]


def planned(mesh, kind, **choice):
    options = {"ideas_version": "modern", "ideas_mesh": kind}
    return make_plan(study_of(mesh), Selection(**choice), options=options)


def sizes(groups):
    return {name: len(members) for name, members in groups.items()}


def counts(plan):
    totals = {}
    for notice in plan.notices:
        totals[notice.kind] = totals.get(notice.kind, 0) + notice.count
    return totals


def types(plan):
    return {block.cell_type.name: len(block) for block in plan.mesh.blocks}


def test_finite_volumes_are_linear_with_each_face_in_one_group_and_no_idle_node():
    plan = planned(parts.bar(quadratic=True), "volumes")
    assert types(plan) == {"TRIA3": 4, "QUAD4": 5, "TETRA4": 2, "PENTA6": 2, "HEXA8": 7}
    faces = {"INLET": 1, "OUTLET": 1, "TOP": 6, "JOINT": 1}
    assert sizes(plan.mesh.cell_groups) == {**faces, "STEEL": 3, "RUBBER": 8, "ALL": 11}
    assert plan.mesh.node_count == 21
    told = counts(plan)
    assert (told["dropped-cells"], told["empty-groups"], told["shared-faces"]) == (5, 2, 8)
    assert (told["unused-nodes"], told["unheld-groups"]) == (68 - 21, 1)


def test_a_face_is_a_patch_once_and_only_on_a_solid():
    fin = [(1, 0, 0), (2, 0, 0), (2, 1, 0), (1, 1, 0)]
    cells = [
        Cell("HEXA8", CUBE),
        Cell("QUAD4", SQUARE),
        Cell("QUAD4", SQUARE[::-1], "FLOOR"),
        Cell("QUAD4", fin, "FIN"),
    ]
    plan = planned(parts.mesh_of("FIN", cells), "volumes")
    assert types(plan) == {"QUAD4": 1, "HEXA8": 1}
    assert sizes(plan.mesh.cell_groups) == {"FLOOR": 1}
    assert (counts(plan)["dropped-cells"], counts(plan)["empty-groups"]) == (2, 1)


def test_the_face_between_two_materials_is_a_patch_of_either_alone():
    restriction = Restriction(cell_groups=["STEEL", "JOINT", "TOP"])
    plan = planned(parts.bar(), "volumes", restriction=restriction)
    assert sizes(plan.mesh.cell_groups) == {"STEEL": 3, "JOINT": 1, "TOP": 3}
    assert "relabelled" not in counts(plan)


def test_finite_volumes_need_a_solid():
    with pytest.raises(SelectionError, match="OpenFOAM needs solid cells"):
        planned(parts.plate(), "volumes")


def test_shells_and_beams_of_their_own_stay_elements_and_the_others_become_nodes():
    fin = [(1, 0, 0), (2, 0, 0), (2, 1, 0), (1, 1, 0)]
    cells = [
        Cell("HEXA8", CUBE, "BODY"),
        Cell("QUAD4", SQUARE, "CLAMP"),
        Cell("QUAD4", fin, "FIN"),
        Cell("SEG2", fin[1:3], "RIM"),
        Cell("SEG2", [(2, 0, 0), (3, 0, 0)], "ROD"),
    ]
    mesh = parts.mesh_of("MIXED", cells)
    plan = planned(mesh, "elements")
    assert sizes(plan.mesh.cell_groups) == {"BODY": 1, "FIN": 1, "ROD": 1}
    points = {name: mesh.coordinates[nodes] for name, nodes in plan.mesh.node_groups.items()}
    assert not points["CLAMP"][:, 0].any()
    assert sorted(map(tuple, points["CLAMP_2"])) == sorted(SQUARE)
    assert sorted(map(tuple, points["RIM"])) == fin[1:3]
    assert counts(plan)["dropped-cells"] == 2

    model = [ModelPart("3d", cell_groups="BODY"), ModelPart("beam", cell_groups="RIM")]
    assert sizes(planned(mesh, "elements", model=model).mesh.cell_groups) == {"BODY": 1, "RIM": 1}


def test_a_joint_far_from_the_origin_is_called_flat_and_is_not_turned():
    joint = np.array(SQUARE + SQUARE) @ np.array([[3, 1, 2], [1, 5, 7], [0, 0, 1]]) / 7 + 1e6
    told = counts(planned(parts.mesh_of("JOINT", [Cell("HEXA8", joint)]), "elements"))
    assert told == {"flat-cells": 1}


@pytest.mark.parametrize(
    ("suffix", "read"),
    [(".med", outside_readers.by_medcoupling), (".case", outside_readers.by_pyvista)],
)
def test_every_type_of_solid_is_turned_the_right_way_with_its_values(suffix, read, tmp_path):
    mesh = zoo_mesh([name for name, each in CELL_TYPES.items() if each.dimension == 3])
    study = parts.loaded(replace(mesh, coordinates=mesh.coordinates * [1, 1, -1]))
    seen = read(exported(study, tmp_path / f"zoo{suffix}", solids="positive"))
    volumes = [1 / 6] * 4 + [2 / 3] * 4 + [1] * 6 + [8] * 6
    assert sorted(seen.volumes) == pytest.approx(volumes, rel=1e-4)
    points, values = seen.values["DEPL"]
    assert values == pytest.approx(known(points, 3, 0.5), rel=1e-5)


def test_only_the_solids_that_are_inside_out_are_turned_and_only_when_asked():
    mesh = parts.bar(mirrored=True)
    assert make_plan(study_of(mesh), format="vtk").mesh is mesh
    plan = make_plan(study_of(mesh), format="vtk", options={"solids": "positive"})
    assert counts(plan)["turned-cells"] == 10
    hexahedra = plan.mesh.blocks[-1]
    same = (hexahedra.connectivity == mesh.blocks[-1].connectivity).all(axis=1)
    assert same.tolist() == [True, False]


@pytest.mark.parametrize(("heights", "count"), [((-1,), 0), ((1,), 2), ((-1, -2), 3)])
def test_solids_that_lie_on_one_another_are_counted(heights, count):
    others = [Cell("HEXA8", [*SQUARE, *((x, y, z) for x, y, _ in SQUARE)]) for z in heights]
    plan = planned(parts.mesh_of("PILE", [Cell("HEXA8", CUBE), *others]), "volumes")
    assert counts(plan).get("overlapping-cells", 0) == count


def test_collapsed_solids_around_an_axis_do_not_lie_on_one_another():
    rim = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]
    cells = []
    for first, second in pairwise(rim):
        outline = [(0, 0), first, second, (0, 0)]
        cells.append(Cell("HEXA8", [(x, y, z) for z in (0, 1) for x, y in outline]))
    assert "overlapping-cells" not in counts(planned(parts.mesh_of("FAN", cells), "volumes"))
