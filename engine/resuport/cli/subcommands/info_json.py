"""The output of `resuport info --json`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from resuport.cli.computable import computable_names
from resuport.cli.reporting.console import remedy_document
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry, Study
from resuport.viewing.elements import stored_element_counts

Document: TypeAlias = dict[str, object]

_STEP_KEYS = (
    "order",
    "iteration",
    "time",
    "frequency",
    "load_factor",
    "mode",
    "case",
    "angle",
    "node_dof",
    "modal_mass",
    "damping",
)


def study_document(study: Study, notices: Sequence[Notice]) -> Document:
    """Return a study as a JSON object. Programs rely on its keys: never rename or remove one."""
    meshes = {entry.name: entry for entry in study.meshes if not entry.placeholder}
    return {
        "format": study.description,
        "meshes": [_mesh(entry) for entry in meshes.values()],
        "results": [_result(study, result, result.mesh in meshes) for result in study.results],
        "notices": [_notice(notice) for notice in notices],
    }


def _mesh(entry: MeshEntry) -> Document:
    return {
        "name": entry.name,
        "dimension": entry.dimension,
        "units": str(entry.units) if entry.units else None,
        "nodes": entry.node_count,
        "cells": dict(entry.cell_counts),
        "node_groups": dict(entry.node_group_sizes),
        "cell_groups": dict(entry.cell_group_sizes),
        "cell_group_dimensions": dict(entry.cell_group_dimensions),
    }


def _result(study: Study, result: Result, has_mesh: bool) -> Document:
    computable = computable_names(study, result)
    return {
        "name": result.name,
        "mesh": result.mesh if has_mesh else None,
        "analysis": result.analysis,
        "analysis_guessed": result.guessed,
        "modes_guessed": result.modes_guessed,
        "imaginary_part": result.imaginary_part,
        "lone": result.lone,
        "steps": [_step(step) for step in result.steps],
        "fields": [_field(field, computable[field.name]) for field in result.fields],
        "elements": [
            {"kind": count.element.name, "cells": count.cells, "guessed": count.guessed}
            for count in stored_element_counts(study, result)
        ],
    }


def _step(step: Step) -> Document:
    document: Document = {}
    for key in _STEP_KEYS:
        if getattr(step, key) is not None:
            document[key] = getattr(step, key)
    if step.parameters:
        document["parameters"] = dict(step.parameters)
    return document


def _field(field: Field, computable: Sequence[str]) -> Document:
    return {
        "name": field.name,
        "stored_name": field.native_name or field.stored_name,
        "location": field.location,
        "components": field.components,
        "complex": field.is_complex,
        "orders": [step.order for step in field.steps],
        "computable": computable,
    }


def _notice(notice: Notice) -> Document:
    return {
        "kind": notice.kind,
        "count": notice.count,
        "message": notice.message,
        "remedy": remedy_document(notice.remedy),
    }
