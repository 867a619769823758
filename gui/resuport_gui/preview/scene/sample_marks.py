"""Find what to draw for paths, walls and totals. This runs on a worker thread."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from resuport import ResuportError, Selection
from resuport.frontend.samples import Resultant, found_points, points_of, resultants
from resuport_gui.preview.scene.contents import SampleMark
from resuport_gui.preview.scene.request import SceneRequest
from resuport_gui.preview.scene.target_scene import target_to_show


def sample_marks(request: SceneRequest, diagonal: float) -> tuple[SampleMark, ...]:
    """A mark for each selection that has a path or a total. `diagonal` is the model's."""
    marks = []
    for rank, selection in enumerate(request.all_selections, 1):
        points = points_of(selection)
        if not points or selection.mesh != request.selection.mesh:
            continue
        name = str(rank) if len(request.all_selections) > 1 else ""
        mark = SampleMark(name, np.array(points))
        if rank - 1 == request.current:
            mark = _with_details(mark, request, selection, diagonal)
        marks.append(mark)
    start = request.view_settings.path_start
    if start is not None:
        marks = [replace(mark, is_current=False) for mark in marks]
        marks.append(SampleMark("", np.array([start]), is_current=True, is_unfinished=True))
    return tuple(marks)


def _with_details(
    mark: SampleMark, request: SceneRequest, selection: Selection, diagonal: float
) -> SampleMark:
    mark = replace(mark, is_current=True, has_line=target_to_show(request) is None)
    if selection.total is not None:
        return replace(mark, arrows=_arrows(request, diagonal))
    if not request.outcome.resolved:
        return mark
    return replace(mark, found=found_points(request.outcome.resolved[0]))


def _arrows(request: SceneRequest, diagonal: float) -> tuple[Resultant, ...]:
    """The force and the moment at the shown step. An envelope has none, as it mixes steps."""
    samples = request.outcome.samples
    shown = request.field_step
    is_envelope = request.selection.envelope is not None and request.view_settings.enveloped
    if samples is None or shown is None or is_envelope:
        return ()
    # The Region page tells why there is no total.
    with suppress(ResuportError):
        sampled = samples.nearest(shown.result.name, shown.field.name)
        total = samples.in_global_axes(sampled)
        if total is not None and total.result.name == shown.result.name:
            return resultants(total, shown.step, diagonal)
    return ()
