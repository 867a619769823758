"""What the wizard needs to choose and to show a path, a wall, a total or another mesh."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from resuport.errors import SelectionError
from resuport.exporting.plans import draft_plan
from resuport.frontend.field_menu import FieldMenu, FieldRow, Ticks, menu_for
from resuport.frontend.quantities import at_nodes_only, by_quantity
from resuport.messages import say
from resuport.model.arrays import Reals
from resuport.model.study import Study
from resuport.planning.planner import Draft
from resuport.planning.resolve.resolution import resolve
from resuport.planning.resolve.sampled_fields import field_refusal
from resuport.planning.resolve.samplings import locator_for
from resuport.sampling.interpolation import positions_of
from resuport.sampling.wall_normal import across_wall
from resuport.selection.sampling_text import (
    MOST_POINTS,
    USUAL_COUNT,
    PathLine,
    Point,
    exact_text,
    parse_path,
    parse_total,
)
from resuport.selection.selection import Selection
from resuport.viewing.sample_reports import (
    ReportTable,
    Resultant,
    SampleReport,
    report_of,
    resultants,
)
from resuport.viewing.samples import (
    SampledField,
    SampleKind,
    Samples,
    found_points,
    sample_kind,
    sampled_view_fields,
    target_of,
)

__all__ = [
    "MOST_POINTS",
    "ReportTable",
    "Resultant",
    "SampleKind",
    "SampleReport",
    "SampledField",
    "Samples",
    "centre_of_region",
    "count_of",
    "found_points",
    "path_across_wall",
    "points_of",
    "report_of",
    "resultants",
    "sample_kind",
    "sampled_rows",
    "sampled_ticks",
    "sampled_view_fields",
    "samples_of",
    "target_of",
    "with_path",
    "with_sampled_fields",
    "with_total",
    "without_sampling",
]

_EXAMPLES: dict[SampleKind, Selection] = {
    "path": Selection(path="0:0:0:1:0:0"),
    "wall": Selection(path="0:0:0:1:0:0", linearise=True),
    "total": Selection(total="0:0:0"),
    "onto": Selection(onto="mesh.med"),
}
"""A selection of each kind, to ask which fields suit it. The answer needs no true place."""
_NUDGE = 1e-6
"""A picked node is moved by this share of the way to its face's centre, to say which face it is."""
_NUDGES_OF_ERROR = 10
_KEPT_DIGITS = 12
_CENTRE_DIGITS = 6


def samples_of(study: Study, selections: Sequence[Selection]) -> Samples:
    """The sampled fields of some selections, whatever the format of the export."""

    def draft(wanted: Sequence[Selection]) -> Draft:
        # VTK holds any nodal field, and splits a complex one into its two real parts.
        return draft_plan(study, [replace(each, options={}) for each in wanted], "vtk", {})

    return Samples(selections, draft)


def without_sampling(selection: Selection) -> Selection:
    """The selection with its values on the source's own mesh."""
    return replace(selection, path=None, linearise=False, total=None, onto=None)


def with_path(
    selection: Selection, start: Point, end: Point, *, linearise: bool, count: int | None = None
) -> Selection:
    """The selection along this path. With no `count`, it keeps its number of points."""
    if count is None and start == end:
        count = 1
    elif count is None and count_of(selection) > 1:
        count = count_of(selection)
    line = PathLine(start, end, count or USUAL_COUNT)
    return replace(without_sampling(selection), path=str(line), linearise=linearise)


def with_total(selection: Selection, point: Point) -> Selection:
    """The selection as a total about this point."""
    return replace(without_sampling(selection), total=exact_text(point))


def points_of(selection: Selection) -> tuple[Point, ...]:
    """The two ends of the selection's path, or the point of its total, or none."""
    if selection.path is not None:
        return parse_path(selection.path)[:2]
    if selection.total is not None:
        return (parse_total(selection.total),)
    return ()


def count_of(selection: Selection) -> int:
    """The number of points of the selection's path, or the usual number if it has none."""
    return USUAL_COUNT if selection.path is None else parse_path(selection.path).points


def sampled_rows(study: Study, selection: Selection, kind: SampleKind) -> list[FieldRow]:
    """The ticked fields that suit a kind of sampling. If none does, the usual ones that do."""
    menu = menu_for(study, selection)
    if menu is None:
        return []
    selection = at_nodes_only(study, selection)
    rows = [row for each in by_quantity(menu.rows(selection)) for row in each.rows]
    rows = [row for row in rows if row.location == "nodes" and _suits(row, kind, selection, menu)]
    ticks = menu.ticks(selection)
    ticked = [row for row in rows if row.key in ticks]
    return ticked or [quantity.rows[0] for quantity in by_quantity(rows)]


def sampled_ticks(menu: FieldMenu, selection: Selection) -> Ticks:
    """The ticks of a selection. If it names no field, those that its sampling takes."""
    ticks = menu.ticks(selection)
    kind = sample_kind(selection)
    if kind in ("wall", "total"):
        # The selection may name components that only the sampling makes, such as FX or PM.
        ticks = {**menu.ticks(replace(selection, components=())), **ticks}
    if kind is None or selection.fields is not None:
        return ticks
    taken = {row.key for row in menu.rows(selection) if _suits(row, kind, selection, menu)}
    return {key: components for key, components in ticks.items() if key in taken}


def _suits(row: FieldRow, kind: SampleKind, selection: Selection, menu: FieldMenu) -> bool:
    field = replace(row.stored, name=row.key.name, components=row.usual_components)
    example = replace(_EXAMPLES[kind], part=selection.part)
    return field_refusal(example, field, menu.entry.mesh, by_name=False) is None


def with_sampled_fields(study: Study, selection: Selection) -> Selection:
    """The selection with only the fields of `sampled_rows`. It is unchanged if there is none."""
    kind = sample_kind(selection)
    menu = menu_for(study, selection)
    if kind is None or menu is None:
        return selection
    rows = sampled_rows(study, selection, kind)
    if not rows:
        return selection
    nodal = at_nodes_only(study, selection)
    # A wall and a total need every component.
    earlier = menu.ticks(nodal) if kind in ("path", "onto") else {}
    ticks = {row.key: earlier.get(row.key, row.usual_components) for row in rows}
    return menu.with_ticks(nodal, ticks)


def centre_of_region(study: Study, selection: Selection) -> Point:
    """The centre of the box around the nodes that a selection keeps, as a short number."""
    (resolved,) = resolve(study, [without_sampling(selection)])
    if resolved.entry is None or resolved.cut is None:
        return 0.0, 0.0, 0.0
    nodes = resolved.cut.nodes
    if resolved.region.nodes is not None:
        nodes = nodes[resolved.region.nodes[nodes]]
    points = resolved.entry.mesh.coordinates[nodes]
    if not len(points):
        return 0.0, 0.0, 0.0
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    size = float(np.ptp(points, axis=0).max())
    return _rounded(centre, size, _CENTRE_DIGITS)


def path_across_wall(
    study: Study, selection: Selection, node: Reals, face_centre: Reals
) -> tuple[Point, Point]:
    """The ends of the path that crosses a wall along its normal, from a node of one face."""
    (resolved,) = resolve(study, [without_sampling(selection)])
    if resolved.entry is None:
        assert resolved.mistake is not None
        raise resolved.mistake
    nudge = _NUDGE * (face_centre - node)
    locator = locator_for(resolved, wall=True)
    start, end = across_wall(locator, node + nudge)
    tolerance = _NUDGES_OF_ERROR * np.linalg.norm(nudge)
    across = np.where(np.abs(end - start) > tolerance, end - start, 0.0)
    if not across.any():
        raise SelectionError(say("the wall has no thickness here; pick another node"), "path")
    # Take the nudge out again, and keep the far end on the surface.
    if np.linalg.norm(start - node) <= tolerance:
        start = node
    length = float(np.linalg.norm(across))
    if np.count_nonzero(across) > 1:
        # An oblique path may now end just inside.
        across *= 1 + tolerance / length
    (end,) = positions_of(locator.mesh, locator.nearest((start + across)[None]))
    return _rounded(start, length, _KEPT_DIGITS), _rounded(end, length, _KEPT_DIGITS)


def _rounded(point: Reals, size: float, digits: int) -> Point:
    """A point rounded to so many digits of a size. With a size of 0, it is not rounded."""
    x, y, z = point.tolist()
    if not 0 < size < np.inf:
        return x, y, z
    decimals = digits - int(np.ceil(np.log10(size)))
    return round(x, decimals) + 0.0, round(y, decimals) + 0.0, round(z, decimals) + 0.0
