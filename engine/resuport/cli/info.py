"""`resuport info`."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from resuport.cli.console import say, show_notices
from resuport.errors import UsageError
from resuport.formats.opening import open_study
from resuport.model.field import Field
from resuport.model.notice import Notice, counted, listed
from resuport.model.quantities import meaning
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import Study


@click.command("info")
@click.argument("sources", metavar="SOURCE [MORE]...", nargs=-1, required=True, type=Path)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--format", metavar="resultat", help="Print Code_Aster's INFO_RESU table.")
def command(sources: tuple[Path, ...], as_json: bool, format: str | None) -> None:
    """List the meshes, groups, results, steps and fields of a file."""
    if format is not None and (format.lower() != "resultat" or as_json):
        raise UsageError("info takes --format resultat, or --json, or neither")
    with open_study(*sources) as study:
        if as_json:
            print(json.dumps(_document(study), indent=1))
        elif format:
            from resuport.formats.listing.structure import structure

            print("".join(map(structure, study.results)), end="")
        else:
            _describe(study)
        show_notices(_notices(study))


def _notices(study: Study) -> list[Notice]:
    return [*study.notices, *(notice for entry in study.meshes for notice in entry.notices)]


def _step(step: Step) -> dict[str, Any]:
    stated = asdict(step) | {"parameters": dict(step.parameters) or None}
    return {name: value for name, value in stated.items() if value is not None}


def _document(study: Study) -> dict[str, Any]:
    real = {entry.name: entry for entry in study.meshes if not entry.placeholder}
    meshes = [
        {
            "name": entry.name,
            "dimension": entry.dimension,
            "units": str(entry.units) if entry.units else None,
            "nodes": entry.node_count,
            "cells": dict(entry.cell_counts),
            "node_groups": dict(entry.node_group_sizes),
            "cell_groups": dict(entry.cell_group_sizes),
        }
        for entry in real.values()
    ]
    results = [
        {
            "name": result.name,
            "mesh": result.mesh if result.mesh in real else None,
            "analysis": result.analysis,
            "analysis_guessed": result.guessed,
            "lone": result.lone,
            "steps": list(map(_step, result.steps)),
            "fields": [
                {
                    "name": field.name,
                    "stored_name": field.stored_name,
                    "location": field.location,
                    "components": field.components,
                    "complex": field.is_complex,
                    "orders": [step.order for step in field.steps],
                }
                for field in result.fields
            ],
        }
        for result in study.results
    ]
    notices = [
        {"kind": notice.kind, "count": notice.count, "message": notice.message}
        for notice in _notices(study)
    ]
    return {"format": study.description, "meshes": meshes, "results": results, "notices": notices}


def _describe(study: Study) -> None:
    def sizes(counts: Mapping[str, int]) -> str:
        return listed((f"{name} ({count:,})" for name, count in counts.items()), 60) or "none"

    say(f"{', '.join(map(str, study.paths))}: {study.description}")
    for entry in study.meshes:
        say()
        if entry.placeholder:
            say("No mesh: give the file that holds it as a second source.")
        else:
            units = f", in {entry.units}" if entry.units else ""
            say(
                f"Mesh {entry.name}: {counted(entry.node_count, 'node')} in {entry.dimension}D{units}"
            )
            say(f"  Cells:       {sizes(entry.cell_counts)}")
            say(f"  Cell groups: {sizes(entry.cell_group_sizes)}")
            say(f"  Node groups: {sizes(entry.node_group_sizes)}")
        for result in study.results_on(entry.name):
            _describe_result(result)


def _describe_result(result: Result) -> None:
    def spelt(step: Step) -> str:
        access = (
            f"{name.replace('_', ' ')} {value:{'g' if isinstance(value, float) else ''}}"
            for name, value in step.access.items()
        )
        return ", ".join([f"order {step.order}", *access])

    say()
    if result.lone:
        say(f"Lone fields ({result.name})")
    else:
        say(
            f"Result {result.name}: {result.analysis or 'unknown analysis'}{' (a guess)' * result.guessed}"
        )
        steps = [spelt(step) for step in result.steps]
        for line in (
            steps
            if len(steps) <= 12
            else [*steps[:8], f"... {len(steps):,} steps in all", *steps[-2:]]
        ):
            say(f"  {line}")
    width = max(len(field.name) for field in result.fields)
    for field in result.fields:
        say(f"  {field.name:{width}}  {_nature(field)}: {listed(field.components, 30)}")


def _nature(field: Field) -> str:
    place = {
        "nodes": "at nodes",
        "cell_nodes": "at cell nodes",
        "gauss_points": "at Gauss points",
        "cells": "per cell",
    }
    patches = (
        field.patches(field.steps[-1]) if field.location in ("gauss_points", "cell_nodes") else ()
    )
    layers = max((patch.sub_points for patch in patches), default=1)
    words = [
        "complex" * field.is_complex,
        meaning(field),
        place[field.location],
        f"with {layers} sub-points" * (layers > 1),
        "(SCRAMBLED by the solver; use the Gauss-point field)"
        * any(patch.scrambled for patch in patches),
    ]
    return " ".join(filter(None, words))
