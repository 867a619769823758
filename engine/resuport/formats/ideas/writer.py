"""Write an I-DEAS universal file."""

from __future__ import annotations

from collections.abc import Iterator

from resuport.errors import UsageError
from resuport.formats.ideas.writing import mesh_datasets, notices
from resuport.formats.ideas.writing.fields import WrittenField, written_fields
from resuport.formats.ideas.writing.groups import groups
from resuport.formats.ideas.writing.headers import case_notices
from resuport.formats.ideas.writing.lines import Variant
from resuport.formats.ideas.writing.results import ResultWriter
from resuport.formats.writing import common_notices, titles
from resuport.formats.writing.output import Output, Piece
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.planning.plan import Plan

_SUBTITLE_LINES = 2
_DIGITS = 6


def write(plan: Plan, output: Output) -> None:
    """Write the one file of a plan."""
    output.write(_datasets(plan, output.dry))


def _datasets(plan: Plan, dry: bool) -> Iterator[Piece]:
    variant = Variant.of(plan.options)
    moment = titles.now()
    mesh_plan = plan.meshes[0]
    mesh = mesh_plan.mesh
    if mesh_plan.written:
        yield from mesh_datasets.title(mesh, variant, moment)
        yield from mesh_datasets.units(mesh, variant)
        yield from mesh_datasets.beam_section(mesh, variant)
        yield from mesh_datasets.nodes(mesh, variant)
        yield from mesh_datasets.cells(mesh_plan, variant)
        yield from groups(mesh, variant)
    else:
        yield from mesh_datasets.title(None, variant, moment)
        yield from mesh_datasets.units(mesh, variant)
    if variant.results == 58:
        from resuport.formats.ideas.writing.curves.datasets import CurveWriter

        yield from CurveWriter(plan, variant, moment, dry).datasets()
    else:
        yield from ResultWriter(plan, variant, moment, dry).datasets()


def review(plan: Plan) -> Iterator[Notice]:
    """The notices for what the file would lose, change or guess."""
    variant = Variant.of(plan.options)
    if variant.results == 2414 and not variant.modern:
        message = say("--ideas-results 2414 needs --ideas-version modern")
        raise UsageError(message, "ideas_results", remedy=notices.USE_MODERN)
    mesh_plan = plan.meshes[0]
    yield from notices.layout_notices(mesh_plan, variant)
    if mesh_plan.written:
        yield from notices.mesh_notices(mesh_plan, variant)
    if mesh_plan.written and plan.options["ideas_mesh"] == "source":
        yield from notices.name_collision_notices(mesh_plan.mesh, variant)
    yield from titles.subtitle_notices(plan, _SUBTITLE_LINES)
    yield from common_notices.guess_notices(plan)
    yield from common_notices.integer_notices(plan, _DIGITS)
    if variant.results == 58:
        yield from common_notices.parameter_notices(plan)
        yield from common_notices.step_name_notices(plan)
    else:
        yield from common_notices.filled_notices(plan)
    every_field: list[WrittenField] = []
    for block in plan.blocks:
        fields = written_fields(plan, block, variant)
        every_field += fields
        if variant.results == 58:
            from resuport.formats.ideas.writing.curves.notices import curve_notices

            yield from curve_notices(block)
            continue
        yield from notices.untyped_notices(block)
        for written in fields:
            yield from notices.typing_notices(written)
        yield from notices.header_notices(block, fields, variant)
    yield from notices.name_notices(plan, every_field)
    if variant.results != 58:
        yield from case_notices(every_field, variant)
