"""What the study's command file settles, and its IMPR_RESU calls as starting points."""

from __future__ import annotations

from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from resuport import Notice
from resuport.frontend import OpenedStudy, StartingPoint
from resuport_gui.state.opening import Request
from resuport_gui.state.state import State
from resuport_gui.state.synopsis import few
from resuport_gui.text.language import sentence, tr, tr_count, translated
from resuport_gui.widgets.basic import Remark, button, combo, fill, heading, label, row


class CommandFilePanel(QWidget):
    """The calls in `starts`, of which `use` takes the choices. It is hidden with no command file."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._shown: OpenedStudy | None = None
        self.settled = label(quiet=True)
        self.unmatched = Remark(alarm=False)
        self.match = button(tr("Match them so"), self._match)
        self._matching = row(self.match, None)
        self.starts = combo(tr("IMPR_RESU calls"), tip="IMPR_RESU")
        self.starts.activated.connect(self._show_start)
        self.use = button(tr("Start from it"), self._use, tr("Take the choices of this call"))
        self._starting = row(self.starts, self.use)
        self.use.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.refusal = Remark()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(heading(tr("Command file"), 1.0))
        for widget in (self.settled, self.unmatched, self._matching, self._starting, self.refusal):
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
        commands = None
        if self._state.source is not None:
            commands = self._state.source.commands
        self.setVisible(commands is not None)
        if commands is self._shown:
            return
        self._shown = commands
        if commands is None:
            return
        self.settled.setText(_settled(commands))
        self.unmatched.say(_unmatched(commands))
        self._matching.setVisible(bool(commands.likely))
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
            self.refusal.say(sentence(start.error or ""))

    def _use(self) -> None:
        start = self._start()
        if start is not None and start.recipe is not None:
            self._state.start_from(start.recipe)

    def _match(self) -> None:
        source = self._state.source
        if source is not None and self._shown is not None:
            concepts = {**source.concepts, **self._shown.likely}
            self._state.open(Request(source.paths, keep_choice=True, concepts=concepts))


def _settled(commands: OpenedStudy) -> str:
    sentences = []
    if commands.analyses:
        names = few(commands.names.get(name, name) for name in commands.analyses)
        sentences.append(tr("It gives the kind of analysis of {names}.", names=names))
    if commands.model:
        sentences.append(tr("Its model is on the Region page."))
    if not sentences:
        sentences.append(tr("It settles nothing about these results."))
    if not commands.starts:
        sentences.append(tr("It has no IMPR_RESU call."))
    return " ".join(sentences)


def _unmatched(commands: OpenedStudy) -> str:
    if not commands.unmatched:
        return ""
    text = tr_count(
        len(commands.unmatched),
        "Its result {names} is not in this file under that name.",
        "Its results {names} are not in this file under those names.",
        names=few(commands.unmatched),
    )
    if not commands.likely:
        return text
    pairs = few(f"{concept} = {name}" for concept, name in commands.likely.items())
    likely = tr("Probably {pairs}.", pairs=pairs)
    return f"{text} {likely}"
