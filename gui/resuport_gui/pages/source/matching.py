"""Results of the command file that the study has under other names, as recent versions do."""

from __future__ import annotations

from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from resuport.frontend.commands import OpenedStudy
from resuport.frontend.words import one_line
from resuport_gui.pages.source.analyses import CAPTION_WIDTH
from resuport_gui.state.opening import Request
from resuport_gui.state.source import Source
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import button, combo, fill, form, label, row


class Matching(QWidget):
    """A list of the unclaimed results for each name in `results`, and the button that `confirm`s.

    The likely result is proposed, but nothing rests on it until the user confirms.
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
            label(tr("Check which stored result each of its names stands for."), quiet=True)
        )
        column.addLayout(self._form)
        column.addWidget(row(None, self.confirm))

    def show_unmatched(self, source: Source, commands: OpenedStudy) -> None:
        """Offer what can be matched; with nothing, the widget is hidden."""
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
        self._state.open(Request(source.paths, keep_choice=True, concepts=concepts))
