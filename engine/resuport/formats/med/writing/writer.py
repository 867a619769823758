"""Write a MED file, declared as version 3.3.1 like Code_Aster's."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from resuport.formats.med.hdf5.container import SLOT_WIDTH
from resuport.formats.med.hdf5.storage import NAME_WIDTH, OutputGroup, created, object_names
from resuport.formats.med.stored_names import RESULT_WIDTH
from resuport.formats.med.tables import FILE_COMMENT, STEP_PARAMETERS, StepKey, step_name
from resuport.formats.med.writing.field_entries import entries_of, field_names, key_of
from resuport.formats.med.writing.field_writer import (
    FieldWriter,
    component_names,
    needs_placeholder_rule,
)
from resuport.formats.med.writing.mesh_writer import LARGEST_LABEL, group_names, write_mesh
from resuport.formats.writing.common_notices import count_entities, filled_notices
from resuport.formats.writing.output import Output
from resuport.formats.writing.titles import WRITER
from resuport.messages import say, say_count
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.naming import fitted, renaming_notices
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.plan import Plan, ResultBlock
from resuport.remedy import Remedy

_COMMENT_WIDTH = 200
_REAL_TYPE = 6
_NAMING_RULE = say("MED limits the length of names and needs them distinct")


class _ParameterName(NamedTuple):
    owner: str
    name: str


class _ParameterValue(NamedTuple):
    time: float
    value: float


def write(plan: Plan, output: Output) -> None:
    """Write the meshes, the fields and the parameters of a plan."""
    entries = entries_of(plan)
    mesh_names = _mesh_names(plan, output)
    with created(output) as root:
        root.group("INFOS_GENERALES", MAJ=3, MIN=3, REL=1)
        root.add_attributes({FILE_COMMENT: _comment(plan)})
        for planned in plan.meshes:
            if planned.written:
                write_mesh(root, planned.mesh, mesh_names[planned.mesh])
        writer = FieldWriter(root)
        names = object_names([entry.name for entry in entries])
        for entry, name in zip(entries, names, strict=True):
            writer.write(entry, name, mesh_names[entry.mesh])
        _write_parameters(root, plan)


def _comment(plan: Plan) -> str:
    """The description of the file. It lists the computed fields, as MED fields have none."""
    computed = (f"{field.name} {field.provenance}" for field in plan.fields if field.provenance)
    comment = "; ".join([WRITER, *dict.fromkeys(computed)])
    if len(comment.encode()) > _COMMENT_WIDTH:
        return fitted(comment, _COMMENT_WIDTH - len("...")) + "..."
    return comment


def _mesh_names(plan: Plan, output: Output) -> dict[Mesh, str]:
    """The name under which each mesh is written. It may depend on the name of the file."""
    meshes = [planned.mesh for planned in plan.meshes]
    wanted = [mesh.name for mesh in meshes]
    if _is_named_after_file(plan):
        wanted[0] = PurePath(output.name).stem
    names = object_names(wanted)
    if _is_named_after_file(plan):
        output.notices += renaming_notices(wanted, names, "mesh", _NAMING_RULE)
        if PurePath(output.name).suffix.lower() != ".med":
            message = say("FreeCAD opens a MED file only if its name ends in .med.")
            output.notices.append(Notice("mesh-name", 1, message, loss=False))
    return dict(zip(meshes, names, strict=True))


def _is_named_after_file(plan: Plan) -> bool:
    """Whether the mesh takes the file's name. One that is not written must keep its own."""
    return plan.options["med_mesh_name"] == "file" and plan.meshes[0].written


def _write_parameters(root: OutputGroup, plan: Plan) -> None:
    series: dict[_ParameterName, dict[StepKey, _ParameterValue]] = {}
    for block in plan.blocks:
        owner = field_names(block)[0][:RESULT_WIDTH].rstrip("_")
        for step in block.result.steps:
            for name, value in _parameters(block.result, step).items():
                values = series.setdefault(_ParameterName(owner, name), {})
                values[key_of(block.result, step)] = _ParameterValue(step.value or 0.0, value)
    stored_names = object_names([owner.ljust(RESULT_WIDTH) + name for owner, name in series])
    for stored_name, (parameter, values) in zip(stored_names, series.items(), strict=True):
        description = fitted(parameter.name, NAME_WIDTH)
        group = root.section("NUM_DATA").series(
            stored_name, TYP=_REAL_TYPE, DES=description, UNT=""
        )
        for key, (time, value) in sorted(values.items()):
            group.group(step_name(*key), NDT=key.order, NOR=key.iteration, PDT=time, VAL=value)


def _parameters(result: Result, step: Step) -> dict[str, float]:
    """The parameters of a step, by Code_Aster's names. Guessed ones are not stored."""
    known = {}
    if not result.guessed:
        known = {name: getattr(step, attribute) for name, attribute in STEP_PARAMETERS.items()}
        del known["INST"]
    if step.mode is not None and not result.modes_guessed:
        known["NUME_MODE"] = step.mode
    elif known.get("NUME_MODE") is not None:
        # This says that the step is a mode, and that its number is not known.
        known["NUME_MODE"] = 0
    known.update(step.parameters)
    return {name: float(value) for name, value in known.items() if isinstance(value, int | float)}


def review(plan: Plan) -> Iterator[Notice]:
    """What the file will lose or change."""
    names = [entry.name for entry in entries_of(plan)]
    yield from renaming_notices(names, object_names(names), "field", _NAMING_RULE)
    if not _is_named_after_file(plan):
        names = [planned.mesh.name for planned in plan.meshes]
        yield from renaming_notices(names, object_names(names), "mesh", _NAMING_RULE)
        if not plan.blocks:
            yield _freecad_notice()
    for planned in plan.meshes:
        if planned.written:
            yield from _mesh_notices(planned.mesh)
        elif _is_cut(planned.mesh, planned.source):
            message = say("The values refer to the cut mesh, which is not written.")
            remedy = Remedy(label=say("Write the mesh too"), write_mesh=True)
            yield Notice("mesh-needed", 1, message, loss=False, remedy=remedy)
    yield from filled_notices(plan)
    for block in plan.blocks:
        yield from _result_name_notices(block)
        yield from _step_notices(block.result)
        for field in block.result.fields:
            names = component_names(field)
            yield from renaming_notices(field.components, names, "component", _NAMING_RULE)
            yield from _placeholder_rule_notices(field)


def _freecad_notice() -> Notice:
    """The advice for FreeCAD. It is given only for a mesh alone, as FreeCAD reads no fields."""
    message = say("FreeCAD opens a MED file as empty unless its mesh is named like the file.")
    remedy = Remedy(label=say("Name the mesh like the file"), options={"med_mesh_name": "file"})
    return Notice("mesh-name", 1, message, loss=False, remedy=remedy)


def _is_cut(mesh: Mesh, source: Mesh) -> bool:
    return mesh.node_count != source.node_count or mesh.cell_count != source.cell_count


def _mesh_notices(mesh: Mesh) -> Iterator[Notice]:
    for groups in (mesh.node_groups, mesh.cell_groups):
        yield from renaming_notices(groups, group_names(groups), "group", _NAMING_RULE)
    count = int((mesh.node_labels > LARGEST_LABEL).sum() + (mesh.cell_labels > LARGEST_LABEL).sum())
    if count:
        message = say_count(
            count,
            "{count:,} label is too large for MED, so the nodes or cells are numbered from 1.",
            "{count:,} labels are too large for MED, so the nodes or cells are numbered from 1.",
        )
        yield Notice("labels", count, message)
    count = 0
    for names in (mesh.node_names, mesh.cell_names):
        if names is not None and names.itemsize > SLOT_WIDTH:
            count += int((np.strings.str_len(names) > SLOT_WIDTH).sum())
    if count:
        message = say_count(
            count,
            "{count:,} name of a node or cell is shortened to the {width} bytes that MED holds.",
            "{count:,} names of nodes or cells are shortened to the {width} bytes that MED holds.",
            width=SLOT_WIDTH,
        )
        yield Notice("renamed", count, message)


def _result_name_notices(block: ResultBlock) -> Iterator[Notice]:
    name = str(block.options["med_result_name"] or "")
    if len(name) > RESULT_WIDTH and not block.options["med_field_name"]:
        message = say(
            "The result's name {name} is shortened to {short}, as Code_Aster keeps {width} "
            "characters.",
            name=name,
            short=name[:RESULT_WIDTH],
            width=RESULT_WIDTH,
        )
        yield Notice("renamed", 1, message, loss=False)


def _step_notices(result: Result) -> Iterator[Notice]:
    count = sum(step.case is not None or step.node_dof is not None for step in result.steps)
    if count:
        message = say_count(
            count,
            "MED cannot name a step: {count:,} step keeps only a number.",
            "MED cannot name a step: {count:,} steps keep only a number.",
        )
        yield Notice("step-names", count, message)


def _placeholder_rule_notices(field: Field) -> Iterator[Notice]:
    if field.location == "nodes":
        return
    patches = [patch for patch in field.layouts() if needs_placeholder_rule(field.location, patch)]
    count = count_entities(patches)
    if count:
        message = say_count(
            count,
            "{field} is stored at placeholder Gauss points on {count:,} cell: MED needs "
            "positions, and the source gives none.",
            "{field} is stored at placeholder Gauss points on {count:,} cells: MED needs "
            "positions, and the source gives none.",
            field=field.name,
        )
        yield Notice("stand-in-points", count, message, loss=False, field_names=(field.name,))
