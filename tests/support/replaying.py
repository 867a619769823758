"""Shorthands for replaying command files on small studies built in memory."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from resuport.commands.language.calls import UserHints
from resuport.commands.language.command_file import parse_commands
from resuport.commands.replay import plan_calls
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, patch_of
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry, Study

ONE_STEP = (Step(1, time=1.0),)

# Two unit squares side by side:  3 - 4 - 5
#                                 0 - 1 - 2
STRIP = Mesh(
    "MA",
    2,
    np.array([[x, y, 0.0] for y in (0, 1) for x in (0, 1, 2)]),
    (CellBlock(CELL_TYPES["QUAD4"], np.array([[0, 1, 4, 3], [1, 2, 5, 4]])),),
    node_labels=np.arange(1, 7),
    cell_labels=np.array([1, 2]),
    node_groups={"ORIGIN": np.array([0]), "END": np.array([2, 5])},
    cell_groups={"LEFT": np.array([0]), "RIGHT": np.array([1])},
)


def nodal(stored_name, values, steps=ONE_STEP, nodes=range(6)):
    """A field with the same `values`, by component, at every node."""
    table = np.tile(np.array(list(values.values()), float), (len(nodes), 1, 1, 1))
    patches = (patch_of(None, np.array(nodes), table),)
    return Field(_short(stored_name), stored_name, "nodes", tuple(values), steps, lambda _: patches)


def on_cell_nodes(stored_name, components, by_cell, steps=ONE_STEP):
    """A field whose first component is uniform in each cell, and whose others are 0."""
    table = np.zeros((len(by_cell), 4, 1, len(components)))
    table[..., 0] = np.array(list(by_cell.values()))[:, None, None]
    patches = (patch_of(CELL_TYPES["QUAD4"], np.array(list(by_cell)), table),)
    name = _short(stored_name)
    return Field(name, stored_name, "cell_nodes", components, steps, lambda _: patches)


def _prefix(stored_name):
    if stored_name[8:12] in ("DEPL", "VITE", "TEMP", "SIGM", "SIEQ", "SIEF", "REAC"):
        return stored_name[:8].rstrip("_")
    return ""


def _short(stored_name):
    if _prefix(stored_name):
        return stored_name[8:]
    return stored_name


def source_of(*fields, mesh=STRIP, ranked=False):
    """A study as the MED reader gives it: fields with no result's name go under the mesh's."""
    by_result = {}
    for field in fields:
        by_result.setdefault(_prefix(field.stored_name) or mesh.name, []).append(field)
    results = []
    for name, members in by_result.items():
        steps = {step for field in members for step in field.steps}
        ordered = tuple(sorted(steps, key=lambda step: step.order))
        results.append(Result(name, mesh.name, "static", ordered, tuple(members), guessed=True))
    entry = replace(MeshEntry.of(mesh), ranked_by_solver=ranked)
    return Study((Path("memory"),), "test data", (entry,), tuple(results))


def printing(keywords, format="RESULTAT", unit=None):
    """The text of a call with one RESU block."""
    unit = unit or {"RESULTAT": 8, "MED": 80, "IDEAS": 30}[format]
    return f"IMPR_RESU(FORMAT='{format}', UNITE={unit}, RESU=_F({keywords}))\n"


def storing(keywords, unit=80):
    """The text of a MED call with one RESU block."""
    return printing(keywords, "MED", unit)


def replayed(text, study, **hints):
    """The calls and plans of a text."""
    return plan_calls(study, parse_commands(text), UserHints(**hints))


def values_of(plan):
    """For each planned field at its last step, its first component by node, or by cell node."""
    found = {}
    for field in plan.fields:
        values = [patch.values()[..., 0].ravel() for patch in field.patches(field.steps[-1])]
        found[field.name] = np.concatenate(values).tolist()
    return found


def losses_of(plan):
    """The kinds of a plan's loss notices."""
    return {notice.kind for notice in plan.notices if notice.loss}
