"""Small studies and helpers that the tests of planning and of the operations share."""

from dataclasses import replace

import numpy as np

from resuport import (
    Selection,
    Step,
    Steps,
    make_plan,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, GaussRule, patch_of
from resuport.model.mesh import CellBlock, Mesh
from resuport.planning.compute.computable import computable_fields
from support.models import (
    TENSOR,
    VECTOR,
    bar_mesh,
    cell_field,
    known_field,
    study_of,
    zoo_mesh,
    zoo_study,
)

STEP = Step(1, time=0.0)
HEXA = CELL_TYPES["HEXA8"]
QUAD = CELL_TYPES["QUAD4"]
FLUX = ("FLUX", "FLUY", "FLUZ")


def only_array(field):
    (array,) = field.arrays(field.steps[-1])
    return array.values


def kinds_of(study, **choice):
    plan = make_plan(study, Selection(**choice), format="med")
    return {notice.kind: notice for notice in plan.notices}


def tension(*stresses):
    """One tensor for each cell, with SIXX alone."""
    return np.outer(stresses, np.eye(6)[0])


def along_bar(field, count=4):
    """The first component at each section of the bar."""
    return field.dense(field.steps[-1], 4 * count)[::4, 0]


def bar_study(*stresses):
    mesh = bar_mesh(len(stresses))
    return study_of(mesh, cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, tension(*stresses))))


def point_study(tensors, name="SIGM_NOEU", components=TENSOR, plane=False):
    count = len(tensors)
    points = np.full((count, 3), 0.0 if plane else 1.0)
    mesh = Mesh("M", 3, points, (), np.arange(1, count + 1), np.arange(0))
    patches = (patch_of(None, np.arange(count), np.array(tensors)[:, None, None]),)
    dtype = patches[0].values().dtype
    return study_of(mesh, Field(name, name, "nodes", components, (STEP,), lambda _: patches, dtype))


def stress(name, *stresses):
    return cell_field(name, TENSOR, (HEXA, 0, tension(*stresses)))


def first_value(field):
    return field.arrays(field.steps[0])[0].values.flat[0]


def offered_names(study):
    return [derivation.name for derivation in computable_fields(study.results[0], plane=False)]


def notices_of(study, selection, format="med"):
    return {notice.kind: notice for notice in make_plan(study, selection, format=format).notices}


def gauss_field(name, cell_type, points, values, components=("A",), rule_name="RULE"):
    """The same values on the first two cells."""
    reference = cell_type.reference_nodes()
    rule = GaussRule(rule_name, reference, np.array(points, float), np.ones(len(points)))
    table = np.tile(np.reshape(values, (1, len(points), -1, len(components))), (2, 1, 1, 1))
    patches = (patch_of(cell_type, np.arange(2), table.astype(float), rule=rule),)
    return Field(name, name, "gauss_points", components, (STEP,), lambda _: patches)


def unplaced(name, cell_type):
    """A value for each node, stored as Gauss points that have no positions."""
    points = np.zeros((cell_type.node_count, cell_type.dimension))
    return gauss_field(name, cell_type, points, tension(*range(len(points))), TENSOR)


def skinned(*fields):
    """A bar of two solids, with the face between them as the group FACE."""
    bar = bar_mesh(2)
    face = CellBlock(QUAD, np.array([[4, 5, 6, 7]]))
    groups = {"FACE": np.array([0]), "FIRST": np.array([1])}
    mesh = replace(bar, blocks=(face, *bar.blocks), cell_labels=np.arange(3), cell_groups=groups)
    return study_of(mesh, *fields)


def layered(cell_type):
    points = 0.5 * cell_type.reference_nodes()[:4]
    return gauss_field("SIEF_ELGA", cell_type, points, np.ones((4, 3, 6)), TENSOR)


def strip(lift=0.0, flipped=False):
    """Two square cells side by side, in Z = 1. The far edge of the second is lifted."""
    points = np.array([[x, y, 1 + lift * (x == 2)] for x in range(3) for y in range(2)], float)
    second = [3, 5, 4, 2] if flipped else [2, 4, 5, 3]
    block = CellBlock(QUAD, np.array([[0, 2, 3, 1], second]))
    return Mesh("STRIP", 3, points, (block,), np.arange(1, 7), np.arange(1, 3))


def bending(layers=1):
    """SIXX runs from -100 at the bottom to 300 at the top."""
    heights = [(layer + place / 2) / layers for layer in range(layers) for place in range(3)]
    values = np.zeros((2, 4, len(heights), 6))
    values[..., 0] = -100 + 400 * np.array(heights)
    reference = QUAD.reference_nodes()
    rule = GaussRule("FPG4", reference, reference / np.sqrt(3), np.ones(4))
    patches = (patch_of(QUAD, np.arange(2), values, rule=rule),)
    return Field("SIEF_ELGA", "SIEF_ELGA", "gauss_points", TENSOR, (STEP,), lambda _: patches)


def scrambled():
    field = cell_field("SIGM_ELNO", TENSOR, (QUAD, 0, np.full((2, 6), 999.0)))
    patches = tuple(replace(patch, scrambled=True) for patch in field.patches(STEP))
    return replace(field, patches=lambda _: patches)


def first_values(fields):
    return {name: field.arrays(field.steps[0])[0].values.flat[0] for name, field in fields.items()}


def notices_of_choice(study, format="med", **choice):
    plan = make_plan(study, Selection(**choice), format=format)
    return {notice.kind: notice for notice in plan.notices}


def bar_with(cell_type, connectivity):
    """A bar of two solids, after some cells of a lower dimension."""
    bar = bar_mesh(2)
    blocks = (CellBlock(cell_type, np.array(connectivity)), *bar.blocks)
    labels = np.arange(len(connectivity) + 2)
    return replace(bar, blocks=blocks, cell_labels=labels, cell_groups={})


def orders(steps, *choice, **settings):
    mesh = zoo_mesh(["POI1"])
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, steps))
    return [
        step.order
        for step in make_plan(study, Selection(steps=Steps(*choice, **settings)))
        .blocks[0]
        .result.steps
    ]


def plan_of(study=None, **choice):
    return make_plan(study or zoo_study(), Selection(**choice), format="med")


def entities(field):
    return np.concatenate([patch.entities for patch in field.patches(field.steps[0])]).tolist()


def load_cases(count):
    mesh = bar_mesh(1)
    stress = known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR)
    study = study_of(mesh, stress)
    results = []
    for rank in range(count):
        own = replace(stress, stored_name=f"CASE{rank:04}SIGM_ELNO")
        results.append(replace(study.results[0], name=f"CASE{rank:04}", fields=(own,)))
    return replace(study, results=tuple(results))
