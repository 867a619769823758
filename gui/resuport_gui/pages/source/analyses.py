"""The kind of analysis of each result."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from resuport import Result
from resuport.frontend import one_line
from resuport_gui.state.source import Source
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.text.wording import ANALYSES
from resuport_gui.widgets.basic import Remark, combo, fill, form, heading, label, tooltip

CAPTION_WIDTH = 72
"""The least width of the captions on the Source page, so that its lists line up."""
_WIDEST_NAME = 160
_FEW_RESULTS = 2


class AnalysisTable(QWidget):
    """A drop-down list for each result of the current selection, in `kinds` by its name."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.kinds: dict[str, QComboBox] = {}
        self._source: Source | None = None
        self.guess = Remark(alarm=False)
        self.all = combo(tr("Kind of analysis of all results"))
        self.all.setPlaceholderText(tr("Set them all to…"))
        self.all.activated.connect(self._choose_for_all)
        self._form = form()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(heading(tr("Kind of analysis"), 1.0))
        column.addWidget(self.guess)
        column.addWidget(self.all)
        column.addLayout(self._form)

    def refresh(self, source: Source) -> None:
        """Show the kinds of the current selection's results."""
        stored = source.study.results
        offered = {result.name for result in self._state.results}
        series = [result for result in stored if not result.lone and result.name in offered]
        if [result.name for result in series] != list(self.kinds) or source is not self._source:
            self._build(source, series)
        kinds = [(key, tr(text)) for key, text in ANALYSES.items()]
        fill(self.all, [(None, tr("As in the file")), *kinds], "")
        self.all.setVisible(len(series) > _FEW_RESULTS)
        guessed = False
        for result in series:
            chosen = self._state.selection.analysis or self._state.choice.analyses.get(result.name)
            fill(self.kinds[result.name], [(None, _as_stored(result)), *kinds], chosen)
            if result.guessed and chosen is None:
                guessed = True
        self.guess.say("")
        if guessed:
            self.guess.say(
                tr("The file does not store it. If the guess is wrong, choose the right kind.")
            )
        self.setVisible(bool(series))

    def focus_on_guess(self) -> None:
        """Give the keyboard to the first list whose kind has not been set."""
        for kinds in self.kinds.values():
            if kinds.currentData() is None:
                kinds.setFocus()
                return

    def _build(self, source: Source, series: Sequence[Result]) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self.kinds = {}
        self._source = source
        tip = tr("The kind of analysis says whether a step's value is a time or a frequency")
        for result in series:
            name = label(one_line(source.title_of(result.name)))
            name.setWordWrap(False)
            name.setToolTip(tooltip(name.text()))
            name.setFixedWidth(min(max(name.sizeHint().width(), CAPTION_WIDTH), _WIDEST_NAME))
            kinds = combo(tr("Kind of analysis of {result}", result=result.name), tip=tip)
            kinds.activated.connect(partial(self._choose, result.name))
            self._form.addRow(name, kinds)
            self.kinds[result.name] = kinds

    def _choose(self, result: str, rank: int) -> None:
        self._state.set_analyses({result: self.kinds[result].itemData(rank)})

    def _choose_for_all(self) -> None:
        self._state.set_analyses(dict.fromkeys(self.kinds, self.all.currentData()))


def _as_stored(result: Result) -> str:
    if result.analysis is None:
        return tr("Unknown")
    kind = tr(ANALYSES[result.analysis])
    if result.guessed:
        return tr("{kind} (a guess)", kind=kind)
    return tr("{kind} (from the file)", kind=kind)
