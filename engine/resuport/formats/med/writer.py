"""Write a MED file, declared as version 3.3.1 like Code_Aster's."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from resuport.errors import SelectionError
from resuport.formats.losses import filled_notices
from resuport.formats.med.field_writer import (
    Entry,
    FieldWriter,
    component_names,
    needs_stand_in,
    stamp,
)
from resuport.formats.med.mesh_writer import MOST_LABEL, group_names, write_mesh
from resuport.formats.med.storage import NAME_WIDTH, Storage, created, object_names, step_name
from resuport.formats.med.tables import STEP_PARAMETERS
from resuport.formats.output import Output
from resuport.formats.titles import WRITER
from resuport.model.naming import fitted, renaming_notices
from resuport.model.notice import Notice, counted
from resuport.planning.fields import named
from resuport.planning.plan import Block, Plan


def write(plan: Plan, output: Output) -> None:
    entries, meshes = _entries(plan), _mesh_names(plan)
    with created(output) as storage:
        storage.group(storage.root, "INFOS_GENERALES", MAJ=3, MIN=3, REL=1)
        storage.root.attrs["descripteur de fichier"] = np.bytes_(WRITER)
        for mesh in (each.mesh for each in plan.meshes if each.written):
            write_mesh(storage, mesh, meshes[id(mesh)])
        writer = FieldWriter(storage)
        for entry, name in zip(
            entries, object_names([entry.name for entry in entries]), strict=True
        ):
            writer.write(entry, name, meshes[id(entry.mesh)])
        _write_parameters(storage, plan)


def _mesh_names(plan: Plan) -> dict[int, str]:
    names = object_names([each.mesh.name for each in plan.meshes])
    return {id(each.mesh): name for each, name in zip(plan.meshes, names, strict=True)}


def _field_names(block: Block) -> list[str]:
    fields, given, result = (
        block.result.fields,
        block.options["med_field_name"],
        block.options["med_result_name"],
    )
    if isinstance(given, tuple) and given:
        asked = block.selection.fields or [field.stored_name for field in fields]
        pairs = {
            field: new
            for old, new in zip(asked, given, strict=False)
            for field in named(old, fields)
        }
        if len(given) != len(asked) or len(pairs) < len(fields):
            count = max(len(asked), len(fields))
            raise SelectionError(
                f"{counted(len(given), 'new name')} given, for {counted(count, 'field')}",
                "med_field_name",
            )
        return [pairs[field] for field in fields]
    return [
        f"{str(result)[:8]:_<8}{field.name}" if result else field.stored_name for field in fields
    ]


def _entries(plan: Plan) -> list[Entry]:
    entries: list[Entry] = []
    for block in plan.blocks:
        for name, field in zip(_field_names(block), block.result.fields, strict=True):
            entry = next(
                (
                    e
                    for e in entries
                    if e.name == name and e.accepts(block.mesh, block.result, field)
                ),
                None,
            )
            if entry is None:
                entries.append(entry := Entry(name, block.mesh, field, block.result.time_unit))
            entry.add(block.result, field)
    return entries


def _write_parameters(storage: Storage, plan: Plan) -> None:
    """What PDT cannot say of a step, under Code_Aster's names. A guess is not stored as a fact."""
    series: dict[tuple[str, str], dict[tuple[int, int], tuple[float, float]]] = {}
    for block in plan.blocks:
        result, owner = block.result, _field_names(block)[0][:8].rstrip("_")
        for step in result.steps:
            known = {
                name: getattr(step, key) for name, key in STEP_PARAMETERS.items() if name != "INST"
            }
            for name, value in {
                **({} if result.guessed else known),
                **dict(step.parameters),
            }.items():
                if isinstance(value, int | float):
                    series.setdefault((owner, name), {})[stamp(result, step)] = (
                        step.value or 0.0,
                        float(value),
                    )
    stored = object_names([f"{owner:8}{name}" for owner, name in series])
    for label, ((_, name), values) in zip(stored, series.items(), strict=True):
        root = storage.root.require_group("NUM_DATA")
        group = storage.group(
            root, label, ordered=True, TYP=6, DES=fitted(name, NAME_WIDTH), UNT=""
        )
        for (order, iteration), (time, value) in sorted(values.items()):
            storage.group(
                group, step_name(order, iteration), NDT=order, NOR=iteration, PDT=time, VAL=value
            )


def review(plan: Plan) -> Iterator[Notice]:
    rule = "MED limits the length of names and needs them distinct"
    names = [entry.name for entry in _entries(plan)]
    yield from renaming_notices(names, object_names(names), "field", rule)
    yield from renaming_notices(
        [each.mesh.name for each in plan.meshes], _mesh_names(plan).values(), "mesh", rule
    )
    for each in plan.meshes:
        mesh = each.mesh
        for groups in (list(mesh.node_groups), list(mesh.cell_groups)):
            yield from renaming_notices(groups, group_names(groups), "group", rule)
        if count := int(
            (mesh.node_labels > MOST_LABEL).sum() + (mesh.cell_labels > MOST_LABEL).sum()
        ):
            yield Notice(
                "labels",
                count,
                f"{counted(count, 'label')} too large for MED; labels give way to ranks.",
            )
        if not each.written and (mesh.node_count, mesh.cell_count) != (
            each.source.node_count,
            each.source.cell_count,
        ):
            yield Notice(
                "mesh-needed",
                1,
                "The values refer to the cut mesh, which is not written.",
                loss=False,
            )
    yield from filled_notices(plan)
    for block in plan.blocks:
        if count := sum(
            step.case is not None or step.node_dof is not None for step in block.result.steps
        ):
            yield Notice(
                "step-names",
                count,
                f"MED cannot name a step: {counted(count, 'step')} keep only a number.",
            )
    for field in plan.fields:
        yield from renaming_notices(field.components, component_names(field), "component", rule)
        if count := sum(
            len(patch)
            for patch in field.patches(field.steps[-1])
            if needs_stand_in(field.location, patch)
        ):
            message = f"{field.name} is stored at stand-in Gauss points on {counted(count, 'cell')}: MED needs some."
            yield Notice("stand-in-points", count, message, loss=False)
