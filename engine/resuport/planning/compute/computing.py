"""The operations that make a computed field, in Code_Aster's order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import joined, say
from resuport.model.arrays import Mask
from resuport.model.components import STRESS
from resuport.model.elements import ELEMENTS, GRID
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_kinds import CellKinds
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice
from resuport.operations.axes.curved_shells import in_node_axes, is_curved_shell
from resuport.operations.axes.local_axes import flip_notices, with_fold_notice
from resuport.operations.choices import EXTREMES, Extreme, Part
from resuport.operations.locations.extrapolation import at_cell_nodes
from resuport.operations.locations.nodal_means import at_nodes
from resuport.operations.notices import (
    FieldWithNotices,
    cell_count,
    cell_notices,
    entity_count,
    entity_notices,
)
from resuport.operations.padding.detection import CellPadding, padding_of
from resuport.operations.padding.notices import mean_notices
from resuport.operations.patches import (
    entities_of,
    entities_where,
    without_empty_steps,
    without_patches,
)
from resuport.operations.pointwise.complex_values import complex_part
from resuport.operations.pointwise.equivalents import equivalents
from resuport.operations.pointwise.norm import norm
from resuport.operations.renaming import renamed
from resuport.operations.sub_points.layers import Layer, most_sub_points, one_layer
from resuport.operations.sub_points.section_extremes import section_extreme
from resuport.operations.subsets.components import with_components
from resuport.operations.subsets.entities import only_on
from resuport.operations.subsets.scrambled import without_scrambled, without_suspect
from resuport.planning.compute.derivations import Derivation, cannot_compute, leaves_solver_order
from resuport.planning.compute.solver_differences import solver_differences
from resuport.remedy import Remedy


@dataclass(frozen=True, eq=False)
class ComputeScope:
    """Where a field is computed: on which cells of a mesh, and at which nodes. None means all.

    `nonlinear` is true if the result is known to come from a non-linear analysis.
    `is_combined` is true if its steps are sums of load cases.
    """

    mesh: Mesh
    kinds: CellKinds
    cells: Mask | None = None
    nodes: Mask | None = None
    nonlinear: bool = False
    is_combined: bool = False


def compute(
    derivation: Derivation,
    source: Field,
    components: Sequence[str],
    scope: ComputeScope,
    layer: Layer | Extreme | None,
    part: Part | None,
) -> FieldWithNotices:
    """Compute some components of a field. `source` is the input, at the chosen steps."""
    refusal = computation_error(derivation, components, scope.mesh, part)
    if refusal is not None:
        raise refusal
    is_turned = _is_turned_at_nodes(derivation, source, components)
    inputs = components if derivation.formula == "same" else derivation.inputs
    if is_turned:
        inputs = tuple(dict.fromkeys([*components, *STRESS]))
    named = replace(
        renamed(source, derivation.name), provenance=f"COMPUTED FROM {ascii_line(source.name)}"
    )
    values = FieldWithNotices(named).then(partial(only_on, kept=needed_entities(derivation, scope)))
    if not derivation.is_source_named:
        values = values.then(partial(without_suspect, source=source.name))
    values = values.then(without_scrambled)
    values = values.then(
        partial(_held_inputs, whole=source, derivation=derivation, inputs=inputs, scope=scope)
    )
    values = values.then(
        partial(_with_solver_notices, derivation=derivation, components=components, scope=scope)
    )
    if derivation.formula == "equivalents":
        values = values.then(_without_cells_of_no_equivalents)
    if layer is not None and layer not in EXTREMES:
        values = values.then(partial(_one_layer, derivation=derivation, layer=layer, scope=scope))
    if derivation.formula != "same" and part in ("real", "imag"):
        values = values.then(partial(complex_part, part=part))
    if derivation.location in ("cell_nodes", "nodes") and source.location != "nodes":
        values = values.then(partial(at_cell_nodes, stored=source))
    if is_turned:
        values = values.then(partial(in_node_axes, mesh=scope.mesh))
        values = values.then(lambda field: without_empty_steps(with_components(field, components)))
    if derivation.formula == "equivalents":
        plane = scope.mesh.is_plane
        values = values.then(
            partial(equivalents, kind=derivation.tensor, names=components, plane=plane)
        )
    if layer in EXTREMES:
        values = values.then(partial(_extreme, derivation=derivation, extreme=layer, part=part))
    if derivation.is_averaged:
        values = values.then(partial(with_fold_notice, mesh=scope.mesh, wanted=scope.nodes))
        values = values.then(
            partial(at_nodes, mesh=scope.mesh, wanted=scope.nodes, in_batches=scope.is_combined)
        )
    if derivation.formula == "norm":
        values = values.then(partial(norm, plane=scope.mesh.is_plane))
    return values.then(
        lambda field: FieldWithNotices(field, _method_notices(field, derivation, scope))
    )


def computation_error(
    derivation: Derivation, components: Sequence[str], mesh: Mesh, part: Part | None
) -> SelectionError | None:
    """Why these components cannot be computed, whatever the values; None if they can."""

    def refusal(cause: str, remedy: Remedy | None = None) -> SelectionError:
        error = cannot_compute(derivation.name, derivation.source, cause)
        error.remedy = remedy
        return error

    if mesh.placeholder and derivation.location != derivation.source.location:
        return refusal(say("the source holds results but no mesh"))
    has_directions = any(name.startswith("VECT_") for name in components)
    if has_directions and derivation.is_averaged:
        return refusal(
            say(
                "a principal direction has no sign, so it cannot be averaged; ask for it at cell "
                "nodes"
            )
        )
    if has_directions and _is_extrapolated_as_stored(derivation):
        return refusal(
            say(
                "a principal direction has no sign, so it cannot be extrapolated; compute it from "
                "the tensor"
            )
        )
    if not derivation.source.is_complex or part in ("real", "imag"):
        return None
    real_part = Remedy(label=say("Take the real part"), part="real")
    if derivation.formula == "equivalents":
        return refusal(say("a complex tensor has no equivalents"), real_part)
    if derivation.formula == "norm" and part == "phase":
        return refusal(say("the norm of a vector has no phase"), real_part)
    return None


def _is_extrapolated_as_stored(derivation: Derivation) -> bool:
    """Whether the stored components themselves go from Gauss points to cell nodes."""
    locations = (derivation.source.location, derivation.location)
    return derivation.formula == "same" and locations == ("gauss_points", "cell_nodes")


def needed_entities(derivation: Derivation, scope: ComputeScope) -> Mask | None:
    """The nodes or cells where the input is read. A mean needs only the cells around its nodes."""
    if derivation.source.location == "nodes":
        return scope.nodes
    if not derivation.is_averaged or scope.nodes is None:
        return scope.cells
    around = np.zeros(scope.mesh.cell_count, bool)
    for block, span in scope.mesh.spans():
        for column in block.connectivity.T:
            around[span] |= scope.nodes[column]
    if scope.cells is None:
        return around
    return around & scope.cells


def _is_turned_at_nodes(derivation: Derivation, source: Field, components: Sequence[str]) -> bool:
    """Whether stress components are wanted at the nodes of COQUE_3D cells."""
    if derivation.formula != "same" or derivation.location == "gauss_points":
        return False
    if set(STRESS).isdisjoint(components) or not set(STRESS) <= set(source.components):
        return False
    return any(map(is_curved_shell, source.layouts()))


def _held_inputs(
    field: Field, whole: Field, derivation: Derivation, inputs: Sequence[str], scope: ComputeScope
) -> FieldWithNotices:
    """The input components, on the nodes or cells that really have them."""
    if derivation.formula == "norm" and not derivation.is_averaged:
        held = without_empty_steps(with_components(field, inputs))
        return FieldWithNotices(held, _lacking_notices(field, held, derivation))
    padding = padding_of(whole, scope.mesh, scope.kinds)
    held = without_empty_steps(with_components(padding.marked(field), inputs))
    notices = _lacking_notices(field, held, derivation)
    if derivation.is_averaged and isinstance(padding, CellPadding):
        notices += mean_notices(held, padding, scope.mesh, scope.nodes)
    return FieldWithNotices(held, notices)


def _with_solver_notices(
    field: Field, derivation: Derivation, components: Sequence[str], scope: ComputeScope
) -> FieldWithNotices:
    notices = solver_differences(
        field, derivation, components, scope.mesh, nonlinear=scope.nonlinear
    )
    return FieldWithNotices(field, notices + _overruled_notices(field, scope.kinds))


def _overruled_notices(field: Field, kinds: CellKinds) -> tuple[Notice, ...]:
    if kinds.overruled is None or field.location == "nodes":
        return ()
    cells = entities_of(field)
    cells = cells[kinds.overruled[cells] >= 0]
    titles = [ELEMENTS[rank].title for rank in np.unique(kinds.overruled[cells]).tolist()]
    message = say(
        "{field} follows the stated model on {cells} where the file shows another kind: {kinds}.",
        field=field.label,
        cells=cell_count(cells),
        kinds=joined(titles, ", "),
    )
    return cell_notices("other-kind", field, cells, message, loss=False)


def _lacking_notices(field: Field, held: Field, derivation: Derivation) -> tuple[Notice, ...]:
    everywhere = entities_of(field)
    still_valued = entities_of(held)
    if len(still_valued) == len(everywhere):
        return ()
    lacking = np.setdiff1d(everywhere, still_valued, assume_unique=True)
    message = say(
        "{field} is not computed on {where} where {source} has no such components, as with "
        "beam forces among stresses. The zeros stored there are not averaged.",
        field=field.label,
        where=entity_count(field, lacking),
        source=derivation.source.name,
    )
    return entity_notices("not-computed", field, lacking, message, loss=False)


def _without_cells_of_no_equivalents(field: Field) -> FieldWithNotices:
    def has_none(patch: Patch) -> bool:
        return patch.element is not None and not patch.element.has_equivalents

    cells = entities_where(field, has_none)
    titles = [patch.element.title for patch in field.layouts() if patch.element and has_none(patch)]
    message = say(
        "{field} is not computed on {cells} of a kind that has no complete tensor: {kinds}.",
        field=field.label,
        cells=cell_count(cells),
        kinds=joined(list(dict.fromkeys(titles)), ", "),
    )
    notices = cell_notices("not-computed", field, cells, message, loss=False)
    return FieldWithNotices(without_patches(field, has_none), notices)


def _one_layer(
    field: Field, derivation: Derivation, layer: Layer, scope: ComputeScope
) -> FieldWithNotices:
    if most_sub_points(field) == 1:
        return FieldWithNotices(field)
    picked = FieldWithNotices(field)
    if layer in ("bottom", "middle", "top"):
        picked = picked.then(_without_grids)
    picked = picked.then(partial(one_layer, layer=layer))
    if not derivation.is_averaged:
        return picked
    flips = flip_notices(field, layer, scope.mesh, scope.nodes)
    return FieldWithNotices(picked.field, picked.notices + flips)


def _extreme(
    field: Field, derivation: Derivation, extreme: Extreme, part: Part | None
) -> FieldWithNotices:
    kept = FieldWithNotices(field)
    if derivation.is_averaged and most_sub_points(field) > 1:
        kept = kept.then(_without_grids)
    reduce = partial(
        section_extreme, extreme=extreme, part=part, before_mean=derivation.is_averaged
    )
    return kept.then(reduce)


def _without_grids(field: Field) -> FieldWithNotices:
    """The field without its reinforcement grids, which do not belong to the faces of a shell."""
    cells = entities_where(field, lambda patch: patch.element is GRID)
    message = say(
        "{field} is left out on {cells} of a reinforcement grid, which is not a layer of a shell. "
        "Export the grid on its own.",
        field=field.label,
        cells=cell_count(cells),
    )
    notices = cell_notices("not-computed", field, cells, message, loss=False)
    return FieldWithNotices(without_patches(field, lambda patch: patch.element is GRID), notices)


def _method_notices(
    field: Field, derivation: Derivation, scope: ComputeScope
) -> tuple[Notice, ...]:
    message = say(
        "{field} is computed from {source}: {operations}.",
        field=field.label,
        source=derivation.source.name,
        operations=joined(_operations(derivation, scope), ", "),
    )
    notices = [Notice("computed", 1, message, loss=False, field_names=(field.name,))]
    if derivation.formula == "equivalents" and leaves_solver_order(derivation):
        message = say(
            "{field} comes from a tensor that was already averaged at nodes. Code_Aster takes the "
            "equivalents first, so its values may be higher.",
            field=field.label,
        )
        notices.append(Notice("other-order", 1, message, loss=False, field_names=(field.name,)))
    elif derivation.source.location != "nodes" and leaves_solver_order(derivation):
        message = say(
            "{field} comes from equivalents at Gauss points. Code_Aster extrapolates the tensor "
            "first, so its values differ.",
            field=field.label,
        )
        notices.append(Notice("other-order", 1, message, loss=False, field_names=(field.name,)))
    return tuple(notices)


def _operations(derivation: Derivation, scope: ComputeScope) -> list[str]:
    words: list[str] = []
    moves = derivation.location != derivation.source.location
    is_named_at_nodes = "ELNO" in derivation.source.name.split("_")
    if moves and derivation.source.location == "gauss_points" and not is_named_at_nodes:
        words.append(say("extrapolation to cell nodes"))
    if moves and derivation.source.location == "cells":
        words.append(say("each cell's value at its nodes"))
    if derivation.formula == "equivalents" and derivation.tensor == "strain":
        words.append(say("equivalents of the tensor (its shears taken as half the shear angles)"))
    elif derivation.formula == "equivalents":
        words.append(say("equivalents of the tensor"))
    if derivation.is_averaged and scope.cells is None:
        words.append(say("mean over the cells at each node"))
    elif derivation.is_averaged:
        words.append(say("mean at each node over the chosen cells only"))
    if derivation.formula == "norm":
        words.append(say("length of the vector"))
    return words or [say("its stress components")]
