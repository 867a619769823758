"""The controls of a path or a wall, of a total, and of another mesh."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QLabel, QSpinBox, QVBoxLayout, QWidget

from resuport import Mesh, Region, Selection
from resuport.frontend import READERS
from resuport.frontend.drawing import Point
from resuport.frontend.samples import (
    MOST_POINTS,
    centre_of_region,
    count_of,
    found_points,
    points_of,
    target_of,
    with_path,
    with_total,
    without_sampling,
)
from resuport_gui.pages.region.sampling.points import PointEditor
from resuport_gui.state.focus import Focus
from resuport_gui.state.sampling import set_sampling
from resuport_gui.state.state import State
from resuport_gui.state.synopsis import part_synopsis
from resuport_gui.text.language import tr, tr_count
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.basic import (
    Remark,
    button,
    check_box,
    combo,
    fill,
    line_edit,
    named,
    row,
    show_text,
)

_PART_TAB = "part"


def _stack(holder: QWidget, *widgets: QWidget) -> None:
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(3)
    for widget in widgets:
        column.addWidget(widget)


class PathEditor(QWidget):
    """The two ends of a path or a wall, its number of points, and how it is picked."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self._state = state
        self._focus = focus
        self.ends = PointEditor(tr("Start A"), tr("End B"))
        self.ends.edited.connect(self._set_ends)
        self.count = named(QSpinBox(), tr("Points"), tr("Equally spaced, with both ends"))
        self.count.setRange(1, MOST_POINTS)
        self.count.setKeyboardTracking(False)
        self.count.valueChanged.connect(self._set_count)
        tip = tr("One click gives both ends. Untick this to click each end.")
        self.along_normal = check_box(tr("Through the wall"), self._pick_along_normal, tip)
        _stack(self, self.ends, row(self.along_normal, None, QLabel(tr("Points")), self.count))

    def refresh(self) -> None:
        """Show the state in the controls."""
        selection = self._state.selection
        self.ends.show_points(points_of(selection) if selection.path else ())
        self.count.setEnabled(selection.path is not None)
        if self.count.value() != count_of(selection):
            self.count.blockSignals(True)
            self.count.setValue(count_of(selection))
            self.count.blockSignals(False)
        self.along_normal.setChecked(self._focus.view_settings.along_normal)

    def _set_ends(self, ends: tuple[Point, Point]) -> None:
        is_wall = self._focus.view_settings.sampling == "wall" or self._state.selection.linearise
        set_sampling(self._state, with_path(self._state.selection, *ends, linearise=is_wall))

    def _set_count(self, count: int) -> None:
        selection = self._state.selection
        start, end = points_of(selection)
        edited = with_path(selection, start, end, linearise=selection.linearise, count=count)
        set_sampling(self._state, edited, self.count)

    def _pick_along_normal(self, is_on: bool) -> None:
        settings = self._focus.view_settings
        self._focus.change(replace(settings, along_normal=is_on, path_start=None))


class TotalEditor(QWidget):
    """The nodes that a total is taken over, and the point that its moments are about."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        tip = tr("The Part tab can choose several groups, or nodes by label or by shape")
        self.over = combo(tr("Total over"), 14, tip)
        self.over.activated.connect(self._choose_part)
        self.point = PointEditor(tr("Moments about"))
        self.point.edited.connect(self._set_point)
        caption = QLabel(tr("Total over"))
        over = row(caption, self.over)
        over.layout().setStretch(1, 1)  # type: ignore[union-attr]
        _stack(self, over, self.point)

    def start(self) -> None:
        """Give the selection a total about the centre of its part of the mesh."""
        selection = self._state.selection
        set_sampling(self._state, with_total(selection, self._centre(selection)))

    def refresh(self) -> None:
        """Show the state in the controls."""
        selection = self._state.selection
        self.point.show_points(points_of(selection))
        mesh = self._state.outcome.mesh
        items: list[tuple[object, str]] = [(None, tr("All nodes"))]
        if mesh is not None:
            items += _group_items(mesh)
        current: object = selection.region
        if selection.restriction or all(data != current for data, _ in items):
            current = _PART_TAB
            items.insert(0, (current, part_synopsis(without_sampling(selection))))
        fill(self.over, items, current)

    def _choose_part(self) -> None:
        """Take the total over a group. A point at the centre of the earlier part follows it."""
        region = self.over.currentData()
        earlier = self._state.selection
        if region == _PART_TAB:
            return
        selection = replace(earlier, region=region, restriction=None)
        if points_of(earlier) == (self._centre(earlier),):
            selection = with_total(selection, self._centre(selection))
        set_sampling(self._state, selection)

    def _centre(self, selection: Selection) -> Point:
        assert self._state.study is not None
        return centre_of_region(self._state.study, selection)

    def _set_point(self, points: tuple[Point]) -> None:
        set_sampling(self._state, with_total(self._state.selection, *points))


def _group_items(mesh: Mesh) -> list[tuple[object, str]]:
    items: list[tuple[object, str]] = []
    for name in mesh.node_groups:
        items.append((Region(node_groups=[name]), name))
    for name in mesh.cell_groups:
        items.append((Region(cell_groups=[name]), tr("{group} (cells)", group=name)))
    return items


class TargetEditor(QWidget):
    """The file of the other mesh, and how many of its nodes get values."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._shown: str | None = None
        self.file = line_edit(tr("File of the other mesh"), tr("File of the other mesh"))
        self.file.editingFinished.connect(self._take_typed)
        self.browse = button(tr("Choose…"), self._ask_for_file)
        self.counts = Remark(alarm=False)
        _stack(self, row(self.file, self.browse), self.counts)

    def refresh(self) -> None:
        """Show the state in the controls."""
        onto = self._state.selection.onto
        if onto != self._shown:
            self._shown = onto
            show_text(self.file, onto or "")
        if self._state.up_to_date:
            self.counts.say(self._counts_text())

    def _counts_text(self) -> str:
        resolved = self._state.outcome.resolved
        if not resolved:
            return ""
        mesh = target_of(resolved[0])
        found = found_points(resolved[0])
        if mesh is None or found is None:
            return ""
        if found.all():
            return tr("All the nodes of {mesh} lie in the model.", mesh=mesh.name)
        return tr_count(
            int((~found).sum()),
            "{count:,} of the {total:,} nodes of {mesh} gets no value. "
            "It is highlighted in the view.",
            "{count:,} of the {total:,} nodes of {mesh} get no value. "
            "They are highlighted in the view.",
            total=mesh.node_count,
            mesh=mesh.name,
        )

    def _ask_for_file(self) -> None:
        patterns = " ".join(f"*{suffix}" for reader in READERS for suffix in reader.suffixes)
        filters = [f"{tr('Meshes')} ({patterns})"]
        title = tr("File of the other mesh")
        dialogs.ask_open(self, title, self._folder(), filters, lambda paths: self._use(paths[0]))

    def _folder(self) -> Path:
        """The folder of the source. A name with no folder is looked for there."""
        assert self._state.study is not None
        return self._state.study.paths[0].parent

    def _take_typed(self) -> None:
        text = self.file.text().strip()
        if not self.file.isModified():
            return
        self.file.setModified(False)
        if text:
            # Path.expanduser would raise an error for an unknown user.
            self._use(self._folder() / os.path.expanduser(text))  # noqa: PTH111
        else:
            set_sampling(self._state, without_sampling(self._state.selection))

    def _use(self, path: Path) -> None:
        set_sampling(self._state, replace(without_sampling(self._state.selection), onto=str(path)))
