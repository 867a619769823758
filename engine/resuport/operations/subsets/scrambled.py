"""Cell-node values that Code_Aster stored in the wrong slots."""

from __future__ import annotations

from resuport.messages import say
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice
from resuport.operations.notices import FieldWithNotices, cell_count, cell_notices
from resuport.operations.patches import entities_where, without_patches

_CAUSE = say(
    "Code_Aster stores cell-node values with sub-points incompletely and in the wrong cells"
)


def without_scrambled(field: Field) -> FieldWithNotices:
    """The field without the cells on which it is scrambled."""
    cells = entities_where(field, lambda patch: patch.scrambled)
    message = say(
        "{field} is left out on {cells}: {cause}. Recompute it from the Gauss-point field.",
        field=field.label,
        cells=cell_count(cells),
        cause=_CAUSE,
    )
    notices = cell_notices("scrambled", field, cells, message) + _suspect_notices(field)
    return FieldWithNotices(without_patches(field, lambda patch: patch.scrambled), notices)


def without_suspect(field: Field, source: str) -> FieldWithNotices:
    """The input of a computed field, without the cells on which `source` may be scrambled."""

    def is_suspect(patch: Patch) -> bool:
        return patch.suspect and not patch.scrambled

    cells = entities_where(field, is_suspect)
    message = say(
        "{field} is left out on {cells} where {source} may be scrambled: {cause}. "
        "If the study first extracted one sub-point, name the input: {name}={source}.",
        field=field.label,
        cells=cell_count(cells),
        source=source,
        cause=_CAUSE,
        name=field.name,
    )
    notices = cell_notices("suspect-input", field, cells, message)
    return FieldWithNotices(without_patches(field, is_suspect), notices)


def with_scrambled(field: Field) -> FieldWithNotices:
    """The field unchanged, with a notice for its scrambled cells, for a user who named it."""
    cells = entities_where(field, lambda patch: patch.scrambled)
    message = say(
        "{field} is written as asked, but it is scrambled and wrong on {cells}: {cause}. "
        "Recompute it from the Gauss-point field.",
        field=field.label,
        cells=cell_count(cells),
        cause=_CAUSE,
    )
    return FieldWithNotices(
        field, cell_notices("scrambled", field, cells, message) + _suspect_notices(field)
    )


def _suspect_notices(field: Field) -> tuple[Notice, ...]:
    cells = entities_where(field, lambda patch: patch.suspect and not patch.scrambled)
    message = say(
        "{field} could not be checked on {cells}. "
        "It is right only if the study first extracted one sub-point: {cause}.",
        field=field.label,
        cells=cell_count(cells),
        cause=_CAUSE,
    )
    return cell_notices("suspect", field, cells, message, loss=False)
