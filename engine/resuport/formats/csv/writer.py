"""Write one table per field, or one history per result. With no field, a table of the nodes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import PurePath

from resuport.formats.csv.dialect import COMMAS, SEMICOLONS
from resuport.formats.csv.history import HistoryTable
from resuport.formats.csv.long_table import LongTable, node_table
from resuport.formats.csv.series import FieldSeries, field_series_of
from resuport.formats.writing import common_notices
from resuport.formats.writing.output import Output, Piece
from resuport.formats.writing.positions import gauss_shapes
from resuport.messages import say, say_count
from resuport.model.field import Field
from resuport.model.naming import Named, distinct, file_word, renaming_notices
from resuport.model.notice import Notice
from resuport.planning.plan import Plan

_NAME_BYTES = 80


def write(plan: Plan, output: Output) -> None:
    """Write the one table under the output's name, or several beside it."""
    dialect = SEMICOLONS if plan.options["csv_semicolons"] else COMMAS
    every_series = field_series_of(plan)
    tables: list[Iterable[Piece]]
    if not every_series:
        tables = [node_table(plan.mesh, dialect)]
    elif _is_history(plan):
        tables = [HistoryTable(each).pieces(dialect) for each in _by_result(every_series).values()]
    else:
        tables = [LongTable(series, dialect, plan.study).pieces() for series in every_series]
    if len(tables) == 1:
        output.write(tables[0])
        return
    path = PurePath(output.name)
    for word, table in zip(_file_words(_table_names(plan)), tables, strict=True):
        output.write(table, f"{path.stem}_{word}{path.suffix}")


def _is_history(plan: Plan) -> bool:
    return plan.options["csv_layout"] == "history"


def _by_result(every_series: list[FieldSeries]) -> dict[str, list[FieldSeries]]:
    by_result = defaultdict(list)
    for series in every_series:
        by_result[series.result_name].append(series)
    return by_result


def _table_names(plan: Plan) -> list[str]:
    every_series = field_series_of(plan)
    result_names = list(_by_result(every_series))
    if _is_history(plan):
        return result_names
    if len(result_names) > 1:
        return [f"{series.result_name}_{series.name}" for series in every_series]
    return [series.name for series in every_series]


def _file_words(names: list[str]) -> list[str]:
    return distinct(names, file_word, _NAME_BYTES, fold_case=True)


def review(plan: Plan) -> Iterator[Notice]:
    """Yield the notices of a CSV export. Refuse a history with too many columns."""
    yield from common_notices.step_value_notices(plan)
    yield from common_notices.parameter_notices(plan)
    yield from _file_name_notices(plan)
    if not plan.fields:
        yield from _cell_notices(plan.mesh.cell_count)
    elif _is_history(plan):
        for every_series in _by_result(field_series_of(plan)).values():
            HistoryTable(every_series)
    else:
        for field in plan.fields:
            yield from _position_notices(field)


def _file_name_notices(plan: Plan) -> Iterator[Notice]:
    """Yield the notices for names that change in file names. They are not losses."""
    names = _table_names(plan)
    if len(names) < 2:
        return
    rule = say("a file's name takes letters, digits or _")
    noun: Named = "result" if _is_history(plan) else "field"
    for notice in renaming_notices(names, _file_words(names), noun, rule):
        yield replace(notice, loss=False)


def _cell_notices(count: int) -> Iterator[Notice]:
    if count:
        message = say_count(
            count,
            "No field is exported, so the table lists the nodes only. {count:,} cell is not "
            "written.",
            "No field is exported, so the table lists the nodes only. {count:,} cells are not "
            "written.",
        )
        yield Notice("unheld-cells", count, message, loss=False)


def _position_notices(field: Field) -> Iterator[Notice]:
    if field.location != "gauss_points":
        return
    unplaced = [each for each in field.layouts() if each.points > 1 and gauss_shapes(each) is None]
    count = common_notices.count_entities(unplaced)
    if count:
        message = say(
            "The positions of the Gauss points of {field} are unknown on {cells}, so x, y, z give "
            "the centre of the cell.",
            field=field.name,
            cells=common_notices.counted_entities(field, count),
        )
        yield Notice("unplaced-points", count, message, field_names=(field.name,))
