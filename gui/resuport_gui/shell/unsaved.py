"""Detect regions, cuts, models and paths that would be lost by quitting."""

from __future__ import annotations

from PySide6.QtCore import QObject

from resuport import Region
from resuport_gui.state.state import State


class UnsavedRegions(QObject):
    """Tracks which paths, regions, cuts and model parts have been saved in a recipe."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self._saved: set[Region] = set()
        self._saved_paths: set[str] = set()
        state.loaded.connect(self.mark_saved)

    @property
    def exist(self) -> bool:
        """Whether some list or path has not been saved."""
        return not (self._regions() <= self._saved and self._paths() <= self._saved_paths)

    def mark_saved(self) -> None:
        """Record that the current lists and paths are in a file."""
        self._saved |= self._regions()
        self._saved_paths |= self._paths()

    def mark_exported(self) -> None:
        """After an export, treat lists of groups as saved: they are quick to tick again."""
        self._saved |= {each for each in self._regions() if not each.cells and not each.nodes}

    def _paths(self) -> set[str]:
        return {each.common.path for each in self._state.choice.selections if each.common.path}

    def _regions(self) -> set[Region]:
        regions = set()
        for each in self._state.choice.selections:
            selection = each.common
            regions.add(selection.region or Region())
            for part in (selection.restriction, *selection.model):
                if part is not None:
                    regions.add(Region(cells=part.cells, cell_groups=part.cell_groups))
        return {region for region in regions if _is_by_hand(region)}


def _is_by_hand(region: Region) -> bool:
    """Whether a list has labels, groups or a shape with numbers, and not only words like `@3d`."""
    if region.nodes or region.node_groups or region.cell_groups:
        return True
    return any(not str(word).startswith("@") or ":" in str(word) for word in region.cells)
