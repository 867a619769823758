"""Write an I-DEAS universal file."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from resuport.formats import titles
from resuport.formats.ideas import mesh_datasets
from resuport.formats.ideas.frame import Variant
from resuport.formats.ideas.result_datasets import Dataset
from resuport.formats.ideas.split import split
from resuport.formats.losses import filled_notices, guess_notices, integer_notices
from resuport.formats.output import Output, Piece
from resuport.model.field import Field
from resuport.model.naming import renaming_notices
from resuport.model.notice import Notice, counted, listed
from resuport.planning.plan import Block, Plan


def write(plan: Plan, output: Output) -> None:
    output.write(_datasets(plan))


def _datasets(plan: Plan) -> Iterator[Piece]:
    variant, moment, mesh, labels = (
        Variant.of(plan.options),
        titles.now(),
        plan.mesh,
        itertools.count(1),
    )
    yield from mesh_datasets.title(mesh if plan.meshes[0].written else None, variant, moment)
    yield from mesh_datasets.units(mesh, variant)
    if plan.meshes[0].written:
        yield from mesh_datasets.beam_section(mesh, variant)
        yield from mesh_datasets.nodes(mesh, variant)
        yield from mesh_datasets.cells(plan.meshes[0], variant)
        yield from mesh_datasets.groups(mesh, variant)
    for block in plan.blocks:
        shares = {
            field: split(field, field.name in block.narrowed) for field in block.result.fields
        }
        for step, fields in block.result.by_step():
            for field in fields:
                for share in shares[field]:
                    members = {slot for slot in share.slots if slot is not None}
                    if patches := [
                        patch for patch in field.patches(step) if not members <= patch.absent
                    ]:
                        yield from Dataset(
                            block, field, step, share, variant, moment, next(labels)
                        ).pieces(patches)


def review(plan: Plan) -> Iterator[Notice]:
    variant, mesh = Variant.of(plan.options), plan.mesh
    if not variant.modern:
        message = f"Gmsh, Salome and pyuff cannot read I-DEAS version {variant.version}; choose the modern one for them."
        yield Notice("old-layout", 1, message, loss=False)
    if plan.meshes[0].written:
        if variant.version == "4":
            message = f"Version 4 rounds the coordinates of {counted(mesh.node_count, 'node')} to six digits."
            yield Notice("rounded", mesh.node_count, message, loss=False)
        names = mesh_datasets.group_names(mesh, variant)
        rule = (
            "a name has at most 40 plain characters"
            + ", and Gmsh cuts it at a blank" * variant.modern
        )
        yield from renaming_notices([*mesh.node_groups, *mesh.cell_groups], names, "group", rule)
    yield from titles.subtitle_notices(plan, 2)
    yield from guess_notices(plan)
    yield from integer_notices(plan, 6)
    yield from filled_notices(plan)
    for block in plan.blocks:
        if block.narrowed:
            message = (
                f"The chosen components of {listed(sorted(block.narrowed))} are written as untyped data: "
                "I-DEAS will offer no deformed shape or von Mises stress for them."
            )
            yield Notice("untyped", len(block.narrowed), message, loss=False)
        for field in block.result.fields:
            yield from _typing_notices(block, field)


def _typing_notices(block: Block, field: Field) -> Iterator[Notice]:
    # Rotations of solids, and the out-of-plane terms of a plane model, are zero by nature.
    natural = {"DRX", "DRY", "DRZ"} | (
        {"DZ", "FLUZ", "SIXZ", "SIYZ", "EPXZ", "EPYZ"} if block.mesh_plan.source.is_plane else set()
    )
    for share in split(field, field.name in block.narrowed):
        zeros = [
            n
            for n, slot in zip(share.names.split(), share.slots, strict=False)
            if slot is None and n not in natural
        ]
        if zeros:
            message = f"{field.name} has no {listed(zeros)}; I-DEAS needs the whole set, so 0 is written for them."
            yield Notice("zero-filled", len(zeros), message, loss=False)
        if share.data_type == 8 and field.name.startswith(("REAC", "FORC", "VITE_", "ACCE_")):
            message = f"{field.name} has the components DX, DY, DZ, so I-DEAS will call it a displacement."
            yield Notice("typed-as-displacement", 1, message, loss=False)
