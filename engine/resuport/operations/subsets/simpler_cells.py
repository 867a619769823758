"""A field on cells that are written without their last nodes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, Patch
from resuport.operations.patches import each_patch


def on_simpler_cells(field: Field, substitutes: Mapping[str, str | None]) -> Field:
    """The field with each cell type replaced by its substitute. The notice comes from the mesh."""
    if field.location == "nodes" or not substitutes:
        return field

    def simplified(patch: Patch) -> Patch:
        name = substitutes.get(str(patch.cell_type))
        if name is None:
            return patch
        cell_type = CELL_TYPES[name]
        if field.location != "cell_nodes":
            return replace(patch, cell_type=cell_type)
        first_nodes = patch.mapped(lambda values: values[:, : cell_type.node_count])
        return replace(first_nodes, cell_type=cell_type, points=cell_type.node_count)

    return each_patch(field, simplified)
