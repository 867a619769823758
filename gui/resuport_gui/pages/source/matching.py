"""Match the results of the command file with stored results that have other names."""

from __future__ import annotations

from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from resuport.frontend import one_line
from resuport.frontend.commands import OpenedStudy
from resuport_gui.pages.source.analyses import CAPTION_WIDTH
from resuport_gui.state.opening import OpenRequest
from resuport_gui.state.source import Source
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import button, combo, fill, form, label, row


class Matching(QWidget):
    """A list of stored results for each unmatched name, in `results`, and a `confirm` button.

    The most likely result is proposed, but it is used only after the user confirms.
    """

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.results: dict[str, QComboBox] = {}
        self.confirm = button(tr("Confirm"), self._match)
        self._form = form()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(
            label(tr("Choose the stored result for each name of the command file."), quiet=True)
        )
        column.addLayout(self._form)
        column.addWidget(row(None, self.confirm))

    def show_unmatched(self, source: Source, commands: OpenedStudy) -> None:
        """Show the names that can be matched, or hide the widget if there are none."""
        while self._form.rowCount():
            self._form.removeRow(0)
        self.results = {}
        unclaimed = []
        for result in source.study.results:
            if not result.lone and result.name not in commands.names:
                unclaimed.append((result.name, result.name))
        if unclaimed:
            for concept in commands.unmatched:
                results = combo(tr("Result that holds {name}", name=concept))
                items = [(None, tr("Not in this file")), *unclaimed]
                fill(results, items, commands.likely.get(concept))
                caption = label(one_line(concept))
                caption.setWordWrap(False)
                caption.setMinimumWidth(CAPTION_WIDTH)
                self._form.addRow(caption, results)
                self.results[concept] = results
        self.setVisible(bool(self.results))

    def _match(self) -> None:
        source = self._state.source
        if source is None:
            return
        concepts = dict(source.concepts)
        for concept, results in self.results.items():
            if results.currentData() is not None:
                concepts[concept] = results.currentData()
        self._state.open(OpenRequest(source.paths, keep_choice=True, concepts=concepts))
