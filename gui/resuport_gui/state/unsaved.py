"""Whether quitting would lose parts of the mesh that were chosen by hand."""

from __future__ import annotations

from PySide6.QtCore import QObject

from resuport import Region
from resuport_gui.state.state import State


class UnsavedPicks(QObject):
    """Knows which picks are in a file. A pick is the list of a region, a cut or a model's part."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self._saved: set[Region] = set()
        state.loaded.connect(self.mark_saved)

    @property
    def exist(self) -> bool:
        """Whether some pick would be lost."""
        return not self._picks() <= self._saved

    def mark_saved(self) -> None:
        """Note that a file holds the present picks."""
        self._saved |= self._picks()

    def mark_exported(self) -> None:
        """Note an export. Groups have then served, and are soon ticked again; labels are not."""
        self._saved |= {each for each in self._picks() if not each.cells and not each.nodes}

    def _picks(self) -> set[Region]:
        picks = set()
        for each in self._state.choice.selections:
            selection = each.common
            picks.add(selection.region or Region())
            for part in (selection.restriction, *selection.model):
                if part is not None:
                    picks.add(Region(cells=part.cells, cell_groups=part.cell_groups))
        return {pick for pick in picks if _is_by_hand(pick)}


def _is_by_hand(pick: Region) -> bool:
    """A word such as `@3d` takes one click, or comes with a program. A shape has numbers."""
    if pick.nodes or pick.node_groups or pick.cell_groups:
        return True
    return any(not str(word).startswith("@") or ":" in str(word) for word in pick.cells)
