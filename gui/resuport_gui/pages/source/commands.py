"""The settings found in the study's command file, and its IMPR_RESU calls to start from."""

from __future__ import annotations

from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from resuport import Notice
from resuport.frontend.commands import OpenedStudy, StartingPoint
from resuport_gui.pages.source.analyses import CAPTION_WIDTH
from resuport_gui.pages.source.matching import Matching
from resuport_gui.state.state import State
from resuport_gui.state.synopsis import short_list
from resuport_gui.text.language import sentence, tr, translated
from resuport_gui.widgets.basic import Remark, button, combo, fill, heading, label, row


class CommandFilePanel(QWidget):
    """Lists the calls in `starts`; `use` applies one. It is hidden without a command file."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._shown: OpenedStudy | None = None
        self.description = label(quiet=True)
        self.matching = Matching(state)
        self.starts = combo(tr("IMPR_RESU calls"), tip="IMPR_RESU")
        self.starts.activated.connect(self._show_start)
        self.use = button(
            tr("Use this call"), self._use, tr("Replace your choices with those of this call")
        )
        caption = QLabel("IMPR_RESU")
        caption.setFixedWidth(max(CAPTION_WIDTH + 2, caption.sizeHint().width()))
        self._starting = row(caption, self.starts, self.use)
        self.use.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.refusal = Remark()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(heading(tr("Command file"), 1.0))
        for widget in (self.description, self.matching, self._starting, self.refusal):
            column.addWidget(widget)

    @property
    def notices(self) -> list[Notice]:
        """The notices of reading the file, and of the call that is shown."""
        if self._shown is None:
            return []
        start = self._start()
        if start is None:
            return list(self._shown.notices)
        return [*start.notices, *self._shown.notices]

    def refresh(self) -> None:
        """Show the command file of the state's source."""
        source = self._state.source
        if source is None or source.commands is None:
            self._shown = None
            self.hide()
        elif source.commands is not self._shown:
            self._shown = source.commands
            self.matching.show_unmatched(source, source.commands)
            self._show_commands(source.commands)
            self.show()

    def _show_commands(self, commands: OpenedStudy) -> None:
        self.description.setText(_description(commands))
        titles = [translated(start.title) for start in commands.starts]
        usable = [rank for rank, start in enumerate(commands.starts) if start.recipe]
        fill(self.starts, list(enumerate(titles)), min(usable, default=0))
        self._starting.setVisible(bool(titles))
        self._show_start()

    def _start(self) -> StartingPoint | None:
        if self._shown is None or not self._shown.starts:
            return None
        return self._shown.starts[self.starts.currentIndex()]

    def _show_start(self) -> None:
        start = self._start()
        self.refusal.say("")
        if start is not None:
            self.use.setEnabled(start.recipe is not None)
        # While results are unmatched, the error only explains a command-line flag: hide it.
        if start is not None and not (self._shown and self._shown.likely):
            self.refusal.say(sentence(start.error or ""))

    def _use(self) -> None:
        start = self._start()
        if start is not None and start.recipe is not None:
            self._state.start_from(start.recipe, start.notices)


def _description(commands: OpenedStudy) -> str:
    sentences = []
    if commands.analyses:
        names = short_list(commands.names.get(name, name) for name in commands.analyses)
        sentences.append(tr("It gives the kind of analysis of {names}.", names=names))
    if commands.model:
        sentences.append(tr("Its model is on the Region page."))
    if not commands.names:
        sentences.append(tr("It names none of these results."))
    if not commands.starts:
        sentences.append(tr("It has no IMPR_RESU call."))
    return " ".join(sentences)
