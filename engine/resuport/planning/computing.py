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
from resuport.model.element_kinds import CellKinds
from resuport.model.elements import ELEMENTS, GRID
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice
from resuport.operations.choices import EXTREMES, Extreme, Part
from resuport.operations.complex_values import complex_part
from resuport.operations.components import with_components
from resuport.operations.curved_shells import in_node_axes, is_curved_shell
from resuport.operations.cutting import only_on
from resuport.operations.equivalents import equivalents
from resuport.operations.extrapolation import at_cell_nodes
from resuport.operations.layers import Layer, most_sub_points, one_layer
from resuport.operations.local_axes import flip_notices, with_fold_notice
from resuport.operations.mixed_models import CellPadding, padding_of
from resuport.operations.nodal_means import at_nodes
from resuport.operations.norm import norm
from resuport.operations.operated import (
    Operated,
    cell_count,
    cell_notices,
    entities_where,
    entity_count,
    entity_notices,
    without_empty_steps,
    without_patches,
)
from resuport.operations.padding_notices import mean_notices
from resuport.operations.renaming import renamed
from resuport.operations.scrambled import without_scrambled, without_suspect
from resuport.operations.section_extremes import section_extreme
from resuport.planning.derivations import Derivation, cannot_compute, leaves_solver_order
from resuport.planning.solver_differences import solver_differences
from resuport.remedy import Remedy


@dataclass(frozen=True, eq=False)
class Scope:
    """Where a field is computed: on which cells of a mesh, and at which nodes. None means all.

    `nonlinear` is true if the result is known to come from a non-linear analysis.
    """

    mesh: Mesh
    kinds: CellKinds
    cells: Mask | None = None
    nodes: Mask | None = None
    nonlinear: bool = False


def compute(
    way: Derivation,
    source: Field,
    components: Sequence[str],
    scope: Scope,
    layer: Layer | Extreme | None,
    part: Part | None,
) -> Operated:
    """Some components of a computed field. `source` is the way's own, at the wanted steps."""
    refusal = impossibility(way, components, scope.mesh, part)
    if refusal is not None:
        raise refusal
    is_turned = _is_turned_at_nodes(way, source, components)
    inputs = components if way.formula == "same" else way.inputs
    if is_turned:
        inputs = tuple(dict.fromkeys([*components, *STRESS]))
    named = replace(
        renamed(source, way.name), provenance=f"COMPUTED FROM {ascii_line(source.name)}"
    )
    made = Operated(named).then(partial(only_on, kept=needed_entities(way, scope)))
    if not way.is_source_named:
        made = made.then(partial(without_suspect, source=source.name))
    made = made.then(without_scrambled)
    made = made.then(partial(_held_inputs, whole=source, way=way, inputs=inputs, scope=scope))
    made = made.then(partial(_announced, way=way, components=components, scope=scope))
    if way.formula == "equivalents":
        made = made.then(_without_cells_of_no_equivalents)
    if layer is not None and layer not in EXTREMES:
        made = made.then(partial(_one_layer, way=way, layer=layer, scope=scope))
    if way.formula != "same" and part in ("real", "imag"):
        made = made.then(partial(complex_part, part=part))
    if way.location in ("cell_nodes", "nodes") and source.location != "nodes":
        made = made.then(partial(at_cell_nodes, stored=source))
    if is_turned:
        made = made.then(partial(in_node_axes, mesh=scope.mesh))
        made = made.then(lambda field: without_empty_steps(with_components(field, components)))
    if way.formula == "equivalents":
        plane = scope.mesh.is_plane
        made = made.then(partial(equivalents, kind=way.tensor, names=components, plane=plane))
    if layer in EXTREMES:
        made = made.then(partial(_extreme, way=way, extreme=layer, part=part))
    if way.is_averaged:
        made = made.then(partial(with_fold_notice, mesh=scope.mesh, wanted=scope.nodes))
        made = made.then(partial(at_nodes, mesh=scope.mesh, wanted=scope.nodes))
    if way.formula == "norm":
        made = made.then(partial(norm, plane=scope.mesh.is_plane))
    return made.then(lambda field: Operated(field, _honesty_notices(field, way, scope)))


def impossibility(
    way: Derivation, components: Sequence[str], mesh: Mesh, part: Part | None
) -> SelectionError | None:
    """Why these components cannot be computed, whatever the values; None if they can."""

    def refusal(cause: str, remedy: Remedy | None = None) -> SelectionError:
        error = cannot_compute(way.name, way.source, cause)
        error.remedy = remedy
        return error

    if mesh.placeholder and way.location != way.source.location:
        return refusal(say("the source holds results but no mesh"))
    if way.is_averaged and any(name.startswith("VECT_") for name in components):
        return refusal(
            say("a principal direction has no sign, and so no mean; ask for it at cell nodes")
        )
    if not way.source.is_complex or part in ("real", "imag"):
        return None
    real_part = Remedy(label=say("Take the real part"), part="real")
    if way.formula == "equivalents":
        return refusal(say("a complex tensor has no equivalents"), real_part)
    if way.formula == "norm" and part == "phase":
        return refusal(say("a length has no phase"), real_part)
    return None


def needed_entities(way: Derivation, scope: Scope) -> Mask | None:
    """Where the input is read. A mean at a few nodes needs only the cells around them."""
    if way.source.location == "nodes":
        return scope.nodes
    if not way.is_averaged or scope.nodes is None:
        return scope.cells
    around = np.zeros(scope.mesh.cell_count, bool)
    for block, span in scope.mesh.spans():
        for column in block.connectivity.T:
            around[span] |= scope.nodes[column]
    if scope.cells is None:
        return around
    return around & scope.cells


def _is_turned_at_nodes(way: Derivation, source: Field, components: Sequence[str]) -> bool:
    """Whether stress components are wanted at the nodes of COQUE_3D cells."""
    if way.formula != "same" or way.location == "gauss_points":
        return False
    if set(STRESS).isdisjoint(components) or not set(STRESS) <= set(source.components):
        return False
    return any(map(is_curved_shell, source.layouts()))


def _held_inputs(
    field: Field, whole: Field, way: Derivation, inputs: Sequence[str], scope: Scope
) -> Operated:
    """The input components, on the nodes or cells that really have them."""
    if way.formula == "norm" and not way.is_averaged:
        held = without_empty_steps(with_components(field, inputs))
        return Operated(held, _lacking_notices(field, held, way))
    padding = padding_of(whole, scope.mesh, scope.kinds)
    held = without_empty_steps(with_components(padding.marked(field), inputs))
    notices = _lacking_notices(field, held, way)
    if way.is_averaged and isinstance(padding, CellPadding):
        notices += mean_notices(held, padding, scope.mesh, scope.nodes)
    return Operated(held, notices)


def _announced(field: Field, way: Derivation, components: Sequence[str], scope: Scope) -> Operated:
    notices = solver_differences(field, way, components, scope.mesh, nonlinear=scope.nonlinear)
    return Operated(field, notices + _overruled_notices(field, scope.kinds))


def _overruled_notices(field: Field, kinds: CellKinds) -> tuple[Notice, ...]:
    if kinds.overruled is None or field.location == "nodes":
        return ()
    cells = entities_where(field, lambda patch: True)
    cells = cells[kinds.overruled[cells] >= 0]
    titles = [ELEMENTS[rank].title for rank in np.unique(kinds.overruled[cells]).tolist()]
    message = say(
        "{field} follows the stated model on {cells} where the file shows another kind: {kinds}.",
        field=field.label,
        cells=cell_count(cells),
        kinds=joined(titles, ", "),
    )
    return cell_notices("other-kind", field, cells, message, loss=False)


def _lacking_notices(field: Field, held: Field, way: Derivation) -> tuple[Notice, ...]:
    everywhere = entities_where(field, lambda patch: True)
    still_valued = entities_where(held, lambda patch: True)
    if len(still_valued) == len(everywhere):
        return ()
    lacking = np.setdiff1d(everywhere, still_valued, assume_unique=True)
    message = say(
        "{field} is not computed on {where} where {source} has no such components, as with beam "
        "forces among stresses. The zeros stored there enter no mean.",
        field=field.label,
        where=entity_count(field, lacking),
        source=way.source.name,
    )
    return entity_notices("not-computed", field, lacking, message, loss=False)


def _without_cells_of_no_equivalents(field: Field) -> Operated:
    def has_none(patch: Patch) -> bool:
        return patch.element is not None and not patch.element.has_equivalents

    cells = entities_where(field, has_none)
    titles = [patch.element.title for patch in field.layouts() if patch.element and has_none(patch)]
    message = say(
        "{field} is not computed on {cells} of a kind that has no whole tensor: {kinds}.",
        field=field.label,
        cells=cell_count(cells),
        kinds=joined(list(dict.fromkeys(titles)), ", "),
    )
    notices = cell_notices("not-computed", field, cells, message, loss=False)
    return Operated(without_patches(field, has_none), notices)


def _one_layer(field: Field, way: Derivation, layer: Layer, scope: Scope) -> Operated:
    if most_sub_points(field) == 1:
        return Operated(field)
    picked = Operated(field)
    if layer in ("bottom", "middle", "top"):
        picked = picked.then(_without_grids)
    picked = picked.then(partial(one_layer, layer=layer))
    if not way.is_averaged:
        return picked
    flips = flip_notices(field, layer, scope.mesh, scope.nodes)
    return Operated(picked.field, picked.notices + flips)


def _extreme(field: Field, way: Derivation, extreme: Extreme, part: Part | None) -> Operated:
    kept = Operated(field)
    if way.is_averaged and most_sub_points(field) > 1:
        kept = kept.then(_without_grids)
    reduce = partial(section_extreme, extreme=extreme, part=part, before_mean=way.is_averaged)
    return kept.then(reduce)


def _without_grids(field: Field) -> Operated:
    """The steel of a grid is no part of a face of the shell that it reinforces."""
    cells = entities_where(field, lambda patch: patch.element is GRID)
    message = say(
        "{field} is left out on {cells} of a reinforcement grid, which is no layer of a shell. "
        "Export the grid on its own.",
        field=field.label,
        cells=cell_count(cells),
    )
    notices = cell_notices("not-computed", field, cells, message, loss=False)
    return Operated(without_patches(field, lambda patch: patch.element is GRID), notices)


def _honesty_notices(field: Field, way: Derivation, scope: Scope) -> tuple[Notice, ...]:
    message = say(
        "{field} is computed from {source}: {operations}.",
        field=field.label,
        source=way.source.name,
        operations=joined(_operations(way, scope), ", "),
    )
    notices = [Notice("computed", 1, message, loss=False, field_names=(field.name,))]
    if way.formula == "equivalents" and leaves_solver_order(way):
        message = say(
            "{field} comes from a tensor that was already averaged at nodes. Code_Aster takes the "
            "equivalents first, so its values may be higher.",
            field=field.label,
        )
        notices.append(Notice("other-order", 1, message, loss=False, field_names=(field.name,)))
    elif way.source.location != "nodes" and leaves_solver_order(way):
        message = say(
            "{field} comes from equivalents at Gauss points. Code_Aster extrapolates the tensor "
            "first, so its values differ.",
            field=field.label,
        )
        notices.append(Notice("other-order", 1, message, loss=False, field_names=(field.name,)))
    return tuple(notices)


def _operations(way: Derivation, scope: Scope) -> list[str]:
    words: list[str] = []
    moves = way.location != way.source.location
    is_named_at_nodes = "ELNO" in way.source.name.split("_")
    if moves and way.source.location == "gauss_points" and not is_named_at_nodes:
        words.append(say("extrapolation to cell nodes"))
    if moves and way.source.location == "cells":
        words.append(say("each cell's value at its nodes"))
    if way.formula == "equivalents" and way.tensor == "strain":
        words.append(say("equivalents of the tensor (its shears taken as half the shear angles)"))
    elif way.formula == "equivalents":
        words.append(say("equivalents of the tensor"))
    if way.is_averaged and scope.cells is None:
        words.append(say("mean over the cells at each node"))
    elif way.is_averaged:
        words.append(say("mean at each node over the chosen cells only"))
    if way.formula == "norm":
        words.append(say("length of the vector"))
    return words or [say("its stress components")]
