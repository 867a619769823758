"""The row that says which selection the view shows, on the Export page."""

from __future__ import annotations

from resuport_gui.preview.bars.bar import Bar
from resuport_gui.preview.scene.request import shows_written_values
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import combo, fill, label


class SelectionBar(Bar):
    """Names the selection that is drawn, and offers the others."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.text = label(tr("The file holds all the selections. The view shows only:"))
        self.selection = combo(tr("Selection shown"), 16)
        self.selection.activated.connect(state.set_current)
        self.row.addWidget(self.text, 1)
        self.row.addWidget(self.selection)

    def refresh(self) -> None:
        """Show the state in the controls."""
        choice = self.state.choice
        count = len(choice.selections)
        self.setVisible(count > 1 and shows_written_values(self.focus))
        items = [
            (rank, tr("Selection {rank} of {count}", rank=rank + 1, count=count))
            for rank in range(count)
        ]
        fill(self.selection, items, choice.current)
