"""A mesh and its values as the arrays of a VTK grid."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial

import numpy as np

from resuport.formats.vtk.xml_files import GridArray, GridSection, array_of
from resuport.formats.writing.spool import Slots, columns_of
from resuport.formats.writing.timeline import FieldState, TimeFrame
from resuport.formats.writing.variables import Variable
from resuport.model.arrays import Indices, Values, no_indices
from resuport.model.cells import CellType
from resuport.model.mesh import Mesh
from resuport.model.step import Step
from resuport.model.topology.families import families_from

MOST_GROUP_ARRAYS = 250
"""Past this many groups of nodes, or of cells, they are written as families."""

_TYPE_NUMBERS = {
    "POI1": 1,
    "SEG2": 3,
    "SEG3": 21,
    "SEG4": 35,
    "TRIA3": 5,
    "TRIA6": 22,
    "TRIA7": 34,
    "QUAD4": 9,
    "QUAD8": 23,
    "QUAD9": 28,
    "TETRA4": 10,
    "TETRA10": 24,
    "PYRAM5": 14,
    "PYRAM13": 27,
    "PENTA6": 13,
    "PENTA15": 26,
    "PENTA18": 32,
    "HEXA8": 12,
    "HEXA20": 25,
    "HEXA27": 29,
}

# VTK node k is Aster node list[k], from 1.
_ASTER_TO_VTK = {
    "PENTA": "1 2 3 4 5 6 7 8 9 13 14 15 10 11 12 16 17 18",
    "HEXA": "1 2 3 4 5 6 7 8 9 10 11 12 17 18 19 20 13 14 15 16 25 23 22 24 21 26 27",
}
_WEDGE_BEFORE_9_7 = "1 3 2 4 6 5 9 8 7 15 14 13 10 12 11 18 17 16"

# VTK's terms in its order, each with its rank in a bundle.
_TERMS = {
    "scalar": {"": 0},
    "vector": {"X": 0, "Y": 1, "Z": 2},
    "tensor": {"XX": 0, "YY": 1, "ZZ": 2, "XY": 3, "YZ": 5, "XZ": 4},
}
_REAL_BYTES = 8


def mesh_arrays(mesh: Mesh, *, old_wedges: bool) -> list[GridArray]:
    """The points, cells, labels and groups."""
    connectivity = [no_indices()]
    for block in mesh.blocks:
        connectivity.append(block.connectivity[:, _node_order(block.cell_type, old_wedges)].ravel())
    counts = np.diff(mesh.offsets)
    sizes = np.repeat([block.cell_type.node_count for block in mesh.blocks], counts)
    types = np.repeat([_TYPE_NUMBERS[block.cell_type.name] for block in mesh.blocks], counts)
    return [
        array_of("Points", "Points", "Float64", mesh.coordinates),
        array_of("Cells", "connectivity", "Int32", np.concatenate(connectivity)),
        array_of("Cells", "offsets", "Int64", sizes.cumsum()),
        array_of("Cells", "types", "UInt8", types),
        array_of("PointData", "node_label", "Int64", mesh.node_labels),
        array_of("CellData", "cell_label", "Int64", mesh.cell_labels),
        *_group_arrays("PointData", "node", mesh.node_groups, mesh.node_count),
        *_group_arrays("CellData", "cell", mesh.cell_groups, mesh.cell_count),
    ]


def _node_order(cell_type: CellType, old_wedges: bool) -> Indices:
    if old_wedges and cell_type.shape.name == "PENTA":
        return cell_type.node_order(_WEDGE_BEFORE_9_7)
    return cell_type.node_order(_ASTER_TO_VTK.get(cell_type.shape.name))


def _group_arrays(
    section: GridSection, entity: str, groups: Mapping[str, Indices], count: int
) -> Iterator[GridArray]:
    """Yield one array of 0 and 1 for each group.

    With too many groups, yield one array of families instead, and the families of each group.
    """
    if len(groups) <= MOST_GROUP_ARRAYS:
        for name, members in groups.items():
            yield GridArray(
                section=section,
                name=f"group_{name}",
                type="UInt8",
                rows=count,
                size=count,
                values=partial(_marks, members, count),
            )
        return
    families, _ = families_from(groups, count)
    yield array_of(section, f"{entity}_family", "Int32", families)
    for name, members in groups.items():
        yield array_of("FieldData", f"{entity}_group_{name}", "Int32", np.unique(families[members]))


def _marks(members: Indices, count: int) -> Values:
    marked = np.zeros(count, np.uint8)
    marked[members] = 1
    return marked


def frame_arrays(mesh: Mesh, frame: TimeFrame) -> Iterator[GridArray]:
    """Yield the arrays of one time: the step's numbers, the origin of fields, and the values."""
    if frame.step is not None:
        yield from _step_arrays(frame.step)
    for variable in frame.states:
        if variable.field.provenance:
            # The text is the name, since meshio refuses a whole file for one array of strings.
            origin = f"{variable.field.name}: {variable.field.provenance}"
            yield array_of("FieldData", origin, "UInt8", np.ones(1))
    for variable, state in frame.states.items():
        yield from _variable_arrays(mesh, variable, state)


def _step_arrays(step: Step) -> Iterator[GridArray]:
    for name, value in {"order": step.order, **step.access}.items():
        if isinstance(value, float):
            yield array_of("FieldData", name, "Float64", np.array([value]))
        elif not isinstance(value, str):
            yield array_of("FieldData", name, "Int64", np.array([value]))


def _variable_arrays(mesh: Mesh, variable: Variable, state: FieldState) -> Iterator[GridArray]:
    field = state.field
    section: GridSection = "CellData"
    count = mesh.cell_count
    if field.location == "nodes":
        section = "PointData"
        count = mesh.node_count
    table = cache(partial(field.dense, state.step, count))
    for name, bundle in variable.bundles.items():
        slots = {term: bundle.slots[rank] for term, rank in _TERMS[bundle.kind].items()}
        yield GridArray(
            section=section,
            name=name,
            type="Float64",
            rows=count,
            columns=len(slots),
            size=count * len(slots) * _REAL_BYTES,
            values=partial(_bundle_values, table, tuple(slots.values())),
            components=[_term_name(field.components, term, slot) for term, slot in slots.items()],
        )


def _term_name(components: tuple[str, ...], term: str, slot: int | None) -> str:
    if slot is None:
        return term
    return components[slot]


def _bundle_values(table: Callable[[], Values], slots: Slots) -> Values:
    """Return a bundle's values. An out-of-plane term is 0, or NaN where the others are missing."""
    values = columns_of(table(), slots)
    padding = [rank for rank, slot in enumerate(slots) if slot is None]
    if padding:
        incomplete = np.flatnonzero(np.isnan(values).any(axis=1))
        values[incomplete[:, None], padding] = np.nan
    return values
