"""Write a Cast3M save file: the mesh, then each result as a table with one table per step."""

from __future__ import annotations

from collections.abc import Iterator

from resuport.errors import SelectionError
from resuport.formats.castem import field_piles, names, store
from resuport.formats.castem.dialect import DIALECTS, CastemDialect, record
from resuport.formats.castem.dimensions import by_dimension
from resuport.formats.castem.field_piles import Zone
from resuport.formats.castem.mesh_piles import MeshObjects
from resuport.formats.castem.store import ObjectReference, ObjectStore, TableEntry
from resuport.formats.writing import common_notices
from resuport.formats.writing.output import Output, Piece
from resuport.formats.writing.timeline import FieldState
from resuport.messages import say
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.physics.quantities import quantity
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.plan import Plan, ResultBlock
from resuport.remedy import Remedy

_MODES_BY_DIMENSION = {2: -1, 3: 2}
_USE_MODERN = Remedy(label=say("Choose the modern dialect"), options={"castem_level": "modern"})


def write(plan: Plan, output: Output) -> None:
    """Write the mesh and the results as one file."""
    split_plan, _ = by_dimension(plan)
    output.write(_File(split_plan, dry=output.dry).pieces())


def _dialect_of(plan: Plan) -> CastemDialect:
    return DIALECTS[str(plan.options["castem_level"])]


class _File:
    def __init__(self, plan: Plan, *, dry: bool) -> None:
        self._plan = plan
        self._dry = dry
        self._dialect = _dialect_of(plan)
        self._names = names.ObjectNames(plan, self._dialect)
        self._meshes = MeshObjects(plan.mesh, self._dialect, self._names.meshes)
        self._store = ObjectStore(self._dialect)

    def pieces(self) -> Iterator[Piece]:
        # The fields come first, as they add the meshes that they lie on.
        for block in self._plan.blocks:
            if block.result.lone:
                for field in block.result.fields:
                    self._add_field(block, field, field.steps[0])
            else:
                self._add_result(block)
        yield self._header()
        yield from self._meshes.piles()
        yield from self._store.piles()
        yield record(5)
        if self._dialect.modern:
            yield b"LABEL AUTOMATIQUE :   1\n"

    def _header(self) -> bytes:
        dimension = max(2, self._plan.mesh.dimension)
        mode = _MODES_BY_DIMENSION[dimension]
        general = (
            f" NIVEAU{self._dialect.level:4d} NIVEAU ERREUR   0 DIMENSION{dimension:4d}\n"
            " DENSITE 0.00000E+00\n"
        )
        settings = (
            f" IFOUR{mode:4d} NIFOUR   0 IFOMOD{mode:4d} IECHO   1 IIMPI   0 IOSPI   0 ISOTYP   1\n"
        )
        if self._dialect.modern:
            information = f" NOMBRE INFO CASTEM2000   8\n{settings} NSDPGE     0\n"
        else:
            information = f" NOMBRE INFO CASTEM2000   7\n{settings}"
        return record(4) + general.encode() + record(7) + information.encode()

    def _add_result(self, block: ResultBlock) -> None:
        result = block.result
        keys = self._add_keys(block)
        ranks, orders = self._add_step_numbers(result)
        top_table: list[TableEntry] = []
        for index, (step, fields) in enumerate(result.by_step()):
            table = [TableEntry(keys["order"], orders[index])]
            for name, value in step.access.items():
                table.append(TableEntry(keys[name], self._store.add_value(value)))
            for field in fields:
                table.append(TableEntry(keys[field], self._add_field(block, field, step)))
            top_table.append(TableEntry(ranks[index], self._store.next_table()))
            # Level 3 restates the table of all steps so far after each one.
            if self._dialect.modern and index < len(result.steps) - 1:
                self._store.add(store.TABLES, [table])
            else:
                self._store.add(store.TABLES, [table, list(top_table)], self._names.values[block])

    def _add_keys(self, block: ResultBlock) -> dict[str | Field, ObjectReference]:
        """The words that are keys in the table of a step, by attribute of the step or by field."""
        result = block.result
        words: dict[str | Field, str] = {"order": names.ORDER_KEY}
        for step in result.steps:
            words.update({name: names.ACCESS_KEYS[name] for name in step.access})
        words.update(zip(result.fields, names.field_keys(block), strict=True))
        references = self._store.add(store.WORDS, [word.ljust(4) for word in words.values()])
        return dict(zip(words, references, strict=True))

    def _add_step_numbers(
        self, result: Result
    ) -> tuple[list[ObjectReference], list[ObjectReference]]:
        """The rank of each step, and its order number."""
        numbers = []
        for rank, step in enumerate(result.steps, 1):
            numbers += [rank, step.order]
        references = self._store.add(store.INTEGERS, numbers)
        return references[::2], references[1::2]

    def _add_field(self, block: ResultBlock, field: Field, step: Step) -> ObjectReference:
        dialect = self._dialect
        pile = store.NODAL_FIELDS
        if field.location != "nodes":
            pile = store.CELL_FIELDS
            pieces = field_piles.cell_field(dialect, field, self._zones(field, step), dry=self._dry)
        elif dialect.modern:
            pieces = field_piles.nodal_field(
                dialect, field, self._zones(field, step), dry=self._dry
            )
        else:
            title = quantity(field) if block.result.lone else field.name
            pieces = field_piles.level_3_nodal_field(
                dialect, field, field.patches(step), block.mesh.node_count, title
            )
        name = self._names.values.get(FieldState(field, step))
        return self._store.add(pile, [pieces], name)[0]

    def _zones(self, field: Field, step: Step) -> list[Zone]:
        return [
            Zone(self._meshes.support(patch.cell_type, patch.entities), patch)
            for patch in field.patches(step)
        ]


def review(plan: Plan) -> Iterator[Notice]:
    """Yield the notices of a Cast3M export. Refuse one that is too large for the dialect."""
    dialect = _dialect_of(plan)
    plan, split_notices = by_dimension(plan)
    yield from split_notices
    _check_size(plan, dialect)
    yield from names.ObjectNames(plan, dialect).notices()
    for block in plan.blocks:
        yield from names.field_name_notices(block, dialect)
    if not dialect.modern:
        for field in plan.fields:
            if field.location == "nodes":
                yield from _level_3_zero_notices(field, plan.mesh.node_count)
    yield from common_notices.step_value_notices(plan)
    yield from common_notices.parameter_notices(plan)
    yield from common_notices.case_notices(plan)


def _level_3_zero_notices(field: Field, node_count: int) -> Iterator[Notice]:
    layout_steps = set(map(field.layout_step, field.steps))
    count = node_count - min(sum(map(len, field.patches(step))) for step in layout_steps)
    if count:
        message = say(
            "{field} has no value on {nodes}; level 3 must write 0 there.",
            field=field.name,
            nodes=common_notices.counted_entities(field, count),
        )
        yield Notice("zero-filled", count, message, field_names=(field.name,), remedy=_USE_MODERN)
    yield from common_notices.zero_notices(
        field, [patch for patch in field.layouts() if patch.absent]
    )


def _check_size(plan: Plan, dialect: CastemDialect) -> None:
    mesh = plan.mesh
    counts = {
        say("nodes"): mesh.node_count,
        say("cells of one type"): max(map(len, mesh.blocks), default=0),
        say("table entries"): 4 * sum(len(block.result.steps) for block in plan.blocks),
        say("fields"): sum(len(field.steps) for field in plan.fields),
        say("groups"): len(mesh.node_groups) + len(mesh.cell_groups),
    }
    if dialect.modern:
        counts[say("coordinates")] = 4 * mesh.node_count
    most = 10**dialect.width - 1
    for things, count in counts.items():
        if count <= most:
            continue
        if dialect.modern:
            message = say(
                "{count:,} {things} are too many: a Cast3M file holds at most {most:,}; export "
                "less of the model",
                count=count,
                things=things,
                most=most,
            )
            raise SelectionError(message, "castem_level")
        message = say(
            "{count:,} {things} are too many: level 3 holds at most {most:,}; export less of the "
            "model, or choose the modern dialect",
            count=count,
            things=things,
            most=most,
        )
        raise SelectionError(message, "castem_level", remedy=_USE_MODERN)
