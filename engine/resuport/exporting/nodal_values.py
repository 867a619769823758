"""A selection fitted to a viewer: values at nodes in place of cell means, and von Mises."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from resuport.exporting.plans import draft_plan
from resuport.model.elements import AXISYMMETRIC_SHELL, FIBRE_BEAM, JOINT
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_points import element_by_points
from resuport.model.result import Result
from resuport.model.study import Study
from resuport.operations.locations.extrapolation import reaches_nodes
from resuport.planning.compute.computable import computable_fields
from resuport.planning.compute.derivations import Derivation, derive, is_scrambled
from resuport.planning.format_declaration import Format
from resuport.planning.plan import Plan
from resuport.planning.resolve.catalogue import stored_only
from resuport.planning.resolve.resolution import resolve_catalogue
from resuport.planning.resolve.results import choose_mesh
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options

_VON_MISES = "SIEQ_NOEU"


def with_values_at_nodes(
    study: Study, selection: Selection, format: Format, options: Options
) -> Selection:
    """The selection after the remedies of its plan. Fields that the user named are not replaced."""
    kinds = ["scrambled", "sub-points"]
    if selection.fields is None:
        kinds.append("averaged")
    fitter = _Fitter(study, format, options, kinds)
    fitted, plan = fitter.remedied(selection)
    if plan is None or selection.fields is not None:
        return fitted
    results = [
        stored_only(result) for result in resolve_catalogue(study, selection).catalogue.results
    ]
    has_cell_means = format.capabilities(plan.options).locations.get("gauss_points") == "cells"
    takes_any_field = selection.total is None and not selection.linearise
    if has_cell_means and takes_any_field and not selection.components:
        fitted = fitter.with_von_mises(fitted, plan, results)
    return _with_cell_means_kept(fitted, results)


@dataclass(frozen=True)
class _Fitter:
    """`kinds` are the notices whose remedies are applied, the most urgent first."""

    study: Study
    format: Format
    options: Options
    kinds: Sequence[str]

    def _plan(self, selection: Selection) -> Plan | None:
        return draft_plan(self.study, [selection], self.format.name, self.options).plan

    def remedied(self, selection: Selection) -> tuple[Selection, Plan | None]:
        """Apply remedies until none is left. One that gives no plan is passed over."""
        plan = self._plan(selection)
        if plan is None and selection.is_sampled:
            selection = self._with_needed_sub_point(selection)
            plan = self._plan(selection)
        seen = {selection}
        while plan is not None:
            changed = next((each for each in self._ways(selection, plan) if each not in seen), None)
            if changed is None:
                break
            seen.add(changed)
            changed_plan = self._plan(changed)
            if changed_plan is not None:
                selection, plan = changed, changed_plan
        return selection, plan

    def _with_needed_sub_point(self, selection: Selection) -> Selection:
        """The selection with the sub-point without which nothing can be sampled, if that is why."""
        mistake = draft_plan(self.study, [selection], self.format.name, self.options).mistake
        if mistake is None or mistake.remedy is None or mistake.remedy.sub_point is None:
            return selection
        return replace(selection, sub_point=mistake.remedy.sub_point)

    def _ways(self, selection: Selection, plan: Plan) -> Iterator[Selection]:
        for kind in self.kinds:
            for notice in plan.notices:
                if notice.kind == kind and notice.remedy:
                    changes: dict[str, Any] = notice.remedy.selection_changes
                    yield replace(selection, **changes)

    def with_von_mises(
        self, selection: Selection, plan: Plan, results: Sequence[Result]
    ) -> Selection:
        """Add von Mises at nodes to the results that have a stress tensor and still lack it."""
        served = {block.result.name for block in plan.blocks if _has_von_mises(block.result)}
        plane = choose_mesh(self.study, selection).mesh.is_plane
        lacking = [result for result in results if result.name not in served]
        derivations = [
            derivation for result in lacking for derivation in _ways_to_von_mises(result, plane)
        ]
        # A bare name would replace the von Mises that another result stores.
        stored = {field.name for result in results for field in result.fields}
        words = {
            f"{derivation.name}={derivation.source.stored_name}"
            if derivation.name in stored
            else derivation.name: derivation.name
            for derivation in derivations
        }
        for word, name in words.items():
            changed = replace(selection, compute=(*selection.compute, word))
            if selection.fields is not None and name not in selection.fields:
                changed = replace(changed, fields=(*selection.fields, name))
            if word not in selection.compute and self._plan(changed) is not None:
                selection = changed
        return selection


def _has_von_mises(result: Result) -> bool:
    return any(field.location == "nodes" and "VMIS" in field.components for field in result.fields)


def _ways_to_von_mises(result: Result, plane: bool) -> list[Derivation]:
    """One way for each stress tensor, such as the two faces that an earlier export stored."""
    if not any("SIXX" in field.components for field in result.fields):
        return []
    derivations = [
        derivation
        for derivation in computable_fields(result, plane=plane)
        if derivation.name.startswith(_VON_MISES)
    ]
    if derivations:
        return derivations
    # A stress with one value for each cell is not offered at nodes.
    sound = [field for field in result.fields if not is_scrambled(field)]
    derivation = derive(_VON_MISES, sound, plane=plane)
    return [derivation] if derivation else []


def _with_cell_means_kept(selection: Selection, results: Sequence[Result]) -> Selection:
    """Keep, beside the values at nodes, the fields on cells that have no plain extrapolation.

    Release 0.2 wrote their cell means, and programs may rely on those arrays.
    """
    if selection.fields is None:
        return selection
    kept = [
        field.name
        for result in results
        for field in result.fields
        if field.location == "gauss_points"
        and any(_is_special(field, patch) for patch in field.patches(field.steps[-1]))
    ]
    return replace(selection, fields=tuple(dict.fromkeys([*selection.fields, *kept])))


def _is_special(field: Field, patch: Patch) -> bool:
    if element_by_points(patch) in (JOINT, AXISYMMETRIC_SHELL, FIBRE_BEAM):
        return True
    if patch.rule is not None and patch.rule.family in ("SHB5", "SHB6"):
        return True
    return str(patch.cell_type) == "PYRAM13" or not reaches_nodes(field, patch)
