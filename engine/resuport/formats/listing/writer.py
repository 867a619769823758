"""Write a RESULTAT listing: one frame for each result of each selection."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from resuport.errors import SelectionError
from resuport.formats import titles
from resuport.formats.aster import REAL_FORMAT
from resuport.formats.aster.names import name_notices
from resuport.formats.aster.writer import mesh_text
from resuport.formats.listing import parameters
from resuport.formats.listing.extrema import extrema
from resuport.formats.listing.structure import structure
from resuport.formats.listing.style import Style
from resuport.formats.listing.tables import Table, sub_point_table
from resuport.formats.losses import guess_notices
from resuport.formats.output import Output, Piece
from resuport.model.field import Field
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice, counted
from resuport.model.step import Step
from resuport.planning.lookup import not_found
from resuport.planning.plan import Block, Plan
from resuport.records import Real, Records

_RULE = b"\n " + b"-" * 80 + b"\n"
_FULL = Real.parse(str(REAL_FORMAT.default))


def write(plan: Plan, output: Output) -> None:
    output.write(_frames(plan, output))


def _frames(plan: Plan, output: Output) -> Iterator[Piece]:
    moment, unwritten = titles.now(), [each for each in plan.meshes if each.written]
    for block in plan.blocks:
        yield _RULE + _lines(titles.title(block.result, block.result.fields[0], moment))
        if block.mesh_plan in unwritten:
            unwritten.remove(block.mesh_plan)
            yield from mesh_text(block.mesh, _FULL)
        yield _entities(block).encode()
        yield from (
            [structure(block.result).encode()]
            if block.options["structure"]
            else _steps(block, moment, output)
        )
    for each in unwritten:
        yield _RULE
        yield from mesh_text(each.mesh, _FULL)


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f" {line:80}\n" for line in lines).encode()


def _entities(block: Block) -> str:
    if (region := block.selection.region) is None:
        return ""
    kinds = {
        "NOEUD": region.nodes,
        "GROUP_NO": region.node_groups,
        "MAILLE": region.cells,
        "GROUP_MA": region.cell_groups,
    }
    lines = (
        textwrap.fill(
            ascii_line(" ".join(map(str, names))),
            80,
            initial_indent=f" {kind:9}: ",
            subsequent_indent=" " * 12,
        )
        for kind, names in kinds.items()
        if names
    )
    return f"\n{'':20}ENTITES TOPOLOGIQUES SELECTIONNEES\n" + "\n".join(lines) + "\n\n"


def _wanted_parameters(block: Block) -> tuple[str, ...]:
    wanted = block.options["parameter"]
    return wanted if isinstance(wanted, tuple) else ()


def _steps(block: Block, moment: datetime, output: Output) -> Iterator[Piece]:
    result, style, form = block.result, Style.of(block.options), block.options["table"]
    names = parameters.chosen_names(result.steps[0], _wanted_parameters(block))
    if names:
        yield parameters.tabled_parameters(result.steps, names, form == "excel").encode()
    yield b"\n"
    access = replace(_FULL, width=22) if style.real == _FULL else Real.parse("1PE12.5")
    tables = {field: Table(block.mesh, field, style, block.only_nodes) for field in result.fields}
    for step, fields in result.by_step():
        yield b"" if result.lone else b"\n ======>\n"
        if names and form == "no":
            yield parameters.listed_parameters(result.name, step, names).encode()
        elif names:
            yield parameters.tabled_parameters([step], names, form == "excel").encode()
        for field in fields:
            if result.lone and field is not fields[0]:
                yield _RULE + _lines(titles.title(result, field, moment))
            yield b"\n ------>\n" + _lines(titles.subtitle(block, field, step, moment, access))
            pieces = _values(tables[field], step)
            yield from (
                _counting_stars(pieces, field, style, output)
                if style.real.letter == "F"
                else pieces
            )


def _values(table: Table, step: Step) -> Iterator[Piece]:
    mesh, field, style, patches = table.mesh, table.field, table.style, table.field.patches(step)
    blank = b" \n" if field.location == "nodes" else b"  \n"
    if style.maximum or style.minimum:
        yield blank
        yield from extrema(table, patches)
    else:
        layered = any(patch.sub_points > 1 for patch in patches)
        yield from sub_point_table(mesh, field, patches) if layered else table.pieces(patches)
        yield blank


def _counting_stars(
    pieces: Iterable[Piece], field: Field, style: Style, output: Output
) -> Iterator[Piece]:
    count = 0
    for piece in pieces:
        for chunk in piece if isinstance(piece, Records) and not output.dry else (piece,):
            count += (
                0 if isinstance(chunk, Records) else bytes(chunk).count(b"*" * style.real.width)
            )
            yield chunk
    if count:
        message = f"{counted(count, 'value')} of {field.name} too wide for the number format, printed as stars."
        output.notices.append(Notice("overflow", count, message))


def review(plan: Plan) -> Iterator[Notice]:
    Style.of(plan.options)
    for each in plan.meshes:
        yield from name_notices(each.mesh) if each.written else ()
    yield from titles.subtitle_notices(plan)
    yield from guess_notices(plan)
    known = {
        name for block in plan.blocks for name in parameters.parameters_of(block.result.steps[0])
    }
    for block in plan.blocks:
        style = Style.of(block.options)
        for name in sorted(set(_wanted_parameters(block)) - known - {"*"}):
            if not block.selection.skip_unknown:
                raise SelectionError(not_found("parameter", name, sorted(known)), "parameter")
            yield Notice(
                "unknown-name", 1, f"Skipped: {not_found('parameter', name, sorted(known))}."
            )
        if style.coordinates and (style.maximum or style.minimum):
            message = "A maximum or minimum is given with the name of its node or cell, without coordinates."
            yield Notice("no-coordinates", 1, message, loss=False)
        shaped = (
            style.bounded
            or style.coordinates
            or style.real != _FULL
            or block.only_nodes is not None
        )
        for field in block.result.fields if shaped and not (style.maximum or style.minimum) else ():
            if any(patch.sub_points > 1 for patch in field.patches(field.steps[-1])):
                message = f"{field.name} has sub-points; its table ignores bounds, nodes, coordinates and the number format."
                yield Notice("sub-point-table", 1, message, loss=False)
