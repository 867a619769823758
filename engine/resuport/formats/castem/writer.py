"""Write a Cast3M save file: the mesh, then each result as a table with one table per step."""

from __future__ import annotations

from collections.abc import Iterator

from resuport.errors import SelectionError
from resuport.formats.castem import field_piles, names, store
from resuport.formats.castem.dialect import Dialect, record
from resuport.formats.castem.dimensions import by_dimension
from resuport.formats.castem.mesh_piles import MeshObjects
from resuport.formats.castem.store import Reference, Store
from resuport.formats.losses import filled_notices, guess_notices
from resuport.formats.output import Output, Piece
from resuport.model.field import Field
from resuport.model.naming import renaming_notices
from resuport.model.notice import Notice, counted
from resuport.model.step import Step
from resuport.planning.plan import Block, Plan


def write(plan: Plan, output: Output) -> None:
    output.write(_File(by_dimension(plan)[0]).pieces())


class _File:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._dialect = Dialect(plan.options["castem_level"] == "modern")
        self._meshes = MeshObjects(plan.mesh, self._dialect)
        self._store = Store(self._dialect)

    def pieces(self) -> Iterator[Piece]:
        given = _object_names(self._plan, self._dialect.modern)
        legal = dict(
            zip(given, names.object_names(given.values(), self._meshes.names), strict=True)
        )
        for block in self._plan.blocks:
            if block.result.lone:
                for field in block.result.fields:
                    self._add_field(block, field, field.steps[0], legal[field, field.steps[0]])
            else:
                self._add_result(block, legal)
        yield self._header()
        yield from self._meshes.piles()
        yield from self._store.piles()
        yield record(5) + b"LABEL AUTOMATIQUE :   1\n" * self._dialect.modern

    def _header(self) -> bytes:
        modern, dimension = self._dialect.modern, max(2, self._plan.mesh.dimension)
        mode = 2 if dimension == 3 else -1
        level = f" NIVEAU{11 if modern else 3:4d} NIVEAU ERREUR   0 DIMENSION{dimension:4d}\n DENSITE 0.00000E+00\n"
        information = (
            f" NOMBRE INFO CASTEM2000{8 if modern else 7:4d}\n"
            f" IFOUR{mode:4d} NIFOUR   0 IFOMOD{mode:4d} IECHO   1 IIMPI   0 IOSPI   0 ISOTYP   1\n"
        )
        return (
            record(4)
            + level.encode()
            + record(7)
            + information.encode()
            + b" NSDPGE     0\n" * modern
        )

    def _add_result(self, block: Block, legal: dict[object, str]) -> None:
        result = block.result
        access = list(dict.fromkeys(name for step in result.steps for name in step.access))
        words = [
            "ORDR",
            *(names.ACCESS_KEYS[name] for name in access),
            *names.field_keys(result.fields),
        ]
        references = self._store.add(store.WORDS, [f"{word:4}" for word in words])
        keys = dict(zip(["order", *access, *result.fields], references, strict=True))
        numbers = self._store.add(
            store.INTEGERS, [n for rank, s in enumerate(result.steps, 1) for n in (rank, s.order)]
        )
        top: list[tuple[Reference, Reference]] = []
        for rank, (step, fields) in enumerate(result.by_step()):
            table = [(keys["order"], numbers[2 * rank + 1])]
            table += [(keys[name], self._store.value(value)) for name, value in step.access.items()]
            table += [
                (keys[field], self._add_field(block, field, step, legal.get((field, step))))
                for field in fields
            ]
            top.append((numbers[2 * rank], self._store.next_table()))
            # Level 3 restates the table of all steps so far after each one.
            if self._dialect.modern and step != result.steps[-1]:
                self._store.add(store.TABLES, [table])
            else:
                self._store.add(store.TABLES, [table, list(top)], legal[block])

    def _add_field(self, block: Block, field: Field, step: Step, name: str | None) -> Reference:
        dialect, patches, nodal = self._dialect, field.patches(step), field.location == "nodes"
        if nodal and not dialect.modern:
            pieces = field_piles.nodal_field_3(
                dialect, field, patches, block.mesh.node_count, block.result.lone
            )
        else:
            zones = [
                (self._meshes.support(patch.cell_type, patch.entities), patch) for patch in patches
            ]
            pieces = (field_piles.nodal_field if nodal else field_piles.cell_field)(
                dialect, field, zones
            )
        return self._store.add(store.NODAL_FIELDS if nodal else store.CELL_FIELDS, [pieces], name)[
            0
        ]


def _object_names(plan: Plan, modern: bool) -> dict[object, str]:
    """Of results and lone fields. Today each field of a result is named too, since some readers ignore tables."""
    given: dict[object, str] = {}
    for block in plan.blocks:
        fields = block.result.fields
        if block.result.lone:
            given |= {(field, field.steps[0]): field.name for field in fields}
            continue
        given[block] = block.result.name
        for field, key in zip(fields, names.field_keys(fields), strict=True):
            stem = key + "_" * key[-1].isdigit()
            given |= {
                (field, step): f"{stem}{max(step.order, 0)}" for step in field.steps if modern
            }
    return given


def review(plan: Plan) -> Iterator[Notice]:
    modern, mesh = plan.options["castem_level"] == "modern", plan.mesh
    plan, splits = by_dimension(plan)
    yield from splits
    _check_size(plan, Dialect(modern))
    rule = "Cast3M has eight capitals for each, all distinct"
    given = names.mesh_names(mesh)
    mesh_names = names.object_names(given)
    others = list(_object_names(plan, modern).values())
    legal = mesh_names + names.object_names(others, mesh_names)
    yield from renaming_notices((name.upper() for name in given + others), legal, "object", rule)
    for block in (block for block in plan.blocks if not block.result.lone):
        fields = block.result.fields
        usual = [field.name[:4].upper() for field in fields]
        keys = names.field_keys(fields)
        old = [
            key if key == short else field.name
            for field, short, key in zip(fields, usual, keys, strict=True)
        ]
        yield from renaming_notices(
            old, keys, "field", "a table key has four capitals, all distinct"
        )
    for field in plan.fields:
        new = names.component_names(field, modern)
        yield from renaming_notices(
            names.usual_components(field), new, "component", "Cast3M's are short"
        )
        if not modern and field.location == "nodes":
            least = min(sum(map(len, field.patches(step))) for step in field.steps)
            if count := mesh.node_count - least:
                message = f"{field.name} has no value on {counted(count, 'node')}; level 3 must write 0 there."
                yield Notice("zero-filled", count, message)
    yield from () if modern else filled_notices(plan)
    yield from guess_notices(plan)


def _check_size(plan: Plan, dialect: Dialect) -> None:
    mesh, most = plan.mesh, 10**dialect.width - 1
    counts = {
        "nodes": mesh.node_count,
        "coordinates": 4 * mesh.node_count * dialect.modern,
        "cells of one type": max(map(len, mesh.blocks), default=0),
        "table entries": 4 * sum(len(block.result.steps) for block in plan.blocks),
        "fields": sum(len(field.steps) for field in plan.fields),
    }
    for what, count in counts.items():
        if count > most:
            advice = "cut the export down" + ", or choose the modern dialect" * (not dialect.modern)
            level = "Cast3M" if dialect.modern else "level 3"
            raise SelectionError(
                f"{count:,} {what} are too many: {level} counts up to {most:,}; {advice}",
                "castem_level",
            )
