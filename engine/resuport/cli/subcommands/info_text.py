"""The text that `resuport info` prints."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from resuport.cli.computable import computable_names
from resuport.messages import listed, say_count
from resuport.model.field import Field, Location
from resuport.model.physics.quantities import meaning
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry, Study
from resuport.quoting import flag_words, shell_line
from resuport.selection.value_types import join_list
from resuport.viewing.elements import elements_text, stored_element_counts

_MOST_GROUPS = 60
_MOST_COMPONENTS = 30
_MOST_STEPS = 12

_PLACES: dict[Location, str] = {
    "nodes": "at nodes",
    "cell_nodes": "at cell nodes",
    "gauss_points": "at Gauss points",
    "cells": "per cell",
}


def study_lines(study: Study) -> Iterator[str]:
    """Yield the lines for each mesh, followed by those for the results on it."""
    yield f"{', '.join(map(str, study.paths))}: {study.description}"
    for entry in study.meshes:
        yield ""
        yield from _mesh_lines(entry)
        for result in study.results_on(entry.name):
            yield ""
            yield from _result_lines(study, result)


def _mesh_lines(entry: MeshEntry) -> Iterator[str]:
    if entry.placeholder:
        yield "No mesh: give the file that holds it as a second source."
        return
    nodes = say_count(entry.node_count, "{count:,} node", "{count:,} nodes")
    heading = f"Mesh {entry.name}: {nodes} in {entry.dimension}D"
    if entry.units:
        heading += f", in {entry.units}"
    yield heading
    yield f"  Cells:       {_sizes(entry.cell_counts, {})}"
    yield f"  Cell groups: {_sizes(entry.cell_group_sizes, entry.cell_group_dimensions)}"
    yield f"  Node groups: {_sizes(entry.node_group_sizes, {})}"


def _sizes(counts: Mapping[str, int], dimensions: Mapping[str, Sequence[int]]) -> str:
    """A list such as `WEB (320, 3D), TOP (360, 2D)`."""
    items = []
    for name, count in counts.items():
        facts = f"{count:,}"
        if dimensions.get(name):
            facts += ", " + " and ".join(f"{dimension}D" for dimension in dimensions[name])
        items.append(f"{name} ({facts})")
    return listed(items, _MOST_GROUPS) or "none"


def _result_lines(study: Study, result: Result) -> Iterator[str]:
    if result.lone:
        yield f"Lone fields ({result.name})"
        yield from (f"  case {step.case}" for step in result.steps if step.case)
    else:
        heading = f"Result {result.name}: {result.analysis or 'unknown analysis'}"
        if result.guessed:
            heading += " (a guess)"
        yield heading
        if result.modes_guessed:
            yield "  The mode numbers are a guess; --first-mode gives the first."
        yield from _step_lines(result.steps)
    elements = stored_element_counts(study, result)
    if elements:
        yield f"  Elements: {elements_text(elements)}"
    width = max((len(field.name) for field in result.fields), default=0)
    computable = computable_names(study, result)
    for field in result.fields:
        components: str = listed(field.components, _MOST_COMPONENTS)
        if field.native_name not in ("", field.name):
            components += f" (stored as {field.native_name})"
        yield f"  {field.name:{width}}  {_field_description(field)}: {components}"
        if computable[field.name]:
            words = flag_words("--compute", join_list(computable[field.name]))
            yield f"  {'':{width}}  {shell_line(words)}"


def _step_lines(steps: Sequence[Step]) -> Iterator[str]:
    if len(steps) <= _MOST_STEPS:
        yield from map(_step_line, steps)
        return
    yield from map(_step_line, steps[:8])
    yield f"  ... {len(steps):,} steps in all"
    yield from map(_step_line, steps[-2:])


def _step_line(step: Step) -> str:
    facts = [f"order {step.order}"]
    for name, value in step.access.items():
        label = name.replace("_", " ")
        if isinstance(value, float):
            facts.append(f"{label} {value:g}")
        else:
            facts.append(f"{label} {value}")
    return "  " + ", ".join(facts)


def _field_description(field: Field) -> str:
    words = []
    if field.is_complex:
        words.append("complex")
    words.append(meaning(field) or "")
    words.append(_PLACES[field.location])
    if field.location in ("gauss_points", "cell_nodes"):
        # Check the last step only: checking every step of a long history would take seconds.
        patches = field.patches(field.steps[-1])
        sub_points = max((patch.sub_points for patch in patches), default=1)
        if sub_points > 1:
            words.append(f"with {sub_points} sub-points")
        if any(patch.scrambled for patch in patches):
            words.append("(SCRAMBLED by the solver; use the Gauss-point field)")
    return " ".join(filter(None, words))
