"""The choice as an IMPR_RESU command, which the user can edit and apply."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from resuport import ResuportError
from resuport.frontend.commands import pasted_call
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import Remark, button, row, stack, text_box


class CommandTab(QWidget):
    """The `text` of the command, the button that applies it, and a `remark` about it."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.text = text_box("IMPR_RESU", read_only=False)
        self.remark = Remark()
        self._given = ""
        tip = tr("Replace your choices with those of the command above")
        self.use = button(tr("Use this command"), self._use, tip)
        stack(self, self.text, self.remark, row(None, self.use), margins=(0, 0, 0, 4))

    @property
    def is_typed(self) -> bool:
        """Whether the user has edited the text."""
        return self.text.toPlainText() != self._given

    def show_command(self, command: str) -> None:
        """Show the command of the present choices."""
        self.text.setPlainText(command)
        self._given = self.text.toPlainText()

    def _use(self) -> None:
        source = self._state.source
        if source is None:
            return
        if not self.is_typed:
            # Reading it back would drop the choices that IMPR_RESU cannot express.
            self.remark.say(tr("This command already shows your choices, so nothing changes."))
            return
        try:
            call = pasted_call(self.text.toPlainText(), source.study)
        except ResuportError as error:
            self.remark.say(sentence(error))
            return
        self._state.start_from(call.recipe, call.notices)
        self.remark.say("\n".join(sentence(notice.wording) for notice in call.notices))
