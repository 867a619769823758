"""The notices for what a universal file loses or changes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from resuport.formats.ideas import definition as codes
from resuport.formats.ideas.analysis import SLOTS_OF_2414
from resuport.formats.ideas.writing.analysis_lines import left_out, record_of
from resuport.formats.ideas.writing.fields import LONGEST_NAME, WrittenField, result_names
from resuport.formats.ideas.writing.groups import written_names
from resuport.formats.ideas.writing.lines import Variant
from resuport.formats.ideas.writing.split import holds_orders, motion_type
from resuport.messages import listed, say, say_count
from resuport.model.mesh import Mesh
from resuport.model.naming import renaming_notices
from resuport.model.notice import Notice
from resuport.planning.plan import MeshPlan, Plan, ResultBlock
from resuport.remedy import Remedy

USE_MODERN = Remedy(label=say("Write the modern version"), options={"ideas_version": "modern"})

_USE_2414 = Remedy(
    label=say("Write dataset 2414"),
    options={"ideas_version": "modern", "ideas_results": "2414"},
)

# Rotations of solids, and the out-of-plane terms of a plane model, are zero by nature.
_ROTATIONS = frozenset({"DRX", "DRY", "DRZ"})
_OUT_OF_PLANE = frozenset({"DZ", "FLUZ", "SIXZ", "SIYZ", "EPXZ", "EPYZ"})

_ASTER_NAME_LETTERS = 8

_IDENTIFIERS = frozenset(SLOTS_OF_2414.integers)
"""The numbers of a header that only identify a dataset. Leaving them out is no loss."""


def layout_notices(mesh_plan: MeshPlan, variant: Variant) -> Iterator[Notice]:
    """The warning that few programs read the meshes of versions 4 and 5."""
    if variant.modern or (variant.results == 58 and not mesh_plan.written):
        return
    message = say(
        "Gmsh, Salome and pyuff cannot read I-DEAS version {version}, nor can any other free "
        "reader that we ran; choose the modern one for them.",
        version=variant.version,
    )
    yield Notice("old-layout", 1, message, loss=False, remedy=USE_MODERN)


def mesh_notices(mesh_plan: MeshPlan, variant: Variant) -> Iterator[Notice]:
    """The notices for a mesh that is written."""
    mesh = mesh_plan.mesh
    if variant.version == "4":
        message = say_count(
            mesh.node_count,
            "Version 4 rounds the coordinates of {count:,} node to six digits.",
            "Version 4 rounds the coordinates of {count:,} nodes to six digits.",
        )
        yield Notice("rounded", mesh.node_count, message, loss=False, remedy=USE_MODERN)
    if not variant.modern and mesh_plan.modelled:
        message = say(
            "Each kind of finite element gets its own physical property number. These numbers "
            "differ from Code_Aster's, which change with each release."
        )
        yield Notice("property-numbers", 1, message, loss=False)
    rule = say("a name has at most 40 plain characters")
    if variant.modern:
        rule = say("a name has at most 40 plain characters, and Gmsh cuts it at a blank")
    names = written_names(list(mesh.node_groups), variant)
    names += written_names(list(mesh.cell_groups), variant)
    yield from renaming_notices([*mesh.node_groups, *mesh.cell_groups], names, "group", rule)


def name_collision_notices(mesh: Mesh, variant: Variant) -> Iterator[Notice]:
    """The warning for group names that are equal in the eight letters that Code_Aster reads."""
    colliding = []
    for groups in (mesh.node_groups, mesh.cell_groups):
        names = written_names(list(groups), variant)
        counts = Counter(name[:_ASTER_NAME_LETTERS].upper() for name in names)
        colliding += [name for name in names if counts[name[:_ASTER_NAME_LETTERS].upper()] > 1]
    if colliding:
        message = say(
            "{count:,} groups share their first eight letters with another: {names}. Code_Aster "
            "keeps only those letters, and cannot read this file. For Code_Aster, write MED.",
            count=len(colliding),
            names=listed(colliding),
        )
        yield Notice("colliding-groups", len(colliding), message, loss=False)


def name_notices(plan: Plan, fields: list[WrittenField]) -> Iterator[Notice]:
    """The notices for the names of results, fields and components that had to change."""
    rule = say("a name in a title has at most {most} ASCII characters", most=LONGEST_NAME)
    results = result_names(plan)
    yield from renaming_notices(results, results.values(), "result", rule)
    planned_names = [written.planned.name for written in fields]
    names = [written.field.name for written in fields]
    yield from renaming_notices(planned_names, names, "field", rule)
    planned_components: list[str] = []
    components: list[str] = []
    for written in fields:
        planned_components += written.planned.components
        components += written.field.components
    rule = say("each is one word of ASCII characters")
    yield from renaming_notices(planned_components, components, "component", rule)


def untyped_notices(block: ResultBlock) -> Iterator[Notice]:
    """The notice for fields that lose their type because the user chose some components."""
    orders = {field.name for field in block.result.fields if holds_orders(field)}
    names = tuple(sorted(block.narrowed - orders))
    if not names:
        return
    message = say(
        "The chosen components of {fields} are written as untyped data: I-DEAS will offer no "
        "deformed shape or von Mises stress for them.",
        fields=listed(names),
    )
    yield Notice("untyped", len(names), message, loss=False, field_names=names)


def typing_notices(written: WrittenField) -> Iterator[Notice]:
    """The notices for zeros that complete a typed dataset, and for a misleading type."""
    name = written.planned.name
    natural = _ROTATIONS
    if written.block.is_plane:
        natural |= _OUT_OF_PLANE
    for part in written.parts:
        slots = zip(part.names.split(), part.slots, strict=False)
        zeros = [
            component for component, slot in slots if slot is None and component not in natural
        ]
        if zeros:
            message = say(
                "{field} has no {components}; I-DEAS needs the whole set, so 0 is written for "
                "them.",
                field=name,
                components=listed(zeros),
            )
            yield Notice("zero-filled", len(zeros), message, loss=False, field_names=(name,))
        if part.definition.result_type == codes.DISPLACEMENT != motion_type(name):
            message = say(
                "{field} has the components DX, DY, DZ, so I-DEAS will call it a displacement.",
                field=name,
            )
            yield Notice(
                "typed-as-displacement", 1, message, False, field_names=(name,), remedy=USE_MODERN
            )


def header_notices(
    block: ResultBlock, fields: list[WrittenField], variant: Variant
) -> Iterator[Notice]:
    """The notice for header numbers of a universal source that the chosen datasets cannot hold."""
    numbers: dict[str, None] = {}
    names = []
    for written in fields:
        lost = _lost_header_numbers(written, variant, written.planned.name in block.narrowed)
        numbers.update(dict.fromkeys(lost))
        if lost:
            names.append(written.planned.name)
    if not numbers:
        return
    message = say_count(
        len(numbers),
        "{count:,} number in the source's headers of {fields} is not written: {numbers}.",
        "{count:,} numbers in the source's headers of {fields} are not written: {numbers}.",
        fields=listed(names),
        numbers=listed(numbers),
    )
    remedy = None
    if variant.results != 2414:
        remedy = _USE_2414
    loss = not _IDENTIFIERS.issuperset(numbers)
    yield Notice(
        "header-numbers", len(numbers), message, loss, field_names=tuple(names), remedy=remedy
    )


def _lost_header_numbers(written: WrittenField, variant: Variant, narrowed: bool) -> list[str]:
    stored = written.stored
    lost: dict[str, None] = {}
    if stored is not None and stored.definition is not None and not narrowed:
        kept = {part.definition.result_type for part in written.parts}
        # A reaction that Code_Aster typed as a displacement loses nothing by its true type.
        kept |= {codes.DISPLACEMENT, *codes.UNKNOWN_TYPES}
        if stored.definition.result_type not in kept:
            lost["RESULT_TYPE"] = None
    if written.records:
        for step in written.field.steps:
            lost.update(dict.fromkeys(left_out(record_of(written, step), variant)))
    return list(lost)
