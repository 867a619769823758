"""Write a RESULTAT listing: one section for each result of each selection."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from resuport.errors import SelectionError
from resuport.formats.aster.names import name_notices
from resuport.formats.aster.writer import mesh_text
from resuport.formats.listing.parameters import first_parameter_values
from resuport.formats.listing.section import (
    SEPARATOR,
    ListingSection,
    parameters_of,
    wanted_parameters,
)
from resuport.formats.listing.style import DEFAULT_REAL, ListingStyle
from resuport.formats.listing.sub_points import has_sub_points
from resuport.formats.listing.value_table import column_names
from resuport.formats.writing import titles
from resuport.formats.writing.common_notices import case_notices, guess_notices
from resuport.formats.writing.output import Output, Piece
from resuport.formats.writing.step_parameters import other_parameters
from resuport.messages import listed, say, say_count
from resuport.model.field import Field
from resuport.model.naming import ascii_names, renaming_notices
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.planning.plan import Plan, ResultBlock
from resuport.planning.resolve.lookup import not_found
from resuport.remedy import Remedy


def write(plan: Plan, output: Output) -> None:
    """Write the listing as one file."""
    output.write(_sections(plan, output))


def _sections(plan: Plan, output: Output) -> Iterator[Piece]:
    moment = titles.now()
    names = titles.spellings(block.result for block in plan.blocks)
    unwritten = [each for each in plan.meshes if each.written]
    for block in plan.blocks:
        section = ListingSection(block, names, moment, output)
        yield section.title(_titled_result(plan, block), next(iter(block.result.fields), None))
        if block.mesh_plan in unwritten:
            unwritten.remove(block.mesh_plan)
            yield from mesh_text(block.mesh, DEFAULT_REAL)
        yield from section.body()
    for each in unwritten:
        yield SEPARATOR
        yield from mesh_text(each.mesh, DEFAULT_REAL)


def _titled_result(plan: Plan, block: ResultBlock) -> Result:
    """Return the result for a title. With no field chosen, the stored fields give its type."""
    if not block.result.fields:
        for stored in plan.study.results:
            if stored.name == block.result.name:
                return replace(block.result, fields=stored.fields)
    return block.result


def review(plan: Plan) -> Iterator[Notice]:
    """Yield the notices of a listing. Refuse an unknown parameter."""
    ListingStyle.of(plan.options)
    for each in plan.meshes:
        if each.written:
            yield from name_notices(each.mesh)
    yield from titles.name_notices(plan)
    yield from case_notices(plan)
    yield from titles.subtitle_notices(plan)
    yield from guess_notices(plan)
    for block in plan.blocks:
        style = ListingStyle.of(block.options)
        yield from _unknown_parameter_notices(plan, block)
        if block.options["structure"]:
            continue
        yield from _parameter_notices(block)
        for field in block.result.fields:
            yield from _component_notices(field, style)
            yield from _sub_point_notices(block, field, style)


def _unknown_parameter_notices(plan: Plan, block: ResultBlock) -> Iterator[Notice]:
    wanted = set(wanted_parameters(block)) - {"*"}
    if not wanted:
        return
    known = set(first_parameter_values(block.result.steps))
    if not wanted <= known:
        for other in plan.blocks:
            known.update(first_parameter_values(other.result.steps))
    for name in sorted(wanted - known):
        cause = not_found(say("parameter"), name, sorted(known))
        if not block.selection.skip_unknown:
            raise SelectionError(cause, "parameter")
        yield Notice("unknown-name", 1, say("Skipped: {cause}.", cause=cause))


def _parameter_notices(block: ResultBlock) -> Iterator[Notice]:
    if wanted_parameters(block):
        headings = parameters_of(block).headings
        rule = say("a listing is in ASCII")
        yield from renaming_notices(headings, headings.values(), "parameter", rule)
        return
    unprinted: dict[str, object] = {}
    for step in block.result.steps:
        unprinted.update(other_parameters(step))
    if unprinted:
        message = say_count(
            len(unprinted),
            "{count:,} parameter of the steps is printed only on request: {names}.",
            "{count:,} parameters of the steps are printed only on request: {names}.",
            names=listed(unprinted),
        )
        remedy = Remedy(label=say("Print all parameters"), options={"parameter": "*"})
        yield Notice("unheld-parameters", len(unprinted), message, loss=False, remedy=remedy)


def _component_notices(field: Field, style: ListingStyle) -> list[Notice]:
    """Return the notices for changed headings. Cutting one, as Code_Aster does, gives none."""
    width = style.real.width
    given = dict(zip(field.components, column_names(field, style), strict=True))
    if style.extrema_only or has_sub_points(field.layouts()):
        given = ascii_names(field.components)
    changed = {old: new for old, new in given.items() if new not in (old, old[:width].rstrip())}
    rule = say("headings are short and in ASCII")
    return renaming_notices(changed, changed.values(), "component", rule)


def _sub_point_notices(block: ResultBlock, field: Field, style: ListingStyle) -> Iterator[Notice]:
    picks_rows = style.bounded or block.only_nodes is not None
    shapes_rows = style.coordinates or style.real != DEFAULT_REAL
    if style.extrema_only or not (picks_rows or shapes_rows):
        return
    if has_sub_points(field.layouts()):
        message = say(
            "{field} has sub-points; "
            "its table ignores bounds, nodes, coordinates and the number format.",
            field=field.name,
        )
        yield Notice("sub-point-table", 1, message, loss=False, field_names=(field.name,))
