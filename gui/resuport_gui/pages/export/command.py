"""The choice as an IMPR_RESU command, which can be edited and taken back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from resuport import Notice, Recipe, ResuportError, SelectionError
from resuport.frontend import bound, parse_commands, say
from resuport_gui.state.choice import Choice
from resuport_gui.state.source import Source
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import Remark, button, row, text_box


class CommandTab(QWidget):
    """The `text` of the command, the button that takes its choices, and a `remark` on them."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.text = text_box("IMPR_RESU", read_only=False)
        self.remark = Remark()
        tip = tr("Paste or edit a command above, then take its choices")
        self.use = button(tr("Use this command"), self._use, tip)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 4)
        column.addWidget(self.text)
        column.addWidget(self.remark)
        column.addWidget(row(None, self.use))

    def _use(self) -> None:
        if self._state.source is None:
            return
        try:
            notices = self._take_choices(self._state.source)
        except ResuportError as error:
            self.remark.say(sentence(error))
        else:
            self.remark.say("\n".join(sentence(notice.message) for notice in notices))

    def _take_choices(self, source: Source) -> Sequence[Notice]:
        calls = parse_commands(self.text.toPlainText())
        if len(calls) != 1:
            raise SelectionError(
                say("One IMPR_RESU call is needed; this text has {count}.", count=len(calls))
            )
        written = calls[0]
        if written.error or not written.format:
            raise SelectionError(
                say("line {line}: {cause}", line=written.line, cause=written.error)
            )
        call = bound(written, source.study, calls)
        recipe = Recipe(
            format=written.format,
            options=call.options,
            selections=tuple(replace(each, skip_unknown=False) for each in call.selections),
            strict=self._state.choice.strict,
        )
        self._state.choose(Choice.of(recipe, source))
        return call.notices
