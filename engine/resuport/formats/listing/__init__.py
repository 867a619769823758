"""The RESULTAT listing: values as tables of text. Start at `writer.py`."""

from resuport.formats.aster import REAL_FORMAT
from resuport.messages import say
from resuport.planning.format_declaration import Capabilities, Format, Option, Program
from resuport.selection.value_types import Options


def _capabilities(options: Options) -> Capabilities:
    return Capabilities(
        sub_points=True,
        complex_values=True,
        several_meshes=True,
        single_cell_nodes=True,
        by_label=("nodes", "cells"),
        parameters=bool(options.get("parameter")),
        omits_padding=True,
        extremes=tuple(name for name in ("min", "max") if options.get(name)),
    )


def _flag(name: str, label: str, keyword: str) -> Option:
    return Option(name, "flag", label, default=False, keyword=keyword, per_selection=True)


def _bound(name: str, label: str, keyword: str) -> Option:
    return Option(name, "number", label, keyword=keyword, per_selection=True)


_PARAMETER = Option(
    name="parameter",
    kind="list",
    label=say("Parameters (* for all)"),
    keyword="NOM_PARA",
    per_selection=True,
)

_TABLE = Option(
    name="table",
    kind="choice",
    label=say("Parameters of each step"),
    default="no",
    choices={
        "no": say("One line each"),
        "yes": say("As a table"),
        "excel": say("As a table for a spreadsheet"),
    },
    keyword="FORM_TABL",
    per_selection=True,
)

FORMAT = Format(
    name="resultat",
    title="RESULTAT",
    suffixes=(".resu", ".txt", ".lst"),
    keyword="RESULTAT",
    writer="resuport.formats.listing.writer",
    capabilities=_capabilities,
    programs=(
        Program(name="listing", title=say("A person: listing, minimum, maximum"), purpose="table"),
    ),
    subtitles=True,
    options=(
        _flag("max", say("Only the maximum and where it is"), "VALE_MAX"),
        _flag("min", say("Only the minimum and where it is"), "VALE_MIN"),
        _bound("lower", say("Only values from"), "BORNE_INF"),
        _bound("upper", say("Only values up to"), "BORNE_SUP"),
        _flag("coordinates", say("Print node coordinates"), "IMPR_COOR"),
        REAL_FORMAT,
        _PARAMETER,
        _TABLE,
        _flag("structure", say("Only list fields and steps"), "INFO_RESU"),
    ),
)
