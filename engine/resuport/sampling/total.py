"""The resultant force and moment of nodal forces."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from types import MappingProxyType

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Mask, Reals, Values
from resuport.model.field import Field, Patch
from resuport.model.mesh import MODELLINGS, Mesh
from resuport.model.notice import Notice
from resuport.model.physics.quantities import meaning
from resuport.model.physics.turned_names import has_other_axes
from resuport.model.step import Step
from resuport.operations.choices import ORDER_SUFFIX
from resuport.operations.notices import FieldWithNotices, node_notices
from resuport.operations.renaming import with_provenance, with_suffix
from resuport.operations.subsets.entities import only_on
from resuport.sampling.sampling import Sampling, ValidNodes, is_nodal_force, line_mesh

COMPONENTS = ("FX", "FY", "FZ", "MX", "MY", "MZ")

_SUMMED = ("DX", "DY", "DZ", "DRX", "DRY", "DRZ")
_THE_NODE = np.zeros(1, np.int32)


@dataclass(frozen=True, eq=False)
class Total(Sampling):
    """`mesh` has one node, about which moments are taken. `nodes` marks those of `source` to add.

    A node with no value adds nothing, where an interpolation would give no value at all.
    """

    ending = "_TOTAL"
    component_aliases = MappingProxyType(dict(zip(_SUMMED, COMPONENTS, strict=True)))

    nodes: Mask
    modelling: Indices | None

    @property
    def source_nodes(self) -> Indices:
        """The nodes of the source mesh whose values are read, ascending."""
        return np.flatnonzero(self.nodes)

    @classmethod
    def components(cls, field: Field, *, plane: bool) -> tuple[str, ...]:
        """The force, then the moment."""
        return COMPONENTS

    @classmethod
    def refusal(cls, field: Field, *, plane: bool) -> str | None:
        """Why a field has no total; None if it has one. An unknown name may be that of forces."""
        may_be_force = is_nodal_force(field) or not (meaning(field) or field.stated_kind)
        if not may_be_force or field.location != "nodes" or field.name.endswith(ORDER_SUFFIX):
            return say("only nodal forces and reactions have a total")
        needed = _SUMMED[: 2 if plane else 3]
        # The lever arms are in the global axes, so turned forces would give a wrong moment.
        if has_other_axes(field) or not set(needed) <= set(field.components):
            return say("a total needs every component of the force, in the global axes")
        return None

    def _sampled(self, field: Field, support: ValidNodes) -> FieldWithNotices:
        summed = only_on(field, self.nodes)
        dtype = np.result_type(field.dtype, np.float64)

        def patches(step: Step) -> tuple[Patch, ...]:
            sources = summed.patches(step)
            if not sources:
                return ()
            return (Patch(None, _THE_NODE, partial(self._read, summed, sources)),)

        made = replace(
            summed,
            components=COMPONENTS,
            patches=patches,
            dtype=dtype,
            units=self._units(field),
            component_aliases={},
        )
        made = with_provenance(with_suffix(made, self.ending), "TOTAL")
        return FieldWithNotices(
            made, self._missing_notices(field) + self._plane_notices(field, made)
        )

    def _read(self, field: Field, patches: tuple[Patch, ...], rows: slice) -> Values:
        slots = [slot for slot, name in enumerate(_SUMMED) if name in field.components]
        ranks = [field.components.index(_SUMMED[slot]) for slot in slots]
        total = np.zeros(len(COMPONENTS), np.result_type(field.dtype, np.float64))
        moments = np.zeros((3, len(COMPONENTS)), total.dtype)
        with np.errstate(invalid="ignore", over="ignore"):
            for patch in patches:
                for nodes, values in patch.chunks(len(field.components)):
                    loads = values[:, 0, 0, ranks].astype(total.dtype)
                    arms = self.source.coordinates[nodes] - self.mesh.coordinates[0]
                    total[slots] += loads.sum(axis=0)
                    moments[:, slots] += arms.T @ loads
            # The cross product: y Fz - z Fy, and so on.
            total[3:] += moments[[1, 2, 0], [2, 0, 1]] - moments[[2, 0, 1], [1, 2, 0]]
        return total.reshape(1, 1, 1, -1)[rows]

    def _units(self, field: Field) -> tuple[str, ...]:
        units = dict(zip(field.components, field.units, strict=False))
        force = units.get("DX", "")
        moment = units.get("DRZ", "")
        if force and not moment and self.source.units and self.source.units.length:
            moment = f"{force}.{self.source.units.length}"
        if not force:
            return ()
        return (force,) * 3 + (moment,) * 3

    def _missing_notices(self, field: Field) -> tuple[Notice, ...]:
        missing = np.zeros(len(self.nodes), bool)
        # The arrays are kept, so that no other can take their ids.
        layouts = {}
        for step in dict.fromkeys(map(field.layout_step, field.steps)):
            parts = [patch.entities for patch in field.patches(step)]
            layouts[tuple(map(id, parts))] = parts
        for parts in layouts.values():
            lacking = self.nodes.copy()
            for entities in parts:
                lacking[entities] = False
            missing |= lacking
        nodes = np.flatnonzero(missing)
        message = say_count(
            len(nodes),
            "The total of {field} leaves out {count:,} node that has no value.",
            "The total of {field} leaves out {count:,} nodes that have no value.",
            field=field.label,
        )
        return node_notices("partial-total", field, nodes, message)

    def _plane_notices(self, field: Field, made: Field) -> tuple[Notice, ...]:
        """What the total of a plane model is per. A plate in Z = 0 has DZ, and is no such model."""
        has_z = "DZ" in field.components and any(
            field.components.index("DZ") not in patch.absent for patch in field.layouts()
        )
        kinds = set()
        if self.modelling is not None:
            kinds = {MODELLINGS[rank] for rank in np.unique(self.modelling) if rank >= 0}
        is_flat = bool(kinds & {"plane-strain", "plane-stress"})
        has_faces = self.source.cells_of_dimension(2).any()
        is_ring = bool(kinds & {"axisymmetric", "axisymmetric-shell"})

        if field.stated_kind:
            # Only Code_Aster gives forces per thickness or per radian.
            return _stored_ring_notices(field, made) if is_ring else ()
        if is_ring:
            kind = "per-radian"
            message = say(
                "{field} is per radian, as the model is axisymmetric: the axial force is 2π times "
                "FY. FX and MZ are not resultants of the whole ring.",
                field=made.label,
            )
        elif is_flat:
            kind = "per-thickness"
            message = say(
                "{field} is per unit of thickness, as the model is plane.", field=made.label
            )
        elif self.source.is_plane and has_faces and not (has_z or kinds):
            kind = "per-thickness-or-radian"
            message = say(
                "{field} is per unit of thickness if the model is plane, and per radian if it is "
                "axisymmetric: the axial force is then 2π times FY. The source does not say which.",
                field=made.label,
            )
        else:
            return ()
        return (Notice(kind, 1, message, loss=False, field_names=(field.name,)),)


def _stored_ring_notices(field: Field, made: Field) -> tuple[Notice, ...]:
    """The notice for the total of an axisymmetric model that another program solved."""
    message = say(
        "{field} adds the forces as the source stores them. In CalculiX, FY is the axial force of "
        "the whole ring; another program may give it per radian. FX and MZ are not resultants.",
        field=made.label,
    )
    return (Notice("ring-total", 1, message, loss=False, field_names=(field.name,)),)


def total_about(
    source: Mesh, point: Reals, nodes: Mask | None = None, modelling: Indices | None = None
) -> Total:
    """The sampling that adds the forces on the marked nodes; None marks all.

    `modelling` has the ranks in `MODELLINGS`, or -1, of the cells. It tells what a total is per.
    """
    if not np.isfinite(point).all():
        raise UsageError(say("the point of a total must have finite coordinates"), "total")
    if nodes is None:
        nodes = np.ones(source.node_count, bool)
    if not nodes.any():
        raise SelectionError(say("the region has no node to take a total over"), "total")
    mesh = line_mesh("TOTAL", np.array([point], np.float64), source)
    return Total(source, mesh, (), nodes, modelling)
